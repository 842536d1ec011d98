#' How often each count leads to each decision
#'
#' CRM and BLRM have no decision table, because the same DLTs and patients at the current dose can
#' lead to different decisions. This gives the share of each decision, over all trials in the given
#' scenarios, as in Figure A2 of the paper.
#'
#' It counts the decision after every cohort except the one that reaches `n_max`. Excluding a dose,
#' or stopping for toxicity, counts as D. A design with a table gives that table's decision, even at
#' the ends of the dose range. Shares are exact if the design is small enough for [i3p3_exact()],
#' and otherwise simulated.
#'
#' @inheritParams i3p3_simulate
#' @inheritParams i3p3_exact
#' @param n_trials Whole number. Trials per scenario, where simulation is needed.
#' @param x An `i3p3_frequencies`.
#' @param up_to Whole number, or `NULL` for the first few cohorts. The most patients to show.
#' @return An `i3p3_frequencies`. `as.data.frame()` has the columns `design`, `n`, `dlt`,
#'   `decision` (E, S or D), `frequency` (summing to 1 in each cell), `visits` (how often a trial
#'   reaches the cell, on average) and `method`. `plot()` returns a ggplot.
#' @export
#' @examples
#' shares <- i3p3_decision_frequencies(crm_design(0.3, doses = 1:6), i3p3_scenarios(0.3))
#' shares
#' plot(shares)
i3p3_decision_frequencies <- function(design = NULL, true_tox, ..., n_trials = 1e4, seed = NULL,
                                      threads = NULL, max_states = NULL) {
  designs <- resolve_designs(design, list(...), i3p3_decision_frequencies)
  refuse_timed(designs)
  rates <- check_scenarios(true_tox, designs)$rates
  job <- fallback_job(n_trials, seed, threads, max_states)
  reporter <- progress_reporter(length(designs), "Decisions")
  cells <- vector("list", length(designs))
  for (i in seq_along(designs)) {
    engine <- engine_for(designs[[i]], nrow(rates))
    limit <- state_limit(designs[[i]], nrow(rates), job$max_states)
    counts <- core_exact_frequencies(engine, rates, limit, job$threads, reporter(i))
    exact <- !is.null(counts)
    if (!exact) {
      job$seed <- check_seed(job$seed)
      counts <- core_simulated_frequencies(engine, rates, job$n_trials, job$seed, reporter(i))
    }
    cells[[i]] <- frequency_rows(counts, names(designs)[i], if (exact) "exact" else "simulation")
  }
  new_object(
    list(
      cells = do.call(rbind, cells), designs = designs, scenarios = ncol(rates),
      n_trials = job$n_trials, seed = job$seed
    ),
    c("i3p3_frequencies", "i3p3_result")
  )
}

frequency_rows <- function(counts, design, method) {
  made <- counts[, decisions[1:3], drop = FALSE]
  visits <- rowSums(made)
  size <- 3L * nrow(counts)
  new_frame(list(
    design = rep(design, size),
    n = rep(as.integer(counts[, "n"]), each = 3L),
    dlt = rep(as.integer(counts[, "dlt"]), each = 3L),
    decision = rep_len(decisions[1:3], size),
    frequency = as.vector(t(made / visits)),
    visits = rep(visits, each = 3L),
    method = rep(method, size)
  ))
}

#' @export
as.data.frame.i3p3_frequencies <- function(x, ...) with_design_columns(x$cells, x$designs)
