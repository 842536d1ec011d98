# Operating characteristics of an expansion, alone or added to those of an escalation.

#' Operating characteristics of an expansion
#'
#' What [i3p3_exact()] and [i3p3_simulate()] give for an [i3p3_expansion()], used alone or as the
#' `expansion` of a design. The expansion is usually calculated exactly. After a design, each set of
#' arms is weighted by the probability of its MTD; if the escalation is simulated, only that
#' probability has a Monte Carlo error.
#'
#' With `active` or `pool` it depends on each trial's counts, so [i3p3_simulate()] simulates it,
#' and [i3p3_exact()] refuses. It is simulated too if patients who prove not evaluable in calendar
#' time count as failures. Responses have random numbers of their own, so a seed gives the same
#' escalations. `odds_ratio` then ties a response to the DLT in the escalation too. In calendar time
#' an arm closes as soon as that is certain; otherwise it enrols up to each look.
#'
#' The *best dose* of a scenario is the one that the expansion's rule of choice gives on the true
#' rates, among the doses within `tox_limit` and `response_limit`. If the rules do not use responses
#' (one arm, with no `response_limit` or `utility`), every true MTD is a best dose.
#'
#' The result of a design is an [i3p3_oc], whose other columns still describe the escalation alone.
#' Each estimate has a standard error in a column ending in `_se`. `as.data.frame()` gains:
#'
#' | Column | Meaning |
#' |---|---|
#' | `recommended` | Probability that the dose is recommended |
#' | `expansion_patients` | Expected evaluable patients of the expansion at the dose |
#' | `closed_toxic` | Probability that it is an arm, and closes for its or a lower arm's toxicity |
#' | `closed_futile` | Probability that it is an arm, and closes for futility |
#' | `best_dose` | Whether it is the best dose |
#' | `true_response`, `true_event` | The true rates, if they were given |
#'
#' `summary()` gains:
#'
#' | Measure | Meaning |
#' |---|---|
#' | `recommend_best` | Probability of recommending the best dose; with none, of recommending none |
#' | `recommend_toxic` | Probability of recommending a dose above `tox_limit` |
#' | `recommend_none` | Probability of recommending no dose |
#' | `best_not_arm` | Probability that there is a best dose and it is not an arm |
#' | `expansion_size` | Expected evaluable patients of the expansion |
#' | `total_patients` | `expansion_size` plus `sample_size`. Its `_se` is an upper bound |
#' | `recommended_tox` | Mean true DLT rate at the recommended dose, in the trials that have one |
#' | `recommended_response` | The same for the true response rate; `NA` if none was given |
#'
#' After a design, `$arm_sets` says how often each set of arms is compared. It has the `design`, the
#' `scenario`, the positions of the `arms` as text such as `"2, 4"`, their `probability` and its
#' `probability_se`. The rest is the probability of no MTD.
#'
#' A design without an expansion, in a list with others that have one, has `NA` for the
#' probabilities and no expansion patients.
#'
#' @param x,object The result for an expansion alone, of class `i3p3_expansion_oc`.
#' @param by String. `"scenario"` for a row per expansion and scenario; `"design"` for each
#'   measure's mean and standard deviation over the scenarios.
#' @param ... Must be empty.
#' @return `as.data.frame()` and `summary()` give data frames, and `plot()` a ggplot. After a
#'   design, that plot is `plot(x, type = "expansion")`.
#' @name i3p3_expansion_oc
#' @family expansion
#' @examples
#' expansion <- i3p3_expansion(20, looks = 10, tox_limit = 0.3, response_limit = 0.2)
#' i3p3_exact(expansion, c(0.15, 0.3), true_response = c(0.3, 0.4))
#'
#' oc <- i3p3_exact(
#'   i3p3_design(0.3, expansion = expansion), c(0.05, 0.1, 0.2, 0.3, 0.45),
#'   true_response = c(0.1, 0.25, 0.4, 0.42, 0.43)
#' )
#' summary(oc)[c("recommend_best", "best_not_arm", "total_patients")]
#' plot(oc)
NULL

expansion_measures <- c(
  "recommend_best", "recommend_toxic", "recommend_none", "best_not_arm", "expansion_size",
  "total_patients"
)

recommended_rates <- c("recommended_tox", "recommended_response")

# `truth` is from expansion_truth(). `escalation` holds the `selection` and `true_mtd` of its
# doses, or is NULL for an expansion alone.
run_expansion <- function(expansion, truth, escalation = NULL, threads = 1L,
                          progress = function(done) NULL) {
  event <- monitored_rates(expansion, truth)
  core_expansion(
    expansion_numbers(expansion), event, truth$dlt, truth$response %||% numeric(length(event)),
    as.double(escalation$selection), as.integer(escalation$true_mtd), truth$odds_ratio, threads,
    progress
  )
}

monitored_rates <- function(expansion, truth) {
  if (monitors_dlt(expansion)) truth[["dlt"]] %||% truth$event else truth$event
}

# Adds the expansions of its designs to the results of their escalations. `simulated` is from
# simulated_arms(); the other designs' expansions are calculated.
with_expansions <- function(oc, truth, threads, simulated = list(NULL)) {
  expansions <- lapply(oc$designs, design_expansion)
  escalations <- split(oc$by_dose[c("selection", "true_mtd")], in_order(oc$by_dose$design))
  columns <- expansion_columns(expansions, truth, escalations, oc$n_trials, threads, simulated)
  own <- columns$by_scenario
  own$total_patients <- oc$by_scenario$sample_size + own$expansion_size
  own$total_patients_se <- oc$by_scenario$sample_size_se + own$expansion_size_se
  oc$by_dose <- with_kinds(new_frame(c(oc$by_dose, columns$by_dose)), oc$designs)
  oc$by_scenario <- with_kinds(new_frame(c(oc$by_scenario, own)), oc$designs)
  oc$odds_ratio <- truth$odds_ratio
  oc$arm_sets <- new_frame(columns$arm_sets)
  oc
}

# The result for expansions without a design. Nothing is simulated, whichever function asks.
expansions_alone <- function(expansions, truth, threads) {
  columns <- expansion_columns(expansions, truth, list(NULL), NULL, threads)
  own <- columns$by_scenario
  own[c("total_patients", "total_patients_se")] <- own[c("expansion_size", "expansion_size_se")]
  keys <- study_keys(names(expansions), list(rates = truth$dlt, names = truth$names))
  new_object(
    list(
      by_dose = new_frame(c(keys$by_dose, columns$by_dose)),
      by_scenario = newest_last(new_frame(c(keys$by_scenario, own))), expansions = expansions,
      odds_ratio = truth$odds_ratio, method = "exact"
    ),
    c("i3p3_expansion_oc", "i3p3_result")
  )
}

# The new columns of `by_dose` and `by_scenario`, and `arm_sets`, for each expansion in turn.
expansion_columns <- function(expansions, truth, escalations, n_trials, threads,
                              simulated = list(NULL)) {
  reporter <- progress_reporter(length(expansions), "Expansion")
  pieces <- Map(function(expansion, escalation, own, i) {
    if (!is.null(expansion)) {
      own %||% list(run_expansion(expansion, truth, escalation, threads, reporter(i)))
    }
  }, unname(expansions), escalations, simulated, seq_along(expansions))
  absent <- lengths(pieces) == 0L
  pieces[absent] <- list(lapply(pieces[!absent][[1L]], without_estimates))
  results <- unlist(pieces, recursive = FALSE)

  estimates <- function(part) {
    joined <- function(field) do.call(Map, c(list(f = c), lapply(results, `[[`, c(part, field))))
    errors <- lapply(joined("variances"), weighting_error, n_trials)
    c(joined("means"), stats::setNames(errors, paste0(names(errors), "_se")))
  }
  rates <- Filter(length, list(true_response = truth$response, true_event = truth$event))
  by_scenario <- estimates("by_scenario")
  if (is.null(truth$response)) {
    for (name in c("recommended_response", "recommended_response_se")) by_scenario[[name]][] <- NA
  }
  list(
    by_dose = c(
      lapply(rates, rep.int, length(expansions)), estimates("by_dose"),
      list(best_dose = unlist(lapply(results, `[[`, "best_dose")))
    ),
    by_scenario = by_scenario,
    arm_sets = arm_set_rows(results, rep(names(expansions), lengths(pieces)), truth$names, n_trials)
  )
}

# `designs` names the design of each of the `results`.
arm_set_rows <- function(results, designs, scenarios, n_trials) {
  sets <- lapply(results, `[[`, "arm_sets")
  rows <- join_columns(sets)
  list(
    design = rep(designs, lengths(lapply(sets, `[[`, "arms"))), scenario = scenarios[rows$scenario],
    arms = rows$arms, probability = rows$probability,
    probability_se = weighting_error(rows$probability * (1 - rows$probability), n_trials)
  )
}

# A result of the same shape, for a design that has no expansion.
without_estimates <- function(result) {
  blank <- function(columns) {
    counted <- startsWith(names(columns), "expansion_")
    Map(function(column, value) rep(value, length(column)), columns, ifelse(counted, 0, NA_real_))
  }
  list(
    by_dose = lapply(result$by_dose, blank), by_scenario = lapply(result$by_scenario, blank),
    best_dose = rep(NA, length(result$best_dose))
  )
}

# The standard error of a mean over simulated escalations. One trial says nothing of the spread.
weighting_error <- function(variance, n_trials) {
  if (is.null(n_trials)) {
    0 * variance
  } else if (n_trials > 1) {
    sqrt(variance / (n_trials - 1))
  } else {
    NA_real_ * variance
  }
}

has_expansion_results <- function(x) !is.null(x$by_dose[["recommended"]])

#' @rdname i3p3_expansion_oc
#' @export
as.data.frame.i3p3_expansion_oc <- function(x, ...) x$by_dose

#' @rdname i3p3_expansion_oc
#' @export
summary.i3p3_expansion_oc <- function(object, by = c("scenario", "design"), ...) {
  summary.i3p3_oc(object, by, ...)
}
