#' The i3+3 design
#'
#' With `x` DLTs in `n` patients at the current dose, i3+3 escalates when `x / n` is below the
#' equivalence interval (EI), de-escalates when `x / n` is above it and `(x - 1) / n` is not below
#' it, and otherwise stays. Printing a design states all its rules in plain words.
#'
#' The settings fall into these groups. Each applies in every function, and appears in the protocol.
#'
#' | Group | Settings |
#' |---|---|
#' | The aim | `target`, `ei` |
#' | The doses | `doses`, `levels`, `start` |
#' | Enrolment | `n_max`, `cohort_size`, `titration`, `titration_to`, `titration_moderate` |
#' | Safety | `min_evaluable`, `exclusion_cutoff`, `exclusion_min_n`, `lowest_cutoff`, `overrides` |
#' | Calendar time | `window`, `late_dlt`, `pending`, `backfill`, `stagger`; see [i3p3_time] |
#' | Stopping early | `stop_consecutive`, `stop_at_n`, `max_at_dose` |
#' | The MTD | `mtd_min_n`, `mtd_cap`, `mtd_weights` |
#' | After the MTD | `expansion` |
#' | Changes during the trial | `added`, `amendments`; see [i3p3_amend()] |
#'
#' @section Levels and positions:
#' A dose's *position* counts from 1 at the lowest dose, and its *level* is the protocol's name for
#' it. Without `levels` the two are the same. With them, a level always means the name: in `start`
#' and other settings, in outcome strings such as `"-1NNN"`, in `level` columns and in all text.
#' `$dose`, `$mtd` and the `dose` columns of results are positions, so `design$doses[x$dose]` is
#' always the dose; results give the name as `level`.
#'
#' @section Two drugs:
#' For a combination, give `doses` as a data frame with a column of amounts or labels for each drug,
#' and a row for each dose level. The dose of a drug must not decrease from one row to the next, but
#' it may be the same in every row. The design keeps the data frame as `$drugs`, and its `$doses`
#' are labels such as `"A 10 mg + B 200 mg"`. The trial moves along this one list. Escalation over a
#' full grid of two drugs, where the order of toxicity is unknown, is not supported.
#'
#' BLRM and the limits on an increase need amounts, so they require that only one drug changes, and
#' refer to that drug.
#'
#' @param target Number between 0 and 1. The DLT rate that the MTD should have.
#' @param ei Numeric vector of length 2. The equivalence interval: the rates that count as on
#'   target, ends included.
#' @param doses Numeric or character vector, data frame or `NULL`. Amounts or labels, lowest first.
#'   Labels such as `"40 mg"` put the unit into all output; units of mass may be mixed, as in
#'   `c("300 ug", "1 mg")`. A data frame has a column per drug; see below. With `NULL`, the number
#'   of doses comes from `levels`, the scenario or the counts.
#' @param levels Numeric or character vector, or `NULL`. The protocol's own name for each dose, such
#'   as `c(-1, 1:4)` or `c("1", "2", "2a", "3")`.
#' @param start Number or string. The level of the first dose, or its label. The default is the
#'   level named 1 or, without one, the lowest.
#' @param added Data frame or `NULL`. The `level` and `from_cohort` of doses that were added during
#'   the trial. [i3p3_add_dose()] sets it.
#' @param n_max Whole number, at most 1,000. The planned number of evaluable patients. The last
#'   cohort is made smaller if necessary.
#' @param cohort_size Whole number; or an integer vector, a schedule whose last entry repeats; or
#'   [i3p3_random_cohort()].
#' @param titration Logical. If `TRUE`, patients enter one at a time, a dose higher each time, until
#'   the first DLT or the top dose. That dose is filled to a full cohort before any rule applies.
#' @param titration_to Number, string or `NULL`. The highest level given to a single patient. With
#'   no DLT there, full cohorts start one dose higher.
#' @param titration_moderate Whole number or `Inf`. Titration also ends, and its dose is filled,
#'   once this many patients have had a moderate (grade 2) toxicity, as a `moderate` column of the
#'   data records. Operating characteristics assume that none has.
#' @param min_evaluable Whole number. An escalation from a dose with fewer known outcomes becomes a
#'   stay. Titration's single patients are exempt.
#' @param exclusion_cutoff Number above 0, up to 1. A dose and all above it are permanently excluded
#'   when the probability that its rate exceeds `target`, under a Beta(1, 1) prior, is above this. 1
#'   turns the rule off.
#' @param exclusion_min_n Whole number. The number of patients that a dose needs before it can be
#'   excluded.
#' @param lowest_cutoff Number or `NULL`. A stricter `exclusion_cutoff` for the lowest dose, from 3
#'   patients on. 0.9 is the `extrasafe` rule of the BOIN package.
#' @param overrides Data frame with the columns `n`, `dlt` and `decision` (`"E"`, `"S"`, `"D"` or
#'   `"DU"`), or `NULL`. Replaces cells of the decision table in every function; `min_evaluable` and
#'   `lowest_cutoff` still apply. Removing an exclusion gives a warning.
#' @param stop_consecutive Whole number or `Inf`. Stop when the next cohort would stay at the
#'   current dose and at least this many patients in a row have had it.
#' @param stop_at_n Whole number or `Inf`. Stop when the next cohort would stay at the current dose
#'   and it has at least this many patients.
#' @param max_at_dose Whole number or `Inf`. The most patients at any dose. The trial stops and
#'   selects the MTD when the next cohort's dose already has this many, whether it would escalate,
#'   stay or de-escalate. A cohort is made smaller to fit. Backfill patients count, and backfill
#'   never takes a dose past it.
#' @param mtd_min_n Whole number. Doses with fewer patients are dropped before the MTD is chosen.
#'   With 1, no dose is dropped, so CRM, BLRM and G3 may select a dose that no patient was given.
#' @param mtd_cap Logical. If `TRUE`, a dose estimated above the EI cannot be the MTD.
#' @param mtd_weights String. The weights of the isotonic regression that selects the MTD: the
#'   inverse posterior variance (`"precision"`), the variance itself, or the number of patients.
#' @param window Positive number or `NULL`. The DLT window: the number of days for which each
#'   patient is observed for a DLT.
#' @param pending String, or [i3p3_predict()]. What the trial does while outcomes are pending:
#'   `"wait"`; `"predict"`, for the interval designs; or `"tite"`, for BOIN and CRM. The last two
#'   need a `window`.
#' @param backfill [i3p3_backfill()], `TRUE` for its defaults, or `NULL`. For the interval designs:
#'   patients who arrive when no cohort is open are given a lower dose.
#' @param late_dlt String. How to treat a DLT that begins after the `window`. With `"count"` it
#'   counts like any other from its date on. With `"report"` it is listed, but the patient
#'   counts as having had no DLT. That is a caution while counting it would change the advice.
#'   Simulated DLTs always fall within the window.
#' @param amendments List or `NULL`. The settings before each amendment; [i3p3_amend()] sets it.
#' @param expansion [i3p3_expansion()] or `NULL`. What follows the MTD: an expansion cohort, or a
#'   randomised comparison of doses.
#' @param stagger Numeric vector or `NULL`. The least number of days between the first doses of
#'   successive patients in a cohort; it needs a `window`. The first entry follows the first patient
#'   (the sentinel), and the last entry repeats. So `c(14, 0)` watches one patient for 14 days, and
#'   `7` leaves a week between all. A gap may be at most 100 windows.
#' @param stagger_all Logical. If `FALSE`, only the first cohort at each dose is staggered.
#' @param ... Must be empty; a misspelt argument is an error.
#' @return A design: a list of class `i3p3_design` that holds these settings.
#' @references Liu M, Wang S-J, Ji Y (2020). The i3+3 design for phase I clinical trials. *Journal
#'   of Biopharmaceutical Statistics*. \doi{10.1080/10543406.2019.1636811}
#' @family designs
#' @seealso [i3p3_methods] for the rules in full.
#' @export
#' @examples
#' i3p3_design(0.3, doses = c("10 mg", "20 mg", "40 mg", "80 mg"))
#'
#' # A level -1 below the starting dose, and at least 6 patients at the MTD
#' i3p3_design(0.3, doses = c(5, 10, 20, 40), levels = c(-1, 1:3), mtd_min_n = 6)
#'
#' # Two drugs, and at most 12 patients at any combination
#' pairs <- data.frame(A = c("10 mg", "20 mg", "20 mg"), B = c("100 mg", "100 mg", "200 mg"))
#' i3p3_design(0.3, doses = pairs, max_at_dose = 12)
#'
#' # Two single patients first; de-escalate on 1 DLT in 1; stop at 12 patients on a dose
#' i3p3_design(0.25,
#'   cohort_size = c(1, 1, 3), stop_at_n = 12,
#'   overrides = data.frame(n = 1, dlt = 1, decision = "D")
#' )
i3p3_design <- with_defaults("design", function(
    target, ei, doses, n_max, cohort_size, start, titration, exclusion_cutoff, exclusion_min_n,
    stop_consecutive, stop_at_n, overrides, mtd_cap, mtd_weights, ..., levels, added, titration_to,
    titration_moderate, min_evaluable, lowest_cutoff, mtd_min_n, window, pending, backfill,
    expansion, max_at_dose, late_dlt, amendments, stagger, stagger_all) {
  new_design("i3p3", given_arguments(...))
})

kind_i3p3 <- function() {
  interval_kind(
    "i3+3",
    about = "A simple table decides: is the DLT rate below, within or above the interval?",
    references = paste(
      "Liu M, Wang S-J, Ji Y (2020). The i3+3 design for phase I clinical trials. Journal of",
      "Biopharmaceutical Statistics. doi:10.1080/10543406.2019.1636811"
    )
  )
}

#' @export
dosing_conditions.i3p3_i3p3 <- function(design) {
  lo <- percent(design$ei[1L])
  hi <- percent(design$ei[2L])
  list(subject = "the observed DLT rate", conditions = c(
    E = paste("is below", lo),
    S = if (lo == hi) paste("is exactly", lo) else sprintf("is from %s to %s inclusive", lo, hi),
    S = sprintf("is above %s, but with one DLT fewer would be below %s", hi, lo),
    D = sprintf("is above %s, and with one DLT fewer would still be at least %s", hi, lo)
  ))
}

#' @export
explain_cell.i3p3_i3p3 <- function(design, n, dlt, move) {
  rate <- observed_rate(n, dlt, design$ei)
  ei <- percent_range(design$ei)
  if (!is_above(dlt / n, design$ei[2L])) {
    return(paste(rate, if (move > 0L) "is below" else "is inside", ei))
  }
  sprintf(
    "%s is above %s, %s one DLT fewer (%s) would %s below it", rate, ei,
    if (move < 0L) "and" else "but", percent_against((dlt - 1L) / n, design$ei),
    if (move < 0L) "not be" else "be"
  )
}
