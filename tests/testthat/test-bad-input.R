# Whatever goes in, what comes out is a result or one of the package's own errors.

foreign_error <- function(code) {
  tryCatch(
    {
      withCallingHandlers(code, i3p3_warning = function(warning) invokeRestart("muffleWarning"))
      NULL
    },
    i3p3_error = function(error) NULL, error = conditionMessage, warning = conditionMessage
  )
}

# One to three bytes replaced, dropped or added.
mutate <- function(bytes, alphabet) {
  for (i in seq_len(sample(3, 1))) {
    at <- sample(length(bytes), 1)
    byte <- sample(alphabet, 1)
    bytes <- pick(replace(bytes, at, byte), bytes[-at], append(bytes, byte, at))
  }
  bytes
}

use_data <- function(design, data) {
  capture.output(i3p3_next_dose(design, data), i3p3_select_mtd(design, data))
}

# Many odd values are valid, and their reports have the same figures. Each is drawn only once.
local_figures_kept <- function(frame = parent.frame()) {
  draw <- save_figure
  folder <- withr::local_tempdir(.local_envir = frame)
  local_replaced("save_figure", frame = frame, function(figure, path) {
    data <- lapply(c(list(figure$content), figure$content$layers), function(one) one$data)
    key <- rlang::hash(list(data, figure[c("key", "width", "height")]))
    kept <- file.path(folder, paste0(key, ".png"))
    if (!file.exists(kept)) draw(figure, kept)
    file.copy(kept, path, overwrite = TRUE)
  })
}

test_that("edited outcome strings give a result or the package's own error", {
  skip_on_cran()
  withr::local_seed(12)
  alphabet <- c(charToRaw("NNNTTT??  01234569nt-.{}%\\\n"), as.raw(c(0xFF, 0xC3)))
  failures <- lapply(rep(kinds, 60), function(kind) {
    text <- rawToChar(mutate(charToRaw("1NNN 1NTN 2TNN 1N"), alphabet))
    design <- random_design(kind, 6:15)
    foreign_error(use_data(design, text))
  })
  expect_null(unlist(failures))
})

test_that("edited files give a result or the package's own error", {
  skip_on_cran()
  skip_if_not_installed("readxl")
  withr::local_seed(13)
  path <- withr::local_tempfile()
  alphabet <- c(rep(charToRaw(",;\t\"\n\r 01N.("), 10), as.raw(0:255))
  failures <- lapply(rep(c("csv", "tsv", "xlsx"), c(300, 100, 40)), function(extension) {
    example <- system.file("extdata", paste0("trial.", extension), package = "i3p3")
    writeBin(mutate(readBin(example, "raw", 1e5), alphabet), path)
    foreign_error(use_data(mg_design(), i3p3_read_trial(path, mg_design())))
  })
  expect_null(unlist(failures))
})

test_that("no odd value of any argument gets past the checks", {
  skip_on_cran()
  for (package in c("base64enc", "openxlsx", "xml2", "zip")) skip_if_not_installed(package)
  withr::local_dir(withr::local_tempdir())
  local_figures_kept()
  local_readings_kept()
  # Most of an error's time goes on its backtrace, which is not read here.
  withr::local_options("rlang:::disable_trace_capture" = TRUE)
  design <- i3p3_design(0.3, doses = 1:2, n_max = 6)
  study <- list(design = design, true_tox = c(0.1, 0.3))
  trial <- list(design = design, data = "1NNN")
  model <- list(target = 0.3, doses = 1:2)
  timed <- list(
    design = i3p3_design(
      0.3, doses = 1:2, n_max = 6, window = 21, backfill = i3p3_backfill(needs_response = TRUE)
    ),
    true_tox = c(0.1, 0.3), n_trials = 9, accrual = i3p3_accrual(3), true_response = c(0.2, 0.4)
  )
  dated <- list(
    design = i3p3_design(0.3, doses = 1:2, n_max = 6, window = 21), as_of = "2026-03-01",
    data = data.frame(dose = 1, dlt = c(0, 0, 0), first_dose_date = as.Date("2026-01-05") + 0:2)
  )
  parts <- list(a = design, b = design, needs = list(b = list(a = 1:2)), together = FALSE)
  both <- list(design = do.call(i3p3_parallel, parts), true_tox = list(a = 1:2 / 5, b = 1:2 / 5))
  both_data <- list(design = both$design, data = list(a = "1NNN", b = ""))
  # A function is listed again where some of its arguments are read only in another kind of call.
  valid <- list(
    i3p3_design = model, mtpi_design = model, mtpi2_design = model, boin_design = model,
    three_plus_three_design = model, crm_design = model, blrm_design = model,
    table_design = list(target = 0.3, rule = i3p3_table(design), name = "Own", n_max = 6),
    i3p3_amend = list(design = design, from_cohort = 2, n_max = 12),
    g3_design = model, i3p3_add_dose = list(design = design, dose = 3, level = 3, from_cohort = 2),
    i3p3_random_cohort = list(sizes = 2:3), i3p3_vary = list(design = design, n_max = 6),
    i3p3_table = study[1], i3p3_exact = study, i3p3_simulate = c(study, n_trials = 9),
    i3p3_decision_frequencies = study, i3p3_sample_size = c(study, pcs = 0.1, sizes = 6),
    i3p3_worst_case = list(design = design, rate = 0.4), i3p3_benchmark = study,
    i3p3_accrual = list(rate = 3), i3p3_predict = list(), i3p3_backfill = list(),
    i3p3_expansion = list(n = 6), i3p3_next_dose = trial, i3p3_paths = trial,
    i3p3_select_dose = trial,
    i3p3_select_mtd = list(design = design, n = c(3, 3), dlt = c(0, 1)),
    i3p3_read_trial = list(
      file = system.file("extdata", "trial.csv", package = "i3p3"), design = mg_design()
    ),
    i3p3_trial_template = list(design = design, file = "log.xlsx", overwrite = TRUE),
    i3p3_report = c(study, file = "protocol.html"), i3p3_report = c(trial, file = "status.docx"),
    i3p3_report = c(timed, file = "protocol.html"), i3p3_report = c(dated, file = "status.html"),
    i3p3_simulate = timed, i3p3_next_dose = dated, i3p3_select_mtd = trial,
    i3p3_parallel = parts, i3p3_exact = c(both, list(true_response = NULL)),
    i3p3_simulate = c(both, list(n_trials = 9, accrual = NULL)), i3p3_next_dose = both_data,
    i3p3_report = c(both_data, list(file = "status.html", decisions = NULL)),
    i3p3_scenarios = model[1], i3p3_paper_designs = model[1],
    i3p3_random_scenarios = list(n = 2, n_doses = 2, target = 0.3)
  )
  expect_setequal(c(names(valid), "i3p3_app", "tidy", "glance"), getNamespaceExports("i3p3"))
  odd <- list(
    NULL, NA, NA_real_, NaN, Inf, -Inf, -1, 0, 1, 0.5, 1e-300, 1e300, TRUE, "", "{a}", "\xff",
    NA_character_, numeric(), c(1, NA), c(0.2, 0.4), 1i, as.raw(1), list(), list(1), list(NULL),
    factor("a"), sum, globalenv(), matrix(0.3), matrix(1:4, 2), array(0.1, c(1, 1, 2)),
    data.frame(), data.frame(a = 1), Sys.Date(),
    structure(list(), class = "i3p3_design"), structure(1, class = "i3p3_design"),
    structure(list(), class = "i3p3_random_cohort"), list(mean = "a", sd = 1, cor = NA)
  )
  failures <- character()
  for (i in seq_along(valid)) {
    name <- names(valid)[i]
    # If this call were refused, the same refusal could hide every odd value below.
    expect_error(suppressWarnings(do.call(name, valid[[i]])), NA, label = name)
    others <- if (i == match(name, names(valid))) setdiff(names(formals(name)), "...")
    for (argument in union(others, names(valid[[i]]))) {
      # A NULL that is the default would only repeat the valid call.
      repeats <- !argument %in% names(valid[[i]]) && is.null(formals(name)[[argument]])
      for (value in Filter(function(value) !(repeats && is.null(value)), odd)) {
        arguments <- replace(valid[[i]], argument, list(value))
        problem <- foreign_error(capture.output(print(do.call(name, arguments))))
        failures <- c(
          failures, sprintf("%s(%s = %s): %s", name, argument, show_value(value), problem)
        )
      }
    }
  }
  expect_equal(failures, character())
})
