# The prior of the BLRM: its check, and the default that ?blrm_design describes.

check_blrm_prior <- function(prior) {
  parts <- c("mean", "sd", "cor")
  if (!is.list(prior) || length(prior) != 3L || !setequal(names(prior), parts)) {
    abort_argument(
      "prior", prior, "a list of `mean`, `sd` and `cor`",
      "For example: `list(mean = c(-0.85, 0), sd = c(2, 1), cor = 0)`."
    )
  }
  pair <- function(part, lowest, highest) {
    name <- paste0("prior$", part)
    values <- check_number(prior[[part]], name, lowest[1L], highest[1L], size = 2L)
    check_number(values[2L], paste0(name, "[2]"), lowest[2L], highest[2L])
    values
  }
  list(
    mean = pair("mean", c(-100, -10), c(100, 10)),
    sd = pair("sd", c(0.01, 0.01), c(100, 10)),
    cor = check_number(prior$cor, "prior$cor", -0.99, 0.99)
  )
}

# Quantiles of the minimally informative Beta with Pr(p < rate) = chance.
minimal_beta_quantiles <- function(levels, rate, chance) {
  if (rate > chance) {
    levels^(log(rate) / log(chance))
  } else {
    1 - (1 - levels)^(log(1 - rate) / log(1 - chance))
  }
}

# The quantiles that the prior should have: a column per dose.
wanted_quantiles <- function(target, log_doses, levels) {
  count <- length(log_doses)
  medians <- target
  if (count > 1L) {
    ends <- c(
      minimal_beta_quantiles(0.5, 4 / 3 * target, 0.95),
      minimal_beta_quantiles(0.5, 2 / 3 * target, 0.05)
    )
    medians <- stats::plogis(
      stats::approx(log_doses[c(1L, count)], stats::qlogis(ends), log_doses)$y
    )
  }
  # A minimally informative Beta is fixed by any one of its quantiles, so this covers the ends too.
  vapply(medians, minimal_beta_quantiles, levels, levels = levels, chance = 0.5)
}

quantile_prior <- function(target, log_doses) {
  levels <- c(0.025, 0.5, 0.975)
  wanted <- if (is_below(4 / 3 * target, 1)) wanted_quantiles(target, log_doses, levels)
  medians <- if (!is.null(wanted)) stats::qlogis(wanted[2L, ])
  if (is.null(wanted) || is.unsorted(medians, strictly = TRUE)) {
    abort_argument("target", target, "lower for BLRM's default prior", "Give `prior`.")
  }
  slope <- if (length(medians) > 1L) diff(range(medians)) / diff(range(log_doses)) else 1

  fitted <- NULL
  fit_at <- function(values) {
    if (!identical(values, fitted$at)) {
      result <- matrix(core_prior_quantiles(values, log_doses, levels), nrow = 6L)
      fitted <<- list(at = values + 0, miss = result[1L, ] - c(wanted), slopes = result[-1L, ])
    }
    fitted
  }
  lower <- c(-100, -10, 0.05, 0.05, -0.9)
  upper <- c(100, 10, 20, 5, 0.9)
  start <- c(medians[1L] - slope * log_doses[1L], log(slope), 2, 0.5, 0)
  fit <- stats::nlminb(
    pmin(pmax(start, lower), upper),
    objective = function(values) sum(fit_at(values)$miss^2) / 2,
    gradient = function(values) drop(fit_at(values)$slopes %*% fit_at(values)$miss),
    lower = lower, upper = upper, control = list(iter.max = 1000L, eval.max = 2000L)
  )
  values <- round(fit$par, 4L)
  list(mean = values[1:2], sd = values[3:4], cor = values[5L])
}
