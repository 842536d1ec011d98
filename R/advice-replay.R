# Takes a real trial through the core's step, cohort by cohort.

# Returns:
#   state       after every known outcome; see advice-state.R
#   patients    the patient record, each patient with a cohort
#   cohorts     a row per cohort, with the dose advised after it
#   planned     the sizes that the last cohort with a known outcome was planned to have
#   departures, notes
#   futures, open, awaited  see weigh_pending()
# A design that lists no doses is given `spare` levels above the highest one seen.
replay_trial <- function(design, data, spare = 1L) {
  patients <- trial_patients(data, design)
  n_doses <- dose_count(design)
  if (n_doses == 0L) {
    n_doses <- min(max(patients$position, fewest_doses(design)) + spare, limits$doses)
  }
  runs <- rle(paste(patients$position, patients$cohort))$lengths
  run_ends <- rep(cumsum(runs), runs)
  inferred <- anyNA(patients$cohort)

  states <- list(first_state(design, n_doses))
  departures <- character()
  last <- 0L
  while (last < nrow(patients)) {
    state <- states[[length(states)]]
    rows <- (last + 1L):run_ends[last + 1L]
    if (inferred) rows <- planned_rows(rows, patients$evaluable[rows], state)
    last <- rows[length(rows)]
    patients$cohort[rows] <- length(states)
    check_arrival(state, patients$position[last])
    departures <- c(departures, cohort_departures(state, patients, rows))
    states[[length(states) + 1L]] <- take_cohort(state, patients, rows)
  }

  state <- states[[length(states)]]
  cohorts <- cohort_rows(patients, vapply(states[-1L], next_position, 0L))
  c(weigh_pending(states, patients), list(
    state = state, patients = patients, cohorts = cohorts,
    planned = states[[max(1L, which(cohorts$n > 0L))]]$next_sizes,
    departures = c(departures, size_departure(design, patients)),
    notes = as.character(c(
      unknown_outcome_notes(design, patients), if (inferred) inference_note(design, runs, cohorts),
      expansion_note(state$design, state$n)
    ))
  ))
}

is_pending <- function(patients) patients$evaluable & is.na(patients$dlt)

# The dose of the latest patient who counts; NA when there is none.
current_position <- function(patients) c(rev(patients$position[patients$evaluable]), NA)[1L]

# The first of `rows` that make up a cohort of the planned size. A patient who is not evaluable
# takes no place. A size drawn at random cannot be recovered, so then they all do.
planned_rows <- function(rows, evaluable, state) {
  sizes <- cohort_sizes(state$design)
  size <- if (length(state$next_sizes) > 0L) unique(state$next_sizes) else sizes[length(sizes)]
  if (length(size) > 1L) rows else rows[cumsum(evaluable) - evaluable < max(size, 1L)]
}

check_arrival <- function(state, position) {
  if (state$arrivals[position] > state$cohorts + 1L) {
    abort_i3p3(
      sprintf(
        "Cohort %d of `data` had %s, which the design adds only from cohort %d.",
        state$cohorts + 1L, dose_names(state$whole, position), state$arrivals[position]
      ),
      "Correct the data, or `from_cohort` in `i3p3_add_dose()`.", argument = "data"
    )
  }
}

take_cohort <- function(state, patients, rows) {
  outcomes <- patients$dlt[rows][patients$evaluable[rows] & !is.na(patients$dlt[rows])]
  if (length(outcomes) == 0L) {
    return(updated(state, list(cohorts = state$cohorts + 1L)))
  }
  last <- rows[length(rows)]
  moderate <- sum(patients$moderate[seq_len(last)], na.rm = TRUE)
  state <- treat(state, patients$position[last], length(outcomes), sum(outcomes), moderate)
  if (last %in% attr(patients, "empty_after")) closed(state) else state
}

cohort_rows <- function(patients, advised) {
  count <- function(chosen) tabulate(patients$cohort[chosen], length(advised))
  first <- !duplicated(patients$cohort)
  new_frame(list(
    cohort = seq_along(advised), level = patients$level[first],
    n = count(patients$evaluable & !is.na(patients$dlt)),
    dlt = count(patients$evaluable & patients$dlt %in% 1L), pending = count(is_pending(patients)),
    not_evaluable = count(!patients$evaluable), advised = advised,
    position = patients$position[first]
  ))
}
