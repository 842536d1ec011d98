# lintr on the files named, or on every R file and vignette; see lint.sh.

# Tests and scripts also see testthat, the package and the functions of the files beside them.
library(testthat)
library(i3p3)
for (file in c(Sys.glob("tests/testthat/helper-*.R"), "bench/timing.R")) source(file)
`%||%` <- rlang::`%||%` # nolint: object_name_linter.
qualification <- list.files("inst/qualify", "[.]R$", recursive = TRUE, full.names = TRUE)
for (file in setdiff(qualification, "inst/qualify/qualify.R")) source(file)
source(knitr::purl("vignettes/common/_paper.Rmd", tempfile(), quiet = TRUE))

# lintr knows an S3 method only if its generic is exported or in the same file. It would ask for a
# short name in snake case, but a method's name is fixed by its generic and its class.
methods <- getNamespaceInfo("i3p3", "S3methods")
method_starts <- paste0(methods[, 1], ".", methods[, 2], " <- ")
is_method_name <- function(lint) {
  lint$linter %in% c("object_name_linter", "object_length_linter") &&
    any(startsWith(lint$line, method_starts))
}

files <- commandArgs(TRUE)
if (length(files) == 0) {
  folders <- c("R", "tests", "tools", "bench", "vignettes", "inst")
  files <- list.files(folders, "[.]R(md)?$", recursive = TRUE, full.names = TRUE)
}
count <- 0
for (file in setdiff(files, "R/RcppExports.R")) {
  for (lint in Filter(Negate(is_method_name), lintr::lint(file))) {
    cat(sprintf("%s:%d: %s\n", file, lint$line_number, lint$message))
    count <- count + 1
  }
}
quit(status = as.integer(count > 0))
