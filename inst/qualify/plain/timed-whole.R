# More of the plain R trial in calendar time (timed.R): staggering, the committee's review,
# the rolling six and the expansion.

# The first day on which the latest cohort may take its next patient.
ref_gap_end <- function(design, patients, trial) {
  starts <- patients$start[patients$cohort == trial$cohort]
  if (is.null(design[["stagger"]]) || length(starts) == 0 || !(design$stagger_all || trial$first)) {
    return(0)
  }
  max(starts) + design$stagger[min(length(starts), length(design$stagger))]
}

# When follow-up alone ends a wait that holds `now`, or else the next `event`. The precision is that
# which ?i3p3_accrual gives.
ref_wait_ends <- function(now, event, waits, halvings = 32) {
  if (waits(event)) {
    return(event)
  }
  for (halving in seq_len(halvings)) {
    middle <- (now + event) / 2
    if (waits(middle)) now <- middle else event <- middle
  }
  event
}

# The first moment, of those up to `until`, at which `decides(moment)`; NA if there is none. Between
# two outcomes a wait can only end, so the moments just before each are enough to see whether it
# has.
ref_first_decision <- function(patients, until, decides, changes = NULL) {
  since <- max(patients$start[patients$cohort > 0])
  events <- c(patients$end, changes)
  moments <- sort(unique(c(since, events, events - 1e-6, patients$start, until)))
  moments <- moments[moments >= since & moments <= until + 1e-9]
  first <- Position(decides, moments)
  if (is.na(first) || first == 1 || moments[first] %in% events) {
    return(moments[first])
  }
  ref_wait_ends(moments[first - 1], moments[first], Negate(decides))
}

# When the patient who is held on the day `now` is next considered.
ref_hold_ends <- function(design, patients, now, trial, halt, review) {
  events <- c(patients$end, patients$assessed[patients$response], trial$limits$day)
  event <- min(events[events > now + 1e-9], trial$due)
  if (is.finite(trial$due) || trial$full) {
    return(event)
  }
  # The outcomes that come at `event` itself are left unknown.
  patients$end <- ifelse(patients$end > now + 1e-9, event + 1, patients$end)
  trial$limits <- trial$limits[trial$limits$day <= now + 1e-9, ]
  ref_wait_ends(now, event, halvings = if (review > 0) 32 else 16, function(day) {
    then <- ref_arrival(design, patients, day, trial, halt)
    is.na(then$place[1]) && !then$full
  })
}

# As ref_arrival(), with `due`: when the wait ends, if it is for a gap or for the committee.
ref_paced_arrival <- function(design, patients, now, before, halt, review) {
  trial <- ref_arrival(design, patients, now, before, halt)
  trial$due <- Inf
  if (!isTRUE(trial$place[2] > 0)) {
    return(trial)
  }
  due <- if (trial$cohort == before$cohort) {
    ref_gap_end(design, patients, trial)
  } else if (review == 0) {
    0
  } else {
    decides <- function(moment) {
      then <- lapply(patients, `[`, patients$start <= moment + 1e-9)
      found <- ref_arrival(design, then, moment, replace(before, "open", before$was_open), halt)
      stopped <- found$full && sum(then$cohort > 0) < design$n_max
      found$place[1] %in% 0 || found$place[2] > before$cohort || stopped
    }
    first_until <- function(day) ref_first_decision(patients, day, decides, before$limits$day)
    early <- first_until(now - review)
    review + if (is.na(early)) first_until(now) else early
  }
  if (due <= now + 1e-9) {
    return(trial)
  }
  current <- if (halt) c(patients$dose[ref_last_cohort(patients, now)], 1)[1] else before$dose
  dose <- ref_backfill_dose(design, patients, now, current, min(trial$open, trial$limit$allowed))
  modifyList(before, list(place = c(dose, 0), due = due, open = trial$open, full = FALSE))
}

# The table of the rolling six. Gives the dose for whoever comes `now`: NA to wait, and 0 at the
# end.
ref_rolling_dose <- function(known, d) {
  open <- sum(cumsum(known$y >= 2) == 0)
  if (open == 0) {
    return(0)
  }
  passes <- known$m[d] == known$n[d] && known$n[d] >= 3 || known$n[d] == 6 && known$m[d] >= 5
  to <- min(d + passes, open)
  if (known$n[to] < 6) to else if (known$c[to] > 0) NA else 0
}

# The first doses of a rolling six whose patients come every `gap` days.
ref_rolling_trial <- function(design, gap, fate, review = 0) {
  patients <- list(dose = NULL, cohort = NULL, start = NULL, end = NULL, fate = NULL, late = NULL)
  trial <- list(dose = design$start, cohort = 1, first = TRUE)
  dose_at <- function(moment) ref_rolling_dose(ref_known(design, patients, moment), trial$dose)
  moves <- function(moment) !dose_at(moment) %in% c(NA, trial$dose)
  for (now in gap * 0:1e4) {
    to <- if (now == 0) trial$dose else dose_at(now)
    if (to %in% 0) break
    if (isTRUE(to != trial$dose) && !is.na(ref_first_decision(patients, now - review, moves))) {
      first <- ref_known(design, patients, now)$n[to] == 0
      trial <- list(dose = to, cohort = trial$cohort + 1, first = first)
    }
    if (to %in% trial$dose && ref_gap_end(design, patients, trial) <= now + 1e-9) {
      k <- fate(length(patients$dose) + 1)
      patients <- Map(c, patients, list(to, trial$cohort, now, now + k$days, k$fate, Inf))
    }
  }
  open <- sum(cumsum(ref_known(design, patients, 1e9)$y >= 2) == 0)
  list(patients = patients, mtd = if (open > 0) open else NA)
}

# One arm's status on the day `now`: "toxic", "futile", "open", "waiting" or "complete". `doubt` is
# the look at which it waits and may yet be toxic.
ref_arm_status <- function(e, arm, now, response_days) {
  bounds <- reference_bounds(e)
  dosed <- nrow(arm)
  arm <- arm[arm$evaluable | arm$end > now + 1e-9, ]
  status <- vapply(seq_along(e$looks), function(k) {
    first <- head(arm, e$looks[k])
    over <- first$end <= now + 1e-9
    assessed <- first$start + response_days <= now + 1e-9
    events <- sum(first$event[over])
    most_responses <- e$looks[k] - sum(!first$response[assessed])
    cases <- c(
      toxic = events >= bounds$toxic_at[k],
      futile = dosed >= e$looks[k] && most_responses <= bounds$futile_at[k],
      open = nrow(first) < e$looks[k], doubt = events + sum(!over) >= bounds$toxic_at[k],
      waiting = sum(first$response[assessed]) <= bounds$futile_at[k], complete = TRUE
    )
    names(which(cases))[1]
  }, "")
  # A look that the arm has not reached counts only once it has passed those before it, or they lack
  # only patients who left.
  passed <- status == "complete" | dosed > e$looks | dosed == e$looks & status == "open"
  status <- status[seq_len(match(FALSE, passed, length(status)))]
  gravest <- intersect(c("toxic", "futile", status[status != "complete"], "complete"), status)[1]
  list(
    status = sub("doubt", "waiting", gravest), size = nrow(arm),
    doubt = if (gravest == "doubt") e$looks[match("doubt", status)] else Inf
  )
}

# The status of every arm, from the lowest dose up.
ref_arm_statuses <- function(e, patients, doses, now, response_days) {
  own <- lapply(doses, function(d) {
    ref_arm_status(e, patients[patients$dose == d, ], now, response_days)
  })
  part <- function(name) sapply(own, `[[`, name)
  status <- part("status")
  undecided <- cummin(c(Inf, part("doubt")))[seq_along(doses)]
  status[status == "open" & part("size") >= undecided] <- "waiting"
  replace(status, cumsum(status == "toxic") > 0, "toxic")
}

# Places the `patients` of a simulated expansion anew, one every `gap` days from `opens` on. They
# have `days` until their outcome of toxicity is known, `evaluable`, `event` and `response`.
ref_timed_expansion <- function(e, doses, patients, opens, gap, response_days, hold = FALSE) {
  patients[c("dose", "start", "end")] <- 0
  count <- turn <- 0
  now <- opens
  repeat {
    dosed <- patients[seq_len(count), ]
    status <- ref_arm_statuses(e, dosed, doses, now, response_days)
    later <- c(dosed$end, dosed$start + response_days)
    later <- later[later > now + 1e-9]
    if (any(status == "open")) {
      turn <- c(which(status == "open" & seq_along(doses) > turn), which(status == "open"))[1]
      count <- count + 1
      if (count > nrow(patients)) stop("Plain R has a place for one more patient")
      patients[count, c("dose", "start", "end")] <- c(doses[turn], now, now + patients$days[count])
    } else if (length(later) == 0) {
      return(dosed)
    }
    now <- if (hold && !any(status == "open")) min(later) else now + gap
  }
}

# The first day on which no outcome that is still to come can change the recommendation or its data.
ref_expansion_end <- function(e, doses, patients, response_days) {
  responses <- e$arms > 1 || !is.null(e$response_limit) || !is.null(e$utility)
  known <- ifelse(responses & patients$evaluable, patients$start + response_days, patients$end)
  last <- ref_arm_statuses(e, patients, doses, Inf, response_days)
  from <- max(patients$start, known[patients$dose %in% doses[last == "complete"]])
  Find(x = sort(c(from, known, patients$end)), function(day) {
    worst <- patients
    worst[patients$end > day + 1e-9, c("event", "evaluable")] <- TRUE
    worst$end <- pmin(worst$end, day)
    closed <- function(own) {
      ref_arm_statuses(e, own, doses, day, response_days) %in% c("toxic", "futile")
    }
    day >= from && identical(closed(patients), last != "complete") &&
      identical(closed(worst), last != "complete")
  })
}
