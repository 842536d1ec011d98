# How long simulated trials take: against their accuracy, and part by part.

check_timed_result <- function(x, type, table) {
  if (is.null(x[[table]])) {
    abort_i3p3(
      sprintf("`type = \"%s\"` needs trials in calendar time.", type),
      if (is.null(x[["durations"]])) {
        "Run `i3p3_simulate()` with an `accrual`, such as `i3p3_accrual(rate = 3)`."
      } else {
        "An earlier release saved this result without the parts of its time. Simulate it again."
      },
      argument = "type"
    )
  }
}

# Duration against correct selection and safety: a point per design, in each of a few scenarios or
# as the mean over many.
plot_duration <- function(x) {
  rows <- x$by_scenario
  check_timed_result(x, "duration", "durations")
  scenarios <- length(unique(rows$scenario))
  few <- scenarios <= 4L
  quantiles <- split(x$durations$duration, x$durations$probability)
  rows[c("shortest", "longest")] <- quantiles[c("0.1", "0.9")]
  shown <- measure_labels[c("pcs", "safety")]
  if (!few) {
    columns <- c("duration", "shortest", "longest", names(shown))
    rows <- stats::aggregate(rows[columns], list(design = in_order(rows$design)), mean)
  }
  rows <- stack_panels(rows, shown)
  rows$scenario <- in_order(scenario_labels(rows[["scenario"]] %||% rep("", nrow(rows))))
  designs <- levels(rows$design)
  legend <- series_legend(designs)
  key <- paste0(
    "Points are mean durations; lines span the middle 80% of trials",
    if (!few) paste(", both averaged over", count_scenarios(x$by_scenario)), "."
  )
  ggplot2::ggplot(rows, ggplot2::aes(.data$duration, .data$value)) +
    ggplot2::geom_linerange(
      ggplot2::aes(xmin = .data$shortest, xmax = .data$longest, colour = .data$design),
      show.legend = FALSE
    ) +
    ggplot2::geom_point(
      ggplot2::aes(fill = .data$design, shape = .data$design), size = 2.8, stroke = 0.3
    ) +
    design_scale(designs) +
    ggplot2::scale_colour_manual(values = series_colours(length(designs))) +
    ggplot2::scale_shape_manual(NULL, values = rep_len(21:25, length(designs)), guide = legend) +
    # The axis spans whole steps of 5 points, so that a small difference does not fill it.
    ggplot2::scale_y_continuous(
      NULL, labels = tick_percent,
      limits = function(ends) range(ends, c(floor(ends[1L] * 20), ceiling(ends[2L] * 20)) / 20)
    ) +
    duration_facets(few && scenarios > 1L) +
    plot_labels(
      "Duration against correct selection and safety", caption = oc_caption(x, key),
      x = if (runs_on(x$by_scenario)) "Days of the escalation" else "Days"
    ) +
    plot_theme(panel.spacing = ggplot2::unit(1.2, "lines"))
}

duration_facets <- function(by_scenario) {
  if (!by_scenario) {
    return(ggplot2::facet_wrap("panel", scales = "free_y"))
  }
  ggplot2::facet_grid(panel ~ scenario, scales = "free_y", labeller = ggplot2::label_wrap_gen(18L))
}

# With more scenarios than this, or than a few for several designs, their mean is shown.
most_time_bars <- 12L

# A bar for each design or each scenario, divided by where the time goes.
plot_time_spent <- function(x) {
  check_timed_result(x, "time", "time_spent")
  rows <- time_by_part(x)
  alone <- all(rows$design == rows$design[1L])
  few <- scenario_count(x) <= if (alone) most_time_bars else 4L
  if (!few) rows <- mean_time_by_part(rows)
  rows$scenario <- in_order(scenario_labels(rows[["scenario"]] %||% rep("", nrow(rows))))
  several <- nlevels(rows$scenario) > 1L
  rows$design <- wrap(if (alone && several) as.character(rows$scenario) else rows$design, 28L)
  parts <- stack_panels(rows, time_parts[names(time_parts) %in% names(rows)])
  marks <- stack_panels(rows, c(median = "Median", longest = "90th percentile"))
  key <- paste0(
    "Bars are means", if (!few) paste("; all is averaged over", count_scenarios(x$by_scenario)),
    ". ",
    time_parts_note
  )
  fills <- stats::setNames(
    palette[c("sky", "orange", "pink", "green", "yellow", "grey")], time_parts
  )
  ggplot2::ggplot(mapping = ggplot2::aes(.data$value, .data$design)) +
    ggplot2::geom_col(
      ggplot2::aes(fill = .data$panel), parts, width = 0.65,
      position = ggplot2::position_stack(reverse = TRUE)
    ) +
    ggplot2::geom_point(ggplot2::aes(shape = .data$panel), marks, size = 2.4) +
    ggplot2::scale_fill_manual(NULL, values = fills, limits = levels(parts$panel)) +
    ggplot2::scale_shape_manual(NULL, values = c(16L, 4L)) +
    ggplot2::scale_x_continuous(labels = number, expand = ggplot2::expansion(c(0, 0.04))) +
    ggplot2::scale_y_discrete(NULL, limits = rev) +
    (if (several && !alone) ggplot2::facet_wrap("scenario", ncol = 1L)) +
    ggplot2::guides(fill = ggplot2::guide_legend(order = 1L, ncol = 3L, byrow = TRUE)) +
    plot_labels("Where the time goes", caption = oc_caption(x, key), x = "Days") +
    plot_theme(panel.grid.major.y = ggplot2::element_blank(), legend.box = "vertical")
}
