skip_if_not_installed("shiny")

design_file <- function(...) {
  path <- withr::local_tempfile(.local_envir = parent.frame())
  writeBin(charToRaw(enc2utf8(paste(c(...), collapse = "\n"))), path)
  path
}

test_that("every setting of every design has a field", {
  arguments <- vapply(module_fields("design"), `[[`, "", "argument")
  settings <- unlist(lapply(names(design_kinds()), kind_settings))
  expect_setequal(arguments, c("kind", settings))
})

test_that("fields make the design that R would", {
  expect_equal(
    app_design(
      target = "25 %", ei = "20%-30%", doses = "5 10 20", levels = "\u22121, 1, 2", window = "",
      cohort_size = "2, 3", random_cohort = "yes", overrides = "1/2 = d", mtd_cap = "no",
      ewoc = "of no use to i3+3", titration_to = "of no use without titration"
    ),
    i3p3_design(
      0.25, c(0.2, 0.3), c(5, 10, 20), 30, i3p3_random_cohort(2:3), levels = c(-1, 1, 2),
      overrides = data.frame(n = 2, dlt = 1, decision = "D"), mtd_cap = FALSE
    )
  )
  expect_equal(
    app_design(
      kind = "blrm", doses = "1\n2,\n4", ewoc = "25%", prior_mean = "-1, 1e-1", prior_sd = "2 1",
      prior_cor = "0", too_toxic_rate = "0.3", too_toxic_chance = "90%", window = ""
    ),
    blrm_design(
      0.3, doses = c(1, 2, 4), n_max = 30, cohort_size = 3, ewoc = 0.25,
      prior = list(mean = c(-1, 0.1), sd = c(2, 1), cor = 0),
      stop_too_toxic = c(rate = 0.3, chance = 0.9)
    )
  )
})

test_that("a slip in a field is refused, and never becomes a default", {
  expect_refused(app_design(target = "0,3"), "must be a number.*point for decimals")
  expect_refused(app_design(target = ""), "Fill in `target`")
  expect_refused(app_design(stop_at_n = "l2"), "`stop_at_n` must be a number")
  expect_refused(app_design(n_max = "500"), "1 to 200, not 500")
  expect_refused(app_design(n_max = "30/"), "must be a number")
  expect_refused(app_design(ei = "low, high"), "must be numbers")
  expect_refused(app_design(doses = "2,5"), "point for decimals")
  expect_refused(app_design(doses = "1, 2; 3"), "a comma and a space")
  expect_refused(app_design(doses = strrep("a", 20000)), "10,000 characters")
  expect_refused(app_design(overrides = "2 DLTs"), "in the form")
  expect_refused(app_design(kind = "system"), "must be one of")
  expect_refused(app_design(kind = "crm", on_target_n = "6"), "two numbers named")
})

test_that("the address, the file and the code all give the design back", {
  withr::local_seed(15)
  kept <- 0
  for (i in 1:40) {
    values <- random_values()
    own <- values[names(module_fields("design"))]
    run <- run_code(function() bquote(design <- .(design_call(own))))
    link <- read_link(write_link(values, "size"))
    expect_identical(active_values(link$values), active_values(values))
    expect_identical(link[c("step", "notes")], list(step = "size", notes = NULL))
    if (failed(run)) {
      expect_s3_class(run$error, "i3p3_error")
      next
    }
    kept <- kept + 1
    settings <- kind_settings(run$value$kind)
    file <- design_file(design_file_text(run))
    loaded <- suppressWarnings(app_design(read_design_file(file)))
    expect_equal(unclass(loaded)[settings], unclass(run$value)[settings])
    expect_identical(run_shown(paste(readLines(file), collapse = "\n"))$design, run$value)
    expect_lte(max(nchar(strsplit(format_code(run$code), "\n")[[1]])), 80)
  }
  expect_gt(kept, 12)
})

test_that("a link that is cut short or unknown says so", {
  link <- write_link(app_values(target = "20%", stop_at_n = "9"), "design")
  expect_match(read_link(sub("&stop_at_n.*", "", link))$notes, "incomplete")
  expect_match(read_link(paste0(link, "&nmax=12"))$notes, "\"nmax\" could not be read")
  expect_match(read_link(paste0(link, "&target=0.4"))$notes, "\"target\" could not be read")
  expect_match(read_link(paste0(link, "&titration=1&model=x"))$notes, "titration.* and .*model")
  expect_identical(
    read_link("?viewer_pane=1"), list(values = app_values(), step = "design", notes = NULL)
  )
  page <- as.character(app_ui(list(QUERY_STRING = "?doses=%3C/textarea%3E%3Cb%3E&rates=%3Cb%3E")))
  expect_false(grepl("<b>", page, fixed = TRUE))
})

test_that("a file written by hand opens, with its scenarios", {
  values <- read_design_file(design_file(
    "\ufeff# Caf\u00e9",
    "design = boin_design(1/4, doses = c('1 \u00b5g', '2 \u00b5g'), n_max = 12)",
    "true_tox <- rbind(low = c(0.1, 0.25), c(0.25, 0.5))"
  ))
  expect_equal(
    values[nzchar(values)],
    c(
      kind = "boin", target = "25%", doses = "1 \u00b5g, 2 \u00b5g", n_max = "12", source = "own",
      count = "100", rates = "low|10%|25%\n2|25%|50%"
    )
  )
  source_of <- function(code) {
    read_design_file(design_file("i3p3_design(0.3, doses = 1:6)", code))[["source"]]
  }
  expect_equal(source_of(NULL), "")
  expect_equal(source_of("true_tox <- i3p3_scenarios(0.3)"), "paper")
  expect_equal(source_of("true_tox <- i3p3_random_scenarios(3, 6, 0.3, seed = 1)"), "random")
  expect_equal(source_of("true_tox <- i3p3_random_scenarios(3, 6, 0.3, seed = 2)"), "own")
})

test_that("opening a file runs nothing in it", {
  witness <- withr::local_tempfile()
  touch <- sprintf("file.create(%s)", deparse(witness))
  design <- "design <- i3p3_design(0.3, doses = 1:3)"
  for (lines in list(
    c(design, touch), sprintf("design <- i3p3_design(0.3, doses = c(1, %s))", touch),
    sprintf("(function() %s)()", touch), c(design, "x <- 1"), c(design, design),
    "i3p3_design(0.3, doses = letters)", "i3p3_design(0.3, doses = c(1:1e9))",
    c(design, "true_tox <- i3p3_random_scenarios(1e7, 3, 0.3)")
  )) {
    expect_refused(read_design_file(design_file(lines)), "runs no code from a file")
  }
  expect_false(file.exists(witness))
  for (text in c("", "dose,dlt\n1,0", strrep("#", 2e5))) {
    expect_refused(read_design_file(design_file(text)), "not a design's file")
  }
  expect_refused(read_design_file(design_file("c(1, 2)")), "must be a design")
  expect_refused(
    read_design_file(design_file("i3p3_design(0.3, doses = c('a;b', 'c'))")),
    "cannot show its `doses`"
  )
})

test_that("code breaks only between arguments", {
  call <- bquote(x <- f(a = .(1:30 / 2), "a b" = g("\"\n", NULL, TRUE), y$z, y[1]))
  code <- format_code(list(call, quote(plot(x))))
  expect_equal(strsplit(code, "\n")[[1]], c(
    "library(i3p3)", "", "x <- f(", "  a = c(",
    "    0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5, 6, 6.5, 7, 7.5, 8, 8.5, 9, 9.5,",
    "    10, 10.5, 11, 11.5, 12, 12.5, 13, 13.5, 14, 14.5, 15", "  ),",
    "  \"a b\" = g(\"\\\"\\u000a\", NULL, TRUE),", "  y$z,", "  y[1]", ")", "", "plot(x)"
  ))
})

test_that("downloads are UTF-8 in any locale, and formulas stay text", {
  withr::local_locale(c(LC_CTYPE = "C"))
  path <- withr::local_tempfile()
  text <- c("=1+1", "+a", "-a", "@a", " =a", "i3+3", "-1", "5 \u00b5g", "\"q\"", NA)
  write_spreadsheet(data.frame(a = text, b = -1 / 3), path)
  expect_equal(readBin(path, "raw", 3), as.raw(c(0xEF, 0xBB, 0xBF)))
  table <- read.csv(path, encoding = "UTF-8", header = FALSE, skip = 1, na.strings = "")
  expect_equal(table[[1]], c(paste0("'", text[1:5]), text[-(1:5)]))
  expect_equal(table[[2]], rep(-1 / 3, 10))

  with_app(doses = "5 \u00b5g, 9 \u00b5g", source = "own", rates = "\u00e9lev\u00e9|30%|50%", {
    expect_match(output[["design-results-code"]], "\"5 \u00b5g\"", fixed = TRUE)
    expect_no_match(output[["trial-design_line"]], "<U+", fixed = TRUE)
    saved <- run_shown(paste(readLines(output[["file-save"]]), collapse = "\n"))
    expect_identical(saved$design$doses, c("5 \u00b5g", "9 \u00b5g"))
    expect_identical(saved$true_tox$scenario, "\u00e9lev\u00e9")
    expect_identical(read_design_file(output[["file-save"]])[["rates"]], "\u00e9lev\u00e9|30%|50%")
  })
})

test_that("no function has an argument's name that another locale would mangle", {
  labels <- function(code) if (is.call(code)) c(names(code), unlist(lapply(as.list(code), labels)))
  functions <- Filter(is.function, as.list(asNamespace("i3p3")))
  found <- unique(unlist(lapply(functions, function(f) labels(body(f)))))
  expect_identical(found[ascii_code(found) != found], character())
})
