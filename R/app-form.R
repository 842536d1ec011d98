# The fields as inputs on the page.

field_id <- function(field) shiny::NS(field$module, field$name)

# The text of the modules' fields, from the whole app's `input`.
field_values <- function(input, module = NULL) {
  fields <- if (is.null(module)) app_fields() else module_fields(module)
  vapply(fields, function(field) {
    value <- input[[field_id(field)]]
    if (isTRUE(value)) "yes" else if (isFALSE(value)) "" else trim(paste(value, collapse = ","))
  }, "")
}

input_value <- function(field, text) {
  switch(field$type, flag = nzchar(text), choices = list_items(text), text)
}

set_fields <- function(session, values) {
  for (field in app_fields()[names(values)]) {
    session$sendInputMessage(
      field_id(field), list(value = input_value(field, values[[field$name]]))
    )
  }
}

# A module's fields: the usual ones, then a fold for each group. A fold that holds a setting starts
# open, so that none of a link's settings is out of sight.
field_form <- function(module, values) {
  fields <- Filter(function(field) field$type != "grid", module_fields(module))
  groups <- split(fields, in_order(vapply(fields, function(field) field$fold %||% "", "")))
  unname(Map(function(group, title) {
    inputs <- shiny::div(class = "fields", lapply(unname(group), field_input, values))
    if (!nzchar(title)) {
      return(inputs)
    }
    shown_if(kind_condition(group), fold(title, inputs, open = any(nzchar(values[names(group)]))))
  }, groups, names(groups)))
}

field_input <- function(field, values) {
  id <- field_id(field)
  value <- input_value(field, values[[field$name]])
  input <- switch(field$type,
    flag = shiny::checkboxInput(id, field$label, value),
    choices = shiny::checkboxGroupInput(id, field$label, field$choices, value, inline = TRUE),
    choice = ,
    yes_no = shiny::selectInput(id, field$label, field$choices, value, selectize = FALSE),
    doses = shiny::textAreaInput(id, field$label, value, width = "100%"),
    text_input(id, field$label, value, field$blank)
  )
  when <- field$when
  shown_if(
    c(
      kind_condition(list(field)),
      if (!is.null(when)) holds_one_of(field_id(app_fields()[[names(when)]]), when)
    ),
    input, if (!is.null(field$hint)) shiny::p(class = "hint", field$hint),
    class = "field", class = if (isTRUE(field$short)) "short"
  )
}

# Numbers are typed as text too: a number box would turn a slip into a blank, and so into a default.
# The browser is asked to remember nothing.
text_input <- function(id, label, value = "", placeholder = NULL) {
  input <- shiny::textInput(id, label, value, placeholder = placeholder)
  input$children[[2L]] <- shiny::tagAppendAttributes(
    input$children[[2L]], autocomplete = "off", spellcheck = "false"
  )
  input
}

# JavaScript: whether an input has one of `values`. A ticked box has "yes".
holds_one_of <- function(id, values) {
  sprintf("i3p3Holds(input['%s'], [%s])", id, toString(sprintf("'%s'", values)))
}

# JavaScript: whether the chosen design takes any of `fields`. NULL if every design does.
kind_condition <- function(fields) {
  if (fields[[1L]]$module != "design") {
    return(NULL)
  }
  arguments <- vapply(fields, `[[`, "", "argument")
  kinds <- names(design_kinds())
  takers <- Filter(function(kind) any(arguments %in% c("kind", kind_settings(kind))), kinds)
  if (length(takers) < length(kinds)) holds_one_of("design-kind", takers)
}

shown_if <- function(conditions, ...) {
  if (length(conditions) == 0L) {
    return(shiny::div(...))
  }
  shiny::conditionalPanel(paste(conditions, collapse = " && "), ...)
}
