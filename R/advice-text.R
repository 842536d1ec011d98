# The core's reason for a decision, as "reason: action". Each kind of design explains its own rule.
# `trial` is from assess_trial(). Doses here are those of `trial$step`.

advice_reason <- function(trial, as_of) {
  design <- trial$design
  if (trial$held) {
    return(held_reason(trial))
  }
  if (!is.na(trial$gap$after)) {
    return(gap_reason(trial, as_of))
  }
  if (trial$limit$waits || trial$step$status == "none_allowed") {
    return(limited_reason(trial))
  }
  if (trial$decision == "wait") {
    return(paste0(capitalise(wait_reason(trial)), ": wait", resume_text(trial, as_of), "."))
  }
  switch(trial$reason$basis,
    start = sprintf(
      "%s: start at %s.",
      paste(c("No outcome is known yet", limit_clause(trial)), collapse = ", but "),
      dose_names(design, trial$dose)
    ),
    replace = sprintf(
      "The last patient of titration is not evaluable: replace the patient at %s.",
      dose_names(design, trial$dose)
    ),
    paste0(
      limited_step_reason(trial), ": ", step_action(trial),
      if (trial$decision == "stop" && trial$limit$provisional) {
        paste("; the MTD awaits the end of", part_labels(running_leaders(trial)))
      } else if (length(trial$mtds) > 1L) {
        "; the MTD awaits the pending outcomes"
      },
      "."
    )
  )
}

# Another part leaves this one no dose, for now or for good.
limited_reason <- function(trial) {
  if (!trial$limit$waits) {
    opened <- nrow(trial$patients) > 0L
    ending <- if (opened) "stop this part with no MTD" else "this part does not open"
    return(sprintf("%s: %s.", capitalise(not_allowed_text(trial, dose_above(trial, 0L))), ending))
  }
  started <- !trial$reason$basis %in% c("start", "replace")
  paste0(capitalise(if (started) limited_step_reason(trial) else limit_clause(trial)), ": wait.")
}

# The rule has no say at a dose that can never be given again.
limited_step_reason <- function(trial) {
  if (trial$current > trial$limit$possible && trial$reason$basis %in% c("rule", "weighed")) {
    return(paste(collapse = ", and ", c(
      not_allowed_text(trial, trial$current),
      if (!is.na(trial$limit$held)) not_allowed_text(trial, trial$limit$held)
    )))
  }
  move <- c("de-escalate", "stay", "escalate")[2L + sign(trial$limit$held - trial$current)]
  reason <- paste0(
    step_reason(trial),
    if (!is.na(move) && !trial$limit$at_top) paste(", so the design would", move)
  )
  paste(c(reason, limit_clause(trial)), collapse = "; but ")
}

# How result_actions() says why an outcome leads to a wait, and what the MTD then is.
action_words <- function(trial = NULL) {
  follows <- !is.null(trial[["part"]]$link)
  closed <- "the expansion has closed the next dose"
  c(
    hold = if (follows) "the next dose is not allowed" else closed,
    mtd = if (isTRUE(trial$limit$provisional)) "the provisional MTD is" else "the MTD is"
  )
}

held_reason <- function(trial) {
  step <- trial$step
  sprintf(
    "The escalation's rules give %s, which the expansion has closed: wait for the committee.",
    dose_names(step$design, step$next_position)
  )
}

step_reason <- function(trial) {
  reason <- trial$reason
  ended <- function(at) {
    sprintf("titration ended at %s, and its cohort must be filled before any rule applies", at)
  }
  switch(reason$basis,
    titrating = "titration has seen no DLT yet",
    titration_passed = "titration has passed its last dose with no DLT, so full cohorts start",
    titration_dlt = ended("the first DLT"),
    titration_moderate = ended(
      paste("a moderate toxicity in", count_of(reason$moderate, "patient"))
    ),
    titration_top = ended("the highest dose"),
    closed = closed_reason(trial),
    excluded = ,
    excluded_earlier = paste(
      c(exclusion_reason(trial), if (reason$model_goes_lower) rule_reason(trial)), collapse = "; "
    ),
    paste0(rule_reason(trial), limit_reason(trial), conflict_reason(trial))
  )
}

rule_reason <- function(trial) {
  step <- trial$step
  design <- step$design
  if (length(trial$weighed) > 0L) {
    return(weighed_reason(trial))
  }
  edited_reason(design, step$n[step$current], step$dlt[step$current]) %||%
    too_toxic_reason(design, step$engine, step) %||%
    explain_decision(design, step, dose_estimates(step))
}

# NULL unless the user has edited that cell.
edited_reason <- function(design, n, dlt) {
  edits <- design[["overrides"]]
  decision <- edits$decision[edits$n == n & edits$dlt == dlt]
  if (length(decision) > 0L) {
    sprintf("the design's edited table gives %s for %s", decision, observed_rate(n, dlt))
  }
}

exclusion_reason <- function(trial) {
  reason <- trial$reason
  step <- trial$step
  design <- step$design
  dose <- dose_names(design, reason$dose)
  if (reason$basis == "excluded_earlier") {
    counts <- if (reason$n > 0L) sprintf(" with DLTs in %d of %d", reason$dlt, reason$n)
    return(paste0(dose, " was excluded earlier", counts, ", permanently"))
  }
  by_counts <- function(cutoff) explain_exclusion(design, reason$n, reason$dlt, cutoff)
  rule <- if (reason$by_lowest_rule) {
    paste(by_counts(design$lowest_cutoff), "for the lowest dose")
  } else {
    edited_reason(design, reason$n, reason$dlt) %||% by_counts(design$exclusion_cutoff)
  }
  pending <- reason$n > step$n[reason$dose]
  paste0(
    if (pending || reason$dose != step$current) paste0("at ", dose, ", "),
    if (pending) "even if no pending patient has a DLT, ", rule
  )
}

limit_reason <- function(trial) {
  design <- trial$step$design
  switch(trial$reason$limit,
    too_few = sprintf(
      ", but escalation needs %s at this dose, which is %d more",
      count_of(design$min_evaluable, "evaluable patient"), trial$reason$missing
    ),
    lowest = ", but this is the lowest dose",
    highest = ", but this is the highest dose",
    excluded = sprintf(", but %s is excluded", dose_names(design, trial$step$wanted)),
    closed = sprintf(", but %s is temporarily closed", dose_names(design, trial$reason$closed))
  )
}

move_text <- function(from, to) {
  c("de-escalate to", "stay at", "escalate to")[2L + sign(to - from)]
}

step_action <- function(trial) {
  step <- trial$step
  whole <- if (is.null(trial[["part"]])) "the trial" else "this part"
  stop <- if (all(is.na(trial$mtds)) && !trial$limit$provisional) {
    paste("stop", whole, "with no MTD")
  } else if (anyNA(trial$mtds) || trial$limit$provisional) {
    "stop enrolment"
  } else if (!is.null(step$design[["expansion"]])) {
    "end the escalation and select the MTD"
  } else {
    "stop and select the MTD"
  }
  paste0(
    if (trial$reason$new_exclusion) {
      sprintf("exclude %s and all higher doses, and ", dose_names(step$design, trial$reason$dose))
    },
    switch(step$status,
      running = paste(
        move_text(step$current, step$next_position), dose_names(trial$design, trial$dose)
      ),
      no_safe_dose = stop,
      paste0(stop, ", as ", stop_reason(step, whole))
    )
  )
}

stop_reason <- function(step, whole = "the trial") {
  design <- step$design
  on_target <- design$stop_on_target
  switch(step$status,
    full = sprintf(
      "%s has its planned %s", if (is.null(design[["expansion"]])) whole else "it",
      count_of(design$n_max, "patient")
    ),
    consecutive = sprintf(
      "%d or more patients in a row have had this dose", design$stop_consecutive
    ),
    enough = sprintf("this dose has had %d or more patients", design$stop_at_n),
    dose_full = sprintf(
      "the next dose would be %s, which already has the maximum of %s",
      dose_names(design, max(1L, min(step$proposed, step$open))),
      count_of(design$max_at_dose, "patient")
    ),
    on_target = sprintf(
      "this dose has %d or more patients, and its probability of being on target (%s) reaches %s",
      on_target[["n"]],
      percent_against(dose_estimates(step)$p_target[step$current], on_target[["chance"]]),
      percent(on_target[["chance"]])
    ),
    ended = "the design has reached its end"
  )
}

# Each row of `results` as an instruction. `from` is the dose last given; an exclusion is named
# where it differs from `known`. `name` gives the doses' names.
result_actions <- function(results, from, known, name, words) {
  move <- ifelse(
    results$decision != "stop", paste(move_text(from, results$dose), name(results$dose)),
    ifelse(
      is.na(results$mtd), "stop with no MTD", paste("stop;", words[["mtd"]], name(results$mtd))
    )
  )
  move[results$decision == "wait"] <- paste("wait, as", words[["hold"]])
  excludes <- !is.na(results$excluded_from) & !(results$excluded_from == known) %in% TRUE
  as.character(
    ifelse(excludes, sprintf("exclude %s and above, %s", name(results$excluded_from), move), move)
  )
}
