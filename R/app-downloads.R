# Files that leave the app, and files that come in.

download_button <- function(id, label, main = FALSE) {
  shiny::downloadLink(id, label, class = if (main) "btn btn-primary" else "btn btn-outline-primary")
}

# `labels` is named by the buttons' ids.
download_buttons <- function(ns, labels) {
  shiny::div(class = "buttons", unname(Map(download_button, ns(names(labels)), labels)))
}

# A browser shows nothing of why a download failed, so the page does.
download_handler <- function(name, write) {
  shiny::downloadHandler(name, function(path) {
    withCallingHandlers(write(path), error = function(error) {
      shiny::showNotification(
        paste("There is no file to download.", labelled_message(plain_message(error))),
        type = "error", duration = NULL
      )
    })
  })
}

# The file `name` that the code of `run(folder)` writes there.
download_made <- function(name, visit, run) {
  download_handler(name, function(path) {
    folder <- visit$folder()
    on.exit(unlink(folder, recursive = TRUE))
    written <- shiny::withProgress(run(folder), message = paste("Writing", name))
    if (failed(written)) stop(written$error)
    file.copy(file.path(folder, name), path, overwrite = TRUE)
  })
}

download_table <- function(name, table) {
  download_handler(paste0(name, ".csv"), function(path) write_spreadsheet(table(), path))
}

# CSV in UTF-8, which write.csv() gives only in a UTF-8 locale. Text that starts like a formula is
# marked as text, as spreadsheets themselves do.
write_spreadsheet <- function(table, path) {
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
  writeBin(charToRaw(paste0("\ufeff", paste0(lines, "\r\n", collapse = ""))), path)
}

# The rows of a result, with each dose's label.
labelled_rows <- function(result, design) {
  rows <- as.data.frame(result)
  cbind(rows, label = design$doses[rows$dose])
}

# Shiny stores an upload under a name of its own. Messages, code and reports should have the name
# that it came with, so it moves to a `folder` of the visit under that `name`.
keep_upload <- function(upload, visit) {
  name <- gsub("[/\\\\:*?\"<>|~[:cntrl:]]|^[.]", "_", enc2utf8(upload$name))
  if (!l10n_info()[["UTF-8"]]) name <- iconv(name, "UTF-8", "ASCII", sub = "_")
  kept <- list(folder = visit$folder(), name = substring(name, nchar(name) - 59L))
  file.copy(upload$datapath, file.path(kept$folder, kept$name))
  unlink(upload$datapath)
  kept
}
