# The speed targets, as ratios to peer packages measured in the same run.
#
#   Rscript tools/setup.R bench && R CMD INSTALL . && Rscript bench/run.R [rounds]
library(i3p3)
source("bench/timing.R")

rounds <- as.integer(c(commandArgs(TRUE), 5)[1])
truth <- c(0.05, 0.1, 0.2, 0.3, 0.4, 0.5)
targets <- c(0.1, 0.17, 0.3)
few <- i3p3_random_scenarios(1e4, 6, 0.3, seed = 1)
many <- i3p3_random_scenarios(1e5, 6, 0.3, seed = 1)

per_trial <- function(design, trials, threads = 1) {
  cold(i3p3_simulate(design, truth, n_trials = trials, seed = 1, threads = threads)) / trials
}

batch <- function(scenarios) {
  oc <- i3p3_exact(i3p3_design(0.3), scenarios, threads = 1)
  list(as.data.frame(oc), summary(oc))
}

time <- as.list(best_of(rounds, list(
  find = find_trial,
  one_thread = function() per_trial(i3p3_design(0.3), 1e7),
  two_threads = function() per_trial(i3p3_design(0.3), 1e7, threads = 2),
  no_graph = function() {
    engine <- i3p3:::engine_for(i3p3_design(0.3), 6)
    run <- i3p3:::core_simulate
    seconds(run(engine, matrix(truth), 2e6, 1, FALSE, 1, identity, FALSE, numeric())) / 2e6
  },
  scenarios = function() cold(for (x in targets) i3p3_exact(i3p3_design(x), i3p3_scenarios(x))),
  small_call = function() cold(i3p3_simulate(i3p3_design(0.3), truth, n_trials = 1000, seed = 1)),
  # The mean of ten, since one short run finds a quiet moment more easily than one long run.
  batch = function() mean(replicate(10, cold(batch(few)))),
  large_batch = function() cold(batch(many)),
  get_oc = function() seconds(BOIN::get.oc(0.3, truth, 10, 3, ntrial = 1000)) / 1000,
  fast_boin = function() {
    if (!requireNamespace("simFastBOIN", quietly = TRUE)) {
      return(NA_real_)
    }
    seconds(simFastBOIN::sim_boin(0.3, truth, 10, 3, n_trials = 1e5, n_earlystop = 100)) / 1e5
  },
  boin = function() per_trial(boin_design(0.3), 1e5),
  crmsim = function() {
    prior <- dfcrm::getprior(0.05, 0.3, 4, 6)
    seconds(dfcrm::crmsim(truth, prior, 0.3, 30, 1, nsim = 100, mcohort = 3, count = FALSE)) / 100
  },
  crm = function() per_trial(crm_design(0.3, doses = 1:6), 1e5),
  appendix = function() {
    cold(for (x in targets) i3p3_exact(i3p3_paper_designs(x), i3p3_scenarios(x)))
  }
)))
memory_growth <- megabytes(batch(many)) / megabytes(batch(few))

writeLines(with(time, c(
  target_heading,
  row("i3+3, 1e7 trials, one thread: times FIND's rate", find / one_thread, 2000),
  row("The same on two threads: times one", one_thread / two_threads, 1.7),
  row("i3+3 without the graph: times FIND's rate", find / no_graph, 750),
  row("i3+3, 42 scenarios exactly: in FIND trials", scenarios / find, 500, FALSE),
  row("i3+3, a 1,000-trial call: ms", 1000 * small_call, 5, FALSE),
  row("i3+3, 10,000 scenarios exactly: in FIND trials", batch / find, 5000, FALSE),
  # Linear growth gives 10, give or take a fifth for noise. A power of 1.2 would give 16.
  row("Ten times the scenarios: times the time", large_batch / batch, 15, FALSE),
  row("Ten times the scenarios: times the memory", memory_growth, 10, FALSE),
  row("BOIN, 1e5 trials: times `BOIN::get.oc`'s rate", get_oc / boin, 10000),
  row("BOIN, 1e5 trials: times simFastBOIN's rate", fast_boin / boin, 20),
  row("CRM, 1e5 trials: times `dfcrm::crmsim`'s rate", crmsim / crm, 5000),
  row("All of Appendix C exactly: in dfcrm trials", appendix / crmsim, 500, FALSE)
)))
cat("\nSeconds (per trial, where the measure is a rate):\n")
print(signif(unlist(time), 3))
