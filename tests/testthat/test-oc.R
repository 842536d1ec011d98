pair <- list(i3p3_design(0.3), boin_design(0.3))

test_that("results have the documented columns and labels", {
  oc <- i3p3_exact(c(pair, pair[1], mine = pair[2]), i3p3_scenarios(0.3))
  rows <- as.data.frame(oc)
  expect_equal(
    names(rows)[1:7], c("design", "scenario", "dose", "true_tox", "selection", "patients", "dlts")
  )
  expect_equal(unique(rows$design), c("i3+3 #1", "BOIN", "i3+3 #2", "mine"))
  expect_equal(unique(rows$scenario), as.character(29:42))
  expect_equal(names(summary(oc))[1:10], c("design", "scenario", measures))
  expect_equal(names(summary(i3p3_simulate(pair, truth6, n_trials = 9))), names(summary(oc)))
  means <- summary(oc, by = "design")
  expect_equal(means$pcs[2], mean(summary(oc)$pcs[15:28]))
  expect_equal(means$safety_sd[1], sd(summary(oc)$safety[1:14]))
  expect_refused(summary(oc, by = "dose"), "`by`")
})

test_that("results of several targets join", {
  run <- function(target) i3p3_exact(i3p3_design(target), i3p3_scenarios(target))
  joined <- c(run(0.1), run(0.3))
  expect_equal(summary(joined), rbind(summary(run(0.1)), summary(run(0.3))))
  expect_refused(c(run(0.1), run(0.1)), "same design name and scenario name")
  expect_refused(c(run(0.1), i3p3_simulate(pair, truth6)), "one method")
  simulated <- i3p3_simulate(boin_design(0.3), truth6, n_trials = 50, seed = 1)
  mixed <- c(i3p3_exact(i3p3_design(0.3), truth6), simulated, mixed = TRUE)
  expect_equal(summary(mixed)$pcs_se, c(0, summary(simulated)$pcs_se))
  expect_match(printed(mixed), "50 simulated trials per scenario, seed 1; exact for i3.3")
})

test_that("one scenario prints by dose, and many are summarised", {
  skip_on_cran()
  text <- printed(i3p3_exact(i3p3_design(0.3), truth6))
  expect_match(text, "4 \\* 30.0% 37.4% 7.6 2.3.*Correct selection 37.4%")
  expect_match(printed(i3p3_simulate(pair, truth6, seed = 12)), "seed 12.*standard errors")
  many <- i3p3_exact(pair, i3p3_random_scenarios(10000, 4, 0.3, seed = 1))
  expect_lt(length(capture.output(print(many))), 20)
  expect_match(printed(many), "over 10,000 scenarios")
  expect_equal(nrow(drawn(plot(many))[[1]]), 8)
  expect_refused(plot(many, type = "doses"), "measures")
})

test_that("the plot by dose shows the figures and shades the true MTD", {
  skip_on_cran()
  oc <- i3p3_exact(mg_design(), truth6[-6])
  layers <- drawn(plot(oc))
  expect_equal(layers[[1]]$xmin, c(3.5, 3.5))
  expect_equal(layers[[2]]$y, c(100 * oc$by_dose$selection, oc$by_dose$patients))
  many <- i3p3_exact(pair, i3p3_scenarios(0.3))
  layers <- drawn(plot(many, type = "doses"))
  expect_equal(sort(layers[[2]]$y), sort(100 * many$by_dose$selection))
  expect_equal(as.vector(rowsum(layers[[5]]$y, layers[[5]]$PANEL)), rep(-200, 14))
  expect_setequal(layers[[5]]$fill, layers[[2]]$fill)
  expect_equal(ggplot2::layer_scales(plot(many, type = "doses"))$x$get_breaks(), 1:6)
})

test_that("the difference plot is Figure 2", {
  skip_on_cran()
  oc <- i3p3_exact(pair, i3p3_scenarios(0.3))
  pcs <- matrix(summary(oc)$pcs, 14)
  gain <- 100 * (pcs[, 2] - pcs[, 1])
  expect_equal(drawn(plot(oc, type = "difference"))[[2]]$x[15:28], gain)
  expect_equal(drawn(plot(oc, reference = "BOIN"))[[2]]$x[15:28], -gain)
  expect_refused(plot(oc, "measures", reference = "BOIN"), "would go unused")
  expect_refused(plot(i3p3_exact(pair[1], truth6), "difference"), "two designs")
})

test_that("unlike things are not passed off as alike", {
  design <- i3p3_design(0.3)
  expect_warning(
    c(i3p3_exact(design, truth6), i3p3_exact(boin_design(0.3), 2 * truth6)),
    "different true DLT rates to scenario 1"
  )
  both <- rbind(low = truth6, high = 2 * truth6)
  expect_warning(
    c(i3p3_exact(design, both), i3p3_exact(boin_design(0.3), both / 2)),
    "to scenarios low and high.", fixed = TRUE
  )
  scenarios <- i3p3_scenarios(0.3)
  uneven <- c(i3p3_exact(design, scenarios), i3p3_exact(boin_design(0.3), scenarios[1:2, ]))
  expect_match(printed(uneven), "over 2 to 14 scenarios")
  expect_match(plot(uneven, "difference")$labels$title, "over 2 scenarios")
  text <- printed(i3p3_exact(list(design, i3p3_design(0.2)), truth6))
  expect_match(text, "Dose level.*#1 has target 30%.*#2 has target 20%")
  # A column of doses is not mistaken for rates.
  long <- data.frame(Dose = 1:3 / 10, p = 1:3 / 5)
  expect_equal(i3p3_exact(i3p3_design(0.3), long)$by_dose$true_tox, 1:3 / 5)
})
