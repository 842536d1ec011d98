test_that("the status report tells running, waiting and stopped trials apart", {
  skip_on_cran()
  status <- function(data, ...) report_text(report_blocks(mg_design(...), data = data))
  expect_match(
    status("1NNN 3NTN"),
    "Next cohort: 3 patients at 40 mg.*has departed.*skipped 1 untried.*Interim estimates"
  )
  expect_match(status("1NN?"), "Wait: no dose")
  expect_match(status("1NNN 2NTN", n_max = 6), "Stop the trial.*MTD is 20 mg")
  expect_match(status(""), "No patient was entered")
  expect_refused(report_blocks(mg_design(), data = "1NNN", true_tox = truth6), "would go unused")
  expect_refused(report_blocks(mg_design(), data = "1NNN", compare = mg_design()), "go unused")
})

test_that("it names its source, lists each patient, and has a form to sign", {
  path <- withr::local_tempfile(fileext = ".csv")
  writeLines(c(
    "patient,dose,dlt,evaluable,site", "A1,10 mg,no,yes,x", "A2,10 mg,no,no,x", "A3,10 mg,no,yes,x",
    "A4,10 mg,no,yes,x", "B1,20 mg,yes,yes,x", "B2,20 mg,pending,yes,x", "B3,20 mg,pending,yes,x"
  ), path)
  design <- mg_design()
  blocks <- report_blocks(design, data = i3p3_read_trial(path, design), title = "Study 101")
  expect_equal(blocks[[1]]$subtitle$text, "Study 101")
  expect_match(report_text(blocks), paste(
    "\\[date\\]", "Wait: no dose", "patients B2 and B3 at 20 mg", "Reason for any departure",
    "Signature", basename(path), cli::hash_file_sha256(path), "Columns not used: \"site\"",
    sep = ".*"
  ))
  listing <- report_table(blocks, "listing")
  expect_equal(listing$Patient, c(paste0("A", 1:4), paste0("B", 1:3)))
  expect_equal(
    listing$Outcome, c("No DLT", "Not evaluable", "No DLT", "No DLT", "DLT", "Pending", "Pending")
  )
  expect_equal(report_table(blocks, "what if")[[2]], c(
    "Stay at 20 mg (level 2)", "De-escalate to 10 mg (level 1)",
    "Exclude 20 mg (level 2) and above, de-escalate to 10 mg (level 1)"
  ))
})

test_that("the table of the next cohort says if it leaves out open places", {
  text <- function(data) {
    report_text(report_blocks(mg_design(window = 28), data = data, as_of = "2026-06-01"))
  }
  log <- data.frame(
    level = rep(1:2, each = 3), dlt = c(0, 0, 0, 1, 0, 0),
    start_date = as.Date("2026-01-05") + c(0:2, 40:42)
  )
  expect_match(text(log[1:4, ]), "Cohort 2 is not yet full. The paths leave out")
  expect_no_match(text(log), "The paths leave out")
})

test_that("it gives the advice after each outcome of the next cohort", {
  table <- report_table(report_blocks(mg_design(), data = "1NNN 2NTN"), "next")
  expect_equal(table[[3]], paste(1:4, "of 6"))
  expect_equal(
    sub(" .*", "", table[[4]]),
    unname(c(E = "Escalate", S = "Stay", D = "De-escalate", DU = "Exclude")[
      cell_of(mg_design(), rep(6, 4), 1:4)
    ])
  )
})

test_that("it reads a dated log as of the cut-off", {
  skip_on_cran()
  design <- mg_design(window = 28, pending = "predict", backfill = TRUE)
  log <- data.frame(
    patient = LETTERS[1:10], level = c(1, 1, 1, 2, 2, 2, 1, 2, 2, 2), backfill = 1:10 == 7,
    dlt = c(0, 0, 0, 1, 0, 0, 0, 1, 0, NA),
    start_date = as.Date("2026-01-01") + c(0, 1, 2, 31, 32, 33, 34, 70, 75, 82)
  )
  blocks <- report_blocks(design, data = log, as_of = "2026-04-01")
  expect_match(report_text(blocks), "2026-04-01.*Next cohort: 3 patients at 10 mg.*Follow-up of")
  listing <- report_table(blocks, "listing")
  expect_equal(listing$Cohort[6:8], c("2", "Backfill", "3"))
  expect_equal(listing$Outcome[8:10], c("DLT", "Pending", "Pending"))
  expect_equal(as.list(report_table(blocks, "pending")), list(
    Patient = c("I", "J"), Cohort = c("3", "3"), Dose = c("20 mg", "20 mg"),
    "Days followed" = c("15", "8"),
    "DLT window ends" = c("2026-04-14", "2026-04-21")
  ))
  # 2, 3 and 4 DLTs in 6.
  expect_equal(
    sub(" .*", "", report_table(blocks, "what if")[[2]]), c("Stay", "De-escalate", "Exclude")
  )
  waiting <- html_report(mg_design(window = 28), data = log, as_of = "2026-04-01")
  expect_match(waiting, "Wait: no dose.*2026-04-21.*Figure 2. Follow-up of each patient")

  design <- crm_design(0.3, doses = 1:3, window = 28, pending = "tite")
  weighed <- report_table(report_blocks(design, data = log, as_of = "2026-04-01"), "doses")
  expect_equal(
    weighed$Estimate,
    sprintf("%.1f%%", 100 * i3p3_next_dose(design, log, "2026-04-01")$estimates$estimate)
  )
  expect_refused(report_blocks(design, data = log, as_of = "April"), "`as_of` must be one date")
  expect_refused(report_blocks(design, as_of = "2026-04-01"), "cut-off of a status report")
})

test_that("a checksum does not vouch for data that were changed", {
  skip_on_cran()
  design <- mg_design()
  data <- i3p3_read_trial(system.file("extdata", "trial.csv", package = "i3p3"), design)
  expect_false(grepl("changed in R", report_text(report_blocks(design, data = data))))
  data$dlt[1] <- 1L - data$dlt[1]
  expect_match(report_text(report_blocks(design, data = data)), "Caution: .*changed in R")
})
