# What the user has accepted, in `ignore` or in an earlier reading.
#
# Each unchecked item has a *key*, the string that accepts it. An entry's key has its patient, its
# column and its text, and the outcome if it contradicts that. So it accepts no other patient's
# entry and no later change. `ignore` may also name a column, a sheet or a value. That accepts the
# entries that are there today, and it is only their keys that the next reading takes over.

value_keys <- function(header, text) paste0(header, ": ", text, recycle0 = TRUE)

entry_keys <- function(table, column, at = seq_along(table$rows), conflict = FALSE) {
  who <- row_ids(table)[at]
  who[is.na(who)] <- paste("row", table$rows[at][is.na(who)], recycle0 = TRUE)
  # Two parts may number their patients alike.
  if (!is.null(table[["parts"]])) who <- paste(who, "in", table$parts[1L], recycle0 = TRUE)
  keys <- paste0(who, ", ", table$headers[column], ": ", table$text[[column]][at], recycle0 = TRUE)
  if (any(conflict)) {
    outcome <- ifelse(counts_as_no(table)[at], "(no DLT)", "(no outcome)")
    keys[conflict] <- paste(keys, outcome)[conflict]
  }
  keys
}

# For text that may be personal. The key has only its checksum, and so still changes with it.
checksum_keys <- function(where, text) {
  value_keys(where, substr(cli::hash_sha256(enc2utf8(text)), 1L, 6L))
}

unquoted_keys <- function(who, where, text) {
  paste0(who, ", ", checksum_keys(where, text), recycle0 = TRUE)
}

# What the key of a left-out row has in place of a header.
left_out_mark <- "left out"

# Spaces do not matter, as a printed call may be broken over lines.
is_among_keys <- function(keys, accepted) {
  if (length(accepted) == 0L) {
    return(logical(length(keys)))
  }
  squeezed <- function(text) gsub("\\s+", "", text, perl = TRUE)
  squeezed(keys) %in% squeezed(accepted)
}

# The strings in this call's own `ignore`.
own_ignore <- function(declared) setdiff(declared[["ignore"]], declared$carried$ignore)

is_accepted <- function(table, keys, aliases) {
  is_among_keys(keys, c(table$declared[["ignore"]], table$declared$carried$accepted)) |
    is_among_keys(aliases, own_ignore(table$declared))
}

is_accepted_conflict <- function(table, column) {
  aliases <- value_keys(table$headers[column], table$text[[column]])
  is_accepted(table, entry_keys(table, column, conflict = TRUE), aliases)
}

# Returns the items that are still `unchecked`, and the keys of all that have been `accepted`.
sort_out_accepted <- function(items, table) {
  own <- own_ignore(table$declared)
  columns <- stats::na.omit(match_headers(table, own))
  # An entry that contradicts the outcome must be accepted by itself, unless the column that the
  # user ignores is one of DLTs.
  of_dlts <- table$headers[columns[column_is_about(table, columns, "dlt")]]
  by_column <- items$column %in% c(table$headers[columns], own) &
    (!items$doubt %in% conflict_kinds | items$column %in% of_dlts)
  accepted <- by_column | is_accepted(table, items$ignore, items$alias)
  items$alias <- NULL
  keys <- items$ignore[accepted & items$kind != "column"]
  list(
    unchecked = item_rows(items, !accepted), accepted = union(table$declared$carried$accepted, keys)
  )
}

item_rows <- function(items, rows) new_frame(lapply(items, `[`, rows))

# Adds `ignored`, the columns that `ignore` names. What an earlier reading ignored need not be there
# again, but anything else must be.
with_ignored <- function(table, declared_columns) {
  own <- table$declared[["ignore"]]
  ignore <- union(own, table$declared$carried$ignore)
  at <- match_headers(table, ignore)
  found <- !is.na(at) | ignore %in% table$sheets | is_other_parts(table, ignore)
  for (header in if (!all(found)) c(table$headers, table$sheets, left_out_mark)) {
    mark <- single_spaced(paste0(", ", header, ":"))
    found <- found | grepl(mark, single_spaced(paste0(", ", ignore)), fixed = TRUE)
  }
  if (!all(found)) {
    lines <- c(table$outside$text, row_lines(table, seq_along(table$rows)))
    found <- found | is_among_keys(ignore, lines)
  }
  unknown <- intersect(own, ignore[!found])
  if (length(unknown) > 0L) refuse_header(table, unknown[1L], "ignore")
  # A comment is carried into reports whether or not it has been accepted.
  if (any(at %in% declared_columns[names(declared_columns) != "comment"])) {
    abort_clash(
      "columns", table$declared$columns, "ignore", ignore, "A column is either read or ignored."
    )
  }
  if (!is.null(table$declared$carried)) table$declared$carried$ignore <- setdiff(ignore, own)
  table$declared$ignore <- ignore[found]
  table$ignored <- as.integer(at[!is.na(at)])
  table
}
