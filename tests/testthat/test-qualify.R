# inst/qualify/qualify.R, on the installed package and on copies of it with a planted fault.

script <- system.file("qualify", "qualify.R", package = "i3p3")

# Runs Rscript in a new folder. Gives its `status`, its `output` and the `record` that it left.
rscript <- function(arguments, only = character(), library = NULL, others = .libPaths()) {
  local_child_library()
  libraries <- paste(c(library, others), collapse = .Platform$path.sep)
  withr::local_envvar(
    R_LIBS = libraries, R_TESTS = "", I3P3_QUALIFY_RECORD = "",
    I3P3_QUALIFY_ONLY = paste(only, collapse = ",")
  )
  withr::local_dir(withr::local_tempdir())
  status <- system2(
    file.path(R.home("bin"), "Rscript"), c("--vanilla", shQuote(arguments)), "output", "output"
  )
  records <- list.files(pattern = "^i3p3-qualification-[0-9]{4}-[0-9]{2}-[0-9]{2}-[0-9]{6}[.]txt$")
  list(status = status, output = readLines("output"), record = unlist(lapply(records, readLines)))
}

# A library with copies of these packages.
local_library <- function(packages, frame = parent.frame()) {
  library <- normalizePath(withr::local_tempdir(.local_envir = frame), "/")
  stopifnot(file.copy(find.package(packages), library, recursive = TRUE))
  library
}

# A library with a copy of the package in which the `fault` runs when the package loads.
local_faulty_library <- function(fault, frame = parent.frame()) {
  local_child_library(frame)
  library <- local_library("i3p3", frame)
  write(deparse(substitute(fault)), file.path(library, "i3p3", "R", "i3p3"), append = TRUE)
  library
}

# Sources the script in this session, and gives the record's path.
source_script <- function(only, place) {
  withr::local_envvar(I3P3_QUALIFY_ONLY = paste(only, collapse = ","), I3P3_QUALIFY_RECORD = place)
  capture.output(path <- source(script)$value)
  path
}

checks_marked <- function(record, outcome) {
  sub("^\\S+ +(\\S+) .*", "\\1", grep(paste0("^", outcome, "  "), record, value = TRUE))
}

expect_line <- function(record, pattern) testthat::expect_match(record, pattern, all = FALSE)

expect_fails_only <- function(run, failed, passed) {
  testthat::expect_equal(run$status, 1)
  testthat::expect_match(run$record[3], paste0("^Verdict: +FAIL.*: ", failed[1]))
  expect_line(run$output, paste0("^Error: .*FAIL.*", toString(failed)))
  testthat::expect_equal(checks_marked(run$record, "FAIL"), failed)
  testthat::expect_equal(checks_marked(run$record, "PASS"), passed)
}

test_that("the installed package passes, with only its hard dependencies in the library", {
  skip_on_cran()
  local_child_library()
  installed <- utils::installed.packages()
  needed <- tools::package_dependencies("i3p3", installed, c("Depends", "Imports"), TRUE)[[1]]
  base <- rownames(installed)[installed[, "Priority"] %in% "base"]
  # A copy that measures coverage loads covr.
  if (Sys.getenv("R_COVR") == "true") {
    needed <- c(needed, "covr", tools::package_dependencies("covr", installed, recursive = TRUE))
  }
  library <- local_library(c("i3p3", setdiff(unlist(needed), base)))
  withr::local_envvar(R_LIBS_SITE = library, R_LIBS_USER = library)
  run <- rscript(script, library = library, others = NULL)

  expect_equal(run$status, 0)
  expect_match(run$record[3], "^Verdict: +PASS[.] All 28 checks passed")
  expect_length(checks_marked(run$record, "PASS"), 28)
  for (label in c("Check", "What", "Against", "Bound", "Observed", "Time", "Result")) {
    expect_length(grep(paste0("^", label, ": +\\S"), run$record), 28)
  }
  record <- gsub(" +", " ", run$record)
  libraries <- record[seq(grep("^Libraries:", record), grep("^R:", record) - 1)]
  expect_equal(trimws(sub("Libraries:", "", libraries)), c(library, normalizePath(.Library, "/")))
  code <- file.path(library, "i3p3", "R", "i3p3.rdb")
  expected <- c(
    paste("Version:", packageVersion("i3p3")), paste("Installed in:", file.path(library, "i3p3")),
    paste("R:", R.version.string), paste("Platform:", R.version$platform),
    paste(" Rcpp", getNamespaceVersion("Rcpp"), "in", library),
    paste(tools::md5sum(code), "R/i3p3.rdb")
  )
  expect_equal(setdiff(expected, record), character())
  expect_line(record, "^[0-9a-f]{32} libs/")
})

three_kinds <- c("paper-figure-1", "plain-expansion", "seeds-short")

test_that("a wrong cell of the decision table fails the check against the paper", {
  skip_on_cran()
  library <- local_faulty_library({
    right_cells <- table_cells
    table_cells <- function(design, n, dlt) {
      replace(right_cells(design, n, dlt), n == 12 & dlt == 3, "E")
    }
  })
  run <- rscript(script, three_kinds, library)
  expect_fails_only(run, "paper-figure-1", c("loading", three_kinds[-1]))
  expect_line(run$record, "^Outside bound: 3 of 12 ")
})

test_that("a slightly wrong odds ratio fails the check against plain R", {
  skip_on_cran()
  library <- local_faulty_library({
    right_exact <- i3p3_exact
    i3p3_exact <- function(..., odds_ratio) right_exact(..., odds_ratio = odds_ratio * 1.001)
  })
  run <- rscript(script, three_kinds, library)
  expect_fails_only(run, "plain-expansion", c("loading", three_kinds[-2]))
})

test_that("other random numbers fail the check against stored values", {
  skip_on_cran()
  library <- local_faulty_library(check_seed <- function(seed) seed + 1)
  run <- rscript(script, three_kinds, library)
  expect_fails_only(run, "seeds-short", c("loading", three_kinds[-3]))
})

test_that("a package that does not load fails, and has a record", {
  skip_on_cran()
  run <- rscript(script, library = local_faulty_library(stop("planted fault")))
  expect_fails_only(run, "loading", character())
  expect_line(run$record, "^Problem: +Error: ")
})

test_that("a run that is cut short leaves a record that says so", {
  skip_on_cran()
  library <- local_faulty_library(check_seed <- function(seed) quit(status = 3))
  run <- rscript(script, three_kinds, library)
  expect_match(run$record[3], "INCOMPLETE")
  expect_equal(checks_marked(run$record, "PASS"), c("loading", three_kinds[-3]))
})

test_that("Rscript takes the record's place from its one argument", {
  skip_on_cran()
  path <- withr::local_tempfile()
  expect_equal(rscript(c(script, path), "paper-table-2")$status, 0)
  expect_match(readLines(path)[3], "PARTIAL. Only 2 of 28 checks")
  run <- rscript(c(script, "one", "two"))
  expect_equal(run$status, 1)
  expect_line(run$output, "Usage: ")
})

test_that("in a session, an error or a warning fails its check, and the others still run", {
  path <- withr::local_tempfile()
  cells <- table_cells
  local_replaced("table_cells", function(...) {
    warning("planted warning")
    cells(...)
  })
  local_replaced("check_seed", function(seed) stop("planted error"))
  expect_error(
    source_script(c("paper-table-2", "seeds-short", "seeds-exact", "seeds-long"), path),
    "FAIL. 3 of 5 checks failed: paper-table-2, seeds-short, seeds-long"
  )
  record <- readLines(path)
  expect_equal(checks_marked(record, "PASS"), c("loading", "seeds-exact"))
  expect_line(record, "^Problem: +Warning: planted warning")
  expect_line(record, "^Problem: +Error: planted error")
})

test_that("a session's settings do not change the checks, and are left as they were", {
  folder <- withr::local_tempdir()
  observed <- function() {
    grep("^Observed", readLines(source_script("plain-expansion", folder)), value = TRUE)
  }
  withr::local_preserve_seed()
  usual <- observed()
  generator <- suppressWarnings(RNGkind("Wichmann-Hill", "Box-Muller", "Rounding"))
  withr::defer(do.call(RNGkind, as.list(generator)))
  withr::local_options(OutDec = ",", i3p3.max_states = 1, i3p3.threads = 2)
  session <- function() list(as.list(globalenv(), TRUE, TRUE), options(), RNGkind(), search())
  before <- session()
  expect_equal(observed(), usual)
  expect_identical(session(), before)
  rm(".Random.seed", envir = globalenv())
  before <- session()
  observed()
  expect_identical(session(), before)
  expect_length(list.files(folder), 3)
})

test_that("a record is never overwritten, and a bad place or check is refused at once", {
  local_replaced("table_cells", function(...) stop("A check was run"))
  folder <- withr::local_tempdir()
  path <- file.path(folder, "record.txt")
  writeLines("earlier", path)
  expect_error(source_script("paper-table-2", path), "exists already")
  expect_equal(readLines(path), "earlier")
  expect_error(source_script("paper-table-2", file.path(folder, "no", "x")), "cannot be written")
  expect_error(source_script("table-9", folder), "no such check: table-9")
  expect_equal(list.files(folder), "record.txt")

  runner <- new.env()
  sys.source(system.file("qualify", "record.R", package = "i3p3"), runner)
  paths <- replicate(2, runner$claim_record(folder, as.POSIXct("2030-05-06 07:08:09", "UTC")))
  expect_equal(basename(paths), paste0("i3p3-qualification-2030-05-06-070809", c("", "-2"), ".txt"))
})

test_that("a check fails if a difference is missing, or if it compares nothing", {
  runner <- new.env()
  sys.source(system.file("qualify", "run.R", package = "i3p3"), runner)
  withr::local_preserve_seed()
  passes <- function(differences, ...) {
    runner$run_check(runner$new_check("", "", "", 1, function() differences, ...))$passed
  }
  expect_true(passes(c(0, 1)))
  expect_false(passes(c(0, 1), strict = TRUE))
  for (differences in list(c(0, 2), c(0, NA), NaN, numeric())) expect_false(passes(differences))
})
