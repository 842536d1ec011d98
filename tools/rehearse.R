# Plays many of the rehearsal's trials on the installed package; the tests play a few. See
# tests/testthat/helper-rehearsal.R. Every fifth trial is well run, and every seventh has two parts.
#
#   Rscript tools/rehearse.R [last seed] [first seed]
library(i3p3)
helpers <- new.env(parent = asNamespace("i3p3"))
invisible(testthat::source_test_helpers("tests/testthat", helpers))

given <- as.integer(commandArgs(TRUE))
tally <- helpers$new_tally()
for (seed in seq(c(given[-1], 1)[1], c(given, 2000)[1])) {
  rehearse <- if (seed %% 7 == 0) helpers$rehearse_parts else helpers$rehearse
  tryCatch(rehearse(seed, untidy = seed %% 5 != 0, tally), error = function(error) {
    tally$failed <- c(tally$failed, sprintf("Seed %d: %s", seed, conditionMessage(error)))
  })
}
print(cbind(comparisons = tally$made))
writeLines(c(tally$failed, sprintf("%d disagreements", length(tally$failed))))
quit(status = as.integer(length(tally$failed) > 0))
