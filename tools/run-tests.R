# Runs the tests on the installed package; see test.sh. DESCRIPTION names the slowest files, which
# start first. Three files at a time keep two cores busy, as the browser's tests often wait.
Sys.setenv(
  TESTTHAT_PARALLEL = Sys.getenv("TESTTHAT_PARALLEL", "true"),
  TESTTHAT_CPUS = Sys.getenv("TESTTHAT_CPUS", "3")
)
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
