# Step 1: the design, its decision table and its rules.

design_ui <- function(id, values) {
  ns <- shiny::NS(id)
  step_layout(
    field_form(id, values, between = shiny::uiOutput(ns("bounds"), class = "bounds")),
    results_ui(
      ns("results"),
      shiny::uiOutput(ns("table")),
      shown_if(
        supports_condition("model"),
        fold(
          "How often each count leads to each decision",
          shiny::uiOutput(ns("shares-problems")), figure_ui(ns("shares"), wide = TRUE)
        )
      ),
      download_buttons(ns, c(csv = "Table (CSV)")),
      shiny::uiOutput(ns("rules"), class = "prose"), shiny::uiOutput(ns("closure")),
      fold("Flow chart", figure_ui(ns("chart"), wide = TRUE))
    )
  )
}

design_server <- function(id, visit) {
  shiny::moduleServer(id, function(input, output, session) {
    # A model has no table. Its first cohorts take the table's place.
    run <- shiny::reactive(run_code(function() {
      tabled <- supports(made(visit$design(), "design"), "table")
      bquote(result <- .(
        if (tabled) quote(i3p3_table(design)) else quote(i3p3_paths(design, cohorts = 2))
      ))
    }, visit$design()))
    results_server("results", run, function() visit$shown(id), function() quote(plot(design)))
    output$table <- shiny::renderUI(design_table(made(run(), "design"), made(run(), "result")))
    output$rules <- shiny::renderUI(blocks_ui(rule_blocks(made(run(), "design"))))
    serve_bounds(output, session, run)
    serve_csv("csv", "decisions", function() {
      result <- made(run(), "result")
      if (inherits(result, "i3p3_table")) grid_rows(result) else first_cohorts_table(result)
    })
    figure_server("chart", run, quote(plot(design)), res = 120, function() {
      120 * flow_height(made(run(), "design"))
    })

    shares <- shiny::reactive(run_code(function() {
      bquote(splice = TRUE, i3p3_decision_frequencies(
        .(waiting_design_call(visit)), true_tox, ..(effort_arguments(visit))
      ))
    }, visit$scenarios()))
    output[["shares-problems"]] <- shiny::renderUI(run_problems(shares()))
    figure_server("shares", shares, function() call("plot", shares()$value), function() 460)
  })
}

# An expansion's bounds stand beneath its fields, where a change is seen at once.
serve_bounds <- function(output, session, run) {
  table <- shiny::reactive({
    shiny::req(made(run(), "design")[["expansion"]])
    made(run_code(quote(bounds <- i3p3_table(design$expansion)), run()), "bounds")
  })
  output$bounds <- shiny::renderUI(if (is.null(bounds_block(table()))) {
    sentences(describe_looks(table()$expansion))
  } else {
    button <- download_buttons(session$ns, c(bounds_csv = "Bounds (CSV)"))
    shiny::tagList(blocks_ui(bounds_block(table())), button)
  })
  output$closure <- shiny::renderUI(blocks_ui(closure_block(table())))
  serve_csv("bounds_csv", "bounds", function() Filter(function(x) !all(is.na(x)), table()$bounds))
}

design_table <- function(design, result) {
  name <- design_name(design)
  if (supports(design, "table")) {
    return(shiny::tagList(
      shiny::h2(paste(name, "decision table")), sentences(describe_aim(design)),
      decision_table_ui(result), pending_ui(result)
    ))
  }
  shiny::tagList(
    shiny::h2(paste(name, "design")),
    sentences(
      describe_aim(design), "The model uses the data of every dose, so it has no decision table."
    ),
    blocks_ui(table_block(
      first_cohorts_table(result), "Where the first two cohorts can lead, by their DLTs", left = 1:3
    ))
  )
}

# A row for each way through the two cohorts. The first may end the trial.
first_cohorts_table <- function(paths) {
  rows <- paths$paths
  seen <- sprintf("%d of %d at %s", rows$dlt, rows$n, path_doses(paths$design, rows$position))
  ends <- setdiff(seq_along(seen), rows$parent)
  second <- rows$parent[ends] > 0L
  new_frame(list(
    "First cohort" = seen[ifelse(second, rows$parent[ends], ends)],
    "Second cohort" = ifelse(second, seen[ends], ""),
    "Then" = path_actions(paths, paths$design)[ends]
  ))
}

pending_ui <- function(table) {
  if (!is.null(table[["pending"]])) {
    rows <- pending_table(table, 30L)
    fold(pending_heading, blocks_ui(
      paragraph(pending_legend, "Whole cohorts are listed, up to 30 patients."),
      table_block(rows, left = length(rows))
    ))
  }
}
