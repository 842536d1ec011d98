# The app's state: the text of every field in app-fields.R, as a named character vector. The page's
# address and the design's file hold all of it, including fields that do not apply just now.
# The screens and the downloads are computed from it. Patient data are not part of it.

# The state of a first visit, with some fields changed.
start_state <- function(changes = NULL) {
  replace(vapply(app_fields(), `[[`, "", "start"), names(changes), changes)
}

# The state in which only these fields are filled in.
filled_state <- function(entries) replace(replace(start_state(), TRUE, ""), names(entries), entries)

# For each entry, whether it is the only one for its field, and the field can show it. A text box
# shows anything, so that the user can correct it. A list or a tick box does not.
are_readable <- function(entries) {
  repeated <- names(entries)[duplicated(names(entries))]
  vapply(seq_along(entries), function(i) {
    field <- app_fields()[[names(entries)[i]]]
    text <- entries[[i]]
    if (is.null(field) || field$name %in% repeated || !validUTF8(text)) {
      return(FALSE)
    }
    switch(field$type,
      flag = text %in% c("", "yes"),
      choices = all(list_items(text) %in% field$choices),
      is.null(field$choices) || text %in% field$choices
    )
  }, NA)
}

# The state, or one module's part of it, from the whole app's `input`.
input_state <- function(input, module = NULL) {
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

# The values that take effect: those that are not blank, whose `when` holds, and that the chosen
# kind of design has a setting for.
active_values <- function(values) {
  settings <- if (isTRUE(values["kind"] %in% app_kinds())) kind_settings(values[["kind"]])
  applies <- vapply(app_fields()[names(values)], function(field) {
    holds <- function(other) {
      any(field$when[[other]] %in% c(values[[other]], list_items(values[[other]])))
    }
    all(vapply(names(field$when), holds, NA)) &&
      (field$module != "design" || field$argument %in% c("kind", settings))
  }, NA)
  values[applies & nzchar(values)]
}

kind_settings <- function(kind) kind_named(kind)$settings

# The runs that make `design`, and then `true_tox`, from a state.
design_run <- function(state) {
  values <- state[names(module_fields("design"))]
  run <- run_code(function() bquote(design <- .(design_call(values))))
  # A mistake in an amendment must not be shown beside the setting's first value.
  amended <- failed(run) && nzchar(values[["amendments"]]) &&
    !identical(run$error[["argument"]], "amendments")
  if (amended && !failed(design_run(replace(values, "amendments", "")))) {
    run$error <- rlang::catch_cnd(abort_i3p3(screen_message(run$error), argument = "amendments"))
  }
  run
}

scenarios_run <- function(state, design) {
  run <- run_code(function() bquote(true_tox <- .(scenarios_call(state, design$value))), design)
  checked <- run_code(quote(check_scenarios(true_tox, list(design))), run)
  if (failed(checked)) checked else run
}
