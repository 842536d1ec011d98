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

# The role that a column keeps, or takes, once its cells are seen; NA for none.
role_by_content <- function(table, column, role, design) {
  values <- filled_values(table$text[[column]])
  about <- function(...) is_about(table$topics[column], ...)
  most <- function(fits) length(values) > 0L && mean(fits) >= 0.5
  if (length(values) == 0L) {
    needed <- role %in% c("dlt", "dose", "level", "evaluable", "complete") || role == "n" &&
      length(table$rows) == 0L
    return(if (needed) role else NA_character_)
  }
  flags <- function() most(!is.na(read_answers(values)))
  counts <- function() most(!is.na(read_numbers(values)))
  dates <- function() most(looks_like_date(values))
  switch(role,
    dose = , level = dose_or_level(table, column, role, values, design),
    n = count_role(values, about, counts(), flags(), table$headers[column]),
    start_date = if (dates()) {
      role
    } else if (counts()) {
      if (about("date", "days")) "order" else if (about("dose")) "dose" else NA
    } else if (about("dose") && !about("date") && most(fits_doses(values, design))) {
      "dose"
    } else if (about("date") && !most(grepl("^[0-9]{1,2}:[0-9]{2}", values))) {
      role
    } else {
      NA
    },
    evaluable = , complete = , pending = , not_evaluable = , status = {
      if (dates() || role == "status" && !about("status") && !most(!is.na(read_status(values)))) {
        NA
      } else if (about("dlt") && most(grepl(fraction_pattern, values))) {
        "dlt"
      } else {
        role
      }
    },
    dlt_date = if (about("date") || dates()) role else NA,
    followup = if (most(!is.na(read_days(values, table$headers[column])))) role else NA,
    order = if (counts()) role else NA,
    response = if (!anyNA(read_responses(values)) || !anyNA(read_counts(values))) role else NA,
    moderate = if (flags() || counts() || isTRUE(design$titration_moderate < Inf)) role else NA,
    unit = if (about("dose") || most(is_unit(values))) role else NA,
    role
  )
}

# "Enrolled" may be a date, "Treated" a Yes, and "Patients" or "No." the patients' ids.
count_role <- function(values, about, counts, flags, header) {
  if (counts) {
    sized <- about("count", "patients", "treated", "enrol") || grepl("^n\\W*$", tolower(header))
    if (sized) "n" else NA
  } else if (flags && about("treated")) {
    "treated"
  } else if (mean(looks_like_date(values)) >= 0.5) {
    if (about("treated")) "start_date" else NA
  } else if (about("count") && !flags) {
    "n"
  } else if (about("patients", "number") && !flags) {
    "patient"
  } else {
    NA
  }
}

# Protocols say "dose level" for an amount, and "dose" for "DL2".
dose_or_level <- function(table, column, role, values, design) {
  if (all(grepl("^(yes|no|y|n)$", tolower(values)))) {
    return(if (is_about(table$topics[column], "given", "first")) "treated" else role)
  }
  partial_dates <- all(grepl("^(\\w{2,4}[-/])+[0-9]{2,4}$", values))
  if (is_about(table$topics[column], "first") &&
        (partial_dates || mean(looks_like_date(values)) >= 0.5)) {
    return("start_date")
  }
  as_doses <- fits_doses(values, design)
  as_levels <- !is.na(position_of(design, level_names(values)))
  worded <- grepl("^(dl|level|doselevel)", fold_text(values))
  if (role == "dose") {
    if (is_about(table$topics[column], "cohort") && !any(as_doses | worded)) {
      return("cohort")
    }
    return(if (mean(worded & !as_doses) > 0.5 && any(as_levels)) "level" else role)
  }
  amounts <- nzchar(header_dose(table$headers[column])$unit) ||
    is_about(table$topics[column], "dose") && sum(as_doses) > sum(as_levels)
  if (amounts || any(as_doses & !as_levels & is.na(read_numbers(values)))) "dose" else role
}

# Roles that the cells show where the header alone does not.
with_marked_roles <- function(table, role) {
  free <- role %in% "free"
  topics <- table$topics
  holds <- function(chosen, test) {
    Filter(function(i) test(filled_values(table$text[[i]])), which(free & chosen))
  }
  # A drug's name may stand in the header: "Date of first ABC-123 dose".
  if (!"start_date" %in% role) {
    first <- (is_about(topics, "first") | grepl("infusion", tolower(table$headers))) &
      is_about(topics, "dose", "treat") &
      !is_about(topics, "elsewhere", "end", "ae", "dlt", "visit")
    role[holds(first, function(x) length(x) > 0L && all(looks_like_date(x)))] <- "start_date"
  }
  kind <- is_about(topics, "arm", "group", "detail", "enrol", "cohort") &
    !is_about(topics, "dlt", "elsewhere")
  role[holds(kind, function(x) {
    any(is_backfill_word(x)) && all(is_backfill_word(x) | is_main_word(x))
  })] <- "backfill"
  if (!"dlt" %in% role) {
    # "DLT status" or "Outcome" may hold the outcome itself, and so may ADaM's AVALC.
    code <- table$text[match("PARAMCD", toupper(table$headers), 0L)]
    adam <- toupper(table$headers) == "AVALC" &
      identical(header_roles(header_topics(unique(unlist(code)))), "dlt")
    for (i in which(role %in% "status" | free & (is_about(topics, "outcome") | adam))) {
      words <- fold_text(filled_values(table$text[[i]]))
      plain <- is_about(topics[i], "dlt") && !is_about(topics[i], "other", "elsewhere") &&
        (is_about(topics[i], "outcome") || !is_about(topics[i], "window"))
      if (adam[i] || "nodlt" %in% words || plain && any(c("no", "n") %in% words)) role[i] <- "dlt"
    }
  }
  role
}

# Without a column that says it is the dose, one that holds the design's doses will do: with their
# unit, under "Treatment" or "Cohort"; or bare, under "ABC-123 dose" or "ABC-123 (mg)".
with_dose_by_content <- function(table, free, design) {
  if (has_role(table, "dose", "level")) {
    return(table)
  }
  columns <- c(free, columns_for(table, "cohort", "schedule"))
  unlike <- c("elsewhere", "end", "count", "dlt", "remark", "date")
  columns <- columns[!is_about(table$topics[columns], unlike)]
  found <- Filter(function(i) {
    values <- utils::head(filled_values(table$text[[i]]), 200L)
    said <- is_about(table$topics[i], "dose") || nzchar(header_dose(table$headers[i])$unit)
    said <- said | grepl(unit_pattern, tolower(values), perl = TRUE) |
      is.character(design$doses) & fold_text(values) %in% fold_text(design$doses)
    length(values) > 0L && any(said) && mean(said & fits_doses(values, design)) >= 0.5
  }, columns)
  table$roles <- c(
    table$roles[!(table$roles %in% found & names(table$roles) == "schedule")],
    stats::setNames(found, rep("dose", length(found)))
  )
  table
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
