# How a table of trial data was read, and the same in sentences. A *reading* is a list of:
#   file, checksum  the file's name and its SHA-256; NULL for a data frame
#   sheet, sheets   the Excel sheet that was read and all the visible ones, or NULL
#   headers         every header that was seen
#   columns         the headers that were read, named by their roles; a role may be repeated
#   ignored         the headers of the other columns
#   notes           sentences on rows left out, reordering and the like
#   changed         TRUE if the data were changed in R after they were read
#   declared        the arguments of i3p3_read_trial(), for the next reading
#   assumed         the headers whose role was a guess, named by role
#   unchecked       what had content and was not understood; see trial-unread.R
#   accepted        the keys of what the user has accepted; see read-accepted.R
#   cohorts         the table's names for the main cohorts; NULL if it has none, or counts from 1
#   arms_ordered    whether dates or numbers give the whole order within each arm
#   parts_given     "backfill" and "expansion", if a column says of every patient who is in it
#   comments        a checksum of each comment that was read, with its patient
# Readings from before version 0.3.0 lack the last eight.

# What each role gives. The names are those that `columns` takes.
role_names <- c(
  patient = "the patient", cohort = "the cohort", level = "the dose level", dose = "the dose",
  unit = "the dose's unit", schedule = "the schedule", n = "the number of patients",
  dlt = "the DLTs", evaluable = "who is evaluable", not_evaluable = "who is not evaluable",
  complete = "who has completed the DLT window", pending = "who is pending",
  status = "the status", treated = "who was treated", start_date = "the date of the first dose",
  order = "the order of treatment", followup = "the days of follow-up",
  dlt_date = "the date of a DLT", backfill = "who is backfill", response = "the response",
  moderate = "moderate toxicity", left_date = "the date on which a patient left",
  expansion = "who is in the expansion", event = "the monitored event",
  dlt_term = "the description of a DLT", comment = "the comments",
  untreated = "who failed screening", part = "the part of the trial"
)

# Sentences; none for an outcome string, whose reading is NULL.
describe_reading <- function(reading) {
  if (is.null(reading)) {
    return(character())
  }
  c(
    if (is.null(reading$file)) {
      "Read from a data frame."
    } else {
      sprintf(
        "Read from %sfile %s (SHA-256 %s).",
        if (is.null(reading[["sheet"]])) "" else sprintf("sheet %s of ", quote_text(reading$sheet)),
        quote_text(reading$file), reading$checksum
      )
    },
    sprintf("Columns read: %s.", describe_roles(reading$columns)),
    if (length(reading$ignored) > 0L) {
      sprintf("Columns not used: %s.", enumerate_some(quote_text(reading$ignored), 20L))
    },
    describe_codes(reading$declared$codes), reading$notes
  )
}

# For the advice of an earlier day, from the patients who are `kept`. Entries have no dates, so only
# columns and sheets are named, and the guesses about those patients' part of the trial.
reading_until <- function(reading, kept) {
  items <- reading[["unchecked"]]
  if (NROW(items) > 0L) {
    items$place <- match(items$place, which(kept))
    timeless <- items$kind %in% c("column", "sheet", "patient_sheet", "earlier")
    reading$unchecked <- item_rows(items, timeless | items$doubt == "part" & !is.na(items$place))
  }
  reading
}

describe_roles <- function(columns) {
  enumerate(paste(quote_text(columns), "for", role_names[names(columns)]))
}

describe_codes <- function(codes) {
  meanings <- vapply(codes, function(x) enumerate(paste(quote_text(x), "as", names(x))), "")
  sprintf("Codes in %s were read: %s.", quote_text(as.character(names(codes))), meanings)
}

# `declared` with `more` arguments. A role in `more` takes the place of its earlier columns.
add_declarations <- function(declared, more) {
  columns <- declared$columns
  replaced <- names(columns) %in% names(more$columns) |
    columns %in% more$ignore & names(columns) != "comment"
  more$columns <- c(columns[!replaced], more$columns)
  more$ignore <- union(declared[["ignore"]], more$ignore)
  more$codes <- c(declared$codes[!names(declared$codes) %in% names(more$codes)], more$codes)
  declared[names(more)] <- more
  declared
}

reading_call <- function(declared) {
  given <- list(file = quote(data), design = quote(design), reading = quote(earlier))
  given[names(declared$given)] <- declared$given
  declared$ignore <- own_ignore(declared)
  declared$reading <- if (!is.null(declared$carried)) given$reading
  declared <- Filter(length, declared[!names(declared) %in% c("carried", "given")])
  if (!is.null(declared$codes)) declared$codes <- as.call(c(quote(list), declared$codes))
  call <- as.call(c(quote(i3p3_read_trial), given$file, given$design, declared))
  paste0("`", code_line(call), "`")
}

# "row 4", "rows 4-6 and 9"
name_rows <- function(rows) {
  ranges <- strsplit(as_ranges(sort(rows)), ", ", fixed = TRUE)[[1L]]
  paste(if (length(rows) == 1L) "row" else "rows", enumerate_some(ranges))
}
