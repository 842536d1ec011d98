skip_if_not_installed("shiny")

# The address as link.js writes it. test-app-browser.R has the browser write it.
state_link <- function(state, step = "design") {
  entries <- c(format = link_format, step = step, state[nzchar(state)], end = 1)
  encoded <- vapply(entries, function(text) paste0("%", charToRaw(text), collapse = ""), "")
  paste0("?", paste0(names(entries), "=", encoded, collapse = "&"))
}

test_that("any state comes back whole from the link and from the file", {
  skip_on_cran()
  withr::local_seed(24)
  for (i in 1:8) {
    state <- random_state()
    expect_identical(
      read_link(state_link(state, "size")), list(state = state, step = "size", notes = NULL)
    )
    expect_identical(read_design_file(design_file(design_file_text(state))), state)
  }
})

test_that("the file's code makes the design, and gives it back without the state too", {
  skip_on_cran()
  withr::local_seed(15)
  kept <- 0
  for (i in 1:60) {
    state <- plausible_state()
    text <- design_file_text(state)
    expect_identical(suppressWarnings(read_design_file(design_file(text))), state)
    run <- design_run(state)
    if (failed(run)) {
      expect_s3_class(run$error, "i3p3_error")
      next
    }
    kept <- kept + 1
    expect_identical(run_shown(text)$design, run$value)
    code <- format_code(run$code)
    loaded <- suppressWarnings(app_design(read_design_file(design_file(code))))
    settings <- kind_settings(run$value$kind)
    expect_equal(unclass(loaded)[settings], unclass(run$value)[settings])
    expect_lte(max(nchar(strsplit(code, "\n")[[1]])), 80)
  }
  expect_gt(kept, 12)
})

test_that("a link that is cut short or unknown says so", {
  skip_on_cran()
  link <- state_link(start_state(c(target = "20%", stop_at_n = "9")))
  expect_match(read_link(sub("&stop_at_n.*", "", link))$notes, "incomplete")
  expect_match(read_link("?target=20%25&doses=1,+2")$notes, "incomplete")
  expect_match(read_link(paste0(link, "&nmax=12"))$notes, "\"nmax\" could not be read")
  expect_match(read_link(paste0(link, "&target=0.4"))$notes, "\"target\" could not be read")
  expect_match(read_link(paste0(link, "&titration=1&model=x"))$notes, "titration.* and .*model")
  expect_identical(
    read_link("?viewer_pane=1"), list(state = start_state(), step = "design", notes = NULL)
  )
  skip_if_not_installed("bslib")
  page <- as.character(app_ui(list(QUERY_STRING = "?doses=%3C/textarea%3E%3Cb%3E&rates=%3Cb%3E")))
  expect_false(grepl("<b>", page, fixed = TRUE))
})

# Release 0.2.0 wrote these links and files, and computed the figures beside them.
test_that("the links and design files of 0.2.0 open, with the same results", {
  skip_on_cran()
  stored <- read.csv(test_path("fixtures", "app-0.2.0", "links.csv"))
  for (old in split(stored, stored$name)) {
    link <- read_link(old$link)
    expect_null(link$notes)
    file <- test_path("fixtures", "app-0.2.0", paste0(old$name, ".txt"))
    for (state in list(link$state, start_state(suppressWarnings(read_design_file(file))))) {
      run <- scenarios_run(state, design_run(state))
      design <- made(run, "design")
      result <- i3p3_simulate(
        design, run$value, n_trials = 200, seed = 1, threads = 1,
        accrual = if (depends_on_time(design)) i3p3_accrual(3)
      )
      patients <- as.data.frame(result)$patients
      expect_equal(mean(summary(result)$pcs), old$pcs)
      expect_equal(sum(patients * seq_along(patients)), old$checksum)
    }
  }
  link <- read_link(stored$link[stored$name == "boin"])
  expect_equal(link$step, "size")
  expect_equal(link$state[["others_prior"]], "quantile")
  expect_equal(
    link$state[c("rate", "title", "with_duration", "others_ewoc", "count")],
    c(rate = "2", title = "Study A & B", with_duration = "", others_ewoc = "25%", count = "100")
  )
})

# Likewise for release 0.3.0, whose doses were three lists and whose responses stood apart.
test_that("the links and design files of 0.3.0 open, with the same results", {
  skip_on_cran()
  stored <- read.csv(test_path("fixtures", "app-0.3.0", "links.csv"))
  states <- list()
  for (old in split(stored, stored$name)) {
    link <- read_link(old$link)
    expect_null(link$notes)
    file <- test_path("fixtures", "app-0.3.0", paste0(old$name, ".txt"))
    expect_identical(suppressWarnings(read_design_file(file)), link$state)
    visit <- state_visit(link$state)
    design <- made(visit$design(), "design")
    result <- eval(make_call("i3p3_exact", c(
      list(design, visit$scenarios()$value), outcome_arguments(visit, design)
    )))
    figures <- c(result$by_dose$patients, result$by_dose$recommended)
    expect_equal(mean(summary(result)$pcs), old$pcs)
    expect_equal(sum(figures * seq_along(figures)), old$checksum)
    states[[old$name]] <- link$state
  }
  expect_equal(states$added[["dose_table"]], "1|10||\n2|20||\n2a|30||3\n3|40||\n4|80||\n5|120||5")
  expect_equal(states$added[["amendments"]], "4|cohort_size|1, 2")
  expect_match(states$own[["rates"]], "\nSteep|10%|30%|60%~30%|30%|40%", fixed = TRUE)
  expect_equal(states$own[c("arm_tox", "arm_pcs")], c(arm_tox = "10%, 20%", arm_pcs = "80%"))
})

test_that("an earlier release's expansion with one arm opens as that of one dose", {
  link <- "?format=3&kind=i3p3&target=0.3&doses=1,+2&expansion=yes&arms=1&end=1"
  expect_equal(read_link(link)$state[["expansion"]], "one")
})

test_that("what an earlier release refused does not open as some other design", {
  for (query in c("doses=0,5,+10", "doses=1,+2&amendments=3%7Cdoses%7C1,+3,+4")) {
    state <- read_link(sprintf("?format=3&kind=i3p3&target=0.3&%s&end=1", query))$state
    expect_s3_class(design_run(state)$error, "i3p3_error")
  }
})
