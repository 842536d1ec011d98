# Compares what results.cpp printed on another platform with what it printed here.
#
#   Rscript tools/platforms/compare.R native.txt other.txt

# The largest gap allowed in each part, as a share of the figure or of 1, whichever is more.
allowed <- c(
  simulated = 0, timed = 0, recommended = 0, variances = 1e-12, durations = 1e-9, graph = 1e-12,
  chain = 1e-12, scenarios = 1e-12
)

read_results <- function(file) {
  words <- strsplit(trimws(readLines(file)), " ", fixed = TRUE)
  figures <- lapply(words, function(line) as.numeric(line[-(1:3)]))
  stats::setNames(figures, vapply(words, function(line) paste(line[1:3], collapse = " "), ""))
}

files <- commandArgs(TRUE)
native <- read_results(files[1])
other <- read_results(files[2])
if (!identical(lengths(native), lengths(other))) {
  stop("The platforms computed different things: ", toString(c(
    setdiff(names(native), names(other)), setdiff(names(other), names(native))
  )))
}

gaps <- mapply(function(here, there) max(abs(here - there) / pmax(abs(here), 1)), native, other)
parts <- factor(sub(" .*", "", names(native)), names(allowed))
print(data.frame(
  designs = c(table(parts)), figures = tapply(lengths(native), parts, sum),
  "identical designs" = tapply(gaps == 0, parts, sum),
  "largest gap" = signif(tapply(gaps, parts, max), 2), allowed, check.names = FALSE
))
failed <- is.na(gaps) | gaps > allowed[parts]
if (any(failed)) stop("Too far apart: ", toString(names(gaps)[failed]))
if (any(table(parts) == 0)) stop("A part had nothing to compare. Run more designs.")
