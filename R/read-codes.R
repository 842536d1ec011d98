# Columns that hold codes. The meanings come from the argument `codes`, or from a list in the header
# such as "DLT (1 = No, 2 = Yes)". Each code is replaced by its meaning before the cells are read.

is_coding <- function(x) {
  is.vector(x) && all(length(x) > 0L, rlang::is_named(x), vapply(x, is.atomic, NA), lengths(x) > 0L)
}

# Returns, for each role or header, its codes as text, named by their meanings.
check_codes <- function(codes) {
  if (length(codes) == 0L && (is.null(codes) || is.list(codes))) {
    return(NULL)
  }
  example <- "For example: `codes = list(dlt = c(no = 1, yes = 2))`."
  if (!is.list(codes) || !rlang::is_dictionaryish(codes) || !all(vapply(codes, is_coding, NA))) {
    abort_argument(
      "codes", codes, "a list, named by role or header, of codes named by their meanings", example
    )
  }
  lapply(codes, function(coding) {
    coding <- headers_by_role(lapply(coding, as_cells))
    repeated <- coding[duplicated(code_keys(coding))]
    if (length(repeated) > 0L) {
      abort_i3p3(
        sprintf("`codes` gives the code %s two meanings.", quote_text(repeated[1L])), example,
        argument = "codes",
        plain = sprintf("The code %s has two meanings.", quote_text(repeated[1L]))
      )
    }
    coding
  })
}

# "1.0" is the code 1, and "x" is the code "X".
code_keys <- function(text) {
  per_value(text, function(x) ifelse(is.na(read_numbers(x)), fold_text(x), read_numbers(x)))
}

# `roles` has each column's declared role, or else that of its header. Adds `coded`, the columns
# that were decoded, and `unlisted`, for each the rows that hold a number with no meaning.
with_codes <- function(table, roles) {
  declared <- table$declared$codes
  codings <- vector("list", length(roles))
  listing <- !roles %in% c("dose", "level", "cohort", "patient", "start_date", "dlt_date") &
    grepl(code_pattern, tolower(table$headers), perl = TRUE)
  codings[listing] <- lapply(table$headers[listing], code_list)
  exclusive <- vapply(codings, function(x) length(x) > 0L && are_unusual_codes(x), NA)
  for (name in names(declared)) {
    columns <- setdiff(which(roles == name), table$ignored)
    if (length(columns) == 0L && !is_other_parts(table, name)) {
      columns <- named_columns(table, name, "codes")
    }
    codings[columns] <- declared[name]
    exclusive[columns] <- TRUE
  }
  # A meaning for empty cells does not apply to footnotes, or to places that await a patient.
  doseless <- Reduce(`&`, lapply(table$text[roles %in% dose_roles], is_void)) %||% FALSE
  table$coded <- which(lengths(codings) > 0L)
  table$unlisted <- vector("list", length(roles))
  for (i in table$coded) {
    text <- table$text[[i]]
    at <- match(code_keys(text), code_keys(codings[[i]]))
    at[!nzchar(text) & doseless] <- NA
    table$unlisted[[i]] <- table$rows[exclusive[i] & is.na(at) & !is.na(read_numbers(text))]
    table$text[[i]] <- as.character(ifelse(is.na(at), text, names(codings[[i]])[at]))
    table$days[i] <- list(NULL)
  }
  table
}

# An entry in a list of codes: "1 = Yes", "2 - No", "0 no" or "Yes = 1".
code_pattern <- paste0(
  "(?<![a-z0-9.])(?<!cycle |day |grade )[0-9]{1,2}(?: ?[=:] ?[a-z]+(?: [a-z]{2,})*|",
  "[-\u2013,.) ]+(?:yes|no|pending|not evaluable)\\b(?! ?/ ?(?:yes|no)))|",
  "\\b(?:yes|no|y|n) ?[-=:(] ?[0-9]\\b"
)

# The codes that `text` lists, named by their meanings.
code_list <- function(text) {
  text <- tolower(text)
  entries <- unlist(regmatches(text, gregexpr(code_pattern, text, perl = TRUE)))
  stats::setNames(gsub("[^0-9]", "", entries), plain_words(gsub("[0-9]", "", entries)))
}

# Whether the codes differ from 1 for Yes and 0 for No.
are_unusual_codes <- function(codes) {
  meanings <- read_outcome_words(names(codes))
  any(meanings %in% "yes" & codes != "1", meanings %in% "no" & codes == "1")
}

# Refuses numbers whose meaning is not known, in the columns that are read.
check_coded_columns <- function(table) {
  for (column in setdiff(table$roles, columns_for(table, "patient", "comment"))) {
    text <- table$text[[column]]
    refuse_codes(
      table, column, table$rows %in% table$unlisted[[column]], "is not among the column's codes"
    )
    if (column %in% table$coded) next
    format <- table$formats[column]
    if (nzchar(format)) {
      refuse_codes(
        table, column, !is.na(read_numbers(text)) & is.null(table$days[[column]]),
        sprintf("is a code of the SAS format %s, whose labels are not in the file", format)
      )
    }
    if (column %in% columns_for(table, "dlt", status_roles)) check_distant_keys(table, column)
  }
}

# A key elsewhere in the file cannot be tied to one column with certainty.
check_distant_keys <- function(table, column) {
  binary <- table$text[[column]] %in% c("0", "1") & !table$counts
  for (key in if (any(binary)) table$margins) {
    refuse_codes(
      table, column, binary & are_unusual_codes(code_list(key)),
      sprintf("may be a code from the key %s", quote_text(key))
    )
  }
}

# No call is suggested, since only the user knows which code is which.
refuse_codes <- function(table, column, bad, problem, hint = NULL) {
  if (!any(bad, na.rm = TRUE)) {
    return(invisible())
  }
  role <- names(table$roles)[match(column, table$roles)]
  flags <- c("dlt", status_roles, "backfill", "expansion", "response", "moderate", "event")
  coding <- if (role %in% flags) quote(c(no = 1, yes = 2)) else quote(c("its meaning" = 1))
  # A role's codes would apply to each of its columns.
  by_role <- length(columns_for(table, role)) == 1L && role != "drug"
  name <- if (by_role) role else table$headers[column]
  refuse_cells(
    table, column, bad, problem,
    c(
      hint, "If these are codes, say what each of them means.",
      sprintf(
        "For column %s, give them in the form `codes = %s`.", quote_text(table$headers[column]),
        code_line(as.call(c(quote(list), stats::setNames(list(coding), name))))
      )
    ),
    argument = "codes", entries = utils::head(sort(filled_values(table$text[[column]])), 20L)
  )
}
