# The table of doses. It is kept in the field `dose_table`, a line for each level: its name, each
# drug's dose and, for a dose that was added in mid-trial, its first cohort, separated by bars.
# doses.js draws the table, and gives the level that is marked as the start to the field `start`.
# A "?" stands for a start or a cohort that the user has yet to give.

dose_cells <- c("level", "dose", "partner", "from")

# A data frame of the cells, as text.
dose_rows <- function(text) {
  lines <- strsplit(list_items(text, "\n"), "|", fixed = TRUE)
  new_frame(lapply(stats::setNames(seq_along(dose_cells), dose_cells), function(i) {
    cells <- vapply(lines, function(line) c(line, character(i))[i], "")
    trim(gsub("%7C", "|", cells, fixed = TRUE))
  }))
}

# `rows` has some of `dose_cells`. A short column ends in blanks.
dose_table_text <- function(rows) {
  count <- max(lengths(rows))
  cells <- lapply(dose_cells, function(name) {
    text <- c(label_text(rows[[name]]), character(count))[seq_len(count)]
    gsub("|", "%7C", text, fixed = TRUE)
  })
  paste(do.call(paste, c(cells, sep = "|")), collapse = "\n")
}

design_dose_text <- function(design) {
  drugs <- two_drugs_of(design)
  dose_table_text(list(
    level = design$levels, dose = drugs[[1L]] %||% design$doses, partner = drugs[[2L]]
  ))
}

refuse_doses <- function(problem, hint = NULL) abort_i3p3(problem, hint, argument = "doses")

# The arguments `doses` and `levels`, of the doses that exist from the start.
dose_arguments <- function(values) {
  rows <- check_dose_rows(dose_rows(field_value(values, "dose_table") %||% ""))
  if (values[["start"]] == "?") refuse_doses("No row is marked as the start.", "Mark one.")
  first <- !nzchar(rows$from)
  doses <- numbers_if_all(rows$dose)[first]
  if (nzchar(values[["two_drugs"]])) doses <- drugs_call(doses, rows$partner, first, values)
  list(doses = doses, levels = if (any(nzchar(rows$level))) numbers_if_all(rows$level[first]))
}

check_dose_rows <- function(rows) {
  if (!sum(!nzchar(rows$from)) %in% seq_len(app_limits$doses) || nrow(rows) > app_limits$doses) {
    refuse_doses(sprintf("Give 1 to %d doses that exist from the start.", app_limits$doses))
  }
  refuse_row <- function(wrong, fault, hint) {
    if (any(wrong)) refuse_doses(sprintf("Row %d %s.", which(wrong)[1L], fault), hint)
  }
  refuse_row(!nzchar(rows$dose), "has no dose", "Fill it in, or remove the row.")
  refuse_row(
    lists_amounts(rows$dose) | lists_amounts(rows$partner), "has several doses",
    "Give each dose a row of its own, and use a point for decimals."
  )
  refuse_row(!nzchar(rows$level) & any(nzchar(rows$level)), "has no level", "Give it a name.")
  refuse_row(
    nzchar(rows$from) & !rows$from %in% 2:limits$n_max, "needs the first cohort that may have it",
    "Give a number from 2 on under \"From cohort\"."
  )
  if (isTRUE(unit_fault(rows$dose) == "order")) {
    refuse_doses("They are not in increasing order.", "List the lowest first, each with its unit.")
  }
  rows
}

# "20 mg and 40 mg" or "5 10 20", but not "1 000 mg", "2,5 mg" or "10 mg, days 1 and 8".
lists_amounts <- function(cells) {
  amount <- paste0("[0-9.]+ ?(?:", unit_pattern, ")?")
  pattern <- sprintf("^%1$s(?:(?:[,;& ]| and )+%1$s)+$", amount)
  listed <- grepl(pattern, tolower(cells), perl = TRUE)
  parts <- split_amount(cells[listed])
  single <- !is.na(parts$value) | !is.na(parts$grouped)
  replace(listed, listed, !single | nzchar(parts$schedule) | grepl("and", parts$unit))
}

# The code for a data frame of two drugs. A blank dose of the second is the one above it.
drugs_call <- function(doses, partner, first, values) {
  require_fields(values, c("drug", "partner"))
  if (!nzchar(partner[1L])) refuse_doses("Row 1 has no dose of the second drug.")
  if (fold_text(values[["drug"]]) == fold_text(values[["partner"]])) {
    abort_argument("partner", values[["partner"]], "a name of its own")
  }
  given <- numbers_if_all(partner[nzchar(partner)])
  partner <- if (length(given) == 1L) given else given[cumsum(nzchar(partner))][first]
  named_call("data.frame", list(doses, partner), values[c("drug", "partner")])
}

# The cohorts from which doses were added.
added_cohorts <- function(text) setdiff(which(seq_len(limits$n_max) %in% dose_rows(text)$from), 1L)

# The table with the doses that were added by this cohort, as if they had always been there.
doses_at_cohort <- function(text, cohort) {
  rows <- dose_rows(text)
  rows$from[rows$from %in% seq_len(cohort)[-1L]] <- ""
  dose_table_text(rows)
}

doses_ui <- function() {
  button <- function(class, label) {
    shiny::tags$button(class = paste(class, "btn btn-sm btn-outline-primary"), label)
  }
  shiny::div(
    class = "doses", shiny::tags$table(),
    shiny::p(
      class = "dose-note", role = "status", hidden = NA, shiny::span(), button("undo", "Undo")
    ),
    shiny::div(
      class = "buttons", button("add", "Add a dose"), button("add-below", "Add level -1"),
      shiny::tags$select(
        class = "insert form-select form-select-sm", `aria-label` = "Add a dose in mid-trial"
      )
    ),
    shiny::p(class = "hint", app_fields()$dose_table$hint)
  )
}
