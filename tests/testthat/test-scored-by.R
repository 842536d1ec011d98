truth <- c(0.02, 0.04, 0.08, 0.18, 0.3, 0.45)

rivals <- function(...) {
  list(
    ours = i3p3_design(0.3, doses = 1:6, n_max = 18, ...),
    wide = blrm_design(
      0.3, ei = c(0.16, 0.33), doses = 1:6, n_max = 18, ewoc = 0.25, prior = "weak", ...
    ),
    low = boin_design(0.17, n_max = 18, ...)
  )
}

test_that("every engine scores all designs by one truth, and decides as before", {
  studies <- list(
    function(...) i3p3_exact(rivals(), truth, ...),
    function(...) i3p3_simulate(rivals(), truth, n_trials = 300, seed = 1, ...),
    function(...) {
      accrual <- i3p3_accrual(3)
      i3p3_simulate(rivals(window = 28), truth, n_trials = 100, seed = 1, accrual = accrual, ...)
    }
  )
  for (study in studies) {
    own <- study()
    oc <- study(scored_by = i3p3_design(0.3))
    expect_equal(study(scored_by = "ours"), oc)
    expect_equal(oc$by_dose$true_mtd, rep(truth == 0.3, 3))
    expect_equal(own$by_dose$true_mtd[7:18], c(truth %in% c(0.18, 0.3), truth == 0.18))
    expect_equal(oc$by_dose[c("selection", "patients")], own$by_dose[c("selection", "patients")])
    selection <- matrix(oc$by_dose$selection, 6)
    patients <- matrix(oc$by_dose$patients, 6)
    expect_equal(oc$by_scenario$pcs, selection[5, ])
    expect_equal(oc$by_scenario$select_over, selection[6, ])
    expect_equal(oc$by_scenario$safety, colSums(patients[1:5, ]) / colSums(patients))
    expect_equal(oc$by_scenario$pcs_se, oc$by_dose$selection_se[truth == 0.3])
  }
})

test_that("a result says by what truth it is scored", {
  both <- rbind(truth, c(0.3, 0.5, 0.6, 0.7, 0.8, 0.9))
  own <- i3p3_exact(rivals()[1:2], both)
  expect_match(printed(own), "Caution: the designs have different true MTDs in 1 scenario,")
  expect_match(oc_caption(own), "different true MTDs")
  expect_no_match(printed(i3p3_exact(rivals()[1:2], both[2, ])), "Caution|define")
  one <- i3p3_exact(rivals()[1:2], both, scored_by = "ours")
  expect_match(printed(one), "interval of 25% to 35% define the true MTDs for every design")
  expect_match(printed(c(one, i3p3_exact(rivals()[3], both))), "for ours and wide. Caution")
  expect_match(printed(i3p3_benchmark(rivals()[-2], truth)), "different true MTDs, so")
  expect_refused(i3p3_exact(rivals(), truth, scored_by = 0.3), "or one of the names .ours.")
  expect_refused(i3p3_exact(i3p3_expansion(9, 1), 0.2, scored_by = "ours"), "would go unused")
  expanded <- lapply(c(0.2, 0.35), i3p3_design, expansion = i3p3_expansion(9, 1), n_max = 9)
  limits <- i3p3_exact(c(expanded, expanded[1]), truth)
  expect_match(printed(limits), "Caution: the best dose differs in 1 scenario")
})

test_that("a protocol scores its rivals by the trial's own design, and so does its script", {
  designs <- rivals()
  blocks <- report_blocks(
    designs$ours, true_tox = truth, compare = designs["wide"],
    sections = c("characteristics", "comparison", "script")
  )
  wide <- i3p3_exact(designs$wide, truth)$by_dose$selection[5]
  rows <- report_table(blocks, "comparison")
  expect_equal(rows[["Correct selection"]][rows$Design == "wide"], rounded_percent(wide, 1))
  expect_equal(run_script(script_of(blocks))$oc_other1$by_scenario$pcs, wide)
})

test_that("results name each design's kind in their last column", {
  designs <- c(i3p3_vary(boin_design(0.3), n_max = c(6, 9)), list(a = i3p3_design(0.3, n_max = 6)))
  kinds <- stats::setNames(c("boin", "boin", "i3p3"), names(designs))
  oc <- i3p3_exact(designs, truth)
  results <- list(
    oc, i3p3_table(designs), i3p3_benchmark(designs, truth), i3p3_worst_case(designs, 0.4, 3),
    i3p3_decision_frequencies(designs, truth)
  )
  frames <- c(
    lapply(results, tidy), lapply(results, glance), lapply(results[1:3], summary),
    list(summary(oc, by = "design"), oc$by_dose, oc$by_scenario),
    list(summary(i3p3_exact(designs[3], truth)))
  )
  for (rows in frames) expect_equal(rows[[length(rows)]], unname(kinds[rows$design]))
  expect_equal(utils::tail(names(tidy(oc)), 2), c("n_max", "kind"))
  # A whole table still serves as `overrides`.
  cells <- as.data.frame(i3p3_table(designs[3]))[-1]
  expect_equal(nrow(i3p3_design(0.3, overrides = cells)$overrides), 27)
})
