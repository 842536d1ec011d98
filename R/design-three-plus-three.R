#' The 3+3 design
#'
#' Patients are treated in cohorts of three until the rules end the trial, with at most six at a
#' dose. The trial escalates after no DLT in 3 patients, or at most 1 in 6. After 1 DLT in 3 it
#' treats three more at that dose. After 2 or more DLTs the dose and all higher doses are excluded.
#' The MTD is the highest remaining dose once it has at most 1 DLT in 6, or the top dose as soon as
#' the rule would escalate from it.
#'
#' `target` and `ei` are not used in dosing. They define the true MTDs in operating characteristics.
#' In a real trial whose cohorts had other sizes, "in 3" and "in 6" are read as "in at least 3" and
#' "in at least 6", and the next cohort brings its dose to 3 or 6 patients. The rule is made for up
#' to 6. A dose with more patients is excluded if its DLT rate is a third or more, and is otherwise
#' regarded as tolerated.
#'
#' @inheritParams i3p3_design
#' @param variant String. Protocols differ on how the trial ends.
#' * `"paper"`: as described here, which gives the results of the i3+3 paper.
#' * `"previous"`: the trial never returns to a lower dose. The MTD is the dose below the first that
#'   fails (none, if the starting dose fails), or the top dose. A dose added between the last that
#'   passed and the one that failed is tried first.
#' * `"expand"`: as `"paper"`, but the top dose also needs 6 patients.
#' @param pending String. `"rolling"` gives the rolling six, which needs a `window`. It does not
#'   pause after three patients, and ends as the variant `"expand"` does. [i3p3_time] states its
#'   rules.
#' @inherit i3p3_design return
#' @references Storer BE (1989). Design and analysis of phase I clinical trials. *Biometrics* 45,
#'   925-937.
#' @family designs
#' @export
#' @examples
#' i3p3_exact(three_plus_three_design(0.3), c(0.05, 0.1, 0.2, 0.3, 0.4, 0.5))
#'
#' three_plus_three_design(0.3, doses = 1:5, window = 28, pending = "rolling")
three_plus_three_design <- with_defaults("design", function(
    target, ei, doses, start, ..., levels, added, titration, titration_to, titration_moderate,
    variant, window, expansion, late_dlt, amendments, pending, stagger, stagger_all) {
  new_design("three_plus_three", given_arguments(...))
})

kind_three_plus_three <- function() {
  new_kind(
    "3+3", "rule",
    capabilities = c("table", "rolling"),
    about = "The traditional design, with at most 6 patients at a dose. Its MTD tends to be low.",
    only_scores = function(design) c("target", "ei"),
    table_sizes = c(3L, 6L),
    references =
      "Storer BE (1989). Design and analysis of phase I clinical trials. Biometrics 45, 925-937."
  )
}

variant_of <- function(design) if (is_rolling(design)) "expand" else design$variant

#' @export
describe_safety.i3p3_three_plus_three <- function(design) lowest_dose_stop

#' @export
describe_size.i3p3_three_plus_three <- function(design) "up to 6 patients at a dose"

#' @export
describe_stopping.i3p3_three_plus_three <- function(design) {
  sprintf(
    "The %s ends when the rules declare an MTD, with at most 6 patients at any dose.",
    dose_finding_stage(design)
  )
}

#' @export
chart_rules.i3p3_three_plus_three <- function(design) {
  if (is_rolling(design)) {
    return(rolling_chart())
  }
  returns <- design$variant != "previous"
  list(
    exclusion = "Have 2 or more patients at this dose had a DLT?",
    moves = c(
      E = paste0(
        "Escalate after 0 DLTs in 3 or at most 1 in 6",
        if (returns) "; below an excluded dose, expand to 6 patients instead"
      ),
      S = "Stay, for 3 more patients, after 1 DLT in 3"
    ),
    ending = if (returns) {
      paste0(
        "Has the dose below an excluded one passed with 6 patients, or the highest dose passed",
        if (design$variant == "expand") " with 6", "?"
      )
    } else {
      "Is a dose excluded, or has the highest dose passed?"
    }
  )
}

#' @export
explain_exclusion.i3p3_three_plus_three <- function(design, n, dlt, cutoff) {
  paste(
    observed_rate(n, dlt),
    if (n > 6L && !is_rolling(design)) "is a third or more" else "is 2 or more DLTs"
  )
}

#' @export
describe_dosing.i3p3_three_plus_three <- function(design) {
  if (is_rolling(design)) {
    return(describe_rolling_dosing(design))
  }
  returns <- design$variant != "previous"
  c(
    paste(
      "If none of 3 patients at the current dose has a DLT, or at most 1 of 6, the next cohort is",
      "treated one dose level higher, unless that dose is excluded."
    ),
    "If 1 of 3 patients has a DLT, 3 more patients are treated at the same dose.",
    paste(
      "If 2 or more patients have a DLT, that dose and all higher doses are excluded: no further",
      "patient is treated at them.",
      "The", dose_finding_stage(design),
      if (returns) "continues one dose level lower." else "then ends."
    ),
    if (returns) "The dose directly below an excluded one is expanded to 6 patients.",
    paste(
      "Should more than 6 patients be treated at a dose, it is excluded if a third or more of them",
      "have a DLT, and is otherwise regarded as tolerated."
    )
  )
}

#' @export
describe_mtd_rule.i3p3_three_plus_three <- function(design) {
  confirmed <- "once 6 patients have been treated at it and at most 1 has had a DLT."
  c(
    if (design$variant == "previous") {
      "The MTD is the dose directly below the excluded one, provided that it has been given."
    } else {
      paste("The MTD is the dose directly below the lowest excluded dose,", confirmed)
    },
    if (variant_of(design) == "expand") {
      paste("If no dose is excluded, the highest dose is the MTD", confirmed)
    } else {
      "If the rules call for escalation from the highest dose, that dose is the MTD."
    }
  )
}

#' @export
explain_decision.i3p3_three_plus_three <- function(design, state, estimates) {
  at <- state$current
  rate <- observed_rate(state$n[at], state$dlt[at], 1 / 3)
  if (state$n[at] > 6L && !is_rolling(design)) {
    return(paste(rate, "is below a third, so the dose has passed"))
  }
  if (state$proposed > at) {
    clear <- if (is_rolling(design)) "3 to 5" else "3"
    return(sprintf("%s meets the rule for escalation (0 in %s, or at most 1 in 6)", rate, clear))
  }
  sprintf("%s needs %d patients before a move", rate, 3L + 3L * state$dlt[at])
}

#' @export
explain_mtd.i3p3_three_plus_three <- function(design, state, estimates, mtd) {
  if (is.na(mtd) && design$variant == "previous" && state$n[state$open] == 0L &&
        state$open < length(state$n)) {
    return("the dose below the excluded one was not tried, and this variant does not return to it")
  }
  if (is.na(mtd)) {
    return("3+3 declares one only when its rules end the trial, and these data have not ended it")
  }
  sprintf(
    "it had DLTs in %s, and %s", observed_rate(state$n[mtd], state$dlt[mtd]),
    if (mtd == length(state$n)) "it is the highest dose" else "the dose above it is excluded"
  )
}

#' @export
count_notes.i3p3_three_plus_three <- function(design, n) {
  if (any(n > 6L) && !is_rolling(design)) {
    sprintf(
      paste(
        "3+3 is made for up to 6 patients on a dose. With more, as at %s, a dose is excluded at a",
        "DLT rate of a third or more, and has passed otherwise."
      ),
      enumerate(dose_names(design, which(n > 6L)))
    )
  }
}
