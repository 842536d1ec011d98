test_that("the protocol judges the escalation's size by the user's goal", {
  skip_on_cran()
  design <- mg_design(n_max = 18)
  truth <- rbind(c(0.05, 0.1, 0.25, 0.45, 0.6), c(0.1, 0.3, 0.5, 0.6, 0.7))
  pcs <- summary(i3p3_exact(design, truth))$pcs
  text <- function(...) report_text(report_blocks(design, true_tox = truth, ...))
  expect_match(text(pcs = 0.4), sprintf("the average is %.1f%%, which reaches", 100 * mean(pcs)))
  expect_match(
    text(pcs = 0.6, aim = "worst"), sprintf("the lowest is %.1f%%, which does not", 100 * min(pcs))
  )
  expect_refused(text(pcs = 80), "`pcs`")
  expect_refused(text(aim = "worst"), "goes with `pcs`")
  expect_refused(text(arm_pcs = 0.8), "`expansion`")
})

test_that("it judges the arms' size on the user's scenarios, and marks what it assumed", {
  skip_on_cran()
  expansion <- i3p3_expansion(20, tox_limit = 0.3, response_limit = 0.2)
  design <- mg_design(n_max = 12, expansion = expansion)
  tox <- c(0.1, 0.2)
  response <- rbind(Flat = c(0.4, 0.4), Rising = c(0.2, 0.45))
  best <- i3p3_exact(expansion, tox, true_response = response)$by_scenario$recommend_best
  blocks <- report_blocks(
    design, arm_tox = tox, arm_response = response, arm_pcs = 0.5, sections = c("default", "script")
  )
  text <- report_text(blocks)
  expect_match(text, sprintf("the lowest is %.1f%%, which reaches the goal", 100 * min(best)))
  expect_match(text, "objective of the expansion.*The escalation ends after 12")
  expect_match(text, "assumed")
  expect_no_match(text, "[Tt]he trial ends|at most 0 of")
  expect_no_error(run_script(script_of(blocks)))
  expect_refused(report_blocks(design, arm_response = 1:3 / 10), "`arm_response`")
})

test_that("a prior's effective sample size is that of draws from it", {
  withr::local_seed(1)
  beta_size <- function(rates) {
    colMeans(rates) * (1 - colMeans(rates)) / apply(rates, 2, var) - 1
  }
  crm <- crm_design(0.3, skeleton = c(0.1, 0.3, 0.5), doses = 1:3, prior_var = 0.5)
  rates <- outer(exp(rnorm(2e5, sd = sqrt(0.5))), crm$skeleton, function(power, p) p^power)
  expect_equal(summary(crm)$effective_n, beta_size(rates), tolerance = 0.01)

  prior <- list(mean = c(-1, 0.2), sd = c(1.5, 0.7), cor = -0.4)
  blrm <- blrm_design(0.3, doses = c(10, 20, 40), ref_dose = 20, prior = prior)
  covariance <- outer(prior$sd, prior$sd) * matrix(c(1, -0.4, -0.4, 1), 2)
  draws <- sweep(matrix(rnorm(4e5), ncol = 2) %*% chol(covariance), 2, prior$mean, "+")
  rates <- plogis(draws[, 1] + outer(exp(draws[, 2]), log(c(0.5, 1, 2))))
  expect_equal(summary(blrm)$effective_n, beta_size(rates), tolerance = 0.01)
})

test_that("the protocol of a model gives its results under another prior", {
  skip_on_cran()
  truth <- c(0.1, 0.3, 0.5)
  design <- function(...) crm_design(0.3, doses = 1:3, n_max = 12, ...)
  table <- report_table(report_blocks(design(prior_var = 1), true_tox = truth), "other prior")
  pcs <- vapply(1:2, function(v) summary(i3p3_exact(design(prior_var = v), truth))$pcs, 0)
  expect_equal(table[["Correct selection"]], sprintf("%.1f%%", 100 * pcs))
})

test_that("the arms can be those that the protocol's own scenarios lead to", {
  design <- i3p3_design(0.3, doses = 1:3, n_max = 9, expansion = i3p3_expansion(10))
  truth <- rbind(low = c(0.05, 0.1, 0.3), mid = c(0.1, 0.3, 0.5), first = c(0.3, 0.5, 0.6))
  arms <- function(...) {
    blocks <- report_blocks(design, true_tox = truth, arm_tox = "scenarios", ...)
    as.list(report_table(blocks, "arms")[1:3])
  }
  expect_equal(arms(true_response = c(0.1, 0.2, 0.4)), list(
    "Scenario" = c("low", "mid"), "True DLT rate" = c("10% / 30%", "10% / 30%"),
    "True response rate" = c("20% / 40%", "10% / 20%")
  ))
  expect_named(arms(), c("Scenario", "True DLT rate", "True response rate (assumed)"))
  expect_refused(arms(arm_response = c(0.1, 0.2)), "would go unused")
})
