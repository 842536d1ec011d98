# Two linked parts in plain R, on top of timed.R.

# *Limits* have a row for each `day` from which they hold.
ref_no_limits <- data.frame(day = 0, allowed = Inf, possible = Inf, final = TRUE, stays = FALSE)

ref_limit_on <- function(limits, day) lapply(limits, `[`, max(which(limits$day <= day + 1e-9)))

# The `day` and the `dose` of the first patient. The dose is 0 if there never is one.
ref_opening <- function(design, limits, review) {
  day <- 0
  reviewed <- FALSE
  repeat {
    limit <- ref_limit_on(limits, day)
    dose <- min(design$start, limit$possible, if (limit$stays) max(limit$allowed, 1))
    if (dose == 0 || dose <= limit$allowed && (reviewed || day == 0)) {
      return(list(day = day, dose = dose))
    }
    reviewed <- reviewed || dose <= limit$allowed
    day <- if (dose <= limit$allowed) day + review else min(limits$day[limits$day > day + 1e-9])
  }
}

# As ref_timed_decision(), with a dose that is not allowed held back.
ref_held_decision <- function(design, patients, now, trial) {
  limit <- trial$limit
  trial <- if (any(ref_last_cohort(patients, now))) {
    ref_timed_decision(design, patients, now, trial)
  } else {
    modifyList(trial, list(to = min(design$start, limit$possible)))
  }
  if (isTRUE(trial$to > limit$allowed)) {
    has_room <- isTRUE(ref_known(design, patients, now)$n[limit$allowed] < design$max_at_dose)
    trial$to <- if (limit$stays && has_room) limit$allowed else NA
  }
  trial
}

# The levels that a finished plain `run` had cleared on the day `now`, those that it still could,
# and whether it had ended.
ref_clearance <- function(design, run, now, halt) {
  if (now >= run$duration - 1e-9) {
    return(c(rep(max(run$mtd, 0, na.rm = TRUE), 2), 1))
  }
  # Without `halt`, a stop is final.
  if (!halt) now <- min(now, run$stopped)
  patients <- lapply(run$patients, `[`, run$patients$start <= now + 1e-9)
  state <- run$trail[[length(patients$dose)]]
  state$open <- state$was_open
  found <- ref_arrival(design, patients, now, state, halt)
  moves_on <- isTRUE(found$place[1] > 0 & found$place[2] > state$cohort)
  decides <- moves_on || found$place[1] %in% 0 || found$full
  open <- if (halt || decides) found$open else state$was_open
  stayed <- patients$fate != "X" | patients$end > now + 1e-9
  has_decided <- any(stayed & patients$cohort > 0 & patients$cohort < state$cohort)
  dose <- if (moves_on) found$place[1] else if (has_decided) state$dose else 1
  c(min(dose - 1, open), open, open == 0)
}

# The limits that a plain `run` of the `leader` sets to a part with these `needs`.
ref_limits <- function(leader, run, halt, needs, together, stays) {
  on <- function(day) ref_clearance(leader, run, day, halt)
  events <- sort(unique(unlist(run$patients[c("start", "end")])))
  days <- events
  for (i in seq_along(events)[-1]) {
    day <- events[i - 1]
    while (day < events[i] - 1e-6) {
      then <- on(day)
      day <- ref_wait_ends(day, events[i] - 1e-6, function(later) identical(on(later), then))
      if (day < events[i] - 1e-6) days <- c(days, day)
    }
  }
  days <- sort(days)
  cleared <- vapply(days, on, numeric(3))
  within <- function(levels) colSums(outer(replace(needs, is.na(needs), 0), levels, `<=`))
  final <- cleared[3, ] == 1
  limits <- data.frame(
    day = days, allowed = within(cleared[1, ]) * (together | final),
    possible = within(cleared[2, ]), final = final, stays = stays
  )
  limits[c(TRUE, rowSums(limits[-1, -1] != limits[-nrow(limits), -1]) > 0), ]
}
