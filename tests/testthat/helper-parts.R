# Two linked parts in plain R, on top of helper-timed.R; and simulated parts, taken through the
# advice.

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

# A design that can exclude a dose with no DLT at all stops on a pending patient in a simulation,
# and does not in a real trial.
random_part <- function(kind) {
  repeat {
    design <- random_dated_design(kind)
    stops <- vapply(1:4, FUN.VALUE = NA, function(n) {
      none <- numeric(dose_count(design))
      any(i3p3_select_mtd(design, n = replace(none, 1, n), dlt = none)$estimates$excluded)
    })
    if (!any(stops)) {
      return(design)
    }
  }
}

random_needs <- function(follower, leader) {
  levels <- sort(sample(0:dose_count(leader), dose_count(follower), replace = TRUE))
  levels <- pmin(levels, seq_along(levels) + pick(0, 1, 1))
  level_of(leader, replace(levels, levels == 0, NA))
}

# Each part's advice on `oc`'s one kept trial, just before `part` doses a patient on `day`. A
# leading part's first dose at that very moment can be what clears a level.
parts_advice_on <- function(oc, day, f = i3p3_next_dose, part = "") {
  logs <- Map(oc$parts, names(oc$parts), f = function(own, name) {
    rows <- own[["whole_trials"]] %||% own[["trials"]]
    dosed <- sum(rows$start_date < day | rows$start_date == day & name != part)
    if (!is.null(rows)) simulated_log(rows, dosed + 1, day, own$accrual)
  })
  f(oc$trial, logs, as_of = day)
}

# With `halt`, every simulated patient of a following part has the place that the advice offers.
expect_parts_replayed <- function(oc) {
  rows <- oc[["whole_trials"]] %||% cbind(oc$trials, expansion = FALSE)
  for (i in which(rows$part %in% names(oc$trial$needs))) {
    advice <- parts_advice_on(oc, rows$start_date[i], part = rows$part[i])[[rows$part[i]]]
    testthat::expect_true(offers_place(advice, rows[i, ]), label = paste("The place in row", i))
    testthat::expect_match(advice$reason, "^[^:]+: [^:]+[.]$")
  }
  end <- max(rows$start_date) + 400
  last <- parts_advice_on(oc, end)
  selected <- parts_advice_on(oc, end, i3p3_select_mtd)
  for (name in names(last)) {
    testthat::expect_equal(last[[name]]$departures, character())
    testthat::expect_equal(last[[name]]$decision, "stop")
    testthat::expect_equal(selected[[name]]$mtd, rows$mtd[match(name, rows$part)])
  }
}

# A combination that stays one level behind the monotherapy.
two_parts <- function(..., mono = list(), combo = list()) {
  part <- function(doses, settings) {
    do.call(i3p3_design, modifyList(list(target = 0.3, doses = doses, window = 28), settings))
  }
  i3p3_parallel(
    mono = part(c(10, 20, 40, 80), mono),
    combo = part(data.frame(A = c(10, 20, 40), B = 200), combo),
    needs = list(combo = list(mono = c(2, 3, 4))), ...
  )
}

two_truths <- list(mono = c(0.05, 0.15, 0.3, 0.5), combo = c(0.1, 0.25, 0.45))

parts_day <- function(days) as.Date("2026-01-01") + days

# The monotherapy's outcomes at level 2 are known on day 60, and those at level 3 on day 100.
two_parts_log <- data.frame(
  Patient = sprintf("P%02d", 1:12), Part = rep(c("mono", "combo"), c(9, 3)),
  Cohort = rep(c(1:3, 1), each = 3), Level = rep(c(1:3, 1), each = 3), DLT = "No",
  start_date = parts_day(c(0:2, 30:32, 70:72, 61:63))
)
