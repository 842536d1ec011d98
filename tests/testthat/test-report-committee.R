test_that("both reports show the committee's decisions beside the advice", {
  skip_on_cran()
  decisions <- data.frame(
    Cohort = c(2, 1), Decision = c("Stay <b>", "Go up"), Reason = c("Rash", NA),
    Date = as.Date(c("2026-03-01", NA))
  )
  for (type in c("status", "final")) {
    blocks <- report_blocks(
      mg_design(), data = "1NNN 2NNN 2NNN", decisions = decisions, type = type
    )
    table <- report_table(blocks, "cohorts")
    expect_equal(table[["Advised next"]], c("20 mg", "40 mg", "40 mg"))
    expect_equal(table[["Committee's decision"]], c("Go up", "Stay <b> (2026-03-01)", ""))
    expect_equal(table$Reason, c("", "Rash", ""))
    expect_equal(table$Departure, c("", "Lower", ""))
  }
})

test_that("decisions that fit no cohort are refused", {
  report <- function(...) report_blocks(mg_design(), data = "1NNN", decisions = data.frame(...))
  expect_refused(report(cohort = 2, decision = "Stay"), "decisions\\$cohort.*1 cohort")
  expect_refused(report(cohort = 1, choice = "Stay"), "`cohort` and `decision`")
  expect_refused(report(cohort = 1, decision = "Stay", date = "03/04/2026"), "year, month and day")
  expect_refused(report_blocks(mg_design(), decisions = full_decisions()), "goes with `data`")
})

test_that("a status report says each finding once", {
  skip_on_cran()
  design <- full_design(backfill = TRUE)
  for (day in as.list(full_log()[["First dose"]][c(19, 30, 52)] + 3)) {
    log <- full_log_on(day)
    text <- report_text(report_blocks(design, data = log, as_of = day))
    findings <- i3p3_next_dose(design, log, day)$findings$text
    times <- vapply(findings, function(one) sum(gregexpr(one, text, fixed = TRUE)[[1]] > 0), 0)
    expect_gt(length(times), 2)
    expect_equal(findings[times != 1], character())
  }
})

test_that("a final report has one kind of interval, and a script that gives its results", {
  skip_on_cran()
  design <- full_design(backfill = TRUE)
  day <- max(full_log()[["First dose"]]) + 60
  log <- full_log_on(day)
  blocks <- report_blocks(design, data = log, as_of = day, type = "final", sections = "script")
  expect_no_match(report_text(blocks), "credible")
  values <- run_script(script_of(blocks))$values
  of_class <- function(class) Find(function(value) inherits(value, class), values)
  expect_equal(of_class("i3p3_mtd")$estimates, i3p3_select_mtd(design, log, as_of = day)$estimates)
  expected <- i3p3_select_dose(design, log, as_of = day)
  expect_equal(of_class(class(expected)[1])$reason, expected$reason)
  expect_refused(report_blocks(design, data = "1N", type = "final", sections = "mtd"), "script")
})

test_that("a negative scipen changes nothing in a report", {
  skip_on_cran()
  skip_if_not_installed("zip")
  text <- function() {
    xml2::xml_text(docx_xml(docx_report(mg_design(), data = "1NNN 2NTN", type = "final")))
  }
  expect_equal(withr::with_options(list(scipen = -9), text()), text())
})

test_that("decisions follow the names that the data give their cohorts", {
  skip_on_cran()
  log <- data.frame(cohort = rep(c(2, 3, 5), each = 3), level = rep(1:3, each = 3), dlt = 0)
  decisions <- data.frame(cohort = c("Cohort 2", "5"), decision = c("First", "Third"))
  for (data in list(log, i3p3_read_trial(log, mg_design()))) {
    blocks <- report_blocks(mg_design(), data = data, decisions = decisions)
    table <- report_table(blocks, "cohorts")
    expect_equal(table[["Name in the data"]], c("2", "3", "5"))
    expect_equal(table[["Committee's decision"]], c("First", "", "Third"))
    expect_match(report_text(blocks), "after cohort 3 [(]no DLT in 3 at 40 mg.*was \"Third\"")
  }
  decisions$cohort <- 1:2
  expect_refused(report_blocks(mg_design(), data = log, decisions = decisions), "call them \"2\"")
})

test_that("the first page of a report on an expansion has its closures and its choice", {
  skip_on_cran()
  design <- mg_design(n_max = 12, expansion = i3p3_expansion(6, looks = c(3, 6)))
  blocks <- report_blocks(design, data = "1NNN 2NNN 3NTN 3NTN e2NNN e3TTT")
  expect_equal(report_table(blocks, "doses")$Status[3:4], c("MTD, but closed", "closed"))
  log <- data.frame(
    level = rep(c(1, 2, 3, 2, 3), c(3, 3, 6, 6, 6)), dlt = 1:24 %in% c(8, 11),
    expansion = 1:24 > 12, response = 0:1
  )
  blocks <- report_blocks(design, data = log)
  expect_match(report_text(blocks), "The recommended dose is .*The trial so far.*further study")
})

test_that("pending outcomes are counted at the current dose, where the dose matters", {
  skip_on_cran()
  blocks <- report_blocks(mg_design(window = 28, backfill = TRUE), data = "1NNN 2NNN 3N?? b2??")
  table <- report_table(blocks, "what if")
  expect_equal(names(table)[1], "DLTs in the 2 pending at the current dose")
  expect_equal(table[[1]], c("0", "1", "2"))
  expect_equal(grepl("^Escalate", table[[2]]), c(TRUE, FALSE, FALSE))
})
