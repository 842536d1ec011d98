#' Plot operating characteristics
#'
#' @param x An [i3p3_oc].
#' @param type String, or `NULL` to choose: `"doses"` for up to 6 scenarios, else `"measures"`.
#' * `"doses"`: selection and allocation by dose, with the true MTDs shaded; up to 16 scenarios.
#'   With more than 3, each scenario has one panel, with the share of the patients below the axis.
#' * `"measures"`: four measures of each design.
#' * `"difference"`: each design's safety and reliability minus those of `reference`, as in Figure 2
#'   of the paper.
#' * `"duration"`: for a simulation with an `accrual`, duration against correct selection and
#'   safety, in each of up to 4 scenarios or as the mean over more.
#' * `"time"`: for such a simulation, where the whole trial's time goes, with its mean, median and
#'   90th percentile.
#' * `"expansion"`: how often each dose is recommended. It is the default after an `expansion`.
#' * `"timeline"`: for such a simulation with its trials kept, one trial with a bar per patient.
#'
#' `"measures"` and `"difference"` show each of up to 16 scenarios. More are summarised as box
#' plots, whose whiskers reach the lowest and the highest scenario.
#' @param reference String, or `NULL` for the first design. The design to subtract.
#' @param ... Must be empty.
#' @param trial Whole number, or `NULL` for 1. Which trial of the first design and scenario a
#'   timeline shows. To see another, simulate that design and scenario alone: the same seed gives
#'   the same trials.
#' @return A ggplot.
#' @export
#' @examples
#' designs <- list(i3p3_design(0.3), boin_design(0.3), three_plus_three_design(0.3))
#' plot(i3p3_exact(designs, c(0.05, 0.10, 0.20, 0.30, 0.45)))
#' plot(i3p3_exact(designs, i3p3_scenarios(0.3)), type = "difference")
plot.i3p3_oc <- function(x, type = NULL, reference = NULL, ..., trial = NULL) {
  check_unused(list(...), c("type", "reference", "trial"))
  scenarios <- length(unique(x$by_scenario$scenario))
  types <- c("doses", "measures", "difference", "duration", "timeline", "expansion", "time")
  type <- check_choice(type %||% default_plot_type(x, scenarios, reference, trial), "type", types)
  if (type != "timeline" && !is.null(trial)) {
    check_unused(list(trial = trial), hint = "It goes with `type = \"timeline\"`.")
  }
  if (type != "difference" && !is.null(reference)) {
    check_unused(list(reference = reference), hint = "It goes with `type = \"difference\"`.")
  }
  if (type == "doses" && scenarios > few_scenarios) {
    abort_argument(
      "type", type, sprintf("a summary for %d scenarios", scenarios), "Use \"measures\"."
    )
  }
  switch(type,
    doses = plot_doses(x, scenarios),
    measures = plot_measures(x),
    difference = plot_difference(x, reference),
    duration = plot_duration(x),
    time = plot_time_spent(x),
    expansion = plot_recommendations(x),
    timeline = plot_simulated_timeline(x, trial)
  )
}

default_plot_type <- function(x, scenarios, reference, trial) {
  if (!is.null(trial)) {
    "timeline"
  } else if (!is.null(reference)) {
    "difference"
  } else if (has_expansion_results(x)) {
    "expansion"
  } else if (scenarios <= 6L) {
    "doses"
  } else {
    "measures"
  }
}

# Several columns of `rows` stacked as `value`, with `labels` as their `panel`.
stack_panels <- function(rows, labels) {
  stacked <- rows[rep(seq_len(nrow(rows)), length(labels)), ]
  stacked$panel <- in_order(rep(unname(labels), each = nrow(rows)))
  stacked$value <- unlist(rows[names(labels)], use.names = FALSE)
  stacked$design <- in_order(stacked$design)
  stacked
}

# The measures `labels` of `rows`, scenario by scenario while they are few. `under` is drawn first.
plot_spread <- function(x, rows, labels, under = NULL) {
  few <- length(unique(rows$scenario)) <= few_scenarios
  rows <- stack_panels(rows[c("design", "scenario", names(labels))], labels)
  rows$value <- 100 * rows$value
  key <- if (!few) "Boxes span the quartiles, and whiskers all scenarios; diamonds mark the means."
  ggplot2::ggplot() +
    under +
    (if (few) scenario_dots(x, rows) else design_boxes(rows)) +
    ggplot2::labs(caption = wrap(oc_caption(x, key), 105L)) +
    plot_theme(
      panel.spacing = ggplot2::unit(1.2, "lines"), axis.text.x = ggplot2::element_text(size = 7.5),
      panel.grid.major.y = ggplot2::element_blank(),
      panel.grid.minor.y = ggplot2::element_line(colour = "grey75", linewidth = 0.25)
    )
}

# A lane for each scenario, in which each design has a height of its own, so that none is hidden.
scenario_dots <- function(x, rows) {
  scenarios <- unique(as.character(rows$scenario))
  designs <- levels(rows$design)
  # A design keeps its look when the reference is left out.
  all <- unique(x$by_scenario$design)
  look <- match(designs, all)
  legend <- series_legend(designs)
  offset <- (as.integer(rows$design) - (length(designs) + 1) / 2) / length(designs)
  rows$at <- match(rows$scenario, scenarios) + 0.7 * offset
  list(
    ggplot2::geom_point(
      ggplot2::aes(.data$value, .data$at, fill = .data$design, shape = .data$design), rows,
      size = if (length(designs) > 4L) 1.6 else 2, stroke = 0.25
    ),
    ggplot2::scale_fill_manual(NULL, values = series_colours(length(all))[look], guide = legend),
    ggplot2::scale_shape_manual(NULL, values = 21L + (look - 1L) %% 5L, guide = legend),
    ggplot2::scale_y_reverse(
      "Scenario (true MTD)", breaks = seq_along(scenarios), expand = c(0, 0),
      limits = c(length(scenarios) + 0.5, 0.5), minor_breaks = seq(0.5, length(scenarios) + 0.5),
      labels = wrap(sprintf("%s (%s)", scenarios, true_mtd_labels(x)[scenarios]), 26L)
    ),
    # An axis spans whole steps of 5 points, so that a small difference does not fill it.
    ggplot2::scale_x_continuous(
      limits = function(ends) range(ends, 5 * c(floor(ends[1L] / 5), ceiling(ends[2L] / 5))),
      breaks = function(ends) unique(round(pretty(ends, 4L))),
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    ),
    ggplot2::facet_wrap(
      "panel", nrow = 1L, scales = "free_x",
      labeller = ggplot2::label_wrap_gen(if (nlevels(rows$panel) > 2L) 15L else 30L)
    )
  )
}

# In joined results a design can have too few scenarios for a box. It then gets a dot for each.
design_boxes <- function(rows) {
  boxed <- stats::ave(rows$value, rows$design, rows$panel, FUN = length) > few_scenarios
  place <- ggplot2::aes(.data$value, .data$design)
  five_numbers <- function(values) {
    ends <- stats::quantile(values, 0:4 / 4, names = FALSE, na.rm = TRUE)
    new_frame(stats::setNames(as.list(ends), c("ymin", "lower", "middle", "upper", "ymax")))
  }
  list(
    ggplot2::stat_summary(
      place, rows[boxed, ], geom = "boxplot", fun.data = five_numbers, orientation = "y",
      fill = decision_fills[["E"]], width = 0.6
    ),
    ggplot2::geom_point(place, rows[!boxed, ], size = 1),
    ggplot2::stat_summary(
      place, rows, geom = "point", fun = mean, orientation = "y", shape = 23, fill = "white"
    ),
    ggplot2::scale_y_discrete(NULL, limits = rev(levels(rows$design))),
    ggplot2::facet_wrap("panel", ncol = 2L, scales = "free_x")
  )
}

plot_measures <- function(x) {
  shown <- measure_labels[c("pcs", "safety", "select_over", "toxicity")]
  title <- paste("Operating characteristics over", count_scenarios(x$by_scenario))
  plot_spread(x, x$by_scenario, shown) + ggplot2::labs(title = title, x = "Percent")
}

plot_difference <- function(x, reference) {
  rows <- x$by_scenario
  designs <- unique(rows$design)
  reference <- check_choice(reference %||% designs[1L], "reference", designs)
  base <- rows[rows$design == reference, ]
  rows <- rows[rows$design != reference & rows$scenario %in% base$scenario, ]
  if (nrow(rows) == 0L) {
    abort_i3p3(
      "`type = \"difference\"` needs two designs on the same scenarios.", "Run a list of designs."
    )
  }
  shown <- c(
    safety = "Safety: patients at or below the MTD", pcs = "Reliability: correct selection"
  )
  rows[names(shown)] <- rows[names(shown)] - base[match(rows$scenario, base$scenario), names(shown)]
  plot_spread(x, rows, shown, ggplot2::geom_vline(xintercept = 0, linetype = "dashed")) +
    ggplot2::labs(
      title = wrap(sprintf("Difference from %s over %s", reference, count_scenarios(rows)), 72L),
      subtitle = wrap(sprintf("Right of the dashed line is better than %s.", reference), 85L),
      x = "Percentage points"
    )
}
