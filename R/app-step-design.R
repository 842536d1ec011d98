# Step 1: the design, its decision table and its rules.

design_ui <- function(id, values) {
  ns <- shiny::NS(id)
  step_layout(
    field_form(id, values),
    results_ui(
      ns("results"),
      shiny::uiOutput(ns("table")),
      shown_if(
        holds_one_of(ns("kind"), c("crm", "blrm")),
        fold(
          "How often each count leads to each decision",
          shiny::uiOutput(ns("shares-problems")), figure_ui(ns("shares"), wide = TRUE)
        )
      ),
      download_buttons(ns, c(csv = "Table (CSV)")),
      shiny::uiOutput(ns("rules"), class = "prose")
    )
  )
}

design_server <- function(id, visit) {
  shiny::moduleServer(id, function(input, output, session) {
    # A model has no table. Its first cohorts take the table's place.
    run <- shiny::reactive(run_code(function() {
      tabled <- has_table(made(visit$design(), "design"))
      bquote(result <- .(
        if (tabled) quote(i3p3_table(design)) else quote(i3p3_paths(design, cohorts = 2))
      ))
    }, visit$design()))
    results_server("results", run, function() visit$shown(id))
    output$table <- shiny::renderUI(design_table(made(run(), "design"), made(run(), "result")))
    output$rules <- shiny::renderUI(design_rules(made(run(), "design")))
    output$csv <- download_table("decisions", function() as.data.frame(made(run(), "result")))

    shares <- shiny::reactive(run_code(function() {
      design <- made(visit$design(), "design")
      bquote(splice = TRUE, i3p3_decision_frequencies(
        .(waiting_design_call(visit)), true_tox, ..(effort_arguments(list(design), visit))
      ))
    }, visit$scenarios()))
    output[["shares-problems"]] <- shiny::renderUI(run_problems(shares()))
    figure_server("shares", shares, function() call("plot", shares()$value), function() 460)
  })
}

design_table <- function(design, result) {
  shiny::tagList(
    shiny::h2(paste(design_kind(design)$name, if (has_table(design)) "decision table" else "design")),
    sentences(
      describe_aim(design),
      if (!has_table(design)) "The model reads the data of every dose, so it has no decision table."
    ),
    if (has_table(design)) {
      decision_table(result)
    } else {
      data_table(path_table(result), "Where the first two cohorts can lead")
    }
  )
}

design_rules <- function(design) {
  prose <- describe_design(design)
  lapply(intersect(names(prose_headings), names(prose)[lengths(prose) > 0L]), function(part) {
    text <- prose[[part]]
    shiny::tagList(
      shiny::h3(prose_headings[[part]]), if (part == "rules") bullets(NULL, text) else sentences(text)
    )
  })
}
