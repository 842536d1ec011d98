# What the user declares about a table: the arguments of i3p3_read_trial(), and those of an earlier
# reading. They are kept as `table$declared`.

check_declarations <- function(sheet, encoding, columns, ignore, date_order, codes) {
  if (is.list(columns) && all(vapply(columns, is.character, NA))) {
    columns <- headers_by_role(columns)
  }
  list(
    sheet = sheet, encoding = encoding, columns = check_roles(check_headers(columns, "columns")),
    ignore = unname(check_headers(ignore, "ignore")),
    date_order = if (!is.null(date_order)) check_choice(date_order, "date_order", date_orders),
    codes = check_codes(codes)
  )
}

# list(dlt = c("A", "B")) becomes c(dlt = "A", dlt = "B").
headers_by_role <- function(headers) {
  stats::setNames(as.character(unlist(headers)), rep(rlang::names2(headers), lengths(headers)))
}

check_headers <- function(headers, name) {
  if (length(headers) == 0L && (is.null(headers) || is.character(headers))) {
    return(NULL)
  }
  if (!is.character(headers) || !all(vapply(headers, is_string, NA))) {
    abort_argument(name, headers, "NULL, or headers of the table as strings")
  }
  enc2utf8(c(headers))
}

# The roles for which `columns` may name several headers.
repeatable_roles <- c("dlt", "dose", "dlt_term", "comment")

check_roles <- function(columns) {
  if (is.null(columns)) {
    return(NULL)
  }
  # R names the parts of c(dlt = c("A", "B")) dlt1 and dlt2.
  roles <- names(columns) <- sub("[0-9]+$", "", rlang::names2(columns))
  wrong <- roles[!roles %in% names(role_names) | duplicated(roles) & !roles %in% repeatable_roles]
  if (length(wrong) > 0L) {
    abort_i3p3(
      sprintf(
        "`columns` must name each header by a role of its own, not by %s.", quote_text(wrong[1L])
      ),
      sprintf(
        "For example: `c(dose = \"TRT01A\", dlt = \"DLTFL\")`. The roles are %s.",
        enumerate(names(role_names))
      ),
      argument = "columns"
    )
  }
  columns
}

# The declarations of `reading`, which is a trial, or a result that was computed from one.
earlier_declarations <- function(reading) {
  if (is.null(reading)) {
    return(NULL)
  }
  found <- attr(reading, "reading") %||% if (is.list(reading)) reading[["reading"]] %||% reading
  if (!is.list(found) || !is.list(found[["declared"]])) {
    abort_argument(
      "reading", reading, "NULL, or a trial from `i3p3_read_trial()`",
      "A trial that was read before version 0.3.0 does not record its arguments: read it again."
    )
  }
  c(found$declared, list(accepted = found[["accepted"]]))
}

# The options that apply to each format of file.
format_options <- list(
  text = "encoding", xpt = "encoding", sas7bdat = "encoding", xlsx = "sheet", xls = "sheet"
)

# New declarations take the place of earlier ones. Some count for less when they are only `carried`
# over: what the earlier reading ignored and accepted.
join_declarations <- function(declared, earlier, format) {
  options <- format_options[[format]]
  encoding <- declared$encoding
  if (!is.null(encoding) && (!is_string(encoding) || !"encoding" %in% options)) {
    abort_argument("encoding", encoding, "NULL, or for a text or SAS file the name of an encoding")
  }
  if (!is.null(declared$sheet) && !"sheet" %in% options) {
    abort_argument("sheet", declared$sheet, "NULL, unless the file is an Excel workbook")
  }
  if (!is.null(earlier)) {
    declared$carried <- list(
      ignore = setdiff(earlier[["ignore"]], declared$columns), accepted = earlier$accepted
    )
  }
  for (own in c(options, "date_order")) declared[[own]] <- declared[[own]] %||% earlier[[own]]
  columns <- earlier$columns
  replaced <- names(columns) %in% names(declared$columns) |
    columns %in% c(declared$columns, declared$ignore)
  declared$columns <- c(columns[!replaced], declared$columns)
  declared$codes <- c(
    earlier$codes[!names(earlier$codes) %in% names(declared$codes)], declared$codes
  )
  declared
}

# The number of each header's column, or NA. Case and spaces do not matter.
match_headers <- function(table, headers) {
  at <- match(headers, table$headers)
  ifelse(is.na(at), match(fold_text(headers), fold_text(table$headers)), at)
}

named_columns <- function(table, headers, argument) {
  at <- match_headers(table, headers)
  if (anyNA(at)) refuse_header(table, headers[is.na(at)][1L], argument)
  stats::setNames(as.integer(at), names(headers))
}

refuse_header <- function(table, header, argument) {
  refuse_table(
    table,
    sprintf("`%s` names %s, which is no header of %s.", argument, quote_text(header), table$source),
    if (argument == "columns" && !is.null(table$declared$carried)) {
      "The name may come from `reading`. If the column was renamed, give its header in `columns`."
    },
    argument = argument,
    plain = sprintf("The file has no column %s. Pick the one that replaced it.", quote_text(header))
  )
}
