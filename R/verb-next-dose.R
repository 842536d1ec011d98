#' The dose for the next cohort
#'
#' Takes the trial so far through the design's rules, with the same code as the simulator, and says
#' what comes next and why.
#'
#' The advice starts from what happened. Cohorts may have any size, and doses may differ from
#' earlier advice; each such departure is listed. An exclusion is permanent, even if the dose was
#' given again. Patients who are not evaluable are left out, also from the count towards `n_max`.
#'
#' An unknown outcome is never read as no DLT. One that is pending at the current dose gives
#' `"wait"`. So do outcomes pending at other doses, if the advice would differ were they all DLTs or
#' all not; otherwise they are left out with a note. `$excluded` holds only the exclusions that no
#' pending outcome can undo.
#'
#' @param design A design. If it lists no `doses`, a higher level is taken to exist.
#' @param data String, data frame or `NULL`. The trial so far; see [i3p3_data].
#' @param x An `i3p3_advice`.
#' @param ... Must be empty.
#' @return An `i3p3_advice`, with:
#' * `$dose`: the next level; `NA` when the trial stops or waits.
#' * `$decision`: `"E"`, `"S"`, `"D"`, `"DU"`, `"stop"` or `"wait"`. This is the move to make, so an
#'   escalation that is blocked reads `"S"`, as does the first cohort.
#' * `$reason`: one sentence for the safety committee.
#' * `$excluded`: the excluded levels.
#' * `$cohort_size`: the planned size of the next cohort; several, if it is drawn at random.
#' * `$departures` and `$notes`: sentences on what was not as planned, and on what is unknown.
#' * `$cohorts` and `$patients`: the data as they were understood.
#'
#' `as.data.frame()` has one row, and `plot()` shows the trial patient by patient.
#' @export
#' @examples
#' design <- i3p3_design(0.3, doses = c("10 mg", "20 mg", "40 mg", "80 mg"))
#' advice <- i3p3_next_dose(design, "1NNN 2NNN 3NTN 3NNT")
#' advice
#' plot(advice)
#'
#' # An exclusion is permanent
#' i3p3_next_dose(design, "2TTT 1NNN")
i3p3_next_dose <- function(design, data = NULL) {
  check_given(missing(design), "design", "i3p3_design(0.3, doses = 1:5)")
  design <- check_design(design)
  history <- replay_trial(design, data)
  waiting <- any(history$awaited)
  advice <- if (waiting) waiting_advice(design, history) else advise(design, history)
  sizes <- unique(history$state$next_sizes)
  new_object(
    c(advice, list(
      excluded = which(seq_along(history$state$n) > history$open),
      cohort_size = sizes[sizes > 0L & !waiting],
      departures = history$departures,
      notes = c(history$notes, advice_notes(design, history, advice$dose)),
      cohorts = history$cohorts, patients = history$patients, design = design
    )),
    c("i3p3_advice", "i3p3_result")
  )
}

step_decision <- function(state) {
  if (state$status == "running") decisions[state$decision] else "stop"
}

waiting_advice <- function(design, history) {
  levels <- history$patients$level[history$awaited]
  list(dose = NA_integer_, decision = "wait", reason = sprintf(
    "The outcome is pending for %s%s: wait.", patients_by_dose(design, levels),
    if (current_level(history$patients) %in% levels) "" else ", and could change what comes next"
  ))
}

advise <- function(design, history) {
  state <- history$state
  if (is.na(state$current)) {
    reason <- paste("No outcome is known yet: start at", dose_names(design, state$next_level))
    return(list(dose = state$next_level, decision = "S", reason = paste0(reason, ".")))
  }
  list(
    dose = state$next_level, decision = step_decision(state),
    reason = paste0(explain_step(design, history$engine, state), ".")
  )
}

advice_notes <- function(design, history, dose) {
  state <- history$state
  filling <- state$phase == "filling"
  # An exclusion that waits on pending outcomes, or on the rest of titration's cohort.
  at <- (if (filling) core_close_cohort(history$engine, state) else state)$open + 1L
  c(
    if (at <= history$open) {
      sprintf(
        "If no more outcomes came, those known would exclude %s and all higher doses.",
        dose_names(design, at)
      )
    },
    if (filling && 0L %in% state$next_sizes) {
      "If this cohort's size is drawn as 1, it is full already: add a row with `n = 0` to go on."
    },
    unlisted_dose_note(design, history, dose)
  )
}

unlisted_dose_note <- function(design, history, levels) {
  top <- max(levels, 0L, na.rm = TRUE)
  if (is.null(design$doses) && top > max(history$patients$level, design$start)) {
    sprintf("The design lists no `doses`, so this assumes that there is a level %d.", top)
  }
}

#' @export
as.data.frame.i3p3_advice <- function(x, ...) {
  new_frame(c(x[c("dose", "decision", "reason")], list(excluded = toString(x$excluded))))
}

advice_headline <- function(x) {
  if (is.na(x$dose)) {
    return(if (x$decision == "wait") "Wait: no dose can be advised yet" else "Stop the trial")
  }
  sizes <- x$cohort_size
  sprintf(
    "Next cohort: %s %s at %s", enumerate(sizes, "or"),
    if (identical(sizes, 1L)) "patient" else "patients", dose_names(x$design, x$dose)
  )
}

describe_exclusions <- function(design, excluded) {
  if (length(excluded) == 0L) {
    return("No dose is excluded.")
  }
  sprintf("Excluded for good: %s and all higher doses.", dose_names(design, excluded[1L]))
}

advice_summary <- function(x) {
  patients <- x$patients
  c(
    capitalise(x$reason),
    describe_exclusions(x$design, x$excluded),
    sprintf(
      "So far: %s evaluated%s, %s, %d pending, %d not evaluable.",
      count_of(sum(x$cohorts$n), "patient"),
      if (is.null(x$design$n_max)) "" else sprintf(" of %d planned", x$design$n_max),
      count_of(sum(x$cohorts$dlt), "DLT"), sum(is_pending(patients)), sum(!patients$evaluable)
    )
  )
}

cohort_table <- function(x) {
  cohorts <- x$cohorts
  doses <- x$design
  advised <- ifelse(is.na(cohorts$advised), "stop", dose_labels(doses, cohorts$advised))
  advised[cohorts$pending > 0L] <- "(pending)"
  new_frame(list(
    "Cohort" = cohorts$cohort, "Dose" = dose_labels(doses, cohorts$level), "Evaluated" = cohorts$n,
    "DLTs" = cohorts$dlt, "Pending" = cohorts$pending, "Not evaluable" = cohorts$not_evaluable,
    "Advised next" = as.character(advised)
  ))
}

#' @export
print.i3p3_advice <- function(x, ...) {
  say(c(advice_headline(x), "", advice_summary(x)))
  say_list("Departures from the design", x$departures)
  say_list("Notes", x$notes)
  invisible(x)
}

#' @rdname i3p3_next_dose
#' @export
plot.i3p3_advice <- function(x, ...) {
  check_unused(list(...))
  plot_patients(x$patients, x$design, x$excluded, x$dose) +
    plot_labels(advice_headline(x), subtitle = capitalise(x$reason))
}
