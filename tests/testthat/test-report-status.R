test_that("the status report tells running, waiting and stopped trials apart", {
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
    "\\[date\\]", basename(path), cli::hash_file_sha256(path), "Wait: no dose",
    "patients B2 and B3 at 20 mg", "Columns not used: \"site\"", "Reason for any departure",
    "Signature", sep = ".*"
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
