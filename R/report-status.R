# The status report for a safety committee: the advice, the data behind it, and a form to sign.

status_blocks <- function(design, data, trial, as_of) {
  advice <- i3p3_next_dose(design, data)
  # The advice has already warned of the data, and its notes cover pending outcomes.
  selected <- suppressWarnings(i3p3_select_mtd(design, data))
  stopped <- advice$decision == "stop"
  c(
    title_block("Status report for the safety committee", trial),
    source_facts(advice, as_of),
    section(
      "Advice", paragraph(advice_headline(advice), style = "advice"),
      paragraph(caution_lines(advice)), paragraph(advice_summary(advice)),
      if (length(advice$departures) > 0L) {
        paragraph(sprintf(
          "The trial has departed from the design: see %s under \"Departures from the design\".",
          count_of(length(advice$departures), "point")
        ))
      },
      if (stopped) paragraph(selected$reason), list_block(advice$notes)
    ),
    listing_section(advice), pending_section(advice),
    if (!is.na(advice$dose)) {
      next_cohort_section(suppressWarnings(i3p3_paths(design, data, cohorts = 1L)), advice$notes)
    },
    section("Departures from the design", list_block(advice$departures) %||% paragraph("None.")),
    course_section(advice),
    if (sum(advice$cohorts$n) > 0L) estimate_section(selected, stopped, advice$notes),
    section(
      "How the data were read",
      list_block(describe_reading(advice$reading)) %||% paragraph(typed_data(data))
    ),
    signature_section(), rules_appendix(design)
  )
}

source_facts <- function(advice, as_of) {
  reading <- advice$reading
  design <- advice$design
  facts_block(list(
    "Design" = paste0(design_kind(design)$name, "; ", design_aims(list(design))),
    "Data cut-off" = if (is.null(as_of)) placeholder("date") else format(as_of),
    "Source file" = reading$file %||% phrase("None was read.", placeholder("Source of the data")),
    "SHA-256 checksum" = reading$checksum,
    "Report written" = sprintf("%s, with %s", format(Sys.Date()), software_version())
  ))
}

typed_data <- function(data) {
  if (!any(nzchar(trim(data)))) {
    return("No patient was entered.")
  }
  sprintf(
    paste(
      "The outcomes were typed as \"%s\". Each group is a dose level and its patients: N for no",
      "DLT and T for a DLT."
    ),
    paste(data, collapse = " ")
  )
}

# A row per patient. Columns that the data do not give are left out.
patient_listing <- function(patients, design) {
  date <- function(x) ifelse(is.na(x), NA, format(x))
  answer <- function(x) c("No", "Yes")[x + 1L]
  outcome <- ifelse(is.na(patients$dlt), "Pending", c("No DLT", "DLT")[patients$dlt + 1L])
  outcome[!patients$evaluable] <- paste0(
    "Not evaluable", ifelse(patients$dlt %in% 1L, " (DLT on record)", "")
  )[!patients$evaluable]
  columns <- list(
    "Patient" = ifelse(is.na(patients$patient), paste0("#", seq_along(outcome)), patients$patient),
    "Cohort" = ifelse(patients$backfill, "Backfill", patients$cohort),
    "Level" = patients$level,
    "Dose" = if (has_labels(design)) dose_labels(design, patients$position),
    "First dose" = date(patients$start_date), "Outcome" = outcome,
    "Days followed" = ifelse(
      is_pending(patients) & !is.na(patients$followup), number(patients$followup), NA
    ),
    "Date of DLT" = date(patients$dlt_date), "Moderate toxicity" = answer(patients$moderate),
    "Response" = answer(patients$response)
  )
  columns <- Filter(function(column) !all(is.na(column)), columns)
  new_frame(lapply(columns, function(column) ifelse(is.na(column), "", as.character(column))))
}

patients_figure <- function(advice, caption, key) {
  cohorts <- advice$cohorts
  doses <- max(dose_count(advice$design), cohorts$position)
  figure_block(
    plot(advice), caption, key, min(4, 1.3 + 0.2 * doses),
    alt = sprintf(
      "The dose and outcome of each patient in treatment order: %s, with %s in all.",
      patients_by_dose(advice$design, advice$patients$position), count_of(sum(cohorts$dlt), "DLT")
    )
  )
}

listing_section <- function(advice) {
  patients <- advice$patients
  if (nrow(patients) == 0L) {
    return(NULL)
  }
  listing <- patient_listing(patients, advice$design)
  section(
    "Patients",
    paragraph(
      refer("listing"), "lists the patients in treatment order, as they were counted.",
      if (anyNA(patients$patient)) "Where the data give no id, # marks the place in that order."
    ),
    table_block(listing, "Patients", "listing", left = seq_along(listing))
  )
}

course_section <- function(advice) {
  if (nrow(advice$patients) > 0L) {
    section(
      "Course of the trial",
      paragraph(refer("cohorts"), "and", refer("patients"), "summarise the trial so far."),
      table_block(
        cohort_table(advice), "Cohorts, and the dose that the design advised after each", "cohorts",
        left = 1:2
      ),
      patients_figure(advice, "The trial, patient by patient", "patients")
    )
  }
}

pending_section <- function(advice) {
  patients <- advice$patients
  pending <- is_pending(patients)
  what_if <- advice$what_if
  section(
    "Pending outcomes",
    if (!any(pending)) {
      paragraph("No outcome is pending.")
    } else {
      paragraph(
        sprintf("The outcome is pending for %s.", name_patients(advice$design, patients, pending)),
        if (!is.null(what_if)) phrase(refer("what if"), "shows what each result would lead to.")
      )
    },
    if (!is.null(what_if)) {
      table_block(
        new_frame(list(
          "Among the pending patients" = capitalise(what_if$outcome),
          "The design would advise" = capitalise(as.character(what_if$action))
        )),
        what_if_heading(advice), "what if", left = 1:2
      )
    }
  )
}

next_cohort_section <- function(paths, said) {
  table <- path_table(paths)
  rows <- paths$paths
  section(
    "What the next cohort can lead to",
    paragraph(
      refer("next"), "gives the design's advice after each outcome of the next cohort, if it is",
      "treated as advised."
    ),
    table_block(
      new_frame(c(
        list("DLTs in the cohort" = sprintf("%d of %d", rows$dlt, rows$n)), table[3:4],
        list("The design would advise" = capitalise(table$Then))
      )),
      "Outcomes of the next cohort", "next", setdiff(paths$notes, said), left = 1:4
    )
  )
}

estimates_block <- function(selected, caption, key) {
  table_block(estimate_table(selected), caption, key, c(
    "The intervals are credible intervals, and P is the posterior probability of such a DLT rate.",
    estimate_legend(selected)
  ))
}

estimate_section <- function(selected, stopped, said) {
  lead <- if (stopped) selected$reason else sub("^T", "If the trial ended now: t", selected$reason)
  # A running trial has no MTD yet, so its table and figure mark none.
  if (!stopped) selected$mtd <- NA_integer_
  section(
    if (stopped) "The MTD" else "Interim estimates",
    paragraph(
      lead, setdiff(selected$notes, said), refer("estimates"), "and", refer("curve"),
      "give the estimates."
    ),
    estimates_block(selected, "Estimated DLT rates", "estimates"),
    figure_block(
      plot(selected), "Estimated DLT rates by dose", "curve", 2.7,
      alt = "The estimates and intervals of the preceding table, against the target DLT rate."
    )
  )
}

signature_section <- function() {
  blanks <- function(...) lapply(rlang::set_names(c(...)), function(name) "")
  section(
    "Decision of the safety committee",
    paragraph(
      "The design gives advice, and the committee decides. It may choose a lower dose, suspend",
      "enrolment or stop the trial."
    ),
    facts_block(kind = "form", c(
      blanks("Date of the meeting"),
      list("The advice is" = "\u2610 followed      \u2610 not followed"),
      blanks("Decision", "Dose and size of the next cohort", "Reason for any departure")
    )),
    table_block(
      new_frame(lapply(blanks("Name", "Role", "Signature", "Date"), rep, 3L)), left = 1:4,
      kind = "signatures"
    )
  )
}

rules_appendix <- function(design) {
  prose <- describe_design(design)
  rules <- lapply(names(prose_headings), function(part) {
    text <- prose[[part]]
    section(
      prose_headings[[part]], if (part == "rules") list_block(text) else paragraph(text),
      level = 2L,
      numbered = FALSE
    )
  })
  section(
    "Appendix. The design", numbered = FALSE,
    paragraph(
      "DLT stands for dose-limiting toxicity, and MTD for maximum tolerated dose.", prose$aim
    ),
    do.call(c, rules)
  )
}
