#' The mTPI and mTPI-2 designs
#'
#' Both divide the possible DLT rates into intervals and follow the one with the largest unit
#' probability mass: its posterior probability under a Beta(1, 1) prior, divided by its length. mTPI
#' has three intervals: below, inside and above the equivalence interval (EI). mTPI-2 divides the
#' rates on each side of the EI into intervals as wide as the EI. In a tie, the decision that gives
#' the lower dose is taken. The two ends of the EI must differ. mTPI-2 makes the same decisions as
#' the Keyboard design.
#'
#' @inheritParams i3p3_design
#' @param ... Any other arguments of [i3p3_design()].
#' @inherit i3p3_design return
#' @references Ji Y, Liu P, Li Y, Bekele BN (2010). A modified toxicity probability interval method
#'   for dose-finding trials. *Clinical Trials* 7, 653-663.
#'
#'   Guo W, Wang S-J, Yang S, Lynn H, Ji Y (2017). A Bayesian interval dose-finding design
#'   addressing Ockham's razor: mTPI-2. *Contemporary Clinical Trials* 58, 23-33.
#' @family designs
#' @export
#' @examples
#' i3p3_table(list(i3p3_design(0.3), mtpi_design(0.3), mtpi2_design(0.3)), up_to = 9)
mtpi_design <- function(target, ...) new_design("mtpi", given_arguments(...))

#' @rdname mtpi_design
#' @export
mtpi2_design <- function(target, ...) new_design("mtpi2", given_arguments(...))

kind_mtpi <- function() {
  interval_kind(
    "mTPI",
    full_name = "modified toxicity probability interval design",
    about = "Its table can stay at a dose that looks too toxic, as after 3 DLTs in 6.",
    references = paste(
      "Ji Y, Liu P, Li Y, Bekele BN (2010). A modified toxicity probability interval method for",
      "dose-finding trials. Clinical Trials 7, 653-663."
    )
  )
}

kind_mtpi2 <- function() {
  interval_kind(
    "mTPI-2",
    full_name = "second version of the modified toxicity probability interval design",
    about = "Also called Keyboard. Its table de-escalates sooner than that of mTPI.",
    references = paste(
      "Guo W, Wang S-J, Yang S, Lynn H, Ji Y (2017). A Bayesian interval dose-finding design",
      "addressing Ockham's razor: mTPI-2. Contemporary Clinical Trials 58, 23-33."
    )
  )
}

#' @export
complete_design.i3p3_mtpi <- function(design) check_ei_width(design)

#' @export
complete_design.i3p3_mtpi2 <- complete_design.i3p3_mtpi

#' @export
dosing_conditions.i3p3_mtpi <- function(design) {
  unit_mass_conditions(sprintf(
    "three intervals: the equivalence interval (%s), the rates below it and those above it",
    percent_range(design$ei)
  ))
}

#' @export
dosing_conditions.i3p3_mtpi2 <- function(design) {
  unit_mass_conditions(sprintf(
    "the equivalence interval (%s) and intervals of the same width on both sides of it",
    percent_range(design$ei)
  ))
}

unit_mass_conditions <- function(intervals) {
  list(
    before = paste0(
      "The possible DLT rates are divided into ", intervals, ". The unit probability mass of an",
      " interval is the posterior probability that it holds the DLT rate of the current dose,",
      " under a Beta(1, 1) prior, divided by its length."
    ),
    subject = "the interval with the largest unit probability mass",
    conditions = c(
      E = "lies below the equivalence interval",
      S = "is the equivalence interval",
      D = "lies above the equivalence interval"
    ),
    after = "If intervals tie, the decision that gives the lower dose is taken."
  )
}

#' @export
explain_cell.i3p3_mtpi <- function(design, n, dlt, move) {
  sprintf(
    "with %s, the range of DLT rates that has the most probability for its width is %s%s",
    observed_rate(n, dlt), c("above ", "", "below ")[move + 2L], percent_range(design$ei)
  )
}

#' @export
explain_cell.i3p3_mtpi2 <- explain_cell.i3p3_mtpi
