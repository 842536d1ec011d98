# Simulated trials in calendar time against plain R, which is given the same patients.

timed_rules <- c("wait", "predict", "tite_boin", "tite_crm", "backfill")

trial_days <- function(rows) as.numeric(rows$start_date - as.Date("2001-01-01"))

# Gives plain R the outcome of the k-th patient among the simulated `rows`.
simulated_fates <- function(rows) {
  fates <- ifelse(rows$evaluable, c("N", "T")[rows$dlt + 1], "X")
  function(k, dose) {
    k <- min(k, nrow(rows))
    list(fate = fates[k], days = rows$followup[k], response = rows$response[k] == 1)
  }
}

# How many doses and days of the simulated `rows` are not those of plain R's `patients`.
unequal_patients <- function(rows, patients) {
  if (nrow(rows) != length(patients$dose)) {
    return(abs(nrow(rows) - length(patients$dose)))
  }
  sum(rows$level != patients$dose, abs(trial_days(rows) - patients$start) > 1e-6)
}

unequal_trial <- function(rows, plain) {
  unequal_patients(rows, plain$patients) + count_unequal(rows$mtd[1], plain$mtd)
}

random_pace <- function(design) {
  list(
    hold = identical(design$pending, "wait") && pick(TRUE, FALSE), halt = pick(TRUE, FALSE),
    review = pick(0, 0, 4)
  )
}

fixed_accrual <- function(pace) {
  settings <- list(1, pick(3, 5.5, 14), "fixed", not_evaluable = pick(0, 0.15))
  do.call(i3p3_accrual, c(settings, pace))
}

one_timed_trial <- function(design, truth, accrual, response = truth) {
  i3p3_simulate(
    design, truth, accrual = accrual, true_response = response, n_trials = 1, keep_trials = TRUE
  )
}

plain_timed_trial <- function(design, rows, accrual, pace, ...) {
  do.call(
    ref_timed_trial, c(list(design, function() accrual$per, simulated_fates(rows), ...), pace)
  )
}

calendar_difference <- function(rule) {
  design <- random_timed_design(rule)
  pace <- random_pace(design)
  accrual <- fixed_accrual(pace)
  oc <- one_timed_trial(design, sort(runif(length(design$doses), 0.02, 0.6)), accrual)
  plain <- plain_timed_trial(design, oc$trials, accrual, pace)
  figures <- c("duration", "turned_away")
  unequal_trial(oc$trials, plain) +
    (largest_difference(summary(oc)[figures], plain[figures]) > 0.001)
}

rolling_six_difference <- function(start) {
  design <- three_plus_three_design(
    0.3, doses = 1:4, start = start, window = 28, pending = "rolling", stagger = random_stagger()
  )
  accrual <- fixed_accrual(list(review = pick(0, 0, 8)))
  rows <- one_timed_trial(design, sort(runif(4, 0, 0.5)), accrual, response = NULL)$trials
  unequal_trial(rows, ref_rolling_trial(design, accrual$per, simulated_fates(rows), accrual$review))
}

timed_expansion_difference <- function(arms) {
  e <- random_expansion(sample(4:9, 1), arms)
  design <- i3p3_design(0.3, doses = 1:4, n_max = 12, window = 28, expansion = e)
  e <- design_expansion(design)
  accrual <- i3p3_accrual(
    1, 10, "fixed", not_evaluable = pick(0, 0.2), hold = pick(TRUE, FALSE), review = pick(0, 7),
    response_days = pick(28, 56), expansion_rate = pick(1, 4)
  )
  # With no DLT at the lowest dose there is always an MTD.
  oc <- one_timed_trial(design, c(0, sort(runif(3, 0, 0.4))), accrual, runif(4, 0, 0.6))
  rows <- oc$whole_trials[oc$whole_trials$expansion, ]
  doses <- max(1, oc$trials$mtd[1] - arms + 1):oc$trials$mtd[1]
  patients <- data.frame(
    days = rows$followup, evaluable = rows$evaluable, event = rows$dlt %in% 1,
    response = rows$response %in% 1
  )
  if (nrow(rows) == 0) {
    # A bound of no events closes every arm before its first patient.
    return(count_unequal(reference_bounds(e)$toxic_at[1], 0))
  }
  opens <- max(trial_days(oc$trials) + oc$trials$followup) + accrual$review
  plain <- ref_timed_expansion(
    e, doses, patients, opens, 10 / accrual$expansion_rate, accrual$response_days, accrual$hold
  )
  end <- ref_expansion_end(e, doses, plain, accrual$response_days)
  unequal_patients(rows, plain) + (largest_difference(summary(oc)$total_duration, end) > 0.001)
}

parts_difference <- function(rule) {
  parts <- list(a = random_timed_design(pick("wait", "backfill")), b = random_timed_design(rule))
  needs <- random_needs(parts$b, parts$a)
  trial <- i3p3_parallel(
    a = parts$a, b = parts$b, needs = list(b = list(a = needs)),
    together = pick(TRUE, TRUE, TRUE, FALSE), when_held = pick("wait", "stay")
  )
  truth <- lapply(parts, function(design) sort(runif(length(design$doses), 0.02, 0.45)))
  paces <- lapply(parts, random_pace)
  accrual <- lapply(paces, fixed_accrual)
  oc <- one_timed_trial(trial, truth, accrual)
  rows <- split(oc$trials, factor(oc$trials$part, names(parts)))
  leader <- plain_timed_trial(parts$a, rows$a, accrual$a, paces$a)
  limits <- ref_limits(
    parts$a, leader, paces$a$halt, needs, trial$together, trial$when_held == "stay"
  )
  follower <- plain_timed_trial(parts$b, rows$b, accrual$b, paces$b, limits = limits)
  end <- max(leader$duration, follower$opened + follower$duration)
  unequal_trial(rows$a, leader) + unequal_trial(rows$b, follower) +
    (largest_difference(oc$whole$duration, end) > 0.001)
}

timed_checks <- function() {
  timed_check <- function(what, labels, difference) {
    new_check(
      what, "A plain R simulator, given the same patients",
      "Doses, days of a first dose (to 1e-6), MTDs and durations (to 0.001 days) that differ", 0,
      function() each_case(labels, difference)
    )
  }
  list(
    "plain-calendar-time" = timed_check(
      "Trials that wait, predict, use TITE-BOIN or TITE-CRM, or backfill, with random settings",
      rep(timed_rules, 8), calendar_difference
    ),
    "plain-rolling-six" = timed_check(
      "Trials of the rolling six", rep(1:2, 6), rolling_six_difference
    ),
    "plain-timed-expansion" = timed_check(
      "Random expansions in calendar time", rep(1:4, 4), timed_expansion_difference
    ),
    "plain-parts" = timed_check(
      "Two linked parts in calendar time", rep(timed_rules, 2), parts_difference
    )
  )
}
