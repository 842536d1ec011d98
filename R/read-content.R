# What a column's cells say of its role, beside its header; see read-roles.R.

# The role that a column keeps, or takes, once its cells are seen; NA for none.
role_by_content <- function(table, column, role, design) {
  values <- filled_values(table$text[[column]])
  if (length(values) == 0L) {
    needed <- c("dlt", "dose", "level", "evaluable", "complete", if (length(table$rows) == 0L) "n")
    return(needed[match(role, needed)])
  }
  about <- column_about(table, column)
  header <- table$headers[column]
  kept_if <- function(...) if (any(...)) role else NA
  switch(role,
    dose = , level = dose_role(role, values, about, header, design),
    n = count_role(values, about, header),
    start_date = start_role(values, about, design),
    evaluable = , complete = , pending = , not_evaluable = , status = {
      standing_role(role, values, about)
    },
    dlt_date = kept_if(about("date"), mostly(looks_like_date(values))),
    followup = kept_if(mostly(!is.na(read_days(values, header)))),
    order = kept_if(mostly(!is.na(read_numbers(values)))),
    response = kept_if(!anyNA(read_responses(values)), !anyNA(read_counts(values))),
    moderate = kept_if(
      mostly(!is.na(read_answers(values)) | !is.na(read_numbers(values))),
      isTRUE(design$titration_moderate < Inf)
    ),
    unit = kept_if(about("dose"), mostly(is_unit(values))),
    role
  )
}

mostly <- function(fits) mean(fits) >= 0.5

# The name of the first condition that holds, or NA.
first_true <- function(...) names(which(c(...)))[1L]

# "First dose" may be a date, a study day or an amount.
start_role <- function(values, about, design) {
  numbers <- mostly(!is.na(read_numbers(values)))
  first_true(
    start_date = mostly(looks_like_date(values)), order = numbers & about("date days"),
    dose = about("dose - date") & (numbers | mostly(fits_doses(values, design))),
    start_date = about("date") & !mostly(grepl("^[0-9]{1,2}:[0-9]{2}", values))
  )
}

standing_role <- function(role, values, about) {
  vague <- role == "status" && !about("status") && !mostly(!is.na(read_status(values)))
  if (vague || mostly(looks_like_date(values))) {
    return(NA)
  }
  if (about("dlt") && mostly(grepl(fraction_pattern, values))) "dlt" else role
}

# "Enrolled" may be a date, "Treated" a Yes, and "Patients" or "No." the patients' ids.
count_role <- function(values, about, header) {
  if (mostly(!is.na(read_numbers(values)))) {
    return(first_true(n = about("count patients treated enrol") | grepl("^[Nn]\\W*$", header)))
  }
  if (mostly(!is.na(read_answers(values)))) {
    return(first_true(treated = about("treated")))
  }
  if (mostly(looks_like_date(values))) {
    return(first_true(start_date = about("treated")))
  }
  first_true(n = about("count"), patient = about("patients number"))
}

# Protocols say "dose level" for an amount, and "dose" for "DL2".
dose_role <- function(role, values, about, header, design) {
  if (all(grepl("^(yes|no|y|n)$", tolower(values)))) {
    return(if (about("given first")) "treated" else role)
  }
  partial_dates <- all(grepl("^(\\w{2,4}[-/])+[0-9]{2,4}$", values))
  if (about("first") && any(partial_dates, mostly(looks_like_date(values)))) {
    return("start_date")
  }
  as_doses <- fits_doses(values, design)
  as_levels <- !is.na(position_of(design, level_names(values)))
  if (role == "dose") {
    worded <- grepl("^(dl|level|doselevel)", fold_text(values))
    return(first_true(
      cohort = about("cohort") & !any(as_doses | worded),
      level = mean(worded & !as_doses) > 0.5 & any(as_levels), dose = TRUE
    ))
  }
  amounts <- any(
    nzchar(header_dose(header)$unit), about("dose") & sum(as_doses) > sum(as_levels),
    as_doses & !as_levels & is.na(read_numbers(values))
  )
  if (amounts) "dose" else role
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
  if (!"dlt" %in% role) role[worded_outcomes(table, role)] <- "dlt"
  role
}

# "DLT status" or "Outcome" may hold the outcome itself, and so may ADaM's AVALC.
worded_outcomes <- function(table, role) {
  code <- table$text[match("PARAMCD", toupper(table$headers), 0L)]
  adam <- toupper(table$headers) == "AVALC" &
    identical(header_roles(header_topics(unique(unlist(code)))), "dlt")
  columns <- which(
    role %in% "status" | role %in% "free" & (is_about(table$topics, "outcome") | adam)
  )
  Filter(function(i) {
    words <- fold_text(filled_values(table$text[[i]]))
    plain <- column_about(table, i)(
      "dlt + outcome - other elsewhere", "dlt - other elsewhere window"
    )
    any(adam[i], words == "nodlt", plain & words %in% c("no", "n"))
  }, columns)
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
