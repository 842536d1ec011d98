# Expansions for the tests. Their rules in plain R are in inst/qualify/plain/expansion.R.

# As random_expansion(), with any of the settings that choose and pool the arms, or give a
# protocol's own bounds.
random_plan <- function(n = sample(4:14, 1), arms = sample(4, 1)) {
  settings <- unclass(random_expansion(n, arms))
  looks <- settings$looks
  own <- function(counts) replace(counts, runif(length(looks)) < 0.3, NA)
  if (pick(TRUE, FALSE, FALSE)) {
    settings[c("tox_cutoff", "false_stop")] <- NULL
    settings$toxic_at <- own(pmax(1, round(looks * runif(length(looks), 0.3, 0.8))))
  }
  if (pick(TRUE, FALSE, FALSE)) {
    settings$futility_cutoff <- NULL
    settings$futile_at <- own(floor(looks * runif(length(looks), 0, 0.3)))
  }
  settings$below <- pick(NULL, sort(sample(0:4, arms)))
  settings$active <- if (arms > 1) pick(NULL, 0.2, 0.5, 1)
  settings[c("min_n", "pool", "missing_response")] <- list(
    pick(1, 3, 6), pick(TRUE, FALSE), pick("omit", "failure")
  )
  suppressWarnings(do.call(i3p3_expansion, settings), classes = "i3p3_odd_bounds")
}

random_arm_rates <- function(count) {
  ifelse(runif(count) < 0.25, sample(0:1, count, TRUE), runif(count, 0, 0.7))
}

# For each arm, a matrix of outcomes 1 to 4 with a row per trial and a column per patient.
random_outcomes <- function(e, tox, response, odds_ratio, trials) {
  Map(function(p, q) {
    matrix(sample(4, trials * e$n, TRUE, reference_cells(p, q, odds_ratio)), trials)
  }, tox, response)
}

# The expansion that most tests use.
two_looks <- function(...) {
  i3p3_expansion(20, looks = c(10, 20), tox_limit = 0.3, response_limit = 0.2, ...)
}
