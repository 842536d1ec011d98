# Where a real trial left its design, and what is not yet known of it, in words.

# For the cohort in `rows` of `patients`, which follows `state`.
cohort_departures <- function(state, patients, rows) {
  cohort <- lapply(patients, `[`, rows)
  earlier <- lapply(patients, `[`, seq_len(rows[1L] - 1L))
  position <- cohort$position[1L]
  moved <- move_to(state, position)
  # With a size drawn at random, titration's last patient may have been a whole cohort.
  planned <- if (0L %in% state$next_sizes) moved else state
  skipped <- if (rows[1L] > 1L) skipped_doses(planned, earlier$position, position) else 0L
  pending <- earlier$position[is_pending(earlier)]
  problems <- if (current_position(earlier) %in% pending) {
    "was treated while an outcome at the dose before it is still pending"
  } else {
    sprintf(
      "%s%s", dose_departures(position, planned, highest_open(moved)),
      if (length(pending) > 0L) ", going by the outcomes known" else ""
    )
  }
  sprintf("Cohort %d %s.", cohort$cohort[1L], c(
    problems, if (skipped > 0L) paste("skipped", count_of(skipped, "untried dose")),
    cohort_size_departure(state$design, cohort, planned)
  ))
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
  count <- sum(patients$evaluable)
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
        "Pending and not yet counted: %s. That may change this result, exclusions included.",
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

inference_note <- function(design, runs, cohorts) {
  if (is_random_cohort(design$cohort_size)) {
    "The data name no cohorts, so patients in a row at one dose were taken as one cohort."
  } else if (nrow(cohorts) > length(runs)) {
    "The data name no cohorts, so patients in a row at one dose were split by the planned size."
  }
}
