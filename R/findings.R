# Cautions, points to check, departures and notes. Each is a *remark*, a code with its figures,
# until a result shows it; see src/core/advice/remark.h. A result has them as `$findings`, with
# their sentences.
#
# findings-*.R declare each code once, under its level, with a sentence in which remark_figure()
# fills in the names in braces. A caution is for a conflict in the data or a guess of ours. What
# happens in a well-run trial is at most a point to check.

# A remark with a doubt has the second of these levels if the other reading would leave the result's
# answer as it is.
finding_levels <- list(
  caution = c("caution", "check"), caution_or_note = c("caution", "note"),
  check = c("check", "check"), check_or_note = c("check", "note"),
  departure = c("departure", "departure"), note = c("note", "note")
)

declared_findings <- local({
  groups <- c(reading_codes, escalation_codes, expansion_codes)
  sentences <- unlist(unname(groups))
  levels <- do.call(rbind, finding_levels[rep(names(groups), lengths(groups))])
  rownames(levels) <- names(sentences)
  list(levels = levels, templates = sentences)
})

level_of_code <- function(code, bears) {
  levels <- declared_findings$levels
  levels[cbind(match(code, rownames(levels)), 2L - bears)]
}

# Remarks that R makes itself, on the reading of the data and on what a result shows. There is none
# unless `when` holds.
remark <- function(code, topic, ..., when = TRUE) {
  if (when) list(list(code = code, topic = topic, certainty = "sure", ...))
}

# A remark for each sentence that other code has written.
text_remarks <- function(code, topic, texts) {
  unlist(lapply(texts, function(text) remark(code, topic, text = text)), recursive = FALSE)
}

# The findings of one result, whose `answer` is "advice", "mtd" or "recommendation". `...` gives the
# topics to show at each level, in order, as in `caution = c("advice", "data")`. Points to check
# have the topics of cautions, and every result has the topic "reading".
findings_of <- function(trial, answer, ...) {
  remarks <- c(trial$remarks, reading_remarks(trial, answer))
  field <- function(name) vapply(remarks, `[[`, "", name)
  code <- field("code")
  idle <- vapply(remarks, function(remark) isFALSE(remark[["bears_on"]][[answer]]), NA)
  level <- level_of_code(code, bears = !idle)
  level[field("certainty") == "hindsight"] <- "note"
  topics <- list(...)
  topics <- list(
    caution = c("reading", topics$caution), check = c(topics$caution, "reading"),
    departure = topics$departure, note = c(topics$note, "reading")
  )
  wanted <- paste(rep(names(topics), lengths(topics)), unlist(topics))
  shown <- order(match(paste(level, field("topic")), wanted), na.last = NA)
  remarks <- Map(c, remarks[shown], bears = !idle[shown])
  patients <- trial[["everyone"]]
  ids <- function(remark) {
    if (length(remark$rows) > 0L) toString(patient_ids(patients, remark$rows)) else NA_character_
  }
  dose <- function(remark) {
    doses <- unique(c(remark$doses, patients$position[remark$rows]))
    if (length(doses) == 1L) doses else NA_integer_
  }
  new_frame(list(
    level = level[shown], code = code[shown], patient = vapply(remarks, ids, ""),
    dose = vapply(remarks, dose, 0L), text = vapply(remarks, remark_text, "", trial)
  ))
}

# The points of the reading (see trial-unread.R) that a result with this `answer` names. Those are
# all but the entries on patients who are not decisive.
shown_points <- function(trial, answer) {
  points <- trial[["points"]]
  bears <- trial[["bearings"]][[answer]]
  for (i in seq_along(points)) points[[i]]$bears_on <- stats::setNames(list(bears[i]), answer)
  points[vapply(points, `[[`, "", "code") != "entry" | bears]
}

reading_remarks <- function(trial, answer) {
  points <- shown_points(trial, answer)
  others <- length(trial[["points"]]) - length(points)
  c(
    lapply(points, c, topic = "reading", certainty = "sure"),
    remark("other_entries", "reading", n = others, when = others > 0L)
  )
}

# For the console, how to accept what a result says of the reading; NULL if it says nothing.
accepting_hint_of <- function(trial, answer) {
  points <- shown_points(trial, answer)
  is_note <- function(point) level_of_code(point$code, point$bears_on[[answer]]) == "note"
  accepting_hint(trial[["reading"]], Filter(Negate(is_note), points))
}

# The levels that each of a result's views holds.
finding_views <- list(cautions = c("caution", "check"), departures = "departure", notes = "note")

# A result from before version 0.4.0 has no findings, and all its `$cautions` are cautions.
texts_at <- function(x, level) {
  findings <- x[["findings"]]
  if (is.null(findings)) {
    return(as.character(if (level == "caution") x[["cautions"]]))
  }
  findings$text[findings$level == level]
}

view_of <- function(findings, view) findings$text[findings$level %in% finding_views[[view]]]

# A result with other findings, and the views that follow from them.
with_findings <- function(x, findings) {
  for (view in intersect(names(finding_views), names(x))) x[[view]] <- view_of(findings, view)
  x$findings <- findings
  x
}

# A result without the findings that the results in `...` have, where these are shown with it.
without_findings_of <- function(x, ...) {
  key <- function(result) do.call(paste, result$findings[c("level", "code", "patient", "dose")])
  said <- unlist(lapply(Filter(length, list(...)), key))
  with_findings(x, x$findings[!key(x) %in% said, ])
}

without_codes <- function(x, codes) with_findings(x, x$findings[!x$findings$code %in% codes, ])

finding_text <- function(x, codes) x$findings$text[x$findings$code %in% codes]

remark_text <- function(remark, trial) {
  pieces <- template_pieces(declared_findings$templates[[remark$code]])
  is_sentence <- identical(pieces, c("", "text")) || any(grepl(".", pieces, fixed = TRUE))
  text <- fill_pieces(pieces, function(name) remark_figure(name, remark, trial))
  if (is_sentence) {
    return(capitalise(text))
  }
  sprintf(
    switch(remark$certainty,
      sure = "Cohort %d %s.",
      known = "Cohort %d %s, going by the outcomes known.",
      hindsight = "By what is known now, cohort %d %s. The data do not say what was known then."
    ),
    remark$cohort, text
  )
}

# "{n patient}" counts `n` with any noun.
remark_figure <- function(name, remark, trial) {
  design <- trial$design
  doses <- function() dose_names(design, remark$doses)
  other_dose <- function() {
    if (is.na(remark$other_dose)) "no dose" else dose_names(design, remark$other_dose)
  }
  switch(name,
    text = remark$text,
    dose = enumerate(doses()),
    other_dose = other_dose(),
    patients = name_patients(design, trial$everyone, remark$rows),
    given_doses = enumerate(dose_names(design, remark$counts)),
    earlier = name_patients(design, trial$everyone, remark$counts, FALSE),
    by_dose = patients_by_dose(design, trial$everyone$position[remark$rows]),
    each = enumerate(paste(remark$counts, "at", doses())),
    each_patients = enumerate(paste(count_of(remark$counts, "patient"), "at", doses())),
    cohort = as.character(remark$cohort),
    n = as.character(remark$n),
    counts = enumerate(unique(remark$counts), "or"),
    dlts = count_of(remark$dlt, "DLT"),
    events = count_of(remark$dlt, event_word(trial$rules)),
    event = event_word(trial$rules),
    event_name = trial$rules$event,
    whose = if (trial$arms$of_expansion) "expansion patients" else "patients",
    fraction = sprintf("%d of %d", remark$dlt, remark$n),
    rate = observed_rate(remark$n, remark$dlt),
    estimate = percent_against(remark$value, design$ei[1L]),
    cutoff = percent(remark$value),
    target = percent(design$target),
    interval = percent_range(design$ei),
    days = count_of(remark$value, "day"),
    day = iso_date(.Date(remark$value)),
    window = paste0(number(remark$window), "-day window"),
    need = past_need_text(trial, remark$doses),
    doubt = doubt_text(trial, remark$doses),
    leaders = part_labels(running_leaders(trial)),
    own_move = move_nouns[[trial$reason$own]],
    tolerated = tolerated_text(doses()),
    if_counted = if (remark[["bears"]]) " Counting it could change this result." else "",
    if_failures = if_failures_text(remark, trial$arms, other_dose()),
    count_of(remark$n, substring(name, 3L))
  )
}

tolerated_text <- function(doses) {
  if (length(doses) == 1L) {
    return(sprintf("a higher dose, %s, was tolerated but has", doses))
  }
  sprintf("higher doses, up to %s, were tolerated but have", doses[length(doses)])
}

if_failures_text <- function(remark, arms, other) {
  if (arms$status == "undetermined") {
    return("")
  }
  same <- identical(remark$other_dose, arms$dose)
  sprintf(" Counting them as failures would give %s.", if (same) "the same result" else other)
}

# "2 patients at 40 mg (level 3) and 1 patient at ..."
patients_by_dose <- function(design, positions) {
  counts <- tabulate(positions)
  at <- which(counts > 0L)
  enumerate(paste(count_of(counts[at], "patient"), "at", dose_names(design, at)))
}

# "patients P07 and P08 at 40 mg (level 3)". Those without an id are named by their row.
name_patients <- function(design, patients, rows, with_doses = TRUE) {
  groups <- split(patient_ids(patients, rows), patients$position[rows])
  named <- vapply(groups, function(group) {
    paste(if (length(group) == 1L) "patient" else "patients", enumerate_some(group, 12L))
  }, "")
  doses <- dose_names(design, as.integer(names(groups)))
  enumerate(if (with_doses) paste(named, "at", doses) else named)
}
