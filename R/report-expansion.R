# A protocol's part on the expansion. See report-expansion-studies.R for `findings$expansion`.

expansion_section <- function(findings) {
  found <- findings[["expansion"]]
  if (is.null(found)) {
    return(NULL)
  }
  expansion <- found$expansion
  several <- expansion$arms > 1L
  section(
    if (several) "Randomised comparison of doses" else "Expansion cohort",
    subsection(
      "Rules of the expansion",
      list_block(describe_expansion(design_expansion(findings$design)), ordered = TRUE),
      expansion_clauses(expansion)
    ),
    bounds_section(found$table), arm_oc_section(found, findings$design$expansion),
    expansion_size_section(findings)
  )
}

expansion_clauses <- function(expansion) {
  c(
    paragraph(
      if (expansion$arms > 1L) {
        phrase(
          "The safety committee confirms the doses of the arms. Patients are allocated equally to",
          "the open arms by", placeholder("method of randomisation, and any stratification"), "."
        )
      } else {
        "The safety committee confirms the dose."
      },
      if (uses_responses(expansion)) {
        phrase("A response is", placeholder("definition, and the time of its assessment"), ".")
      },
      if (!monitors_dlt(expansion)) {
        phrase("Events are counted for", placeholder("period from the first dose"), ".")
      },
      "A patient who is not evaluable is replaced."
    ),
    if (has_toxicity_bound(expansion) || has_futility_bound(expansion)) {
      paragraph(
        "When an arm reaches a look, its enrolment pauses for as long as pending outcomes could",
        "still close it.",
        if (counts_failures(expansion)) "A pending" else "A pending or missing",
        "outcome is not counted as a failure.",
        if (uses_responses(expansion) && !counts_failures(expansion)) {
          placeholder("State how a patient whose response cannot be assessed is counted.")
        },
        "If an arm reaches the toxicity bound of its next look early, it closes at once."
      )
    },
    paragraph(
      "The result of these rules is advice to the committee that chooses the recommended dose. It",
      "also weighs exposure, tolerability beyond the DLT window and all other evidence."
    )
  )
}

bounds_section <- function(table) {
  if (!is.null(table$closure)) {
    counts <- c(toxicity = "toxic_at", futility = "futile_at")[unique(table$closure$bound)]
    idle <- names(counts)[vapply(table$bounds[counts], function(x) all(is.na(x)), NA)]
    subsection(
      "Stopping bounds",
      paragraph(
        refer("expansion bounds"), "gives the bounds as counts.", refer("expansion closure"),
        "gives the probability that each closes an arm that is acceptable, and one that is not.",
        if (length(idle) > 0L) {
          placeholder(sprintf(
            "No count meets the bound for %s. Change its limit or cutoff, or enlarge the arms.",
            enumerate(idle, "or")
          ))
        }
      ),
      bounds_block(table), closure_block(table)
    )
  }
}

# The rates of a scenario's arms in one cell, from the lowest dose up.
arm_cells <- function(rows, values) {
  unname(vapply(split(values, in_order(rows$scenario)), paste, "", collapse = " / "))
}

arm_oc_section <- function(found, planned_rules) {
  oc <- found$arms
  expansion <- found$expansion
  planned <- names(oc$expansions)[1L]
  rows <- oc$by_dose[oc$by_dose$design == planned, ]
  overall <- oc$by_scenario[oc$by_scenario$design == planned, ]
  marked <- paste0(rounded_percent(rows$recommended), ifelse(rows$best_dose, "*", ""))
  columns <- list(
    "Scenario" = overall$scenario, "Toxicity" = arm_cells(rows, percent(rows$true_tox, 3L)),
    "True response rate" = if (!is.null(rows$true_response)) {
      arm_cells(rows, percent(rows$true_response, 3L))
    },
    "Recommended" = arm_cells(rows, marked), "No dose" = rounded_percent(overall$recommend_none),
    "Mean patients" = fixed(overall$expansion_size, 1L)
  )
  columns$Scenario <- scenario_labels(columns$Scenario)
  assumed <- found$assumed_cases
  names(columns)[2:3] <- paste0(
    sprintf("True %s rate", c(event_word(expansion), "response")),
    ifelse(c("toxicity", "response") %in% assumed, " (assumed)", "")
  )
  subsection(
    "Operating characteristics of the expansion",
    paragraph(
      refer("arms"), "shows what the rules do once the",
      if (expansion$arms > 1L) "arms have" else "dose has", "been chosen.",
      if (uses_responses(expansion)) {
        "The best dose is the one that the rules would choose if the true rates were known."
      },
      expansion_assumptions(oc), "An arm is assumed to enrol up to each look, and to wait there.",
      if (pools_patients(planned_rules)) {
        "The pooled patients are left out here, and counted in the results of the whole trial."
      },
      if (length(assumed) > 0L) {
        placeholder(sprintf(
          "No rates of %s were given for the arms, so these are assumed. Confirm or replace them.",
          enumerate(assumed, "or")
        ))
      }
    ),
    table_block(
      new_frame(columns[lengths(columns) > 0L]), "Operating characteristics of the expansion",
      "arms",
      c(if (expansion$arms > 1L) "Arms go from the lowest dose up.", "* marks the best dose.")
    )
  )
}

expansion_size_section <- function(findings) {
  found <- findings$expansion
  n <- found$expansion$n
  rows <- found$arms$by_scenario
  columns <- split(rows$recommend_best, in_order(rows$design))
  sizes <- vapply(found$arms$expansions, `[[`, 0L, "n")
  labels <- paste0(names(columns), ifelse(sizes == n, " (planned)", ""))
  half <- exact_interval(n %/% 2L, n)
  subsection(
    "Size of the expansion",
    paragraph(
      "No hypothesis is tested, so the size is judged by the probability of a correct result:",
      "recommending the best dose or, where no dose is acceptable, recommending none.",
      sprintf(
        "With %s per arm it is %s in these scenarios.", count_of(n, "patient"),
        span_of(columns[[1L]], "recommend_best")
      ),
      goal_sentences(found$goal, columns[[1L]], n, "that size", "a correct result"),
      if (reads_escalation(findings$design$expansion)) arms_taken_as_given,
      refer("arm sizes"), "shows how the probability depends on the size.",
      sprintf(
        "The exact 95%% interval of a rate is widest near one half: for %d of %d it is %s to %s.",
        n %/% 2L, n, rounded_percent(half$lower), rounded_percent(half$upper)
      ),
      placeholder(adequacy_prompt(found$goal))
    ),
    table_block(
      new_frame(c(
        list(Scenario = scenario_labels(unique(rows$scenario))),
        stats::setNames(lapply(columns, rounded_percent, 1L), labels)[order(sizes)]
      )),
      "Probability of a correct result by the size of an arm", "arm sizes",
      c(
        if (length(found$expansion$looks) > 1L) "The looks are scaled with the size.",
        if (has_own_bounds(found$expansion)) own_bounds_scaled,
        "Counts are whole numbers, so a larger size is not always better in every scenario."
      )
    )
  )
}
