#' Designs and results in R pipelines
#'
#' `simulate()` on a design is [i3p3_simulate()]. `tidy()` gives any result's `as.data.frame()`, and
#' `glance()` its main figures: one row, or one per design. In knitr documents, designs and results
#' render as text and tables, also in Word.
#'
#' For a real trial, the row of `glance()` ends with the result's `cautions`, as one string. If
#' the choice of a dose pools patients, `pooled_response_rate` is the rate that it went by, and
#' `response_rate` is that of the arm alone.
#'
#' `tidy()` of a design has a row for each `setting`, with its `value` as R code and whether it was
#' `given` or left to its default.
#'
#' @param object A design.
#' @param nsim Whole number. Trials for each scenario.
#' @param x A result of this package or, for `tidy()`, a design.
#' @param ... For `simulate()`, further arguments of [i3p3_simulate()]. Otherwise unused.
#' @inheritParams i3p3_simulate
#' @return `simulate()` gives an [i3p3_oc]; the others give a data frame.
#' @name i3p3_pipelines
#' @examples
#' oc <- simulate(i3p3_design(0.3), nsim = 1000, seed = 1, true_tox = c(0.1, 0.3, 0.5))
#' tidy(oc)
#' glance(oc)
#' tidy(boin_design(0.3, n_max = 24))
NULL

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @rdname i3p3_pipelines
#' @importFrom stats simulate
#' @export
simulate.i3p3_design <- function(object, nsim = 1e4, seed = NULL, true_tox, ...) {
  check_unused(
    list(...)[rlang::names2(list(...)) == "n_trials"], hint = "Here it is called `nsim`."
  )
  nsim <- check_whole(nsim, "nsim", 1L, limits$trials)
  i3p3_simulate(object, true_tox, ..., n_trials = nsim, seed = seed)
}

#' @rdname i3p3_pipelines
#' @export
tidy.i3p3_result <- function(x, ...) as.data.frame(x)

#' @rdname i3p3_pipelines
#' @export
glance.i3p3_result <- function(x, ...) {
  per_design <- function(cells) {
    counts <- table(in_order(unique(cells[c("design", "n", "dlt")])$design))
    list(design = as.character(names(counts)), cells = as.vector(counts))
  }
  level <- if (!is.null(x[["design"]]$levels)) x["level"]
  rows <- new_frame(as.list(switch(class(x)[1L],
    i3p3_oc = c(
      summary(x, by = "design")[c(
        "design", measures_in(x$by_scenario), if (has_expansion_results(x)) expansion_measures
      )],
      list(scenarios = as.vector(table(in_order(x$by_scenario$design))))
    ),
    i3p3_mtd = c(x["mtd"], level, list(
      estimate = x$estimates$estimate[match(x$mtd, x$estimates$dose)], n = sum(x$estimates$n),
      dlt = sum(x$estimates$dlt)
    )),
    i3p3_advice = {
      known <- stats::na.omit(x$patients$dlt[x$patients$evaluable])
      c(x["dose"], level, list(decision = x$decision, n = length(known), dlt = sum(known)))
    },
    i3p3_sample_size = list(n_max = x$n_max, goal = x$goal, best_pcs = x$best$pcs),
    i3p3_paths = list(start = x$start, cohorts = max(x$paths$cohort, 0L), outcomes = nrow(x$paths)),
    per_design(x$cells)
  )))
  if (inherits(x, c("i3p3_advice", "i3p3_mtd", "i3p3_paths"))) rows <- with_cautions(rows, x)
  with_design_columns(rows, x[["designs"]])
}

# A whole decision table would fill the console.
setting_code <- function(value) {
  if (is_whole_table(value) && max(value$n) > 3L) {
    return(sprintf("<a table for up to %d patients>", max(value$n)))
  }
  code_line(value_call(value))
}

#' @rdname i3p3_pipelines
#' @export
tidy.i3p3_design <- function(x, ...) {
  design <- check_design(x, "x")
  settings <- design_kind(design)$settings
  values <- as_arguments(design, settings)
  new_frame(list(
    setting = settings,
    value = unname(vapply(settings, function(name) setting_code(values[[name]]), "")),
    given = settings %in% design$given
  ))
}

#' @export
as.data.frame.i3p3_design <- function(x, ...) tidy(x)

#' @export
glance.i3p3_design <- function(x, ...) {
  abort_i3p3(
    "`x` is a design, not a result.",
    "Give it to `i3p3_table()`, `i3p3_exact()` or a similar function. `tidy()` lists its settings."
  )
}

#' @export
tidy.i3p3_by_part <- function(x, ...) as.data.frame(x)

#' @export
glance.i3p3_by_part <- function(x, ...) bind_parts(lapply(unclass(x), glance))

#' @export
glance.i3p3_parts_oc <- function(x, ...) x$whole

#' @export
tidy.i3p3_parallel <- function(x, ...) bind_parts(lapply(check_parallel(x, "x")$parts, tidy))

#' @export
simulate.i3p3_parallel <- simulate.i3p3_design
