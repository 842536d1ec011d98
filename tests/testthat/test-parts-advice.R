# A real trial with several parts.

test_that("a following part waits until its next dose's need is cleared", {
  held <- combo_advice("1NNN 2NNN", "1NNN")
  expect_equal(
    held[c("decision", "dose", "awaits_part")],
    list(decision = "wait", dose = NA_integer_, awaits_part = TRUE)
  )
  expect_equal(held$reason, paste(
    "0 of 3 (0%) is below 25% to 35%, so the design would escalate; but A 20 + B 200 (level 2)",
    "needs dose 40 (level 3) of part \"mono\" to be cleared: wait."
  ))
  expect_equal(list(held$available, held$not_allowed), list(c(TRUE, FALSE, FALSE), 2:3))
  expect_equal(combo_advice("1NNN 2NNN 3NNN", "1NNN")$dose, 2)
  expect_equal(combo_advice("1NNN 2NNN 3NN?", "1NNN")$decision, "wait")
  expect_equal(combo_advice("1NNN 2NNN", "1NNN", when_held = "stay")$dose, 1)
  expect_match(
    printed(combo_advice("1NNN", "")), "^Wait: A 10 .* needs dose 20 .*No dose is allowed"
  )
  expect_match(
    combo_advice("1NNN 2NNN 3NNN", "", together = FALSE)$reason, "starts only after part"
  )
  expect_match(combo_advice("1NNN 2NNN", "1NN?")$what_if$action[1], "the next dose is not allowed")
})

test_that("nothing is cleared before the leader's first decision, and a de-escalation withdraws", {
  late_start <- list(start = 3)
  expect_equal(combo_advice("", "", mono = late_start)$not_allowed, 1:3)
  expect_equal(combo_advice("3NN?", "", mono = late_start)$not_allowed, 1:3)
  expect_equal(combo_advice("3NNT", "", mono = late_start)$not_allowed, 2:3)
  withdrawn <- combo_advice("1NNN 2NNN 3NNN 4TTN", "1NNN 2NTN")
  expect_equal(list(withdrawn$decision, withdrawn$departures), list("wait", character()))
  lower <- combo_advice("1NNN 2NNN 3NNN 4TTN", "1NNN 2NTN", when_held = "stay")
  expect_equal(lower[c("decision", "dose")], list(decision = "D", dose = 1))
})

test_that("a dose that can never be allowed is left for the highest that can", {
  excluded <- "1NNN 2NNN 3NNN 4TTT"
  expect_match(
    combo_advice(excluded, "1NNN 2NNN")$reason,
    "; but A 40 .* can no longer be cleared, and A 20 .*to be cleared: wait"
  )
  ended <- combo_advice(paste(excluded, "3NNN"), "1NNN 2NNN", mono = list(n_max = 15))
  expect_match(ended$reason, "can no longer be cleared: stay at A 20")
  fallen <- combo_advice(paste(excluded, "3TTT"), "1NNN 2NNN", mono = list(n_max = 15))
  expect_equal(
    fallen[c("decision", "dose", "excluded")], list(decision = "D", dose = 1, excluded = integer())
  )
  expect_match(printed(combo_advice("1NNN 2TTT", "")), "^This part does not open")
  stopped <- combo_advice("1NNN 2NNN 3TTT 2TTT 2TTT", "1NN?")
  expect_equal(stopped[c("decision", "mtd")], list(decision = "stop", mtd = NA_integer_))
})

test_that("staying takes no dose past its most patients", {
  stay <- function(...) combo_advice("1NNN 2NNN", "1NNN 1NNN", when_held = "stay", ...)$decision
  expect_equal(c(stay(), stay(combo = list(max_at_dose = 6))), c("S", "wait"))
  trial <- two_parts(when_held = "stay")
  trial$parts$combo <- three_plus_three_design(0.3, doses = 1:3)
  advise <- function(combo) i3p3_next_dose(trial, list(mono = "1NNN 2NNN", combo = combo))$combo
  expect_equal(c(advise("1NNN")$decision, advise("1NNN 1NNN")$decision), c("S", "wait"))
})

test_that("the MTD is among the allowed doses, and is provisional until the leader has ended", {
  trial <- two_parts(
    mono = list(n_max = 15), combo = list(n_max = 6, expansion = i3p3_expansion(6))
  )
  both <- function(f, mono) f(trial, list(mono = mono, combo = "1NNN 2NNT"))$combo
  running <- both(i3p3_next_dose, "1NNN 2NNN 3NNN 4NNT")
  expect_equal(list(running$decision, running$mtd, running$arms), list("stop", NA_integer_, NULL))
  expect_match(printed(running), "^Stop enrolment: the MTD awaits the end of part \"mono\"")
  selected <- both(i3p3_select_mtd, "1NNN 2NNN 3NNN 4NNT")
  expect_equal(selected$mtd, 2)
  expect_match(selected$cautions, "provisional until the end of part \"mono\"", all = FALSE)
  expect_equal(both(i3p3_next_dose, "1NNN 2NNN 3NNN 4NNT 4NNT")$arms$dose, 1:2)
  lower <- both(i3p3_select_mtd, "1NNN 2NNN 3NNN 4TTT 3TTT")
  expect_equal(lower$mtd, 1)
  expect_match(lower$reason, "allowed doses alone.*With all the doses it would select A 20")
})

test_that("a patient who was dosed above the limit is a departure, judged on that day", {
  advise <- function(log) i3p3_next_dose(two_parts(), log, parts_day(200))$combo
  expect_equal(
    advise(two_parts_log)[c("departures", "notes")],
    list(departures = character(), notes = character())
  )
  early <- two_parts_log
  early$start_date[10] <- parts_day(59)
  found <- advise(early)
  expect_match(
    found$departures, "^Patient P10 .* not allowed: A 10 .* needs dose 20 .level 2. of part"
  )
  expect_equal(found$cohorts$verdict, "higher")
  undated <- advise(early[names(early) != "start_date"])
  expect_equal(undated$departures, character())
  expect_match(undated$notes, "only checked that the other parts have cleared", all = FALSE)
  expect_length(combo_advice("1NNN 2NNN", "1NNN 2NNN")$departures, 3)
  expect_equal(
    combo_advice("1NNN 2NNN 3NNN", "1NNN 1NNN", when_held = "stay")$departures, character()
  )
  expect_match(combo_advice("1NNN 2NNN 3NNN", "1NNN 1NNN")$departures, "Cohort 2 had A 10")
})

test_that("open places and backfill keep to the limit", {
  trial <- two_parts(combo = list(backfill = TRUE))
  log <- function(mono_dlt) {
    data.frame(
      part = rep(c("mono", "combo"), c(12, 4)), level = c(rep(c(1:4, 1), each = 3), 2),
      dlt = c(rep(0, 9), mono_dlt, 0, 0, 0, NA),
      start_date = parts_day(c(0:2, 30:32, 70:72, 101:103, 61:63, 125))
    )
  }
  advise <- function(mono_dlt) i3p3_next_dose(trial, log(mono_dlt), parts_day(135))$combo
  expect_equal(advise(c(0, 0, 1))$places, 2)
  withdrawn <- advise(c(1, 1, 0))
  expect_equal(withdrawn[c("places", "backfill_dose")], list(places = 0, backfill_dose = 1))
  none <- i3p3_next_dose(trial, list(mono = "1NNN 2NNN 3NNN 4TTN 3TTT", combo = "1NNN 2NN?"))
  expect_equal(none$combo$backfill_dose, NA_integer_)
})

test_that("amendments and added doses belong to a part", {
  trial <- two_parts()
  trial$parts$mono <- i3p3_add_dose(trial$parts$mono, 30, "2a", 3)
  trial$parts$combo <- i3p3_amend(trial$parts$combo, 2, cohort_size = 4)
  advise <- function(mono) i3p3_next_dose(trial, list(mono = mono, combo = "1NNN"))$combo
  expect_equal(advise("1NNN 2NNN 2aNNN")$decision, "wait")
  expect_equal(
    advise("1NNN 2NNN 2aNNN 3NNN")[c("dose", "cohort_size")], list(dose = 2, cohort_size = 4)
  )
})

test_that("results by part print, join and plot", {
  advice <- i3p3_next_dose(two_parts(), two_parts_log, parts_day(95))
  expect_equal(
    as.data.frame(advice)[c("part", "decision")],
    data.frame(part = c("mono", "combo"), decision = "wait")
  )
  expect_equal(glance(advice)$n, c(6, 3))
  expect_match(printed(advice), "Part \"mono\".*Part \"combo\".*Wait: A 20")
  expect_equal(nrow(plot(advice)$data), 12)
  drawn(plot(advice))
  drawn(plot(i3p3_next_dose(two_parts())))
  drawn(plot(i3p3_next_dose(two_parts(), list(mono = "1NNN 2TTT", combo = ""))))
  expect_refused(plot(i3p3_select_mtd(two_parts(), two_parts_log)), "`plot\\(x\\$mono\\)`")
  expect_named(i3p3_select_dose(two_parts(), list(mono = "1NNN", combo = "")), "mono")
  expect_refused(i3p3_next_dose(two_parts(), list(mono = "1NNN")), "nothing for part \"combo\"")
  expect_refused(
    i3p3_next_dose(two_parts(), list(mono = "", combo = "", x = "")), "\"x\", which is no part"
  )
  expect_refused(combo_advice("1NNN", "4NNN"), "In part \"combo\": ")
})

test_that("a withdrawn clearance reaches the end of a chain", {
  design <- i3p3_design(0.3, doses = 1:4)
  needs <- list(b = list(a = 1:4), c = list(b = 1:4))
  trial <- i3p3_parallel(a = design, b = design, c = design, needs = needs)
  last <- function(a) i3p3_next_dose(trial, list(a = a, b = "1NNN 2NNN", c = ""))$c$decision
  expect_equal(c(last("1NNN 2NNN 3NNT"), last("1NNN 2NNN 3TTN 2TTT")), c("S", "wait"))
})

test_that("a limit is explained by the doses that exist", {
  advise <- function(added, needs, mono, combo) {
    trial <- two_parts()
    trial$parts$combo <- do.call(i3p3_add_dose, c(list(trial$parts$combo), added))
    expect_refused(print(trial), "4 levels, .* with any that were added, are A ")
    trial$needs$combo$mono <- needs
    i3p3_next_dose(trial, list(mono = mono, combo = combo))$combo
  }
  below <- list(data.frame(A = 5, B = 200), -1, 2)
  expect_match(
    printed(advise(below, c(NA, 2:4), "1NNN 2TTT 1NNN", "")),
    "A 10 .* needs dose 20 .* no longer be cleared: this part does not open.* No dose is allowed"
  )
  below[[3]] <- 3
  expect_equal(advise(below, c(NA, 2:4), "1NNN 2NNN 3TTT 2TTT 2TTT", "1NN?")$decision, "stop")
  between <- list(data.frame(A = 15, B = 200), "1a", 4)
  expect_match(
    advise(between, c(2, 3, 4, 4), "1NNN 2NNN 3TTT", "1NNN")$reason, "but A 20 .* no longer"
  )
})

test_that("either part may have dosed first on one day, and a missing date is a point to check", {
  # Filling its cohort is what lets this leader escalate.
  trial <- two_parts(when_held = "stay")
  trial$parts$mono <- boin_design(0.3, doses = 1:4, start = 2, window = 28, pending = "tite")
  log <- function(level) {
    data.frame(
      part = rep(c("mono", "combo"), c(6, 4)), level = c(2, 2, 2, 3, 3, 3, 1, 1, 1, level), dlt = 0,
      start_date = parts_day(c(0:2, 30, 31, 70, 30:32, 70))
    )
  }
  advise <- function(data) i3p3_next_dose(trial, data, parts_day(75))$combo
  for (level in 1:2) expect_equal(advise(log(level))$departures, character())
  expect_match(advise(log(3))$departures, "#4 .* was not allowed", all = FALSE)
  undated <- replace(log(2), "start_date", list(replace(log(2)$start_date, 1, NA)))
  expect_match(advise(undated)$cautions, "could not be worked out.*a date for every", all = FALSE)
})

test_that("no arm takes a patient before the leader has ended", {
  plan <- list(n_max = 9, expansion = i3p3_expansion(10))
  for (mono in c("1NNN 2NNN 3NNN 4NNN", "1NNN 2NNN 3NNN 4NNN 4NNN 4TTT")) {
    advice <- combo_advice(mono, "1NNN 2NNN 2NTN e2NN e1N", combo = plan)
    expect_equal(advice$arms$open, c(FALSE, FALSE))
    expect_match(printed(advice), "takes no patient until the leading parts have ended")
    expect_match(advice$departures, "expansion dosed .* before the leading parts", all = FALSE)
  }
})

test_that("a wait names every obstacle", {
  expect_match(
    advice_headline(combo_advice("1NNN 2NNN 3NNN 4TTN", "1NNN 2NNN")),
    "needs dose 80 .*; the last dose, A 20 .* is not allowed now either"
  )
})

test_that("what rests on a provisional MTD says so", {
  pending <- combo_advice("1NNN 2NNN 3NNN", "1NNN 2NN?", combo = list(n_max = 6))
  expect_match(pending$what_if$action, "the provisional MTD is")
  trial <- two_parts(combo = list(n_max = 6, expansion = i3p3_expansion(6)))
  data <- list(mono = "1NNN 2NNN 3NNN", combo = "1NNN 2NNN")
  expect_match(report_text(report_blocks(trial, data = data)), "The MTD is provisional until")
  data$combo <- "1NNN 2NNN e1NNN e2NNN"
  expect_no_match(printed(i3p3_select_dose(trial, data)$combo), "pending outcomes|its size")
})
