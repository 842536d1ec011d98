# The design's file: a short R script that R can source, and that the app reads without running it.

design_file_text <- function(run) {
  ascii_code(paste0(
    "# A phase I design. Open it in i3p3_app(), or in R with source().\n",
    format_code(run$code), "\n"
  ))
}

# The fields' values that a file stands for.
read_design_file <- function(path) {
  statements <- design_file_statements(path)
  objects <- list()
  for (statement in statements) {
    if (identical(statement, quote(library(i3p3)))) next
    assigns <- rlang::is_call(statement, c("<-", "="), n = 2L) && is.name(statement[[2L]])
    name <- if (assigns) as.character(statement[[2L]]) else "design"
    if (!name %in% setdiff(c("design", "true_tox"), names(objects))) refuse_code(statement)
    objects[name] <- list(constant_value(if (assigns) statement[[3L]] else statement))
  }
  design <- check_design(objects[["design"]])
  values <- design_values(design)
  check_same_design(design, eval(design_call(values), topenv()))
  c(values, scenario_values(objects[["true_tox"]], design))
}

design_file_statements <- function(path) {
  refuse <- function(...) abort_i3p3("It is not a design's file.", "\"Save design\" writes one.")
  if (file.size(path) > app_limits$design_bytes) refuse()
  tryCatch(
    {
      text <- decode_text(readBin(path, "raw", file.size(path)), NULL, "the file")
      statements <- parse(text = ascii_code(text), keep.source = FALSE)
      stopifnot(length(statements) > 0L)
      statements
    },
    error = refuse
  )
}

# The only functions that a file may name. They get constants, and do nothing but make a value.
file_constructors <- function() {
  c(
    "c", "list", "rbind", "data.frame", "-", "/", ":", "(",
    paste0(names(design_kinds()), "_design"),
    "i3p3_random_cohort", "i3p3_predict", "i3p3_backfill", "i3p3_scenarios", "i3p3_random_scenarios"
  )
}

constant_value <- function(code) {
  if (is.null(code) || is.atomic(code)) {
    return(code)
  }
  name <- if (is.call(code) && is.name(code[[1L]])) as.character(code[[1L]]) else ""
  if (!name %in% file_constructors()) refuse_code(code)
  arguments <- lapply(as.list(code)[-1L], constant_value)
  # These two make much out of little.
  sizes <- switch(name, ":" = , i3p3_random_scenarios = unlist(arguments))
  if (!all(vapply(sizes, function(x) is.numeric(x) && abs(x) <= app_limits$scenarios, NA))) {
    refuse_code(code)
  }
  do.call(name, arguments, envir = topenv())
}

refuse_code <- function(code) {
  abort_i3p3(
    sprintf("It holds %s, and the app runs no code from a file.", quote_text(deparse(code)[1L])),
    "A design's file gives `design` and `true_tox` once each, with every setting written out."
  )
}

# A setting that the form cannot hold must not be lost on the way in.
check_same_design <- function(design, rebuilt) {
  text <- function(setting) as.character(unlist(setting, use.names = FALSE))
  for (name in kind_settings(design$kind)) {
    if (!identical(text(design[[name]]), text(rebuilt[[name]]))) {
      abort_i3p3(sprintf("The app cannot show its `%s`.", name), "Use this design in R.")
    }
  }
}

design_file_ui <- function(id) {
  ns <- shiny::NS(id)
  shiny::div(
    class = "file-buttons", download_button(ns("save"), "Save design"),
    shiny::tags$label(
      class = "btn btn-outline-primary", "Open design",
      shiny::tags$input(
        id = ns("open"), type = "file", accept = ".R,.r,.txt",
        class = "shiny-input-file visually-hidden"
      )
    ),
    # Where Shiny says that a file is too large.
    shiny::div(id = ns("open_progress"), class = "progress", shiny::div(class = "progress-bar"))
  )
}

design_file_server <- function(id, visit) {
  shiny::moduleServer(id, function(input, output, session) {
    problem <- shiny::reactiveVal()
    output$problems <- shiny::renderUI(problem())
    output$save <- download_handler("design.R", function(path) {
      run <- visit$scenarios()
      if (failed(run)) stop(run$error)
      writeBin(charToRaw(design_file_text(run)), path)
    })
    shiny::observeEvent(input$open, {
      run <- run_code(call("read_design_file", input$open$datapath))
      unlink(input$open$datapath)
      name <- quote_text(input$open$name)
      if (failed(run)) {
        problem(notice(paste(name, "was not opened.", plain_message(run$error)), "danger"))
      } else {
        problem(NULL)
        visit$set(run$value)
        shiny::showNotification(sprintf("Opened %s.", name), type = "message")
      }
    })
  })
}
