# Results as CSV files, with headers that a reader can follow.

serve_csv <- function(id, name, table) {
  serve_download(id, paste0(name, ".csv"), function() spreadsheet_bytes(readable_columns(table())))
}

column_labels <- function() {
  c(
    measure_labels, expansion_labels,
    design = "Design", kind = "Kind of design", scenario = "Scenario", dose = "Dose",
    level = "Level", true_tox = "True DLT rate", true_mtd = "Is a true MTD",
    selection = "Selected as the MTD", patients = "Patients", dlts = "DLTs",
    true_response = "True response rate", true_event = "True event rate",
    recommended = "Recommended", expansion_patients = "Expansion patients",
    closed_toxic = "Closed for toxicity", closed_futile = "Closed for futility",
    best_dose = "Is the best dose", n_max = "Patients planned", n = "Evaluable patients",
    dlt = "DLTs", estimate = "Estimated DLT rate", lower = "95% interval, from",
    upper = "95% interval, to", p_target = "Probability of a rate within the interval",
    p_over = "Probability of a rate above the interval", excluded = "Is excluded",
    mtd = "Is the MTD", toxic_at = "Close for toxicity at this many or more",
    futile_at = "Close for futility at this many responses or fewer",
    vapply(settings_of("design"), `[[`, "", "label")
  )
}

# A column with no label keeps its name.
readable_columns <- function(table) {
  table <- lapply(table, function(x) if (is.logical(x)) c("No", "Yes")[x + 1L] else x)
  errors <- endsWith(names(table), "_se")
  labels <- column_labels()[sub("_se$", "", names(table))]
  labels[errors] <- paste0(labels[errors], ", standard error")
  stats::setNames(table, ifelse(is.na(names(labels)), names(table), labels))
}

# The rows of a result, with each dose's label in place of its position.
labelled_rows <- function(result, design) {
  rows <- as.data.frame(result)
  replace(rows, "dose", list(design$doses[rows$dose]))
}

# DLTs down and patients across, as on the screen.
grid_rows <- function(table) {
  grid <- table_matrix(table)
  data.frame("DLTs \\ Patients" = seq_len(nrow(grid)) - 1L, grid, check.names = FALSE)
}

# CSV in UTF-8, which write.csv() gives only in a UTF-8 locale. Text that starts like a formula is
# marked as text, as spreadsheets themselves do.
spreadsheet_bytes <- function(table) {
  cells <- function(x) {
    text <- enc2utf8(if (is.double(x) && !is.object(x)) plain_number(x) else as.character(x))
    if (is.character(x) || is.factor(x)) {
      text <- ifelse(is_decimal(text), text, sub("^(\\s*[-=+@]|[\t\r])", "'\\1", text))
      text <- paste0("\"", gsub("\"", "\"\"", text, fixed = TRUE), "\"")
    }
    ifelse(is.na(x), "", text)
  }
  lines <- c(
    paste(cells(names(table)), collapse = ","),
    do.call(paste, c(unname(lapply(table, cells)), sep = ","))
  )
  charToRaw(paste0("\ufeff", paste0(lines, "\r\n", collapse = "")))
}
