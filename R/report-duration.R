# A protocol's section on how long the trial takes. See report-studies.R for `findings`.

duration_section <- function(findings) {
  design <- findings$design
  section(
    "Duration",
    paragraph(
      refer("duration"),
      "gives the time from the first patient's first dose to the last assessment.",
      escalation_only(design), refer("time"), "and", refer("time plot"),
      if (is.null(design[["expansion"]])) {
        "show where that time goes."
      } else {
        paste(
          if (is.null(findings[["part"]])) "show the whole trial," else "show all of this part,",
          "up to the last outcome that the recommended dose needs."
        )
      },
      if (!depends_on_time(design)) describe_accrual(findings$accrual),
      if (findings$accrual$review == 0) "No time is allowed for the committee's meetings.",
      placeholder("Confirm the rate of accrual with the sites.")
    ),
    escalation_days_block(findings), time_spent_blocks(findings)
  )
}

escalation_days_block <- function(findings) {
  found <- findings$timed[[1L]]
  rows <- scenario_figures(found)
  days <- function(p) fixed(found$oc$durations$duration[found$oc$durations$probability == p], 0L)
  counts <- Filter(function(name) any(rows[[name]] > 0), timed_measures[-1L])
  columns <- c(
    list(Scenario = rows$scenario), figure_columns(rows, "duration"),
    if (is_listed(findings)) {
      list("Median days (range)" = sprintf("%s (%s to %s)", days(0.5), days(0.05), days(0.95)))
    },
    figure_columns(rows, counts)
  )
  caption <- paste("Duration of the", stage_name(findings))
  table_block(new_frame(columns), caption, "duration", c(
    if (is_listed(findings)) range_note,
    if (length(counts) > 0L) "Numbers of patients are means.",
    methods_note(list(found), "")
  ))
}

time_spent_blocks <- function(findings) {
  oc <- findings[["expansion"]]$timed %||% findings$timed[[1L]]$oc
  rows <- time_by_part(oc)
  labels <- scenario_labels(rows$scenario)
  if (!is_listed(findings)) {
    labels <- paste("Mean over", count_scenarios(rows))
    rows <- mean_time_by_part(rows)
  }
  assumed <- findings[["expansion"]]$assumed
  c(
    table_block(
      new_frame(c(list(Scenario = labels), time_columns(rows))), "Where the time goes, in days",
      "time", c(
        time_parts_note,
        if (length(assumed) > 0L) sprintf("The %s rates are assumed.", enumerate(assumed))
      )
    ),
    figure_block(
      plot(oc, type = "time") + ggplot2::labs(title = NULL, caption = NULL),
      "Where the time goes: bars are means", "time plot", time_plot_height(oc),
      alt = "Horizontal bars of the trial's days, divided into the parts of the table."
    )
  )
}

# In inches.
time_plot_height <- function(oc) {
  1.5 + 0.3 * if (scenario_count(oc) <= most_time_bars) nrow(oc$by_scenario) else length(oc$designs)
}
