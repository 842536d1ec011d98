# The deepest tree with at most `most` leaves, and at least one cohort.
legible_depth <- function(rows, most) {
  leaves <- function(depth) {
    sum(rows$cohort == depth | rows$cohort < depth & rows$decision == "stop")
  }
  max(1L, Filter(function(depth) leaves(depth) <= most, unique(rows$cohort)))
}

#' @rdname i3p3_paths
#' @export
plot.i3p3_paths <- function(x, ...) {
  check_unused(list(...))
  if (is.na(x$start)) {
    return(ggplot2::ggplot() + plot_labels(paths_title(x)) + plot_theme())
  }
  rows <- x$paths
  depth <- legible_depth(rows, 64L)
  shown <- rows$cohort <= depth
  leaf <- shown & !seq_len(nrow(rows)) %in% rows$parent[shown]
  # Leaves take a line each, and a branch sits level with the middle of its outcomes.
  rows$y <- ifelse(leaf, cumsum(leaf), NA)
  for (row in rev(which(shown & !leaf))) rows$y[row] <- mean(range(rows$y[rows$parent == row]))
  rows$parent_y <- c(NA, rows$y)[rows$parent + 1L]
  results <- path_results(rows, short_doses(x$design, if (depth <= 2L) 14L else 10L))
  rows$label <- sprintf("%d/%d   %s", rows$dlt, rows$n, results)
  rows <- rows[shown, ]
  branches <- rows[rows$parent > 0L, ]

  ggplot2::ggplot(rows, ggplot2::aes(.data$cohort, .data$y)) +
    ggplot2::geom_segment(
      ggplot2::aes(
        x = .data$cohort - 0.62, xend = .data$cohort - 0.38, y = .data$parent_y, yend = .data$y
      ),
      branches, colour = "grey50"
    ) +
    ggplot2::geom_tile(ggplot2::aes(fill = .data$decision), width = 0.76, height = 0.9) +
    ggplot2::geom_text(
      ggplot2::aes(x = .data$cohort - 0.35, label = .data$label, colour = .data$decision),
      hjust = 0, size = min(3.5, 105 / sum(leaf), 11 / depth)
    ) +
    decision_scales(names(decision_fills)) +
    ggplot2::scale_x_continuous(
      NULL, breaks = seq_len(depth), labels = paste("Cohort", seq_len(depth)), position = "top"
    ) +
    ggplot2::scale_y_reverse(NULL, breaks = NULL, expand = c(0, 0.3)) +
    plot_labels(paths_title(x), caption = paste0(
      "Each box gives the cohort's DLTs/patients, the decision, and the next dose.",
      if (depth < max(x$paths$cohort)) " Later cohorts are too many to draw."
    )) +
    plot_theme(panel.grid.major = ggplot2::element_blank())
}
