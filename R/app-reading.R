# An uploaded log: how it was read, and the pickers that say how to read it instead.

reading_ui <- function(id) {
  ns <- shiny::NS(id)
  shiny::tagList(shiny::uiOutput(ns("sheets")), shiny::uiOutput(ns("pickers")), kept_reading_ui(ns))
}

# `upload` is reactive: see keep_upload(). Returns the reactive run that makes `data`.
reading_server <- function(id, visit, upload) {
  shiny::moduleServer(id, function(input, output, session) {
    # Each file and sheet has pickers with ids of their own. Choices carry over only as `earlier`.
    file_key <- function(name) paste(basename(upload()$folder), name, sep = "_")
    file_choice <- function(name) picked(input[[file_key(name)]])
    key <- function(name) {
      file_key(paste(rlang::hash(lapply(c("sheet", "encoding"), file_choice)), name, sep = "_"))
    }
    accepted <- shiny::reactiveVal()
    shiny::observeEvent(input$accept, priority = 2, {
      reading <- attr(run()$value, "reading")
      declared <- add_declarations(reading$declared, accepting(reading, open_points(reading)))
      accepted(list(columns = declared$columns, ignore = declared[["ignore"]], key = key("")))
    })
    earlier <- shiny::reactiveVal()
    latest <- shiny::reactiveVal()
    shiny::observeEvent(upload(), earlier(latest()), priority = 1.5, ignoreNULL = FALSE)
    shiny::observeEvent(input$recheck, priority = 2, {
      accepted(NULL)
      earlier(reading_to_keep(replace(as.list(earlier()$declared), "ignore", NULL), NULL))
    })
    serve_kept_reading(input, output, session, earlier, latest)
    # Pickers report their first values when they appear, which is no reason to read again.
    chosen <- shiny::reactiveVal()
    shiny::observe(priority = 1, chosen(if (!is.null(upload())) {
      c(
        list(upload = upload(), sheet = file_choice("sheet"), encoding = file_choice("encoding")),
        picked_arguments(
          function(name) input[[key(name)]], if (identical(accepted()$key, key(""))) accepted()
        ),
        list(reading = earlier())
      )
    }))
    run <- shiny::reactive(if (!is.null(chosen())) {
      run_code(function() read_call(chosen()), visit$design(), chosen()$upload$folder)
    })
    shiny::observe(if (!is.null(run())) latest(reading_after(run(), chosen(), chosen()$reading)))
    serve_pickers(input, output, session, run, upload, file_key, key, earlier)
    run
  })
}

read_call <- function(chosen) {
  arguments <- chosen[names(chosen) != "upload"]
  arguments$codes <- if (!is.null(chosen$codes)) typed_codes(chosen$codes)
  arguments$reading <- if (!is.null(chosen$reading)) constant_call(chosen$reading)
  call <- make_call("i3p3_read_trial", c(list(chosen$upload$name, quote(design)), arguments))
  bquote(data <- .(call))
}

# A refusal, with the calls that the reader suggests put in terms of the pickers. The choice stays
# the user's.
refusal_notice <- function(error) {
  candidates <- error[["candidates"]]
  if (length(candidates) == 0L) candidates <- list(list())
  choices <- lapply(candidates, picker_choices, error)
  when <- rlang::names2(choices)
  advice <- paste0(when, ifelse(nzchar(when), ", ", ""), vapply(choices, toString, ""), ".")
  advice <- capitalise(unique(advice[lengths(choices) > 0L]))
  if (!any(nzchar(when))) advice[-1L] <- paste("Or:", advice[-1L], recycle0 = TRUE)
  notice(paste(c(screen_message(error), advice), collapse = "\n"), "danger")
}

picker_choices <- function(candidate, error) {
  columns <- c(character(), candidate$columns)
  several <- names(columns) == "dlt" & sum(names(columns) == "dlt") > 1L
  under <- function(name) on_screen(picker_labels[[name]])
  options <- intersect(c("sheet", "encoding", "date_order"), c(error$argument, names(candidate)))
  c(
    sprintf(
      "pick %s under %s", ifelse(columns %in% error$headers, quote_text(columns), "its column"),
      on_screen(role_label(names(columns)))
    )[!several],
    if (any(several)) sprintf("tick %s under %s", quoted_list(columns[several]), under("dlts")),
    if (length(candidate$ignore) > 0L) {
      sprintf("tick %s under %s", quoted_list(candidate$ignore), under("ignore"))
    },
    sprintf("choose one under %s", vapply(options, under, "")),
    if (length(error[["entries"]]) > 0L && length(candidate$ignore) == 0L) {
      sprintf("give the meanings of %s under %s", quoted_list(error$entries), under("codes"))
    }
  )
}

quoted_list <- function(text) enumerate_some(quote_text(text))

# The patients as they were understood, without the columns that are empty.
record_table <- function(record, design) {
  text <- function(x) if (!all(is.na(x))) ifelse(is.na(x), "", as.character(x))
  yes <- function(x) if (any(x == 1L, na.rm = TRUE)) ifelse(x %in% 1L, "Yes", "")
  yes_no <- function(x) text(c("No", "Yes")[x + 1L])
  # The record numbers every group of patients, and the advice only the main cohorts.
  main <- replace(record$cohort, record$backfill | record$expansion, NA)
  cohort <- match(main, unique(main[!is.na(main)]))
  new_frame(Filter(Negate(is.null), list(
    "No." = seq_len(nrow(record)), "Patient" = text(record$patient),
    "Dose" = dose_labels(design, record$position),
    "Outcome" = outcome_labels(record),
    "Cohort" = text(cohort), "First dose" = text(record$start_date),
    "Days followed" = text(record$followup), "DLT date" = text(record$dlt_date),
    "Left" = text(record$left_date), "Backfill" = yes(record$backfill),
    "Expansion" = yes(record$expansion), "Response" = yes_no(record$response),
    "Monitored event" = yes_no(record$event), "Moderate" = yes(record$moderate)
  )))
}

# `ns` is that of reading_ui().
reading_report <- function(ns, data, design) {
  record <- suppressWarnings(trial_patients(data, design))
  reading <- attr(record, "reading")
  unchecked <- vapply(open_points(reading), `[[`, "", "text")
  table <- record_table(record, design)
  shiny::tagList(
    blocks_ui(list_block(describe_reading(reading))),
    if (length(unchecked) > 0L) {
      notice(
        "These were not understood. The advice names those that could change it.", "warning",
        blocks_ui(list_block(unchecked)), plain_button(ns("accept"), "I have checked: accept these")
      )
    } else if (length(c(reading$declared$ignore, reading$accepted)) > 0L) {
      plain_button(ns("recheck"), "Query again what I accepted")
    },
    blocks_ui(
      table_block(
        table, paste(count_of(nrow(record), "patient"), "in treatment order"),
        left = seq_along(table)
      ) %||% paragraph("The log has no patients yet.")
    )
  )
}
