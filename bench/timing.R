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
