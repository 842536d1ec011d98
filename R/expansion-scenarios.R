# The true rates that an expansion is calculated under, checked.

# The `design` of a function as a named list of expansions, or NULL if it holds designs.
lone_expansions <- function(design, arguments) {
  if (!is.list(design) || inherits(design, "i3p3_design")) {
    return(NULL)
  }
  expansions <- if (is.object(design)) list(design) else design
  if (length(expansions) == 0L || !all(vapply(expansions, is_expansion, NA))) {
    return(NULL)
  }
  check_unused(arguments, hint = "An expansion's settings go to `i3p3_expansion()`.")
  labels <- rlang::names2(expansions)
  expansions <- lapply(expansions, check_lone_expansion)
  labels[!nzchar(labels)] <- vapply(expansions[!nzchar(labels)], format, "")
  stats::setNames(expansions, number_repeats(labels))
}

any_expansion <- function(designs) any_has(designs, "expansion")

# For a call in which no design has an expansion.
refuse_expansion_rates <- function(true_event, odds_ratio) {
  hint <- "It goes with a design's `expansion`."
  if (!is.null(true_event)) check_unused(list(true_event = true_event), hint = hint)
  if (!identical(odds_ratio, 1)) check_unused(list(odds_ratio = odds_ratio), hint = hint)
}

# A list of the scenarios' `names`, the `odds_ratio`, and the rates `dlt`, `response` and `event`,
# each with a column per scenario. The last two may be NULL.
expansion_truth <- function(expansions, scenarios, true_response, true_event, odds_ratio) {
  expansions <- expansions[lengths(expansions) > 0L]
  scenarios <- repeat_scenario(scenarios, true_response)
  if (is.null(true_response) && any(vapply(expansions, uses_responses, NA))) {
    abort_i3p3(
      "`true_response` is missing, and the expansion's rules depend on responses.",
      "Give the true response rate of each dose. For the escalation alone, drop `expansion`.",
      class = "i3p3_missing_argument", argument = "true_response"
    )
  }
  other <- Find(Negate(monitors_dlt), expansions)
  if (is.null(other) && !is.null(true_event)) {
    check_unused(
      list(true_event = true_event),
      hint = "The expansion counts DLTs. To count something else, name it in its `event`."
    )
  }
  if (!is.null(other) && is.null(true_event)) {
    abort_i3p3(
      sprintf("`true_event` is missing, and the expansion counts %s.", quote_text(other$event)),
      "Give the true rate of that event at each dose.",
      class = "i3p3_missing_argument", argument = "true_event"
    )
  }
  columns <- function(x, name) if (!is.null(x)) matching_columns(x, name, scenarios)
  list(
    names = scenarios$names, dlt = scenarios$rates,
    response = columns(true_response, "true_response"), event = columns(true_event, "true_event"),
    odds_ratio = check_number(odds_ratio, "odds_ratio", 1e-6, 1e6)
  )
}

# Rows are matched to the scenarios by their place, so their names must not be in another order.
matching_columns <- function(x, name, scenarios) {
  given <- if (is.data.frame(x)) unlist(x[tolower(names(x)) == "scenario"]) else rownames(x)
  if (setequal(given, scenarios$names) && any(unique(given) != scenarios$names)) {
    abort_i3p3(
      sprintf("`%s` has the scenarios of `true_tox` in another order.", name),
      "Put its rows in the same order.", argument = name
    )
  }
  response_columns(x, scenarios$rates, name)
}

# One curve of DLT rates serves for several curves of response rates.
repeat_scenario <- function(scenarios, true_response) {
  count <- if (length(dim(true_response)) == 2L) nrow(true_response) else 1L
  if (ncol(scenarios$rates) > 1L || count < 2L) {
    return(scenarios)
  }
  if (is.data.frame(true_response)) true_response <- scenario_matrix(true_response)
  list(
    rates = scenarios$rates[, rep(1L, count), drop = FALSE],
    names = scenario_names(rownames(true_response), count)
  )
}

# Without a design the DLT has no part of its own, so `true_tox` may stand for another event.
lone_truth <- function(expansions, true_tox, true_response, true_event, odds_ratio) {
  if (missing(true_tox) && !is.null(true_event)) true_tox <- true_event
  scenarios <- check_scenarios(true_tox, list())
  true_response <- other_rates("true_response", true_response, true_tox, expansions)
  true_event <- other_rates("true_event", true_event, true_tox, expansions)
  if (any(vapply(expansions, pools_patients, NA))) {
    warn_i3p3(
      "An expansion alone has no escalation to `pool` with, so only the arms' own patients count.",
      "For the whole trial, give the expansion to a design."
    )
  }
  for (expansion in expansions) {
    if (nrow(scenarios$rates) != expansion$arms) {
      abort_argument(
        "true_tox", true_tox, paste0(count_of(expansion$arms, "rate"), ", one per arm"),
        "For the rates of every dose, give the expansion to a design."
      )
    }
  }
  if (!all(vapply(expansions, monitors_dlt, NA))) true_event <- true_event %||% t(scenarios$rates)
  expansion_truth(expansions, scenarios, true_response, true_event, odds_ratio)
}

# The scenarios of a call with designs. `$true_response` is that argument, or its column of
# `true_tox`. `$truth` is there if any design has an expansion.
study_scenarios <- function(designs, true_tox, true_response, true_event, odds_ratio) {
  scenarios <- check_scenarios(true_tox, designs)
  if (is.data.frame(true_tox) || is.data.frame(true_response) || is.data.frame(true_event)) {
    true_response <- other_rates("true_response", true_response, true_tox, designs)
    true_event <- other_rates("true_event", true_event, true_tox, designs)
  }
  scenarios$true_response <- true_response
  if (!any_expansion(designs)) {
    refuse_expansion_rates(true_event, odds_ratio)
    return(scenarios)
  }
  expansions <- lapply(designs, design_expansion)
  truth <- expansion_truth(expansions, scenarios, true_response, true_event, odds_ratio)
  list(rates = truth$dlt, names = truth$names, true_response = true_response, truth = truth)
}
