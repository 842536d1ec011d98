# The arms of a real trial and its recommended dose, as text and tables.

arm_status_labels <- c(
  open = "Open", waiting = "Waiting", complete = "Complete", futile = "Closed: futile",
  toxic = "Closed: toxic", above_toxic = "Closed: lower arm", excluded = "Closed: excluded"
)

# "3/20", with "(+2)" for outcomes that are not known.
outcome_cells <- function(arms, name) {
  pending <- arms[[paste0(name, "_pending")]]
  known <- arms[[if (name == "events") "n" else paste0(name, "_n")]] - pending
  paste0(arms[[name]], "/", known, ifelse(pending > 0L, sprintf(" (+%d)", pending), ""))
}

# A rate, with its interval in brackets.
interval_cells <- function(ends) {
  text <- sprintf(
    "%s (%s to %s)", rounded_percent(ends[[1L]]), rounded_percent(ends[[2L]]),
    rounded_percent(ends[[3L]])
  )
  ifelse(is.na(ends[[1L]]), "-", text)
}

shows_responses <- function(expansion, arms) {
  uses_responses(expansion) || any(arms$responses_pending < arms$responses_n)
}

pending_note <- function(cells) {
  if (any(grepl("(+", unlist(cells), fixed = TRUE))) {
    "In brackets with a plus sign: further patients whose outcome is pending or missing."
  }
}

event_note <- function(expansion) {
  if (!monitors_dlt(expansion)) sprintf("Event: %s.", sub("[.]$", "", expansion$event))
}

# A sentence for each arm: its status, and how far it is from a bound.
arm_sentences <- function(arms, expansion, design) {
  vapply(seq_len(nrow(arms)), function(i) {
    arm <- arms[i, ]
    paste("The arm at", dose_names(design, arm$dose), switch(arm$status,
      open = describe_open_arm(arm, expansion),
      waiting = describe_waiting_arm(arm, expansion, any(arms$dose > arm$dose)),
      complete = "is complete, and has met no bound.",
      toxic = sprintf(
        "is closed for toxicity, as is every higher dose: it has %s %s. The bound is %d.",
        count_of(arm$look_events, event_word(expansion)), describe_look(arm), arm$toxic_at
      ),
      futile = sprintf(
        "is closed for futility: it has %s %s, and needed at least %d.",
        count_of(arm$look_responses, "response"), describe_look(arm), arm$futile_at + 1L
      ),
      above_toxic = sprintf(
        "is closed, because %s is too toxic.", dose_names(design, arm$closed_by)
      ),
      excluded = paste(
        "is closed, because", if (isTRUE(arm[["limited"]])) "another part" else "the escalation",
        "has ruled out that dose."
      )
    ))
  }, "")
}

describe_look <- function(arm) {
  if (arm$n < arm$look) {
    sprintf("already, before its look at %s", count_of(arm$look, "patient"))
  } else {
    sprintf("in its %s%s", if (arm$n > arm$look) "first " else "", count_of(arm$look, "patient"))
  }
}

describe_open_arm <- function(arm, expansion) {
  lacking <- arm$futile_at + 1L - arm$look_responses
  to_close <- arm$toxic_at - arm$look_events
  more <- function(count, noun) count_of(count, if (arm$n > 0L) paste("more", noun) else noun)
  paste(collapse = " ", c(
    sprintf(
      "is open for %s until its %s look, at %d.", more(arm$look - arm$n, "patient"),
      if (arm$look == expansion$n) "last" else "next", arm$look
    ),
    if (isTRUE(to_close <= arm$look - arm$n + arm$look_events_pending)) {
      sprintf("It closes with %s.", more(to_close, event_word(expansion)))
    } else if (!is.na(to_close)) {
      "It cannot reach the toxicity bound by then."
    },
    if (isTRUE(lacking > 0L)) {
      sprintf("It needs %s to pass that look.", more(lacking, "response"))
    } else if (!is.na(lacking)) {
      "It has enough responses to pass that look."
    }
  ))
}

describe_waiting_arm <- function(arm, expansion, has_higher) {
  if (isTRUE(arm[["limited"]])) {
    return("takes no patient until the leading parts have ended, and allow that dose.")
  }
  if (arm$provisional) {
    return("takes no patient while the escalation's pending outcomes may exclude that dose.")
  }
  if (arm$n < arm$look) {
    return("takes no patient while pending outcomes in a lower arm could close it.")
  }
  to_close <- arm$toxic_at - arm$look_events
  lacking <- arm$futile_at + 1L - arm$look_responses
  paste(collapse = " ", c(
    sprintf(
      "takes no patient until its look at %s is decided, which depends on pending outcomes.",
      count_of(arm$look, "patient")
    ),
    if (isTRUE(to_close <= arm$look_events_pending)) {
      sprintf(
        "It closes%s with %s among the %d pending.",
        if (has_higher) ", with the higher arms," else "",
        count_of(to_close, event_word(expansion)), arm$look_events_pending
      )
    },
    if (isTRUE(lacking > 0L)) {
      sprintf(
        paste(
          "It needs %s among the %d pending or missing. These are not counted as failures unless",
          "they are recorded as no response."
        ),
        count_of(lacking, "response"), arm$look_responses_pending
      )
    }
  ))
}

# An escalation that has ended with no MTD stops the trial, whatever the arms show.
is_expanding <- function(x) {
  !is.null(x[["arms"]]) && (!is.na(x$mtd) || any(is_pending(x$patients)))
}

# The advice's first line, once the escalation is over.
arms_headline <- function(x) {
  arms <- x$arms
  open <- dose_names(x$design, arms$dose[arms$open])
  if (length(open) > 0L && sum(arms$n + arms$not_evaluable) == 0L) {
    sprintf(
      "End the escalation: the MTD is %s. The expansion can open at %s",
      dose_names(x$design, x$mtd), enumerate(open)
    )
  } else if (length(open) > 0L) {
    paste("Continue the expansion at", enumerate(open))
  } else if (any(arms$status == "waiting")) {
    "Wait: no arm of the expansion can take a patient until pending outcomes are known"
  } else if (any(arms$status == "complete")) {
    "Stop enrolment: the expansion is complete"
  } else {
    "Stop the trial: every arm of the expansion is closed"
  }
}

arm_blocks <- function(x) {
  arms <- x[["arms"]]
  if (is.null(arms)) {
    return(NULL)
  }
  expansion <- x$arm_rules
  columns <- list(
    "Arm" = dose_labels(x$design, arms$dose), "Status" = unname(arm_status_labels[arms$status]),
    "Patients" = sprintf("%d of %d", arms$n, expansion$n), "DLTs" = outcome_cells(arms, "dlt"),
    "Events" = if (!monitors_dlt(expansion)) outcome_cells(arms, "events"),
    "Responses" = if (shows_responses(expansion, arms)) outcome_cells(arms, "responses"),
    "Not evaluable" = if (any(arms$not_evaluable > 0L)) arms$not_evaluable
  )
  columns <- columns[lengths(columns) > 0L]
  c(
    list_block(arm_sentences(arms, expansion, x$design)),
    if (sum(arms$n + arms$not_evaluable) > 0L) {
      note <- c(event_note(expansion), pending_note(columns[-1L]))
      table_block(new_frame(columns), note = note, left = 1:2)
    }
  )
}

recommendation_headline <- function(x) {
  switch(x$status,
    recommended = paste("The rules recommend", dose_names(x$design, x$dose)),
    none = "The rules recommend no dose", undetermined = "No dose can be recommended yet"
  )
}

recommendation_table <- function(x, caption = NULL, key = caption) {
  arms <- x$estimates
  expansion <- x$expansion
  ends <- function(name) arms[paste0(name, c("_rate", "_lower", "_upper"))]
  status <- arm_status_labels[arms$status]
  # A dose of the escalation has no planned size to complete.
  if (isFALSE(x[["expansion_patients"]])) status[arms$status == "complete"] <- ""
  columns <- c(
    list(
      "Dose" = dose_labels(x$design, arms$dose),
      "Status" = unname(replace(status, arms$recommended, "Recommended"))
    ),
    stats::setNames(
      list(outcome_cells(arms, "events"), interval_cells(ends("tox"))),
      paste0(capitalise(event_word(expansion)), c("s", " rate"))
    ),
    if (shows_responses(expansion, arms)) {
      list(
        "Responses" = outcome_cells(arms, "responses"),
        "Response rate" = interval_cells(ends("response"))
      )
    },
    if (has_pooled(arms)) {
      list("Pooled responses" = sprintf(
        "%d/%d (%s)", arms$pooled_responses, arms$pooled_n,
        rounded_percent(arms$pooled_responses / pmax(arms$pooled_n, 1L))
      ))
    },
    if (!is.null(arms$utility)) {
      stats::setNames(
        list(fixed(arms$utility, 1L)), if (has_pooled(arms)) "Pooled utility" else "Utility"
      )
    }
  )
  table_block(
    new_frame(columns), caption, key, left = 1:2,
    c("Rates have exact 95% intervals.", event_note(expansion), pending_note(columns[-1L]))
  )
}

closure_sentences <- function(x) {
  arms <- x$estimates
  arm_sentences(arms, x$expansion, x$design)[arms$status %in% closed_statuses]
}

#' @export
as_blocks.i3p3_dose <- function(x, ...) {
  x <- upgrade_result(x)
  c(
    sentence_lines(x$reason, closure_sentences(x), caution_lines(x)), recommendation_table(x),
    check_blocks(x), closing_blocks(x)
  )
}

#' @export
glance.i3p3_dose <- function(x, ...) {
  own <- x$estimates[match(x$dose, x$estimates$dose), c("tox_rate", "response_rate")]
  row <- c(x[c("dose", "status", "randomised")], own, list(n = sum(x$estimates$n)))
  if (!is.null(x$estimates[["pooled_n"]])) {
    pooled <- x$estimates[match(x$dose, x$estimates$dose), ]
    row$pooled_response_rate <- pooled$pooled_responses / pooled$pooled_n
  }
  with_cautions(with_levels(new_frame(row), x$design), x)
}
