# Step 2: the design beside others, over scenarios of true DLT rates.

compare_ui <- function(id, values) {
  ns <- shiny::NS(id)
  step_layout(
    list(design_line_ui(ns), field_form(id, values), field_form("scenarios", values)),
    shiny::h2("Scenarios"),
    scenarios_ui("scenarios", values),
    results_ui(
      ns("results"),
      shiny::uiOutput(ns("tables")),
      figure_ui(ns("figure"), wide = TRUE),
      download_buttons(ns, c(by_dose = "By dose (CSV)", by_scenario = "By scenario (CSV)")),
      fold("How bad can it get?", question_ui(ns("worst"), field_form("worst", values))),
      fold("How much better could any design do?", question_ui(ns("benchmark")))
    )
  )
}

compare_server <- function(id, visit) {
  shiny::moduleServer(id, function(input, output, session) {
    designs <- shiny::reactive(run_code(function() {
      bquote(designs <- list(design, ..(other_design_calls(visit))), splice = TRUE)
    }, visit$scenarios()))
    run <- shiny::reactive(run_comparison(designs(), visit))
    result <- function() made(run(), "result")
    type <- function() if (scenario_count(result()) <= 9L) "doses" else "measures"
    plot_call <- function() call("plot", quote(result), type = type())

    serve_design_line(output, visit)
    results_server("results", run, function() visit$shown(id), plot_call)
    output$tables <- shiny::renderUI(comparison_tables(result(), made(run(), "designs")))
    figure_server("figure", run, plot_call, function() {
      count <- scenario_count(result())
      if (count > few_scenarios) 420 else if (shares_panels(count)) 640 else 140 + 170 * count
    })
    output$by_dose <- download_table("by-dose", function() {
      labelled_rows(result(), made(run(), "design"))
    })
    output$by_scenario <- download_table("by-scenario", function() summary(result()))

    question_server("worst", designs, function() {
      designs <- made(designs(), "designs")
      rate <- field_value(visit$values("worst"), "toxic_rate") %||% (designs[[1L]]$target + 0.1)
      check_probability(rate, "toxic_rate", allow = 1)
      make_call("i3p3_worst_case", c(
        quote(designs), rate = signif(rate, 12L), effort_arguments(designs, visit)["max_states"]
      ))
    })
    question_server("benchmark", designs, function() {
      designs <- made(designs(), "designs")
      make_call("i3p3_benchmark", c(quote(design), quote(true_tox), effort_arguments(designs[1L], visit)))
    })
  })
}

scenario_count <- function(result) length(unique(result$by_scenario$scenario))

# Exact where that is quick.
run_comparison <- function(designs, visit) {
  if (failed(designs)) {
    return(designs)
  }
  effort <- effort_arguments(made(designs, "designs"), visit)
  study <- function(verb, arguments) {
    bquote(result <- .(make_call(verb, c(quote(designs), quote(true_tox), arguments))))
  }
  timed <- is_timed(visit)
  exact <- if (!timed) run_code(study("i3p3_exact", effort["max_states"]), designs)
  if (!timed && !inherits(exact$error, "i3p3_too_large")) {
    return(exact)
  }
  run_code(function() {
    study("i3p3_simulate", c(if (timed) accrual_arguments(visit), effort[c("n_trials", "seed")]))
  }, designs)
}

comparison_tables <- function(result, designs) {
  tables <- oc_tables(result, by_dose = scenario_count(result) == 1L)
  last <- length(tables)
  # The overall table and the first by scenario answer most questions.
  ahead <- unique(c(1L, last))
  shiny::tagList(
    shiny::h2("Operating characteristics"),
    sentences(paste0(capitalise(describe_method(result)), "."), oc_remarks(result)),
    shiny::div(class = "tables", data_tables(tables[ahead])),
    if (last > 2L) {
      fold("More by scenario", shiny::div(class = "tables", data_tables(tables[-ahead])))
    },
    fold("The designs compared", bullets(NULL, vapply(designs, design_line, "")))
  )
}

# A further question about the designs, answered when its fold is opened.
question_ui <- function(id, ...) {
  ns <- shiny::NS(id)
  shiny::tagList(
    ..., shiny::uiOutput(ns("answer"), class = "problems"), figure_ui(ns("figure"), wide = TRUE),
    shiny::verbatimTextOutput(ns("code"))
  )
}

question_server <- function(id, after, call) {
  shiny::moduleServer(id, function(input, output, session) {
    run <- shiny::reactive(run_code(function() bquote(answer <- .(call())), after()))
    output$answer <- shiny::renderUI({
      if (failed(run())) run_problems(run()) else parts_ui(result_parts(run()$value))
    })
    output$code <- shiny::renderText(format_code(c(succeeded(run())$code, quote(plot(answer)))))
    figure_server("figure", run, quote(plot(answer)), function() 520)
  })
}

# A result's sentences and tables. The sentence before a table is its caption.
parts_ui <- function(parts) {
  tables <- vapply(parts, is.data.frame, NA)
  lapply(which(!c(tables[-1L], FALSE) | tables), function(i) {
    if (tables[i]) data_table(parts[[i]], toString(parts[[i - 1L]])) else sentences(parts[[i]])
  })
}
