# The sample size of a design that soon outgrows the exact engine: all sizes in one call, beside a
# call for each. Both are on one thread.
#
#   Rscript tools/setup.R bench && R CMD INSTALL . && Rscript bench/sample-size.R [rounds]
library(i3p3)
source("bench/timing.R")

rounds <- as.integer(c(commandArgs(TRUE), 3)[1])
design <- crm_design(0.3, doses = 1:5, cohort_size = 1)
truth <- i3p3_random_scenarios(7, n_doses = 5, target = 0.3, seed = 1)

together <- function() {
  i3p3_sample_size(design, truth, 0.6, sizes = 1:60, seed = 1, threads = 1)$curve
}
curve <- together()

# Each size by the method that the search chose for it.
apart <- function() {
  mapply(curve$n_max, curve$method, FUN = function(n_max, method) {
    sized <- crm_design(0.3, doses = 1:5, cohort_size = 1, n_max = n_max)
    result <- if (method == "exact") {
      i3p3_exact(sized, truth, threads = 1)
    } else {
      i3p3_simulate(sized, truth, seed = 1, threads = 1)
    }
    mean(summary(result)$pcs)
  })
}
stopifnot(isTRUE(all.equal(curve$pcs, apart())))

time <- best_of(rounds, list(function() cold(together()), function() cold(apart())))
writeLines(c(
  target_heading,
  row("60 sizes in one call: times a call for each", time[1] / time[2], 0.2, FALSE)
))
cat(sprintf("\n%.2f s and %.2f s; %d exact\n", time[1], time[2], sum(curve$method == "exact")))
