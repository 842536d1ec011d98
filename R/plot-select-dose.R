#' @rdname i3p3_select_dose
#' @export
plot.i3p3_dose <- function(x, ...) {
  check_unused(list(...))
  expansion <- x$expansion
  rows <- x$estimates
  rows$label <- dose_labels(short_doses(dose_list_of(x$design), 24L), rows$dose)
  if (!has_labels(x$design)) rows$label <- paste("Level", rows$label)
  looks <- c("Recommended", "Not closed", "Closed")
  rows$look <- factor(
    ifelse(rows$recommended, looks[1L], looks[2L + rows$status %in% closed_statuses]), looks
  )
  paired <- !is.na(rows$tox_rate) & !is.na(rows$response_rate)
  tox_title <- paste(capitalise(event_word(expansion)), "rate")
  layers <- if (any(paired)) response_layers(rows[paired, ], expansion) else toxicity_layers(rows)
  ggplot2::ggplot(mapping = ggplot2::aes(.data$tox_rate, colour = .data$look, shape = .data$look)) +
    ggplot2::geom_vline(xintercept = as.double(expansion$tox_limit), linetype = "dashed") +
    layers +
    ggplot2::scale_x_continuous(tox_title, labels = tick_percent, limits = c(0, NA)) +
    ggplot2::scale_colour_manual(
      NULL, values = stats::setNames(palette[c("green", "blue", "grey")], looks)
    ) +
    ggplot2::scale_shape_manual(NULL, values = stats::setNames(c(15L, 16L, 4L), looks)) +
    plot_labels(
      recommendation_headline(x), subtitle = caution_text(x),
      caption = paste(collapse = " ", c(
        "Lines are exact 95% intervals. Dashed lines are the limits.", event_note(expansion),
        if (has_pooled(rows)) {
          paste0(
            "The points are the arms' own patients. The choice pools others with them: ",
            "responses in ",
            enumerate(paste(rows$pooled_responses, "of", rows$pooled_n, "at", rows$label)), "."
          )
        },
        if (any(paired) && !all(paired)) {
          sprintf("Not shown, for lack of outcomes: %s.", enumerate(rows$label[!paired]))
        }
      ))
    ) +
    plot_theme(plot.margin = ggplot2::margin(6, 14, 6, 6)) # for a last tick at the edge
}

response_layers <- function(rows, expansion) {
  # Doses with the same rates share a point, and so a label.
  place <- in_order(paste(rows$tox_rate, rows$response_rate))
  labels <- rows[!duplicated(place), ]
  labels$label <- vapply(split(rows$label, place), toString, "")
  height <- ggplot2::aes(y = .data$response_rate)
  list(
    ggplot2::geom_hline(yintercept = as.double(expansion$response_limit), linetype = "dashed"),
    ggplot2::geom_linerange(
      ggplot2::aes(y = .data$response_rate, xmin = .data$tox_lower, xmax = .data$tox_upper), rows,
      alpha = 0.6, show.legend = FALSE
    ),
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$response_lower, ymax = .data$response_upper), rows, alpha = 0.6,
      show.legend = FALSE
    ),
    ggplot2::geom_point(height, rows, size = 3.2, stroke = 1.1),
    ggplot2::geom_text(
      ggplot2::aes(y = .data$response_rate, label = .data$label), labels, hjust = -0.2,
      vjust = -0.7, size = 3.4, colour = "black"
    ),
    ggplot2::scale_y_continuous("Response rate", labels = tick_percent, limits = c(0, NA)),
    ggplot2::coord_cartesian(clip = "off")
  )
}

# For data without responses.
toxicity_layers <- function(rows) {
  rows$label <- in_order(rows$label)
  list(
    ggplot2::geom_pointrange(
      ggplot2::aes(y = .data$label, xmin = .data$tox_lower, xmax = .data$tox_upper),
      rows[!is.na(rows$tox_rate), ]
    ),
    ggplot2::labs(y = NULL)
  )
}
