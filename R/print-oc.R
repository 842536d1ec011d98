# Operating characteristics as text and tables.

measure_labels <- c(
  pcs = "Correct selection", safety = "Patients at or below the MTD",
  toxicity = "Patients with a DLT", select_over = "Selects above the MTD",
  no_selection = "Selects no dose", early_stop = "Stops for toxicity",
  overdose_risk = "Over 60% treated above the MTD", sample_size = "Patients",
  duration = "Duration in days", turned_away = "Patients turned away",
  backfilled = "Patients backfilled", not_evaluable = "Patients not evaluable",
  total_duration = "Days with the expansion", never_opened = "Never opens",
  days_to_open = "Days waiting to open", days_held = "Days waiting after that"
)

# Up to this many scenarios are shown one by one; more are summarised.
few_scenarios <- 16L

# Up to this many designs stand side by side in a table.
few_designs <- 5L

# A table with the designs across, after `keys` columns of labels. More than a few designs go down.
turn_designs <- function(table, keys = 1L) {
  labels <- unclass(table)[seq_len(keys)]
  cells <- as.matrix(table[-seq_len(keys)])
  if (ncol(cells) <= few_designs) {
    return(table)
  }
  headings <- if (keys == 1L) {
    labels[[1L]]
  } else {
    sprintf("%s (MTD %s)", scenario_labels(labels[[1L]], "#"), labels[[2L]])
  }
  rows <- lapply(seq_len(nrow(cells)), function(i) unname(cells[i, ]))
  new_frame(c(list(Design = names(table)[-seq_len(keys)]), stats::setNames(rows, headings)))
}

scenario_labels <- function(names, prefix = "Scenario ") {
  sub("^(?=[0-9]+$)", prefix, names, perl = TRUE)
}

# "14 scenarios", or "2 to 14 scenarios" when joined results give the designs different numbers.
count_scenarios <- function(rows) {
  counts <- range(table(rows$design))
  most <- count_of(counts[2L], "scenario")
  if (counts[1L] < counts[2L]) paste(number(counts[1L]), "to", most) else most
}

# The doses and the levels of a result, each if the designs that list them agree on them.
oc_dose_list <- function(x) {
  agreed <- function(field) {
    listed <- unique(lapply(x$designs, `[[`, field))
    listed <- listed[lengths(listed) > 0L]
    if (length(listed) == 1L && length(listed[[1L]]) == max(x$by_dose$dose)) listed[[1L]]
  }
  labelled <- any(vapply(x$designs, has_labels, NA))
  dose_list <- list(doses = if (labelled) agreed("doses"), levels = agreed("levels"))
  if (!is.null(dose_list$doses)) dose_list$drugs <- Find(length, lapply(x$designs, `[[`, "drugs"))
  dose_list
}

# Where the designs name their levels differently, only positions are left. They must not be
# mistaken for levels.
has_rival_levels <- function(x, dose_list = oc_dose_list(x)) {
  named <- any(lengths(lapply(x$designs, `[[`, "levels")) > 0L)
  named && is.null(dose_list$levels) && !has_labels(dose_list)
}

oc_dose_heading <- function(x) {
  if (has_rival_levels(x)) "Dose, counted from the lowest" else dose_heading(oc_dose_list(x))
}

# Each scenario's true MTDs, named by the scenario: "40 mg", "2 to 4" or "none".
true_mtd_labels <- function(x) {
  dose_list <- short_doses(oc_dose_list(x), 14L)
  prefix <- if (has_rival_levels(x, dose_list)) "position " else ""
  vapply(split(x$by_dose, in_order(x$by_dose$scenario)), function(rows) {
    sets <- unique(lapply(split(rows, rows$design), function(own) own$dose[own$true_mtd]))
    labels <- paste0(prefix, dose_labels(dose_list, sets[[1L]]))
    if (length(sets) > 1L) {
      "varies"
    } else if (length(sets[[1L]]) == 0L) {
      "none"
    } else if (length(labels) > 2L && all(diff(sets[[1L]]) == 1L)) {
      paste(labels[1L], "to", labels[length(labels)])
    } else {
      toString(labels)
    }
  }, "")
}

describe_method <- function(x) {
  if (x$method == "exact") {
    return("exact calculation")
  }
  sprintf(
    "%s per scenario, seed %s%s", count_of(x$n_trials, "simulated trial"),
    toString(sprintf("%.0f", x$seed)),
    if (is.null(x[["exact"]])) "" else paste("; exact for", enumerate_some(x$exact))
  )
}

describe_error <- function(x) {
  if (x$method != "exact" && x$n_trials > 1) {
    sprintf(
      "Monte Carlo standard errors are at most %s percentage points for selection and %s patients.",
      number(100 * max(x$by_dose$selection_se), 2L), number(max(x$by_dose$patients_se), 2L)
    )
  }
}

# What the figures assume. A sentence that holds for only some of the designs names them.
describe_assumptions <- function(designs) {
  assumed <- lapply(designs, oc_assumptions)
  vapply(unique(unlist(assumed)), function(sentence) {
    holds <- vapply(assumed, function(own) sentence %in% own, NA)
    owners <- enumerate_some(unique(names(designs)[holds]))
    if (all(holds)) sentence else paste0(owners, ": ", sentence)
  }, "", USE.NAMES = FALSE)
}

# By what truth the designs are scored, where a reader could assume another.
describe_scoring <- function(x) {
  aims <- x[["scored_by"]]
  rescored <- any(vapply(names(aims), function(name) {
    !share_aim(list(aims[[name]], x$designs[[name]]))
  }, NA))
  c(
    if (rescored) vapply(unique(aims), FUN.VALUE = "", function(aim) {
      owners <- unique(names(aims)[vapply(aims, identical, NA, aim)])
      sprintf(
        "A target of %s and an equivalence interval of %s define the true MTDs for %s.",
        percent(aim$target), percent_range(aim$ei),
        if (all(names(x$designs) %in% owners)) "every design" else enumerate_some(owners)
      )
    }),
    if (scenarios_at_odds(x, "true_mtd") > 0L) {
      paste(differing_truths(x), "Give `scored_by` to score them all by one target and interval.")
    }
  )
}

differing_truths <- function(x) {
  differ <- scenarios_at_odds(x, "true_mtd")
  if (differ > 0L) {
    sprintf(
      "Caution: the designs have different true MTDs%s, so their results%s cannot be compared.",
      if (scenario_count(x) > 1L) paste(" in", count_of(differ, "scenario")) else "",
      if (scenario_count(x) > 1L) " there" else ""
    )
  }
}

scenario_count <- function(result) length(unique(result$by_scenario$scenario))

# The number of scenarios in which the designs disagree on which doses `column` marks.
scenarios_at_odds <- function(x, column) {
  known <- which(!is.na(x$by_dose[[column]]))
  marks <- x$by_dose[[column]][known]
  scenario <- x$by_dose$scenario[known]
  cell <- match(scenario, scenario) * (limits$doses + 1) + x$by_dose$dose[known]
  length(unique(scenario[marks != marks[match(cell, cell)]]))
}

oc_remarks <- function(x) {
  c(
    describe_aims(x$designs), describe_scoring(x), describe_accrual(x$accrual, x$designs),
    describe_assumptions(x$designs), describe_error(x)
  )
}

# A plot is often seen alone, so its caption repeats the method and what it assumes.
oc_caption <- function(x, key = NULL) {
  method <- paste0(capitalise(describe_method(x)), ".")
  paste(collapse = " ", c(
    key, describe_scoring(x), method, describe_accrual(x$accrual, x$designs),
    describe_assumptions(x$designs)
  ))
}

format_measure <- function(values, measure) {
  counted <- measure %in% c("sample_size", timed_measures, "total_duration", link_measures[-1L])
  if (counted) fixed(values, 1L) else rounded_percent(values, 1L)
}

# Text tables for readers: one scenario by dose, and the measures down with `columns` across.
dose_table <- function(rows, dose_list, heading = dose_heading(dose_list)) {
  table <- new_frame(list(
    "Design" = rows$design,
    "Dose" = dose_labels(dose_list, rows$dose),
    "True DLT rate" = paste0(ifelse(rows$true_mtd, "* ", ""), rounded_percent(rows$true_tox, 1L)),
    "Selected" = rounded_percent(rows$selection, 1L),
    "Patients" = fixed(rows$patients, 1L),
    "DLTs" = fixed(rows$dlts, 1L)
  ))
  names(table)[2L] <- heading
  if (length(unique(rows$design)) == 1L) table[-1L] else table
}

measure_table <- function(rows, columns, spread = FALSE) {
  never <- Filter(function(measure) all(rows[[measure]] == 0), c(timed_measures, link_measures))
  shown <- setdiff(measures_in(rows), c(never, if (!runs_on(rows)) "total_duration"))
  cells <- vapply(shown, function(measure) {
    text <- format_measure(rows[[measure]], measure)
    sd <- if (spread) sub("%", "", format_measure(rows[[paste0(measure, "_sd")]], measure))
    if (spread) sprintf("%s (%s)", text, sd) else text
  }, character(nrow(rows)))
  cells <- matrix(cells, nrow(rows))
  turn_designs(new_frame(c(
    list(Measure = unname(measure_labels[shown])),
    stats::setNames(lapply(seq_len(nrow(rows)), function(i) cells[i, ]), columns)
  )))
}

dose_tables <- function(x) {
  parts <- split(x$by_dose, in_order(x$by_dose$scenario))
  titles <- if (length(parts) > 1L) paste("Scenario", names(parts), "by dose") else "By dose"
  tables <- lapply(parts, dose_table, oc_dose_list(x), oc_dose_heading(x))
  stats::setNames(tables, paste0(titles, "; * marks a true MTD"))
}

# Scenarios down: one design has its main measures across; several have a table for each measure.
scenario_tables <- function(x) {
  rows <- x$by_scenario
  mtds <- true_mtd_labels(x)
  with_scenarios <- function(columns) {
    new_frame(c(list(Scenario = names(mtds), "True MTD" = unname(mtds)), columns))
  }
  column <- function(own, measure) {
    format_measure(own[[measure]][match(names(mtds), own$scenario)], measure)
  }
  shown <- intersect(c("pcs", "select_over", "safety", "duration"), names(rows))
  designs <- split(rows, in_order(rows$design))
  if (length(designs) == 1L) {
    headings <- c("Correct selection", "Selects above it", "Patients at or below it", "Days")
    names(shown) <- headings[seq_along(shown)]
    return(list("By scenario" = with_scenarios(lapply(shown, column, own = rows))))
  }
  names(shown) <- measure_labels[shown]
  lapply(shown, function(measure) {
    turn_designs(with_scenarios(lapply(designs, column, measure)), keys = 2L)
  })
}

overall_table <- function(x) {
  rows <- x$by_scenario
  if (all(rows$scenario == rows$scenario[1L])) {
    return(list(Overall = measure_table(rows, rows$design)))
  }
  means <- summary(x, by = "design")
  caption <- sprintf("Mean (standard deviation) over %s", count_scenarios(rows))
  stats::setNames(list(measure_table(means, means$design, spread = TRUE)), caption)
}

# A result's tables, named by their captions. A smaller result is shown in more detail.
oc_tables <- function(x, by_dose = nrow(x$by_scenario) <= 7L) {
  scenarios <- length(unique(x$by_scenario$scenario))
  c(
    if (by_dose) dose_tables(x),
    if (scenarios > 1L && scenarios <= few_scenarios) scenario_tables(x),
    overall_table(x),
    if (by_dose) duration_table(x)
  )
}

oc_title <- function(x) {
  designs <- unique(x$by_scenario$design)
  sprintf(
    "Operating characteristics of %s (%s)",
    if (length(designs) > 7L) count_of(length(designs), "design") else enumerate(designs),
    describe_method(x)
  )
}

#' @export
as_blocks.i3p3_oc <- function(x, ...) {
  c(
    headline(oc_title(x)), table_blocks(oc_tables(x)), time_block(x, nrow(x$by_scenario) <= 7L),
    sentence_lines(oc_remarks(x)), expansion_oc_blocks(x)
  )
}
