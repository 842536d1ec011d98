# Checks of the settings that designs have in common, and of those that cannot hold together.

check_settings <- function(design) {
  spec <- design_kind(design)
  for (name in names(spec$requires)) {
    check_given(is.null(design[[name]]), name, spec$requires[[name]])
  }
  design <- check_each(with_checked_doses(design), settings_of("design")[spec$settings])
  complete_design(check_time_clashes(check_clashes(design)))
}

# Stops if `clashes` is TRUE. It is empty for a design without one of the two settings.
refuse_clash <- function(design, name, other, clashes, hint) {
  if (isTRUE(clashes)) abort_clash(name, design[[name]], other, design[[other]], hint)
}

check_clashes <- function(design) {
  refuse <- function(...) refuse_clash(design, ...)
  if (!design$titration) {
    hint <- "It sets where titration ends. Add `titration = TRUE`, or drop it."
    refuse("titration_to", "titration", !is.null(design$titration_to), hint)
    refuse("titration_moderate", "titration", is.finite(design$titration_moderate), hint)
  }
  refuse(
    "titration_to", "start", titration_end(design) < start_position(design),
    "Titration cannot end below the first dose."
  )
  for (name in c("min_evaluable", "mtd_min_n")) {
    for (limit in c(settings_with("cap"), "stop_at_n")) {
      refuse(
        name, limit, design[[name]] > design[[limit]],
        "The trial could stop before a dose has that many patients. Change one of the two."
      )
    }
  }
  refuse(
    "lowest_cutoff", "exclusion_cutoff",
    design$lowest_cutoff > design$exclusion_cutoff & design$exclusion_min_n <= 3,
    "The rule for the lowest dose is the stricter one, so its cutoff must be the lower."
  )
  design
}

# The rate that the exclusion rules guard against.
exclusion_rate <- function(design) design_kind(design)$exclusion_rate %||% design$target

check_ei <- function(ei, target) {
  if (!is_numbers(ei, 2L) || !all(is_above(ei, 0) & is_below(ei, 1))) {
    abort_argument(
      "ei", ei, "two numbers strictly between 0 and 1",
      percent_hint(ei) %||% sprintf(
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
      "Its rule uses the probability inside the interval. Widen it, or use i3+3 or BOIN."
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

cohort_size_text <- function(x) if (is_random_cohort(x)) size_range(x$sizes) else setting_text(x)

# The sizes that a design's cohorts can have, whether by a schedule or at random.
cohort_sizes <- function(design) {
  sizes <- design$cohort_size %||% if (is_rolling(design)) 6L else 3L
  if (is_random_cohort(sizes)) sizes$sizes else sizes
}

#' Cohorts of random size
#'
#' A value for the `cohort_size` of a design whose protocol allows a range, such as "cohorts of 3 to
#' 6 patients". In a real trial any of the sizes is as planned. Operating characteristics draw each
#' cohort's size at random. A plain vector, as in `cohort_size = 3:6`, is instead a schedule: 3
#' patients, then 4, then 5, and then always 6.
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
