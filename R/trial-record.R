# The patient record: the one form of a real trial's data that every function uses.

# Its columns beside `level` and `position`, each with its value where the data do not give it.
record_defaults <- list(
  dlt = NA_integer_, evaluable = TRUE, cohort = NA_integer_, patient = NA_character_,
  start_date = as.Date(NA), followup = NA_real_, dlt_date = as.Date(NA), backfill = FALSE,
  response = NA_integer_, moderate = NA_integer_, left_date = as.Date(NA), expansion = FALSE,
  event = NA_integer_, dlt_term = NA_character_, comment = NA_character_
)

# A row per patient, in treatment order.
#   dlt, response, moderate, event  1, 0 or NA (pending or missing); `event` is what an expansion
#                                   monitors, when that is not the DLT
#   cohort             counts from 1, or is NA throughout
#   left_date          the date on which a patient who is not evaluable left; NA for the others
#   expansion          whether the patient belongs to the expansion, not to the escalation
#   dlt_term, comment  text for reports, or NA
#   no_assessment      whether no response will be assessed; only if that counts for some patient
# Attributes:
#   empty_after  the rows after which came a cohort of no patients
#   reading      how a table was read (see trial-reading.R); NULL for a string
trial_patients <- function(data, design) {
  local_plain_numbers()
  if (!is.data.frame(data)) {
    return(new_record(read_outcomes(data %||% "", design), design))
  }
  trial <- read_table(frame_table(data), design)
  record <- if (is.null(trial$rows[["n"]])) trial$rows else spread_counts(trial$rows)
  structure(
    new_record(record, design), reading = joined_reading(data, trial$reading, record$patient),
    empty_after = record$empty_after %||% attr(data, "empty_after")
  )
}

new_record <- function(columns, design) {
  position <- columns$position
  filled <- record_defaults
  for (name in names(filled)) {
    filled[[name]] <- columns[[name]] %||% rep(filled[[name]], length(position))
  }
  record <- c(list(level = level_of(design, position)), filled, list(position = position))
  record$no_assessment <- columns[["no_assessment"]]
  new_frame(record)
}

# From a row per cohort to a row per patient: DLTs, those without, those pending, those left out.
spread_counts <- function(rows) {
  pending <- rows[["pending"]] %||% 0L
  sizes <- rows$n + pending + (rows[["not_evaluable"]] %||% 0L)
  row <- rep(seq_along(sizes), sizes)
  place <- sequence(sizes)
  record <- lapply(rows[intersect(names(rows), c("position", names(record_defaults)))], `[`, row)
  record$dlt <- ifelse(place > rows$n[row], NA_integer_, as.integer(place <= record$dlt))
  record$dlt <- as.integer(record$dlt)
  record$evaluable <- place <= (rows$n + pending)[row]
  record$cohort <- match(record$cohort, unique(record$cohort))
  # A row's dates and responses are not those of each of its patients.
  record[c("dlt_date", "left_date")] <- NULL
  for (name in intersect(c("response", "moderate", "event"), names(rows))) {
    record[[name]] <- as.integer(place <= rows[[name]][row])
  }
  # A row's counts say nothing of its patients who are pending or not evaluable.
  for (name in intersect(c("response", "event"), names(rows))) {
    record[[name]][is.na(record$dlt)] <- NA
  }
  if (!is.null(record$dlt_term)) record$dlt_term[!record$dlt %in% 1L] <- NA
  if (!is.null(record$comment)) record$comment[place > 1L] <- NA
  empty <- setdiff(cumsum(sizes)[sizes == 0L], 0L)
  if (length(empty) > 0L) record$empty_after <- empty
  record
}

# Numbers are compared as text, which must not depend on the user's options for printing them.
local_plain_numbers <- function(frame = parent.frame()) {
  if (getOption("OutDec") != "." || getOption("scipen", 0) != 0) {
    rlang::local_options(OutDec = ".", scipen = 0, .frame = frame)
  }
}

# What was unchecked when `data` was first read stays unchecked, as does any column or comment
# that is new since then.
joined_reading <- function(data, reading, ids) {
  first <- attr(data, "reading")
  kept <- kept_reading(data)
  items <- upgrade_items(if (is.list(first)) first[["unchecked"]])
  if (is.list(first)) reading$unchecked <- without_old_comments(reading, first)
  if (!is.null(items)) {
    # Rows may have moved or gone since then, and only an id can follow a patient.
    if (is.null(kept) || isTRUE(kept$changed)) items$place <- match(items$patient, ids, NA, NA)
    gone <- !is.na(items$patient) & is.na(items$place) & length(ids) > 0L
    new <- item_rows(reading$unchecked, !reading$unchecked$ignore %in% items$ignore)
    reading$unchecked <- new_frame(Map(c, item_rows(items, !gone), new))
  }
  if (is.null(kept)) reading else replace(kept, "unchecked", reading["unchecked"])
}

# The items of `reading`, less the comments that the `first` reading has listed or accepted.
without_old_comments <- function(reading, first) {
  items <- reading$unchecked
  old <- items$column %in% reading$columns[names(reading$columns) == "comment"]
  checksums <- comment_checksums(list(patient = items$patient[old], comment = items$text[old]))
  old[old] <- checksums %in% first[["comments"]]
  item_rows(items, !old)
}

# A reading keeps no comment's text, as an earlier day's result must not show it.
comment_checksums <- function(rows) {
  given <- which(!is.na(rows[["comment"]]))
  ids <- as.character(rows[["patient"]])[given]
  unquoted_keys(ids, "comment", single_spaced(as.character(rows[["comment"]][given])))
}

# How `data` was first read, if it is a trial; with a note if it has been changed since.
kept_reading <- function(data) {
  reading <- attr(data, "reading")
  if (!is.list(reading) || is.null(reading$content)) {
    return(NULL)
  }
  if (reading$content != content_hash(data)) {
    reading$notes <- union(reading$notes, changed_note)
    reading$changed <- TRUE
  }
  reading$content <- NULL
  reading
}

changed_note <- "The data were changed in R after they were read."

content_hash <- function(data) {
  local_plain_numbers()
  cells <- c(names(data), unlist(lapply(data, as.character), use.names = FALSE))
  cli::hash_sha256(enc2utf8(paste(cells, collapse = "\t")))
}

check_patient_count <- function(count) {
  if (count > limits$patients) {
    abort_i3p3(
      sprintf("The data have %s patients.", number(count)),
      sprintf("The limit is %s. Are these the data of one trial?", number(limits$patients)),
      argument = "data"
    )
  }
}

# A patient without an id, as in a simulated trial, is numbered in treatment order.
patient_ids <- function(patients, rows = seq_along(patients$position)) {
  ids <- as.character(patients[["patient"]][rows] %||% rep(NA, length(rows)))
  ifelse(is.na(ids), paste0("#", rows), ids)
}
