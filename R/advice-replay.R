# Takes a real trial through the core's step, cohort by cohort.

# Returns:
#   engine, state  the core's state after every known outcome
#   patients       the patients, each with a cohort
#   cohorts        a row per cohort, with the level advised after it
#   departures, notes
#   open, awaited  see weigh_pending()
# A design that lists no doses is given `spare` levels above the highest one seen.
replay_trial <- function(design, data, spare = 1L) {
  patients <- trial_patients(data, design)
  n_doses <- length(design$doses)
  if (n_doses == 0L) n_doses <- min(max(patients$level, design$start) + spare, limits$doses)
  engine <- engine_for(design, n_doses)
  runs <- rle(paste(patients$level, patients$cohort))$lengths
  run_ends <- rep(cumsum(runs), runs)
  inferred <- anyNA(patients$cohort)

  state <- core_start(engine)
  advised <- integer()
  departures <- character()
  last <- 0L
  while (last < nrow(patients)) {
    rows <- (last + 1L):run_ends[last + 1L]
    if (inferred) rows <- planned_rows(rows, patients$evaluable[rows], state, design)
    last <- rows[length(rows)]
    patients$cohort[rows] <- length(advised) + 1L
    departures <- c(departures, cohort_departures(design, engine, state, patients, rows))
    state <- take_cohort(engine, state, patients, rows)
    advised <- c(advised, state$next_level)
  }

  c(weigh_pending(engine, state, patients), list(
    engine = engine, state = state, patients = patients, cohorts = cohort_rows(patients, advised),
    departures = c(departures, size_departure(design, patients)),
    notes = as.character(c(
      unknown_outcome_notes(design, patients), if (inferred) inference_note(design, runs, advised)
    ))
  ))
}

is_pending <- function(patients) patients$evaluable & is.na(patients$dlt)

# The dose of the latest patient who counts; NA when there is none.
current_level <- function(patients) c(rev(patients$level[patients$evaluable]), NA)[1L]

# The first of `rows` that make up a cohort of the planned size. A patient who is not evaluable
# takes no place. A size drawn at random cannot be recovered, so then they all do.
planned_rows <- function(rows, evaluable, state, design) {
  sizes <- cohort_sizes(design)
  size <- if (length(state$next_sizes) > 0L) unique(state$next_sizes) else sizes[length(sizes)]
  if (length(size) > 1L) rows else rows[cumsum(evaluable) - evaluable < max(size, 1L)]
}

# A move away from a dose that titration was to fill ends that dose's cohort as it stands.
move_to <- function(engine, state, level) {
  leaves <- state$phase == "filling" && level != state$current
  if (leaves) core_close_cohort(engine, state) else state
}

take_cohort <- function(engine, state, patients, rows) {
  outcomes <- patients$dlt[rows][patients$evaluable[rows] & !is.na(patients$dlt[rows])]
  if (length(outcomes) == 0L) {
    return(state)
  }
  level <- patients$level[rows[1L]]
  core_advance(engine, move_to(engine, state, level), level, length(outcomes), sum(outcomes))
}

# Replays the trial with every pending outcome as no DLT, and as a DLT. Gives `open`, the number of
# doses that are not excluded for certain; and `awaited`, the patients whose outcomes the advice
# must wait for: those at the current dose, or all if they could change it.
weigh_pending <- function(engine, state, patients) {
  pending <- is_pending(patients)
  if (!any(pending)) {
    return(list(open = state$open, awaited = pending))
  }
  states <- c(list(state), lapply(0:1, function(outcome) {
    patients$dlt[pending] <- outcome
    Reduce(
      function(state, rows) take_cohort(engine, state, patients, rows),
      split(seq_along(pending), patients$cohort), core_start(engine)
    )
  }))
  open <- max(vapply(states, `[[`, 0L, "open"))
  awaited <- pending & patients$level == current_level(patients)
  advice <- unique(lapply(states, function(x) list(x$next_level, x$status == "no_safe_dose")))
  if (!any(awaited) && length(advice) > 1L) awaited <- pending
  list(open = open, awaited = awaited & open > 0L)
}

cohort_rows <- function(patients, advised) {
  count <- function(chosen) tabulate(patients$cohort[chosen], length(advised))
  new_frame(list(
    cohort = seq_along(advised), level = patients$level[!duplicated(patients$cohort)],
    n = count(patients$evaluable & !is.na(patients$dlt)),
    dlt = count(patients$evaluable & patients$dlt %in% 1L), pending = count(is_pending(patients)),
    not_evaluable = count(!patients$evaluable), advised = advised
  ))
}
