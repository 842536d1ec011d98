# The fields that follow from the declared settings. app-fields.R describes an entry.

# What most trials need comes first, in this order. The rest is in folds.
first_fields <- c(
  "kind", "target", "ei", "dose_table", "start", "two_drugs", "drug", "partner", "n_max",
  "cohort_size", "window", "ewoc", "variant"
)

design_folds <- c(
  "", "More on the expansion", "Single patients, and cohorts", "Safety", "Stopping and the MTD",
  "The model", "Pending outcomes and backfill", "Amendments"
)

design_fields <- function() {
  fields <- c(
    list(kind = field("Design", "choice", choices = kind_choices(), start = "i3p3")),
    declared_fields("design")
  )
  fields$dose_table$value <- design_dose_text
  folds <- vapply(fields, function(field) field$fold %||% "", "")
  fields[order(match(folds, design_folds), match(names(fields), first_fields))]
}

# A table of the user's own has no field.
app_kinds <- function() {
  Filter(function(kind) !supports(list(kind = kind), "own_table"), names(design_kinds()))
}

kind_choices <- function() {
  stats::setNames(app_kinds(), vapply(app_kinds(), function(kind) kind_named(kind)$name, ""))
}

# The fields of all that `maker` takes. If it makes an `argument`, they are the parts of that.
declared_fields <- function(maker, argument = NULL) {
  records <- settings_of(maker)
  do.call(c, lapply(names(records), function(name) {
    record <- records[[name]]
    fields <- c(own_field(record, name), record$more_fields)
    place <- list(argument = argument %||% name, part = if (!is.null(argument)) name)
    parts <- record$type$maker
    c(
      lapply(fields, function(field) utils::modifyList(place, field)),
      if (isTRUE(startsWith(parts %||% "", "i3p3_"))) declared_fields(parts, name)
    )
  }))
}

own_field <- function(record, name) {
  if (identical(record$field, no_field)) {
    return(NULL)
  }
  type <- record$type
  default <- record$default
  field <- list(label = record$label, type = type$typed)
  if (!is.null(type$choices)) {
    field$choices <- stats::setNames(c("", names(type$choices)[-1L]), capitalise(type$choices))
  } else if (!is.language(default)) {
    field$blank <- capitalise(if (is.null(default)) "none" else type$text(default))
  }
  stats::setNames(list(utils::modifyList(field, record$field)), record$field[["name"]] %||% name)
}
