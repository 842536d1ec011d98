# The duration in step 3: the design in calendar time, with and without waiting and backfill.

serve_duration <- function(output, session, visit, shown) {
  await <- round_waiter(session)
  run <- shiny::reactive({
    await(visit$scenarios()$scope)
    run_code(function() duration_code(visit), visit$scenarios())
  })
  plot_call <- quote(plot(timed, type = "duration"))
  time_call <- quote(plot(timed, type = "time"))
  results_server("duration", run, shown, function() list(time_call, plot_call))
  output$durations <- shiny::renderUI(duration_tables(made(run(), "timed"), assumption_note(visit)))
  serve_csv("durations_csv", "durations", function() summary(made(run(), "timed")))
  figure_server("time", run, time_call, function() 420)
  figure_server("trade", run, plot_call, function() 420)
}

# The design, beside itself with the other ways to deal with pending outcomes.
duration_code <- function(visit) {
  design <- made(visit$design(), "design")
  if (is.null(design[["window"]])) {
    abort_i3p3("The duration depends on it, so fill it in.", argument = "window")
  }
  ways <- pace_calls(own_values(visit), quote(design))
  list(
    bquote(ways <- .(make_call("list", ways))),
    bquote(timed <- .(make_call("i3p3_simulate", c(
      quote(ways), quote(true_tox), timed_arguments(visit, design)
    ))))
  )
}

timed_arguments <- function(visit, design) {
  c(
    accrual_arguments(visit), outcome_arguments(visit, design),
    effort_arguments(visit)[c("n_trials", "seed")]
  )
}

# The calls for each combination of waiting and backfill that the design allows, the user's first.
pace_calls <- function(values, own_call) {
  # Backfill that the user has not chosen has its default settings.
  ways <- expand.grid(
    pending = unname(app_fields()$pending$choices), backfill = c("", "yes"),
    stringsAsFactors = FALSE
  )
  own <- ways$pending == values[["pending"]] & ways$backfill == values[["backfill"]]
  calls <- lapply(seq_along(own), function(i) {
    way <- replace(values, names(ways), unlist(ways[i, ]))
    if (own[i]) own_call else if (is.null(refused_setting(way))) design_call(way)
  })
  names(calls) <- paste0(
    capitalise(pace_text[sub("^$", "wait", ways$pending)]),
    ifelse(nzchar(ways$backfill), " + backfill", ""), ifelse(own, " (yours)", "")
  )
  calls[order(!own)]
}

duration_tables <- function(result, note) {
  means <- summary(result, by = "design")
  count <- scenario_count(result)
  expands <- runs_on(means)
  shown <- c(
    "duration", if (expands) "total_duration", "pcs", "safety", "sample_size", "turned_away"
  )
  columns <- lapply(shown, function(measure) format_measure(means[[measure]], measure))
  table <- c(list("While outcomes are pending" = means$design), columns)
  names(table)[-1L] <- measure_labels[shown]
  shiny::tagList(
    blocks_ui(
      headline(sprintf(
        "Your design takes %s days on average, or about %s months%s.",
        fixed(means$total_duration[1L], 0L), fixed(means$total_duration[1L] / 365.25 * 12, 1L),
        if (expands) ", with its expansion" else ""
      )),
      paragraph(describe_accrual(result$accrual, result$designs), note),
      table_block(
        new_frame(table), sprintf("Means over the %s of step 2", count_of(count, "scenario")),
        note = c(
          paste0(capitalise(describe_method(result)), "."), describe_error(result),
          "They are trials of their own, so their results can differ by chance from those above."
        )
      ),
      time_block(result, by_scenario = FALSE)
    ),
    measures_ui(shown),
    if (count <= few_scenarios) {
      fold("The spread by scenario", blocks_ui(table_blocks(duration_table(result))))
    }
  )
}
