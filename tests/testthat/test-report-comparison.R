compared <- function(design, compare, ...) {
  report_blocks(design, compare = compare, sections = c("characteristics", "comparison"), ...)
}

test_that("designs to compare are checked", {
  report <- function(compare) compared(mg_design(), compare)
  expect_refused(report("BOIN"), "`compare` must be a design")
  expect_refused(report(boin_design(0.3, doses = 1:3)), "`compare` has 3 doses, but `design` has 5")
  expect_refused(report(rep(list(mg_design()), 8)), "at most 7")
})

test_that("a design to compare starts where the trial does, unless it says otherwise", {
  design <- mg_design(levels = c(-1, 1:4))
  start <- function(...) check_rival(boin_design(0.3, ...), design, NULL)$start
  expect_equal(c(start(), start(start = 1), start(doses = 1:5)), c(2, 1, 1))
})

test_that("BOIN is also shown with the trial's settings, and the differences are stated", {
  toxic <- c(0.45, 0.55, 0.6, 0.7, 0.8)
  blocks <- compared(mg_design(), boin_design(0.3), true_tox = toxic)
  designs <- list(
    mg_design(), boin_design(0.3), boin_design(0.3, mtd_cap = TRUE, exclusion_min_n = 1)
  )
  table <- report_table(blocks, "comparison")
  expect_equal(table$Design, c("i3+3", "BOIN", "BOIN (matched)"))
  expect_equal(
    table[["Correct selection"]], sprintf("%.1f%%", 100 * summary(i3p3_exact(designs, toxic))$pcs)
  )
  settings <- report_table(blocks, "settings 1")
  row <- function(name) unname(unlist(settings[settings$Setting == setting_label(name), -1]))
  expect_equal(row("mtd_cap"), c("yes", "no", "yes"))
  expect_equal(row("exclusion_min_n"), c("1", "3", "1"))
  expect_equal(row("boundaries"), c("does not apply", rep("23.649% and 35.852%", 2)))
  expect_equal(nrow(settings), 4)
})

test_that("matching keeps what the user gave, and skips what a design cannot take", {
  design <- mg_design(
    levels = c(-1, 1:4), titration = TRUE, titration_to = 2, n_max = 18, window = 28,
    pending = "predict"
  )
  crm <- matched_design(crm_design(0.3, doses = 1:5, n_max = 24), design)
  expect_equal(
    unclass(crm)[c("n_max", "start", "titration", "titration_to", "window", "pending")],
    list(n_max = 24, start = 2, titration = TRUE, titration_to = 3, window = 28, pending = "wait")
  )
  expect_null(matched_design(i3p3_design(0.3), design))
  expect_null(matched_design(mtpi2_design(0.3), i3p3_design(0.3)))
})

test_that("every setting of every design has a label and a value", {
  for (design in c(i3p3_paper_designs(0.3), list(g3_design()))) {
    text <- describe_settings(design)
    expect_true(all(nzchar(text)) && !anyNA(text))
    expect_false(anyNA(setting_label(names(text))))
  }
  prior <- list(mean = c(-1, 0), sd = c(2, 1), cor = 0)
  blrm <- blrm_design(0.3, doses = 1:5, prior = prior, ewoc = 0.25)
  rows <- setting_differences(list(a = mg_design(), b = blrm))
  text <- "means -1 and 0, standard deviations 2 and 1, correlation 0"
  expect_true(all(c(text, "25%") %in% rows$b))
})
