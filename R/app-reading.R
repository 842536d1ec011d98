# An uploaded log: how it was read, and the pickers that say how to read it instead.

# The roles whose pickers are in view.
usual_roles <- c("patient", "dose", "level", "dlt", "cohort", "start_date")

reading_ui <- function(id) {
  ns <- shiny::NS(id)
  shiny::tagList(shiny::uiOutput(ns("sheets")), shiny::uiOutput(ns("pickers")))
}

# `upload` is reactive: see keep_upload(). Returns the reactive run that makes `data`.
reading_server <- function(id, visit, upload) {
  shiny::moduleServer(id, function(input, output, session) {
    # Each file and sheet has pickers with ids of their own, so that no choice carries over.
    file_key <- function() basename(upload()$folder)
    sheet <- function() picked(input[[paste0(file_key(), "_sheet")]])
    key <- function(name) paste(file_key(), rlang::hash(sheet()), name, sep = "_")
    choices <- function() {
      roles <- vapply(names(role_words), function(role) picked(input[[key(role)]]) %||% "", "")
      list(
        sheet = sheet(), columns = if (any(nzchar(roles))) roles[nzchar(roles)],
        ignore = input[[key("ignore")]], date_order = picked(input[[key("date_order")]])
      )
    }
    # Pickers report their first values when they appear, which is no reason to read again.
    chosen <- shiny::reactiveVal()
    shiny::observe(priority = 1, {
      chosen(if (!is.null(upload())) c(list(upload = upload()), choices()))
    })
    run <- shiny::reactive({
      kept <- chosen()$upload
      if (!is.null(kept)) {
        call <- make_call("i3p3_read_trial", c(list(kept$name, quote(design)), chosen()[-1L]))
        run_code(bquote(data <- .(call)), visit$design(), kept$folder)
      }
    })

    headers <- shiny::reactiveVal()
    sheets <- shiny::reactiveVal()
    shiny::observe({
      seen <- if (failed(run())) run()$error else attr(run()$value, "reading")
      # A refusal of the design, or of a choice, need not name the headers again.
      if (!is.null(seen[["headers"]])) headers(list(key = key(""), names = seen[["headers"]]))
    })
    shiny::observe(sheets(if (!is.null(upload())) upload_sheets(upload())))
    output$sheets <- shiny::renderUI({
      shiny::req(upload(), length(sheets()) > 1L)
      picker(session$ns(paste0(file_key(), "_sheet")), "Sheet", sheets())
    })
    output$pickers <- shiny::renderUI({
      shiny::req(upload(), identical(headers()$key, key("")))
      column_pickers(
        function(name) session$ns(key(name)), headers()$names,
        function(name) shiny::isolate(input[[key(name)]])
      )
    })
    run
  })
}

picked <- function(value) if (is_string(value)) value

upload_sheets <- function(upload) {
  tryCatch(readxl::excel_sheets(file.path(upload$folder, upload$name)), error = function(error) NULL)
}

picker <- function(id, label, choices, selected = NULL) {
  shiny::selectInput(id, label, c("Automatic" = "", choices), selected, selectize = FALSE)
}

column_pickers <- function(id, headers, selected) {
  headers <- unique(unname(headers[nzchar(headers)]))
  pickers <- lapply(rlang::set_names(names(role_words)), function(role) {
    label <- capitalise(sub("^the ", "", role_words[[role]]))
    shiny::div(class = "field short", picker(id(role), label, headers, selected(role)))
  })
  orders <- c("Day, month, year" = "dmy", "Month, day, year" = "mdy", "Year, month, day" = "ymd")
  shiny::tagList(
    shiny::h2("Which column gives what"),
    shiny::div(class = "fields", unname(pickers[usual_roles])),
    fold(
      "Other columns, and dates",
      shiny::div(class = "fields", unname(pickers[!names(pickers) %in% usual_roles])),
      picker(id("date_order"), "Order within dates", orders, selected("date_order"))
    ),
    fold(
      "Columns to leave out",
      shiny::checkboxGroupInput(
        id("ignore"), "Tick only those that cannot bear on the advice", headers, selected("ignore")
      )
    )
  )
}

# The patients as they were understood, with only the columns that say something.
record_table <- function(record, design) {
  outcome <- ifelse(is.na(record$dlt), "Pending", ifelse(record$dlt == 1L, "DLT", "No DLT"))
  said <- function(x) if (!all(is.na(x))) ifelse(is.na(x), "", as.character(x))
  yes <- function(x) if (any(x == 1L, na.rm = TRUE)) ifelse(x %in% 1L, "Yes", "")
  new_frame(Filter(Negate(is.null), list(
    "No." = seq_len(nrow(record)), "Patient" = said(record$patient),
    "Dose" = dose_labels(design, record$position),
    "Outcome" = as.character(ifelse(record$evaluable, outcome, "Not evaluable")),
    "Cohort" = said(record$cohort), "First dose" = said(record$start_date),
    "Days followed" = said(record$followup), "DLT date" = said(record$dlt_date),
    "Backfill" = yes(record$backfill), "Response" = yes(record$response),
    "Moderate" = yes(record$moderate)
  )))
}

reading_report <- function(data, design) {
  record <- suppressWarnings(trial_patients(data, design))
  shiny::tagList(
    bullets(NULL, describe_reading(attr(record, "reading"))),
    data_table(
      record_table(record, design), paste(count_of(nrow(record), "patient"), "in treatment order")
    ) %||% sentences("The log has no patients yet.")
  )
}
