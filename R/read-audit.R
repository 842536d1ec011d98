# The columns that have no role. Each is passed over only if it cannot bear on the answer.

audit_columns <- function(table, design) {
  check_margins(table, design)
  for (column in columns_for(table, "cohort")) check_cohort_names(table, column, design)
  unread <- setdiff(seq_along(table$headers), c(table$roles, table$settled))
  topics <- table$topics[unread]
  harmless <- is_about(topics, "elsewhere", "response", "site") &
    !is_about(topics, "dlt", "remark") |
    is_about(topics, "end", "ae") & !is_about(topics, "dlt", "remark", "eval", "window", "outcome")
  check_cell_comments(table)
  for (column in unread[!harmless]) {
    values <- filled_values(table$text[[column]])
    if (length(values) > 0L) audit_column(table, column, values, design)
  }
}

audit_column <- function(table, column, values, design) {
  sample <- utils::head(values, 50L)
  kind <- if (!anyNA(read_numbers(sample))) {
    "numbers"
  } else if (all(grepl("[0-9]{2}", sample)) && all(looks_like_date(utils::head(sample, 5L)))) {
    "dates"
  } else {
    "words"
  }
  if (kind == "dates") {
    return(invisible())
  }
  about <- function(...) is_about(table$topics[column], ...)
  if (about("dlt")) check_dlt_column(table, column, kind, about)
  check_standing_column(table, column, values, kind, about)
  if (kind == "words") check_remarks(table, column, values, about)
  if (kind == "words") check_unit_column(table, column, values, about, design)
  if (length(values) > 1L) check_splitting(table, column, values, kind, about)
  if (!has_role(table, "patient") && !table$counts) check_row_identity(table, column, values, about)
}

counts_as_no <- function(table) (table$values$dlt == 0L) %in% TRUE &
  (table$values$evaluable %||% TRUE)

check_unnamed <- function(table, column) {
  text <- table$text[[column]]
  row_numbers <- column == 1L && !anyDuplicated(text) && !anyNA(read_counts(text))
  refuse_cells(
    table, column, !row_numbers & nzchar(text), "is under no header",
    paste(
      "Name the column; or, if a comma in a value shifted the row, put that value in quotes.",
      "To pass over it:"
    ),
    ignore = table$headers[column]
  )
}

# A second column about DLTs may describe one, but not where the outcome has none.
check_dlt_column <- function(table, column, kind, about) {
  text <- decoded(table, column)
  if (about("elsewhere", "end", "remark", "eval", "complete", "pending", "status", "set") ||
        about("span", "days") && kind == "numbers" && !about("onset")) {
    return(invisible())
  }
  answers <- read_outcome_words(text)
  flags <- all(!is.na(answers) | is_void(text))
  none <- !(table$values$dlt > 0L) %in% TRUE & (table$values$evaluable %||% TRUE)
  if (flags || about("detail", "onset", "count", "number") || !about("window", "other", "name")) {
    denied <- is_denial(text) | read_numbers(sub(" ?%$", "", text)) %in% 0
    says_no <- flags & !about("detail", "other") & !none & answers %in% "no"
    refuse_or_ignore(
      table, column,
      if (about("not")) answers %in% "no" & none & !table$counts else none & !denied | says_no &
        !table$counts,
      sprintf(
        "does not agree with column %s", quote_text(table$headers[columns_for(table, "dlt")[1L]])
      ),
      "Correct the row, or say in `columns` which column is `dlt`."
    )
  }
}

# A header about evaluability or completion that is not wholly understood.
check_standing_column <- function(table, column, values, kind, about) {
  topics <- c("eval", "complete", "out", "left", "pending", "window", "followup", "outcome", "fit")
  if (!about(topics, "dlt", "dose")) {
    return(invisible())
  }
  text <- decoded(table, column)
  answers <- read_answers(text)
  open <- read_status(text) %in% c("pending", "ongoing", "unfinished", "out")
  doubt <- if (about("remark")) {
    # A reason is given only where there is something to explain.
    about("eval", "out") & !is_denial(text)
  } else if (about("out", "left", "pending") || about("not") && about("eval", "complete")) {
    !is_denial(text) | open
  } else if (about("eval", "complete") && table$counts) {
    !(read_counts(text) == table$values$n) %in% TRUE
  } else if (about("eval")) {
    !answers %in% "yes" & !read_status(text) %in% "complete"
  } else if (about("complete", "fit", "span", "set") || about("given") && about("rate")) {
    answers %in% "no" | open
  } else if (about("missed")) {
    answers %in% "yes" & kind == "words"
  } else {
    open & !about("ae", "dose")
  }
  vouched <- table$vouched %||% FALSE
  refuse_cells(
    table, column, doubt & (counts_as_no(table) | table$counts) & !vouched,
    "may mean that the patient is not evaluable, or not yet",
    paste(
      "If so, say in `columns` that it is `evaluable`, `not_evaluable`, `complete`, `pending` or",
      "`status`. If it has no bearing on DLTs:"
    ),
    ignore = table$headers[column]
  )
}

check_remarks <- function(table, column, values, about) {
  clues <- "(?i)dlt|limiting|eval|assess|replac|pend|withdr|window|fail|^ne$|not |never"
  suspects <- grep(clues, values, perl = TRUE, value = TRUE)
  # Under a header of its own, a lone "pending" is about that.
  if (!about("remark")) suspects <- suspects[!tolower(suspects) %in% c("pending", "ne")]
  if (length(suspects) > 0L) {
    doubtful <- suspects[casts_doubt(suspects)]
    refuse_or_ignore(
      table, column, table$text[[column]] %in% doubtful & counts_as_no(table),
      "casts doubt on a row that counts as no DLT",
      "Put Yes, \"pending\" or \"not evaluable\" in the row's DLT cell."
    )
  }
}

check_unit_column <- function(table, column, values, about, design) {
  own <- setdiff(split_amount(as.character(design$doses))$unit, "")
  beside <- (column - 1L) %in% columns_for(table, "dose")
  if (length(values) <= 5L && (about("unit", "dose") || beside) && all(is_unit(values))) {
    units <- fold_unit(table$text[[column]])
    refuse_cells(
      table, column,
      nzchar(units) & !units %in% c(own, fold_unit(values[1L]))[max(1L, seq_along(own))],
      "may be the dose's unit, and is not that of the other doses",
      "Give all doses in the design's unit. Or, if it is the unit of something else:",
      ignore = table$headers[column]
    )
  }
}

# An arm, a schedule or a second drug makes two trials of one table, unless it only names the doses.
check_splitting <- function(table, column, values, kind, about) {
  worded <- kind == "words" && length(values) <= 20L && all(
    grepl(
      "(?i)^(arm|part|schedule|regimen)\\b|^mono|^single.agent|^comb|^fed$|^fast", values,
      perl = TRUE
    ) |
      nzchar(schedule_in(values)) & nchar(values) < 30L &
      !about("remark", "days", "visit", "onset", "dlt", "detail")
  )
  second_dose <- about("dose", "level") &&
    !about("count", "number", "rate", "date", "days", "patients", "missed") &&
    !anyNA(dose_parts(utils::head(values, 50L))$value) && !all(values %in% c("0", "1"))
  treatment <- about("treat") &&
    all(table$topics[[column]] %in% c("treat", "given", "name", "detail", "id")) &&
    anyNA(read_answers(values))
  headed <- (about("arm", "schedule", "cohort") || about("group", "study") && !about("other")) &&
    !about(
      "remark", "days", "date", "status", "left", "complete", "count", "patient", "dlt", "rate",
      "visit"
    )
  if (!any(worded, second_dose, treatment, headed)) {
    return(invisible())
  }
  text <- fold_text(table$text[[column]])
  said <- !is_void(text)
  position <- table$values$position
  first <- which(said)[match(position, position[said])]
  spans <- said & position != position[match(text, text)]
  # A number for each cohort tells nothing new.
  cohort <- table$values$cohort
  by_cohort <- kind == "numbers" && identical(match(text, text), match(cohort, cohort))
  if (by_cohort && !second_dose && !about("arm", "study")) {
    return(invisible())
  }
  splits <- said & text != text[first]
  refuse_cells(
    table, column,
    if (any(splits)) splits else any(spans) & !second_dose & said & text != text[said][1L],
    sprintf(
      "sets this patient apart from others%s, as in another arm or schedule",
      if (any(splits)) " at the same dose" else ""
    ),
    "Keep one arm and schedule to a table. Or, if all these patients count together:",
    ignore = table$headers[column]
  )
}

# Without ids, nothing else shows that each row is one patient, and a different one.
check_row_identity <- function(table, column, values, about) {
  text <- table$text[[column]]
  outcome <- columns_for(table, "dlt")[1L]
  plural <- is_about(table$topics[outcome], "count", "number", "patients") ||
    grepl("dlts|toxicities", tolower(table$headers[outcome]))
  if (plural && !anyNA(read_counts(text)) && !is_declared(table, "dlt")) {
    refuse_column(
      table, column, "may count each row's patients",
      "If each row is one patient, call the outcome's column `dlt`. If it does count them:",
      columns = c(n = table$headers[column])
    )
  }
  if (about("visit") && !about("count", "number", "given", "complete") && length(values) > 1L) {
    refuse_column(
      table, column, "may give a patient several rows, and no column names the patients",
      "Give each patient one row. Or, if each has one:", ignore = table$headers[column]
    )
  }
  coded <- all(grepl("[0-9]{2}$", values)) && length(unique(id_shape(values))) == 1L &&
    (anyNA(read_numbers(values)) || column == 1L)
  if ((coded || about("id", "patient", "name", "screen")) && length(values) > length(text) / 2) {
    refuse_or_ignore(
      table, column, nzchar(text) & duplicated(text),
      sprintf("may repeat the patient of row %d", table$rows[match(text, text)]),
      "Give each patient one row."
    )
  }
}

# Cohorts such as "A1" and "B1", or "10 mg QD" and "10 mg BID", are those of two arms.
check_cohort_names <- function(table, column, design) {
  text <- table$text[[column]]
  arm <- per_value(text, function(labels) {
    words <- sub("^cohort ", "", plain_words(labels))
    letter <- first_match(
      words,
      "^(?:(?:arm|part) )?\\K[a-z](?= ?(?:cohort )?[0-9]+$)|\\b(?:arm|part) \\w+|\\b(?:mono|comb)"
    )
    schedule <- if (!any(nzchar(schedule_in(paste(design$doses))))) schedule_in(labels)
    trimws(paste(letter, schedule))
  })
  said <- nzchar(arm) & !(table$values$backfill %||% FALSE)
  refuse_cells(
    table, column, said & arm != arm[said][1L],
    sprintf("seems to be of another arm or schedule than %s", quote_text(text[said][1L])),
    "Keep one arm and schedule to a table, and number its cohorts 1, 2, 3 and so on."
  )
}

# The notes that a spreadsheet pins to cells.
check_cell_comments <- function(table) {
  comments <- table$flaws$comments
  rows <- table$rows[counts_as_no(table)]
  at <- which(comments$row %in% rows & casts_doubt(as.character(comments$text)))[1L]
  if (!is.na(at)) {
    refuse_table(
      table,
      sprintf(
        "Row %d of %s counts as no DLT, but a cell's comment says %s.", comments$row[at],
        table$source, quote_text(comments$text[at])
      ),
      "Put Yes, \"pending\" or \"not evaluable\" in the row's DLT cell, or delete the comment."
    )
  }
}

# A title or a footnote may give the unit: "All doses in mcg".
check_margins <- function(table, design) {
  own <- setdiff(split_amount(as.character(design$doses))$unit, "")
  pattern <- paste0("\\bdoses?(?: units?| are| is| given| shown)*(?: in|:) \\K", unit_pattern)
  units <- fold_unit(first_match(tolower(table$margins %||% character()), pattern))
  at <- which(nzchar(units) & length(own) > 0L & !units %in% own)[1L]
  if (!is.na(at) && has_role(table, "dose")) {
    refuse_table(
      table,
      sprintf(
        "%s says %s, but the design's doses are in %s.", capitalise(table$source),
        quote_text(table$margins[at]), own[1L]
      ),
      "Give all doses in the design's unit."
    )
  }
}
