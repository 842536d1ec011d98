#' Exact operating characteristics
#'
#' Sums over every course that a trial can take, so the results have no Monte Carlo error. The work
#' that does not depend on the true DLT rates is done once per design and kept, and further
#' scenarios cost very little. There are two methods, the dose chain and the graph. They agree up to
#' rounding error, and the faster one is chosen automatically.
#'
#' @section The dose chain:
#' If each decision depends only on the counts at the current dose, and the MTD can only be the last
#' dose given or the one below it, a trial can be calculated dose by dose. The time then grows only
#' as a power of the number of patients: 10 doses and 60 patients take milliseconds, and 20 doses
#' and 200 patients under a second. The design's own decision table, with any `overrides`,
#' determines whether it qualifies. With their defaults, i3+3 and G3 qualify, and so does mTPI at
#' most targets. They may have fixed or random cohorts, titration and any early stop.
#'
#' These do not qualify: 3+3, CRM and BLRM; a schedule of cohort sizes; `max_at_dose`;
#' `mtd_cap = FALSE`, which is BOIN's default; an `mtd_min_n` above the fewest patients with which
#' the trial can escalate; and many equivalence intervals that reach further above the target than
#' below it.
#'
#' @section The graph:
#' For any other design, trials that reach the same state are merged into a graph. It grows quickly
#' with the number of cohorts and doses: with 6 doses and cohorts of 3, 30 patients give about
#' 20,000 states and 48 about a million.
#'
#' @section The state limit:
#' A design with more than `max_states` states is refused with an error of class `i3p3_too_large`,
#' which says why the chain could not be used; use [i3p3_simulate()] for it.
#'
#' The chain's default limit is 60 million states, of about 10 bytes each. The graph's is 3 million,
#' of about 100 bytes each; 1 million for CRM and 300,000 for BLRM, whose states each need a
#' posterior. With more than 10 doses the graph's limit shrinks in proportion. Where its states have
#' many outcomes, as with large or random cohorts, every four outcomes count as a state.
#'
#' With the defaults, a design that is too large is refused within seconds. Posteriors are slow
#' under a vague BLRM prior, so such a design is refused as soon as its graph is predicted to exceed
#' the default limit. Give `max_states` to continue until that limit is actually reached.
#'
#' @inheritSection i3p3_simulate Clusters
#' @inheritParams i3p3_simulate
#' @param max_states Whole number, or `NULL` for `getOption("i3p3.max_states")` or else the
#'   defaults below.
#' @return An [i3p3_oc] object, whose standard errors are 0. For an expansion, see
#'   [i3p3_expansion_oc].
#' @export
#' @examples
#' truth <- c(0.05, 0.10, 0.20, 0.30, 0.45)
#' i3p3_exact(i3p3_design(0.3), truth)
#'
#' oc <- i3p3_exact(list(i3p3_design(0.3), three_plus_three_design(0.3)), i3p3_scenarios(0.3))
#' summary(oc, by = "design")
i3p3_exact <- function(design = NULL, true_tox, ..., threads = NULL, max_states = NULL,
                       true_response = NULL, true_event = NULL, odds_ratio = 1, scored_by = NULL) {
  job <- list(
    method = "exact", threads = check_threads(threads), max_states = check_max_states(max_states)
  )
  if (is_parallel(design)) {
    unused <- list(..., scored_by = scored_by)
    return(study_parts(design, true_tox, true_response, true_event, odds_ratio, job, unused))
  }
  expansions <- lone_expansions(design, list(...))
  if (!is.null(expansions)) {
    check_unused(Filter(length, list(scored_by = scored_by)), hint = "It goes with designs.")
    truth <- lone_truth(expansions, true_tox, true_response, true_event, odds_ratio)
    return(expansions_alone(expansions, truth, job$threads))
  }
  designs <- resolve_designs(design, list(...), i3p3_exact)
  scenarios <- study_scenarios(designs, true_tox, true_response, true_event, odds_ratio)
  check_true_response(scenarios$true_response, NULL, designs, scenarios$rates)
  job$scored_by <- check_scored_by(scored_by, designs)
  run_study(designs, scenarios, job)
}

check_max_states <- function(max_states) {
  max_states <- max_states %||% getOption("i3p3.max_states")
  if (!is.null(max_states)) check_whole(max_states, "max_states", 1L, limits$states)
}

state_limit <- function(design, n_doses, max_states) {
  max_states %||% floor(design_kind(design)$max_states * min(1, 10 / n_doses))
}

# A state of the chain takes a tenth of the time and memory of one of the graph.
default_chain_states <- 6e7

# The distributions have many rows for each scenario, so only calls up to this size get them.
max_spread_cells <- 1000

# On the chain the distribution of DLTs is costly, so a whole call may take this many steps for
# it, which is about a quarter of a second.
max_dlt_steps <- 2e8

# The graph's size at which a forecast ends its build, or 0 for none. Only where posteriors are very
# slow is that worth a guess. On 175 random designs a forecast was at most 3% too large, unless an
# early stop levelled the growth off; then it was up to 4.1 times too large.
forecast_limit <- function(design, limit) {
  if (!any(design[["prior"]]$sd >= c(10, 3))) {
    return(0)
  }
  stops <- unlist(design[settings_with("early stop")])
  scheduled <- length(cohort_sizes(design)) > 1L && !is_random_cohort(design$cohort_size)
  floor(limit * if (any(is.finite(stops)) || scheduled) 5 else 1.05)
}

size_limits <- function(design, n_doses, job) {
  graph <- state_limit(design, n_doses, job$max_states)
  c(
    graph = graph, chain = job$max_states %||% default_chain_states,
    dlt_steps = if (wants_spreads(job)) floor(max_dlt_steps / job$cells) else 0,
    forecast = if (is.null(job$max_states)) forecast_limit(design, graph) else 0
  )
}

exact_chunk <- function(engine, rates, job, progress, design) {
  sizes <- size_limits(design, nrow(rates), job)
  result <- core_exact(
    engine, rates, sizes, wants_spreads(job), job$threads, progress, scoring_numbers(job)
  ) %||% refuse_exact(design, nrow(rates), sizes, job$hint, job[["top"]] %||% nrow(rates))
  list(estimates = result$estimates, tables = result$spreads)
}

wants_spreads <- function(job) job[["spreads"]] %||% isTRUE(job$cells <= max_spread_cells)

# Why the dose chain could not be used for this design when it was last tried, or NULL.
chain_obstacle <- function(design, n_doses, top = n_doses) {
  switch(core_chain_obstacle(engine_for(design, n_doses, top)),
    no_table = "its decisions are not a table of the current dose's counts",
    schedule = "its cohort sizes follow a schedule",
    max_at_dose = "`max_at_dose` makes its end depend on the patients at the next dose",
    top = "another part of the trial limits its doses",
    few_for_mtd = "it can escalate from a dose that could not be the MTD, as `mtd_min_n` allows",
    no_cap = "it can de-escalate from a dose that could be the MTD, as with `mtd_cap = FALSE`",
    near_target = "it can escalate from a dose whose estimate is too near the target"
  )
}

refuse_exact <- function(design, n_doses, sizes, hint, top = n_doses) {
  obstacle <- chain_obstacle(design, n_doses, top)
  why <- if (!is.null(obstacle)) sprintf("It cannot be calculated dose by dose, as %s.", obstacle)
  abort_i3p3(
    paste(c(
      sprintf(
        "This %s design with %s %s more than %s states, the limit of the exact engine.",
        design_name(design), count_of(n_doses, "dose"),
        if (sizes[["forecast"]] > 0) "is predicted to have" else "has",
        number(sizes[[if (is.null(why)) "chain" else "graph"]])
      ),
      why
    ), collapse = " "),
    hint %||% "Use `i3p3_simulate()`, which has no such limit, or raise `max_states`.",
    class = "i3p3_too_large"
  )
}
