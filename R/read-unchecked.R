# The last stage: everything that has content and was not understood is recorded as *unchecked*,
# with the patient whom it concerns. trial-unread.R describes the items and puts them in words.

# `alias` is another string that accepts the item; see read-accepted.R.
unchecked_items <- function(kind, text, column = NA, row = NA, doubt = "decisive", detail = NA,
                            patient = NA, ignore = NA, alias = NA) {
  fields <- list(
    kind = kind, column = as.character(column), row = as.integer(row),
    text = single_spaced(as.character(text)), ignore = as.character(ignore),
    patient = as.character(patient), doubt = doubt, detail = as.character(detail),
    alias = as.character(alias)
  )
  lapply(fields, rep_len, length(text))
}

with_unchecked <- function(table, items) {
  table$unchecked <- c(table$unchecked, list(items))
  table
}

# The `chosen` entries of a column. `doubt` and `detail` may vary by row.
entry_items <- function(table, column, chosen, kind = "entry", doubt = "decisive", detail = NA) {
  at <- which(chosen)
  of_rows <- function(values) if (length(values) > 1L) values[at] else values
  header <- table$headers[column]
  text <- table$text[[column]][at]
  unchecked_items(
    kind, text, header, table$rows[at], of_rows(doubt), of_rows(detail), row_ids(table)[at],
    entry_keys(table, column, at, of_rows(doubt) %in% conflict_kinds),
    per_value(text, value_keys, header = header)
  )
}

# For a column that is read, but whose `chosen` entries leave something open.
with_unchecked_entries <- function(table, column, chosen, ...) {
  if (!any(chosen, na.rm = TRUE)) {
    return(table)
  }
  with_unchecked(table, entry_items(table, column, chosen, ...))
}

row_ids <- function(table) table$values$patient %||% rep(NA_character_, length(table$rows))

# The comments that `ignore` does not name. Those in a trial were checked when it was read.
open_comments <- function(table) {
  if (!table$read_before) setdiff(columns_for(table, "comment"), table$ignored)
}

# All the items as one data frame, whether or not the user has accepted them.
list_unchecked <- function(table, design) {
  if (!table$read_before) table <- with_unjudged_entries(table, design)
  parts <- c(
    list(unchecked_items("column", character())),
    unlist(lapply(unread_columns(table), unread_items, table, design), recursive = FALSE),
    table$unchecked, text_items(table),
    unlist(
      Map(sheet_items, table$other_sheets, names(table$other_sheets), list(row_ids(table))),
      recursive = FALSE
    )
  )
  items <- lapply(rlang::set_names(names(parts[[1L]])), function(name) {
    unlist(lapply(parts, `[[`, name), use.names = FALSE)
  })
  with_places(new_frame(items), table)
}

# An ignored column is among them, as an entry in it may be new since it was accepted.
unread_columns <- function(table) {
  ignored <- table$ignored
  ignored <- ignored[!header_roles(table$topics[ignored]) %in% c("baseline", "patient")]
  # A column without a header has been refused by now, unless it only numbers the rows.
  free <- setdiff(free_columns(table), which(table$unnamed))
  if (table$read_before) free <- free[table$headers[free] != "position"]
  sort(unique(c(free, ignored, columns_for(table, "comment"))))
}

# Adds each item's `place`, the first row of the patient record that it concerns, and its `size`.
with_places <- function(items, table) {
  values <- table$values
  sizes <- (values[["n"]] %||% rep(1L, length(table$rows))) + (values[["pending"]] %||% 0L) +
    (values[["not_evaluable"]] %||% 0L)
  at <- match(items$patient, values$patient)
  at[is.na(items$patient)] <- match(items$row[is.na(items$patient)], table$rows)
  at[items$kind %in% c("text", "title") & is.na(items$patient)] <- NA
  items$place <- (cumsum(sizes) - sizes + 1L)[as.integer(at)]
  items$size <- sizes[as.integer(at)]
  items
}

# Columns that are read, but that this design has no means to judge.
with_unjudged_entries <- function(table, design) {
  for (column in if (is.null(design$window)) columns_for(table, "followup")) {
    days <- replace(table$values$followup, !counts_as_no(table), NA)
    table <- with_unchecked_entries(table, column, days == min(days, Inf, na.rm = TRUE))
  }
  position <- table$values$position
  for (column in if (is.null(design$doses)) columns_for(table, "dose")) {
    text <- table$text[[column]]
    table <- with_unchecked_entries(table, column, text != text[match(position, position)])
  }
  table
}

# The items of a column that is not understood: the column itself, and its entries.
unread_items <- function(column, table, design) {
  text <- table$text[[column]]
  header <- table$headers[column]
  values <- filled_values(text)
  if (length(values) == 0L && !table$places[column] %in% table$flaws$uncalculated$column) {
    return(NULL)
  }
  comments <- column %in% columns_for(table, "comment")
  apart <- if (comments) list(rows = text %in% values) else entries_apart(table, column, design)
  doubt <- conflict_doubts(table, column)
  # At a single dose, what every patient has may still set them all apart from those to come.
  shared <- !comments && all(text == text[1L], is.na(doubt), !is_denial(text[1L])) &&
    length(unique(table$values$position)) == 1L
  list(
    if (!comments) unchecked_items("column", NA, header, ignore = header),
    if (shared) unchecked_items("shared", text[1L], header, ignore = value_keys(header, text[1L])),
    entry_items(
      table, column, apart$rows | !is.na(doubt),
      doubt = replace(doubt, is.na(doubt), apart$doubt %||% "decisive"),
      detail = if (is.null(apart$contrast)) NA else ifelse(is.na(doubt), apart$contrast, NA)
    )
  )
}

# For each of `ids`, the places in `text` that name it.
mentions <- function(text, ids) {
  words <- strsplit(text, "[^\\p{L}\\p{N}/_-]+", perl = TRUE)
  place <- c(seq_along(text), rep(seq_along(text), lengths(words)))
  named <- match(per_value(c(text, as.character(unlist(words))), id_keys), id_keys(ids), 0L, NA)
  lapply(split(place[named > 0L], factor(ids[named], unique(ids[named]))), unique)
}

# Titles, footnotes and headings between the rows. One that names patients concerns those alone.
text_items <- function(table) {
  outside <- table$outside
  # A short number could as well be a cohort or a day.
  ids <- grep("^[0-9]{1,2}$", stats::na.omit(row_ids(table)), value = TRUE, invert = TRUE)
  named <- mentions(as.character(outside$text), ids)
  naming <- unlist(named)
  # Any other number in it could stand for further patients.
  numbers <- lengths(regmatches(outside$text, gregexpr("[^ ,;]*[0-9][^ ,;]*", outside$text)))
  exact <- which(numbers <= tabulate(as.integer(naming), length(numbers)))
  named <- lapply(named, intersect, exact)
  at <- unlist(named, use.names = FALSE)
  general <- setdiff(seq_along(outside$text), at)
  text <- outside$text[general]
  plain_title <- outside$title[general] & !general %in% naming &
    !grepl(unit_pattern, tolower(text), perl = TRUE) &
    !read_status(text) %in% c("pending", "out", "left", "unfinished")
  list(
    unchecked_items(
      "text", outside$text[at], row = outside$row[at], patient = rep(names(named), lengths(named)),
      ignore = outside$text[at]
    ),
    unchecked_items(
      ifelse(plain_title, "title", "text"), text, row = outside$row[general], ignore = text
    )
  )
}

# `cells` are those of another sheet. Each patient whom it names is an item, and the other rows are
# one more, as they may be about a patient whose id is left out or written in another way.
sheet_items <- function(cells, name, ids) {
  whole <- function(kind, text) {
    list(unchecked_items(kind, name, name, ignore = checksum_keys(name, toString(text))))
  }
  named <- mentions(cells$text, ids[!is.na(ids)])
  if (length(named) == 0L || cells$fit >= 2) {
    on_patients <- any(cells$fit >= 2, cells$has_ids, all(is.na(ids)))
    return(whole(if (on_patients) "patient_sheet" else "sheet", cells$text))
  }
  lines <- split(cells$text, cells$row)
  own <- lapply(named, function(at) unlist(lines[as.character(sort(unique(cells$row[at])))]))
  rows <- count_of(vapply(named, function(at) length(unique(cells$row[at])), 0L), "row")
  keys <- unquoted_keys(names(named), name, vapply(own, toString, ""))
  rest <- cells$text[cells$row > cells$header & !cells$row %in% cells$row[unlist(named)]]
  c(
    list(unchecked_items("mention", rows, name, patient = names(named), ignore = keys)),
    if (length(rest) > 0L) whole("patient_sheet", rest)
  )
}
