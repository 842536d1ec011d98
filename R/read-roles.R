# Stage 2: the role of each column, from its header and its cells together. It adds to the table:
#   roles      column numbers, named by role; a role may have several columns
#   baseline   the columns that hold baseline facts
#   ignored    the columns named in `ignore`
#   overruled  the columns whose role the user gave to another column
#   assumed    the headers whose role is a guess, named by role
#   counts     whether a row is a cohort, not a patient

# "drug" is the role of one drug's dose in a combination; see read-drugs.R.
dose_roles <- c("dose", "level", "drug")

columns_for <- function(table, ...) unname(table$roles[names(table$roles) %in% c(...)])

has_role <- function(table, ...) length(columns_for(table, ...)) > 0L

is_declared <- function(table, role) role %in% names(table$declared$columns)

column_is_about <- function(table, columns, ...) is_about(table$topics[columns], ...)

# The cells of the first column with that role; empty cells if there is none.
role_text <- function(table, role) {
  column <- columns_for(table, role)[1L]
  if (is.na(column)) character(length(table$rows)) else table$text[[column]]
}

# The columns that are neither read, nor baseline facts, nor named in `ignore`.
free_columns <- function(table) {
  setdiff(seq_along(table$headers), c(table$roles, table$baseline, table$ignored))
}

with_role <- function(table, role, columns) {
  table$roles <- c(table$roles, stats::setNames(columns, rep(role, length(columns))))
  table
}

# A guess is used, and is stated beside the advice until `columns` confirms it.
with_assumed <- function(table, role, column) {
  table$assumed <- c(table$assumed, stats::setNames(table$headers[column], role))
  table
}

without_role <- function(table, role, columns = columns_for(table, role)) {
  if (!is_declared(table, role)) {
    table$roles <- table$roles[!(names(table$roles) == role & table$roles %in% columns)]
  }
  table
}

assign_roles <- function(table, design) {
  declared <- table$declared$columns
  declared <- named_columns(table, declared[!is_other_parts(table, declared)], "columns")
  table <- with_ignored(table, declared)
  role <- header_roles(table$topics)
  table <- with_codes(table, replace(role, declared, names(declared)))
  table <- with_forms(table, setdiff(seq_along(role), c(declared, table$coded)))
  role[table$forms] <- "form"
  role[c(declared, table$ignored[!role[table$ignored] %in% "comment"])] <- "declared"
  for (i in which(!is.na(role))) role[i] <- role_by_content(table, i, role[i], design)
  table$baseline <- which(role == "baseline")

  taken <- c(names(declared), if (any(c("dose", "level") %in% names(declared))) c("dose", "level"))
  table$overruled <- which(role %in% taken)
  found <- which(role %in% setdiff(names(role_names), taken))
  table$roles <- c(declared, stats::setNames(found, role[found]))
  table <- with_roles_by_content(with_drug_columns(table, design), design)
  table <- choose_row_kind(prefer_columns(with_own_columns(table), design))
  check_layout(table, design)
  check_needed_roles(table, design)
  with_doubtful_roles(table)
}

# An unknown word in brackets could change a header's meaning, as in "DLT (possible)". A current
# dose may have been reduced since the start.
with_doubtful_roles <- function(table) {
  for (role in setdiff(c("dlt", "dose", "level", "n"), names(table$declared$columns))) {
    for (column in columns_for(table, role)) {
      current <- role %in% dose_roles && grepl("current", tolower(table$headers[column]))
      unknown_aside <- column_is_about(table, column, "aside")
      if (current || unknown_aside) table <- with_assumed(table, role, column)
    }
  }
  table
}

# A simulation's `$trials` and an advice's `$cohorts` are valid data. Their other columns are this
# package's own results, and need no caution.
with_own_columns <- function(table) {
  has <- function(...) all(c(...) %in% table$headers)
  own <- function(...) intersect(which(table$headers %in% c(...)), free_columns(table))
  if (has("design", "scenario", "trial", "cohort", "mtd")) {
    for (column in own("design", "scenario", "trial")) {
      text <- table$text[[column]]
      refuse_cells(
        table, column, text != text[1L], "belongs to another simulated trial than the first row",
        "Give the rows of one trial."
      )
    }
    results <- own("design", "scenario", "trial", "decision", "mtd", "recommended", "event_date")
    table$baseline <- c(table$baseline, results)
  }
  if (has("response")) table$baseline <- c(table$baseline, own("no_assessment"))
  if (has("cohort", "not_evaluable", "advised", "position")) {
    table$baseline <- c(table$baseline, own("advised", "position", "wait", "verdict"))
  }
  table
}

# Where several columns have one role, the more specific is read and the others are unchecked.
prefer_columns <- function(table, design) {
  prefer <- function(role, is_better) {
    columns <- columns_for(table, role)
    better <- if (length(columns) > 1L) is_better(columns)
    if (any(better)) table <<- without_role(table, role, columns[!better])
  }
  about <- function(...) function(columns) column_is_about(table, columns, ...)
  lacking <- function(pattern) function(columns) !grepl(pattern, tolower(table$headers[columns]))
  prefer("evaluable", about("dlt"))
  prefer("complete", about("dlt", "window"))
  prefer("n", function(columns) about("treated")(columns) & any(about("enrolled")(columns)))
  prefer("start_date", lacking("^rfstdtc$|planned|scheduled"))
  prefer("start_date", about("first"))
  prefer("level", lacking("current"))
  prefer("dose", lacking("current"))
  prefer("dose", function(columns) in_design_unit(table, columns, design))
  for (role in c("dlt", "dose", "level")) prefer(role, Negate(about("aside")))
  prefer("cohort", function(columns) {
    vapply(table$text[columns], function(x) !anyNA(cohort_numbers(filled_values(x))), NA)
  })
  prefer("response", function(columns) tolower(table$headers[columns]) == "response")
  for (role in c("response", "event", "left_date")) {
    if (length(columns_for(table, role)) > 1L) table <- without_role(table, role)
  }
  table
}

# A row is a cohort when a column counts its patients, and otherwise a patient.
choose_row_kind <- function(table) {
  ids <- columns_for(table, "patient")
  if (is_declared(table, "patient") || any(column_is_about(table, ids, "patient", "screen"))) {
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
  counted <- column_is_about(table, outcomes, "count", "number")
  if (all(counted)) table else without_role(table, "dlt", outcomes[counted])
}

# Sheets that have a column, not a row, for each patient or cohort.
check_layout <- function(table, design) {
  words <- plain_words(table$headers)
  numbered <- function(nouns) sum(grepl(sprintf("^(%s) ?[0-9]+( dlt)?$", nouns), words)) > 1L
  lost <- !has_role(table, "dlt") || !has_role(table, dose_roles)
  by_patient <- !has_role(table, "patient") && numbered("patient|subject|participant|pt")
  by_dose <- lost && any(
    numbered("cohort|dose level|level|dl"),
    sum(fits_doses(union(table$headers, table$first_row), design)) > 1L
  )
  layout <- if (lost && header_fit(table$first_column, NULL) >= 2) {
    "transposed"
  } else if (by_patient || by_dose) {
    "wide"
  }
  if (!is.null(layout)) {
    refuse_table(
      table,
      sprintf("%s has a %s layout: %s.", capitalise(table$source), layout, switch(layout,
        transposed = "its headers run down the first column",
        wide = "it has a column for each patient, cohort or dose"
      )),
      c(
        "The reader needs a row for each patient or cohort, as in the Excel log.",
        "`i3p3_trial_template()` writes that log, ready to fill in."
      ),
      layout = layout
    )
  }
}

check_needed_roles <- function(table, design) {
  missing <- c(dlt = !has_role(table, "dlt"), dose = !has_role(table, dose_roles))
  if (!any(missing)) {
    return(invisible())
  }
  free <- setdiff(free_columns(table), which(is_about(table$topics, "not")))
  holding <- function(fits) {
    Filter(function(i) {
      values <- utils::head(filled_values(table$text[[i]]), 50L)
      length(values) > 0L && all(fits(values))
    }, free)
  }
  # To suggest one of several possible DLT columns would lose the DLTs in the others.
  one_series <- function(columns) {
    if (length(unique(gsub("[0-9]", "", table$headers[columns]))) == 1L) columns
  }
  likely <- list(
    dlt = Find(length, list(
      dlt_flag_columns(table), one_series(free[column_is_about(table, free, "dlt", "tox")]),
      one_series(holding(function(x) !is.na(read_outcome_words(x))))
    )),
    dose = Find(length, list(
      holding(function(x) fits_doses(x, design)),
      free[column_is_about(table, free, "dose", "treat")]
    ))
  )
  headers <- lapply(likely[missing], function(i) if (is.null(i)) "its header" else table$headers[i])
  candidates <- lapply(headers$dose %||% list(NULL), function(dose) {
    list(columns = headers_by_role(list(dlt = headers$dlt, dose = dose)))
  })
  refuse_table(
    table,
    sprintf(
      "%s needs %s.", capitalise(table$source),
      enumerate(c("a `dlt` column", "a `level` or `dose` column")[missing])
    ),
    paste0(
      if (length(headers$dlt) > 1L) "With several DLT columns, a Yes in any is a DLT. ",
      "If it is there under another header, say which, as in:"
    ),
    candidates = candidates,
    plain = sprintf("No column was found for %s.", enumerate(role_names[names(headers)], "or"))
  )
}

# Every column whose header mentions DLTs, and whose cells could say whether there was one.
dlt_flag_columns <- function(table, free = free_columns(table)) {
  about <- function(...) column_is_about(table, free, ...)
  others <- about("not", "eval", "set", "complete", "pending", "status", "span", "date", "rate")
  flags <- Filter(function(i) {
    values <- filled_values(table$text[[i]])
    !anyNA(read_outcome_words(values)) &&
      (length(values) > 0L || !column_is_about(table, i, "detail", "grade", "onset"))
  }, free[about("dlt") & !others])
  sort(c(columns_for(table, "dlt"), flags))
}
