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
    sizes <- given[["cohort_size"]] %||% 3
    return(if (is.call(sizes)) sizes else call("i3p3_random_cohort", sizes))
  }
  parts <- unlist(lapply(fields, `[[`, "part"))
  # A tick, or a choice that implies them, calls for the argument's parts even if none is filled in.
  first <- fields[[1L]]
  implied <- if (isTRUE(given[[1L]])) list() else first$implies[[values[[first$name]]]]
  if (is.null(parts) && (is.null(implied) || !argument %in% names(part_makers()))) {
    return(given[[1L]])
  }
  # A vector or a list has no defaults, so it needs all its parts.
  if (part_makers()[[argument]] %in% c("c", "list")) {
    same <- Filter(function(field) field$argument == argument && !is.null(field$part), app_fields())
    require_fields(filled_state(values), names(same))
  }
  make_call(part_makers()[[argument]], c(stats::setNames(given[names(parts)], parts), implied))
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
  require_fields(values, c("kind", "target"))
  doses <- Filter(Negate(is.null), dose_arguments(values))
  arguments <- field_arguments(replace(values, c("amendments", "dose_table", "two_drugs"), ""))
  if (!is.null(arguments[["n_max"]])) check_whole(arguments$n_max, "n_max", 1L, app_limits$n_max)
  append(arguments, doses, sum(names(arguments) %in% c("kind", "target", "ei")))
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
    text <- if (length(value) == 0L) "" else field_types()[[field$type]]$write(value)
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
