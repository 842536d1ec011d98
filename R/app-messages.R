# Errors and warnings for the screen. They are worded from the fields of a condition (see
# conditions.R), and call each setting by its label.

# Arguments that are set on screen, but are not fields.
input_labels <- c(as_of = "Data cut-off", from_cohort = "From cohort")

on_screen <- function(label) sprintf("\u201c%s\u201d", label)

# The field that sets an argument, or NULL. A condition names a part of an argument within it, as in
# `prior$sd` or `stop_on_target["n"]`, or else by the field's `alias`.
argument_field <- function(argument) {
  path <- list_items(argument %||% "", "[]$[\"]")
  fields <- app_fields()
  Find(function(field) identical(c(field$argument, field$part), path), fields) %||%
    Find(function(field) identical(field$name, path) || identical(field$alias, path), fields) %||%
    Find(function(field) identical(field$argument, path[1L]), fields)
}

argument_label <- function(argument) {
  label <- argument_field(argument)$label %||% as.list(input_labels)[[argument %||% ""]]
  if (!is.null(label)) on_screen(label)
}

# The package's messages set all R code in backticks.
has_code <- function(text) any(grepl("`", text, fixed = TRUE))

# Without `labelled`, a message that does not name its field is not prefixed with the field's label.
screen_message <- function(condition, labelled = TRUE) {
  if (is.null(condition[["problem"]])) {
    return(cli::ansi_strip(conditionMessage(condition)))
  }
  label <- argument_label(condition[["argument"]])
  prefix <- if (labelled && !is.null(label)) paste0(label, ":")
  if (!is.null(condition[["plain"]])) {
    return(paste(c(prefix, condition$plain), collapse = " "))
  }
  hints <- Filter(Negate(has_code), condition[["hint"]])
  worded <- if (!is.null(label)) word_condition(condition, label, hints)
  paste(worded %||% c(prefix, condition$problem, hints), collapse = " ")
}

# The sentences for the kinds of condition whose fields hold all that they report; otherwise NULL.
word_condition <- function(condition, label, hints) {
  other <- argument_label(condition[["other"]])
  if (inherits(condition, "i3p3_missing_argument")) {
    sprintf("Fill in %s.", label)
  } else if (inherits(condition, "i3p3_bad_argument")) {
    word_bad_value(condition, label, hints)
  } else if (inherits(condition, "i3p3_conflicting_arguments") && !is.null(other)) {
    c(sprintf("%s conflicts with %s.", label, other), hints)
  }
}

word_bad_value <- function(condition, label, hints) {
  field <- argument_field(condition$argument)
  value <- condition[["value"]]
  if (is_string(value) && value %in% field$choices) {
    choice <- names(field$choices)[field$choices == value]
    return(sprintf("%s cannot be %s for this design.", label, on_screen(choice)))
  }
  if (isTRUE(field$type %in% c("rate", "rates")) && identical(hints, percent_hint(value) %||% NA)) {
    hints <- "Add the % sign, or give a fraction."
  }
  shown <- if (is.character(value)) quote_text(value) else if (is.numeric(value)) number(value)
  instead <- if (length(shown) > 0L) paste(", not", enumerate_some(shown)) else ""
  c(sprintf("%s must be %s%s.", label, condition$must, instead), hints)
}

# app.js repeats the error beneath the field that it names.
run_problems <- function(run) {
  if (!failed(run)) {
    return(lapply(run$warnings, notice, "warning"))
  }
  field <- argument_field(run$error[["argument"]])
  notice(screen_message(run$error), "danger", `data-field` = if (!is.null(field)) field_id(field))
}
