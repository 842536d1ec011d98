#' Select the MTD
#'
#' Applies the design's MTD rule to a trial's data, or to its final counts, and explains why that
#' dose, or no dose, is selected.
#'
#' Prefer `data` to counts. From counts alone the order is unknown: the exclusion rule is applied to
#' the final counts, and CRM and BLRM take the highest dose tried as the last one given. With
#' outcomes pending the result is provisional, and gives a warning.
#'
#' @section The estimates:
#' `lower` and `upper` bound a 95% credible interval. `p_target` is the probability that the rate is
#' inside the equivalence interval (EI), and `p_over` that it is above.
#'
#' For CRM and BLRM all columns come from the model. `estimate` is the plug-in estimate for CRM, and
#' the posterior mean for BLRM.
#'
#' For the other designs, the interval and the probabilities belong to the observed rate, `dlt / n`.
#' They come from each dose's own counts, under the Beta(1, 1) prior of the safety rule. The
#' interval starts at 0 when no patient had a DLT, and ends at 1 when all had one. `estimate` is the
#' isotonic estimate, which pools doses and can therefore lie outside that interval. A dose that the
#' regression leaves out has its own estimate, which is not printed. Untried doses have `NA`.
#'
#' @section Points to check:
#' `$cautions` lists any reason to review the selection:
#' * The MTD was not reached. Either the highest dose is selected with an estimate below the EI, or
#'   higher doses were tolerated but have fewer than `mtd_min_n` patients.
#' * The selected dose has fewer than 6 patients.
#' * `mtd_weights = "n"` would select another dose. Under the default weights a dose with no DLT
#'   has nearly all the weight, and pulls the estimates of the doses below it towards 0.
#' * The data at a lower dose, taken alone, call for de-escalation.
#'
#' @inheritParams i3p3_simulate
#' @param design A design, a trial from [i3p3_parallel()], or `NULL` for `i3p3_design(...)`.
#' @param data String, data frame or `NULL`. The trial; see [i3p3_data].
#' @param n,dlt Integer vectors, in place of `data`. Patients and DLTs at each dose, lowest first.
#' @inheritParams i3p3_next_dose
#' @param x An `i3p3_mtd`.
#' @return An `i3p3_mtd`, with `$mtd` (the position, or `NA` for none), `$level` (its name),
#'   `$reason`, `$cautions`, `$departures`, `$notes` and `$estimates`, which `as.data.frame()` also
#'   gives: `dose` (the position), `n`, `dlt`, `estimate`, `lower`, `upper`, `p_target`, `p_over`
#'   and `excluded`. `$provisional` lists the positions that are excluded unless a pending outcome
#'   changes it, and `$findings` is as in [i3p3_next_dose()]. `plot()` returns a ggplot of the table
#'   of estimates.
#' @order 1
#' @export
#' @examples
#' design <- i3p3_design(0.3, doses = c(10, 20, 40, 80, 120))
#' selected <- i3p3_select_mtd(design, n = c(3, 6, 12, 9, 0), dlt = c(0, 1, 3, 5, 0))
#' selected
#' plot(selected)
i3p3_select_mtd <- function(design = NULL, data = NULL, ..., n = NULL, dlt = NULL, as_of = NULL,
                            rewind = FALSE) {
  if (is_parallel(design)) {
    unused <- Filter(Negate(is.null), list(..., n = n, dlt = dlt))
    check_unused(unused, hint = "A trial with several parts takes `data`.")
    check_given(is.null(data), "data", "list(mono = \"1NNN 2NTN\", combo = \"1NNN\")")
    return(results_by_part(design, data, as_of, rewind, provisional_mtd_of))
  }
  design <- resolve_design(design, list(...), i3p3_select_mtd)
  if (is.null(data) == (is.null(n) && is.null(dlt))) {
    abort_i3p3(
      "Give either `data`, or both `n` and `dlt`.",
      "For example: `data = \"1NNN 2NTN\"`, or `n = c(3, 3), dlt = c(0, 1)`."
    )
  }
  if (is.null(data)) {
    given <- c(!is.null(as_of), !isFALSE(rewind))
    check_unused(list(as_of = as_of, rewind = rewind)[given], hint = "It goes with `data`.")
    return(mtd_of(trial_from_counts(design, n, dlt)))
  }
  provisional_mtd_of(assess_trial(design, data, as_of, rewind))
}

provisional_mtd_of <- function(trial) {
  pending <- sum(is_pending(trial$patients))
  if (pending > 0L) {
    warn_i3p3(
      sprintf("The outcome is pending for %s.", count_of(pending, "patient")),
      "They are left out, so this selection is provisional."
    )
  }
  mtd_of(trial)
}

# `trial` is from assess_trial() or trial_from_counts().
mtd_of <- function(trial) {
  design <- trial$design
  state <- trial$selecting
  estimates <- dose_estimates(state, state$estimates)
  rows <- lapply(unclass(estimates), `[`, seq_len(trial$shown))
  rows$dose <- state$positions[rows$dose]
  provisional <- integer()
  if (!is.null(trial[["futures"]])) {
    certain <- trial$status[rows$dose] == "excluded"
    provisional <- rows$dose[rows$excluded & !certain]
    rows$excluded <- rows$excluded | certain
  }
  trial$remarks <- c(
    trial$remarks,
    text_remarks("isotonic_estimates", "mtd", isotonic_notes(state$design, estimates))
  )
  findings <- findings_of(
    trial, "mtd", caution = c("mtd", "data", "escalation"), departure = "escalation",
    note = c("data", "escalation", "mtd")
  )
  at <- match(state$mtd, state$positions)
  new_object(
    list(
      mtd = state$mtd, level = level_of(design, state$mtd),
      reason = limited_mtd_reason(trial) %||% mtd_reason(
        state, estimates, at, length(provisional) > 0L
      ),
      cautions = view_of(findings, "cautions"), estimates = with_levels(new_frame(rows), design),
      provisional = provisional, departures = view_of(findings, "departures"),
      notes = view_of(findings, "notes"), design = design, findings = findings,
      accept = accepting_hint_of(trial, "mtd")
    ),
    c("i3p3_mtd", "i3p3_result")
  )
}

# The parts of an assessment that the MTD needs.
trial_from_counts <- function(design, n, dlt) {
  n <- check_whole(n, "n", 0L, limits$patients, size = NULL)
  dlt <- check_whole(dlt, "dlt", 0L, limits$patients, size = NULL)
  if (length(n) != length(dlt)) {
    abort_i3p3(
      sprintf("`n` has %s but `dlt` has %d.", count_of(length(n), "value"), length(dlt)),
      "Give both for every dose, with 0 for an untried one.", argument = "dlt"
    )
  }
  check_dose_count(design, length(n), "n")
  check_patient_count(sum(n))
  at <- which(dlt > n)[1L]
  if (!is.na(at)) {
    abort_i3p3(
      sprintf(
        "At dose level %s, `dlt` is %d but `n` is %d: more DLTs than patients.",
        level_of(design, at), dlt[at], n[at]
      ),
      "Check that the two are not swapped.", argument = "dlt"
    )
  }
  engine <- engine_for(design, length(n))
  trial <- core_select_from_counts(engine, n, dlt)
  stage <- list(design = design, engine = engine, positions = seq_along(n))
  list(
    design = design, shown = length(n), selecting = c(trial$selecting, stage),
    remarks = c(text_remarks("beyond_the_rule", "data", count_notes(design, n)), trial$remarks)
  )
}

# NULL unless another part changes the selection.
limited_mtd_reason <- function(trial) {
  state <- trial$selecting
  if (identical(state$mtd, state$without_limit)) {
    return(NULL)
  }
  name <- function(at) dose_names(trial$design, at)
  sprintf(
    paste(
      "%s: the design's rule is applied to the allowed doses alone, as %s. With all the doses it",
      "would select %s."
    ),
    if (is.na(state$mtd)) "There is no MTD" else paste("The MTD is", name(state$mtd)),
    not_allowed_text(trial, dose_above(trial, trial$limit$allowed)),
    if (is.na(state$without_limit)) "none" else name(state$without_limit)
  )
}

mtd_reason <- function(state, estimates, mtd, provisional) {
  design <- state$design
  reason <- if (sum(state$n) == 0L) {
    "no patient has been evaluated"
  } else if (state$open == 0L) {
    "the lowest dose is excluded as too toxic"
  } else {
    too_toxic_reason(design, state$engine, state) %||%
      explain_mtd(design, state, estimates, mtd)
  }
  if (provisional) reason <- paste0(reason, ", unless a pending outcome changes it")
  if (is.na(mtd)) {
    return(sprintf("There is no MTD: %s.", reason))
  }
  sprintf("The MTD is %s: %s.", dose_names(design, mtd), reason)
}

#' @export
as.data.frame.i3p3_mtd <- function(x, ...) x$estimates
