# The targets of the expansion, cold and on one thread, in trials of the FIND package.
#
#   Rscript tools/setup.R bench && R CMD INSTALL . && Rscript bench/expansion.R [rounds]
library(i3p3)
source("bench/timing.R")
options(cli.progress_show_after = Inf)

rounds <- as.integer(c(commandArgs(TRUE), 5)[1])
scores <- c(tox_only = 0, neither = 30, both = 50, response_only = 100)
scenarios <- i3p3_scenarios(0.3)

expansion <- function(arms, utility) {
  i3p3_expansion(
    40, arms, looks = c(10, 20, 30, 40), tox_limit = 0.3, response_limit = 0.2, utility = utility
  )
}

whole_trial <- function(utility) {
  design <- i3p3_design(0.3, expansion = expansion(3, utility))
  responses <- c(0.1, 0.25, 0.4, 0.42, 0.43, 0.43)
  cold(i3p3_exact(design, scenarios, true_response = responses, odds_ratio = 2, threads = 1))
}

search <- function(utility) {
  responses <- rbind(c(0.3, 0.3), c(0.25, 0.4))
  cold(i3p3_sample_size(
    expansion(2, utility), c(0.1, 0.2), 0.7, true_response = responses, sizes = 10:100, threads = 1
  ))
}

simulated <- function(trials) {
  plan <- i3p3_expansion(20, looks = 10, response_limit = 0.2, active = 0.3, pool = TRUE)
  i3p3_simulate(
    i3p3_design(0.3, expansion = plan), c(0.02, 0.04, 0.08, 0.15, 0.3, 0.45), n_trials = trials,
    true_response = c(0.05, 0.3, 0.4, 0.4, 0.4, 0.4), seed = 1, threads = 1
  )
}

# The process's peak, in MB, as the core's memory is not R's. NA where the system does not say.
peak_memory <- function() {
  status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
  c(as.numeric(gsub("[^0-9]", "", grep("^VmHWM", status, value = TRUE))) / 1024, NA)[1]
}

for (warm_up in 1:3) simulated(1e4)
memory <- peak_memory()
invisible(simulated(1e7))
memory <- peak_memory() - memory

time <- as.list(best_of(rounds, list(
  find = find_trial, simulated = function() cold(simulated(5e5)) / 5e5,
  whole = function() whole_trial(NULL), whole_utility = function() whole_trial(scores),
  search = function() search(NULL), search_utility = function() search(scores)
)))

writeLines(with(time, c(
  target_heading,
  row("Whole trial, three arms of 40, 14 scenarios: in FIND trials", whole / find, 200, FALSE),
  row("The same with a utility", whole_utility / find, 200, FALSE),
  row("Search over 10 to 100 patients per arm: in FIND trials", search / find, 5000, FALSE),
  row("The same with a utility", search_utility / find, 5000, FALSE),
  row("A whole trial with `active` and `pool`: in FIND trials", simulated / find, 0.01, FALSE),
  row("Its memory for ten million trials, over that for 10,000: in MB", memory, 5, FALSE)
)))
cat("\nSeconds:\n")
print(signif(unlist(time), 3))
