# Excel workbooks, to the same cells as delimited text gives.

# By content, since a name can lie.
excel_format <- function(bytes) {
  if (starts_with_bytes(bytes, c(0x50, 0x4B, 3, 4))) {
    return("xlsx")
  }
  if (starts_with_bytes(bytes, c(0xD0, 0xCF, 0x11, 0xE0))) "xls"
}

excel_cells <- function(bytes, format, sheet, source) {
  rlang::check_installed("readxl", "to read Excel files.")
  path <- tempfile(fileext = paste0(".", format))
  on.exit(unlink(path))
  writeBin(bytes, path)
  readable <- function(value) {
    tryCatch(suppressWarnings(value), error = function(error) {
      abort_i3p3(
        sprintf("%s cannot be read as an Excel workbook.", capitalise(source)),
        "Open it in a spreadsheet and save it as .xlsx or CSV, without a password.",
        argument = "file"
      )
    })
  }
  if (format == "xlsx") {
    check_file_size(sum(readable(utils::unzip(path, list = TRUE))$Length) / 10, source)
  }
  names <- readable(readxl::excel_sheets(path))
  if (is_numbers(sheet, 1L)) sheet <- names[check_whole(sheet, "sheet", 1L, length(names))]
  if (!is.null(sheet)) names <- check_choice(sheet, "sheet", names)

  found <- lapply(names, function(name) find_header(readable(worksheet_cells(path, name))))
  names <- names[lengths(found) > 0L]
  if (length(names) > 1L) {
    abort_i3p3(
      sprintf(
        "%s has trial data on the sheets %s.", capitalise(source), enumerate(quote_text(names))
      ),
      "Choose one with `sheet`.", argument = "sheet"
    )
  }
  Find(Negate(is.null), found)
}

# Anchored at A1, so that row numbers are those on screen.
worksheet_cells <- function(path, name) {
  table <- readxl::read_excel(
    path, name, range = readxl::cell_limits(c(1L, 1L), c(NA, NA)), col_names = FALSE,
    col_types = "text", .name_repair = "minimal", progress = FALSE
  )
  rows <- lapply(table, function(column) which(!is.na(column)))
  list(
    text = as.character(unlist(Map(`[`, table, rows), use.names = FALSE)),
    row = as.integer(unlist(rows, use.names = FALSE)),
    column = rep(seq_along(rows), lengths(rows))
  )
}
