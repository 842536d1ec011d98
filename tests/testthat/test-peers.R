test_that("BOIN's boundaries and table are those of the BOIN package", {
  skip_if_not_installed("BOIN")
  for (target in c(0.15, 0.2, 0.25, 0.3, 0.4)) {
    theirs <- BOIN::get.boundary(target, ncohort = 10, cohortsize = 3)
    design <- boin_design(target)
    expect_equal(design$boundaries, c(theirs$lambda_e, theirs$lambda_d))
    cells <- as.data.frame(i3p3_table(design))
    edge <- function(decisions, f) {
      chosen <- cells$decision %in% decisions
      as.vector(tapply(cells$dlt[chosen], factor(cells$n[chosen], 1:30), f))
    }
    expect_equal(
      rbind(edge("E", max), edge(c("D", "DU"), min), edge("DU", min)),
      unname(theirs$full_boundary_tab[2:4, ])
    )
  }
})

test_that("BOIN selects as select.mtd() does", {
  skip_if_not_installed("BOIN")
  withr::local_seed(7)
  for (i in 1:300) {
    target <- pick(0.2, 0.25, 0.3)
    n <- c(3, sample(c(0, 1, 3, 6, 9), 4, TRUE))
    dlt <- rbinom(5, n, sort(runif(5, 0, 0.6)))
    ours <- i3p3_select_mtd(boin_design(target), n = n, dlt = dlt)$mtd
    expect_equal(if (is.na(ours)) 99 else ours, BOIN::select.mtd(target, n, dlt)$MTD)
  }
})

test_that("BOIN's operating characteristics are those of get.oc(), titration included", {
  skip_if_not_installed("BOIN")
  skip_on_cran()
  withr::local_preserve_seed()
  # get.oc() treats a fixed number of cohorts; with titration, that is n_max patients as well.
  for (titration in c(FALSE, TRUE)) {
    for (stop_at_n in c(9, 100)) {
      theirs <- BOIN::get.oc(
        0.3, truth6, 10, 3, n.earlystop = stop_at_n, titration = titration, ntrial = 2500
      )
      design <- boin_design(0.3, titration = titration, stop_at_n = stop_at_n)
      exact <- as.data.frame(i3p3_exact(design, truth6))
      errors <- as.data.frame(i3p3_simulate(design, truth6, n_trials = 2500, seed = 1))
      expect_within((theirs$selpercent / 100 - exact$selection) / errors$selection_se, 0, 4)
      expect_within((theirs$npatients - exact$patients) / errors$patients_se, 0, 4)
    }
  }
})

test_that("CRM's skeleton, estimates and choice are those of dfcrm", {
  skip_if_not_installed("dfcrm")
  withr::local_seed(8)
  for (i in 1:40) {
    count <- sample(2:8, 1)
    target <- pick(0.1, 0.2, 0.3)
    design <- crm_design(target, doses = seq_len(count), exclusion_cutoff = 1)
    expect_equal(design$skeleton, dfcrm::getprior(0.05, target, ceiling((count + 1) / 2), count))
    level <- c(sample(count, sample(24, 1), TRUE), count)
    dlt <- rbinom(length(level), 1, design$skeleton[level])
    theirs <- dfcrm::crm(design$skeleton, target, dlt, level)
    ours <- i3p3_select_mtd(design, data.frame(level, dlt))
    # dfcrm integrates to about 1e-4.
    expect_within(ours$estimates$estimate, theirs$ptox, 1e-4)
    expect_equal(ours$mtd, theirs$mtd)
  }
})
