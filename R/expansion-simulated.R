# Expansions that are simulated trial by trial; see needs_simulation().

# What the core needs beyond the DLT rates, for the scenarios of one chunk. The expansion is run
# only if the job has its `truth`.
whole_rates <- function(chunk, job) {
  columns <- chunk$offset + seq_len(ncol(chunk$rates))
  truth <- job[["truth"]]
  expansion <- if (!is.null(truth)) design_expansion(chunk$design)
  rates <- list(true_response = as.double(job$true_response[, columns]), true_event = numeric())
  if (is.null(expansion)) {
    return(rates)
  }
  rates$true_event <- as.double(monitored_rates(expansion, truth)[, columns])
  c(rates, list(
    expansion = expansion_numbers(expansion), odds_ratio = truth$odds_ratio,
    simulated = needs_simulation(expansion, job$accrual)
  ))
}

# Adds `arms` and any kept `whole_trials` to the `result` of an escalation without a clock.
with_simulated_arms <- function(result, engine, chunk, job, progress) {
  rates <- whole_rates(chunk, job)
  if (!isTRUE(rates$simulated)) {
    return(result)
  }
  run <- function(core, ...) core(engine, chunk$rates, rates, job$n_trials, job$seed, ...)
  if (job$keep_trials) {
    record <- function(most) run(core_whole_trials, most, progress)
    patients <- kept_rows(job, ncol(chunk$rates), "patients", record)
    rows <- c(patients[c("scenario", "trial", "cohort")], list(
      level = level_of(chunk$design, patients$position), dlt = patients$outcome,
      response = if (!is.null(job$true_response)) patients$response, mtd = patients$mtd
    ))
    result$tables$whole_trials <- whole_rows(rows[lengths(rows) > 0L], patients, job)
  }
  result$arms <- run(core_simulate_whole, job$threads, progress, scoring_numbers(job))
  result
}

# The `rows` of all the `patients`, with the columns that `$whole_trials` adds.
whole_rows <- function(rows, patients, job) {
  rows <- c(rows, patients[c("expansion", "recommended")])
  if (!is.null(job[["truth"]]$event)) rows$event <- patients$event
  left <- patients$outcome == 2L
  for (name in intersect(c("response", "event"), names(rows))) rows[[name]][left] <- NA
  rows
}

# For each design, the `arms` of its chunks in turn, with their scenarios numbered among all.
simulated_arms <- function(results, chunks, count) {
  arms <- vector("list", count)
  for (i in which(lengths(lapply(results, `[[`, "arms")) > 0L)) {
    own <- results[[i]]$arms
    own$arm_sets$scenario <- own$arm_sets$scenario + chunks[[i]]$offset
    arms[[chunks[[i]]$index]] <- c(arms[[chunks[[i]]$index]], list(own))
  }
  arms
}
