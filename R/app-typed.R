# What was typed into a field, as a value; and a value as the text that would give it.

# `read` is function(text, name), and `write` its inverse, which only a design's fields need.
field_types <- function() {
  type <- function(read, write) list(read = read, write = write)
  as_is <- function(text, name) text
  listed <- function(write) function(value) toString(write(value))
  yes_no <- type(function(text, name) text == "yes", function(value) if (value) "yes" else "no")
  list(
    number = type(typed_number, plain_number),
    rate = type(typed_number, plain_percent),
    numbers = type(typed_numbers, listed(plain_number)),
    sizes = type(typed_sizes, listed(plain_number)),
    rates = type(typed_numbers, listed(plain_percent)),
    rate_rows = type(typed_rows, NULL),
    bounds = type(typed_bounds, listed(function(x) ifelse(is.na(x), "-", x))),
    counts = type(typed_counts, as_ranges),
    increase = type(typed_increase, increase_text),
    label = type(function(text, name) numbers_if_all(text), label_text),
    cells = type(typed_cells, cells_text),
    added = type(typed_added, added_text),
    flag = type(yes_no$read, function(value) if (value) "yes" else ""),
    yes_no = yes_no,
    choice = type(as_is, identity),
    choices = type(function(text, name) list_items(text), function(x) paste(x, collapse = ",")),
    text = type(as_is, identity),
    hidden = type(as_is, identity)
  )
}

# NULL for a blank field.
field_value <- function(values, name) {
  field <- app_fields()[[name]]
  text <- values[[name]]
  if (nchar(text, "bytes") > app_limits$characters) {
    abort_argument(
      name, text, sprintf("at most %s characters in the app", number(app_limits$characters))
    )
  }
  if (nzchar(text)) {
    value <- field_types()[[field$type]]$read(text, name)
    if (!is.null(field$choices)) {
      lapply(list_items(text), check_choice, name, unname(field$choices[nzchar(field$choices)]))
    }
    value
  }
}

plain_percent <- function(x) paste0(plain_number(signif(100 * x, 15L)), "%")

label_text <- function(x) if (is.numeric(x)) plain_number(x) else x

decimal_pattern <- "[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)?"

is_decimal <- function(text) grepl(paste0("^", decimal_pattern, "$"), text)

# "0.3", "30%" or "1/3", to the digits that the code on screen shows. NA for anything else.
as_numbers <- function(text) {
  text <- sub("%$", "/100", gsub(" *([%/]) *", "\\1", gsub("\u2212", "-", text)))
  vapply(strsplit(text, "/(?=.)", perl = TRUE), function(parts) {
    if (identical(parts, "Inf")) {
      return(Inf)
    }
    if (!length(parts) %in% 1:2 || !all(is_decimal(parts))) {
      return(NA_real_)
    }
    as.numeric(plain_number(Reduce(`/`, as.numeric(parts))))
  }, 0)
}

typed_number <- function(text, name) {
  value <- as_numbers(text)
  if (is.na(value)) abort_argument(name, text, "a number", "Use a point for decimals.")
  value
}

# Counts, of which some may be a dash for none.
typed_bounds <- function(text, name) {
  items <- list_items(text)
  none <- tolower(items) %in% c("-", "\u2013", "na", "none")
  counts <- as_numbers(replace(items, none, "0"))
  if (anyNA(counts) || length(counts) == 0L) {
    abort_argument(name, text, "a count or a dash for each look", "For example: -, 5, 7.")
  }
  replace(counts, none, NA)
}

list_items <- function(text, separator = "[,;[:space:]]+") {
  items <- trim(strsplit(text, separator)[[1L]])
  items[nzchar(items)]
}

as_percentages <- function(cells) ifelse(is_decimal(cells), paste0(cells, "%"), cells)

# Beside percentages, as in "25-35%", numbers without a sign are percentages too, unless they look
# more like fractions.
with_percent_signs <- function(cells, beside_percent = any(endsWith(cells, "%"))) {
  if (beside_percent && are_percentages(list(cells), beside_percent)) {
    return(as_percentages(cells))
  }
  numbers <- as_numbers(cells)
  unsure <- which(any(endsWith(cells, "%")) & is_decimal(cells) & numbers > 0 & numbers <= 1)
  for (i in utils::head(unsure, 3L)) {
    warn_i3p3(sprintf(
      "%s has no %% sign, and is read as %s.", quote_text(cells[i]), plain_percent(numbers[i])
    ))
  }
  cells
}

# A few large numbers among fractions are more likely to be mistakes, and are then refused by name.
are_percentages <- function(rows, beside_percent = any(endsWith(unlist(rows), "%"))) {
  numbers <- lapply(rows, function(cells) as.numeric(cells[is_decimal(cells)]))
  large <- vapply(numbers, function(x) sum(x > 1 | beside_percent & x == 1), 0L)
  fractions <- vapply(numbers, function(x) sum(x > 0 & x < 1), 0L)
  sum(large) > sum(fractions) && all(large > 0L | fractions == 0L)
}

# "25% to 35%" and "25%-35%" are two numbers too.
typed_numbers <- function(text, name, beside_percent = grepl("%", text, fixed = TRUE)) {
  spaced <- gsub("(?<=[0-9%])(-|\u2013)| to | [-\u2013] ", " ", gsub(" +%", "%", text), perl = TRUE)
  values <- as_numbers(with_percent_signs(list_items(spaced), beside_percent))
  if (length(values) == 0L || anyNA(values)) {
    abort_argument(name, text, "numbers, with a comma after each", "Use a point for decimals.")
  }
  values
}

typed_lines <- function(text, name) {
  lapply(list_items(text, "\n"), typed_numbers, name, grepl("%", text, fixed = TRUE))
}

# One line gives a vector, and several give the code for a matrix.
typed_rows <- function(text, name) {
  rows <- typed_lines(text, name)
  if (length(unique(lengths(rows))) > 1L) {
    abort_argument(name, text, "lines with the same number of rates")
  }
  if (length(rows) == 1L) rows[[1L]] else make_call("rbind", rows)
}

# A list is a schedule. A range gives the code for cohorts of any size within it.
typed_sizes <- function(text, name) {
  if (!grepl("[0-9] *(-|\u2013|to|or)", text)) {
    return(typed_numbers(text, name))
  }
  if (!grepl("^[0-9]{1,3} *(-|\u2013|to|or) *[0-9]{1,3}$", text)) {
    abort_argument(name, text, "one size, one range such as 3-6, or a list such as 1, 1, 3")
  }
  call("i3p3_random_cohort", typed_counts(sub("or", ",", text, fixed = TRUE), name))
}

# Here "3 to 20" and "3-20" stand for every whole number between.
typed_counts <- function(text, name) {
  items <- list_items(gsub(" *(-|\u2013|:|to) *", "-", text))
  if (length(items) == 0L || !all(grepl("^[0-9]{1,4}(-[0-9]{1,4})?$", items))) {
    abort_argument(name, text, "whole numbers such as 10, 20, or a range such as 3 to 20")
  }
  ends <- lapply(strsplit(items, "-", fixed = TRUE), as.numeric)
  as.numeric(unique(unlist(lapply(ends, function(x) min(x):max(x)))))
}

numbers_if_all <- function(labels) {
  plain <- gsub("\u2212", "-", labels)
  if (all(is_decimal(plain))) as.numeric(plain) else labels
}

# A matrix of what `pattern` captures from each entry of a list.
typed_entries <- function(text, name, pattern, example) {
  entries <- list_items(text, "[,;]")
  found <- regmatches(entries, regexec(pattern, entries, ignore.case = TRUE))
  if (length(found) == 0L || any(lengths(found) == 0L)) {
    abort_argument(name, text, paste("entries in the form", quote_text(example)))
  }
  do.call(rbind, found)[, -1L, drop = FALSE]
}

typed_cells <- function(text, name) {
  cells <- typed_entries(
    text, name, "^([0-9]+) *(?:of|in|/) *([0-9]+) *[:= ] *([a-z]+)$", "1 of 2: D; 2 of 6: S"
  )
  rlang::call2(
    "data.frame", n = as.numeric(cells[, 2L]), dlt = as.numeric(cells[, 1L]),
    decision = toupper(cells[, 3L])
  )
}

cells_text <- function(cells) {
  paste(sprintf("%d of %d: %s", cells$dlt, cells$n, cells$decision), collapse = "; ")
}

typed_increase <- function(text, name) {
  if (!grepl("from", text, fixed = TRUE)) {
    return(typed_number(text, name))
  }
  ranges <- typed_entries(text, name, "^(.+) +from +([^ ]+)$", "100% from 0; 50% from 100")
  numbers <- function(column) unname(vapply(ranges[, column], typed_number, 0, name))
  call("data.frame", from = numbers(2L), increase = numbers(1L))
}

increase_text <- function(limit) {
  if (!is.list(limit)) {
    return(plain_percent(limit))
  }
  paste(plain_percent(limit$increase), "from", plain_number(limit$from), collapse = "; ")
}

typed_added <- function(text, name) {
  added <- typed_entries(text, name, "^([^ ]+) +from +(?:cohort +)?([0-9]+)$", "2a from cohort 4")
  call("data.frame", level = numbers_if_all(added[, 1L]), from_cohort = as.numeric(added[, 2L]))
}

added_text <- function(added) {
  paste(label_text(added$level), "from cohort", added$from_cohort, collapse = "; ")
}
