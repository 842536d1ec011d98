# A quick share of the rehearsal; tools/rehearse.R plays 2,000 trials.

test_that("at every meeting of an untidy trial, all outputs agree and nothing is undone", {
  skip_on_cran()
  tally <- new_tally()
  for (seed in 1:40) rehearse(seed, tally = tally)
  expect_equal(tally$failed, character())
  fewest <- c(
    "an offered dose is available" = 200, "the MTD is the advice's" = 50,
    "no path gives a closed dose" = 100, "the recommended dose is available" = 50,
    "the arms agree" = 20, "the arms count the log" = 30, "a verdict has its departure" = 20,
    "an exclusion stays" = 50, "a closed arm stays closed" = 5, "a stop stays" = 30,
    "rewind gives the day's result" = 500, "the status report gives the advice" = 200,
    "the final report gives the MTD" = 30, "its tables agree" = 10,
    "the rows' order changes no arm unnoticed" = 30, "a sentinel is alone" = 5,
    "a gap offers no dose" = 10, "the arms are those of the rules" = 10
  )
  made <- tally$made[names(fewest)]
  expect_equal(names(fewest)[is.na(made) | made < fewest], character())
})

test_that("a well-run trial has no caution in any headline", {
  skip_on_cran()
  tally <- new_tally()
  for (seed in 41:55) rehearse(seed, untidy = FALSE, tally)
  expect_equal(tally$failed, character())
  expect_gt(tally$made[["a well-run trial has no caution"]], 150)
  expect_gt(tally$made[["no comment is dropped in silence"]], 50)
})

test_that("no part is ever offered a dose whose need is not cleared", {
  skip_on_cran()
  tally <- new_tally()
  for (seed in 1:10) rehearse_parts(seed, seed %% 5 != 0, tally)
  expect_equal(tally$failed, character())
  fewest <- c(
    "no dose is offered whose need is not cleared" = 40, "a part that waits says for what" = 20,
    "a dose above the limit is a departure" = 2, "the MTD is allowed" = 5,
    "the status report gives every part's advice" = 10
  )
  made <- tally$made[names(fewest)]
  expect_equal(names(fewest)[is.na(made) | made < fewest], character())
})
