# The statistical section of a protocol. The rules come from describe_design(); the clauses here are
# those that every trial needs around them. What only the sponsor can say is a placeholder.

protocol_blocks <- function(findings, trial) {
  design <- findings$design
  name <- design_kind(design)$name
  prose <- describe_design(design)
  example <- example_trial(design)
  c(
    title_block(sprintf("Dose finding by the %s design", name), trial),
    paragraph(placeholder(
      "Highlighted text in square brackets is for the sponsor to complete or confirm. Delete this",
      "note once none remains."
    )),
    section(
      "Definitions", paragraph(refer("terms"), "defines the terms used in this document."),
      glossary_block(design)
    ),
    section("Objective", paragraph(
      sprintf("The objective is to determine the MTD, by the %s design.", name), prose$aim
    )),
    section(
      "Conduct of the trial",
      subsection("Doses and cohorts", paragraph(prose$enrolment, dose_clause(findings))),
      window_clause(design), evaluable_clause(design),
      subsection("Dosing rules", rules_blocks(prose), flow_figure(design)),
      subsection("Safety rules", paragraph(prose$safety)),
      if (has_table(design)) {
        decision_section(design)
      } else {
        frequency_section(findings$frequencies$shares)
      },
      pending_clause(design), backfill_clause(design),
      subsection("End of the trial", paragraph(prose$stopping)), committee_clause(),
      subsection("Cautions", paragraph(prose$cautions))
    ),
    section("The MTD and the recommended dose", paragraph(prose$mtd), recommended_clause()),
    oc_section(findings), sample_size_section(findings),
    section("Software", paragraph(
      sprintf("The calculations were made on %s with %s.", format(Sys.Date()), software_version()),
      "The script in Appendix C reproduces them."
    )),
    section("References", list_block(cited_works(c(list(design), findings$others)))),
    example_section(example, design), paths_section(design), script_section(findings, example)
  )
}

flow_figure <- function(design) {
  figure_block(
    plot(design), "Flow chart of the design", "flow", flow_height(design), zoom = 1,
    alt = paste(c("A flow chart.", flow_sentences(design)), collapse = " ")
  )
}

rules_blocks <- function(prose) {
  c(
    paragraph(
      "The dose of each further cohort is determined as follows.", refer("flow"),
      "summarises these rules with those for safety and for the end of the trial; the text governs."
    ),
    list_block(prose$rules, ordered = TRUE)
  )
}

dose_clause <- function(findings) {
  design <- findings$design
  start <- start_position(design)
  phrase(
    if (start > 1L && !identical(design$variant, "previous")) {
      sprintf(
        "%s given only after a de-escalation.",
        if (start == 2L) "The level below the starting dose is" else "The lower levels are"
      )
    },
    if (findings$assumed) {
      placeholder(sprintf(
        "The design lists no doses; this document assumes %d dose levels.", dose_count(design)
      ))
    },
    if (!has_labels(design)) placeholder("State the dose at each level."),
    placeholder("State the schedule, and any interval between the first doses within a cohort.")
  )
}

window_clause <- function(design) {
  window <- design[["window"]]
  subsection("DLT window", paragraph(
    "The DLT window begins with a patient's first dose and lasts",
    if (is.null(window)) placeholder("number") else number(window),
    if (isTRUE(window == 1)) "day." else "days.",
    "The criteria for a DLT are given in", placeholder("section of the protocol"), ".",
    "A patient with more than one DLT is counted once."
  ))
}

evaluable_clause <- function(design) {
  subsection("Evaluable patients and replacement", paragraph(
    "A patient is evaluable who has a DLT, or who completes the DLT window without one and has",
    "received at least", placeholder("minimum share of the planned dose"), ".",
    "A patient who is not evaluable is left out of the dosing rules and of the selection of the",
    "MTD, and is replaced. The sample size, and every number of patients in the rules, counts",
    "evaluable patients only, so more patients may be treated. The safety committee reviews the",
    "data of all treated patients."
  ))
}

pending_clause <- function(design) {
  subsection("Pending outcomes", paragraph(
    "A pending outcome is never counted as the absence of a DLT. No further cohort is treated",
    "while an outcome at the current dose is pending, or while one at another dose could change",
    "the decision."
  ))
}

backfill_clause <- function(design) {
  subsection("Backfill", paragraph(
    "The design does not provide for backfill, the treatment of additional patients at doses below",
    "the current one."
  ))
}

committee_clause <- function() {
  subsection(
    "Authority of the safety committee",
    paragraph(
      "The safety committee consists of", placeholder("members and quorum"), ".",
      "Before each new cohort it reviews the design's advice together with all available safety",
      "data, including toxicities that are not DLTs or that occur after the DLT window. It may at",
      "any time choose a lower dose than the design advises, suspend enrolment or stop the trial.",
      "It does not choose a higher dose than the design advises, or an excluded dose.",
      placeholder("Confirm these powers against the committee's charter.")
    ),
    paragraph(
      "Each decision is recorded, with the reason for any departure from the advice. After a",
      "departure, the rules are applied to the doses that were actually given."
    )
  )
}

recommended_clause <- function() {
  paragraph(
    "The MTD rests on DLTs alone, and need not be the recommended dose. The recommended dose is",
    "chosen by", placeholder("who decides"), "from the doses no higher than the MTD, in view of",
    placeholder(
      "the evidence to be weighed, such as later toxicity, pharmacokinetics, pharmacodynamics and",
      "activity"
    ),
    ". If the highest dose is selected, a higher dose that was not studied may also be tolerable."
  )
}
