# One table for several parts. Its rows are divided by the column that names each patient's part,
# and then go through the usual stages. A part's table has these further fields:
#   parts     the names of all the parts, its own first
#   all_text  the cells of all the parts, by header
#   others    the headers of the columns of doses that its rows do not use, which it lacks

# A list with the earlier reading of each of the `designs`.
earlier_readings <- function(reading, designs) {
  if (length(designs) == 1L || is.null(reading)) {
    return(lapply(designs, function(design) reading))
  }
  check_by_part(reading, "reading", designs, "i3p3_read_trial(\"earlier.xlsx\", trial)", TRUE)
}

read_by_part <- function(table, designs, declarations) {
  column <- find_part_column(table, names(designs))
  part <- part_of_rows(table, column, names(designs))
  table$all_text <- stats::setNames(table$text, table$headers)
  new_by_part(map_parts(designs, function(design, name) {
    table$declared <- declarations[[name]]
    columns <- table$declared$columns
    table$declared$columns <- c(columns[names(columns) != "part"], part = table$headers[column])
    table$parts <- union(name, names(designs))
    read_trial(part_table(table, part, name, design), design)
  }))
}

part_of_cells <- function(text, parts) parts[match(per_value(text, part_keys), part_keys(parts))]

part_of_rows <- function(table, column, parts) {
  codes <- table$declared$codes
  coding <- c(codes[match_headers(table, as.character(names(codes))) %in% column], codes["part"])
  part_of_cells(decoded(table$text[[column]], unlist(unname(coding))), parts)
}

decoded <- function(text, coding) {
  at <- match(code_keys(text), code_keys(as.character(coding)))
  ifelse(is.na(at), text, names(coding)[at])
}

# A column is taken unasked only if its header and its cells agree that it names the parts.
find_part_column <- function(table, parts) {
  declared <- table$declared$columns
  if ("part" %in% names(declared)) {
    return(unname(named_columns(table, declared["part"], "columns")))
  }
  words <- plain_words(table$headers)
  named <- vapply(seq_along(words), function(i) !all(is.na(part_of_rows(table, i, parts))), NA)
  headed <- grepl("\\b(part|arm|schedule|regimen|population)\\b", words)
  found <- which(named & headed)
  if (!any(named)) found <- which(words == "part")
  if (length(found) != 1L) {
    refuse_table(
      table,
      sprintf(
        "%s needs one column that names each patient's part: %s.", capitalise(table$source),
        enumerate(quote_text(parts), "or")
      ),
      if (any(named)) {
        "If it is there, say which, as in:"
      } else {
        c(
          "Add a column \"Part\", if there is none.",
          "If it has other names, give them as in `codes = list(part = c(mono = \"1A\"))`."
        )
      },
      candidates = lapply(table$headers[named], function(header) list(columns = c(part = header)))
    )
  }
  found
}

# A row that names no part goes to each of them. There it is left out, as a total is, or refused.
part_table <- function(table, part, name, design) {
  own <- part %in% name
  declared <- table$declared$columns
  doses <- union(
    which(is_about(table$topics, "dose", "level") & !is_about(table$topics, "dlt", "date")),
    stats::na.omit(match_headers(table, declared[names(declared) %in% dose_roles]))
  )
  cells <- lapply(table$text[doses], `[`, if (any(own)) own else is.na(part))
  filled <- vapply(cells, function(text) !all(is_void(text)), NA)
  if (!any(filled) && !any(own)) {
    return(without_patients(table))
  }
  # A drug alone may have "0" or "none" under its partner in another part.
  given <- vapply(cells, function(text) !all(is_denial(text) | read_numbers(text) %in% 0), NA)
  used <- if (is.null(design[["drugs"]]) && any(given)) given else filled
  others <- doses[any(used) & !used]
  table$others <- table$headers[others]
  table <- keep_rows(table, which(own | is.na(part)))
  keep_columns(table, setdiff(seq_along(table$headers), others))
}

# For a part that has not begun, whose columns of doses cannot be told from those of the others.
without_patients <- function(table) {
  empty <- new_table(c("Level", "DLT"), list(character(), character()), integer(), table$source)
  empty[c("origin", "sheet")] <- table[c("origin", "sheet")]
  # All that was declared is kept for the next reading.
  declared <- empty$declared <- table$declared
  empty$others <- c(
    declared$columns, declared[["ignore"]], declared$carried$ignore, names(declared$codes)
  )
  with_note(empty, sprintf("No row is of %s.", part_label(table$parts[1L])))
}

# Those of the `orders` in which the other parts' dates of this column could be written.
orders_of_all_parts <- function(table, column, orders) {
  text <- unique(table[["all_text"]][[table$headers[column]]])
  if (length(text) == 0L || !is.null(table$days[[column]])) {
    return(orders)
  }
  valid <- !is.na(date_readings(text)[, orders, drop = FALSE])
  fitting <- colSums(!valid & rowSums(valid) > 0L) == 0L
  if (!any(fitting)) {
    refuse_table(
      table,
      sprintf(
        "The dates under %s are not all in one order of day and month.",
        quote_text(table$headers[column])
      ),
      "Write them all in one way, such as 2024-03-18."
    )
  }
  orders[fitting]
}

is_other_parts <- function(table, headers) {
  if (is.null(table[["others"]])) {
    return(logical(length(headers)))
  }
  fold_text(as.character(headers)) %in% fold_text(table$others)
}

check_part_column <- function(table) {
  column <- columns_for(table, "part")
  text <- role_text(table, "part")
  parts <- table[["parts"]]
  if (is.null(parts)) {
    refuse_cells(
      table, column, text != text[1L], "is another part than that of the first patient",
      parallel_hint, plain = one_escalation
    )
  } else {
    refuse_cells(
      table, column, !part_of_cells(text, parts) %in% parts[1L], "names no part of the trial",
      sprintf("Give each patient's part: %s.", enumerate(quote_text(sort(parts)), "or"))
    )
  }
}

parallel_hint <- "For several escalations in one table, make the trial with `i3p3_parallel()`."

one_escalation <- paste(
  "The file seems to have several parts, arms or schedules. The app serves one escalation: give it",
  "one, or use R for a trial with several."
)
