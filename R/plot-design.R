# A design as a flow chart. Its boxes stand in rows, and are measured in lines of text.

#' Flow chart of a design
#'
#' The course of a trial from its first cohort to its end, with the design's own numbers. The chart
#' is a summary: printing the design states every rule, and [i3p3_report()] gives both.
#'
#' @param x A design.
#' @param ... Must be empty.
#' @return A ggplot, laid out for a page about 6.5 inches wide and 5 high.
#' @export
#' @examples
#' plot(i3p3_design(0.3, doses = c("10 mg", "20 mg", "40 mg", "80 mg"), titration = TRUE))
plot.i3p3_design <- function(x, ...) {
  check_unused(list(...))
  design <- check_design(x, "x")
  boxes <- flow_boxes(design)
  lines <- flow_lines(boxes)
  segment <- ggplot2::aes(.data$x, .data$y, xend = .data$to_x, yend = .data$to_y)
  ggplot2::ggplot() +
    ggplot2::geom_segment(segment, lines[!lines$head, ], colour = "grey25", lineend = "square") +
    ggplot2::geom_segment(
      segment, lines[lines$head, ], colour = "grey25", linejoin = "mitre",
      arrow = ggplot2::arrow(22, ggplot2::unit(5, "pt"), type = "closed")
    ) +
    ggplot2::geom_rect(
      ggplot2::aes(
        xmin = .data$left, xmax = .data$right, ymin = .data$top, ymax = .data$bottom,
        fill = .data$look
      ),
      boxes, colour = "grey25", linewidth = 0.35
    ) +
    ggplot2::geom_text(
      ggplot2::aes(.data$x, .data$y, label = .data$label, colour = .data$look), boxes, size = 2.7,
      lineheight = 0.95
    ) +
    ggplot2::geom_text(
      ggplot2::aes(.data$label_x, .data$label_y, label = .data$label),
      unique(lines[nzchar(lines$label), c("label_x", "label_y", "label")]), size = 2.7, hjust = 0,
      fontface = "italic"
    ) +
    ggplot2::scale_fill_manual(values = c(decision_fills, step = "white", question = "grey95")) +
    ggplot2::scale_colour_manual(values = c(decision_inks, step = "black", question = "black")) +
    ggplot2::scale_x_continuous(NULL, NULL, limits = c(0, 100), expand = c(0, 0.5)) +
    ggplot2::scale_y_reverse(NULL, NULL, expand = c(0, 0.2)) +
    plot_labels(sprintf("The %s design: %s", design_name(design), design_aims(list(design)))) +
    plot_theme(legend.position = "none")
}

flow_sentences <- function(design) sub("([^?])$", "\\1.", unname(chart_boxes(design)))

# A row per box: `role`, `look`, `label`, its `row`, edges and centre. Across, the page is 100 wide.
flow_boxes <- function(design) {
  texts <- chart_boxes(design)
  role <- names(texts)
  move <- startsWith(role, "move_")
  beside <- role %in% c("backfill", "exclude", "stop")
  row <- cumsum(!beside & !(move & duplicated(move)))
  width <- ifelse(beside, 19, 68)
  x <- ifelse(beside, 90.5, 41)
  if (sum(move) > 1L) {
    width[move] <- 78 / sum(move) - 1.2
    x[move] <- 2 + 78 / sum(move) * (seq_len(sum(move)) - 0.5)
  }
  label <- unlist(Map(wrap, texts, floor(1.14 * (width - 2))), use.names = FALSE)
  height <- lengths(strsplit(label, "\n", fixed = TRUE)) + 0.8
  tallest <- as.vector(tapply(height, row, max))
  height[move] <- max(height[move])
  # Room for the arrows, for the fork and join around the moves, and for an exclusion to rejoin.
  gaps <- ifelse(seq_along(tallest) %in% (row[move][1L] + 0:1), 2.6, 1.5)
  gaps[row[role == "toxic"]] <- 2.6
  y <- (cumsum(tallest + gaps) - tallest / 2)[row]
  looks <- c(
    excluded = "question", toxic = "question", ended = "question", exclude = "DU", stop = "stop",
    select = "stop", recommend = "stop"
  )
  look <- ifelse(move, sub("move_", "", role), ifelse(role %in% names(looks), looks[role], "step"))
  data.frame(
    role, look, label, row, x, y, move, beside, left = x - width / 2, right = x + width / 2,
    top = y - height / 2, bottom = y + height / 2, row.names = role
  )
}

# In inches.
flow_height <- function(design) 0.125 * max(flow_boxes(design)$bottom)

# A row per straight line; the last of each arrow has its `head`, and the first its `label`.
flow_lines <- function(boxes) {
  arrow <- function(x, y, label = "") {
    count <- length(x) - 1L
    across <- y[1L] == y[2L]
    data.frame(
      x = x[-length(x)], y = y[-length(y)], to_x = x[-1L], to_y = y[-1L],
      head = seq_len(count) == count, label = c(label, character(count - 1L)),
      label_x = x[1L] + if (x[2L] < x[1L]) -4.5 else 1,
      label_y = y[1L] + if (across) -0.65 else 0.65
    )
  }
  at <- function(role, edge) boxes[role, edge]
  spine <- boxes[!boxes$beside, ]
  steps <- merge(spine, replace(spine, "row", list(spine$row - 1L)), by = "row")
  down <- lapply(seq_len(nrow(steps)), function(i) {
    step <- steps[i, ]
    bend <- step$top.y - 1.3
    answer <- c(excluded = "No", toxic = "No", ended = "Yes")[step$role.x]
    turns <- if (step$x.x == step$x.y) c(1L, 4L) else 1:4
    arrow(
      rep(c(step$x.x, step$x.y), each = 2L)[turns], c(step$bottom.x, bend, bend, step$top.y)[turns],
      if (is.na(answer)) "" else unname(answer)
    )
  })
  aside <- function(from, to, label = "Yes") {
    if (to %in% boxes$role) arrow(c(at(from, "right"), at(to, "left")), rep(at(to, "y"), 2L), label)
  }
  rejoin <- if ("exclude" %in% boxes$role) {
    level <- at("toxic", "top") - 1.3
    arrow(
      rep(c(at("exclude", "x"), 70), c(2L, 2L)),
      c(at("exclude", "bottom"), level, level, at("toxic", "top"))
    )
  }
  again <- arrow(
    c(at("ended", "left"), 0, 0, at("treat", "left")), at(rep(c("ended", "treat"), each = 2L), "y"),
    "No"
  )
  do.call(rbind, c(down, list(
    aside("treat", "backfill", "Full"), aside("excluded", "exclude"), aside("toxic", "stop"),
    rejoin,
    again
  )))
}
