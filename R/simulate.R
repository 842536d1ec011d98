#' Operating characteristics by simulation
#'
#' Runs whole trials, cohort by cohort, and reports the doses that they selected and the patients
#' treated at each dose, with Monte Carlo standard errors. It works for designs of any size;
#' [i3p3_exact()], where it can be used, has no simulation error.
#'
#' A design and scenario give the same result for a seed whatever the threads, the platform, or the
#' other designs and scenarios in the call. Trial `i` uses the same random numbers in each of them,
#' so differences are more precise than the separate errors suggest. Memory does not grow with
#' `n_trials` unless trials are kept. Long runs show a progress bar and can be interrupted.
#'
#' @section Clusters:
#' When a [future::plan()] with several workers is set, chunks of designs and scenarios go to the
#' workers, and the results equal those of a local run. Each worker uses no more threads than
#' [future::availableCores()] grants it, and needs the same version of this package. If a worker
#' dies, the call fails and returns nothing. On a Slurm cluster, with the future.batchtools
#' package:
#'
#' ```r
#' future::plan(future.batchtools::batchtools_slurm, workers = 20,
#'              resources = list(time = "00:30:00", mem = "4G"))
#' i3p3_simulate(designs, scenarios, n_trials = 1e6, seed = 1)
#' ```
#'
#' @param design A design, a list of designs, or `NULL` for `i3p3_design(...)`. The list's names
#'   label the results. [i3p3_exact()] and [i3p3_simulate()] also take an [i3p3_expansion()], or a
#'   list of them, with one rate per arm; and a trial from [i3p3_parallel()], with lists of rates.
#' @param true_tox Numeric vector, matrix or data frame. The true DLT rate of each dose, with a
#'   scenario per row. Row names, or a column called `scenario`, label the results. For long form,
#'   see [i3p3_scenarios()].
#' @param ... Arguments of [i3p3_design()], when `design` is not given.
#' @param n_trials Whole number. Trials for each design and scenario.
#' @param seed Whole number, or `NULL` to draw one from R's generator, so that [set.seed()] works.
#'   An explicit seed leaves R's generator untouched.
#' @param threads Whole number, or `NULL` for `getOption("i3p3.threads", 2)`.
#' @param keep_trials Logical. If `TRUE`, the result has `$trials`, a row per cohort (at most 20
#'   million): `design`, `scenario`, `trial`, `cohort`, `level`, `n`, `dlt`, the `decision` that
#'   followed and the trial's `mtd`, a position. One trial's rows are valid `data` for
#'   [i3p3_next_dose()]. With `accrual` it has a row per patient: `cohort` (`NA` for backfill),
#'   `level`, `backfill`, `start_date`, `dlt`, `evaluable`, `dlt_date`, `followup` (the days until
#'   the assessment ended), `response` if it was simulated, and `mtd`. Each trial begins on 1
#'   January 2001. For designs with an expansion, `$whole_trials` then has the patients of both
#'   parts, with the further columns `expansion`, the position of the `recommended` dose and, with
#'   `true_event`, `event` and `event_date`. An expansion with `active` or `pool` has such rows
#'   without `accrual` too.
#' @param accrual [i3p3_accrual()] or `NULL`. With it, trials run in calendar time, and the result
#'   has their duration; see [i3p3_time]. A design with `pending` or `backfill` needs it.
#' @param true_response Numeric vector or matrix, or `NULL`. The true response rate of each dose,
#'   for all scenarios or with a row for each. An expansion whose rules use responses needs it, and
#'   so does backfill with `needs_response`. With an expansion, one `true_tox` may go with several
#'   rows of it. It may also be in long form, or a column of `true_tox` in long form.
#' @param true_event Numeric vector or matrix, or `NULL`. Likewise, the true rate of an expansion's
#'   `event`, when that is not the DLT. For an expansion alone it defaults to `true_tox`.
#' @param odds_ratio Positive number. The odds ratio between toxicity and response within a patient
#'   of an expansion; 1 makes them independent.
#' @param scored_by A design, the name of one in `design`, or `NULL`. Its target and equivalence
#'   interval define the true MTDs for every design, so that their measures can be compared. With
#'   `NULL`, each design is scored by its own. It changes no design's decisions.
#' @return An [i3p3_oc] object. For an expansion, see [i3p3_expansion_oc].
#' @export
#' @examples
#' truth <- c(0.05, 0.10, 0.20, 0.30, 0.45)
#' i3p3_simulate(i3p3_design(0.3), truth, seed = 1)
#'
#' # Far too large for the exact engine
#' large <- boin_design(0.3, n_max = 200)
#' summary(i3p3_simulate(large, seq(0.02, 0.6, length.out = 20), seed = 1))
i3p3_simulate <- function(design = NULL, true_tox, ..., n_trials = 1e4, seed = NULL, threads = NULL,
                          keep_trials = FALSE, accrual = NULL, true_response = NULL,
                          true_event = NULL, odds_ratio = 1, scored_by = NULL) {
  if (is_parallel(design)) {
    job <- c(simulation_job(n_trials, threads, keep_trials, seed), list(accrual = accrual))
    unused <- list(..., scored_by = scored_by)
    return(study_parts(design, true_tox, true_response, true_event, odds_ratio, job, unused))
  }
  expansions <- lone_expansions(design, list(...))
  if (!is.null(expansions)) {
    unused <- list(accrual = accrual, keep_trials = if (!isFALSE(keep_trials)) keep_trials)
    check_unused(Filter(length, unused), hint = "An expansion is calculated, not simulated.")
    check_unused(Filter(length, list(scored_by = scored_by)), hint = "It goes with designs.")
    check_whole(n_trials, "n_trials", 1L, limits$trials)
    truth <- lone_truth(expansions, true_tox, true_response, true_event, odds_ratio)
    return(expansions_alone(expansions, truth, check_threads(threads)))
  }
  designs <- resolve_designs(design, list(...), i3p3_simulate)
  scenarios <- study_scenarios(designs, true_tox, true_response, true_event, odds_ratio)
  accrual <- check_accrual(accrual, designs)
  job <- list(
    accrual = accrual,
    true_response = check_true_response(scenarios$true_response, accrual, designs, scenarios$rates),
    scored_by = check_scored_by(scored_by, designs)
  )
  run_study(designs, scenarios, c(job, simulation_job(n_trials, threads, keep_trials, seed)))
}

simulation_job <- function(n_trials, threads, keep_trials, seed) {
  list(
    method = "simulation", n_trials = check_whole(n_trials, "n_trials", 1L, limits$trials),
    threads = check_threads(threads), keep_trials = check_flag(keep_trials, "keep_trials"),
    seed = check_seed(seed)
  )
}

simulate_chunk <- function(engine, rates, job, progress, design) {
  tables <- if (job$keep_trials) {
    record <- function(most) core_trials(engine, rates, job$n_trials, job$seed, most, progress)
    list(trials = trial_rows(kept_rows(job, ncol(rates), "cohorts", record), design))
  }
  result <- core_simulate(
    engine, rates, job$n_trials, job$seed, TRUE, job$threads, progress, wants_spreads(job),
    scoring_numbers(job)
  )
  list(estimates = result$estimates, errors = result$errors, tables = c(tables, result$spreads))
}

# One run for all of `job$sizes`, which end at the design's own. The table `sizes` has their PCS.
sizes_chunk <- function(engine, rates, job, progress) {
  sizes <- job$sizes
  each <- core_simulate_sizes(engine, sizes, rates, job$n_trials, job$seed, job$threads, progress)
  pcs <- lapply(each, function(part) unlist(lapply(part, `[[`, "pcs")))
  c(lapply(each, `[[`, length(sizes)), list(tables = list(sizes = list(
    scenario = rep(seq_len(ncol(rates)), length(sizes)), n_max = rep(sizes, each = ncol(rates)),
    pcs = pcs$estimates, pcs_se = pcs$errors
  ))))
}

trial_rows <- function(rows, design) {
  rows <- as.data.frame(rows)
  list(
    scenario = rows$scenario, trial = rows$trial, cohort = rows$cohort,
    level = level_of(design, rows$position), n = rows$n, dlt = rows$dlt,
    decision = c(decisions, "stop")[rows$decision], mtd = rows$mtd
  )
}

# `record` takes the most rows that it may give for these scenarios, and gives NULL past that.
kept_rows <- function(job, scenarios, unit, record) {
  max_rows <- floor(limits$kept_cohorts * scenarios / job$cells)
  rows <- if (job$n_trials * scenarios <= max_rows) record(max_rows)
  rows %||% abort_i3p3(
    sprintf(
      "`keep_trials = TRUE` with `n_trials = %s` would keep too much: the limit is %s %s.",
      show_value(job$n_trials), number(limits$kept_cohorts), unit
    ),
    "Lower `n_trials`. A seed's first trials are the same in a short run as in a long one.",
    argument = "keep_trials"
  )
}
