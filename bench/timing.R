# Times our calls beside a peer's.

seconds <- function(code) {
  gc()
  start <- Sys.time()
  force(code)
  as.numeric(Sys.time() - start, units = "secs")
}

# Our calls start with no graph and no posterior.
cold <- function(code) {
  i3p3:::clear_cache()
  seconds(code)
}

# Runs the timings in turn, round after round, so that all meet the same load. Keeps each best.
best_of <- function(rounds, timings) {
  apply(replicate(rounds, vapply(timings, function(timing) timing(), 0)), 1, min)
}

# The memory that R allocates for `code`, at its peak, in MB.
megabytes <- function(code) {
  before <- sum(gc(reset = TRUE)[, 2])
  force(code)
  sum(gc()[, 6]) - before
}

# The yardstick: one simulated i3+3 trial of 30 patients and 6 doses in FIND.
find_trial <- function() {
  truth <- c(0.05, 0.1, 0.2, 0.3, 0.4, 0.5)
  seconds(FIND::run_sim_i3plus3(truth, truth == 0.3, 0.3, c(0.25, 0.35), 10, ntrial = 5000)) / 5000
}

figure <- function(value) format(signif(value, 3), big.mark = ",", scientific = FALSE)

target_heading <- c("| Measure | Result | Target | |", "|---|--:|---|---|")

row <- function(what, value, goal, at_least = TRUE) {
  met <- if (at_least) value >= goal else value <= goal
  sprintf(
    "| %s | %s | %s %s | %s |", what, figure(value), if (at_least) "at least" else "at most",
    figure(goal), if (is.na(met)) "not measured" else if (met) "met" else "MISSED"
  )
}
