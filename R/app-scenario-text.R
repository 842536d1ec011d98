# The user's own scenarios, as text. They are kept in the field `rates`, a line for each: its name
# and its DLT rates, separated by bars; then, each after a tilde, its rates of response and of an
# expansion's other event.

scenario_blocks <- c(tox = "DLT rate", response = "response rate", event = "event rate")

# A list with the `name` and the cells of each block, for each scenario.
scenario_rows <- function(text) {
  lapply(list_items(text, "\n"), function(line) {
    blocks <- c(strsplit(sub("^[^|]*[|]?", "", line), "~", fixed = TRUE)[[1L]], "", "", "")[1:3]
    cells <- lapply(strsplit(blocks, "|", fixed = TRUE), function(own) {
      trim(own[seq_len(max(0L, which(nzchar(trim(own)))))])
    })
    c(list(name = trim(sub("[|].*", "", line))), stats::setNames(cells, names(scenario_blocks)))
  })
}

row_names <- function(rows) vapply(rows, `[[`, "", "name")

scenario_text <- function(rows) {
  lines <- vapply(rows, FUN.VALUE = "", function(row) {
    blocks <- vapply(row[names(scenario_blocks)], paste, "", collapse = "|")
    paste0(gsub("[|[:cntrl:]]", " ", row$name), "|", sub("~+$", "", paste(blocks, collapse = "~")))
  })
  paste(lines, collapse = "\n")
}

# `...` are matrices with a row for each scenario, named by their blocks. The first has row names.
rows_of_rates <- function(...) {
  blocks <- Filter(Negate(is.null), list(...))
  lapply(seq_len(nrow(blocks[[1L]])), function(i) {
    c(list(name = rownames(blocks[[1L]])[i]), lapply(blocks, function(x) plain_percent(x[i, ])))
  })
}

refuse_scenarios <- function(problem, hint = NULL) abort_i3p3(problem, hint, argument = "true_tox")

check_scenario_count <- function(count) {
  if (!count %in% seq_len(app_limits$scenarios)) {
    refuse_scenarios(sprintf("Give 1 to %d scenarios, not %d.", app_limits$scenarios, count))
  }
}

# One block of the scenarios, as a matrix with a named row for each.
typed_scenarios <- function(text, design, block = "tox") {
  rows <- scenario_rows(text)
  check_scenario_count(length(rows))
  names <- row_names(rows)
  repeated <- names[duplicated(names) & nzchar(names)]
  if (length(repeated) > 0L) {
    refuse_scenarios(sprintf("Two scenarios are named %s. Rename one.", quote_text(repeated[1L])))
  }
  names <- scenario_names(names, length(rows))
  beside_percent <- any(grepl("%", unlist(lapply(rows, `[`, -1L)), fixed = TRUE))
  rates <- Map(function(row, name) {
    typed_rates(with_percent_signs(row[[block]], beside_percent), name, design, block)
  }, rows, names)
  matrix(unlist(rates), length(rates), byrow = TRUE, dimnames = list(names, NULL))
}

# One scenario's rates, from the text of its cells.
typed_rates <- function(cells, name, design, block = "tox") {
  count <- dose_count(design)
  noun <- if (block == "tox") "rate" else scenario_blocks[[block]]
  if (length(cells) > count) {
    refuse_scenarios(sprintf(
      "Scenario %s has %s, but the design has %s.", quote_text(name),
      count_of(length(cells), noun), count_of(count, "dose")
    ))
  }
  cells <- c(cells, character(count))[seq_len(count)]
  rates <- as_numbers(cells)
  wrong <- which(is.na(rates) | rates < 0 | rates > 1)[1L]
  if (!is.na(wrong)) {
    refuse_scenarios(
      sprintf(
        "Scenario %s has %s at %s.", quote_text(name),
        if (nzchar(cells[wrong])) quote_text(cells[wrong]) else paste("no", noun),
        dose_names(design, wrong)
      ),
      sprintf("Give a %s from 0%% to 100%%, such as 25%% or 0.25.", noun)
    )
  }
  rates
}
