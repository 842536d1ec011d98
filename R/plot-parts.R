# All the parts of a real trial, on one axis of time.

#' @export
plot.i3p3_parallel <- function(x, ...) refuse_parts("x", x$parts, "plot(x$parts$%s)")

#' @export
plot.i3p3_parts_oc <- plot.i3p3_parallel

#' @export
plot.i3p3_by_part <- function(x, ...) {
  if (length(x) == 0L || !inherits(x[[1L]], "i3p3_advice")) refuse_parts("x", x, "plot(x$%s)")
  check_unused(list(...), hint = "For another kind of plot, give one part.")
  cautioned <- names(Filter(function(advice) length(caution_lines(advice)) > 0L, x))
  headlines <- paste0(names(x), ": ", vapply(x, advice_headline, ""), ".")
  plot_parts(x) + ggplot2::labs(
    title = sprintf("A trial in %d parts", length(x)),
    subtitle = paste(wrap(headlines, 85L), collapse = "\n"),
    caption = if (length(cautioned) > 0L) "The printed advice gives the cautions."
  )
}

# Without dates for everyone, each part's patients are in their order.
plot_parts <- function(advices) {
  patients <- lapply(advices, function(advice) {
    bind_frames(Filter(length, list(advice$patients, advice[["expansion_patients"]])))
  })
  dated <- !any(vapply(patients, function(rows) anyNA(rows$start_date), NA)) &&
    sum(vapply(patients, nrow, 0L)) > 0L
  today <- if (dated) as.double(advices[[1L]][["as_of"]])
  doses <- bind_parts(Map(part_dose_rows, advices, patients))
  doses$row <- seq_len(nrow(doses))
  points <- bind_parts(Map(part_points, advices, patients, dated, list(today)))
  points$row <- match(paste(points$part, points$position), paste(doses$part, doses$position))
  in_parts <- function(rows) replace(rows, "part", list(factor(rows$part, names(advices))))
  style <- function(column) stats::setNames(outcome_marks[[column]], outcome_marks$label)
  barred <- doses[!is.na(doses$bar), ]
  ggplot2::ggplot(in_parts(points)) +
    ggplot2::geom_rect(
      ggplot2::aes(ymin = .data$row - 0.5, ymax = .data$row + 0.5), in_parts(doses), xmin = -Inf,
      xmax = Inf, fill = ifelse(is.na(doses$bar), "grey94", "grey82"), colour = "white",
      linewidth = 1
    ) +
    ggplot2::geom_text(
      ggplot2::aes(-Inf, .data$row, label = paste0(" ", .data$bar)), in_parts(barred), hjust = 0,
      size = 2.8, colour = "grey25"
    ) +
    ggplot2::geom_vline(xintercept = c(today, numeric()), colour = "grey20") +
    ggplot2::geom_point(
      ggplot2::aes(.data$x, .data$row + .data$lane, shape = .data$mark, fill = .data$mark),
      size = 1.6
    ) +
    ggplot2::scale_shape_manual(NULL, values = style("shape")) +
    ggplot2::scale_fill_manual(NULL, values = style("fill")) +
    parts_axis(dated, today) +
    ggplot2::scale_y_continuous(NULL, breaks = doses$row, labels = doses$label, expand = c(0, 0)) +
    ggplot2::facet_grid(
      rows = "part", scales = "free_y", space = "free_y", switch = "y",
      labeller = ggplot2::label_wrap_gen(12L)
    ) +
    plot_theme(
      strip.placement = "outside", panel.grid = ggplot2::element_blank(),
      strip.text.y.left = ggplot2::element_text(angle = 0, face = "bold"),
      axis.ticks.x = ggplot2::element_line(), axis.title.x = ggplot2::element_text(size = 9),
      plot.margin = ggplot2::margin(5.5, 26, 5.5, 5.5)
    )
}

parts_axis <- function(dated, today) {
  if (!dated) {
    return(ggplot2::scale_x_continuous("Patient, in each part's own order", breaks = whole_breaks))
  }
  timeline_axis(
    FALSE,
    paste(c("First dose", if (length(today) > 0L) "the line is the data cut-off"), collapse = "; ")
  )
}

part_dose_rows <- function(advice, patients) {
  design <- advice$design
  positions <- seq_len(max(dose_count(design), patients$position, advice$dose, 1L, na.rm = TRUE))
  bar <- rep(NA_character_, length(positions))
  bar[positions %in% advice$not_allowed] <- "Not allowed"
  bar[positions %in% advice$excluded] <- "Excluded"
  new_frame(list(
    position = positions, label = dose_labels(short_doses(design, 24L), positions), bar = bar
  ))
}

# Patients at one dose take turns in three lanes, so that those of one day can all be seen.
part_points <- function(advice, patients, dated, today) {
  x <- if (dated) as.double(patients$start_date) else seq_len(nrow(patients))
  turn <- stats::ave(x, patients$position, FUN = function(own) rank(own, ties.method = "first"))
  offered <- if (advice$places > 0L) utils::tail(advice$cohorts$position, 1L) else advice$dose
  upcoming <- !is.na(offered) && (!dated || length(today) > 0L)
  new_frame(list(
    x = c(x, if (upcoming) c(today, nrow(patients) + 1)[1L]),
    position = c(patients$position, offered[upcoming]),
    lane = c((turn - 1) %% 3 * 0.25 - 0.25, if (upcoming) 0),
    mark = factor(outcome_marks$label[c(outcome_mark(patients), 5L[upcoming])], outcome_marks$label)
  ))
}
