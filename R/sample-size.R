#' The sample size for a wanted probability of correct selection
#'
#' Calculates each scenario's probability of correct selection (PCS) for increasing `n_max`, and
#' reports the smallest size at which their mean, or the worst of them, reaches the goal. The PCS is
#' exact at the sizes that are small enough for [i3p3_exact()], and simulated at larger ones; the
#' result states which. The curve need not rise at every step. Up to 16 scenarios are printed and
#' plotted one by one.
#'
#' @section Patients per arm:
#' For an [i3p3_expansion()], or a design's `$expansion`, the size is that of each arm and the rates
#' are one per arm. PCS is then the exact probability of recommending the best dose (see
#' [i3p3_expansion_oc]). It does not rise steadily, so every size from 1 to 100 (or to `n`, if that
#' is more) is tried, and the result names any larger size that falls short again. The looks are
#' scaled with the size, and rounded; continuous monitoring stays continuous. `$expansion` is the
#' expansion at the size found, or else at the best size. Own bounds keep their share of each look:
#' `toxic_at` is rounded up, and `futile_at` down.
#'
#' That assumes that the arms' doses are known. With a design and `size_of = "arms"`, the rates are
#' those of every dose, and each size is followed from the first dose to the recommended dose. Use
#' that to see what `below`, `active` and `pool` do.
#'
#' @inheritParams i3p3_decision_frequencies
#' @inheritParams i3p3_simulate
#' @param design A design other than 3+3, which sets its own size; an [i3p3_expansion()]; or `NULL`
#'   for `i3p3_design(...)`.
#' @param accrual [i3p3_accrual()] or `NULL`. With it, every size is simulated in calendar time. A
#'   design with `pending` or `backfill` needs it.
#' @param pcs Number between 0 and 1. The goal.
#' @param sizes Integer vector, or `NULL`. The values of `n_max`; every one is tried. By default the
#'   size grows by one cohort at a time (of the mean size, if random), up to 120 patients or the
#'   design's `n_max` if that is more. That search ends once three consecutive sizes reach the goal.
#' @param aim String. What must reach the goal: the `"mean"` PCS over the scenarios, or that of the
#'   `"worst"` scenario at each size. For an expansion the default is `"worst"`, since a rule can
#'   favour the lower dose in one scenario at the cost of another.
#' @param size_of String. For a design, whether to find the size of its `"escalation"` or of each of
#'   its expansion's `"arms"`.
#' @param x An `i3p3_sample_size`.
#' @return An `i3p3_sample_size`, with `$n_max` (`NA` if no size reaches the goal), `$best` (the
#'   curve's row with the highest PCS) and `$curve`, which `as.data.frame()` also gives: `n_max`,
#'   `pcs` (the mean or the worst), `pcs_se` (an upper bound on its Monte Carlo error) and
#'   `method`. `$by_scenario` has `n_max`, `scenario`, `pcs` and `pcs_se`. `plot()` returns a
#'   ggplot.
#' @order 1
#' @export
#' @examples
#' size <- i3p3_sample_size(i3p3_design(0.3), c(0.05, 0.12, 0.3, 0.5), pcs = 0.6)
#' size
#' plot(size)
#'
#' truth <- rbind(low = c(0.3, 0.5, 0.6, 0.7), high = c(0.02, 0.05, 0.12, 0.3))
#' plot(i3p3_sample_size(i3p3_design(0.3), truth, pcs = 0.6, aim = "worst"))
#'
#' # Patients per arm, to choose correctly whether or not the higher dose is more active
#' responses <- rbind(flat = c(0.3, 0.3), rising = c(0.2, 0.3))
#' i3p3_sample_size(i3p3_expansion(20), c(0.1, 0.2), pcs = 0.7, true_response = responses)
i3p3_sample_size <- function(design = NULL, true_tox, pcs, ..., sizes = NULL, n_trials = 1e4,
                             seed = NULL, threads = NULL, max_states = NULL,
                             aim = c("mean", "worst"), accrual = NULL, true_response = NULL,
                             true_event = NULL, odds_ratio = 1,
                             size_of = c("escalation", "arms")) {
  job <- c(fallback_job(n_trials, seed, threads, max_states), list(spreads = FALSE))
  if (is_expansion(design)) {
    check_unused(Filter(length, list(accrual = accrual)), hint = "It goes with a design.")
    expansions <- lone_expansions(design, list(...))
    truth <- lone_truth(expansions, true_tox, true_response, true_event, odds_ratio)
    aim <- if (missing(aim)) "worst" else aim
    return(size_per_arm(expansions[[1L]], truth, check_goal(pcs, aim), sizes, job$threads))
  }
  design <- resolve_design(design, list(...), i3p3_sample_size)
  of_arms <- check_choice(size_of, "size_of", c("escalation", "arms")) == "arms"
  if (of_arms) {
    check_has_arms(design)
    if (missing(aim)) aim <- "worst"
  } else if (!is.null(check_sizeable(design)[["expansion"]]) && is.null(accrual)) {
    rates <- list(true_response = true_response, true_event = true_event)
    check_unused(Filter(length, rates), hint = paste(
      "A design gives the escalation's size. For patients per arm, give `design$expansion`; or, to",
      "follow the whole trial, add `size_of = \"arms\"`."
    ))
  }
  designs <- under_own_name(if (of_arms) design else without_expansion(design))
  scenarios <- study_scenarios(designs, true_tox, true_response, true_event, odds_ratio)
  job$accrual <- check_accrual(accrual, designs)
  job$true_response <- check_true_response(
    scenarios$true_response, job$accrual, designs, scenarios$rates
  )
  if (!is.null(job$accrual)) job$method <- "simulation"
  search <- if (of_arms) size_in_whole_trial else size_of_escalation
  search(design, scenarios, check_goal(pcs, aim), sizes, job)
}

check_sizeable <- function(design) {
  if (!supports(design, "sample_size")) {
    abort_i3p3(
      sprintf(
        "`design` is %s, whose rules set its size, so it has no `n_max` to choose.",
        design_name(design)
      ),
      "`summary(i3p3_exact(design, true_tox))` gives its expected size."
    )
  }
  design
}

check_goal <- function(pcs, aim) {
  check_given(missing(pcs), "pcs", "0.6")
  list(
    goal = check_probability(pcs, "pcs", allow = 1),
    aim = check_choice(aim, "aim", c("mean", "worst"))
  )
}

size_of_escalation <- function(design, scenarios, goal, sizes, job) {
  tried <- if (is.null(sizes)) whole_cohorts(design) else sort(unique(check_sizes(sizes, "sizes")))
  # A table of the user's own can end before the sizes that are tried by default.
  fits <- function(n_max) most_in_decision(replace(design, "n_max", n_max)) <= table_reach(design)
  table_ends <- is.null(sizes) && !fits(max(tried))
  if (table_ends) tried <- Filter(fits, tried)
  known <- NULL
  search <- search_sizes(tried, goal, stops = is.null(sizes), function(n_max, progress) {
    if (!n_max %in% known$n_max) {
      # A search that can stop early looks only a little way ahead.
      ahead <- tried[tried >= n_max & (!is.null(sizes) | tried <= 1.5 * n_max)]
      oc <- study_at_sizes(design, ahead, scenarios, job)
      # Once a size is too large for the exact engine, so are the later ones. They share one seed.
      job[c("method", "seed")] <<- list(oc$method, oc$seed %||% job$seed)
      known <<- oc[["sizes"]] %||% cbind(oc$by_scenario, n_max = n_max)
    }
    rows <- lapply(known[c("scenario", "pcs", "pcs_se")], `[`, known$n_max == n_max)
    c(rows, list(method = job$method))
  })
  fields <- c(search, list(
    design = design, scenarios = length(scenarios$names), n_trials = job$n_trials, seed = job$seed
  ))
  fields$accrual <- job$accrual
  if (table_ends) fields$table_ends <- TRUE
  new_object(fields, c("i3p3_sample_size", "i3p3_result"))
}

# Tries the sizes in turn, so the first that reaches the goal is the smallest. If `stops`, it ends
# once three in a row have. `at_size` gives a size's `scenario`, `pcs`, `pcs_se` and `method`.
search_sizes <- function(sizes, goal, stops, at_size) {
  points <- list()
  each <- list()
  in_a_row <- 0L
  reporter <- progress_reporter(length(sizes), "Sample sizes")
  for (i in seq_along(sizes)) {
    rows <- at_size(sizes[i], reporter(i))
    each[[i]] <- c(
      list(n_max = rep(sizes[i], length(rows$pcs))), rows[c("scenario", "pcs", "pcs_se")]
    )
    points[[i]] <- c(list(n_max = sizes[i]), aimed_pcs(rows, goal$aim), rows["method"])
    in_a_row <- if (is_below(points[[i]]$pcs, goal$goal)) 0L else in_a_row + 1L
    if (stops && in_a_row == 3L) break
    reporter(i)(1)
  }
  joined <- function(parts) new_frame(do.call(Map, c(list(f = c), parts)))
  curve <- joined(points)
  c(
    list(n_max = curve$n_max[!is_below(curve$pcs, goal$goal)][1L]), goal,
    list(curve = curve, best = curve[which.max(curve$pcs), ], by_scenario = joined(each))
  )
}

aimed_pcs <- function(rows, aim) {
  if (aim == "mean") {
    list(pcs = mean(rows$pcs), pcs_se = mean(rows$pcs_se))
  } else {
    list(pcs = min(rows$pcs), pcs_se = max(rows$pcs_se))
  }
}

whole_cohorts <- function(design) {
  most <- max(120L, design$n_max)
  sizes <- cohort_sizes(design)
  if (is_random_cohort(design$cohort_size)) sizes <- as.integer(round(mean(sizes)))
  totals <- cumsum(c(sizes, rep(sizes[length(sizes)], most)))
  unique(pmin(totals, most))
}

# The results at the first of the `sizes`, if they are exact or in calendar time. Otherwise a
# shorter trial is the start of a longer one, and one run gives `$sizes` for them all.
study_at_sizes <- function(design, sizes, scenarios, job) {
  sized <- function(n_max) under_own_name(replace(design, "n_max", n_max))
  if (!is.null(job$accrual)) {
    return(exact_or_simulated(sized(sizes[1L]), scenarios, job))
  }
  exact_study(sized(sizes[1L]), scenarios, job) %||%
    simulated_study(sized(max(sizes)), scenarios, c(job, list(sizes = sizes)))
}

#' @export
as.data.frame.i3p3_sample_size <- function(x, ...) x$curve
