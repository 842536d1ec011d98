# Staggering, the committee's review and the expansion in simulated calendar time.

nine <- function(...) i3p3_design(0.3, doses = 1:3, n_max = 9, window = 28, ...)

# One trial with no DLTs, and a patient every `gap` days.
calm_trial <- function(design, ..., gap = 10, true_response = NULL) {
  oc <- i3p3_simulate(
    design, c(0, 0, 0), accrual = i3p3_accrual(1, gap, "fixed", ...), true_response = true_response,
    n_trials = 1, seed = 1, keep_trials = TRUE
  )
  starts <- (oc[["whole_trials"]] %||% oc$trials)$start_date
  list(
    days = as.numeric(starts - starts[1]), duration = summary(oc)$duration,
    total = summary(oc)$total_duration, parts = setNames(oc$time_spent$days, oc$time_spent$part)
  )
}

expect_trial <- function(trial, days, duration, total = duration) {
  expect_equal(trial[c("days", "duration", "total")], mget(c("days", "duration", "total")))
}

test_that("the days of first doses are those worked out by hand", {
  expect_trial(calm_trial(nine()), c(0, 10, 20, 50, 60, 70, 100, 110, 120), 148)
  sentinel <- nine(stagger = c(14, 0))
  expect_trial(calm_trial(sentinel), c(0, 20, 30, 60, 80, 90, 120, 140, 150), 178)
  reviewed <- c(0, 10, 20, 60, 70, 80, 120, 130, 140)
  expect_trial(calm_trial(nine(), review = 7), reviewed, 168)
  both <- calm_trial(sentinel, review = 7)
  expect_trial(both, c(0, 20, 30, 70, 90, 100, 140, 160, 170), 198)
  expect_equal(both$parts, c(patients = 80, window = 68, stagger = 30, review = 20, expansion = 0))
  whole <- calm_trial(
    nine(expansion = i3p3_expansion(4)), review = 7, response_days = 56, true_response = rep(0.3, 3)
  )
  expect_trial(whole, c(reviewed, seq(175, 245, 10)), 168, 301)
  expect_equal(whole$parts[c("review", "expansion")], c(review = 27, expansion = 126))
  rolling <- three_plus_three_design(0.3, doses = 1:3, window = 28, pending = "rolling")
  expect_trial(calm_trial(rolling, gap = 5), c(0:5, 10:15, 20:25) * 5, 153)
})

test_that("only a dose's first cohort is staggered, unless all are", {
  two <- function(...) i3p3_design(0.3, doses = 1:3, start = 3, n_max = 6, window = 28, ...)
  expect_equal(calm_trial(two(stagger = 15))$days, c(0, 20, 40, 70, 80, 90))
  expect_equal(calm_trial(two(stagger = 15, stagger_all = TRUE))$days, c(0, 20, 40, 70, 90, 110))
  expect_equal(calm_trial(two(stagger = 15), hold = TRUE)$days, c(0, 15, 30, 58, 68, 78))
})

test_that("titration is reviewed, and its last patient is the sentinel of its cohort", {
  design <- i3p3_design(
    0.3, doses = 1:3, n_max = 5, window = 28, titration = TRUE, stagger = c(50, 15)
  )
  expect_equal(calm_trial(design, review = 7)$days, c(0, 40, 80, 130, 150))
})

test_that("an expansion has its own rate, and waits for responses only if it reads them", {
  one_arm <- calm_trial(
    nine(expansion = i3p3_expansion(4, 1)), expansion_rate = 5, response_days = 56
  )
  expect_equal(c(tail(one_arm$days, 4), one_arm$total), c(148, 150, 152, 154, 182))
  # No response in 10 closes the arm, so it pauses there and is never filled.
  futile <- i3p3_expansion(20, 1, looks = 10, response_limit = 0.2)
  closed <- calm_trial(nine(expansion = futile), response_days = 56, true_response = numeric(3))
  expect_equal(c(length(closed$days), closed$total), c(19, 238 + 56))
})

test_that("with random arrivals, each part is the delay that its reason adds", {
  oc <- i3p3_simulate(
    nine(stagger = c(14, 0)), c(0, 0, 0), accrual = i3p3_accrual(3, review = 7), n_trials = 1e5,
    seed = 1
  )
  expect_within(oc$time_spent$days, c(8 * 10, 3 * 28, 3 * 14, 2 * 7, 0), 0.4)
  expect_equal(sum(oc$time_spent$days), summary(oc)$total_duration)
})

test_that("simulated expansions recommend each dose as often as the exact calculation says", {
  skip_on_cran()
  withr::local_seed(2)
  for (i in 1:6) {
    design <- i3p3_design(0.3, doses = 1:4, n_max = 12, window = 28, expansion = random_expansion())
    accrual <- i3p3_accrual(pick(2, 20), response_days = 60, not_evaluable = pick(0, 0.1))
    oc <- i3p3_simulate(
      design, sort(runif(4, 0, 0.5)), true_response = runif(4, 0.1, 0.6), odds_ratio = pick(1, 4),
      accrual = accrual, n_trials = 1e4, keep_trials = TRUE
    )
    chosen <- oc$whole_trials$recommended[!duplicated(oc$whole_trials$trial)]
    expect_within(tabulate(chosen, 4) / 1e4, oc$by_dose$recommended, 0.02)
  }
})

test_that("an expansion changes nothing in the escalation, and threads change nothing at all", {
  run <- function(design, threads = 1) {
    i3p3_simulate(
      design, c(0.1, 0.3, 0.5), accrual = i3p3_accrual(3, review = 5), true_response = 1:3 / 5,
      n_trials = 2e4, seed = 3, threads = threads
    )
  }
  whole <- run(nine(stagger = 7, expansion = two_looks()))
  alone <- summary(run(nine(stagger = 7)))
  same <- setdiff(names(alone), c("total_duration", "total_duration_se"))
  expect_identical(summary(whole)[same], alone[same])
  expect_equal(alone$total_duration, alone$duration)
  expect_identical(run(whole$designs[[1]], threads = 2), whole)
  expect_equal(tail(names(alone), 3), c("total_duration", "total_duration_se", "kind"))
})

test_that("the kept trials are those that the results count, under a review too", {
  design <- i3p3_design(
    0.5, n_max = 24, cohort_size = 12, window = 28, pending = "predict", stagger = c(7, 7),
    stagger_all = TRUE, backfill = i3p3_backfill(needs_response = TRUE)
  )
  result <- i3p3_simulate(
    design, c(0.4, 0.6, 0.7), n_trials = 500, seed = 1, keep_trials = TRUE,
    true_response = rep(0.8, 3),
    accrual = i3p3_accrual(50, late_share = 0.99, hold = TRUE, halt = TRUE, review = 7)
  )
  expect_equal(tabulate(result$trials$level, 3) / 500, result$by_dose$patients)
})

test_that("with slow arrivals, the rolling six selects each dose as 3+3 does", {
  truth <- c(0.05, 0.15, 0.3, 0.45)
  rolling <- three_plus_three_design(0.3, doses = 1:4, window = 28, pending = "rolling")
  slow <- i3p3_accrual(1, 30, "fixed")
  ours <- i3p3_simulate(rolling, truth, accrual = slow, n_trials = 1e5, seed = 1)$by_dose
  exact <- i3p3_exact(three_plus_three_design(0.3, variant = "expand"), truth)$by_dose
  expect_within(ours$selection, exact$selection, 0.005)
  expect_refused(i3p3_exact(rolling, truth), "\"Rolling six\" depend on when patients come")
})

test_that("the table and the plot show where the time goes", {
  designs <- list(whole = nine(stagger = c(14, 0), expansion = i3p3_expansion(4)), plain = nine())
  oc <- i3p3_simulate(
    designs, c(0, 0, 0), accrual = i3p3_accrual(1, 10, "fixed", review = 7, response_days = 56),
    true_response = rep(0.3, 3), n_trials = 5, seed = 1, keep_trials = TRUE
  )
  expect_match(printed(oc), paste(
    "Waiting for patients 80 80 DLT window 68 68 Staggering 30 0 Committee's review 27 20",
    "Expansion 126 0 Mean in all 331 168 Median 331 168 90th percentile 331 168"
  ))
  layers <- drawn(plot(oc, type = "time"))
  expect_setequal(layers[[1]]$xmax, c(80, 148, 178, 205, 331, 168))
  expect_setequal(layers[[2]]$x, c(331, 168))
  expect_equal(nrow(drawn(plot(oc, type = "timeline"))[[2]]), 17)
  expect_refused(plot(i3p3_exact(nine(), 1:3 / 10), type = "time"), "needs trials in calendar time")
})

test_that("a protocol states the gaps, and gives the whole trial's duration", {
  skip_on_cran()
  design <- nine(stagger = c(14, 0), expansion = i3p3_expansion(4))
  blocks <- report_blocks(
    design, true_tox = rbind(Safe = c(0, 0, 0)), n_trials = 10, seed = 1,
    accrual = i3p3_accrual(1, 10, "fixed", review = 7, response_days = 56)
  )
  expect_equal(
    unlist(report_table(blocks, "time")[-1], use.names = FALSE),
    c("80", "68", "30", "27", "126", "331", "331", "331")
  )
  text <- report_text(blocks)
  expect_match(text, "at least 14 days after the first patient[.]")
  expect_match(text, "The committee takes 7 days")
  expect_no_match(text, "No time is allowed")
  expect_match(flow_sentences(design)[2], "first cohort, leave 14 days after the first patient")
})

test_that("bad input names its cause", {
  expect_refused(i3p3_design(0.3, stagger = 7), "`stagger = 7` needs a `window`")
  expect_refused(
    nine(stagger = c(14, -1)), "`stagger` must be numbers of days from 0.*c\\(14, -1\\)"
  )
  expect_refused(nine(stagger = "14"), "`stagger` must be")
  expect_refused(nine(stagger = 3000), "at most 100 times the window of 28 days")
  expect_refused(nine(stagger_all = TRUE), "`stagger_all = TRUE` cannot be combined")
  expect_refused(nine(pending = "rolling"), "for i3[+]3, not \"rolling\".*\"rolling\" for 3[+]3")
  expect_refused(three_plus_three_design(0.3, pending = "rolling"), "needs a `window`")
  expect_refused(
    three_plus_three_design(0.3, window = 28, pending = "rolling", variant = "previous"),
    "Drop `variant`"
  )
  expect_refused(nine(backfill = i3p3_backfill(from = 4)), "`from` must be a dose level.*not 4")
  expect_refused(i3p3_backfill(from = 1:2), "`from` must be one dose level")
  expect_refused(i3p3_backfill(conflict = "highest"), "`conflict` must be")
  unlisted <- i3p3_design(0.3, window = 28, backfill = i3p3_backfill(from = 4))
  expect_refused(i3p3_simulate(unlisted, 1:3 / 10, accrual = i3p3_accrual(3)), "design's `from`")
  expect_refused(i3p3_accrual(3, review = -1), "`review` must be")
  expect_refused(i3p3_accrual(3, response_days = 0), "`response_days` must be")
  run <- function(...) i3p3_simulate(nine(), 1:3 / 10, accrual = i3p3_accrual(3, ...))
  expect_refused(run(expansion_rate = 1e5), "With `expansion_rate = ")
  expect_refused(run(review = 5000), "`review` must be at most 100 times")
})

test_that("with `halt`, a patient who leaves after a planned stop is replaced, as advised", {
  design <- boin_design(
    0.3, doses = 1, n_max = 30, stop_at_n = 7, window = 28, pending = "tite",
    expansion = i3p3_expansion(3, arms = 1)
  )
  accrual <- i3p3_accrual(1, 5, "fixed", not_evaluable = 0.3, halt = TRUE)
  replaced <- vapply(1:25, FUN.VALUE = NA, function(seed) {
    oc <- i3p3_simulate(
      design, 0.1, true_response = 0.5, accrual = accrual, n_trials = 1, seed = seed,
      keep_trials = TRUE
    )
    rows <- oc$whole_trials
    last <- max(which(!rows$expansion))
    day <- rows$start_date[last]
    advice <- i3p3_next_dose(design, simulated_log(rows, last, day, accrual), day)
    first_of_arm <- rows[last + 1, ]
    if (isTRUE(first_of_arm$expansion)) {
      log <- simulated_log(rows, last + 1, first_of_arm$start_date, accrual)
      expect_true(offers_place(i3p3_next_dose(design, log, first_of_arm$start_date), first_of_arm))
    }
    advice$decision == "stop" && advice$places > 0
  })
  expect_true(any(replaced))
})

test_that("timed and untimed results are joined by c(), to which rbind() points", {
  timed <- i3p3_simulate(
    list(timed = nine()), 1:3 / 10, accrual = i3p3_accrual(3), n_trials = 10, seed = 1
  )
  untimed <- i3p3_simulate(list(untimed = nine()), 1:3 / 10, n_trials = 10, seed = 1)
  expect_equal(summary(c(timed, untimed))$pcs, c(summary(timed)$pcs, summary(untimed)$pcs))
  expect_warning(joined <- rbind(a = untimed, b = untimed), "Join them with `c\\(\\)`")
  expect_equal(joined, rbind(a = unclass(untimed), b = unclass(untimed)))
})
