# The paper's Table 3, read as vignette("table-3") infers that it was computed.

table_3 <- published("table_3")

table_3_gaps <- function(i, sizes = as.integer(table_3$cohort_size[i]), outside = NULL) {
  table_3_residuals(table_3[i, ], sizes, outside)
}

# A mean of 14 x 1,000 trials has a standard error of at most 0.5 / sqrt(14000). Four are allowed.
table_3_noise <- 4 * 0.5 / sqrt(14000)
narrow <- table_3$ei_lower == 0.27
random <- table_3$n_max == 28 | table_3$cohort_size %in% c("6", "random")

test_that("at targets 0.1 and 0.3, safety is the share of DLTs", {
  rows <- which(table_3$target != 0.17 & !narrow & !random)
  expect_length(rows, 13)
  expect_within(lapply(rows, table_3_gaps), 0, table_3_noise)
  # The package's own measure counts patients, as the paper defines it.
  usual <- summary(table_3_study(table_3[17, ], 3), by = "design")
  expect_within(usual[c("safety", "safety_sd")], c(0.885, 0.104), 0.0005)
})

test_that("the EI 0.27 to 0.33 left out rates of 0.33", {
  expect_within(table_3_gaps(which(narrow), outside = 0.33), 0, table_3_noise)
  expect_lt(table_3_gaps(which(narrow))[["safety"]], -table_3_noise)
})

test_that("the rows for cohorts of 4 and of 6 had random sizes", {
  rows <- which(random)
  expect_within(Map(table_3_gaps, rows, list(1:4, 1:6, 2:5)), 0, table_3_noise)
  for (row in rows[1:2]) expect_gt(table_3_gaps(row)[["reliability"]], 3 * table_3_noise)
})

test_that("at target 0.17 toxicity agrees, and a residue is left in the other columns", {
  gaps <- vapply(which(table_3$target == 0.17), table_3_gaps, numeric(6))
  expect_within(gaps["toxicity", ], 0, 0.002)
  expect_within(gaps["safety", ], -0.02, 0.005)
  expect_within(gaps["reliability", ], -0.05, 0.01)
})

# A fitted diagnosis: these tests keep the vignette's account true, and do not validate the engine.
diagnosis <- new.env()
sys.source(system.file("paper", "table-3-search.R", package = "i3p3"), diagnosis)
rates_017 <- i3p3_scenarios(0.17)
rank_017 <- function(changes, rule) {
  diagnosis$rank_changes(table_3[table_3$target == 0.17, ], rates_017, changes, rule)
}

test_that("with no change, the search scores Table 3 as the package's true MTDs do", {
  gaps <- vapply(which(table_3$target == 0.17), table_3_gaps, numeric(6))
  expect_within(sqrt(mean(gaps^2)), 0.0259, 0.00005)
  unchanged <- data.frame(scenario = "21", dose = 1, to = rates_017["21", 1])
  for (rule in c("dose", "rate")) expect_equal(rank_017(unchanged, rule)$rms, sqrt(mean(gaps^2)))
})

test_that("the best changes to one rate are in scenario 21, under both rules for the true MTD", {
  changes <- diagnosis$single_changes(rates_017, 0:100 / 100)
  expect_equal(nrow(changes), 84 * 100)

  by_dose <- rank_017(changes, "dose")
  expect_equal(by_dose$scenario[1:4], c("21", "21", "21", "17"))
  expect_equal(by_dose$dose[1:3], c(2, 3, 1))
  expect_equal(by_dose$to[1:3], rep(0.17, 3))
  expect_within(by_dose$rms[c(1, 3, 4)], c(0.0037, 0.0047, 0.0067), 0.00005)

  by_rate <- rank_017(changes, "rate")
  expect_equal(by_rate$scenario[1:23], c(rep("21", 22), "18"))
  expect_equal(c(by_rate$dose[1], by_rate$to[1]), c(2, 0.13))
  expect_within(by_rate$rms[c(1, 22, 23)], c(0.0018, 0.0047, 0.0062), 0.00005)

  # The closest fit needs the rule that the paper does not state.
  expect_within(rank_017(by_rate[1, ], "dose")$rms, 0.0257, 0.00005)
})
