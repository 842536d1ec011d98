levels_of <- function(result, code) result$findings$level[result$findings$code == code]

test_that("every entry on a decisive patient is listed in full, and no other", {
  long <- paste("Died day 10", strrep("of a cause that is under review, ", 4))
  log <- commented(c("Sentinel", "", "", "G1 rash", "PK missed", long), Hb = 11:16 + 0.5)
  advice <- i3p3_next_dose(mg_design(), log)
  checks <- advice$findings[advice$findings$level == "check", ]
  expect_equal(checks$patient, c("P04", "P05", "P06"))
  expect_equal(checks$text[3], sprintf("Patient P06 has \"%s\" under \"Comments\".", trimws(long)))
  expect_equal(advice$cautions, checks$text)
  expect_equal(advice_headline(advice), "Next cohort: 3 patients at 40 mg (level 3)")
  expect_equal(advice$notes[1], "Not read: column \"Hb\".")
  expect_match(advice$notes[2], "not shown for 1 patient")
  expect_match(printed(advice), "escalate to 40 mg.*To check - Patient P04")
  expect_match(printed(i3p3_read_trial(log, mg_design())), "Not understood - Patient P01")
  expect_equal(unread_of("1NNN"), "")
})

# Against the advice for the changed data themselves.
test_that("a patient is decisive if a DLT, or leaving, would change the dose or the MTD", {
  skip_on_cran()
  withr::local_seed(29)
  seen <- logical()
  for (i in 1:15) {
    design <- pick(mg_design(), boin_design(0.3, doses = mg_design()$doses), mg_design(n_max = 9))
    patients <- random_patients(design)
    log <- data.frame(
      patient = seq_along(patients$level), cohort = patients$cohort, level = patients$level,
      dlt = ifelse(patients$outcome == "T", "yes", "no")
    )
    answers <- function(log) {
      advice <- i3p3_next_dose(design, log)
      list(c(advice$dose, advice$mtd, advice$excluded), i3p3_select_mtd(design, log)$mtd)
    }
    row <- sample(nrow(log), 1, prob = seq_len(nrow(log))^2)
    others <- lapply(c("yes", "NE"), function(outcome) answers(within(log, dlt[row] <- outcome)))
    today <- answers(log)
    log$comment <- replace(character(nrow(log)), row, "See the file")
    results <- list(i3p3_next_dose(design, log), i3p3_select_mtd(design, log))
    for (j in 1:2) {
      decisive <- !all(vapply(others, function(other) identical(other[[j]], today[[j]]), NA))
      expect_equal("entry" %in% results[[j]]$findings$code, decisive)
      seen <- c(seen, decisive)
    }
  }
  expect_gte(min(table(factor(seen, c(FALSE, TRUE)))), 5)
})

test_that("entries that only together would change the dose are listed", {
  log <- commented(c("Fever", rep("", 5)), dose = rep(10, 6))
  expect_equal(said_of_reading(log), "")
  log$Comments[5] <- "Fever"
  expect_match(said_of_reading(log), "Patient P01 .* Patient P05")
})

test_that("backfill patients are tried together too", {
  log <- commented(
    rep(c("", "Died"), c(6, 3)), dose = rep(c(10, 20, 10), each = 3), Backfill = 1:9 > 6
  )
  expect_match(said_of_reading(log, mg_design(window = 28, backfill = TRUE)), "P07.*P08.*P09")
})

test_that("a rare value, an odd number or a lone date sets a patient apart", {
  listed <- function(values) {
    log <- commented("", dose = rep(c(10, 20, 40, 80), c(6, 6, 9, 3)), Other = values)
    findings <- i3p3_next_dose(mg_design(), log)$findings
    findings$patient[findings$code == "entry"]
  }
  doctors <- rep(c("Dr A", "Dr B", "Dr C"), 8)
  expect_equal(listed(doctors), character())
  expect_equal(listed(replace(doctors, c(1, 8, 23), "Death")), "P23")
  expect_equal(listed(replace(70 + 1:24, 24, 30)), "P24")
  expect_equal(listed(rep(c("No", "Yes"), c(8, 16))), c("P22", "P23", "P24"))
  expect_equal(listed(rep(c("A", "B", "C", "D"), c(6, 6, 9, 3))), character())
  dates <- format(as.Date("2026-01-01") + 1:24)
  expect_equal(listed(dates), character())
  expect_true("P23" %in% listed(replace(dates, c(22, 24), "")))
})

test_that("a No with no date among dated patients is a caution if it could be pending", {
  log <- data.frame(level = 1, dlt = 0, start_date = as.Date("2026-01-01") + c(0, 1, NA))
  advice <- i3p3_next_dose(mg_design(window = 28), log, as_of = "2026-03-01")
  expect_equal(levels_of(advice, "date_missing"), "caution")
})

test_that("in an expansion, an entry is listed if it could change an arm or the recommended dose", {
  design <- mg_design(n_max = 6, expansion = i3p3_expansion(6, 1))
  bound <- i3p3_next_dose(design, "1NNN 2NTN")$arms$toxic_at
  with_dlts <- function(dlts) {
    outcomes <- c(0, 0, 0, 0, 1, 0, rep(1:0, c(dlts, 5 - dlts)))
    commented(
      c(rep("", 10), "Fever"), outcomes, rep(c(10, 20), c(3, 8)), Expansion = 1:11 > 6
    )
  }
  expect_equal(said_of_reading(with_dlts(0), design), "")
  expect_match(said_of_reading(with_dlts(bound - 1), design), "Patient P11")
})

test_that("a conflict or a guess is a caution only where the other reading changes the answer", {
  log <- commented("", dose = rep(c(10, 20, 40), each = 3), Events = "")
  at <- function(row) {
    log$Events[row] <- "Colitis (DLT)"
    i3p3_next_dose(mg_design(), log)
  }
  expect_equal(levels_of(at(9), "conflict"), "caution")
  expect_match(advice_headline(at(9)), "with caution")
  expect_equal(levels_of(at(1), "conflict"), "check")

  names(log)[2] <- "Current dose"
  expect_equal(levels_of(i3p3_next_dose(mg_design(), log), "guess"), "check")
  log[9, 2:3] <- list(20, "Yes")
  expect_equal(levels_of(i3p3_next_dose(mg_design(), log), "guess"), "caution")
})

test_that("a late DLT that is only reported is a caution while counting it would change the dose", {
  design <- mg_design(window = 28, late_dlt = "report")
  start <- as.Date("2026-01-01") + rep(c(0, 60), each = 3)
  log <- data.frame(
    level = rep(1:2, each = 3), start_date = start, dlt = 1:6 == 1,
    dlt_date = start + c(40, rep(NA, 5))
  )
  level <- function(day) {
    levels_of(i3p3_next_dose(design, log, as_of = day, rewind = TRUE), "late_dlt_reported")
  }
  expect_equal(c(level("2026-02-20"), level("2026-05-01")), c("caution", "note"))
})

test_that("a DLT that is left out as not evaluable is a caution if it would change the dose", {
  log <- data.frame(level = 1, cohort = 1, dlt = c(0, 0, 0, 1), evaluable = c(1, 1, 1, 0))
  expect_equal(levels_of(i3p3_next_dose(mg_design(), log), "dlts_left_out"), "caution")
  later <- rbind(log, data.frame(level = 2, cohort = 2, dlt = c(0, 0, 0), evaluable = 1))
  expect_equal(levels_of(i3p3_next_dose(mg_design(), later), "dlts_left_out"), "note")
})

test_that("a footnote is listed if it could concern a decisive patient, and a title is a note", {
  rows <- c("Patient,Dose,DLT", paste0("P0", 1:6, ",", rep(c(10, 20), each = 3), ",No"))
  level <- function(text) {
    trial <- i3p3_read_trial(local_lines(c("Dosing log", rows, text)), mg_design())
    findings <- i3p3_next_dose(mg_design(), trial)$findings
    expect_equal(findings$level[grepl("Dosing log", findings$text)], "note")
    findings$level[grepl(text, findings$text, fixed = TRUE)]
  }
  texts <- paste("Note:", c("P05", "P01", "one", "P01 and subjects 4-6"), "missed a week")
  expect_equal(vapply(texts, level, "", USE.NAMES = FALSE), c("check", "note", "check", "check"))
})

test_that("of a row that is left out, only the id and the reason are quoted", {
  path <- local_lines(c(
    "Patient,Born,Ethnie,Dose,Dosed,DLT", "P01,,,10,Yes,No", "P02,1951-02-03,ASIAN,10,No,No",
    "P03,1952-03-04,WHITE,,No,", "S9 is a screen failure; born 1952"
  ))
  trial <- i3p3_read_trial(path, mg_design())
  expect_match(said_of_reading(trial), "^Row 3 \\(patient P02\\) was left out: marked as never")
  shown <- c(
    printed(trial), printed(i3p3_next_dose(mg_design(), trial)), unlist(attr(trial, "reading")),
    report_text(report_blocks(mg_design(), data = trial))
  )
  expect_false(any(grepl("1951|1952|ASIAN|WHITE", shown)))
})

test_that("what is unchecked follows its patient when the data are changed or passed on", {
  skip_on_cran()
  design <- mg_design()
  trial <- i3p3_read_trial(commented("", Ward = c("", "ICU", "", "", "ICU", "")), design)
  expect_equal(said_of_reading(trial), "Patient P05 has \"ICU\" under \"Ward\".")
  expect_equal(said_of_reading(trial[1:3, ]), "Patient P02 has \"ICU\" under \"Ward\".")
  expect_equal(said_of_reading(i3p3_next_dose(design, trial)$patients), said_of_reading(trial))
  expect_equal(said_of_reading(subset(trial, level > 0)), said_of_reading(trial))
  expect_equal(said_of_reading(as.data.frame(trial)), said_of_reading(trial))
  trial$Left <- c(rep("", 5), "yes")
  expect_match(said_of_reading(trial), "\"Ward\".*\"Left\"")
  # Without ids, an entry can no longer be placed, so it is always shown.
  nameless <- i3p3_read_trial(commented(c("Died", rep("", 5)))[-1], design)
  expect_equal(said_of_reading(nameless), "")
  expect_match(said_of_reading(nameless[-6, ]), "Row 1 has \"Died\"")
  expect_equal(unread_of(trial_patients("1NNT e1N", design)), "")
})

test_that("a trial that version 0.3.0 read still names what that version did not understand", {
  trial <- i3p3_read_trial(commented(""), mg_design())
  attr(trial, "reading")$unchecked <- data.frame(
    kind = c("column", "row"), column = c("Retrait", NA), row = 2:3,
    text = c("oui", "P9 1950-01-02"), ignore = c("Retrait", "P9 1950-01-02")
  )
  expect_match(said_of_reading(trial), "did not understand column \"Retrait\". Read the file again")
  expect_false(grepl("1950", printed(trial)))
})

test_that("another sheet is listed if it names a decisive patient; a list is no single value", {
  skip_on_cran()
  for (package in c("openxlsx", "readxl", "xml2")) skip_if_not_installed(package)
  log <- commented("")[1:3]
  path <- withr::local_tempfile(fileext = ".xlsx")
  read <- function(who, day = 3, ...) {
    sheets <- list(Log = log, Sorties = data.frame(Qui = who, Jour = day))
    openxlsx::write.xlsx(sheets, path, overwrite = TRUE)
    i3p3_read_trial(path, mg_design(), ...)
  }
  expect_equal(said_of_reading(read("P01")), "")
  expect_equal(said_of_reading(read("P05")), "Patient P05 has 1 row on sheet \"Sorties\".")
  first <- read("P05", ignore = "Sorties")
  expect_match(said_of_reading(read("P05", 4, reading = first)), "^Patient P05")
  expect_equal(said_of_reading(read("P05", reading = first)), "")
  expect_match(said_of_reading(read(c("P05", "P06"), reading = first)), "^Patient P06")
  for (unknown in c(NA, "05")) {
    grown <- read(c("P05", unknown), reading = first)
    expect_match(said_of_reading(grown), "data on the patients in sheet \"Sorties\"")
  }
  openxlsx::write.xlsx(list(Log = log, More = log), path, overwrite = TRUE)
  expect_match(said_of_reading(i3p3_read_trial(path, mg_design(), sheet = "Log")), "\"More\"")
  log$Events <- as.list(1:6)
  expect_match(unread_of(log), "column \"Events\"")
})

# The truth moves into a column with a random header, and the usual column no longer shows it.
hide_truth <- function(patients) {
  count <- nrow(patients)
  log <- list(
    Patient = sprintf("P%02d", seq_len(count)), Cohort = patients$cohort,
    Dose = c(10, 20, 40, 80, 120)[patients$level],
    DLT = c("No", "Yes", "Pending", "NE")[match(patients$outcome, c("N", "T", "?", "x"))]
  )
  row <- sample(count, 1)
  set_apart <- function(...) {
    entries <- pick(...)
    replace(rep(entries[1], count), row, entries[2])
  }
  kind <- pick("dlt", "withdrawal", "count", "dose")
  if (kind == "count") {
    known <- patients[patients$outcome %in% c("N", "T"), ]
    first <- !duplicated(known$cohort)
    return(list(
      log = list(Dose = c(10, 20, 40, 80, 120)[known$level[first]], DLT = c(rowsum(
        as.integer(known$outcome == "T"), known$cohort
      ))),
      hidden = c(table(known$cohort)), truth = paste0(known$level, known$outcome),
      true_log = true_log(known)
    ))
  }
  log$DLT[row] <- "No"
  patients$outcome[row] <- c(dlt = "T", withdrawal = "x", dose = "N")[[kind]]
  if (kind == "dose") patients$level[row] <- patients$level[row] - 1
  hidden <- switch(kind,
    dlt = set_apart(c("", "G4 neutropenia"), c(0, 1), c("nej", "ja"), c("", "x"), c(1, 2)),
    withdrawal = set_apart(c("", "2024-01-05"), c("", "retrait J3"), c(1, 0), c("ok", "")),
    dose = replace(log$Dose, row, log$Dose[row] / 2)
  )
  list(
    log = log, hidden = hidden, truth = paste0(patients$level, patients$outcome),
    true_log = true_log(patients)
  )
}

true_log <- function(patients) {
  level <- pmax(patients$level, 1)
  data.frame(
    cohort = run_numbers(paste(patients$cohort, level)), level = level,
    dlt = c("No", "Yes", "Pending", "NE")[match(patients$outcome, c("N", "T", "?", "x"))]
  )
}

# Made-up words, other alphabets, and pairs of the reader's own words.
random_header <- function() {
  word <- function(alphabet) paste(sample(alphabet, sample(2:9, 1), TRUE), collapse = "")
  known <- names(word_topics)[!word_topics %in% c("baseline", "site")]
  pick(
    word(letters), word(LETTERS), word(intToUtf8(0x430:0x44f, TRUE)),
    paste(sample(known, 1), word(letters)), paste0(word(letters), " (", sample(known, 1), ")"),
    paste(sample(known, 2), collapse = pick(" ", "_"))
  )
}

test_that("a truth under a random header is read, refused, or named if it changes the advice", {
  skip_on_cran()
  local_readings_kept()
  withr::local_seed(21)
  design <- mg_design()
  path <- withr::local_tempfile()
  step <- function(data) i3p3_next_dose(design, data)[c("dose", "mtd", "excluded")]
  results <- replicate(as.integer(Sys.getenv("I3P3_READER_CASES", "150")), {
    case <- hide_truth(random_patients(design))
    header <- random_header()
    columns <- append(case$log, stats::setNames(list(case$hidden), header), sample(0:2, 1))
    cells <- rbind(names(columns), do.call(cbind, columns))
    writeLines(enc2utf8(apply(cells, 1, paste, collapse = ",")), path, useBytes = TRUE)
    trial <- tryCatch(i3p3_read_trial(path, design), i3p3_error = function(error) NULL)
    if (is.null(trial)) {
      "refused"
    } else if (identical(sort(trial_words(trial, design)), sort(case$truth))) {
      "right"
    } else if (grepl(quote_text(header), said_of_reading(trial, design), fixed = TRUE)) {
      "named"
    } else if (identical(step(trial), step(case$true_log))) {
      "no change"
    } else {
      paste("silent:", header, toString(unique(case$hidden)))
    }
  })
  expect_setequal(results, c("right", "named", "no change", "refused"))
  # A quarter of the cases are counts, and only those may be too unclear to read.
  expect_lt(mean(results == "refused"), 0.25)
})

test_that("the package's own tables of a trial draw no caution, and two trials are refused", {
  design <- mg_design(n_max = 6, window = 28)
  for (accrual in list(NULL, i3p3_accrual(3))) {
    trials <- i3p3_simulate(
      design, 1:5 / 10, n_trials = 2, seed = 1, keep_trials = TRUE, accrual = accrual
    )$trials
    advice <- i3p3_next_dose(design, trials[trials$trial == 2, ])
    expect_equal(unread_of(advice$patients, design), "")
    expect_equal(unread_of(advice$cohorts, design), "")
    expect_refused(i3p3_next_dose(design, trials), "\"2\" belongs to another simulated trial")
  }
})
