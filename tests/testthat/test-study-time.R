truth5 <- c(0.05, 0.15, 0.3, 0.45, 0.6)

timed <- function(design, truth = truth5, accrual = i3p3_accrual(3), n_trials = 200, ...) {
  i3p3_simulate(design, truth, accrual = accrual, n_trials = n_trials, seed = 1, ...)
}

test_that("a design that waits gives its exact results in calendar time", {
  skip_on_cran()
  withr::local_seed(13)
  for (kind in rep(kinds, 3)) {
    design <- suppressWarnings(update_design(random_design(kind, 12), list(window = 28)))
    truth <- random_truth(design)
    accrual <- i3p3_accrual(
      pick(1, 3, 20), gaps = pick("exponential", "uniform", "fixed"), hold = pick(TRUE, FALSE),
      late_share = pick(0.2, 0.5, 0.9)
    )
    exact <- i3p3_exact(design, truth)$by_dose
    ours <- timed(design, truth, accrual, 10000)$by_dose
    for (column in c("selection", "patients", "dlts")) {
      excess <- abs(ours[[column]] - exact[[column]]) - 4.5 * ours[[paste0(column, "_se")]]
      expect_lte(max(excess), 0.002, label = paste(kind, column))
    }
  }
})

test_that("the clock gives the durations that can be worked out by hand", {
  # Cohorts start on days 0, 50, 100 and 150; two patients come while each of three is awaited.
  design <- i3p3_design(0.3, n_max = 12, window = 28)
  row <- function(design, truth = rep(0, 5), ...) {
    oc <- timed(design, truth, i3p3_accrual(3, gaps = "fixed", ...), 5)
    expect_equal(unique(oc$durations$duration), oc$by_scenario$duration, tolerance = 0.002)
    unlist(
      oc$by_scenario[c("duration", "turned_away", "backfilled", "sample_size")], use.names = FALSE
    )
  }
  expect_equal(row(design), c(198, 6, 0, 12))
  expect_equal(row(design, hold = TRUE), c(4 * 48, 0, 0, 12))
  expect_equal(row(update_design(design, list(backfill = TRUE))), c(198, 2, 4, 16))
  # An outcome at the instant of a decision is known.
  expect_equal(row(update_design(design, list(window = 30))), c(200, 6, 0, 12))
  # TITE-BOIN goes on once two of three have finished.
  expect_equal(row(boin_design(0.3, n_max = 12, window = 28, pending = "tite")), c(168, 3, 0, 12))
})

test_that("DLTs come at the stated rate and times, and those who leave are replaced", {
  design <- i3p3_design(0.3, n_max = 30, window = 28, exclusion_cutoff = 1, pending = "predict")
  for (rate in c(0.3, 1)) {
    rows <- timed(design, rate, i3p3_accrual(3, late_share = 0.8), 1000, keep_trials = TRUE)$trials
    days <- as.numeric(rows$dlt_date - rows$start_date)[rows$dlt == 1]
    expect_within(c(mean(rows$dlt), mean(days > 14)), c(rate, 0.8), 0.015)
    expect_true(all(days >= 0 & days <= 28 + 1e-9))
  }
  oc <- timed(design, 0, i3p3_accrual(3, not_evaluable = 0.2), 1000, keep_trials = TRUE)
  expect_within(oc$by_scenario[c("sample_size", "not_evaluable")], c(30, 7.5), 0.3)
  expect_equal(sum(oc$trials$evaluable), 30 * 1000)
})

test_that("the summary is that of the kept trials", {
  design <- i3p3_design(0.3, window = 28, pending = "predict", backfill = i3p3_backfill(9, TRUE))
  oc <- timed(design, true_response = 1:5 / 10, keep_trials = TRUE, n_trials = 500)
  rows <- oc$trials
  ends <- tapply(
    as.numeric(rows$start_date - min(rows$start_date)) + rows$followup, rows$trial, max
  )
  expect_within(
    oc$by_scenario[c("duration", "duration_se")], c(mean(ends), sd(ends) / sqrt(500)), 1e-3
  )
  quantiles <- quantile(ends, oc$durations$probability, type = 1)
  expect_within(oc$durations$duration / quantiles, 0.999, 0.0011)
  expect_equal(oc$by_scenario$backfilled, sum(rows$backfill) / 500)
  expect_equal(oc$by_dose$patients, tabulate(rows$level, 5) / 500)
  expect_equal(oc$by_dose$selection, tabulate(rows$mtd[!duplicated(rows$trial)], 5) / 500)
  expect_equal(summary(timed(design, true_response = rep(0, 5)))$backfilled, 0)
  expect_match(
    printed(oc),
    "Duration in days .* Patients backfilled .* Percentiles of the duration.* 3 patients in 30"
  )
  expect_equal(glance(oc)$duration, oc$by_scenario$duration)
})

test_that("a seed gives one result on any threads, and in any batch", {
  skip_on_cran()
  designs <- list(
    i3p3_design(0.3, window = 28, pending = "predict", backfill = i3p3_backfill(9, TRUE)),
    crm_design(0.3, doses = 1:5, n_max = 6, window = 28, pending = "tite")
  )
  truths <- rbind(a = truth5, b = truth5 / 2)
  responses <- rbind(1:5 / 10, 5:1 / 10)
  run <- function(...) timed(..., accrual = i3p3_accrual(4, not_evaluable = 0.1), n_trials = 5000)
  all <- run(designs, truths, true_response = responses, threads = 1)
  expect_identical(run(designs, truths, true_response = responses, threads = 3), all)
  one <- run(designs[[1]], truths[2, ], true_response = responses[2, ])
  expect_identical(unlist(summary(one)[-(1:2)]), unlist(summary(all)[2, -(1:2)]))

  job <- list(
    method = "simulation", accrual = all$accrual, true_response = t(responses), n_trials = 5000,
    seed = 1, threads = 1L, keep_trials = FALSE, cells = 2
  )
  chunk <- split_study(designs[1], unname(t(truths)), workers = 2)[[2]]
  expect_identical(run_chunk(chunk, job, identity)$more$duration, summary(one)$duration)
})

test_that("the limits of accrual end, and a long run can be stopped", {
  skip_on_cran()
  design <- i3p3_design(0.3, n_max = 9, window = 30, pending = "predict", backfill = TRUE)
  for (rate in c(0.001, 1000)) {
    for (truth in list(c(0, 0), c(1, 1))) {
      accrual <- i3p3_accrual(rate, not_evaluable = 0.9, hold = truth[1] == 1)
      expect_true(is.finite(summary(timed(design, truth, accrual, 3))$duration))
    }
  }
  expect_true(is.na(summary(timed(design, n_trials = 1))$duration_se))
  withr::defer(setTimeLimit())
  expect_error({
    setTimeLimit(elapsed = 0.3, transient = TRUE)
    timed(design, n_trials = 1e12)
  }, "time limit")
})

test_that("TITE-BOIN's table is simFastBOIN's in every cell", {
  skip_on_cran()
  skip_if_not_installed("simFastBOIN")
  words <- c(E = "E", S = "S", D = "D", DE = "DU", SUS = "wait", "E/S" = "E/S", "S/D" = "S/D")
  for (target in c(0.15, 0.2, 0.25, 0.3, 1 / 3, 0.4)) {
    theirs <- as.data.frame(simFastBOIN::tite_boin_decision_table(target, 30))
    table <- i3p3_table(boin_design(target, window = 28, pending = "tite"))
    expect_equal(table$cells$decision, unname(words[theirs$decision[theirs$n_pending == 0]]))
    theirs <- theirs[theirs$n_pending > 0, ]
    theirs$decision <- unname(words[theirs$decision])
    expect_equal(table$pending[-1], theirs, ignore_attr = TRUE)
  }
})

test_that("the table shows the cells with outcomes pending", {
  design <- boin_design(0.3, window = 28, pending = "tite")
  expect_match(
    printed(i3p3_table(design)),
    "applies when no outcome is pending.* 6 1 2 E if F >= 0.597, else S"
  )
  held <- i3p3_table(update_design(design, list(min_evaluable = 4)))$pending
  expect_equal(held$decision[held$n == 3 & held$dlt == 0], c("S", "wait", "wait"))
  expect_equal(held$decision[held$n == 6 & held$dlt == 1][1:3], c("E", "E/S", "wait/S"))
  expect_null(i3p3_table(target = 0.3, window = 28, pending = "predict")[["pending"]])
})

test_that("TITE-BOIN's trials are simFastBOIN's within Monte Carlo error", {
  skip_on_cran()
  skip_if_not_installed("simFastBOIN")
  design <- boin_design(0.3, window = 3, pending = "tite", stop_at_n = 18)
  for (truth in list(truth5, c(0.3, 0.4, 0.5, 0.6, 0.7))) {
    theirs <- simFastBOIN::sim_tite_boin(0.3, truth, 10, 3, 3, 2, n_trials = 4e4)
    ours <- timed(design, truth, i3p3_accrual(2, per = 1, hold = TRUE), 4e4)
    gap <- function(ours, error, theirs) max(abs(ours - theirs) / (sqrt(2) * error + 1e-4))
    with(ours$by_dose, {
      expect_lt(gap(selection, selection_se, theirs$sel_percent / 100), 4)
      expect_lt(gap(patients, patients_se, theirs$n_pts_dose), 4)
    })
    expect_lt(with(ours$by_scenario, gap(duration, duration_se, theirs$duration_mean)), 4)
  }
})

test_that("BF-BOIN's trials are close to simFastBOIN's", {
  skip_on_cran()
  skip_if_not_installed("simFastBOIN")
  truth <- c(0.04, 0.12, 0.25, 0.43, 0.63)
  response <- c(0.1, 0.2, 0.3, 0.45, 0.58)
  theirs <- simFastBOIN::sim_bf_boin(
    0.25, truth, response, 10, 3, 1, 3, no_slot = "leave", accrual = "uniform", n_earlystop = 9,
    stay_on_1_of_3 = TRUE, n_trials = 4e4
  )
  design <- boin_design(
    0.25, window = 1, stop_at_n = 9, backfill = i3p3_backfill(needs_response = TRUE),
    overrides = data.frame(n = 3, dlt = 1, decision = "S")
  )
  ours <- timed(design, truth, i3p3_accrual(3, 1, "uniform"), 4e4, true_response = response)
  expect_within(100 * ours$by_dose$selection, theirs$sel_percent, 1.5)
  expect_within(ours$by_dose$patients, theirs$n_pts_dose, 0.5)
  expect_within(ours$by_scenario$duration / theirs$duration_mean, 1, 0.03)
})

test_that("the settings of time vary, print, and default in a design that lacks them", {
  design <- i3p3_design(0.3, window = as.difftime(4, units = "weeks"), titration = TRUE)
  ways <- i3p3_vary(
    design, pending = list("wait", i3p3_predict(0.8)), backfill = i3p3_backfill(9, TRUE)
  )
  expect_equal(names(ways)[2], "pending = predict (0.8, 0.15), backfill = up to 9 after a response")
  expect_match(printed(ways[[1]]), "the 28 days from .* one before it has finished.* fewer than 9")
  expect_match(printed(ways[[2]]), "escalation is at least 80%.* pooling can only lower")
  expect_match(printed(boin_design(0.3, window = 9, pending = "tite")), "q is \\(y \\+ 0.15\\)")
  expect_match(
    printed(
      crm_design(
        0.3, doses = 1:3, window = 9, pending = "tite", stop_on_target = c(chance = 0.5, n = 6)
      )
    ),
    "likelihood 1 - w p.* stopping rules that use the model"
  )
  expect_match(printed(i3p3_predict()), "no pending outcome at that dose could change")
  expect_match(printed(i3p3_backfill()), "fewer than 12 patients")
  expect_match(
    printed(i3p3_accrual(2, hold = TRUE, not_evaluable = 0.1)), "one patient waits.* 10% leave"
  )
  expect_false(depends_on_time(without_time(ways[[2]])))

  old <- i3p3_design(0.3)
  old[c("window", "pending", "backfill")] <- NULL
  old$format_version <- 1L
  expect_equal(
    unclass(check_design(old))[c("pending", "backfill")], list(pending = "wait", backfill = NULL)
  )
})

test_that("a design that depends on time is refused wherever there is no clock", {
  design <- i3p3_design(0.3, window = 28, pending = "predict", backfill = TRUE)
  callers <- list(i3p3_exact, i3p3_simulate, i3p3_decision_frequencies, i3p3_benchmark)
  for (caller in callers) expect_refused(caller(design, truth5), "depend on when .* `accrual`")
  expect_refused(i3p3_sample_size(design, truth5, 0.5), "depend on when")
  expect_refused(i3p3_worst_case(design, 0.4, 5), "depend on when")
})

test_that("bad settings of time are refused by name", {
  skip_on_cran()
  for (value in list(0, -1, NA, "28", c(1, 2), Inf)) {
    expect_refused(i3p3_design(0.3, window = value), "`window` must be a positive number")
    expect_refused(i3p3_accrual(value), "`rate` must be a positive number")
    expect_refused(i3p3_accrual(3, per = value), "`per` must be a positive number")
  }
  expect_refused(i3p3_accrual(3, late_share = 1), "`late_share`")
  expect_refused(i3p3_accrual(3, not_evaluable = 0.95), "`not_evaluable`")
  expect_refused(i3p3_predict(80), "`escalate`.* fraction")
  expect_refused(i3p3_backfill(0), "`cap`")
  expect_refused(i3p3_design(0.3, backfill = 12), "`backfill` must be")
  expect_refused(i3p3_design(0.3, pending = "predict"), "needs a `window`")
  expect_refused(
    i3p3_design(0.3, window = 9, pending = "tite"), "\"wait\" or \"predict\" for i3\\+3"
  )
  expect_refused(
    three_plus_three_design(0.3, window = 9, pending = "predict"),
    "\"wait\" or \"rolling\" for 3\\+3"
  )
  expect_refused(crm_design(0.3, doses = 1:3, backfill = TRUE), "CRM takes no `backfill`")
  edits <- data.frame(n = 3, dlt = 1, decision = "S")
  expect_refused(boin_design(0.25, window = 9, pending = "tite", overrides = edits), "`overrides`")

  design <- i3p3_design(0.3, window = 28, backfill = i3p3_backfill(needs_response = TRUE))
  expect_refused(timed(i3p3_design(0.3)), "`accrual` needs a `window`")
  expect_refused(timed(design, accrual = 3), "made by `i3p3_accrual\\(\\)`")
  expect_refused(timed(design, accrual = i3p3_accrual(2000)), "1,870 patients come in a window")
  expect_refused(timed(design), "`true_response` is missing")
  expect_refused(timed(design, true_response = 1:4 / 10), "5 rates from 0 to 1")
  expect_refused(timed(design, true_response = 1:5 * 10), "fraction")
  expect_refused(i3p3_simulate(design, truth5, true_response = truth5), "goes with `accrual`")
  expect_refused(
    timed(i3p3_design(0.3, window = 9), n_trials = 1e8, keep_trials = TRUE), "patients"
  )
})

# The summary comes from bounds on most DLT times, and the kept trials from the exact times.
test_that("the summary is that of the kept trials, however DLTs spread over the window", {
  skip_on_cran()
  withr::local_seed(17)
  for (i in 1:24) {
    design <- boin_design(
      0.3, window = 28, pending = c("wait", "predict", "tite")[i %% 3 + 1],
      backfill = if (i %% 2 == 0) i3p3_backfill()
    )
    accrual <- i3p3_accrual(
      pick(3, 30), gaps = pick("exponential", "uniform"), hold = i %% 4 == 1,
      late_share = pick(0.05, 0.5, 0.95)
    )
    oc <- timed(design, accrual = accrual, n_trials = 300, keep_trials = TRUE)
    patients <- oc$trials
    expect_equal(oc$by_dose$patients * 300, tabulate(patients$level, 5))
    ends <- as.numeric(patients$start_date - patients$start_date[1]) + patients$followup
    # Each duration is counted in whole ticks, here of 1 / 1024 of a day.
    durations <- round(tapply(ends, patients$trial, max) * 1024) / 1024
    expect_equal(oc$by_scenario$duration, mean(durations), tolerance = 1e-12)
  }
})
