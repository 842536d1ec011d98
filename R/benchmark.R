#' How much better could any design do?
#'
#' Compares a design with the nonparametric benchmark of O'Quigley, Paoletti and Maccario
#' (2002): the dose that would be selected if the outcome of each of the design's `n_max` patients
#' were known at every dose. Each patient has a tolerance, uniform from 0 to 1, and has a DLT at
#' every dose whose true rate is above that tolerance. The dose whose observed rate is then closest
#' to the target is selected.
#'
#' Ties are broken as in [i3p3_select_mtd()]. Among equal rates, the highest dose is selected if
#' they are at or below the target, and the lowest if they are above it. Of two rates that are
#' equally far from the target, the lower is selected.
#' If `true_tox` decreases somewhere, "higher" means more toxic.
#'
#' The benchmark is exact. The design's own figures are exact where [i3p3_exact()] can give them,
#' and simulated otherwise. The benchmark is not an upper bound: a design that favours some doses
#' can exceed it where those are the true MTDs. It always selects a dose, so its probability of
#' correct selection (PCS) is not defined in a scenario without a true MTD.
#'
#' @inheritParams i3p3_decision_frequencies
#' @param design A design with an `n_max`, a list of them, or `NULL` for `i3p3_design(...)`.
#' @param x,object An `i3p3_benchmark`.
#' @return An `i3p3_benchmark`.
#' * `as.data.frame()` has a row per dose: `design`, `scenario`, `dose`, `true_tox`, the benchmark's
#'   `selection`, `design_selection` with its standard error, and `true_mtd`.
#' * `summary()` has a row per scenario: `design`, `scenario`, the benchmark's `pcs`, and
#'   `design_pcs` with its standard error.
#' * `plot()` returns a ggplot: of selection by dose, or of the PCS for more than 16 scenarios.
#' @seealso [i3p3_worst_case()]
#' @order 1
#' @export
#' @examples
#' benchmark <- i3p3_benchmark(i3p3_design(0.3), c(0.05, 0.1, 0.2, 0.3, 0.45))
#' benchmark
#' plot(benchmark)
#'
#' glance(i3p3_benchmark(list(i3p3_design(0.3), boin_design(0.3)), i3p3_scenarios(0.3)))
i3p3_benchmark <- function(design = NULL, true_tox, ..., n_trials = 1e4, seed = NULL,
                           threads = NULL, max_states = NULL) {
  designs <- resolve_designs(design, list(...), i3p3_benchmark)
  unsized <- Find(function(design) !supports(design, "sample_size"), designs)
  if (!is.null(unsized)) {
    abort_i3p3(
      sprintf(
        "`design` holds %s, whose rules set its size, so it has no `n_max` for the benchmark.",
        design_name(unsized)
      ),
      "Leave it out, and compare its `i3p3_exact()` with the benchmark at a similar size.",
      argument = "design"
    )
  }
  scenarios <- check_scenarios(true_tox, designs)
  job <- c(fallback_job(n_trials, seed, threads, max_states), list(spreads = FALSE))
  oc <- exact_or_simulated(designs, scenarios, job)
  selection <- unlist(lapply(designs, function(design) {
    benchmark_selection(scenarios$rates, design$n_max, design$target)
  }), use.names = FALSE)
  new_benchmark(oc, selection, nrow(scenarios$rates))
}

# `rates` has a column per scenario, and so has the result. Sorted by rate, the doses' DLT counts
# rise by binomial steps, so whether the choice lies above a dose depends on it and the next alone.
benchmark_selection <- function(rates, n, target) {
  rising <- order(col(rates), rates)
  sorted <- matrix(rates[rising], nrow(rates))
  lower <- sorted[-nrow(sorted), , drop = FALSE]
  step <- ifelse(lower < 1, (sorted[-1L, , drop = FALSE] - lower) / (1 - lower), 0)

  observed <- 0:n / n
  under <- !is_above(observed, target)
  higher <- 0 * lower
  for (dlt in which(under) - 1L) {
    most <- sum(under | is_below(observed - target, target - dlt / n)) - 1L
    higher[] <- higher + stats::dbinom(dlt, n, lower) * stats::pbinom(most - dlt, n - dlt, step)
  }
  ends <- matrix(0, 1L, ncol(rates))
  rates[rising] <- pmin(pmax(rbind(ends + 1, higher) - rbind(higher, ends), 0), 1)
  rates
}

new_benchmark <- function(oc, selection, n_doses) {
  own <- oc$by_dose
  by_dose <- c(
    own[intersect(c("design", "scenario", "dose", "level", "true_tox"), names(own))],
    list(
      selection = selection, design_selection = own$selection,
      design_selection_se = own$selection_se, true_mtd = own$true_mtd
    )
  )
  correct <- matrix(own$true_mtd, n_doses)
  by_scenario <- c(oc$by_scenario[c("design", "scenario")], list(
    pcs = ifelse(colSums(correct) > 0, colSums(correct * selection), NA_real_),
    design_pcs = oc$by_scenario$pcs, design_pcs_se = oc$by_scenario$pcs_se
  ))
  new_object(
    c(
      list(by_dose = new_frame(by_dose), by_scenario = new_frame(by_scenario)),
      unclass(oc)[c("designs", "method", "n_trials", "seed")]
    ),
    c("i3p3_benchmark", "i3p3_result")
  )
}

#' @export
as.data.frame.i3p3_benchmark <- function(x, ...) with_design_columns(x$by_dose, x$designs)

#' @rdname i3p3_benchmark
#' @export
summary.i3p3_benchmark <- function(object, ...) {
  check_unused(list(...))
  with_design_columns(object$by_scenario, object$designs)
}

# Means over the scenarios that have a true MTD.
#' @export
glance.i3p3_benchmark <- function(x, ...) {
  rows <- x$by_scenario
  groups <- unname(split(rows[!is.na(rows$pcs), ], in_order(rows$design)[!is.na(rows$pcs)]))
  mean_of <- function(column) {
    vapply(groups, function(own) if (nrow(own) > 0L) mean(own[[column]]) else NA_real_, 0)
  }
  means <- new_frame(list(
    design = names(x$designs), pcs = mean_of("pcs"), design_pcs = mean_of("design_pcs"),
    scenarios = vapply(groups, nrow, 0L)
  ))
  with_design_columns(means, x$designs)
}
