#' @rdname i3p3_sample_size
#' @export
plot.i3p3_sample_size <- function(x, ...) {
  check_unused(list(...))
  each <- pcs_by_scenario(x)
  ink <- if (is.null(each)) palette[["blue"]] else "black"
  # A line through the worst would hide that scenario's own.
  joined <- nrow(x$curve) > 1L && !aims_at_worst(x)
  ggplot2::ggplot(x$curve, ggplot2::aes(.data$n_max)) +
    (if (!is.null(each)) scenario_curves(x, each)) +
    ggplot2::geom_hline(yintercept = x$goal, linetype = "dashed") +
    ggplot2::geom_vline(xintercept = setdiff(c(x$n_max, holding_size(x)), NA), colour = "grey60") +
    (if (joined) ggplot2::geom_line(ggplot2::aes(y = .data$pcs), colour = ink)) +
    ggplot2::geom_point(
      ggplot2::aes(y = .data$pcs, shape = .data$method), colour = ink, fill = "white",
      size = if (nrow(x$curve) > 50L) 1 else 2.2
    ) +
    ggplot2::scale_shape_manual(values = c(exact = 19, simulation = 21), guide = "none") +
    ggplot2::scale_x_continuous(
      if (is_per_arm(x)) "Patients per arm" else "Sample size", breaks = whole_breaks
    ) +
    ggplot2::scale_y_continuous("Correct selection", labels = tick_percent) +
    plot_labels(sample_size_answer(x), caption = sample_size_key(x, each)) +
    plot_theme(legend.position = "right", legend.key.height = ggplot2::unit(0.85, "lines"))
}

sample_size_key <- function(x, each) {
  paste(collapse = " ", c(
    "The black dashed line is the goal.",
    if (!is.null(each)) {
      sprintf("Black points mark the %s.", if (aims_at_worst(x)) "worst scenario" else "mean")
    },
    if (!is.null(each) && ncol(each) > few_scenarios) "The band spans all scenarios.",
    if (any(x$curve$method != "exact")) "Open points are simulated.",
    oc_assumptions(x$design)
  ))
}

# A line for each of a few scenarios, and a band for many. One size makes points of either.
scenario_curves <- function(x, each) {
  several <- nrow(each) > 1L
  if (ncol(each) > few_scenarios) {
    ends <- ggplot2::aes(ymin = apply(each, 1L, min), ymax = apply(each, 1L, max))
    fill <- decision_fills[["E"]]
    return(if (several) {
      ggplot2::geom_ribbon(ends, fill = fill, alpha = 0.6)
    } else {
      ggplot2::geom_linerange(ends, colour = fill, linewidth = 3)
    })
  }
  rows <- x$by_scenario
  rows$scenario <- in_order(rows$scenario)
  # Yellow is too faint for a line. Once the colours run out, the dashes change.
  inks <- unname(palette[names(palette) != "yellow"])
  turn <- seq_len(ncol(each)) - 1L
  curve <- ggplot2::aes(y = .data$pcs, colour = .data$scenario, linetype = .data$scenario)
  list(
    if (several) ggplot2::geom_line(curve, rows) else ggplot2::geom_point(curve[1:2], rows),
    ggplot2::scale_colour_manual("Scenario", values = inks[turn %% length(inks) + 1L]),
    ggplot2::scale_linetype_manual(
      "Scenario", values = c("solid", "31", "11")[turn %/% length(inks) + 1L]
    )
  )
}
