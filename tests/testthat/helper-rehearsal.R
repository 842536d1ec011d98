# Plays a real trial from its first dose to its final report, meeting by meeting. The checks are in
# helper-rehearsal-checks.R. A new feature of real trials joins both files.
#
# A *play* is an environment with the `design` of the day, the `day`, and the `patients`, who each
# have their whole fate from their first dose on. An untidy committee sometimes departs from the
# advice and amends the design, and its patients have DLTs after the window.

# Rules that close a dose with no DLT or event at all are drawn again. No protocol has them.
rehearsal_design <- function(kind) {
  design <- random_dated_design(kind, edited = FALSE)
  engine <- engine_for(design, length(design$doses))
  if (any(core_excludes(engine, 1L, design$exclusion_min_n %||% 1L, 0L))) {
    return(rehearsal_design(kind))
  }
  changes <- list(expansion = pick(NULL, rehearsal_expansion(design), rehearsal_expansion(design)))
  if (supports(design, "sample_size") && runif(1) < 0.15) {
    changes$cohort_size <- i3p3_random_cohort(2:4)
  }
  suppressWarnings(update_design(design, changes))
}

# The kinds take turns. A third of the mTPI designs are given as a table of the user's own.
seeded_design <- function(seed) {
  design <- rehearsal_design(kinds[seed %% length(kinds) + 1])
  if (design$kind != "mtpi" || seed %% 3 != 0) {
    return(design)
  }
  settings <- c(design_arguments(design), list(rule = i3p3_table(design, up_to = 150)))
  suppressWarnings(do.call(table_design, settings))
}

rehearsal_expansion <- function(design) {
  expansion <- pick(random_expansion, random_plan)(n = sample(3:6, 1), arms = sample(3, 1))
  if (runif(1) < 0.25) expansion$event <- "rash"
  # Its limit may be the design's target.
  planned <- suppressWarnings(update_design(design, list(expansion = expansion)))$expansion
  if (0 %in% i3p3_table(planned)$bounds$toxic_at) rehearsal_expansion(design) else expansion
}

new_play <- function(design, untidy) {
  rates <- sort(runif(length(design$doses), 0, pick(0.2, 0.4, 0.7)))
  list2env(list(
    design = design, untidy = untidy, day = as.Date("2026-01-01"), patients = NULL,
    rates = stats::setNames(rates, level_of(design, seq_along(rates))), amended = FALSE
  ))
}

untidily <- function(play, probability) play$untidy && runif(1) < probability

# They are dosed on the day after the meeting.
dose_patients <- function(play, count, position, cohort = NA, part = "main") {
  level <- level_of(play$design, position)
  rate <- c(play$rates[as.character(level)], 0.3)
  rate <- rate[!is.na(rate)][1] * if (part == "expansion") 1.5 else 1
  fate <- sample(c("dlt", "late", "left", "none"), count, TRUE, pmax(0, c(
    rate, 0.04 * play$untidy, 0.08, 0.9 - rate
  )))
  days <- ifelse(fate == "late", sample(29:60, count, TRUE), sample(27, count, TRUE))
  play$patients <- rbind(play$patients, data.frame(
    patient = sprintf("P%03d", NROW(play$patients) + seq_len(count)), level = as.character(level),
    cohort = cohort, backfill = part == "backfill", expansion = part == "expansion",
    start_date = play$day + 1, fate = fate, fate_date = play$day + 1 + days,
    response = sample(c(0, 1, NA), count, TRUE, c(6, 3, 0.3 * play$untidy)),
    event = rbinom(count, 1, min(rate, 1)), moderate = rbinom(count, 1, 0.15),
    comment = ifelse(runif(count) < 0.15, "G1 fatigue", NA)
  ))
}

# The trial's log as it stood on `day`.
log_on <- function(play, day) {
  patients <- play$patients[play$patients$start_date <= day, ]
  if (NROW(patients) == 0) {
    return(NULL)
  }
  has <- function(...) patients$fate %in% c(...) & patients$fate_date <= day
  over <- patients$start_date + 28 <= day
  only <- function(values, known) replace(values, !known, NA)
  log <- patients[setdiff(names(patients), c("fate", "fate_date", "response", "event"))]
  log$dlt <- ifelse(has("dlt", "late"), "yes", ifelse(has("left"), "NE", ifelse(over, "no", NA)))
  log$dlt_date <- only(patients$fate_date, has("dlt", "late"))
  log$dlt_term <- only(paste0("Term", patients$patient), has("dlt", "late"))
  log$left_date <- only(patients$fate_date, has("left"))
  log$response <- only(patients$response, over)
  # Several patients begin on one day, and a tidy team notes in which order.
  if (!play$untidy) log$`Treatment order` <- seq_len(nrow(log))
  log$event <- only(patients$event, over | patients$event == 1)
  log
}

amend_design <- function(play, advice) {
  design <- play$design
  from <- nrow(advice$cohorts) + 1
  changes <- pick(
    list(expansion = rehearsal_expansion(design)), list(expansion = rehearsal_expansion(design)),
    list(target = design$target + 0.1, ei = design$ei + 0.1), list(exclusion_cutoff = 1),
    list(n_max = 21, cohort_size = 2), list(late_dlt = pick("count", "report")), list()
  )
  new <- pick(15, 30, 60)
  amended <- tryCatch(i3p3_error = function(error) design, suppressWarnings(
    if (length(changes) > 0) {
      do.call(i3p3_amend, c(list(design, from), changes))
    } else {
      i3p3_add_dose(design, new, paste0("x", new), from)
    }
  ))
  if (from > 1) play$design <- amended
  play$amended <- !identical(play$design, design)
}

# Each of these acts on the advice, and returns whether the trial still has patients to treat.

run_escalation <- function(play, advice) {
  last <- nrow(advice$cohorts)
  # Those of one meeting are dosed on one day, which a tidy team does only as far as the gaps allow.
  at_once <- if (untidily(play, 0.1)) Inf else match(TRUE, c(advice$gaps > 0, TRUE))
  if (length(advice$gaps) == 0) at_once <- Inf
  begin <- function(position, size) {
    dose_patients(play, min(sample(size, 1), at_once), position, last + 1)
  }
  exists <- which(dose_arrivals(play$design, length(advice$available)) <= last + 1)
  if (last > 0 && untidily(play, 0.04)) {
    begin(exists[sample(length(exists), 1)], 3)
  } else if (advice$most_places > 0) {
    count <- min(sample(advice$most_places, 1), at_once)
    dose_patients(play, count, advice$cohorts$position[last], last)
  } else if (!is.na(advice$dose)) {
    begin(advice$dose, max(advice$cohort_size) + untidily(play, 0.05))
  } else if (!is.na(advice$backfill_dose)) {
    dose_patients(play, 1, advice$backfill_dose, part = "backfill")
  }
  advice$decision != "stop" && !advice$held || advice$places > 0
}

run_expansion <- function(play, advice) {
  arms <- advice$arms
  early <- nrow(advice$cohorts) > 1 && !is.null(play$design$expansion) && untidily(play, 0.05)
  if (early) dose_patients(play, 3, advice$cohorts$position[1], part = "expansion")
  for (i in seq_len(NROW(arms))) {
    room <- if (arms$open[i]) arms$look[i] - arms$n[i] else as.integer(untidily(play, 0.05))
    if (room > 0) dose_patients(play, min(room, 3), arms$dose[i], part = "expansion")
  }
  any(arms$open)
}

# Most of a rehearsal's time would go into figures, and into reading each log for every output.
local_quick_outputs <- function(frame = parent.frame()) {
  local_readings_kept(frame)
  local_replaced("figure_block", frame = frame, function(plot, caption, key, ...) {
    block("figure", "not drawn", caption = caption, key = key)
  })
}

# Returns the checks' `tally`; see new_tally().
rehearse <- function(seed, untidy = TRUE, tally = new_tally()) {
  withr::local_seed(seed)
  local_quick_outputs()
  tally$seed <- seed
  play <- new_play(seeded_design(seed), untidy)
  meetings <- list()
  for (number in 1:40) {
    meeting <- hold_meeting(play)
    check_meeting(tally, meeting)
    if (number > 1) check_nothing_undone(tally, meetings[[number - 1]], meeting)
    meetings[[number]] <- meeting
    advice <- meeting$advice
    play$amended <- FALSE
    if (untidily(play, 0.08)) amend_design(play, advice)
    treated <- NROW(play$patients)
    goes_on <- play$amended || any(run_escalation(play, advice), run_expansion(play, advice))
    waits <- max(play$patients$start_date) + 28 > play$day
    if (!goes_on && !waits) break
    play$day <- play$day + if (nrow(play$patients) > treated) pick(2, 9, 29, 29) else pick(9, 29)
  }
  for (meeting in meetings[-1]) check_rewind(tally, meeting, play)
  check_final_report(tally, meetings[[length(meetings)]])
  tally
}

# Every output for the data of the day.
hold_meeting <- function(play, log = log_on(play, play$day), design = play$design, day = play$day,
                         rewind = FALSE) {
  run <- function(f, ...) suppressWarnings(f(design, data = log %||% "", ..., as_of = day))
  meeting <- c(list(design = design, day = day, log = log), mget(c("amended", "untidy"), play))
  meeting$advice <- run(i3p3_next_dose, rewind = rewind)
  meeting$mtd <- run(i3p3_select_mtd, rewind = rewind)
  meeting$dose <- tryCatch(run(i3p3_select_dose, rewind = rewind), i3p3_error = function(error) {
    if (!grepl("no evaluable patient to compare", error$problem)) stop(error)
  })
  if (!rewind && sum(is_pending(meeting$advice$patients)) <= 6) {
    meeting$paths <- run(i3p3_paths, cohorts = 1)
  }
  meeting
}
