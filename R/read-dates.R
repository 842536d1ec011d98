# Dates in their usual spellings. Where day and month could be swapped, both readings are kept.

date_orders <- c("dmy", "mdy", "ymd")

# The start of each month's name in English, German, French, Spanish and Italian.
month_patterns <- paste0("^(", c(
  "jan|j\u00e4n|ene|gen", "feb|f\u00e9v|fev", "mar|m\u00e4r|mrz", "apr|avr|abr", "ma[yig]",
  "jun|juin|giu", "jul|juil|lug", "aug|ao|ago", "se[pt]", "o[ckt]t", "nov", "d[e\u00e9i][cz]"
), ")")

time_pattern <- paste0(
  "(?:t|,? |:)([0-9]{1,2}):([0-9]{2})(?::[0-9.]+)? ?([ap]m)? ?(?:z|utc|gmt|[-+][0-9:]{2,5})?$"
)

# A matrix of days since 1970, with a column for each of `date_orders`; NA where the text is no such
# date. A time of day is the fraction.
date_readings <- function(text) remembered("date", text, parse_dates(text))

parse_dates <- function(text) {
  text <- tolower(text)
  clock <- captures(text, time_pattern, 3L)
  hour <- as.numeric(clock[, 1L])
  hour <- ifelse(clock[, 3L] %in% c("am", "pm"), hour %% 12 + 12 * (clock[, 3L] == "pm"), hour)
  time <- ifelse(is.na(hour), 0, pmin(hour + as.numeric(clock[, 2L]) / 60, 23.99) / 24)
  text <- respell(sub(time_pattern, "", text, perl = TRUE), c(
    "^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\\W+|(?<=[0-9])(st|nd|rd|th)\\b| of| de(?= )" = "",
    # As an argument's name, what is not ASCII would be mangled outside UTF-8 locales.
    stats::setNames(c("", "-"), c("\u65e5$", "[\u5e74\u6708]")),
    "^((?:19|20)[0-9]{2})([01][0-9])([0-3][0-9])$" = "\\1-\\2-\\3",
    "(?<=[0-9])(?=\\p{L})|(?<=\\p{L})(?=[0-9])" = " "
  ))
  parts <- captures(
    text, "^([0-9]{1,4}|\\p{L}+)[-/., ]+([0-9]{1,2}|\\p{L}+)[-/., ]+([0-9]{1,4})\\.?$", 3L
  )
  numbers <- matrix(suppressWarnings(as.numeric(parts)), ncol = 3L)
  named <- !is.na(parts) & is.na(numbers)
  for (month in 1:12) numbers[named & grepl(month_patterns[month], parts, perl = TRUE)] <- month
  # Where the year or the month shows its place, that order is used, whatever was declared.
  fixed <- ifelse(
    named[, 1L], 2L, ifelse(nchar(parts[, 1L]) == 4L, 3L, ifelse(named[, 2L], 1L, NA))
  )
  places <- rbind(c(3L, 2L, 1L), c(3L, 1L, 2L), c(1L, 2L, 3L))
  # A spreadsheet's own count of days, from the years 1995 to 2064.
  serial <- read_numbers(text)
  serial <- ifelse(serial >= 35000 & serial < 60000, serial - 25569, NA)
  days <- vapply(1:3, function(order) {
    own <- ifelse(is.na(fixed), order, fixed)
    field <- function(i) numbers[cbind(seq_along(text), places[own, i])]
    year <- field(1L) + ifelse(field(1L) < 69, 2000, ifelse(field(1L) < 100, 1900, 0))
    date <- as.Date(sprintf("%.0f-%.0f-%.0f", year, field(2L), field(3L)), "%Y-%m-%d")
    written <- ifelse(year >= 1900 & field(3L) <= 31, as.numeric(date) + time, NA)
    ifelse(is.na(serial), written, serial)
  }, numeric(length(text)))
  matrix(days, ncol = 3L, dimnames = list(NULL, date_orders))
}

# A matrix of the groups in `pattern`, NA where it does not match.
captures <- function(text, pattern, groups) {
  found <- regexpr(pattern, text, perl = TRUE)
  start <- attr(found, "capture.start")
  parts <- substring(rep(text, groups), start, start + attr(found, "capture.length") - 1L)
  matrix(replace(parts, rep(found < 0L, groups), NA), ncol = groups)
}

# Judged on a sample, since only the kind of column is wanted.
looks_like_date <- function(values) {
  values <- utils::head(values, 50L)
  rowSums(!is.na(date_readings(values))) > 0L
}

# Reads the columns of dates once, and adds the `date_orders` that they could be in.
with_dates <- function(table, design) {
  for (column in columns_for(table, "start_date", "dlt_date", "left_date")) {
    table <- without_impossible_dates(table, column)
  }
  # Dates such as "March 2024" are not needed where cohorts give the order and there is no window.
  if (has_role(table, "cohort") && is.null(design$window)) {
    vague <- Filter(function(i) all(is.na(table$dates[[i]])), columns_for(table, "start_date"))
    table <- without_role(table, "start_date", vague)
  }
  table$date_orders <- possible_orders(table)
  table
}

# No patient was treated outside these days. Castor writes a missing date as one in 2995 to 2999,
# and other systems use 1900 or 9999.
possible_days <- as.numeric(as.Date(c("1950-01-01", "2199-12-31")))

# Empties such cells. They are unchecked where the row needs that date.
without_impossible_dates <- function(table, column) {
  days <- column_dates(table, column)
  possible <- days >= possible_days[1L] & days <= possible_days[2L]
  impossible <- rowSums(!is.na(days)) > 0L & rowSums(possible, na.rm = TRUE) == 0L
  if (any(impossible)) {
    needed <- column %in% columns_for(table, "start_date") |
      !read_outcome_words(role_text(table, "dlt")) %in% "no"
    table <- with_unchecked_entries(
      table, column, impossible & needed, detail = "not a possible date, so read as missing"
    )
    table$text[[column]][impossible] <- ""
    days[impossible, ] <- NA
  }
  table$dates[[column]] <- days
  table
}

column_dates <- function(table, column) {
  if (!is.null(table$dates[[column]])) {
    return(table$dates[[column]])
  }
  days <- table$days[[column]]
  if (!is.null(days)) {
    return(
      matrix(replace(days, !is.finite(days), NA), length(days), 3L, FALSE, list(NULL, date_orders))
    )
  }
  text <- table$text[[column]]
  distinct <- unique(text)
  date_readings(distinct)[match(text, distinct), , drop = FALSE]
}

# Those of `date_orders` in which the table's dates could be written.
possible_orders <- function(table) {
  columns <- columns_for(table, "start_date", "dlt_date")
  orders <- table$declared$date_order %||% stated_order(c(table$headers[columns], table$margins))
  for (column in columns) {
    orders <- orders_of_all_parts(table, column, orders)
    text <- table$text[[column]]
    valid <- !is.na(column_dates(table, column)[, orders, drop = FALSE])
    given <- !is_denial(text)
    fitting <- colSums(!valid & given) == 0L
    refuse_cells(
      table, column, !any(fitting) & given & !valid[, which.max(colSums(valid))],
      "is not a date, or not in the spelling of the others",
      "Write it as 2024-03-18, or ignore the column."
    )
    orders <- orders[fitting]
    if (is.null(table$declared$date_order)) check_half_converted(table, column)
  }
  if (readings_differ(table, columns, orders)) likelier_orders(table, columns, orders) else orders
}

stated_order <- function(text) {
  spellings <- c(dmy = "dd?\\Wmm?\\Wyy", mdy = "mm?\\Wdd?\\Wyy", ymd = "(?<!y)yy\\Wmm\\Wdd")
  stated <- vapply(spellings, function(x) any(grepl(x, tolower(text), perl = TRUE)), NA)
  if (sum(stated) == 1L) date_orders[stated] else date_orders
}

readings_differ <- function(table, columns, orders) {
  any(vapply(columns, function(column) {
    days <- column_dates(table, column)[, orders, drop = FALSE]
    any(days != days[, 1L], na.rm = TRUE)
  }, NA))
}

likelier_orders <- function(table, columns, orders) {
  narrow <- function(orders, chosen) if (any(chosen)) orders[chosen] else orders
  # A two-digit year comes first only if that brings the dates closer together.
  days <- do.call(rbind, lapply(columns, column_dates, table = table))[, orders, drop = FALSE]
  spans <- apply(days, 2L, function(x) diff(range(x, na.rm = TRUE)))
  year_first <- "ymd" %in% orders && all(spans[orders != "ymd"] > spans[["ymd"]])
  orders <- narrow(orders, if (year_first) orders == "ymd" | spans < 3000 else orders != "ymd")
  # Nobody writes the month first with points.
  text <- unlist(table$text[columns])
  if (!any(grepl("^[0-9]{1,2}[-/ ]", text))) orders <- narrow(orders, orders != "mdy")
  # The table's other dates, such as those of birth, are in the same spelling.
  for (column in setdiff(which(is_about(table$topics, "date", "baseline")), columns)) {
    values <- utils::head(
      grep("^[0-9]{1,2}[-/][0-9]{1,2}[-/]", unique(table$text[[column]]), value = TRUE), 500L
    )
    orders <- narrow(orders, colSums(is.na(date_readings(values)[, orders, drop = FALSE])) == 0L)
  }
  orders
}

# A spreadsheet set to the other order turns 03/04/2024 into the wrong date, and leaves 13/04/2024
# as text.
check_half_converted <- function(table, column) {
  text <- table$text[[column]]
  day <- as.integer(captures(text, "^[0-9]{4}-[0-9]{2}-([0-9]{2})", 1L))
  left <- matrix(as.integer(captures(text, "^([0-9]{1,2})[-/]([0-9]{1,2})[-/]", 2L)), ncol = 2L)
  as_text <- !is.na(left[, 1L])
  swappable <- !all(is.na(day)) && all(day <= 12L, na.rm = TRUE)
  if (swappable && all(pmax(left[, 1L], left[, 2L])[as_text] > 12L)) {
    refuse_cells(
      table, column, as_text,
      "is text among dates whose day and month a spreadsheet may have swapped",
      "Check every date in the column, and write them all as 2024-03-18."
    )
  }
}

refuse_swappable <- function(table, column, orders, consequence) {
  days <- column_dates(table, column)[, orders, drop = FALSE]
  refuse_cells(
    table, column, rowSums(days != days[, 1L], na.rm = TRUE) > 0L,
    paste("could have its day and month swapped,", consequence),
    "Write dates as 2024-03-18, or give the order of their day, month and year:",
    candidates = lapply(orders, function(order) list(date_order = order)), argument = "date_order"
  )
}

# Adds `start_date`, `dlt_date` and `followup` to `table$values`, as far as the table has them.
with_times <- function(table, design) {
  orders <- table$date_orders
  dated <- columns_for(table, "start_date", "dlt_date")
  if (readings_differ(table, dated, orders)) {
    for (column in if (!is.null(design$window)) dated) {
      refuse_swappable(table, column, orders, "and the design's DLT window needs the true date")
    }
    table <- with_note(table, paste(
      "Day and month could be swapped in the dates. The trial is the same either way, but the",
      "dates were not kept; declare the date order to keep them."
    ))
  } else {
    for (role in c("start_date", "dlt_date")) {
      table$values[[role]] <- read_agreed(table, role, function(column) {
        days <- column_dates(table, column)[, orders[1L]]
        # A file's time of day only breaks ties: a trial counts whole days.
        exact <- is.null(table$origin) && !is.null(table$days[[column]])
        structure(unname(if (exact) days else floor(days)), class = "Date")
      })
    }
  }
  table$values$followup <- read_agreed(table, "followup", function(column) {
    text <- table$text[[column]]
    days <- read_days(text, table$headers[column])
    refuse_cells(
      table, column, !is_void(text) & (is.na(days) | days < 0),
      "is not a number of days, 0 or more",
      "Give the days since the first dose."
    )
    days
  })
  check_dlt_dates(table)
  with_left_dates(table, design)
}

# Adds `left_date` for the patients who are not evaluable. Any other patient without a DLT who left
# is unchecked, unless the dates or another column show that the DLT window was over by then.
with_left_dates <- function(table, design) {
  column <- columns_for(table, "left_date")[1L]
  if (is.na(column) || table$counts) {
    return(without_role(table, "left_date"))
  }
  values <- table$values
  given <- !is_denial(table$text[[column]])
  days <- column_dates(table, column)[, table$date_orders, drop = FALSE]
  fitting <- colSums(is.na(days) & given) == 0L
  if (any(fitting)) days <- days[, fitting, drop = FALSE]
  exact <- is.null(table$origin) && !is.null(table$days[[column]])
  left <- ifelse(rowSums(days != days[, 1L]) == 0L, days[, 1L], NA)
  if (!exact) left <- floor(left)
  followed <- left - as.numeric(values$start_date %||% NA)
  left[which(followed <= -1)] <- NA
  final <- values$dlt %in% 1L |
    values$dlt %in% 0L & (values$confirmed | (followed >= design$window %||% NA) %in% TRUE)
  table$values$left_date <- .Date(as.numeric(replace(left, values$evaluable, NA)))
  early <- counts_as_no(table) & (followed < design$window %||% NA) %in% TRUE
  with_unchecked_entries(
    table, column, given & ifelse(values$evaluable, !final, is.na(left)),
    doubt = ifelse(early, "leaving", "decisive"),
    detail = ifelse(early, "within the DLT window", NA)
  )
}

read_days <- function(text, header) {
  days <- read_numbers(sub(" ?d(ays?)?$", "", tolower(text)))
  header <- tolower(header)
  days * if (grepl("month|year|hour|cycle", header)) NA else if (grepl("week|wk", header)) 7 else 1
}

check_dlt_dates <- function(table) {
  values <- table$values
  for (column in columns_for(table, "dlt_date")) {
    dated <- rowSums(!is.na(column_dates(table, column))) > 0L
    refuse_dlt_evidence(
      table, column, dated & !(values$dlt > 0L) %in% TRUE,
      "is the date of a DLT, but the row has none"
    )
    refuse_cells(
      table, column, floor(as.numeric(values$dlt_date)) < floor(as.numeric(values$start_date)),
      "is before the patient's first dose", "Correct one of the two dates."
    )
  }
}
