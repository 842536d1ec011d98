# An expansion, its bounds and its operating characteristics, as text and tables.

#' @export
as_blocks.i3p3_expansion <- function(x, ...) {
  expansion <- with_default_limit(check_expansion(x))
  # Its limit is not known until it is given to a design.
  open <- is.null(expansion$tox_limit)
  if (open) expansion$false_stop <- NULL
  c(
    headline(paste("Expansion:", format(expansion))),
    list_block(describe_expansion(expansion, after_mtd = FALSE)),
    if (open && is.null(expansion$toxic_at)) {
      paragraph("In a design, the toxicity bound takes the target as its limit.")
    }
  )
}

#' @export
print.i3p3_expansion <- function(x, ...) print.i3p3_result(x)

# Consecutive looks with the same bounds share a row.
bounds_table <- function(bounds, expansion) {
  pair <- paste(bounds$toxic_at, bounds$futile_at)
  ranges <- bound_ranges(bounds$n, match(pair, pair))
  shown <- function(counts, suffix) ifelse(is.na(counts), "-", paste(counts, suffix))
  futile <- shown(bounds$futile_at[ranges$count], "or fewer")
  columns <- list(
    ranges$patients,
    if (has_toxicity_bound(expansion)) shown(bounds$toxic_at[ranges$count], "or more"),
    if (has_futility_bound(expansion)) replace(futile, futile == "0 or fewer", "0")
  )
  names(columns) <- c(
    "Evaluable patients", sprintf("Close for toxicity (%ss)", event_word(expansion)),
    "Close for futility (responses)"
  )
  new_frame(columns[lengths(columns) > 0L])
}

bounds_block <- function(table) {
  cells <- bounds_table(table$bounds, table$expansion)
  if (length(cells) > 1L) {
    table_block(
      cells, "Counts at which an arm closes", "expansion bounds",
      if (any(cells == "-")) "A dash means that no count closes the arm at that look."
    )
  }
}

closure_block <- function(table) {
  rows <- table$closure
  if (is.null(rows)) {
    return(NULL)
  }
  expansion <- table$expansion
  toxicity <- rows$bound == "toxicity"
  limit <- ifelse(toxicity, expansion$tox_limit %||% NA, expansion$response_limit %||% NA)
  limit <- as.double(limit)
  bad <- ifelse(toxicity, is_above(rows$rate, limit), is_below(rows$rate, limit))
  verdict <- ifelse(bad, ifelse(toxicity, "Too toxic", "Not active enough"), "Acceptable")
  table_block(
    new_frame(list(
      "Bound" = capitalise(rows$bound),
      "True rate" = paste(
        percent(rows$rate, 4L), ifelse(toxicity, paste0(event_word(expansion), "s"), "responses")
      ),
      "The arm is" = ifelse(
        is.na(limit), "", ifelse(is_same(rows$rate, limit), "At the limit", verdict)
      ),
      "Closes" = rounded_percent(rows$closed, 1L), "Mean patients" = fixed(rows$patients, 1L)
    )),
    "Probability of closing an arm", "expansion closure",
    "Each row is for one arm under that bound alone, and includes the last look.", left = 1:3
  )
}

#' @export
as_blocks.i3p3_expansion_table <- function(x, ...) {
  c(
    headline(paste("Stopping bounds of an expansion:", format(x$expansion))),
    list_block(describe_expansion(x$expansion, after_mtd = FALSE)[-1L]),
    bounds_block(x), closure_block(x)
  )
}

# Operating characteristics ----

expansion_labels <- c(
  recommend_best = "Best dose recommended", recommend_toxic = "Too toxic a dose recommended",
  recommend_none = "No dose recommended", best_not_arm = "Best dose not an arm",
  expansion_size = "Expansion patients", total_patients = "All patients",
  recommended_tox = "Mean true DLT rate at the recommended dose",
  recommended_response = "Mean true response rate at the recommended dose"
)

is_alone <- function(x) inherits(x, "i3p3_expansion_oc")

# The rows of `by_dose` or `by_scenario`, without those of designs that have no expansion.
expansion_rows <- function(x, part) {
  rows <- x[[part]]
  rows[!is.na(rows[["recommended"]] %||% rows$recommend_best), ]
}

expansion_dose_heading <- function(x) if (is_alone(x)) "Arm" else oc_dose_heading(x)

expansion_dose_table <- function(rows, x) {
  columns <- list(
    "Design" = if (length(unique(rows$design)) > 1L) rows$design,
    "Dose" = paste0(dose_labels(oc_dose_list(x), rows$dose), ifelse(rows$best_dose, " *", "")),
    "True DLT" = if (!is_alone(x) || is.null(rows$true_event)) rounded_percent(rows$true_tox, 1L),
    "True event" = if (!is.null(rows$true_event)) rounded_percent(rows$true_event, 1L),
    "True response" = if (!is.null(rows$true_response)) rounded_percent(rows$true_response, 1L),
    "Recommended" = rounded_percent(rows$recommended, 1L),
    "Patients" = fixed(rows$expansion_patients, 1L),
    "Toxic" = rounded_percent(rows$closed_toxic, 1L),
    "Futile" = rounded_percent(rows$closed_futile, 1L)
  )
  names(columns)[2L] <- expansion_dose_heading(x)
  new_frame(columns[lengths(columns) > 0L])
}

expansion_dose_blocks <- function(x) {
  rows <- expansion_rows(x, "by_dose")
  parts <- split(rows, in_order(rows$scenario))
  titles <- if (length(parts) > 1L) paste("Scenario", names(parts), "by dose") else "By dose"
  do.call(c, unname(Map(function(part, title) {
    table <- expansion_dose_table(part, x)
    table_block(
      table, paste0(title, ", in the expansion; * marks the best dose"),
      left = seq_len(1L + (names(table)[1L] == "Design"))
    )
  }, parts, titles)))
}

shown_expansion_measures <- function(x) {
  known <- function(measure) !all(is.na(x$by_scenario[[measure]]))
  c(
    setdiff(expansion_measures, if (is_alone(x)) c("best_not_arm", "total_patients")),
    Filter(known, recommended_rates)
  )
}

format_expansion_measure <- function(values, measure) {
  counted <- measure %in% c("expansion_size", "total_patients")
  replace(if (counted) fixed(values, 1L) else rounded_percent(values, 1L), is.na(values), "-")
}

# Sets of arms that are compared less often than this are not shown.
rare_arm_set <- 0.005

# The rows of `arm_sets` that are not rare, with their doses as a `label`.
common_arm_sets <- function(x) {
  rows <- x$arm_sets[x$arm_sets$probability >= rare_arm_set, ]
  dose_list <- oc_dose_list(x)
  positions <- lapply(strsplit(rows$arms, ", ", fixed = TRUE), as.integer)
  rows$label <- vapply(positions, function(at) enumerate(dose_labels(dose_list, at)), "")
  rows
}

rare_sets_note <- sprintf("Sets below %s%% are not shown.", 100 * rare_arm_set)

# NULL for an expansion alone, and for a result that an earlier release saved.
arm_sets_block <- function(x) {
  if (is.null(x[["arm_sets"]])) {
    return(NULL)
  }
  rows <- common_arm_sets(x)
  several <- function(key) if (length(unique(x$by_scenario[[key]])) > 1L) rows[[key]]
  columns <- list(
    Design = several("design"), Scenario = several("scenario"), Arms = rows$label,
    Probability = rounded_percent(rows$probability, 1L)
  )
  columns <- columns[lengths(columns) > 0L]
  if (nrow(rows) > 0L) {
    table_block(
      new_frame(columns), "The doses that are compared", note = rare_sets_note,
      left = seq_len(length(columns) - 1L)
    )
  }
}

# The measures down, and each design's scenarios across; or their means, if those are many.
expansion_measure_block <- function(x) {
  rows <- expansion_rows(x, "by_scenario")
  caption <- if (is_alone(x)) "Overall" else "The whole trial"
  several <- vapply(rows[c("design", "scenario")], function(key) any(key != key[1L]), NA)
  if (!several[["design"]] && length(x[["designs"]]) > 1L) {
    caption <- paste0(caption, ", with ", rows$design[1L])
  }
  if (several[["scenario"]] && nrow(rows) > few_scenarios) {
    caption <- paste0(caption, ": mean over ", count_scenarios(rows))
    rows <- measures_by_design(rows)
    several[["scenario"]] <- FALSE
  }
  headings <- if (!several[["scenario"]]) {
    rows$design
  } else {
    paste0(if (several[["design"]]) paste0(rows$design, ", "), scenario_labels(rows$scenario, "#"))
  }
  shown <- shown_expansion_measures(x)
  cells <- matrix(unlist(Map(format_expansion_measure, rows[shown], shown)), nrow(rows))
  columns <- stats::setNames(lapply(seq_len(nrow(rows)), function(i) cells[i, ]), headings)
  table <- new_frame(c(list(Measure = unname(expansion_labels[shown])), columns))
  table_block(if (several[["design"]]) turn_designs(table) else table, caption)
}

lacks_limit <- function(expansion) !is.null(expansion[["toxic_at"]]) && is.null(expansion$tox_limit)

expansion_method <- function(x) {
  expansions <- x[["expansions"]] %||% Filter(length, lapply(x$designs, `[[`, "expansion"))
  simulated <- !is_alone(x) & vapply(expansions, needs_simulation, NA, x[["accrual"]])
  pooled <- vapply(expansions, pools_patients, NA)
  of <- function(chosen) if (all(chosen)) "" else paste(" of", enumerate_some(names(which(chosen))))
  c(
    if (!all(simulated)) {
      c(
        sprintf(
          "The expansion%s is calculated exactly, from its own patients only.", of(!simulated)
        ),
        if (x$method != "exact") "Only the probability of each MTD is simulated for it."
      )
    },
    if (any(simulated)) {
      sprintf(
        "The expansion%s is simulated, with standard errors of at most %s percentage points.",
        of(simulated), number(100 * max(x$by_dose$recommended_se, 0, na.rm = TRUE), 2L)
      )
    },
    if (is_alone(x) && any(vapply(expansions, lacks_limit, NA))) {
      "No limit on toxicity is given beside the bounds, so no dose counts as too toxic."
    },
    if (any(pooled) && !is_alone(x)) {
      sprintf(
        "The choice%s pools the escalation's patients, so it is not wholly randomised.", of(pooled)
      )
    }
  )
}

# What the figures assume.
expansion_assumptions <- function(x) {
  tied <- !is.null(x$by_dose$true_response) && !is.null(x$odds_ratio)
  differ <- scenarios_at_odds(x, "best_dose")
  c(
    expansion_method(x),
    if (differ > 0L) {
      sprintf(
        "Caution: the best dose differs in %s, as each expansion's own limits and rule define it.",
        count_of(differ, "scenario")
      )
    },
    if (tied && x$odds_ratio == 1) "Toxicity and response are independent within a patient.",
    if (tied && x$odds_ratio != 1) {
      sprintf(
        "Toxicity and response have an odds ratio of %s within a patient.", number(x$odds_ratio, 4L)
      )
    }
  )
}

expansion_oc_blocks <- function(x) {
  if (!has_expansion_results(x)) {
    return(NULL)
  }
  by_dose <- nrow(x$by_scenario) <= 7L
  doses <- expansion_rows(x, "by_dose")
  c(
    if (by_dose) c(expansion_dose_blocks(x), arm_sets_block(x)), expansion_measure_block(x),
    sentence_lines(
      if (by_dose) "Toxic and Futile are the probabilities that the dose's arm closes for each.",
      if (!all(tapply(doses$best_dose, cumsum(doses$dose == 1L), any))) {
        "Where no dose is the best, recommending none counts as recommending the best."
      },
      expansion_assumptions(x),
      if (!is.null(x$accrual) && is.null(x[["time_spent"]])) {
        "Durations are those of the escalation alone."
      }
    )
  )
}

#' @export
as_blocks.i3p3_expansion_oc <- function(x, ...) {
  title <- sprintf(
    "Operating characteristics of an expansion (%s)", enumerate_some(names(x$expansions))
  )
  c(headline(title), expansion_oc_blocks(x))
}

#' @export
glance.i3p3_expansion_oc <- function(x, ...) {
  means <- measures_by_design(x$by_scenario)
  means[intersect(c("design", expansion_measures, recommended_rates), names(means))]
}

#' @export
glance.i3p3_expansion_table <- function(x, ...) {
  new_frame(list(n = x$expansion$n, arms = x$expansion$arms, looks = nrow(x$bounds)))
}
