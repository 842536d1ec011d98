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
        "Your company's Word template", shiny::uiOutput(ns("chooser")),
        shiny::p(class = "hint", "It is not kept in the page's address or in the design's file."),
        shiny::uiOutput(ns("template_status"))
      )
    ),
    shiny::h2("The protocol's statistical section"),
    sentences(
      "It uses the scenarios of step 2 and the goals of step 3. What only the sponsor can supply",
      "is highlighted, for you to fill in."
    ),
    results_ui(ns("results"), shiny::uiOutput(ns("preview")))
  )
}

protocol_server <- function(id, visit) {
  shiny::moduleServer(id, function(input, output, session) {
    template <- serve_template(input, output, session, visit)
    write <- function(file, folder, template = NULL) {
      run_code(function() protocol_call(visit, file, template), visit$scenarios(), folder)
    }
    preview <- shiny::reactive(
      run_to_file("protocol.html", visit, function(folder) write("protocol.html", folder))
    )
    serve_design_line(output, visit)
    results_server("results", preview, function() visit$shown(id))
    output$preview <- shiny::renderUI(shiny::tags$iframe(
      class = "preview", title = "The protocol", sandbox = "",
      # Without a base, the page's links to its own tables would lead to the app.
      srcdoc = sub(
        "<head>", "<head><base href=\"about:srcdoc\">",
        decode_text(succeeded(preview())$bytes, "UTF-8", "the protocol"), fixed = TRUE
      )
    ))
    serve_download("html", "protocol.html", function() run_bytes(preview()))
    serve_file("docx", "protocol.docx", visit, function(folder) {
      kept <- template()
      if (!is.null(kept)) {
        file.copy(file.path(kept$folder, kept$name), file.path(folder, "template.docx"))
      }
      write("protocol.docx", folder, if (!is.null(kept)) "template.docx")
    })
  })
}

# Returns the reactive upload that passed the check, or NULL.
serve_template <- function(input, output, session, visit) {
  template <- shiny::reactiveVal()
  problem <- shiny::reactiveVal()
  replace_template <- function(kept) {
    unlink(template()$folder, recursive = TRUE)
    template(kept)
    problem(NULL)
  }
  shiny::observeEvent(input$template, {
    kept <- keep_upload(input$template, visit)
    run <- run_code(call("check_word_template", kept$name), folder = kept$folder)
    if (failed(run)) {
      unlink(kept$folder, recursive = TRUE)
      problem(paste(quote_text(kept$name), "is not used.", screen_message(run$error, FALSE)))
    } else {
      replace_template(kept)
    }
  })
  shiny::observeEvent(input$remove_template, replace_template(NULL))
  output$chooser <- shiny::renderUI({
    list(template(), problem()) # The box is emptied after each upload.
    shiny::fileInput(
      session$ns("template"), "Its styles and page set-up are used", accept = c(".docx", ".dotx")
    )
  })
  output$template_status <- shiny::renderUI(shiny::tagList(
    if (!is.null(problem())) notice(problem(), "danger"),
    if (!is.null(template())) {
      notice(
        sprintf("The Word file will use %s.", quote_text(template()$name)), "info",
        plain_button(session$ns("remove_template"), "Remove the template")
      )
    }
  ))
  template
}

protocol_call <- function(visit, file, template) {
  chosen <- field_arguments(visit$state("protocol"))
  design <- made(visit$design(), "design")
  others <- if (isTRUE(chosen[["with_others"]])) other_design_calls(visit)
  duration <- isTRUE(chosen[["with_duration"]]) && !is.null(design[["window"]])
  worst <- chosen[["with_worst_case"]] %||% nzchar(visit$state("worst")[["toxic_rate"]])
  left_out <- c(chosen[["left_out"]], if (is_timed(visit) && !duration) "duration")
  changes <- c(if (isTRUE(chosen[["with_script"]])) "script", sprintf("-%s", left_out))
  make_call("i3p3_report", c(
    list(
      quote(design), file, true_tox = quote(true_tox),
      compare = if (length(others) > 0L) make_call("list", others)
    ),
    if (duration || is_timed(visit)) accrual_arguments(visit),
    outcome_arguments(visit, design, assumptions = FALSE),
    if (!"sample_size" %in% left_out) size_goal_arguments(visit, design),
    if (!is.null(design[["expansion"]])) arm_goal_arguments(visit, design),
    list(
      title = chosen[["title"]], template = template,
      sections = if (length(changes) > 0L) c("default", changes),
      toxic_rate = if (worst) chosen_toxic_rate(visit)
    ),
    effort_arguments(visit)
  ))
}

arm_goal_arguments <- function(visit, design) {
  typed <- typed_arm_rates(visit, possible_expansion(design))
  list(
    arm_tox = typed$tox %||% "scenarios", arm_response = typed[["response"]],
    arm_pcs = arm_goal(visit)
  )
}
