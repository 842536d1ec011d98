clean <- c(
  "patient,cohort,dose,dlt", "a,1,2.5,0", "b,1,2.5,0", "c,2,5,1", "d,2,5,", "e,3,1000,NE"
)
amounts <- i3p3_design(0.3, doses = c(2.5, 5, 40, 1000))
labels <- i3p3_design(0.3, doses = paste(c(2.5, 5, 40, 1000), "\u00b5g"))

encode <- function(lines, to = "UTF-8", mark = NULL, eol = "\n") {
  text <- enc2utf8(paste0(lines, eol, collapse = ""))
  c(as.raw(mark), iconv(text, "UTF-8", to, toRaw = TRUE)[[1]])
}

bare <- function(trial) structure(trial, reading = NULL)

read_bytes <- function(bytes, design = amounts, ...) {
  path <- withr::local_tempfile(fileext = ".csv")
  writeBin(if (is.raw(bytes)) bytes else encode(bytes), path)
  bare(i3p3_read_trial(path, design, ...))
}

with_outcomes <- function(no, yes) sub(",1$", paste0(",", yes), sub(",0$", paste0(",", no), clean))

test_that("the clean file is read as written", {
  skip_on_cran()
  trial <- read_bytes(clean)
  expect_equal(as.list(trial)[1:6], list(
    patient = letters[1:5], cohort = c(1, 1, 2, 2, 3), level = c(1, 1, 2, 2, 4),
    dose = c(2.5, 2.5, 5, 5, 1000), dlt = c(0, 0, 1, NA, NA), evaluable = 1:5 < 5
  ))
  expect_equal(nrow(drawn(plot(trial))[[2]]), 5)
  expect_refused(i3p3_next_dose(mg_design(), trial), "not one of the design's doses")
})

test_that("each form that people save gives the same result", {
  skip_on_cran()
  units <- sub("^(.,.,[0-9.]+)", "\\1 \u00b5g", clean)
  forms <- list(
    bom = encode(clean, mark = c(0xEF, 0xBB, 0xBF)),
    utf16le = encode(gsub(",", "\t", units), "UTF-16LE", c(0xFF, 0xFE), "\r\n"),
    utf16be = encode(clean, "UTF-16BE", c(0xFE, 0xFF)),
    utf16_unmarked = encode(clean, "UTF-16LE"),
    utf32 = encode(clean, "UTF-32LE", c(0xFF, 0xFE, 0, 0)),
    windows = encode(c("\u00c9tude \u2013 1", units), "CP1252", eol = "\r\n"),
    old_mac = encode(clean, eol = "\r"),
    no_last_newline = head(encode(clean), -1),
    semicolons = c("sep=;", chartr(",.", ";,", clean)),
    bars = gsub(",", "|", clean),
    title = c("Study 12, dose and DLT listing", "\"exported\nMonday\",,,", "", clean),
    empty_rows = c(rbind(clean, ",,,"), "", " "),
    extra_columns = paste0(
      ",", c("Site", 1:5), ",", clean, c(",Memo", rep(",\"a, \"\"b\"\"\nc\"", 5))
    ),
    enrolled = paste0(clean, c(",Enrolled,Treated", rep(",2024-01-02,1", 5))),
    inches = paste0(clean, c(",Height", rep(",5'11\"", 5))),
    headers = c(" Patient ID ,COHORT_NO,Dose (\u00b5g),DLT?", clean[-1]),
    unit_suffix = c("subject,cohort,dose_mcg,DLT (Y/N)", clean[-1]),
    quoted = paste0("\"", gsub(",", "\", \"", clean), "\""),
    padded = gsub(",", "\u00a0, ", clean),
    units = units,
    thousands = sub("1000", "\"1,000\"", clean),
    spaced_thousands = sub("1000", "1 000.0", clean),
    yes_no = with_outcomes("no", "YES"),
    y_n = with_outcomes("N", "y"),
    logical = with_outcomes("FALSE", "TRUE"),
    decimals = with_outcomes("0.0", "1.0"),
    words = sub("NE$", "Not evaluable", sub(",$", ",Pending", clean)),
    cohort_names = sub("^(.),", "\\1,Cohort ", clean)
  )
  for (design in list(amounts, labels)) {
    expected <- read_bytes(clean, design)
    for (form in names(forms)) {
      expect_identical(read_bytes(forms[[form]], design), expected, label = form)
    }
  }
})

test_that("levels, cohort rows and other code pages are read", {
  expect_equal(read_bytes(c("Dose level,DLT", "1,0", "Level 2,1"))$dose, c(2.5, 5))
  cohorts <- read_bytes(c("Dose;Patients;DLTs", "2,5;3;0", "5;3;1"))
  expect_equal(i3p3_next_dose(amounts, cohorts)$reason, i3p3_next_dose(amounts, "1NNN 2TNN")$reason)
  russian <- i3p3_design(0.3, doses = c("\u043c\u0430\u043b", "\u0431\u043e\u043b"))
  bytes <- encode(c("dose,dlt", "\u0431\u043e\u043b,0"), "CP1251")
  expect_equal(read_bytes(bytes, russian, encoding = "CP1251")$level, 2)
  expect_refused(read_bytes(bytes, russian), "not one of the design's doses")
  expect_equal(nrow(read_bytes("dose,dlt")), 0)
  expect_equal(nrow(read_bytes("Dose,No. treated,No. evaluable,No. with DLT")), 0)
})

test_that("the shipped examples agree", {
  skip_on_cran()
  skip_if_not_installed("readxl")
  paths <- system.file(
    "extdata", paste0("trial.", c("csv", "tsv", "xlsx", "xls")), package = "i3p3"
  )
  trials <- lapply(paths, i3p3_read_trial, mg_design())
  expect_length(trials, 4)
  expect_length(unique(lapply(trials, bare)), 1)
  expect_match(i3p3_next_dose(mg_design(), trials[[3]])$reason, "2 of 6 .* stay at 40 mg")
})

test_that("workbooks are read wherever the table is, and a choice of sheets is not guessed", {
  skip_on_cran()
  skip_if_not_installed("readxl")
  skip_if_not_installed("openxlsx")
  path <- withr::local_tempfile(fileext = ".xlsx")
  save <- function(...) openxlsx::write.xlsx(list(...), path, startRow = 4, startCol = 2)
  table <- read.csv(text = clean)
  save(Notes = data.frame(about = "a trial"), Data = table)
  expect_identical(bare(i3p3_read_trial(path, amounts)), read_bytes(clean))
  expect_refused(i3p3_read_trial(path, mg_design()), "Row 5, column \"dose\"")
  save(Old = table, New = data.frame(dose = 5, dlt = c(TRUE, FALSE)))
  expect_refused(i3p3_read_trial(path, amounts), "sheets \"Old\" and \"New\"")
  expect_equal(i3p3_read_trial(path, amounts, sheet = 2)$dlt, c(1, 0))
  expect_refused(i3p3_read_trial(path, amounts, sheet = "Newer"), "`sheet`")
  expect_refused(read_bytes(head(readBin(path, "raw", 1e5), 500)), "cannot be read as an Excel")
})

test_that("a dose is read in any unit of mass, but never as the same number of another unit", {
  levels_of <- function(doses, ...) {
    i3p3_read_trial(list2DF(list(...)), i3p3_design(0.3, doses = doses))$level
  }
  mixed <- c("100 \u00b5g", "1 mg", "100 mg")
  expect_equal(levels_of(mixed, Dose = c("0.1 mg", "1000 mcg", "0.1 g"), DLT = numeric(3)), 1:3)
  expect_equal(levels_of(mixed, "Dose (mg)" = c(0.1, 1, 100), DLT = numeric(3)), 1:3)
  expect_equal(levels_of(c("1 mg/kg", "1000 mg/kg"), Dose = "1 g/kg", DLT = 0), 2)
  expect_refused(levels_of(c("1 mg", "2 mg"), Dose = "1 ug", DLT = 0), "is not in mg")
  expect_refused(
    levels_of(c("1 mg/kg", "2 mg/kg"), Dose = "1 mg/m2", DLT = 0), "not in mg/kg, .* but in mg/m2"
  )
  expect_refused(levels_of(c("1 mg/kg", "2 mg/kg"), Dose = "1000 ug", DLT = 0), "is not one of")
  expect_refused(levels_of(mixed, Dose = 100, DLT = 0), "is not one of")
})

test_that("what is wrong or ambiguous is refused by row and column", {
  skip_on_cran()
  row3 <- function(line, ...) read_bytes(c("Title", "", replace(clean, 3, line)), ...)
  expect_refused(row3("b,1,3,0"), "Row 5, column \"dose\".*\"3\" is not one of the design's doses")
  expect_refused(row3("b,1,,0"), "Row 5, column \"dose\".*empty cell")
  expect_refused(row3("b,1,2.5,maybe"), "Row 5, column \"dlt\".*\"maybe\"")
  expect_refused(row3("A,1,2.5,0"), "Row 5, column \"patient\".*repeats the patient of row 4")
  expect_refused(row3("b,1,5,0"), "Row 5, column \"cohort\".*two doses")
  expect_refused(row3("b,,2.5,0"), "names no cohort")
  expect_refused(row3("b,3,2.5,0"), "Row 8, column \"cohort\".*two doses")
  expect_refused(row3("b,1,2,5,0"), "Row 5, column 5.*under no header")
  expect_refused(row3("b,1,2.5 mg,0", labels), "is not in \u00b5g")
  expect_refused(read_bytes(c("Dose (g),dlt", "5,0"), labels), "is not in \u00b5g")
  expect_refused(read_bytes(c("dose,dlt", "5 mg,0", "5 g,0")), "Row 3.*is not in mg")
  expect_refused(read_bytes(c("dose,dlt,dlt", "5,0,1")), "could each give the DLTs")
  expect_refused(read_bytes(c("dose,dlt,evaluable", "5,0,")), "whether the patient is evaluable")
  expect_refused(read_bytes(c("dose,dlt,note", "5,0,\"a", "5,1,b", "5,1,c\"")), "rows after")
})

test_that("rows of patients and rows of cohorts are never taken for each other", {
  for (header in c("Treated", "total", "N pts", "No. of subjects")) {
    expect_equal(read_bytes(c(paste0("dose,", header, ",DLTs"), "2.5,3,0", "5,6,1"))$n, c(3, 6))
  }
  expect_equal(read_bytes(c("dose,Anzahl,DLTs", "2.5,3,0"))$n, 3)
  expect_refused(read_bytes(c("dose,Anzahl,DLTs", "5,3,0", "5,3,1")), "\"Anzahl\" may count")
  expect_refused(read_bytes(c("N\u00b0;dose;dlt", "1;5;0", "2;5;1")), "may number the patients")
  expect_equal(read_bytes(c("n,dose,dlt", "1,5,1", "2,5,0", "3,5,0"))$n, 1:3)
})

test_that("a header that changes a column's meaning is not passed over", {
  skip_on_cran()
  flagged <- function(header, cell) read_bytes(c(paste0("dose,dlt,", header), paste0("5,0,", cell)))
  for (header in c("Eval", "DLT assessable", "DLTEVLFL", "EvaluableForDLT", "eval_tox_yn")) {
    expect_false(flagged(header, "N")$evaluable, label = header)
  }
  expect_false(flagged("Not evaluable", "yes")$evaluable)
  expect_false(flagged("DLT status", "NE")$evaluable)
  expect_true(flagged("Evaluable (RECIST)", "N")$evaluable)
  expect_identical(flagged("DLT pending", "Y")$dlt, NA_integer_)
  expect_identical(flagged("status", "pending")$dlt, NA_integer_)
  expect_equal(read_bytes(c("dose,DLT (1=No 2=Yes)", "5,1"))$dlt, 0)
  expect_equal(read_bytes(c("dose,DLT (0=no; 1=yes),Evaluable (Y/N)", "5,1,N"))$evaluable, FALSE)
  for (unit in c("milligrams", "mcg/kg/min", "ng/mL")) {
    expect_refused(
      read_bytes(c(sprintf("Dose (%s),dlt", unit), "5,0"), labels),
      paste("is not in \u00b5g, .* but in", tolower(unit))
    )
  }
  expect_equal(read_bytes(c("Dose (micrograms),dlt", "5,0"), labels)$level, 2)
  expect_equal(read_bytes(c("ID,Patient,dose,dlt", "1,a,5,0"))$patient, "a")
  expect_refused(read_bytes(c("Record ID,dose,dlt", "7,5,0", "7,5,0")), "repeats the patient")
  expect_silent(read_bytes(c("dose,dlt,Response", "5,0,NE")))
  expect_refused(read_bytes(c("cohort,dose,dlt", "1,5,0", "#N/A,5,0")), "spreadsheet's error")
  expect_equal(
    read_bytes(c("cohort,dose,dlt", "1,5,0", "\uff11,5,0", "1.0,5,0"))$cohort, c(1, 1, 1)
  )
})

test_that("a level and an amount are never guessed between", {
  skip_on_cran()
  expect_refused(read_bytes(c("dose,dlt", "1,0", "2,0")), "call it `level`")
  expect_refused(read_bytes(c("level,dlt", "40,0")), "call it `dose`")
  both <- i3p3_design(0.3, doses = c(-1, 1, 2))
  expect_refused(read_bytes(c("Dose level,dlt", "1,0", "2,0"), both), "a level or a dose")
  named <- i3p3_design(0.3, doses = c("DL-1", "DL1", "DL2"))
  expect_refused(read_bytes(c("Level,dlt", "DL1,0"), named), "a level or a dose")
  expect_refused(read_bytes(c("Dose level,dlt", "1,0"), named), "a level or a dose")
  expect_refused(read_bytes(c("Dose level,dlt", "10,0"), i3p3_design(0.3)), "a level or a dose")
  expect_refused(read_bytes(c("dose,dlt", "1.000,0")), "not one of the design's doses")
  expect_equal(read_bytes(c("dose;dlt", "1.000;0"))$dose, 1000)
  wide <- i3p3_design(0.3, doses = c(1.125, 1125))
  expect_refused(read_bytes(c("dose;dlt", "1.125;0"), wide), "either of two doses")
  expect_equal(i3p3_next_dose(wide, data.frame(dose = 1.125, dlt = 0))$cohorts$level, 1)
})

test_that("what is no trial file, or is too large, is refused", {
  expect_refused(i3p3_read_trial("no-such-file.csv", amounts), "`file`.*no-such-file")
  expect_refused(read_bytes(raw()), "empty")
  expect_refused(read_bytes(c("a,b", "1,2")), "needs a `dlt` column")
  expect_refused(read_bytes(as.raw(c(1:200, 0))), "not text")
  expect_refused(read_bytes(clean, sheet = 1), "`sheet`")
  expect_refused(read_bytes(clean, encoding = "no such"), "encoding \"no such\"")
  expect_refused(read_bytes(raw(1e8 + 1)), "limit is 100 MB")
  expect_refused(read_bytes(c("dose,dlt", rep("5,0", 10001))), "limit is 10,000")
})
