# The pickers with which the user says how to read an uploaded log.

# The roles whose pickers are in view.
usual_roles <- c("patient", "dose", "level", "dlt", "cohort", "start_date")

picker_labels <- c(
  sheet = "Sheet", encoding = "Encoding", date_order = "Order within dates",
  ignore = "Columns to leave out", dlts = "Several DLT columns", codes = "Codes",
  partner = "Second drug's dose"
)

encoding_choices <- c(
  "UTF-8" = "UTF-8", "Western European" = "CP1252", "Central European" = "CP1250",
  "Cyrillic" = "CP1251", "Greek" = "CP1253", "Turkish" = "CP1254", "Hebrew" = "CP1255",
  "Arabic" = "CP1256", "Baltic" = "CP1257", "Japanese" = "CP932", "Korean" = "CP949",
  "Simplified Chinese" = "GB18030", "Traditional Chinese" = "BIG5"
)

picked <- function(value) if (is_string(value)) value

# The app serves one escalation.
picked_roles <- function() setdiff(names(role_names), "part")

role_label <- function(role) capitalise(sub("^the ", "", unname(role_names[role])))

# The reader's arguments, from `value(name)` of each picker and from what the user has `accepted`.
picked_arguments <- function(value, accepted) {
  headers <- lapply(rlang::set_names(picked_roles()), function(role) picked(value(role)))
  headers$dlt <- union(headers[["dlt"]], value("dlts"))
  headers$dose <- union(headers[["dose"]], picked(value("partner")))
  columns <- headers_by_role(headers)
  accepted$ignore <- setdiff(accepted$ignore, columns[names(columns) != "comment"])
  declared <- add_declarations(accepted, list(columns = columns, ignore = value("ignore")))
  Filter(length, c(declared[c("columns", "ignore")], list(
    date_order = picked(value("date_order")), codes = picked(trim(paste(value("codes"))))
  )))
}

# "DLT: 1 = No, 2 = Yes", a line for each column, as the code for the reader's `codes`.
typed_codes <- function(text) {
  lines <- list_items(text, "\n")
  entries <- lapply(sub(".*:", "", lines), list_items, "[,;]")
  usable <- grepl(".:", lines) & lengths(entries) > 0L &
    vapply(entries, function(x) all(grepl("^[^=]*=[^=]+$", x)), NA)
  if (!all(usable)) {
    abort_i3p3(
      sprintf("Under %s, %s cannot be read.", on_screen("Codes"), quote_text(lines[!usable][1L])),
      "Give the column's header, a colon and its codes, as in DLT: 1 = No, 2 = Yes."
    )
  }
  codings <- lapply(entries, function(x) {
    named_call("c", as.list(trim(sub("=.*", "", x))), trim(sub(".*=", "", x)))
  })
  named_call("list", codings, trim(sub(":[^:]*$", "", lines)))
}

# `file_key(name)` and `key(name)` are the ids of the pickers for the file and for its sheet.
serve_pickers <- function(input, output, session, run, upload, file_key, key, earlier) {
  headers <- shiny::reactiveVal()
  sheets <- shiny::reactiveVal()
  shiny::observe({
    seen <- if (failed(run())) run()$error else attr(run()$value, "reading")
    # A refusal of the design, or of a choice, need not name the headers or the sheets again.
    if (!is.null(seen[["headers"]])) headers(list(key = key(""), names = seen[["headers"]]))
    if (!is.null(seen[["sheets"]])) sheets(list(key = file_key(""), names = seen[["sheets"]]))
  })
  output$sheets <- shiny::renderUI({
    shiny::req(upload())
    file_picker <- function(name, choices) {
      kept <- earlier()$declared[[name]]
      id <- file_key(name)
      picker(session$ns(id), picker_labels[[name]], choices, shiny::isolate(input[[id]]), kept)
    }
    if (!identical(sheets()$key, file_key(""))) {
      file_picker("encoding", encoding_choices)
    } else if (length(sheets()$names) > 1L) {
      file_picker("sheet", sheets()$names)
    }
  })
  output$pickers <- shiny::renderUI({
    shiny::req(upload(), identical(headers()$key, key("")))
    column_pickers(
      function(name) session$ns(key(name)), headers()$names,
      function(name) shiny::isolate(input[[key(name)]]), earlier()$declared
    )
  })
}

# `kept` is what an earlier upload chose.
picker <- function(id, label, choices, selected = NULL, kept = NULL) {
  blank <- if (length(kept) > 0L) paste(toString(kept), "(kept)") else "Automatic"
  select_input(id, label, c(stats::setNames("", blank), choices), selected)
}

column_pickers <- function(id, headers, selected, earlier) {
  headers <- unique(unname(headers[nzchar(headers)]))
  kept <- c(earlier$columns, date_order = earlier$date_order)
  left_out <- intersect(headers, earlier[["ignore"]])
  labels <- c(stats::setNames(role_label(picked_roles()), picked_roles()), picker_labels)
  half <- function(name, choices = headers) {
    input <- picker(id(name), labels[[name]], choices, selected(name), kept[names(kept) == name])
    shiny::div(class = "field short", input)
  }
  ticks <- function(name, label) {
    fold(labels[[name]], shiny::checkboxGroupInput(id(name), label, headers, selected(name)))
  }
  orders <- c("Day, month, year" = "dmy", "Month, day, year" = "mdy", "Year, month, day" = "ymd")
  shiny::tagList(
    shiny::h2("Which column gives what"),
    shiny::div(class = "fields", lapply(usual_roles, half)),
    fold("Other columns, and dates", shiny::div(
      class = "fields", lapply(c(setdiff(picked_roles(), usual_roles), "partner"), half),
      half("date_order", orders)
    )),
    ticks("dlts", "A Yes in any of these counts as a DLT"),
    fold(
      labels[["codes"]],
      shiny::textAreaInput(
        id("codes"), "A line for each column, with its header", selected("codes") %||% "",
        width = "100%", placeholder = "DLT: 1 = No, 2 = Yes"
      )
    ),
    ticks("ignore", paste(
      "Tick only those that cannot affect the advice.",
      if (length(left_out) > 0L) {
        sprintf("Kept from before, apart from new entries: %s.", quoted_list(left_out))
      }
    ))
  )
}
