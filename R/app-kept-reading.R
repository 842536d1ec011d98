# What the user has chosen and accepted for one upload serves the next, as the reader's `reading`.
# It can be saved for another meeting. It names patients, so it is no part of the state.

reading_file_heading <- "# How to read a trial's log: for i3p3_app(), or as `reading` in R."

kept_choices <- c("sheet", "encoding", "columns", "ignore", "date_order", "codes")

# NULL if there is nothing to keep.
reading_to_keep <- function(declared, accepted) {
  declared <- Filter(length, declared[intersect(kept_choices, names(declared))])
  if (length(declared) + length(accepted) > 0L) {
    Filter(Negate(is.null), list(declared = declared, accepted = if (length(accepted)) accepted))
  }
}

# What to keep after `run`. The choices for a file that was refused are kept too.
reading_after <- function(run, chosen, earlier) {
  if (!failed(run)) {
    reading <- attr(run$value, "reading")
    return(reading_to_keep(reading$declared, reading$accepted))
  }
  picks <- Filter(length, chosen[setdiff(kept_choices, "codes")])
  picks$codes <- run_code(function() if (!is.null(chosen$codes)) typed_codes(chosen$codes))$value
  reading_to_keep(add_declarations(as.list(earlier$declared), picks), earlier$accepted)
}

# Lists and vectors of text, as the code that makes them.
constant_call <- function(x) {
  if (is.null(names(x))) {
    return(if (is.list(x)) quote(list()) else x)
  }
  named_call(if (is.list(x)) "list" else "c", lapply(x, constant_call), names(x))
}

reading_file_text <- function(reading) {
  code <- code_lines(call("<-", quote(reading), constant_call(reading)), "", 0L)
  ascii_code(paste0(c(reading_file_heading, code), "\n", collapse = ""))
}

read_reading_file <- function(path) {
  refuse <- function(...) {
    abort_i3p3("It does not hold choices for a log.", "\"Save these choices\" writes such a file.")
  }
  statements <- tryCatch(file_statements(path), error = refuse)
  if (length(statements) != 1L || !rlang::is_call(statements[[1L]], "<-", n = 2L)) refuse()
  reading <- tryCatch(constant_value(statements[[1L]][[3L]]), error = refuse)
  if (!is.list(reading) || !is.list(reading[["declared"]])) refuse()
  given <- lapply(rlang::set_names(kept_choices), function(name) reading$declared[[name]])
  accepted <- check_headers(reading[["accepted"]], "accepted")
  reading_to_keep(do.call(check_declarations, given), accepted)
}

describe_kept <- function(reading) {
  declared <- reading$declared
  columns <- c(character(), declared$columns)
  parts <- c(
    sprintf("%s for %s", quote_text(columns), role_names[names(columns)]),
    if (!is.null(declared$codes)) paste("the codes of", quoted_list(names(declared$codes))),
    if (!is.null(declared$sheet)) paste("the sheet", quote_text(paste(declared$sheet))),
    if (!is.null(declared$encoding)) "the encoding",
    if (!is.null(declared$date_order)) "the order within dates",
    if (length(c(declared$ignore, reading$accepted)) > 0L) "what you accepted or left out"
  )
  sprintf("Kept from before: %s.", enumerate(parts))
}

kept_reading_ui <- function(ns) {
  shiny::tagList(
    shiny::uiOutput(ns("kept")),
    fold(
      "Choices for the next meeting",
      shiny::p(class = "hint spaced", paste(
        "Your choices of columns, and the entries that you have accepted, carry over to the next",
        "upload. To keep them after you leave, save them. That file can name patients."
      )),
      shiny::div(
        class = "buttons file-buttons", download_button(ns("save"), "Save these choices"),
        open_button(ns("open"), "Open saved choices")
      )
    )
  )
}

# `earlier` and `latest` are reactive values: what this upload is read with, and what follows it.
serve_kept_reading <- function(input, output, session, earlier, latest) {
  problem <- shiny::reactiveVal()
  use <- function(reading) {
    problem(NULL)
    earlier(reading)
    latest(reading)
  }
  shiny::observeEvent(input$forget, use(NULL), priority = 2)
  shiny::observeEvent(input$open, priority = 2, {
    run <- run_code(call("read_reading_file", input$open$datapath))
    unlink(input$open$datapath)
    if (failed(run)) {
      problem(paste(quote_text(input$open$name), "was not opened.", screen_message(run$error)))
    } else {
      use(run$value)
    }
  })
  serve_download("save", "log-choices.R", function() {
    if (is.null(latest())) abort_i3p3("You have not chosen or accepted anything for a log yet.")
    charToRaw(reading_file_text(latest()))
  })
  output$kept <- shiny::renderUI(shiny::tagList(
    if (!is.null(problem())) notice(problem(), "danger"),
    if (!is.null(earlier())) {
      notice(describe_kept(earlier()), "info", plain_button(session$ns("forget"), "Forget these"))
    }
  ))
}
