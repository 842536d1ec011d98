# The final report's tables of patients, DLTs and responses. `patients` is from all_patients().

# A row for each dose that was given, and one for all. `cells` gives the row of some patients.
by_dose_table <- function(design, patients, cells) {
  doses <- sort(unique(patients$position))
  groups <- c(split(patients, factor(patients$position, doses)), list(patients))
  rows <- do.call(Map, c(list(f = c), unname(lapply(groups, cells))))
  labels <- list(c(dose_labels(design, doses), "All"))
  new_frame(c(stats::setNames(labels, dose_heading(design)), rows))
}

disposition_section <- function(design, patients) {
  parts <- levels(droplevels(patients$part))
  counts <- function(own) {
    c(
      if (length(parts) > 1L) as.list(table(own$part)[parts]),
      list(
        "Treated" = nrow(own), "Not evaluable" = sum(!own$evaluable),
        "Pending" = sum(is_pending(own)), "Evaluated" = sum(own$evaluable & !is.na(own$dlt))
      )
    )
  }
  left <- patients[!patients$evaluable, ]
  section(
    "Disposition of the patients",
    paragraph(
      refer("disposition"), "counts the patients by dose.",
      if (nrow(left) > 0L) phrase(refer("left"), "lists those who were not evaluable.")
    ),
    table_block(
      by_dose_table(design, patients, counts), "Disposition by dose", "disposition",
      "Evaluated patients are evaluable, and have a known DLT outcome."
    ),
    some_patients_block(
      design, left, list("Date left" = iso_date(left$left_date)), "Patients who were not evaluable",
      "left"
    )
  )
}

# A listing of some patients, with `columns` between their dose and their comment.
some_patients_block <- function(design, patients, columns, caption, key) {
  if (nrow(patients) == 0L) {
    return(NULL)
  }
  cells <- text_table_of(c(
    list(
      "Patient" = patients$id, "Treated in" = as.character(patients$part),
      "Dose" = dose_labels(design, patients$position), "First dose" = iso_date(patients$start_date)
    ),
    columns, list("Comment" = patients$comment)
  ))
  table_block(cells, caption, key, left = seq_along(cells))
}

# The count and rate of one outcome among those who count for it; with an expansion, by part too.
outcome_table <- function(design, patients, outcome, intervals = TRUE) {
  patients <- patients[patients[[paste0("counted_", outcome)]], ]
  in_parts <- any(patients$expansion) && !all(patients$expansion)
  count <- function(values) sprintf("%d/%d", sum(values, na.rm = TRUE), sum(!is.na(values)))
  some <- function(values) if (all(is.na(values))) "-" else count(values)
  unknown <- anyNA(patients[[outcome]])
  by_dose_table(design, patients, function(own) {
    values <- own[[outcome]]
    ends <- exact_interval(sum(values, na.rm = TRUE), sum(!is.na(values)))
    c(
      if (in_parts) {
        list("Escalation" = some(values[!own$expansion]), "Expansion" = some(values[own$expansion]))
      },
      list("All patients" = some(values)),
      if (intervals) {
        list("Rate (95% interval)" = interval_cells(ends))
      } else {
        list("Rate" = rounded_percent(ends$rate))
      },
      if (unknown) list("Pending or missing" = sum(is.na(values)))
    )
  })
}

outcome_note <- function(patients, what, among = "evaluable patients with a known outcome",
                         intervals = TRUE) {
  c(
    sprintf("Patients with %s, over %s.", what, among),
    if (any(patients$expansion) && any(patients$backfill)) "The escalation includes backfill.",
    if (intervals) {
      "Intervals are exact (Clopper-Pearson), and take no account of how the doses were assigned."
    }
  )
}

toxicity_section <- function(design, patients) {
  dlts <- patients[patients$dlt %in% 1L, ]
  late <- patients[!is.na(patients[["late_dlt_date"]] %||% rep(NA, nrow(patients))), ]
  exact <- !supports(design, "model") # a model's own intervals are with its MTD
  monitored <- any(patients$counted_event & !is.na(patients$event))
  section(
    "Dose-limiting toxicities",
    paragraph(
      refer("dlts"), "gives the DLTs by dose.",
      if (nrow(dlts) > 0L) phrase(refer("dlt list"), "lists them.") else "No patient had one.",
      if (nrow(dlts) > 0L && anyNA(dlts$dlt_term)) {
        placeholder("Add the term and grade of each DLT that the data do not describe.")
      },
      if (nrow(late) > 0L) phrase(refer("late"), "lists those that began after the DLT window."),
      if (monitored) phrase(refer("events"), "gives the event that the expansion monitored.")
    ),
    table_block(
      outcome_table(design, patients, "dlt", exact), "DLTs by dose", "dlts",
      outcome_note(patients, "a DLT", intervals = exact)
    ),
    some_patients_block(
      design, dlts,
      list(
        "Date of DLT" = iso_date(dlts$dlt_date), "DLT term" = dlts$dlt_term,
        "Counted" = ifelse(dlts$evaluable, if (all(dlts$evaluable)) NA else "Yes", "No")
      ),
      "Patients with a DLT", "dlt list"
    ),
    some_patients_block(
      design, late, list("Date" = iso_date(late$late_dlt_date), "DLT term" = late$dlt_term),
      "Toxicities after the DLT window, which are not counted", "late"
    ),
    if (monitored) {
      table_block(
        outcome_table(design, patients, "event"), "The monitored event by dose", "events",
        c(
          if (!is.null(design[["expansion"]])) event_note(design$expansion),
          outcome_note(patients, "the event", "those who had it or are evaluable and known not to")
        )
      )
    }
  )
}

response_section <- function(design, patients) {
  if (all(is.na(patients$response))) {
    return(section("Responses", paragraph("The data record no response assessment.")))
  }
  section(
    "Responses",
    paragraph(
      refer("responses"), "gives the responses by dose.",
      if (anyNA(patients$response[patients$counted_response])) {
        "A pending or missing response is left out, and is not counted as a failure."
      },
      if (counts_failures(design[["expansion"]])) {
        "A patient who left without an assessment is counted as having no response."
      }
    ),
    table_block(
      outcome_table(design, patients, "response"), "Responses by dose", "responses",
      outcome_note(patients, "a response", "all who were assessed, evaluable for DLT or not")
    )
  )
}
