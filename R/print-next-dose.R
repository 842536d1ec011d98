# Advice as text and tables, for the console, the reports and the app.

advice_headline <- function(x) {
  action <- cohort_headline(x) %||% if (x$decision == "stop") stop_headline(x) else next_headline(x)
  paste0(action, if (length(caution_lines(x)) > 0L) ", with caution")
}

next_cohort_text <- function(x) {
  noun <- if (identical(x$cohort_size, 1L)) "patient" else "patients"
  size <- enumerate(x$cohort_size, "or")
  if (is_rolling(x$design) && noun == "patients") size <- paste("up to", size)
  paste(size, noun, "at", dose_names(x$design, x$dose))
}

# NULL unless the latest cohort needs more patients, which comes before all else.
cohort_headline <- function(x) {
  if (isTRUE(x[["in_gap"]])) {
    gap_headline(x)
  } else if (isTRUE(x[["replaces"]])) {
    sprintf("Replace cohort %d: %s", nrow(x$cohorts), next_cohort_text(x))
  } else if (isTRUE(x[["places"]] > 0L) && is_rolling(x$design)) {
    paste0(places_text(x), "; ask again for each")
  } else if (isTRUE(x[["places"]] > 0L)) {
    sprintf(
      "%s; %s", places_text(x), switch(x$decision,
        wait = "the next cohort must wait",
        stop = "on the data so far, it is the last",
        paste("on the data so far, the next dose is", dose_names(x$design, x$dose))
      )
    )
  }
}

gap_headline <- function(x) {
  sprintf(
    "Wait: the next patient at %s may be dosed %s",
    dose_names(x$design, x$cohorts$position[nrow(x$cohorts)]),
    if (is.na(x$resume)) {
      paste("in", count_of(x$resume_in, "day"))
    } else {
      paste("from", iso_date(x$resume))
    }
  )
}

next_headline <- function(x) {
  if (isTRUE(x[["held"]])) {
    "No dose can be advised: the expansion has closed the next dose"
  } else if (isTRUE(x[["most_places"]] > 0L)) {
    paste0(places_text(x), "; the next cohort must wait")
  } else if (x$decision != "wait") {
    paste("Next cohort:", next_cohort_text(x))
  } else if (isTRUE(x[["backfill_dose"]] > 0L)) {
    paste("Wait for the next cohort; backfill is open at", dose_names(x$design, x$backfill_dose))
  } else if (isTRUE(x[["awaits_part"]])) {
    paste("Wait:", x$limit)
  } else {
    "Wait: no dose can be advised yet"
  }
}

stop_headline <- function(x) {
  stop <- if (is.null(x[["part"]])) "Stop the trial" else "Stop this part"
  if (!is.null(x[["awaited_parts"]])) {
    paste("Stop enrolment: the MTD awaits the end of", part_labels(x$awaited_parts))
  } else if (is_expanding(x)) {
    arms_headline(x)
  } else if (isTRUE(x$mtd > 0L)) {
    paste0(stop, ": the MTD is ", dose_names(x$design, x$mtd))
  } else if (!is.null(x[["part"]]) && nrow(x$patients) == 0L) {
    "This part does not open"
  } else {
    paste0(stop, if (!is.null(x$mtd) && !any(is_pending(x$patients))) " with no MTD")
  }
}

# A cohort whose size is drawn at random may take more patients than it needs.
places_text <- function(x) {
  last <- nrow(x$cohorts)
  at <- function(count, noun) {
    paste(count_of(count, noun), "at", dose_names(x$design, x$cohorts$position[last]))
  }
  most <- x[["most_places"]] %||% x$places
  if (most == x$places) {
    sprintf("Cohort %d can still take %s", last, at(most, "patient"))
  } else if (x$places > 0L) {
    sprintf("Cohort %d needs %s, and may take %d", last, at(x$places, "more patient"), most)
  } else {
    sprintf("Cohort %d needs no more patients, but may take %s", last, at(most, "more patient"))
  }
}

# For the patients who are offered a place.
stagger_line <- function(x) {
  if (any(x[["gaps"]] > 0) && !x$in_gap) {
    sprintf(
      "Stagger the first doses of the patients to come: leave at least %s.",
      gaps_text(x$gaps, "the first of them")
    )
  }
}

backfill_line <- function(x) {
  later <- x[["backfill_dose"]] %||% NA
  today <- x[["backfill_today"]] %||% later
  open <- function(dose) {
    if (is.na(dose)) "closed" else paste("open at", dose_names(x$design, dose))
  }
  if (!identical(today, later)) {
    sprintf("Backfill is %s until the next cohort begins, and then %s.", open(today), open(later))
  } else if (!is.na(later)) {
    sprintf(
      "A patient who arrives when no cohort is open can be backfilled at %s.",
      dose_names(x$design, later)
    )
  } else if (!is.null(x$design[["backfill"]]) && x$decision != "stop" && x$places == 0L) {
    "No dose is open to backfill."
  }
}

# The one wording of an exclusion, certain or not.
exclusion_text <- c(
  certain = "Excluded", provisional = "Excluded unless a pending outcome changes it"
)

describe_exclusions <- function(design, excluded, provisional = NULL) {
  if (length(c(excluded, provisional)) == 0L) {
    return("No dose is excluded.")
  }
  top <- max(dose_count(design), excluded, provisional)
  line <- function(kind, doses, closed) {
    if (length(doses) > 0L) {
      named <- if (all(doses[1L]:top %in% closed)) {
        paste(dose_names(design, doses[1L]), "and all higher doses")
      } else {
        enumerate(dose_names(design, doses))
      }
      sprintf("%s: %s.", exclusion_text[[kind]], named)
    }
  }
  c(line("certain", excluded, excluded), line("provisional", provisional, c(excluded, provisional)))
}

has_begun_expansion <- function(x) {
  x$decision == "stop" && is_expanding(x) && sum(x$arms$n + x$arms$not_evaluable) > 0L
}

# Once the expansion has begun, the escalation's last decision is no longer news.
advice_sentence <- function(x) {
  if (!has_begun_expansion(x)) {
    capitalise(x$reason)
  } else if (is.na(x$mtd)) {
    "The escalation has ended, and its MTD awaits the pending outcomes."
  } else {
    sprintf("The escalation has ended, with %s as its MTD.", dose_names(x$design, x$mtd))
  }
}

advice_summary <- function(x) {
  c(
    advice_sentence(x), stagger_line(x), backfill_line(x),
    describe_exclusions(x$design, x$excluded, x$provisional), allowed_line(x)
  )
}

# For a following part. The reason may have said why already.
allowed_line <- function(x) {
  lowest <- x[["not_allowed"]][1L]
  if (isTRUE(lowest > 0L)) {
    said <- x$awaits_part || grepl(tolower(x$limit), tolower(x$reason), fixed = TRUE)
    highest <- max(0L, which(x$available[seq_len(lowest)]))
    allowed <- if (highest == 0L) {
      "No dose is allowed"
    } else {
      paste("The highest allowed dose is", dose_names(x$design, highest))
    }
    paste0(allowed, if (!said) paste0(": ", x$limit), ".")
  }
}

patient_totals <- function(x) {
  patients <- x$patients
  backfill <- patients[["backfill"]] %||% logical(nrow(patients))
  counts <- function(lead, own, planned = NULL) {
    known <- patients$dlt[own & patients$evaluable]
    sprintf(
      "%s: %s evaluated%s, %s, %d pending, %d not evaluable.", lead,
      count_of(sum(!is.na(known)), "patient"),
      if (is.null(planned)) "" else sprintf(" of %d planned", planned),
      count_of(sum(known, na.rm = TRUE), "DLT"), sum(is.na(known)), sum(own & !patients$evaluable)
    )
  }
  lead <- if (is.null(x[["as_of"]])) "So far" else paste("As of", iso_date(x$as_of))
  if (!is.null(x[["expansion_patients"]])) lead <- paste(lead, "in the escalation")
  c(
    counts(lead, !backfill, x$design$n_max),
    if (any(backfill)) counts("Backfill patients", backfill)
  )
}

what_if_heading <- function(x) {
  several <- sum(is_pending(x$patients)) > 1L
  sprintf("What the pending outcome%s would lead to", if (several) "s" else "")
}

# While a staggered cohort is being filled, its pending outcomes settle no next step.
is_filling <- function(x) isTRUE(x[["in_gap"]]) || is_staggered(x$design) && x$places > 0L

what_if_lines <- function(x) {
  if (is_filling(x)) x$what_if <- NULL
  sprintf("%s: %s.", capitalise(x$what_if$outcome), as.character(x$what_if$action))
}

# Each patient's outcome, for a listing.
outcome_labels <- function(patients) {
  labels <- ifelse(is.na(patients$dlt), "Pending", c("No DLT", "DLT")[patients$dlt + 1L])
  left_out <- ifelse(patients$dlt %in% 1L, "Not evaluable (DLT on record)", "Not evaluable")
  as.character(ifelse(patients$evaluable, labels, left_out))
}

cohort_table <- function(x) {
  cohorts <- x$cohorts
  advised <- ifelse(is.na(cohorts$advised), "stop", dose_labels(x$design, cohorts$advised))
  waits <- cohorts[["wait"]] %||% FALSE
  advised[waits | !depends_on_time(x$design) & cohorts$pending > 0L] <- "(pending)"
  if (!is.null(x[["part"]])) advised[waits & cohorts$pending == 0L] <- "(wait)"
  new_frame(list(
    "Cohort" = cohorts$cohort, "Dose" = dose_labels(x$design, cohorts$position),
    "Evaluated" = cohorts$n, "DLTs" = cohorts$dlt, "Pending" = cohorts$pending,
    "Not evaluable" = cohorts$not_evaluable, "Advised next" = as.character(advised)
  ))
}

#' @export
as_blocks.i3p3_advice <- function(x, detail = FALSE, ...) {
  x <- upgrade_result(x)
  c(
    paragraph(advice_headline(x), style = "advice"), sentence_lines(caution_lines(x)),
    sentence_lines(advice_summary(x), patient_totals(x)), arm_blocks(x), check_blocks(x),
    titled_list(what_if_heading(x), what_if_lines(x)),
    if (detail) table_block(cohort_table(x), left = 1:2), closing_blocks(x)
  )
}
