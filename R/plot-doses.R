# Selection and allocation by dose. A few scenarios get a panel for each; more share one.

shares_panels <- function(scenarios) scenarios > 3L

plot_doses <- function(x, scenarios) {
  rows <- dose_plot_rows(x$by_dose)
  compact <- shares_panels(scenarios)
  labels <- c(selection = "Selected as the MTD (%)", patients = "Mean patients")
  rows <- stack_panels(rows, if (compact) labels[1L] else labels)
  designs <- nlevels(rows$design)
  # Designs with different intervals can disagree on the true MTD, so each bar has its own shade.
  offset <- (as.integer(rows$design) - (designs + 1) / 2) / designs
  rows$at <- rows$dose + 0.8 * offset
  rows$shade <- rows$dose + offset
  rates <- rows[!duplicated(rows[c("scenario", "panel", "dose")]), ]
  count <- max(rows$dose)
  across <- if (compact) ceiling(sqrt(scenarios)) else 2L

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
      y = Inf, vjust = 1.3, size = max(2.1, min(3, 48 / across / count)), colour = "grey25",
      check_overlap = TRUE
    ) +
    (if (compact) shared_panels(across) else paired_panels(scenarios)) +
    dose_axis(ggplot2::scale_x_continuous, oc_ladder(x), count, room = 70L %/% across) +
    design_scale(levels(rows$design)) +
    plot_labels(
      "Selection and allocation by dose",
      subtitle = "True DLT rates run along the top; the true MTDs are shaded.",
      caption = paste0(
        if (compact) "Bars: selected as the MTD. Rings: share of the patients. ",
        capitalise(describe_method(x)), "."
      )
    ) +
    plot_theme(
      panel.grid.major.x = ggplot2::element_blank(),
      panel.spacing = ggplot2::unit(if (compact) 0.3 else 1, "lines"),
      strip.text = ggplot2::element_text(margin = ggplot2::margin(1, 0, 2, 0)),
      axis.text = ggplot2::element_text(size = 8)
    )
}

dose_plot_rows <- function(rows) {
  rows$selection <- 100 * rows$selection
  rows$share <- 100 * rows$patients / stats::ave(rows$patients, cumsum(rows$dose == 1L), FUN = sum)
  rows$scenario <- in_order(sub("^([0-9]+)$", "Scenario \\1", rows$scenario))
  rows
}

paired_panels <- function(scenarios) {
  title <- function(labels) {
    list(paste0(if (scenarios > 1L) paste0(labels$scenario, ": "), labels$panel))
  }
  list(
    ggplot2::facet_wrap(c("scenario", "panel"), ncol = 2L, scales = "free_y", labeller = title),
    ggplot2::scale_y_continuous(NULL, expand = ggplot2::expansion(c(0, 0.02 + 0.12 * scenarios)))
  )
}

shared_panels <- function(across) {
  list(
    ggplot2::geom_point(ggplot2::aes(.data$at, .data$share), shape = 21, fill = "white", size = 1),
    ggplot2::facet_wrap("scenario", ncol = across),
    ggplot2::scale_y_continuous(
      "Percent", breaks = c(0, 50, 100), expand = ggplot2::expansion(c(0.03, 0.1 * across))
    )
  )
}
