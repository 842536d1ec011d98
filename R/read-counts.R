# Stage 3, values, for a table with a row per cohort.

# "1/3", "1 of 6" or "1/6 (17%)".
fraction_pattern <- "^([0-9]{1,4}) ?(/|of) ?([0-9]{1,4})( ?\\([0-9.,]+ ?%?\\))?$"

# Adds `n` and `dlt` to the table's values; and `pending` and `not_evaluable`, which are on top of
# `n`, if there are any.
with_counts <- function(table) {
  column <- columns_for(table, "dlt")[1L]
  text <- table$text[[column]]
  dlt <- read_agreed(table, "dlt", function(column) {
    text <- table$text[[column]]
    dlt <- read_counts(sub(" ?\\([0-9.,]+ ?%?\\)$", "", sub(fraction_pattern, "\\1", text)))
    refuse_cells(
      table, column, is.na(dlt) & !read_answers(text) %in% c("pending", "blank"),
      "is not a number of DLTs", "With an `n` column, each row is a cohort and `dlt` is a count."
    )
    dlt
  })
  out_of <- read_counts(
    ifelse(grepl(fraction_pattern, text), sub(fraction_pattern, "\\3", text), "")
  )
  n <- read_agreed(table, "n", function(column) count_column(table, column)) %||% out_of
  refuse_cells(
    table, column, is.na(n) | n != out_of, "is not out of the cohort's number of patients",
    "Give the patients as `n` and the DLTs as `dlt`."
  )
  check_patient_count(sum(as.double(n)))
  if (has_role(table, "n")) check_not_patients(table, n, dlt)
  counts <- split_counts(table, n, dlt)
  refuse_cells(
    table, column, dlt > counts$n, sprintf("is more DLTs than the cohort's %d patients", counts$n),
    "Check that the two columns are not swapped."
  )
  counts <- with_open_cohorts(table, c(counts, list(dlt = dlt)))
  extra <- Filter(function(x) any(x > 0L), counts[c("pending", "not_evaluable")])
  if (length(extra) > 0L) extra <- counts[c("pending", "not_evaluable")]
  table$values <- c(table$values, counts[c("n", "dlt")], extra)
  table
}

count_column <- function(table, column, blank = NA) {
  text <- table$text[[column]]
  counts <- replace(read_counts(text), is_void(text), as.integer(blank))
  refuse_cells(table, column, is.na(counts), "is not a number of patients", "Give a whole number.")
  counts
}

# "N" or "Patients" may head a running number, and "Cohort size" may stand on each patient's row.
check_not_patients <- function(table, n, dlt) {
  column <- columns_for(table, "n")[1L]
  header <- table$headers[column]
  if (is_declared(table, "n") || any(dlt > 1L, na.rm = TRUE)) {
    return(invisible())
  }
  cohort <- table$values$cohort
  # A column called just `n` needs more against it.
  enough <- if (header == "n") length(n) > 3L && !has_role(table, "cohort") else length(n) > 1L
  running <- all(enough, !anyDuplicated(n), all(n > 30L) | identical(sort(n), seq_along(n)))
  repeated <- any(n > 1L) && all(tabulate(cohort)[cohort] == n)
  if (running || repeated) {
    refuse_column(
      table, column,
      if (running) "may number the patients, not count them" else "may repeat a cohort's size",
      "If each row is a patient, call it `patient` or pass over it. If it does count them:",
      columns = c(n = header)
    )
  }
}

# Shares each cohort's patients among those with a known outcome, the pending and those left out.
split_counts <- function(table, n, dlt) {
  given <- function(role, blank = NA) {
    read_agreed(table, role, function(column) count_column(table, column, blank))
  }
  pending <- given("pending", 0L) %||% (0L * n)
  out <- given("not_evaluable", 0L) %||% (0L * n)
  size <- columns_for(table, "n")[1L]
  # So this package writes its own tables.
  apart <- all(c("n", "pending", "not_evaluable") %in% table$headers) ||
    !is.na(size) && is_about(table$topics[size], "eval")
  if (apart) {
    return(list(n = n, pending = pending, not_evaluable = out))
  }
  known <- n - pending - out
  stated <- columns_for(table, "evaluable", "complete")
  for (column in stated) {
    refuse_cells(
      table, column, count_column(table, column) != known,
      sprintf("leaves it open whether the rest of the %d patients are pending or not evaluable", n),
      "Add the counts `pending` and `not evaluable`. Or, to count these patients alone:",
      columns = c(n = table$headers[column])
    )
  }
  within <- length(stated) > 0L || !is.na(size) && is_about(table$topics[size], "treated", "enrol")
  for (column in columns_for(table, "pending", "not_evaluable")) {
    refuse_cells(
      table, column, count_column(table, column, 0L) > 0L & (!within | known < 0L),
      "may or may not be among the cohort's number of patients",
      "Head that number \"Treated\" if it includes these patients, and \"Evaluable\" if not."
    )
  }
  list(n = known, pending = pending, not_evaluable = out)
}

# In a cohort whose status is still open, only the DLTs are known.
with_open_cohorts <- function(table, counts) {
  for (column in columns_for(table, "status")) {
    status <- read_status(decoded(table, column))
    open <- status %in% c("pending", "ongoing", "unfinished")
    refuse_or_ignore(
      table, column, !open & !status %in% "complete" & !is.na(counts$dlt),
      "does not say whether the cohort has finished the DLT window",
      "Use \"complete\" or \"pending\"."
    )
    waiting <- ifelse(open & counts$pending == 0L & !is.na(counts$dlt), counts$n - counts$dlt, 0L)
    counts$pending <- counts$pending + waiting
    counts$n <- counts$n - waiting
  }
  counts
}
