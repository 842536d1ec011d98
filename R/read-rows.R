# Which rows hold treated patients. The others are left out with a note, or refused.

keep_patient_rows <- function(table, design) {
  check_flaws(table)
  filled <- Reduce(`+`, lapply(table$text, nzchar), integer(length(table$rows)))
  doses <- table$text[columns_for(table, "dose", "level")]
  dose_cells <- Reduce(`|`, lapply(doses, Negate(is_void)))
  dosed <- Reduce(`|`, lapply(doses, function(text) {
    per_value(text, function(x) fits_doses(x, design) | !is.na(position_of(design, level_names(x))))
  }))
  outcomes <- role_text(table, "dlt")
  answer <- read_outcome_words(decoded(table, columns_for(table, "dlt")[1L]))
  known <- answer %in% c("yes", "no") | !is.na(read_counts(outcomes))

  kind <- rep(NA_character_, length(filled))
  mark <- function(name, rows) kind[is.na(kind) & rows] <<- name
  mark("empty", filled == 0L & !is.null(table$origin))
  mark("header", is_repeated_header(table))
  mark("total", is_total(table, dose_cells, dosed))
  mark("untreated", is_untreated(table, answer, dose_cells))
  mark("text", is_text_row(table, filled, dosed, known))
  mark("vacant", is_vacant(table, dose_cells, is_void(outcomes) | answer %in% c("pending", "out")))

  text_rows <- which(kind == "text")
  lines <- row_lines(table, text_rows)
  check_text_rows(table, text_rows, lines, is.na(kind))
  table$margins <- c(table$margins, lines)
  why <- c(
    header = "the header again", total = "totals", untreated = "never treated",
    vacant = "nobody treated yet", text = "text that is no patient"
  )
  for (name in intersect(names(why), kind)) {
    table <- with_note(table, sprintf(
      "Left out %s: %s%s.", row_words(table$rows[kind %in% name]), why[[name]],
      if (name == "text") sprintf(" (%s)", enumerate_some(quote_text(lines), 3L)) else ""
    ))
  }
  table <- keep_rows(table, which(is.na(kind)))
  check_patient_count(length(table$rows))
  table
}

row_lines <- function(table, rows) {
  trimws(gsub(" +", " ", do.call(paste, lapply(table$text, `[`, rows))))
}

# What a spreadsheet shows or hides beyond its text.
check_flaws <- function(table) {
  for (column in table$roles) {
    refuse_cells(
      table, column, per_value(table$text[[column]], is_error_cell), "is a spreadsheet's error",
      "Mend the formula, or type the value in."
    )
  }
  flaws <- table$flaws
  hidden <- intersect(flaws$hidden_rows, table$rows)
  if (length(hidden) > 0L) {
    refuse_table(
      table, sprintf("In %s, a filter or a user has hidden %s.", table$source, row_words(hidden)),
      "Show every row, and delete those that do not belong to the trial."
    )
  }
  for (column in table$roles) {
    at <- function(cells) table$rows %in% cells$row[cells$column == table$places[column]]
    refuse_cells(
      table, column, at(flaws$struck) & nzchar(table$text[[column]]), "is struck through",
      "Delete what no longer holds, or take the line off what does."
    )
    refuse_cells(
      table, column, at(flaws$uncalculated), "has a formula that was never calculated",
      "Open the workbook in a spreadsheet, and save it."
    )
  }
  for (role in c("dlt", "dose")[!is_declared(table, c("dlt", "dose"))]) {
    columns <- columns_for(table, role, if (role == "dose") "level")
    if (all(table$places[columns] %in% table$hidden_columns)) {
      refuse_column(
        table, columns[1L], "is hidden, and may be out of date", "Show it, or say that it holds:",
        columns = stats::setNames(table$headers[columns[1L]], role)
      )
    }
  }
}

is_repeated_header <- function(table) {
  columns <- c(columns_for(table, "dlt")[1L], columns_for(table, "dose", "level")[1L])
  Reduce(`&`, lapply(columns, function(i) {
    nzchar(table$text[[i]]) & startsWith(table$headers[i], table$text[[i]])
  }))
}

# A row that says it is a total; or one with no name and no dose, that sums the DLTs.
is_total <- function(table, dose_cells, dosed) {
  pattern <- "^((grand|sub|cohort [0-9]+) ?)?(totals?|overall|sum|summe|gesamt)\\b|^all\\b|totals?$"
  columns <- union(1L, columns_for(table, "patient", "cohort", "dose", "level"))
  labelled <- lapply(columns, function(i) {
    said <- per_value(table$text[[i]], function(x) grepl(pattern, plain_words(x)))
    # "ALL" is also a diagnosis.
    said & (i %in% table$roles | !dose_cells)
  })
  total <- Reduce(`|`, labelled)
  dlts <- read_counts(role_text(table, "dlt"))
  named <- Reduce(`|`, lapply(table$text[columns_for(table, "patient", "cohort")], nzchar), FALSE)
  sums <- dlts %in% sum(dlts[dose_cells & !total], na.rm = TRUE)
  below <- seq_along(total) > max(which(dosed), 1L) & !dose_cells
  total | below & sums & !named & has_role(table, "patient", "n")
}

# Screen failures and the like, wherever the row says so.
is_untreated <- function(table, answer, dose_cells) {
  untreated <- logical(length(answer))
  started <- !is_void(role_text(table, "start_date") %||% "")
  free <- setdiff(seq_along(table$headers), c(table$roles, table$settled))
  failed <- free[is_about(table$topics[free], "screen") & is_about(table$topics[free], "fail")]
  for (column in c(columns_for(table, "status", "dose", "level", "dlt", "treated"), failed)) {
    text <- decoded(table, column)
    says <- read_status(text) %in% "untreated"
    if (column %in% failed) says <- read_answers(text) %in% "yes"
    if (column %in% columns_for(table, "treated")) says <- says | read_answers(text) %in% "no"
    refuse_or_ignore(
      table, column, says & (answer %in% "yes" | dose_cells & started & answer %in% "no"),
      "says that the patient was not treated, but the row has an outcome", "Correct the row."
    )
    untreated <- untreated | says
  }
  untreated
}

# Footnotes, and headings between the rows: words, with no dose and no outcome.
is_text_row <- function(table, filled, dosed, known) {
  rows <- which(!dosed & !known & filled > 0L)
  first <- character(length(rows))
  for (text in rev(table$text)) first <- ifelse(nzchar(text[rows]), text[rows], first)
  prose <- grepl("\\p{L}{2}", first, perl = TRUE) &
    grepl("[:=*]|\\S \\S+ \\S|^(?i)(notes?|key|legend|confidential|end)$", first, perl = TRUE)
  heading <- filled[rows] == 1L & grepl("^\\p{L}+\\W* \\S", first, perl = TRUE)
  footer <- rows > max(which(dosed | known), 0L)
  # A lone dose that is not the design's is a fault, not a footnote.
  amount <- grepl("^[0-9][0-9.,]* ?[^ ]*( [^ ]+)?$", first)
  id <- (role_text(table, "patient") %||% character(length(dosed)))
  like_id <- nzchar(id[rows]) & id_shape(id[rows]) %in% id_shape(id[dosed])
  seq_along(dosed) %in% rows[(heading | prose & (footer | filled[rows] <= 2L)) & !amount & !like_id]
}

id_shape <- function(ids) gsub("[0-9]+", "0", ids)

# An id that awaits its patient, or a planned place that has no id yet.
is_vacant <- function(table, dose_cells, open) {
  void <- function(role) is_void(role_text(table, role) %||% character(length(open)))
  active <- Reduce(`|`, lapply(table$text[columns_for(table, "status")], function(text) {
    grepl("^(on |treated|dosed|ongoing|in dlt)", tolower(text))
  }), read_answers(role_text(table, "treated") %||% "") %in% "yes")
  idle <- open & void("start_date") & void("dlt_date") & !active
  if (table$counts) {
    return(idle & void("n") & is_void(role_text(table, "dlt")))
  }
  nameless <- has_role(table, "patient") & void("patient") & is_void(role_text(table, "dlt"))
  # In a bare table, an empty dose can only be a slip.
  idle & (!dose_cells & (!void("patient") | !is.null(table$origin)) |
            nameless & !is.null(table$origin))
}

# Text that sets some rows apart, or speaks of a patient, is not just a footnote.
check_text_rows <- function(table, rows, lines, kept) {
  words <- plain_words(lines)
  inside <- rows < max(which(kept), 0L)
  parts <- paste0(
    "\\b(arm|part|schedule|regimen|group|combination|combo|expansion|backfill|example|",
    "withdr[a-z]*|not evaluable|replaced|excluded|pending|ongoing)\\b"
  )
  ids <- plain_words(role_text(table, "patient")[kept] %||% character())
  ids <- ifelse(grepl("^[0-9]{1,2}$", ids), paste("patient", ids), ids)[nzchar(ids)]
  doubtful <- casts_doubt(lines) | grepl("pending|ongoing|withdr|exclu", words)
  names_patient <- vapply(gsub("\\b(subject|pt|participant)s?\\b", "patient", words), function(x) {
    any(vapply(paste0(" ", ids, " "), grepl, NA, paste0(" ", x, " "), fixed = TRUE))
  }, NA)
  apart <- inside & rows > min(which(kept), Inf) &
    (grepl(parts, words) | length(setdiff(schedule_in(lines), "")) > 1L)
  at <- which(apart | doubtful & names_patient)[1L]
  if (!is.na(at)) {
    refuse_table(
      table,
      sprintf(
        "Row %d of %s, %s, may change what other rows mean.", table$rows[rows[at]], table$source,
        quote_text(lines[at])
      ),
      "Put what it says into those patients' own rows, keep one arm to a table, and delete the row."
    )
  }
}

# The patients' ids, which may not repeat; NULL if the table has none.
read_patients <- function(table) {
  columns <- columns_for(table, "patient")
  if (length(columns) == 0L) {
    return(NULL)
  }
  topics <- table$topics[columns]
  rank <- 4L * is_about(topics, "name") + 2L * (!is_about(topics, "patient")) +
    is_about(topics, "row", "screen") - is_about(topics, "study") * is_about(topics, "patient")
  constant <- is_about(topics, "study") & !is_about(topics, "patient") & length(table$rows) > 1L &
    lengths(lapply(table$text[columns], unique)) == 1L
  if (all(constant)) {
    return(NULL)
  }
  columns <- columns[!constant][order(rank[!constant])]
  checked <- if (is_about(table$topics[columns[1L]], "patient")) columns[1L] else columns
  ids <- lapply(checked, distinct_ids, table = table)[[1L]]
  if (!is.null(table$origin)) {
    refuse_cells(
      table, columns[1L], !Reduce(`|`, lapply(table$text[columns], nzchar)), "names no patient",
      "Give each patient one row, with an id."
    )
  }
  replace(ids, !nzchar(ids), NA)
}

# Sites that each number their own patients give ids such as "02/001".
distinct_ids <- function(column, table) {
  ids <- table$text[[column]]
  repeats <- function(ids) nzchar(ids) & duplicated(fold_text(ids))
  site <- which(is_about(table$topics, "site") & !is_about(table$topics, "elsewhere", "other"))[1L]
  if (any(repeats(ids)) && !is.na(site) && all(nzchar(table$text[[site]]))) {
    ids <- ifelse(nzchar(ids), paste0(table$text[[site]], "/", ids), "")
  }
  refuse_cells(
    table, column, repeats(ids),
    sprintf("repeats the patient of row %d", table$rows[match(fold_text(ids), fold_text(ids))]),
    "Give each patient one row, with the first dose and the outcome of the DLT window."
  )
  ids
}
