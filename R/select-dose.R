#' The recommended dose
#'
#' Applies an expansion's rules to a trial's data: it closes the arms that meet a bound, and chooses
#' among the others. The result is advice to a committee, which also weighs exposure and
#' tolerability. [i3p3_expansion()] states the rules.
#'
#' If the data mark expansion patients, only those are compared, unless the rules `pool` others with
#' them, and each arm has the status that [i3p3_next_dose()] gives it. Each planned look that an arm
#' has passed is repeated on its patients in their order, and beyond its planned size there is a
#' look after every patient. The arms may differ in size.
#'
#' If no patient is marked, all patients are compared at the doses that they had, as suits a trial
#' with backfill. The bounds are then applied once, to each dose's totals. Such a comparison is not
#' randomised, and the result says so. A design without an `expansion` gets the default rules of
#' [i3p3_expansion()], also in one look. If the design plans an expansion, there is a caution.
#'
#' @section Who counts:
#' | Outcome | Patients |
#' |---|---|
#' | DLT | Those who are evaluable |
#' | The monitored `event` | Those who are evaluable, and anyone who had the event |
#' | Response | Everyone whose response is known, evaluable for DLT or not |
#'
#' With a `window` and dates, a response or a No for the `event` counts from the end of the
#' patient's window. A pending or missing outcome is left out of its rate, and is not counted as a
#' failure. The result then says so. It has a caution if counting the responses that are missing
#' after the window as failures would change it. For patients who have left, see `missing_response`
#' in [i3p3_expansion()].
#'
#' @section The candidates:
#' A dose can be recommended if its arm is not closed, its known outcomes would meet no bound if the
#' trial ended now, and it has `min_n` patients with the outcomes that the rules use (or a whole
#' arm, if that is smaller). Outside a planned expansion it needs `mtd_min_n` patients if that is
#' more. A dose that the escalation excluded is never recommended, nor is any after a stop with no
#' MTD. One above the MTD comes with a caution.
#'
#' @param design A design, an [i3p3_expansion()] alone, or a trial from [i3p3_parallel()]. That
#'   gives a result for each part that has an evaluable patient.
#' @param data Data frame or string. The trial's patients, with a `response` column if the rules use
#'   responses; see [i3p3_data].
#' @inheritParams i3p3_next_dose
#' @param levels Numeric or character vector, or `NULL` for all. The dose levels to choose among.
#'   Every arm is judged, so a toxic arm below them still closes them.
#' @param x An `i3p3_dose`.
#' @param ... Must be empty.
#' @return An `i3p3_dose`, with:
#' * `$dose`, the position of the recommended dose or `NA`, and its `$level`.
#' * `$status`: `"recommended"`; `"none"`, if no arm is open or passes its bounds; or
#'   `"undetermined"`, if more data could give a dose.
#' * `$reason`, `$cautions`, `$departures` and `$notes`, in sentences; `$findings`, as in
#'   [i3p3_next_dose()]; and `$randomised`.
#' * `$estimates`, which `as.data.frame()` gives. It has a row per dose: its `dlt`, monitored
#'   `events` and `responses`, each with the number pending or missing; the patients who count for
#'   these, as `dlt_n`, `n` and `responses_n`, which include those pending or missing; `tox_rate`
#'   and `response_rate`, which leave them out, with exact 95% intervals; any `utility`; the arm's
#'   `status`, as in [i3p3_next_dose()]; and whether it is a `candidate`, and `recommended`. With
#'   `pool`, the choice counts `pooled_responses` in `pooled_n` patients with a known outcome, and
#'   `utility` is pooled too. `provisional` marks a dose that pending outcomes of the escalation
#'   could exclude; it does not say whether the result is final.
#'
#' `plot()` returns a ggplot of response against toxicity.
#' @family expansion
#' @order 1
#' @export
#' @examples
#' design <- i3p3_design(0.3, doses = c("10 mg", "20 mg"), expansion = i3p3_expansion(10))
#' patients <- data.frame(
#'   level = rep(1:2, each = 10), expansion = TRUE,
#'   dlt = c(1, rep(0, 9), 1, 1, 1, rep(0, 7)), response = rep(c(0, 1, 0, 1), c(6, 4, 6, 4))
#' )
#' selected <- i3p3_select_dose(design, patients)
#' selected
#' plot(selected)
i3p3_select_dose <- function(design, data, as_of = NULL, rewind = FALSE, levels = NULL) {
  check_given(missing(design), "design", "i3p3_design(0.3, expansion = i3p3_expansion(20))")
  check_given(missing(data), "data", "i3p3_read_trial(\"trial.csv\", design)")
  if (is_parallel(design)) {
    check_unused(Filter(length, list(levels = levels)), hint = "It goes with one design.")
    return(results_by_part(design, data, as_of, rewind, function(trial) {
      check_followup(trial)
      if (any(trial$arms$asked)) recommendation_of(trial)
    }))
  }
  if (is_expansion(design)) {
    dated <- list(as_of = as_of, rewind = if (!isFALSE(rewind)) rewind)
    check_unused(Filter(length, dated), hint = "It goes with a design.")
    trial <- assess_expansion(check_lone_expansion(design), data, levels)
  } else {
    trial <- assess_trial(check_design(design), data, as_of, rewind, levels = levels)
    check_followup(trial)
  }
  check_compared(trial, levels)
  recommendation_of(trial)
}

check_compared <- function(trial, levels) {
  arms <- trial$arms$compared
  treated <- arms$dose[arms$responses_n > 0L]
  if (length(treated) == 0L) {
    abort_i3p3(
      "`data` has no evaluable patient to compare.", "Give the trial's patients.", argument = "data"
    )
  }
  if (!is.null(levels) && !all(level_positions(trial$design, levels) %in% treated)) {
    allowed <- enumerate(level_of(trial$design, treated), "or")
    abort_argument("levels", levels, paste("dose levels with patients to compare:", allowed))
  }
}

# `trial` is from assess_trial() or assess_expansion().
recommendation_of <- function(trial) {
  arms <- trial$arms
  design <- trial$design
  rows <- with_levels(dose_estimate_rows(trial$rules, arms), design)
  rows$limited <- limited_arms(trial, rows$dose)$limited
  trial$remarks <- c(trial$remarks, recommendation_remarks(trial, rows))
  findings <- findings_of(
    trial, "recommendation", caution = c("arms", "recommendation", "data"), departure = "arms",
    note = "recommendation"
  )
  x <- list(
    dose = arms$dose, level = level_of(design, arms$dose), status = arms$status, estimates = rows,
    randomised = arms$of_expansion && nrow(rows) > 1L && !has_pooled(rows),
    expansion_patients = arms$of_expansion,
    mtd = trial[["selecting"]]$mtd %||% NA_integer_, expansion = trial$rules, design = design
  )
  x$reason <- recommendation_reason(x, trial)
  x$cautions <- view_of(findings, "cautions")
  x$notes <- view_of(findings, "notes")
  x$findings <- findings
  x$accept <- accepting_hint_of(trial, "recommendation")
  x$departures <- view_of(findings, "departures")
  new_object(x, c("i3p3_dose", "i3p3_result"))
}

dose_estimate_rows <- function(expansion, arms) {
  rows <- arms$compared
  rates <- function(name, count, n) {
    ends <- exact_interval(rows[[count]], n - rows[[paste0(count, "_pending")]])
    stats::setNames(ends, paste0(name, "_", names(ends)))
  }
  part <- cumsum(names(rows) %in% c("status", "dlt_n"))
  columns <- c(
    rows[part == 0L], rates("tox", "events", rows$n),
    rates("response", "responses", rows$responses_n),
    if (!is.null(expansion$utility)) list(utility = arms$score), rows[part == 1L],
    list(recommended = rows$dose %in% arms$dose), rows[part == 2L], arms["candidate"],
    if (arms$pooled) list(pooled_n = arms$assessed, pooled_responses = arms$responses)
  )
  new_frame(lapply(columns, `[`, arms$asked))
}

# Does the choice count anyone from outside the expansion?
has_pooled <- function(rows) any(rows[["pooled_n"]] > rows$responses_n - rows$responses_pending)

#' @export
as.data.frame.i3p3_dose <- function(x, ...) x$estimates
