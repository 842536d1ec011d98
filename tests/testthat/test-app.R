skip_if_not_installed("shiny")
skip_if_not_installed("bslib")

small_design <- function(...) {
  i3p3_design(0.3, doses = c(10, 20, 40), n_max = 12, cohort_size = 3, window = 28, ...)
}

test_that("the app listens on this computer only", {
  app <- i3p3_app()
  expect_s3_class(app, "shiny.appobj")
  expect_equal(app$options$host, "127.0.0.1")
})

test_that("both forms of the HTML table hold every cell", {
  for (design in list(boin_design(0.25, n_max = 40), three_plus_three_design(0.3))) {
    table <- i3p3_table(design)
    page <- xml2::read_html(as.character(decision_table_ui(table, mark = c(6, 5))))
    find <- function(node, path) xml2::xml_find_all(node, path)
    text <- function(node, path) xml2::xml_text(find(node, path))
    grid <- do.call(cbind, lapply(find(page, "//div[@class='as-grid']//table"), function(block) {
      rows <- find(block, "tbody/tr")
      # The last row stands for all larger counts.
      cells <- do.call(rbind, lapply(rows, text, "td"))[pmin(1:41, length(rows)), ]
      structure(cells, dimnames = list(NULL, text(block, "thead//th")[-1]))
    }))
    cells <- table$cells
    expect_equal(grid[cbind(cells$dlt + 1, match(cells$n, colnames(grid)))], cells$decision)
    ranges <- text(page, "//table[@class='ranges']//td[contains(@class, 'decision')]")
    expect_equal(chartr("\u2013", "-", ranges), Filter(nzchar, c(t(summary(table)[decisions]))))
    lit <- xml2::xml_attr(find(page, "//td[@aria-current]"), "class")
    expect_equal(grepl("decision-DU lit", lit), c(TRUE, TRUE))
  }
})

test_that("the design's screen shows any design, and code that makes it", {
  skip_on_cran()
  with_app({
    fill(titration = "yes", stop_at_n = "9")
    design <- small_design(titration = TRUE, stop_at_n = 9)
    expect_equal(output[["design-results-ready"]], "TRUE")
    expect_equal(output[["compare-results-ready"]], "FALSE")
    expect_equal(run_shown(output[["design-results-code"]])$result, i3p3_table(design))
    grid <- read_download("design-csv")
    expect_equal(unname(as.matrix(grid[-1])), unname(table_matrix(i3p3_table(design))))
    expect_equal(names(grid)[1:3], c("DLTs \\ Patients", "1", "2"))
    expect_match(screen("design-rules"), describe_design(design)$stopping[1], fixed = TRUE)
    for (kind in app_kinds()) {
      fill(kind = kind)
      model <- kind %in% c("crm", "blrm")
      expect_match(screen("design-table"), if (model) "two cohorts" else "Stay")
    }
    expect_match(screen("design-table"), "0 of 1 at 10 0 of 1 at 20 escalate to 40")
    expect_match(drawn_figure("design-chart"), "BLRM")
    expect_match(drawn_figure("design-shares"), "Decisions of BLRM")
  })
})

test_that("a problem names its field, hides the results, and passes", {
  skip_on_cran()
  with_app({
    fill(n_max = "500")
    for (id in c("design-results", "compare-results", "size-size", "classroom-results")) {
      expect_match(screen(paste0(id, "-problems")), "\u201cPatients\u201d must .* 200, not 500")
    }
    expect_match(output[["design-results-problems"]]$html, "data-field=\"design-n_max\"")
    expect_equal(output[["design-results-ready"]], "FALSE")
    expect_error(output[["design-table"]], class = "shiny.silent.error")
    expect_error(download("design-csv"), "no file to download")
    fill(n_max = "12", overrides = "3 of 3: S")
    expect_null(session$userData$notification)
    expect_match(screen("design-results-problems"), "lifts the safety exclusion")
    expect_equal(output[["design-results-ready"]], "TRUE")

    for (case in list(
      c("a|10%|20%", "\"a\" has no rate at dose 40"), c("a|10|20|30", "25% or 0.25"),
      c("", "Give 1 to 200"), c("a|1%|2%|3%|4%", "has 4 rates"), c("a|30%|20%|10%", "decrease"),
      c("a|0|0|0\na|0|0|0", "Two scenarios are named \"a\"")
    )) {
      fill(source = "own", rates = case[1])
      expect_match(screen("compare-results-problems"), case[2])
      expect_no_match(screen("compare-results-problems"), "`")
    }
    fill(source = "random", count = "1e6")
    expect_match(screen("compare-results-problems"), "1 to 200")
    fill(source = "paper")
    expect_match(screen("compare-results-problems"), "for 6 doses")
    fill(source = "", others = "blrm", doses = "low, high")
    expect_match(screen("compare-results-problems"), "BLRM cannot take your settings. .Doses")
  })
})

test_that("work that takes too long is stopped, and says so", {
  run <- run_code(quote(i3p3_simulate(i3p3_design(0.3), truth, n_trials = 1e11)), seconds = 0.2,
                  run_code(bquote(truth <- .(truth6))))
  expect_match(conditionMessage(run$error), "takes more than the app's 0.2 seconds")
})

test_that("the comparison is exact where that is quick, on the scenarios shown", {
  skip_on_cran()
  with_app(source = "own", rates = "a|10%|0.3|1/2", others = "boin,blrm", others_ewoc = "25%", {
    fill(overrides = "1 of 3: D", mtd_min_n = "3")
    shown <- run_shown(output[["compare-results-code"]])
    design <- small_design(overrides = data.frame(n = 3, dlt = 1, decision = "D"), mtd_min_n = 3)
    expected <- summary(i3p3_exact(design, rbind(a = c(0.1, 0.3, 0.5))))
    expect_equal(summary(shown$result)[1, names(expected)], expected)
    expect_match(screen("compare-tables"), sprintf("Correct selection %.1f%%", 100 * expected$pcs))
    expect_null(shown$designs[[2]]$overrides)
    expect_named(shown$designs, c("i3+3", "BOIN", "BOIN (matched)", "BLRM"))
    expect_match(screen("compare-tables"), "fairer rival.*interval: yes, in place of no")
    expect_equal(shown$designs$BLRM[c("ewoc", "mtd_min_n")], list(ewoc = 0.25, mtd_min_n = 3))
    by_dose <- read_download("compare-by_dose")
    expect_equal(by_dose[["Selected as the MTD"]], shown$result$by_dose$selection)
    by_scenario <- read_download("compare-by_scenario")
    expect_equal(by_scenario[["Correct selection"]], summary(shown$result)$pcs)
    expect_no_match(c(names(by_dose), names(by_scenario)), "_")
    expect_match(drawn_figure("compare-figure"), "by dose")
    expect_match(drawn_figure("scenarios-curves"), "as curves")

    fill(others = "i3p3")
    expect_match(screen("compare-tables"), "i3.3 .2.*dosing rules de-escalate on 1")
    fill(overrides = "")
    expect_length(run_shown(output[["compare-results-code"]])$designs, 1)

    fill(others = "three_plus_three", overrides = "1 of 3: D")
    worst <- i3p3_worst_case(design, 0.4)
    expect_match(screen("compare-worst-answer"), sprintf("i3\\+3 %.1f%%", 100 * worst$risk))
    expect_equal(
      run_shown(output[["compare-benchmark-code"]])$answer$by_dose,
      i3p3_benchmark(design, shown$true_tox)$by_dose
    )

    fill(source = "random", count = "17", others = "boin", others_n_max = "150")
    expect_match(screen("compare-tables"), "over 17 scenarios.*2,000 simulated.*exact for i3")
    expect_equal(output[["scenarios-grid"]]$count, 17)
  })
})

test_that("the sample size and the duration are the package's", {
  skip_on_cran()
  with_app(source = "own", rates = "a|10%|30%|50%", pcs = "50%", most = "25", {
    size <- i3p3_sample_size(small_design(), c(0.1, 0.3, 0.5), 0.5, sizes = 1:8 * 3)
    expect_equal(run_shown(output[["size-size-code"]])$size$curve, size$curve)
    expect_match(screen("size-answer"), sample_size_answer(size), fixed = TRUE)
    expect_match(screen("size-sizes"), "24 [0-9.]+% exact")
    expect_equal(read_download("size-sizes_csv")[["Correct selection"]], size$curve$pcs)

    fill(rate = "2", not_evaluable = "10%")
    timed <- summary(run_shown(output[["size-duration-code"]])$timed)
    truth <- c(0.1, 0.3, 0.5)
    accrual <- i3p3_accrual(2, not_evaluable = 0.1)
    for (case in list(list(1, small_design()), list(2, small_design(pending = "predict")))) {
      own <- i3p3_simulate(case[[2]], truth, accrual = accrual, n_trials = 1e4, seed = 1)
      expect_equal(timed$duration[case[[1]]], summary(own)$duration)
    }
    expect_match(screen("size-durations"), sprintf("%.0f", timed$duration[1]))
    expect_equal(read_download("size-durations_csv")[["Duration in days"]], timed$duration)

    fill(pending = "predict", others = "boin,crm,three_plus_three")
    compared <- run_shown(output[["compare-results-code"]])
    expect_equal(unname(vapply(compared$designs, pending_rule, "")), rep(c("predict", "wait"), 3:2))
    expect_match(screen("compare-benchmark-answer"), "waits for every outcome")
    fill(kind = "boin", pending = "tite", backfill = "yes", others = "crm")
    expect_match(screen("design-table"), "While outcomes are pending.*E if F")
    expect_match(screen("compare-tables"), "Backfill up to 12 patients at a dose none")
    expect_match(output[["size-size-code"]], "accrual = i3p3_accrual")
    fill(kind = "three_plus_three", pending = "", backfill = "", window = "")
    expect_match(screen("size-answer"), "natural end")
    expect_match(screen("size-duration-problems"), "DLT window")
  })
})

test_that("the rolling six has its own size, and each step states the accrual that it assumes", {
  skip_on_cran()
  with_app(
    kind = "three_plus_three", window = "28", pending = "rolling", rate = "4", source = "own",
    rates = "Safe|1%|2%|3%", others = "boin", {
      design <- three_plus_three_design(0.3, doses = 1:3, window = 28, pending = "rolling")
      oc <- i3p3_simulate(design, 1:3 / 100, accrual = i3p3_accrual(4), n_trials = 2000, seed = 1)
      expect_match(screen("size-answer"), sprintf("Safe ?%.1f", summary(oc)$sample_size))
      expect_match(screen("compare-tables"), "accrual of step 3. Accrual is 4 patients")
    }
  )
})

test_that("the expansion's size has the looks of the size that it offers, and states its limits", {
  skip_on_cran()
  with_app(window = "28", expansion = "yes", arm_size = "15", looks = "8", pool = "yes",
           arm_tox = "10%, 20%", arm_response = "20%, 40%", arm_pcs = "80%", {
    answer <- screen("size-arm_answer")
    offered <- sub(".*Plan for ([0-9]+) .*", "\\1", answer)
    expect_match(answer, sprintf("reviewed at [0-9]+ and %s ", offered))
    expect_match(answer, "takes the arms' doses as given")
  })
})

test_that("the sample size does not depend on the largest size to try", {
  design <- i3p3_design(0.3, cohort_size = 3, mtd_min_n = 6)
  expect_equal(sizes_to_try(design, 200), 2:66 * 3)
  expect_equal(sizes_to_try(design, 47), 2:15 * 3)
  expect_refused(sizes_to_try(design, 5), "at least 6")
})

test_that("the protocol has the scenarios on screen, and is exact", {
  skip_on_cran()
  with_app(source = "own", rates = "Steep <b>|10%|30%|70%", title = "Study X", others = "boin", {
    page <- xml2::xml_text(xml2::read_html(download("protocol-html")))
    pcs <- summary(i3p3_exact(small_design(), c(0.1, 0.3, 0.7)))$pcs
    for (text in c("Study X", "Steep <b>", "BOIN", sprintf("%.1f%%", 100 * pcs))) {
      expect_match(page, text, fixed = TRUE)
    }
    expect_match(output[["protocol-preview"]]$html, "<iframe.* sandbox=\"\"")
    expect_match(output[["protocol-results-code"]], "accrual = i3p3_accrual\\(rate = 3\\)")
    session$setInputs("protocol-template" = as_upload(download("design-csv"), "ours.docx"))
    expect_match(screen("protocol-template_status"), "\"ours.docx\" is not used")
    session$setInputs("protocol-template" = as_upload(download("protocol-docx"), "ours.dotx"))
    expect_match(screen("protocol-template_status"), "will use \"ours.dotx\"")
    twice <- xml2::xml_text(xml2::read_xml(unz(download("protocol-docx"), "word/document.xml")))
    expect_match(twice, "Study X")
    session$setInputs("protocol-remove_template" = 1)
    expect_length(list.files(home, recursive = TRUE), 0)
  })
})

test_that("an expansion is designed, compared and sized", {
  skip_on_cran()
  with_app(source = "own", rates = "a|10%|20%|40%", expansion = "yes", looks = "10, 20", {
    design <- small_design(expansion = i3p3_expansion(20, looks = c(10, 20)))
    expect_match(screen("design-bounds"), "10 5 or more ?20 9 or more")
    expect_equal(read_download("design-bounds_csv")[[2]], c(5, 9))
    expect_match(screen("compare-expansion"), "response rates are assumed")
    expect_equal(output[["scenarios-grid"]]$assumed, "a|10%|20%|40%~40%|40%|40%")
    expect_match(readLines(download("protocol-html")), "response rate .assumed.", all = FALSE)
    fill(rates = "a|10%|20%|40%~10%|30%|35%\nb|1%|2%|3%")
    expect_match(screen("compare-results-problems"), "\"b\" has no response rate at dose 10")
    fill(rates = "a|10%|20%|40%~10%|30%|35%", odds_ratio = "2")
    exact <- i3p3_exact(
      design, c(0.1, 0.2, 0.4), true_response = c(0.1, 0.3, 0.35), odds_ratio = 2
    )
    best <- sprintf("Best dose recommended %.1f%%", 100 * summary(exact)$recommend_best)
    expect_match(screen("compare-expansion"), best)
    expect_match(drawn_figure("compare-recommended"), ".")
    page <- xml2::xml_text(xml2::read_html(download("protocol-html")))
    expect_match(page, sprintf("%.1f%%", 100 * summary(exact)$recommend_best), fixed = TRUE)

    size <- i3p3_sample_size(
      design$expansion, c(0.1, 0.2), 0.7, true_response = c(0.1, 0.3), odds_ratio = 2
    )
    expect_equal(run_shown(output[["size-arm-code"]])$arm_size$curve, size$curve)
    # With one patient per arm, a tie gives the lower dose, which is the best.
    fill(arm_tox = "10%, 20%", arm_response = "30%, 30%")
    size <- run_shown(output[["size-arm-code"]])$arm_size
    holds <- max(size$curve$n_max[size$curve$pcs < 0.7]) + 1
    expect_equal(size$n_max, 1)
    expect_match(screen("size-arm_answer"), sprintf("with %1$d pat.*Plan for %1$d pat", holds))
    expect_match(printed(size), sprintf("From %d patients per arm on", holds))
    session$setInputs("size-adopt_arm" = 1)
    expect_equal(session$userData$set[["design-arm_size"]], paste(holds))
    fill(arms = "3")
    expect_match(screen("size-arm-problems"), "toxicity rates of the arms. must be 3 rates")
    fill(arm_tox = "", arm_response = "")
    expect_match(screen("size-arm-problems"), "No scenario has 3 doses at or below a true MTD")
    for (id in c("size-answer", "classroom-story")) {
      expect_match(screen(id), "without the expansion")
    }
    expect_match(screen("size-durations"), "with its expansion.*Where the time goes")
  })
})

test_that("the classroom steps through a simulated trial, with its cell lit", {
  skip_on_cran()
  with_app(source = "own", rates = "a|10%|30%|50%", seed = "4", {
    trial <- i3p3_simulate(
      small_design(), c(0.1, 0.3, 0.5), n_trials = 1, seed = 4, keep_trials = TRUE
    )$trials
    lit <- function() {
      cell <- xml2::xml_find_first(
        xml2::read_html(output[["classroom-table"]]$html), "//td[contains(@class, 'lit')]"
      )
      c(
        n = xml2::xml_find_num(cell, "count(preceding-sibling::*)"),
        dlt = xml2::xml_find_num(cell, "count(../preceding-sibling::*)")
      )
    }
    expect_match(screen("classroom-story"), "No patient has been treated")
    for (i in seq_len(nrow(trial))) {
      session$setInputs("classroom-forward" = i)
      here <- trial[seq_len(i), ][trial$level[seq_len(i)] == trial$level[i], ]
      expect_equal(lit(), colSums(here[c("n", "dlt")]))
    }
    expect_no_match(screen("classroom-story"), "not checked")
    expect_equal(run_shown(output[["classroom-results-code"]])$advice$mtd, trial$mtd[1])
    session$setInputs("classroom-back" = 1)
    expect_match(screen("classroom-story"), sprintf("Cohort %d:", nrow(trial) - 1))
    fill(kind = "crm", pending = "tite")
    expect_match(screen("classroom-story"), "No patient has been treated.*waits for every")
    session$setInputs("classroom-finish" = 1)
    expect_match(screen("classroom-story"), "Stop the trial")
    expect_match(screen("classroom-table"), "The model's estimates")
    expect_match(screen("classroom-doses"), "10 10% [1-9]")
  })
})
