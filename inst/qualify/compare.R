# How the checks measure a difference. A missing value or a wrong length never passes unseen.

paired <- function(actual, expected) {
  pair <- lapply(list(actual, expected), unlist, use.names = FALSE)
  if (length(pair[[1]]) != length(pair[[2]]) || length(pair[[1]]) == 0) {
    stop(sprintf("%d values were expected, and %d found.", length(pair[[2]]), length(pair[[1]])))
  }
  pair
}

largest_difference <- function(actual, expected) {
  pair <- paired(actual, expected)
  max(abs(pair[[1]] - pair[[2]]))
}

# NA equals only NA.
count_unequal <- function(actual, expected) {
  pair <- paired(actual, expected)
  sum(!((pair[[1]] == pair[[2]]) %in% TRUE | is.na(pair[[1]]) & is.na(pair[[2]])))
}

# `difference` is a function of one of the `labels`, which may repeat.
each_case <- function(labels, difference) {
  differences <- vapply(labels, difference, 0, USE.NAMES = FALSE)
  setNames(differences, sprintf("case %d, %s", seq_along(labels), labels))
}

example_file <- function(name) system.file("extdata", name, package = "i3p3", mustWork = TRUE)
