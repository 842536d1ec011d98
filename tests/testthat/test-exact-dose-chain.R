# Most of these have a cap, without which the chain seldom applies. `max_at_dose` rules it out.
random_table_design <- function() {
  design <- random_design(pick("i3p3", "i3p3", "i3p3", "mtpi", "mtpi2", "boin", "g3"), 1:18)
  if (design$kind != "g3" && runif(1) < 0.8) design$mtd_cap <- TRUE
  design$max_at_dose <- Inf
  design
}

features_of <- function(design) {
  sizes <- cohort_sizes(design)
  c(design$kind, names(which(c(
    edited = !is.null(design$overrides), uneven = abs(mean(design$ei) - design$target) > 1e-9,
    random = length(sizes) > 1, start = start_position(design) > 1, titration = design$titration,
    titration_to = !is.null(design$titration_to), levels = !is.null(design$levels),
    stop_at_n = is.finite(design$stop_at_n), consecutive = is.finite(design$stop_consecutive),
    min_evaluable = design$min_evaluable > 1, mtd_min_n = design$mtd_min_n > 1,
    lowest_cutoff = !is.null(design$lowest_cutoff), single = length(design$doses) == 1
  ))))
}

test_that("the chain and the graph agree in every measure and distribution on random designs", {
  skip_on_cran()
  withr::local_seed(12)
  seen <- NULL
  for (i in 1:600) {
    design <- random_table_design()
    truth <- cbind(random_truth(design), rev(random_truth(design)))
    chain <- by_engine("chain", design, truth)
    graph <- if (!is.null(chain)) by_engine("graph", design, truth)
    if (is.null(graph)) next
    seen <- c(seen, features_of(design))
    expect_within(chain, graph, 1e-10, paste("design", i))
  }
  expect_length(Filter(function(count) count >= 15, table(seen)), 5 + 13)
})

test_that("trials by doses are those of the graph, seed for seed", {
  skip_on_cran()
  withr::local_seed(13)
  for (i in 1:250) {
    design <- random_table_design()
    truth <- matrix(random_truth(design))
    engine <- engine_for(design, nrow(truth))
    run <- function(graph) {
      core_simulate(engine, truth, 20001, i, graph, 2, identity, TRUE, numeric())
    }
    by_doses <- run(FALSE)
    by_engine("graph", design, truth)
    expect_identical(by_doses, run(TRUE))
  }
})

test_that("a large design's simulation is that of its kept trials, and near its exact results", {
  skip_on_cran()
  design <- i3p3_design(0.3, n_max = 70, cohort_size = i3p3_random_cohort(2:4), titration = TRUE)
  truth <- seq(0.02, 0.5, length.out = 8)
  exact <- as.data.frame(i3p3_exact(design, truth))
  simulated <- as.data.frame(i3p3_simulate(design, truth, n_trials = 3e5, seed = 1))
  columns <- c("selection", "patients", "dlts")
  expect_within((simulated[columns] - exact[columns]) / simulated[paste0(columns, "_se")], 0, 4)

  kept <- i3p3_simulate(design, truth, n_trials = 500, seed = 2, keep_trials = TRUE)
  rows <- kept$trials
  expect_equal(kept$by_dose$selection, tabulate(rows$mtd[rows$cohort == 1], 8) / 500)
  expect_equal(kept$by_dose$dlts, tabulate(rep(rows$level, rows$dlt), 8) / 500)
})

test_that("i3+3's MTD is the last dose given or the one below it", {
  design <- i3p3_design(0.3, start = 2, titration = TRUE, stop_at_n = 12)
  rows <- i3p3_simulate(design, truth6 + 0.1, n_trials = 3000, seed = 1, keep_trials = TRUE)$trials
  last <- rows[rows$decision == "stop", ]
  expect_setequal(last$level - last$mtd, c(0, 1, NA))
})

test_that("counts of ways do not overflow, and rates of 0 and 1 are certain", {
  skip_on_cran()
  design <- i3p3_design(0.3, n_max = 1000, cohort_size = 2, exclusion_cutoff = 1)
  counts <- i3p3_exact(design, 0.3)$dlt_counts
  expect_within(counts$chance, dbinom(counts$dlt, 1000, 0.3), 1e-12)
  expect_within(sum(counts$chance), 1, 1e-10)

  oc <- i3p3_exact(i3p3_design(0.3, n_max = 100), rep(0:1, each = 5))
  expect_equal(oc$by_dose$patients, c(3, 3, 3, 3, 85, 3, 0, 0, 0, 0))
  expect_equal(as.list(oc$dlt_counts[c("dlt", "chance")]), list(dlt = 3, chance = 1))
})

test_that("a refusal says why the chain did not serve", {
  refused <- function(design, why) {
    expect_refused(i3p3_exact(design, truth6, max_states = 10000), paste0("10,000 states.*", why))
  }
  long <- function(make, ...) make(0.3, n_max = 36, ...)
  refused(long(crm_design, doses = 1:6), "not a table")
  refused(long(i3p3_design, cohort_size = c(1, 3)), "follow a schedule")
  refused(long(i3p3_design, mtd_min_n = 6), "`mtd_min_n`")
  refused(long(boin_design), "`mtd_cap = FALSE`")
  refused(long(i3p3_design, ei = c(0.28, 0.4)), "too near the target")
  refused(long(i3p3_design), "exact engine. \\S* ?Use `i3p3_simulate")
})

test_that("a vague BLRM design is refused by its growth, but only if it is too large", {
  skip_on_cran()
  vague <- function(...) {
    blrm_design(0.3, doses = 2^(1:6), prior = list(mean = c(-1, 0), sd = c(10, 1), cor = 0), ...)
  }
  expect_refused(i3p3_exact(vague(n_max = 90), truth6), "to have more than 300,000 states")
  expect_refused(i3p3_exact(vague(n_max = 90), truth6, max_states = 20000), "has more than 20,000")
  expect_s3_class(i3p3_exact(vague(n_max = 36), truth6), "i3p3_oc")
  expect_gt(forecast_limit(vague(stop_at_n = 12), 1000), 4100)
})

test_that("sample sizes are exact far beyond the graph", {
  size <- i3p3_sample_size(i3p3_design(0.3), 1:10 / 20, pcs = 0.9, sizes = c(60, 120))
  expect_equal(size$curve$method, c("exact", "exact"))
})
