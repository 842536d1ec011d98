# Line coverage of R/ and of src/ by the tests. Fails under 95%.
Sys.setenv(NOT_CRAN = "true")
options(covr.flags = c(
  CXX17FLAGS = "-O0 --coverage -fprofile-update=single", LDFLAGS = "--coverage"
))
coverage <- covr::package_coverage(
  ".", line_exclusions = list("R/RcppExports.R", "src/RcppExports.cpp"), pre_clean = TRUE
)
lines <- covr::tally_coverage(coverage)
lines <- aggregate(value ~ filename + line, lines[grepl("^(R|src)/", lines$filename), ], max)
missed <- lines[lines$value == 0, ]
print(vapply(split(missed$line, missed$filename), function(x) toString(sort(x)), ""), quote = FALSE)
shares <- tapply(lines$value > 0, sub("/.*", "", lines$filename), mean)
print(round(100 * shares, 1))
quit(status = as.integer(any(shares < 0.95)))
