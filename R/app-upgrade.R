# The fields that an earlier release stored in a link or a file, as this one would have stored them.

# Release 0.2.0 stored only the fields that applied, so the others have their first values.
state_from_0_2_0 <- function(entries) {
  stored <- c(names(active_values(start_state(entries))), names(entries))
  state <- start_state(filled_state(entries)[stored])
  replace(
    state, c("prior", "others_prior"),
    c(prior_of_0_2_0(state), if (state[["kind"]] == "blrm") "" else "quantile")
  )
}

# Its only prior for BLRM, other than the user's own numbers, was the one now called "quantile".
prior_of_0_2_0 <- function(values) if (nzchar(values[["prior_mean"]])) "own" else "quantile"

dose_lists <- c("doses", "levels", "partner_doses")

# For releases up to 0.3.0. Entries that are damaged stay as they are, to be reported.
upgrade_entries <- function(entries) {
  if (anyDuplicated(names(entries)) || !all(validUTF8(entries))) {
    return(entries)
  }
  old <- c(
    dose_lists, "amendments", "cohort_size", "source", "rates", outcome_arguments_of, "expansion",
    "arms"
  )
  values <- replace(stats::setNames(character(length(old)), old), names(entries), entries)
  values <- with_one_arm(with_own_outcomes(with_dose_table(values)))
  # A dash once separated the sizes of a schedule.
  undash <- function(name, before) {
    gsub(paste0(before, "[0-9]\\K *(?:-|\u2013| to ) *"), ", ", values[[name]], perl = TRUE)
  }
  values[["cohort_size"]] <- undash("cohort_size", "")
  values[["amendments"]] <- undash("amendments", "[|]cohort_size[|][0-9, ]*")
  values[!names(values) %in% dose_lists & (nzchar(values) | names(values) %in% names(entries))]
}

# An expansion of one dose was a number of arms.
with_one_arm <- function(values) {
  amended <- grepl("[|](expansion|arms)[|]", values[["amendments"]])
  one <- values[["expansion"]] == "yes" && values[["arms"]] == "1" && !amended
  if (one) replace(values, c("expansion", "arms"), c("one", "")) else values
}

# The doses were three lists, and a dose was added by amending them.
with_dose_table <- function(values) {
  lines <- list_items(values[["amendments"]], "\n")
  pattern <- sprintf("^([0-9]{1,4})[|](%s)[|](.*)$", paste(dose_lists, collapse = "|"))
  own <- grepl(pattern, lines)
  part <- function(i) sub(pattern, paste0("\\", i), lines[own])
  cohorts <- as.integer(part(1L))
  rows <- first <- listed_doses(values)
  for (cohort in sort(unique(cohorts))) {
    at <- order(cohorts)[seq_len(sum(cohorts <= cohort))]
    rows <- with_added_rows(rows, listed_doses(replace(values, part(2L)[at], part(3L)[at])), cohort)
  }
  # Amendments that did more than add doses were refused then, and still are.
  if (!is.null(rows)) values[["amendments"]] <- paste(lines[!own], collapse = "\n")
  c(values, dose_table = dose_table_text(rows %||% first))
}

listed_doses <- function(values) {
  items <- function(text) {
    separator <- if (grepl("^[0-9. ]+$", text)) " " else if (grepl(";", text)) ";" else ","
    unclear <- grepl(if (separator == ",") "[0-9],[0-9]" else ", ", text)
    if (unclear) gsub("\n", " ", text) else list_items(text, paste0(separator, "|\n"))
  }
  list(
    level = list_items(values[["levels"]]), dose = items(values[["doses"]]),
    partner = items(values[["partner_doses"]])
  )
}

# The `later` rows, with the first cohort of each. NULL unless they keep all the `rows`.
with_added_rows <- function(rows, later, cohort) {
  keys <- function(x) level_key(if (length(x$level) > 0L) x$level else seq_along(x$dose))
  kept <- match(keys(rows), keys(later))
  if (!is.null(rows) && identical(later$dose[kept], rows$dose)) {
    later$from <- replace(rep(paste(cohort), length(later$dose)), kept, rows$from %||% "")
    later
  }
}

# The rates of responses and other events were apart from the user's own scenarios.
with_own_outcomes <- function(values) {
  rows <- scenario_rows(values[["rates"]])
  given <- lapply(values[outcome_arguments_of], function(text) {
    tryCatch(typed_lines(text, ""), i3p3_error = function(error) list())
  })
  # One scenario could go with several lines of responses.
  if (length(rows) == 1L && length(given[[1L]]) > 1L) {
    rows <- lapply(seq_along(given[[1L]]), function(i) replace(rows[[1L]], "name", paste(i)))
  }
  fits <- lengths(given) %in% c(1L, length(rows)) & length(rows) > 0L
  if (values[["source"]] != "own" || !any(fits)) {
    return(values)
  }
  for (outcome in names(outcome_arguments_of)[fits]) {
    cells <- lapply(given[[outcome_arguments_of[[outcome]]]], plain_percent)
    rows <- Map(function(row, own) replace(row, outcome, list(own)), rows, cells)
  }
  values[outcome_arguments_of[fits]] <- ""
  replace(values, "rates", scenario_text(rows))
}
