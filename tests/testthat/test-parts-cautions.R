# The cautions on a dose that another part has cleared.

test_that("a dose that rests on a doubtful clearance has a caution", {
  expect_match(
    combo_advice("1NNN 2NNN 3N", "1NNN")$cautions,
    "part \"mono\" has cleared, and that part's advice has a caution"
  )
  expect_equal(combo_advice("1NNN 2NNN 3NNN", "1NNN")$cautions, character())
  plan <- list(n_max = 9, expansion = i3p3_expansion(6, arms = 1))
  closed <- combo_advice("1NNN 2NNN 3NNN e3TTTTT", "1NNN", mono = plan)
  expect_equal(closed$dose, 2)
  expect_match(closed$cautions, "dose 40 .level 3. of part \"mono\" is closed for toxicity")
})

test_that("a level that is cleared by a departure has a caution that names the cohort", {
  departed <- function(leading, ...) {
    advice <- combo_advice(leading, "1NNN", ...)
    expect_equal(advice$dose, 2)
    text <- finding_text(advice, "need_by_departure")
    as.integer(sub(".* dose 40 .level 3. of part \"mono\", .* cohort (.) of that .*", "\\1", text))
  }
  expect_equal(departed("1NNN 2NNN 3TTN 4N??"), 4)
  expect_equal(departed("1NNN 2NNN 4???"), 3)
  expect_equal(departed("1NNN 2NNN 3NN? 4???"), 4)
  expect_equal(combo_advice("2NNN 3NNN 4???", "1NNN")$cautions, character())
  # The leader stays above the level where it should have left it, or might have had to.
  for (last in c("4TTN 4???", "4TTN 4NNN", "4TN? 4???")) {
    expect_equal(departed(paste("1NNN 2NNN 3NNN", last)), 5)
  }
  expect_length(departed("1NNN 2NNN 3NNN 4NN? 4???"), 0)
  expect_length(departed("1NNN 2NTN 3NNN 4NNN"), 0)
  expect_length(departed("1NNN 2NNN 3NTN 4TTN 3NNN 3NNN"), 0)
  # It has ended.
  for (last in c("4???", "4NNN")) {
    expect_equal(departed(paste("1NNN 2NNN 3TTN", last), mono = list(n_max = 9)), 4)
  }
  expect_equal(departed("1NNN 2NNN 3NNN", mono = list(n_max = 6)), 3)
  expect_length(departed("1NNN 2NNN 3NNN 4NNN", mono = list(n_max = 9)), 0)
})

test_that("a doubt about a clearance reaches the end of a chain whose middle part waits", {
  design <- i3p3_design(0.3, doses = 1:4)
  needs <- list(b = list(a = c(1, 2, 2, 3)), c = list(b = 1:4))
  trial <- i3p3_parallel(a = design, b = design, c = design, needs = needs)
  last <- function(a) i3p3_next_dose(trial, list(a = a, b = "1NNN 2NNN 3???", c = "1NNN"))$c
  sure <- last("1NNN 2NNN 3NNT")
  expect_equal(list(sure$dose, sure$cautions), list(2, character()))
  expect_equal(last("1NNN 2NNN 3TTN")$decision, "wait")
  expect_match(last("1NNN 2NNN 3TT?")$cautions, "level 2 of part \"a\", which that part would")
  expect_match(last("1NNN 2NTN 3???")$cautions, "level 2 of part \"a\", .* cohort 3 of that")
})

test_that("a clearance that every pending outcome would withdraw has a caution", {
  doomed <- combo_advice("1NNN 2NNN 3NNN 4TT?", "1NNN")
  expect_equal(doomed$dose, 2)
  expect_match(caution_lines(doomed), "would withdraw whether or not")
  expect_equal(combo_advice("1NNN 2NNN 3NNN 4TN?", "1NNN")$cautions, character())
})
