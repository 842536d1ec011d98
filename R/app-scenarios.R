# The scenarios: a table to edit, and their curves. The user's own are kept in the field `rates`, a
# line to a scenario: its name and its rates, separated by bars.

scenarios_call <- function(values, design) {
  count <- dose_count(design)
  switch(field_value(values, "source") %||% "standard",
    standard = matrix_call(default_scenarios(design, count)),
    own = matrix_call(typed_scenarios(field_value(values, "rates") %||% "", count)),
    paper = call("i3p3_scenarios", design$target),
    random = call(
      "i3p3_random_scenarios",
      check_whole(field_value(values, "count"), "count", 1L, app_limits$scenarios),
      n_doses = count, target = design$target, seed = 1
    )
  )
}

# A matrix as the code that makes it. Outside UTF-8 locales, R mangles an argument's name that is
# not ASCII.
matrix_call <- function(rates) {
  rows <- lapply(seq_len(nrow(rates)), function(row) unname(rates[row, ]))
  names <- rownames(rates)
  if (identical(ascii_code(names), names) && !"deparse.level" %in% names) {
    return(make_call("rbind", stats::setNames(rows, names)))
  }
  call("data.frame", scenario = names, make_call("rbind", rows))
}

scenario_cells <- function(text) {
  lapply(strsplit(list_items(text, "\n"), "|", fixed = TRUE), function(cells) {
    trim(cells[seq_len(max(1L, which(nzchar(trim(cells)))))])
  })
}

scenarios_text <- function(rates) {
  lines <- apply(rates, 1L, function(row) paste(plain_percent(row), collapse = "|"))
  paste(gsub("[|[:cntrl:]]", " ", rownames(rates)), lines, sep = "|", collapse = "\n")
}

typed_scenarios <- function(text, count) {
  rows <- scenario_cells(text)
  if (!length(rows) %in% seq_len(app_limits$scenarios)) {
    abort_i3p3(sprintf("Give 1 to %d scenarios.", app_limits$scenarios), argument = "true_tox")
  }
  names <- scenario_names(vapply(rows, `[`, "", 1L), length(rows))
  rates <- lapply(rows, function(cells) as_numbers(cells[-1L]))
  wrong <- which(!vapply(rates, function(x) is_numbers(x, count) && all(x >= 0 & x <= 1), NA))[1L]
  if (!is.na(wrong)) {
    abort_i3p3(
      sprintf(
        "Scenario %s needs %s from 0%% to 100%%, one for each dose.", quote_text(names[wrong]),
        count_of(count, "rate")
      ),
      "Write a rate as 25% or 0.25.", argument = "true_tox"
    )
  }
  matrix(unlist(rates), length(rates), byrow = TRUE, dimnames = list(names, NULL))
}

# `true_tox` as a matrix with a named row for each scenario.
scenario_rates <- function(true_tox, design) {
  scenarios <- suppressWarnings(check_scenarios(true_tox, list(design)))
  `rownames<-`(t(scenarios$rates), scenarios$names)
}

# The fields' values that give `true_tox`: a source that makes it, or else its rates.
scenario_values <- function(true_tox, design) {
  values <- c(source = "", count = app_fields()$count$start, rates = "")
  if (is.null(true_tox)) {
    return(values)
  }
  rates <- scenario_rates(true_tox, design)
  sources <- list(
    values, replace(values, "source", "paper"),
    replace(values, c("source", "count"), c("random", nrow(rates)))
  )
  Find(function(source) {
    run <- run_code(function() scenarios_call(source, design))
    !failed(run) && identical(dim(run$value), dim(rates)) &&
      isTRUE(all.equal(scenario_rates(run$value, design), rates, tolerance = 1e-12))
  }, sources) %||% replace(values, c("source", "rates"), c("own", scenarios_text(rates)))
}

scenarios_ui <- function(id, values) {
  ns <- shiny::NS(id)
  shiny::div(
    class = "scenarios",
    shiny::div(
      shiny::uiOutput(ns("grid"), class = "rates"),
      shiny::tags$textarea(id = ns("rates"), hidden = NA, values[["rates"]])
    ),
    figure_ui(ns("curves"))
  )
}

# Returns the reactive run that makes `design` and `true_tox`.
scenarios_server <- function(id, visit) {
  shiny::moduleServer(id, function(input, output, session) {
    values <- shiny::reactive(active_values(visit$values("scenarios")))
    all_values <- function() {
      replace(c(source = "", count = "", rates = ""), names(values()), values())
    }
    run <- shiny::reactive({
      design <- visit$design()
      run <- run_code(
        function() bquote(true_tox <- .(scenarios_call(all_values(), design$value))), design
      )
      checked <- run_code(quote(check_scenarios(true_tox, list(design))), run)
      if (failed(checked)) checked else run
    })
    # "Your own" starts from the scenarios that were on screen.
    last <- NULL
    shiny::observeEvent(input$source, {
      if (input$source == "own" && !nzchar(input$rates)) visit$set(c(rates = last %||% "1"))
    })
    output$grid <- shiny::renderUI({
      design <- made(visit$design(), "design")
      text <- all_values()[["rates"]]
      if (!identical(input$source, "own")) {
        rates <- scenario_rates(made(run(), "true_tox"), design)
        last <<- text <- scenarios_text(round(utils::head(rates, few_scenarios), 4L))
        if (nrow(rates) > few_scenarios) {
          return(sentences(sprintf("There are %d scenarios: too many to list.", nrow(rates))))
        }
      }
      scenario_grid(utils::head(scenario_cells(text), app_limits$scenarios), design)
    })
    figure_server("curves", run, quote(plot_scenarios(true_tox, design)), function() 300)
    run
  })
}

scenario_grid <- function(rows, design) {
  doses <- dose_labels(design, seq_len(dose_count(design)))
  count <- min(max(length(doses), lengths(rows) - 1L), app_limits$doses)
  columns <- c("Scenario", doses, rep("(no dose)", count - length(doses)))
  lines <- vapply(if (length(rows) > 0L) rows else list(""), function(cells) {
    cells <- c(cells, character(count))[seq_along(columns)]
    attribute <- function(text) htmltools::htmlEscape(text, attribute = TRUE)
    inputs <- sprintf(
      "<input value=\"%s\" aria-label=\"%s\" autocomplete=\"off\" size=\"4\">", attribute(cells),
      attribute(c("Name", paste0(cells[1L], ": ", columns[-1L])))
    )
    remove <- elements("button", "\u00d7", " class=\"remove\" aria-label=\"Remove the scenario\"")
    elements("tr", paste(elements("td", c(inputs, remove)), collapse = ""))
  }, "")
  headers <- paste(elements("th", escaped(columns), " scope=\"col\""), collapse = "")
  shiny::tagList(
    scrolling("Scenarios", shiny::tags$table(
      shiny::tags$caption("True DLT rates. Edit any, or paste from a spreadsheet."),
      shiny::HTML(
        elements("thead", elements("tr", paste0(headers, "<td></td>"))),
        elements("tbody", paste(lines, collapse = ""))
      )
    )),
    shiny::tags$button(class = "add btn btn-sm btn-outline-primary", "Add a scenario")
  )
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
