# SAS transport files and data sets, to a table. SAS stores dates, codes and amounts alike as
# numbers. A variable's *format* tells them apart, and the labels of a user's own format are kept in
# a catalogue that does not come with the file.

sas_table <- function(bytes, format, about) {
  rlang::check_installed("haven", "to read SAS files.")
  encoding <- about$declared$encoding
  data <- or_unreadable(
    if (format == "xpt") haven::read_xpt(bytes, .name_repair = "minimal") else
      haven::read_sas(bytes, encoding = encoding, .name_repair = "minimal"),
    about$source, "a SAS data set",
    "If it has accents or another alphabet, give its `encoding`. Otherwise export it again."
  )
  # A transport file does not record its encoding.
  if (format == "xpt") data <- decode_transport(data, encoding, about$source)
  labels <- vapply(data, function(x) as_cells(c(attr(x, "label", exact = TRUE), ""))[1L], "")
  dated <- names_a_date(names(data), labels, about$declared$columns)
  data[] <- Map(sas_column, data, dated)
  table <- frame_table(data, about$source)
  labels <- labels[table$places]
  # A variable whose name is not recognised is known by its label.
  vague <- is_about(table$topics, "other") & nzchar(labels)
  table$topics[vague] <- header_topics(labels[vague])
  table$margins <- unname(labels[is_about(table$topics, "dlt", "eval")])
  table
}

decode_transport <- function(data, encoding, source) {
  texts <- c(lapply(data, attr, "label", exact = TRUE), Filter(is.character, data))
  texts <- unique(as.character(unlist(texts, use.names = FALSE)))
  decode <- function(text, from) tryCatch(iconv(text, from, "UTF-8"), error = function(error) NA)
  fits <- function(from) identical(is.na(decode(texts, from)), is.na(texts))
  from <- Find(fits, encoding %||% c("UTF-8", "CP1252", "latin1"))
  if (is.null(from)) {
    abort_argument(
      "encoding", encoding, sprintf("the encoding of %s", source),
      "For example, SAS's WLATIN1 is \"CP1252\", and its WCYRILLIC is \"CP1251\"."
    )
  }
  if (from == "UTF-8") {
    return(data)
  }
  data[] <- lapply(data, function(column) {
    label <- attr(column, "label", exact = TRUE)
    if (is.character(column)) column[] <- decode(column, from)
    structure(column, label = if (!is.null(label)) decode(label, from))
  })
  data
}

# SAS's own formats, by what they show. Any other was defined by a user.
sas_formats <- c(
  time = paste0(
    "^(DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC)|[BE]8601(D[NTXZ]|LX)|",
    "IS8601D[NTZ]|NLDATM[A-Z]*|EURDFDT)$"
  ),
  date = paste0(
    "^(DATE|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|([BE]|IS)8601DA|MONYY|YYMON|",
    "WEEKDAT[EX]|WORDDAT[EX]|JULIAN|NLDATE[A-Z]*|EURDF(DD|DE|MY|WDX|WKX)|MINGUO|NENGO|",
    "DAY|DOWNAME|MONNAME|MONTH|QTRR?|WEEK(DAY|[UVW])|YEAR)$"
  ),
  other = paste0(
    "^(BEST[DX]?|[DEFZ]|COMMAX?|DOLLARX?|EUROX?|NUMX|NLNUMI?|NLBEST|PERCENTN?|PVALUE|NEGPAREN|",
    "FRACT|ROMAN|WORD[FS]|TIME|TIMEAMPM|TOD|HHMM|HOUR|MMSS|([BE]|IS)8601(LZ|T[MZ])|",
    "\\$(F|CHAR|ASCII|UPCASE|QUOTE|VARYING)?)$"
  )
)

# Without its width and decimals: "DATE9." is DATE.
sas_format_name <- function(column) {
  format <- attr(column, "format.sas", exact = TRUE)
  if (length(format) == 0L) "" else sub("[0-9]*(\\.[0-9]*)?$", "", toupper(format[1L]))
}

sas_format_kind <- function(column) {
  name <- sas_format_name(column)
  if (name == "") "other" else c(names(which(vapply(sas_formats, grepl, NA, name))), "user")[1L]
}

# The name of a user's format whose labels are absent, so that the column's codes could mean
# anything; otherwise "".
sas_user_format <- function(column) {
  unlabelled <- is.null(attr(column, "labels", exact = TRUE))
  if (unlabelled && sas_format_kind(column) == "user") sas_format_name(column) else ""
}

# Whether each variable is a date by its name (TRTSDT), its label or the role that it was given.
names_a_date <- function(names, labels, columns) {
  is_date_role <- function(roles) grepl("_date$", roles)
  grepl("(?i)(dtm?|dat)[0-9n]?$|date", names, perl = TRUE) |
    grepl("(?i)\\bdate", labels, perl = TRUE) |
    is_date_role(header_roles(header_topics(names))) |
    fold_text(names) %in% fold_text(as.character(unlist(columns[is_date_role(names(columns))])))
}

# A column from haven with its dates as R's dates, and with the labels of its missing values.
# `dated` is whether numbers without a date's format are expected to be dates.
sas_column <- function(column, dated = FALSE) {
  if (anyNA(attr(column, "labels", exact = TRUE))) {
    return(with_missing_labels(column))
  }
  kind <- sas_format_kind(column)
  # haven takes any format that begins with DATE for a date, even DATEAMPM.
  if (inherits(column, "Date") && kind %in% c("time", "user")) column <- unclass(column) + sas_epoch
  if (!is.numeric(column) || is.object(column)) {
    return(column)
  }
  numbers <- as.vector(column)
  if (dated && !kind %in% c("date", "time")) kind <- likely_date_kind(numbers)
  switch(kind,
    date = .Date(numbers - sas_epoch), time = .POSIXct(numbers - sas_epoch * 86400, "UTC"), column
  )
}

# SAS counts days, or seconds, from 1960: this many days before R's 1970.
sas_epoch <- 3653

# Whether the numbers fall in the years 1980 to 2069 as days, as seconds, or neither.
likely_date_kind <- function(numbers) {
  are_days <- function(days) !all(is.na(days)) && all(days >= 7305 & days < 40178, na.rm = TRUE)
  if (are_days(numbers)) "date" else if (are_days(numbers / 86400)) "time" else "other"
}

# SAS and Stata have several missing values, such as .N, and a format can label each.
with_missing_labels <- function(column) {
  labels <- attr(column, "labels", exact = TRUE)
  key <- function(values) {
    values <- as.vector(unclass(values))
    tags <- if (is.double(values) && rlang::is_installed("haven")) haven::na_tag(values)
    ifelse(is.na(values), paste0(".", tolower(tags)), number_text(values))
  }
  keys <- key(column)
  text <- names(labels)[match(keys, key(labels))]
  text[is.na(column) & tolower(text) %in% "missing"] <- NA
  ifelse(is.na(text) & !is.na(column), keys, text)
}
