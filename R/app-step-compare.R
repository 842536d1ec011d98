# Step 2: the design beside others, over scenarios of true DLT rates.

compare_ui <- function(id, values) {
  ns <- shiny::NS(id)
  step_layout(
    list(
      design_line_ui(ns), field_form(id, values), field_form("scenarios", values),
      field_form("outcomes", values)
    ),
    shiny::h2("Scenarios"),
    scenarios_ui("scenarios"),
    results_ui(
      ns("results"),
      shiny::uiOutput(ns("tables")),
      figure_ui(ns("figure"), wide = TRUE),
      shown_if(
        expansion_condition, shiny::uiOutput(ns("expansion")),
        figure_ui(ns("recommended"), wide = TRUE)
      ),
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
    output$expansion <- shiny::renderUI(blocks_ui(
      section("The expansion", expansion_oc_blocks(result()))
    ))
    figure_server("recommended", run, quote(plot(result, type = "expansion")), function() 520)
    serve_csv("by_dose", "by-dose", function() {
      labelled_rows(result(), made(run(), "design"))
    })
    serve_csv("by_scenario", "by-scenario", function() summary(result()))

    serve_questions(visit)
  })
}

serve_questions <- function(visit) {
  designs <- shiny::reactive(run_code(function() {
    calls <- c(waiting_design_call(visit), other_design_calls(visit, beyond_waiting))
    bquote(designs <- .(make_call("list", calls)))
  }, visit$scenarios()))
  question_server("worst", designs, visit, function(designs) {
    make_call("i3p3_worst_case", c(
      quote(designs), rate = chosen_toxic_rate(visit),
      effort_arguments(designs, visit)["max_states"]
    ))
  })
  question_server("benchmark", designs, visit, function(designs) {
    if (!supports(designs[[1L]], "sample_size")) {
      abort_i3p3(paste(design_name(designs[[1L]]), "has no fixed size, so no benchmark."))
    }
    make_call("i3p3_benchmark", c(
      quote(designs[1]), quote(true_tox), effort_arguments(designs[1L], visit)
    ))
  })
}

chosen_toxic_rate <- function(visit) {
  target <- made(visit$design(), "design")$target
  rate <- field_value(visit$state("worst"), "toxic_rate") %||% (target + 0.1)
  signif(check_probability(rate, "toxic_rate", allow = 1), 12L)
}

# Exact where that is quick.
run_comparison <- function(designs, visit) {
  if (failed(designs)) {
    return(designs)
  }
  effort <- effort_arguments(made(designs, "designs"), visit)
  study <- function(caller, arguments) {
    outcomes <- outcome_arguments(visit, made(designs, "design"))
    scoring <- if (!share_aim(made(designs, "designs"))) list(scored_by = quote(design))
    given <- c(quote(designs), quote(true_tox), outcomes, scoring, arguments)
    bquote(result <- .(make_call(caller, given)))
  }
  timed <- is_timed(visit)
  exact <- if (!timed) run_code(function() study("i3p3_exact", effort["max_states"]), designs)
  if (!timed && !inherits(exact$error, "i3p3_too_large")) {
    return(exact)
  }
  run_code(function() {
    study("i3p3_simulate", c(if (timed) accrual_arguments(visit), effort[c("n_trials", "seed")]))
  }, designs)
}

comparison_tables <- function(result, designs) {
  tables <- oc_tables(result, by_dose = scenario_count(result) == 1L)
  # The first table and the overall one answer most questions.
  ahead <- seq_along(tables) == 1L | names(tables) == names(overall_table(result))
  shiny::tagList(
    shiny::h2("Operating characteristics"),
    blocks_ui(
      list_block(vapply(designs, design_line, "")),
      paragraph(sprintf("Method: %s.", describe_method(result)), oc_remarks(result))
    ),
    shiny::div(class = "tables", blocks_ui(table_blocks(tables[ahead]))),
    if (!all(ahead)) {
      fold("More tables", shiny::div(class = "tables", blocks_ui(table_blocks(tables[!ahead]))))
    }
  )
}

# A further question about the designs, answered when its fold is opened.
question_ui <- function(id, ...) {
  ns <- shiny::NS(id)
  shiny::tagList(
    ..., shiny::uiOutput(ns("answer"), class = "problems"), figure_ui(ns("figure"), wide = TRUE),
    fold("Its R code", shiny::verbatimTextOutput(ns("code")))
  )
}

# `call` is a function of the designs that `after` makes.
question_server <- function(id, after, visit, call) {
  shiny::moduleServer(id, function(input, output, session) {
    run <- shiny::reactive(
      run_code(function() bquote(answer <- .(call(made(after(), "designs")))), after())
    )
    output$answer <- shiny::renderUI({
      if (failed(run())) {
        return(run_problems(run()))
      }
      blocks_ui(as_blocks(run()$value), paragraph(waiting_note(visit)))
    })
    output$code <- render_text(function() {
      format_code(c(succeeded(run())$code, quote(plot(answer))))
    })
    figure_server("figure", run, quote(plot(answer)), function() 520)
  })
}
