# The rehearsal of a trial with two linked parts. Each part is a play of helper-rehearsal.R, and
# both keep one log.

joint_log <- function(plays, day) {
  logs <- lapply(plays, log_on, day)
  for (name in names(Filter(length, logs))) logs[[name]]$patient <- paste0(
    name, logs[[name]]$patient
  )
  bind_parts(logs)
}

has_ended <- function(advice) {
  known <- !anyNA(advice$patients$dlt[advice$patients$evaluable])
  advice$decision == "stop" && advice$places == 0 && (known || 1 %in% advice$excluded)
}

# The highest position that a leading part has cleared, by its own advice alone.
cleared_by <- function(advice) {
  main <- advice$patients[advice$patients$evaluable & !advice$patients$backfill, ]
  if (has_ended(advice)) {
    return(max(advice$mtd, 0, na.rm = TRUE))
  }
  moves <- !is.na(advice$dose) && advice$places == 0
  dose <- if (moves) advice$dose else tail(c(1, advice$cohorts$position), 1)
  if (nrow(main) == 0) 0 else min(dose, advice$excluded) - 1
}

check_limit <- function(tally, meeting, trial, plays) {
  check <- function(kind, holds) compare(tally, kind, holds, meeting)
  leader <- plays$a$design
  needs <- need_positions(trial$needs$b$a, leader)
  alone_on <- function(day, dosed_before = day + 1) {
    log <- log_on(plays$a, day)
    log <- if (any(log$start_date < dosed_before)) log[log$start_date < dosed_before, ] else ""
    suppressWarnings(i3p3_next_dose(leader, log, as_of = day))
  }
  alone <- alone_on(meeting$day)
  fields <- c("dose", "decision", "places", "excluded", "mtd")
  check(
    "a following part never affects a leading one", same(meeting$advice$a[fields], alone[fields])
  )
  advice <- meeting$advice$b
  offered <- stats::na.omit(offered_doses(advice))
  # An expansion that holds the escalation's next dose does not withdraw what that dose clears.
  if (!alone$held) {
    check("no dose is offered whose need is not cleared", needs[offered] <= cleared_by(alone))
  }
  check("an offered dose is available", advice$available[offered])
  if (advice$awaits_part) {
    check("a part that waits says for what", grepl("part \"a\"", advice$reason))
  }
  if (!is.na(advice$mtd)) check("the MTD is allowed", needs[advice$mtd] <= cleared_by(alone))
  check(
    "every finding is a sentence", !grepl("\\bNA\\b|[{}]", c(advice$reason, advice$findings$text))
  )
  latest <- tail(meeting$log[meeting$log$part == "b", ], 1)
  if (NROW(latest) == 1 && !plays$a$has_amendments) {
    # Either part may have dosed first on that day.
    then <- lapply(0:1, function(later) alone_on(latest$start_date, latest$start_date + later))
    above <- needs[position_of(trial$parts$b, latest$level)] > max(sapply(then, cleared_by))
    above <- above || !trial$together && !any(sapply(then, has_ended))
    listed <- latest$patient %in% advice$findings$patient[advice$findings$code == "above_limit"]
    if (!then[[2]]$held) {
      check(
        if (above) "a dose above the limit is a departure" else "no other dose is", listed == above
      )
    }
  }
}

rehearse_parts <- function(seed, untidy = TRUE, tally = new_tally()) {
  withr::local_seed(seed)
  local_quick_outputs()
  tally$seed <- seed
  plays <- list(
    a = new_play(seeded_design(seed), untidy), b = new_play(seeded_design(seed %/% 2), untidy)
  )
  plays$a$rates <- plays$a$rates / 2
  plays$a$has_amendments <- FALSE
  settings <- list(
    needs = list(b = list(a = random_needs(plays$b$design, plays$a$design))),
    together = runif(1) < 0.8, when_held = pick("wait", "stay")
  )
  day <- plays$a$day
  for (number in 1:40) {
    trial <- do.call(i3p3_parallel, c(lapply(plays, `[[`, "design"), settings))
    meeting <- list(day = day, log = joint_log(plays, day))
    meeting$advice <- suppressWarnings(i3p3_next_dose(trial, meeting$log, as_of = day))
    check_limit(tally, meeting, trial, plays)
    if (number %% 8 == 0) check_parts_report(tally, meeting, trial)
    goes_on <- vapply(names(plays), FUN.VALUE = NA, function(name) {
      play <- plays[[name]]
      advice <- meeting$advice[[name]]
      play$day <- day
      if (name == "a" && untidily(play, 0.05)) {
        amend_design(play, advice)
        return(play$has_amendments <- TRUE)
      }
      if (advice$awaits_part && untidily(play, 0.2)) {
        dose_patients(play, 1, advice$not_allowed[1], nrow(advice$cohorts) + 1)
        return(TRUE)
      }
      any(
        run_escalation(play, advice), run_expansion(play, advice),
        play$patients$start_date + 28 > day
      )
    })
    if (!any(goes_on)) break
    day <- day + pick(2, 9, 29, 29)
  }
  tally
}

check_parts_report <- function(tally, meeting, trial) {
  text <- report_text(report_blocks(trial, data = meeting$log, as_of = meeting$day))
  said <- unlist(lapply(meeting$advice, function(one) c(advice_headline(one), one$findings$text)))
  compare(tally, "the status report gives every part's advice", says(text, said), meeting)
}
