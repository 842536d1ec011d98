#' Plot operating characteristics
#'
#' @param x An [i3p3_oc].
#' @param type String, or `NULL` to choose: `"doses"` for up to 6 scenarios, else `"measures"`.
#' * `"doses"`: selection and allocation by dose, with the true MTDs shaded; up to 16 scenarios.
#' * `"measures"`: each design's spread over the scenarios, as box plots.
#' * `"difference"`: each design's safety and reliability less those of `reference`, over the
#'   scenarios, as in Figure 2 of the paper.
#' @param reference String, or `NULL` for the first design. The design to subtract.
#' @param ... Must be empty.
#' @return A ggplot.
#' @export
#' @examples
#' designs <- list(i3p3_design(0.3), boin_design(0.3), three_plus_three_design(0.3))
#' plot(i3p3_exact(designs, c(0.05, 0.10, 0.20, 0.30, 0.45)))
#' plot(i3p3_exact(designs, i3p3_scenarios(0.3)), type = "difference")
plot.i3p3_oc <- function(x, type = NULL, reference = NULL, ...) {
  check_unused(list(...), c("type", "reference"))
  scenarios <- length(unique(x$by_scenario$scenario))
  default <- if (!is.null(reference)) "difference" else if (scenarios <= 6L) "doses" else "measures"
  type <- check_choice(type %||% default, "type", c("doses", "measures", "difference"))
  if (type != "difference" && !is.null(reference)) {
    check_unused(list(reference = reference), mend = "It goes with `type = \"difference\"`.")
  }
  if (type == "doses" && scenarios > 16L) {
    abort_argument(
      "type", type, sprintf("a summary for %d scenarios", scenarios), "Use \"measures\"."
    )
  }
  switch(type,
    doses = plot_doses(x, scenarios),
    measures = plot_measures(x, scenarios),
    difference = plot_difference(x, scenarios, reference)
  )
}

# Several columns of `rows` stacked as `value`, with `labels` as their `panel`.
stack_panels <- function(rows, labels) {
  stacked <- rows[rep(seq_len(nrow(rows)), length(labels)), ]
  stacked$panel <- in_order(rep(unname(labels), each = nrow(rows)))
  stacked$value <- unlist(rows[names(labels)], use.names = FALSE)
  stacked$design <- in_order(stacked$design)
  stacked
}

plot_doses <- function(x, scenarios) {
  rows <- x$by_dose
  rows$selection <- 100 * rows$selection
  rows$scenario <- in_order(if (is.numeric(rows$scenario)) {
    paste("Scenario", rows$scenario)
  } else {
    wrap(sub("^([0-9]+)$", "Scenario \\1", rows$scenario), 14L)
  })
  rows <- stack_panels(rows, c(selection = "Selected as the MTD (%)", patients = "Mean patients"))
  designs <- nlevels(rows$design)
  # Designs with different intervals can disagree on the true MTD, so each bar has its own shade.
  rows$at <- rows$dose + 0.8 * (as.integer(rows$design) - (designs + 1) / 2) / designs
  rows$shade <- rows$dose + (as.integer(rows$design) - (designs + 1) / 2) / designs
  rates <- rows[!duplicated(rows[c("scenario", "panel", "dose")]), ]
  count <- max(rows$dose)

  ggplot2::ggplot(rows) +
    ggplot2::geom_rect(
      ggplot2::aes(xmin = .data$shade - 0.5 / designs, xmax = .data$shade + 0.5 / designs),
      rows[rows$true_mtd, ], ymin = -Inf, ymax = Inf, fill = "grey88"
    ) +
    ggplot2::geom_col(
      ggplot2::aes(.data$at, .data$value, fill = .data$design),
      width = 0.8 / designs, position = "identity", orientation = "x"
    ) +
    ggplot2::geom_text(
      ggplot2::aes(.data$dose, label = rounded_percent(.data$true_tox)), rates,
      y = Inf, vjust = 1.3, size = min(3, 24 / count), colour = "grey25"
    ) +
    dose_facets(scenarios) +
    dose_axis(
      ggplot2::scale_x_continuous, oc_doses(x), count, room = if (scenarios > 6L) 15L else 35L
    ) +
    ggplot2::scale_y_continuous(
      NULL, expand = ggplot2::expansion(c(0, 0.02 + 0.12 * min(scenarios, 6L)))
    ) +
    ggplot2::scale_fill_manual(NULL, values = design_fills(designs)) +
    plot_labels(
      "Selection and allocation by dose",
      subtitle = "True DLT rates run along the top; the true MTDs are shaded.",
      caption = capitalise(describe_method(x))
    ) +
    plot_theme(
      panel.grid.major.x = ggplot2::element_blank(), panel.spacing = ggplot2::unit(1, "lines"),
      strip.text.y = ggplot2::element_text(angle = 0, hjust = 0),
      axis.text.x = ggplot2::element_text(size = 8)
    )
}

dose_facets <- function(scenarios) {
  if (scenarios == 1L) {
    return(ggplot2::facet_wrap("panel", scales = "free_y"))
  }
  ggplot2::facet_wrap(
    c("scenario", "panel"), ncol = if (scenarios > 6L) 4L else 2L, scales = "free_y",
    labeller = function(labels) {
      list(
        paste0(gsub("\n", " ", labels$scenario), if (scenarios > 6L) "\n" else ": ", labels$panel)
      )
    }
  )
}

# Box plots by design. Outliers are drawn only while they are few enough to tell apart.
plot_boxes <- function(rows, labels, scenarios, reference_line = NULL) {
  rows <- stack_panels(rows[c("design", names(labels))], labels)
  ggplot2::ggplot(rows, ggplot2::aes(100 * .data$value, .data$design)) +
    reference_line +
    ggplot2::geom_boxplot(
      fill = decision_fills[["E"]], width = 0.6, orientation = "y", outlier.size = 0.8,
      outlier.shape = if (scenarios > 200L) NA else 19
    ) +
    ggplot2::stat_summary(
      fun = mean, geom = "point", shape = 23, fill = "white", orientation = "y"
    ) +
    ggplot2::scale_y_discrete(NULL, limits = rev(levels(rows$design))) +
    ggplot2::facet_wrap("panel", ncol = 2L, scales = "free_x") +
    plot_theme(panel.spacing = ggplot2::unit(1.5, "lines"))
}

box_caption <- function(x) {
  paste0("Boxes span the quartiles; diamonds mark the means. ", capitalise(describe_method(x)), ".")
}

plot_measures <- function(x, scenarios) {
  shown <- measure_labels[c("pcs", "safety", "select_over", "toxicity")]
  plot_boxes(x$by_scenario, shown, scenarios) +
    plot_labels(
      paste("Operating characteristics over", count_of(scenarios, "scenario")),
      caption = box_caption(x), x = "Percent"
    )
}

plot_difference <- function(x, scenarios, reference) {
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
  plot_boxes(rows, shown, scenarios, ggplot2::geom_vline(xintercept = 0, linetype = "dashed")) +
    plot_labels(
      sprintf("Difference from %s over %s", reference, count_of(scenarios, "scenario")),
      subtitle = sprintf("Right of the dashed line is better than %s.", reference),
      caption = box_caption(x), x = "Percentage points"
    )
}
