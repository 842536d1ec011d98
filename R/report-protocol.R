# The sections of a protocol that state its rules. The rules come from describe_design(); the
# clauses here are those that every trial needs around them. What only the sponsor can supply is a
# placeholder.

# The chart is half a page high, so it goes on the first page, where it leaves no gap.
summary_section <- function(findings) {
  design <- findings$design
  section(
    "Objective and summary",
    paragraph(
      if (is.null(design[["expansion"]])) "The objective" else "The objective of the escalation",
      "is to determine the maximum tolerated dose (MTD) from the rates of dose-limiting toxicity",
      "(DLT).", describe_aim(design),
      if (!supports(design, "sample_size")) {
        "Both serve to judge the design, and play no part in its decisions."
      },
      expansion_objective(design),
      if (!findings$assumed) describe_overall_maximum(design, !is.null(findings[["part"]])),
      placeholder("State why this design suits the treatment and the trial."),
      refer("flow"), "summarises the design.",
      if (follows(findings)) {
        phrase("Beyond that, a dose may be given only as", refer("needs"), "allows.")
      },
      if (has_section(findings, "conduct")) "The sections that follow state its rules in full."
    ),
    figure_block(
      plot(design), "Flow chart of the design", "flow", flow_height(design), zoom = 1,
      alt = paste(c("A flow chart.", flow_sentences(design)), collapse = " ")
    )
  )
}

expansion_objective <- function(design) {
  expansion <- design_expansion(design)
  if (!is.null(expansion)) {
    outcomes <- if (uses_responses(expansion)) "toxicity and activity" else "toxicity"
    sprintf(
      "The objective of the expansion that follows is to %s, and so to recommend a dose.",
      if (expansion$arms == 1L) {
        sprintf("assess the %s of %s in more patients", outcomes, arms_phrase(expansion))
      } else if (!is.null(expansion$active)) {
        sprintf(
          "compare the %s of %d doses, chosen by the MTD and by activity", outcomes, expansion$arms
        )
      } else {
        sprintf("compare the %s of %s", outcomes, arms_phrase(expansion))
      }
    )
  }
}

definitions_section <- function(findings) terms_section(glossary(findings$design))

terms_section <- function(meanings) {
  section(
    "Definitions", paragraph(refer("terms"), "defines the terms used in this document."),
    facts_block(as.list(meanings), caption = "Terms", key = "terms")
  )
}

conduct_section <- function(findings) {
  design <- findings$design
  prose <- describe_design(design)
  section(
    "Conduct of the trial",
    dose_clause(findings, prose), modification_clause(), window_clause(design), evaluable_clause(),
    populations_clause(design),
    subsection(
      "Dosing rules",
      if (!is_rolling(design)) {
        paragraph("The dose of each further cohort is determined as follows.")
      },
      list_block(prose$rules, ordered = TRUE)
    ),
    subsection("Safety rules", paragraph(prose$safety), paragraph(placeholder(
      "State the events that pause enrolment, such as a death that may be related to the",
      "treatment, and who may resume it."
    ))),
    if (supports(design, "model")) prior_section(findings),
    if (supports(design, "table")) decision_section(findings) else frequency_section(findings),
    pending_clause(findings, prose), backfill_clause(prose),
    subsection(paste("End of the", stage_name(findings)), paragraph(prose$stopping)),
    committee_clause(),
    subsection("Cautions", paragraph(prose$cautions))
  )
}

mtd_section <- function(findings) {
  section(
    "The MTD and the recommended dose", paragraph(describe_design(findings$design)$mtd),
    recommended_clause(findings$design)
  )
}

dose_clause <- function(findings, prose) {
  design <- findings$design
  subsection(
    "Doses and cohorts",
    paragraph(
      refer("doses"), "lists the doses.",
      if (findings$assumed) {
        placeholder(sprintf(
          "The design lists no doses; this document assumes %d dose levels.", dose_count(design)
        ))
      },
      setdiff(prose$enrolment, c(describe_doses(design), describe_window(design))),
      if (follows(findings)) limit_clause_of(findings),
      placeholder("State the reason for the starting dose, and for the steps between the doses."),
      placeholder(
        if (is_staggered(design)) {
          "State the schedule."
        } else {
          "State the schedule, and any interval between the first doses within a cohort."
        }
      )
    ),
    dose_list_block(design, follows(findings))
  )
}

# Where the limit that other parts set overrules what the design alone says.
limit_clause_of <- function(findings) {
  phrase(
    "All this holds only for the doses that are allowed by", refer("needs"), ".",
    if (findings$stays) {
      c(
        "While its next dose is not allowed, this part takes the highest dose that is. So it can",
        "begin below its starting dose, and can repeat a dose that it would otherwise leave."
      )
    } else {
      "If its starting dose can never be allowed, this part begins at the highest dose that can."
    }
  )
}

dose_list_block <- function(design, is_limited = FALSE) {
  positions <- seq_len(dose_count(design))
  start <- start_position(design)
  use <- character(length(positions))
  if (!identical(design$variant, "previous")) use[positions < start] <- "Only after a de-escalation"
  if (is_limited) use[positions < start] <- "After a de-escalation, or if no higher dose is allowed"
  use[position_of(design, design$added$level)] <- sprintf(
    "From cohort %d onward", as.integer(design$added$from_cohort)
  )
  use[start] <- "Starting dose"
  columns <- c(
    list(Level = as.character(level_of(design, positions))), dose_list_columns(design),
    list(Note = use)
  )
  table_block(new_frame(columns), "Dose levels", "doses", left = seq_along(columns))
}

# A column of doses for each drug, followed by its increases if the doses are amounts that change.
dose_list_columns <- function(design) {
  if (!has_labels(design)) {
    return(list(Dose = rep(list(placeholder("dose")), dose_count(design))))
  }
  drugs <- design[["drugs"]] %||% list(Dose = design$doses)
  columns <- lapply(names(drugs), function(name) {
    doses <- drugs[[name]]
    amounts <- dose_amounts(doses)
    columns <- stats::setNames(list(if (is.character(doses)) doses else number(doses)), name)
    if (length(unique(amounts)) > 1L) {
      increases <- diff(amounts) / amounts[-length(amounts)]
      increases[!is.finite(increases)] <- NA
      heading <- if (length(drugs) > 1L) paste("Increase in", name) else "Increase"
      columns[[heading]] <- c("", rounded_percent(increases))
    }
    columns
  })
  do.call(c, columns)
}

modification_clause <- function() {
  subsection("Changes to a patient's dose", paragraph(
    "Each patient counts at the dose on which they started, whatever they receive later.",
    placeholder("State whether a patient's own dose may be escalated, when, and to which doses."),
    placeholder(
      "State the rules for interrupting, reducing and stopping a patient's treatment, and which of",
      "these count as a DLT."
    )
  ))
}

populations_clause <- function(design) {
  expansion <- design_expansion(design)
  subsection("Analysis populations", paragraph(
    "Dosing decisions and the MTD use the evaluable patients",
    paste0(
      if (is.null(expansion)) "only" else "of the escalation only",
      if (!is.null(design$backfill)) ", with those of its backfill", "."
    ),
    if (!is.null(expansion) && uses_responses(expansion)) {
      "Response rates use every patient whose response is known, evaluable for DLT or not."
    },
    placeholder("Define the populations for the analyses of safety, pharmacokinetics and activity.")
  ))
}

window_clause <- function(design) {
  subsection("DLT window", paragraph(
    describe_window(design) %||%
      phrase("The DLT window is the", placeholder("number"), "days from a patient's first dose."),
    "The criteria for a DLT are given in", placeholder("section of the protocol"), ".",
    "A patient with more than one DLT is counted once."
  ))
}

evaluable_clause <- function() {
  subsection("Evaluable patients and replacement", paragraph(
    "A patient is evaluable after a DLT, or after completing the DLT window without one and",
    "receiving at least", placeholder("minimum share of the planned dose"), ".",
    "A patient who is not evaluable is left out of the dosing rules and of the selection of the",
    "MTD, and is replaced. The sample size, and every number of patients in the rules, counts",
    "evaluable patients only, so more patients may be treated. The safety committee reviews the",
    "data of all treated patients."
  ))
}

pending_clause <- function(findings, prose) {
  design <- findings$design
  subsection(
    "Pending outcomes",
    if (decides_early(design)) {
      c(
        paragraph(prose$pending[1L]), list_block(prose$pending[-1L]), pending_table_blocks(findings)
      )
    } else {
      paragraph(
        "A pending outcome is not counted as the absence of a DLT.",
        if (is.null(design$backfill)) {
          c(
            "No further cohort is treated while an outcome at the current dose is pending, or",
            "while one at another dose could change the decision."
          )
        } else {
          "No further main cohort is treated while an outcome in the one before it is pending."
        }
      )
    }
  )
}

backfill_clause <- function(prose) {
  if (is.null(prose$backfill)) {
    return(subsection("Backfill", paragraph("The design does not provide for backfill.")))
  }
  subsection(
    "Backfill",
    paragraph(prose$backfill[1L], placeholder("State the purpose of backfill in this trial.")),
    list_block(prose$backfill[-1L])
  )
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

recommended_clause <- function(design) {
  paragraph(
    "The MTD is based on DLTs alone, and need not be the recommended dose. The recommended dose",
    "is chosen by", placeholder("who decides"), "from the doses no higher than the MTD, in view of",
    if (!is.null(design[["expansion"]])) "the result of the expansion and",
    placeholder(
      "the evidence to be weighed, such as later toxicity, pharmacokinetics, pharmacodynamics and",
      "activity"
    ),
    ". If the highest dose is selected, a higher dose that was not studied may also be tolerable."
  )
}
