#' Read a trial's data from a file
#'
#' Reads CSV, TSV and Excel files with the columns that [i3p3_data] describes. What is ambiguous or
#' wrong is an error that names the row and the column.
#'
#' The format is told from the content. Text may be UTF-8, UTF-16 or Windows-1252, with or without
#' a byte-order mark, and separated by commas, semicolons, tabs or bars. Titles above the header
#' (which must be in the first 100 rows with content), empty rows and other columns are passed over.
#' Case, spaces and punctuation in headers do not matter: `Dose (mg)`, `Dose level`, `Patient ID`
#' and `DLT?` are all understood. A dose may carry its unit, as in `40 mg`, or a decimal comma.
#'
#' A file may have up to 10 MB (100 MB unpacked, for Excel) and 10,000 patients.
#'
#' @param file String or data frame. The path of the file, or the table itself.
#' @param design A design, whose `doses` the file's doses must match.
#' @param sheet String, whole number or `NULL`. The Excel sheet, if several hold trial data.
#' @param encoding String or `NULL`. The encoding of a text file in another code page, such as
#'   `"CP1251"`.
#' @param columns Named character vector or `NULL`. The header of the column for each role, as in
#'   `c(dose = "TRT01A", dlt = "DLTFL")`.
#' @param ignore Character vector or `NULL`. The headers of columns to pass over.
#' @param x An `i3p3_trial`.
#' @param ... Must be empty.
#' @return A data frame of class `i3p3_trial`, for use as `data`. With a row per patient it has
#'   `level`, `dlt` (`NA` when unknown), `evaluable`, and `patient` and `cohort` if the file does.
#'   With a row per cohort it has `cohort`, `level`, `n` and `dlt`. When the design lists its doses,
#'   `dose` holds them, so that the data cannot be used with other doses by mistake. `plot()`
#'   returns a ggplot.
#' @export
#' @examples
#' design <- i3p3_design(0.3, doses = c("10 mg", "20 mg", "40 mg", "80 mg", "120 mg"))
#' trial <- i3p3_read_trial(system.file("extdata", "trial.csv", package = "i3p3"), design)
#' trial
#' i3p3_next_dose(design, trial)
i3p3_read_trial <- function(file, design, sheet = NULL, encoding = NULL, columns = NULL,
                            ignore = NULL) {
  check_given(missing(file), "file", "\"trial.csv\"")
  check_given(missing(design), "design", "i3p3_design(0.3, doses = c(10, 20, 40))")
  design <- check_design(design)
  table <- if (is.data.frame(file)) frame_table(file) else file_table(file, sheet, encoding)
  for (name in c("columns", "ignore")) {
    given <- get(name)
    if (!is.null(given) && !(is.character(given) && all(given %in% names(table$columns)))) {
      abort_argument(name, given, "headers of the table")
    }
  }
  trial <- read_table(table, design, columns, ignore)
  new_trial(trial$rows, c(table$origin, trial$reading), design)
}

new_trial <- function(rows, reading, design) {
  doses <- list(level = level_of(design, rows$position), dose = design$doses[rows$position])
  at <- match("position", names(rows))
  trial <- new_frame(Filter(Negate(is.null), append(rows[-at], doses, at - 1L)))
  reading$content <- content_hash(trial)
  structure(
    trial, class = c("i3p3_trial", "data.frame"), doses = design$doses,
    dose_levels = design$levels, reading = reading, format_version = format_version
  )
}

file_table <- function(file, sheet, encoding) {
  bytes <- file_bytes(file)
  source <- paste("file", quote_text(basename(file)))
  format <- excel_format(bytes)
  if (!is.null(encoding) && (!is_string(encoding) || !is.null(format))) {
    abort_argument("encoding", encoding, "NULL, or for a text file the name of an encoding")
  }
  if (!is.null(sheet) && is.null(format)) abort_argument("sheet", sheet, "NULL for a text file")

  cells <- if (is.null(format)) {
    text_cells(bytes, encoding, source)
  } else {
    excel_cells(bytes, format, sheet, source)
  }
  origin <- list(file = basename(file), checksum = cli::hash_raw_sha256(bytes))
  c(cells_to_sheet(cells, source), list(origin = origin))
}

file_bytes <- function(file) {
  if (!is_string(file) || !file.exists(file) || dir.exists(file) || file.access(file, 4L) != 0L) {
    abort_argument("file", file, "the path of a file that can be read")
  }
  size <- file.size(file)
  check_file_size(size, paste("file", quote_text(basename(file))))
  if (size == 0) {
    abort_i3p3(sprintf("File %s is empty.", quote_text(basename(file))), argument = "file")
  }
  readBin(normalizePath(file), "raw", size)
}

check_file_size <- function(bytes, source) {
  if (bytes > limits$file_bytes) {
    abort_i3p3(
      sprintf("%s is too large.", capitalise(source)),
      sprintf(
        "The limit is %1$s MB, or %1$s0 MB unpacked. Save the dosing table alone.",
        limits$file_bytes / 1e6
      ),
      argument = "file"
    )
  }
}

# `cells` lists each cell's text, row and column. Returns those with content, and the header's row
# as `header`; NULL when there is no header.
find_header <- function(cells) {
  cells <- lapply(cells, `[`, nzchar(cells$text))
  cells$text <- trim(cells$text)
  cells <- lapply(cells, `[`, nzchar(cells$text))
  header <- Find(
    function(row) is_header(utils::head(cells$text[cells$row == row], 16384L)),
    utils::head(sort(unique(cells$row)), 100L)
  )
  if (!is.null(header)) c(cells, list(header = header))
}

cells_to_sheet <- function(cells, source) {
  if (is.null(cells)) {
    abort_i3p3(
      sprintf(
        "%s has no header with a `dlt` column and a `level` or `dose` column.", capitalise(source)
      ),
      "For example, start the table with: patient, cohort, dose, dlt.", argument = "file"
    )
  }
  in_header <- cells$row == cells$header
  body <- cells$row > cells$header
  rows <- sort(unique(cells$row[body]))
  check_patient_count(length(rows))
  beyond <- which(body & cells$column > max(cells$column[in_header]))[1L]
  if (!is.na(beyond)) {
    abort_i3p3(
      sprintf(
        "Row %d, column %d of %s: %s is under no header.", cells$row[beyond], cells$column[beyond],
        source, quote_text(cells$text[beyond])
      ),
      "Name the column; or, if a comma in a value shifted the row, put that value in quotes.",
      argument = "file"
    )
  }
  by_column <- split(which(body), factor(cells$column[body], cells$column[in_header]))
  columns <- lapply(by_column, function(at) {
    replace(character(length(rows)), match(cells$row[at], rows), cells$text[at])
  })
  list(
    columns = stats::setNames(columns, cells$text[in_header]), rows = rows, source = source,
    point_groups = cells$point_groups
  )
}

#' @rdname i3p3_read_trial
#' @export
plot.i3p3_trial <- function(x, ...) {
  check_unused(list(...))
  ladder <- list(doses = attr(x, "doses"), levels = attr(x, "dose_levels"))
  plot_patients(trial_patients(x, c(ladder, list(start = level_of(ladder, 1L)))), ladder)
}
