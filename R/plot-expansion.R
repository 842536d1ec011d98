# Plots of an expansion's bounds and operating characteristics.

#' @export
plot.i3p3_expansion <- function(x, ...) plot(i3p3_table(x), ...)

#' @export
plot.i3p3_expansion_table <- function(x, ...) {
  check_unused(list(...))
  bounds <- x$bounds
  count <- nrow(bounds)
  panels <- c(
    sprintf("Toxicity: patients with %s", with_article(event_word(x$expansion))),
    "Futility: patients with a response"
  )
  rows <- new_frame(list(
    panel = in_order(rep(panels, each = count)), n = rep(bounds$n, 2L),
    bound = c(bounds$toxic_at, bounds$futile_at), end = c(bounds$n, integer(count)),
    side = rep(c(1.6, -0.7), each = count)
  ))
  rows <- rows[!is.na(rows$bound), ]
  if (nrow(rows) == 0L) {
    abort_i3p3(
      "The expansion has no bound to plot.", "Give it a `tox_limit` or a `response_limit`."
    )
  }
  labelled <- rows[!duplicated(rows[c("panel", "bound")]), ]
  ggplot2::ggplot(rows, ggplot2::aes(.data$n)) +
    ggplot2::geom_linerange(ggplot2::aes(ymin = 0, ymax = .data$n), colour = "grey80") +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = pmin(.data$bound, .data$end), ymax = pmax(.data$bound, .data$end)),
      colour = palette[["red"]], linewidth = min(2, 50 / count)
    ) +
    ggplot2::geom_point(
      ggplot2::aes(y = .data$bound), colour = palette[["red"]], size = min(2.8, 70 / count)
    ) +
    ggplot2::geom_text(
      ggplot2::aes(y = .data$bound, label = .data$bound, vjust = .data$side), labelled,
      size = 3.2, hjust = if (count > 8L) 0.5 else -0.5, check_overlap = TRUE
    ) +
    ggplot2::facet_wrap("panel") +
    ggplot2::scale_x_continuous(
      "Evaluable patients in the arm", breaks = if (count > 8L) whole_breaks else bounds$n,
      limits = c(0, 1.05 * x$expansion$n)
    ) +
    ggplot2::scale_y_continuous("Count", breaks = whole_breaks) +
    plot_labels(
      "Counts at which an arm closes",
      caption = "Each line is a look. The counts on its thick part close the arm."
    ) +
    plot_theme()
}

#' @rdname i3p3_expansion_oc
#' @export
plot.i3p3_expansion_oc <- function(x, ...) {
  check_unused(list(...))
  plot_recommendations(x)
}

plot_recommendations <- function(x) {
  if (!has_expansion_results(x)) {
    abort_i3p3(
      "`type = \"expansion\"` needs a design that has an expansion.",
      "Give it one, as in `expansion = i3p3_expansion(20)`.", argument = "type"
    )
  }
  overall <- expansion_rows(x, "by_scenario")
  scenarios <- length(unique(overall$scenario))
  if (scenarios > few_scenarios) {
    shown <- expansion_labels[intersect(shown_expansion_measures(x), expansion_measures[1:4])]
    title <- paste("The recommended dose over", count_scenarios(overall))
    return(plot_spread(x, overall, shown) + ggplot2::labs(title = title, x = "Percent"))
  }
  rows <- recommendation_rows(x, overall, scenarios)
  across <- if (scenarios == 3L) 2L else ceiling(sqrt(scenarios))
  count <- max(rows$dose)
  dose_bars(place_bars(rows), "recommended") +
    ggplot2::geom_text(
      ggplot2::aes(.data$dose, label = .data$rates), rows[!duplicated(rows[c("panel", "dose")]), ],
      y = 0, vjust = 1.25, size = max(2, min(2.8, 50 / across / count)), lineheight = 0.9,
      fontface = "italic", colour = "grey25", check_overlap = TRUE
    ) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey25", linewidth = 0.3) +
    ggplot2::facet_wrap("panel", ncol = across) +
    dose_axis(
      ggplot2::scale_x_continuous, oc_dose_list(x), count, room = 70L %/% across,
      title = expansion_dose_heading(x)
    ) +
    ggplot2::scale_y_continuous(
      "Recommended", breaks = 0:2 / 2, labels = tick_percent, limits = c(0, 1),
      expand = ggplot2::expansion(c(0.14 * ceiling(scenarios / across), 0.03))
    ) +
    design_scale(levels(rows$design)) +
    plot_labels(
      "The recommended dose", subtitle = "The best dose is shaded.",
      caption = oc_caption(x, c(true_rates_key(rows), expansion_assumptions(x)))
    ) +
    plot_theme(
      panel.grid.major.x = ggplot2::element_blank(), axis.text = ggplot2::element_text(size = 8),
      legend.position = if (nlevels(rows$design) > 1L) "bottom" else "none"
    )
}

# With one design, each panel's title says how often its best dose is not an arm.
recommendation_rows <- function(x, overall, scenarios) {
  rows <- expansion_rows(x, "by_dose")
  rows$design <- in_order(rows$design)
  rows$true_mtd <- rows$best_dose # the doses that dose_bars() shades
  own <- overall[match(rows$scenario, overall$scenario), ]
  notes <- paste0(
    "No dose: ", rounded_percent(own$recommend_none),
    if (!is_alone(x)) paste0(". Best dose not an arm: ", rounded_percent(own$best_not_arm))
  )
  lines <- list(
    if (scenarios > 1L) scenario_labels(rows$scenario),
    if (nlevels(rows$design) == 1L && scenarios <= 9L) wrap(notes, if (scenarios > 4L) 26L else 45L)
  )
  lines <- lines[lengths(lines) > 0L]
  rows$panel <- in_order(if (length(lines) > 0L) do.call(paste, c(lines, sep = "\n")) else "")
  rows$rates <- paste0(
    rounded_percent(rows$true_event %||% rows$true_tox),
    if (!is.null(rows$true_response)) paste0("\n", rounded_percent(rows$true_response))
  )
  rows
}

true_rates_key <- function(rows) {
  sprintf(
    "In italics: the true %s rate%s.", if (is.null(rows$true_event)) "DLT" else "event",
    if (is.null(rows$true_response)) "" else ", and under it the true response rate"
  )
}
