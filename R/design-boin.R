#' The BOIN design
#'
#' The Bayesian optimal interval design escalates when the observed DLT rate at the current dose is
#' at or below one boundary, and de-escalates when it is at or above another.
#'
#' As in the BOIN package, `exclusion_min_n` defaults to 3 and `mtd_cap` to `FALSE`, and the DLT
#' rates are estimated as `(dlt + 0.05) / (n + 0.1)` when the MTD is selected. The `ei` is not used
#' in dosing. It defines the true MTDs in operating characteristics, and the limit on the MTD's
#' estimate if `mtd_cap` is `TRUE`.
#'
#' @inheritParams mtpi_design
#' @param boundaries Numeric vector of length 2, or `NULL`. The escalation and de-escalation
#'   boundaries. The default is the optimal pair for distinguishing `target` from `0.6 * target` and
#'   `1.4 * target`.
#' @inherit i3p3_design return
#' @references Liu S, Yuan Y (2015). Bayesian optimal interval designs for phase I clinical trials.
#'   *Journal of the Royal Statistical Society, Series C* 64, 507-523.
#' @family designs
#' @export
#' @examples
#' boin_design(0.3)$boundaries
#' i3p3_table(boin_design(0.3, boundaries = c(0.25, 0.35)), up_to = 12)
boin_design <- with_defaults("design", function(target, ..., boundaries) {
  new_design("boin", given_arguments(...))
})

kind_boin <- function() {
  interval_kind(
    "BOIN",
    full_name = "Bayesian optimal interval design",
    about = "It compares the DLT rate with two fixed boundaries.",
    only_scores = function(design) if (!design$mtd_cap) "ei",
    capabilities = c("isotonic", "tite"),
    defaults = list(exclusion_min_n = 3, mtd_cap = FALSE),
    mtd_prior = 0.05,
    references = paste(
      "Liu S, Yuan Y (2015). Bayesian optimal interval designs for phase I clinical trials.",
      "Journal of the Royal Statistical Society, Series C 64, 507-523."
    ),
    tite_reference = paste(
      "Yuan Y, Lin R, Li D, Nie L, Warren KE (2018). Time-to-event Bayesian optimal interval",
      "design to accelerate phase I trials. Clinical Cancer Research 24, 4921-4930."
    )
  )
}

check_boundaries <- function(boundaries, target) {
  if (is.null(boundaries) && !is_below(1.4 * target, 1)) {
    abort_argument(
      "target", target, "below 1 / 1.4 for BOIN's default boundaries", "Give `boundaries`."
    )
  }
  # The observed rate at which the target and a rival rate are equally likely.
  rival <- c(0.6, 1.4) * target
  boundaries <- check_number(
    boundaries %||%
      (log((1 - rival) / (1 - target)) / (stats::qlogis(target) - stats::qlogis(rival))),
    "boundaries", 0, 1, size = 2L
  )
  if (is_above(boundaries[1L], target) || is_below(boundaries[2L], target) ||
        !is_below(boundaries[1L], boundaries[2L])) {
    abort_argument(
      "boundaries", boundaries, paste("two distinct rates around the target", target),
      "Give the escalation boundary, then the de-escalation boundary."
    )
  }
  boundaries
}

boin_boundaries <- function(design) percent(design$boundaries, 5L)

#' @export
dosing_conditions.i3p3_boin <- function(design) {
  boundaries <- boin_boundaries(design)
  list(subject = "the observed DLT rate", conditions = c(
    E = sprintf("is %s or less", boundaries[1L]),
    S = sprintf("is above %s and below %s", boundaries[1L], boundaries[2L]),
    D = sprintf("is %s or more", boundaries[2L])
  ))
}

#' @export
explain_cell.i3p3_boin <- function(design, n, dlt, move) {
  boundaries <- boin_boundaries(design)
  paste(observed_rate(n, dlt, design$boundaries), switch(move + 2L,
    paste("is at or above the de-escalation boundary of", boundaries[2L]),
    paste("is between the boundaries of", enumerate(boundaries)),
    paste("is at or below the escalation boundary of", boundaries[1L])
  ))
}

#' @export
describe_tite.i3p3_boin <- function(design) {
  boundaries <- boin_boundaries(design)
  rule_text(design, c(
    "While outcomes are pending at the current dose, the decision is to de-escalate if the DLTs seen
    so far are {upper} or more of all patients treated at it. Otherwise, if more than half of those
    patients are pending, enrolment waits.",
    "In other cases the DLT rate is estimated as (y + (c - F) q / (1 - q)) / n, where n patients
    have been treated at the dose, y have had a DLT, c are pending, F is the sum of the fractions of
    the window that those c have completed, and q is (y + {half}) / (n - c + 1).",
    "The decision is to escalate if y / n is below {target} and the estimate is {lower} or less; to
    de-escalate if y / n is {target} or more and the estimate is {upper} or more; and otherwise to
    stay."
  ), lower = boundaries[1L], upper = boundaries[2L], half = number(design$target / 2, 6L))
}
