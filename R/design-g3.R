#' The G3 design
#'
#' The generalised 3+3 decides as 3+3 does with 3 or 6 patients, and extends that to any number. It
#' escalates when the observed DLT rate at the current dose is below 20%; stays when it is from 20%
#' to 29%, or is 1 in exactly 3 patients; and otherwise de-escalates. A dose is excluded by the
#' usual rule at a rate of 25%, from 3 patients on.
#'
#' There is no isotonic fit. The MTD is the dose below the lowest one that is excluded or whose
#' latest decision was to de-escalate, or, if there is no such dose, the highest dose that was
#' given. De-escalation from the lowest dose counts as a stay. These are the rules of the FIND
#' package's G3.
#'
#' @param target Number between 0 and 1. With `ei`, it defines the true MTDs in operating
#'   characteristics. It is not used in dosing or exclusion.
#' @param ... Other arguments of [i3p3_design()], apart from `mtd_cap` and `mtd_weights`.
#' @inherit i3p3_design return
#' @references Ji, Zhang, Ji and Kummar (2025). *Contemporary Clinical Trials* 158, 108077.
#' @family designs
#' @export
#' @examples
#' i3p3_table(g3_design(), up_to = 12)
g3_design <- function(target = 0.25, ...) new_design("g3", given_arguments(...))

kind_g3 <- function() {
  interval_kind(
    "G3",
    full_name = "generalised 3+3 design",
    about = "It extends the rules of 3+3 to any number of patients.",
    only_scores = function(design) c("target", "ei"),
    capabilities = NULL,
    defaults = list(target = 0.25, exclusion_min_n = 3),
    exclusion_rate = 0.25,
    references = "Ji, Zhang, Ji and Kummar (2025). Contemporary Clinical Trials 158, 108077."
  )
}

#' @export
dosing_conditions.i3p3_g3 <- function(design) {
  list(subject = "the observed DLT rate", conditions = c(
    E = "is below 20%",
    S = "is from 20% to 29% inclusive, or is 1 in exactly 3 patients",
    D = "is above 29%, other than 1 in exactly 3 patients"
  ))
}

#' @export
explain_cell.i3p3_g3 <- function(design, n, dlt, move) {
  top <- if (n == 3L) "a third" else "29%"
  paste(observed_rate(n, dlt, c(0.2, 0.29)), switch(move + 2L,
    paste("is above", top), paste("is within the range from 20% to", top), "is below 20%"
  ))
}

#' @export
describe_mtd_rule.i3p3_g3 <- function(design) {
  c(
    paste(
      "The MTD is the dose directly below the lowest dose that is excluded or whose latest",
      "decision was to de-escalate; if there is no such dose, it is the highest dose given.",
      "A decision to de-escalate from the lowest dose counts as a decision to stay."
    ),
    if (design$mtd_min_n > 1L) {
      sprintf(
        "If that dose does not have %s, the MTD is the highest lower dose that does.",
        enough_patients(design)
      )
    }
  )
}

#' @export
explain_mtd.i3p3_g3 <- function(design, state, estimates, mtd) {
  if (is.na(mtd)) {
    return(paste("no dose that the rules allow has", enough_patients(design)))
  }
  paste0(
    "it is the highest dose", with_enough_patients(design),
    if (mtd < max(which(state$n > 0L))) {
      " below every dose that was excluded or left by a de-escalation"
    } else {
      " that was given, and the rules did not de-escalate from it"
    }
  )
}
