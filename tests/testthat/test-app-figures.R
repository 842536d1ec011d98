# Every figure that a screen and the protocol both give must be the same in both.
for (package in c("shiny", "bslib", "base64enc")) skip_if_not_installed(package)

# The tables of a page, by their captions, as matrices of text with a name for each column.
page_tables <- function(html) {
  page <- xml2::read_html(charToRaw(enc2utf8(breakable(html))), "UTF-8")
  figures <- xml2::xml_find_all(page, "//figure[.//table]")
  text <- function(node, path) xml2::xml_text(xml2::xml_find_all(node, path))
  tables <- lapply(figures, function(figure) {
    parts <- lapply(xml2::xml_find_all(figure, ".//table[thead]"), function(table) {
      rows <- lapply(xml2::xml_find_all(table, "tbody/tr"), text, "*")
      structure(do.call(rbind, rows), dimnames = list(NULL, text(table, "thead//th")))
    })
    if (length(unique(vapply(parts, nrow, 0))) == 1) do.call(cbind, parts)
  })
  captions <- vapply(figures, function(figure) c(text(figure, "figcaption"), "")[1], "")
  stats::setNames(tables, sub("^Table [0-9]+. ", "", captions))
}

# The screen's table has the designs across or, if they are many, down.
screen_figures <- function(table, designs, keys) {
  if (colnames(table)[1] == "Design") table[match(designs, table[, 1]), -1] else t(table[, -keys])
}

parse_percent <- function(text) as.numeric(sub("%", "", text))

random_fields <- function() {
  c(
    kind = sample(c("i3p3", "boin", "mtpi2", "g3", "crm"), 1), n_max = sample(c("9", "12"), 1),
    target = sample(c("25%", "30%"), 1), cohort_size = sample(c("3", "2-3"), 1),
    others = paste(sample(c("boin", "three_plus_three", "i3p3", "blrm"), 2), collapse = ","),
    pcs = sample(c("45%", "55%"), 1), aim = sample(c("", "worst"), 1), most = "18",
    rate = sample(c("2", "4"), 1), expansion = sample(c("yes", "yes", "one"), 1),
    arm_size = sample(c("8", "15"), 1), arm_pcs = sample(c("50%", "80%"), 1),
    response_limit = sample(c("", "20%"), 1), odds_ratio = sample(c("", "3"), 1),
    unlist(sample(list(
      NULL, c(source = "own", rates = "a|5%|25%|50%~10%|30%|50%\nb|5%|10%|28%~30%|30%|30%"),
      c(arm_tox = "10%, 20%", arm_response = "20, 40%", expansion = "yes")
    ), 1))
  )
}

test_that("each figure on the screen is the one in the protocol", {
  skip_on_cran()
  withr::local_seed(32)
  timed <- list(NULL, NULL, c(kind = "i3p3", backfill = "yes"), c(kind = "boin", pending = "tite"))
  large <- c(
    kind = "crm", cohort_size = "1", n_max = "30", most = "30", doses = "1 2 3 4 5", source = ""
  )
  for (fields in lapply(c(timed, list(large)), function(own) c(random_fields(), own))) {
    with_app(fields, code = {
      shown <- function(id) page_tables(output[[id]]$html)
      html <- readLines(download("protocol-html"), encoding = "UTF-8")
      filed <- page_tables(paste(html, collapse = "\n"))
      prose <- breakable(xml2::xml_text(xml2::read_html(paste(html, collapse = " "))))

      comparison <- filed[["Comparison of designs, scenario by scenario"]]
      designs <- unique(comparison[, "Design"])
      for (measure in measure_labels[c("pcs", "select_over", "safety")]) {
        figures <- screen_figures(shown("compare-tables")[[measure]], designs, 1:2)
        expect_equal(c(figures), comparison[, measure])
      }
      whole <- filed[["Operating characteristics of the escalation and the expansion together"]]
      ours <- summary(run_shown(output[["compare-results-code"]])$result)[seq_len(nrow(whole)), ]
      expect_equal(whole[, "Best dose recommended"], rounded_percent(ours$recommend_best, 1))

      by_size <- filed[["Probability of correct selection by sample size"]]
      sizes <- shown("size-sizes")[[1]]
      for (column in colnames(by_size)[-1]) {
        row <- sizes[sizes[, 1] == sub(" .*", "", column), -c(1:3, ncol(sizes))]
        # The screen adds a decimal where rounding would hide the goal.
        if (length(row) > 0) {
          expect_equal(parse_percent(row), parse_percent(by_size[, column]), tolerance = 0.003)
        }
      }
      for (id in c("size-answer", "size-arm_answer")) {
        planned <- sub(".* that you plan(, [a-z ]+ [0-9.]+%).*", "\\1, which", screen(id))
        size <- if (id == "size-answer") "patients" else "that size"
        expect_match(prose, paste0(size, planned), fixed = TRUE)
      }
      goals <- fields_of(fields)[c("pcs", "arm_pcs")]
      for (goal in paste(c("correct selection", "a correct result"), "of at least", goals)) {
        expect_match(prose, goal)
      }

      spread <- shown("size-durations")[["Percentiles of the escalation's duration, in days"]]
      days <- filed[["Duration of the escalation"]][, "Median days (range)"]
      own <- spread[seq_along(days), ]
      ranges <- sprintf("%s (%s to %s)", own[, "50%"], own[, "5%"], own[, "95%"])
      expect_equal(ranges, gsub(",", "", days))
      whole <- as.numeric(filed[["Where the time goes, in days"]][, "Mean in all"])
      headline <- sub("Your design takes ([0-9]+) days.*", "\\1", screen("size-durations"))
      expect_within(as.numeric(headline), mean(whole), 1)
    })
  }
})
