every_result <- function(design = mg_design(n_max = 9)) {
  truth <- seq(0.1, 0.5, length.out = length(design$doses))
  list(
    table = i3p3_table(design), oc = i3p3_exact(design, truth),
    mtd = i3p3_select_mtd(design, "1NNT"),
    advice = i3p3_next_dose(design, "1NNN"), paths = i3p3_paths(design, cohorts = 1),
    frequencies = i3p3_decision_frequencies(design, truth),
    size = i3p3_sample_size(design, truth, 0.1, sizes = c(6, 9))
  )
}

test_that("simulate() on a design is i3p3_simulate()", {
  design <- i3p3_design(0.3)
  expect_identical(
    stats::simulate(design, nsim = 50, seed = 1, true_tox = truth6, keep_trials = TRUE),
    i3p3_simulate(design, truth6, n_trials = 50, seed = 1, keep_trials = TRUE)
  )
  expect_refused(simulate(design, true_tox = truth6, n_trials = 5), "`nsim`")
  expect_refused(simulate(design), "`true_tox` is missing")
})

test_that("every result tidies, glances and carries its format version", {
  results <- every_result()
  for (result in results) {
    expect_identical(tidy(result), as.data.frame(result))
    expect_equal(nrow(glance(result)), 1)
    expect_identical(result$format_version, 4L)
    expect_true(all(startsWith(class(result), "i3p3_")))
  }
  expect_equal(glance(results$oc)$pcs, summary(results$oc)$pcs)
  expect_equal(glance(results$mtd)[c("mtd", "n", "dlt")], data.frame(mtd = 1L, n = 3L, dlt = 1L))
  expect_equal(glance(results$table)$cells, 54)
})

test_that("results render as tables in knitr, with labels as text", {
  skip_if_not_installed("knitr")
  results <- every_result(i3p3_design(0.3, doses = c("<b>a|b</b>", "*c*"), n_max = 9))
  pages <- lapply(results, function(result) {
    knitr::knit(
      text = c("```{r, echo = FALSE}", "result", "```"), quiet = TRUE, envir = environment()
    )
  })
  for (page in pages[names(pages) != "paths"]) {
    expect_match(page, "\n\n\\| [^\n]+ \\|\n\\| :-+ \\|")
  }
  expect_match(pages$paths, "\n- Cohort 1: no DLT; 0 of 3 at \\<b\\>a", fixed = TRUE)
  expect_match(pages$mtd, "| \\<b\\>a&#124;b\\</b\\> | 3 | 1 |", fixed = TRUE)
})

test_that("a knitted document gets no progress bar", {
  skip_if_not_installed("knitr")
  withr::local_options(cli.progress_show_after = 0)
  code <- c("```{r, echo = FALSE}", "is.list(every_result())", "```")
  page <- knitr::knit(text = code, quiet = TRUE, envir = environment())
  expect_equal(trimws(page), "```\n## [1] TRUE\n```")
})

test_that("the citation names the package and the paper", {
  local_child_library()
  expect_match(printed(citation("i3p3")), "i3p3 authors.*Liu M")
})

test_that("a design tidies to its settings, as code that makes it again", {
  designs <- list(
    boin_design(0.3, n_max = 24, cohort_size = i3p3_random_cohort(2:3)),
    mg_design(window = 28, pending = "predict", backfill = TRUE),
    i3p3_design(0.3, doses = data.frame(A = c("1 mg", "2 mg"), B = 5)),
    blrm_design(0.25, doses = c(1, 2, 4), prior = "weak"), three_plus_three_design(0.3)
  )
  for (design in designs) {
    rows <- tidy(design)
    values <- lapply(stats::setNames(rows$value, rows$setting), function(x) eval(str2lang(x)))
    again <- do.call(paste0(design$kind, "_design"), values)
    expect_equal(describe_design(again), describe_design(design))
    expect_identical(as.data.frame(design), rows)
  }
  expect_equal(subset(tidy(designs[[1]]), given)$value[1:2], c("0.3", "24"))
  expect_refused(glance(designs[[1]]), "i3p3_table")
})
