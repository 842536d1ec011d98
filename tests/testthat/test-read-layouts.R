# `means` is the trial that each file holds. Its `result` is pinned: "read" as that trial, with all
# understood but what it is `naming`; "refused"; or "cautioned", where the truth is in a column that
# the reader does not understand, and the advice's `$cautions` must name it.
test_that("files as trial teams keep them are read, or else the cause is named", {
  skip_on_cran()
  local_readings_kept()
  for (package in c("haven", "xml2")) skip_if_not_installed(package)
  cases <- read.csv(test_path("fixtures", "trial_files", "expected.csv"), colClasses = "character")
  expect_equal(nrow(cases), 56)
  in_headline <- logical()
  for (case in split(cases, seq_len(nrow(cases)))) {
    path <- test_path("fixtures", "trial_files", case$file)
    design <- if (nzchar(case$window)) mg_design(window = as.numeric(case$window)) else mg_design()
    if (case$file == "tox_column.csv") design <- i3p3_design(0.3, doses = 1:5)
    if (case$result == "refused") {
      cause <- cause_of(try_reading(path, design))
      expect_match(cause, case$naming, fixed = TRUE, label = case$file)
      next
    }
    trial <- i3p3_read_trial(path, design)
    said <- if (case$result == "read") unread_of(trial, design) else said_of_reading(trial, design)
    expect_equal(nzchar(said), nzchar(case$naming), label = paste(case$file, said))
    expect_match(said, case$naming, fixed = TRUE, label = case$file)
    if (case$result == "read") {
      in_headline[case$file] <- nzchar(said_of_reading(trial, design, "caution"))
      # With a window, the advice judges the follow-up.
      if (nzchar(case$window)) trial <- i3p3_next_dose(design, trial)$patients
      read <- trial_words(trial, design)
      expect_equal(read[!endsWith(read, "x")], string_words(case$means), label = case$file)
    }
  }
  expect_lte(mean(in_headline), 0.1)
})

# An "ordinary" file is read as the trial that it `means`, with no caution in the headline. A "hard"
# one is read so too, or else its refusal or its advice names the cause.
test_that("ordinary files draw no caution, and no hard one is misread in silence", {
  skip_on_cran()
  local_readings_kept()
  for (package in c("haven", "xml2")) skip_if_not_installed(package)
  folder <- test_path("fixtures", "trial_files", "ranked")
  cases <- read.csv(file.path(folder, "expected.csv"), colClasses = "character")
  expect_equal(nrow(cases), 23)
  for (case in split(cases, seq_len(nrow(cases)))) {
    design <- eval(str2lang(case$design))
    trial <- tryCatch(i3p3_read_trial(file.path(folder, case$file), design), i3p3_error = cause_of)
    if (is.character(trial)) {
      expect_equal(case$kind, "hard", label = trial)
      expect_match(trial, case$or_naming, fixed = TRUE, label = case$file)
      next
    }
    advice <- i3p3_next_dose(design, trial, as_of = if (nzchar(case$as_of)) case$as_of)
    read <- trial_words(trial, design)
    is_right <- identical(read[!endsWith(read, "x")], string_words(case$means))
    if (case$kind == "ordinary") {
      expect_true(is_right, label = case$file)
      expect_false(grepl("caution", advice_headline(advice)), label = case$file)
    } else {
      named <- nzchar(case$means) && any(grepl(case$or_naming, advice$cautions, fixed = TRUE))
      expect_true(is_right || named, label = case$file)
    }
  }
})

# Each layout begins "== its name => " and one of:
#   its trial, which may be followed by ", no caution" or by ", cautioned: some text"
#   "cautioned: some text", where the trial is not known without understanding that text
#   "refused: a pattern"
# Both refer to `$cautions`. The call that the advice gives must empty it, and leave the trial as it
# is. A layout that is read as itself has no caution in the headline, unless that is recorded.
test_that("each layout is read, cautioned or refused as recorded", {
  skip_on_cran()
  local_readings_kept()
  design <- mg_design()
  lines <- readLines(test_path("fixtures", "trial_layouts.txt"), encoding = "UTF-8")
  for (layout in split(lines, cumsum(startsWith(lines, "== ")))) {
    name <- layout[1]
    expected <- sub(".* => ", "", name)
    path <- local_lines(layout[-1])
    trial <- tryCatch(i3p3_read_trial(path, design), i3p3_error = cause_of)
    if (startsWith(expected, "refused: ") || is.character(trial)) {
      cause <- if (is.character(trial)) trial else "no refusal"
      expect_match(cause, sub("^refused: ", "", expected), label = name)
      expect_match(expected, "^refused: ", label = cause)
      next
    }
    words <- trial_words(trial, design)
    caution <- said_of_reading(trial)
    if (!startsWith(expected, "cautioned: ")) {
      expect_equal(words, string_words(sub(",.*", "", expected)), label = name)
    }
    if (endsWith(expected, "no caution")) expect_equal(unread_of(trial), "", label = name)
    if (grepl("cautioned: ", expected)) {
      expect_match(caution, sub(".*cautioned: ", "", expected), fixed = TRUE, label = name)
    } else {
      expect_equal(said_of_reading(trial, level = "caution"), "", label = name)
    }
    if (nzchar(caution)) {
      accepted <- follow_call(i3p3_next_dose(design, trial)$accept, path, design)
      expect_equal(said_of_reading(accepted), "", label = name)
      expect_equal(trial_words(accepted, design), words, label = name)
    }
  }
})

test_that("a trial in a random layout is read as itself, or rarely refused", {
  skip_on_cran()
  for (package in c("openxlsx", "xml2")) skip_if_not_installed(package)
  withr::local_seed(9)
  path <- withr::local_tempfile()
  results <- vapply(1:50, function(i) read_random_layout(path, excel = i %% 10 == 0), "")
  refusals <- results[results != "true"]
  expect_equal(grep("day and month swapped", refusals, invert = TRUE, value = TRUE), character())
  expect_lte(length(refusals), 3)
})
