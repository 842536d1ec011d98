# A trial in calendar time in plain R, written from the rules alone. It keeps a list of patients and
# works everything out afresh at each arrival; the probabilities come from listing every way that
# the pending patients could turn out.

# What is known of each dose at time `now`.
ref_known <- function(design, patients, now) {
  over <- patients$end <= now + 1e-9
  count <- function(which) tabulate(patients$dose[which], length(design$doses))
  late <- patients$late <= now + 1e-9 & design$late_dlt == "count"
  y <- count(over & patients$fate == "T" | late)
  m <- count(over & patients$fate == "N" & !late)
  list(
    y = y, m = m, c = count(!over), n = y + m + count(!over),
    pending_dose = patients$dose[!over], weight = (now - patients$start[!over]) / design$window
  )
}

ref_excluded <- function(design, dose, n, y) {
  n > 0 && (ref_cell(design, n, y) == "DU" || dose == 1 && ref_lowest_fails(design, n, y))
}

# The highest dose below the first whose `y` DLTs in `n` exclude it.
ref_open <- function(design, n, y) {
  sum(cumsum(vapply(seq_along(n), function(d) ref_excluded(design, d, n[d], y[d]), NA)) == 0)
}

# The same for every moment up to `now`, just before and just after any dosing.
ref_open_throughout <- function(design, patients, now) {
  moments <- unlist(patients[c("start", "end", "late")])
  waits <- identical(design$pending, "wait") && is.null(design$backfill)
  open_at <- function(time, margin) {
    known <- ref_known(design, lapply(patients, `[`, patients$start < time + margin), time)
    excluded <- function(d, n) known$y[d] > 0 && ref_excluded(design, d, n[d], known$y[d])
    sum(cumsum(vapply(seq_along(known$n), function(d) {
      excluded(d, known$n) && (!waits || excluded(d, known$y + known$m))
    }, NA)) == 0)
  }
  # Nothing is excluded before the first DLT.
  first_dlt <- min(patients$end[patients$fate == "T"], patients$late, Inf)
  moments <- unique(moments[moments <= now + 1e-9 & moments >= first_dlt - 1e-6])
  margins <- rep(c(-1e-7, 1e-7), each = length(moments))
  min(length(design$doses), unlist(Map(open_at, c(moments, moments), margins)))
}

ref_move <- function(design, n, y) c(E = 1, S = 0, D = -1, DU = -1)[[ref_cell(design, n, y)]]

ref_more_dlts <- function(y, m, weight) {
  ways <- as.matrix(expand.grid(rep(list(0:1), length(weight))))
  more <- rowSums(ways)
  prob <- apply(ways, 1, function(toxic) prod((1 - weight)[toxic == 1])) *
    beta(y + more + 1, m + length(weight) - more + 1)
  as.vector(tapply(prob, more, sum)) / sum(prob)
}

ref_predict <- function(design, known, d, open) {
  if (known$y[d] + known$m[d] == 0) {
    return(NA)
  }
  more <- ref_more_dlts(known$y[d], known$m[d], known$weight[known$pending_dose == d])
  dlts <- known$y[d] + 0:known$c[d]
  moves <- vapply(dlts, ref_move, 0, design = design, n = known$n[d])
  moves[moves == 1 & (d >= open || known$n[d] < design$min_evaluable)] <- 0
  if (d == 1) {
    ends <- vapply(dlts, ref_excluded, NA, design = design, dose = 1, n = known$n[1])
    moves <- ifelse(ends, -1, pmax(moves, 0))
  }
  probs <- vapply(-1:1, function(move) sum(more[moves == move]), 0)
  move <- max(which.max(decimal(probs)) - 2, 1 - d)
  bars <- if (is.list(design$pending)) design$pending else list(escalate = 1, deescalate = 0.15)
  sure <- if (bars$escalate == 1) all(moves == 1) else probs[3] >= bars$escalate
  waits <- c(FALSE, probs[1] > bars$deescalate, known$m[d] == 0 || !sure)
  if (waits[move + 2]) NA else d + move
}

ref_tite_boin <- function(design, known, d) {
  y <- known$y[d]
  n <- known$n[d]
  if (y / n >= design$boundaries[2]) {
    return(d - 1)
  }
  if (known$c[d] / n > 0.5) {
    return(NA)
  }
  q <- (y + design$target / 2) / (y + known$m[d] + 1)
  rate <- (y + sum(1 - known$weight[known$pending_dose == d]) * q / (1 - q)) / n
  below <- decimal(y / n - design$target) < 0
  d + (below && rate <= design$boundaries[1]) - (!below && rate >= design$boundaries[2])
}

ref_tite_crm <- function(design, known, d, open, last_rate) {
  b <- seq(-8, 8, length.out = 801)
  rates <- outer(design$skeleton, exp(b), `^`)
  log_density <- dnorm(b, 0, sqrt(design$prior_var), log = TRUE) +
    colSums(known$y * log(pmax(rates, 1e-300)) + known$m * log1p(-rates)) +
    colSums(log1p(-known$weight * rates[known$pending_dose, , drop = FALSE]))
  estimates <- design$skeleton^exp(weighted.mean(b, exp(log_density - max(log_density))))
  may_climb <- decimal(last_rate - design$hold_above) <= 0
  to <- which.min(abs(estimates - design$target)[seq_len(min(d + may_climb, open))])
  waits <- known$c[d] > 0 && known$n[d] >= design$min_evaluable
  if (to <= d || known$m[d] > 0) to else if (waits) NA else d
}

# The table's move for the finished patients at `doses`, pooled.
ref_pooled <- function(design, known, doses) {
  n <- sum((known$y + known$m)[doses])
  if (n == 0) 1 else ref_move(design, n, sum(known$y[doses]))
}

ref_after_backfill <- function(design, known, d, backfilled) {
  says <- function(doses) ref_pooled(design, known, doses)
  if (identical(design$backfill$conflict, "lowest")) {
    return(min(d + says(d), Filter(function(b) says(b) < 0, seq_len(d - 1)) - 1))
  }
  conflicts <- Filter(function(b) says(b) < max(says(d), 0), sort(backfilled[backfilled < d]))
  b <- if (length(conflicts) > 0) max(conflicts) else d
  if (says(b:d) >= 0 || b == d) {
    return(d + says(b:d))
  }
  max(b - 1, Filter(function(k) says(b:k) >= 0, b:(d - 1)))
}

ref_backfill_dose <- function(design, patients, now, d, open) {
  gone <- patients$fate == "X" & patients$end <= now + 1e-9
  if (sum(patients$cohort == 0 & !gone) >= c(design$backfill$total, 0)[1]) {
    return(NA)
  }
  known <- ref_known(design, patients, now)
  lower <- seq_len(min(d - 1, open))
  closed <- vapply(lower, function(b) {
    pool <- if (design$backfill$conflict == "pool") b + 0:1 else b
    ref_pooled(design, known, b) == -1 && ref_pooled(design, known, pool) == -1
  }, NA)
  seen <- patients$dose[patients$response & patients$assessed <= now + 1e-9]
  active <- (!design$backfill$needs_response | lower >= min(seen, Inf)) &
    lower >= c(design$backfill$from, 1)[1]
  room <- known$n[lower] > 0 & known$n[lower] < min(design$backfill$cap, design$max_at_dose)
  rev(c(NA, lower[room & active & cumsum(closed) == 0]))[1]
}

ref_rule_name <- function(design) if (is.list(design$pending)) "predict" else design$pending

# The dose that the design wants, or NA to wait.
ref_wanted <- function(design, patients, known, d, open, last_rate) {
  if (ref_rule_name(design) == "wait") {
    ref_after_backfill(design, known, d, unique(patients$dose[patients$cohort == 0]))
  } else if (design$kind == "crm") {
    ref_tite_crm(design, known, d, open, last_rate)
  } else if (d > open) {
    open
  } else if (known$c[d] == 0) {
    d + ref_move(design, known$n[d], known$y[d])
  } else if (ref_rule_name(design) == "tite") {
    ref_tite_boin(design, known, d)
  } else {
    ref_predict(design, known, d, open)
  }
}

ref_has_dlt <- function(design, patients, now) {
  patients$fate == "T" & patients$end <= now + 1e-9 |
    patients$late <= now + 1e-9 & design$late_dlt == "count"
}

# The patients of the latest main cohort in which anyone is still evaluable.
ref_last_cohort <- function(patients, now) {
  counted <- patients$cohort > 0 & !(patients$fate == "X" & patients$end <= now + 1e-9)
  counted & patients$cohort == max(0, patients$cohort[counted])
}

# With `halt`, may the latest cohort take another patient?
ref_may_fill <- function(design, patients, now, trial) {
  if (!any(ref_last_cohort(patients, now))) {
    return(TRUE)
  }
  known <- ref_known(design, patients, now)
  decided <- ref_timed_decision(design, patients, now, trial, may_wait = FALSE)
  closed <- ref_rule_name(design) != "tite" &&
    trial$dose > ref_open(design, known$y + known$m, known$y)
  own_dlt <- any(ref_has_dlt(design, patients, now)[patients$cohort == trial$cohort])
  if (identical(design$backfill$conflict, "lowest")) {
    below <- seq_len(min(trial$dose, patients$dose[ref_last_cohort(patients, now)]) - 1)
    closed <- closed || any(vapply(below, ref_pooled, 0, design = design, known = known) < 0)
  }
  trial$dose <= decided$open && !closed && !(own_dlt && isTRUE(decided$wanted < trial$dose))
}

# `trial` with `to`, the next main cohort's dose: NA to wait, and 0 to stop.
ref_timed_decision <- function(design, patients, now, trial, may_wait = TRUE) {
  rule <- ref_rule_name(design)
  over <- patients$end <= now + 1e-9
  last <- ref_last_cohort(patients, now)
  if (may_wait && rule == "wait" && !all(over[last])) {
    return(modifyList(trial, list(to = NA)))
  }
  known <- ref_known(design, patients, now)
  d <- patients$dose[last][1]
  open <- trial$open <- min(trial$open, ref_open(design, known$n, known$y))
  if (rule != "tite") open <- min(open, ref_open(design, known$y + known$m, known$y))
  open <- min(open, trial$limit$possible)
  last_rate <- mean(ref_has_dlt(design, patients, now)[last])
  to <- if (open > 0) ref_wanted(design, patients, known, d, open, last_rate) else NA
  to <- min(max(to, 1), open, if (known$n[d] < design$min_evaluable) d)
  if (isTRUE(to > d & known$y[d] + known$m[d] < design$min_evaluable)) to <- NA
  stops <- trial$open == 0 | trial$limit$possible == 0 |
    to %in% d & known$n[d] >= design$stop_at_n | isTRUE(known$n[to] >= design$max_at_dose)
  modifyList(trial, list(to = if (stops) 0 else to, wanted = to))
}

# `trial` with `place`: the dose and cohort (0 for backfill) of whoever comes `now`. The dose is NA
# if there is no place, and 0 once enrolment is over.
ref_arrival <- function(design, patients, now, trial, halt) {
  placed <- function(dose, cohort = 0) modifyList(trial, list(place = c(dose, cohort)))
  counted <- patients$cohort > 0 & !(patients$fate == "X" & patients$end <= now + 1e-9)
  trial$limit <- ref_limit_on(trial$limits, now)
  trial$full <- sum(counted) >= design$n_max
  if (halt) trial$open <- ref_open_throughout(design, patients, now)
  if (trial$limit$possible == 0) {
    return(placed(0))
  }
  if (trial$full || trial$open == 0) {
    return(placed(ifelse(trial$open > 0 & any(patients$fate[counted] == "X"), NA, 0)))
  }
  has_place <- sum(counted & patients$cohort == trial$cohort) < trial$size &&
    trial$dose <= trial$limit$allowed
  if (has_place && (!halt || ref_may_fill(design, patients, now, trial))) {
    return(placed(trial$dose, trial$cohort))
  }
  ref_next_cohort(design, patients, now, trial, sum(counted), halt)
}

# Would the trial go on after some end of its pending patients: leaving, a DLT or none? It is
# taken to if all of the `latest` cohort leave.
ref_could_go_on <- function(design, patients, now, trial, latest = ref_last_cohort(patients, now)) {
  force(latest)
  pending <- which(patients$end > now + 1e-9)[1]
  if (is.na(pending)) {
    return(!any(ref_last_cohort(patients, now) & latest) ||
             !ref_timed_decision(design, patients, now, trial)$to %in% 0)
  }
  patients$end[pending] <- now
  !is.na(Position(x = c("X", "T", "N"), function(fate) {
    patients$fate[pending] <- fate
    ref_could_go_on(design, patients, now, trial, latest)
  }))
}

# As ref_arrival(), when the rules call for a stop. Nobody is turned away unless it is in doubt.
ref_after_stop <- function(design, patients, now, trial, halt) {
  trial$full <- !(halt && trial$open > 0 && ref_could_go_on(design, patients, now, trial))
  could_change <- halt && any(patients$end > now + 1e-9) || !trial$limit$final
  modifyList(trial, list(place = c(if (could_change && trial$open > 0) NA else 0, 0)))
}

# As ref_arrival(), when the latest cohort takes nobody more.
ref_next_cohort <- function(design, patients, now, trial, enrolled, halt) {
  placed <- function(dose, cohort = 0) modifyList(trial, list(place = c(dose, cohort)))
  trial <- ref_held_decision(design, patients, now, trial)
  if (is.na(trial$to)) {
    current <- c(patients$dose[ref_last_cohort(patients, now)], 1)[1]
    open <- min(trial$open, trial$limit$allowed)
    return(
      placed(ref_backfill_dose(design, patients, now, if (halt) current else trial$dose, open))
    )
  }
  if (trial$to == 0) {
    return(ref_after_stop(design, patients, now, trial, halt))
  }
  room <- design$max_at_dose - ref_known(design, patients, now)$n[trial$to]
  size <- min(design$cohort_size, design$n_max - enrolled, room)
  first <- ref_known(design, patients, now)$n[trial$to] == 0
  trial[c("dose", "cohort", "size", "first")] <- list(trial$to, trial$cohort + 1, size, first)
  trial$was_open <- trial$open
  placed(trial$dose, trial$cohort)
}

# `gap` is function(), the time to the next arrival. `fate` is function(k, dose): the k-th patient's
# `fate` ("T", "N" or "X", not evaluable), the `days` until it is known, `response`, and for an "N"
# perhaps the days until a `late` DLT. For `limits`, see parts.R. The result's `trail` has
# the state after each first dose.
ref_timed_trial <- function(design, gap, fate, hold = FALSE, halt = FALSE, review = 0,
                            response_days = design$window, limits = ref_no_limits) {
  patients <- list(
    dose = NULL, cohort = NULL, start = NULL, end = NULL, fate = NULL, response = logical(),
    late = NULL, assessed = NULL
  )
  first <- ref_opening(design, limits, review)
  trial <- list(
    dose = first$dose, cohort = 1, size = design$cohort_size, open = length(design$doses),
    first = TRUE, was_open = length(design$doses), limits = limits
  )
  now <- first$day
  turned_away <- 0
  trail <- list()
  while (first$dose > 0) {
    trial <- ref_paced_arrival(design, patients, now, trial, halt, review)
    dose <- trial$place[1]
    if (dose %in% 0) break
    if (is.na(dose) && hold) {
      now <- ref_hold_ends(design, patients, now, trial, halt, review)
      next
    }
    if (is.na(dose)) {
      turned_away <- turned_away + !trial$full
    } else {
      k <- fate(length(patients$dose) + 1, dose)
      patients <- Map(c, patients, c(
        as.list(trial$place), now, now + k$days, k$fate, k$response, now + c(k$late, Inf)[1],
        now + response_days
      ))
      trail <- c(trail, list(trial))
    }
    now <- now + gap()
  }
  if (first$dose == 0) {
    return(list(patients = patients, turned_away = 0, duration = 0, opened = now, mtd = NA))
  }
  end <- ref_known(design, patients, 1e9)
  trial[c("n", "x")] <- end[c("n", "y")]
  trial$open <- min(trial$open, ref_open(design, end$n, end$y))
  if (halt) trial$open <- min(trial$open, ref_open_throughout(design, patients, 1e9))
  trial$open <- min(trial$open, ref_limit_on(limits, Inf)$allowed)
  list(
    patients = patients, turned_away = turned_away, duration = max(patients$end) - first$day,
    opened = first$day, stopped = now, mtd = if (trial$open > 0) ref_mtd(design, trial) else NA,
    trail = trail
  )
}

# Fates drawn with R's own generators.
ref_fates <- function(window, p, late_share = 0.5, not_evaluable = 0, response = 0 * p) {
  shape <- log2(log(1 - p) / log(1 - (1 - late_share) * p))
  function(k, dose) {
    days <- c(
      T = rweibull(1, shape[dose], window / (-log(1 - p[dose]))^(1 / shape[dose])),
      X = if (runif(1) < not_evaluable) runif(1, 0, window) else Inf,
      N = window
    )
    list(fate = names(which.min(days)), days = min(days), response = runif(1) < response[dose])
  }
}
