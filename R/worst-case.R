#' The worst case of a design
#'
#' Call a dose *toxic* when its true DLT rate is `rate` or more. This function searches all
#' dose-toxicity curves that never decrease with dose for the one with the highest probability of
#' selecting a toxic dose, and for the one with the most patients expected at toxic doses. No choice
#' of scenarios is needed.
#'
#' Each curve's figures are exact, so the design must be small enough for [i3p3_exact()]. The search
#' tries a grid of curves with each dose as the first toxic one, and optimises from the worst of
#' them. It uses no random numbers. It cannot prove that nothing worse exists: results are the
#' *worst found*, and the true worst case is at least as bad.
#'
#' @inheritParams i3p3_exact
#' @param rate Number between 0 and 1. The true DLT rate from which a dose counts as toxic.
#' @param n_doses Whole number, or `NULL` for the number of doses that the design lists.
#' @param x An `i3p3_worst_case`.
#' @return An `i3p3_worst_case`, with
#' * `$risk`, the highest probability found of selecting a toxic dose, at the curve `$true_tox`;
#' * `$patients`, the most patients found to be expected at toxic doses, at `$patients_true_tox`.
#'
#' For several designs, the figures are named vectors and the curves are matrices with a row each.
#' `as.data.frame()` has a row for each dose of each curve: `design`, `measure` (`"risk"` or
#' `"patients"`), its `worst_found`, `dose`, `true_tox`, `toxic`, and the design's `selection` and
#' `patients` there. `plot()` returns a ggplot of the curves.
#' @seealso [i3p3_benchmark()]
#' @order 1
#' @export
#' @examples
#' worst <- i3p3_worst_case(list(i3p3_design(0.3), boin_design(0.3)), rate = 0.4, n_doses = 5)
#' worst
#' plot(worst)
i3p3_worst_case <- function(design = NULL, rate, n_doses = NULL, ..., threads = NULL,
                            max_states = NULL) {
  designs <- resolve_designs(design, list(...), i3p3_worst_case)
  refuse_timed(designs)
  check_given(missing(rate), "rate", "0.4")
  rate <- check_probability(rate, "rate", allow = 1)
  n_doses <- shared_dose_count(designs, n_doses)
  job <- list(threads = check_threads(threads), max_states = check_max_states(max_states))

  reporter <- progress_reporter(length(designs), "Worst case")
  found <- lapply(seq_along(designs), function(i) {
    rows <- search_worst(exact_by_dose(designs[[i]], n_doses, job), rate, n_doses, reporter(i))
    new_frame(c(list(design = rep(names(designs)[i], nrow(rows))), rows))
  })
  new_worst_case(with_design_levels(do.call(rbind, found), designs), designs, rate)
}

shared_dose_count <- function(designs, n_doses) {
  listed <- max(vapply(designs, dose_count, 0L))
  check_given(is.null(n_doses) && listed == 0L, "n_doses", "6")
  n_doses <- check_whole(n_doses %||% listed, "n_doses", 1L, limits$doses)
  for (design in designs) check_dose_count(design, n_doses, "n_doses")
  n_doses
}

# A function from curves, a column each, to matrices of the selection and the patients by dose.
exact_by_dose <- function(design, n_doses, job) {
  engine <- engine_for(design, n_doses)
  job$hint <- "The search needs exact results. Try fewer doses or patients, or raise `max_states`."
  function(curves, progress) {
    columns <- exact_chunk(engine, curves, job, progress, design)$estimates
    lapply(columns[c("selection", "patients")], matrix, nrow = n_doses)
  }
}

new_worst_case <- function(by_dose, designs, rate) {
  several <- length(designs) > 1L
  fields <- lapply(rlang::set_names(names(worst_columns)), function(measure) {
    rows <- by_dose[by_dose$measure == measure, ]
    curves <- matrix(rows$true_tox, length(designs), byrow = TRUE)
    list(
      value = stats::setNames(rows$worst_found[rows$dose == 1L], if (several) names(designs)),
      curve = if (several) label_scenarios(curves, names(designs)) else rows$true_tox
    )
  })
  new_object(
    list(
      risk = fields$risk$value, true_tox = fields$risk$curve, patients = fields$patients$value,
      patients_true_tox = fields$patients$curve, rate = rate, by_dose = by_dose, designs = designs
    ),
    c("i3p3_worst_case", "i3p3_result")
  )
}

#' @export
as.data.frame.i3p3_worst_case <- function(x, ...) with_design_columns(x$by_dose, x$designs)

#' @export
glance.i3p3_worst_case <- function(x, ...) {
  rows <- new_frame(list(
    design = names(x$designs), rate = rep(x$rate, length(x$designs)),
    worst_found_risk = unname(x$risk), worst_found_patients = unname(x$patients)
  ))
  with_design_columns(rows, x$designs)
}
