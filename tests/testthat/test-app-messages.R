skip_if_not_installed("shiny")

design_message <- function(...) screen_message(design_run(start_state(c(...)))$error)

test_that("a message names the field on screen", {
  skip_on_cran()
  expect_equal(design_message(target = ""), "Fill in \u201cTarget DLT rate\u201d.")
  expect_match(design_message(target = "25"), "Target DLT rate. must be .*not 25. Add the % sign")
  expect_match(design_message(pending = "tite"), "pending. cannot be .Weigh each")
  expect_match(
    design_message(mtd_min_n = "40"), "needed at the MTD. conflicts with .Patients.. The trial"
  )
  expect_match(design_message(backfill = "yes", cap = "0"), "on a backfilled dose. must be")
  expect_match(design_message(expansion = "yes", arm_size = "0"), "Patients per arm. must be")
  expect_match(
    design_message(kind = "crm", on_target_chance = "50%", on_target_n = "0"),
    "With this many patients. must be"
  )
  # What the user typed is not taken for the name of a setting.
  expect_match(design_message(n_max = "`target`"), "not \"`target`\"", fixed = TRUE)
})

test_that("no mistake in the design's fields is answered in R syntax", {
  skip_on_cran()
  withr::local_seed(3)
  typed <- names(Filter(function(field) {
    is.null(field$choices) && field$type != "flag"
  }, module_fields("design")))
  mistakes <- c("", "0", "-1", "1", "0.99", "250", "1e9", "x", "0.5, 0.2", "1, 2, 3", "9 of 3: E")
  messages <- unique(unlist(replicate(600, simplify = FALSE, {
    state <- plausible_state()
    state[sample(intersect(typed, names(active_values(state))), 1)] <- sample(mistakes, 1)
    run <- scenarios_run(state, design_run(state))
    c(run$warnings, if (failed(run)) screen_message(run$error))
  })))
  expect_gt(length(messages), 80)
  expect_equal(grep("`|c\\(|NULL|TRUE|FALSE|_|data frame", messages, value = TRUE), character())
})

test_that("no refusal of a log is worded in R syntax", {
  skip_on_cran()
  design <- i3p3_design(0.3, doses = c(10, 20, 40), window = 28)
  files <- list.files(test_path("fixtures", "trial_files"), "csv$", full.names = TRUE)
  runs <- lapply(files, function(file) run_code(call("i3p3_read_trial", file, design)))
  notices <- vapply(Filter(failed, runs), function(run) paste(refusal_notice(run$error)), "")
  expect_gt(length(notices), 5)
  expect_equal(grep("`", notices, value = TRUE), character())
})
