skip_if_not_installed("shiny")

log_file <- function(...) withr::local_tempfile(lines = c(...), .local_envir = parent.frame())

test_that("typed cohorts get the advice, the what-ifs and the estimates", {
  with_app(doses = "=1+1, <i>, c", {
    session$setInputs(step = "trial", "trial-outcomes" = "1NNN")
    expect_match(screen("trial-advice"), "3 patients at <i>")
    expect_match(screen("trial-paths"), "3 DLTs 3 of 3")
    expect_match(screen("trial-mtd"), "If the trial ended now")
    expect_equal(read.csv(output[["trial-csv"]])$label, c("'=1+1", "<i>", "c"))
    expect_equal(run_shown(output[["trial-results-code"]])$advice$dose, 2)
    expect_equal(output[["trial-dated"]], "FALSE")

    session$setInputs("trial-outcomes" = "1NNN 2TN?")
    expect_match(screen("trial-advice"), "Wait.*would lead to.*1 DLT: de-escalate")
    expect_no_match(paste(output[["trial-advice"]]$html, output[["trial-results-problems"]]$html), "danger")
    session$setInputs("trial-outcomes" = "1TTT")
    expect_match(screen("trial-mtd"), "There is no MTD")
    session$setInputs("trial-outcomes" = "4NNN")
    expect_match(screen("trial-results-problems"), "1 to 3")
    expect_equal(output[["trial-results-ready"]], "FALSE")
  })
})

test_that("an upload gives advice only once its reading is confirmed", {
  with_app({
    path <- log_file("Patient,Dose,DLT,Site", "P1,10,No,a", "P2,10,No,b", "P3,10,No,a")
    sent <- as_upload(path, "../my log.csv")
    session$setInputs(step = "trial", "trial-upload" = sent)
    expect_false(file.exists(sent$datapath))
    expect_match(screen("trial-read"), "my log.csv.*\"DLT\" for the DLTs.*not used: \"Site\".*P3 10 No DLT")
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
    expect_match(screen("trial-advice"), "3 patients at dose 5")
    expect_length(list.files(home, recursive = TRUE), 0)

    session$setInputs("trial-upload" = as_upload(path))
    session$close()
    expect_false(dir.exists(home))
  })
})
