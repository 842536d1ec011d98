#' The BOIN design
#'
#' The Bayesian optimal interval design escalates when the observed DLT rate at the current dose is
#' at or below one boundary, and de-escalates when it is at or above another.
#'
#' As in the BOIN package, `exclusion_min_n` defaults to 3 and `mtd_cap` to `FALSE`, and the MTD's
#' estimates add 0.05 in place of 0.005. The `ei` plays no part in dosing: it defines the true MTDs
#' in operating characteristics, and the cap if one is asked for.
#'
#' @inheritParams mtpi_design
#' @param boundaries Numeric vector of length 2, or `NULL`. The escalation and de-escalation
#'   boundaries. The default is the optimal pair for telling `target` from 0.6 and 1.4 times it.
#' @inherit i3p3_design return
#' @references Liu S, Yuan Y (2015). Bayesian optimal interval designs for phase I clinical trials.
#'   *Journal of the Royal Statistical Society, Series C* 64, 507-523.
#' @family designs
#' @export
#' @examples
#' boin_design(0.3)$boundaries
#' i3p3_table(boin_design(0.3, boundaries = c(0.25, 0.35)), up_to = 12)
boin_design <- function(target, ..., boundaries = NULL) new_design("boin", given_arguments(...))

kind_boin <- function() {
  prior <- 0.05
  interval_kind(
    "BOIN", boin_rules, boin_reason, "liu2015",
    mtd_prior = prior,
    settings = c(interval_settings, "boundaries"),
    defaults = list(exclusion_min_n = 3, mtd_cap = FALSE),
    complete = complete_boin,
    tite = TRUE,
    numbers = function(design) c(isotonic_numbers(design, prior), design["boundaries"])
  )
}

complete_boin <- function(design) {
  target <- design$target
  if (is.null(design$boundaries) && !is_below(1.4 * target, 1)) {
    abort_argument(
      "target", target, "below 1 / 1.4 for BOIN's default boundaries", "Give `boundaries`."
    )
  }
  # The observed rate at which the target and a rival rate are equally likely.
  rival <- c(0.6, 1.4) * target
  boundaries <- check_number(
    design$boundaries %||%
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
  design$boundaries <- boundaries
  design
}

boin_boundaries <- function(design) percent(design$boundaries, 5L)

boin_rules <- function(design) {
  boundaries <- boin_boundaries(design)
  decision_rule(
    paste("the observed DLT rate is", c(
      sprintf("%s or less", boundaries[1L]),
      sprintf("above %s and below %s", boundaries[1L], boundaries[2L]),
      sprintf("%s or more", boundaries[2L])
    )),
    c("escalate", "stay", "de-escalate")
  )
}

boin_reason <- function(design, n, dlt, move) {
  boundaries <- boin_boundaries(design)
  paste(observed_rate(n, dlt, design$boundaries), switch(move + 2L,
    paste("is at or above the de-escalation boundary of", boundaries[2L]),
    paste("is between the boundaries of", enumerate(boundaries)),
    paste("is at or below the escalation boundary of", boundaries[1L])
  ))
}
