# The targets of the calls that users make in loops, and of large designs that have no graph. All
# are on one thread, beside the peer in the same run.
#
#   Rscript tools/setup.R bench && R CMD INSTALL . && Rscript bench/calls.R [rounds]
library(i3p3)
source("bench/timing.R")

rounds <- as.integer(c(commandArgs(TRUE), 5)[1])
truth <- c(0.05, 0.1, 0.2, 0.3, 0.4, 0.5)
nine <- c(0.01, 0.03, 0.06, 0.1, 0.15, 0.22, 0.3, 0.42, 0.55)
slow_rise <- c(0.01, 0.02, 0.03, 0.05, 0.08, 0.15, 0.28, 0.45, 0.6)

# The time of one call in a loop over `inputs`. Our loops start cold.
per_call <- function(inputs, call) cold(for (input in inputs) call(input)) / length(inputs)

# Each call gets other data: the counts and the first six cohorts of simulated trials.
i3p3 <- i3p3_design(0.3, doses = 1:6)
boin <- boin_design(0.3, doses = 1:6)
cohorts <- i3p3_simulate(i3p3, truth, n_trials = 1000, seed = 1, keep_trials = TRUE)$trials
trials <- Filter(function(trial) nrow(trial) >= 6, split(cohorts, cohorts$trial))
counts <- lapply(trials, function(trial) {
  lapply(trial[c("n", "dlt")], function(count) tabulate(rep(trial$level, count), 6))
})
strings <- vapply(trials, function(trial) {
  each <- paste0(trial$level, strrep("T", trial$dlt), strrep("N", trial$n - trial$dlt))
  paste(each[1:6], collapse = " ")
}, "")

time <- as.list(best_of(rounds, list(
  find = find_trial,
  peer_select = function() per_call(counts, function(x) BOIN::select.mtd(0.3, x$n, x$dlt)),
  select = function() per_call(counts, function(x) i3p3_select_mtd(boin, n = x$n, dlt = x$dlt)),
  next_dose = function() per_call(strings, function(data) i3p3_next_dose(i3p3, data)),
  peer_small = function() {
    per_call(1:200, function(seed) {
      simFastBOIN::sim_boin(0.3, truth, 10, 3, n_trials = 1000, n_earlystop = 100, seed = seed)
    })
  },
  small = function() {
    per_call(1:200, function(seed) {
      i3p3_simulate(boin, truth, n_trials = 1000, seed = seed, threads = 1)
    })
  },
  peer_large = function() {
    seconds(simFastBOIN::sim_boin(0.3, slow_rise, 20, 3, n_trials = 1e6, n_earlystop = 100)) / 1e6
  },
  large = function() {
    design <- boin_design(0.3, n_max = 60)
    cold(i3p3_simulate(design, slow_rise, n_trials = 1e6, seed = 1, threads = 1)) / 1e6
  },
  blrm = function() {
    design <- blrm_design(
      0.3, doses = c(1, 2, 4, 8, 15, 30, 50, 75, 100), n_max = 45, prior = "weak",
      cohort_size = i3p3_random_cohort(3:6)
    )
    cold(i3p3_simulate(design, nine, n_trials = 1e4, seed = 1, threads = 1)) / 1e4
  }
)))

writeLines(with(time, c(
  target_heading,
  row("The MTD from counts, in a loop: times `BOIN::select.mtd()`'s rate", peer_select / select, 2),
  row("The next dose after six cohorts, in a loop: in FIND trials", next_dose / find, 8, FALSE),
  row("BOIN, calls of 1,000 trials in a loop: times simFastBOIN's rate", peer_small / small, 10),
  row("BOIN, 9 doses and 60 patients, 1e6 trials: times its rate", peer_large / large, 15),
  row("BLRM, 9 doses and 45 patients, a trial of 1e4: in FIND trials", blrm / find, 0.2, FALSE)
)))
cat("\nMicroseconds a call or a trial:\n")
print(signif(1e6 * unlist(time), 3))
