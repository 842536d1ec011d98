# The settings that choose and pool the arms, own bounds and missing responses, in a real trial.

plan <- function(..., window = NULL) {
  i3p3_design(0.3, doses = 1:4, n_max = 12, window = window, expansion = i3p3_expansion(6, ...))
}

# The MTD is level 4. Levels 1 to 4 have 0, 1, 3 and 0 responses in 3.
escalation <- data.frame(
  level = rep(1:4, each = 3), dlt = c(rep(0, 11), 1), expansion = FALSE,
  response = c(0, 0, 0, 1, 0, 0, 1, 1, 1, 0, 0, 0)
)

with_arm <- function(data, level, responses, dlt = 0) {
  rbind(data, data.frame(level, dlt, expansion = TRUE, response = responses))
}

codes <- function(result, level) result$findings$code[result$findings$level == level]

test_that("the advice names the arms that the rules give", {
  arms <- function(...) i3p3_next_dose(plan(...), escalation)$arms$dose
  expect_equal(arms(below = c(0, 2)), c(2, 4))
  expect_equal(arms(below = c(1, 5, 7)), c(1, 3))
  expect_equal(arms(active = 0.3), c(2, 4))
  expect_equal(arms(active = 0.3, arms = 3), 2:4)
  expect_equal(arms(active = 0.4), 3:4)
  expect_equal(arms(active = 0.3, min_n = 4), 3:4)
  advice <- i3p3_next_dose(plan(active = 0.3), escalation)
  expect_match(printed(advice), "lowest arm is at dose level 2.*responses in 1 of 3 patients")
  backfilled <- rbind(
    cbind(escalation, backfill = FALSE),
    data.frame(level = 1, dlt = 0, expansion = FALSE, response = c(1, 1), backfill = TRUE)
  )
  expect_equal(i3p3_next_dose(plan(active = 0.3), backfilled)$arms$dose, c(1, 4))
})

test_that("a missing response that could move the arm is a caution", {
  unknown <- replace(escalation, "response", replace(escalation$response, 1, NA))
  expect_equal(
    codes(i3p3_next_dose(plan(active = 0.3), unknown), "caution"), "arms_await_responses"
  )
  expect_equal(codes(i3p3_next_dose(plan(active = 0.4), unknown), "caution"), character())
  none <- i3p3_next_dose(plan(active = 0.3), escalation[1:3])
  expect_equal(codes(none, "caution"), "arms_await_responses")
})

test_that("other arms are a departure, unless the latest responses came after the choice", {
  chosen <- with_arm(escalation, 3:4, NA)
  advice <- i3p3_next_dose(plan(active = 0.3), chosen)
  expect_equal(advice$arms$dose, 3:4)
  expect_match(
    advice$departures, "has dose level 3 and .* where the design gives dose level 2 and"
  )
  expect_true("arms_without_dates" %in% codes(advice, "note"))
  selected <- i3p3_select_dose(plan(active = 0.3), with_arm(escalation, 3:4, rep(1, 6)))
  expect_match(printed(selected), "where the design gives dose level 2")
  begun <- i3p3_next_dose(plan(active = 0.3), with_arm(escalation, 4, NA))
  expect_true("lowest_arm_not_fixed" %in% codes(begun, "check"))
  dated <- function(gap) {
    cbind(
      chosen, start_date = as.Date("2026-01-01") + c(rep(0:3, each = 3) * gap, 4 * gap, 4 * gap)
    )
  }
  expect_true(
    "arms_on_earlier_responses" %in% codes(i3p3_next_dose(plan(active = 0.3), dated(30)), "note")
  )
  expect_equal(codes(i3p3_next_dose(plan(active = 0.3), dated(60)), "departure"), "other_arms")
})

test_that("pooling counts in the choice and not at the looks, and says so", {
  data <- with_arm(with_arm(escalation, 3, c(1, 1, 0, 0, 0, 0)), 4, c(1, 1, 1, 0, 0, 0))
  expect_equal(i3p3_select_dose(plan(), data)$dose, 4)
  pooled <- i3p3_select_dose(plan(pool = TRUE), data)
  expect_equal(pooled[c("dose", "randomised")], list(dose = 3, randomised = FALSE))
  expect_equal(
    as.list(pooled$estimates[c("pooled_n", "pooled_responses")]),
    list(pooled_n = c(9, 9), pooled_responses = c(5, 3))
  )
  expect_match(printed(pooled), "pooled response rate, 5 of 9 .*not wholly randomised")
  expect_equal(
    unlist(glance(pooled)[c("response_rate", "pooled_response_rate")], use.names = FALSE),
    c(2 / 6, 5 / 9)
  )
  futile <- i3p3_select_dose(plan(pool = TRUE, futile_at = 2), data)
  expect_equal(list(futile$dose, futile$estimates$status), list(4, c("futile", "complete")))
  data$response[7:8] <- NA
  missing <- i3p3_select_dose(
    plan(pool = TRUE, margin = 0), replace(data, "response", replace(data$response, 10, 1))
  )
  expect_match(toString(missing$cautions), "missing for 2 patients at dose level 3")
})

test_that("a pooled utility says whom it leaves out for lack of the event", {
  data <- with_arm(with_arm(escalation, 3, rep(0:1, 3)), 4, rep(0:1, 3))
  design <- plan(pool = TRUE, event = "rash", utility = c(0, 30, 50, 100))
  left_out <- i3p3_select_dose(design, cbind(data, event = ifelse(data$expansion, 0, NA)))
  expect_equal(codes(left_out, "caution"), "pooled_without_event")
  expect_equal(codes(i3p3_select_dose(design, cbind(data, event = 0)), "caution"), character())
})

test_that("DLTs after the last of a protocol's own bounds do not pass unseen", {
  design <- plan(arms = 1, looks = 2, toxic_at = c(2, NA))
  advice <- i3p3_next_dose(design, with_arm(escalation, 4, 1, c(0, 0, 1, 1, 1, 1)))
  expect_true("dlts_not_monitored" %in% codes(advice, "check"))
})

test_that("a dose needs `min_n` patients to be recommended", {
  data <- with_arm(with_arm(escalation, 3, rep(1, 4)), 4, rep(0:1, 3))
  dose <- function(...) i3p3_select_dose(plan(...), data)$dose
  expect_equal(
    c(dose(), dose(min_n = 5), dose(min_n = 9), dose(min_n = 5, pool = TRUE)), c(3, 4, 4, 3)
  )
})

test_that("own bounds are monitored at their looks", {
  design <- plan(arms = 1, looks = 4, toxic_at = c(NA, 3), futile_at = c(0, NA))
  arm <- function(responses, dlt) i3p3_next_dose(design, with_arm(escalation, 4, responses, dlt))
  early <- arm(c(0, 0, 0), 1)
  expect_equal(early$arms$status, "open")
  expect_true("arm_toxic_before_look" %in% codes(early, "check"))
  expect_equal(arm(c(0, 0, 0, 0), c(1, 1, 1, 0))$arms$status, "futile")
  expect_equal(arm(c(0, 0, 0, 1), c(1, 1, 1, 0))$arms$status, "toxic")
  expect_equal(arm(rep(1, 6), c(1, 1, 0, 0, 0, 0))$arms$status, "complete")
  expect_equal(arm(rep(1, 8), c(1, 1, 0, 0, 0, 0, 1, 1))$arms$status, "toxic")
})

test_that("a patient who left without an assessment is a failure only if the design says so", {
  day <- function(days) as.Date("2026-01-01") + days
  log <- data.frame(
    Patient = 1:17, Level = c(escalation$level, rep(4, 5)), Expansion = 1:17 > 12,
    "First dose" = day(c(rep(0:3, each = 3) * 30, 130:133, 200)),
    DLT = c(ifelse(escalation$dlt == 1, "Yes", "No"), "No", "NE", "No", "No", "NE"),
    Response = c(rep("SD", 12), "NE", "", "", "", ""),
    "Date left" = day(c(rep(NA, 13), 135, 170, NA, 201)),
    check.names = FALSE
  )
  counts <- function(data, missing_response) {
    design <- plan(arms = 1, response_limit = 0.1, missing_response = missing_response, window = 28)
    if (is.character(data)) data <- i3p3_read_trial(data, design)
    advice <- i3p3_next_dose(design, data, day(205))
    list(
      advice$arms$responses_n - advice$arms$responses_pending,
      advice$findings$patient[advice$findings$code == "failures_assumed"]
    )
  }
  expect_equal(counts(log, "omit"), list(0, character()))
  # Patient 16 is still on the trial, and the window of patient 17 has not ended.
  expect_equal(counts(log, "failure"), list(3, "13, 14, 15"))
  file <- withr::local_tempfile(fileext = ".csv")
  write.csv(log, file, row.names = FALSE, na = "")
  expect_equal(counts(file, "failure"), list(3, "13, 14, 15"))
})

test_that("an arm that a later look has closed stays closed when a patient leaves", {
  design <- plan(arms = 1, looks = c(4, 6), toxic_at = c(NA, 3), window = 28)
  data <- transform(with_arm(escalation, 4, 0, dlt = c(1, 1, 1, NA)), evaluable = TRUE)
  expect_equal(i3p3_next_dose(design, data)$arms$status, "toxic")
  data$evaluable[16] <- FALSE
  expect_equal(i3p3_next_dose(design, data)$arms$status, "toxic")

  # With every rate 1, no arm can be recommended, whoever leaves.
  monitored <- plan(
    arms = 1, looks = c(4, 6), toxic_at = c(NA, 3), event = "grade 3", window = 28
  )
  result <- i3p3_simulate(
    monitored, rep(0.1, 4), n_trials = 500, seed = 1, true_event = rep(1, 4),
    accrual = i3p3_accrual(6, not_evaluable = 0.3)
  )
  expect_equal(result$by_dose$recommended, rep(0, 4))
})

test_that("an amendment does not turn arms that had opened into a departure", {
  data <- with_arm(escalation, c(2, 4), 0)
  wide <- plan(below = c(0, 2))
  amended <- i3p3_amend(wide, 5, expansion = i3p3_expansion(6))
  for (design in list(amended, i3p3_add_dose(wide, 3.5, "3a", 5))) {
    advice <- i3p3_next_dose(design, data)
    expect_length(advice$departures, 0)
    expect_true("arms_before_amendment" %in% codes(advice, "check"))
  }
  expect_equal(codes(i3p3_next_dose(plan(), data), "departure"), "other_arms")
})

test_that("an arm at a dose that nobody has had is pointed out", {
  advice <- i3p3_next_dose(i3p3_add_dose(plan(), 3.5, "3a", 5), escalation)
  expect_match(finding_text(advice, "arm_untried"), "No patient has had dose 3.5")
  expect_length(finding_text(i3p3_next_dose(plan(), escalation), "arm_untried"), 0)
})

test_that("a patient who counts as a failure is not said to have an assessment", {
  data <- with_arm(escalation, 4, "NE")
  data$start_date <- as.Date("2025-01-06") + 30 * (0:12 %/% 3)
  design <- plan(arms = 1, response_limit = 0.1, missing_response = "failure", window = 28)
  found <- i3p3_next_dose(design, data, "2026-01-01")$findings$code
  expect_equal(intersect(c("failures_assumed", "response_in_window"), found), "failures_assumed")
})
