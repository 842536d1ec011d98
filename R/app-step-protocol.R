# Step 4: the protocol's statistical section, from what the steps before it show.

protocol_ui <- function(id, values) {
  ns <- shiny::NS(id)
  step_layout(
    list(
      design_line_ui(ns), field_form(id, values),
      shiny::div(
        class = "buttons", download_button(ns("docx"), "Download for Word", main = TRUE),
        download_button(ns("html"), "HTML")
      ),
      fold(
        "Your company's Word template",
        shiny::fileInput(ns("template"), "Its styles and page set-up are used", accept = ".docx")
      )
    ),
    shiny::h2("The protocol's statistical section"),
    sentences(
      "It uses the scenarios of step 2. What only the sponsor can say is highlighted, for you to",
      "fill in."
    ),
    results_ui(ns("results"), shiny::uiOutput(ns("preview")))
  )
}

protocol_server <- function(id, visit) {
  shiny::moduleServer(id, function(input, output, session) {
    template <- shiny::reactive(if (!is.null(input$template)) keep_upload(input$template, visit))
    write <- function(file, folder, template = NULL) {
      run_code(function() protocol_call(visit, file, template), visit$scenarios(), folder)
    }
    preview <- shiny::reactive({
      folder <- visit$folder()
      on.exit(unlink(folder, recursive = TRUE))
      run <- shiny::withProgress(write("protocol.html", folder), message = "Writing the protocol")
      path <- file.path(folder, "protocol.html")
      if (!failed(run)) run$page <- readBin(path, "raw", file.size(path))
      run
    })
    serve_design_line(output, visit)
    results_server("results", preview, function() visit$shown(id))
    output$preview <- shiny::renderUI(shiny::tags$iframe(
      class = "preview", title = "The protocol", sandbox = "",
      # Without a base, the page's links to its own tables would lead to the app.
      srcdoc = sub(
        "<head>", "<head><base href=\"about:srcdoc\">",
        decode_text(succeeded(preview())$page, "UTF-8", "the protocol"), fixed = TRUE
      )
    ))
    output$html <- download_handler("protocol.html", function(path) {
      if (failed(preview())) stop(preview()$error)
      writeBin(preview()$page, path)
    })
    output$docx <- download_made("protocol.docx", visit, function(folder) {
      kept <- template()
      if (!is.null(kept)) {
        file.copy(file.path(kept$folder, kept$name), file.path(folder, "template.docx"))
      }
      write("protocol.docx", folder, if (!is.null(kept)) "template.docx")
    })
  })
}

protocol_call <- function(visit, file, template) {
  chosen <- field_arguments(visit$values("protocol"))
  design <- made(visit$design(), "design")
  others <- if (isTRUE(chosen[["with_others"]])) other_design_calls(visit)
  timed <- is_timed(visit) ||
    isTRUE(chosen[["with_duration"]]) && !is.null(design[["window"]])
  make_call("i3p3_report", c(
    list(
      quote(design), file, true_tox = quote(true_tox),
      compare = if (length(others) > 0L) make_call("list", others)
    ),
    if (timed) accrual_arguments(visit),
    list(title = chosen[["title"]], template = template),
    effort_arguments(c(list(design), lapply(others, eval, topenv())), visit)
  ))
}
