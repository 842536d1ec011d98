scores <- c(tox_only = 0, neither = 30, both = 50, response_only = 100)
curve <- c(0.05, 0.1, 0.2, 0.3, 0.45)
activity <- c(0.1, 0.25, 0.4, 0.42, 0.43)

test_that("without bounds, the choice is a comparison of two binomials", {
  oc <- i3p3_exact(i3p3_expansion(23), c(0, 0), true_response = rbind(c(0.3, 0.3), c(0.2, 0.3)))
  high <- function(low, high) {
    sum(outer(dbinom(0:23, 23, low), dbinom(0:23, 23, high))[outer(0:23, 0:23, "-") < -0.05 * 23])
  }
  expect_equal(summary(oc)$recommend_best, c(1 - high(0.3, 0.3), high(0.2, 0.3)))
  expect_within(summary(oc)$recommend_best, c(0.6855290, 0.6090024), 1e-6)
})

test_that("the Pocock-type bound is that of clinfun::toxbdry()", {
  table <- i3p3_table(i3p3_expansion(20, 1, 1:20, tox_limit = 0.2, false_stop = 0.05))
  expect_equal(tidy(table)$toxic_at, c(NA, NA, 3, rep(4:8, each = 3), 9, 9))
  expect_equal(tidy(table)$futile_at, rep(NA_integer_, 20))
  expect_within(table$closure$closed[table$closure$rate == 0.2], 0.0484005, 1e-6)
})

test_that("two arms with two looks give the check values", {
  expect_equal(
    as.data.frame(i3p3_table(two_looks())),
    data.frame(n = c(10L, 20L), toxic_at = c(5L, 9L), futile_at = 0:1)
  )
  rows <- tidy(i3p3_exact(two_looks(), c(0.15, 0.3), true_response = c(0.3, 0.4)))
  expect_within(rows$recommended, c(0.5296953, 0.4535398), 1e-6)
  expect_within(rows$expansion_patients, c(19.62157, 18.36254), 1e-5)
  tied <- i3p3_simulate(
    two_looks(utility = rev(scores)), c(0.15, 0.3), true_response = c(0.3, 0.4), odds_ratio = 2
  )
  expect_within(tidy(tied)$recommended, c(0.5426591, 0.4405132), 1e-6)
})

test_that("the whole trial gives the check values, and leaves the escalation's columns alone", {
  oc <- i3p3_exact(i3p3_design(0.3, expansion = two_looks()), curve, true_response = activity)
  expect_within(
    tidy(oc)$recommended, c(0.0190217, 0.1718667, 0.5347873, 0.2147588, 0.0114373), 1e-6
  )
  expect_equal(which(tidy(oc)$best_dose), 3)
  rows <- summary(oc)
  expect_within(rows$expansion_size, 37.34742, 1e-5)
  expect_within(rows$best_not_arm, 0.2101966, 1e-6)
  expect_equal(rows$recommend_toxic, tidy(oc)$recommended[5])
  expect_equal(rows$total_patients, rows$sample_size + rows$expansion_size)
  plain <- i3p3_exact(i3p3_design(0.3), curve)
  expect_identical(tidy(oc)[names(tidy(plain))], tidy(plain))
  expect_identical(rows[names(summary(plain))], summary(plain))
  expect_match(printed(oc), "Best dose not an arm 21.0%")
})

test_that("a plain simulation agrees on random settings, with rates of 0 and 1", {
  skip_on_cran()
  withr::local_seed(22)
  trials <- 3000
  for (i in 1:60) {
    e <- random_expansion()
    tox <- sort(random_arm_rates(e$arms))
    response <- random_arm_rates(e$arms)
    odds_ratio <- pick(1, 0.1, 5)
    bounds <- lapply(reference_bounds(e), function(x) replace(x, !is.finite(x), NA))
    expect_equal(as.list(tidy(i3p3_table(e))[-1]), bounds)
    rows <- tidy(i3p3_exact(e, tox, true_response = response, odds_ratio = odds_ratio, threads = 1))
    plain <- reference_expansion(e, random_outcomes(e, tox, response, odds_ratio, trials))
    exact <- unlist(rows[c("recommended", "closed_toxic", "closed_futile")])
    closed <- c(colSums(plain$closed == 1), colSums(plain$closed == 2))
    counts <- c(tabulate(plain$chosen, e$arms), closed)
    tails <- pmin(pbinom(counts, trials, exact), 1 - pbinom(counts - 1, trials, exact))
    expect_gt(min(tails), 1e-5)
    expect_within(rows$expansion_patients, colMeans(plain$patients), 4.5 * e$n / 2 / sqrt(trials))
  }
})

test_that("every course of a tiny expansion, enumerated, gives the same probabilities", {
  skip_on_cran()
  withr::local_seed(23)
  for (i in 1:24) {
    arms <- 2 + i %% 2
    e <- random_expansion(6 / arms, arms)
    tox <- sort(runif(arms))
    response <- runif(arms)
    expected <- enumerated_expansion(e, tox, response, 3)
    rows <- tidy(i3p3_exact(e, tox, true_response = response, odds_ratio = 3, threads = 1))
    for (column in names(expected)) expect_equal(rows[[column]], expected[[column]])
  }
})

test_that("after any design, each set of arms is weighted by the probability of its MTD", {
  skip_on_cran()
  withr::local_seed(24)
  for (kind in kinds) {
    design <- random_design(kind, 6:9)
    tox <- random_truth(design)
    response <- random_arm_rates(length(tox))
    design$expansion <- random_expansion()
    oc <- i3p3_simulate(design, tox, true_response = response, n_trials = 200, seed = 1)
    expected <- numeric(length(tox))
    for (mtd in seq_along(tox)) {
      arms <- max(1, mtd - design$expansion$arms + 1):mtd
      alone <- oc$designs[[1]]$expansion
      alone$arms <- length(arms)
      own <- tidy(i3p3_exact(alone, tox[arms], true_response = response[arms]))$recommended
      expected[arms] <- expected[arms] + tidy(oc)$selection[mtd] * own
    }
    expect_equal(tidy(oc)$recommended, expected, label = kind)
    expect_equal(summary(oc)$recommend_none, 1 - sum(expected))
  }
})

test_that("one arm with no bound recommends the MTD, with the same Monte Carlo error", {
  design <- i3p3_design(0.3, expansion = i3p3_expansion(12, 1, tox_cutoff = 1))
  oc <- i3p3_simulate(design, rbind(curve, 0.6), n_trials = 500, seed = 1)
  expect_equal(tidy(oc)$recommended, tidy(oc)$selection)
  expect_equal(tidy(oc)$recommended_se, tidy(oc)$selection_se)
  expect_equal(tidy(oc)$best_dose, tidy(oc)$true_mtd)
  expect_equal(summary(oc)$recommend_best, summary(oc)$pcs)
})

test_that("a timed escalation is the same with an expansion, and a list may mix designs", {
  plain <- boin_design(0.3, n_max = 12, window = 28, backfill = TRUE)
  designs <- c(list(plain = plain), i3p3_vary(plain, expansion = two_looks()))
  accrual <- i3p3_accrual(3)
  run <- function(...) i3p3_simulate(..., curve, n_trials = 100, seed = 1, accrual = accrual)
  oc <- run(designs, true_response = activity)
  alone <- summary(run(plain))
  same <- setdiff(names(alone), c("design", "total_duration", "total_duration_se"))
  expect_equal(summary(oc)[2, same], alone[same], ignore_attr = TRUE)
  expect_equal(is.na(summary(oc)$recommend_best), c(TRUE, FALSE))
  expect_equal(summary(oc)$total_patients[1], alone$sample_size)
  expect_match(printed(oc), "Percentiles of the escalation's duration")
})

test_that("another event has rates of its own", {
  design <- i3p3_design(0.3, expansion = i3p3_expansion(10, 1, event = "grade 3 event"))
  oc <- i3p3_exact(design, curve, true_event = rep(0.5, 5))
  passes <- pbinom(tidy(i3p3_table(design$expansion))$toxic_at - 1, 10, 0.5)
  expect_equal(tidy(oc)$recommended, tidy(oc)$selection * passes)
  expect_refused(i3p3_exact(design, curve), "`true_event` is missing")
})

test_that("the limit follows the design's target", {
  design <- i3p3_vary(i3p3_design(0.3, expansion = i3p3_expansion(20)), target = 0.2)[[1]]
  expect_equal(
    tidy(i3p3_table(design$expansion)), tidy(i3p3_table(i3p3_expansion(20, tox_limit = 0.2)))
  )
  expect_equal(tidy(i3p3_table(i3p3_expansion(20)))$toxic_at, NA_integer_)
  expect_match(printed(design), "DLT rate exceeds 20% is above 90%")
})

test_that("the size per arm is the smallest, and later shortfalls are named", {
  responses <- rbind(c(0.3, 0.3), c(0.2, 0.3))
  size <- i3p3_sample_size(i3p3_expansion(20), c(0.1, 0.2), 0.7, true_response = responses)
  expect_equal(size$n_max, 47)
  expect_equal(with(size$curve, n_max[n_max > 47 & pcs < 0.7]), 55:59)
  expect_match(printed(size), "47 patients per arm, but falls short again with 55-59")

  scaled <- i3p3_sample_size(two_looks(), c(0.1, 0.2), 0.5, true_response = c(0.2, 0.4), sizes = 30)
  expect_equal(scaled$expansion$looks, c(15, 30))
  direct <- i3p3_exact(scaled$expansion, c(0.1, 0.2), true_response = c(0.2, 0.4))
  expect_equal(scaled$curve$pcs, summary(direct)$recommend_best)
  expect_equal(resize_expansion(i3p3_expansion(20, looks = 5:20), 40L)$looks, 10:40)
})

test_that("the largest arms are calculated", {
  skip_on_cran()
  e <- i3p3_expansion(250, 4, looks = 125, tox_limit = 0.2, utility = scores)
  rows <- tidy(i3p3_exact(e, rep(0.05, 4), true_response = c(0.1, 0.2, 0.3, 0.7), threads = 1))
  expect_within(rows$recommended, c(0, 0, 0, 1), 1e-6)
})

test_that("bad input is refused with its cause", {
  expect_refused(i3p3_expansion(20, looks = c(10, 30)), "size of an arm, which is 20")
  expect_refused(i3p3_expansion(251), "from 1 to 250")
  expect_refused(i3p3_expansion(20, arms = 5), "`arms` must be")
  expect_refused(i3p3_expansion(20, tox_cutoff = 0.9, false_stop = 0.05), "cannot be combined")
  expect_refused(i3p3_expansion(20, utility = c(100, 30, 50, 0)), "`tox_only` \\(100\\) above")
  expect_refused(i3p3_expansion(20, utility = c(a = 0, b = 1, c = 2, d = 3)), "four scores")
  expect_refused(i3p3_design(0.3, expansion = 20), "made by `i3p3_expansion")
  expect_refused(i3p3_table(i3p3_expansion(20, false_stop = 0.05)), "needs a `tox_limit`")
  design <- i3p3_design(0.3, expansion = two_looks())
  expect_refused(i3p3_exact(design, curve), "`true_response` is missing")
  expect_refused(i3p3_simulate(design, curve, true_response = 0.3), "5 rates")
  expect_refused(
    i3p3_exact(design, rbind(a = curve, b = curve), true_response = rbind(b = curve, a = curve)),
    "in another order"
  )
  expect_refused(i3p3_sample_size(design, curve, 0.5, true_response = activity), "patients per arm")
  expect_refused(i3p3_exact(two_looks(), curve, true_response = activity), "2 rates, one per arm")
  expect_refused(i3p3_exact(design, curve, true_response = activity, odds_ratio = 0), "odds_ratio")
  expect_refused(i3p3_exact(design, curve, true_response = activity, true_event = curve), "unused")
  expect_refused(i3p3_exact(i3p3_design(0.3), curve, true_response = activity), "unused")
  expect_refused(i3p3_exact(i3p3_design(0.3), curve, odds_ratio = 2), "unused")
})

test_that("results print and plot, for few scenarios and for many", {
  skip_on_cran()
  many <- i3p3_random_scenarios(20, 2, 0.3, seed = 1)
  design <- i3p3_design(0.3, n_max = 6, expansion = two_looks())
  for (subject in list(two_looks(), design)) {
    for (tox in list(many[1, ], many[1:3, ], many)) {
      oc <- i3p3_exact(subject, tox, true_response = c(0.3, 0.4))
      expect_match(printed(oc), "Best dose recommended")
      expect_equal(glance(oc)$recommend_best, mean(summary(oc)$recommend_best))
      expect_no_error(drawn(plot(oc)))
    }
  }
  expect_match(printed(i3p3_table(two_looks())), "10 5 or more 0 20 9 or more 1 or fewer")
  expect_no_error(drawn(plot(two_looks())))
})
