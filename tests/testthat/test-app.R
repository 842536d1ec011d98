skip_if_not_installed("shiny")

# Runs `code` inside the app's server, with the inputs that the page starts with.
with_app <- function(code) {
  start <- list(
    kind = "i3p3", target = 0.3, below = 0.05, above = 0.05, doses = "10, 20, 40", start = 1,
    n_max = 12, cohort_size = 3, stop_at_n = NA, titration = FALSE, others = "boin",
    source = "typed", typed = "0.1 0.3 0.5", count = 10, outcomes = "1NNN", screen = "Design"
  )
  eval(bquote(shiny::testServer(app_server, {
    do.call(session$setInputs, .(start))
    .(substitute(code))
  })), parent.frame())
}

run_shown <- function(code) {
  scope <- new.env()
  eval(parse(text = code), scope)
  scope
}

test_that("the app listens on this computer only", {
  app <- i3p3_app()
  expect_s3_class(app, "shiny.appobj")
  expect_equal(app$options$host, "127.0.0.1")
})

test_that("the code on each screen reproduces its result", {
  with_app({
    session$setInputs(titration = TRUE, stop_at_n = 9, doses = "a\"b, `c`, stop()")
    design <- i3p3_design(
      0.3, doses = c("a\"b", "`c`", "stop()"), n_max = 12, titration = TRUE, stop_at_n = 9
    )
    expect_equal(output$design_ready, "TRUE")
    expect_equal(output$trial_ready, "FALSE")
    expect_equal(run_shown(output$design_code)$result$cells, i3p3_table(design)$cells)
    expect_match(output$design_rules$html, "one at a time")
    expect_equal(read.csv(output$design_csv)$decision, i3p3_table(design)$cells$decision)

    shown <- run_shown(output$compare_code)$result
    expect_equal(summary(shown)[1, ], summary(i3p3_exact(design, c(0.1, 0.3, 0.5))))
    expect_equal(read.csv(output$compare_csv)$selection, as.data.frame(shown)$selection)
    expect_equal(read.csv(output$summary_csv)$pcs, summary(shown)$pcs)
    expect_match(output$compare_plot$src, "^data:image/png")

    expect_equal(run_shown(output$trial_code)$advice$reason, i3p3_next_dose(design, "1NNN")$reason)
    expect_match(output$advice$html, "3 patients at `c`")
    expect_match(output$mtd$html, "If the trial ended now")
    expect_equal(read.csv(output$trial_csv)$n, c(3, 0, 0))
    expect_match(readLines(output$status_html), "Trial status", all = FALSE)
  })
})

test_that("every design and source of scenarios works", {
  skip_on_cran()
  with_app({
    for (kind in kinds) {
      session$setInputs(kind = kind)
      expect_match(output$design_plot$src, "^data:image/png")
    }
    session$setInputs(doses = "1; 2; 3; 4; 5; 6", kind = "i3p3")
    for (source in list(c("standard", 7), c("paper", 14), c("random", 10))) {
      session$setInputs(source = source[1])
      expect_match(output$compare_tables$html, paste("over", source[2], "scenarios"))
    }
    session$setInputs(n_max = 90)
    expect_match(output$compare_tables$html, "2,000 simulated trials")
  })
})

test_that("an error stands beside its field, and the app goes on", {
  with_app({
    session$setInputs(n_max = 500)
    expect_match(output$n_max_problem, "1 to 100, not 500")
    expect_equal(output$target_problem, "")
    expect_error(output$design_code, class = "shiny.silent.error")
    session$setInputs(n_max = 12, doses = "2,5")
    expect_match(output$doses_problem, "point for decimals")
    session$setInputs(doses = strrep("a", 20000))
    expect_match(output$doses_problem, "10,000 characters")
    session$setInputs(doses = "1, 2", below = 0.4)
    expect_match(output$ei_problem, "strictly between")
    session$setInputs(below = 0.05, outcomes = "3NNN")
    expect_match(output$typed_problem, "must be 2 numbers")
    expect_match(output$outcomes_problem, "level from 1 to 2")
    session$setInputs(typed = "0.3 0.1", outcomes = "2NNN")
    expect_match(output$typed_problem, "decreases")
    expect_equal(output$outcomes_problem, "")
    session$setInputs(typed = "")
    expect_match(output$typed_problem, "Type 1 to 200")
    session$setInputs(source = "random", count = 1e6)
    expect_match(output$count_problem, "1 to 200")
    session$setInputs(kind = "system")
    expect_match(output$kind_problem, "must be one of")
  })
})

test_that("an upload is advised on under its own name", {
  with_app({
    path <- withr::local_tempfile(lines = c("dose,dlt", "20,0"))
    session$setInputs(upload = data.frame(name = "my \"trial\".csv", datapath = path))
    expect_match(output$advice$html, "at dose 40")
    expect_match(output$trial_code, "i3p3_read_trial(\"my \\\"trial\\\".csv\"", fixed = TRUE)
  })
})

test_that("text that looks like a formula stays text in a spreadsheet", {
  path <- withr::local_tempfile()
  write_spreadsheet(data.frame(a = c("=1+1", "+a", "-a", "@a", " =a", "i3+3"), b = -1), path)
  table <- read.csv(path, fileEncoding = "UTF-8-BOM")
  expect_equal(table$a, c("'=1+1", "'+a", "'-a", "'@a", "' =a", "i3+3"))
  expect_equal(table$b, rep(-1, 6))
})
