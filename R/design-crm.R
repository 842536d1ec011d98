#' The continual reassessment method
#'
#' The DLT rate at dose `i` is `skeleton[i]^theta`, with a normal prior on `log(theta)` whose mean
#' is 0. After each cohort the posterior mean of `log(theta)` is used to estimate the rates. The
#' next cohort gets the dose whose estimate is closest to the target, at most one level higher. The
#' posterior is integrated on a grid, to better than 1e-6. With `model = "logistic"`, the log odds
#' of a DLT are `3 + theta * (logit(skeleton[i]) - 3)`, as in the dfcrm package.
#'
#' @section Checks of the prior:
#' Making the design gives a warning of class `i3p3_unsafe_prior` in two cases:
#' * The model would escalate after 2 DLTs in 3 patients at some dose, when each dose from the start
#'   up to that one has had 3 patients and no DLT. Of the settings that can block an escalation,
#'   only the model's own count here: `hold_above` and `ewoc`. This is not checked if the
#'   equivalence interval (EI) reaches 2/3.
#' * Before any data, the starting dose is more likely than not to be above the EI.
#'
#' @inheritParams i3p3_design
#' @param ... Other arguments of [i3p3_design()], apart from `overrides`, `mtd_cap` and
#'   `mtd_weights`.
#' @param doses Numeric or character vector, or data frame. Amounts or labels, lowest first, or a
#'   column of them for each drug.
#' @param skeleton Numeric vector, or `NULL`. Increasing prior guesses of the DLT rates. The default
#'   is Lee and Cheung's with half-width 0.05 and the prior MTD at position `ceiling((D + 1) / 2)`
#'   of `D` doses.
#' @param prior_var Number from 0.0001 to 10,000. The prior variance of `log(theta)`.
#' @param hold_above Number from 0 to 1. No escalation follows a cohort whose DLT rate is above
#'   this. 1 turns the rule off.
#' @param model String. The form of the dose-toxicity curve: `"power"` or `"logistic"`.
#' @param max_increase Positive number, data frame or `NULL`. Replaces the limit of one level: the
#'   next dose is at most `1 + max_increase` times the last, so 1 allows a doubling. For a limit
#'   that varies with the dose, give the `increase` that applies `from` each amount upward:
#'   `data.frame(from = c(0, 100), increase = c(1, 0.5))` allows 100% from doses below 100, and 50%
#'   from the others. With mixed units of mass, `from` is in the largest. A step in `doses` that the
#'   limit never allows gives a warning, or an error if titration would take it.
#' @param max_increase_after_dlt Positive number, data frame or `NULL`, in the form of
#'   `max_increase`. A second limit, which applies as well once any patient has had a DLT.
#' @param increase_from String. The dose that the limits are counted from, for the next dose and the
#'   MTD alike: the `"last"` one given, or the `"highest"` at which an outcome is known. With
#'   `"last"`, one cohort at a low dose also limits the MTD to the level above it. With `"highest"`,
#'   a highest dose that has fewer than `min_evaluable` patients can be given again, but a higher
#'   one cannot be reached from it.
#' @param stop_on_target `NULL`, or a named numeric vector such as `c(chance = 0.5, n = 6)`. Stop
#'   and select when the next cohort would stay, the dose has `n` patients, and its posterior
#'   probability of being inside the EI reaches `chance`.
#' @param stop_too_toxic `NULL`, or a named numeric vector such as `c(rate = 0.3, chance = 0.9)`.
#'   Stop with no MTD when the posterior probability that the lowest dose's rate is above `rate` is
#'   above `chance`.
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
crm_design <- with_defaults("design", function(
    target, ..., doses, skeleton, prior_var, hold_above, model, max_increase, stop_on_target,
    stop_too_toxic, increase_from, max_increase_after_dlt) {
  new_design("crm", given_arguments(...))
}, required = "doses")

kind_crm <- function() {
  model_kind(
    "CRM",
    full_name = "continual reassessment method",
    about = "A curve is fitted to the data of all doses, and the dose nearest the target is next.",
    only_scores = function(design) if (is.null(design$stop_on_target)) "ei",
    capabilities = "tite",
    requires = c(doses = "1:6"),
    max_states = 1e6,
    references = c(
      paste(
        "O'Quigley J, Pepe M, Fisher L (1990). Continual reassessment method: a practical design",
        "for phase 1 clinical trials in cancer. Biometrics 46, 33-48."
      ),
      paste(
        "Lee SM, Cheung YK (2009). Model calibration in the continual reassessment method.",
        "Clinical Trials 6, 227-238."
      )
    ),
    tite_reference = paste(
      "Cheung YK, Chappell R (2000). Sequential designs for phase I clinical trials with late-",
      "onset toxicities. Biometrics 56, 1177-1182."
    )
  )
}

check_skeleton <- function(skeleton, design) {
  count <- length(design$doses)
  model <- check_each(design, settings_of("design")["model"])$model
  skeleton <- skeleton %||% lee_cheung_skeleton(design$target, count, model)
  if (!is_skeleton(skeleton, count)) {
    abort_argument(
      "skeleton", skeleton, sprintf("%d increasing rates between 0 and 1, one per dose", count),
      percent_hint(skeleton)
    )
  }
  if (any(crm_scale(model)$depth(skeleton) <= 0)) {
    hint <- "The logistic model cannot reach a rate of 0.9525 or more."
    abort_clash("skeleton", skeleton, "model", model, hint)
  }
  as.double(skeleton)
}

#' @export
prior_hints.i3p3_crm <- function(design) {
  list(
    argument = "skeleton",
    escalation = "Set `hold_above` below 2/3, or raise `prior_var`.",
    start = "Check `skeleton` and `start`."
  )
}

is_skeleton <- function(x, count) {
  is_numbers(x, count) && !is.unsorted(c(0, x, 1), strictly = TRUE)
}

# Each model multiplies a dose's depth by theta. `rate` is the inverse of `depth`.
crm_scale <- function(model) {
  if (model == "power") {
    return(list(depth = function(rate) -log(rate), rate = function(depth) exp(-depth)))
  }
  list(
    depth = function(rate) 3 - stats::qlogis(rate), rate = function(depth) stats::plogis(3 - depth)
  )
}

# Spaces the doses so that the model passes from one to the next as their rates leave
# target -/+ half_width.
lee_cheung_skeleton <- function(target, count, model, half_width = 0.05) {
  scale <- crm_scale(model)
  ratio <- scale$depth(min(target + half_width, 1)) / scale$depth(max(target - half_width, 0))
  skeleton <- scale$rate(scale$depth(target) * ratio^(seq_len(count) - middle_position(count)))
  if (!is_skeleton(skeleton, count)) {
    abort_i3p3(
      sprintf("There is no default `skeleton` for a target of %s and %d doses.", target, count),
      "Its rates would reach 0 or 1. Give `skeleton`.", argument = "skeleton",
      plain = "There is no default for this target and number of doses. Fill it in."
    )
  }
  skeleton
}

middle_position <- function(count) ceiling((count + 1) / 2)

#' @export
describe_dosing.i3p3_crm <- function(design) {
  curve <- c(
    power = "The DLT rate at each dose is modelled as its skeleton value to the power theta.",
    logistic = paste(
      "The log odds of a DLT at each dose are modelled as 3 + theta (L - 3), where L is the log",
      "odds of its skeleton value."
    )
  )
  near <- increase_limit(design)
  c(
    rule_text(design, c(
      "The skeleton, which is the prior estimate of the DLT rates from the lowest dose to the
      highest, is {skeleton}. {curve} The prior distribution of log(theta) is normal with mean 0 and
      variance {variance}.",
      "The DLT rates are estimated from all evaluable patients so far, at the posterior mean of
      log(theta). The next cohort is treated at the dose whose estimate is closest to {target},
      among those that are not excluded and are {near}."
    ), curve = curve[[design$model]], variance = number(design$prior_var), near = near),
    describe_increase(design),
    if (design$hold_above < 1) {
      rule_text(design, "The dose is not escalated directly after a cohort whose own DLT rate is
        above {hold_above}.")
    }
  )
}

#' @export
describe_mtd_rule.i3p3_crm <- function(design) {
  rule_text(
    design, "The MTD is the dose whose estimate on the final data is closest to {target}, among
    those{enough} that are not excluded and are {near}.",
    enough = with_enough_patients(design), near = increase_limit(design, "the last dose given")
  )
}

#' @export
describe_tite.i3p3_crm <- function(design) {
  c(
    paste(
      "A pending patient enters the model with the likelihood 1 - w p, where p is the DLT rate at",
      "the patient's dose and w is the fraction of the window completed."
    ),
    paste(
      "An escalation requires a patient at the current dose who has finished without a DLT, and",
      "waits while only a pending patient could provide one."
    ),
    if (!is.null(c(design$stop_on_target, design$stop_too_toxic))) {
      paste(
        "The stopping rules that use the model count only patients who have finished. If one is",
        "met while outcomes are pending, enrolment waits."
      )
    }
  )
}

#' @export
describe_choice.i3p3_crm <- function(design) {
  paste("whose estimated DLT rate is closest to", percent(design$target))
}

#' @export
chart_rules.i3p3_crm <- function(design) {
  chart <- NextMethod()
  if (design$hold_above < 1) {
    chart$limits <- c(chart$limits, paste(
      "no escalation follows a cohort with a DLT rate above", percent(design$hold_above)
    ))
  }
  chart
}

crm_choice <- function(design, state, estimates, dose, subject) {
  sprintf(
    "the model estimates that %s has a DLT rate of %s, the closest to the target of %s%s", subject,
    rounded_percent(estimates$estimate[dose]), percent(design$target), within_reach(design, state)
  )
}

#' @export
explain_mtd.i3p3_crm <- function(design, state, estimates, mtd) {
  if (is.na(mtd)) {
    return(paste("no dose that the model can choose has", enough_patients(design)))
  }
  paste0(crm_choice(design, state, estimates, mtd, "it"), counting_enough(design))
}

#' @export
explain_decision.i3p3_crm <- function(design, state, estimates) {
  paste0(
    crm_choice(design, state, estimates, state$wanted, dose_names(design, state$wanted)),
    if (state$hold == "cohort_rate") {
      paste(", but the last cohort's DLT rate was above", percent(design$hold_above))
    }
  )
}
