# Which column of a table of trial data holds what. Files and data frames follow the same rules.

# Headers as they are compared: lower case, letters and digits only.
column_headers <- list(
  patient = paste0(
    "^(id|u?subjid|(patient|subject|participant|pt|record)",
    "(id|no|nr|num|number|code|name)?)$"
  ),
  cohort = "^cohort(id|no|nr|num|number)?$",
  level = "^(dose)?level$",
  dose = "^(dose|doseamount|dosage)$",
  n = paste0(
    "^(n|(cohort|sample)size|(n|no|num|number|total)?(of)?",
    "((patients|subjects|participants|pts)(treated|enrolled)?|treated|enrolled|total))$"
  ),
  dlt = "^(n|noof|numberof)?(dlts?|doselimitingtoxicit(y|ies))(yn|yesno)?$",
  evaluable = "^(dlt)?evaluable(fordlt)?(yn|yesno)?$",
  start_date = "^startdate$", followup = "^followup$", dlt_date = "^dltdate$",
  backfill = "^backfill$", response = "^response$", moderate = "^moderate$"
)

dose_units <- "^([kmnpu]?g|[mnu]?mol|[mu]?l|m?i?u|c?gy|[kmg]bq|[mu]ci)(/[a-z0-9]+|m2|kg|day|d)*$"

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
  # "Evaluable (RECIST)" is about something else.
  role[role %in% "evaluable" & !grepl("^(for|dlt|yes|no|[yn01=/,;?])*$", unit)] <- NA
  # Of several names for the patient, one that says so serves.
  names <- which(role %in% "patient")
  role[names[order(grepl("^id$|^record|name$", words[names]))][-1L]] <- NA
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
#   point_groups  whether a point may set off thousands, as where the comma is the decimal mark
new_sheet <- function(columns, rows, source, point_groups = FALSE) {
  headers <- names(columns)
  read <- read_headers(headers)
  # "Enrolled" may be a date, and "Treated" a Yes.
  for (i in which(read$role %in% "n" & read$words %in% c("treated", "enrolled", "total"))) {
    if ("patient" %in% read$role || anyNA(read_counts(as_cells(columns[[i]])))) read$role[i] <- NA
  }
  check_headers(headers, read, source)
  known <- !is.na(read$role)
  by_role <- function(values) stats::setNames(values[known], read$role[known])
  sheet <- list(
    columns = by_role(lapply(columns, as_cells)), headers = by_role(headers), rows = rows,
    source = source, unit = by_role(read$unit)["dose"], words = by_role(read$words),
    point_groups = point_groups,
    typed = read$role[known & vapply(columns, is.numeric, NA)],
    others = lapply(columns[!known], as_cells)
  )
  for (role in names(sheet$columns)[lengths(sheet$columns) != length(rows)]) {
    abort_i3p3(
      sprintf(
        "Column %s of %s must hold one value per row.", quote_text(sheet$headers[[role]]), source
      )
    )
  }
  sheet
}

as_cells <- function(column) {
  if (!is.atomic(column)) {
    return(NULL)
  }
  text <- iconv(enc2utf8(as.character(column)), "UTF-8", "UTF-8", sub = "byte")
  text <- chartr("\uff10-\uff19", "0-9", text) # full-width digits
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
  unclear <- function(which, mend) {
    if (any(which)) {
      abort_i3p3(
        sprintf("In %s, column %s is unclear.", source, quote_text(headers[which][1L])), mend
      )
    }
  }
  # To pass over such a column could count as no DLT a patient whose outcome is unknown.
  unclear(
    is.na(role) & grepl("evaluab|assessab|^(dlt)?eval$", read$words) & !"evaluable" %in% role,
    "If it says who is evaluable for DLTs, call it `evaluable`, with Yes or No. Else rename it."
  )
  unclear(
    is.na(role) & grepl("pending", read$words),
    "Write \"pending\" in the `dlt` cell of each such patient, and remove or rename this column."
  )
  unclear(
    !is.na(role) & grepl("1[=:]n|no?[=:]1|0[=:]y|y(es)?[=:]0", read$unit),
    "Here 1 means Yes and 0 means No. Recode the column, or use the words."
  )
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
