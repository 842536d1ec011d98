# Operating characteristics of the settings that choose and pool the arms, and of own bounds.

spec_tox <- c(0.02, 0.04, 0.08, 0.15, 0.3, 0.45)
plateau <- c(0.05, 0.3, 0.4, 0.4, 0.4, 0.4)

planned <- function(...) i3p3_design(0.3, expansion = i3p3_expansion(20, looks = 10, ...))

test_that("arms at chosen distances, and own bounds, have the check values exactly", {
  recommended <- function(...) {
    i3p3_exact(planned(...), spec_tox, true_response = plateau)$by_dose$recommended
  }
  expect_within(recommended(), c(2044, 159182, 2500417, 4571634, 2288426, 128581) / 1e7, 1e-6)
  expect_within(
    recommended(below = c(0, 2)), c(5527, 1488365, 3888858, 3234617, 1205509, 158179) / 1e7, 1e-6
  )
  own <- i3p3_expansion(20, looks = c(6, 12, 20), toxic_at = c(3, 5, 7), futile_at = c(NA, 0, 2))
  arms <- i3p3_exact(own, c(0.15, 0.3), true_response = c(0.3, 0.4))$by_dose
  expect_within(arms$recommended, c(0.6424637, 0.2708301), 1e-6)
  expect_within(arms$expansion_patients, c(19.14625, 15.05726), 1e-5)
  expect_equal(i3p3_table(own)$bounds$futile_at, c(NA, 0, 2))
})

test_that("`active` and `pool` have the check values, and leave the escalation as it is", {
  designs <- list(
    plain = planned(), active = planned(active = 0.3), pool = planned(pool = TRUE),
    both = planned(active = 0.3, pool = TRUE)
  )
  run <- function(threads) {
    i3p3_simulate(
      designs, spec_tox, true_response = plateau, n_trials = 3e5, seed = 1, threads = threads
    )
  }
  oc <- run(2)
  rows <- split(oc$by_dose, oc$by_dose$design)
  expect_within(rows$active$recommended, c(0.028, 0.310, 0.209, 0.213, 0.212, 0.027), 0.003)
  expect_within(rows$pool$recommended, c(0, 0.013, 0.240, 0.456, 0.242, 0.014), 0.003)
  expect_within(rows$both$recommended, c(0.027, 0.300, 0.208, 0.220, 0.216, 0.028), 0.003)
  expect_equal(
    rows$both$recommended_se, with(rows$both, sqrt(recommended * (1 - recommended) / 299999))
  )
  expect_identical(rows$both$selection, rows$plain$selection)
  expect_identical(run(1), oc)
  # The arms that pooling compares follow from the MTD alone, so its MTDs are those of the same
  # trials.
  sets <- split(oc$arm_sets$probability, oc$arm_sets$design)
  expect_equal(sets$pool, sets$plain)
  expect_match(printed(oc), "pool and both pools the escalation's patients, so it is not wholly")
  expect_refused(
    i3p3_exact(designs, spec_tox, true_response = plateau),
    "has `active`.*Use `i3p3_simulate\\(\\)`"
  )
})

test_that("results say which arms are compared, and what the recommended dose is worth", {
  oc <- i3p3_exact(planned(below = c(0, 2)), spec_tox, true_response = plateau)
  expect_equal(oc$arm_sets$arms, c("1", "1, 2", "1, 3", "2, 4", "3, 5", "4, 6"))
  expect_equal(oc$arm_sets$probability, oc$by_dose$selection)
  means <- with(
    oc$by_dose, c(weighted.mean(true_tox, recommended), weighted.mean(plateau, recommended))
  )
  expect_equal(unlist(summary(oc)[recommended_rates], use.names = FALSE), means)
  expect_match(printed(oc), "The doses that are compared.*3 and 5 .*Mean true response rate")
  one <- i3p3_exact(i3p3_design(0.3, expansion = i3p3_expansion(9, 1)), rbind(spec_tox, 1))
  expect_equal(is.na(unlist(summary(one)[recommended_rates], use.names = FALSE)), 1:4 > 1)
})

test_that("the standard error of a mean true rate is that of repeated simulations", {
  skip_on_cran()
  for (design in list(planned(), planned(active = 0.3))) {
    runs <- vapply(1:200, FUN.VALUE = numeric(2), function(seed) {
      oc <- i3p3_simulate(design, spec_tox, true_response = plateau, n_trials = 200, seed = seed)
      unlist(summary(oc)[c("recommended_tox", "recommended_tox_se")])
    })
    expect_within(sd(runs[1, ]) / mean(runs[2, ]), 1, 0.15)
  }
})

# One kept trial's escalation, followed by new arms in plain R.
plain_whole_trial <- function(e, patients, tox, response, odds_ratio) {
  mtd <- patients$mtd[1]
  if (is.na(mtd)) {
    return(c(dose = 0, patients = 0))
  }
  cells <- Map(reference_cells, tox, response, odds_ratio)
  outcome <- mapply(patients$level, patients$dlt, FUN = function(d, dlt) {
    own <- if (dlt == 1) c(1, 3) else c(2, 4)
    sample(own, 1, prob = cells[[d]][own])
  })
  arms <- reference_arms(e, mtd, patients$level, outcome >= 3)
  pooled <- lapply(arms, function(d) if (e$pool) t(outcome[patients$level == d]))
  run <- reference_expansion(
    e, random_outcomes(e, tox[arms], response[arms], odds_ratio, 1), pooled
  )
  c(dose = c(0, arms)[run$chosen + 1], patients = sum(run$patients))
}

test_that("plain R agrees on random plans, with backfill and with rates of 0 and 1", {
  skip_on_cran()
  withr::local_seed(34)
  for (i in 1:10) {
    e <- random_plan(sample(4:9, 1), sample(2:3, 1))
    timed <- i %% 2 == 0
    design <- i3p3_design(
      0.3, doses = 1:5, n_max = 15, window = 28, backfill = timed, expansion = e
    )
    truth <- list(
      tox = sort(random_arm_rates(5)) * c(0.3, 0.3, 0.5, 1, 1), response = random_arm_rates(5)
    )
    odds_ratio <- pick(1, 6)
    run <- function(design, ...) {
      i3p3_simulate(design, truth$tox, accrual = if (timed) i3p3_accrual(4, review = 28), ...)
    }
    ours <- run(design, true_response = truth$response, odds_ratio = odds_ratio, n_trials = 2e4)
    rows <- run(without_expansion(design), n_trials = 500, keep_trials = TRUE)$trials
    if (!timed) rows <- with(rows, data.frame(
      trial = rep(trial, n), level = rep(level, n), mtd = rep(mtd, n),
      dlt = sequence(n) <= rep(dlt, n)
    ))
    plain <- vapply(
      split(rows, rows$trial), plain_whole_trial, numeric(2), e = design_expansion(design),
      tox = truth$tox, response = truth$response, odds_ratio = odds_ratio
    )
    expected <- ours$by_dose$recommended
    errors <- sqrt((expected * (1 - expected) + 0.004) / 500)
    expect_within((tabulate(plain["dose", ], 5) / 500 - expected) / errors, 0, 4)
    # In calendar time an arm can close before its look.
    size <- (mean(plain["patients", ]) - summary(ours)$expansion_size) / (
      sd(plain["patients", ]) + 1
    )
    expect_true(size > -0.2 && (timed || size < 0.2))
  }
})

test_that("a simulated trial, replayed as a real one, has the same arms and the same dose", {
  skip_on_cran()
  withr::local_seed(35)
  for (i in 1:16) {
    e <- random_plan(sample(4:9, 1), sample(2:4, 1))
    e$pool <- e$pool || is.null(e$active)
    if (i %% 4 == 0) e$event <- "rash"
    design <- i3p3_design(0.3, doses = 1:6, n_max = 18, expansion = e)
    oc <- i3p3_simulate(
      design, sort(runif(6, 0, 0.4)), true_response = random_arm_rates(6), odds_ratio = pick(1, 3),
      true_event = if (i %% 4 == 0) runif(6, 0, 0.4), n_trials = 3, keep_trials = TRUE
    )
    trials <- split(oc$whole_trials, oc$whole_trials$trial)
    for (rows in Filter(function(rows) any(rows$expansion), trials)) {
      named <- i3p3_next_dose(design, rows[!rows$expansion, ])$arms$dose
      expect_equal(named, sort(unique(rows$level[rows$expansion])))
      expect_equal(i3p3_next_dose(design, rows)$departures, character())
      expect_equal(i3p3_select_dose(design, rows)$dose, rows$recommended[1])
    }
    chosen <- vapply(trials, function(rows) rows$recommended[1], 0L)
    expect_equal(oc$by_dose$recommended, tabulate(chosen, 6) / 3)
  }
})

test_that("in calendar time, only responses that are known can move an arm", {
  design <- i3p3_design(
    0.3, doses = 1:3, n_max = 9, window = 28, expansion = i3p3_expansion(4, active = 0.5)
  )
  arms <- function(days) {
    accrual <- i3p3_accrual(1, 10, "fixed", response_days = days)
    oc <- i3p3_simulate(design, numeric(3), true_response = rep(1, 3), accrual = accrual)
    oc$arm_sets$arms
  }
  # The third patient began on day 20, and the expansion opens on day 148.
  expect_equal(c(arms(128), arms(129)), c("1, 3", "2, 3"))
})

test_that("patients who leave lower the responses only if they count as failures", {
  futile <- function(missing_response) {
    e <- i3p3_expansion(4, 1, futile_at = 3, missing_response = missing_response)
    oc <- i3p3_simulate(
      i3p3_design(0.3, doses = 1, n_max = 3, window = 28, expansion = e), 0, true_response = 1,
      accrual = i3p3_accrual(3, not_evaluable = 0.2), seed = 1
    )
    oc$by_dose$closed_futile
  }
  expect_within(c(futile("omit"), futile("failure")), c(0, 1 - 0.8^4), 0.015)
})

test_that("the size of the arms can be sought for the whole trial, and with own bounds", {
  at_20 <- function(design, ...) {
    size <- i3p3_sample_size(
      design, spec_tox, 0.3, true_response = plateau, sizes = c(10, 20), size_of = "arms", ...
    )
    expect_match(printed(size), "^The whole trial .* per arm")
    drawn(plot(size))
    size$curve$pcs[2]
  }
  best <- function(oc) summary(oc)$recommend_best
  design <- planned(below = c(0, 2))
  expect_equal(at_20(design), best(i3p3_exact(design, spec_tox, true_response = plateau)))
  design <- planned(active = 0.3, pool = TRUE)
  expect_equal(
    at_20(design, seed = 1),
    best(i3p3_simulate(design, spec_tox, true_response = plateau, seed = 1))
  )
  expect_warning(
    i3p3_sample_size(design$expansion, 1:2 / 10, 0.5, true_response = 3:4 / 10, sizes = 20),
    "no escalation to `pool` with"
  )
  own <- i3p3_expansion(20, looks = c(6, 12), toxic_at = c(3, 5, 7), futile_at = c(NA, 0, 2))
  size <- i3p3_sample_size(own, 1:2 / 10, 0.1, true_response = 3:4 / 10, sizes = 30)
  expect_equal(
    size$expansion[c("looks", "toxic_at", "futile_at")],
    list(looks = c(9, 18, 30), toxic_at = c(5, 8, 11), futile_at = c(NA, 0, 3))
  )
  expect_equal(resize_expansion(own, 20L), own)
  expect_refused(i3p3_sample_size(i3p3_design(0.3), spec_tox, 0.5, size_of = "arms"), "has none")
})

test_that("scenarios in long form take their response rates along", {
  wide <- list(tox = rbind(b = spec_tox, a = spec_tox / 2), response = rbind(plateau, 1:6 / 10))
  expected <- i3p3_exact(planned(), wide$tox, true_response = wide$response)
  long <- as.data.frame(expected)[c("scenario", "dose", "true_tox", "true_response")]
  expect_equal(i3p3_exact(planned(), long), expected)
  expect_equal(i3p3_exact(planned(), long[1:3], true_response = long[12:1, -3]), expected)
  expect_warning(
    i3p3_exact(planned(), long, true_response = plateau), "column `true_response`.*not used"
  )
  expect_equal(i3p3_exact(i3p3_design(0.3), long)$by_dose$selection, expected$by_dose$selection)
  expect_refused(
    i3p3_exact(planned(), long[1:3], true_response = long[1:3]),
    "`true_response` is in long form, but"
  )
})

test_that("a protocol states the plan, and has a plateau well below the MTD", {
  skip_on_cran()
  e <- i3p3_expansion(
    20, looks = 10, below = c(0, 2), active = 0.3, pool = TRUE, toxic_at = c(5, 8),
    futile_at = c(NA, 2), missing_response = "failure"
  )
  blocks <- report_blocks(i3p3_design(0.3, doses = 1:6, expansion = e), seed = 1, n_trials = 2000)
  expect_true(all(says(report_text(blocks), c(
    "between the MTD and the dose 2 levels below it", "at least 30% of them have responded",
    "not wholly randomised", "if it has a DLT in at least 5 of 10 or 8 of 20 patients",
    "if it has a response in at most 2 of 20 patients", "counts as having no response",
    "The expansion is simulated"
  ))))
  doses <- report_table(blocks, "whole by dose")
  rates <- doses[doses$Measure == "True response rate (assumed)", -(1:2)]
  expect_equal(unlist(rates[6, ], use.names = FALSE), paste0(c(10, 20, 40, 40, 40, 40), ".0%"))
  expect_match(
    report_table(blocks, "recommended rates")[["Arms most often compared"]][6], "3 and 6"
  )
})

test_that("bad input names its cause", {
  e <- function(...) i3p3_expansion(20, looks = 10, ...)
  expect_equal(e(below = c(3, 0, 1))[c("arms", "below")], list(arms = 3, below = c(0, 1, 3)))
  expect_refused(
    e(arms = 3, below = c(0, 2)), "`below = c\\(0, 2\\)` cannot be combined with `arms = 3`"
  )
  expect_refused(e(below = c(1, 1)), "`below` must be at most 4 different distances")
  expect_refused(e(below = -1), "`below` must be whole numbers from 0")
  expect_refused(e(arms = 1, active = 0.3), "`active = 0.3` cannot be combined with `arms = 1`")
  expect_refused(e(active = 30), "`active` must be")
  expect_refused(i3p3_simulate(planned(active = 0.3), spec_tox), "`true_response` is missing")
  expect_refused(e(toxic_at = 5), "`toxic_at` must be 2 counts.*looks are at 10 and 20")
  expect_refused(
    e(futile_at = c(11, 12)), "`futile_at` must be whole numbers from 0 to the patients"
  )
  expect_refused(e(toxic_at = c(0, 5)), "`toxic_at` must be whole numbers from 1")
  expect_refused(
    e(toxic_at = 4:5, tox_cutoff = 0.8), "`toxic_at.* combined with `tox_cutoff = 0.8`"
  )
  expect_refused(e(toxic_at = 4:5, false_stop = 0.1), "combined with `false_stop = 0.1`")
  expect_refused(e(futile_at = 0:1, futility_cutoff = 0.8), "combined with `futility_cutoff = 0.8`")
  expect_refused(i3p3_expansion(20, looks = c(12, 6), toxic_at = 3:5), "in increasing order")
  expect_warning(e(toxic_at = c(7, 3)), "falls from one look")
  expect_warning(e(futile_at = c(0, 20)), "closes every arm")
  expect_refused(e(missing_response = "drop"), "`missing_response` must be")
})
