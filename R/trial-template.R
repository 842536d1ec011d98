#' Write an Excel log for a trial
#'
#' An empty workbook for the team to fill in, with a row per patient. Doses and outcomes are chosen
#' from lists and dates are date cells, so [i3p3_read_trial()] has nothing to guess. It reads the
#' log empty or filled, and in any order of rows.
#'
#' The sheet `Patients` has these columns, and rows for twice the design's `n_max` (at least 200).
#' The sheet `Instructions` explains what to enter in each column.
#'
#' | Columns | Included |
#' |---|---|
#' | `Patient`, `Cohort` | Always |
#' | `Part` | For a trial with several parts, whose doses then share one column |
#' | `Dose` | Always; `Level` if the design lists no doses, and a column per drug for two drugs |
#' | `First dose date`, `DLT`, `DLT date`, `DLT term`, `Date left` | Always |
#' | `Moderate toxicity` | If the design's titration counts it |
#' | `Expansion` | If the design has an `expansion` |
#' | `Monitored event` | If the expansion monitors another event than the DLT |
#' | `Backfill`, `Response`, `Comment` | Always |
#'
#' It needs the openxlsx, xml2 and zip packages.
#'
#' @param design A design, or a trial from [i3p3_parallel()].
#' @param file String. The path to write, ending in `.xlsx`.
#' @param overwrite Logical. Whether to replace a file that exists, which may be a log that has been
#'   filled in.
#' @return `file`, invisibly.
#' @export
#' @examplesIf rlang::is_installed(c("openxlsx", "readxl", "xml2", "zip"))
#' design <- i3p3_design(0.3, doses = c("10 mg", "20 mg", "40 mg"))
#' file <- i3p3_trial_template(design, tempfile(fileext = ".xlsx"))
#' i3p3_next_dose(design, i3p3_read_trial(file, design))
i3p3_trial_template <- function(design, file, overwrite = FALSE) {
  check_given(missing(design), "design", "i3p3_design(0.3, doses = c(10, 20, 40))")
  check_given(missing(file), "file", "\"trial.xlsx\"")
  designs <- check_log_designs(design)
  check_template_file(file, check_flag(overwrite, "overwrite"))
  rlang::check_installed(c("openxlsx", "xml2", "zip"), "to write an Excel file.")
  several <- is_parallel(design)
  columns <- if (several) parts_template_columns(designs) else template_columns(designs[[1L]])
  book <- openxlsx::createWorkbook(creator = "i3p3", title = "Trial log")
  for (sheet in c("Patients", "Instructions", "Lists")) {
    openxlsx::addWorksheet(book, sheet, visible = sheet != "Lists", orientation = "landscape")
  }
  rows <- 1L + seq_len(max(200L, 2L * sum(unlist(lapply(designs, `[[`, "n_max")))))
  for (i in seq_along(columns)) add_log_column(book, i, names(columns)[i], columns[[i]], rows)
  write_headed(book, "Patients", new_frame(lapply(columns, function(column) character())))
  openxlsx::freezePane(book, "Patients", firstRow = TRUE, firstCol = TRUE)
  for (sheet in 1:2) openxlsx::pageSetup(book, sheet, "landscape", fitToWidth = TRUE)
  add_instructions(book, columns, designs)
  replace_file(file, function(path) save_workbook(book, path))
  invisible(file)
}

check_template_file <- function(file, overwrite) {
  if (!is_string(file) || !grepl("\\.xlsx$", file, ignore.case = TRUE) || dir.exists(file)) {
    abort_argument("file", file, "a path that ends in .xlsx")
  }
  check_writable(file)
  if (!overwrite && isTRUE(file.size(file) > 0)) {
    abort_argument(
      "file", file, "a new file",
      "It may hold patients' data. To replace it, set `overwrite = TRUE`."
    )
  }
}

# By header: each column's `help`, and its `kind` (text, note, count or date) or its `choices`.
template_columns <- function(design) {
  Filter(Negate(is.null), c(
    list(
      Patient = typed_column("text", "The patient's id. Give each treated patient one row."),
      Cohort = typed_column("count", paste(
        "Number the cohorts in turn through the whole trial. A return to an earlier dose takes a",
        "new number. Leave it empty for backfill",
        if (is.null(design$expansion)) "patients." else "and expansion patients."
      ))
    ),
    template_dose_columns(design), template_dlt_columns(design),
    list(Backfill = yes_no_column(
      "Yes for an extra patient on a lower dose, outside the escalating cohorts. Empty means No."
    )),
    template_expansion_columns(design$expansion),
    list(Comment = typed_column("note", "Optional. A comment never changes the DLT outcome."))
  ))
}

# Every column that any part needs. One column has the doses of all, or else their levels.
parts_template_columns <- function(designs) {
  labelled <- all(vapply(designs, has_labels, NA))
  dose_list <- if (labelled) {
    list(doses = unique(unlist(lapply(designs, `[[`, "doses"))))
  } else if (any_has(designs, "levels")) {
    list(levels = unique(unlist(lapply(designs, function(design) {
      level_of(design, seq_len(if (dose_count(design) > 0L) dose_count(design) else 20L))
    }))))
  }
  each <- lapply(unname(designs), function(design) {
    design[c("doses", "levels", "drugs")] <- list(dose_list$doses, dose_list$levels, NULL)
    template_columns(design)
  })
  columns <- do.call(c, each[order(-lengths(each))])
  columns <- columns[!duplicated(names(columns))]
  columns$Cohort$help <- sub("through the whole trial", "within each part", columns$Cohort$help)
  append(
    columns, list(Part = choice_column(names(designs), "The patient's part of the trial.")), 1L
  )
}

typed_column <- function(kind, help) list(kind = kind, help = help)

choice_column <- function(choices, help) list(kind = "choice", choices = choices, help = help)

yes_no_column <- function(help) choice_column(c("Yes", "No"), help)

template_dose_columns <- function(design) {
  drugs <- design[["drugs"]]
  if (!is.null(drugs)) {
    help <- sprintf(
      "The dose of %s that the patient started on. Only the combinations below are valid.",
      names(drugs)
    )
    stats::setNames(Map(choice_column, lapply(drugs, unique), help), paste(names(drugs), "dose"))
  } else if (!is.null(design$doses)) {
    list(Dose = choice_column(design$doses, "The dose that the patient started on."))
  } else if (!is.null(design$levels)) {
    list(Level = choice_column(design$levels, "The dose level that the patient started on."))
  } else {
    list(Level = typed_column(
      "count", "The dose level that the patient started on, counted from the lowest."
    ))
  }
}

template_dlt_columns <- function(design) {
  list(
    "First dose date" = typed_column("date", "The day of the first dose."),
    DLT = choice_column(c("Yes", "No", "Pending", "Not evaluable"), paste(
      "Yes as soon as there is a dose-limiting toxicity. No only once the patient has finished the",
      "window without one; until then, Pending. Not evaluable leaves the patient out."
    )),
    "DLT date" = typed_column("date", "The day on which the toxicity began, if there was one."),
    "DLT term" = typed_column("note", "Optional. What the DLT was, such as grade 4 neutropenia."),
    "Date left" = typed_column("date", paste(
      "For a patient who is not evaluable, the day on which they left the trial or were found not",
      "to be evaluable.", if (counts_failures(design[["expansion"]])) {
        "Give it too for any patient who left with no assessment of response."
      }, "Leave it empty for all others."
    )),
    "Moderate toxicity" = if (isTRUE(design$titration_moderate < Inf)) {
      yes_no_column("Yes for a moderate (grade 2) toxicity, which counts towards ending titration.")
    }
  )
}

template_response_column <- function(expansion) {
  help <- paste(
    if (reads_escalation(expansion)) {
      "Needed for all patients."
    } else if (!is.null(expansion) && uses_responses(expansion)) {
      "Needed for expansion patients."
    } else {
      "Optional."
    },
    "Yes for a response, No for none, and empty while it is not known."
  )
  if (!counts_failures(expansion)) {
    return(yes_no_column(help))
  }
  choice_column(
    c("Yes", "No", "Not evaluable"),
    paste(help, "Not evaluable if the patient left without an assessment.")
  )
}

# Any trial may record responses, with or without an expansion.
template_expansion_columns <- function(expansion) {
  expands <- !is.null(expansion)
  list(
    Expansion = if (expands) {
      yes_no_column("Yes for a patient in the expansion, after the escalation. Empty means No.")
    },
    Response = template_response_column(expansion),
    "Monitored event" = if (expands && !monitors_dlt(expansion)) {
      choice_column(c("Yes", "No", "Pending"), sprintf(
        "For %s patients, whether they had the event that the expansion monitors: %s.",
        if (pools_patients(expansion)) "all" else "expansion", expansion$event
      ))
    }
  )
}

add_log_column <- function(book, at, header, column, rows) {
  format <- switch(column$kind,
    date = "yyyy-mm-dd", count = "0",
    choice = if (is.numeric(column$choices)) "GENERAL" else "TEXT", "TEXT"
  )
  style <- openxlsx::createStyle(
    numFmt = format, halign = "left", border = "TopBottomLeftRight", borderColour = "#D9D9D9"
  )
  openxlsx::addStyle(book, "Patients", style, rows, at, gridExpand = TRUE)
  width <- min(max(if (column$kind == "note") 40 else 17, nchar(c(header, column$choices)) + 3), 60)
  openxlsx::setColWidths(book, "Patients", at, width)
  # Older versions of openxlsx warn of their own use of sprintf().
  allow <- function(...) suppressWarnings(openxlsx::dataValidation(book, "Patients", at, rows, ...))
  switch(column$kind,
    count = allow("whole", "between", c(1L, limits$patients)),
    date = allow("date", "between", as.Date(c("1995-01-01", "2099-12-31"))),
    choice = {
      openxlsx::writeData(book, "Lists", column$choices, startCol = at)
      allow(
        "list", value = sprintf("'Lists'!$%1$s$1:$%1$s$%2$d", LETTERS[at], length(column$choices))
      )
    }
  )
}

write_headed <- function(book, sheet, frame, row = 1L) {
  heading <- openxlsx::createStyle(
    textDecoration = "bold", fontColour = "white", fgFill = "#1F4E79"
  )
  openxlsx::writeData(book, sheet, frame, startRow = row, headerStyle = heading)
}

add_instructions <- function(book, columns, designs) {
  help <- list(Column = names(columns), "What to enter" = unname(vapply(columns, `[[`, "", "help")))
  write_headed(book, "Instructions", new_frame(help))
  row <- length(columns) + 3L
  for (i in which(vapply(designs, has_labels, NA))) {
    positions <- seq_along(designs[[i]]$doses)
    dose_list <- list(
      paste(level_of(designs[[i]], positions)), dose_labels(designs[[i]], positions)
    )
    names(dose_list) <- c("Level", paste(c("Dose", names(designs)[i]), collapse = " in "))
    write_headed(book, "Instructions", new_frame(dose_list), row)
    row <- row + length(positions) + 2L
  }
  wrapped <- openxlsx::createStyle(wrapText = TRUE, valign = "top")
  openxlsx::addStyle(book, "Instructions", wrapped, 1L + seq_along(columns), 1:2, gridExpand = TRUE)
  openxlsx::setColWidths(book, "Instructions", 1:2, c(20, 100))
  openxlsx::setRowHeights(book, "Instructions", 1L + seq_along(columns), 32)
}

# openxlsx links each sheet to drawings that it does not write, and puts a font's properties in an
# order of its own. Excel accepts both, but Microsoft's Open XML SDK, which document systems use,
# does not.
save_workbook <- function(book, path) {
  folder <- tempfile()
  on.exit(unlink(folder, recursive = TRUE))
  openxlsx::saveWorkbook(book, path, overwrite = TRUE)
  utils::unzip(path, exdir = folder)
  parts <- list.files(folder, all.files = TRUE, recursive = TRUE)
  edit <- function(name, change) {
    file <- file.path(folder, name)
    part <- parse_xlsx(readBin(file, "raw", file.size(file)))
    change(part)
    writeBin(charToRaw(as.character(part$root, options = character())), file)
  }
  for (name in c("[Content_Types].xml", grep("[.]rels$", parts, value = TRUE))) {
    edit(name, function(part) {
      targets <- xlsx_nodes(part, "x:Override/@PartName | x:Relationship/@Target")
      from <- sub("_rels/", "", name, fixed = TRUE)
      absent <- !vapply(xml2::xml_text(targets), resolve_part_name, "", from) %in% parts
      xml2::xml_remove(xlsx_first(part, targets[absent], ".."))
    })
  }
  edit("xl/styles.xml", function(part) {
    for (bold in xlsx_nodes(part, "x:fonts/x:font/x:b")) {
      xml2::xml_add_child(xml2::xml_parent(bold), bold, .where = 0L)
      xml2::xml_remove(bold)
    }
  })
  unlink(path)
  zip::zip(path, union("[Content_Types].xml", parts), root = folder, mode = "mirror")
}
