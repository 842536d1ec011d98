# Columns that may show a table to hold more than one trial: a second unit, arm, schedule or drug.

check_unit_column <- function(table, column, values, about, design) {
  own <- setdiff(split_amount(as.character(design$doses))$unit, "")
  beside <- (column - 1L) %in% columns_for(table, "dose")
  if (length(values) <= 5L && (about("unit", "dose") || beside) && all(is_unit(values))) {
    units <- fold_unit(table$text[[column]])
    refuse_cells(
      table, column,
      nzchar(units) & !units %in% c(own, fold_unit(values[1L]))[max(1L, seq_along(own))],
      "may be the dose's unit, and is not that of the other doses",
      "Give all doses in the design's unit. Or, if it is the unit of something else:",
      ignore = table$headers[column]
    )
  }
}

# By its header, or by its cells under any header.
is_arm_like <- function(table, column, values, about) {
  flags <- !anyNA(read_answers(values))
  headed <- about("arm schedule cohort", if (!flags) "group study - other") &&
    !about("remark days date status left complete count patient dlt rate visit")
  treatment <- about("treat") && !flags &&
    all(table$topics[[column]] %in% c("treat", "given", "name", "detail", "id"))
  unknown <- identical(table$topics[[column]], "other") &&
    (length(values) < length(table$rows) || has_role(table, "patient"))
  any(headed, treatment, unknown && are_arm_codes(values), are_arm_names(values, about))
}

# "A" and "B"; or 0 and 200, for a drug that some patients also get.
are_arm_codes <- function(values) {
  all(values %in% LETTERS[1:4]) ||
    length(values) == 2L && grepl("^0, [1-9][0-9]*0$", toString(sort(values)))
}

are_arm_names <- function(values, about) {
  arms <- "(?i)^(arm|part|schedule|regimen)\\b|^mono|^single.agent|^comb|^fed$|^fast"
  length(values) <= 20L && any(
    all(grepl(arms, values, perl = TRUE)), tolower(values) == "placebo",
    all(grepl(sprintf("^%s$", route_pattern), tolower(values), perl = TRUE)),
    all(
      nzchar(schedule_in(values)), nchar(values) < 30L, !about("remark days visit onset dlt detail")
    )
  )
}

is_second_dose <- function(values, about) {
  about("dose level - count number rate date days patients missed fit") &&
    !anyNA(dose_parts(utils::head(values, 50L))$value) && !all(values %in% c("0", "1"))
}

# An arm, a schedule or a second drug makes two trials of one table, unless it only names the doses.
check_splitting <- function(table, column, values, kind, about) {
  # A partner drug is often entered only for those who get it.
  blank_is_none <- about("arm")
  if (length(values) == 1L && !blank_is_none) {
    return(invisible())
  }
  second_dose <- is_second_dose(values, about)
  if (!second_dose && !is_arm_like(table, column, values, about)) {
    return(invisible())
  }
  text <- per_value(table$text[[column]], fold_text)
  # A number for each cohort tells nothing new.
  cohort <- table$values$cohort
  numbers <- kind == "numbers" && !about("arm study other") ||
    all(grepl("^cohort ?[0-9]", tolower(values)))
  if (all(numbers, !second_dose, identical(match(text, text), match(cohort, cohort)))) {
    return(invisible())
  }
  if (blank_is_none) text[per_value(table$text[[column]], is_denial)] <- "none"
  said <- !is_void(text)
  position <- table$values$position
  refuse <- function(bad, others) {
    refuse_cells(
      table, column, said & bad,
      sprintf("sets this patient apart from %s, as in another arm or schedule", others),
      "Keep one arm and schedule to a table. Or, if all these patients count together:",
      ignore = table$headers[column]
    )
  }
  refuse(text != text[said][match(position, position[said])], "others at the same dose")
  spans <- any(said & position != position[match(text, text)])
  refuse(spans & !second_dose & text != text[said][1L], "others")
}

# Cohorts such as "A1" and "B1", or "10 mg QD" and "10 mg BID", are those of two arms.
check_cohort_names <- function(table, column, design) {
  text <- table$text[[column]]
  arm <- per_value(text, function(labels) {
    words <- sub("^cohort ", "", plain_words(labels))
    letter <- first_match(
      words,
      "^(?:(?:arm|part) )?\\K[a-z](?= ?(?:cohort )?[0-9]+$)|\\b(?:arm|part) \\w+|\\b(?:mono|comb)"
    )
    schedule <- if (!any(nzchar(schedule_in(paste(design$doses))))) schedule_in(labels)
    trimws(paste(letter, schedule))
  })
  said <- nzchar(arm) & !(table$values$backfill %||% FALSE)
  refuse_cells(
    table, column, said & arm != arm[said][1L],
    sprintf("seems to be of another arm or schedule than %s", quote_text(text[said][1L])),
    "Keep one arm and schedule to a table, and number its cohorts 1, 2, 3 and so on."
  )
}
