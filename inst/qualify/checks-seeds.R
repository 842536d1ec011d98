# The package against the results that it gave when seed-values.csv was written.

# One trial more or less in 200,000 moves a probability by 5e-6, so simulated counts must be equal.
seed_tolerance <- 1e-10

# A figure that a later version adds is not compared. One that is lost gives NA, which fails.
stored_differences <- function(group) {
  file <- system.file("qualify", "seed-values.csv", package = "i3p3", mustWork = TRUE)
  stored <- read.csv(file, comment.char = "#")
  cases <- seed_cases(group)
  each_case(names(cases), function(name) {
    rows <- stored[stored$group == group & stored$case == name, ]
    scale <- pmax(1, abs(rows$value))
    ours <- result_figures(run_case(cases[[name]], threads = 1))[rows$figure]
    largest_difference(ours / scale, rows$value / scale)
  })
}

thread_differences <- function() {
  cases <- unlist(lapply(setNames(nm = names(seed_groups)), seed_cases))
  each_case(names(cases), function(name) {
    as.numeric(!identical(run_case(cases[[name]], 1), run_case(cases[[name]], 2)))
  })
}

seed_checks <- function() {
  stored <- lapply(names(seed_groups), function(group) {
    new_check(
      seed_groups[[group]], "Stored regression values, made by this package with a fixed seed",
      "Absolute difference, or relative for a value above 1. The bound allows only rounding",
      seed_tolerance, function() stored_differences(group)
    )
  })
  c(setNames(stored, paste0("seeds-", names(seed_groups))), list(
    "seeds-threads" = new_check(
      "Every call of the other checks of seeds, on 2 threads", "The same call on 1 thread",
      "Results that are not identical", 0, thread_differences
    )
  ))
}
