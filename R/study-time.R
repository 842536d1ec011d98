# Simulated trials in calendar time.

# What a trial's duration is made of.
time_parts <- c(
  patients = "Waiting for patients", window = "DLT window", stagger = "Staggering",
  review = "Committee's review", expansion = "Expansion", held = "Waiting for another part"
)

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

link_measures <- c("never_opened", "days_to_open", "days_held")

# The same scenarios of each part of a trial, each with its job; a design alone is one part. Returns
# the result of each of the `parts`, and the duration of the `whole`.
timed_chunks <- function(chunks, jobs, progress) {
  parts <- Map(chunks, jobs, f = function(chunk, job) {
    list(
      engine = engine_for(chunk$design, nrow(chunk$rates)), true_tox = chunk$rates,
      timing = core_timing(chunk$design, job$accrual), rates = whole_rates(chunk, job),
      seed = job$seed, link = job[["link"]]
    )
  })
  job <- jobs[[1L]]
  kept <- lapply(seq_along(parts), function(i) {
    if (job$keep_trials) {
      record <- function(most) core_timed_trials(parts[seq_len(i)], job$n_trials, most, progress)
      rows <- kept_rows(job, ncol(chunks[[i]]$rates), "patients", record)
      patient_tables(rows, chunks[[i]]$design, jobs[[i]])
    }
  })
  results <- core_simulate_timed(
    parts, job$n_trials, duration_probabilities, wants_spreads(job), job$threads, progress,
    scoring_numbers(job)
  )
  results$parts <- Map(timed_result, results$parts, kept, jobs, length(parts) > 1L)
  results
}

timed_result <- function(result, kept, job, among_parts) {
  count <- nrow(result$means)
  causes <- setdiff(names(time_parts), if (is.null(job[["link"]])) "held")
  with_errors <- function(measures) {
    errors <- result$sds[, measures, drop = FALSE] / sqrt(job$n_trials)
    colnames(errors) <- paste0(measures, "_se")
    cbind(result$means[, measures, drop = FALSE], errors)
  }
  moments <- cbind(with_errors(timed_measures), with_errors("total_duration"))
  if (among_parts) moments <- cbind(moments, with_errors(link_measures))
  # The `key` repeats for each scenario, and each matrix has a row for each scenario.
  by_scenario <- function(key, ...) {
    c(
      list(scenario = rep(seq_len(count), each = lengths(key))), lapply(key, rep, count),
      lapply(list(...), function(values) as.vector(t(values)))
    )
  }
  list(
    estimates = result$estimates, errors = result$errors, arms = result$arms,
    more = as.list(as.data.frame(without_nan(moments))),
    tables = c(kept, result$spreads, list(
      durations = by_scenario(
        list(probability = duration_probabilities), duration = result$durations,
        total_duration = result$totals
      ),
      time_spent = by_scenario(
        list(part = causes), days = result$days[, causes, drop = FALSE]
      )
    ))
  )
}

# The day on which each simulated trial begins.
first_simulated_date <- as.Date("2001-01-01")

# `$trials` and `$whole_trials`, from core_timed_trials(). The dates keep the time of day.
patient_tables <- function(patients, design, job) {
  start <- first_simulated_date + patients$start
  evaluable <- patients$outcome != 2L
  rows <- c(patients[c("scenario", "trial", "cohort")], list(
    level = level_of(design, patients$position), backfill = patients$backfill, start_date = start,
    dlt = c(0L, 1L, NA)[patients$outcome + 1L], evaluable = evaluable,
    dlt_date = start + ifelse(patients$outcome == 1L, patients$length, NA),
    followup = patients$length,
    response = if (!is.null(job$true_response)) patients$response, mtd = patients$mtd
  ))
  rows <- rows[lengths(rows) > 0L]
  whole <- if (!is.null(design$expansion)) whole_rows(rows, patients, job)
  if (!is.null(whole[["event"]])) {
    whole$event_date <- start + ifelse(whole$event %in% 1L, patients$event_length, NA)
  }
  Filter(length, list(trials = lapply(rows, `[`, !patients$expansion), whole_trials = whole))
}
