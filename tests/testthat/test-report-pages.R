# Reports of a trial of real size, as LibreOffice lays them out.
skip_on_cran()
skip_if(!all(nzchar(Sys.which(c("soffice", "pdftotext")))), "needs LibreOffice and pdftotext")
for (package in c("xml2", "zip")) skip_if_not_installed(package)

design <- full_design(backfill = TRUE)
starts <- full_log()[["First dose"]]
days <- list(early = starts[19] + 8, late = starts[52] + 3, final = max(starts) + 60)

folder <- withr::local_tempdir()
paths <- file.path(folder, paste0(c(names(days), "protocol"), ".docx"))
names(paths) <- c(names(days), "protocol")
for (name in names(days)) {
  i3p3_report(
    design, paths[[name]], data = full_log_on(days[[name]]), as_of = days[[name]],
    type = if (name == "final") "final", title = "A phase I study",
    decisions = full_decisions()[if (name == "early") 1 else 1:3, ]
  )
}
i3p3_report(
  design, paths[["protocol"]], accrual = i3p3_accrual(3), seed = 1, n_trials = 100,
  compare = boin_design(0.3)
)

# R's own library path hides LibreOffice's libraries from it.
withr::with_envvar(c(LD_LIBRARY_PATH = NA), system2("soffice", stdout = FALSE, stderr = FALSE, c(
  paste0("-env:UserInstallation=file://", folder, "/profile"), "--headless", "--convert-to", "pdf",
  "--outdir", shQuote(c(folder, paths))
)))

pages_of <- function(name) {
  text <- sub("docx$", "txt", paths[[name]])
  system2("pdftotext", c("-raw", shQuote(c(sub("docx$", "pdf", paths[[name]]), text))))
  lines <- readLines(text, encoding = "UTF-8", warn = FALSE)
  strsplit(breakable(paste(lines, collapse = "\n")), "\f")[[1]]
}

words_in <- function(text) unlist(regmatches(text, gregexpr("[[:alnum:]]+", text)))

cells_of <- function(name) {
  body <- docx_xml(paths[[name]])
  xml2::xml_set_text(xml2::xml_find_all(body, "//w:noBreakHyphen"), "-")
  breakable(xml_values(body, "//w:tc/w:p"))
}

test_that("no word of a table is broken, nor a patient's id, a date or a dose", {
  for (name in names(paths)) {
    pages <- pages_of(name)
    cells <- cells_of(name)
    # A word that is broken anywhere is on the pages less often than in the cells.
    wanted <- table(words_in(cells))
    found <- table(factor(words_in(pages), names(wanted)))
    expect_equal(names(wanted)[found < wanted], character(), label = name)
    units <- "[0-9]{3}-[0-9]{3}|[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]+ mg"
    units_in <- function(text) unlist(regmatches(text, gregexpr(units, text)))
    wanted <- table(units_in(cells))
    found <- table(factor(units_in(pages), names(wanted)))
    expect_equal(names(wanted)[found < wanted], character(), label = name)
  }
  expect_equal(setdiff(full_log()$Patient, cells_of("final")), character())
})

test_that("no sentence breaks a date or a dose", {
  for (name in names(paths)) {
    expect_no_match(pages_of(name), "[0-9]\\s*\nmg|20[0-9]{2}-([0-9]{2}-)?\\s*\n", label = name)
  }
})

test_that("two pages hold all that a meeting needs", {
  for (name in c("early", "late")) {
    pages <- gsub("\n", " ", pages_of(name))
    advice <- i3p3_next_dose(design, full_log_on(days[[name]]), days[[name]])
    expect_match(pages[1], advice_headline(advice), fixed = TRUE)
    expect_match(
      paste(pages[1:2], collapse = " "),
      "by dose.*patient by patient.*What comes next.*Reason for any departure.*Signature"
    )
    expect_match(pages[3], "^Appendix A")
  }
  late <- pages_of("late")[1]
  expect_match(late, "The arm at 40.mg")
  expect_no_match(late, "stop and select")
})

test_that("a document for clinicians has no R code", {
  for (name in names(paths)) expect_no_match(pages_of(name), "`|i3p3_|\\b(TRUE|FALSE|NULL|NA)\\b")
})
