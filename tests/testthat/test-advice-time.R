today <- as.Date("2026-03-01")

timed_design <- function(make = i3p3_design, pending = "predict", ...) {
  make(0.3, doses = 1:5, start = 2, window = 28, pending = pending, ...)
}

# Patients at one dose: `y` with a DLT and `m` without, long ago, and some followed for `days`.
at_dose <- function(y, m, days = NULL, level = 2) {
  data.frame(
    level = level, cohort = 1, dlt = rep(c(1, 0, NA), c(y, m, length(days))),
    start_date = today - c(rep(90, y + m), days)
  )
}

# Otherwise the DLTs could have excluded the dose before the pending patients had it.
with_dlts_today <- function(data) cbind(data, dlt_date = today + ifelse(data$dlt %in% 1, 0, NA))

test_that("the probabilities of each decision are those of the formula", {
  skip_on_cran()
  cases <- list(
    list(at_dose(2, 2, c(15, 8)), c(0, 0.4514, 0.5486), "D"),
    list(at_dose(1, 3, c(15, 8)), c(0.6366, 0.3001, 0.0633), "wait"),
    list(at_dose(2, 3, 24), c(0, 0.9032, 0.0968), "S"),
    list(at_dose(0, 5, 7), c(1, 0, 0), "E"),
    list(at_dose(1, 2), c(0, 1, 0), "S")
  )
  for (case in cases) {
    advice <- i3p3_next_dose(timed_design(), case[[1]], today)
    expect_named(advice$chances, c("E", "S", "D"))
    expect_within(advice$chances, case[[2]], 5e-5)
    expect_equal(advice$decision, case[[3]])
  }

  # Summed over every outcome of the pending patients.
  withr::local_seed(2)
  for (make in list(i3p3_design, boin_design, mtpi_design, mtpi2_design)) {
    days <- sort(sample(27, 4), decreasing = TRUE)
    outcomes <- as.matrix(expand.grid(rep(list(0:1), 4)))
    s <- rowSums(outcomes)
    weight <- apply(outcomes, 1, function(o) prod((1 - days / 28)^o)) * beta(2 + s, 4 + 4 - s + 1)
    says <- factor(sub("U", "", cell_of(make(0.3), rep(9, 16), 1 + s)), c("E", "S", "D"))
    advice <- i3p3_next_dose(timed_design(make), at_dose(1, 4, days), today)
    expect_within(advice$chances, tapply(weight, says, sum, default = 0) / sum(weight), 1e-12)
  }
})

test_that("a wait names its patients, its reason and the first day on which it could end", {
  skip_on_cran()
  design <- timed_design()
  data <- cbind(patient = paste0("P", 1:6), at_dose(1, 3, c(15, 8)))
  advice <- i3p3_next_dose(design, data, "2026-03-01")
  expect_match(advice$reason, paste(
    "1 of the 4 who finished .* P5 and P6 after 15 and 8 of 28 days; the probabilities are 64% to",
    "escalate, 30% to stay and 6% to de-escalate.*: wait, until 2026-03-21 if no further DLT"
  ))
  expect_equal(advice$what_if$decision, c("E", "S", "D"))

  clear <- function(data) replace(data, "dlt", list(ifelse(is.na(data$dlt), 0, data$dlt)))
  cases <- list(
    list(design, at_dose(0, 0, c(9, 5, 2)), "needs a patient who has finished"),
    list(design, at_dose(2, 3, 20 - 15), "stay waits while the last probability is above 15%"),
    list(timed_design(pending = i3p3_predict(0.8)), at_dose(1, 3, c(15, 8)), "needs 80%"),
    list(timed_design(min_evaluable = 6), at_dose(0, 5, 7), "needs 6 who have finished"),
    list(design, with_dlts_today(at_dose(3, 0, 9:4, level = 1)), "would by themselves exclude it"),
    list(timed_design(boin_design, "tite"), at_dose(0, 1, c(9, 3)), "more than half"),
    list(timed_design(crm_design, "tite"), at_dose(0, 0, c(27, 20, 9)), "finished without a DLT"),
    list(timed_design(pending = "wait"), at_dose(0, 1, c(9, 3)), "is pending for patients")
  )
  for (case in cases) {
    advice <- i3p3_next_dose(case[[1]], case[[2]], today)
    expect_match(advice$reason, case[[3]])
    on <- function(day) i3p3_next_dose(case[[1]], clear(case[[2]]), day)$decision
    expect_equal(c(on(advice$resume - 1), on(advice$resume)) == "wait", c(TRUE, FALSE))
  }
  data <- data.frame(level = 2, dlt = c(0, 0, NA), followup = c(28, 28, 20))
  expect_match(i3p3_next_dose(design, data)$reason, "wait, 8 more days if")
})

test_that("the advice follows TITE-BOIN's table on both sides of each bound", {
  skip_on_cran()
  design <- timed_design(boin_design, "tite")
  cells <- i3p3_table(design)$pending
  cells <- cells[cells$n == 9 & cells$pending %in% c(1, 4, 5) & cells$dlt <= 5, ]
  for (cell in split(cells, seq_len(nrow(cells)))) {
    bound <- c(stats::na.omit(c(cell$escalate_from, cell$deescalate_to)), cell$pending / 2)[1]
    given <- vapply(bound + c(1e-4, -1e-4), function(sum) {
      days <- rep(28 * sum / cell$pending, cell$pending)
      data <- with_dlts_today(at_dose(cell$dlt, 9 - cell$dlt - cell$pending, days))
      i3p3_next_dose(design, data, today)$decision
    }, "")
    expect_equal(paste(unique(given), collapse = "/"), cell$decision)
  }
  expect_match(
    i3p3_next_dose(design, at_dose(1, 3, c(15, 8)), today)$reason, "imputed, the DLT rate of 23%"
  )
})

test_that("TITE-CRM's fits are dfcrm's", {
  skip_on_cran()
  skip_if_not_installed("dfcrm")
  withr::local_seed(3)
  for (model in rep(c("power", "logistic"), 4)) {
    design <- timed_design(crm_design, "tite", model = model, exclusion_cutoff = 1)
    data <- data.frame(level = sort(sample(4, 12, TRUE)), dlt = rbinom(12, 1, 0.2))
    data$followup <- c(rep(28, 6), sample(0:27, 6))
    theirs <- dfcrm::titecrm(
      design$skeleton, 0.3, data$dlt, data$level, followup = data$followup, obswin = 28,
      model = if (model == "power") "empiric" else model
    )
    expect_within(i3p3_next_dose(design, data)$estimates$estimate, theirs$ptox, 1e-4)
  }

  # The pending patients overrule the finished ones.
  data <- data.frame(level = 2, dlt = rep(1:0, c(6, 40)), followup = 27.5)
  design <- timed_design(crm_design, "tite", exclusion_cutoff = 1, n_max = 60)
  theirs <- dfcrm::titecrm(design$skeleton, 0.3, data$dlt, data$level, followup = data$followup,
                           obswin = 28)
  expect_within(i3p3_next_dose(design, data)$estimates$estimate, theirs$ptox, 1e-4)
})

test_that("backfill never moves the current dose, whatever the design", {
  for (design in c(i3p3_paper_designs(0.3), list(g3_design(doses = 1:6)))) {
    plain <- i3p3_next_dose(design, "1NNN 2NNN 3NNN 4NNN")
    advice <- i3p3_next_dose(design, "1NNN 2NNN 3NNN 4NNN b2NNN")
    expect_equal(advice[c("dose", "departures")], plain[c("dose", "departures")])
    expect_match(
      printed(advice), "12 patients evaluated.* Backfill patients: 3 patients.* no backfill"
    )
  }
  design <- boin_design(0.3, doses = 1:5)
  expect_equal(i3p3_next_dose(design, "1NNN 2NNN 3NNN 4NNN 2NNN")$dose, 3)
  expect_equal(i3p3_select_mtd(design, "1NNN 2NNN b1NT")$estimates$n, c(5, 3, 0, 0, 0))

  advice <- i3p3_next_dose(design, "1NNN 2NNN 3NNN 4NNN b2TTTTT")
  expect_equal(
    advice[c("dose", "decision", "excluded")], list(dose = 1, decision = "DU", excluded = 2:5)
  )
  expect_match(advice$reason, "at dose level 2, with 5 of 8.*: exclude dose level 2 and all higher")
  # With no rule for them, pending backfill patients are awaited if they could change the advice.
  expect_equal(i3p3_next_dose(design, "1NNN 2NNN 3NNN b2???")$dose, 4)
  expect_equal(i3p3_next_dose(design, "1NNN 2NNN 3NNN b2TTT??")$decision, "wait")
  expect_refused(i3p3_next_dose(design, "b1NNN"), "no evaluable patient in a main cohort")
})

test_that("backfill is offered, and pooled where it conflicts", {
  design <- boin_design(0.3, doses = 1:5, backfill = i3p3_backfill(cap = 6))
  advise <- function(more) i3p3_next_dose(design, paste("1NNN 2NNN 3NNN", more))
  expect_equal(advise("b2TT????")$dose, 3)
  expect_equal(
    advise("4???")[c("decision", "backfill_dose")], list(decision = "wait", backfill_dose = 3)
  )
  expect_equal(advise("4??? b3N??")$backfill_dose, 2)
  expect_equal(advise("")$backfill_dose, 3)
  expect_match(
    printed(advise("")), "level 2 until the next cohort begins, and then open at dose level 3"
  )

  # 3 of 6 at level 2 says D. Pooled, 3 of 9 says S; 4 of 9 says D, and so does level 2 alone.
  expect_match(
    advise("b2TTT")$reason, "backfilled dose level 2 .* 3 of 9 .* a stay: stay at dose level 3"
  )
  expect_equal(i3p3_next_dose(design, "1NNN 2NNN 3NNT b2TTT")$dose, 1)
  expect_match(advise("b2NNNNNNNNN 4NNT b2TTTTTTT")$cautions, "Pooling|lower dose", all = FALSE)
  expect_match(advise("b3N")$departures, "#10 .* backfilled while the design offered dose level 2")
  expect_match(advise("2NNN")$notes, "If cohort 4 was backfill, mark it")

  paths <- i3p3_paths(design, "1NNN 2NNN 3NNN b2TTT", cohorts = 2)$paths
  again <- vapply(paths$path, function(path) advise(paste("b2TTT", path))$dose, 0L)
  expect_equal(paths$dose, unname(again))
})

test_that("before an amendment's first cohort, backfill may follow the old rules or the new", {
  design <- i3p3_design(0.3, doses = 1:5, window = 28, backfill = TRUE)
  later <- function(from_cohort) i3p3_amend(design, from_cohort, backfill = i3p3_backfill(from = 3))
  data <- data.frame(
    level = c(rep(1:3, each = 3), 2), dlt = 0, backfill = 1:10 == 10,
    start_date = today + c(rep(c(0, 30, 60), each = 3), 65)
  )
  expect_equal(i3p3_next_dose(later(4), data, today + 100)$departures, character())
  expect_match(
    i3p3_next_dose(later(3), data, today + 100)$departures, "#10 .* below the lowest dose that may"
  )
  waiting <- i3p3_next_dose(later(4), data[1:9, ], today + 65)
  expect_equal(waiting$backfill_dose, NA_integer_)
  expect_match(waiting$cautions, "not yet in force, dose level 2 is open to backfill")
  expect_equal(i3p3_next_dose(later(3), data[1:9, ], today + 65)$cautions, character())
})

test_that("backfill that an amendment has ended is a departure, and its guess is always stated", {
  design <- i3p3_design(0.3, doses = 1:8, window = 28, backfill = i3p3_backfill(9))
  ended <- i3p3_next_dose(i3p3_amend(design, 3, backfill = FALSE), "1NNN 2NNN b1N 3NNN 4NNN b3N")
  expect_match(ended$departures, "^Patient #14 .* the rules in force had no backfill")
  expect_equal(ended$notes, character())
  lowered <- i3p3_amend(design, 5, backfill = i3p3_backfill(6))
  expect_match(
    i3p3_next_dose(lowered, "1NNN 2NNN 3NNN 4NNN b3NNN")$cautions, "in force, dose level 3 is open"
  )
})

test_that("backfill may have a dose that is added from the next cohort, but not from a later one", {
  design <- i3p3_design(0.3, doses = c(10, 20, 40, 80), window = 28, backfill = TRUE)
  added <- function(from_cohort) i3p3_add_dose(design, 30, "2a", from_cohort)
  data <- data.frame(
    dose = c(rep(c(10, 20, 40), each = 3), 30, 30, 80), dlt = 0, backfill = 1:12 %in% 10:11,
    start_date = today + c(rep(c(0, 30, 60), each = 3), 65, 66, 100)
  )
  expect_match(i3p3_next_dose(added(4), data[1:11, ], today + 101)$reason, "escalate to dose 80")
  expect_equal(i3p3_next_dose(added(4), data, today + 101)$decision, "wait")
  expect_error(i3p3_next_dose(added(5), data, today + 101), "backfilled during .*cohort 5")
})

test_that("a timeline has the expansion's patients too", {
  design <- i3p3_design(0.3, doses = 1:2, n_max = 3, window = 28, expansion = i3p3_expansion(6))
  data <- data.frame(
    level = 1, dlt = 0, expansion = 1:5 > 3, start_date = today + c(0, 1, 2, 40, 41)
  )
  plot <- plot(i3p3_next_dose(design, data, today + 45), type = "timeline")
  expect_equal(plot$data$kind, rep(c("Main cohort", "Expansion"), 3:2))
})

test_that("a backfill patient's departure names the limit that was passed", {
  departure <- function(data, ..., most = Inf) {
    design <- i3p3_design(0.3, doses = 1:4, window = 28, max_at_dose = most,
                          backfill = i3p3_backfill(...))
    i3p3_next_dose(design, data)$departures
  }
  expect_match(departure("1NNN b1N"), "not below the current dose")
  expect_match(departure("1NNN 2NNN b1NN", total = 1), "#8 .* after the total for backfill")
  expect_match(departure("1NNN 2NNN b1NNNN", most = 6), "#10 .* had its most patients")
})

test_that("a past decision is judged on what was known then", {
  design <- timed_design(boin_design, "tite")
  data <- data.frame(
    level = rep(2:3, each = 3), dlt = c(0, 0, 1, 0, 0, 0),
    start_date = today + c(0, 1, 20, 30, 31, 32), dlt_date = today + c(NA, NA, 40, NA, NA, NA)
  )
  judge <- function(data, design) i3p3_next_dose(design, data, today + 90)
  expect_equal(judge(data, design)$departures, character())
  expect_match(
    judge(data, timed_design(pending = "wait"))$departures,
    "2 began on 2026-03-31 while .* was pending"
  )
  expect_match(judge(data, timed_design())$departures, "while the design called for a wait")
  data$dlt_date[3] <- today + 25
  expect_match(
    judge(data, design)$departures, "had dose level 3 where the design advised dose level 2"
  )
  undated <- judge(data[1:3], design)
  expect_equal(undated$departures, character())
  expect_equal(i3p3_next_dose(design, "2NNN 3NNN")$notes, character())
  expect_match(undated$notes, "do not say what was known then", all = FALSE)
})

test_that("late DLTs close a lower dose for now, and then for good", {
  design <- timed_design()
  data <- data.frame(
    level = rep(2:3, c(6, 1)), cohort = rep(1:2, c(6, 1)), dlt = rep(c(1, NA), 3:4),
    start_date = today - c(20, 20, 20, 9, 8, 7, 3), dlt_date = today - rep(c(1, NA), 3:4)
  )
  advice <- i3p3_next_dose(design, data, today)
  expect_equal(
    advice[c("dose", "excluded", "provisional")],
    list(dose = 1, excluded = integer(), provisional = 2:5)
  )
  expect_match(advice$reason, "closed while its other outcomes are pending")
  data$dlt[4] <- 1
  advice <- i3p3_next_dose(design, data, today)
  expect_equal(advice$excluded, 2:5)
  expect_match(advice$reason, "even if no pending patient has a DLT, with 4 of 6")
})

test_that("dates that do not fit are refused, or draw a note", {
  skip_on_cran()
  design <- timed_design()
  data <- at_dose(1, 4, 7)
  notes <- function(data, as_of = today, with = design) {
    toString(i3p3_next_dose(with, data, as_of)$notes)
  }
  expect_refused(
    i3p3_next_dose(design, data, today - 8), "first dose of patient #6 .* after `as_of`"
  )
  expect_refused(i3p3_next_dose(design, data), "needs `as_of`")
  expect_refused(
    i3p3_next_dose(design, "2NNT 2NN?"), "no `start_date` or `followup` for patient #6"
  )
  expect_equal(i3p3_next_dose(design, "2???")$decision, "wait")
  for (as_of in list("1/3/2026", "2026-02-30", 5, today + 0:1, as.Date(NA))) {
    expect_refused(i3p3_next_dose(design, data, as_of), "`as_of` must be one date")
  }
  expect_refused(i3p3_select_mtd(design, n = 1:5, dlt = 1:5, as_of = today), "goes with `data`")
  with_dlt_on <- function(day) cbind(data, dlt_date = today + c(day, rep(NA, 5)))
  expect_refused(i3p3_next_dose(design, with_dlt_on(-91), today), "before the patient's first dose")
  expect_refused(i3p3_next_dose(design, cbind(data, followup = -1), today), "0 or more")

  expect_match(notes(with_dlt_on(-50)), "DLT came after the 28-day window for patient #1")
  expect_match(i3p3_next_dose(design, with_dlt_on(3), today)$cautions, "dated after", all = FALSE)
  expect_match(notes(data, today + 30), "overdue for patient #6")
  expect_match(i3p3_next_dose(design, at_dose(2, 3, 40), today)$cautions, "overdue", all = FALSE)
  data$dlt[6] <- 0
  expect_match(notes(data), "No DLT is recorded for patient #6 .* pending")
  expect_match(notes(data, NULL), "Without a cut-off date")
  expect_match(notes(data, with = i3p3_design(0.3, start = 2)), "no DLT window")
  expect_warning(i3p3_select_mtd(design, data, as_of = today), "pending for 1 patient")
  expect_equal(
    i3p3_next_dose(design, data, as.POSIXct("2026-03-01 23:30", tz = "Asia/Tokyo"))$as_of, today
  )
})

test_that("a cohort that is still filling has places, and is no departure", {
  advice <- i3p3_next_dose(timed_design(), at_dose(0, 0, c(9, 3)), today)
  expect_equal(advice[c("places", "departures")], list(places = 1, departures = character()))
  expect_match(printed(advice), "Cohort 1 can still take 1 patient at dose level 2")
  expect_equal(i3p3_next_dose(timed_design(), at_dose(2, 0), today)$places, 0)

  # A cohort that returns to a dose is not cut short by what was known when it began.
  data <- rbind(at_dose(2, 1), at_dose(0, 3, level = 1), at_dose(0, 0, 1))
  data$cohort <- rep(1:3, c(3, 3, 1))
  expect_equal(i3p3_next_dose(timed_design(boin_design, "tite"), data, today)$places, 2)
})

test_that("timelines draw a bar for each patient, and durations a point for each design", {
  skip_on_cran()
  advice <- i3p3_next_dose(timed_design(), at_dose(1, 3, c(15, 8)), today)
  layers <- drawn(plot(advice, type = "timeline"))
  expect_equal(layers[[2]]$xend - layers[[2]]$x, c(28, 28, 28, 28, 15, 8))
  expect_equal(unlist(lapply(layers, `[[`, "xintercept")), as.numeric(today) + c(0, 20))
  marked <- i3p3_next_dose(timed_design(), "2NNN 3NNN b2NT")
  expect_refused(plot(marked, type = "timeline"), "each patient's `start_date`")
  expect_true(2 %in% vapply(drawn(plot(marked)), nrow, 0L))

  designs <- i3p3_vary(timed_design(), backfill = c(TRUE, FALSE))
  run <- function(count, ...) {
    truths <- i3p3_scenarios(0.3)[seq_len(count), 1:5, drop = FALSE]
    i3p3_simulate(designs, truths, accrual = i3p3_accrual(3), n_trials = 20, seed = 1, ...)
  }
  oc <- run(2, keep_trials = TRUE)
  expect_equal(drawn(plot(oc, type = "duration"))[[2]]$x, rep(summary(oc)$duration, 2))
  expect_equal(drawn(plot(run(5), type = "duration"))[[2]]$y[1:2], summary(run(5), "design")$pcs)
  first <- oc$trials[oc$trials$trial == 2 & oc$trials$design == names(designs)[1], ]
  expect_equal(nrow(drawn(plot(oc, trial = 2))[[2]]), sum(first$scenario == first$scenario[1]))
  expect_refused(plot(run(1), type = "timeline"), "keep_trials = TRUE")
  expect_refused(plot(oc, type = "duration", trial = 2), "goes with")
  expect_refused(plot(i3p3_exact(target = 0.3, true_tox = 0.3), type = "duration"), "`accrual`")
})
