# Stage 2: which column gives what, by its header and its content together. `table$roles` holds
# column numbers named by role, and `table$settled` the columns that the user has ruled on.

columns_for <- function(table, ...) unname(table$roles[names(table$roles) %in% c(...)])

has_role <- function(table, ...) length(columns_for(table, ...)) > 0L

is_declared <- function(table, role) role %in% names(table$declared$columns)

# The cells of the first column with that role; NULL if there is none.
role_text <- function(table, role) {
  if (has_role(table, role)) table$text[[columns_for(table, role)[1L]]]
}

assign_roles <- function(table, design) {
  declared <- named_columns(table, table$declared$columns, "columns")
  ignored <- named_columns(table, table$declared$ignore, "ignore")
  if (any(declared %in% ignored)) {
    abort_clash(
      "columns", table$declared$columns, "ignore", table$declared$ignore,
      "A column is either read or passed over."
    )
  }
  named <- header_roles(table$topics)
  named[c(declared, ignored)] <- NA
  role <- named
  for (i in which(!is.na(role))) role[i] <- role_by_content(table, i, role[i], design)
  role[is.na(role) & !seq_along(role) %in% c(declared, ignored)] <- "free"
  role <- with_marked_roles(table, role)

  # A declared column has no rivals.
  taken <- c(names(declared), if (any(c("dose", "level") %in% names(declared))) c("dose", "level"))
  rivals <- which(role %in% taken)
  role[rivals] <- NA
  table$settled <- c(declared, ignored, rivals)
  found <- which(!is.na(role) & role != "free")
  table$roles <- c(declared, stats::setNames(found, role[found]))
  table <- narrow_roles(with_dose_by_content(table, which(role == "free"), design), design)
  check_needed_roles(table, design)
  # "Cohort 2 (20 mg)" gives the cohort too.
  doses <- filled_values(role_text(table, "dose") %||% "")
  if (!has_role(table, "cohort") && length(doses) > 0L && all(grepl("^[Cc]ohort ?[0-9]", doses))) {
    table$roles <- c(table$roles, cohort = columns_for(table, "dose")[1L])
  }
  table
}

named_columns <- function(table, headers, argument) {
  at <- match(headers, table$headers)
  loose <- match(fold_text(headers), fold_text(table$headers))
  at[is.na(at)] <- loose[is.na(at)]
  if (anyNA(at)) {
    refuse_table(
      table,
      sprintf(
        "`%s` names %s, which is no header of %s.", argument, quote_text(headers[is.na(at)][1L]),
        table$source
      ),
      argument = argument
    )
  }
  stats::setNames(at, names(headers))
}

without_role <- function(table, role, columns = columns_for(table, role)) {
  if (!is_declared(table, role)) {
    table$roles <- table$roles[!(names(table$roles) == role & table$roles %in% columns)]
  }
  table
}

# Where several columns name one role, the one that says more holds.
narrow_roles <- function(table, design) {
  prefer <- function(table, role, better) {
    columns <- columns_for(table, role)
    if (length(columns) < 2L) {
      return(table)
    }
    chosen <- better(columns)
    if (any(chosen)) {
      table <- without_role(table, role, columns[!chosen])
      table$settled <- c(table$settled, columns[!chosen])
    }
    table
  }
  about <- function(...) function(columns) is_about(table$topics[columns], ...)
  table <- prefer(table, "evaluable", about("dlt"))
  table <- prefer(
    table, "n", function(columns) about("treated")(columns) & any(about("enrol")(columns))
  )
  table <- prefer(table, "complete", about("dlt", "window"))
  table <- prefer(table, "start_date", function(columns) {
    !grepl("^rfstdtc$|planned|scheduled", tolower(table$headers[columns]))
  })
  table <- prefer(table, "start_date", about("first"))
  for (role in c("dose", "level")) {
    table <- prefer(
      table, role, function(columns) !grepl("current", tolower(table$headers[columns]))
    )
  }
  table <- prefer(table, "dose", function(columns) in_design_unit(table, columns, design))
  table <- prefer(table, "cohort", function(columns) {
    vapply(table$text[columns], function(x) !anyNA(cohort_numbers(filled_values(x))), NA)
  })
  table <- prefer(
    table, "response", function(columns) tolower(table$headers[columns]) == "response"
  )
  if (length(columns_for(table, "response")) > 1L) table <- without_role(table, "response")
  choose_row_kind(table)
}

# A row is a patient or a cohort. It is a cohort when something counts its patients.
choose_row_kind <- function(table) {
  ids <- columns_for(table, "patient")
  if (is_declared(table, "patient") || any(is_about(table$topics[ids], "patient", "screen"))) {
    table <- without_role(table, "n")
  } else if (!has_role(table, "n")) {
    counted <- Filter(
      function(i) any(read_counts(table$text[[i]]) > 2L, na.rm = TRUE),
      columns_for(table, "evaluable")
    )
    names(table$roles)[table$roles %in% counted] <- "n"
  }
  table$counts <- has_role(table, "n") ||
    length(ids) == 0L && any(grepl(fraction_pattern, role_text(table, "dlt")))
  if (table$counts) {
    return(without_role(without_role(table, "patient"), "followup"))
  }
  # Beside the outcome, a patient's number of DLTs only describes it.
  outcomes <- columns_for(table, "dlt")
  counted <- is_about(table$topics[outcomes], "count", "number")
  if (all(counted)) table else without_role(table, "dlt", outcomes[counted])
}

check_needed_roles <- function(table, design) {
  missing <- c(dlt = !has_role(table, "dlt"), dose = !has_role(table, "dose", "level"))
  if (!any(missing)) {
    return(invisible())
  }
  # The likeliest columns, for the call that is shown.
  free <- setdiff(seq_along(table$headers), c(table$roles, table$settled))
  likeliest <- function(topics, fits) {
    score <- is_about(table$topics[free], topics) + vapply(table$text[free], function(text) {
      values <- utils::head(filled_values(text), 50L)
      length(values) > 0L && all(fits(values))
    }, NA)
    if (any(score > 0L)) table$headers[free[which.max(score)]] else "its header"
  }
  guess <- c(
    dlt = likeliest(c("dlt", "tox", "outcome"), function(x) !is.na(read_answers(x))),
    dose = likeliest(c("dose", "treat"), function(x) fits_doses(x, design))
  )
  refuse_table(
    table,
    sprintf(
      "%s needs %s.", capitalise(table$source),
      enumerate(c("a `dlt` column", "a `level` or `dose` column")[missing])
    ),
    "If it is there under another header, say which, as in:", columns = guess[missing]
  )
}
