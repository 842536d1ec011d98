test_that("the call that accepts the entries can be pasted as it is", {
  own <- mg_design()
  log <- commented(c(rep("", 5), "Fever"))
  path <- withr::local_tempfile(fileext = ".csv")
  write.csv(log, path, row.names = FALSE)
  for (trial in list(i3p3_read_trial(path, own), i3p3_read_trial(log, own))) {
    call <- str2lang(sub(".*`(.*)`.*", "\\1", i3p3_next_dose(own, trial)$accept))
    expect_equal(i3p3_next_dose(own, eval(call))$cautions, character())
  }
  log$Comments[1] <- "Discussed as a DLT"
  key <- sub(".*`ignore = \"(.*)\"`.*", "\\1", cause_of(try_reading(log)))
  expect_match(said_of_reading(i3p3_read_trial(log, own, ignore = key)), "^Patient P06 has")
})

test_that("a comment that was accepted is queried again once it contradicts the outcome", {
  comments <- c(Yes = "DLT: grade 4 ALT", Pending = "still in the DLT window", Pending = "DLT?")
  for (i in seq_along(comments)) {
    read <- function(outcome, ...) {
      log <- data.frame(
        Patient = paste0("P", 1:3), Level = 1, DLT = c("No", "No", outcome),
        Comment = c("", "", comments[[i]])
      )
      i3p3_read_trial(log, mg_design(), ...)
    }
    key <- attr(read(names(comments)[i]), "reading")$unchecked$ignore
    first <- read(names(comments)[i], ignore = key)
    expect_equal(nrow(attr(first, "reading")$unchecked), 0)
    expect_refused(read("No", reading = first), "casts doubt on a row that counts as no DLT")
    expect_refused(read("No", ignore = key), "casts doubt on a row that counts as no DLT")
  }
})

test_that("a sheet of patients that was accepted is listed again once it changes", {
  skip_on_cran()
  for (package in c("openxlsx", "readxl", "xml2")) skip_if_not_installed(package)
  log <- commented("")[1:3]
  path <- withr::local_tempfile(fileext = ".xlsx")
  read <- function(rows, ...) {
    openxlsx::write.xlsx(list(Log = log, More = log[rows, ]), path, overwrite = TRUE)
    i3p3_read_trial(path, mg_design(), ...)
  }
  key <- attr(read(1:2, sheet = "Log"), "reading")$unchecked$ignore
  for (ignore in c("More", key)) {
    first <- read(1:2, sheet = "Log", ignore = ignore)
    expect_equal(said_of_reading(first), "")
    expect_equal(said_of_reading(read(1:2, reading = first)), "")
    expect_match(said_of_reading(read(1:3, reading = first)), "patients in sheet \"More\"")
  }
})
