skip_if_not_installed("shiny")

test_that("amendments make the design that i3p3_amend() would", {
  first <- i3p3_design(
    0.3, doses = c(10, 20, 40), n_max = 30, cohort_size = 3, window = 28, stop_at_n = 9,
    levels = c("1", "2", "3")
  )
  amended <- i3p3_amend(first, 3, cohort_size = 4, stop_at_n = Inf)
  amended <- i3p3_amend(amended, 5, doses = c(10, 20, 30, 40), levels = c("1", "2", "2a", "3"))
  design <- app_design(
    dose_table = "1|10\n2|20\n2a|30||5\n3|40", stop_at_n = "9",
    amendments = "3|cohort_size|4\n3|stop_at_n|"
  )
  expect_equal(design, amended)

  path <- design_file("i3p3_amend(i3p3_design(0.3, doses = 1:3), 4, n_max = 36, cohort_size = 4)")
  expect_equal(
    read_design_file(path)[c("n_max", "cohort_size", "amendments")],
    c(n_max = "30", cohort_size = "3", amendments = "4|n_max|36\n4|cohort_size|4")
  )
})

test_that("an amendment is added on screen, and spares earlier cohorts a departure", {
  skip_on_cran()
  with_app(n_max = "30", {
    session$setInputs("trial-outcomes" = "1NNN 2NNNT")
    expect_match(screen("trial-advice"), "Departures")
    session$setInputs(
      "amend-from" = "1", "amend-setting" = "cohort_size", "amend-value" = "4", "amend-add" = 1
    )
    expect_match(screen("amend-problem"), "From cohort. must be a whole number from 2")
    session$setInputs("amend-from" = "2", "amend-add" = 2)
    fill(amendments = session$userData$set[["design-amendments"]])
    expect_match(screen("amend-list"), "From cohort 2. Cohort size: 4")
    expect_match(screen("trial-advice"), "4 patients at dose 20")
    expect_no_match(screen("trial-advice"), "Departures")

    fill(amendments = "2|cohort_size|four")
    expect_match(screen("design-results-problems"), "Amendments.: .Cohort size. must be")
    fill(amendments = "2|arms|3")
    expect_match(screen("amend-list"), "does not apply")
    fill(amendments = "2|expansion|yes\n2|backfill|yes")
    expect_equal(output$has_expansion, "TRUE")
    expect_match(screen("classroom-story"), "does not backfill.*without the expansion")
  })
})

test_that("after an amendment, a new size joins it, and the classroom has the original design", {
  skip_on_cran()
  table <- "1|10\n2|20\n2a|30||4\n3|40"
  with_app(dose_table = table, amendments = "3|cohort_size|4\n3|n_max|16", pcs = "45%", {
    expect_match(screen("size-answer"), "Plan for [0-9]+ patients, from cohort 4")
    session$setInputs("size-adopt" = 1)
    expect_named(session$userData$set, "design-amendments")
    expect_match(session$userData$set[[1]], "^3.cohort_size.4\n3.n_max.16\n4.n_max.[0-9]+$")

    session$setInputs("classroom-finish" = 1)
    expect_match(screen("classroom-story"), "Stop the trial.*original design")
    lesson <- run_shown(output[["classroom-results-code"]])
    expect_equal(lesson$design$doses, c(10, 20, 40))
    expect_equal(lesson$cohorts$n, rep(3, 4))
    expect_length(lesson$advice$departures, 0)
  })
})
