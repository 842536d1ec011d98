# The fields as inputs on the page.

field_id <- function(field) shiny::NS(field$module, field$name)

# A module's fields: the usual ones, then `between`, then a fold for each group. A fold that holds a
# setting starts open, so that none of a link's settings is out of sight.
field_form <- function(module, values, between = NULL) {
  fields <- module_fields(module)
  groups <- split(fields, in_order(vapply(fields, function(field) field$fold %||% "", "")))
  unname(Map(function(group, title) {
    inputs <- shiny::div(class = "fields", lapply(unname(group), field_input, values))
    if (!nzchar(title)) {
      return(list(inputs, between))
    }
    changed <- values[names(group)] != start_state()[names(group)] & nzchar(values[names(group)])
    shown_if(any_condition(group), fold(title, inputs, open = any(changed)))
  }, groups, names(groups)))
}

field_input <- function(field, values) {
  id <- field_id(field)
  value <- input_value(field, values[[field$name]])
  if (field$hidden) {
    box <- shiny::tags$textarea(id = id, value)
    box <- shiny::div(box, hidden = NA, `data-setting` = field$name)
    editor <- if (!is.null(field$editor)) do.call(field$editor, list())
    return(if (is.null(editor)) box else shiny::div(class = "field", box, editor))
  }
  input <- switch(field$type,
    flag = shiny::checkboxInput(id, field$label, value),
    choices = shiny::checkboxGroupInput(id, field$label, field$choices, value, inline = TRUE),
    choice = ,
    yes_no = select_input(id, field$label, field$choices, value),
    rate_rows = shiny::textAreaInput(id, field$label, value, placeholder = field$blank),
    text_input(id, field$label, value, field$blank)
  )
  shown_if(
    field_conditions(field), input, if (!is.null(field$hint)) shiny::p(class = "hint", field$hint),
    shiny::p(class = "hint field-note", hidden = NA),
    class = "field", class = if (isTRUE(field$short)) "short", `data-setting` = field$name
  )
}

# Numbers are typed as text too: a number box would turn a typo into a blank, and so into a default.
# The browser is asked to remember nothing.
text_input <- function(id, label, value = "", placeholder = NULL) {
  input <- shiny::textInput(id, label, value, placeholder = placeholder)
  input$children[[2L]] <- shiny::tagAppendAttributes(
    input$children[[2L]], autocomplete = "off", spellcheck = "false"
  )
  input
}

select_input <- function(id, label, choices, selected = NULL) {
  shiny::selectInput(id, label, choices, selected, selectize = FALSE)
}

# JavaScript: whether an input has one of `values`. A ticked box has "yes".
holds_one_of <- function(id, values) {
  sprintf("i3p3Holds(input['%s'], [%s])", id, toString(sprintf("'%s'", values)))
}

# JavaScript: the conditions under which a field is shown.
field_conditions <- function(field) {
  takers <- Filter(function(kind) field$argument %in% c("kind", kind_settings(kind)), app_kinds())
  switches <- vapply(app_fields()[names(field$when)], field_id, "")
  c(
    if (field$module == "design" && !identical(takers, app_kinds())) {
      holds_one_of("design-kind", takers)
    },
    unlist(Map(holds_one_of, switches, field$when)),
    if (isTRUE(field$only_filled)) sprintf("input['%s'] !== ''", field_id(field))
  )
}

# JavaScript: whether any of the fields is shown. NULL if one always is.
any_condition <- function(fields) {
  each <- unique(vapply(lapply(fields, field_conditions), paste, "", collapse = " && "))
  if (all(nzchar(each))) paste(each, collapse = " || ")
}

# JavaScript: whether the chosen design has this capability.
supports_condition <- function(capability) {
  kinds <- Filter(function(kind) supports(list(kind = kind), capability), app_kinds())
  holds_one_of("design-kind", kinds)
}

shown_if <- function(conditions, ...) {
  if (length(conditions) == 0L) {
    return(shiny::div(...))
  }
  shiny::conditionalPanel(paste(conditions, collapse = " && "), ...)
}
