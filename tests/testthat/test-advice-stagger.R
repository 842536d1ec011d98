# The advice under staggered dosing, the rolling six, and backfill's `from` and `conflict`.

day <- function(days) as.Date("2026-01-01") + days

dated <- function(level, dlt, start, ...) data.frame(level, dlt, start_date = day(start), ...)

sentinel <- function(...) mg_design(window = 28, stagger = c(14, 2), ...)

test_that("during a gap there are no places, and the advice names the day on which it ends", {
  advice <- i3p3_next_dose(sentinel(), dated(1, NA, 0), day(0))
  expect_equal(
    advice[c("decision", "dose", "places", "most_places", "resume", "in_gap")],
    list(
      decision = "wait", dose = NA_integer_, places = 0, most_places = 0, resume = day(14),
      in_gap = TRUE
    )
  )
  expect_match(printed(advice), "^Wait: the next patient at 10 mg .* may be dosed from 2026-01-15")
  expect_no_match(printed(advice), "escalate")
  expect_equal(i3p3_next_dose(sentinel(), dated(1, NA, 0), day(13))$resume_in, 1)

  after <- i3p3_next_dose(sentinel(), dated(1, NA, 0), day(14))
  expect_equal(after[c("places", "in_gap", "gaps")], list(places = 2, in_gap = FALSE, gaps = 2))
  expect_match(printed(after), "leave at least 2 days after each patient")
  expect_equal(i3p3_next_dose(sentinel(), dated(1, NA, c(0, 14)), day(15))$resume, day(16))
  expect_equal(i3p3_next_dose(sentinel())$gaps, c(14, 2))
})

test_that("a gap outlasts the sentinel's own outcome, and holds for a replacement", {
  toxic <- dated(1, 1, 0, dlt_date = day(3))
  expect_equal(i3p3_next_dose(sentinel(exclusion_min_n = 3), toxic, day(5))$resume, day(14))
  left <- dated(1, "NE", 0, left_date = day(3))
  advice <- i3p3_next_dose(sentinel(), left, day(5))
  expect_equal(list(advice$resume, advice$replaces, advice$dose), list(day(14), FALSE, NA_integer_))
  replaced <- dated(1, c("NE", NA), c(0, 6), left_date = day(c(3, NA)), cohort = 1:2)
  expect_true("dosed_in_gap" %in% i3p3_next_dose(sentinel(), replaced, day(7))$findings$code)
})

test_that("the patient who ends titration is the sentinel of that cohort", {
  log <- dated(1:2, 0:1, c(0, 30), dlt_date = day(c(NA, 33)))
  design <- sentinel(titration = TRUE)
  expect_equal(i3p3_next_dose(design, log, day(35))$resume, day(44))
  advice <- i3p3_next_dose(design, log, day(44))
  expect_equal(advice[c("dose", "gaps")], list(dose = 2, gaps = 2))
})

test_that("a patient who was dosed too soon is a departure, if the cohort is staggered", {
  log <- dated(1, c(0, 1, 0, 0, 0, 0), c(0, 10, 14, 50, 50, 50), patient = 1:6)
  advice <- i3p3_next_dose(sentinel(), log, day(90))
  expect_equal(advice$cohorts$verdict, c("too_soon", "followed"))
  expect_match(
    advice$departures, "^Patient 2 .* 10 days after patient 1.* at least 14 days"
  )
  every <- i3p3_next_dose(sentinel(stagger_all = TRUE), log, day(90))$findings
  expect_equal(every$patient[every$code == "dosed_in_gap"], c("2", "5", "6"))
  # One number for both of 3+3's cohorts at a dose.
  threes <- three_plus_three_design(0.3, doses = 1:3, window = 28, stagger = 2)
  expect_equal(i3p3_next_dose(threes, cbind(log, cohort = 1), day(90))$departures, character())
  # Staggering that an amendment brought in does not judge the cohorts before it.
  amended <- i3p3_amend(mg_design(window = 28), 2, stagger = 7, stagger_all = TRUE)
  expect_equal(i3p3_next_dose(amended, log, day(90))$cohorts$verdict, c("followed", "too_soon"))
})

test_that("a patient who is dosed too soon does not end the sentinel's watch", {
  design <- mg_design(window = 28, stagger = c(14, 0))
  expect_equal(i3p3_next_dose(design, dated(1, NA, c(0, 3)), day(5))$resume, day(14))
  expect_length(i3p3_next_dose(design, dated(1, 0, c(0, 3, 4)), day(40))$departures, 2)
  apart <- i3p3_next_dose(design, dated(1, 0, c(0, 3, 15), cohort = c(1, 2, 2)), day(50))
  expect_equal(setdiff(c("dosed_in_gap", "sentinel_apart"), apart$findings$code), character())
  paths <- i3p3_paths(design, dated(1, NA, 0), cohorts = 1, as_of = day(3))
  expect_match(printed(paths), "Cohort 1 is not yet full")
})

test_that("a gap that the data cannot show is a caution", {
  advice <- i3p3_next_dose(sentinel(), data.frame(level = 1, dlt = NA), day(3))
  expect_equal(advice$findings$level[advice$findings$code == "gap_not_checked"], "caution")
  followed <- i3p3_next_dose(sentinel(), data.frame(level = 1, dlt = NA, followup = 5), day(3))
  expect_equal(followed$resume_in, 9)
})

test_that("backfill goes on during a gap, and stays below the current dose until the next cohort", {
  log <- dated(c(1, 1, 1, 2), c(0, 0, 0, NA), c(0, 14, 16, 50))
  design <- sentinel(backfill = TRUE)
  expect_equal(i3p3_next_dose(design, log, day(55))$backfill_dose, 1)
  expect_equal(i3p3_next_dose(design, log, day(64))$backfill_dose, NA_integer_)
  advice <- i3p3_next_dose(design, log[1:3, ], day(45))
  expect_equal(c(advice$backfill_today, advice$backfill_dose), c(NA, 1))
  expect_match(printed(advice), "closed until the next cohort begins, and then open at 10 mg")
})

test_that("the rolling six follows its table", {
  design <- three_plus_three_design(0.3, doses = 1:3, window = 28, pending = "rolling")
  step <- function(data) {
    advice <- i3p3_next_dose(design, data)
    expect_equal(c(advice$departures, caution_lines(advice)), character())
    paste(advice$decision, advice$dose, advice$mtd)
  }
  cases <- c(
    "1??" = "S 1 NA", "1NN" = "S 1 NA", "1NNN" = "E 2 NA", "1NNN?" = "S 1 NA", "1NNNNN" = "E 2 NA",
    "1NTNNN" = "S 1 NA", "1NNNNN?" = "E 2 NA", "1NNNN??" = "wait NA NA", "1NTNNN?" = "wait NA NA",
    "1NTNNNN" = "E 2 NA", "1T?T" = "stop NA NA", "1NNN 2T?T?" = "DU 1 NA",
    "1NNNNNN 2T?T?" = "stop NA 1", "1NNN 2NNN 3NNN" = "S 3 NA",
    "1NNN 2NNN 3NNNNN?" = "wait NA NA", "1NNN 2NNN 3NNNNNT" = "stop NA 3"
  )
  expect_equal(vapply(names(cases), step, ""), cases)
  expect_equal(i3p3_next_dose(design, dated(1, NA, c(0, 3)), day(4))$places, 4)
  expect_equal(i3p3_next_dose(design, dated(1, 0, c(0, 3, 4)), day(40))$places, 0)
  soon <- i3p3_next_dose(design, dated(c(1, 1, 1, 2), c(0, 0, 0, NA), c(0, 3, 20, 35)), day(50))
  expect_equal(soon$cohorts$verdict, c("followed", "higher"))
  expect_equal(
    i3p3_next_dose(design, dated(c(1, 1, 2), c(0, NA, NA), c(0, 9, 30)), day(31))$places, 5
  )
  expect_match(printed(design), "^Rolling six design.*If there are fewer than 6, the patient joins")
  expect_equal(unique(i3p3_table(design)$cells$n), 1:6)
})

test_that("the rolling six judges each patient, and has no place after a seventh", {
  design <- three_plus_three_design(0.3, doses = 1:3, window = 28, pending = "rolling")
  joined <- function(advice) advice$findings$patient[advice$findings$code == "joined_wrongly"]
  seven <- i3p3_next_dose(design, dated(1, NA, 0:6, patient = 1:7), day(10))
  expect_equal(list(seven$decision, seven$places, joined(seven)), list("wait", 0, "7"))
  expect_equal(i3p3_next_dose(design, "1NNN 2TT?????")$excluded, 2:3)
  slow <- i3p3_next_dose(design, dated(1, 0, c(0:2, 60), patient = 1:4), day(100))
  expect_equal(joined(slow), "4")
  first <- i3p3_paths(design, "1???", cohorts = 1)$paths
  expect_equal(first$decision[first$cohort == 0], c("E", "S", "stop", "stop"))
})

test_that("without pooling, the next cohort goes below the lowest dose that is too toxic", {
  next_dose <- function(data, ...) {
    i3p3_next_dose(mg_design(window = 28, backfill = i3p3_backfill(...)), data)
  }
  history <- "1NNN 2NNN b1TTT 3NNN 4NNN"
  expect_equal(next_dose(history)$dose, 5)
  expect_equal(next_dose(history, conflict = "lowest")$dose, 1)
  advice <- next_dose("1NNN 2NNN 3NNN b2TTT 4NNN", conflict = "lowest")
  expect_equal(advice[c("dose", "backfill_today")], list(dose = 1, backfill_today = 1))
  expect_match(advice$reason, "20 mg .* has DLTs in 3 of 6 .*calls for de-escalation")
  log <- dated(
    c(1, 1, 1, 2, 2, 2, 1, 1, 1, 3), rep(c(0, 1, NA), c(6, 3, 1)), c(0:2, 31:33, 40:42, 62),
    dlt_date = day(rep(c(NA, 63, NA), c(6, 3, 1))), backfill = 1:10 %in% 7:9
  )
  design <- mg_design(window = 28, backfill = i3p3_backfill(conflict = "lowest"))
  expect_equal(i3p3_next_dose(design, log, day(64))$places, 0)
})

test_that("no dose below `from` is backfilled, whatever doses are added", {
  design <- i3p3_design(
    0.3, doses = c(5, 10, 20, 40), levels = c(-1, 1:3), window = 28,
    backfill = i3p3_backfill(cap = 6, from = 2)
  )
  log <- data.frame(level = rep(1:3, each = 3), dlt = rep(c(0, NA), c(6, 3)), backfill = FALSE)
  with_backfill <- function(level) rbind(log, data.frame(level, dlt = NA, backfill = TRUE))
  expect_equal(i3p3_next_dose(design, log)$backfill_dose, 3)
  expect_equal(i3p3_next_dose(design, with_backfill(c(2, 2, 2)))$backfill_dose, NA_integer_)
  expect_match(i3p3_next_dose(design, with_backfill(1))$departures, "design offered dose 20")
  expect_match(printed(design), "No dose below dose 20 \\(level 2\\) is backfilled")
  expect_equal(most_backfilled(design, 4), 5)
  longer <- i3p3_add_dose(design, 15, "1a", from_cohort = 4)
  expect_equal(level_of(longer, i3p3_next_dose(longer, log)$backfill_dose), "2")
})

test_that("a cohort that was full when the next began is not taken for a sentinel", {
  design <- boin_design(
    0.3, doses = 1, window = 28, pending = "tite", stagger = c(1, 9), stagger_all = TRUE
  )
  day <- function(days) as.Date("2026-01-01") + days
  data <- data.frame(
    level = 1, cohort = rep(1:3, c(3, 3, 1)), dlt = c(0, 0, 0, 0, NA, NA, 0),
    evaluable = !1:7 %in% 5:6, start_date = day(c(0, 1, 10, 40, 41, 50, 52)),
    left_date = day(c(NA, NA, NA, NA, 60, 60, NA))
  )
  expect_equal(i3p3_next_dose(design, data, day(100))$departures, character())
})
