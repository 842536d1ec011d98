# The reasons that come from pending outcomes and from backfill; see advice-text.R.

closed_reason <- function(trial) {
  step <- trial$step
  at <- trial$reason$closed
  sprintf(
    paste(
      "the patients who have finished at %s would by themselves exclude it, with DLTs in %s, so it",
      "and all higher doses are closed while its other outcomes are pending"
    ),
    dose_names(step$design, at), observed_rate(step$n[at], step$dlt[at])
  )
}

conflict_reason <- function(trial) {
  reason <- trial$reason
  from <- reason$conflict
  step <- trial$step
  if (!is.na(from) && !pools_conflicts(step$design$backfill)) {
    sprintf(
      "; but %s has DLTs in %s, which calls for de-escalation%s", dose_names(step$design, from),
      observed_rate(step$n[from], step$dlt[from]),
      if (from == 1L) ", and is the lowest dose" else ""
    )
  } else if (!is.na(from)) {
    sprintf(
      "; but backfilled %s has DLTs in %s, and pooled from there up to this dose, %s calls for %s",
      dose_names(step$design, from), observed_rate(step$n[from], step$dlt[from]),
      observed_rate(reason$pooled[1L], reason$pooled[2L]), move_nouns[[reason$pooled_decision]]
    )
  }
}

move_nouns <- c(E = "escalation", S = "a stay", D = "de-escalation", DU = "de-escalation")

# What is known at the current dose, and what the rule for pending outcomes concludes.
weighed_reason <- function(trial) {
  step <- trial$step
  conclusion <- if (pending_rule(step$design) == "predict") {
    predicted_reason(trial)
  } else if (is_rolling(step$design)) {
    rolling_reason(step)
  } else if (supports(step$design, "table")) {
    imputed_reason(trial)
  } else {
    paste0(
      "with the pending patients weighted by their follow-up, ",
      explain_decision(step$design, step, list(estimate = trial$estimates[, 1L])),
      if (step$hold == "none_clear") ", but no patient at this dose has finished without a DLT"
    )
  }
  paste0(known_reason(trial, trial$weighed), "; ", conclusion)
}

known_reason <- function(trial, pending) {
  step <- trial$step
  at <- step$current
  dose <- dose_names(step$design, at)
  positions <- trial$patients$position[pending]
  days <- trial$patients$followup[pending][order(positions)]
  paste0(
    if (step$n[at] == 0L) {
      sprintf("no patient at %s has finished", dose)
    } else {
      sprintf("%d of the %d who finished at %s had a DLT", step$dlt[at], step$n[at], dose)
    },
    ", and the outcome is pending for ",
    name_patients(trial$design, trial$patients, pending, any(positions != step$positions[at])),
    if (!anyNA(days) && length(days) <= 12L && !is_rolling(step$design)) {
      sprintf(" after %s of %s", enumerate(number(days, 3L)), count_of(step$design$window, "day"))
    }
  )
}

predicted_reason <- function(trial) {
  step <- trial$step
  limits <- predict_limits(step$design)
  p <- trial$probabilities
  at_top <- step$current >= min(step$open, trial$reason$closed - 1L, na.rm = TRUE)
  shown <- c(
    percent_against(p[1L], c(0, limits$escalate)), percent_against(p[2L], 0:1),
    percent_against(p[3L], c(0, limits$deescalate, 1))
  )
  paste0(
    "the probabilities are ", enumerate(paste(shown, c(
      if (at_top) "to escalate (no higher dose is open)" else "to escalate", "to stay",
      if (step$current == 1L) "to exclude this lowest dose" else "to de-escalate"
    ))),
    switch(trial$reason$wait,
      unsure = if (limits$escalate == 1) {
        ", and an escalation waits until no pending outcome could change it"
      } else {
        paste(", and an escalation needs", percent(limits$escalate))
      },
      risky = paste(
        ", and a stay waits while the last probability is above", percent(limits$deescalate)
      ),
      none = if (trial$reason$own == "S" && p[3L] > 0) {
        paste(", and the last probability is within the limit of", percent(limits$deescalate))
      }
    )
  )
}

imputed_reason <- function(trial) {
  design <- trial$step$design
  n <- trial$step$treated
  dlt <- trial$step$dlt[trial$step$current]
  if (!is_below(dlt / n, design$boundaries[2L])) {
    return(paste("even if none of them has a DLT,", explain_cell(design, n, dlt, -1L)))
  }
  rate <- trial$reason$imputed
  target <- design$target
  boundaries <- boin_boundaries(design)
  paste0(
    "with their outcomes imputed, the DLT rate of ", percent_against(rate, design$boundaries),
    if (trial$reason$own == "E") {
      paste(" is at or below the escalation boundary of", boundaries[1L])
    } else if (is_below(rate, design$boundaries[2L])) {
      paste(" is between the boundaries of", enumerate(boundaries))
    } else {
      paste0(
        " is at or above the de-escalation boundary of ", boundaries[2L],
        if (trial$reason$own == "S") {
          sprintf(", but the %s seen so far is below the target", observed_rate(n, dlt, target))
        }
      )
    }
  )
}

wait_reason <- function(trial) {
  patients <- trial$patients
  awaited <- trial$awaited
  known <- function(why) paste0(known_reason(trial, awaited), "; ", why)
  switch(trial$reason$wait,
    unsure = ,
    risky = paste0(weighed_reason(trial), limit_reason(trial)),
    lowest_closed = paste0(
      closed_reason(trial), ", for ", name_patients(trial$design, patients, awaited, FALSE)
    ),
    none_finished = known("a decision needs a patient who has finished"),
    most_pending = known("that is more than half of the patients at this dose"),
    none_clear = known("an escalation needs a patient who has finished without a DLT"),
    too_few = known(
      sprintf("an escalation needs %d who have finished", trial$step$design$min_evaluable)
    ),
    no_room = no_room_reason(trial),
    stop_in_doubt = sprintf(
      "the trial would stop, as %s, but that depends on the pending outcome of %s",
      stop_reason(trial$step), name_patients(trial$design, patients, awaited)
    ),
    model_stop = known("the patients who have finished would by themselves end the escalation"),
    paste0(
      "the outcome is pending for ",
      name_patients(
        trial$design, patients,
        if (depends_on_time(trial$step$design)) awaited else which(is_pending(patients))
      ),
      if (trial$reason$wait == "none" && !trial$current %in% patients$position[awaited]) {
        ", and could change what comes next"
      }
    )
  )
}

no_room_reason <- function(trial) {
  step <- trial$step
  sprintf(
    "%s has its 6 patients, and the outcome is pending for %s",
    dose_names(step$design, step$next_position),
    name_patients(trial$design, trial$patients, trial$awaited, FALSE)
  )
}

gap_reason <- function(trial, as_of) {
  days <- trial$resume_in
  sprintf(
    "Dosing is staggered, and the next patient must follow %s by at least %s: wait %s.",
    name_patients(trial$design, trial$patients, trial$gap$after), count_of(trial$gap$days, "day"),
    if (is.null(as_of)) count_of(days, "more day") else paste("until", iso_date(as_of + days))
  )
}

resume_text <- function(trial, as_of) {
  days <- trial$resume_in
  if (is.na(days)) {
    ""
  } else if (days == 0) {
    " until the data are brought up to date"
  } else {
    sprintf(
      ", %s if no further DLT comes",
      if (is.null(as_of)) count_of(days, "more day") else paste("until", iso_date(as_of + days))
    )
  }
}
