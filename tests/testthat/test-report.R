skip_if_not_installed("htmltools")
skip_if_not_installed("base64enc")

html_report <- function(design, ...) {
  path <- i3p3_report(design, withr::local_tempfile(fileext = ".html"), ...)
  gsub("\\s+", " ", paste(readLines(path, encoding = "UTF-8"), collapse = " "))
}

hostile <- i3p3_design(0.3, doses = c("<script>alert(1)</script>", "A & B *\u00b5* {x} `r 1`"))

test_that("the protocol has every part, from that very design", {
  design <- mg_design(stop_at_n = 12, exclusion_cutoff = 0.9)
  page <- html_report(design)
  for (sentence in unlist(describe_design(design))) expect_match(page, sentence, fixed = TRUE)
  expect_match(page, paste(
    "Decision table", "The first cohorts", "Selecting the MTD", "exact calculation",
    "All too toxic",
    "All safe", paste("version", packageVersion("i3p3")), "Liu M, Wang S-J", sep = ".*"
  ))
  expect_equal(lengths(gregexpr("src=\"data:image/png;base64", page)), 2)
  expect_false(grepl("(src|href)=\"(?!data:)|https?://", page, perl = TRUE))
})

test_that("the protocol's figures are the design's own, and it states how they were found", {
  design <- i3p3_design(0.3)
  expect_match(html_report(design, true_tox = truth6), "<td>33.6%</td> <td>37.4%</td>")
  page <- html_report(design, max_states = 10, n_trials = 500, seed = 77)
  expect_match(page, "assume 6 dose levels.*500 simulated trials per scenario, seed 77")
  many <- html_report(design, true_tox = i3p3_random_scenarios(30, 4, 0.3, seed = 1))
  expect_match(many, "over 30 scenarios")
})

test_that("the default scenarios put the MTD where their names say", {
  for (target in c(0.07, 0.17, 0.3, 0.5)) {
    design <- i3p3_design(target, n_max = 3)
    rows <- as.data.frame(i3p3_exact(design, default_scenarios(design, 5)))
    expect_equal(rows$dose[rows$true_mtd], c(1:5, 5))
    expect_true(all(rows$true_tox[rows$scenario == "All safe"] < design$ei[1]))
  }
})

test_that("every design has a protocol and a status report", {
  skip_on_cran()
  for (design in i3p3_paper_designs(0.3)[-1]) {
    expect_match(
      html_report(design), if (has_table(design)) "Decision table" else "no fixed decision"
    )
    reason <- capitalise(i3p3_next_dose(design, "1NNN 2NTN")$reason)
    expect_match(html_report(design, data = "1NNN 2NTN"), reason, fixed = TRUE)
  }
})

test_that("the status report tells running, waiting and stopped trials apart", {
  running <- html_report(mg_design(), data = "1NNN 3NTN")
  expect_match(running, "Next cohort: 3 patients at 40 mg.*skipped 1 untried.*Interim estimates")
  expect_match(html_report(mg_design(), data = "1NN?"), "Wait: no dose")
  expect_match(
    html_report(mg_design(n_max = 6), data = "1NNN 2NTN"), "Stop the trial.*MTD is 20 mg"
  )
  expect_refused(html_report(mg_design(), data = "1NNN", true_tox = truth6), "would go unused")
})

test_that("dose labels stay text in both formats", {
  page <- html_report(hostile, data = "1NNN")
  expect_match(
    page, "&lt;script&gt;alert(1)&lt;/script&gt; and A &amp; B *\u00b5* {x} `r 1`", fixed = TRUE
  )
  expect_false(grepl("<script", page, fixed = TRUE))

  skip_if_not_installed("flextable")
  path <- i3p3_report(hostile, withr::local_tempfile(fileext = ".DOCX"))
  parts <- officer::docx_summary(officer::read_docx(file.path(dirname(path), basename(path))))
  expect_true(all(hostile$doses %in% parts$text[parts$content_type == "table cell"]))
  expect_match(parts$text, describe_aim(hostile), fixed = TRUE, all = FALSE)
})

test_that("a failed write leaves the old file, and no other", {
  folder <- withr::local_tempdir()
  path <- file.path(folder, "report.html")
  writeLines("old", path)
  expect_refused(i3p3_report(mg_design(), path, data = "9NNN"), "level from 1 to 5")
  expect_refused(replace_file(path, function(draft) {
    writeLines("half", draft)
    stop("the disk is full")
  }), "unchanged.*the disk is full")
  expect_equal(readLines(path), "old")
  i3p3_report(mg_design(), path, data = "")
  expect_equal(readLines(path, 1), "<!DOCTYPE html>")
  expect_equal(list.files(folder), "report.html")
  expect_refused(i3p3_report(mg_design(), "report.pdf"), ".docx or .html")
  expect_refused(i3p3_report(mg_design(), file.path(folder, "no", "a.html")), "folder that exists")
})
