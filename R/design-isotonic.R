# Selecting the MTD by isotonic regression, in words.

#' @export
describe_mtd_rule.i3p3_interval <- function(design) {
  mtd_prior <- design_kind(design)$mtd_prior
  weights <- c(
    precision = "the inverse of their posterior variance", variance = "their posterior variance",
    n = "their number of patients"
  )
  rule_text(
    design, c(
      "At each dose that {counts} and is not excluded, the DLT rate is estimated as (DLTs + {prior})
      / (patients + {twice}). Adjacent estimates that decrease with dose are pooled by isotonic
      regression, weighted by {weights}.",
      "The MTD is the dose whose estimate is closest to {target}{cap}. If several doses are equally
      close, the highest of them whose estimate does not exceed the target is selected or, if all
      exceed it, the lowest."
    ),
    counts = if (design$mtd_min_n > 1L) paste("has", enough_patients(design)) else "has been given",
    prior = number(mtd_prior), twice = number(2 * mtd_prior),
    weights = weights[[design$mtd_weights]],
    cap = if (design$mtd_cap) {
      rule_text(design, ", among those whose estimate is at most {top}. If there is none, no MTD is
        selected", top = percent(design$ei[2L]))
    }
  )
}

in_isotonic_fit <- function(design, estimates) {
  estimates$n >= max(design$mtd_min_n, 1L) & !estimates$excluded
}

# The `dose`, `n`, `dlt` and `estimate` of the doses in the regression.
fitted_doses <- function(design, estimates) {
  lapply(unclass(estimates)[1:4], `[`, in_isotonic_fit(design, estimates))
}

#' @export
explain_mtd.i3p3_interval <- function(design, state, estimates, mtd) {
  candidates <- fitted_doses(design, estimates)
  top <- design$ei[2L]
  if (length(candidates$dose) == 0L) {
    if (design$mtd_min_n > 1L) {
      return(paste("no dose that is still open has", enough_patients(design)))
    }
    return("every dose that was tried is excluded")
  }
  if (is.na(mtd)) {
    return(sprintf(
      "the lowest estimated DLT rate%s, %s at %s, is above the limit of %s",
      with_enough_patients(design, " of a dose"),
      percent_against(candidates$estimate[1L], top), dose_names(design, candidates$dose[1L]),
      percent(top)
    ))
  }
  rate <- estimates$estimate[mtd]
  tied <- sum(is_same(candidates$estimate, rate))
  paste0(
    sprintf(
      "its estimated DLT rate, %s, is the closest to the target of %s among the doses tried",
      percent_against(rate, c(design$target, top)), percent(design$target)
    ),
    with_enough_patients(design),
    if (any(estimates$excluded)) " and not excluded",
    if (design$mtd_cap) sprintf(" whose estimate is at most %s", percent(top)),
    if (tied > 1L) {
      sprintf(
        "; of the %d doses that share this estimate it is the %s", tied,
        if (is_above(rate, design$target)) "lowest" else "highest"
      )
    }
  )
}

# Where the estimates depart from the observed rates in a way that a reader would not expect.
isotonic_notes <- function(design, estimates) {
  if (supports(design, "model")) {
    return(NULL)
  }
  rows <- fitted_doses(design, estimates)
  rate <- rows$dlt / rows$n
  pool <- match(rows$estimate, rows$estimate)
  pooled <- pool %in% pool[rate != rate[pool]]
  top <- design$ei[2L]
  capped <- isTRUE(design$mtd_cap) & !pooled & !is_above(rate, top) & is_above(rows$estimate, top)
  c(
    if (any(pooled)) {
      sprintf(
        "The observed rates do not rise with dose, so the estimates are pooled at %s.",
        enumerate(dose_names(design, rows$dose[pooled]))
      )
    },
    if (any(capped)) {
      rule_text(
        design, "The observed rate at {dose} is within the limit of {top}, but its estimate is just
        above it, so it cannot be the MTD.", dose = dose_names(design, rows$dose[capped]),
        top = percent(top)
      )
    }
  )
}
