# The benchmark as text and as a plot.

benchmark_title <- function(x) {
  designs <- names(x$designs)
  sprintf(
    "%s against the benchmark",
    if (length(designs) > 7L) count_of(length(designs), "design") else enumerate(designs)
  )
}

# Designs of one size and target share their benchmark.
benchmark_names <- function(designs) {
  sizes <- vapply(designs, function(design) count_of(design$n_max, "patient"), "")
  targets <- vapply(designs, function(design) paste("target", percent(design$target)), "")
  differing <- Filter(function(labels) length(unique(labels)) > 1L, list(sizes, targets))
  labels <- do.call(paste, c(list(rep("Benchmark", length(designs))), differing, sep = ", "))
  stats::setNames(labels, names(designs))
}

benchmark_remarks <- function(x) {
  sizes <- sort(unique(vapply(x$designs, function(design) as.double(design$n_max), 0)))
  c(
    sprintf(
      "The benchmark sees the outcome of each of %s at every dose. It is a yardstick, not a bound.",
      if (length(sizes) > 1L) "the design's patients" else count_of(sizes, "patient")
    ),
    if (anyNA(x$by_scenario$pcs)) {
      "It always selects a dose, so it has no correct selection where there is no true MTD."
    },
    if (x$method != "exact") {
      sprintf("The benchmark is exact; the designs' figures are from %s.", describe_method(x))
    },
    describe_aims(x$designs), describe_assumptions(x$designs)
  )
}

benchmark_dose_table <- function(rows, x) {
  own <- split(rows, in_order(rows$design))
  shown <- function(column) lapply(own, function(part) rounded_percent(part[[column]], 1L))
  benchmarks <- stats::setNames(shown("selection"), benchmark_names(x$designs))
  marked <- Reduce(`&`, lapply(own, `[[`, "true_mtd"))
  first <- own[[1L]]
  new_frame(c(
    stats::setNames(list(dose_labels(oc_ladder(x), first$dose)), oc_dose_heading(x)),
    list("True DLT rate" = paste0(ifelse(marked, "* ", ""), rounded_percent(first$true_tox, 1L))),
    shown("design_selection"), benchmarks[!duplicated(names(benchmarks))]
  ))
}

benchmark_pcs_table <- function(rows, heads) {
  new_frame(c(rows[heads], list(
    "Its own" = rounded_percent(rows$design_pcs, 1L), Benchmark = rounded_percent(rows$pcs, 1L),
    Ratio = fixed(ifelse(rows$pcs > 0, rows$design_pcs / rows$pcs, NA), 2L)
  )))
}

benchmark_parts <- function(x) {
  rows <- x$by_scenario
  count <- nrow(rows) / length(x$designs)
  by_dose <- if (count <= 3L) split(x$by_dose, in_order(x$by_dose$scenario))
  where <- if (count > 1L) sprintf(" in scenario %s", names(by_dose)) else ""
  captions <- sprintf("Selected as the MTD%s; * marks a true MTD", where)
  rows[c("Design", "Scenario")] <- list(rows$design, as.character(rows$scenario))
  means <- glance(x)
  means[c("Design", "Scenarios")] <- list(means$design, number(means$scenarios))
  c(
    list(benchmark_title(x)),
    rbind(as.list(captions), lapply(by_dose, benchmark_dose_table, x)),
    if (count == 1L || nrow(rows) <= few_scenarios) {
      list("Correct selection", benchmark_pcs_table(rows, c("Design", if (count > 1L) "Scenario")))
    },
    if (count > 1L) {
      list(
        "Mean correct selection, over the scenarios with a true MTD",
        benchmark_pcs_table(means, c("Design", "Scenarios"))
      )
    },
    list(benchmark_remarks(x))
  )
}

#' @export
print.i3p3_benchmark <- function(x, ...) {
  say_parts(benchmark_parts(x))
  invisible(x)
}

#' @rdname i3p3_benchmark
#' @export
plot.i3p3_benchmark <- function(x, ...) {
  check_unused(list(...))
  count <- nrow(x$by_scenario) / length(x$designs)
  if (count > few_scenarios) plot_benchmark_pcs(x) else plot_benchmark_doses(x, count)
}

plot_benchmark_doses <- function(x, scenarios) {
  rows <- x$by_dose
  rows$design <- in_order(rows$design)
  rows$scenario <- in_order(scenario_labels(rows$scenario))
  designs <- nlevels(rows$design)
  offset <- (as.integer(rows$design) - (designs + 1) / 2) / designs
  rows$at <- rows$dose + 0.8 * offset
  rows$shade <- rows$dose + offset
  across <- if (scenarios > 3L) ceiling(sqrt(scenarios)) else 1L
  count <- max(rows$dose)
  ggplot2::ggplot(rows) +
    ggplot2::geom_rect(
      ggplot2::aes(xmin = .data$shade - 0.5 / designs, xmax = .data$shade + 0.5 / designs),
      rows[rows$true_mtd, ], ymin = -Inf, ymax = Inf, fill = "grey88"
    ) +
    ggplot2::geom_col(
      ggplot2::aes(.data$at, .data$design_selection, fill = .data$design),
      width = 0.8 / designs, position = "identity", orientation = "x"
    ) +
    ggplot2::geom_segment(
      ggplot2::aes(
        .data$at - 0.4 / designs, .data$selection,
        xend = .data$at + 0.4 / designs, yend = .data$selection
      ),
      linewidth = if (across > 1L) 0.5 else 0.9
    ) +
    rate_labels(rows[!duplicated(rows[c("scenario", "dose")]), ], 70L %/% across / count) +
    (if (scenarios > 1L) ggplot2::facet_wrap("scenario", ncol = across)) +
    dose_axis(
      ggplot2::scale_x_continuous, oc_ladder(x), count, 70L %/% across, oc_dose_heading(x)
    ) +
    ggplot2::scale_y_continuous(
      "Selected as the MTD", labels = tick_percent,
      breaks = function(ends) Filter(function(at) at >= 0, pretty(ends, 4L - (across > 1L))),
      expand = ggplot2::expansion(c(0.08 * ceiling(scenarios / across), 0.05))
    ) +
    design_scale(levels(rows$design)) +
    benchmark_labels(x, "Black lines: the benchmark. Italics: true DLT rates. Shade: true MTDs.") +
    plot_theme(
      panel.grid.major.x = ggplot2::element_blank(), axis.text = ggplot2::element_text(size = 8),
      strip.text = ggplot2::element_text(margin = ggplot2::margin(1, 0, 2, 0))
    )
}

plot_benchmark_pcs <- function(x) {
  rows <- x$by_scenario
  rows$design <- in_order(rows$design)
  rows <- rows[!is.na(rows$pcs), ]
  axis <- function(scale, title) scale(title, labels = tick_percent, limits = c(0, 1))
  ggplot2::ggplot(rows, ggplot2::aes(.data$pcs, .data$design_pcs)) +
    ggplot2::geom_abline(linetype = "dashed") +
    ggplot2::geom_point(colour = palette[["blue"]], alpha = 0.4, size = 1) +
    (if (nlevels(rows$design) > 1L) ggplot2::facet_wrap("design", drop = FALSE)) +
    axis(ggplot2::scale_x_continuous, "The benchmark's correct selection") +
    axis(ggplot2::scale_y_continuous, "The design's correct selection") +
    benchmark_labels(x, "A point is a scenario. Below the dashed line, the benchmark does better.") +
    plot_theme(panel.spacing = ggplot2::unit(1.2, "lines"))
}

benchmark_labels <- function(x, key) {
  plot_labels(benchmark_title(x), key, paste(benchmark_remarks(x), collapse = " "))
}
