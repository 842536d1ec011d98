# Runs the tests on the installed package, two files at a time; see test.sh. TESTTHAT_CPUS sets
# another number. DESCRIPTION names the slowest files, which start first.
Sys.setenv(TESTTHAT_PARALLEL = Sys.getenv("TESTTHAT_PARALLEL", "true"))
results <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  package = "i3p3", load_package = "installed", reporter = "check", stop_on_failure = FALSE,
  filter = c(commandArgs(TRUE), ".")[1]
))
failed <- results$failed > 0 | results$error | results$warning > 0
skipped <- results$skipped & !failed
cat(
  sprintf("%d passed, %d failed, %d skipped\n", sum(!failed & !skipped), sum(failed), sum(skipped))
)
if (any(failed) || any(skipped) && Sys.getenv("CI") == "true") quit(status = 1)
