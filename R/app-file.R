# The design's file: a short R script that R can source, and that the app reads without running it.
# It makes `design` and `true_tox`, and `app_state`, which is the app's whole state.

design_file_heading <- "# A phase I design, to open in i3p3_app() or to read in R with source()."

heading_of_0_2_0 <- "# A phase I design. Open it in i3p3_app(), or in R with source()."

# A state with a problem is saved too, without the code that the problem prevents.
design_file_text <- function(state) {
  design <- design_run(state)
  scenarios <- scenarios_run(state, design)
  code <- if (!failed(scenarios)) scenarios$code else if (!failed(design)) design$code
  entries <- c(format = paste(link_format), state[nzchar(state)])
  # R limits the length of a string that has escapes, so each line is a string of its own.
  fields <- make_call("list", strsplit(entries, "\n", fixed = TRUE))
  ascii_code(paste0(collapse = "", c(
    design_file_heading, format_code(code),
    if (failed(scenarios)) {
      sprintf(
        "\n# There is no `%s` yet. Open this file in the app to see what must be corrected.",
        if (failed(design)) "design" else "true_tox"
      )
    },
    "\n# The app's fields, as they were typed. If you edit the code above, the app follows it.",
    code_lines(call("<-", quote(app_state), fields), "", 0L)
  ), "\n"))
}

# The values that a file gives: the whole state or, if it has no `app_state`, the part that its
# code stands for.
read_design_file <- function(path) {
  objects <- design_file_objects(path)
  state <- if (!is.null(objects[["app_state"]])) stored_state(objects$app_state)
  if (!is.null(state) && length(objects) == 1L) {
    return(state)
  }
  design <- check_design(objects[["design"]])
  typed <- if (!is.null(state)) design_run(state)$value
  if (is.null(typed) || length(differing_settings(design, typed)) > 0L) {
    values <- design_values(design)
    check_same_design(design, suppressWarnings(eval(design_call(values), topenv())))
    if (identical(readLines(path, 1L, warn = FALSE), heading_of_0_2_0)) {
      values[["prior"]] <- prior_of_0_2_0(values)
    }
    state <- if (is.null(state)) values else merge_values(state, values)
  }
  true_tox <- objects[["true_tox"]]
  kept <- "source" %in% names(state) && (is.null(true_tox) || gives_rates(state, true_tox, design))
  values <- if (!kept) scenario_values(true_tox, design)
  replace(state, names(values), values)
}

# The state with the design of `values`. What was typed in fields that do not apply to it is kept.
merge_values <- function(state, values) {
  filled <- values[nzchar(values)]
  applied <- names(active_values(replace(state, names(filled), filled)[names(values)]))
  replace(state, applied, values[applied])
}

stored_state <- function(fields) {
  if (!is.list(fields) || !rlang::is_named(fields) || !all(vapply(fields, is.character, NA))) {
    abort_i3p3("Its list of the app's fields is damaged.", "Delete that list to open the design.")
  }
  entries <- stored_entries(vapply(fields, paste, "", collapse = "\n"))
  unread <- names(entries)[!are_readable(entries)]
  if (length(unread) > 0L) {
    abort_i3p3(
      sprintf("The app cannot show its %s.", quoted_list(unique(unread))),
      "It may come from a later release of i3p3."
    )
  }
  filled_state(entries)
}

design_file_objects <- function(path) {
  objects <- list()
  statements <- file_statements(path)
  if ("i3p3_parallel" %in% all.names(statements)) {
    abort_i3p3("It has a trial with several parts, and the app serves one escalation. Use R.")
  }
  for (statement in statements) {
    if (identical(statement, quote(library(i3p3)))) next
    assigns <- rlang::is_call(statement, c("<-", "="), n = 2L) && is.name(statement[[2L]])
    name <- if (assigns) as.character(statement[[2L]]) else "design"
    expected <- setdiff(c("design", "true_tox", "app_state"), names(objects))
    if (!name %in% expected) refuse_code(statement)
    objects[name] <- list(constant_value(if (assigns) statement[[3L]] else statement))
  }
  objects
}

file_statements <- function(path) {
  refuse <- function(...) abort_i3p3("It is not a design's file.", "\"Save design\" writes one.")
  if (file.size(path) > app_limits$design_bytes) refuse()
  tryCatch(
    {
      text <- decode_text(readBin(path, "raw", file.size(path)), NULL, "the file")
      statements <- parse(text = ascii_code(text), keep.source = FALSE)
      stopifnot(length(statements) > 0L)
      statements
    },
    error = refuse
  )
}

# The only functions that a file may name. They get constants, and do nothing but make a value.
file_constructors <- function() {
  c(
    "c", "list", "rbind", "data.frame", "setNames", "-", "/", ":", "(", part_makers(),
    paste0(app_kinds(), "_design"),
    "i3p3_amend", "i3p3_add_dose", "i3p3_random_cohort",
    "i3p3_scenarios", "i3p3_random_scenarios"
  )
}

constant_value <- function(code) {
  if (is.null(code) || is.atomic(code)) {
    return(code)
  }
  name <- if (is.call(code) && is.name(code[[1L]])) as.character(code[[1L]]) else ""
  if (name == "table_design") abort_i3p3("The app has no field for a table of your own. Use R.")
  if (!name %in% file_constructors()) refuse_code(code)
  arguments <- lapply(as.list(code)[-1L], constant_value)
  # These two could make a huge value from a short call.
  sizes <- switch(name, ":" = , i3p3_random_scenarios = unlist(arguments))
  if (!all(vapply(sizes, function(x) is.numeric(x) && abs(x) <= app_limits$scenarios, NA))) {
    refuse_code(code)
  }
  do.call(name, arguments, envir = topenv())
}

refuse_code <- function(code) {
  abort_i3p3(
    sprintf("It holds %s, and the app runs no code from a file.", quote_text(deparse(code)[1L])),
    "A design's file gives the design and the scenarios once each, with every setting written out."
  )
}

differing_settings <- function(design, other) {
  text <- function(setting) as.character(unlist(setting, use.names = FALSE))
  Filter(
    function(name) !identical(text(design[[name]]), text(other[[name]])),
    c("kind", kind_settings(design$kind))
  )
}

# A setting that the form cannot hold must not be lost on the way in.
check_same_design <- function(design, rebuilt) {
  for (name in differing_settings(design, rebuilt)) {
    abort_i3p3(
      "The app cannot show this setting as the file has it.", "Use this design in R.",
      argument = name
    )
  }
}

design_file_ui <- function(id) {
  ns <- shiny::NS(id)
  shiny::div(
    class = "file-buttons", shiny::span(id = "link-copied", class = "note", role = "status"),
    shiny::tags$button(id = "copy-link", class = "btn btn-outline-primary", "Copy link"),
    download_button(ns("save"), "Save design"), open_button(ns("open"), "Open design")
  )
}

design_file_server <- function(id, visit) {
  shiny::moduleServer(id, function(input, output, session) {
    problem <- shiny::reactiveVal()
    output$problems <- shiny::renderUI(problem())
    serve_download("save", "design.R", function() charToRaw(design_file_text(visit$state())))
    shiny::observeEvent(input$open, {
      run <- run_code(call("read_design_file", input$open$datapath))
      unlink(input$open$datapath)
      name <- quote_text(input$open$name)
      if (failed(run)) {
        problem(notice(paste(name, "was not opened.", screen_message(run$error)), "danger"))
      } else {
        problem(NULL)
        visit$set(run$value)
        shiny::showNotification(sprintf("Opened %s.", name), type = "message")
      }
    })
  })
}
