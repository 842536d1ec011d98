# Step 3: how many patients, and how long.

size_ui <- function(id, values) {
  ns <- shiny::NS(id)
  step_layout(
    list(
      design_line_ui(ns), shiny::h2("Sample size"), field_form(id, values)
    ),
    shiny::h2("Sample size"),
    results_ui(
      ns("size"),
      shiny::uiOutput(ns("answer")),
      shown_if(
        kind_condition(app_fields()["n_max"]),
        figure_ui(ns("curve"), wide = TRUE),
        fold(
          "Each size and scenario", shiny::uiOutput(ns("sizes")),
          download_buttons(ns, c(sizes_csv = "Sample sizes (CSV)"))
        )
      )
    )
  )
}

size_server <- function(id, visit) {
  shiny::moduleServer(id, function(input, output, session) {
    shown <- function() visit$shown(id)
    serve_design_line(output, visit)
    serve_sample_size(input, output, session, visit, shown)
  })
}

serve_sample_size <- function(input, output, session, visit, shown) {
  run <- shiny::reactive(run_code(function() sample_size_code(visit), visit$scenarios()))
  size <- function() {
    shiny::req(inherits(succeeded(run())$value, "i3p3_sample_size"))
    run()$value
  }
  results_server("size", run, shown, function() quote(plot(size)))
  output$answer <- shiny::renderUI({
    design <- made(run(), "design")
    if (is.null(design$n_max)) {
      return(natural_size(made(run(), "size")))
    }
    shiny::tagList(
      shiny::p(class = "headline", sample_size_answer(size())),
      sentences(
        "The scenarios are those of step 2.", labelled_message(sample_size_text(size())[-1L]),
        if (is_timed(visit)) waiting_note
      ),
      if (isTRUE(size()$n_max != design$n_max)) {
        shiny::actionButton(
          session$ns("adopt"), paste("Plan for", count_of(size()$n_max, "patient")),
          class = "btn-outline-primary"
        )
      }
    )
  })
  shiny::observeEvent(input$adopt, visit$set(c(n_max = as.character(size()$n_max))))
  output$sizes <- shiny::renderUI(
    data_table(sample_size_table(size()), "Probability of correct selection (PCS)")
  )
  output$sizes_csv <- download_table("sample-sizes", function() size()$by_scenario)
  figure_server("curve", run, quote(plot(size)), function() 420, titled = FALSE)
}

sample_size_code <- function(visit) {
  design <- made(visit$design(), "design")
  if (is.null(design$n_max)) {
    return(bquote(size <- i3p3_exact(.(waiting_design_call(visit)), true_tox)))
  }
  chosen <- field_arguments(visit$values("size"))
  most <- check_whole(chosen[["most"]] %||% 60, "most", 1L, app_limits$n_max)
  # Sizes too small for the design's other settings are left out.
  least <- max(6L, design$min_evaluable, design$mtd_min_n, design$stop_on_target[["n"]])
  sizes <- whole_cohorts(replace(design, "n_max", most))
  sizes <- c(sizes[sizes >= least & sizes < most], most)
  if (length(sizes) > 20L) sizes <- sizes[unique(round(seq(1L, length(sizes), length.out = 20L)))]
  bquote(size <- .(make_call("i3p3_sample_size", c(
    waiting_design_call(visit), quote(true_tox),
    list(pcs = chosen[["pcs"]] %||% 0.6, aim = chosen[["aim"]], sizes = sizes),
    effort_arguments(list(design), visit)
  ))))
}

natural_size <- function(result) {
  rows <- result$by_scenario
  shown <- c("sample_size", "pcs")
  columns <- lapply(shown, function(measure) format_measure(rows[[measure]], measure))
  shiny::tagList(
    sentences("3+3 runs to its natural end, so it has no sample size to choose."),
    if (nrow(rows) <= few_scenarios) {
      data_table(
        new_frame(c(list(Scenario = rows$scenario), stats::setNames(columns, measure_labels[shown]))),
        "Its mean size in each scenario of step 2"
      )
    } else {
      data_tables(overall_table(result))
    }
  )
}
