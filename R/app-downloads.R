# Downloads and uploads.
#
# A download is asked for, and sent, over the app's own connection. The request therefore arrives
# after every edit that came before it, and a failure saves no file.

download_button <- function(id, label, main = FALSE) {
  style <- if (main) "btn-primary" else "btn-outline-primary"
  shiny::actionButton(id, label, class = paste("download", style))
}

open_button <- function(id, label) {
  shiny::tagList(
    shiny::tags$label(
      class = "btn btn-outline-primary", label,
      shiny::tags$input(
        id = id, type = "file", accept = ".R,.r,.txt", class = "shiny-input-file visually-hidden"
      )
    ),
    # Where Shiny says that a file is too large.
    shiny::div(id = paste0(id, "_progress"), class = "progress", shiny::div(class = "progress-bar"))
  )
}

# `labels` is named by the buttons' ids.
download_buttons <- function(ns, labels) {
  shiny::div(class = "buttons", unname(Map(download_button, ns(names(labels)), labels)))
}

# The button `id` of the current module downloads the raw vector `bytes()` as the file `name`.
serve_download <- function(id, name, bytes) {
  session <- shiny::getDefaultReactiveDomain()
  failure <- session$ns(paste0(id, "-failure"))
  # The low priority lets the observers of the edits run first.
  shiny::observeEvent(session$input[[id]], priority = -1, {
    attempt <- shiny::reactive(tryCatch(jsonlite::base64_enc(bytes()), error = identity))
    content <- attempt()
    if (inherits(content, "error")) {
      text <- paste("There is no file to download.", screen_message(content))
      shiny::showNotification(text, type = "error", duration = NULL, id = failure)
      on_change(attempt, function() shiny::removeNotification(failure, session))
      content <- NULL
    }
    session$sendCustomMessage("download", list(id = session$ns(id), name = name, content = content))
  })
}

# Calls `act` once, when anything changes that the reactive has read, without running it again.
on_change <- function(reactive, act) {
  changed <- FALSE
  watcher <- shiny::observe({
    if (changed) {
      act()
      watcher$destroy()
    } else {
      changed <<- TRUE
      reactive()
    }
  })
}

# Calls `write(folder)`, and returns its run with the `bytes` of the file `name` written there.
run_to_file <- function(name, visit, write) {
  folder <- visit$folder()
  on.exit(unlink(folder, recursive = TRUE))
  run <- shiny::withProgress(write(folder), message = paste("Writing", name))
  path <- file.path(folder, name)
  if (!failed(run)) run$bytes <- readBin(path, "raw", file.size(path))
  run
}

run_bytes <- function(run) if (failed(run)) stop(run$error) else run$bytes

serve_file <- function(id, name, visit, write) {
  serve_download(id, name, function() run_bytes(run_to_file(name, visit, write)))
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
