# The one call into the core for a real trial. The core decides; see src/core/advice/advice.h.
# Every result and report of a real trial only shows what this returns.

# Returns the core's answer (see bind_advice.cpp), with these added:
#   design     the design with all its doses, and the settings that hold today; `whole_design` has
#              the amendments to come too
#   rules      the expansion that the arms are judged by
#   everyone   the patient record on the day `as_of`: the escalation's `patients`, and then those of
#              the `expansion`, which is NULL if it has none
#   reading    how the data were read; `points`, what was not understood, has the core's `bearings`
#   step       the design's step today, and `selecting`, the trial that an MTD is selected on. Each
#              has the `design` and `engine` of its stage, and counts only the doses that exist by
#              then; their `positions` say where these stand among all
#   shown      the number of doses that a table by dose lists
# With `cohorts`, it has the paths too. `levels` are the candidates for the recommended dose. A
# design that lists no doses is given enough levels above the highest one in the data.
assess_trial <- function(design, data, as_of = NULL, rewind = FALSE, cohorts = 0L, levels = NULL) {
  as_of <- check_as_of(as_of)
  assess_record(design, trial_patients(data, design), as_of, rewind, cohorts, levels)
}

# For one of several parts, `part` is as in parts-advice.R. If it has `days`, the result has the
# `history` of what the part has cleared.
assess_record <- function(design, recorded, as_of, rewind, cohorts, levels = NULL, part = NULL) {
  record <- cut_record(recorded, design, as_of, check_flag(rewind, "rewind"))
  reading <- attr(record, "reading")
  n_doses <- dose_count(design)
  highest <- if (n_doses > 0L) n_doses else max(record$position, fewest_doses(design))
  if (n_doses == 0L) n_doses <- min(highest + cohorts + 1L, limits$doses)
  stages <- core_stages(design, n_doses)
  patients <- escalation_first(record)
  points <- unread_points(reading, which(patients$expansion))
  empty_after <- attr(record_rows(record, !record$expansion), "empty_after")
  request <- core_request(design, reading, points, levels, as_of, rewind, part)
  trial <- core_advise(stages, patients, as.integer(empty_after), request, cohorts, limits$paths)
  if (!is.null(trial$problem)) refuse_record(trial, design, patients, reading)
  trial$part <- part

  stage <- stages[[trial$stage]][c("design", "engine", "positions")]
  trial$step <- c(trial$step, stage)
  trial$selecting <- c(trial$selecting, stage)
  trial$shown <- min(highest, length(stage$positions))
  trial$whole_design <- design
  trial$design <- design_until(design, length(trial$cohorts$position) + 1L)
  trial$rules <- stages[[trial$arm_stage]]$rules
  trial$as_of <- as_of
  trial$reading <- reading
  trial$points <- points
  trial <- with_patients_known(trial, patients, rewind)
  # So that these patients can be given as `data` again.
  trial$patients <- structure(trial$patients, reading = reading, empty_after = empty_after)
  trial$remarks <- c(
    if (rewind) rewind_remarks(recorded, record, as_of), trial$remarks,
    text_remarks("beyond_the_rule", "data", count_notes(stage$design, trial$selecting$n)),
    amendment_remarks(trial, design, rewind)
  )
  trial
}

# The same for an expansion that is used without a design. Only the arms are judged.
assess_expansion <- function(expansion, data, levels) {
  record <- trial_patients(data, i3p3_design(0.3, expansion = expansion))
  reading <- attr(record, "reading")
  patients <- escalation_first(record)
  points <- unread_points(reading, which(patients$expansion))
  trial <- core_judge_arms(
    expansion_numbers(expansion), patients, core_request(NULL, reading, points, levels)
  )
  c(trial, list(
    design = NULL, rules = expansion, everyone = patients, reading = reading, points = points
  ))
}

# The record as the core takes it: a list of columns, with the expansion's patients last.
escalation_first <- function(record) {
  columns <- c(record, list(listed_after = cumsum(!record$expansion)))
  columns$no_assessment <- record[["no_assessment"]] %||% logical(nrow(record))
  if (is.unsorted(record$expansion)) lapply(columns, `[`, order(record$expansion)) else columns
}

# What is no level of the design is refused once the doses that have patients are known.
core_request <- function(design, reading, points, levels, as_of = NULL, rewind = FALSE,
                         part = NULL) {
  candidates <- if (is.null(levels)) seq_len(limits$doses) else level_positions(design, levels)
  gives <- function(kind) is.null(reading) || kind %in% reading[["parts_given"]]
  list(
    as_of = as.double(as_of %||% NA), rewind = rewind, from_counts = is_counts(reading),
    candidates = candidates[!is.na(candidates)], doubts = vapply(points, `[[`, "", "doubt"),
    doubted = lapply(points, `[[`, "rows"), arms_ordered = isTRUE(reading[["arms_ordered"]]),
    backfill_given = gives("backfill"), expansion_given = gives("expansion"),
    link = part[["link"]], days = part[["days"]]
  )
}

level_positions <- function(design, levels) {
  named <- (is.numeric(levels) || is.character(levels)) && length(levels) > 0L
  if (named && all(validEnc(as.character(levels)))) position_of(design, levels) else NA_integer_
}

# Did the data have a row per cohort?
is_counts <- function(reading) "n" %in% names(reading$columns)

check_as_of <- function(as_of) {
  if (is.null(as_of)) {
    return(NULL)
  }
  date <- if (inherits(as_of, "POSIXt")) format(as_of, "%Y-%m-%d") else as_of
  if (is_string(date) && grepl("^[0-9]{4}-[0-9]{2}-[0-9]{2}$", date)) {
    date <- as.Date(date, "%Y-%m-%d")
  }
  if (!inherits(date, "Date") || length(date) != 1L || !is.finite(date)) {
    abort_argument(
      "as_of", as_of, "one date", "For example: `as_of = \"2026-03-01\"`, or `Sys.Date()`.",
      plain = "Give one date, as year, month and day, such as 2026-03-01."
    )
  }
  unname(date)
}

# Patients who were dosed after `as_of` are left out with `rewind`, and are otherwise an error.
cut_record <- function(record, design, as_of, rewind) {
  days <- floor(as.double(record$start_date))
  if (rewind && (is.null(as_of) || anyNA(days))) {
    abort_i3p3(
      "An earlier day's advice needs that day, and the date of every patient's first dose.",
      "Give `as_of` and a `start_date` for each patient, or drop `rewind`.",
      argument = if (is.null(as_of)) "as_of" else "data"
    )
  }
  later <- which(days > as.double(as_of %||% NA))
  if (length(later) > 0L && !rewind) {
    abort_i3p3(
      sprintf(
        "The first dose of %s, on %s, is after `as_of`, which is %s.",
        name_patients(design, record, later[1L]), iso_date(record$start_date[later[1L]]),
        iso_date(as_of)
      ),
      "Correct one of the dates. For the advice of that earlier day, add `rewind = TRUE`.",
      argument = "as_of",
      plain = sprintf(
        "The first dose of %s, on %s, is after it. Correct a date, or ask for that day's advice.",
        name_patients(design, record, later[1L]), iso_date(record$start_date[later[1L]])
      )
    )
  }
  kept <- !seq_along(days) %in% later
  if (rewind) attr(record, "reading") <- reading_until(attr(record, "reading"), kept)
  record_rows(record, kept)
}

record_rows <- function(record, kept) {
  if (all(kept)) {
    return(record)
  }
  empty_after <- attr(record, "empty_after")
  structure(
    new_frame(lapply(record, `[`, kept)), reading = attr(record, "reading"),
    empty_after = if (any(kept[empty_after])) cumsum(kept)[empty_after[kept[empty_after]]]
  )
}

# Adds the record, with the columns that the core has brought up to the day.
with_patients_known <- function(trial, patients, rewind) {
  known <- trial$known
  changed <- c("dlt", "evaluable", "cohort", "followup", "response", "event")
  patients[changed] <- known[changed]
  patients[c("listed_after", "no_assessment")] <- NULL
  only <- function(dates, kept) .Date(replace(unclass(dates), !kept, NA))
  if (any(known$late_dlt)) patients$late_dlt_date <- only(patients$dlt_date, known$late_dlt)
  patients$dlt_date <- only(patients$dlt_date, known$dlt %in% 1L)
  patients$left_date <- only(patients$left_date, known$has_left)
  if (rewind) {
    patients$dlt_term[!known$dlt %in% 1L & !known$late_dlt] <- NA
    patients$comment[] <- NA
  }
  part <- function(rows) {
    columns <- if (all(rows)) patients else lapply(patients, `[`, rows)
    if (!any(known$late_dlt[rows])) columns$late_dlt_date <- NULL
    new_frame(columns)
  }
  trial$everyone <- new_frame(patients)
  trial$patients <- part(!patients$expansion)
  trial["expansion"] <- list(if (any(patients$expansion)) part(patients$expansion))
  trial
}

rewind_remarks <- function(recorded, record, as_of) {
  later <- nrow(recorded) - nrow(record)
  without <- if (later > 0L) sprintf(", without %s dosed later", count_of(later, "patient")) else ""
  c(
    remark("rewound", "data", value = as_of, text = without),
    remark("comments_undated", "data", when = "comment" %in% names(attr(record, "reading")$columns))
  )
}

refuse_record <- function(bad, design, patients, reading) {
  if (bad$problem == "only_backfill") {
    abort_i3p3(
      "The data have backfill patients, but no evaluable patient in a main cohort.",
      "Add the main cohorts, or correct the marks of backfill.", argument = "data"
    )
  }
  position <- patients$position[bad$row]
  name <- reading[["cohorts"]][bad$cohort]
  who <- paste0(
    "cohort ", bad$cohort,
    if (is.null(name)) " of the data" else sprintf(" (%s in the data)", quote_text(name))
  )
  if (patients$backfill[bad$row]) {
    patient <- name_patients(design, patients, bad$row, FALSE)
    who <- sprintf("%s, backfilled during %s,", patient, who)
  }
  abort_i3p3(
    sprintf(
      "%s had %s, which the design adds only from cohort %d.", capitalise(who),
      dose_names(design, position), dose_arrivals(design, dose_count(design))[position]
    ),
    c(
      "Correct the data, or `from_cohort` in `i3p3_add_dose()`.",
      "It counts the escalation's cohorts in turn from 1, without backfill."
    ),
    argument = "data"
  )
}

check_followup <- function(trial) {
  rows <- trial$no_followup
  if (length(rows) == 0L) {
    return(invisible())
  }
  dated <- !anyNA(trial$patients$start_date[rows]) && is.null(trial[["as_of"]])
  abort_i3p3(
    sprintf(
      "`pending = \"%s\"` uses how long each pending patient has been followed, and %s for %s.",
      pending_rule(trial$step$design),
      if (dated) "that needs `as_of`" else "`data` has no `start_date` or `followup`",
      name_patients(trial$design, trial$patients, rows)
    ),
    if (dated) {
      "Give the day up to which the data are complete, as in `as_of = \"2026-03-01\"`."
    } else {
      "Give a table with each patient's `start_date`, and `as_of`; or with the days of `followup`."
    },
    argument = if (dated) "as_of" else "data",
    plain = paste(
      "This design uses how long each pending patient has been followed. That needs a cut-off",
      "and the dates of their first doses, or else their days of follow-up."
    )
  )
}

is_pending <- function(patients) patients$evaluable & is.na(patients$dlt)
