# Files that contradict themselves: a second column or a comment that disagrees with the outcome, or
# two arms in one table. These are refused. In a column that the user ignores, or that is no column
# of comments, such an entry is a caution.

check_conflicts <- function(table, design) {
  free <- setdiff(free_columns(table), table$overruled)
  about <- function(...) column_is_about(table, free, ...)
  check_dlt_flags(table)
  described <- about("dlt") & about("detail", "grade", "onset", "count", "number") &
    !about("not", "span", "eval", "complete", "pending", "rate")
  for (column in c(columns_for(table, "dlt_term"), free[described])) {
    text <- table$text[[column]]
    refuse_dlt_evidence(
      table, column, lacks_dlt(table) & !is_denial(text) & !read_numbers(text) %in% 0,
      "describes a DLT, which does not agree with the row's outcome"
    )
  }
  for (column in open_comments(table)) check_comments(table, column)
  escalation <- keep_rows(table, which(!marked(table, "expansion")))
  arms <- about("arm") & !about(
    "date", "days", "status", "count", "patient", "dlt", "comment", "visit", "left", "complete",
    "end"
  )
  for (column in free[arms]) check_arm_column(escalation, column)
  for (column in columns_for(table, "cohort")) check_cohort_names(escalation, column, design)
}

# The rows that have a patient who counts as having had no DLT.
counts_as_no <- function(table) {
  values <- table$values
  if (table$counts) (values$dlt < values$n) %in% TRUE else values$dlt %in% 0L & values$evaluable
}

lacks_dlt <- function(table) !(table$values$dlt > 0L) %in% TRUE & (table$values$evaluable %||% TRUE)

# No call is suggested, since ignoring the column could lose a DLT.
refuse_dlt_evidence <- function(table, column, bad, problem) {
  refuse_cells(
    table, column, bad, problem,
    "Correct the row. Ignore the column only if it records no DLT that should count."
  )
}

check_dlt_flags <- function(table) {
  columns <- dlt_flag_columns(table)
  outcome <- columns_for(table, "dlt")
  for (column in setdiff(columns, c(outcome, table$overruled))) {
    refuse_cells(
      table, column, lacks_dlt(table) & read_outcome_words(table$text[[column]]) %in% "yes",
      paste("does not agree with column", quote_text(table$headers[outcome[1L]])),
      paste0(
        "Correct the row, or ignore the column if it does not record DLTs.",
        if (!table$counts) " Or, to count a Yes in any of these columns as a DLT:"
      ),
      columns = if (!table$counts) headers_by_role(list(dlt = table$headers[columns]))
    )
  }
}

# Free text as plain words, with a semicolon between clauses. Text on other subjects is removed.
plain_clauses <- function(text) {
  words <- gsub("[^\\p{L}\\p{N};]+", " ", gsub(";|\\. ", " ; ", tolower(text)), perl = TRUE)
  other_patient <- "\\b(replaces|replacing|replacement|replaced (patient|subject|pt))\\b[^;]*"
  trimws(respell(words, stats::setNames(
    c("", "", "dlt"), c(other_endpoints, other_patient, "dose limiting( toxicit[a-z]+)?")
  )))
}

reports_dlt <- function(text) {
  no_dlt <- paste0(
    "\\b(no|not|non|without|nor|never|0|zero|free|absence)( [a-z]+){0,4} dlts?\\b|",
    "evaluable for dlts?|",
    "\\bdlts? (free|none|no|not|period|window|assessment|evaluation|evaluable|observation|",
    "review|criteria not|set|population|ruled out|negative)\\b"
  )
  grepl("\\bdlts?\\b", gsub(no_dlt, "", per_value(text, plain_clauses), perl = TRUE), perl = TRUE)
}

# The doubts (see trial-unread.R) that stand for an entry which contradicts the outcome.
conflict_kinds <- c("dlt", "leaving")

# For each entry of a column that is not understood, one of those or NA. Only the plainest English
# is recognised. Any other entry is left for the user to check.
conflict_doubts <- function(table, column) {
  text <- table$text[[column]]
  values <- unique(text)
  pattern <- "(?i)dlt|limiting|evaluable|replaced|pending|still"
  worded <- grep(pattern, values, perl = TRUE, value = TRUE)
  says <- function(test) text %in% if (length(worded) > 0L) worded[test(worded)]
  comments <- column %in% columns_for(table, "comment")
  # What every row of another column says is a label, such as a form's name.
  is_label <- !comments && length(values) == 1L && length(text) > 1L
  toxic <- says(reports_dlt) & !is_label
  if (column %in% dlt_flag_columns(table, column)) {
    toxic <- toxic | read_outcome_words(text) %in% "yes"
  }
  doubts <- rep(NA_character_, length(text))
  if (comments) doubts[says(leaves_outcome_open) & counts_as_no(table)] <- "leaving"
  replace(doubts, which(toxic)[!(table$values$dlt[toxic] > 0L) %in% TRUE], "dlt")
}

leaves_outcome_open <- function(text) {
  grepl(paste0(
    "\\b(not|non|in|un) ?(yet )?(dlt )?evaluable|\\breplaced\\b|^pending$|patients? pending|",
    "\\bstill (in|within) [^;]*(dlt|window)|no dlts? (so far|to date|yet)"
  ), plain_clauses(text), perl = TRUE)
}

check_comments <- function(table, column) {
  doubted <- counts_as_no(table) & !is.na(conflict_doubts(table, column)) &
    !is_accepted_conflict(table, column)
  keys <- entry_keys(table, column, which(doubted)[which.min(table$rows[doubted])], TRUE)
  refuse_cells(
    table, column, doubted, "casts doubt on a row that counts as no DLT",
    c(
      "Correct the row.",
      sprintf("If the No is right, accept this comment with `ignore = %s`.", code_line(keys))
    )
  )
}

# An arm makes two trials of one table, unless each dose or cohort has an arm of its own.
check_arm_column <- function(table, column) {
  text <- table$text[[column]]
  if (all(grepl("^cohort ?[0-9]", tolower(text)))) {
    return(invisible())
  }
  # A partner drug is often entered only for those who receive it.
  arm <- replace(per_value(text, fold_text), is_denial(text), "none")
  position <- table$values$position
  spans_doses <- any(position != position[match(arm, arm)])
  refuse_cells(
    table, column, arm != arm[match(position, position)] | spans_doses & arm != arm[1L],
    "sets this patient apart from others, as in another arm or schedule",
    c(parallel_hint, "Or, if all these patients count together:"),
    ignore = table$headers[column], plain = one_escalation
  )
}

# Cohorts such as "A1" and "B1", or "10 mg QD" and "10 mg BID", belong to two arms.
check_cohort_names <- function(table, column, design) {
  text <- table$text[[column]]
  arm <- per_value(text, function(labels) {
    letter <- first_match(
      sub("^cohort ", "", plain_words(labels)),
      "^(?:(?:arm|part) )?\\K[a-z](?= ?(?:cohort )?[0-9]+$)|\\b(?:arm|part) \\w+|\\b(?:mono|comb)"
    )
    schedule <- if (!any(nzchar(schedule_in(paste(design$doses))))) schedule_in(labels)
    trimws(paste(letter, schedule))
  })
  named <- nzchar(arm) & !marked(table, "backfill")
  refuse_cells(
    table, column, named & arm != arm[named][1L],
    sprintf("seems to be of another arm or schedule than %s", quote_text(text[named][1L])),
    c("Number the cohorts of one escalation 1, 2, 3 and so on.", parallel_hint)
  )
}
