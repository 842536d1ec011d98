# The prior of the BLRM: the named priors that ?blrm_design describes, and the check of one given
# as numbers.

prior_names <- c("weak", "quantile")

# The design with `prior` as numbers. Its other settings are complete.
with_blrm_prior <- function(design) {
  prior <- design[["prior"]]
  if (is.null(prior)) {
    design <- with_named_prior(design, "quantile")
    return(if (is.na(unsafe_escalation(design))) design else with_named_prior(design, "weak"))
  }
  if (is.character(prior)) with_named_prior(design, prior) else design
}

with_named_prior <- function(design, name) {
  design$prior <- check_blrm_prior(switch(name,
    weak = weak_prior(design$target),
    quantile = quantile_prior(design$target, log_doses(design))
  ))
  design$named_prior <- as.vector(name)
  design
}

weak_prior <- function(target) list(mean = c(stats::qlogis(target), 0), sd = c(2, 1), cor = 0)

has_weak_prior <- function(design) isTRUE(all.equal(design$prior, weak_prior(design$target)))

# Did the weak prior replace the default?
is_replaced_prior <- function(design) {
  identical(design[["named_prior"]], "weak") && !"prior" %in% design$given && has_weak_prior(design)
}

replacement_reason <- "the default prior would escalate after 2 DLTs in 3 patients at some dose"

warn_replaced_prior <- function() {
  warn_i3p3(
    sprintf("This design uses the weak prior, because %s.", replacement_reason),
    "Give `prior = \"weak\"` to choose it without this warning.",
    class = "i3p3_prior_replaced", argument = "prior"
  )
}

describe_prior_choice <- function(design) {
  if (has_weak_prior(design)) {
    paste0(
      "This is a weak prior, with its median at the target for the reference dose",
      if (is_replaced_prior(design)) paste("; it is used because", replacement_reason), "."
    )
  }
}

prior_text <- function(prior) {
  sprintf(
    "means %s, standard deviations %s, correlation %s", enumerate(number(prior$mean, 6L)),
    enumerate(number(prior$sd, 6L)), number(prior$cor, 6L)
  )
}

check_blrm_prior <- function(prior) {
  if (is_string(prior) && prior %in% prior_names) {
    return(prior)
  }
  parts <- c("mean", "sd", "cor")
  if (!is.list(prior) || length(prior) != 3L || !setequal(names(prior), parts)) {
    abort_argument(
      "prior", prior, "\"weak\", \"quantile\" or a list of `mean`, `sd` and `cor`",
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

# Quantiles of the minimally informative Beta with Pr(p < rate) = probability.
minimal_beta_quantiles <- function(levels, rate, probability) {
  if (rate > probability) {
    levels^(log(rate) / log(probability))
  } else {
    1 - (1 - levels)^(log(1 - rate) / log(1 - probability))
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
  vapply(medians, minimal_beta_quantiles, levels, levels = levels, probability = 0.5)
}

quantile_prior <- function(target, log_doses) {
  levels <- c(0.025, 0.5, 0.975)
  wanted <- if (is_below(4 / 3 * target, 1)) wanted_quantiles(target, log_doses, levels)
  medians <- if (!is.null(wanted)) stats::qlogis(wanted[2L, ])
  if (is.null(wanted) || is.unsorted(medians, strictly = TRUE)) {
    abort_argument(
      "target", target, "lower for BLRM's default prior", "Give `prior = \"weak\"`, or your own."
    )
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
