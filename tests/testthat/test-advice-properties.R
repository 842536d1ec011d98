# What must hold of the advice on any dated trial.

test_that("with `halt`, simulated trials agree with the advice at every arrival", {
  skip_on_cran()
  withr::local_seed(5)
  for (kind in c(kinds, "crm", "mtpi2", rep(c("boin", "i3p3", "three_plus_three"), 2))) {
    design <- random_dated_design(kind)
    expansion <- pick(NULL, rehearsal_expansion(design))
    design <- suppressWarnings(update_design(design, list(expansion = expansion)))
    accrual <- i3p3_accrual(
      pick(2, 6), gaps = pick("exponential", "fixed"), not_evaluable = pick(0, 0, 0.3),
      hold = pick(FALSE, TRUE), late_share = pick(0.1, 0.5, 0.9), halt = TRUE,
      review = pick(0, 0, 9), response_days = pick(NULL, 14, 50), expansion_rate = pick(NULL, 10)
    )
    truth <- random_truth(design)
    expect_replayed(i3p3_simulate(
      design, truth, accrual = accrual, true_response = truth * 0 + 0.4, n_trials = 1,
      true_event = if (!identical(expansion$event %||% "DLT", "DLT")) truth * 0 + 0.3,
      seed = sample(1e6, 1), keep_trials = TRUE
    ))
  }
})

test_that("only with `halt` does no simulated patient get an excluded dose", {
  design <- i3p3_design(0.3, doses = 1:2, window = 28)
  first_cohorts <- function(halt) {
    accrual <- i3p3_accrual(1, 40, "fixed", halt = halt)
    summary(i3p3_simulate(design, c(1, 1), accrual = accrual, n_trials = 5, seed = 1))$sample_size
  }
  expect_equal(c(first_cohorts(FALSE), first_cohorts(TRUE)), c(3, 2))
  expect_match(printed(i3p3_accrual(3, halt = TRUE)), "takes no further patient once its dose is")
  expect_match(printed(i3p3_accrual(3)), "fills every cohort that has begun")
})

# Gives a DLT to each patient in turn who has none. Returns the number of doses that it compared.
expect_no_higher_dose <- function(design, log, day) {
  dose <- i3p3_next_dose(design, log, day)$dose
  doses <- vapply(which(log$dlt == "no" & !is.na(dose)), function(row) {
    log$dlt[row] <- "yes"
    log$dlt_date[row] <- min(log$start_date[row] + sample(28, 1), day)
    i3p3_next_dose(design, log, day)$dose
  }, 0L)
  expect_false(any(doses > dose, na.rm = TRUE))
  sum(!is.na(doses))
}

test_that("in untidy trials, one more DLT never raises the dose", {
  skip_on_cran()
  withr::local_seed(6)
  compared <- 0
  for (kind in rep(c(kinds[1:4], "g3"), 8)) {
    design <- random_dated_design(kind, edited = FALSE)
    log <- untidy_log(design, cohorts = 3)
    for (day in max(log$start_date) + c(0, 40)) {
      compared <- compared + expect_no_higher_dose(design, log, .Date(day))
    }
  }
  expect_gt(compared, 40)
})
