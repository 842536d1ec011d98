#' The continual reassessment method
#'
#' The DLT rate at dose `i` is `skeleton[i]^theta`, with a normal prior on `log(theta)` whose mean
#' is 0. After each cohort the posterior mean of `log(theta)` is plugged in, and the next cohort
#' gets the dose closest to the target, at most one level up. The posterior is integrated on a
#' grid, to better than 1e-6.
#'
#' @inheritParams i3p3_design
#' @param ... Other arguments of [i3p3_design()], apart from `overrides`, `mtd_cap` and
#'   `mtd_weights`.
#' @param doses Numeric or character vector. Amounts or labels, lowest first.
#' @param skeleton Numeric vector, or `NULL`. Increasing prior guesses of the DLT rates. The default
#'   is Lee and Cheung's with half-width 0.05 and the prior MTD at level `ceiling((D + 1) / 2)` of
#'   `D` doses.
#' @param prior_var Number from 0.0001 to 10,000. The prior variance of `log(theta)`.
#' @param hold_above Number from 0 to 1. No escalation follows a cohort whose DLT rate is above
#'   this. 1 turns the rule off.
#' @inherit i3p3_design return
#' @references O'Quigley J, Pepe M, Fisher L (1990). Continual reassessment method: a practical
#'   design for phase 1 clinical trials in cancer. *Biometrics* 46, 33-48.
#'
#'   Lee SM, Cheung YK (2009). Model calibration in the continual reassessment method. *Clinical
#'   Trials* 6, 227-238.
#' @family designs
#' @export
#' @examples
#' design <- crm_design(0.3, doses = 1:6)
#' design$skeleton
#' i3p3_next_dose(design, "1NNN 2NNN 3NTN")
crm_design <- function(target, ..., doses, skeleton = NULL, prior_var = 1.34, hold_above = target) {
  new_design("crm", given_arguments(...))
}

kind_crm <- function() {
  own <- c("skeleton", "prior_var", "hold_above")
  list(
    name = "CRM",
    family = "model",
    settings = c(trial_settings, own),
    defaults = formals(crm_design)["prior_var"],
    complete = complete_crm,
    numbers = function(design) design[own],
    rules = crm_rules,
    mtd = function(design) {
      sprintf(
        paste(
          "The MTD is the dose whose estimate on the final data is closest to %s, among those not",
          "excluded and at most one level above the last dose given."
        ),
        percent(design$target)
      )
    },
    explain = explain_crm,
    justify = justify_crm,
    max_states = 1e6,
    references = c("oquigley1990", "lee2009")
  )
}

complete_crm <- function(design) {
  check_given(is.null(design$doses), "doses", "1:6")
  count <- length(design$doses)
  skeleton <- design$skeleton %||% lee_cheung_skeleton(design$target, count)
  if (!is_skeleton(skeleton, count)) {
    abort_argument(
      "skeleton", skeleton, sprintf("%d increasing rates between 0 and 1, one per dose", count),
      percent_mend(skeleton)
    )
  }
  design$skeleton <- as.double(skeleton)
  design$prior_var <- check_number(design$prior_var, "prior_var", 1e-4, 1e4)
  design$hold_above <- check_probability(
    design$hold_above %||% design$target, "hold_above", allow = 0:1
  )
  design
}

is_skeleton <- function(x, count) {
  is_numbers(x, count) && !is.unsorted(c(0, x, 1), strictly = TRUE)
}

# Spaces the doses so that the model passes from one to the next as their rates leave
# target -/+ half_width.
lee_cheung_skeleton <- function(target, count, half_width = 0.05) {
  ratio <- log(target + half_width) / log(max(target - half_width, 0))
  skeleton <- target^(ratio^(seq_len(count) - middle_level(count)))
  if (!is_skeleton(skeleton, count)) {
    abort_i3p3(
      sprintf("There is no default `skeleton` for a target of %s and %d doses.", target, count),
      "Its rates would reach 0 or 1. Give `skeleton`.", argument = "skeleton"
    )
  }
  skeleton
}

middle_level <- function(count) ceiling((count + 1) / 2)

crm_rules <- function(design) {
  c(
    sprintf(
      paste(
        "The DLT rate at each dose is modelled as its prior guess (%s) raised to a power theta.",
        "The prior of log(theta) is normal with mean 0 and variance %s."
      ),
      toString(number(design$skeleton, 6L)), number(design$prior_var)
    ),
    sprintf(
      paste(
        "The rates are estimated from all patients so far, at the posterior mean of log(theta).",
        "The next cohort gets the dose whose estimate is closest to %s, among those not excluded",
        "and at most one level above the current dose."
      ),
      percent(design$target)
    ),
    if (design$hold_above < 1) {
      sprintf(
        "No escalation follows a cohort whose own DLT rate is above %s.", percent(design$hold_above)
      )
    }
  )
}

# The doses that a model could choose from, where that is not all of them.
within_reach <- function(state) {
  if (min(state$current + 1L, state$open) == length(state$n)) {
    return("")
  }
  if (state$open <= state$current + 1L) {
    " among the doses not excluded"
  } else {
    " among the doses at most one level above the last one given"
  }
}

justify_crm <- function(design, state, estimates, mtd, subject = "it") {
  sprintf(
    "the model puts %s at a DLT rate of %s, the closest to the target of %s%s", subject,
    rounded_percent(estimates$estimate[mtd]), percent(design$target), within_reach(state)
  )
}

explain_crm <- function(design, state, estimates) {
  closest <- state$proposed + state$held
  paste0(
    justify_crm(design, state, estimates, closest, dose_names(design, closest)),
    if (state$held) paste(", but the last cohort's DLT rate was above", percent(design$hold_above))
  )
}
