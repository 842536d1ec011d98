# The app computes by running code, so the code that it shows is the code that it ran.

# A run is its `code`, the `scope` with what that made, and the last `value` or else an `error`;
# with any `warnings`. `code` is a call, a list of calls, or a function that builds them. Calls are
# made from checked values, never parsed from what was typed. They go on from the run `after`, and
# name their files from `folder`.
run_code <- function(code, after = NULL, folder = NULL, seconds = app_limits$seconds) {
  if (failed(after)) {
    return(after)
  }
  run <- list(
    scope = new.env(parent = after$scope %||% topenv()), code = after$code,
    warnings = after$warnings
  )
  # A missing package must not ask a question in a console that nobody is watching.
  rlang::local_interactive(FALSE)
  before <- if (!is.null(folder)) setwd(folder)
  started <- Sys.time()
  setTimeLimit(elapsed = seconds, transient = TRUE)
  on.exit({
    setTimeLimit(elapsed = Inf)
    if (!is.null(before)) setwd(before)
  })
  tryCatch(
    withCallingHandlers(
      for (call in c(if (is.function(code)) code() else code)) {
        run$code <- c(run$code, call)
        run$value <- eval(call, run$scope)
      },
      warning = function(warning) {
        run$warnings <<- unique(c(run$warnings, plain_message(warning)))
        invokeRestart("muffleWarning")
      }
    ),
    error = function(error) {
      if (difftime(Sys.time(), started, units = "secs") >= seconds) error <- too_slow(seconds)
      run[c("value", "error")] <<- list(NULL, error)
    }
  )
  run
}

too_slow <- function(seconds) {
  simpleError(paste(
    sprintf("This takes more than the app's %s seconds.", seconds),
    "Try fewer patients, doses or scenarios, or save the design and go on in R."
  ))
}

failed <- function(run) !is.null(run$error)

# The run, for an output that waits quietly while there is none or it has failed.
succeeded <- function(run) {
  shiny::req(!is.null(run), !failed(run))
  run
}

# What the run's code has given this name.
made <- function(run, name) get(name, succeeded(run)$scope)

# Without the console's colours and bullets.
plain_message <- function(condition) {
  gsub("(^|\n)(\u2139|i|!) ", "\\1", cli::ansi_strip(conditionMessage(condition)))
}

# What the package's messages say to users of R, and what the app says instead.
screen_words <- c(
  "`true_tox`" = "The table of scenarios",
  "use `aim = \"worst\"`" = "choose \u201cIn every scenario\u201d",
  "Give a fraction, not a percentage" = "Add the % sign, or give a fraction",
  "; raise `n_trials`" = "",
  ", or raise `max_states`" = "",
  "`pending = \"predict\"`" = "Predicting the decision",
  "`pending = \"tite\"`" = "The time-to-event rule",
  "\"tite\"" = "\"time-to-event\"",
  ", or `Sys.Date()`" = "",
  "`as_of = \"2026-03-01\"`" = "2026-03-01",
  "`as_of`" = "\u201cData cut-off\u201d"
)

on_screen <- function(label) sprintf("\u201c%s\u201d", label)

# A message that calls the settings by their labels on screen.
labelled_message <- function(text, fields = setdiff(names(app_fields()), "kind")) {
  for (field in app_fields()[fields]) {
    text <- gsub(paste0("`", field$name, "`"), on_screen(field$label), text, fixed = TRUE)
  }
  for (code in names(screen_words)) text <- gsub(code, screen_words[[code]], text, fixed = TRUE)
  text
}

# The id of the field that an error blames, or NULL.
blamed_field <- function(error) {
  argument <- sub("[$[].*", "", error$argument %||% "")
  fields <- app_fields()
  field <- fields[[argument]] %||% Find(function(field) field$argument == argument, fields)
  if (!is.null(field)) field_id(field)
}

run_problems <- function(run) {
  if (failed(run)) {
    text <- labelled_message(plain_message(run$error))
    return(notice(text, "danger", `data-field` = blamed_field(run$error)))
  }
  lapply(labelled_message(run$warnings), notice, "warning")
}
