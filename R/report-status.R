# The status report for a safety committee. Its first two pages have all that the meeting needs; the
# rest is in report-status-appendices.R. Each finding is said once.

status_blocks <- function(design, data, title, as_of, rewind = FALSE, decisions = NULL) {
  trial <- assess_trial(design, data, as_of, rewind, cohorts = 1L)
  pieces <- status_pieces(trial, data, rewind, decisions)
  c(
    title_block(status_title, title), source_line(list(pieces$advice)), pieces$opening,
    pieces$body, signature_section(decision_form(pieces$advice)), pieces$appendices
  )
}

status_title <- "Status report for the safety committee"

# The `advice` on one escalation, and the blocks of its `opening`, `body` and `appendices`.
status_pieces <- function(trial, data, rewind, decisions) {
  advice <- advice_of(trial)
  selected <- mtd_of(trial)
  paths <- if (!is.na(advice$dose)) without_findings_of(paths_of(trial, 1L), advice)
  decisions <- check_committee_decisions(decisions, advice, rewind)
  # A running trial has no MTD yet, so its table and figure mark none.
  if (advice$decision != "stop") selected$mtd <- NA_integer_
  choice <- if (has_begun_expansion(advice) && any(trial$arms$asked)) choice_blocks(trial, advice)
  list(
    advice = advice, opening = advice_section(advice, selected),
    body = c(
      if (!is_enrolling(advice)) choice, trial_section(trial, advice, selected, decisions),
      next_section(trial, advice, paths, if (is_enrolling(advice)) choice)
    ),
    appendices = letter_appendices(
      status_appendices(trial, advice, selected, paths, decisions, data), TRUE
    )
  )
}

# `advices` has the advice of each part, by name, or that of a design alone.
source_line <- function(advices) {
  as_of <- advices[[1L]]$as_of
  designs <- vapply(advices, FUN.VALUE = "", USE.NAMES = FALSE, function(advice) {
    sprintf(
      "%s: %s, %s.", if (is.null(advice[["part"]])) "Design" else part_heading(advice$part),
      design_name(advice$design), design_aims(list(advice$design))
    )
  })
  paragraph(
    style = "note", "Data cut-off:",
    if (is.null(as_of)) phrase(placeholder("date"), ".") else paste0(iso_date(as_of), "."),
    designs, "DLT: dose-limiting toxicity. MTD: maximum tolerated dose."
  )
}

front_section <- function(title, ...) section(title, ..., level = 2L, numbered = FALSE)

advice_section <- function(advice, selected) {
  c(
    paragraph(part_lead(advice), advice_headline(advice), style = "advice"),
    list_block(c(caution_lines(advice), changed_caution(advice$reading))),
    paragraph(
      advice_summary(advice),
      if (advice$decision == "stop" && !has_begun_expansion(advice)) {
        c(selected$reason, finding_text(selected, "mtd_awaits_leaders"))
      }
    ),
    arm_blocks(advice), check_blocks(advice)
  )
}

# What names the part before a result's first line; NULL for a design alone.
part_lead <- function(advice) if (!is.null(advice[["part"]])) paste0(part_heading(advice$part), ".")

changed_caution <- function(reading) if (isTRUE(reading$changed)) paste("Caution:", changed_note)

trial_section <- function(trial, advice, selected, decisions) {
  if (nrow(trial$everyone) == 0L) {
    return(NULL)
  }
  departures <- length(advice$departures)
  front_section(
    "The trial so far",
    paragraph(
      patient_totals(advice),
      if (departures > 0L) {
        paste0(
          "The trial has departed from the design: Appendix A lists ",
          count_of(departures, "point"), "."
        )
      },
      latest_decision(decisions, advice)
    ),
    if (nrow(advice$patients) > 0L) upright(status_dose_block(advice, selected)),
    patients_figure(trial$everyone, advice, "The trial, patient by patient", "patients")
  )
}

own_note <- "The observed rate and its credible interval come from each dose's own patients."

status_dose_block <- function(advice, selected) {
  patients <- advice$patients
  # TITE-CRM's advice is based on another fit than the MTD is.
  fit <- if (any(is_pending(patients))) advice$estimates
  if (!is.null(fit)) {
    selected$estimates[names(fit)] <- fit[match(selected$estimates$dose, fit$dose), ]
  }
  doses <- selected$estimates$dose
  count <- function(chosen) unless_zero(tabulate(patients$position[chosen], max(doses))[doses])
  table <- as.list(estimate_table(selected))
  names(table)[2L] <- "Evaluated"
  # Only a model decides by these probabilities, and the page is narrow.
  model <- supports(advice$design, "model")
  if (!model) table <- table[!startsWith(names(table), "P(")]
  dose_list <- short_doses(dose_list_of(advice$design), 20L)
  table[[1L]] <- dose_labels(dose_list, doses)
  names(table)[1L] <- dose_heading(dose_list)
  closed <- !advice$available[doses] & !startsWith(table$Status, "excluded")
  table$Status[closed] <- ifelse(table$Status[closed] == "", "closed", "MTD, but closed")
  if (!is.null(advice[["awaited_parts"]])) table$Status[table$Status == "MTD"] <- "provisional MTD"
  table$Status[doses %in% advice[["not_allowed"]]] <- "not allowed"
  table$Status[doses %in% advice$backfill_dose] <- "backfill"
  table$Status[doses %in% advice$dose] <- "next"
  others <- list(
    "Pending" = count(is_pending(patients)), "Not evaluable" = count(!patients$evaluable)
  )
  highest <- max(patients$position, advice$dose, na.rm = TRUE)
  shown <- doses <= highest + 1L
  table_block(
    new_frame(append(table, others, 3L))[shown, ],
    paste("The", dose_finding_stage(advice$design), "by dose"), "doses",
    c(
      if (any(patients$backfill)) "Backfill patients are included.",
      if (!is.null(fit)) "The model counts a pending patient by the share of the window completed.",
      if (model) estimates_note(selected) else c(own_note, estimate_legend(selected, FALSE))
    )
  )
}

next_section <- function(trial, advice, paths, choice) {
  front_section(
    "What comes next",
    if (!is.null(advice$if_known) && !is_filling(advice)) pending_outlook(trial, advice),
    if (!is.null(paths)) next_cohort_outlook(paths), choice
  )
}

# A row for each piece of advice, or each set of them, with the outcomes that lead to it.
outlook_table <- function(outcomes, actions, heading, join = toString) {
  either <- function(own) paste(unique(own), collapse = "; or ")
  actions <- vapply(split(actions, in_order(outcomes)), either, "")
  outcomes <- vapply(split(unique(outcomes), in_order(actions)), join, "")
  stats::setNames(
    new_frame(list(unname(outcomes), capitalise(names(outcomes)))), c(heading, would_advise)
  )
}

would_advise <- "The design would advise"

# Where it matters which patients have the DLTs, those at the current dose matter most.
pending_outlook <- function(trial, advice) {
  futures <- trial$futures
  pending <- advice$patients$position[is_pending(advice$patients)]
  by_dose <- anyDuplicated(advice$if_known$dlt) > 0L && trial$current %in% pending
  counted <- !by_dose | futures$position == trial$current
  heading <- sprintf(
    "DLTs in the %d pending%s", sum(!by_dose | pending == trial$current),
    if (by_dose) " at the current dose" else ""
  )
  dlt <- rowSums(futures$dlts[, counted, drop = FALSE])
  table_block(
    outlook_table(sort(dlt), future_actions(trial)[order(dlt)], heading, as_ranges),
    what_if_heading(advice), "what if", left = 1:2,
    c(
      "This assumes that no further patient is treated first.",
      if (anyDuplicated(advice$if_known$dlt)) "Appendix B has each case of all pending outcomes.",
      finding_text(advice, "extremes_only")
    )
  )
}

# With more outcomes than this, those that lead to the same advice share a row.
most_listed_outcomes <- 7L

next_cohort_outlook <- function(paths) {
  rows <- paths$paths
  own <- rows$cohort == 1L
  outcome <- sprintf("%d of %d", rows$dlt, rows$n)[own]
  described <- path_table(paths)[own, ]
  table <- if (all(own) && length(outcome) <= most_listed_outcomes) {
    new_frame(c(
      list("DLTs in the cohort" = outcome), described[3:4],
      stats::setNames(list(capitalise(described$Then)), would_advise)
    ))
  } else {
    outlook_table(outcome, described$Then, "DLTs in the cohort")
  }
  table_block(
    table, "What the next cohort would lead to, if it is treated as advised", "next",
    c(
      paths$cautions, if (!all(own)) "Where a row has several, the pending outcomes decide.",
      paths$notes
    ),
    left = seq_along(table)
  )
}

is_enrolling <- function(advice) any(advice[["arms"]]$status %in% c("open", "waiting"))

# The recommended dose: an outlook while an arm takes patients, and then the meeting's subject.
choice_blocks <- function(trial, advice) {
  recommended <- without_findings_of(recommendation_of(trial), advice)
  running <- is_enrolling(advice)
  c(
    paragraph(
      if (running) "If the expansion ended now, this would be the result.", recommended$reason
    ),
    list_block(c(caution_lines(recommended), if (!running) texts_at(recommended, "check")))
  )
}

blanks <- function(...) lapply(rlang::set_names(c(...)), function(name) "")

decision_form <- function(advice) {
  subject <- if (advice$decision != "stop" || advice$places > 0L) {
    "Next dose and cohort size"
  } else if (is_enrolling(advice)) {
    "Arms that are open"
  } else {
    "Dose for further study"
  }
  c(
    paragraph(
      part_lead(advice), sprintf("The design's advice is \"%s\".", advice_headline(advice)),
      "The committee may choose a lower dose, suspend enrolment or stop the trial."
    ),
    facts_block(kind = "form", c(
      blanks("Date of the meeting"),
      list("The advice is" = "\u2610 followed      \u2610 not followed"),
      blanks(subject, "Reason for any departure")
    ))
  )
}

signature_section <- function(forms) {
  front_section(
    "Decision of the safety committee", forms,
    table_block(
      new_frame(lapply(blanks("Name", "Role", "Signature", "Date"), rep, 3L)), left = 1:4,
      kind = "signatures"
    )
  )
}
