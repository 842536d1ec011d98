# The trial so far, patient by patient.

outcome_marks <- data.frame(
  label = c("No DLT", "DLT", "Pending", "Not evaluable", "Next dose"),
  shape = c(21, 24, 22, 4, 23),
  fill = c(palette[["blue"]], palette[["red"]], "white", "grey40", palette[["green"]])
)

# Grey over the excluded levels, along the given axis.
excluded_band <- function(excluded, axis) {
  if (length(excluded) > 0L) {
    edge <- excluded[1L] - 0.5
    on_x <- axis == "x"
    list(
      ggplot2::annotate(
        "rect", xmin = if (on_x) edge else -Inf, xmax = Inf, ymin = if (on_x) -Inf else edge,
        ymax = Inf, fill = "grey50", alpha = 0.2
      ),
      ggplot2::annotate(
        "text", x = if (on_x) Inf else -Inf, y = Inf, label = "Excluded",
        hjust = if (on_x) 1.1 else -0.1, vjust = 1.4, size = 3.3, colour = "grey25"
      )
    )
  }
}

plot_patients <- function(patients, ladder, excluded = integer(), next_dose = NA_integer_) {
  mark <- ifelse(patients$evaluable, ifelse(is.na(patients$dlt), 3L, patients$dlt + 1L), 4L)
  points <- data.frame(patient = seq_len(nrow(patients) + 1L), level = c(patients$position, next_dose))
  points$mark <- factor(outcome_marks$label[c(mark, 5L)], outcome_marks$label)
  points <- points[!is.na(points$level), ]
  count <- max(dose_count(ladder), points$level, excluded, 1L)
  style <- function(column) stats::setNames(outcome_marks[[column]], outcome_marks$label)

  ggplot2::ggplot(points, ggplot2::aes(.data$patient, .data$level)) +
    excluded_band(excluded, "y") +
    ggplot2::geom_vline(
      xintercept = which(diff(c(patients$cohort, 0L)) != 0L) + 0.5, colour = "grey80",
      linetype = "dotted"
    ) +
    ggplot2::geom_point(
      ggplot2::aes(shape = .data$mark, fill = .data$mark), size = if (nrow(points) > 45L) 2 else 3.5
    ) +
    ggplot2::scale_shape_manual(NULL, values = style("shape")) +
    ggplot2::scale_fill_manual(NULL, values = style("fill")) +
    ggplot2::scale_x_continuous("Patient, in treatment order", breaks = whole_breaks) +
    dose_axis(ggplot2::scale_y_continuous, ladder, count) +
    ggplot2::coord_cartesian(xlim = c(1, max(nrow(points), 3L)), ylim = c(0.7, count + 0.3)) +
    plot_theme(panel.grid.major.x = ggplot2::element_blank())
}
