steep <- c(0.05, 0.3, 0.55)

pcs_at <- function(n_max, truth = steep) {
  mean(summary(i3p3_exact(i3p3_design(0.3, n_max = n_max), truth))$pcs)
}

test_that("it finds the smallest size that reaches the mean PCS", {
  skip_on_cran()
  truth <- rbind(steep, other = c(0.1, 0.15, 0.3))
  size <- i3p3_sample_size(i3p3_design(0.3), truth, pcs = 0.6)
  curve <- as.data.frame(size)
  expect_equal(curve$n_max, seq(3, size$n_max + 6, by = 3))
  expect_equal(curve$pcs, vapply(curve$n_max, pcs_at, 0, truth))
  expect_equal(size$n_max, min(curve$n_max[curve$pcs >= 0.6]))
  expect_match(printed(size), sprintf("60%% with %d patients.*Every size is exact", size$n_max))
  expect_equal(drawn(plot(size))[[5]]$y, curve$pcs)
})

test_that("it simulates past the state limit, and says so", {
  size <- i3p3_sample_size(
    true_tox = steep, pcs = pcs_at(30), target = 0.3, sizes = c(30, 6, 7), max_states = 200,
    seed = 1
  )
  expect_equal(size$curve$method, c("exact", "exact", "simulation"))
  expect_within(size$curve$pcs[3], pcs_at(30), 4 * size$curve$pcs_se[3])
  expect_match(printed(size), "From 30 patients on.*seed 1.*within two standard errors")
})

test_that("a goal out of reach gets the best value found", {
  skip_on_cran()
  design <- i3p3_design(0.3, cohort_size = c(10, 25))
  size <- i3p3_sample_size(design, steep, pcs = 1)
  expect_identical(size$n_max, NA_integer_)
  expect_equal(size$curve$n_max, c(10, 35, 60, 85, 110, 120))
  expect_equal(size$best$pcs, max(size$curve$pcs))
  expect_match(printed(size), "does not reach .* up to 120 patients. The best is")
  drawn(plot(size))
})

test_that("a size that reaches the goal by luck is called out", {
  size <- i3p3_sample_size(i3p3_design(0.3), c(0.3, 0.5, 0.7), 0.6)
  expect_match(printed(size), "with 3 patients, but falls short again with 6")
  expect_true(all(tail(size$curve$pcs, 3) >= 0.6))
})

test_that("it shows each scenario, and can aim at the worst", {
  skip_on_cran()
  truth <- rbind(steep, late = c(0.1, 0.15, 0.3))
  run <- function(...) i3p3_sample_size(i3p3_design(0.3), truth, pcs = 0.52, ...)
  worst <- run(aim = "worst")
  each <- vapply(worst$curve$n_max, function(n) c(pcs_at(n), pcs_at(n, truth[2, ])), c(0, 0))
  expect_equal(worst$by_scenario$pcs, c(each))
  expect_equal(worst$curve$pcs, pmin(each[1, ], each[2, ]))
  expect_equal(worst$n_max, min(worst$curve$n_max[colSums(each >= 0.52) == 2]))
  expect_match(printed(worst), "52% in every scenario.*Worst steep late")
  expect_equal(drawn(plot(worst))[[1]]$y, c(t(each)))

  mean <- run()
  expect_lt(mean$n_max, worst$n_max)
  expect_match(printed(mean), "the worst is scenario late, at .*aim = \"worst\"")
  expect_refused(run(aim = "best"), "`aim`")
})

test_that("many scenarios make a band, and one size can be plotted", {
  skip_on_cran()
  for (count in c(1, 3, 16, 17)) {
    truth <- i3p3_random_scenarios(count, 3, 0.3, seed = 1)
    drawn(plot(i3p3_sample_size(i3p3_design(0.3), truth, 0.5, sizes = 6)))
  }
  size <- i3p3_sample_size(i3p3_design(0.3), truth, 0.5, sizes = c(6, 9), aim = "worst")
  expect_equal(drawn(plot(size))[[1]]$ymin, size$curve$pcs)
  expect_named(sample_size_table(size), c("Patients", "Mean PCS", "Worst", "Method"))
})

test_that("rounding neither moves a tick nor reaches the goal", {
  size <- i3p3_sample_size(i3p3_design(0.3), steep, 0.6, sizes = c(6, 9, 12))
  size$curve$pcs <- c(0.575, 0.5996, 0.675)
  axis <- ggplot2::layer_scales(plot(size))$y
  expect_true("62.5%" %in% axis$get_labels())
  expect_equal(as.numeric(sub("%", "", axis$get_labels())), 100 * c(axis$get_breaks()))
  expect_equal(sample_size_table(size)$PCS, c("57.5%", "59.96%", "67.5%"))
})

test_that("bad arguments are refused", {
  expect_refused(i3p3_sample_size(three_plus_three_design(0.3), steep, 0.5), "no `n_max`")
  expect_refused(i3p3_sample_size(i3p3_design(0.3), steep, 60), "`pcs`.*60% is 0.6")
  expect_refused(i3p3_sample_size(i3p3_design(0.3), steep), "`pcs` is missing")
})

test_that("with an accrual, each size is the simulation in calendar time of that size", {
  design <- boin_design(0.3, window = 28, backfill = TRUE)
  truth <- c(0.05, 0.12, 0.3, 0.5)
  timing <- list(accrual = i3p3_accrual(3), n_trials = 200, seed = 1)
  size <- do.call(i3p3_sample_size, c(list(design, truth, 0.5, sizes = c(9, 18)), timing))
  direct <- do.call(i3p3_simulate, c(list(i3p3_vary(design, n_max = c(9, 18)), truth), timing))
  expect_equal(size$curve$pcs, summary(direct)$pcs)
  expect_match(printed(size), "Every size is simulated in calendar time")
  expect_error(i3p3_sample_size(design, truth, 0.5), class = "i3p3_needs_accrual")
})

test_that("one run for all sizes gives what a run for each size does", {
  withr::local_seed(32)
  for (kind in rep(setdiff(kinds, "three_plus_three"), 4)) {
    design <- random_design(kind, 14)
    truth <- rbind(random_truth(design), random_truth(design))
    sizes <- sort(sample(5:14, 6))
    search <- i3p3_sample_size(
      design, truth, 0.5, sizes = sizes, max_states = 1, n_trials = 60, seed = 3
    )
    each <- do.call(rbind, lapply(sizes, function(n_max) {
      sized <- suppressWarnings(update_design(design, list(n_max = n_max)))
      summary(i3p3_simulate(sized, truth, n_trials = 60, seed = 3))
    }))
    columns <- c("scenario", "pcs", "pcs_se")
    expect_identical(as.list(search$by_scenario[columns]), as.list(each[columns]))
  }
})

test_that("a size's probability is rounded as in every other table", {
  halves <- (500:599 + 0.5) / 1000
  expect_equal(vapply(halves, percent_against, "", 0.8, 1L), format_measure(halves, "pcs"))
})
