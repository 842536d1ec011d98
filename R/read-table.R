# Stage 1: from cells, or a data frame, to a table of text.
#
# *Cells* are a list of `text`, `row` and `column`. A *table* is what new_table() makes, and each
# stage fills in more of it.

# `headers`, `text` and the three after `source` have an element for each column.
#   text     its cells, "" where empty
#   typed    whether it came as numbers, so that no comma or point is in doubt
#   days     its days since 1970, if it came as R's dates
#   formats  from SAS, the name of a format whose labels are absent, or ""
# `rows` are the row numbers that the user sees, and `source` is what a refusal calls the table.
new_table <- function(headers, text, rows, source, typed = logical(length(headers)),
                      days = vector("list", length(headers)), formats = character(length(headers)),
                      surroundings = new_surroundings(), read_before = FALSE) {
  unnamed <- !nzchar(headers) | grepl("^\\.\\.\\.[0-9]+$|^X(\\.[0-9]+)?$|^Unnamed: ", headers)
  topics <- rep(list(character()), length(headers))
  topics[nzchar(headers)] <- header_topics(headers[nzchar(headers)])
  headers[!nzchar(headers)] <- paste("column", which(!nzchar(headers)))
  kept <- !unnamed
  kept[unnamed] <- !vapply(text[unnamed], identical, NA, character(length(rows)))
  columns <- list(
    headers = make.unique(headers, " #"), text = unname(text), typed = typed, days = days,
    formats = formats, unnamed = unnamed,
    topics = topics, # what each header is about
    places = seq_along(headers), # its column in the file
    dates = vector("list", length(headers)) # its date_readings(), once it has been read as dates
  )
  c(
    lapply(columns, `[`, kept),
    # `read_before` is for a trial or a patient record, which has been checked already.
    list(rows = rows, source = source, read_before = read_before),
    surroundings, unread_fields()
  )
}

# What the file shows around the table.
new_surroundings <- function(first_row = NULL, first_column = NULL, margins = NULL, outside = NULL,
                             point_groups = FALSE, flaws = NULL, hidden_columns = NULL) {
  list(
    first_row = first_row, first_column = first_column, # its edges, wherever the header was found
    margins = margins, # text in this sheet or another that may hold a key to its codes
    outside = outside, # the `row` and `text` of what is no patient's, and whether it is a `title`
    point_groups = point_groups, # whether a point may set off thousands
    flaws = flaws, hidden_columns = hidden_columns, # see read-excel.R
    origin = NULL, # the `file` and its `checksum`
    sheet = NULL, sheets = NULL, # the one that is read, and all that are visible
    other_sheets = list() # the cells of each other one with content
  )
}

# The fields that the later stages fill in, by the file that describes them.
unread_fields <- function() {
  list(
    declared = list(), # read-declarations.R
    ignored = integer(), # read-accepted.R
    coded = integer(), unlisted = list(), # read-codes.R
    forms = integer(), # read-forms.R
    roles = integer(), baseline = integer(), overruled = integer(), assumed = NULL, # read-roles.R
    counts = FALSE, # read-roles.R
    drugs = integer(), # read-drugs.R
    date_orders = date_orders, # read-dates.R
    arms_ordered = FALSE, # read-arm-order.R
    values = list(), # columns of the patient record, in trial-record.R
    unchecked = list(), # read-unchecked.R
    notes = character() # trial-reading.R
  )
}

keep_rows <- function(table, rows) {
  if (identical(rows, seq_along(table$rows))) {
    return(table)
  }
  table$text <- lapply(table$text, `[`, rows)
  table$days <- lapply(table$days, `[`, rows)
  table$dates <- lapply(table$dates, function(dates) dates[rows, , drop = FALSE])
  table$values <- lapply(table$values, `[`, rows)
  table$rows <- table$rows[rows]
  table
}

keep_columns <- function(table, columns) {
  fields <- c("headers", "text", "typed", "days", "formats", "unnamed", "topics", "places", "dates")
  table[fields] <- lapply(table[fields], `[`, columns)
  table
}

frame_table <- function(data, source = "`data`") {
  check_table_size(nrow(data), length(data))
  formats <- vapply(data, sas_user_format, "", USE.NAMES = FALSE)
  read_before <- inherits(data, "i3p3_trial") || all(c("level", "position") %in% names(data))
  rows <- seq_len(nrow(data))
  data <- lapply(data, sas_column)
  text <- lapply(data, as_cells)
  headers <- as_cells(rlang::names2(data))
  odd <- lengths(text) != length(rows)
  for (i in which(odd)[!is.na(header_roles(header_topics(headers[odd])))]) {
    abort_i3p3(
      sprintf("Column %s of %s must hold one value per row.", quote_text(headers[i]), source),
      argument = "data"
    )
  }
  text[odd] <- list(rep("(not a single value)", length(rows)))
  new_table(
    headers, text, rows, source, typed = unname(vapply(data, is.numeric, NA)),
    days = unname(lapply(data, as_days)), formats = formats, read_before = read_before,
    surroundings = new_surroundings(
      first_column = c(headers[1L], utils::head(unlist(text[1L], use.names = FALSE), 100L))
    )
  )
}

as_cells <- function(column) {
  if (!is.atomic(column) && !inherits(column, "POSIXlt") || !is.null(dim(column))) {
    return(NULL)
  }
  if (inherits(column, "difftime")) column <- as.numeric(column, units = "days")
  labels <- attr(column, "labels", exact = TRUE) # of SAS, SPSS or Stata
  if (!is.null(names(labels))) column <- as.vector(unclass(column))
  per_value(column, function(values) {
    text <- as.character(values)
    if (!is.null(names(labels))) {
      text[values %in% labels] <- names(labels)[match(values, labels, 0L)]
    }
    text <- iconv(enc2utf8(text), "UTF-8", "UTF-8", sub = "byte")
    clean_cells(replace(text, is.na(values) | is.na(text), ""))
  })
}

clean_cells <- function(text) {
  odd <- grepl("^\\s|\\s$|[^ -~]", text, perl = TRUE, useBytes = TRUE)
  text[odd] <- trim(chartr("\uff10-\uff19\uff0e", "0-9.", text[odd])) # full-width numbers
  text
}

# Days since 1970, in local time.
as_days <- function(column) {
  if (inherits(column, "POSIXt")) {
    time <- as.POSIXlt(column)
    return(as.numeric(as.Date(time)) + (time$hour + (time$min + time$sec / 60) / 60) / 24)
  }
  if (inherits(column, "Date")) as.numeric(column)
}

check_table_size <- function(rows, columns) {
  # A table has more rows than patients, with its totals and those who were never treated.
  if (rows > 2L * limits$patients) check_patient_count(rows)
  if (as.double(rows) * columns > limits$file_bytes / 5) {
    abort_i3p3(
      sprintf("The table has %s rows and %s columns.", number(rows), number(columns)),
      sprintf("The limit is %s cells. Keep the dosing table alone.", number(limits$file_bytes / 5)),
      argument = "data"
    )
  }
}

# The cells that hold something, with the most likely header: its `header` row and its `fit`.
find_header <- function(cells, declared) {
  fields <- c("text", "row", "column")
  cells$text <- clean_cells(cells$text)
  cells[fields] <- lapply(cells[fields], `[`, nzchar(cells$text))
  rows <- utils::head(sort(unique(cells$row)), 100L)
  top <- lapply(cells[fields], `[`, cells$row <= max(rows, 0L) + 1L)
  top$across <- cells$across
  best <- list(header = rows[1L], fit = 0)
  for (row in rows) {
    own <- row_text(top, row)
    # Below a likely header, a row with a number or a date in it is data.
    if (all(best$fit >= 2, any(grepl("^[0-9][-0-9./: ]*$", own)))) next
    fit <- header_fit(own, declared)
    if (fit >= 1 && fit < 3) {
      below <- row_text(top, row + 1L, length(own))
      joined <- header_fit(join_headers(own, below), declared)
      if (joined >= 3 && header_fit(below, declared) < 3) fit <- 2.9
    }
    if (fit > best$fit) best <- list(header = row, fit = fit)
    if (fit >= 3) break
  }
  c(cells, best)
}

# A row from its first column on. A header that is merged across columns applies to each.
row_text <- function(cells, row, width = 0L) {
  at <- which(cells$row == row & cells$column <= 16384L)
  wide <- which(cells$across$row == row)
  columns <- c(cells$column[at], cells$across$column[wide])
  replace(character(max(width, columns)), columns, c(cells$text[at], cells$across$text[wide]))
}

join_headers <- function(upper, lower) {
  upper <- c(upper, character(length(lower) - length(upper)))
  trimws(ifelse(upper == lower, upper, paste(upper, lower)))
}

# 3 with a dose and a DLT column; 2 with something like them; 1 with any role. A fraction on top
# favours the wider row.
header_fit <- function(text, declared) {
  text <- unique(text[nzchar(text)])
  worded <- text[grepl("\\p{L}", text, perl = TRUE) & nchar(text) <= 200L]
  # "Level 2" beside "DLT" is a patient's row.
  valued <- "(?i)^(dose|level|dl|cohort|[- _:#])++[0-9]"
  worded <- worded[!grepl(valued, sub("1e[0-9]+", "", fold_powers(worded)), perl = TRUE)]
  topics <- header_topics(worded)
  roles <- c(header_roles(topics), names(declared)[fold_text(declared) %in% fold_text(text)])
  roles <- setdiff(roles, c("baseline", "comment"))
  outcome <- is_about(topics, "dlt", "tox", "outcome")
  dose <- is_about(topics, "dose", "level", "treat", "cohort", "arm", "group")
  # "Starting dose, 10 mg, DLTs so far, 2" is a title.
  fit <- if (sum(grepl("^[0-9]", text)) >= length(text) / 2) {
    0
  } else if ("dlt" %in% roles && any(c("dose", "level") %in% roles)) {
    3
  } else if (any(outcome, "dlt" %in% roles) && any(dose & !outcome, "dose" %in% roles)) {
    2
  } else {
    as.numeric(length(text) > 1L && !all(is.na(roles)))
  }
  fit + 0.8 * length(worded) / (length(worded) + 1)
}

cells_table <- function(cells, source, design) {
  width <- max(cells$column, cells$across$column, 0L)
  rows <- sort(unique(cells$row[cells$row > cells$header]))
  headers <- row_text(cells, cells$header, width)
  below <- row_text(cells, cells$header + 1L, width)
  second <- is_second_header(headers, below, design)
  if (second) {
    headers <- join_headers(headers, below)
    rows <- rows[-1L]
  }
  place <- match(cells$row, rows)
  body <- which(!is.na(place))
  # Only the columns that have content cost anything.
  filled <- sort(unique(cells$column[body]))
  check_table_size(length(rows), length(filled))
  grid <- matrix("", length(rows), length(filled))
  grid[cbind(place[body], match(cells$column[body], filled))] <- cells$text[body]
  headers <- with_bands(headers, row_text(cells, cells$header - 1L, width))
  text <- rep(list(character(length(rows))), width)
  text[filled] <- lapply(seq_along(filled), function(column) grid[, column])
  # The comments that a spreadsheet attaches to cells become one more column.
  comments <- cells$flaws$comments
  inside <- comments$row %in% rows
  if (any(inside)) {
    joined <- tapply(comments$text[inside], factor(comments$row[inside], rows), toString)
    headers <- c(headers, "Cell comments")
    text <- c(text, list(clean_cells(as.vector(replace(joined, is.na(joined), "")))))
  }
  above <- cells$row < cells$header & !grepl("^sep=", cells$text)
  titles <- vapply(split(cells$text[above], cells$row[above]), paste, "", collapse = " ")
  first <- cells$column == min(cells$column, width)
  outside <- list(
    row = c(as.integer(names(titles)), comments$row[!inside]),
    text = single_spaced(c(unname(titles), comments$text[!inside])),
    title = rep(c(TRUE, FALSE), c(length(titles), sum(!inside)))
  )
  table <- new_table(headers, text, rows, source, surroundings = new_surroundings(
    first_row = cells$text[cells$row == min(cells$row, cells$header)],
    first_column = utils::head(cells$text[first], 100L), margins = c(unname(titles), cells$margins),
    outside = outside, point_groups = isTRUE(cells$point_groups), flaws = cells$flaws,
    hidden_columns = cells$hidden_columns
  ))
  with_note(table, c(cells$notes, if (second) {
    sprintf("Row %d was read as part of the header.", cells$header + 1L)
  }))
}

# Whether the row below the header continues it, with units, codes or narrower headers.
is_second_header <- function(headers, below, design) {
  filled <- nzchar(below)
  data <- grepl("^[-+0-9.,/: ]+$", below) | fold_text(below) %in% fold_text(design$doses) |
    read_answers(below, "dlt", "nodlt") %in% c("yes", "no", "pending", "out")
  if (!any(filled) || any(data & filled & below != headers) || all(below == headers)) {
    return(FALSE)
  }
  key <- header_roles(header_topics(headers)) %in% c("dose", "level", "dlt") | !nzchar(headers)
  hint <- grepl("^[([]", below) | is_unit(below)
  named <- !is_about(header_topics(below), "other", "numeral", "first", "fail", "not") &
    !is_void(below)
  any(filled & key | hint) && all((hint | named)[filled & key]) &&
    !any(grepl("^[^ ]*[0-9]$", below) & !key & !named)
}

# A band in the row above can change a header's meaning: "Evaluable" under "Response". It also
# names a column that has no header of its own.
with_bands <- function(headers, above) {
  if (length(unique(above[nzchar(above)])) == 0L || nzchar(above[1L]) && all(above[-1L] == "")) {
    return(headers)
  }
  band <- c("", above)[cummax(seq_along(above) * nzchar(above)) + 1L]
  topics <- header_topics(band)
  turns <- is_about(topics, "response", "endpoint", "changed") &
    !is_about(topics, "other", "dlt", "date") &
    !is_about(header_topics(headers), "dlt", "tox", "patient", "cohort") &
    (nzchar(above) | header_roles(header_topics(headers)) %in% c("evaluable", "status"))
  ifelse(nzchar(headers), ifelse(turns, paste(band, headers), headers), above)
}
