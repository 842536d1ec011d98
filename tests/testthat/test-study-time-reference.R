# The calendar simulator against the plain R one in inst/qualify/plain/timed.R.

for (rule in c("wait", "predict", "tite_boin", "tite_crm", "backfill")) {
  test_that(paste("given the same patients, plain R runs the same trial:", rule), {
    skip_on_cran()
    withr::local_seed(nchar(rule))
    for (i in 1:12) {
      design <- random_timed_design(rule)
      truth <- sort(runif(length(design$doses), 0.02, 0.6))
      gap <- pick(3, 5.5, 14)
      # Under the other rules the reason for a wait can change between outcomes, and the core then
      # begins its search anew, so the days agree only to that search's precision.
      halt <- i %% 3 == 0
      hold <- rule %in% c("wait", "tite_boin", "backfill") && pick(TRUE, FALSE)
      pace <- list(
        hold = hold, halt = halt, review = pick(0, 0, 4, 14), response_days = pick(28, 50)
      )
      accrual <- do.call(
        i3p3_accrual, c(list(1, gap, "fixed", not_evaluable = pick(0, 0.15)), pace)
      )
      oc <- i3p3_simulate(
        design, truth, accrual = accrual, true_response = truth, n_trials = 3, keep_trials = TRUE
      )
      totals <- vapply(split(oc$trials, oc$trials$trial), function(ours) {
        fates <- ifelse(ours$evaluable, c("N", "T")[ours$dlt + 1], "X")
        plain <- do.call(ref_timed_trial, c(pace, list(design, function() gap, function(k, at) {
          k <- min(k, nrow(ours))
          list(fate = fates[k], days = ours$followup[k], response = ours$response[k] == 1)
        })))
        expect_equal(ours$level, plain$patients$dose)
        expect_equal(as.numeric(ours$start_date - ours$start_date[1]), plain$patients$start)
        expect_equal(ours$mtd[1], as.integer(plain$mtd))
        unlist(plain[c("duration", "turned_away")])
      }, numeric(2))
      expect_equal(unlist(summary(oc)[rownames(totals)]), rowMeans(totals), tolerance = 1e-4)
    }
  })
}

test_that("the advice follows plain R's trials, in which some DLTs come after the window", {
  skip_on_cran()
  withr::local_seed(15)
  for (rule in c("wait", "predict", "tite_boin", "backfill")) {
    for (late_dlt in c("count", "report")) {
      design <- update_design(random_timed_design(rule), list(late_dlt = late_dlt))
      fates <- ref_fates(28, seq_along(design$doses) / 12, response = rep(0.5, 5))
      plain <- ref_timed_trial(design, function() rexp(1, 1 / 9), halt = TRUE, function(k, dose) {
        fate <- fates(k, dose)
        c(fate, if (fate$fate == "N" && runif(1) < 0.2) list(late = runif(1, 29, 60)))
      })
      log <- with(plain$patients, data.frame(
        level = dose, cohort = replace(cohort, cohort == 0, NA), backfill = cohort == 0,
        dlt = fate == "T" | late < Inf, start_date = .Date(2e4 + start), response = response,
        dlt_date = .Date(2e4 + ifelse(fate == "T", end, replace(late, late == Inf, NA)))
      ))
      selected <- i3p3_select_mtd(design, log, as_of = max(log$start_date) + 61)
      expect_equal(selected$departures, character())
      expect_equal(selected$mtd, as.integer(plain$mtd))
    }
  }
})

test_that("with its own random numbers, plain R finds the same durations and counts", {
  skip_on_cran()
  withr::local_seed(14)
  truth <- c(0.15, 0.3, 0.5)
  gaps <- list(exponential = function() rexp(1, 1 / 8), uniform = function() runif(1, 0, 16))
  for (spacing in names(gaps)) {
    design <- i3p3_design(
      0.3, doses = 1:3, n_max = 12, window = 28,
      pending = if (spacing == "uniform") "wait" else "predict", backfill = spacing == "uniform"
    )
    fates <- ref_fates(28, truth, late_share = 0.8, not_evaluable = 0.1)
    plain <- replicate(250, {
      trial <- ref_timed_trial(design, gaps[[spacing]], fates)
      with(trial$patients, c(
        duration = trial$duration, turned_away = trial$turned_away,
        backfilled = sum(cohort == 0 & fate != "X"), not_evaluable = sum(fate == "X"),
        sample_size = sum(fate != "X"), pcs = trial$mtd %in% 2
      ))
    })
    accrual <- i3p3_accrual(1, 8, spacing, late_share = 0.8, not_evaluable = 0.1)
    ours <- summary(i3p3_simulate(design, truth, accrual = accrual, n_trials = 5e4, seed = 1))
    errors <- apply(plain, 1, sd) / sqrt(ncol(plain)) + 1e-9
    expect_within((rowMeans(plain) - unlist(ours[rownames(plain)])) / errors, 0, 4)
  }
})

test_that("given the same patients, plain R runs the same rolling six", {
  skip_on_cran()
  withr::local_seed(16)
  for (i in 1:25) {
    design <- three_plus_three_design(
      0.3, doses = 1:4, start = pick(1, 2), window = 28, pending = "rolling",
      stagger = random_stagger()
    )
    accrual <- i3p3_accrual(
      1, pick(3, 5.5, 14, 30), "fixed", not_evaluable = pick(0, 0.15), review = pick(0, 0, 8)
    )
    ours <- i3p3_simulate(
      design, sort(runif(4, 0, 0.5)), accrual = accrual, n_trials = 1, keep_trials = TRUE
    )$trials
    fates <- ifelse(ours$evaluable, c("N", "T")[ours$dlt + 1], "X")
    plain <- ref_rolling_trial(design, accrual$per, review = accrual$review, function(k) {
      k <- min(k, nrow(ours))
      list(fate = fates[k], days = ours$followup[k])
    })
    expect_equal(list(ours$level, days_of(ours)), unname(plain$patients[c("dose", "start")]))
    expect_equal(ours$mtd[1], as.integer(plain$mtd))
  }
})

test_that("given the same patients, plain R runs the same expansion and ends it on the same day", {
  skip_on_cran()
  withr::local_seed(17)
  for (i in 1:30) {
    e <- random_expansion(sample(4:9, 1))
    design <- i3p3_design(0.3, doses = 1:4, n_max = 12, window = 28, expansion = e)
    e <- design_expansion(design)
    accrual <- i3p3_accrual(
      1, 10, "fixed", not_evaluable = pick(0, 0.2), hold = pick(TRUE, FALSE), review = pick(0, 7),
      response_days = pick(28, 56), expansion_rate = pick(1, 4)
    )
    oc <- i3p3_simulate(
      design, sort(runif(4, 0, 0.4)), true_response = runif(4, 0, 0.6), accrual = accrual,
      n_trials = 1, keep_trials = TRUE
    )
    ours <- oc$whole_trials[oc$whole_trials$expansion, ]
    if (nrow(ours) == 0) next
    doses <- max(1, ours$mtd[1] - e$arms + 1):ours$mtd[1]
    patients <- with(ours, data.frame(
      days = followup, evaluable, event = dlt %in% 1, response = response %in% 1
    ))
    opens <- max(days_of(oc$trials) + oc$trials$followup) + accrual$review
    plain <- ref_timed_expansion(
      e, doses, patients, opens, 10 / accrual$expansion_rate, accrual$response_days, accrual$hold
    )
    expect_equal(list(ours$level, days_of(ours)), unname(as.list(plain[c("dose", "start")])))
    end <- ref_expansion_end(e, doses, plain, accrual$response_days)
    expect_within(summary(oc)$total_duration, end, 0.001)
  }
})
