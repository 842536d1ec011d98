#' The data of a trial
#'
#' [i3p3_next_dose()], [i3p3_select_mtd()], [i3p3_paths()] and [i3p3_report()] take `data` in any of
#' these forms, always in treatment order.
#'
#' @section An outcome string:
#' `"1NNN 2NTN"` gives each cohort's dose level, then a letter per patient: `N` for no DLT, `T` for
#' a DLT, `?` for an outcome still pending. `""` is a trial with no patients yet.
#'
#' @section A data frame:
#' Its dose is in `level` (1 is the lowest) or in `dose`, which must match the design's `doses`.
#' With both, they must agree. Other columns are ignored.
#'
#' * **A row per patient:** `dlt` is 1 or 0, `TRUE` or `FALSE`, Yes or No. `NA`, an empty cell or
#'   `"pending"` is an outcome not yet known. `"NE"` or `"not evaluable"`, or No in an `evaluable`
#'   column, leaves the patient out. A `patient` column may not repeat a patient. Without a `cohort`
#'   column, patients in a row at one dose are split into cohorts of the planned size. This matters
#'   because the rules apply after each cohort.
#' * **A row per cohort:** `n` and `dlt` are counts. `NA` in `dlt` leaves the whole cohort pending.
#'
#' [i3p3_read_trial()] reads either form from a file.
#' @name i3p3_data
#' @examples
#' design <- i3p3_design(0.3, doses = c(10, 20, 40))
#' i3p3_next_dose(design, "1NNN 2NTN")$dose
#' i3p3_next_dose(design, data.frame(dose = c(10, 20), n = 3, dlt = c(0, 1)))$dose
#' i3p3_next_dose(design, data.frame(level = 1, dlt = c(0, 0, NA)))$decision
NULL

answer_words <- list(
  yes = c("1", "yes", "y", "true", "t", "ja", "oui", "wahr", "vrai"),
  no = c("0", "no", "n", "false", "f", "nein", "non", "falsch", "faux"),
  pending = c("", "na", "?", "pending", "ongoing", "tbd"),
  not_evaluable = c("ne", "notevaluable", "nonevaluable", "inevaluable", "unevaluable")
)

# The meaning of each cell, a name in `words`; NA for an unknown word.
read_answers <- function(text, words = answer_words) {
  text <- gsub("(?<=[a-z])[-_/](?=e)|(?<=^[01])[.,]0+$", "", fold_text(text), perl = TRUE)
  rep(names(words), lengths(words))[match(text, unlist(words))]
}

frame_table <- function(data) {
  check_patient_count(nrow(data))
  columns <- stats::setNames(as.list(data), as_cells(rlang::names2(data)))
  list(columns = columns, rows = seq_len(nrow(data)), source = "`data`")
}

# Returns `rows`, the checked columns with a row per patient or per cohort, and `reading`.
read_table <- function(table, design, columns = NULL, ignore = NULL) {
  headers <- names(table$columns)
  names(table$columns)[match(columns, headers)] <- names(columns)
  kept <- table$columns[!headers %in% ignore]
  sheet <- new_sheet(kept, table$rows, table$source, isTRUE(table$point_groups))
  for (role in intersect(c("patient", "cohort"), names(sheet$columns))) {
    if (!any(nzchar(sheet$columns[[role]]))) sheet$columns[[role]] <- NULL
  }
  rows <- c(as.list(read_sheet(sheet, design)), timed_columns(sheet))
  names(rows)[names(rows) == "level"] <- "position"
  used <- sheet$headers
  used[names(columns)] <- columns
  list(rows = rows, reading = list(
    columns = used, ignored = setdiff(headers, used), notes = character(), headers = headers
  ))
}

timed_columns <- function(sheet) {
  flag <- function(text) match(read_answers(text), c("no", "yes")) - 1L
  date <- function(text) as.Date(text, "%Y-%m-%d")
  readers <- list(
    start_date = date, followup = function(text) suppressWarnings(as.numeric(text)),
    dlt_date = date, backfill = function(text) flag(text) %in% 1L, response = flag, moderate = flag
  )
  roles <- intersect(names(readers), names(sheet$columns))
  Map(function(read, text) read(text), readers[roles], sheet$columns[roles])
}

# A sheet as a checked data frame, with a row per patient or per cohort as it came.
read_sheet <- function(sheet, design) {
  level <- sheet_levels(sheet, design)
  per_cohort <- !is.null(sheet$columns[["n"]])
  patient <- sheet$columns[["patient"]]
  refuse_cells(
    sheet, "patient", nzchar(patient) & duplicated(fold_text(patient)),
    sprintf(
      "repeats the patient of row %d", sheet$rows[match(fold_text(patient), fold_text(patient))]
    ),
    "Give each patient one row."
  )
  columns <- c(
    list(patient = patient, cohort = sheet_cohorts(sheet, level, per_cohort), level = level),
    if (per_cohort) cohort_outcomes(sheet) else patient_outcomes(sheet)
  )
  new_frame(Filter(Negate(is.null), columns))
}

# Cohorts numbered from 1, or NULL when the sheet does not give them.
sheet_cohorts <- function(sheet, level, per_cohort) {
  text <- fold_text(sheet$columns[["cohort"]])
  if (is.null(sheet$columns[["cohort"]])) {
    return(if (per_cohort) seq_along(level))
  }
  refuse_cells(
    sheet, "cohort", grepl("^(|-+|[?.]|n/?a|nan|null|-?inf(inity)?|#[a-z].*)$", text),
    "names no cohort", "Fill it in on every row."
  )
  numbered <- read_counts(sub("^(cohort|c)?#?", "", text))
  text <- ifelse(is.na(numbered), text, numbered)
  cohort <- match(text, unique(text))
  steps_back <- function(x) (x < c(x[1L], x[-length(x)])) %in% TRUE
  refuse_cells(
    sheet, "cohort", steps_back(cohort) | steps_back(numbered), "comes after a later cohort",
    "List the rows in treatment order, and number the cohorts through the whole trial."
  )
  refuse_cells(
    sheet, "cohort", level != level[match(cohort, cohort)], "has patients at two doses",
    "Give each dose a cohort of its own."
  )
  cohort
}

cohort_outcomes <- function(sheet) {
  if (!is.null(sheet$columns[["evaluable"]])) {
    abort_i3p3(
      sprintf("%s has both `n` and `evaluable`.", capitalise(sheet$source)),
      "With a row per cohort, let `n` count the evaluable patients and drop the other column."
    )
  }
  n <- read_counts(sheet$columns$n)
  dlt <- read_counts(sheet$columns$dlt)
  refuse_cells(sheet, "n", is.na(n), "is not a number of patients", "Give a whole number.")
  check_patient_count(sum(as.double(n)))
  # "N" or "Patients" may also head a running number.
  running <- identical(n, seq_along(n)) && all(dlt <= 1L, na.rm = TRUE) &&
    length(n) > if (sheet$headers[["n"]] == "n") 3L else 1L
  refuse_cells(
    sheet, "n", running && (sheet$headers[["n"]] != "n" || is.null(sheet$columns[["cohort"]])),
    "starts a count of 1, 2, 3 and so on, which may number the patients",
    "If it does, call the column `patient`. If it holds cohort sizes, call it `n` and add `cohort`."
  )
  refuse_cells(
    sheet, "dlt", is.na(dlt) & !read_answers(sheet$columns$dlt) %in% "pending",
    "is not a number of DLTs", "With an `n` column, each row is a cohort and `dlt` is a count."
  )
  refuse_cells(
    sheet, "dlt", dlt > n, sprintf("is more DLTs than the cohort's %d patients", n),
    "Check that the two columns are not swapped."
  )
  list(n = n, dlt = dlt)
}

patient_outcomes <- function(sheet) {
  check_not_cohorts(sheet)
  words <- answer_words
  words[c("yes", "no")] <- list(c(words$yes, "dlt"), c(words$no, "nodlt", "none"))
  outcome <- read_answers(sheet$columns$dlt, words)
  refuse_cells(
    sheet, "dlt", is.na(outcome), "is not a known outcome",
    "Use Yes or No (1 or 0), \"pending\" or \"not evaluable\". For counts, add an `n` column."
  )
  evaluable <- outcome != "not_evaluable"
  if (!is.null(sheet$columns[["evaluable"]])) {
    words <- answer_words
    words$yes <- c(words$yes, "evaluable")
    marked <- read_answers(sheet$columns$evaluable, words)
    refuse_cells(
      sheet, "evaluable", is.na(marked) | marked == "pending" & outcome %in% c("yes", "no"),
      "does not say whether the patient is evaluable", "Use Yes or No."
    )
    evaluable <- evaluable & !marked %in% c("no", "not_evaluable")
  }
  warn_unread_status(sheet, evaluable & outcome == "no")
  list(dlt = match(outcome, c("no", "yes")) - 1L, evaluable = evaluable)
}

# "DLTs" beside a column of counts that is not read may be a row per cohort.
check_not_cohorts <- function(sheet) {
  counts <- vapply(sheet$others, function(x) length(x) > 0L && !anyNA(read_counts(x)), NA)
  plural <- grepl("^n|s$", sheet$words[["dlt"]])
  if (plural && any(counts) && is.null(sheet$columns[["patient"]])) {
    abort_i3p3(
      sprintf(
        "In %s, column %s may count each row's patients.", sheet$source,
        quote_text(names(sheet$others)[counts][1L])
      ),
      "If it does, call it `n`. If each row is one patient, call the outcome's column `dlt`."
    )
  }
}

# A status column that is not read may contradict a "No".
warn_unread_status <- function(sheet, counted_as_no) {
  for (i in which(lengths(sheet$others) == length(counted_as_no))) {
    cells <- sheet$others[[i]]
    doubt <- read_answers(cells) %in% c("pending", "not_evaluable") & !cells %in% c("", "NA")
    # In other columns, "NE" and "ongoing" are usually about response and treatment.
    if (!grepl("^(dlt)?status$|^dlt", fold_text(names(sheet$others)[i]))) {
      doubt <- doubt & grepl("pending|evaluable", tolower(cells))
    }
    at <- which(doubt & counted_as_no)[1L]
    if (!is.na(at)) {
      warn_i3p3(
        sprintf(
          "Row %d of %s counts as no DLT, though column %s says %s.", sheet$rows[at], sheet$source,
          quote_text(names(sheet$others)[i]), quote_text(cells[at])
        ),
        "That column is not read. If it is about the DLT, put the word in the `dlt` column."
      )
    }
  }
}
