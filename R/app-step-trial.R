# Step 5: the next dose, and at the end the MTD, from the trial's own data.

trial_ui <- function(id, values) {
  ns <- shiny::NS(id)
  step_layout(
    list(
      design_line_ui(ns),
      shiny::uiOutput(ns("chooser")),
      shiny::div(class = "field", text_input(ns("outcomes"), "Or type the cohorts"), shiny::p(
        class = "hint",
        "The level, then N for no DLT, T for a DLT or ? for pending. Such as 1NNN 2NT?"
      )),
      shiny::div(
        class = "field", text_input(ns("as_of"), "Data cut-off", "", "YYYY-MM-DD"),
        shiny::p(class = "hint", "For a log with dates: the day up to which it is complete.")
      ),
      reading_ui(ns("reading"))
    ),
    shiny::uiOutput(ns("start")),
    shiny::uiOutput(ns("read")),
    results_ui(
      ns("results"),
      shiny::uiOutput(ns("advice")),
      figure_ui(ns("patients")),
      shiny::conditionalPanel(
        sprintf("output['%s'] === 'TRUE'", ns("dated")),
        shiny::h3("Each patient over time"), figure_ui(ns("timeline"), wide = TRUE)
      ),
      shiny::uiOutput(ns("paths")),
      shiny::uiOutput(ns("mtd")),
      shiny::h3("Status report for the committee"),
      shiny::div(class = "field", text_input(ns("title"), "The trial's name")),
      download_buttons(
        ns, c(docx = "Report (Word)", html = "Report (HTML)", csv = "Estimates (CSV)")
      )
    )
  )
}

trial_server <- function(id, visit) {
  shiny::moduleServer(id, function(input, output, session) {
    data <- serve_trial_data(input, output, session, visit)
    as_of <- function() picked(trim(paste(input$as_of)))
    title <- function() picked(trim(paste(input$title)))
    run <- shiny::reactive(if (!is.null(data())) {
      run_code(function() {
        arguments <- list(quote(design), quote(data), as_of = as_of())
        bquote(advice <- .(make_call("i3p3_next_dose", arguments)))
      }, data())
    })
    advice <- function() made(run(), "advice")
    dated <- function() !is.null(run()) && !failed(run()) && has_timeline(advice())
    follow <- function(call) shiny::reactive(run_code(call, succeeded(run())))
    mtd_call <- function() {
      arguments <- list(quote(design), quote(data), as_of = as_of())
      bquote(mtd <- .(make_call("i3p3_select_mtd", arguments)))
    }
    paths_call <- function() {
      arguments <- list(quote(design), quote(data), cohorts = 1, as_of = as_of())
      bquote(paths <- .(make_call("i3p3_paths", arguments)))
    }
    timeline_call <- quote(plot(advice, type = "timeline"))
    mtd <- follow(mtd_call)
    paths <- follow(paths_call)

    serve_design_line(output, visit)
    results_server("results", run, function() visit$shown(id), function() {
      c(
        quote(advice), quote(plot(advice)), if (dated()) timeline_call,
        if (!is.na(advice()$dose)) paths_call(), mtd_call()
      )
    })
    output$advice <- shiny::renderUI(advice_ui(advice()))
    output$dated <- shiny::renderText(visit$shown(id) && dated())
    shiny::outputOptions(output, "dated", suspendWhenHidden = FALSE)
    figure_server("patients", run, quote(plot(advice)), function() 300, titled = FALSE)
    timeline_height <- function() min(150 + 16 * nrow(advice()$patients), 1400)
    figure_server("timeline", run, timeline_call, timeline_height, titled = FALSE)
    output$paths <- shiny::renderUI(if (!is.na(advice()$dose)) {
      if (failed(paths())) run_problems(paths()) else next_cohort_ui(paths()$value, advice())
    })
    output$mtd <- shiny::renderUI({
      if (failed(mtd())) run_problems(mtd()) else mtd_ui(mtd()$value, advice())
    })
    output$csv <- download_table("estimates", function() {
      labelled_rows(made(mtd(), "mtd"), advice()$design)
    })
    lapply(c("docx", "html"), function(extension) {
      name <- paste0("status.", extension)
      output[[extension]] <- download_made(name, visit, function(folder) {
        run_code(make_call("i3p3_report", list(
          quote(design), name, data = quote(data), as_of = as_of(), title = title()
        )), succeeded(run()), folder)
      })
    })
  })
}

# Returns the reactive run that makes `data`: NULL until cohorts have been typed, or an upload has
# been read and the user has confirmed that reading. The one replaces the other.
serve_trial_data <- function(input, output, session, visit) {
  ns <- session$ns
  upload <- shiny::reactiveVal()
  confirmed <- shiny::reactiveVal()
  cleared <- shiny::reactiveVal(0L)
  typed <- function() trim(paste(input$outcomes, collapse = " "))
  replace_upload <- function(kept) {
    unlink(upload()$folder, recursive = TRUE)
    upload(kept)
    confirmed(NULL)
    if (is.null(kept)) cleared(cleared() + 1L)
  }
  shiny::observeEvent(input$upload, priority = 2, {
    replace_upload(keep_upload(input$upload, visit))
    shiny::updateTextInput(session, "outcomes", value = "")
  })
  shiny::observeEvent(input$outcomes, priority = 2, {
    if (nzchar(typed()) && !is.null(upload())) replace_upload(NULL)
  })
  shiny::observeEvent(input$forget, replace_upload(NULL), priority = 2)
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
  output$start <- shiny::renderUI(if (is.null(upload()) && !nzchar(typed())) empty_trial_ui(ns))
  output$template <- download_made("trial-log.xlsx", visit, function(folder) {
    run_code(quote(i3p3_trial_template(design, "trial-log.xlsx")), visit$design(), folder)
  })
  output$read <- shiny::renderUI(if (!is.null(read())) {
    if (failed(visit$design())) run_problems(read()) else read_ui(ns, read(), is_confirmed())
  })
  shiny::reactive({
    if (!is.null(upload())) {
      if (is_confirmed()) read()
    } else if (nzchar(typed())) {
      run_code(bquote(data <- .(typed())), visit$design())
    }
  })
}

has_timeline <- function(advice) {
  dates <- advice$patients$start_date
  !is.null(advice$design[["window"]]) && length(dates) > 0L && !anyNA(dates)
}

empty_trial_ui <- function(ns) {
  shiny::div(
    class = "empty",
    shiny::h2("No patients yet"),
    sentences(
      "Upload the trial's log, or type its cohorts. The surest log is this template, which has",
      "your doses and the outcomes as drop-down lists."
    ),
    download_button(ns("template"), "Download the Excel template", main = TRUE),
    shiny::p(
      class = "hint",
      "Patient data stay out of the page's address, and are deleted when you leave or reload."
    )
  )
}

read_ui <- function(ns, run, confirmed) {
  forget <- shiny::actionButton(ns("forget"), "Remove the file", class = "btn-outline-primary")
  if (failed(run)) {
    return(shiny::tagList(
      shiny::h2("The file was not read"),
      refusal_notice(run), forget
    ))
  }
  report <- reading_report(run$value, made(run, "design"))
  if (confirmed) {
    return(fold("How the file was read", report, forget))
  }
  shiny::tagList(
    shiny::h2("Check how the file was read"), run_problems(run), report,
    shiny::div(
      class = "buttons",
      shiny::actionButton(ns("confirm"), "This is right: give the advice", class = "btn-primary"),
      forget
    )
  )
}

advice_ui <- function(advice) {
  waiting <- advice$decision == "wait"
  shiny::tagList(
    shiny::div(
      class = "advice", class = if (waiting) "waiting", role = "status",
      shiny::h2(class = "headline", advice_headline(advice)),
      lapply(caution_lines(advice), shiny::p, class = "caution"), sentences(advice_summary(advice))
    ),
    if (!is.null(advice$what_if)) bullets(what_if_heading(advice), what_if_lines(advice)),
    bullets("Departures from the design", advice$departures),
    bullets("Notes", labelled_message(advice$notes, "window"))
  )
}

next_cohort_ui <- function(paths, advice) {
  table <- path_table(paths)
  shiny::tagList(
    data_table(table[!names(table) %in% c("Cohort", "Dose")], "What the next cohort can lead to"),
    sentences(setdiff(paths$notes, advice$notes))
  )
}

mtd_ui <- function(mtd, advice) {
  stopped <- advice$decision == "stop"
  reason <- c(mtd$reason, caution_lines(mtd), setdiff(mtd$notes, advice$notes))
  # A running trial has no MTD yet, so its table marks none.
  if (!stopped) mtd$mtd <- NA_integer_
  shiny::tagList(
    shiny::h3(if (stopped) "The MTD" else "If the trial ended now"), sentences(reason),
    data_table(estimate_table(mtd), "Estimated DLT rates"), sentences(estimate_legend(mtd))
  )
}
