# A protocol's figures for the escalation and the expansion together.

# NULL for a design without an expansion. It lists its doses.
describe_overall_maximum <- function(design, is_part = FALSE) {
  expansion <- design[["expansion"]]
  if (is.null(expansion)) {
    return(NULL)
  }
  doses <- dose_count(design)
  most <- c(
    "the escalation" = design[["n_max"]] %||% (most_at_dose(design) * doses),
    "backfill" = if (!is.null(design[["backfill"]])) most_backfilled(design, doses),
    "the expansion" = length(possible_distances(design)) * expansion$n
  )
  sprintf(
    "%s has at most %s: %s.", if (is_part) "This part" else "The whole trial",
    count_of(sum(most), "evaluable patient"), enumerate(paste(number(most), "in", names(most)))
  )
}

# A subsection of the operating characteristics.
whole_trial_section <- function(findings) {
  found <- findings[["expansion"]]
  oc <- found$whole
  if (is.null(oc)) {
    return(NULL)
  }
  rows <- scenario_figures(list(oc = oc))
  figures <- Map(format_expansion_measure, rows[expansion_measures], expansion_measures)
  names(figures) <- expansion_labels[expansion_measures]
  subsection(
    "The escalation and the expansion together",
    paragraph(
      "The figures above are those of the escalation alone.", refer("whole trial"),
      "follows each scenario through the expansion, whose arms depend on the escalation's results.",
      "The best dose is the one that the rules would choose if the true rates were known.",
      sprintf(
        "The probability that the escalation leaves it out of the expansion is %s.",
        span_of(rows$best_not_arm, "best_not_arm")
      ),
      "A neighbouring dose may be nearly as good, so", refer("recommended rates"),
      "gives the true rates at the dose that is recommended.",
      if (is_listed(findings)) phrase(refer("whole by dose"), "gives the results by dose."),
      if (oc$method != findings$main$oc$method) paste0("They come from ", describe_method(oc), "."),
      expansion_assumptions(oc), assumed_rates_clause(found$assumed)
    ),
    table_block(
      new_frame(c(list(Scenario = rows$scenario), figures)),
      "Operating characteristics of the escalation and the expansion together", "whole trial",
      c(
        "Where no dose is acceptable, recommending none counts as recommending the best.",
        sprintf(
          "A dose is too toxic if its true %s rate is above %s. Patients are means.",
          event_word(found$expansion), percent(found$expansion$tox_limit)
        )
      )
    ),
    recommended_rates_block(oc, rows, is_listed(findings)),
    if (is_listed(findings)) whole_by_dose_block(oc, findings)
  )
}

# For each scenario, its most frequent sets of arms. More are left to the script.
most_arm_sets <- 3L

recommended_rates_block <- function(oc, rows, listed) {
  shown <- intersect(shown_expansion_measures(oc), recommended_rates)
  columns <- Map(format_expansion_measure, rows[shown], shown)
  names(columns) <- sub(" at the recommended dose", "", expansion_labels[shown], fixed = TRUE)
  if (listed) {
    sets <- common_arm_sets(oc)
    sets <- sets[order(-sets$probability), ]
    cells <- split(
      sprintf("%s (%s)", sets$label, rounded_percent(sets$probability)),
      factor(sets$scenario, oc$by_scenario$scenario)
    )
    cells <- lapply(unname(cells), utils::head, most_arm_sets)
    columns[["Arms most often compared"]] <- vapply(cells, paste, "", collapse = "; ")
  }
  table_block(
    new_frame(c(list(Scenario = rows$scenario), columns)),
    "True rates at the recommended dose, and the doses that are compared", "recommended rates",
    "The rates are means over the trials that recommend a dose.",
    left = c(1L, if (listed) length(columns) + 1L)
  )
}

assumed_rates_clause <- function(assumed) {
  if (length(assumed) > 0L) {
    placeholder(
      if ("response" %in% assumed) {
        paste(
          "No response rates were given: those used here level off at the dose below the true MTD.",
          sprintf(
            "Of several scenarios, the first with the highest MTD levels off %d doses below it.",
            early_plateau
          )
        )
      },
      if ("event" %in% assumed) {
        "No rates of the monitored event were given: those used here follow the DLT rates."
      },
      "Confirm or replace them."
    )
  }
}

whole_by_dose_block <- function(oc, findings) {
  rows <- oc$by_dose
  cells <- expansion_dose_table(rows, oc)[-1L]
  cells <- cells[setdiff(names(cells), c("Toxic", "Futile"))]
  cells$Recommended <- paste0(ifelse(rows$best_dose, "* ", ""), cells$Recommended)
  names(cells) <- sub("^(True .*)", "\\1 rate", names(cells))
  ours <- c(findings$expansion$assumed, "DLT"[findings$assumed_rates])
  assumed <- names(cells) %in% sprintf("True %s rate", ours)
  names(cells)[assumed] <- paste(names(cells)[assumed], "(assumed)")
  names(cells)[names(cells) == "Patients"] <- "Expansion patients"
  scenario_dose_block(
    oc, findings$design, cells, "Results of the expansion by dose; * marks the best dose",
    "whole by dose"
  )
}
