# lintr on every R file and vignette; see lint.sh.

# Tests and scripts also see testthat, the package and the functions of the files beside them.
library(testthat)
library(i3p3)
for (file in c(Sys.glob("tests/testthat/helper-*.R"), "bench/timing.R")) source(file)

files <- list.files(
  c("R", "tests", "tools", "bench", "vignettes"), "[.]R(md)?$", recursive = TRUE, full.names = TRUE
)
lints <- lapply(setdiff(files, "R/RcppExports.R"), lintr::lint)
for (found in lints[lengths(lints) > 0]) print(found)
quit(status = as.integer(sum(lengths(lints)) > 0))
