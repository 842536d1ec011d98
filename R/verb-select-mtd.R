#' Select the MTD
#'
#' Applies the design's MTD rule to a trial's data, or to its final counts, and says why that dose
#' or why none.
#'
#' Prefer `data` to counts. From counts alone the order is unknown: the exclusion rule is applied to
#' the final counts, and CRM and BLRM take the highest dose tried as the last one given. With
#' outcomes pending the result is provisional, and draws a warning.
#'
#' @section The estimates:
#' `lower` and `upper` bound a 95% credible interval. `p_target` is the probability that the rate is
#' inside the EI, and `p_over` that it is above.
#'
#' For CRM and BLRM all come from the model; `estimate` is the plug-in estimate and the posterior
#' mean, in that order. For the other designs `estimate` is the isotonic one that selects the MTD
#' (an excluded dose has its own, unpooled), and the rest come from each dose's own counts under the
#' Beta(1, 1) prior of the safety rule. The nearly improper prior of the estimate would make the
#' interval after 0 DLTs in 3 absurdly narrow. An interval runs to 0 when there was no DLT, to 1
#' when all had one, and is widened where needed to hold the estimate. Untried doses have `NA`.
#'
#' @inheritParams i3p3_simulate
#' @param design A design, or `NULL` for `i3p3_design(...)`.
#' @param data String, data frame or `NULL`. The trial; see [i3p3_data].
#' @param n,dlt Integer vectors, in place of `data`. Patients and DLTs at each dose, lowest first.
#' @param x An `i3p3_mtd`.
#' @return An `i3p3_mtd`, with `$mtd` (the level, or `NA` for none), `$reason`, `$departures`,
#'   `$notes` and `$estimates`, which `as.data.frame()` also gives: `dose`, `n`, `dlt`, `estimate`,
#'   `lower`, `upper`, `p_target`, `p_over` and `excluded`. `plot()` returns a ggplot of the fitted
#'   curve.
#' @export
#' @examples
#' design <- i3p3_design(0.3, doses = c(10, 20, 40, 80, 120))
#' selected <- i3p3_select_mtd(design, n = c(3, 6, 12, 9, 0), dlt = c(0, 1, 3, 5, 0))
#' selected
#' plot(selected)
i3p3_select_mtd <- function(design = NULL, data = NULL, ..., n = NULL, dlt = NULL) {
  design <- resolve_design(design, list(...), i3p3_select_mtd)
  if (is.null(data) == (is.null(n) && is.null(dlt))) {
    abort_i3p3(
      "Give either `data`, or both `n` and `dlt`.",
      "For example: `data = \"1NNN 2NTN\"`, or `n = c(3, 3), dlt = c(0, 1)`."
    )
  }
  trial <- if (is.null(data)) trial_from_counts(design, n, dlt) else trial_from_data(design, data)
  mtd <- core_select(trial$engine, trial$state)
  estimates <- dose_estimates(design, trial$engine, trial$state)
  new_object(
    list(
      mtd = mtd, reason = mtd_reason(design, trial$state, estimates, mtd),
      estimates = estimates[seq_len(trial$shown), ], departures = as.character(trial$departures),
      notes = as.character(c(
        trial$notes, mtd_cautions(design, estimates, mtd), isotonic_notes(design, estimates)
      )), design = design
    ),
    c("i3p3_mtd", "i3p3_result")
  )
}

trial_from_counts <- function(design, n, dlt) {
  n <- check_whole(n, "n", 0L, limits$patients, size = NULL)
  dlt <- check_whole(dlt, "dlt", 0L, limits$patients, size = NULL)
  if (length(n) != length(dlt)) {
    abort_i3p3(
      sprintf("`n` has %s but `dlt` has %d.", count_of(length(n), "value"), length(dlt)),
      "Give both for every dose, with 0 for an untried one.", argument = "dlt"
    )
  }
  check_dose_count(design, length(n), "n")
  check_patient_count(sum(n))
  at <- which(dlt > n)[1L]
  if (!is.na(at)) {
    abort_i3p3(
      sprintf(
        "At dose level %d, `dlt` is %d but `n` is %d: more DLTs than patients.", at, dlt[at], n[at]
      ),
      "Check that the two are not swapped.", argument = "dlt"
    )
  }
  engine <- engine_for(design, length(n))
  list(engine = engine, state = core_from_counts(engine, n, dlt), shown = length(n))
}

trial_from_data <- function(design, data) {
  trial <- replay_trial(design, data)
  if (any(is_pending(trial$patients))) {
    warn_i3p3(
      sprintf(
        "The outcome is pending for %s.", count_of(sum(is_pending(trial$patients)), "patient")
      ),
      "They are left out, so this selection is provisional."
    )
  }
  if (trial$state$status == "running") {
    trial$notes <- c(
      trial$notes, "The design has not ended the trial, so this is an interim result."
    )
  }
  if (trial$state$phase == "filling") trial$state <- core_close_cohort(trial$engine, trial$state)
  trial$shown <- length(trial$state$n) - is.null(design$doses)
  trial$shown <- max(trial$shown, trial$patients$level)
  trial
}

mtd_cautions <- function(design, estimates, mtd) {
  if (is.na(mtd)) {
    return(NULL)
  }
  c(
    if (estimates$n[mtd] == 0L) "No patient has had the selected dose: only the model supports it.",
    if (is_above(estimates$estimate[mtd], design$ei[2L])) {
      "The selected dose's estimated DLT rate is above the equivalence interval."
    }
  )
}

dose_estimates <- function(design, engine, state) {
  values <- core_estimates(engine, state)
  n <- state$n
  dlt <- state$dlt
  if (has_table(design)) {
    # `estimate` is NA at an untried dose, and carries that into the rest.
    estimate <- values[, 1L]
    quantile <- function(level) stats::qbeta(level, 1 + dlt, 1 + n - dlt)
    exceeds <- function(rate) {
      0 * estimate + stats::pbeta(rate, 1 + dlt, 1 + n - dlt, lower.tail = FALSE)
    }
    values[, -1L] <- cbind(
      pmin(ifelse(dlt == 0L, 0, quantile(0.025)), estimate),
      pmax(ifelse(dlt == n, 1, quantile(0.975)), estimate),
      exceeds(design$ei[1L]) - exceeds(design$ei[2L]), exceeds(design$ei[2L])
    )
  }
  new_frame(list(
    dose = seq_along(n), n = n, dlt = dlt, estimate = values[, 1L], lower = values[, 2L],
    upper = values[, 3L], p_target = values[, 4L], p_over = values[, 5L],
    excluded = seq_along(n) > state$open
  ))
}

mtd_reason <- function(design, state, estimates, mtd) {
  ground <- if (sum(state$n) == 0L) {
    "no patient has been evaluated"
  } else if (state$open == 0L) {
    "the lowest dose is excluded as too toxic"
  } else {
    design_kind(design)$justify(design, state, estimates, mtd)
  }
  if (is.na(mtd)) {
    return(sprintf("There is no MTD: %s.", ground))
  }
  sprintf("The MTD is %s: %s.", dose_names(design, mtd), ground)
}

#' @export
as.data.frame.i3p3_mtd <- function(x, ...) x$estimates

estimate_table <- function(x) {
  rows <- x$estimates
  interval <- paste(rounded_percent(rows$lower), "to", rounded_percent(rows$upper))
  ei <- percent(x$design$ei)
  new_frame(c(
    list(
      "Dose" = dose_labels(x$design, rows$dose), "Patients" = rows$n, "DLTs" = rows$dlt,
      "Estimate" = rounded_percent(rows$estimate, 1L),
      "95% interval" = ifelse(is.na(rows$lower), "-", interval)
    ),
    stats::setNames(
      lapply(rows[c("p_target", "p_over")], rounded_percent),
      c(sprintf("P(%s to %s)", ei[1L], ei[2L]), sprintf("P(over %s)", ei[2L]))
    ),
    list("Status" = ifelse(rows$excluded, "excluded", ifelse(rows$dose %in% x$mtd, "MTD", "")))
  ))
}

#' @export
print.i3p3_mtd <- function(x, ...) {
  say(x$reason)
  say_table(estimate_table(x))
  say_list("Departures from the design", x$departures)
  say_list("Notes", x$notes)
  invisible(x)
}

#' @rdname i3p3_select_mtd
#' @export
plot.i3p3_mtd <- function(x, ...) {
  check_unused(list(...))
  design <- x$design
  rows <- x$estimates
  fitted <- rows[!is.na(rows$estimate), ]
  curve <- fitted[!fitted$excluded | !has_table(design), ]
  ggplot2::ggplot(fitted, ggplot2::aes(.data$dose, .data$estimate)) +
    ggplot2::annotate(
      "rect", xmin = -Inf, xmax = Inf, ymin = design$ei[1L], ymax = design$ei[2L],
      fill = palette[["green"]], alpha = 0.18
    ) +
    excluded_band(rows$dose[rows$excluded], "x") +
    ggplot2::geom_hline(yintercept = design$target, linetype = "dashed") +
    (if (nrow(curve) > 1L) ggplot2::geom_line(data = curve, colour = palette[["blue"]])) +
    ggplot2::geom_pointrange(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper), colour = palette[["blue"]]
    ) +
    ggplot2::geom_point(
      data = fitted[fitted$dose %in% x$mtd, ], shape = 21, size = 6, stroke = 1.1,
      colour = palette[["red"]]
    ) +
    ggplot2::geom_text(
      ggplot2::aes(y = -0.07, label = paste0(.data$dlt, "/", .data$n)), rows, size = 3.2
    ) +
    dose_axis(ggplot2::scale_x_continuous, design, nrow(rows), room = 70L) +
    ggplot2::scale_y_continuous("DLT rate", breaks = 0:5 / 5, labels = rounded_percent) +
    ggplot2::coord_cartesian(xlim = c(0.7, nrow(rows) + 0.3), ylim = c(-0.07, 1.03)) +
    plot_labels(
      if (is.na(x$mtd)) "No MTD" else paste("MTD:", dose_names(design, x$mtd)),
      caption = paste(
        paste0(
          "Estimates with 95% intervals, and DLTs/patients beneath.",
          if (!is.na(x$mtd)) " The MTD is ringed."
        ),
        "The dashed line is the target, and the green band the equivalence interval."
      )
    ) +
    plot_theme()
}
