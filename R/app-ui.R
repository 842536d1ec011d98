# The app's page.

# An input with room for its error beneath it.
app_field <- function(input, id, ...) {
  shiny::tagList(input(id, ..., width = "100%"), app_problem(id))
}

app_problem <- function(id) {
  shiny::div(class = "problem", role = "alert", shiny::textOutput(paste0(id, "_problem")))
}

app_columns <- function(...) {
  fields <- list(...)
  shiny::fluidRow(lapply(fields, function(field) shiny::column(12L %/% length(fields), field)))
}

# Results appear only while their step has succeeded, so no stale figure stands beside an error.
app_results <- function(name, ..., downloads) {
  buttons <- unname(Map(shiny::downloadButton, names(downloads), downloads))
  shiny::conditionalPanel(
    sprintf("output.%s_ready == 'TRUE'", name), ..., shiny::div(buttons),
    shiny::h4("R code for this screen"), shiny::verbatimTextOutput(paste0(name, "_code"))
  )
}

kind_choices <- function() {
  kinds <- design_kinds()
  stats::setNames(names(kinds), vapply(kinds, function(kind) kind()$name, ""))
}

app_ui <- function() {
  shiny::fluidPage(
    title = "i3p3", lang = "en", html_style("app.css"),
    shiny::h2("i3p3: phase I dose finding"),
    shiny::sidebarLayout(
      shiny::sidebarPanel(design_panel(), width = 4L),
      shiny::mainPanel(width = 8L, shiny::tabsetPanel(
        id = "screen", shiny::tabPanel("Design", app_problem("view"), design_screen()),
        shiny::tabPanel("Compare", compare_screen()), shiny::tabPanel("Trial", trial_screen())
      ))
    )
  )
}

design_panel <- function() {
  numeric <- function(id, ...) app_field(shiny::numericInput, id, ...)
  shiny::tagList(
    app_field(shiny::selectInput, "kind", "Design", kind_choices(), selectize = FALSE),
    numeric("target", "Target DLT rate", 0.3, step = 0.01),
    app_columns(
      shiny::numericInput("below", "Margin below it", 0.05, step = 0.01),
      shiny::numericInput("above", "Margin above it", 0.05, step = 0.01)
    ),
    app_problem("ei"),
    app_field(
      shiny::textInput, "doses", "Doses, lowest first", "10 mg, 20 mg, 40 mg, 80 mg, 120 mg"
    ),
    numeric("start", "Starting level", 1),
    shiny::conditionalPanel(
      "input.kind != 'three_plus_three'",
      numeric("n_max", "Patients", 30),
      numeric("cohort_size", "Cohort size", 3),
      numeric("stop_at_n", "Stop early at this many on a dose (optional)", NA),
      shiny::checkboxInput("titration", "Single patients until the first DLT")
    )
  )
}

design_screen <- function() {
  app_results(
    "design", shiny::plotOutput("design_plot", height = "480px"), shiny::uiOutput("design_rules"),
    downloads = c(
      protocol_docx = "Protocol (Word)", protocol_html = "Protocol (HTML)",
      design_csv = "Table (CSV)"
    )
  )
}

compare_screen <- function() {
  sources <- c(
    "A standard set" = "standard", "Typed" = "typed", "The paper's (6 doses)" = "paper",
    "Random" = "random"
  )
  shiny::tagList(
    shiny::checkboxGroupInput(
      "others", "Compare with", kind_choices(), c("boin", "three_plus_three"), inline = TRUE
    ),
    app_field(shiny::radioButtons, "source", "Scenarios", sources, inline = TRUE),
    shiny::conditionalPanel("input.source == 'typed'", app_field(
      shiny::textAreaInput, "typed", "True DLT rates: a scenario per line, a rate per dose",
      "0.05 0.10 0.20 0.30 0.45", rows = 3L
    )),
    shiny::conditionalPanel(
      "input.source == 'random'", app_field(shiny::numericInput, "count", "How many", 100)
    ),
    app_results(
      "compare", shiny::uiOutput("compare_tables"),
      shiny::plotOutput("compare_plot", height = "auto"),
      downloads = c(compare_csv = "By dose (CSV)", summary_csv = "By scenario (CSV)")
    )
  )
}

trial_screen <- function() {
  shiny::tagList(
    app_columns(
      app_field(
        shiny::textInput, "outcomes",
        "Type each cohort: level, then N (no DLT), T (DLT) or ? (pending)",
        "1NNN 2NTN"
      ),
      app_field(
        shiny::fileInput, "upload", "Or upload a CSV or Excel file with dose and DLT columns",
        accept = c(".csv", ".tsv", ".txt", ".xlsx", ".xls")
      )
    ),
    app_results(
      "trial", shiny::uiOutput("advice"), shiny::plotOutput("trial_plot", height = "340px"),
      shiny::uiOutput("mtd"),
      downloads = c(
        status_docx = "Status report (Word)", status_html = "Status report (HTML)",
        trial_csv = "Estimates (CSV)"
      )
    )
  )
}
