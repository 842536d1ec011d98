skip_if_not_installed("shiny")

test_that("a file written by hand opens, with its scenarios", {
  values <- read_design_file(design_file(
    "\ufeff# Caf\u00e9",
    "design = boin_design(1/4, doses = c('1 \u00b5g', '2 \u00b5g'), n_max = 12)",
    "true_tox <- rbind(low = c(0.1, 0.25), c(0.25, 0.5))"
  ))
  expect_equal(
    values[nzchar(values)],
    c(
      kind = "boin", target = "25%", dose_table = "|1 \u00b5g||\n|2 \u00b5g||", n_max = "12",
      rates = "low|10%|25%\n2|25%|50%", source = "own"
    )
  )
  source_of <- function(code) {
    read_design_file(design_file("i3p3_design(0.3, doses = 1:6)", code))[["source"]]
  }
  expect_equal(source_of(NULL), "")
  expect_equal(source_of("true_tox <- i3p3_scenarios(0.3)"), "paper")
  expect_equal(source_of("true_tox <- i3p3_random_scenarios(3, 6, 0.3, seed = 1)"), "random")
  expect_equal(source_of("true_tox <- i3p3_random_scenarios(3, 6, 0.3, seed = 2)"), "own")
})

test_that("opening a file runs nothing in it", {
  skip_on_cran()
  witness <- withr::local_tempfile()
  touch <- sprintf("file.create(%s)", deparse(witness))
  design <- "design <- i3p3_design(0.3, doses = 1:3)"
  for (lines in list(
    c(design, touch), sprintf("design <- i3p3_design(0.3, doses = c(1, %s))", touch),
    sprintf("(function() %s)()", touch), c(design, "x <- 1"), c(design, design),
    "i3p3_design(0.3, doses = letters)", "i3p3_design(0.3, doses = c(1:1e9))",
    c(design, "true_tox <- i3p3_random_scenarios(1e7, 3, 0.3)")
  )) {
    expect_refused(read_design_file(design_file(lines)), "runs no code from a file")
  }
  expect_false(file.exists(witness))
  for (text in c("", "dose,dlt\n1,0", strrep("#", 2e5))) {
    expect_refused(read_design_file(design_file(text)), "not a design's file")
  }
  expect_refused(read_design_file(design_file("c(1, 2)")), "must be a design")
  expect_refused(
    read_design_file(design_file("i3p3_design(0.3, doses = c('a', ' b'))")),
    "cannot show this setting"
  )
  expect_refused(read_design_file(design_file("table_design(0.3, 1)")), "table of your own")
})

test_that("the app follows the code of a saved file that was edited", {
  state <- app_state(target = "0.3", doses = "1 2", source = "own", rates = "a|0.1|0.2", rate = "2")
  text <- design_file_text(state)
  opened <- function(old, new) read_design_file(design_file(sub(old, new, text, fixed = TRUE)))
  expect_identical(opened("target = 0.3", "target = 0.25"), replace(state, "target", "25%"))
  expect_identical(opened("c(0.1, 0.2)", "c(0.1, 0.4)"), replace(state, "rates", "a|10%|40%"))
  expect_refused(opened("rate = ", "pace = "), "cannot show its \"pace\"")
  expect_refused(opened("rate = \"2\"", "rate = 2"), "damaged")
})

test_that("a state with a problem is saved, with as much code as it can make", {
  state <- app_state(doses = "1, 2, 3", source = "own", rates = "a|10%|20%")
  expect_named(as.list(run_shown(design_file_text(state)), sorted = TRUE), c("app_state", "design"))
  expect_match(design_file_text(state), "There is no `true_tox` yet")
  expect_identical(read_design_file(design_file(design_file_text(state))), state)
})
