#' Plot operating characteristics
#'
#' @param x An [i3p3_oc].
#' @param type String, or `NULL` to choose: `"doses"` for up to 6 scenarios, else `"measures"`.
#' * `"doses"`: selection and allocation by dose, with the true MTDs shaded; up to 16 scenarios.
#'   With more than 3, each scenario has one panel, and allocation is a share of the patients.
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
      paste("Operating characteristics over", count_scenarios(x$by_scenario)),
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
      sprintf("Difference from %s over %s", reference, count_scenarios(rows)),
      subtitle = sprintf("Right of the dashed line is better than %s.", reference),
      caption = box_caption(x), x = "Percentage points"
    )
}
