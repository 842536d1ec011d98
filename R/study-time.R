# Simulated trials in calendar time.

# Laid out as `rates` is, with a column per scenario; or NULL.
check_true_response <- function(true_response, accrual, designs, rates) {
  if (is.null(true_response)) {
    needs_it <- function(design) isTRUE(design$backfill$needs_response)
    if (!is.null(accrual) && any(vapply(designs, needs_it, NA))) {
      abort_i3p3(
        "`true_response` is missing, and backfill with `needs_response = TRUE` depends on it.",
        "Give the true response rate of each dose.", argument = "true_response"
      )
    }
    return(NULL)
  }
  if (is.null(accrual) && !any_expansion(designs)) {
    check_unused(
      list(true_response = true_response), hint = "It goes with `accrual` or an `expansion`."
    )
  }
  response_columns(true_response, rates)
}

response_columns <- function(true_response, rates, name = "true_response") {
  given <- true_response
  if (is.data.frame(given)) given <- as.matrix(given[tolower(names(given)) != "scenario"])
  shape <- if (is.matrix(given)) rev(dim(given)) else c(length(given), 1L)
  fits <- length(dim(given)) <= 2L && shape[1L] == nrow(rates) && shape[2L] %in% c(1L, ncol(rates))
  if (!is_numbers(given) || any(given < 0 | given > 1) || !fits) {
    abort_argument(
      name, true_response,
      sprintf("%s from 0 to 1, one per dose", count_of(nrow(rates), "rate")),
      percent_hint(given) %||% "Give one vector for all scenarios, or a row for each of `true_tox`."
    )
  }
  matrix(as.double(t(given)), nrow(rates), ncol(rates))
}

timed_measures <- c("duration", "turned_away", "backfilled", "not_evaluable")

duration_probabilities <- c(0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95)

timed_chunk <- function(engine, chunk, job, progress) {
  count <- ncol(chunk$rates)
  run <- function(core, ...) {
    core(
      engine, core_timing(chunk$design, job$accrual), chunk$rates,
      as.double(job$true_response[, chunk$offset + seq_len(count)]), job$n_trials, job$seed, ...
    )
  }
  kept <- if (job$keep_trials) {
    rows <- kept_rows(job, count, "patients", function(most) run(core_timed_trials, most, progress))
    list(trials = patient_rows(rows[[1L]], rows[[2L]], chunk$design, !is.null(job$true_response)))
  }
  result <- run(
    core_simulate_timed, duration_probabilities, wants_spreads(job), job$threads, progress,
    scoring_numbers(job)
  )
  errors <- result$sds[, timed_measures, drop = FALSE] / sqrt(job$n_trials)
  colnames(errors) <- paste0(timed_measures, "_se")
  moments <- cbind(result$means[, timed_measures, drop = FALSE], errors)
  moments[is.nan(moments)] <- NA
  list(
    estimates = result$estimates, errors = result$errors, more = as.list(as.data.frame(moments)),
    tables = c(kept, result$spreads, list(durations = list(
      scenario = rep(seq_len(count), each = length(duration_probabilities)),
      probability = rep(duration_probabilities, count),
      duration = as.vector(t(result$durations))
    )))
  )
}

# The day on which each simulated trial begins.
first_simulated_date <- as.Date("2001-01-01")

# `codes` and `days` are the two matrices of core_timed_trials(). The dates keep the time of day.
patient_rows <- function(codes, days, design, with_responses) {
  outcome <- codes[, 6L]
  start <- first_simulated_date + days[, 1L]
  rows <- list(
    scenario = codes[, 1L], trial = codes[, 2L], cohort = codes[, 3L],
    level = level_of(design, codes[, 4L]), backfill = is.na(codes[, 3L]), start_date = start,
    dlt = c(0L, 1L, NA)[outcome + 1L], evaluable = outcome != 2L,
    dlt_date = start + ifelse(outcome == 1L, days[, 2L], NA), followup = days[, 2L],
    response = if (with_responses) codes[, 7L], mtd = codes[, 5L]
  )
  rows[lengths(rows) > 0L]
}
