# The status report's appendices. Its first pages refer to A and B by their letters, so those two
# are always there.

status_appendices <- function(trial, advice, selected, paths, decisions, data) {
  notes <- without_codes(advice, c("extremes_only", "unread"))$notes
  c(
    appendix(
      "Cohorts and decisions",
      if (nrow(advice$cohorts) == 0L) paragraph("No cohort has been treated."),
      cohort_decisions_block(advice, decisions),
      titled_list("Departures from the design", advice$departures), titled_list("Notes", notes)
    ),
    appendix(
      "Pending outcomes", pending_patient_blocks(trial$everyone, advice),
      dependent_outcomes_block(paths)
    ),
    if (sum(selected$estimates$n) > 0L) estimate_appendix(selected, advice),
    listing_appendix(trial$everyone, trial$design), reading_appendix(advice, data),
    design_appendix(advice$design)
  )
}

pending_patient_blocks <- function(patients, advice) {
  design <- advice$design
  pending <- is_pending(patients)
  if (!any(pending)) {
    return(paragraph("No DLT outcome is pending."))
  }
  who <- list(
    "Patient" = patient_ids(patients), "Cohort" = cohort_labels(patients),
    "Dose" = dose_labels(design, patients$position), "Days followed" = round(patients$followup, 1L),
    "DLT window ends" = iso_date(patients$start_date + (design$window %||% NA))
  )
  rows <- advice$if_known
  c(
    table_block(
      text_table_of(lapply(who, `[`, pending)), "Patients pending", "pending", left = 1:5
    ),
    if (anyDuplicated(rows$dlt)) {
      table_block(
        stats::setNames(
          new_frame(lapply(rows[c("outcome", "action")], capitalise)), c("Outcomes", would_advise)
        ),
        "What each case of the pending outcomes would lead to", "cases", left = 1:2
      )
    },
    if (any(is_pending(advice$patients))) timeline_block(advice)
  )
}

timeline_block <- function(advice) {
  patients <- timeline_patients(advice)
  if (!is.null(advice$design$window) && !is.null(advice$as_of) && !anyNA(patients$start_date)) {
    figure_block(
      plot(advice, type = "timeline"), "Follow-up of each patient", "timeline",
      min(4.6, 1.3 + 0.09 * nrow(patients)),
      alt = sprintf(
        "A bar for each of the %s, by dose, from the first dose to the outcome or the cut-off.",
        count_of(nrow(patients), "patient")
      )
    )
  }
}

# Beyond this, only the first pages' summary of the next cohort is given.
most_dependent_outcomes <- 24L

dependent_outcomes_block <- function(paths) {
  rows <- paths$paths
  own <- rows$cohort == 1L
  if (!all(own) && sum(own) <= most_dependent_outcomes) {
    table <- path_table(paths)
    columns <- list(
      capitalise(table$Outcome[rows$parent[own]]), sprintf("%d of %d", rows$dlt, rows$n)[own],
      capitalise(table$Then[own])
    )
    names(columns) <- c("Pending outcomes", "DLTs in the cohort", would_advise)
    table_block(
      new_frame(columns), "The next cohort, by the pending outcomes", "next by pending", left = 1:3
    )
  }
}

estimate_appendix <- function(selected, advice) {
  stopped <- advice$decision == "stop"
  own <- without_codes(without_findings_of(selected, advice), c("mtd_interim", "other_entries"))
  appendix(
    if (stopped) "The MTD" else "Interim estimates",
    paragraph(
      if (!stopped) {
        sprintf("If the %s ended now, this would be the result.", dose_finding_stage(advice$design))
      },
      if (!stopped || has_begun_expansion(advice)) selected$reason
    ),
    list_block(c(own$cautions, own$notes)), curve_figure(selected)
  )
}
