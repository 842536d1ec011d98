# One log for several parts.

read_parts <- function(lines, ...) {
  path <- withr::local_tempfile(fileext = ".csv", lines = lines)
  i3p3_read_trial(path, two_parts(), ...)
}

levels_of <- function(data) lapply(unclass(data), `[[`, "level")

test_that("each part's rows are read with its own design, however the doses are laid out", {
  layouts <- list(
    c("Part,Dose,DLT", "mono,10,No", "combo,A 20 + B 200,No", "mono,20,No"),
    c("Study arm,A dose,B dose,DLT", "Mono,10,,No", "COMBO,20,200,No", "Arm mono,20,,No"),
    c("Part,A dose,B dose,DLT", "mono,10,0,No", "combo,20,200,No", "mono,20,-,No"),
    c("Part,Dose,A dose,B dose,DLT", "mono,10,,,No", "combo,,20,200,No", "mono,20,,,No"),
    c("Part,Level,DLT", "mono,1,No", "combo,2,No", ",,", "Part,Level,DLT", "mono,2,No")
  )
  for (lines in layouts) {
    data <- read_parts(lines)
    expect_equal(levels_of(data), list(mono = 1:2, combo = 2L), label = lines[1])
    expect_equal(NROW(attr(data$mono, "reading")$unchecked), 0)
  }
  expect_match(printed(data), "Part \"combo\".*\"Part\" for the part of the trial")
})

test_that("a level 0 is a dose, and a partner's 0 is none even before the other part has begun", {
  design <- i3p3_design(0.3, doses = c(5, 10), levels = 0:1, start = 0)
  log <- data.frame(part = c("a", "b"), level = 0:1, dlt = 0)
  expect_equal(
    levels_of(i3p3_read_trial(log, i3p3_parallel(a = design, b = design))), list(a = 0, b = 1)
  )
  expect_equal(read_parts(c("Part,A dose,B dose,DLT", "mono,20,0,No"))$mono$level, 2)
  expect_refused(
    read_parts(c("Part,A dose,B dose,DLT", "combo,20,0,No")), "In part \"combo\": Row 2"
  )
})

test_that("a part that has no row has no patients", {
  data <- read_parts(
    c("Patient,Part,A dose,B dose,DLT", "P1,mono,10,,No"), columns = c(patient = "Patient")
  )
  expect_equal(lengths(levels_of(data)), c(mono = 1, combo = 0))
  expect_match(printed(data$combo), "No row is of part \"combo\"")
  again <- read_parts(
    c("Patient,Part,A dose,B dose,DLT", "P1,mono,10,,No", "P2,combo,10,200,No"), reading = data
  )
  expect_equal(lengths(levels_of(again)), c(mono = 1, combo = 1))
})

test_that("no patient is left without a part", {
  for (part in c("", "combination")) {
    lines <- c("Part,Dose,A dose,B dose,DLT", "mono,10,,,No", paste0(part, ",,20,200,Yes"))
    expect_refused(
      read_parts(lines), "Row 3, column \"Part\".*names no part.*\"combo\" or \"mono\""
    )
    expect_refused(
      read_parts(c("Part,Level,DLT", "combo,1,No", paste0(part, ",1,Yes"))),
      "Row 3, column \"Part\""
    )
  }
  expect_refused(
    read_parts(c("Level,DLT", "1,No")), "needs one column that names each patient's part"
  )
  lines <- c("Track,Level,DLT", "mono,1,No", "combo,1,No")
  expect_refused(read_parts(lines), "columns = c\\(part = \"Track\"\\)")
  first <- read_parts(lines, columns = c(part = "Track"))
  expect_equal(levels_of(read_parts(lines, reading = first)), list(mono = 1L, combo = 1L))
})

test_that("codes can name the parts, and one part's dates settle the order of another's", {
  lines <- c("Study part,Level,DLT,First dose", "1A,1,No,16/03/2026", "1B,1,No,01/04/2026")
  for (key in c("part", "Study part")) {
    data <- read_parts(lines, codes = setNames(list(c(mono = "1A", combo = "1B")), key))
    expect_equal(data$combo$start_date, as.Date("2026-04-01"))
  }
  mixed <- c("Part,Level,DLT,First dose", "mono,1,No,13/01/2025", "combo,1,No,02/13/2025")
  expect_refused(read_parts(mixed), "not all in one order of day and month")
})

test_that("what was declared before a part had patients holds for them at the next reading", {
  lines <- c("Arm,Level,DLT,Site", "A,1,1,North", "B,1,1,North")
  codes <- list(dlt = c(no = 1, yes = 2), part = c(mono = "A", combo = "B"))
  first <- read_parts(lines[1:2], codes = codes, ignore = "Site")
  later <- read_parts(lines, reading = read_parts(lines[1:2], reading = first))
  expect_equal(c(later$mono$dlt, later$combo$dlt), c(0, 0))
  expect_equal(attr(later$combo, "reading")$declared$ignore, "Site")
})

test_that("what one part's reading suggests serves the whole log", {
  lines <- c("Patient,Part,Level,DLT,Comment", "P1,mono,1,No,", "P2,combo,1,No,replaced")
  refusal <- expect_error(read_parts(lines), "In part \"combo\": Row 3")
  key <- "P2 in combo, Comment: replaced (no DLT)"
  expect_match(conditionMessage(refusal), key, fixed = TRUE)
  data <- read_parts(lines, ignore = key)
  expect_equal(levels_of(data), list(mono = 1L, combo = 1L))
  expect_no_match(printed(i3p3_next_dose(two_parts(), data)), "replaced")
  same_id <- c(lines, "P2,mono,1,No,replaced")
  expect_refused(read_parts(same_id, reading = data), "In part \"mono\": Row 4")
})

test_that("the refusal of a table with two arms points to several parts", {
  log <- data.frame(Level = 1, Arm = c("A", "B", "A"), DLT = "No")
  for (columns in list(NULL, c(part = "Arm"))) {
    refusal <- expect_error(
      i3p3_read_trial(log, i3p3_design(0.3), columns = columns), "i3p3_parallel"
    )
    expect_match(screen_message(refusal), "The app serves one escalation")
  }
  expect_refused(
    design_file_objects(design_file("trial <- i3p3_parallel(a = i3p3_design(0.3))")),
    "app serves one escalation"
  )
})

test_that("the Excel log has a column for the part, and is read empty and filled in", {
  for (package in c("openxlsx", "readxl", "xml2", "zip")) skip_if_not_installed(package)
  trial <- two_parts(combo = list(expansion = i3p3_expansion(6)))
  path <- i3p3_trial_template(trial, withr::local_tempfile(fileext = ".xlsx"))
  expect_equal(i3p3_next_dose(trial, path)$mono$dose, 1)
  headers <- names(readxl::read_excel(path))
  expect_equal(headers[1:4], c("Patient", "Part", "Cohort", "Dose"))
  expect_true("Expansion" %in% headers)
  book <- openxlsx::loadWorkbook(path)
  choices <- readxl::read_excel(path, "Lists", col_names = FALSE, .name_repair = "minimal")
  doses <- choices[[which(unlist(choices[1, ]) == "10")]]
  rows <- with(
    two_parts_log,
    data.frame(Patient, Part, Cohort, doses[Level + 4 * (Part == "combo")], start_date, DLT)
  )
  openxlsx::writeData(book, "Patients", rows, startRow = 2, colNames = FALSE)
  openxlsx::saveWorkbook(book, path, overwrite = TRUE)
  advice <- i3p3_next_dose(trial, path, parts_day(101))
  expect_equal(
    as.data.frame(advice)[c("dose", "cautions")], data.frame(dose = c(4, 2), cautions = "")
  )
})
