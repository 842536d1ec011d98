# From the fields' values to calls of the exported functions, and from a design back to values.

# What puts the parts of an argument together.
part_makers <- c(
  prior = "list", stop_on_target = "c", stop_too_toxic = "c", pending = "i3p3_predict",
  backfill = "i3p3_backfill"
)

kind_settings <- function(kind) design_kinds()[[kind]]()$settings

# The values that count: not blank, not waiting on another field, and of use to the design.
active_values <- function(values) {
  settings <- if (isTRUE(values["kind"] %in% names(design_kinds()))) kind_settings(values[["kind"]])
  counts <- vapply(app_fields()[names(values)], function(field) {
    when <- field$when
    (is.null(when) || when %in% list_items(values[[names(when)]])) &&
      (field$module != "design" || field$argument %in% c("kind", settings))
  }, NA)
  values[counts & nzchar(values)]
}

# The arguments that the active ones of `values` set.
field_arguments <- function(values) {
  values <- active_values(values)
  fields <- app_fields()[names(values)]
  parts <- Filter(function(field) !is.null(field$part), fields)
  arguments <- list()
  for (field in fields[setdiff(names(fields), names(parts))]) {
    arguments[[field$argument]] <- field_value(values, field$name)
  }
  if (isTRUE(arguments[["backfill"]])) arguments$backfill <- quote(i3p3_backfill())
  for (argument in unique(vapply(parts, `[[`, "", "argument"))) {
    own <- Filter(function(field) field$argument == argument, parts)
    arguments[[argument]] <- if (argument == "cohort_size") {
      call("i3p3_random_cohort", arguments[["cohort_size"]] %||% 3)
    } else {
      given <- lapply(names(own), field_value, values = values)
      make_call(part_makers[[argument]], stats::setNames(given, lapply(own, `[[`, "part")))
    }
  }
  arguments
}

design_call <- function(values) {
  arguments <- field_arguments(values)
  check_given(is.null(arguments[["kind"]]), "kind", "\"i3p3\"")
  for (name in setdiff(c("target", "doses"), names(arguments))) {
    abort_i3p3(sprintf("Fill in `%s`.", name), argument = name)
  }
  if (!is.null(arguments[["n_max"]])) check_whole(arguments$n_max, "n_max", 1L, app_limits$n_max)
  make_call(paste0(arguments$kind, "_design"), arguments[names(arguments) != "kind"])
}

# The calls for the designs to compare with. Each takes those settings of the user's design that it
# has, but for the edited cells, which belong to one table.
other_design_calls <- function(visit) {
  values <- visit$values("design")
  chosen <- field_arguments(visit$values("compare"))
  shared <- replace(values, !names(values) %in% names(active_values(values)), "")
  shared[["overrides"]] <- ""
  lapply(setdiff(chosen[["others"]], values[["kind"]]), function(kind) {
    own <- replace(shared, "kind", kind)
    if (!own[["pending"]] %in% kind_pending_rules(kind)) own[["pending"]] <- ""
    call <- design_call(own)
    for (name in intersect(names(chosen), kind_settings(kind))) call[[name]] <- chosen[[name]]
    if (!is.null(call$n_max)) check_whole(call$n_max, "others_n_max", 1L, app_limits$n_max)
    call
  })
}

kind_pending_rules <- function(kind) "wait"

# The values of the design's fields that make `design`.
design_values <- function(design) {
  vapply(module_fields("design"), function(field) {
    value <- if (field$argument %in% c("kind", design$given)) setting_part(design, field)
    text <- if (is.null(value)) "" else field_types()[[field$type]]$write(value)
    # A choice's default is its blank entry.
    if (is.null(field$choices) || text %in% field$choices) text else ""
  }, "")
}

setting_part <- function(design, field) {
  value <- design[[field$argument]]
  switch(field$name,
    cohort_size = cohort_sizes(design),
    random_cohort = is_random_cohort(value),
    pending = if (is.list(value)) "predict" else value,
    backfill = !is.null(value),
    if (is.null(field$part)) value else if (field$part %in% names(value)) value[[field$part]]
  )
}

# How far the exact engine is tried, which is for about half a second, and what is simulated beyond.
effort_arguments <- function(designs, visit) {
  scenarios <- NROW(made(visit$scenarios(), "true_tox"))
  cheap <- all(vapply(designs, has_table, NA)) && scenarios <= few_scenarios
  list(
    max_states = min(vapply(designs, state_limit, 0, n_doses = 1L, max_states = NULL)) / 5,
    n_trials = if (cheap) 1e4 else 2000, seed = 1
  )
}

has_time_fields <- function(values) any(c("pending", "backfill") %in% names(active_values(values)))

# For what has no clock: the user's design, or the call for one like it that waits.
waiting_design_call <- function(visit) {
  values <- visit$values("design")
  waiting <- replace(values, c("pending", "backfill"), "")
  if (has_time_fields(values)) design_call(waiting) else quote(design)
}

waiting_note <- "Here the design waits for every outcome, and does not backfill."

accrual_arguments <- function(visit) {
  arguments <- field_arguments(visit$values("accrual"))
  if (is.null(arguments[["rate"]])) abort_i3p3("Fill in `rate`.", argument = "rate")
  list(
    accrual = make_call("i3p3_accrual", arguments[names(arguments) != "true_response"]),
    true_response = arguments[["true_response"]]
  )
}

is_timed <- function(visit) has_time_fields(visit$values("design"))
