# What must hold at every meeting of a rehearsal; see helper-rehearsal.R.

# Counts the comparisons of each kind that were `made`, and lists those that `failed`.
new_tally <- function() list2env(list(made = integer(), failed = character(), seed = NA))

compare <- function(tally, kind, holds, meeting) {
  if (length(holds) > 0) tally$made[kind] <- sum(tally$made[kind], 1L, na.rm = TRUE)
  if (!isTRUE(all(holds))) {
    tally$failed <- c(tally$failed, sprintf("Seed %d, %s: %s", tally$seed, meeting$day, kind))
  }
}

same <- function(one, other) {
  identical(one, other) || isTRUE(all.equal(one, other, check.attributes = FALSE))
}

offered_doses <- function(advice) {
  filling <- if (advice$most_places > 0) tail(advice$cohorts$position, 1)
  c(advice$dose, filling, advice$backfill_dose, advice$backfill_today,
    advice$arms$dose[advice$arms$open])
}

check_meeting <- function(tally, meeting) {
  check <- function(kind, holds) compare(tally, kind, holds, meeting)
  advice <- meeting$advice
  offered <- offered_doses(advice)
  check("an offered dose is available", advice$available[offered[!is.na(offered)]])
  for (result in Filter(length, meeting[c("advice", "mtd", "dose", "paths")])) {
    check("the views hold the findings", same(result, with_findings(result, result$findings)))
    check("every finding is a sentence", !grepl("\\bNA\\b|[{}]", result$findings$text))
  }
  departed <- !advice$cohorts$verdict %in% c("followed", "unknown")
  if (any(departed)) check("a verdict has its departure", length(advice$departures) > 0)
  if (!meeting$untidy) check("a well-run trial has no caution", length(caution_lines(advice)) == 0)
  check_entries(check, advice, meeting$log)
  if (is_staggered(advice$design) && !is.null(meeting$log)) check_gaps(check, meeting)
  check_mtd(check, advice, meeting$mtd)
  if (!is.null(meeting$paths)) check_paths(check, advice, meeting$paths)
  if (!is.null(meeting$dose)) check_recommendation(check, advice, meeting$dose)
  if (!is.null(advice$arms)) check_arms(check, advice, meeting$log)
  if (sum(meeting$log$expansion) > 1) check_arm_order(check, meeting)
  if (!is.null(meeting$paths)) check_status_report(check, meeting)
}

check_arms <- function(check, advice, log) {
  check_arm_counts(check, advice, log)
  if (!any(log$expansion)) check_planned_arms(check, advice)
}

# Against the log itself: the sentinel of a dose is alone for as long as the design asks.
check_gaps <- function(check, meeting) {
  advice <- meeting$advice
  main <- meeting$log[!meeting$log$backfill & !meeting$log$expansion, ]
  at_dose <- main[main$level == main$level[nrow(main)], ]
  ends <- at_dose$start_date[1] + advice$design$stagger[1]
  backfilled <- any(at_dose$level %in% meeting$log$level[meeting$log$backfill])
  if (nrow(at_dose) == 1 && ends > meeting$day && !backfilled) {
    check(
      "a sentinel is alone", advice$most_places == 0 && (!advice$in_gap || advice$resume == ends)
    )
  }
  if (advice$in_gap) {
    check("a gap offers no dose", is.na(advice$dose) && advice$resume > meeting$day)
  }
  if (!meeting$untidy) {
    check("a well-run trial keeps its gaps", !"dosed_in_gap" %in% advice$findings$code)
  }
}

# A comment is either listed, or counted among those that are not shown.
check_entries <- function(check, advice, log) {
  commented <- log$patient[!is.na(log$comment)]
  listed <- advice$findings$patient[advice$findings$code == "entry"]
  if (length(commented) > 0) {
    check("no comment is dropped in silence", c(
      listed %in% commented, all(commented %in% listed) != "other_entries" %in% advice$findings$code
    ))
  }
}

check_mtd <- function(check, advice, selected) {
  if (!is.na(advice$mtd)) check("the MTD is the advice's", advice$mtd == selected$mtd)
  rows <- selected$estimates
  check("the MTD is not excluded", !selected$mtd %in% c(advice$excluded, advice$provisional))
  check("exclusions agree", rows$excluded[rows$dose %in% advice$excluded])
  check("departures agree", identical(
    setdiff(advice$departures, finding_text(advice, "other_arms")), unique(selected$departures)
  ))
}

check_paths <- function(check, advice, paths) {
  rows <- paths$paths
  check("the paths start at the advised dose", identical(paths$start, advice$dose))
  closed <- setdiff(which(!advice$available), advice$provisional)
  check("no path gives a closed dose", !rows$position[rows$cohort == 1] %in% closed)
  outcomes <- advice$if_known[c("decision", "dose", "mtd")]
  if (advice$decision == "stop") {
    check("no pending outcome undoes a stop", outcomes$decision == "stop")
  }
  if ("advice_may_change" %in% advice$findings$code && advice$decision == "wait") {
    check("a result that may change can", nrow(unique(advice$if_known["action"])) > 1)
  }
}

check_recommendation <- function(check, advice, recommended) {
  rows <- recommended$estimates
  if (!is.na(recommended$dose)) {
    check("the recommended dose is available", advice$available[recommended$dose])
    check("it is not after a stop with no MTD", !grepl("with no MTD", advice_headline(advice)))
  }
  if (recommended$expansion_patients && !is.null(advice$arms)) {
    shared <- intersect(names(rows), names(advice$arms))
    arms <- advice$arms[match(rows$dose, advice$arms$dose), ]
    check("the arms agree", same(rows[shared], arms[shared]))
  }
}

# Against the log itself.
check_arm_counts <- function(check, advice, log) {
  arms <- advice$arms
  log <- log[log$expansion, ]
  count <- function(chosen) {
    tabulate(match(position_of(advice$design, log$level[chosen]), arms$dose), nrow(arms))
  }
  late <- advice$design$late_dlt == "report" & log$dlt_date > log$start_date + 28
  left <- log$dlt %in% "NE" & log$start_date + 28 <= advice$as_of
  failed <- left & counts_failures(advice$arm_rules)
  check("the arms count the log", c(
    arms$dlt == count(log$dlt %in% "yes" & !late), arms$dlt_n == count(!log$dlt %in% "NE"),
    arms$responses == count(log$response %in% 1),
    arms$responses_n - arms$responses_pending == count(!is.na(log$response) | failed)
  ))
}

check_planned_arms <- function(check, advice) {
  known <- advice$patients[!is.na(advice$patients$response), ]
  if (is.null(advice$design$added)) {
    arms <- reference_arms(advice$arm_rules, advice$mtd, known$position, known$response)
    check("the arms are those of the rules", same(advice$arms$dose, arms))
  }
}

# Patients who begin on one day may be listed in any order.
check_arm_order <- function(check, meeting) {
  log <- meeting$log
  rows <- c(which(!log$expansion), rev(which(log$expansion)))
  other <- suppressWarnings(i3p3_next_dose(meeting$design, log[rows, ], as_of = meeting$day))
  cautioned <- "arm_order_unknown" %in% meeting$advice$findings$code
  check(
    "the rows' order changes no arm unnoticed",
    cautioned || identical(other$arms$status, meeting$advice$arms$status)
  )
}

meeting_report <- function(meeting, ...) {
  report_blocks(meeting$design, data = meeting$log %||% "", as_of = meeting$day, ...)
}

says <- function(text, sentences) vapply(sentences, grepl, NA, text, fixed = TRUE)

check_status_report <- function(check, meeting) {
  advice <- meeting$advice
  text <- report_text(meeting_report(meeting))
  check("the status report gives the advice", says(text, c(
    advice_headline(advice), advice$findings$text
  )))
}

check_final_report <- function(tally, meeting) {
  check <- function(kind, holds) compare(tally, kind, holds, meeting)
  advice <- meeting$advice
  if (all(meeting$log$dlt %in% "NE")) {
    return()
  }
  blocks <- meeting_report(meeting, type = "final")
  text <- report_text(blocks)
  check("the final report gives the MTD", says(text, meeting$mtd$reason))
  marked <- any(!report_table(blocks, "cohorts")$Departure %in% c("", "Not known"))
  if (marked) check("it owns up to its departures", says(text, "departed from the design"))
  recommends <- !is.null(advice$arms) && isTRUE(meeting$dose$expansion_patients)
  check("it recommends only by the design's rules", says(text, "Results of the exp") == recommends)
  if (recommends) {
    check("it gives the recommended dose", says(text, meeting$dose$reason))
    check_report_tables(check, blocks, if (monitors_dlt(advice$arm_rules)) "dlts" else "events")
  }
}

check_report_tables <- function(check, blocks, monitored) {
  arms <- report_table(blocks, "arms")
  keys <- unlist(lapply(blocks, `[[`, "key"))
  for (key in intersect(c(monitored, "responses"), keys)) {
    cells <- sub(" .*", "", if (key == "responses") arms$Responses else arms[[3]])
    table <- report_table(blocks, key)
    column <- c(intersect("Expansion", names(table)), "All patients")[1]
    totals <- table[match(arms$Dose, table[[1]]), column]
    check("its tables agree", cells == totals | cells == "0/0")
  }
}

# An amendment or a further cohort can take a trial past a stop, and so can a DLT that comes after
# the window. None of them opens an excluded dose or a closed arm.
check_nothing_undone <- function(tally, before, after) {
  check <- function(kind, holds) compare(tally, kind, holds, after)
  then <- before$advice
  now <- after$advice
  moved <- function(positions) position_of(after$design, level_of(before$design, positions))
  check("an exclusion stays", moved(then$excluded) %in% now$excluded)
  closed <- moved(then$arms$dose[then$arms$status %in% c("toxic", "futile", "above_toxic")])
  # Beyond an arm's planned size, the data cannot say which rules held, and a caution says so.
  if (!"overrun_before_amendment" %in% now$findings$code) {
    check("a closed arm stays closed", !now$available[closed])
  }
  news <- function(log) {
    c(sum(!log$expansion), sum(log$dlt_date > log$start_date + 28 & !log$expansion, na.rm = TRUE))
  }
  if (then$decision == "stop" && then$places == 0 && !after$amended &&
        identical(news(before$log), news(after$log))) {
    check("a stop stays", now$decision == "stop" && then$mtd %in% c(NA, now$mtd))
  }
}

# From the last log that the meeting's design can read.
check_rewind <- function(tally, meeting, play) {
  log <- log_on(play, play$day + 100)
  log <- log[!is.na(position_of(meeting$design, log$level)), ]
  rewound <- hold_meeting(play, log, meeting$design, meeting$day, rewind = TRUE)
  on_rewinding <- c(
    "rewound", "responses_undated", "events_undated", "outcome_undated", "comments_undated",
    "amendment_undated", "entry", "other_entries"
  )
  gist <- function(x) {
    x <- with_findings(x, x$findings[!x$findings$code %in% on_rewinding, ])
    # The expansion's patients have no cohorts, and their numbers count the later ones.
    if (is.list(x[["expansion_patients"]])) x$expansion_patients$cohort <- NULL
    for (part in c("patients", "expansion_patients")) {
      if (is.data.frame(x[[part]])) x[[part]]$comment <- NULL
    }
    x[!names(x) %in% c("reading", "accept")]
  }
  for (name in c("advice", "mtd", if (!is.null(meeting$dose)) "dose")) {
    holds <- same(gist(rewound[[name]]), gist(meeting[[name]]))
    compare(tally, "rewind gives the day's result", holds, meeting)
  }
}
