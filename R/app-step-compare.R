# Step 2: the design beside others, over scenarios of true DLT rates.

compare_ui <- function(id, values) {
  ns <- shiny::NS(id)
  step_layout(
    list(
      design_line_ui(ns), field_form(id, values), kinds_ui(), field_form("scenarios", values)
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
      bquote(designs <- .(make_call("list", compared_calls(visit))))
    }, visit$scenarios()))
    run <- shiny::reactive(run_comparison(designs(), visit))
    result <- function() made(run(), "result")
    type <- function() if (scenario_count(result()) <= 9L) "doses" else "measures"
    plot_call <- function() call("plot", quote(result), type = type())

    serve_design_line(output, visit)
    results_server("results", run, function() visit$shown(id), plot_call)
    output$tables <- shiny::renderUI(comparison_tables(result(), visit))
    figure_server("figure", run, plot_call, function() {
      count <- scenario_count(result())
      if (count > few_scenarios) 420 else if (shares_panels(count)) 640 else 140 + 170 * count
    })
    output$expansion <- shiny::renderUI({
      blocks <- expansion_oc_blocks(result())
      shiny::tagList(
        blocks_ui(section("The expansion", paragraph(assumption_note(visit)), blocks)),
        measures_ui(c(expansion_measures, recommended_rates))
      )
    })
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
      effort_arguments(visit)["max_states"]
    ))
  })
  question_server("benchmark", designs, visit, function(designs) {
    if (!supports(designs[[1L]], "sample_size")) {
      abort_i3p3(paste(design_name(designs[[1L]]), "has no fixed size, so no benchmark."))
    }
    make_call("i3p3_benchmark", c(
      quote(designs[1]), quote(true_tox), effort_arguments(visit)
    ))
  })
}

chosen_toxic_rate <- function(visit) {
  target <- made(visit$design(), "design")$target
  rate <- field_value(visit$state("worst"), "toxic_rate") %||% (target + 0.1)
  signif(check_probability(rate, "toxic_rate", allow = 1), 12L)
}

# Each design is worked out as a protocol does it: exactly, where that is quick.
run_comparison <- function(designs, visit) {
  run_code(function() {
    all <- made(designs, "designs")
    methods <- vapply(all, study_method, "", made(designs, "true_tox"), visit)
    groups <- split(seq_along(all), run_numbers(methods))
    studies <- lapply(unname(groups), function(at) {
      subject <- if (length(groups) > 1L) bquote(designs[.(at)]) else quote(designs)
      study_call(methods[at[1L]], subject, all, visit)
    })
    joined <- if (length(studies) > 1L) make_call("c", c(studies, mixed = TRUE)) else studies[[1L]]
    bquote(result <- .(joined))
  }, designs)
}

# "exact", "simulation" or "timed". The work of an exact attempt is kept for the study itself.
study_method <- function(design, true_tox, visit) {
  if (depends_on_time(design)) {
    return("timed")
  }
  if (needs_simulation(design[["expansion"]])) {
    return("simulation")
  }
  limit <- effort_arguments(visit)$max_states
  rates <- scenario_rates(true_tox, design)[1L, ]
  tryCatch(
    suppressWarnings(i3p3_exact(without_expansion(design), rates, max_states = limit))$method,
    i3p3_too_large = function(error) "simulation"
  )
}

study_call <- function(method, subject, designs, visit) {
  effort <- effort_arguments(visit)
  outcomes <- outcome_arguments(visit, eval(subject, list(designs = designs))[[1L]])
  make_call(if (method == "exact") "i3p3_exact" else "i3p3_simulate", c(
    subject, quote(true_tox), if (method == "timed") accrual_arguments(visit), outcomes,
    if (!share_aim(designs)) list(scored_by = quote(design)),
    effort[if (method == "exact") "max_states" else c("n_trials", "seed")]
  ))
}

comparison_tables <- function(result, visit) {
  tables <- oc_tables(result, by_dose = scenario_count(result) == 1L)
  # The first table and the overall one answer most questions.
  ahead <- seq_along(tables) == 1L | names(tables) == names(overall_table(result))
  shiny::tagList(
    shiny::h2("Operating characteristics"),
    sentences(
      "These show how each design behaves over all the trials that a scenario can give. Correct",
      "selection is how often it ends with the true MTD, the dose that is really on target."
    ),
    shiny::div(class = "tables", blocks_ui(table_blocks(tables[ahead]))),
    blocks_ui(
      matching_blocks(result$designs),
      paragraph(
        sprintf("Method: %s.", describe_method(result)), oc_remarks(result),
        joined_accrual_note(result, visit), style = "note"
      )
    ),
    if (length(result$designs) > 1L) {
      rows <- setting_differences(result$designs)
      table <- table_block(rows, left = seq_along(rows))
      fold("Every setting in which they differ", blocks_ui(table))
    },
    measures_ui(measures_in(result$by_scenario)),
    if (!all(ahead)) {
      fold("More tables", shiny::div(class = "tables", blocks_ui(table_blocks(tables[!ahead]))))
    }
  )
}

# A result keeps no accrual if only some of its designs ran in calendar time.
joined_accrual_note <- function(result, visit) {
  timed <- Filter(depends_on_time, result$designs)
  if (is.null(result$accrual) && length(timed) > 0L) {
    c(
      sprintf("The figures of %s depend on the accrual of step 3.", enumerate(names(timed))),
      describe_accrual(eval(accrual_arguments(visit)$accrual, topenv()), timed)
    )
  }
}

# One setting can explain most of a gap between two designs. A matched design follows its own.
matching_blocks <- function(designs) {
  do.call(c, lapply(which(endsWith(names(designs), "(matched)")), function(at) {
    rows <- setting_differences(designs[at - 1:0])
    c(
      paragraph(sprintf(
        "%s has your settings in place of the usual ones of %s, and so is the fairer rival:",
        names(designs)[at], names(designs)[at - 1L]
      )),
      list_block(sprintf("%s: %s, in place of %s.", rows$Setting, rows[[3L]], rows[[2L]]))
    )
  }))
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
