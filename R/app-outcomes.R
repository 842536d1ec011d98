# The scenarios' true rates of response and of an expansion's other event, and the rates of the arms
# that follow from them.

outcome_arguments_of <- c(response = "true_response", event = "true_event")

# The user's rates of one outcome, with a row for each of the scenarios' `rates`; NULL if none.
given_outcome <- function(outcome, visit, design, rates) {
  values <- visit$state("scenarios")
  if (values[["source"]] == "own") {
    given <- unlist(lapply(scenario_rows(values[["rates"]]), `[[`, outcome))
    return(if (length(given) > 0L) typed_scenarios(values[["rates"]], design, outcome))
  }
  name <- outcome_arguments_of[[outcome]]
  given <- eval(field_value(values, name))
  if (!is.null(given)) t(response_columns(given, t(rates), name))
}

# The same for each outcome that the design needs. Where the user has given none, they are those
# that a protocol assumes, and the attribute `assumed` names them.
visit_outcomes <- function(visit, design = made(visit$design(), "design")) {
  rates <- scenario_rates(made(visit$scenarios(), "true_tox"), design)
  given <- lapply(rlang::set_names(as.character(needed_outcomes(design))), function(outcome) {
    given_outcome(outcome, visit, design, rates)
  })
  if (isTRUE(design$backfill$needs_response) && is.null(given$response)) {
    refuse_scenarios("Backfill waits for a response, so give each scenario its response rates.")
  }
  assumed <- names(Filter(is.null, given))
  if (length(assumed) > 0L) given[assumed] <- lapply(assumed_rates(design, t(rates))[assumed], t)
  structure(given, assumed = assumed)
}

# The arguments that give those rates. A protocol makes its own `assumptions`, and marks them.
outcome_arguments <- function(visit, design, assumptions = TRUE) {
  outcomes <- visit_outcomes(visit, design)
  passed <- outcomes[setdiff(names(outcomes), if (!assumptions) attr(outcomes, "assumed"))]
  c(
    stats::setNames(lapply(passed, rows_call), outcome_arguments_of[names(passed)]),
    odds_ratio_argument(visit, design)
  )
}

odds_ratio_argument <- function(visit, design) {
  expansion <- design[["expansion"]]
  if (!is.null(expansion) && uses_responses(expansion)) {
    list(odds_ratio = field_value(visit$state("scenarios"), "odds_ratio"))
  }
}

# A matrix as code, without its names. Rows that are all alike are given once.
rows_call <- function(rates) {
  rates <- unname(rates)
  if (nrow(unique(rates)) == 1L) rates[1L, ] else make_call("rbind", rate_rows(rates))
}

assumption_note <- function(visit) {
  assumed <- attr(visit_outcomes(visit), "assumed")
  if (length(assumed) > 0L) {
    sprintf(
      "The %s are assumed, and shown in grey in step 2. Type your own there.",
      enumerate(paste0(scenario_blocks[assumed], "s"))
    )
  }
}

# The rates that the user has typed for the arms, as the code of `tox` and `response`; NULL if none.
typed_arm_rates <- function(visit, expansion) {
  values <- visit$state("arm")
  rates <- c(tox = "arm_tox", response = if (uses_responses(expansion)) "arm_response")
  if (!any(nzchar(values[rates]))) {
    return(NULL)
  }
  require_fields(values, rates)
  typed <- lapply(rates, field_value, values = values)
  lines <- nrow(rbind(eval(typed$tox)))
  for (block in names(rates)) {
    name <- rates[[block]]
    given <- rbind(eval(typed[[block]]))
    if (ncol(given) != expansion$arms || any(given < 0 | given > 1)) {
      must <- sprintf("%s from 0%% to 100%% on each line", count_of(expansion$arms, "rate"))
      abort_argument(name, values[[name]], must, "Give one rate for each arm.")
    }
    if (lines > 1L && !nrow(given) %in% c(1L, lines)) {
      abort_argument(name, values[[name]], "one line, or as many lines as the toxicity rates")
    }
  }
  typed
}

# The same from the scenarios of step 2.
scenario_arm_rates <- function(visit, design) {
  rates <- scenario_rates(made(visit$scenarios(), "true_tox"), design)
  truth <- c(list(dlt = t(rates), names = rownames(rates)), lapply(visit_outcomes(visit), t))
  arms <- arms_in_scenarios(design, truth)
  list(
    tox = matrix_call(arms$tox),
    response = if (!is.null(arms$response)) make_call("rbind", rate_rows(arms$response))
  )
}
