# From the fields' values to calls of the exported functions, and from a design back to values.

# The function that makes each argument that has several fields.
part_makers <- function() unlist(lapply(settings_of("design"), function(record) record$type$maker))

# The arguments that the active ones of `values` set.
field_arguments <- function(values) {
  values <- active_values(values)
  fields <- app_fields()[names(values)]
  arguments <- in_order(vapply(fields, `[[`, "", "argument"))
  Map(argument_value, levels(arguments), split(fields, arguments), list(values))
}

# `fields` are the filled ones that belong to this argument.
argument_value <- function(argument, fields, values) {
  given <- lapply(rlang::set_names(names(fields)), field_value, values = values)
  if (isTRUE(given[["random_cohort"]])) {
    return(call("i3p3_random_cohort", given[["cohort_size"]] %||% 3))
  }
  if (argument == "doses") {
    return(doses_value(given, values))
  }
  parts <- unlist(lapply(fields, `[[`, "part"))
  # A tick, or the choice "own", calls for the argument's parts even if none is filled in.
  switched_on <- isTRUE(given[[1L]]) || identical(given[[1L]], "own")
  if (is.null(parts) && !(switched_on && argument %in% names(part_makers()))) {
    return(given[[1L]])
  }
  # A vector or a list has no defaults, so it needs all its parts.
  if (part_makers()[[argument]] %in% c("c", "list")) {
    same <- Filter(function(field) field$argument == argument && !is.null(field$part), app_fields())
    require_fields(filled_state(values), names(same))
  }
  make_call(part_makers()[[argument]], stats::setNames(given[names(parts)], parts))
}

# One drug's doses, or the code for a data frame of two.
doses_value <- function(given, values) {
  if (!isTRUE(given[["two_drugs"]])) {
    return(given[["doses"]])
  }
  require_fields(filled_state(values), c("drug", "partner", "partner_doses"))
  if (!length(given$partner_doses) %in% c(1L, length(given$doses))) {
    must <- sprintf("one dose, or %d to go with the first drug's", length(given$doses))
    abort_argument("partner_doses", values[["partner_doses"]], must)
  }
  if (fold_text(given[["drug"]]) == fold_text(given[["partner"]])) {
    abort_argument("partner", given[["partner"]], "a name of its own")
  }
  named_call("data.frame", given[c("doses", "partner_doses")], unlist(given[c("drug", "partner")]))
}

# A call of `maker` whose values have the user's `names`. R would alter some of those as names of
# arguments, and any that is not ASCII outside UTF-8 locales.
named_call <- function(maker, values, names) {
  plain <- grepl("^[a-zA-Z][a-zA-Z0-9_]*$", names) & names == make.names(names) &
    !names %in% c("recursive", "stringsAsFactors")
  if (all(plain)) {
    return(make_call(maker, stats::setNames(values, names)))
  }
  call("setNames", make_call(maker, unname(values)), unname(names))
}

require_fields <- function(values, names) {
  for (name in names[!nzchar(values[names])]) {
    abort_i3p3(sprintf("`%s` is missing.", name), class = "i3p3_missing_argument", argument = name)
  }
}

constructor_arguments <- function(values) {
  require_fields(values, c("kind", "target", "doses"))
  arguments <- field_arguments(replace(values, "amendments", ""))
  if (!is.null(arguments[["n_max"]])) check_whole(arguments$n_max, "n_max", 1L, app_limits$n_max)
  arguments
}

design_call <- function(values) {
  arguments <- constructor_arguments(values)
  first <- make_call(paste0(arguments$kind, "_design"), arguments[names(arguments) != "kind"])
  amended_call(first, values)
}

# The values of the design's fields that make `design`.
design_values <- function(design) {
  if (is.null(design[["amendments"]])) setting_values(design) else amendment_values(design)
}

setting_values <- function(design) {
  vapply(module_fields("design"), function(field) {
    value <- if (field$argument %in% c("kind", design$given)) setting_part(design, field)
    text <- if (is.null(value)) "" else field_types()[[field$type]]$write(value)
    # A choice's default is its blank entry.
    if (is.null(field$choices) || text %in% field$choices) text else ""
  }, "")
}

setting_part <- function(design, field) {
  value <- design[[field$argument]]
  if (!is.null(field[["value"]])) {
    field$value(design)
  } else if (is.null(field$part)) {
    value
  } else if (field$part %in% names(value)) {
    value[[field$part]]
  }
}
