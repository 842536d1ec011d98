#' The Shiny app
#'
#' For clinicians and the classroom. Its steps follow the work: set a design and read its decision
#' table; compare it with others; choose the sample size and see the duration; download the
#' protocol; and run the trial from its log, through any expansion to the final report. A last
#' screen steps through one simulated trial. Each screen shows the R code that it ran.
#'
#' @section Keeping a design:
#' The page's address holds everything that is entered in steps 1 to 4, so reloading the page or
#' opening a bookmark restores it. "Save design" writes the same as a short R script that makes
#' `design` and `true_tox`; [source()] reads it. "Open design" takes only constants and the
#' package's constructors from such a file, and never runs it.
#'
#' @section Privacy:
#' The app listens on this computer only, unless [shiny::runApp()] is given another `host`, and
#' loads nothing from the network. Patient data never go into the address or the design's file, and
#' uploads are deleted when the visit ends. In downloaded tables, text that a spreadsheet would run
#' as a formula gets a leading apostrophe.
#'
#' @section Limits:
#' The app takes 30 doses, 200 patients and 200 scenarios, and ends a calculation after 60 seconds.
#' Designs too large for a quick exact answer get 10,000 simulated trials a scenario, or 2,000
#' with CRM, BLRM or more than 16 scenarios. Durations are simulated with a fifth as many trials.
#'
#' @return A Shiny app object. Print it, or pass it to [shiny::runApp()], to start it.
#' @export
#' @examplesIf rlang::is_installed(c("shiny", "bslib"))
#' app <- i3p3_app()
#' if (interactive()) shiny::runApp(app)
i3p3_app <- function() {
  rlang::check_installed(c("shiny", "bslib"), "to run the app.")
  shiny::shinyApp(
    app_ui, app_server, options = list(host = "127.0.0.1"),
    onStart = function() {
      old <- options(shiny.maxRequestSize = limits$file_bytes)
      shiny::onStop(function() options(old))
    }
  )
}

app_limits <- list(
  doses = 30L, n_max = 200L, scenarios = 200L, characters = 10000L, design_bytes = 1e6,
  seconds = 60
)

# A step is a Shiny module. `ui` takes its id and the state. `server` takes its id and the
# visit, a list of:
#   state      function(module): the state (see app-state.R), or that module's part of it
#   set        function(values): fills fields in
#   shown      function(id): whether that step is on screen
#   design     the reactive run that makes `design`
#   scenarios  the reactive run that goes on to make `true_tox`
#   folder     function(): a new folder, deleted when the visit ends
app_steps <- function() {
  list(
    design = list(title = "Design", ui = design_ui, server = design_server),
    compare = list(title = "Compare", ui = compare_ui, server = compare_server),
    size = list(title = "Size and duration", ui = size_ui, server = size_server),
    protocol = list(title = "Protocol", ui = protocol_ui, server = protocol_server),
    trial = list(title = "Run the trial", ui = trial_ui, server = trial_server),
    classroom = list(title = "Classroom", ui = classroom_ui, server = classroom_server)
  )
}

app_ui <- function(request) {
  link <- read_link(request$QUERY_STRING)
  steps <- app_steps()
  panels <- lapply(names(steps), function(id) {
    shiny::tabPanel(steps[[id]]$title, steps[[id]]$ui(id, link$state), next_button(id), value = id)
  })
  bslib::page_fluid(
    title = "i3p3: phase I dose finding", lang = "en",
    theme = bslib::bs_theme(version = 5L, bootswatch = "default"),
    app_assets(),
    shiny::tags$header(
      shiny::h1("i3p3", shiny::span("Phase I dose finding")), design_file_ui("file")
    ),
    shiny::tags$main(
      `data-format` = link_format, connection_notice(),
      lapply(link$notes, notice, "warning"), shiny::uiOutput("file-problems"),
      do.call(shiny::tabsetPanel, c(panels, id = "step", type = "pills", selected = link$step))
    )
  )
}

# The classroom is apart from the steps of a trial.
next_button <- function(id) {
  steps <- app_steps()[names(app_steps()) != "classroom"]
  following <- names(steps)[match(id, names(steps)) + 1L]
  if (!is.na(following)) {
    label <- paste("Next:", tolower(steps[[following]]$title))
    shiny::tags$button(class = "next btn btn-primary", `data-step` = following, label)
  }
}

connection_notice <- function() {
  shiny::div(
    id = "connection-lost", class = "notice alert alert-danger", role = "alert", hidden = NA,
    "The connection to the app is lost, so the results below are no longer updated.",
    "Your settings are kept in the page's address. Patient data must be entered again.",
    shiny::tags$button(class = "btn btn-primary", "Reconnect")
  )
}

app_assets <- function() {
  shiny::tagList(
    htmltools::htmlDependency(
      "i3p3-app", getNamespaceVersion("i3p3"), "app", package = "i3p3",
      script = c("app.js", "link.js", "scenarios.js", "doses.js", "doses-paste.js"),
      stylesheet = "app.css"
    ),
    shiny::tags$head(
      # An empty icon spares the browser a request.
      shiny::tags$link(rel = "icon", href = "data:,"),
      shiny::tags$style(shiny::HTML(sprintf(
        ".decision-%1$s { --decision: '%1$s'; --fill: %2$s; --ink: %3$s; }", decisions,
        decision_fills[decisions], decision_inks[decisions]
      )))
    )
  )
}

app_server <- function(input, output, session) {
  home <- tempfile("i3p3-visit-")
  session$onSessionEnded(function() unlink(home, recursive = TRUE))
  visit <- list(
    state = function(module = NULL) input_state(input, module),
    set = function(values) set_fields(session, values),
    shown = function(id) identical(input$step, id),
    folder = function() {
      path <- tempfile("", home)
      dir.create(path, recursive = TRUE, mode = "0700")
      path
    }
  )
  visit$design <- shiny::reactive(design_run(visit$state("design")))
  visit$scenarios <- shiny::reactive(scenarios_run(visit$state("scenarios"), visit$design()))
  scenarios_server("scenarios", visit)
  amendments_server("amend", visit)
  design_file_server("file", visit)
  serve_field_notes(session, visit)
  output$has_expansion <- shiny::renderText(has_expansion(visit))
  shiny::outputOptions(output, "has_expansion", suspendWhenHidden = FALSE)
  steps <- app_steps()
  lapply(names(steps), function(id) steps[[id]]$server(id, visit))
}
