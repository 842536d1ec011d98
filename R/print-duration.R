# How long simulated trials take, and where their time goes.

time_parts_note <- paste(
  "Waiting for patients is the time that the main cohorts would take if they never paused. The",
  "others are the pauses, by their reason; removing one reason can lengthen another."
)

# Does an expansion lengthen any of these rows' trials?
runs_on <- function(rows) any(rows[["total_duration"]] > rows$duration)

# A row for each design and scenario, with each of the `time_parts` that takes any time, and the
# whole trial's `mean`, `median` and `longest` (90th percentile). NULL without such results.
time_by_part <- function(x) {
  spent <- x[["time_spent"]]
  if (is.null(spent)) {
    return(NULL)
  }
  parts <- split(spent$days, factor(spent$part, names(time_parts)))
  totals <- split(x$durations$total_duration, x$durations$probability)
  new_frame(c(
    x$by_scenario[c("design", "scenario")], Filter(function(days) any(days > 0), parts),
    list(mean = x$by_scenario$total_duration, median = totals[["0.5"]], longest = totals[["0.9"]])
  ))
}

# The same, with a row for each design. Its percentiles are means of those of the scenarios.
mean_time_by_part <- function(rows) {
  means <- stats::aggregate(rows[-(1:2)], list(design = in_order(rows$design)), mean)
  replace(means, "design", list(as.character(means$design)))
}

# The days of time_by_part() as text, under their headings.
time_columns <- function(rows) {
  labels <- c(time_parts, mean = "Mean in all", median = "Median", longest = "90th percentile")
  shown <- intersect(names(labels), names(rows))
  stats::setNames(lapply(rows[shown], fixed, 0L), labels[shown])
}

# NULL unless the trials ran in calendar time.
time_block <- function(x, by_scenario = TRUE) {
  rows <- time_by_part(x)
  if (is.null(rows)) {
    return(NULL)
  }
  caption <- "Where the time goes, in days"
  several <- vapply(rows[c("design", "scenario")], function(key) any(key != key[1L]), NA)
  if (several[["scenario"]] && !by_scenario) {
    caption <- paste0(caption, ": mean over ", count_scenarios(rows))
    rows <- mean_time_by_part(rows)
    several[["scenario"]] <- FALSE
  }
  headings <- if (several[["scenario"]]) {
    paste0(if (several[["design"]]) paste0(rows$design, ", "), scenario_labels(rows$scenario, "#"))
  } else {
    rows$design
  }
  cells <- do.call(rbind, time_columns(rows))
  columns <- stats::setNames(lapply(seq_along(headings), function(i) unname(cells[, i])), headings)
  table <- turn_designs(new_frame(c(list(Cause = rownames(cells)), columns)))
  table_block(table, caption, note = time_parts_note)
}

# NULL unless the trials ran in calendar time.
duration_table <- function(x) {
  rows <- x[["durations"]]
  if (is.null(rows)) {
    return(NULL)
  }
  first <- rows[rows$probability == rows$probability[1L], ]
  days <- split(fixed(rows$duration, 0L), in_order(tick_percent(rows$probability)))
  several <- length(unique(first$scenario)) > 1L
  columns <- c(list(Design = first$design), if (several) list(Scenario = first$scenario), days)
  whose <- if (runs_on(rows)) "escalation's duration" else "duration"
  stats::setNames(list(new_frame(columns)), sprintf("Percentiles of the %s, in days", whose))
}
