#' Exact operating characteristics
#'
#' Follows every course that a trial can take, with its probability, so the results have no Monte
#' Carlo error. Trials that reach the same state are merged into a graph that does not depend on the
#' true DLT rates. It is built once per design and kept, and further scenarios cost very little.
#'
#' @section The state limit:
#' The graph grows quickly with the number of cohorts and doses. For i3+3 with 6 doses and cohorts
#' of 3, 30 patients give about 17,000 states and 48 about a million. A design past `max_states` is
#' refused with an error of class `i3p3_too_large`; use [i3p3_simulate()] for it.
#'
#' The default limit is 3 million states; 1 million for CRM and 300,000 for BLRM, whose states each
#' need a posterior. With more than 10 doses it shrinks in proportion. Where states have many
#' outcomes, as with large or random cohorts, every four outcomes count as a state. The default
#' keeps a refusal within seconds, or half a minute for the vaguest BLRM priors. Allow about 100
#' bytes a state when raising it.
#'
#' @inheritSection i3p3_simulate Clusters
#' @inheritParams i3p3_simulate
#' @param max_states Whole number, or `NULL` for `getOption("i3p3.max_states")` or else the default
#'   below.
#' @return An [i3p3_oc] object, whose standard errors are 0.
#' @export
#' @examples
#' truth <- c(0.05, 0.10, 0.20, 0.30, 0.45)
#' i3p3_exact(i3p3_design(0.3), truth)
#'
#' oc <- i3p3_exact(list(i3p3_design(0.3), three_plus_three_design(0.3)), i3p3_scenarios(0.3))
#' summary(oc, by = "design")
i3p3_exact <- function(design = NULL, true_tox, ..., threads = NULL, max_states = NULL) {
  designs <- resolve_designs(design, list(...), i3p3_exact)
  run_study(designs, check_scenarios(true_tox, designs), list(
    method = "exact", threads = check_threads(threads), max_states = check_max_states(max_states)
  ))
}

check_max_states <- function(max_states) {
  max_states <- max_states %||% getOption("i3p3.max_states")
  if (!is.null(max_states)) check_whole(max_states, "max_states", 1L, limits$states)
}

state_limit <- function(design, n_doses, max_states) {
  max_states %||% floor((design_kind(design)$max_states %||% 3e6) * min(1, 10 / n_doses))
}

# A state of the chain takes a tenth of the time and memory of one of the graph.
default_chain_states <- 6e7

# The distributions have many rows for each scenario, so only calls up to this size get them.
max_spread_cells <- 1000

exact_chunk <- function(engine, rates, job, progress, design) {
  limit <- state_limit(design, nrow(rates), job$max_states)
  chain_limit <- job$max_states %||% default_chain_states
  result <- core_exact(
    engine, rates, limit, chain_limit, wants_spreads(job), job$threads, progress
  ) %||% refuse_exact(engine, design, nrow(rates), limit, chain_limit, job$mend)
  list(estimates = result[[1L]], tables = spread_tables(result[[2L]]))
}

wants_spreads <- function(job) job$spreads %||% isTRUE(job$cells <= max_spread_cells)

spread_tables <- function(spreads) {
  tables <- list(
    sample_sizes = stats::setNames(spreads[[1L]], c("scenario", "n", "chance")),
    dlt_counts = stats::setNames(spreads[[2L]], c("scenario", "dlt", "chance"))
  )
  Filter(function(table) length(table$chance) > 0L, tables)
}

# In the order of the core's Obstacle.
chain_obstacles <- c(
  "its decisions are not a table of the current dose's counts",
  "its cohort sizes follow a schedule",
  "it can leave a dose upward that could not be the MTD, as with a large `mtd_min_n`",
  "it can leave a dose downward that could still be the MTD, as with `mtd_cap = FALSE`",
  "it can leave a dose upward whose estimate is too near the target"
)

refuse_exact <- function(engine, design, n_doses, limit, chain_limit, mend) {
  obstacle <- chain_obstacles[core_engine_info(engine)[["obstacle"]]]
  why <- if (!is.na(obstacle)) {
    sprintf("It cannot be worked out dose by dose, since %s.", obstacle)
  }
  abort_i3p3(
    paste(c(
      sprintf(
        "This %s design with %s has more than %s states, the limit of the exact engine.",
        design_kind(design)$name, count_of(n_doses, "dose"),
        number(if (is.null(why)) chain_limit else limit)
      ),
      why
    ), collapse = " "),
    mend %||% "Use `i3p3_simulate()`, which has no such limit, or raise `max_states`.",
    class = "i3p3_too_large"
  )
}
