# The operating characteristics of a trial with several parts.

test_that("parts that run in turn have the check values", {
  trial <- i3p3_parallel(
    mono = i3p3_design(0.3, n_max = 18), combo = i3p3_design(0.3, n_max = 15),
    needs = list(combo = list(mono = 2:4)), together = FALSE
  )
  oc <- i3p3_exact(trial, two_truths)
  rows <- as.data.frame(oc)
  combo <- rows[rows$part == "combo", ]
  expect_within(combo$selection, c(0.4905920, 0.4340446, 0.0342526), 1e-6)
  expect_within(combo$patients, c(8.418422, 5.522711, 0.475247), 1e-6)
  alone <- i3p3_exact(trial$parts$mono, two_truths$mono)
  expect_equal(oc$parts$mono$by_dose, alone$by_dose)
  never <- alone$by_scenario$no_selection + alone$by_dose$selection[1]
  expect_equal(summary(oc)$never_opened, c(0, never))
  expect_equal(glance(oc)$patients, sum(rows$patients))
  sizes <- oc$parts$combo$sample_sizes
  expect_equal(
    c(sizes$chance[sizes$n == 0], sum(sizes$n * sizes$chance)), c(never, sum(combo$patients))
  )
  expect_match(printed(oc), "What the links cost .*combo Scenario 1 3.7%.*Part \"combo\"")
})

test_that("a part that needs two linked parts has the mixture over both", {
  design <- i3p3_design(0.3, doses = 1:3, n_max = 9, window = 28)
  needs <- list(b = list(a = 1:3), c = list(a = c(NA, 2, 3), b = c(1, 1, 2)))
  trial <- i3p3_parallel(a = design, b = design, c = design, needs = needs, together = FALSE)
  rates <- rbind(low = c(0.1, 0.2, 0.3), high = c(0.3, 0.4, 0.6))
  truth <- list(a = rates, b = rates, c = rates)
  exact <- i3p3_exact(trial, truth)$parts$c
  timed <- i3p3_simulate(trial, truth, accrual = i3p3_accrual(3), n_trials = 2e4, seed = 1)$parts$c
  for (name in c("selection", "patients")) {
    errors <- timed$by_dose[[paste0(name, "_se")]] + 1e-9
    expect_within((timed$by_dose[[name]] - exact$by_dose[[name]]) / errors, 0, 4)
  }
})

test_that("the first part has the results of its design alone, and the parts are independent", {
  skip_on_cran()
  withr::local_seed(31)
  for (kind in rep(kinds, 2)) {
    leader <- random_dated_design(kind)
    follower <- i3p3_design(0.3, doses = 1:3, window = 28)
    trial <- i3p3_parallel(
      a = leader, b = follower, needs = list(b = list(a = random_needs(follower, leader)))
    )
    accrual <- i3p3_accrual(
      pick(2, 6), gaps = pick("exponential", "fixed"), not_evaluable = pick(0, 0.2),
      hold = pick(FALSE, TRUE), halt = pick(FALSE, TRUE), review = pick(0, 0, 9)
    )
    truth <- list(a = random_truth(leader), b = 1:3 / 10)
    run <- function(x, rates) {
      i3p3_simulate(
        x, rates, accrual = accrual, true_response = rates, n_trials = 40, seed = 2,
        keep_trials = TRUE
      )
    }
    alone <- run(leader, truth$a)
    first <- run(trial, truth)$parts$a
    expect_equal(
      first[c("by_dose", "trials", "time_spent")], alone[c("by_dose", "trials", "time_spent")]
    )
    expect_equal(first$by_scenario[names(alone$by_scenario)], alone$by_scenario)
  }
  design <- i3p3_design(0.3, doses = 1:3, n_max = 9, window = 28)
  for (accrual in list(NULL, i3p3_accrual(3))) {
    oc <- i3p3_simulate(
      i3p3_parallel(a = design, b = design), list(a = 1:3 / 6, b = 1:3 / 6), accrual = accrual,
      n_trials = 2000, seed = 1, keep_trials = TRUE
    )
    expect_equal(
      oc$parts$a$by_dose,
      i3p3_simulate(design, 1:3 / 6, accrual = accrual, n_trials = 2000, seed = 1)$by_dose
    )
    dlts <- tapply(oc$trials$dlt, oc$trials[c("trial", "part")], sum)
    expect_within(cor(dlts)[1, 2], 0, 4 / sqrt(2000))
  }
})

test_that("the days of a following part are those worked out by hand", {
  trial <- two_parts(
    mono = list(n_max = 12), combo = list(n_max = 9, expansion = i3p3_expansion(2, arms = 1))
  )
  oc <- i3p3_simulate(
    trial, list(mono = numeric(4), combo = numeric(3)), n_trials = 1, keep_trials = TRUE,
    accrual = list(mono = i3p3_accrual(1, 20, "fixed"), combo = i3p3_accrual(1, 5, "fixed"))
  )
  # The monotherapy's cohorts finish on days 68, 148, 228 and 308.
  rows <- oc$whole_trials[oc$whole_trials$part == "combo", ]
  expect_equal(days_of(rows), c(148, 153, 158, 228, 233, 238, 308, 313, 318, 346, 351))
  figures <- summary(oc$parts$combo)[c("days_to_open", "days_held", "duration", "total_duration")]
  expect_equal(unlist(figures, use.names = FALSE), c(148, 80, 198, 231))
  expect_equal(as.list(glance(oc)[c("patients", "duration")]), list(patients = 23, duration = 379))
  spent <- oc$parts$combo$time_spent
  expect_equal(c(spent$days[spent$part == "held"], sum(spent$days)), c(80, 231))
  expect_false("held" %in% oc$parts$mono$time_spent$part)
  drawn(plot(oc$parts$combo, type = "time"))
})

test_that("a part that never opens treats nobody, and has no share of its patients", {
  truth <- list(mono = rep(1, 4), combo = rep(0.9, 3))
  timed <- i3p3_simulate(
    two_parts(), truth, accrual = i3p3_accrual(3), n_trials = 9, keep_trials = TRUE
  )
  for (oc in list(i3p3_exact(two_parts(together = FALSE), truth), timed)) {
    shown <- c("never_opened", "sample_size", "pcs", "overdose_risk", "early_stop", "safety")
    figures <- summary(oc$parts$combo)[shown]
    expect_equal(unlist(figures, use.names = FALSE), c(1, 0, 1, 0, 0, NA))
    expect_match(printed(oc), "Never opens 100.0%")
  }
  expect_equal(unique(timed$trials$part), "mono")
})

test_that("results do not depend on threads or on a cluster", {
  rates <- lapply(two_truths, function(own) rbind(own, own / 2, own / 3, deparse.level = 0))
  plan <- list(expansion = i3p3_expansion(6, active = 0.3))
  studies <- function(threads) {
    list(
      i3p3_simulate(
        two_parts(combo = plan), rates, true_response = rates["combo"], accrual = i3p3_accrual(3),
        n_trials = 9000, seed = 1, threads = threads
      ),
      i3p3_simulate(
        two_parts(), rates, accrual = i3p3_accrual(3), n_trials = 9, seed = 1, keep_trials = TRUE
      ),
      i3p3_simulate(two_parts(together = FALSE), rates, n_trials = 99, seed = 1, threads = threads)
    )
  }
  local <- studies(1)
  expect_identical(studies(2), local)
  local_cluster()
  expect_identical(studies(1), local)
})

test_that("bad input names its cause", {
  design <- i3p3_design(0.3, doses = c(10, 20, 40))
  make <- function(...) i3p3_parallel(a = design, b = design, needs = list(...))
  expect_refused(i3p3_parallel(a = design), "2 to 6 parts, not 1")
  expect_refused(i3p3_parallel(design, design), "designs whose names differ")
  expect_refused(i3p3_parallel(a = design, A = design), "differ in more than case")
  expect_refused(i3p3_parallel(a = design, b = design, need = list()), "`need` must be a design")
  expect_refused(make(c = list(a = 1:3)), "`needs` names \"c\", which is no part")
  expect_refused(make(b = list(c = 1:3)), "`needs\\$b` names \"c\", which is no part")
  expect_refused(make(b = 1:3), "`needs\\$b` must be a list that is named by the parts")
  expect_refused(make(a = list(b = 1:3)), "\"a\" needs part \"b\", which does not come before it")
  expect_refused(make(b = list(b = 1:3)), "needs itself")
  expect_refused(make(b = list(a = c(2, 1, 3))), "levels that do not fall, not c\\(2, 1, 3\\)")
  expect_refused(make(b = list(a = c(1, NA, 3))), "any NA comes first")
  expect_refused(make(b = list(a = c(10, 20, 40))), "Give levels, not doses")
  expect_refused(make(b = list(a = 1:2)), "3 levels, one for each dose of part \"b\"")

  trial <- make(b = list(a = 1:3))
  rates <- 1:3 / 10
  expect_error(
    i3p3_exact(trial, list(a = rates, b = rates)), "`together = FALSE`",
    class = "i3p3_needs_accrual"
  )
  trial$together <- FALSE
  exact <- function(...) i3p3_exact(trial, list(...))
  expect_refused(i3p3_exact(trial, rates), "`true_tox` must be a list that is named by the parts")
  expect_refused(exact(a = rates), "`true_tox` has nothing for part \"b\"")
  expect_refused(exact(a = rates, b = 1:2 / 10), "In part \"b\": ")
  expect_refused(
    exact(a = rates, b = rbind(rates, rates / 2)),
    "do not pair up: part \"a\" has 1 and part \"b\" has 2"
  )
  expect_refused(
    exact(a = rbind(x = rates, y = rates), b = rbind(y = rates, x = rates)), "is in different rows"
  )
  expect_refused(
    i3p3_simulate(trial, list(a = rates, b = rates), keep_trials = TRUE), "with an `accrual`"
  )
  unlisted <- i3p3_parallel(
    a = i3p3_design(0.3), b = design, needs = list(b = list(a = 2:4)), together = FALSE
  )
  expect_refused(
    i3p3_exact(unlisted, list(a = rates, b = rates)),
    "level 4 of part \"a\", whose `true_tox` has 3"
  )
})

test_that("functions that take one design say which part to pass", {
  trial <- two_parts()
  for (f in list(i3p3_table, i3p3_paths, i3p3_vary, i3p3_worst_case)) {
    expect_refused(
      f(trial), "2 parts, and this takes one.*`trial\\$parts\\$mono` or `trial\\$parts\\$combo`"
    )
  }
  expect_error(i3p3_amend(trial, 2, n_max = 12), class = "i3p3_several_parts")
  expect_error(i3p3_sample_size(trial, two_truths, 0.5), class = "i3p3_several_parts")
  expect_error(i3p3_exact(list(trial, trial), two_truths), class = "i3p3_several_parts")
  oc <- i3p3_exact(two_parts(together = FALSE), two_truths)
  expect_refused(c(oc, oc), "cannot be joined")
  expect_refused(plot(trial), "`plot\\(x\\$parts\\$mono\\)`")
  trial$mono <- trial$parts$mono
  expect_refused(i3p3_next_dose(trial), "trial\\$parts\\$mono <- design")
})
