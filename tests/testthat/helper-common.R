# The plain R implementation and the random designs are installed, as qualify.R uses them too.
invisible(lapply(
  c(
    list.files(system.file("qualify", "plain", package = "i3p3"), full.names = TRUE),
    list.files(system.file("qualify", package = "i3p3"), "^random[.]R$", full.names = TRUE)
  ),
  sys.source, envir = environment()
))

truth6 <- c(0.05, 0.1, 0.2, 0.3, 0.4, 0.5)

mg_design <- function(...) {
  i3p3_design(0.3, doses = c("10 mg", "20 mg", "40 mg", "80 mg", "120 mg"), ...)
}

# For a test that needs a model whose constructor warns about its prior.
allow_unsafe_prior <- function(design) suppressWarnings(design, classes = "i3p3_unsafe_prior")

published <- function(name) {
  read.csv(system.file("extdata", paste0("paper_", name, ".csv"), package = "i3p3"))
}

# testthat's own, which is slow to see that two objects are identical.
expect_equal <- function(object, expected, ..., label = deparse1(substitute(object))) {
  if (identical(object, expected)) {
    return(testthat::succeed())
  }
  testthat::expect_equal(object, expected, ..., label = label)
}

expect_refused <- function(code, pattern) {
  error <- testthat::expect_error(code, class = "i3p3_error")
  testthat::expect_match(gsub("\\s+", " ", conditionMessage(error)), pattern)
}

# An absolute bound on every element, which expect_equal()'s mean relative difference is not.
expect_within <- function(actual, expected, bound, label = NULL) {
  actual <- unlist(actual, use.names = FALSE)
  expected <- unlist(expected, use.names = FALSE)
  stopifnot(length(actual) > 0, length(expected) %in% c(1, length(actual)))
  testthat::expect_lte(max(abs(actual - expected)), bound, label = label)
}

# What print() shows, on one line.
printed <- function(x, ...) gsub("\\s+", " ", paste(capture.output(print(x, ...)), collapse = " "))

# Draws the plot, so that an error or warning in any layer shows. Returns its layers' data.
drawn <- function(plot) {
  withr::local_pdf(NULL)
  testthat::expect_s3_class(plot, "ggplot")
  testthat::expect_silent({
    built <- ggplot2::ggplot_build(plot)
    plot(ggplot2::ggplot_gtable(built))
  })
  built$data
}

cell_of <- function(design, n, dlt) {
  cells <- as.data.frame(i3p3_table(design, up_to = max(n)))
  cells$decision[match(paste(n, dlt), paste(cells$n, cells$dlt))]
}

# Gives one of the package's own functions another value, until the caller ends.
local_replaced <- function(name, value, frame = parent.frame()) {
  replace <- function(value) utils::assignInNamespace(name, value, "i3p3")
  original <- get(name, asNamespace("i3p3"))
  replace(value)
  withr::defer(replace(original), frame)
}

# For tests that ask for several results of the same data: each table is read only once.
local_readings_kept <- function(frame = parent.frame()) {
  read <- trial_patients
  kept <- new.env()
  local_replaced("trial_patients", frame = frame, function(data, design) {
    key <- rlang::hash(list(data, design))
    kept[[key]] %||% assign(key, read(data, design), kept)
  })
}

# A child R process that finds this copy of the package.
local_child_library <- function(frame = parent.frame()) {
  installed <- file.exists(system.file("Meta", "package.rds", package = "i3p3"))
  testthat::skip_if_not(installed, "needs the installed package")
  withr::local_envvar(
    R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep), .local_envir = frame
  )
}

local_cluster <- function(frame = parent.frame()) {
  skip_on_cran()
  skip_if_not_installed("future.apply")
  local_child_library(frame)
  old <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(old), frame)
}
