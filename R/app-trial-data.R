# The trial's data in step 5: an uploaded log or typed cohorts, and the data cut-off. None of this
# is part of the state.

trial_data_ui <- function(ns) {
  shiny::tagList(
    shiny::uiOutput(ns("chooser")),
    hinted_input(
      ns("outcomes"), "Or type the cohorts",
      "The level, then N for no DLT, T for a DLT or ? for pending. Such as 1NNN 2NT?"
    ),
    hinted_input(
      ns("as_of"), input_labels[["as_of"]],
      "For a log with dates: the day up to which it is complete.", "YYYY-MM-DD"
    ),
    shiny::checkboxInput(ns("rewind"), "Give the advice as it was on that day"),
    shiny::p(class = "hint", "Leaves out whatever happened after the cut-off."),
    reading_ui(ns("reading")),
    shiny::div(class = "buttons", download_button(ns("template"), "Excel log to fill in"))
  )
}

hinted_input <- function(id, label, hint, placeholder = NULL) {
  input <- text_input(id, label, "", placeholder)
  shiny::div(class = "field", input, shiny::p(class = "hint", hint))
}

# Returns the reactive run that makes `data`. It is NULL until cohorts have been typed, or an upload
# has been read and the user has confirmed that reading. If there are both, the user chooses.
serve_trial_data <- function(input, output, session, visit) {
  ns <- session$ns
  upload <- shiny::reactiveVal()
  confirmed <- shiny::reactiveVal()
  cleared <- shiny::reactiveVal(0L)
  prefers_typed <- shiny::reactiveVal(FALSE)
  typed <- function() trim(paste(input$outcomes, collapse = " "))
  uses_typed <- shiny::reactive(nzchar(typed()) && (is.null(upload()) || prefers_typed()))
  replace_upload <- function(kept) {
    unlink(upload()$folder, recursive = TRUE)
    upload(kept)
    confirmed(NULL)
    prefers_typed(FALSE)
    if (is.null(kept)) cleared(cleared() + 1L)
  }
  shiny::observeEvent(input$upload, replace_upload(keep_upload(input$upload, visit)), priority = 2)
  shiny::observeEvent(input$forget, replace_upload(NULL), priority = 2)
  shiny::observeEvent(input$switch, prefers_typed(!prefers_typed()), priority = 2)
  read <- reading_server("reading", visit, upload)
  shiny::observeEvent(input$confirm, confirmed(read()$value))
  is_confirmed <- function() !is.null(confirmed()) && identical(confirmed(), read()$value)

  output$chooser <- shiny::renderUI({
    cleared()
    shiny::fileInput(
      ns("upload"), "Upload the trial's log: Excel, CSV or SAS",
      accept = c(".xlsx", ".xls", ".csv", ".tsv", ".txt", ".xpt", ".sas7bdat")
    )
  })
  output$start <- shiny::renderUI(sources_ui(ns, upload(), nzchar(typed()), uses_typed()))
  lapply(c("template", "first_template"), serve_file, "trial-log.xlsx", visit, function(folder) {
    run_code(quote(i3p3_trial_template(design, "trial-log.xlsx")), visit$design(), folder)
  })
  output$read <- shiny::renderUI(if (!uses_typed() && !is.null(read())) {
    if (failed(visit$design())) run_problems(read()) else read_ui(ns, read(), is_confirmed())
  })
  shiny::reactive({
    if (uses_typed()) {
      run_code(bquote(data <- .(typed())), visit$design())
    } else if (is_confirmed()) {
      read()
    }
  })
}

# An invitation if there are no data, and a choice if there are two sources of them.
sources_ui <- function(ns, upload, has_typed, uses_typed) {
  if (is.null(upload) || !has_typed) {
    return(if (is.null(upload) && !has_typed) empty_trial_ui(ns))
  }
  sources <- c(paste("the file", quote_text(upload$name)), "the typed cohorts")
  if (uses_typed) sources <- rev(sources)
  notice(
    sprintf("The advice uses %s, and not %s.", sources[1L], sources[2L]), "warning",
    plain_button(ns("switch"), sprintf("Use %s instead", sources[2L]))
  )
}

# A cut-off in the future would count days of follow-up that have not yet happened, so it must be
# confirmed. Returns a reactive: TRUE while the advice must wait for that.
serve_cutoff <- function(input, output, session) {
  accepted <- shiny::reactiveVal()
  ahead <- function() {
    today <- c(parse_iso_date(input$today), Sys.Date())[1L]
    cutoff <- parse_iso_date(trim(paste(input$as_of)))
    if (isTRUE(cutoff > today)) as.numeric(cutoff - today)
  }
  waiting <- shiny::reactive(!is.null(ahead()) && !identical(accepted(), input$as_of))
  shiny::observeEvent(input$accept_cutoff, accepted(input$as_of))
  output$cutoff <- shiny::renderUI(if (!is.null(ahead())) {
    notice(
      paste(
        sprintf("The data cut-off is %s in the future.", count_of(ahead(), "day")),
        "Patients would count as followed for days that have not yet passed.",
        if (waiting()) "Is the date right?"
      ),
      "warning", if (waiting()) plain_button(session$ns("accept_cutoff"), "Yes, use this date")
    )
  })
  waiting
}

parse_iso_date <- function(text) as.Date(as.character(text), "%Y-%m-%d")

empty_trial_ui <- function(ns) {
  shiny::div(
    class = "empty",
    shiny::h2("No patients yet"),
    sentences(
      "Upload the trial's log, or type its cohorts. The most reliable log is this template, which",
      "has your doses and the outcomes as drop-down lists."
    ),
    download_button(ns("first_template"), "Download the Excel template", main = TRUE),
    shiny::p(
      class = "hint",
      "Patient data stay out of the page's address, and are deleted when you leave or reload."
    )
  )
}

read_ui <- function(ns, run, confirmed) {
  forget <- plain_button(ns("forget"), "Remove the file")
  if (failed(run)) {
    return(shiny::tagList(
      shiny::h2("The file was not read"),
      refusal_notice(run$error), forget
    ))
  }
  report <- reading_report(shiny::NS(ns("reading")), run$value, made(run, "design"))
  if (confirmed) {
    return(fold("How the file was read", report, forget))
  }
  shiny::tagList(
    shiny::h2("Check how the file was read"), run_problems(run), report,
    shiny::div(
      class = "buttons confirm",
      shiny::actionButton(ns("confirm"), "This is right: give the advice", class = "btn-primary"),
      forget
    )
  )
}
