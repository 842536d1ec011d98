#' The Bayesian logistic regression model
#'
#' `logit(p) = log(alpha) + beta * log(dose / ref_dose)`, with a bivariate normal prior on
#' `log(alpha)` and `log(beta)`. A dose passes overdose control if the probability that its DLT rate
#' is above the equivalence interval (EI) is less than `ewoc`. The next cohort gets the dose whose
#' rate is most likely to be inside the EI, among those that pass and are at most one level higher.
#' When no dose passes, the trial stops with no MTD.
#'
#' The posterior is integrated on a grid, without MCMC. Probabilities that are shown are accurate
#' to about 1e-5, and a decision that depends on a small difference is calculated again on finer
#' grids.
#'
#' @section The prior:
#' Results can be sensitive to the prior, most of all at low targets. `design$prior` holds the
#' numbers in use.
#'
#' `"weak"` is the usual weakly informative prior, and the one to use without better evidence. The
#' means of `log(alpha)` and `log(beta)` are `qlogis(target)` and 0, their standard deviations are 2
#' and 1, and they are uncorrelated. It centres the reference dose on the target.
#'
#' `"quantile"` follows the quantile method of Neuenschwander, Branson and Gsponer. The lowest dose
#' has a 5% probability of a rate above 4/3 of the target, and the highest a 5% probability of a
#' rate below 2/3 of it. Medians between them are linear in logit and log dose, and each dose gets
#' the minimally informative Beta distribution that agrees with its median. The five parameters are
#' fitted to the 2.5%, 50% and 97.5% quantiles of those distributions by least squares, with the
#' correlation within 0.9 of zero, and rounded to four decimals. A single dose has its median at the
#' target. With many doses or a wide range, this fit can leave almost no uncertainty about the
#' slope, and the model then reacts too little to DLTs.
#'
#' The default is `"quantile"`, unless that fails the first check below. It is then `"weak"`, with a
#' warning of class `i3p3_prior_replaced`. A saved design keeps the prior that it was saved with.
#'
#' @inheritSection crm_design Checks of the prior
#' @inheritParams crm_design
#' @param doses Numeric vector of positive amounts, lowest first; or labels such as `"40 mg"`, whose
#'   units may differ only in the unit of mass; or a data frame of drugs, of which one changes.
#' @param ref_dose Positive number, a label such as `"300 ug"`, or `NULL`. The reference *amount*,
#'   which need not be among the doses. With mixed units of mass, a number is in the largest. The
#'   default is the dose at position `ceiling((D + 1) / 2)` of `D` doses.
#' @param prior `"weak"`, `"quantile"`, a list or `NULL`; see below. In a list, `mean` and `sd` each
#'   hold two numbers, for `log(alpha)` and `log(beta)`, and `cor` is their correlation. The `sd`s
#'   may be up to 100 and 10; vague priors take longer.
#' @param ewoc Number between 0 and 1. The limit on a dose's probability of overdosing. Most trials
#'   set it to 0.25; the default of 0.5 is that of the i3+3 paper.
#' @inherit i3p3_design return
#' @references Neuenschwander B, Branson M, Gsponer T (2008). Critical aspects of the Bayesian
#'   approach to phase I cancer trials. *Statistics in Medicine* 27, 2420-2439.
#' @family designs
#' @export
#' @examples
#' design <- blrm_design(0.3, doses = c(5, 10, 20, 40, 80), prior = "weak", ewoc = 0.25)
#' design$prior
#' i3p3_select_mtd(design, "1NNN 2NNN 3NTN 3NNN 4TNT 3NNT")
blrm_design <- with_defaults("design", function(
    target, ..., doses, ref_dose, prior, ewoc, max_increase, stop_on_target, stop_too_toxic,
    increase_from, max_increase_after_dlt) {
  new_design("blrm", given_arguments(...))
}, required = "doses")

kind_blrm <- function() {
  model_kind(
    "BLRM",
    full_name = "Bayesian logistic regression model",
    about = "A curve is fitted to all doses, and none that is likely to be too toxic is given.",
    requires = c(doses = "c(5, 10, 20, 40)"),
    max_states = 3e5,
    references = paste(
      "Neuenschwander B, Branson M, Gsponer T (2008). Critical aspects of the Bayesian approach to",
      "phase I cancer trials. Statistics in Medicine 27, 2420-2439."
    )
  )
}

log_doses <- function(design) log(design_amounts(design)) - log(design$ref_dose)

#' @export
complete_design.i3p3_blrm <- function(design) {
  check_ei_width(design)
  with_blrm_prior(NextMethod())
}

blrm_ref_dose <- function(ref_dose, design) {
  amounts <- design_amounts(design)
  in_range <- amounts >= 1e-12 & amounts <= 1e15
  if (is.null(amounts) || !all(in_range)) {
    abort_argument(
      "doses", design$doses,
      paste0("positive amounts for BLRM", if (any(amounts > 0 & !in_range)) ", from 1e-12 to 1e15"),
      if (is.null(measured_doses(design))) {
        "Its model has one drug, so only one may change. Use CRM or an interval design."
      } else {
        "Give numbers, or labels such as \"2.5 mg\" that differ at most in the unit of mass."
      }
    )
  }
  check_ref_dose(ref_dose %||% amounts[middle_position(length(amounts))], measured_doses(design))
}

#' @export
warn_design.i3p3_blrm <- function(design) {
  if (is_replaced_prior(design)) warn_replaced_prior()
  NextMethod()
}

#' @export
prior_hints.i3p3_blrm <- function(design) {
  list(
    argument = "prior",
    escalation = if (has_weak_prior(design)) {
      "Lower `ref_dose` or `ewoc`, or give a `prior` of your own."
    } else {
      "Use `prior = \"weak\"`, or another prior that is less sure of the curve."
    },
    start = sprintf(
      "Check `prior` and `start`, and that `ref_dose`, %s, is near the expected MTD.",
      amount_labels(design, design$ref_dose)
    )
  )
}

#' @export
describe_dosing.i3p3_blrm <- function(design) {
  prior <- lapply(design$prior, function(x) enumerate(number(x, 6L)))
  c(
    rule_text(
      design, "The log odds of a DLT are modelled as log(alpha) + beta log(dose / {reference}). The
      prior distribution of log(alpha) and log(beta) is bivariate normal with means {mean}, standard
      deviations {sd}, and correlation {cor}.", mean = prior$mean, sd = prior$sd, cor = prior$cor,
      reference = amount_labels(design, design$ref_dose)
    ),
    describe_prior_choice(design),
    rule_text(design, c(
      "A dose passes overdose control if, given all evaluable patients so far, the posterior
      probability that its DLT rate is above {top} is less than {ewoc}.",
      "The next cohort is treated at the dose with the highest posterior probability of a DLT rate
      within the equivalence interval ({ei}), among those that pass overdose control, are not
      excluded and are {near}. If there is no such dose, the trial stops with no MTD."
    ), top = percent(design$ei[2L]), near = increase_limit(design)),
    describe_increase(design)
  )
}

#' @export
describe_mtd_rule.i3p3_blrm <- function(design) {
  rule_text(
    design, "The MTD is the dose that the dosing rules would assign to a further cohort, on the
    final data{enough}. If no {such}dose passes overdose control, no MTD is selected.",
    enough = counting_enough(design), such = if (design$mtd_min_n > 1L) "such "
  )
}

#' @export
describe_choice.i3p3_blrm <- function(design) {
  sprintf(
    "most likely to be on target among those with under %s probability of a DLT rate above %s",
    percent(design$ewoc), percent(design$ei[2L])
  )
}

#' @export
chart_rules.i3p3_blrm <- function(design) {
  chart <- NextMethod()
  chart$toxicity_stops <- c(chart$toxicity_stops, "does it fail overdose control")
  chart
}

#' @export
explain_decision.i3p3_blrm <- function(design, state, estimates) {
  chosen <- if (state$status == "no_safe_dose") NA_integer_ else state$wanted
  blrm_choice(design, state, estimates, chosen, dose_names(design, chosen))
}

#' @export
explain_mtd.i3p3_blrm <- function(design, state, estimates, mtd) {
  if (is.na(mtd) && is_below(estimates$p_over[1L], design$ewoc)) {
    return(paste("no dose that the model can choose has", enough_patients(design)))
  }
  paste0(blrm_choice(design, state, estimates, mtd, "it"), if (!is.na(mtd)) counting_enough(design))
}

blrm_choice <- function(design, state, estimates, mtd, subject) {
  risk <- function(position) percent_against(estimates$p_over[position], design$ewoc)
  if (is.na(mtd)) {
    return(sprintf(
      "even at the lowest dose the probability of a DLT rate above %s is %s, and must be under %s",
      percent(design$ei[2L]), risk(1L), percent(design$ewoc)
    ))
  }
  rule_text(
    design, "{subject} passes overdose control (the probability of a DLT rate above {top} is {risk},
    under the limit of {ewoc}) and is the most likely to be on target ({likely}){among} that pass",
    subject = subject, top = percent(design$ei[2L]), risk = risk(mtd),
    likely = rounded_percent(estimates$p_target[mtd]),
    among = sub("^$", " among the doses", within_reach(design, state))
  )
}
