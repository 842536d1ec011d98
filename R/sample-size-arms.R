# The patients per arm that i3p3_sample_size() finds, for an expansion alone or in a whole trial.

check_has_arms <- function(design) {
  if (is.null(design[["expansion"]])) {
    abort_i3p3(
      "`size_of = \"arms\"` needs a design with an `expansion`, and this one has none.",
      "For example: `expansion = i3p3_expansion(20)`.", argument = "size_of"
    )
  }
}

# at_size(expansion, progress) is as for search_sizes().
search_arm_sizes <- function(expansion, goal, sizes, at_size, fields) {
  sizes <- sizes %||% seq_len(max(100L, expansion$n))
  tried <- sort(unique(check_whole(sizes, "sizes", 1L, limits$arm_size, size = NULL)))
  search <- search_sizes(tried, goal, stops = FALSE, function(n, progress) {
    at_size(resize_expansion(expansion, n), progress)
  })
  size <- if (is.na(search$n_max)) search$best$n_max else search$n_max
  new_object(
    c(search, list(expansion = resize_expansion(expansion, size)), fields),
    c("i3p3_sample_size", "i3p3_result")
  )
}

size_per_arm <- function(expansion, truth, goal, sizes, threads) {
  at_size <- function(resized, progress) {
    pcs <- run_expansion(resized, truth, NULL, threads, progress)$by_scenario$means$recommend_best
    list(scenario = truth$names, pcs = pcs, pcs_se = 0 * pcs, method = "exact")
  }
  search_arm_sizes(expansion, goal, sizes, at_size, list(scenarios = length(truth$names)))
}

# The escalation is the same at every size, so it is worked out once unless the arms are simulated
# with it.
size_in_whole_trial <- function(design, scenarios, goal, sizes, job) {
  simulated <- needs_simulation(design$expansion, job$accrual)
  if (simulated) {
    job[c("method", "seed")] <- list("simulation", check_seed(job$seed))
  } else {
    escalation <- exact_or_simulated(under_own_name(design), scenarios[c("rates", "names")], job)
    job[c("method", "seed")] <- list(escalation$method, escalation$seed)
  }
  best_not_arm <- NULL # the same at every size
  at_size <- function(resized, progress) {
    designs <- under_own_name(replace(design, "expansion", list(resized)))
    oc <- if (simulated) {
      run_study(designs, scenarios, job)
    } else {
      with_expansions(replace(escalation, "designs", list(designs)), scenarios$truth, job$threads)
    }
    rows <- oc$by_scenario
    best_not_arm <<- max(rows$best_not_arm)
    list(
      scenario = rows$scenario, pcs = rows$recommend_best, pcs_se = rows$recommend_best_se,
      method = job$method
    )
  }
  fields <- list(
    scenarios = length(scenarios$names), design = design, n_trials = job$n_trials, seed = job$seed
  )
  fields$accrual <- job$accrual
  size <- search_arm_sizes(design$expansion, goal, sizes, at_size, fields)
  size$best_not_arm <- best_not_arm
  size
}
