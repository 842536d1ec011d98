# The app's three screens. Each runs its code as a step and shows that step's result.

app_server <- function(input, output, session) {
  design <- shiny::reactive(run_step(function() {
    list(bquote(design <- .(design_call(input, input$kind))))
  }))
  fields <- c("kind", "target", "ei", "doses", "start", "n_max", "cohort_size", "stop_at_n")
  show_problems(output, design, fields)
  serve_design(output, design)
  serve_comparison(input, output, design)
  serve_trial(input, output, design)
}

# What app_results() needs of a screen. A hidden screen does no work.
serve_results <- function(output, name, step) {
  ready <- paste0(name, "_ready")
  output[[ready]] <- shiny::renderText({
    screen <- shiny::getDefaultReactiveDomain()$input$screen
    identical(tolower(screen), name) && is.null(step()$error)
  })
  shiny::outputOptions(output, ready, suspendWhenHidden = FALSE)
  output[[paste0(name, "_code")]] <- shiny::renderText(as_uploaded(step_code(succeeded(step()))))
}

# The step's last call draws its plot.
render_step_plot <- function(step, description, ...) {
  shiny::renderPlot(succeeded(step())$value, res = 96, alt = description, ...)
}

serve_design <- function(output, design) {
  view <- shiny::reactive({
    made <- succeeded(design())
    run_step(function() c(design_view_code(made$value), quote(plot(result))), made)
  })
  serve_results(output, "design", view)
  show_problems(output, view, "view")
  output$design_plot <- render_step_plot(view, "The design's decisions")
  output$design_rules <- shiny::renderUI({
    sections <- do.call(c, unname(rule_sections(succeeded(design())$value)))
    lapply(sections, function(block) {
      if (block$type == "heading") shiny::h4(block$content) else html_block(block)
    })
  })
  output$design_csv <- download_table("decisions", function() as.data.frame(view()$scope$result))
  download_reports(output, "protocol", design, capped_arguments())
}

serve_comparison <- function(input, output, design) {
  comparison <- shiny::reactive({
    made <- succeeded(design())
    setup <- run_step(function() compare_setup_code(input, made$value), made)
    if (!is.null(setup$error)) {
      return(setup)
    }
    run <- function(call) run_step(list(bquote(result <- .(call)), quote(plot(result))), setup)
    step <- run(bquote(i3p3_exact(designs, truth, max_states = .(app_limits$max_states))))
    if (!inherits(step$error, "i3p3_too_large")) {
      return(step)
    }
    run(bquote(i3p3_simulate(designs, truth, n_trials = .(app_limits$n_trials), seed = 1)))
  })
  # Only the chosen source of scenarios has its field on screen.
  show_problems(output, comparison, c("source", "typed", "count"), function(error) {
    c(typed = "typed", random = "count")[input$source]
  })
  result <- function() succeeded(comparison())$scope$result
  serve_results(output, "compare", comparison)
  output$compare_tables <- shiny::renderUI({
    tables <- oc_tables(result(), by_dose = FALSE)
    shiny::tagList(
      shiny::p(paste(c(paste0(oc_title(result()), "."), oc_remarks(result())), collapse = " ")),
      unname(Map(html_table, tables, names(tables)))
    )
  })
  height <- function() {
    scenarios <- length(unique(result()$by_scenario$scenario))
    if (shares_panels(scenarios)) 480 else 260 + 150 * scenarios
  }
  output$compare_plot <- render_step_plot(comparison, "Operating characteristics", height = height)
  output$compare_csv <- download_table(
    "by-dose", function() labelled_rows(result(), design()$value)
  )
  output$summary_csv <- download_table("by-scenario", function() summary(result()))
}

labelled_rows <- function(result, design) {
  rows <- as.data.frame(result)
  cbind(rows, label = design$doses[rows$dose])
}

serve_trial <- function(input, output, design) {
  # The trial is whichever was given last, and the screen says which.
  source <- shiny::reactiveVal("outcomes")
  shiny::observeEvent(input$outcomes, source("outcomes"))
  shiny::observeEvent(input$upload, source("upload"))
  trial <- shiny::reactive(run_step(function() {
    list(
      bquote(data <- .(data_call(input, source()))),
      quote(selected <- i3p3_select_mtd(design, data)),
      quote(advice <- i3p3_next_dose(design, data)), quote(plot(advice))
    )
  }, succeeded(design())))
  result <- function(name) succeeded(trial())$scope[[name]]

  show_problems(output, trial, c("outcomes", "upload"), function(error) source())
  serve_results(output, "trial", trial)
  output$advice <- shiny::renderUI({
    advice <- result("advice")
    from <- if (source() == "upload") paste("the file", input$upload$name) else "the typed cohorts"
    shiny::tagList(
      shiny::p(class = "headline", advice_headline(advice)),
      shiny::p(paste(c(advice_summary(advice), sprintf("From %s.", from)), collapse = " ")),
      shiny::tags$ul(lapply(c(advice$departures, advice$notes), shiny::tags$li))
    )
  })
  output$trial_plot <- render_step_plot(trial, "The trial, patient by patient")
  output$mtd <- shiny::renderUI({
    selected <- result("selected")
    shiny::tagList(
      shiny::h4(if (result("advice")$decision == "stop") "The MTD" else "If the trial ended now"),
      shiny::p(
        paste(c(selected$reason, setdiff(selected$notes, result("advice")$notes)), collapse = " ")
      ),
      html_table(estimate_table(selected))
    )
  })
  output$trial_csv <- download_table(
    "estimates", function() labelled_rows(result("selected"), design()$value)
  )
  download_reports(output, "status", trial, list(data = quote(data)))
}
