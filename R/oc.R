#' Operating characteristics
#'
#' The result of [i3p3_exact()] and [i3p3_simulate()]. Probabilities are fractions. Each estimate
#' has a Monte Carlo standard error in a column ending in `_se`, which is 0 for exact results.
#'
#' The *true MTDs* are the doses whose true rate is inside the equivalence interval (EI). If there
#' is none, the true MTD is the highest dose whose rate is below the target. If there is no such
#' dose either, there is no true MTD, and every dose counts as above it.
#'
#' Each design is scored by its own target and EI, unless the call gives `scored_by`. Designs with
#' different true MTDs cannot be compared by these measures, and the result then says so.
#'
#' | Measure | Meaning |
#' |---|---|
#' | `pcs` | Probability of selecting a true MTD or, if there is none, of selecting no dose |
#' | `safety` | Expected patients at or below the highest true MTD, divided by expected patients |
#' | `toxicity` | Expected DLTs divided by expected patients |
#' | `select_over` | Probability of selecting a dose above the highest true MTD |
#' | `no_selection` | Probability of selecting no MTD |
#' | `early_stop` | Probability of stopping because no dose is safe enough |
#' | `overdose_risk` | Probability that over 60% of the patients are above the highest true MTD |
#' | `sample_size` | Expected patients |
#'
#' A simulation with an `accrual` has five more:
#'
#' | Measure | Meaning |
#' |---|---|
#' | `duration` | Expected days from the first patient's dose to the escalation's last assessment |
#' | `turned_away` | Expected patients who arrived when no cohort was open |
#' | `backfilled` | Expected evaluable backfill patients; `patients` includes them |
#' | `not_evaluable` | Expected patients who were replaced; no other measure includes them |
#' | `total_duration` | As `duration`, but to the last outcome that an expansion's result needs |
#'
#' It also has `$accrual`, and two data frames by `design` and `scenario`. `$durations` has the
#' `duration` and `total_duration` within which a trial ends with a `probability` of 0.05, 0.1,
#' 0.25, 0.5, 0.75, 0.9 and 0.95. These are rounded down, by at most 0.2%. `$time_spent` divides the
#' mean `total_duration` into the `days` of each `part`; see [i3p3_time].
#'
#' A design with an `expansion` has further columns; see [i3p3_expansion_oc].
#'
#' @param x,object An `i3p3_oc`.
#' @param by String. `"scenario"` for a row per design and scenario; `"design"` for each measure's
#'   mean and standard deviation (`_sd`) over the scenarios.
#' @param ... For `c()`, the `i3p3_oc` objects to join, all of one method and `n_trials`, such as
#'   those of several targets. Otherwise unused.
#' @param mixed Logical. If `TRUE`, exact results may be joined to simulated ones. `$exact` then
#'   names the designs that they are of.
#' @return
#' * `as.data.frame()` has a row per dose: `design`, `scenario`, `dose`, `true_tox`, `selection`,
#'   `patients`, `dlts`, their standard errors, and `true_mtd`. `dose` is the dose's position,
#'   counted from 1 at the lowest. If a design names its `levels`, a column `level` gives those
#'   names.
#' * `summary()` is a data frame of `design`, `scenario`, the measures and their standard errors.
#' * `c()` is an `i3p3_oc`, with the columns that all the results have. Use it, and not `rbind()`,
#'   to join results in calendar time to others.
#'
#' `scenario` holds the row names of `true_tox`, or else row numbers. The object also has
#' `$designs`, `$method`, `$n_trials` and `$seed`; and, if that was given, `$scored_by`, with the
#' `target` and `ei` for each design. Settings that were varied, as by [i3p3_vary()],
#' are further columns of both data frames. The last, `kind`, is the design's constructor without
#' `_design`, such as `"boin"`.
#' @section Ranges:
#' Two data frames give whole distributions, with a row for each count that can occur (or, in a
#' simulation, did): `$sample_sizes` has `design`, `scenario`, the trial's patients `n` and their
#' probability, in the column `chance`; `$dlt_counts` has the trial's `dlt` in place of `n`. Both
#' are `NULL` when designs times scenarios exceed 1,000. `$dlt_counts` leaves out a design whose
#' exact distribution would take much longer than the rest; [i3p3_simulate()] gives it for any
#' design.
#' @seealso [plot.i3p3_oc()]
#' @name i3p3_oc
#' @examples
#' oc <- i3p3_exact(i3p3_design(0.3), i3p3_scenarios(0.3))
#' head(as.data.frame(oc))
#' summary(oc, by = "design")
NULL

#' @rdname i3p3_oc
#' @export
as.data.frame.i3p3_oc <- function(x, ...) with_design_columns(x$by_dose, x$designs)

#' @rdname i3p3_oc
#' @export
summary.i3p3_oc <- function(object, by = c("scenario", "design"), ...) {
  check_unused(list(...), "by")
  rows <- object$by_scenario
  if (check_choice(by, "by", c("scenario", "design")) == "design") rows <- measures_by_design(rows)
  with_design_columns(rows, object$designs)
}

measures_by_design <- function(rows) {
  columns <- list(design = unique(rows$design))
  of_expansion <- intersect(c(expansion_measures, recommended_rates), names(rows))
  for (measure in c(measures_in(rows), of_expansion)) {
    groups <- unname(split(rows[[measure]], in_order(rows$design)))
    columns[[measure]] <- vapply(groups, mean, 0)
    columns[[paste0(measure, "_sd")]] <- vapply(groups, stats::sd, 0)
  }
  new_frame(columns)
}

in_order <- function(x) factor(x, levels = unique(x))

shared_method <- function(parts) {
  same <- c("method", "n_trials")
  for (part in parts) {
    if (!inherits(part, "i3p3_oc") || !identical(part[same], parts[[1L]][same])) {
      abort_argument(
        "...", part, "results of one method and one `n_trials`",
        "To join exact results to simulated ones, add `mixed = TRUE`."
      )
    }
  }
  parts[[1L]][same]
}

#' @rdname i3p3_oc
#' @export
c.i3p3_oc <- function(..., mixed = FALSE) {
  parts <- unname(list(...))
  joined <- parts[[1L]]
  is_exact <- function(part) inherits(part, "i3p3_oc") && part$method == "exact"
  exact <- check_flag(mixed, "mixed") & vapply(parts, is_exact, NA)
  if (!all(exact)) joined[c("method", "n_trials")] <- shared_method(parts[!exact])
  field <- function(name) lapply(parts, `[[`, name)
  for (name in names(Filter(is.data.frame, joined))) joined[[name]] <- bind_frames(field(name))
  if (anyDuplicated(joined$by_scenario[c("design", "scenario")])) {
    abort_i3p3(
      "Two of the results have the same design name and scenario name.",
      "Give the designs or the scenarios different names."
    )
  }
  warn_mixed_scenarios(joined$by_dose)
  for (name in c("accrual", "odds_ratio")) {
    if (length(unique(field(name))) > 1L) joined[[name]] <- NULL
  }
  if (joined$method != "exact") {
    exact_designs <- lapply(parts[exact], function(part) names(part$designs))
    joined$exact <- unique(unlist(c(exact_designs, field("exact"))))
  }
  joined$scored_by <- do.call(c, field("scored_by"))
  joined$designs <- do.call(c, field("designs"))
  joined["seed"] <- list(unique(unlist(field("seed"))))
  joined
}

#' @export
rbind.i3p3_oc <- function(...) {
  warn_i3p3(
    "`rbind()` treats results as plain lists, and does not join their figures.",
    "Join them with `c()`, as in `summary(c(one, other))`."
  )
  do.call(rbind, lapply(list(...), unclass))
}

# The columns that all the frames have; NULL if one of the frames is NULL.
bind_frames <- function(frames) {
  shared <- Reduce(intersect, lapply(frames, names))
  if (length(shared) > 0L) do.call(rbind, lapply(frames, `[`, shared))
}

warn_mixed_scenarios <- function(rows) {
  curve <- cumsum(rows$dose == 1L)
  rates <- split(rows$true_tox, curve)
  names <- rows$scenario[rows$dose == 1L]
  mixed <- unique(names[!mapply(identical, rates, rates[match(names, names)])])
  if (length(mixed) > 0L) {
    warn_i3p3(
      sprintf(
        "The results give different true DLT rates to scenario%s %s.",
        if (length(mixed) > 1L) "s" else "", enumerate_some(mixed)
      ),
      "Plots and differences will treat them as one. Give the rows of `true_tox` different names."
    )
  }
}
