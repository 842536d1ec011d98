# A protocol's operating characteristics. See report-studies.R for `findings`.

is_listed <- function(findings) length(findings$scenarios$names) <= listed_scenarios

# A row per scenario, or one of their means, with `dlts`, the DLTs expected in a trial.
scenario_figures <- function(found) {
  rows <- found$oc$by_scenario
  rows$dlts <- rows$toxicity * rows$sample_size
  if (nrow(rows) <= listed_scenarios) {
    return(replace(rows, "scenario", list(scenario_labels(rows$scenario))))
  }
  means <- as.list(colMeans(Filter(is.double, rows[-(1:2)])))
  new_frame(c(list(scenario = paste("Mean over", count_of(nrow(rows), "scenario"))), means))
}

figure_columns <- function(rows, shown) {
  labels <- c(
    sample_size = "Mean patients", dlts = "Mean DLTs", duration = "Mean days", measure_labels
  )
  columns <- lapply(shown, function(name) {
    switch(name,
      dlts = fixed(rows$dlts, 1L), duration = fixed(rows$duration, 0L),
      format_measure(rows[[name]], name)
    )
  })
  stats::setNames(columns, labels[shown])
}

method_sentence <- function(oc, subject = "The figures") {
  if (oc$method == "exact") {
    return(paste(subject, "come from exact calculation, and have no simulation error."))
  }
  c(sprintf("%s come from %s.", subject, describe_method(oc)), describe_error(oc))
}

# For tables whose rows or columns, which `labels` name, come from several studies.
methods_note <- function(findings, labels) {
  methods <- vapply(findings, function(found) describe_method(found$oc), "")
  if (all(methods == methods[1L])) {
    return(paste0(capitalise(methods[1L]), "."))
  }
  groups <- vapply(split(labels, in_order(methods)), enumerate, "")
  sprintf("%s: %s.", groups, names(groups))
}

escalation_only <- function(design) {
  if (!is.null(design[["expansion"]])) "It covers the escalation only, and not the expansion."
}

oc_section <- function(findings) {
  oc <- findings$main$oc
  section(
    "Operating characteristics",
    paragraph(
      sprintf(
        "The design was evaluated in %s.", count_of(length(findings$scenarios$names), "scenario")
      ),
      method_sentence(oc),
      placeholder(
        if (findings$assumed_rates) "No scenarios were given, so their DLT rates are assumed.",
        "Confirm that the scenarios cover what is plausible for this treatment."
      )
    ),
    list_block(c(
      "These results assume that the safety committee follows the design's advice.",
      oc_assumptions(findings$design), describe_accrual(oc$accrual, oc$designs),
      if (is.null(oc$accrual) && !is.null(describe_filling(findings$design))) {
        "They assume that a cohort that has begun is filled."
      },
      if (!is.null(findings[["expansion"]])) "The expansion is left out, unless stated otherwise."
    )),
    subsection(
      "Selection of the MTD and allocation of patients",
      if (is_listed(findings)) by_dose_blocks(findings), overall_blocks(findings)
    ),
    range_section(findings), sensitivity_section(findings), whole_trial_section(findings)
  )
}

by_dose_blocks <- function(findings) {
  oc <- findings$main$oc
  design <- findings$design
  cells <- dose_table(oc$by_dose, design)[c("True DLT rate", "Selected", "Patients", "DLTs")]
  names(cells)[-1L] <- c("Selected as MTD", "Mean patients", "Mean DLTs")
  if (findings$assumed_rates) names(cells)[1L] <- "True DLT rate (assumed)"
  if (isTRUE(design$backfill$needs_response)) {
    responses <- list("True response rate" = rounded_percent(c(findings$scenarios$responses), 1L))
    cells <- new_frame(append(as.list(cells), responses, 1L))
  }
  c(
    paragraph(
      refer("by dose"),
      "gives, for each scenario, the probability that each dose is selected as the",
      "MTD, and the mean numbers of patients and of DLTs at it."
    ),
    scenario_dose_block(
      oc, design, cells, "Operating characteristics by dose; * marks a true MTD", "by dose"
    )
  )
}

# `cells` has a column for each measure, and a row for each of `oc$by_dose`.
scenario_dose_block <- function(oc, design, cells, caption, key) {
  scenarios <- scenario_labels(oc$by_scenario$scenario)
  doses <- dose_labels(design, seq_len(dose_count(design)))
  if (!has_labels(design)) doses <- paste("Level", doses)
  # Doses go across the page if they all fit. Otherwise they go down, so that none is split off.
  across <- length(doses) <= if (max(nchar(doses)) > 10L) 5L else 7L
  if (across) {
    inner <- list(Measure = names(cells))
    cells <- lapply(seq_along(doses), function(dose) c(t(cells[oc$by_dose$dose == dose, ])))
    names(cells) <- doses
  } else {
    inner <- list(Dose = if (has_labels(design)) dose_names(design, seq_along(doses)) else doses)
  }
  group <- lengths(inner, use.names = FALSE)
  rows <- c(
    list(Scenario = group_labels(scenarios, group)), lapply(inner, rep, length(scenarios)), cells
  )
  table_block(new_frame(rows), caption, key, left = 1:2, group = group)
}

# A column in which each label heads a group of `size` rows.
group_labels <- function(labels, size) c(rbind(labels, matrix("", size - 1L, length(labels))))

overall_blocks <- function(findings) {
  rows <- scenario_figures(findings$main)
  shown <- c("pcs", "select_over", "no_selection", "early_stop", "safety", "overdose_risk")
  part <- stage_name(findings)
  c(
    paragraph(
      refer("overall"),
      sprintf("summarises the %s as a whole.", part), "A selection is correct if it is a true MTD",
      "or, where all doses are too toxic, if no dose is selected.",
      no_selection_sentences(findings$design, rows, follows(findings))
    ),
    table_block(
      new_frame(c(list(Scenario = rows$scenario), figure_columns(rows, shown))),
      paste("Operating characteristics of the whole", part), "overall",
      paste(
        "\"Patients at or below the MTD\" is a share of the patients; the other columns are",
        "probabilities. The MTD here is the highest true MTD. Where there is none, every dose",
        "counts as above it."
      )
    )
  )
}

no_selection_sentences <- function(design, rows, is_limited) {
  if (all(is_same(rows$no_selection, rows$early_stop))) {
    return("In these scenarios a trial selects no dose only when it stops for toxicity.")
  }
  reasons <- c(
    if (isTRUE(design$mtd_cap)) {
      sprintf("every estimated DLT rate is above %s", percent(design$ei[2L]))
    },
    if (isTRUE(design$mtd_min_n > 1L)) paste("no suitable dose has", enough_patients(design)),
    if (identical(design$variant, "previous")) "the dose below the excluded one was never given",
    if (is_limited) "the leading parts allow no dose"
  )
  paste0(
    "\"Selects no dose\" exceeds \"Stops for toxicity\" because it counts both the trials that a ",
    "safety rule stops and those that reach their end with no dose that qualifies as the MTD",
    if (length(reasons) > 0L) paste(", as when", enumerate(reasons, "or")), "."
  )
}

range_section <- function(findings) {
  oc <- findings$main$oc
  rows <- scenario_figures(findings$main)
  spread <- function(counts, column, heading) {
    ends <- if (is_listed(findings)) count_percentiles(counts, column)
    if (!is.null(ends)) {
      stats::setNames(
        list(sprintf("%.0f (%.0f to %.0f)", ends[, 2L], ends[, 1L], ends[, 3L])), heading
      )
    }
  }
  columns <- c(
    figure_columns(rows, "sample_size"), spread(oc$sample_sizes, "n", "Median patients (range)"),
    figure_columns(rows, "dlts"), spread(oc$dlt_counts, "dlt", "Median DLTs (range)")
  )
  subsection(
    "Numbers of patients and of DLTs",
    paragraph(
      refer("ranges"),
      "gives the numbers of evaluable patients and of DLTs to be expected.",
      if (!is.null(findings$design$backfill)) "They include backfill patients."
    ),
    table_block(
      new_frame(c(list(Scenario = rows$scenario), columns)),
      paste("Patients and DLTs in the", stage_name(findings)), "ranges",
      if (length(columns) > 2L) range_note
    )
  )
}

range_note <- "A range runs from the 5th to the 95th percentile."

worst_section <- function(findings) {
  worst <- findings$worst
  rates <- vapply(worst$curve, percent_against, "", worst$rate, 1L)
  section("Worst case", paragraph(
    sprintf(
      "For this analysis a dose is regarded as toxic if its true DLT rate is %s or more.",
      percent(worst$rate)
    ),
    if (is.null(worst$oc)) {
      "The scenarios in which the rate does not decrease with dose were searched numerically."
    } else {
      sprintf(
        "The scenarios examined have a rate of 0 below a given dose and of %s from it onward (%s).",
        percent(worst$rate), describe_method(worst$oc)
      )
    },
    sprintf(
      paste(
        "The highest probability found of selecting a toxic dose is %s, with true DLT rates of %s.",
        "The highest mean number of patients found at toxic doses, in any scenario, is %s."
      ),
      rounded_percent(worst$risk, 1L),
      if (all(rates == rates[1L])) paste(rates[1L], "at every dose") else enumerate(rates),
      fixed(worst$patients, 1L)
    ),
    "A scenario that was not examined may be worse.", untimed_sentence(findings$design),
    if (!is.null(findings$design[["expansion"]])) "Expansion patients are not counted."
  ))
}

untimed_sentence <- function(design) {
  if (depends_on_time(design)) {
    sprintf("This analysis takes the design without %s.", enumerate(last = "or", c(
      if (decides_early(design)) "decisions on pending outcomes",
      if (!is.null(design$backfill)) "backfill"
    )))
  }
}
