# The scenarios: a table to edit, and their curves. scenarios.js draws the table.

scenarios_call <- function(values, design) {
  count <- dose_count(design)
  switch(field_value(values, "source") %||% "standard",
    standard = matrix_call(default_scenarios(design, count)),
    own = matrix_call(typed_scenarios(field_value(values, "rates") %||% "", design)),
    paper = paper_scenarios_call(design),
    random = call(
      "i3p3_random_scenarios",
      check_whole(field_value(values, "count"), "count", 1L, app_limits$scenarios),
      n_doses = count, target = design$target, seed = 1
    )
  )
}

paper_scenarios_call <- function(design) {
  count <- tryCatch(ncol(i3p3_scenarios(design$target)), i3p3_bad_argument = function(error) NULL)
  if (!isTRUE(count == dose_count(design))) {
    abort_i3p3(
      "The paper's scenarios are for 6 doses and a target of 10%, 17% or 30%.",
      "Choose another set.", argument = "source"
    )
  }
  call("i3p3_scenarios", design$target)
}

rate_rows <- function(rates) lapply(seq_len(nrow(rates)), function(row) unname(rates[row, ]))

# A matrix as the code that makes it. Outside UTF-8 locales, R mangles an argument's name that is
# not ASCII.
matrix_call <- function(rates) {
  rows <- rate_rows(rates)
  names <- rownames(rates)
  if (identical(ascii_code(names), names) && !"deparse.level" %in% names) {
    return(make_call("rbind", stats::setNames(rows, names)))
  }
  call("data.frame", scenario = names, make_call("rbind", rows))
}

# `true_tox` as a matrix with a named row for each scenario.
scenario_rates <- function(true_tox, design) {
  scenarios <- suppressWarnings(check_scenarios(true_tox, list(design)))
  `rownames<-`(t(scenarios$rates), scenarios$names)
}

# Whether the fields' `values` give these scenarios.
gives_rates <- function(values, true_tox, design) {
  run <- run_code(function() scenarios_call(values, design))
  rates <- scenario_rates(true_tox, design)
  !failed(run) && isTRUE(all.equal(scenario_rates(run$value, design), rates, tolerance = 1e-12))
}

# The fields' values that give `true_tox`: a set that makes it, or else its rates.
scenario_values <- function(true_tox, design) {
  if (is.null(true_tox)) {
    return(c(source = ""))
  }
  rates <- scenario_rates(true_tox, design)
  sets <- list(c(source = ""), c(source = "paper"), c(source = "random", count = nrow(rates)))
  Find(function(values) gives_rates(values, true_tox, design), sets) %||%
    c(rates = scenario_text(rows_of_rates(tox = rates)), source = "own")
}

scenarios_ui <- function(id) {
  ns <- shiny::NS(id)
  button <- function(class, label) {
    shiny::tags$button(class = paste(class, "btn btn-sm btn-outline-primary"), label)
  }
  shiny::div(
    class = "scenarios",
    shiny::div(
      shiny::div(
        id = ns("grid"), class = "rates", scrolling("Scenarios", shiny::tags$table()),
        shiny::div(
          class = "buttons", button("add", "Add a scenario"),
          button("adopt", "Add these to your own"), button("undo", "Undo")
        )
      ),
      shiny::uiOutput(ns("paste_note"))
    ),
    figure_ui(ns("curves"))
  )
}

scenarios_server <- function(id, visit) {
  shiny::moduleServer(id, function(input, output, session) {
    output$grid <- shiny::createRenderFunction(function() grid_contents(visit))
    curves <- quote(plot_scenarios(true_tox, design))
    figure_server("curves", visit$scenarios, curves, function() 300)
    serve_paste(input, output, visit)
  })
}

# The table's headers; the first rows of a set that is not the user's own; and the rates that are
# assumed. A mistake in one kind of rate must not hide the others.
grid_contents <- function(visit) {
  design <- made(visit$design(), "design")
  run <- visit$scenarios()
  rates <- if (!failed(run)) scenario_rates(run$value, design)
  outcomes <- if (!failed(run)) run_code(function() call("visit_outcomes", visit))$value
  assumed <- names(outcomes) %in% attr(outcomes, "assumed")
  text <- function(blocks) {
    shown <- lapply(c(list(tox = rates), blocks), function(x) round(utils::head(x, most), 4L))
    scenario_text(do.call(rows_of_rates, shown))
  }
  own <- visit$state("scenarios")[["source"]] == "own"
  most <- if (own) app_limits$scenarios else few_scenarios
  blocks <- match(c("tox", needed_outcomes(design)), names(scenario_blocks))
  list(
    doses = I(dose_labels(design, seq_len(dose_count(design)))),
    own = own, count = NROW(rates),
    blocks = as.list(stats::setNames(scenario_blocks[blocks], blocks - 1L)),
    rates = if (!own && !is.null(rates)) text(outcomes[!assumed]),
    assumed = if (any(assumed)) text(outcomes[assumed])
  )
}

serve_paste <- function(input, output, visit) {
  outcome <- shiny::reactiveVal()
  shiny::observeEvent(input$pasted, {
    run <- run_code(call("paste_scenarios", input$pasted, quote(design)), visit$design())
    if (failed(run)) {
      text <- paste("Nothing was pasted.", screen_message(run$error, labelled = FALSE))
      outcome(list(at = c(input$rates, input$source), notice = notice(text, "danger")))
    } else {
      visit$set(c(rates = run$value$rates, source = "own"))
      outcome(list(at = c(run$value$rates, "own"), notice = notice(run$value$notes, "info")))
    }
  })
  # The note stays until the table is next changed.
  output$paste_note <- shiny::renderUI({
    if (identical(outcome()$at, c(input$rates, input$source))) outcome()$notice
  })
}

plot_scenarios <- function(true_tox, design) {
  rates <- scenario_rates(true_tox, design)
  points <- new_frame(list(
    scenario = in_order(rownames(rates))[row(rates)], dose = c(col(rates)), rate = c(rates)
  ))
  few <- nrow(rates) <= few_scenarios
  marks <- if (ncol(rates) > 1L) ggplot2::geom_line else ggplot2::geom_point
  curves <- if (few) {
    colours <- series_colours(nrow(rates))
    names <- if (max(nchar(rownames(rates))) > 2L) ggplot2::guide_legend(ncol = 1L) else "legend"
    list(
      ggplot2::aes(colour = .data$scenario), ggplot2::geom_point(size = 1.4),
      ggplot2::scale_colour_manual(
        NULL, values = colours, labels = function(x) wrap(x, 16L), guide = names
      )
    )
  }
  ggplot2::ggplot(points, ggplot2::aes(.data$dose, .data$rate, group = .data$scenario)) +
    ggplot2::annotate(
      "rect", xmin = -Inf, xmax = Inf, ymin = design$ei[1L], ymax = design$ei[2L], fill = "grey88"
    ) +
    marks(alpha = if (few) 1 else 0.25) +
    curves +
    dose_axis(ggplot2::scale_x_continuous, design, ncol(rates), room = 22L) +
    ggplot2::scale_y_continuous("True DLT rate", limits = c(0, NA), labels = tick_percent) +
    plot_labels("The scenarios as curves", caption = "The equivalence interval is shaded.") +
    plot_theme(
      legend.position = "right", legend.key.height = ggplot2::unit(0.9, "lines"),
      legend.margin = ggplot2::margin()
    )
}
