# Which column of a table of trial data holds what. Files and data frames follow the same rules.

# Headers as they are compared: lower case, letters and digits only.
column_headers <- list(
  patient = paste0(
    "^(id|u?subjid|ptid|(patient|subject|participant|pt)(id|no|nr|num|number|code)?)$"
  ),
  cohort = "^cohort(id|no|nr|num|number)?$",
  level = "^(dose)?level$",
  dose = "^(dose|doseamount|dosage)$",
  n = "^(n|(n|noof|numberof)?patients|cohortsize)$",
  dlt = "^(n|noof|numberof)?(dlts?|doselimitingtoxicit(y|ies))(yn|yesno)?$",
  evaluable = "^(dlt)?evaluable(fordlt)?(yn|yesno)?$"
)

dose_units <- "^([mnu]?g|m?l|i?u|gy|[mg]bq|mci)(/?(m2|kg|day|d))*$"

# The role of each header, or NA; and the unit of a dose, as in "Dose (mg)" or "dose_mg".
read_headers <- function(headers) {
  bracket <- "^([^([]*)[([]([^])]*)[])].*$"
  bracketed <- grepl(bracket, headers)
  words <- gsub("[^\\p{L}\\p{N}]", "", fold_unit(sub(bracket, "\\1", headers)), perl = TRUE)
  unit <- ifelse(bracketed, fold_unit(sub(bracket, "\\2", headers)), "")
  suffix <- sub("^dose(level)?(in)?", "", words)
  joined <- suffix != words & grepl(dose_units, suffix)
  unit[joined] <- suffix[joined]

  role <- rep(NA_character_, length(headers))
  for (name in names(column_headers)) role[grepl(column_headers[[name]], words)] <- name
  role[joined | role %in% "level" & grepl(dose_units, unit)] <- "dose"
  role[role %in% "dose" & unit == "level"] <- "level"
  # "DLT (%)" is a rate, and "DLT (grade)" a description.
  role[role %in% "dlt" & grepl("%|rate|grade|type|term|date|descr", unit)] <- NA
  list(role = role, unit = unit, words = words)
}

is_header <- function(cells) {
  role <- read_headers(cells)$role
  "dlt" %in% role && any(c("level", "dose") %in% role)
}

# A sheet is a table of text on its way to becoming trial data:
#   columns  the known columns, by role, with "" for an empty cell
#   headers  their headers as written
#   rows     the row numbers that the user sees
#   source   what to call the table in an error
#   typed    the roles that came as numbers, so that no comma or point is in doubt
new_sheet <- function(columns, rows, source) {
  headers <- names(columns)
  read <- read_headers(headers)
  check_headers(headers, read, source)
  known <- !is.na(read$role)
  by_role <- function(values) stats::setNames(values[known], read$role[known])
  sheet <- list(
    columns = by_role(lapply(columns, as_cells)), headers = by_role(headers), rows = rows,
    source = source, unit = by_role(read$unit)["dose"], level_word = by_role(read$words)["level"],
    typed = read$role[known & vapply(columns, is.numeric, NA)],
    others = lapply(columns[!known], as_cells)
  )
  for (role in names(sheet$columns)[lengths(sheet$columns) != length(rows)]) {
    abort_i3p3(
      sprintf("Column %s of %s must hold one value per row.", quote_text(sheet$headers[[role]]), source)
    )
  }
  sheet
}

as_cells <- function(column) {
  if (!is.atomic(column)) {
    return(NULL)
  }
  text <- iconv(enc2utf8(as.character(column)), "UTF-8", "UTF-8", sub = "byte")
  trim(ifelse(is.na(column) | is.na(text), "", text))
}

check_headers <- function(headers, read, source) {
  role <- read$role
  if (!"dlt" %in% role || !any(c("level", "dose") %in% role)) {
    abort_i3p3(
      sprintf(
        "%s needs a `dlt` column, and a `level` or `dose` column; it has %s.", capitalise(source),
        show_value(headers)
      ),
      "`level` counts from 1 at the lowest dose. `dose` holds the design's amounts or labels."
    )
  }
  twice <- !is.na(role) & role %in% role[duplicated(role)]
  if (any(twice)) {
    abort_i3p3(
      sprintf(
        "In %s, the columns %s could each be `%s`.", source,
        enumerate(quote_text(headers[role %in% role[twice][1L]])), role[twice][1L]
      ),
      "Rename or remove all but one."
    )
  }
  # To pass over such a column could count a patient who should be left out.
  unread <- is.na(role) & grepl("evaluab", read$words) & !"evaluable" %in% role
  if (any(unread)) {
    abort_i3p3(
      sprintf("In %s, the meaning of column %s is unclear.", source, quote_text(headers[unread][1L])),
      "If it says who is evaluable for DLTs, call it `evaluable`, with Yes or No. Else rename it."
    )
  }
}

# Stops at the first row where `bad` holds. `problem` and `mend` may vary by row.
refuse_cells <- function(sheet, role, bad, problem, mend) {
  at <- which(bad)[1L]
  if (is.na(at)) {
    return(invisible())
  }
  value <- sheet$columns[[role]][at]
  abort_i3p3(
    sprintf(
      "Row %d, column %s of %s: %s %s.", sheet$rows[at], quote_text(sheet$headers[[role]]),
      sheet$source, if (nzchar(value)) quote_text(value) else "the empty cell",
      rep_len(problem, length(bad))[at]
    ),
    mend, argument = "data"
  )
}
