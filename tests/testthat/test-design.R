test_that("bad settings are refused with the argument, its value and the hint", {
  skip_on_cran()
  expect_refused(i3p3_design(30), "`target`.*not 30.*30% is 0.3")
  expect_refused(i3p3_design(), "`target` is missing")
  expect_refused(i3p3_design(NA), "`target`.*not NA")
  expect_refused(i3p3_design(0.3, ei = c(0.35, 0.4)), "`ei`.*around the target.*0.35, 0.4")
  expect_refused(i3p3_design(0.3, ei = c(0.35, 0.25)), "lower end, then")
  expect_refused(i3p3_design(0.05), "`ei`.*strictly between.*ei = c\\(0.04, 0.06\\)")
  expect_refused(i3p3_design(0.3, n_max = 10.5), "`n_max`.*whole.*10.5")
  expect_refused(i3p3_design(0.3, n_max = 1001), "1 to 1,000")
  expect_refused(i3p3_design(0.3, cohort_size = c(3, 0)), "`cohort_size`.*c\\(3, 0\\)")
  expect_refused(i3p3_design(0.3, cohort_size = rep(1, 2000)), "at most 1,000 sizes")
  expect_refused(i3p3_design(0.3, doses = c(10, 20), start = 20), "Dose 20 is level 2")
  expect_refused(i3p3_design(0.3, doses = c(20, 10)), "increasing")
  expect_refused(i3p3_design(0.3, doses = c("10 mg", "100 mg", "20 mg")), "increasing")
  expect_refused(i3p3_design(0.3, doses = c("low", "LOW")), "distinct")
  expect_refused(i3p3_design(0.3, doses = c("a", NA)), "none missing")
  expect_refused(i3p3_design(0.3, titration = "yes"), "TRUE or FALSE")
  expect_refused(i3p3_design(0.3, mtd_weights = "inverse"), "one of \"precision\"")
  expect_refused(i3p3_design(0.3, stop_at_n = 0), "or Inf")
  expect_refused(i3p3_random_cohort(c(2, NA)), "`sizes`")
})

test_that("an argument that would go unused is an error", {
  expect_refused(i3p3_design(0.3, nmax = 20), "`nmax = 20`.*Did you mean `n_max`")
  expect_refused(mtpi_design(0.3, n_max = 9, n_max = 12), "`n_max = 12` would go unused")
  expect_refused(
    crm_design(0.3, doses = 1:3, mtd_cap = FALSE), "`mtd_cap = FALSE`.*CRM design takes"
  )
  expect_refused(three_plus_three_design(0.3, n_max = 12), "`n_max = 12`")
  expect_refused(i3p3_table(i3p3_design(0.3), n_max = 9), "`n_max = 9`.*i3p3_vary")
  expect_refused(i3p3_simulate(i3p3_design(0.3), 0.2, ntrials = 9), "Did you mean `n_trials`")
  expect_refused(i3p3_exact(true_tox = 0.2, target = 0.3, thread = 1), "Did you mean `threads`")
  expect_refused(i3p3_table(0.3), "`design` must be a design, not 0.3")
  expect_equal(mtpi_design(0.3, c(0.2, 0.4), 1:3)$doses, 1:3)
})

test_that("an error names the function that the user called", {
  expect_equal(conditionCall(expect_error(i3p3_table(target = 30))), quote(i3p3_table()))
})

test_that("bad overrides are refused", {
  edit <- function(...) i3p3_design(0.3, overrides = data.frame(...))
  expect_refused(edit(n = 3, x = 1, decision = "S"), "columns n, dlt and decision")
  expect_refused(edit(n = 3, dlt = 4, decision = "S"), "Row 1.*more DLTs than patients")
  expect_refused(edit(n = 3, dlt = 1, decision = c("S", "D")), "Row 2.*repeats a cell")
  expect_refused(edit(n = 3, dlt = 1, decision = "X"), "n = 3, dlt = 1. has the decision \"X\"")
  expect_null(edit(n = integer(), dlt = integer(), decision = character())$overrides)
})

test_that("each design checks its own settings", {
  skip_on_cran()
  flat <- c(0.3, 0.3)
  expect_refused(mtpi_design(0.3, ei = flat), "wide")
  expect_refused(mtpi2_design(0.3, ei = flat), "wide")
  expect_refused(blrm_design(0.3, ei = flat, doses = 1:3), "wide")
  expect_refused(boin_design(0.3, boundaries = c(0.35, 0.25)), "escalation boundary, then")
  expect_refused(boin_design(0.8), "Give `boundaries`")
  expect_refused(crm_design(0.3), "`doses` is missing")
  expect_refused(crm_design(0.3, doses = 1:3, skeleton = c(0.1, 0.1, 0.2)), "3 increasing rates")
  expect_refused(crm_design(0.3, doses = 1:100), "no default `skeleton`")
  expect_refused(crm_design(0.3, doses = 1:3, prior_var = 0), "`prior_var`")
  expect_refused(blrm_design(0.3, doses = c("low", "high")), "positive amounts")
  expect_refused(blrm_design(0.3, doses = 0:2), "positive amounts")
  expect_refused(blrm_design(0.8, doses = 1:3), "Give `prior = .weak")
  expect_refused(blrm_design(0.3, doses = 1:3, prior = list(mean = 0:1)), "list of `mean`")
  expect_refused(
    blrm_design(0.3, doses = 1:3, prior = list(mean = 0:1, sd = c(1, 11), cor = 0)), "sd\\[2\\]"
  )
  expect_equal(blrm_design(0.3, doses = c("2.5 mg", "5 mg", "10 mg"))$ref_dose, 5)
})

test_that("a design edited by hand is checked again", {
  design <- i3p3_design(0.3)
  edited <- function(...) i3p3_table(modifyList(design, list(...)))
  expect_equal(max(as.data.frame(edited(n_max = 9))$n), 9)
  expect_refused(edited(n_max = -1), "`n_max`")
  expect_refused(edited(n_max = NULL), "lost its `n_max`")
  expect_refused(edited(nmax = 9), "Did you mean `n_max`")
  expect_refused(edited(kind = "other"), "`kind`")
  expect_refused(edited(format_version = 99), "format version 99.*update the package")
})

test_that("every option changes the printed rules", {
  skip_on_cran()
  changes <- list(
    target = 0.31, ei = c(0.26, 0.35), doses = 1:4, doses = 5, n_max = 31, cohort_size = 5,
    cohort_size = c(4, 3), cohort_size = i3p3_random_cohort(3:4), start = 2, titration = TRUE,
    exclusion_cutoff = 0.9, exclusion_cutoff = 1, exclusion_min_n = 3, stop_consecutive = 9,
    stop_at_n = 9, overrides = data.frame(n = 3, dlt = 1, decision = "D"), mtd_cap = FALSE,
    mtd_weights = "n", ei = c(0.3, 0.3)
  )
  texts <- vapply(0:length(changes), function(i) {
    printed(do.call(i3p3_design, modifyList(list(target = 0.3), changes[i])))
  }, "")
  expect_equal(anyDuplicated(texts), 0)
  expect_match(texts[1], "below 25%, the decision is to escalate.*above 95%.*after 30 evaluable")

  designs <- lapply(i3p3_paper_designs(0.3), printed)
  expect_match(designs$BOIN, "25% or less, the decision is to escalate.*at least 3 patients")
  expect_match(designs$CRM, "0.0625198, 0.122529.*variance 1.34.*above 35%")
  expect_match(designs$BLRM, "log\\(dose / 20\\).*less than 50%")
  expect_match(designs$`3+3`, "1 of 3 patients has a DLT, 3 more")
  expect_match(designs$`mTPI-2`, "intervals of the same width")
  expect_equal(printed(i3p3_random_cohort(2:5)), "Cohort size: random 2-5")
})

test_that("the print cautions of small cohorts and a wide interval, and only then", {
  expect_false(grepl("Caution", printed(i3p3_design(0.3, ei = c(0.24, 0.36)))))
  expect_match(printed(i3p3_design(0.3, ei = c(0.1, 0.6))), "interval is wide")
  expect_match(printed(i3p3_design(0.3, cohort_size = 1)), "one or two.*1 DLT in 1 patient or")
  expect_match(printed(mtpi2_design(0.3, cohort_size = 2)), "only two patients.*caution\\.$")
})

test_that("i3p3_vary() covers the grid, and defaults follow what changes", {
  designs <- i3p3_vary(
    mg_design(), ei = list(c(0.25, 0.35), tight = c(0.29, 0.31)), n_max = c(9, 12)
  )
  expect_equal(names(designs)[c(1, 4)], c("ei = [0.25, 0.35], n_max = 9", "ei = tight, n_max = 12"))
  expect_identical(designs[[4]], mg_design(ei = c(0.29, 0.31), n_max = 12))
  expect_identical(i3p3_vary(boin_design(0.3), target = 0.2)[[1]], boin_design(0.2))
  expect_identical(
    i3p3_vary(crm_design(0.3, doses = 1:3), doses = 1:5)[[1]], crm_design(0.3, doses = 1:5)
  )
  expect_equal(i3p3_vary(i3p3_design(0.3, ei = c(0.2, 0.4)), target = 0.25)[[1]]$ei, c(0.2, 0.4))
  expect_named(
    i3p3_vary(target = 0.3, cohort_size = list(3, i3p3_random_cohort(2:5)), doses = list(NULL)),
    paste0("target = 0.3, cohort_size = ", c("3", "random 2-5"), ", doses = NULL")
  )
  by_hand <- i3p3_design(0.3)
  by_hand$n_max <- 12
  expect_equal(i3p3_vary(by_hand, start = 2)[[1]]$n_max, 12)
  expect_refused(i3p3_vary(by_hand), "name the settings")
  expect_refused(i3p3_vary(by_hand, start = integer()), "`start`")
  expect_refused(i3p3_vary(by_hand, n_max = 1:200, stop_at_n = 1:200), "40,000 designs")
})

test_that("a bound that no decimal can hold is worded as a fraction", {
  design <- i3p3_design(0.25, ei = c(1, 2) / 6, doses = 1:3)
  expect_match(printed(design), "below 1/6, the decision.*from 1/6 to 1/3 inclusive")
  expect_match(i3p3_next_dose(design, "1NNT 1NNN")$reason, "(1/6) is inside 1/6", fixed = TRUE)
  boin <- boin_design(0.4, boundaries = c(1 / 3, 0.5))
  expect_match(printed(boin), "is 1/3 or less.*50% or more")
  expect_match(printed(boin_design(0.3)), "23.649% or less")
})

test_that("the print tells of an exclusion without a DLT, and of when an edit applies", {
  hasty <- list(target = 0.1, cohort_size = 1, exclusion_cutoff = 0.8)
  expect_match(printed(do.call(i3p3_design, hasty)), "excluded after 1 patient with no DLT")
  expect_match(printed(do.call(crm_design, c(hasty, list(doses = 1:4)))), "no DLT at all")
  expect_false(grepl("no DLT at all", printed(do.call(boin_design, hasty))))
  edit <- data.frame(n = 1, dlt = 1, decision = "D")
  expect_match(printed(mg_design(overrides = edit, titration = TRUE)), "Once titration has ended")
})
