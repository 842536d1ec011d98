# Takes a real trial through the core's step, cohort by cohort.

# Returns:
#   engine, state  the core's state after every known outcome
#   waiting        whether an outcome is pending at the current dose
#   settled        the state before the first cohort with such an outcome
#   patients       the patients, each with a cohort
#   cohorts        a row per cohort, with the level advised after it
#   departures, notes
# A design that lists no doses is given `spare` levels above the highest one seen.
replay_trial <- function(design, data, spare = 1L) {
  patients <- trial_patients(data, design)
  n_doses <- length(design$doses)
  if (n_doses == 0L) n_doses <- min(max(patients$level, design$start) + spare, limits$doses)
  engine <- engine_for(design, n_doses)
  blocking <- is_pending(patients) & patients$level == patients$level[nrow(patients)]
  runs <- rle(paste(patients$level, patients$cohort))$lengths
  run_ends <- rep(cumsum(runs), runs)
  inferred <- anyNA(patients$cohort)

  state <- core_start(engine)
  settled <- NULL
  cohorts <- list()
  last <- 0L
  while (last < nrow(patients)) {
    rows <- (last + 1L):run_ends[last + 1L]
    if (inferred) rows <- planned_rows(rows, patients$evaluable[rows], state, design)
    last <- rows[length(rows)]
    if (any(blocking[rows])) settled <- settled %||% state
    cohort <- replay_cohort(design, engine, state, lapply(patients, `[`, rows), length(cohorts) + 1L)
    state <- cohort$state
    cohorts[[length(cohorts) + 1L]] <- cohort[names(cohort) != "state"]
  }

  field <- function(name) vapply(cohorts, `[[`, 0L, name)
  patients$cohort <- rep(seq_along(cohorts), field("rows"))
  list(
    engine = engine, state = state, waiting = any(blocking), settled = settled %||% state,
    patients = patients,
    cohorts = new_frame(c(
      list(cohort = seq_along(cohorts)),
      lapply(stats::setNames(nm = c("level", "n", "dlt", "pending", "not_evaluable", "advised")), field)
    )),
    departures = as.character(c(
      unlist(lapply(cohorts, `[[`, "departures")), size_departure(design, patients)
    )),
    notes = as.character(c(
      unknown_outcome_notes(design, patients), if (inferred) inference_note(design, runs, cohorts)
    ))
  )
}

is_pending <- function(patients) patients$evaluable & is.na(patients$dlt)

# The first of `rows` that make up a cohort of the planned size. A patient who is not evaluable
# takes no place. A size drawn at random cannot be recovered, so then they all do.
planned_rows <- function(rows, evaluable, state, design) {
  sizes <- cohort_sizes(design)
  size <- if (length(state$next_sizes) > 0L) unique(state$next_sizes) else sizes[length(sizes)]
  if (length(size) > 1L) rows else rows[cumsum(evaluable) - evaluable < max(size, 1L)]
}

replay_cohort <- function(design, engine, state, patients, number) {
  level <- patients$level[1L]
  planned <- state
  # A move away from a dose that titration was to fill ends that dose's cohort as it stands.
  if (state$phase == "filling" && level != state$current) {
    state <- core_close_cohort(engine, state)
    if (0L %in% planned$next_sizes) planned <- state
  }
  departures <- cohort_departures(design, number, patients, planned, state$open)
  outcomes <- patients$dlt[patients$evaluable & !is.na(patients$dlt)]
  if (length(outcomes) > 0L) {
    state <- core_advance(engine, state, level, length(outcomes), sum(outcomes))
  }
  list(
    state = state, rows = length(patients$level), level = level, n = length(outcomes),
    dlt = sum(outcomes), pending = sum(is_pending(patients)),
    not_evaluable = sum(!patients$evaluable), advised = state$next_level, departures = departures
  )
}
