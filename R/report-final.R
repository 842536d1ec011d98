# The report of a finished trial, with the tables that a clinical study report needs.

final_blocks <- function(design, data, title, as_of, rewind = FALSE, decisions = NULL,
                         script = FALSE) {
  trial <- assess_trial(design, data, as_of, rewind)
  refuse_no_patients(list(trial))
  pieces <- final_pieces(trial, data, rewind, decisions, script)
  c(
    title_block(final_title, title), source_line(list(pieces$advice)), pieces$body,
    pieces$appendices
  )
}

final_title <- "Final report of dose finding"

has_evaluable <- function(trial) any(trial$everyone$evaluable)

refuse_no_patients <- function(trials) {
  if (!any(vapply(trials, has_evaluable, NA))) {
    abort_i3p3(
      "`data` has no evaluable patient, so there is no result to report.",
      "Give the trial's patients, or write a status report.", argument = "data",
      plain = "The trial has no evaluable patient, so there is no result to report."
    )
  }
}

# The `advice` on one escalation, its `headline`, and the blocks of its `body` and `appendices`.
final_pieces <- function(trial, data, rewind, decisions, script = FALSE) {
  advice <- advice_of(trial)
  selected <- mtd_of(trial)
  patients <- all_patients(trial)
  arms <- trial$arms
  recommended <- if (arms$planned && arms$of_expansion && any(arms$asked)) {
    recommendation_of(trial)
  }
  design <- advice$design
  decisions <- check_committee_decisions(decisions, advice, rewind)
  body <- c(
    results_section(advice, selected, recommended, patients),
    disposition_section(design, patients), toxicity_section(design, patients),
    response_section(design, patients), decisions_section(trial, advice, selected, decisions),
    section(
      "Amendments", list_block(amendment_sentences(design)) %||% paragraph("The design has none.")
    ),
    final_mtd_section(selected, advice), recommendation_section(recommended, selected, design)
  )
  appendices <- letter_appendices(c(
    # The terms and these dates are in the tables of DLTs and of patients who were not evaluable.
    listing_appendix(patients, design, without = c("DLT term", "Date left", "Date of DLT")),
    reading_appendix(advice, data), design_appendix(design),
    if (script) script_appendix(final_script(trial, data, rewind, !is.null(recommended)))
  ))
  list(
    advice = advice, headline = final_headline(selected, recommended), body = body,
    appendices = appendices
  )
}

final_headline <- function(selected, recommended) {
  c(
    if (is.na(selected$mtd)) {
      "No MTD was selected."
    } else {
      sprintf(
        "The MTD is %s%s.", dose_names(selected$design, selected$mtd),
        if ("mtd_awaits_leaders" %in% selected$findings$code) ", provisionally" else ""
      )
    },
    if (!is.null(recommended)) paste0(recommendation_headline(recommended), ".")
  )
}

# Every patient, with the `part` of the trial, an `id`, and the outcomes that each is `counted` for.
all_patients <- function(trial) {
  patients <- trial$everyone
  patients[paste0("counted_", names(trial$counted))] <- trial$counted
  part <- ifelse(patients$expansion, 3L, 1L + patients$backfill)
  patients$part <- factor(part, 1:3, c("Escalation", "Backfill", "Expansion"))
  patients$id <- patient_ids(patients)
  patients
}

# What makes the results less than final.
unfinished_cautions <- function(advice, patients) {
  pending <- sum(is_pending(patients))
  c(
    if (advice$decision != "stop") {
      "The design's rules had not ended the escalation. The results are for the data as they stand."
    },
    if (pending > 0L) {
      sprintf("The outcome is pending for %s, so results may change.", count_of(pending, "patient"))
    }
  )
}

results_section <- function(advice, selected, recommended, patients) {
  known <- patients$evaluable & !is.na(patients$dlt)
  results <- list(selected, if (!is.null(recommended)) without_findings_of(recommended, selected))
  findings <- do.call(rbind, lapply(results, `[[`, "findings"))
  findings <- findings[order(findings$code == "entry"), ]
  at <- function(level) findings$text[findings$level == level]
  parts <- table(droplevels(patients$part))
  by_part <- enumerate(paste(parts, "in", part_phrases[names(parts)]))
  section(
    "Summary",
    paragraph(final_headline(selected, recommended), style = "advice"),
    list_block(c(
      sprintf("Caution: %s", c(unfinished_cautions(advice, patients), at("caution"))),
      changed_caution(advice$reading)
    )),
    paragraph(
      sprintf(
        "The trial treated %s at %s%s.", count_of(nrow(patients), "patient"),
        count_of(length(unique(patients$position)), "dose"),
        if (length(parts) > 1L) paste0(": ", by_part) else ""
      ),
      sprintf(
        "Of the %d with a known outcome, %d had a DLT.", sum(known), sum(patients$dlt[known])
      ),
      conduct_sentence(advice),
      if (advice$decision != "stop") placeholder("State why the escalation was ended.")
    ),
    titled_list("To check", at("check"))
  )
}

conduct_sentence <- function(advice) {
  if (length(advice$departures) > 0L) {
    own <- setdiff(advice$departures, finding_text(advice, "other_arms"))
    sprintf(
      "The %s departed from the design, as set out under \"Dosing decisions\".",
      if (length(own) > 0L) "escalation" else "choice of the expansion's arms"
    )
  } else if (any(advice$cohorts$verdict == "unknown")) {
    "No departure from the design is certain, but the data do not say what was known each time."
  } else if (advice$decision != "stop") {
    "Until it was ended, the escalation followed the design."
  } else {
    "The escalation did not depart from the design."
  }
}

part_phrases <- c(Escalation = "the escalation", Backfill = "backfill", Expansion = "the expansion")

decisions_section <- function(trial, advice, selected, decisions) {
  if (nrow(advice$cohorts) == 0L) {
    return(NULL)
  }
  # The summary says what is pending, and the appendix what was not read.
  unshown <- c(mtd_note_codes, "mtd_interim", "mtd_may_change", "unread", "other_entries")
  notes <- without_codes(selected, unshown)$notes
  section(
    "Dosing decisions",
    paragraph(
      refer("cohorts"), "sets each decision of the escalation beside the design's advice, and",
      refer("patients"), "shows the patients in order."
    ),
    cohort_decisions_block(advice, decisions),
    if (advice$decision == "stop") {
      paragraph("The last advice, and its reason, were as follows.", capitalise(advice$reason))
    },
    if (length(advice$departures) > 0L) {
      c(
        paragraph("The trial departed from the design as follows."), list_block(advice$departures),
        if (!explains_departures(advice, decisions)) {
          paragraph(placeholder("State the committee's reason for each departure that has none."))
        }
      )
    },
    if (length(notes) > 0L) c(paragraph("Notes on the data:"), list_block(notes)),
    patients_figure(trial$everyone, advice, "The trial, patient by patient", "patients", NA)
  )
}

amendment_sentences <- function(design) {
  cohorts <- c(unique(vapply(design$amendments, `[[`, 0L, "from_cohort")), design$added$from_cohort)
  sentences <- c(
    describe_amendments(design),
    sprintf(
      "%s was added from cohort %d onward.",
      capitalise(dose_names(design, position_of(design, design$added$level))),
      as.integer(design$added$from_cohort)
    )
  )
  sentences[order(cohorts)]
}

# A dose's DLT rate has one interval in the report: the model's, or else the exact one.
final_mtd_section <- function(selected, advice) {
  rows <- selected$estimates
  if (sum(rows$n) == 0L) {
    return(section("The MTD", paragraph(selected$reason)))
  }
  model <- supports(advice$design, "model")
  table <- estimate_table(selected)
  if (!model) {
    selected$estimates[c("lower", "upper")] <- exact_interval(rows$dlt, rows$n)[-1L]
    table <- table[c("Dose", "Patients", "DLTs", "Observed", "Isotonic", "Status")]
  }
  section(
    "The MTD",
    paragraph(
      selected$reason, mtd_notes(selected),
      if (!is.null(advice$expansion_patients)) "The expansion's patients are not counted here.",
      refer("estimates"), "and", refer("curve"), "give the estimates."
    ),
    table_block(
      table, "Estimated DLT rates", "estimates",
      if (model) estimates_note(selected) else estimate_legend(selected, intervals = FALSE)
    ),
    curve_figure(selected)
  )
}

recommendation_section <- function(recommended, selected, design) {
  section(
    "The recommended dose",
    if (!is.null(recommended)) {
      c(
        paragraph(
          recommended$reason, closure_sentences(recommended),
          without_codes(without_findings_of(recommended, selected), "other_entries")$notes,
          refer("arms"), "and", refer("trade-off"), "give the estimates."
        ),
        recommendation_table(recommended, "Results of the expansion", "arms"),
        figure_block(
          plot(recommended), "Results of the expansion by dose", "trade-off", 3.2,
          alt = "The rates and intervals of the preceding table, against their limits."
        )
      )
    } else if (!is.null(design[["expansion"]])) {
      paragraph("The design provides for an expansion, but it has no evaluable patient.")
    } else {
      paragraph("The design has no rule for the recommended dose, which need not be the MTD.")
    },
    paragraph(placeholder(
      "State the dose that was chosen for further study, who chose it, and the evidence that was",
      "weighed, such as exposure, later toxicity and activity."
    ))
  )
}
