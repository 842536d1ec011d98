test_that("the table is Figure 1, but for its one misprinted cell", {
  figure <- published("figure_1")
  ours <- cell_of(i3p3_design(0.3), figure$patients, figure$dlts)
  expect_equal(nrow(as.data.frame(i3p3_table(target = 0.3, n_max = 15))), nrow(figure))
  differs <- ours != figure$decision
  expect_equal(c(figure$patients[differs], figure$dlts[differs]), c(4, 3))
  expect_equal(ours[differs], "DU")
  expect_gt(pbeta(0.3, 4, 2, lower.tail = FALSE), 0.95)
})

test_that("every cell of Table 2 matches", {
  moves <- function(design, n) paste(substr(cell_of(design, n, 0:n), 1, 1), collapse = "")
  expect_equal(moves(i3p3_design(0.3), 6), "EESDDDD")
  expect_equal(moves(mtpi_design(0.3), 6), "EESSDDD")
  expect_equal(moves(mtpi2_design(0.3), 6), "EESDDDD")
  expect_equal(moves(i3p3_design(0.17), 3), "ESDD")
  expect_equal(moves(mtpi_design(0.17), 3), "ESDD")
  expect_equal(moves(mtpi2_design(0.17), 3), "EDDD")
})

test_that("a rate that equals a bound in decimals is on it", {
  expect_equal(cell_of(i3p3_design(0.35), 10, 4), "S")
  expect_equal(cell_of(i3p3_design(0.2), 20, 3), "S")
  expect_equal(cell_of(i3p3_design(0.3, ei = c(0.3, 0.3)), 10, 2:4), c("E", "S", "D"))
  expect_equal(
    cell_of(boin_design(0.2, boundaries = 0.2 + c(-0.05, 0.05)), 20, 3:5), c("E", "S", "D")
  )
  # After 1 of 1, Pr(p > 0.3) is exactly 0.91.
  expect_equal(cell_of(i3p3_design(0.3, exclusion_cutoff = 0.91), 1, 1), "S")
  expect_equal(cell_of(i3p3_design(0.3, exclusion_cutoff = 0.909), 1, 1), "DU")
})

test_that("tables of random designs match the plain R rules", {
  skip_on_cran()
  withr::local_seed(1)
  for (kind in rep(c(kinds[1:4], "g3"), 7)) {
    design <- random_design(kind, 30)
    cells <- as.data.frame(i3p3_table(design, up_to = 400))
    cells <- cells[c(1:120, sample(nrow(cells), 120)), ]
    expect_equal(cells$decision, ref_table(design, cells$n, cells$dlt))
  }
})

test_that("an edited cell holds in every function", {
  edit <- data.frame(n = 3, dlt = 1, decision = factor("DU"))
  expect_warning(design <- mg_design(overrides = edit), "bolder decision")
  expect_equal(cell_of(design, 3, 0:2), c("E", "DU", "D"))
  advice <- i3p3_next_dose(design, "1NNN 2NNT")
  expect_equal(advice$excluded, 2:5)
  expect_match(advice$reason, "edited table gives DU for 1 of 3")
  expect_equal(i3p3_select_mtd(design, n = c(3, 3, 0, 0, 0), dlt = c(0, 1, 0, 0, 0))$mtd, 1L)
  expect_warning(
    lifted <- mg_design(overrides = data.frame(n = 3, dlt = 3, decision = "D")),
    "lifts the safety exclusion at 3 of 3"
  )
  expect_match(i3p3_next_dose(lifted, "1NNN 2TTT")$reason, "edited table gives D for")
})

test_that("3+3 has a table for 3 and 6 patients, and the models have none", {
  expect_equal(
    summary(i3p3_table(three_plus_three_design(0.3)))[2:6],
    data.frame(n = c(3L, 6L), E = c("0", "0-1"), S = c("1", ""), D = "", DU = c("2-3", "2-6"))
  )
  expect_refused(i3p3_table(three_plus_three_design(0.3), up_to = 2), "at least 3")
  expect_refused(i3p3_table(crm_design(0.3, doses = 1:4)), "i3p3_decision_frequencies")
  expect_refused(i3p3_table(blrm_design(0.3, doses = 1:4)), "i3p3_decision_frequencies")
})

test_that("tables print and plot, with the cells that differ marked", {
  skip_on_cran()
  expect_match(printed(i3p3_table(target = 0.3, n_max = 4)), "1 S S S S 2 DU D D 3 or more DU DU")
  both <- i3p3_table(list(i3p3_design(0.3), mtpi_design(0.3)), up_to = 6)
  expect_match(printed(both), "D/S.*a cell reads i3\\+3 / mTPI")
  layers <- drawn(plot(both))
  expect_equal(layers[[2]]$label, as.data.frame(both)$decision)
  expect_setequal(paste(layers[[3]]$x, -layers[[3]]$y), c("1 1", "4 2", "5 1", "6 3"))
  expect_equal(nrow(drawn(plot(i3p3_table(target = 0.3)))[[3]]), 0)
})

test_that("a cell that one design lacks does not read as agreement", {
  uneven <- i3p3_table(list(i3p3_design(0.3, n_max = 4), mtpi_design(0.3, n_max = 6)))
  expect_equal(table_matrix(uneven)["3", c("4", "6")], c("4" = "DU", "6" = "-/S"))
  expect_match(printed(uneven), "A dash stands")
})

test_that("a plot of several tables stops where its letters would be too small", {
  both <- i3p3_table(list(i3p3_design(0.3), boin_design(0.3)))
  expect_match(plot(both)$labels$caption, "up to 16 patients")
  expect_equal(max(plot(both, up_to = 30)$data$n), 30)
})
