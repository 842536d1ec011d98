test_that("random designs agree with the exact engine within their own errors", {
  skip_on_cran()
  withr::local_seed(3)
  z <- unlist(lapply(rep(kinds, 8), function(kind) {
    design <- random_design(kind, 6:14)
    truth <- random_truth(design)
    simulated <- i3p3_simulate(design, truth, n_trials = 2e4)
    exact <- i3p3_exact(design, truth)
    Map(function(ours, theirs, columns) {
      error <- unlist(ours[paste0(columns, "_se")])
      miss <- unlist(ours[columns]) - unlist(theirs[columns])
      # An event too rare to be seen leaves an error of 0.
      expect_within(pmax(abs(miss) - 5 * error, 0), 0, 2e-3)
      (miss / error)[error > 5e-4]
    }, simulated[1:2], exact[1:2], list(dose_columns, measures))
  }))
  expect_within(sd(z), 1, 0.15)
})

test_that("standard errors match the spread over seeds", {
  skip_on_cran()
  runs <- lapply(1:300, function(seed) {
    summary(i3p3_simulate(i3p3_design(0.3), c(0.3, 0.45, 0.6), n_trials = 2000, seed = seed))
  })
  runs <- do.call(rbind, runs)
  ratio <- vapply(runs[measures], sd, 0) / colMeans(runs[paste0(measures, "_se")])
  expect_within(ratio, 1, 0.15)
})

test_that("trials end alike on the graph and without it", {
  skip_on_cran()
  withr::local_seed(4)
  for (kind in rep(kinds, 6)) {
    design <- random_design(kind, 4:14)
    truth <- random_truth(design)
    expect_type(by_engine("graph", design, truth), "list")
    engine <- engine_for(design, length(truth))
    run <- function(graph) {
      core_simulate(engine, matrix(truth), 777, 5, graph, 1, identity, FALSE, numeric())
    }
    expect_identical(run(TRUE), run(FALSE))
  }
})

test_that("a seed gives one result for any threads, company or process", {
  designs <- i3p3_paper_designs(0.3)[c("i3+3", "CRM")]
  scenarios <- i3p3_scenarios(0.3)[1:3, ]
  run <- function(design = designs, truth = scenarios, ...) {
    as.data.frame(i3p3_simulate(design, truth, n_trials = 20001, seed = 7, ...))
  }
  clear_cache()
  alone <- run(designs[2], scenarios[3, , drop = FALSE], threads = 2)
  batch <- run(threads = 1)
  expect_identical(run(threads = 2), batch)
  expect_identical(as.list(alone), as.list(tail(batch, 6)))
  skip_on_os("windows")
  expect_identical(parallel::mccollect(parallel::mcparallel(run(threads = 2)))[[1]], batch)
})

test_that("only a NULL seed uses R's generator", {
  run <- function(...) i3p3_simulate(i3p3_design(0.3), truth6, n_trials = 100, ...)
  withr::local_seed(1)
  before <- .Random.seed
  expect_false(identical(run(seed = 1)$by_dose, run(seed = 2)$by_dose))
  expect_identical(.Random.seed, before)
  drawn <- run()
  expect_identical(withr::with_seed(1, run()), drawn)
  expect_identical(run(seed = drawn$seed), drawn)
  expect_false(identical(run()$seed, drawn$seed))
})

test_that("kept trials add up to the operating characteristics", {
  designs <- list(a = mg_design(titration = TRUE), b = three_plus_three_design(0.3))
  truth <- rbind(low = truth6[-6], high = truth6[-1])
  oc <- i3p3_simulate(designs, truth, n_trials = 50, seed = 1, keep_trials = TRUE)
  trials <- oc$trials[oc$trials$design == "a" & oc$trials$scenario == "high", ]
  rows <- as.data.frame(oc)[6:10, ]
  expect_equal(tabulate(rep(trials$level, trials$n), 5) / 50, rows$patients)
  expect_equal(tabulate(rep(trials$level, trials$dlt), 5) / 50, rows$dlts)
  expect_equal(tabulate(trials$mtd[trials$decision == "stop"], 5) / 50, rows$selection)
  expect_null(i3p3_simulate(designs, truth, n_trials = 50)$trials)
  expect_refused(i3p3_simulate(designs, truth, n_trials = 1e9, keep_trials = TRUE), "20,000,000")
})

test_that("designs far too large for the graph run", {
  skip_on_cran()
  truth <- seq(0.01, 0.6, length.out = 20)
  designs <- list(
    i3p3_design(0.3, n_max = 200), crm_design(0.3, doses = 1:20, n_max = 200),
    allow_unsafe_prior(blrm_design(0.3, doses = 1:20, n_max = 200, prior = "quantile"))
  )
  for (design in designs) {
    oc <- i3p3_simulate(design, truth, n_trials = 20, seed = 1, keep_trials = TRUE)
    mtds <- vapply(
      split(oc$trials, oc$trials$trial), function(x) i3p3_select_mtd(design, x)$mtd, 0L
    )
    expect_equal(as.data.frame(oc)$selection, tabulate(mtds, 20) / 20)
    expect_equal(max(rowsum(oc$trials$n, oc$trials$trial)), 200)
  }
})

test_that("bad arguments are refused", {
  run <- function(truth = truth6, ...) i3p3_simulate(i3p3_design(0.3), truth, ...)
  expect_refused(run(n_trials = 0), "`n_trials`.*not 0")
  expect_refused(run(seed = 1.5), "`seed`.*not 1.5")
  expect_refused(run(threads = 0), "`threads`")
  expect_refused(run(keep_trials = NA), "`keep_trials`")
  expect_true(all(is.na(summary(run(n_trials = 1))$pcs_se)))
})

test_that("a long run shows progress and stops at a time limit", {
  skip_on_cran()
  withr::local_options(cli.progress_show_after = 0, cli.progress_handlers_only = "cli")
  # The limit is cut short once the bar shows, however slow the machine.
  on_bar <- function(message) {
    if (length(shown) == 0) setTimeLimit(elapsed = 0.3, transient = TRUE)
    shown <<- c(shown, conditionMessage(message))
    invokeRestart("muffleMessage")
  }
  for (design in list(i3p3_design(0.3), i3p3_design(0.3, n_max = 200))) {
    shown <- character()
    expect_error(withCallingHandlers({
      setTimeLimit(elapsed = 60, transient = TRUE)
      i3p3_simulate(design, truth6, n_trials = 1e12, seed = 1)
    }, message = on_bar), "time limit")
    setTimeLimit()
    expect_match(shown[1], "Simulation.*0%")
  }
})

# This fails if the tests are a shell's background job, in which R 4.6 ignores every interrupt.
test_that("Ctrl-C stops a run that would take hours, and R goes on", {
  skip_on_cran()
  skip_on_os("windows")
  skip_if_not_installed("callr")
  local_child_library()
  child <- callr::r_bg(function() {
    design <- i3p3::blrm_design(0.3, doses = 1:6, n_max = 90)
    run <- function(n_trials) i3p3::i3p3_simulate(design, 1:6 / 10, n_trials = n_trials, seed = 1)
    before <- run(20)
    cat("running\n")
    list(tryCatch(run(1e12), interrupt = function(condition) "stopped"), identical(run(20), before))
  })
  withr::defer(child$kill())
  child$poll_io(60000)
  Sys.sleep(0.5)
  child$interrupt()
  child$wait(60000)
  expect_equal(child$get_result(), list("stopped", TRUE))
})
