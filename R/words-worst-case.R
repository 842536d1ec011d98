# A worst case as text and as a plot.

worst_labels <- c(risk = "Selects a toxic dose", patients = "Mean patients at toxic doses")

format_worst <- function(values, measure) {
  ifelse(measure == "risk", rounded_percent(values, 1L), fixed(values, 1L))
}

worst_case_title <- function(x) {
  sprintf(
    "Worst found with %s, where a DLT rate of %s or more is toxic",
    count_of(max(x$by_dose$dose), "dose"), percent(x$rate)
  )
}

worst_case_caveat <- paste(
  "Each figure is exact for its curve. The curves come from a search of all that do not decrease,",
  "so a worse one may exist."
)

# Doses down and designs across, since a ladder can be long.
worst_curve_table <- function(x, measure) {
  rows <- x$by_dose[x$by_dose$measure == measure, ]
  rates <- vapply(rows$true_tox, percent_against, "", x$rate, 1L)
  new_frame(c(
    stats::setNames(list(dose_labels(oc_ladder(x), unique(rows$dose))), oc_dose_heading(x)),
    split(paste0(ifelse(rows$toxic, "* ", ""), rates), in_order(rows$design))
  ))
}

worst_case_parts <- function(x) {
  figures <- new_frame(c(
    list(Design = names(x$designs)),
    stats::setNames(list(rounded_percent(x$risk, 1L), fixed(x$patients, 1L)), worst_labels)
  ))
  list(
    worst_case_title(x), figures,
    "True DLT rates of the worst curve found for selection; * marks a toxic dose",
    worst_curve_table(x, "risk"),
    "True DLT rates of the worst curve found for patients", worst_curve_table(x, "patients"),
    c(worst_case_caveat, describe_assumptions(x$designs))
  )
}

# Sentences and tables in turn, each table under its caption.
say_parts <- function(parts) {
  for (i in seq_along(parts)) {
    if (is.data.frame(parts[[i]])) say_grid(parts[[i]]) else say(c(if (i > 1L) "", parts[[i]]))
  }
}

#' @export
print.i3p3_worst_case <- function(x, ...) {
  say_parts(worst_case_parts(x))
  invisible(x)
}

#' @rdname i3p3_worst_case
#' @export
plot.i3p3_worst_case <- function(x, ...) {
  check_unused(list(...))
  rows <- x$by_dose
  rows$design <- in_order(rows$design)
  rows$panel <- in_order(sprintf(
    "%s%s: %s", if (nlevels(rows$design) > 1L) paste0(wrap(paste(rows$design), 45L), "\n") else "",
    worst_labels[rows$measure], format_worst(rows$worst_found, rows$measure)
  ))
  ggplot2::ggplot(rows, ggplot2::aes(.data$dose, .data$true_tox)) +
    ggplot2::geom_hline(yintercept = x$rate, linetype = "dashed", colour = "grey40") +
    (if (max(rows$dose) > 1L) ggplot2::geom_line(colour = palette[["blue"]])) +
    ggplot2::geom_point(
      ggplot2::aes(shape = .data$toxic), colour = palette[["blue"]], fill = "white", size = 2.2
    ) +
    ggplot2::facet_wrap("panel", ncol = if (nlevels(rows$design) > 4L) 4L else 2L) +
    ggplot2::scale_shape_manual(values = c("FALSE" = 21, "TRUE" = 19), guide = "none") +
    dose_axis(
      ggplot2::scale_x_continuous, oc_ladder(x), max(rows$dose), room = 35L,
      title = oc_dose_heading(x)
    ) +
    ggplot2::scale_y_continuous("True DLT rate", labels = tick_percent, limits = c(0, NA)) +
    ggplot2::coord_cartesian(clip = "off") +
    plot_labels(
      worst_case_title(x), caption = paste("Filled points are toxic doses.", worst_case_caveat)
    ) +
    plot_theme(panel.spacing = ggplot2::unit(1.2, "lines"))
}
