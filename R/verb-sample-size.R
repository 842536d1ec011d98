#' The sample size for a wanted probability of correct selection
#'
#' Works out the probability of correct selection (PCS), averaged over the scenarios, for growing
#' `n_max`, and reports the smallest size that reaches the goal. Each size is exact where the design
#' fits [i3p3_exact()] and simulated beyond; the curve says which. The curve need not rise at every
#' step.
#'
#' @inheritParams i3p3_decision_frequencies
#' @param design A design other than 3+3, which sets its own size; or `NULL` for `i3p3_design(...)`.
#' @param pcs Number between 0 and 1. The goal.
#' @param sizes Integer vector, or `NULL`. The values of `n_max` to try, all of them. By default,
#'   whole cohorts (of the mean size, if random) up to 120 patients or the design's `n_max` if that
#'   is more, ending once three in a row reach the goal.
#' @param x An `i3p3_sample_size`.
#' @return An `i3p3_sample_size`, with `$n_max` (`NA` if no size reaches the goal), `$best` (the
#'   curve's row with the highest PCS) and `$curve`, which `as.data.frame()` also gives: `n_max`,
#'   `pcs`, `pcs_se` (an upper bound on its Monte Carlo error) and `method`. `plot()` returns a
#'   ggplot.
#' @export
#' @examples
#' size <- i3p3_sample_size(i3p3_design(0.3), c(0.05, 0.12, 0.3, 0.5), pcs = 0.6)
#' size
#' plot(size)
i3p3_sample_size <- function(design = NULL, true_tox, pcs, ..., sizes = NULL, n_trials = 1e4,
                             seed = NULL, threads = NULL, max_states = NULL) {
  design <- resolve_design(design, list(...), i3p3_sample_size)
  if (is.null(design$n_max)) {
    abort_i3p3(
      "`design` is 3+3, which runs to its natural end and has no `n_max` to choose.",
      "`summary(i3p3_exact(design, true_tox))` gives its expected size."
    )
  }
  scenarios <- check_scenarios(true_tox, list(design))
  check_given(missing(pcs), "pcs", "0.6")
  goal <- check_probability(pcs, "pcs", allow = 1)
  job <- fallback_job(n_trials, seed, threads, max_states)
  tried <- if (is.null(sizes)) whole_cohorts(design) else sort(unique(check_sizes(sizes, "sizes")))

  curve <- NULL
  reached <- NA_integer_
  reporter <- progress_reporter(length(tried), "Sample sizes")
  for (i in seq_along(tried)) {
    oc <- study_at_size(design, tried[i], scenarios, job)
    job[c("method", "seed")] <- list(oc$method, oc$seed %||% job$seed)
    curve <- rbind(curve, new_frame(list(
      n_max = tried[i], pcs = mean(oc$by_scenario$pcs), pcs_se = mean(oc$by_scenario$pcs_se),
      method = oc$method
    )))
    reached <- which(!is_below(curve$pcs, goal))[1L]
    if (is.null(sizes) && i >= 3L && !any(is_below(curve$pcs[i - 0:2], goal))) break
    reporter(i)(1)
  }
  new_object(
    list(
      n_max = curve$n_max[reached], goal = goal, curve = curve,
      best = curve[which.max(curve$pcs), ],
      design = design, scenarios = length(scenarios$names), n_trials = job$n_trials, seed = job$seed
    ),
    c("i3p3_sample_size", "i3p3_result")
  )
}

whole_cohorts <- function(design) {
  most <- max(120L, design$n_max)
  sizes <- cohort_sizes(design)
  if (is_random_cohort(design$cohort_size)) sizes <- as.integer(round(mean(sizes)))
  totals <- cumsum(c(sizes, rep(sizes[length(sizes)], most)))
  unique(pmin(totals, most))
}

study_at_size <- function(design, n_max, scenarios, job) {
  design$n_max <- n_max
  exact_or_simulated(stats::setNames(list(design), design_kind(design)$name), scenarios, job)
}

#' @export
as.data.frame.i3p3_sample_size <- function(x, ...) x$curve

sample_size_answer <- function(x) {
  goal <- sprintf(
    "a %sprobability of correct selection of %s", if (x$scenarios > 1L) "mean " else "",
    percent(x$goal)
  )
  name <- design_kind(x$design)$name
  if (is.na(x$n_max)) {
    return(sprintf(
      "%s does not reach %s with up to %d patients. The best is %s, with %d.", name, goal,
      max(x$curve$n_max), percent_against(x$best$pcs, x$goal), x$best$n_max
    ))
  }
  short <- x$curve$n_max[x$curve$n_max > x$n_max & is_below(x$curve$pcs, x$goal)]
  sprintf(
    "%s reaches %s with %s%s.", name, goal, count_of(x$n_max, "patient"),
    if (length(short) > 0L) paste(", but falls short again with", enumerate(short)) else ""
  )
}

sample_size_method <- function(x) {
  simulated <- x$curve[x$curve$method != "exact", ]
  if (nrow(simulated) == 0L) {
    return("Every size is exact.")
  }
  close <- simulated$n_max[which(abs(simulated$pcs - x$goal) < 2 * simulated$pcs_se)]
  paste0(
    sprintf(
      "From %d patients on the design is too large for the exact engine: %s.", simulated$n_max[1L],
      describe_method(list(method = "simulation", n_trials = x$n_trials, seed = x$seed))
    ),
    if (length(close) > 0L) {
      sprintf(
        " At %s patients the PCS is within two standard errors of the goal; raise `n_trials`.",
        enumerate(close)
      )
    }
  )
}

sample_size_table <- function(x) {
  curve <- x$curve
  new_frame(
    list(Patients = curve$n_max, PCS = rounded_percent(curve$pcs, 1L), Method = curve$method)
  )
}

#' @export
print.i3p3_sample_size <- function(x, ...) {
  say(c(sample_size_answer(x), sample_size_method(x)))
  say_table(sample_size_table(x))
  invisible(x)
}

#' @rdname i3p3_sample_size
#' @export
plot.i3p3_sample_size <- function(x, ...) {
  check_unused(list(...))
  ggplot2::ggplot(x$curve, ggplot2::aes(.data$n_max, .data$pcs)) +
    ggplot2::geom_hline(yintercept = x$goal, linetype = "dashed") +
    ggplot2::geom_vline(xintercept = x$n_max[!is.na(x$n_max)], colour = "grey60") +
    ggplot2::geom_step(colour = palette[["blue"]]) +
    ggplot2::geom_point(
      ggplot2::aes(shape = .data$method), colour = palette[["blue"]], fill = "white", size = 2.2
    ) +
    ggplot2::scale_shape_manual(NULL, values = c(exact = 19, simulation = 21)) +
    ggplot2::scale_x_continuous("Patients (n_max)", breaks = whole_breaks) +
    ggplot2::scale_y_continuous("Correct selection", labels = rounded_percent) +
    plot_labels(sample_size_answer(x), caption = "The dashed line is the goal.") +
    plot_theme()
}
