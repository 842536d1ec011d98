#' The 3+3 design
#'
#' Cohorts of three, run to the design's natural end, with at most six patients on a dose. No DLT
#' in 3, or at most 1 in 6, escalates; 1 in 3 adds three patients; 2 or more close the dose and all
#' above it. The MTD is the highest open dose once it has at most 1 DLT in 6, or the top dose as
#' soon as the rule would escalate from it.
#'
#' `target` and `ei` play no part in dosing. They define the true MTDs in operating
#' characteristics. In a real trial whose cohorts had other sizes, "in 3" and "in 6" are read as
#' "in at least 3" and "in at least 6", and the next cohort brings its dose to 3 or 6 patients.
#'
#' @inheritParams i3p3_design
#' @inherit i3p3_design return
#' @references Storer BE (1989). Design and analysis of phase I clinical trials. *Biometrics* 45,
#'   925-937.
#' @family designs
#' @export
#' @examples
#' i3p3_exact(three_plus_three_design(0.3), c(0.05, 0.1, 0.2, 0.3, 0.4, 0.5))
three_plus_three_design <- function(target, ei = target + c(-0.05, 0.05), doses = NULL, start = 1,
                                    ...) {
  new_design("three_plus_three", given_arguments(...))
}

kind_three_plus_three <- function() {
  list(
    name = "3+3",
    family = "rule",
    settings = c("target", "ei", "doses", "start", "levels"),
    complete = identity,
    numbers = function(design) isotonic_numbers(design, 0.005),
    rules = function(design) {
      c(
        "With no DLT in 3 patients at the current dose, or at most 1 in 6, escalate one level.",
        "With 1 DLT in 3, treat 3 more patients at that dose.",
        "With 2 or more DLTs, exclude that dose and all above it, and go down one level.",
        "The dose directly under an excluded one is filled to 6 patients."
      )
    },
    mtd = function(design) {
      paste(
        "The MTD is the dose directly under an excluded one, once it has at most 1 DLT in 6",
        "patients. If the rules would escalate from the highest dose, that dose is the MTD."
      )
    },
    explain = explain_three_plus_three,
    justify = justify_three_plus_three,
    references = "storer1989"
  )
}

explain_three_plus_three <- function(design, state, estimates) {
  at <- state$current
  rate <- observed_rate(state$n[at], state$dlt[at])
  if (state$proposed > at) {
    return(paste(rate, "meets the rule for escalation (0 in 3, or at most 1 in 6)"))
  }
  sprintf("%s needs %d patients before a move", rate, 3L + 3L * state$dlt[at])
}

justify_three_plus_three <- function(design, state, estimates, mtd) {
  if (is.na(mtd)) {
    return("3+3 declares one only when its rules end the trial, and these data have not ended it")
  }
  sprintf(
    "it had DLTs in %s, and %s", observed_rate(state$n[mtd], state$dlt[mtd]),
    if (mtd == length(state$n)) "it is the highest dose" else "the dose above it had 2 or more"
  )
}
