#' The Shiny app
#'
#' For clinicians and the classroom: set a design and see its table, compare designs over scenarios,
#' enter or upload a trial for its next dose and MTD, and download reports and tables. Each screen
#' shows the R code that it ran.
#'
#' The app listens on this computer only, unless [shiny::runApp()] is given another `host`, and
#' loads nothing from the network. One request is capped at 12 doses, 100 patients, 200 scenarios, a
#' 2 MB upload and 30 seconds. Designs too large for a quick exact answer get 2,000 simulated
#' trials. In downloaded tables, text that a spreadsheet would run as a formula gets a leading
#' apostrophe.
#'
#' @return A Shiny app object. Print it, or pass it to [shiny::runApp()], to start it.
#' @export
#' @examplesIf rlang::is_installed("shiny")
#' app <- i3p3_app()
#' if (interactive()) shiny::runApp(app)
i3p3_app <- function() {
  rlang::check_installed("shiny", "to run the app.")
  shiny::shinyApp(
    app_ui(), app_server, options = list(host = "127.0.0.1"),
    onStart = function() {
      old <- options(shiny.maxRequestSize = app_limits$upload)
      shiny::onStop(function() options(old))
    }
  )
}

app_limits <- list(
  doses = 12L, n_max = 100L, scenarios = 200L, characters = 10000L, upload = 2e6, seconds = 30,
  max_states = 2e5, n_trials = 2000
)

# A step is the code that was run and what came of it: `value`, or `error`; and any `warnings`.
# `code` is a list of calls, or a function that builds one. The calls are made from checked values,
# never parsed from what was typed. They run after those of the step `after`.
run_step <- function(code, after = NULL) {
  step <- list(scope = new.env(parent = after$scope %||% topenv()), code = after$code)
  setTimeLimit(elapsed = app_limits$seconds, transient = TRUE)
  on.exit(setTimeLimit(elapsed = Inf))
  tryCatch(
    withCallingHandlers(
      for (call in if (is.function(code)) code() else code) {
        step$code <- c(step$code, call)
        step$value <- eval(call, step$scope)
      },
      warning = function(warning) {
        step$warnings <<- unique(c(step$warnings, plain_message(warning)))
        invokeRestart("muffleWarning")
      }
    ),
    error = function(error) step[c("value", "error")] <<- list(NULL, error)
  )
  step
}

plain_message <- function(condition) cli::ansi_strip(conditionMessage(condition))

# The step, for an output that waits quietly while it has failed.
succeeded <- function(step) {
  shiny::req(is.null(step$error))
  step
}

step_code <- function(step) {
  lines <- lapply(
    step$code, deparse, width.cutoff = 70L, control = c("niceNames", "showAttributes")
  )
  paste(c("library(i3p3)", unlist(lines)), collapse = "\n")
}

step_problem <- function(step) {
  if (is.null(step$error)) step$warnings else plain_message(step$error)
}

# Shows a step's problem beside the one of `fields` that `at_fault(error)` names, else the first.
show_problems <- function(output, step, fields, at_fault = function(error) error$argument) {
  lapply(fields, function(field) {
    output[[paste0(field, "_problem")]] <- shiny::renderText({
      shown <- c(intersect(at_fault(step()$error), fields), fields)[1L]
      if (field == shown) as_uploaded(step_problem(step()))
    })
  })
}

# Shiny stores an upload under a name of its own. Messages and code show the name that it came with.
as_uploaded <- function(text) {
  upload <- shiny::getDefaultReactiveDomain()$input$upload
  text <- paste(text, collapse = "\n")
  for (stored in c(upload$datapath, basename(as.character(upload$datapath)))) {
    regmatches(text, regexpr(deparse(stored), text, fixed = TRUE)) <- deparse(upload$name)
  }
  text
}

# A cell that starts like a formula is marked as text, as spreadsheets themselves do.
write_spreadsheet <- function(table, path) {
  as_text <- function(x) if (is.character(x)) sub("^(\\s*[-=+@]|[\t\r])", "'\\1", x) else x
  table[] <- lapply(table, as_text)
  connection <- file(path, "wb")
  on.exit(close(connection))
  writeBin(as.raw(byte_order_marks[["UTF-8"]]), connection)
  utils::write.csv(table, connection, row.names = FALSE, na = "")
}

download_table <- function(name, table) {
  shiny::downloadHandler(paste0(name, ".csv"), function(path) write_spreadsheet(table(), path))
}

# Buttons `<name>_docx` and `<name>_html`. `arguments` are those of i3p3_report() after `file`.
download_reports <- function(output, name, step, arguments) {
  lapply(c("docx", "html"), function(extension) {
    output[[paste0(name, "_", extension)]] <- shiny::downloadHandler(
      paste0(name, ".", extension),
      function(path) {
        report <- run_step(
          list(bquote(i3p3_report(design, .(path), ..(arguments)), splice = TRUE)), step()
        )
        if (!is.null(report$error)) {
          shiny::showNotification(plain_message(report$error), type = "error", duration = NULL)
          stop(report$error)
        }
      }
    )
  })
}
