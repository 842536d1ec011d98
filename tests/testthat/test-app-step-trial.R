skip_if_not_installed("shiny")

log_file <- function(...) withr::local_tempfile(lines = c(...), .local_envir = parent.frame())

test_that("the trial starts empty, and offers a template that it reads back", {
  skip_on_cran()
  with_app({
    session$setInputs(step = "trial")
    expect_match(screen("trial-start"), "No patients yet")
    expect_equal(output[["trial-results-ready"]], "FALSE")
    session$setInputs("trial-upload" = as_upload(download("trial-template")))
    expect_match(screen("trial-read"), "no patients yet")
    session$setInputs("trial-confirm" = 1)
    expect_match(screen("trial-advice"), "3 patients at dose 10")
  })
})

test_that("typed cohorts get the advice, the what-ifs and the estimates", {
  skip_on_cran()
  with_app(doses = "=1+1, <i>, c", {
    session$setInputs(step = "trial", "trial-outcomes" = "1NNN")
    expect_match(screen("trial-advice"), "3 patients at <i>")
    expect_match(screen("trial-paths"), "3 DLTs 3 of 3")
    expect_match(screen("trial-mtd"), "If the trial ended now")
    expect_equal(read_download("trial-csv")$Dose, c("'=1+1", "<i>", "c"))
    expect_equal(run_shown(output[["trial-results-code"]])$advice$dose, 2)
    expect_equal(output[["trial-dated"]], "FALSE")

    session$setInputs("trial-outcomes" = "1NNN 2TN?")
    expect_match(screen("trial-advice"), "Wait.*would lead to.*1 DLT: de-escalate")
    for (id in c("trial-advice", "trial-results-problems")) {
      expect_no_match(toString(output[[id]]$html), "danger")
    }
    session$setInputs("trial-outcomes" = "1TTT")
    expect_match(screen("trial-mtd"), "There is no MTD")
    session$setInputs("trial-outcomes" = "4NNN")
    expect_match(screen("trial-results-problems"), "1 to 3")
    expect_equal(output[["trial-results-ready"]], "FALSE")
  })
})

test_that("an upload gives advice only once its reading is confirmed", {
  skip_on_cran()
  with_app({
    path <- log_file("Patient,Dose,DLT,Site", "P1,10,No,a", "P2,10,No,b", "P3,10,No,a")
    sent <- as_upload(path, "../my log.csv")
    session$setInputs(step = "trial", "trial-upload" = sent)
    expect_false(file.exists(sent$datapath))
    expect_match(
      screen("trial-read"), "my log.csv.*\"DLT\" for the DLTs.*not used: \"Site\".*P3 10 No DLT"
    )
    expect_equal(output[["trial-results-ready"]], "FALSE")
    session$setInputs("trial-confirm" = 1)
    expect_match(screen("trial-advice"), "3 patients at dose 20")
    folder <- withr::local_tempdir()
    file.copy(path, file.path(folder, "_._my log.csv"))
    expect_equal(run_shown(output[["trial-results-code"]], folder)$advice$dose, 2)

    # Under other doses the same file is another trial.
    fill(doses = "5, 10, 20")
    expect_equal(output[["trial-results-ready"]], "FALSE")
    expect_length(list.files(home, recursive = TRUE), 1)
    session$setInputs("trial-outcomes" = "1NNT")
    expect_match(screen("trial-start"), "uses the file .*my log.csv., and not the typed cohorts")
    expect_equal(output[["trial-results-ready"]], "FALSE")
    session$setInputs("trial-switch" = 1)
    expect_match(screen("trial-advice"), "3 patients at dose 5")
    session$setInputs("trial-forget" = 1)
    expect_length(list.files(home, recursive = TRUE), 0)

    session$setInputs("trial-upload" = as_upload(path))
    session$close()
    expect_false(dir.exists(home))
  })
})

test_that("pickers fix a refusal, and a choice that does not fit another file is named", {
  skip_on_cran()
  with_app({
    path <- log_file("Who,Given,Bad", "P1,20,1", "P2,20,1", "P3,20,0")
    session$setInputs(step = "trial", "trial-upload" = as_upload(path, "log.csv"))
    expect_match(screen("trial-read"), "was not read.*ick \"Bad\" under .DLTs.")
    pick("dose", "Given")
    pick("dlt", "Bad")
    session$setInputs("trial-confirm" = 1)
    expect_match(screen("trial-advice"), "3 patients at dose 10")
    expect_match(output[["trial-results-code"]], "columns = c.dose = \"Given\", dlt = \"Bad\"")
    session$setInputs("trial-upload" = as_upload(path, "log.csv"))
    expect_match(screen("trial-read"), "Check how the file was read")
    session$setInputs("trial-upload" = as_upload(log_file("Dose,Site", "10,a", "10,b"), "log.csv"))
    expect_match(screen("trial-read"), "The file has no column \"Given\"")
    expect_match(screen("trial-reading-pickers"), "Given .kept.")
    session$setInputs("trial-reading-forget" = 1)
    expect_match(screen("trial-read"), "ick its column under .DLTs.")
    session$setInputs("trial-forget" = 1)
    expect_match(screen("trial-start"), "No patients yet")
  })
})

test_that("a refusal names the picker that fixes it, and the pick is the user's", {
  skip_on_cran()
  with_app({
    rows <- data.frame(Patient = 1:3, Arm = c("A", "A", "B"), Dose = 20, DLT = "No")
    path <- withr::local_tempfile(fileext = ".xlsx")
    openxlsx::write.xlsx(list(North = replace(rows, "DLT", "Yes"), South = rows), path)
    session$setInputs(step = "trial", "trial-upload" = as_upload(path, "log.xlsx"))
    expect_match(screen("trial-read"), "Choose one under .Sheet")
    pick("sheet", "South")
    expect_match(screen("trial-read"), "Tick \"Arm\" under .Columns to leave out")
    expect_no_match(screen("trial-read"), "i3p3_read_trial")
    pick("ignore", "Arm")
    session$setInputs("trial-confirm" = 1)
    expect_match(screen("trial-advice"), "3 patients at dose 40")
    pick("sheet", "North")
    expect_equal(output[["trial-results-ready"]], "FALSE")
    fill(target = "")
    expect_match(screen("trial-read"), "Fill in .Target")
  })
})

test_that("an entry that was not understood is listed until the user accepts it", {
  skip_on_cran()
  with_app({
    path <- log_file("Patient,Dose,DLT,Zustand", "1,10,No,gut", "2,10,No,gut", "3,10,No,verstorben")
    session$setInputs(step = "trial", "trial-upload" = as_upload(path, "log.csv"))
    expect_match(screen("trial-read"), "Patient 3 has \"verstorben\" under \"Zustand\"")
    session$setInputs("trial-confirm" = 1)
    expect_match(screen("trial-advice"), "To check .*verstorben")
    expect_no_match(screen("trial-mtd"), "verstorben")
    for (id in c("trial-advice", "trial-mtd")) expect_no_match(screen(id), "`")
    session$setInputs("trial-reading-accept" = 1)
    expect_equal(output[["trial-results-ready"]], "FALSE")
    session$setInputs("trial-confirm" = 2)
    expect_no_match(screen("trial-advice"), "verstorben")
    expect_match(output[["trial-results-code"]], "\"3, Zustand: verstorben\"")
    session$setInputs("trial-reading-recheck" = 1)
    expect_match(screen("trial-read"), "not understood")
  })
})

test_that("several DLT columns, codes and an encoding can be declared", {
  skip_on_cran()
  with_app({
    header <- "\u041d\u0435\u0434\u0435\u043b\u044f"
    text <- paste0("Dose,", header, " 1,", header, " 2\n10,2,1\n10,1,2\n10,1,1\n")
    path <- withr::local_tempfile()
    writeBin(iconv(text, "UTF-8", "CP1251", toRaw = TRUE)[[1]], path)
    session$setInputs(step = "trial", "trial-upload" = as_upload(path, "log.csv"))
    pick("encoding", "CP1251")
    pick("dlts", paste(header, 1:2))
    expect_match(screen("trial-read"), "meanings of \"1\" and \"2\" under .Codes")
    pick("codes", "1 is no")
    expect_match(screen("trial-read"), "Under .Codes., \"1 is no\" cannot be read")
    pick("codes", paste0(header, " ", 1:2, ": 1 = No, 2 = Yes", collapse = "\n"))
    session$setInputs("trial-confirm" = 1)
    expect_match(screen("trial-advice"), "3 patients evaluated of 12 planned, 2 DLTs")
  })
})

test_that("a dated log is judged as of the cut-off, with its timeline and report", {
  skip_on_cran()
  with_app(pending = "predict", {
    path <- log_file(
      "patient,dose,dlt,start_date", "A,10,No,2026-01-01", "B,10,No,2026-01-05", "C,10,,2026-02-01"
    )
    session$setInputs(step = "trial", "trial-upload" = as_upload(path, "log.csv"))
    session$setInputs("trial-confirm" = 1, "trial-as_of" = "1/3/26")
    expect_match(screen("trial-results-problems"), "cut-off.: Give one date")
    session$setInputs("trial-as_of" = "2026-02-10", "trial-today" = "2026-02-08")
    expect_match(screen("trial-cutoff"), "2 days in the future.*Is the date right")
    expect_equal(output[["trial-results-ready"]], "FALSE")
    session$setInputs("trial-accept_cutoff" = 1)
    expect_match(screen("trial-cutoff"), "2 days in the future")
    fill(title = "Study X")
    design <- i3p3_design(0.3, doses = c(10, 20, 40), n_max = 12, window = 28, pending = "predict")
    advice <- i3p3_next_dose(design, i3p3_read_trial(path, design), as_of = as.Date("2026-02-10"))
    expect_match(screen("trial-advice"), advice$reason, fixed = TRUE)
    expect_equal(output[["trial-dated"]], "TRUE")
    expect_match(drawn_figure("trial-timeline"), ".")
    page <- breakable(xml2::xml_text(xml2::read_html(download("trial-html"))))
    for (text in c("Study X", "log.csv", advice$reason)) expect_match(page, text, fixed = TRUE)

    session$setInputs("trial-as_of" = "2026-01-20")
    expect_match(screen("trial-results-problems"), "2026-02-01")
    expect_no_match(screen("trial-results-problems"), "`")
    session$setInputs("trial-rewind" = TRUE)
    expect_match(screen("trial-advice"), "As of 2026-01-20: 0 patients evaluated.*2 pending")
  })
})

test_that("an expansion is run to its recommended dose and its final report", {
  skip_on_cran()
  with_app(n_max = "6", expansion = "yes", arm_size = "4", {
    path <- log_file(
      "Dose,DLT,Expansion,Response",
      paste0(rep(c(10, 20), each = 3), ",", c(0, 0, 0, 0, 1, 0), ",No,"),
      paste0(rep(c(10, 20), each = 4), ",0,Yes,", c(0, 0, 0, 1, 1, 1, 1, 0))
    )
    session$setInputs(step = "trial", "trial-upload" = as_upload(path, "log.csv"))
    session$setInputs("trial-confirm" = 1)
    expect_match(screen("trial-advice"), "expansion is complete")
    expect_match(screen("trial-dose"), "20 Recommended 0/4.* 3/4")
    expect_match(drawn_figure("trial-tradeoff"), ".")
    page <- xml2::xml_text(xml2::read_html(download("trial-final_html")))
    expect_match(page, "Final report.*recommend dose 20", ignore.case = TRUE)
  })
})

test_that("choices and accepted entries last from one upload to the next, and to another visit", {
  log <- function(...) {
    lines <- c("Patient,Given,Bad,Note", "P1,10,0,", "P2,10,0,rash", "P3,10,0,", ...)
    as_upload(withr::local_tempfile(lines = lines), "log.csv")
  }
  saved <- NULL
  with_app({
    session$setInputs("trial-upload" = log("P4,25,0,"))
    pick("dose", "Given")
    pick("dlt", "Bad")
    expect_match(screen("trial-read"), "was not read")
    session$setInputs("trial-upload" = log())
    expect_match(screen("trial-reading-kept"), "\"Given\" for the dose and \"Bad\" for the DLTs")
    expect_match(screen("trial-read"), "not understood.*rash")
    session$setInputs("trial-reading-accept" = 1)
    session$setInputs("trial-upload" = log("P4,20,0,fever", "P5,20,0,"))
    expect_match(screen("trial-read"), "not understood.*fever")
    expect_no_match(screen("trial-read"), "rash")
    session$setInputs("trial-confirm" = 1)
    expect_match(output[["trial-results-code"]], "reading = list")
    expect_match(download("trial-template"), "xlsx$")
    expect_no_match(readLines(download("file-save")), "Given|rash")
    saved <<- download("trial-reading-save")
  })
  with_app({
    expect_error(download("trial-reading-save"), "not chosen or accepted anything")
    session$setInputs("trial-reading-open" = as_upload(download("file-save")))
    expect_match(screen("trial-reading-kept"), "does not hold choices for a log")
    session$setInputs("trial-reading-open" = as_upload(saved))
    session$setInputs("trial-upload" = log())
    expect_match(screen("trial-read"), "\"Bad\" for the DLTs")
    expect_no_match(screen("trial-read"), "not understood")
    session$setInputs("trial-reading-recheck" = 1)
    expect_match(screen("trial-read"), "not understood.*rash")
    session$setInputs("trial-reading-forget" = 1)
    expect_match(screen("trial-read"), "was not read")
  })
  earlier <- run_shown(readLines(saved))$reading
  trial <- i3p3_read_trial(log()$datapath, i3p3_design(0.3, doses = 1:2 * 10), reading = earlier)
  expect_equal(trial$dlt, c(0, 0, 0))
})

test_that("the list of patients numbers the cohorts as the advice does", {
  design <- full_design(backfill = TRUE)
  log <- full_log()
  table <- record_table(trial_patients(log, design), design)
  expect_equal(table$Cohort, ifelse(is.na(log$Cohort), "", log$Cohort))
  advised <- i3p3_next_dose(design, log, as_of = max(log[["First dose"]]) + 60)$patients
  main <- advised[!advised$backfill, ]
  expect_equal(table$Cohort[match(main$patient, table$Patient)], paste(main$cohort))
})
