test_that("each varied setting is a column of every result", {
  designs <- i3p3_vary(
    i3p3_design(0.3, doses = 1:3), n_max = c(6, 9), ei = list(c(0.25, 0.35), c(0.2, 0.4))
  )
  truth <- rbind(1:3 / 10, 2:4 / 10)
  oc <- i3p3_exact(designs, truth)
  expect_equal(glance(oc)$n_max, c(6, 9, 6, 9))
  expect_equal(glance(oc)$ei, rep(c("[0.25, 0.35]", "[0.2, 0.4]"), each = 2))
  alone <- setdiff(names(summary(i3p3_exact(designs[1], truth))), "kind")
  expect_equal(names(summary(oc)), c(alone, "ei", "n_max", "kind"))
  results <- list(
    oc, i3p3_table(designs), i3p3_decision_frequencies(designs, truth),
    i3p3_benchmark(designs, truth), i3p3_worst_case(designs[1:2], 0.5)
  )
  frames <- c(
    lapply(results, tidy), lapply(results, glance), lapply(results[c(1, 2, 4)], summary),
    list(summary(oc, by = "design"))
  )
  for (rows in frames) {
    expect_equal(rows$n_max, ifelse(startsWith(rows$design, "n_max = 6"), 6, 9))
  }
})

test_that("settings keep their type, and only what was varied gets a column", {
  columns <- function(designs) {
    subset(glance(i3p3_table(designs, up_to = 3)), select = -c(design, cells, kind))
  }
  design <- i3p3_design(0.3)
  expect_equal(columns(i3p3_vary(design, target = c(0.2, 0.3))), data.frame(target = c(0.2, 0.3)))
  expect_equal(columns(i3p3_vary(design, lowest_cutoff = list(NULL, 0.9)))[[1]], c(NA, 0.9))
  expect_equal(
    columns(i3p3_vary(design, cohort_size = list(3, i3p3_random_cohort(2:4))))[[1]],
    c("3", format(i3p3_random_cohort(2:4)))
  )
  expect_length(columns(list(design, boin_design(0.3, n_max = 12))), 0)
  mixed <- c(i3p3_vary(design, mtd_cap = c(TRUE, FALSE)), list(three_plus_three_design(0.3)))
  expect_equal(columns(mixed)$mtd_cap, c(TRUE, FALSE, NA))
})

test_that("joined results with one name for two designs get no column", {
  run <- function(target) i3p3_exact(i3p3_design(target, n_max = 3), i3p3_scenarios(target))
  expect_false("target" %in% names(summary(c(run(0.1), run(0.3)))))
})
