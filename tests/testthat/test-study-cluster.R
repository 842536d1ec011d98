studies <- function(designs) {
  scenarios <- i3p3_scenarios(0.3)[1:5, ]
  list(
    i3p3_exact(designs, scenarios),
    i3p3_exact(designs[[1]], scenarios),
    i3p3_simulate(designs, scenarios, n_trials = 50, seed = 1, keep_trials = TRUE),
    i3p3_simulate(designs[[3]], scenarios, n_trials = 50, seed = 1, keep_trials = TRUE)
  )
}

test_that("workers give the results of a local run, on one thread each", {
  designs <- i3p3_paper_designs(0.3)[c("i3+3", "3+3", "CRM")]
  local <- studies(designs)
  local_cluster()
  withr::local_seed(1)
  before <- .Random.seed
  clear_cache()
  expect_identical(studies(designs), local)
  expect_null(cache$engines)
  expect_identical(.Random.seed, before)

  job <- list(method = "exact", threads = 2L, version = getNamespaceVersion("i3p3"))
  chunks <- split_study(list(i3p3_design(0.3)), matrix(0.3, 1, 2), 2)
  expect_equal(vapply(run_on_workers(chunks, job), `[[`, 0, "threads"), c(1, 1))
  expect_refused(run_on_workers(chunks, replace(job, "version", "0.0.1")), "same version")
  expect_error(
    i3p3_exact(i3p3_design(0.3), i3p3_scenarios(0.3), max_states = 9), class = "i3p3_too_large"
  )
})

test_that("a fallback to simulation on workers is quiet", {
  run <- function() {
    i3p3_sample_size(
      i3p3_design(0.3), i3p3_scenarios(0.3), 0.5,
      sizes = 30, max_states = 9, n_trials = 50, seed = 1
    )
  }
  local <- run()
  local_cluster()
  withr::local_options(cli.progress_show_after = Inf)
  expect_identical(expect_silent(run()), local)
})

test_that("a worker that dies gives an error and no result", {
  local_cluster()
  # One worker is made to quit when it is handed a chunk.
  future::value(future::future(suppressMessages(
    trace("run_chunk", quote(quit("no")), where = asNamespace("i3p3"), print = FALSE)
  )))
  expect_error(
    suppressWarnings(i3p3_exact(i3p3_design(0.3), i3p3_scenarios(0.3))),
    class = "i3p3_worker_failed"
  )
})
