# Stage 4, for a table with a row per patient: each outcome, and whether it counts yet. Also the
# other outcomes and the text that a row of either kind may have.

# Adds `dlt` and `evaluable` to the table's values; and `confirmed`, whether another column shows
# that the outcome is final.
with_outcomes <- function(table) {
  states <- read_states(table)
  any_state <- function(...) has_state(states, c(...), length(table$rows))
  out <- any_state("out")
  outcome <- read_dlts(table, out)
  confirmed <- any_state("evaluable", "complete")
  # A DLT ends the wait. Without one, No means only "not yet" until the window is over.
  early <- outcome == "no" & !out & any_state("pending", "unfinished")
  unconfirmed <- outcome == "no" & !out & !early & !confirmed
  check_states(table, states, outcome, unconfirmed)
  check_blank_outcomes(table, outcome, out, confirmed)
  for (name in names(states)) {
    text <- table$text[[as.integer(name)]]
    unclear <- states[[name]] == "unclear" & (unconfirmed | is.na(read_status(text)))
    toxic <- reports_dlt(text)
    # A site may have finished a form without marking it so.
    open_form <- as.integer(name) %in% table$forms & early & states[[name]] == "unfinished"
    table <- with_unchecked_entries(
      table, as.integer(name), (unclear | toxic | open_form) & outcome != "yes",
      doubt = ifelse(toxic, "dlt", "decisive"),
      detail = ifelse(open_form, "so the outcome counts as pending", NA)
    )
  }
  for (column in columns_for(table, "treated", "untreated")) {
    expected <- if (column %in% columns_for(table, "treated")) "yes" else c("no", "blank")
    answers <- read_answers(table$text[[column]])
    table <- with_unchecked_entries(table, column, !answers %in% expected)
  }
  if (any(early)) {
    by <- Filter(function(state) any(state[early] %in% c("pending", "unfinished")), states)
    table <- with_note(table, sprintf(
      "Counted as pending, since %s says that the DLT window is not over: %s.",
      enumerate(quote_text(table$headers[as.integer(names(by))])), name_rows(table$rows[early])
    ))
  }
  table$values$dlt <- replace(as_flag(outcome), early, NA)
  table$values$evaluable <- outcome != "out" & !out
  table$values$confirmed <- confirmed
  table
}

# "yes", "no", "pending" or "out". Among several declared columns any Yes counts, and the outcome is
# No only if all say No.
read_dlts <- function(table, out) {
  read <- function(column) {
    text <- table$text[[column]]
    outcome <- read_outcome_words(text)
    outcome[outcome %in% "blank" | is.na(outcome) & out & is_void(text)] <- "pending"
    refuse_codes(
      table, column, is.na(outcome), "is not a known outcome",
      "Use Yes or No (1 or 0), \"pending\" or \"not evaluable\". Counts need a column of sizes."
    )
    outcome
  }
  if (!is_declared(table, "dlt")) {
    return(read_agreed(table, "dlt", read))
  }
  ranked <- c("yes", "out", "pending", "no")
  ranked[do.call(pmin, lapply(lapply(columns_for(table, "dlt"), read), match, ranked))]
}

# Some logs mark only the DLTs. An empty cell is then no sign of a pending outcome.
check_blank_outcomes <- function(table, outcome, out, confirmed) {
  column <- columns_for(table, "dlt")[1L]
  blank <- is_void(table$text[[column]]) & outcome == "pending"
  if (!is.null(table$origin) && all(blank | outcome %in% c("yes", "out"))) {
    position <- replace(table$values$position, marked(table, "expansion"), 0L)
    escalated <- position > 0L & position < rev(cummax(rev(position)))
    refuse_cells(
      table, column, blank & !out & (escalated | confirmed & any(outcome == "yes")),
      "may mean no DLT, or that the outcome is pending",
      c(
        "Write No or \"pending\" in each such cell.",
        "If every empty cell means No, give `codes = list(dlt = c(no = \"\"))`."
      )
    )
  }
}

# Adds `response`, `moderate` and `event`: 1, 0 or NA for a patient, and a count for a cohort. If
# the role was not declared, a patient's response in unknown words is missing, as a stated guess. A
# column of responses or events with other faults is not read.
with_other_outcomes <- function(table) {
  for (role in intersect(c("response", "moderate", "event"), names(table$roles))) {
    read <- function(column) read_other_outcome(table, column, role)
    values <- read_agreed(table, role, function(column) read(column)$values)
    column <- columns_for(table, role)[1L]
    unknown <- read(column)$unknown
    may_guess <- role == "response" && !table$counts && sum(unknown) <= sum(!is.na(values))
    if (any(unknown) && !may_guess) {
      table <- without_role(table, role)
      next
    }
    table$values[[role]] <- values
    table <- with_unchecked_entries(
      table, column, unknown, "guess", "response",
      "missing. Enter Yes for a response or No for none, or declare what it means."
    )
  }
  table
}

# Adds `no_assessment`, if the design counts such patients as failures: their response is "NE", or
# is empty beside a date of leaving. A trial that has been read has its own column for it.
with_no_assessment <- function(table, design) {
  response <- columns_for(table, "response")[1L]
  if (is.na(response) || table$counts || !counts_failures(design[["expansion"]])) {
    return(table)
  }
  marked <- function(columns, test) Reduce(`|`, lapply(table$text[columns], test), FALSE)
  answers <- read_response_words(table$text[[response]])
  left <- marked(columns_for(table, "left_date"), Negate(is_denial))
  own <- marked(table$headers == "no_assessment", function(text) read_answers(text) %in% "yes")
  none <- answers %in% "out" | answers %in% "blank" & (left | own)
  if (any(none)) table$values$no_assessment <- none & is.na(table$values$response)
  table
}

# A column's `values`, and whether each entry is `unknown`.
read_other_outcome <- function(table, column, role) {
  text <- table$text[[column]]
  answers <- if (role == "response") read_response_words(text) else read_outcome_words(text)
  values <- if (table$counts) read_cohort_counts(text) else as_flag(answers)
  unknown <- is.na(values) & !is_void(text) & !answers %in% c("blank", "pending", "out")
  if (role == "moderate" || is_declared(table, role)) {
    refuse_codes(
      table, column, unknown, "is not understood",
      if (table$counts) "Give the number of patients." else "Use Yes, No or \"pending\"."
    )
  }
  list(values = values, unknown = unknown)
}

# Adds `dlt_term` and `comment`. Entries in several columns are joined.
with_text <- function(table) {
  for (role in intersect(c("dlt_term", "comment"), names(table$roles))) {
    is_empty <- if (role == "comment") is_void else is_denial
    entries <- lapply(table$text[columns_for(table, role)], function(x) replace(x, is_empty(x), NA))
    table$values[[role]] <- Reduce(function(text, more) {
      ifelse(is.na(text), more, ifelse(is.na(more), text, paste(text, more, sep = "; ")))
    }, entries)
  }
  table
}
