# Amendments. The design's other fields hold its first settings. The hidden field `amendments` has a
# line for each later change: the first cohort that it holds for, the field's name and its new text,
# separated by bars. A dose that was added is a row of the table of doses, with its first cohort.

# A data frame of `from`, `name` and `text`, in order of cohort.
amendment_rows <- function(text) {
  lines <- list_items(text, "\n")
  parts <- regmatches(lines, regexec("^([0-9]{1,4})[|]([a-z_]+)[|](.*)$", lines))
  part <- function(i) vapply(parts, `[`, "", i + 1L)
  if (!all(part(2L) %in% names(amendable_fields()))) {
    abort_i3p3("They cannot be read.", "Remove them, and add them again.", argument = "amendments")
  }
  rows <- new_frame(list(from = as.numeric(part(1L)), name = part(2L), text = part(3L)))
  rows[order(rows$from), ]
}

amendments_text <- function(rows) paste(rows$from, rows$name, rows$text, sep = "|", collapse = "\n")

amendable_fields <- function() {
  fields <- module_fields("design")
  Filter(function(field) !field$argument %in% c("kind", "doses", "added", "amendments"), fields)
}

# The design's values after each amendment, named by its first cohort. None has amendments itself.
amended_values <- function(values) {
  rows <- amendment_rows(values[["amendments"]])
  cohorts <- sort(union(rows$from, added_cohorts(values[["dose_table"]])))
  lapply(stats::setNames(nm = cohorts), function(cohort) {
    so_far <- rows[rows$from <= cohort, ]
    doses <- doses_at_cohort(values[["dose_table"]], cohort)
    replace(values, c(so_far$name, "dose_table", "amendments"), c(so_far$text, doses, ""))
  })
}

# The values before any amendment.
first_values <- function(values) {
  rows <- dose_rows(values[["dose_table"]])
  later <- nzchar(rows$from)
  if (nzchar(values[["added"]])) {
    added <- eval(field_value(values, "added"))
    later <- later | level_key(rows$level) %in% level_key(added$level[added$from_cohort > 1])
  }
  # A blank dose of the second drug may repeat that of a row which is left out.
  filled <- cummax(seq_along(rows$partner) * nzchar(rows$partner))
  if (any(later)) rows$partner <- c("", rows$partner)[filled + 1L]
  doses <- dose_table_text(rows[!later, ])
  replace(values, c("dose_table", "added", "amendments"), c(doses, "", ""))
}

# The cohort of the latest amendment, or NULL.
latest_cohort <- function(values) utils::tail(names(amended_values(values)), 1L)

# What to set so that the design now has these `changes`. Once a trial has been amended its first
# settings are history, so they join the latest amendment.
latest_changes <- function(values, changes) {
  cohort <- latest_cohort(values)
  if (length(cohort) == 0L) {
    return(changes)
  }
  stored <- values[["amendments"]]
  for (name in names(changes)[changes != latest_values(values)[names(changes)]]) {
    stored <- with_amendment(stored, cohort, name, changes[[name]])
  }
  c(amendments = stored)
}

# The values with these fields blank, at the start and in every amendment.
without_fields <- function(values, names) {
  rows <- amendment_rows(values[["amendments"]])
  values[["amendments"]] <- amendments_text(rows[!rows$name %in% names, ])
  replace(values, names, "")
}

latest_values <- function(values) {
  stages <- amended_values(values)
  if (length(stages) == 0L) values else stages[[length(stages)]]
}

# `call` makes the design of the first settings. Each amendment wraps it in a call of its own.
amended_call <- function(call, values) {
  stages <- amended_values(values)
  before <- if (length(stages) > 0L) constructor_arguments(values)
  for (from in names(stages)) {
    after <- constructor_arguments(stages[[from]])
    changed <- Filter(
      function(name) !identical(before[[name]], after[[name]]), union(names(before), names(after))
    )
    if (length(changed) == 0L) next
    # A field that was emptied returns to its default.
    defaults <- default_settings(kind_named(after$kind), after$target)
    changes <- lapply(rlang::set_names(changed), function(name) after[[name]] %||% defaults[[name]])
    call <- as.call(c(quote(i3p3_amend), call, from_cohort = as.numeric(from), changes))
    before <- after
  }
  call
}

# The values of the fields that make an amended design.
amendment_values <- function(design) {
  cohorts <- c(1L, unique(vapply(design$amendments, `[[`, 0L, "from_cohort")))
  stages <- lapply(cohorts, function(cohort) setting_values(design_at(design, cohort)))
  changes <- Map(function(from, before, after) {
    changed <- after != before
    data.frame(from = rep(from, sum(changed)), name = names(after)[changed], text = after[changed])
  }, cohorts[-1L], stages[-length(stages)], stages[-1L])
  replace(stages[[1L]], "amendments", amendments_text(do.call(rbind, changes)))
}

amendments_ui <- function() {
  ns <- shiny::NS("amend")
  shiny::tagList(
    shiny::uiOutput(ns("list")),
    shiny::p(
      class = "hint spaced",
      "Leave the settings above as they were at the start, and add each change here.",
      "A new dose goes into the table of doses."
    ),
    text_input(ns("from"), "From cohort"), shiny::uiOutput(ns("setting_picker")),
    shiny::uiOutput(ns("value_input")), plain_button(ns("add"), "Add the amendment"),
    shiny::uiOutput(ns("problem"))
  )
}

amendments_server <- function(id, visit) {
  shiny::moduleServer(id, function(input, output, session) {
    stored <- function() visit$state("design")[["amendments"]]
    kind <- shiny::reactiveVal()
    shiny::observe(kind(visit$state("design")[["kind"]]))
    output$list <- shiny::renderUI(amendment_list(visit$state("design")))
    output$setting_picker <- shiny::renderUI({
      settings <- kind_settings(kind())
      fields <- Filter(function(field) field$argument %in% settings, amendable_fields())
      choices <- stats::setNames(names(fields), vapply(fields, `[[`, "", "label"))
      select_input(session$ns("setting"), "Setting", choices, "cohort_size")
    })
    output$value_input <- shiny::renderUI({
      field <- amendable_fields()[[shiny::req(input$setting)]]
      if (is.null(field_choices(field))) {
        text_input(session$ns("value"), "New value", "", field$blank)
      } else {
        select_input(session$ns("value"), "New value", field_choices(field))
      }
    })
    added <- shiny::eventReactive(input$add, run_code(function() {
      with_amendment(stored(), input$from, input$setting, input$value)
    }))
    shiny::observeEvent(added(), if (!failed(added())) visit$set(c(amendments = added()$value)))
    output$problem <- shiny::renderUI(run_problems(added()))
  })
}

# It takes the place of an amendment of the same setting from the same cohort.
with_amendment <- function(stored, from, name, text) {
  from <- check_whole(typed_number(trim(from), "from_cohort"), "from_cohort", 2L, limits$n_max)
  rows <- amendment_rows(stored)
  new <- data.frame(from = from, name = name, text = trim(text))
  amendments_text(rbind(rows[rows$from != from | rows$name != name, ], new))
}

field_choices <- function(field) {
  if (field$type == "flag") c(Yes = "yes", No = "") else field$choices
}

amendment_list <- function(values) {
  remove <- function(label, rest) {
    shiny::tags$button(
      label, class = "btn btn-sm btn-outline-primary", `data-sets` = "design-amendments",
      value = rest
    )
  }
  rows <- tryCatch(amendment_rows(values[["amendments"]]), i3p3_error = function(error) NULL)
  if (is.null(rows)) {
    return(remove("Remove them all", ""))
  }
  stages <- amended_values(values)
  lapply(seq_len(nrow(rows)), function(i) {
    stage <- replace(stages[[as.character(rows$from[i])]], rows$name[i], "any")
    field <- app_fields()[[rows$name[i]]]
    choices <- field_choices(field)
    shown <- c(names(choices)[choices == rows$text[i]], picked(rows$text[i]), field$blank, "blank")
    shiny::p(
      class = "amendment", sprintf("From cohort %d. %s: %s", rows$from[i], field$label, shown[1L]),
      if (!field$name %in% names(active_values(stage))) "(This does not apply to the design.)",
      remove("Remove", amendments_text(rows[-i, ]))
    )
  })
}
