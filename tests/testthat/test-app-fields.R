skip_if_not_installed("shiny")

test_that("every setting of every design has a field", {
  arguments <- vapply(module_fields("design"), `[[`, "", "argument")
  settings <- unlist(lapply(app_kinds(), kind_settings))
  expect_setequal(c(arguments, "levels"), c("kind", settings))
})

test_that("fields make the design that R would", {
  expect_equal(
    app_design(
      target = "25 %", ei = "20%-30%", doses = "5 10 20", levels = "\u22121, 1, 2", window = "",
      cohort_size = "2, 3", random_cohort = "yes", overrides = "1/2 = d", mtd_cap = "no",
      ewoc = "of no use to i3+3", titration_to = "of no use without titration"
    ),
    i3p3_design(
      0.25, c(0.2, 0.3), c(5, 10, 20), 30, i3p3_random_cohort(2:3), levels = c(-1, 1, 2),
      overrides = data.frame(n = 2, dlt = 1, decision = "D"), mtd_cap = FALSE
    )
  )
  expect_equal(
    app_design(
      kind = "blrm", doses = "1\n2,\n4", ewoc = "25%", prior = "own", prior_mean = "-1, 1e-1",
      prior_sd = "2 1", prior_cor = "0", too_toxic_rate = "0.3", too_toxic_chance = "90%",
      window = ""
    ),
    blrm_design(
      0.3, doses = c(1, 2, 4), n_max = 30, cohort_size = 3, ewoc = 0.25,
      prior = list(mean = c(-1, 0.1), sd = c(2, 1), cor = 0),
      stop_too_toxic = c(rate = 0.3, chance = 0.9)
    )
  )
})

test_that("a new BLRM has the weak prior, and takes two drugs and limits by range", {
  design <- app_design(
    kind = "blrm", doses = "10, 20, 30", two_drugs = "yes", partner = "Drug B",
    partner_doses = "5 mg", max_increase = "100% from 0; 50% from 20"
  )
  expect_equal(design$prior, list(mean = c(qlogis(0.3), 0), sd = c(2, 1), cor = 0))
  expect_equal(as.list(design$drugs), list(A = c(10, 20, 30), "Drug B" = rep("5 mg", 3)))
  expect_equal(design[["max_increase"]], data.frame(from = c(0, 20), increase = c(1, 0.5)))
  expect_refused(app_design(two_drugs = "yes"), "Row 1 has no dose of the second drug")
  expect_refused(app_design(kind = "blrm", prior = "own"), "`prior_mean` is missing")
})

test_that("the expansion's fields make its arguments", {
  expect_equal(
    app_design(expansion = "yes", arms = "1", looks = "3 to 5, 10", false_stop = "5%")$expansion,
    i3p3_expansion(20, arms = 1, looks = c(3:5, 10), false_stop = 0.05), ignore_attr = "target"
  )
  expect_null(app_design(arms = "1")$expansion)
})

test_that("a typo in a field is refused, and never becomes a default", {
  skip_on_cran()
  expect_refused(app_design(target = "0,3"), "must be a number.*point for decimals")
  expect_refused(app_design(target = ""), "`target` is missing")
  expect_refused(app_design(stop_at_n = "l2"), "`stop_at_n` must be a number")
  expect_refused(app_design(n_max = "500"), "1 to 200, not 500")
  expect_refused(app_design(n_max = "30/"), "must be a number")
  expect_refused(app_design(ei = "low, high"), "must be numbers")
  expect_refused(app_design(overrides = "2 DLTs"), "in the form")
  expect_refused(app_design(kind = "system"), "must be one of")
  expect_refused(app_design(kind = "crm", on_target_n = "6"), "`on_target_chance` is missing")
  expect_refused(app_design(expansion = "yes", looks = "3 to"), "a range such as")
})

test_that("every field and every measure has a line of help", {
  unhelped <- Filter(function(field) !field$hidden && is.null(field$hint), app_fields())
  expect_named(unhelped, "kind")
  # The app serves one escalation, so it shows no measure of a link.
  measures <- c(
    setdiff(names(measure_labels), link_measures), expansion_measures, recommended_rates
  )
  expect_setequal(names(measure_help), measures)
  for (kind in app_kinds()) expect_match(kind_help(kind), "[a-z] [a-z].*[.?]$")
})

test_that("a field says when it has no effect, and shows its own design's default", {
  notes <- function(...) {
    state <- app_state(...)
    field_notes(state, design_run(state)$value)
  }
  idle <- function(...) setdiff(names(notes(...)$notes), names(notes()$notes))
  expect_setequal(idle(kind = "three_plus_three"), c("target", "ei", "pcs", "most", "aim"))
  expect_equal(idle(kind = "boin"), "ei")
  expect_length(idle(kind = "boin", mtd_cap = "yes"), 0)
  expect_setequal(idle(expansion = "yes", false_stop = "5%"), c("tox_cutoff", "futility_cutoff"))
  expect_setequal(idle(expansion = "one", response_limit = "20%"), c("margin", "utility"))
  expect_equal(idle(window = ""), "with_duration")
  expect_match(notes(amendments = "4|n_max|36")$notes$n_max, "holds before cohort 4")
  expect_equal(notes(kind = "boin")$blanks$exclusion_min_n, "3")
  expect_equal(notes()$blanks$exclusion_min_n, "1")
  expect_equal(app_design(expansion = "one", arms = "3")$expansion$arms, 1)
})
