# Runs designs over scenarios, here or on the workers of a future plan, and joins the pieces.

dose_columns <- c("selection", "patients", "dlts")

measures <- c(
  "pcs", "safety", "toxicity", "select_over", "no_selection", "early_stop", "overdose_risk",
  "sample_size"
)

# The measures of the escalation that the rows of a result have.
measures_in <- function(rows) {
  intersect(c(measures, timed_measures, "total_duration", link_measures), names(rows))
}

# If the `scenarios` have a `truth`, from expansion_truth(), the designs' expansions are included.
run_study <- function(designs, scenarios, job) {
  if (is.null(job$accrual)) refuse_timed(designs)
  job$truth <- scenarios[["truth"]]
  if (!is.null(job$truth) && job$method == "exact") refuse_simulated_arms(designs)
  job$cells <- as.double(length(designs)) * ncol(scenarios$rates)
  workers <- if (job$cells > 1) future_workers() else 1L
  chunks <- split_study(designs, scenarios$rates, workers)
  study_result(designs, scenarios, run_chunks(chunks, job, workers), chunks, job)
}

run_chunks <- function(chunks, job, workers) {
  if (workers > 1L) {
    job$version <- getNamespaceVersion("i3p3")
    return(run_on_workers(chunks, job))
  }
  reporter <- progress_reporter(length(chunks), capitalise(job$method))
  results <- chunks
  for (i in seq_along(chunks)) {
    if (i > 1L) reporter(i)(0)
    results[[i]] <- run_chunk(chunks[[i]], job, reporter(i))
  }
  results
}

study_result <- function(designs, scenarios, results, chunks, job) {
  oc <- new_oc(designs, scenarios, results, job)
  if (is.null(job$truth)) {
    return(oc)
  }
  with_expansions(oc, job$truth, job$threads, simulated_arms(results, chunks, length(designs)))
}

# The `target` and `ei` by which all the designs are scored, or NULL if each is by its own.
check_scored_by <- function(scored_by, designs) {
  if (is.null(scored_by)) {
    return(NULL)
  }
  if (is_string(scored_by) && scored_by %in% names(designs)) scored_by <- designs[[scored_by]]
  if (!inherits(scored_by, "i3p3_design")) {
    abort_argument(
      "scored_by", scored_by,
      paste("a design, or one of the names", enumerate_some(quote_text(names(designs)))),
      "For example: `scored_by = i3p3_design(0.3, ei = c(0.25, 0.35))`."
    )
  }
  unclass(check_design(scored_by, "scored_by"))[c("target", "ei")]
}

scoring_numbers <- function(job) as.double(c(job$scored_by$target, job$scored_by$ei))

# For functions that simulate only designs too large for the exact engine. A NULL seed is drawn
# when it is needed.
fallback_job <- function(n_trials, seed, threads, max_states) {
  list(
    method = "exact", n_trials = check_whole(n_trials, "n_trials", 1L, limits$trials),
    seed = if (!is.null(seed)) check_seed(seed),
    threads = check_threads(threads), max_states = check_max_states(max_states), keep_trials = FALSE
  )
}

exact_or_simulated <- function(designs, scenarios, job) {
  exact_study(designs, scenarios, job) %||% simulated_study(designs, scenarios, job)
}

# NULL unless `job$method` asks for exact results, and the designs fit the exact engine.
exact_study <- function(designs, scenarios, job) {
  if (job$method == "exact") {
    plain <- job[setdiff(names(job), c("n_trials", "seed"))]
    tryCatch(run_study(designs, scenarios, plain), i3p3_too_large = function(error) NULL)
  }
}

simulated_study <- function(designs, scenarios, job) {
  job[c("method", "seed")] <- list("simulation", check_seed(job$seed))
  run_study(designs, scenarios, job)
}

# By design first, since each worker builds the graph of every design that it is given.
split_study <- function(designs, rates, workers) {
  count <- ncol(rates)
  pieces <- min(count, ceiling(workers / length(designs)))
  ends <- floor(count * (0:pieces) / pieces)
  chunks <- list()
  for (index in seq_along(designs)) {
    for (i in seq_len(pieces)) {
      own <- if (pieces == 1L) rates else rates[, (ends[i] + 1):ends[i + 1L], drop = FALSE]
      chunks[[length(chunks) + 1L]] <- list(
        design = designs[[index]], index = index, rates = own, offset = ends[i]
      )
    }
  }
  chunks
}

# Beside `estimates` and `errors`, a chunk's result may have `more`, further columns with a value
# per scenario; and `tables`, lists of columns that begin with `design` and `scenario`, as numbers.
# With `job$top`, only that many doses can be given.
run_chunk <- function(chunk, job, progress) {
  if (!is.null(chunk[["parts"]])) {
    return(parts_chunk(chunk$parts, job, progress))
  }
  engine <- engine_for(chunk$design, nrow(chunk$rates), job[["top"]] %||% nrow(chunk$rates))
  result <- if (job$method == "exact") {
    exact_chunk(engine, chunk$rates, job, progress, chunk$design)
  } else if (!is.null(job[["sizes"]])) {
    sizes_chunk(engine, chunk$rates, job, progress)
  } else if (is.null(job$accrual)) {
    escalation <- simulate_chunk(engine, chunk$rates, job, progress, chunk$design)
    if (is.null(job$truth)) {
      escalation
    } else {
      with_simulated_arms(escalation, engine, chunk, job, progress)
    }
  } else {
    timed_chunks(list(chunk), list(job), progress)$parts[[1L]]
  }
  finish_chunk(result, engine, chunk, job)
}

finish_chunk <- function(result, engine, chunk, job) {
  for (name in names(result$tables)) {
    rows <- result$tables[[name]]
    rows$scenario <- rows$scenario + chunk$offset
    result$tables[[name]] <- c(list(design = rep.int(chunk$index, length(rows$scenario))), rows)
  }
  result$truth <- list(true_mtd = core_true_mtds(engine, chunk$rates, scoring_numbers(job)))
  result
}

error_columns <- paste0(c(dose_columns, measures), "_se")

new_oc <- function(designs, scenarios, results, job) {
  result <- join_results(results)
  estimates <- result$estimates
  errors <- result$errors %||% lapply(estimates, function(column) numeric(length(column)))
  names(errors) <- error_columns
  of_dose <- seq_along(dose_columns)
  labels <- names(designs)
  keys <- study_keys(labels, scenarios)
  by_dose <- c(keys$by_dose, estimates[of_dose], errors[of_dose], result$truth)
  by_dose <- with_design_levels(by_dose, designs)
  by_scenario <- c(keys$by_scenario, estimates[-of_dose], errors[-of_dose], result$more)
  kinds <- design_kinds_of(designs)
  by_dose$kind <- kinds[match(by_dose$design, labels)]
  by_scenario$kind <- kinds[match(by_scenario$design, labels)]
  fields <- list(
    by_dose = new_frame(by_dose), by_scenario = new_frame(by_scenario), designs = designs,
    method = job$method, n_trials = job$n_trials, seed = job$seed
  )
  fields$accrual <- job$accrual
  if (!is.null(job$scored_by)) fields$scored_by <- lapply(designs, function(design) job$scored_by)
  for (name in names(result$tables)) {
    rows <- result$tables[[name]]
    if (length(rows$scenario) == 0L) next
    rows$design <- labels[rows$design]
    rows$scenario <- scenarios$names[rows$scenario]
    fields[[name]] <- new_frame(rows)
  }
  new_object(fields, c("i3p3_oc", "i3p3_result"))
}

# The results of several chunks, as that of one.
join_results <- function(results) {
  if (length(results) == 1L) {
    return(results[[1L]])
  }
  join <- function(parts, name) join_columns(lapply(parts, `[[`, name))
  columns <- rlang::set_names(c("estimates", "errors", "truth", "more"))
  tables <- lapply(results, `[[`, "tables")
  c(
    lapply(columns, join, parts = results),
    list(
      tables = lapply(rlang::set_names(unique(unlist(lapply(tables, names)))), join, parts = tables)
    )
  )
}

# The first columns of a result's two tables. `designs` holds names.
study_keys <- function(designs, scenarios) {
  rates <- scenarios$rates
  doses <- nrow(rates)
  count <- length(designs)
  list(
    by_dose = list(
      design = rep(designs, each = length(rates)),
      scenario = rep(scenarios$names, each = doses, times = count),
      dose = rep_len(seq_len(doses), count * length(rates)),
      true_tox = rep.int(rates, count)
    ),
    by_scenario = list(
      design = rep(designs, each = ncol(rates)), scenario = rep.int(scenarios$names, count)
    )
  )
}

# Each design's own name for each dose, if any design has such names.
with_design_levels <- function(by_dose, designs) {
  if (!any_has(designs, "levels")) {
    return(by_dose)
  }
  positions <- by_dose$dose[seq_len(length(by_dose$dose) / length(designs))]
  by_dose$level <- unlist(lapply(designs, level_of, positions), use.names = FALSE)
  by_dose
}

# Lists with the same columns, one after another. Empty lists are skipped; NULL if all are.
join_columns <- function(parts) {
  parts <- parts[lengths(parts) > 0L]
  if (length(parts) == 1L) {
    parts[[1L]]
  } else if (length(parts) > 1L) {
    do.call(Map, c(list(f = c), parts))
  }
}
