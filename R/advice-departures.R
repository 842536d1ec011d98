# Where a real trial left its design, and what is not yet known of it, in words.

# For the cohort in `rows` of `patients`, which follows `state` and began when `then` was known.
# Returns sentences: `departures`; and `doubts`, what only `hindsight` would call one. A cohort
# `may_be_short` while it is still filling, or if it has excluded its dose.
cohort_departures <- function(state, patients, rows, then, hindsight, may_be_short) {
  cohort <- lapply(patients, `[`, rows)
  position <- cohort$position[1L]
  moved <- move_to(state, position)
  # With a size drawn at random, titration's last patient may have been a whole cohort.
  planned <- if (0L %in% state$next_sizes) moved else state
  given <- patients$position[seq_len(rows[1L] - 1L)]
  skipped <- if (rows[1L] > 1L) skipped_doses(planned, given, position) else 0L
  problems <- early_start(state, then, cohort$start_date[1L]) %||% sprintf(
    "%s%s", dose_departures(position, planned, highest_open(moved)),
    if (any(is_pending(then)) && !depends_on_time(state$whole)) {
      ", going by the outcomes known"
    } else {
      ""
    }
  )
  others <- c(
    if (skipped > 0L) paste("skipped", count_of(skipped, "untried dose")),
    if (!may_be_short || short_by(state, patients, rows) == 0L) {
      cohort_size_departure(state$design, cohort, planned)
    }
  )
  list(
    departures = sprintf("Cohort %d %s.", cohort$cohort[1L], c(if (!hindsight) problems, others)),
    doubts = sprintf(
      "By what is known now, cohort %d %s. The data do not say what was known then.",
      cohort$cohort[1L], if (hindsight) problems else character()
    )
  )
}

# NULL unless the design called for a wait when `then` was known.
early_start <- function(state, then, day) {
  design <- state$whole
  began <- if (is.na(day) || is.null(design$window)) {
    "was treated"
  } else {
    paste("began on", iso_date(day))
  }
  awaited <- then$position[is_pending(then) & is_main(then)]
  if (!decides_early(design) && current_position(then) %in% awaited) {
    paste(
      began, "while an outcome at the dose before it",
      if (began == "was treated") "is still pending" else "was pending"
    )
  } else if (wait_of(state) != "none") {
    paste(began, "while the design called for a wait")
  }
}

# How many patients the cohort in `rows` lacks of the least size that `state` planned.
short_by <- function(state, patients, rows) {
  sizes <- state$next_sizes
  if (length(sizes) == 0L) 0L else max(min(sizes) - sum(patients$evaluable[rows]), 0L)
}

# Sentences on the backfill patients. `states` holds the state before each cohort.
backfill_departures <- function(states, patients) {
  found <- NULL
  design <- if (length(states) > 0L) states[[1L]]$whole
  for (row in which(patients$backfill & !is.null(design$backfill))) {
    then <- known_before(patients, row, design$window)
    state <- conduct(states[seq_len(max(1L, then$cohort[is_main(then)]))], then)
    open <- state$positions[state[["backfill_now"]] %||% NA_integer_]
    position <- patients$position[row]
    dated <- !is.na(patients$start_date[row]) && !is_hindsight(patients, row, design)
    # Undated, only a dose that is not below the current one is sure to have been wrong.
    if (!identical(position, open) && (dated || !isTRUE(position < current_position(then)))) {
      found <- c(found, sprintf(
        "%s was backfilled while %s.",
        capitalise(name_patients(design, patients, seq_len(nrow(patients)) == row)),
        if (is.na(open)) {
          "no dose was open"
        } else {
          paste("the design offered", dose_names(design, open))
        }
      ))
    }
  }
  found
}

# A model with `max_increase` may itself pass over doses.
skipped_doses <- function(planned, given, position) {
  allowed <- c(start_position(planned$whole), next_position(planned))
  reached <- max(given, allowed - 1L, na.rm = TRUE)
  sum(planned$positions > reached & planned$positions < position)
}

dose_departures <- function(position, planned, open) {
  dose <- dose_names(planned$whole, position)
  advised <- next_position(planned)
  c(
    if (is.na(advised)) {
      "was treated after the design had stopped the trial"
    } else if (position != advised) {
      sprintf(
        "had %s where the design %s %s", dose,
        if (planned$cohorts == 0L) "starts at" else "advised", dose_names(planned$whole, advised)
      )
    },
    if (position > open) sprintf("had %s although it was excluded", dose)
  )
}

cohort_size_departure <- function(design, patients, planned) {
  size <- sum(patients$evaluable)
  expected <- unique(planned$next_sizes)
  # The patient who ends titration may be listed together with those who fill the cohort.
  ends_titration <- planned$phase == "titrating" &&
    (any(c(patients$dlt, patients$moderate) %in% 1L) ||
       patients$position[1L] == max(planned$positions))
  full <- cohort_sizes(design)
  if (!is_random_cohort(design$cohort_size)) full <- full[1L]
  if (length(expected) > 0L && !size %in% c(expected, if (ends_titration) full)) {
    sprintf(
      "had %s where the design planned %s", count_of(size, "evaluable patient"),
      enumerate(expected, "or")
    )
  }
}

size_departure <- function(design, patients) {
  count <- sum(is_main(patients))
  if (count > (design$n_max %||% Inf)) {
    sprintf("The trial has %d evaluable patients, more than the %d planned.", count, design$n_max)
  }
}

# "2 patients at 40 mg (level 3) and 1 patient at ..."
patients_by_dose <- function(design, positions) {
  counts <- tabulate(positions)
  at <- which(counts > 0L)
  enumerate(paste(count_of(counts[at], "patient"), "at", dose_names(design, at)))
}

unknown_outcome_notes <- function(design, patients) {
  pending <- is_pending(patients)
  left_out <- !patients$evaluable
  lost_dlts <- sum(left_out & patients$dlt %in% 1L)
  c(
    if (any(pending)) {
      sprintf(
        "Pending%s: %s. That may change this result, exclusions included.",
        if (decides_early(design)) "" else " and not yet counted",
        patients_by_dose(design, patients$position[pending])
      )
    },
    if (any(left_out)) {
      sprintf(
        "Not evaluable and left out: %s.", patients_by_dose(design, patients$position[left_out])
      )
    },
    if (lost_dlts > 0L) {
      sprintf(
        "That leaves out %s on record. A patient with a DLT is usually evaluable: check the data.",
        count_of(lost_dlts, "DLT")
      )
    }
  )
}

# `runs` counts the runs of patients at one dose, and `cohorts` what they were split into.
inference_note <- function(design, runs, cohorts) {
  if (is_random_cohort(design$cohort_size)) {
    "The data name no cohorts, so patients in a row at one dose were taken as one cohort."
  } else if (cohorts > runs) {
    "The data name no cohorts, so patients in a row at one dose were split by the planned size."
  }
}
