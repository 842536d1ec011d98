# Step 5: the next dose, the MTD and the recommended dose, from the trial's own data.

trial_ui <- function(id, values) {
  ns <- shiny::NS(id)
  step_layout(
    list(design_line_ui(ns), trial_data_ui(ns)),
    shiny::uiOutput(ns("start")),
    shiny::div(class = "reading", shiny::uiOutput(ns("read"))),
    shiny::uiOutput(ns("cutoff")),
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
      shiny::uiOutput(ns("dose")), figure_ui(ns("tradeoff")),
      shiny::h3("Reports"),
      shiny::div(class = "field", text_input(ns("title"), "The trial's name", "", "As in step 4")),
      download_buttons(ns, c(
        docx = "Status report (Word)", html = "Status report (HTML)", csv = "Estimates (CSV)"
      )),
      download_buttons(ns, c(
        final_docx = "Final report (Word)", final_html = "Final report (HTML)"
      ))
    )
  )
}

trial_server <- function(id, visit) {
  shiny::moduleServer(id, function(input, output, session) {
    data <- serve_trial_data(input, output, session, visit)
    unconfirmed <- serve_cutoff(input, output, session)
    # A call of the function `name` on the design and the data, as of the cut-off.
    trial_call <- function(name, ...) {
      make_call(name, list(
        quote(design), ..., data = quote(data), as_of = picked(trim(paste(input$as_of))),
        rewind = if (isTRUE(input$rewind)) TRUE
      ))
    }
    run <- shiny::reactive(if (!is.null(data()) && !unconfirmed()) {
      run_code(bquote(advice <- .(trial_call("i3p3_next_dose"))), data())
    })
    serve_design_line(output, visit)
    serve_advice(output, run, trial_call, function() visit$shown(id))

    title <- function() picked(trim(paste(input$title))) %||% picked(visit$state()[["title"]])
    serve_report <- function(id, name, type = NULL) {
      serve_file(id, name, visit, function(folder) {
        call <- trial_call("i3p3_report", name, title = title(), type = type)
        run_code(call, succeeded(run()), folder)
      })
    }
    serve_report("docx", "status.docx")
    serve_report("html", "status.html")
    serve_report("final_docx", "final.docx", "final")
    serve_report("final_html", "final.html", "final")
  })
}

# `run` makes `advice`. The results that follow it each have a run of their own, so that a problem
# with one does not hide the others.
serve_advice <- function(output, run, trial_call, shown) {
  advice <- function() made(run(), "advice")
  for_screen <- function(result) replace(result, "accept", NULL)
  dated <- function() !is.null(run()) && !failed(run()) && has_timeline(advice())
  timeline_call <- quote(plot(advice, type = "timeline"))
  calls <- list(
    paths = function() if (!is.na(advice()$dose)) trial_call("i3p3_paths", cohorts = 1),
    mtd = function() trial_call("i3p3_select_mtd"),
    dose = function() if (compares_doses(advice())) trial_call("i3p3_select_dose")
  )
  code <- function(name) if (!is.null(calls[[name]]())) call("<-", as.name(name), calls[[name]]())
  runs <- lapply(rlang::set_names(names(calls)), function(name) {
    shiny::reactive(if (!is.null(code(name))) run_code(code(name), run()))
  })
  views <- list(paths = next_cohort_ui, mtd = mtd_ui, dose = recommendation_ui)
  lapply(names(runs), function(name) {
    output[[name]] <- shiny::renderUI({
      own <- shiny::req(runs[[name]]())
      if (failed(own)) run_problems(own) else views[[name]](for_screen(own$value), advice())
    })
  })

  results_server("results", run, shown, function() {
    plots <- c(quote(plot(advice)), if (dated()) timeline_call)
    c(quote(advice), plots, unlist(lapply(names(calls), code)))
  })
  output$advice <- shiny::renderUI(advice_ui(for_screen(advice())))
  output$dated <- shiny::renderText(shown() && dated())
  shiny::outputOptions(output, "dated", suspendWhenHidden = FALSE)
  figure_server("patients", run, quote(plot(advice)), function() 300, titled = FALSE)
  timeline_height <- function() min(150 + 16 * nrow(timeline_patients(advice())), 1400)
  figure_server("timeline", run, timeline_call, timeline_height, titled = FALSE)
  figure_server("tradeoff", runs$dose, quote(plot(dose)), titled = FALSE)
  serve_csv("csv", "estimates", function() labelled_rows(made(runs$mtd(), "mtd"), advice()$design))
}

# The app applies no rule that the design lacks.
compares_doses <- function(advice) sum(advice[["arms"]]$responses_n) > 0L

recommendation_ui <- function(dose, advice) {
  dose <- without_findings_of(dose, advice)
  blocks_ui(subsection("The recommended dose, on the data so far", as_blocks(dose)))
}

has_timeline <- function(advice) {
  dates <- advice$patients$start_date
  !is.null(advice$design[["window"]]) && length(dates) > 0L && !anyNA(dates)
}

advice_ui <- function(advice) {
  blocks <- as_blocks(advice)
  cautions <- sentence_lines(caution_lines(advice))[[1L]]
  for (i in which(vapply(blocks, identical, NA, cautions))) blocks[[i]]$style <- "caution"
  shiny::div(class = if (advice$decision == "wait") "waiting", role = "status", blocks_ui(blocks))
}

next_cohort_ui <- function(paths, advice) {
  table <- path_table(paths)
  table <- table[!names(table) %in% c("Cohort", "Dose")]
  blocks_ui(table_block(
    table, "What the next cohort can lead to", note = without_findings_of(paths, advice)$notes,
    left = seq_along(table)
  ))
}

# The findings that the advice above it has already given are left out.
mtd_ui <- function(mtd, advice) {
  stopped <- advice$decision == "stop"
  mtd <- without_findings_of(mtd, advice)
  # A running trial has no MTD yet, so its table marks none.
  if (!stopped) mtd$mtd <- NA_integer_
  blocks_ui(subsection(if (stopped) "The MTD" else "If the trial ended now", as_blocks(mtd)))
}
