# Checks of the settings that designs have in common.

trial_settings <- c(
  "target", "ei", "doses", "n_max", "cohort_size", "start", "titration", "exclusion_cutoff",
  "exclusion_min_n", "stop_consecutive", "stop_at_n", "levels"
)

interval_settings <- c(trial_settings, "overrides", "mtd_cap", "mtd_weights")

mtd_weight_choices <- c("precision", "variance", "n")

# In this order, since some checks read the settings before them.
check_settings <- function(design, settings) {
  for (name in intersect(c("doses", "levels", interval_settings), settings)) {
    x <- design[[name]]
    design[name] <- list(switch(name,
      target = check_probability(x, name),
      ei = check_ei(x, design$target),
      doses = check_doses(x),
      n_max = check_whole(x, name, 1L, limits$n_max),
      cohort_size = check_cohort_size(x),
      levels = check_levels(x, design$doses),
      start = check_start(x, design),
      titration = ,
      mtd_cap = check_flag(x, name),
      exclusion_cutoff = check_probability(x, name, allow = 1),
      exclusion_min_n = ,
      stop_consecutive = ,
      stop_at_n = check_whole(x, name, 1L, limits$n_max, infinite = TRUE),
      overrides = check_overrides(x),
      mtd_weights = check_choice(x, name, mtd_weight_choices)
    ))
  }
  design
}

check_ei <- function(ei, target) {
  if (!is_numbers(ei, 2L) || !all(is_above(ei, 0) & is_below(ei, 1))) {
    abort_argument(
      "ei", ei, "two numbers strictly between 0 and 1",
      percent_mend(ei) %||% sprintf(
        "For example: `ei = %s`.", show_value(target + c(-0.2, 0.2) * min(target, 1 - target))
      )
    )
  }
  if (is_above(ei[1L], target) || is_below(ei[2L], target)) {
    abort_argument(
      "ei", ei, paste("an interval around the target", target),
      "Give its lower end, then its upper end."
    )
  }
  as.double(ei)
}

# For the designs that weigh the probability of the EI.
check_ei_width <- function(design) {
  if (is_below(diff(design$ei), 1e-4)) {
    abort_argument(
      "ei", design$ei, "at least 0.0001 wide for this design",
      "Its rule weighs the probability inside the interval. Widen it, or use i3+3 or BOIN."
    )
  }
  design
}

check_sizes <- function(sizes, name) {
  if (length(sizes) > limits$n_max) {
    abort_argument(name, sizes, sprintf("at most %s sizes", number(limits$n_max)))
  }
  check_whole(sizes, name, 1L, limits$n_max, size = NULL)
}

is_random_cohort <- function(x) inherits(x, "i3p3_random_cohort") && is.list(x)

check_cohort_size <- function(x) {
  if (is_random_cohort(x)) i3p3_random_cohort(x$sizes) else check_sizes(x, "cohort_size")
}

# The sizes that a design's cohorts can have, by schedule or by lot.
cohort_sizes <- function(design) {
  sizes <- design$cohort_size %||% 3L
  if (is_random_cohort(sizes)) sizes$sizes else sizes
}

#' Cohorts of random size
#'
#' A value for the `cohort_size` of a design. Each cohort's size is drawn anew.
#'
#' @param sizes Integer vector. The possible sizes, each entry as likely as the others; repeat an
#'   entry to give it more weight.
#' @return An object of class `i3p3_random_cohort`.
#' @export
#' @examples
#' i3p3_design(0.3, cohort_size = i3p3_random_cohort(2:5))
i3p3_random_cohort <- function(sizes) {
  check_given(missing(sizes), "sizes", "2:5")
  structure(list(sizes = check_sizes(sizes, "sizes")), class = "i3p3_random_cohort")
}

#' @export
format.i3p3_random_cohort <- function(x, ...) paste("random", as_ranges(x$sizes))

#' @export
print.i3p3_random_cohort <- function(x, ...) {
  say(paste("Cohort size:", format(x)))
  invisible(x)
}
