# A trial over time, with a bar per patient.

# `patients` is a patient record. A line marks `as_of`, and another `resume`, where they are known.
# With `from_start`, the axis counts days from the first dose.
plot_timeline <- function(patients, design, as_of = NULL, resume = NULL, from_start = FALSE) {
  bars <- timeline_bars(patients, design, as_of)
  origin <- if (from_start) min(bars$start) else 0
  bars[c("start", "end", "due")] <- bars[c("start", "end", "due")] - origin
  style <- function(column) stats::setNames(outcome_marks[[column]], outcome_marks$label)
  lines <- data.frame(
    day = c(as.double(as_of %||% NA), as.double(resume %||% NA)), type = c("solid", "dashed"),
    label = c(
      "Solid line: the data cut-off.", "Dashed: the first day on which the trial could go on."
    )
  )
  lines <- lines[!is.na(lines$day), ]
  kinds <- c("Main cohort" = "grey35", "Backfill" = palette[["orange"]])
  kinds[["Expansion"]] <- palette[["blue"]]
  size <- if (nrow(bars) > 45L) 0.6 else 1
  ggplot2::ggplot(bars, ggplot2::aes(y = .data$row, yend = .data$row)) +
    ggplot2::geom_segment(
      ggplot2::aes(.data$end, xend = .data$due), bars[bars$due > bars$end, ], colour = "grey80",
      linewidth = 1.6 * size
    ) +
    ggplot2::geom_segment(
      ggplot2::aes(.data$start, xend = .data$end, colour = .data$kind), linewidth = 1.6 * size
    ) +
    Map(ggplot2::geom_vline, xintercept = lines$day, linetype = lines$type, MoreArgs = list(
      colour = "grey20"
    )) +
    ggplot2::geom_point(
      ggplot2::aes(.data$end, shape = .data$mark, fill = .data$mark), size = 2.4 * size
    ) +
    ggplot2::scale_shape_manual(NULL, values = style("shape")) +
    ggplot2::scale_fill_manual(NULL, values = style("fill")) +
    ggplot2::scale_colour_manual(
      NULL, values = kinds, limits = intersect(names(kinds), bars$kind),
      guide = if (any(bars$kind != "Main cohort")) "legend" else "none"
    ) +
    timeline_axis(from_start, paste(lines$label, collapse = " ")) +
    ggplot2::scale_y_continuous(
      paste(dose_heading(design), "and patient"), breaks = bars$row, labels = bars$patient,
      expand = c(0, 0.8), guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    ggplot2::facet_grid(rows = "dose", scales = "free_y", space = "free_y", switch = "y") +
    plot_theme(
      axis.title.x = ggplot2::element_text(size = 9), strip.placement = "outside",
      axis.text.y = ggplot2::element_text(size = if (nrow(bars) > 25L) 7 else 8),
      panel.grid.major.y = ggplot2::element_blank(),
      strip.text.y.left = ggplot2::element_text(angle = 0), panel.spacing = ggplot2::unit(2, "pt"),
      panel.background = ggplot2::element_rect(fill = "grey96", colour = NA),
      panel.grid.major.x = ggplot2::element_line(colour = "white"),
      plot.margin = ggplot2::margin(5.5, 26, 5.5, 5.5) # for half of the last date
    )
}

timeline_axis <- function(from_start, title) {
  if (from_start) {
    return(ggplot2::scale_x_continuous("Days from the first dose"))
  }
  date <- function(days) structure(days, class = "Date")
  ggplot2::scale_x_continuous(
    title, breaks = function(ends) as.double(pretty(date(ends), 5L)),
    labels = function(days) iso_date(date(days)), guide = ggplot2::guide_axis(check.overlap = TRUE)
  )
}

# A row per patient: the `start` and `end` of the follow-up so far, and when the window is `due`.
timeline_bars <- function(patients, design, as_of) {
  window <- design[["window"]]
  start <- as.double(patients[["start_date"]])
  if (is.null(window) || length(start) == 0L || anyNA(start)) {
    abort_i3p3(
      "A timeline needs the design's `window`, and each patient's `start_date`.",
      "Without them, use the default plot.", argument = "type"
    )
  }
  mark <- outcome_mark(patients)
  pending <- is_pending(patients)
  days <- ifelse(patients$dlt %in% 1L, as.double(patients$dlt_date) - start, patients$followup)
  # An outcome with no date of its own is drawn at the latest day on which it can have occurred.
  elapsed <- pmax(as.double(as_of %||% NA) - start, 0)
  latest <- pmin(ifelse(pending, NA, window), elapsed, na.rm = TRUE)
  days <- ifelse(patients$dlt %in% 0L, window, ifelse(is.na(days), latest, days))
  days[is.na(days)] <- 0
  days[!patients$evaluable] <- pmin(days, window)[!patients$evaluable]
  doses <- sort(unique(patients$position), decreasing = TRUE)
  data.frame(
    start = start, end = start + days, due = start + ifelse(pending, window, 0),
    row = order(order(patients$position, start)), patient = patient_ids(patients),
    dose = factor(patients$position, doses, dose_labels(short_doses(design, 16L), doses)),
    mark = factor(outcome_marks$label[mark], outcome_marks$label),
    kind = c("Main cohort", "Backfill", "Expansion")[
      1L + patients$backfill + 2L * (patients[["expansion"]] %||% FALSE)
    ]
  )
}

# One of the kept trials of the first design and scenario of `x`.
plot_simulated_timeline <- function(x, trial) {
  rows <- x[["trials"]]
  if (identical(x[["whole_trials"]]$design[1L], rows$design[1L])) rows <- x[["whole_trials"]]
  if (is.null(rows[["start_date"]])) {
    abort_i3p3(
      "`type = \"timeline\"` needs the patients of trials in calendar time.",
      "Run `i3p3_simulate()` with `accrual` and `keep_trials = TRUE`.", argument = "type"
    )
  }
  trial <- check_whole(trial %||% 1L, "trial", 1L, x$n_trials)
  first <- rows$design == rows$design[1L] & rows$scenario == rows$scenario[1L]
  rows <- rows[first & rows$trial == trial, ]
  several <- length(unique(x$by_scenario$scenario)) > 1L
  design <- x$designs[[rows$design[1L]]]
  rows$position <- position_of(design, rows$level)
  days <- max(as.double(rows$start_date - first_simulated_date) + rows$followup)
  plot_timeline(rows, design, from_start = TRUE) +
    plot_labels(
      sprintf("Simulated trial %s of %s", number(trial), rows$design[1L]),
      sprintf(
        "%s%s in %s; %s.",
        if (several) paste0(scenario_labels(rows$scenario[1L]), ": ") else "",
        count_of(nrow(rows), "patient"), count_of(round(days), "day"),
        if (is.na(rows$mtd[1L])) "no MTD" else paste("the MTD is", dose_names(design, rows$mtd[1L]))
      ),
      paste(describe_accrual(x$accrual, list(design)), collapse = " ")
    )
}
