# The parts that the steps' screens are built from.

# Settings on the left and results on the right; on a narrow screen, one above the other.
step_layout <- function(settings, ...) {
  shiny::div(
    class = "step",
    shiny::tags$section(class = "settings", `aria-label` = "Settings", settings),
    shiny::tags$section(class = "results", `aria-label` = "Results", ...)
  )
}

# A section that can be opened. Its outputs are not computed while it is closed.
fold <- function(title, ..., open = FALSE) {
  shiny::tags$details(open = if (open) NA, shiny::tags$summary(title), shiny::div(...))
}

notice <- function(text, kind, ...) {
  shiny::div(
    class = paste0("notice alert alert-", kind), role = if (kind == "danger") "alert" else "status",
    shiny::p(text), ...
  )
}

plain_button <- function(id, label) shiny::actionButton(id, label, class = "btn-outline-primary")

sentences <- function(...) if (length(c(...)) > 0L) shiny::p(paste(c(...), collapse = " "))

# Results are composed as blocks (blocks.R). A part of a decision grid has room for 30 columns.
blocks_ui <- function(...) shiny::HTML(html_blocks(c(...), room = 140L))

# The decision table twice: as a grid, and as ranges of DLTs. The style sheet shows the one that
# fits the screen. `mark` is the c(n, dlt) of a cell to highlight.
decision_table_ui <- function(table, mark = NULL, up_to = Inf) {
  within <- function(from, to) {
    replace(table, "cells", list(table$cells[table$cells$n >= from & table$cells$n <= to, ]))
  }
  grid <- function(part) {
    caption <- "Patients at the current dose (across), and their DLTs (down)"
    blocks_ui(decision_grid_block(part, caption, mark = mark))
  }
  last <- min(up_to, max(table$cells$n))
  shiny::div(
    class = "decision-table",
    shiny::div(
      class = "as-grid", grid(within(1L, min(last, 30L))),
      # A browser is slow to lay out thousands of cells, so the larger counts are folded away.
      if (last > 30L) {
        fold("More than 30 patients", grid(within(31L, last)), open = isTRUE(mark[1L] > 30L))
      }
    ),
    shiny::div(class = "as-ranges", blocks_ui(decision_ranges_block(
      within(1L, last), "DLTs at the current dose that lead to each decision", mark = mark
    ))),
    blocks_ui(paragraph(table_legend(table), style = "note"))
  )
}

# What is wider than the screen scrolls inside its own box, by keyboard too.
scrolling <- function(label, ...) {
  shiny::div(class = "scrolling", role = "region", `aria-label` = label, tabindex = "0", ...)
}

pace_text <- c(
  wait = "wait", predict = "decide early", tite = "time-to-event", rolling = "rolling six"
)

# One line that says which design a screen is about.
design_line <- function(design) {
  parts <- c(
    design_name(design), paste("target", percent(design$target)),
    count_of(dose_count(design), "dose"), if (!is.null(design[["drugs"]])) drug_names(design),
    if (supports(design, "sample_size")) count_of(design$n_max, "patient"),
    if (!is.null(design[["window"]])) paste0(number(design$window), "\u2011day window"),
    if (!is.null(design[["ewoc"]])) paste("overdose limit", percent(design$ewoc)),
    if (!is.null(design[["named_prior"]])) paste(design$named_prior, "prior"),
    if (!is.null(design[["overrides"]])) "edited table",
    if (decides_early(design) && !is_rolling(design)) pace_text[[pending_rule(design)]],
    if (is_staggered(design)) "staggered",
    if (!is.null(design[["backfill"]])) "backfill",
    if (!is.null(design[["expansion"]])) "expansion",
    if (length(stage_starts(design)) > 1L) "amended"
  )
  paste(gsub(" ", "\u00a0", parts), collapse = " \u00b7 ")
}

design_line_ui <- function(ns) {
  shiny::div(
    class = "design-line", shiny::textOutput(ns("design_line"), inline = TRUE),
    shiny::a(href = "#", `data-step` = "design", "Change")
  )
}

# Outside UTF-8 locales, renderText() mangles what is not ASCII.
render_text <- function(text) shiny::createRenderFunction(text)

serve_design_line <- function(output, visit) {
  output$design_line <- render_text(function() design_line(made(visit$design(), "design")))
}

# A run's problems, and `...` only while it has succeeded, so that no old result is beside an error.
results_ui <- function(id, ...) {
  ns <- shiny::NS(id)
  shiny::tagList(
    shiny::uiOutput(ns("problems"), class = "problems"),
    shiny::conditionalPanel(
      sprintf("output['%s'] === 'TRUE'", ns("ready")), ...,
      fold("R code", shiny::verbatimTextOutput(ns("code")))
    )
  )
}

# `run` is reactive, and NULL while there is nothing to show. It is left alone unless `shown()`.
# `also` gives the calls that follow it in the code on screen.
results_server <- function(id, run, shown, also = function() NULL) {
  shiny::moduleServer(id, function(input, output, session) {
    output$problems <- shiny::renderUI(run_problems(run()))
    output$ready <- shiny::renderText(shown() && !is.null(run()) && !failed(run()))
    shiny::outputOptions(output, "ready", suspendWhenHidden = FALSE)
    output$code <- render_text(function() format_code(c(succeeded(run())$code, also())))
  })
}

# A plot's titles are set as text, which wraps at any width and can be read aloud. A `wide` plot
# scrolls on a phone rather than shrink.
figure_ui <- function(id, wide = FALSE) {
  ns <- shiny::NS(id)
  plot <- shiny::plotOutput(ns("plot"), height = "auto")
  shiny::tags$figure(
    shiny::uiOutput(ns("caption"), container = shiny::tags$figcaption),
    if (wide) scrolling("Figure", shiny::div(class = "wide", plot)) else plot
  )
}

# Shiny sends its outputs together. A slow one calls the function that this returns, and so waits
# for one round whenever `value` is new.
round_waiter <- function(session) {
  sent <- shiny::reactiveVal()
  function(value) {
    if (!identical(sent(), value)) {
      session$onFlushed(function() sent(value))
      shiny::req(FALSE)
    }
  }
}

# Draws what `code` makes after `run`; `code` is as for run_code(). The tables go first.
figure_server <- function(id, run, code, height = function() 380, titled = TRUE, res = 96) {
  shiny::moduleServer(id, function(input, output, session) {
    await <- round_waiter(session)
    plot <- shiny::reactive({
      await(succeeded(run())$scope)
      drawn <- run_code(code, run())
      shiny::validate(if (failed(drawn)) screen_message(drawn$error))
      drawn$value
    })
    labels <- function(...) gsub("\n", " ", unlist(lapply(c(...), function(x) plot()$labels[[x]])))
    output$caption <- shiny::renderUI(shiny::tagList(
      if (titled) shiny::strong(labels("title")),
      sentences(labels(if (titled) "subtitle", "caption"))
    ))
    width <- function() session$clientData[[paste0("output_", session$ns("plot_width"))]]
    output$plot <- shiny::renderPlot(
      plot() + ggplot2::labs(title = NULL, subtitle = NULL, caption = NULL) +
        if (isTRUE(width() < 400)) phone_theme(),
      res = res, height = height, alt = shiny::reactive(toString(labels("title")))
    )
  })
}

phone_theme <- function() {
  ggplot2::theme(
    text = ggplot2::element_text(size = 9.5), legend.key.width = ggplot2::unit(8, "pt"),
    legend.spacing.x = ggplot2::unit(2, "pt"), legend.justification = "right"
  )
}
