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
    plot_labels(sprintf("The %s design: %s", design_kind(design)$name, design_aims(list(design)))) +
    plot_theme(legend.position = "none")
}

# The conditions of an interval design's rules, as decision_rule() words them, by decision.
rule_conditions <- function(design) {
  pattern <- "^If (.*), the decision is to (escalate|stay|de-escalate)[.]$"
  rules <- grep(pattern, design_kind(design)$rules(design), value = TRUE)
  moves <- factor(sub(pattern, "\\2", rules), decision_meanings[1:3], decisions[1:3])
  vapply(split(sub(pattern, "\\1", rules), moves), function(conditions) {
    subject <- "^the observed DLT rate "
    paste(c(conditions[1L], sub(subject, "", conditions[-1L])), collapse = "; or ")
  }, "")
}

# The boxes of the dosing rules, named by their looks.
flow_moves <- function(design) {
  if (design$kind == "three_plus_three") {
    return(c(
      E = paste(
        "Escalate after 0 DLTs in 3 or at most 1 in 6; below an excluded dose, expand to 6",
        "patients instead"
      ),
      S = "Stay, for 3 more patients, after 1 DLT in 3"
    ))
  }
  if (has_table(design)) {
    moves <- paste(capitalise(decision_meanings[1:3]), "if", rule_conditions(design))
    return(stats::setNames(moves, decisions[1:3]))
  }
  c(step = sprintf(
    "Update the model with all data. Assign the dose %s, %s the current dose",
    if (design$kind == "crm") {
      paste("whose estimated DLT rate is closest to", percent(design$target))
    } else {
      sprintf(
        "most likely to be on target among those with under %s probability of a DLT rate above %s",
        percent(design$ewoc), percent(design$ei[2L])
      )
    },
    increase_limit(design)
  ))
}

flow_exclusion <- function(design) {
  if (is.null(design$n_max)) {
    return("Have 2 or more patients at this dose had a DLT?")
  }
  fewest <- design$exclusion_min_n
  if (design$exclusion_cutoff < 1 && fewest < Inf) {
    sprintf(
      "Is there over %s probability that %s dose's DLT rate exceeds %s%s?",
      percent(design$exclusion_cutoff), if (depends_on_time(design)) "any" else "this",
      percent(exclusion_rate(design)),
      if (fewest > 1) sprintf(", with %d or more patients", fewest) else ""
    )
  }
}

# NULL if nothing can stop the trial for toxicity.
flow_toxicity_stop <- function(design) {
  too_toxic <- function(rate, chance) {
    sprintf(
      "is there over %s probability that its DLT rate exceeds %s", percent(chance), percent(rate)
    )
  }
  grounds <- c(
    if (!is.null(flow_exclusion(design)) || "DU" %in% design$overrides$decision) "is it excluded",
    if (!is.null(design$lowest_cutoff)) {
      paste(too_toxic(exclusion_rate(design), design$lowest_cutoff), "(3 or more patients)")
    },
    if (!is.null(design$ewoc)) "does it fail overdose control",
    if (!is.null(design$stop_too_toxic)) {
      paste("by the model,", do.call(too_toxic, as.list(design$stop_too_toxic)))
    }
  )
  if (identical(grounds, "is it excluded")) {
    return("Is the lowest dose excluded?")
  }
  if (length(grounds) > 0L) sprintf("The lowest dose: %s?", paste(grounds, collapse = ", or "))
}

flow_ending <- function(design) {
  if (is.null(design$n_max)) {
    return(switch(design$variant,
      previous = "Is a dose excluded, or has the highest dose passed?",
      paste0(
        "Has the dose below an excluded one passed with 6 patients, or the highest dose passed",
        if (design$variant == "expand") " with 6", "?"
      )
    ))
  }
  on_target <- design$stop_on_target
  early <- c(
    if (is.finite(design$stop_at_n)) count_of(design$stop_at_n, "patient"),
    if (is.finite(design$stop_consecutive)) {
      count_of(design$stop_consecutive, "consecutive patient")
    },
    if (!is.null(on_target)) {
      sprintf(
        "%s and at least %s probability of being on target", count_of(on_target[["n"]], "patient"),
        percent(on_target[["chance"]])
      )
    }
  )
  paste0(
    "Has the trial reached ", count_of(design$n_max, "evaluable patient"),
    if (!is.null(design$backfill)) " in main cohorts",
    if (length(early) > 0L) {
      paste(", or would it stay at a dose that has had", enumerate(early, "or"))
    },
    "?"
  )
}

flow_start <- function(design) {
  start <- paste("Start at", dose_names(short_doses(design, 40L), start_position(design)))
  if (!design$titration) {
    return(start)
  }
  end <- titration_end(design)
  early <- !is.null(end) && end != dose_count(design)
  ends <- c(
    "a DLT",
    if (is.finite(design$titration_moderate)) {
      paste("moderate toxicity in", count_of(design$titration_moderate, "patient"))
    },
    if (!early) "the highest dose"
  )
  sprintf(
    "%s. Titrate, one patient at each level%s, until %s. That patient begins the first cohort%s",
    start, if (early) paste(" up to level", level_of(design, end)) else "", enumerate(ends, "or"),
    if (early) "; failing that, cohorts start one level higher" else ""
  )
}

flow_treatment <- function(design) {
  window <- if (is.null(design$window)) "" else paste(" of", count_of(design$window, "day"))
  c(
    treat = sprintf(
      "Treat a cohort of %s at the assigned dose, and follow it through the DLT window%s",
      enumerate(unique(cohort_sizes(design)), "or"), window
    ),
    backfill = if (!is.null(design$backfill)) {
      sprintf("Backfill open lower doses, to %s each", count_of(design$backfill$cap, "patient"))
    },
    pending = if (decides_early(design)) {
      sprintf(
        "If outcomes are pending, %s the steps below; wait if the protocol's rules say so",
        if (pending_rule(design) == "predict") "predict the result of" else "use their follow-up in"
      )
    }
  )
}

# The text of each box, named by its role. A role that does not apply is left out.
flow_texts <- function(design) {
  excluded <- flow_exclusion(design)
  toxic <- flow_toxicity_stop(design)
  moves <- flow_moves(design)
  if (identical(design$variant, "previous")) moves[["E"]] <- sub(";.*", "", moves[["E"]])
  limits <- c(
    if (!is.null(design$backfill)) "pool with any backfilled dose that is in conflict",
    if (!is.null(design$overrides)) "the decision table has exceptions",
    if (isTRUE(design$min_evaluable > 1L)) {
      sprintf("escalation needs %s", count_of(design$min_evaluable, "evaluable patient"))
    },
    if (isTRUE(design$hold_above < 1)) {
      sprintf("no escalation follows a cohort with a DLT rate above %s", percent(design$hold_above))
    },
    if (inherits(design, "i3p3_interval")) {
      "stay if the move would leave the dose range or enter an excluded dose"
    }
  )
  c(
    start = flow_start(design),
    flow_treatment(design),
    excluded = excluded,
    exclude = if (!is.null(excluded)) "Exclude it and all higher doses; go below it",
    stats::setNames(moves, paste0("move_", names(moves))),
    limits = if (length(limits) > 0L) capitalise(paste(limits, collapse = "; ")),
    toxic = toxic, stop = if (!is.null(toxic)) "Stop with no MTD",
    ended = flow_ending(design), select = "End the trial and apply the rule for the MTD"
  )
}

flow_sentences <- function(design) sub("([^?])$", "\\1.", unname(flow_texts(design)))

# A row per box: `role`, `look`, `label`, its `row`, edges and centre. Across, the page is 100 wide.
flow_boxes <- function(design) {
  texts <- flow_texts(design)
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
    select = "stop"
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
