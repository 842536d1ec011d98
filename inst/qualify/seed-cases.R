# The calls whose results are stored in seed-values.csv. None uses R's own generator. A case is a
# function of the number of threads.

seed_truth <- c(0.05, 0.12, 0.25, 0.38, 0.55)
seed_response <- c(0.1, 0.2, 0.35, 0.4, 0.42)

seed_design <- function(make, ...) make(0.3, doses = c(10, 20, 40, 60, 90), ...)

# The exact results of BOIN, 3+3 and the models come from the graph, the rest from the dose chain.
seed_designs <- function() {
  makers <- list(
    i3p3 = i3p3_design, mtpi = mtpi_design, mtpi2 = mtpi2_design, boin = boin_design,
    three_plus_three = three_plus_three_design, crm = crm_design, blrm = blrm_design, g3 = g3_design
  )
  c(lapply(makers, seed_design), list(
    titration = seed_design(
      i3p3_design, n_max = 18, titration = TRUE, cohort_size = i3p3_random_cohort(2:4)
    )
  ))
}

exact_case <- function(design, truth = seed_truth, ...) {
  force(design)
  function(threads) i3p3_exact(design, truth, threads = threads, ...)
}

simulated_case <- function(design, n_trials, truth = seed_truth, ...) {
  force(design)
  function(threads) {
    i3p3_simulate(design, truth, n_trials = n_trials, seed = 20200301, threads = threads, ...)
  }
}

calendar_cases <- function() {
  timed <- function(make, ...) seed_design(make, window = 28, ...)
  designs <- list(
    wait = timed(i3p3_design, stagger = 7), predict = timed(i3p3_design, pending = "predict"),
    tite_boin = timed(boin_design, pending = "tite"),
    tite_crm = timed(crm_design, pending = "tite"), backfill = timed(boin_design, backfill = TRUE),
    rolling_six = timed(three_plus_three_design, pending = "rolling")
  )
  accrual <- i3p3_accrual(3, not_evaluable = 0.1, review = 3)
  lapply(designs, simulated_case, 2000, accrual = accrual)
}

expansion_cases <- function() {
  with_expansion <- function(...) {
    expansion <- i3p3_expansion(20, looks = c(10, 20), response_limit = 0.2, ...)
    seed_design(i3p3_design, window = 28, expansion = expansion)
  }
  simulated <- function(design, ...) {
    simulated_case(design, 2000, true_response = seed_response, ...)
  }
  list(
    exact = exact_case(with_expansion(), true_response = seed_response),
    pooled = simulated(with_expansion(pool = TRUE, utility = c(0, 30, 50, 100))),
    timed = simulated(with_expansion(), accrual = i3p3_accrual(3))
  )
}

parts_cases <- function() {
  linked <- function(together) {
    i3p3_parallel(
      mono = seed_design(i3p3_design, window = 28),
      combo = boin_design(0.3, doses = c(10, 20, 40), n_max = 18, window = 28),
      needs = list(combo = list(mono = 2:4)), together = together
    )
  }
  truth <- list(mono = seed_truth, combo = c(0.1, 0.25, 0.45))
  list(
    exact = exact_case(linked(FALSE), truth), in_turn = simulated_case(linked(FALSE), 2000, truth),
    together = simulated_case(linked(TRUE), 2000, truth, accrual = i3p3_accrual(3))
  )
}

# The larger trial outgrows the grids that are worked in vector registers.
blrm_cases <- function() {
  truth <- c(0.01, 0.03, 0.06, 0.1, 0.15, 0.22, 0.3, 0.42, 0.55)
  design <- function(n_max) {
    doses <- c(1, 2, 4, 8, 15, 30, 50, 75, 100)
    blrm_design(0.3, doses = doses, n_max = n_max, prior = "weak", ewoc = 0.25)
  }
  list(
    usual = simulated_case(design(45), 2000, truth), large = simulated_case(design(120), 200, truth)
  )
}

# A short run takes the design's own steps. A long one walks a graph of the trial or, for the design
# with titration, of each dose.
seed_cases <- function(group) {
  switch(group,
    exact = lapply(seed_designs(), exact_case),
    short = lapply(seed_designs(), simulated_case, 50),
    long = lapply(seed_designs(), simulated_case, 2e5),
    calendar = calendar_cases(), expansion = expansion_cases(), parts = parts_cases(),
    blrm = blrm_cases()
  )
}

seed_groups <- c(
  exact = "Exact results of every design, from the dose chain and the graph",
  short = "50 simulated trials of every design, step by step",
  long = "200,000 simulated trials of every design, by the faster simulators",
  calendar = "2,000 trials in calendar time, under each rule for pending outcomes and backfill",
  expansion = "An expansion: exact, simulated with pooling, and in calendar time",
  parts = "Two linked parts: exact, simulated in turn, and together in calendar time",
  blrm = "Simulated trials of BLRM with 9 doses, and 45 or 120 patients"
)

# An earlier call must not choose the engine, or supply its work.
run_case <- function(case, threads) {
  clear_cache()
  case(threads)
}

# The estimates of a result, as a named vector.
result_figures <- function(oc) {
  numbers <- function(table) {
    left_out <- grepl("^(true_|dose$|scenario$)|_se$", names(table))
    unlist(table[vapply(table, is.numeric, NA) & !left_out])
  }
  figures <- if (inherits(oc, "i3p3_parts_oc")) {
    c(unlist(lapply(oc$parts, result_figures)), numbers(oc[["whole"]]))
  } else {
    c(numbers(oc$by_dose), numbers(oc$by_scenario))
  }
  figures[!is.na(figures)]
}
