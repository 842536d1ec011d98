# Simulated trials in calendar time, taken through the advice as if they were real.

# The log of a simulated trial just before its `i`th patient, who may be past the end. Responses and
# other events have no dates in a log, so those that are still to come are blanked.
simulated_log <- function(rows, i, day, accrual) {
  data <- rows[seq_len(i - 1), ]
  data <- data[setdiff(names(data), c("design", "scenario", "trial", "mtd", "recommended"))]
  if (!is.null(data$response)) {
    data$response[data$start_date + (accrual$response_days %||% 0) > day + 1e-7] <- NA
  }
  if (!is.null(data[["event"]])) data$event[which(data$event_date > day + 1e-7)] <- NA
  data[names(data) != "event_date"]
}

# Does the advice of that day offer the patient of this `row` the place that the simulator gave?
offers_place <- function(advice, row) {
  dose <- position_of(advice$design, row$level)
  cohort <- nrow(advice$cohorts)
  if (row$expansion) {
    dose %in% advice$arms$dose[advice$arms$open]
  } else if (row$backfill) {
    advice$places == 0 && identical(advice$backfill_today, dose)
  } else if (advice$places > 0) {
    row$cohort == cohort && dose == advice$cohorts$position[cohort]
  } else {
    row$cohort == cohort + 1 && identical(advice$dose, dose)
  }
}

# `oc` has one kept trial. With fixed gaps and no review, those who were turned away are tried too.
expect_replayed <- function(oc) {
  design <- oc$designs[[1]]
  rows <- oc[["whole_trials"]] %||% cbind(oc$trials, expansion = FALSE)
  advice_on <- function(day, i) {
    i3p3_next_dose(design, simulated_log(rows, i, day, oc$accrual), day)
  }
  for (i in seq_len(nrow(rows))[-1]) {
    advice <- advice_on(rows$start_date[i], i)
    testthat::expect_true(offers_place(advice, rows[i, ]), label = paste("The place of patient", i))
    testthat::expect_match(advice$reason, "^[^:]+: [^:]+[.]$")
    if (oc$accrual$review == 0 && rows$backfill[i]) testthat::expect_equal(advice$decision, "wait")
    for (day in turned_away_before(rows, i, oc$accrual)) {
      expect_no_place(advice_on(.Date(day), i), oc$accrual$review > 0)
    }
  }
  end <- max(rows$start_date) + 2 * design$window + (oc$accrual$response_days %||% 0)
  log <- simulated_log(rows, nrow(rows) + 1, end, oc$accrual)
  last <- i3p3_next_dose(design, log, end)
  testthat::expect_equal(c(last$departures, last$arms$status[last$arms$open]), character())
  testthat::expect_equal(i3p3_select_mtd(design, log, as_of = end)$mtd, rows$mtd[1])
  if (any(rows$expansion)) {
    testthat::expect_equal(i3p3_select_dose(design, log, as_of = end)$dose, rows$recommended[1])
  }
}

# The day of the last arrival before the `i`th patient, if it is known and found no place.
turned_away_before <- function(rows, i, accrual) {
  rate <- c(if (rows$expansion[i]) accrual$expansion_rate, accrual$rate)[1]
  day <- rows$start_date[i] - accrual$per / rate
  known <- accrual$gaps == "fixed" && !accrual$hold && rows$expansion[i] == rows$expansion[i - 1]
  if (known && day > rows$start_date[i - 1] + 1e-6) day
}

# The advice does not know how long the committee takes, so during a review it names the next
# cohort.
expect_no_place <- function(advice, reviewed) {
  offered <- c(
    advice$backfill_today, if (!reviewed) advice$dose, advice$arms$dose[advice$arms$open]
  )
  testthat::expect_true(advice$places == 0 && all(is.na(offered)))
}

days_of <- function(rows) as.numeric(rows$start_date - as.Date("2001-01-01"))
