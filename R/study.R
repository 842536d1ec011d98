# Runs designs over scenarios, here or on the workers of a future plan, and joins the pieces.

dose_columns <- c("selection", "patients", "dlts")

measures <- c(
  "pcs", "safety", "toxicity", "select_over", "no_selection", "early_stop", "overdose_risk",
  "sample_size"
)

# The measures of the escalation that the rows of a result have.
measures_in <- function(rows) intersect(c(measures, timed_measures), names(rows))

run_study <- function(designs, scenarios, job) {
  if (is.null(job$accrual)) refuse_timed(designs)
  job$cells <- as.double(length(designs)) * ncol(scenarios$rates)
  workers <- if (job$cells > 1) future_workers() else 1L
  chunks <- split_study(designs, scenarios$rates, workers)
  if (workers > 1L) {
    job$version <- getNamespaceVersion("i3p3")
    results <- run_on_workers(chunks, job)
  } else {
    reporter <- progress_reporter(length(chunks), capitalise(job$method))
    results <- lapply(seq_along(chunks), function(i) run_chunk(chunks[[i]], job, reporter(i)))
  }
  new_oc(designs, scenarios, results, job)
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

# Exact if `job$method` asks for that and the design fits the exact engine; otherwise simulated.
exact_or_simulated <- function(designs, scenarios, job) {
  exact <- if (job$method == "exact") {
    plain <- job[setdiff(names(job), c("n_trials", "seed"))]
    tryCatch(run_study(designs, scenarios, plain), i3p3_too_large = function(error) NULL)
  }
  if (!is.null(exact)) {
    return(exact)
  }
  job[c("method", "seed")] <- list("simulation", check_seed(job$seed))
  run_study(designs, scenarios, job)
}

# By design first, since each worker builds the graph of every design that it is given.
split_study <- function(designs, rates, workers) {
  count <- ncol(rates)
  pieces <- min(count, ceiling(workers / length(designs)))
  ends <- floor(count * (0:pieces) / pieces)
  parts <- if (pieces == 1L) {
    list(rates)
  } else {
    lapply(seq_len(pieces), function(i) rates[, (ends[i] + 1):ends[i + 1L], drop = FALSE])
  }
  design <- rep(seq_along(designs), each = pieces)
  piece <- rep(seq_len(pieces), length(designs))
  lapply(seq_along(design), function(i) {
    list(
      design = designs[[design[i]]], index = design[i], rates = parts[[piece[i]]],
      offset = ends[piece[i]]
    )
  })
}

# Beside `estimates` and `errors`, a chunk's result may have `more`, further columns with a value
# per scenario; and `tables`, lists of columns that begin with `scenario`, the chunk's own numbers.
run_chunk <- function(chunk, job, progress) {
  engine <- engine_for(chunk$design, nrow(chunk$rates))
  result <- if (job$method == "exact") {
    exact_chunk(engine, chunk$rates, job, progress, chunk$design)
  } else if (is.null(job$accrual)) {
    simulate_chunk(engine, chunk$rates, job, progress, chunk$design)
  } else {
    timed_chunk(engine, chunk, job, progress)
  }
  progress(1)
  truth <- list(true_mtd = core_true_mtds(engine, chunk$rates, scoring_numbers(job)))
  c(result, list(truth = truth), chunk[c("index", "offset")])
}

new_oc <- function(designs, scenarios, results, job) {
  joined <- function(part) {
    if (length(results) == 1L) results[[1L]][[part]] else join_columns(lapply(results, `[[`, part))
  }
  estimates <- joined("estimates")
  errors <- joined("errors")
  columns <- function(names) {
    count <- length(estimates[[names[1L]]])
    own_errors <- errors[names] %||% rep(list(numeric(count)), length(names))
    names(own_errors) <- paste0(names, "_se")
    c(estimates[names], own_errors)
  }
  keys <- study_keys(names(designs), scenarios)
  by_dose <- c(keys$by_dose, columns(dose_columns), joined("truth"))
  by_scenario <- c(keys$by_scenario, columns(measures), joined("more"))
  fields <- list(
    by_dose = with_kinds(with_design_levels(new_frame(by_dose), designs), designs),
    by_scenario = with_kinds(new_frame(by_scenario), designs),
    designs = designs, method = job$method, n_trials = job$n_trials, seed = job$seed
  )
  fields$accrual <- job$accrual
  fields$scored_by <- job$scored_by
  tables <- join_tables(results, names(designs), scenarios$names)
  new_object(c(fields, tables), c("i3p3_oc", "i3p3_result"))
}

# The first columns of a result's two tables. `designs` holds names.
study_keys <- function(designs, scenarios) {
  rates <- scenarios$rates
  count <- length(designs)
  list(
    by_dose = list(
      design = rep(designs, each = length(rates)),
      scenario = rep(scenarios$names, each = nrow(rates), times = count),
      dose = rep_len(seq_len(nrow(rates)), count * length(rates)),
      true_tox = rep.int(rates, count)
    ),
    by_scenario = list(
      design = rep(designs, each = ncol(rates)), scenario = rep.int(scenarios$names, count)
    )
  )
}

# Each design's own name for each dose, if any design has such names.
with_design_levels <- function(by_dose, designs) {
  if (is.null(unlist(lapply(designs, .subset2, "levels")))) {
    return(by_dose)
  }
  positions <- by_dose$dose[seq_len(nrow(by_dose) / length(designs))]
  by_dose$level <- unlist(lapply(designs, level_of, positions), use.names = FALSE)
  by_dose
}

join_tables <- function(results, designs, scenarios) {
  tables <- list()
  for (result in results) {
    for (name in names(result$tables)) {
      rows <- result$tables[[name]]
      rows$scenario <- scenarios[result$offset + rows$scenario]
      rows <- c(list(design = rep(designs[result$index], length(rows$scenario))), rows)
      tables[[name]] <- c(tables[[name]], list(rows))
    }
  }
  for (name in names(tables)) tables[[name]] <- new_frame(join_columns(tables[[name]]))
  tables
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
