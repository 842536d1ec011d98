# A second implementation of the rules in plain R, sharing no code or method with the package: R's
# own distributions, comparisons on rounded decimals, the min-max formula for isotonic regression,
# and recursion over every outcome with no merging of states.

decimal <- function(x) round(x * 1e9) / 1e9

ref_unit_mass <- function(design, n, x) {
  ei <- design$ei
  cuts <- if (design$kind == "mtpi") ei else ei[1] + diff(ei) * (-1000:1000)
  cuts <- c(0, cuts[decimal(cuts) > 0 & decimal(cuts) < 1], 1)
  mass <- decimal(diff(pbeta(cuts, 1 + x, 1 + n - x)) / diff(cuts))
  from <- cuts[max(which(mass == max(mass)))]
  c("E", "S", "D")[2 + sign(decimal(from - ei[1]))]
}

ref_i3p3 <- function(ei, n, x) {
  side <- function(rate) (decimal(rate) > decimal(ei[2])) - (decimal(rate) < decimal(ei[1]))
  if (side(x / n) == 1 && side((x - 1) / n) == -1) "S" else c("E", "S", "D")[2 + side(x / n)]
}

ref_risk <- function(design, n, x) {
  decimal(1 - pbeta(if (design$kind == "g3") 0.25 else design$target, 1 + x, 1 + n - x))
}

ref_boin <- function(boundaries, n, x) {
  gap <- decimal(x / n - boundaries)
  c("E", "S", "D")[1 + (gap[1] > 0) + (gap[2] >= 0)]
}

ref_cell <- function(design, n, x) {
  edit <- design$overrides$decision[design$overrides$n == n & design$overrides$dlt == x]
  if (length(edit) == 1) {
    return(edit)
  }
  if (n >= design$exclusion_min_n && ref_risk(design, n, x) > design$exclusion_cutoff) {
    return("DU")
  }
  switch(design$kind,
    i3p3 = ref_i3p3(design$ei, n, x),
    g3 = c("E", "S", "D")[1 + (5 * x >= n) + (100 * x > 29 * n && !(n == 3 && x == 1))],
    boin = ref_boin(design$boundaries, n, x),
    mtpi = ,
    mtpi2 = ref_unit_mass(design, n, x),
    "model"
  )
}

# The cells as the table shows them, with no escalation on too few patients.
ref_table <- function(design, n, x) {
  cells <- mapply(ref_cell, list(design), n, x)
  replace(cells, cells == "E" & n < design$min_evaluable, "S")
}

ref_lowest_fails <- function(design, n, x) {
  !is.null(design$lowest_cutoff) && n >= 3 && ref_risk(design, n, x) > design$lowest_cutoff
}

ref_isotonic <- function(y, w) {
  block <- function(from, to) weighted.mean(y[from:to], w[from:to])
  vapply(seq_along(y), function(i) {
    max(vapply(1:i, function(from) min(vapply(i:length(y), block, 0, from = from)), 0))
  }, 0)
}

ref_isotonic_mtd <- function(design, n, x, open) {
  tried <- which(n >= design$mtd_min_n & seq_along(n) <= open)
  a <- x[tried] + if (design$kind == "boin") 0.05 else 0.005
  b <- n[tried] - x[tried] + if (design$kind == "boin") 0.05 else 0.005
  variance <- a * b / ((a + b)^2 * (a + b + 1))
  weights <- switch(design$mtd_weights, precision = 1 / variance, variance = variance, n = n[tried])
  gap <- decimal(ref_isotonic(a / (a + b), weights) - design$target)
  allowed <- !design$mtd_cap | gap <= decimal(design$ei[2] - design$target)
  if (!any(allowed)) {
    return(NA_integer_)
  }
  best <- allowed & abs(gap) == min(abs(gap[allowed]))
  if (any(best & gap <= 0)) max(tried[best & gap <= 0]) else min(tried[best])
}

# Which doses can follow the dose `from` under `limit`, a number or a table of ranges.
ref_within <- function(doses, from, limit) {
  if (is.data.frame(limit)) limit <- limit$increase[findInterval(doses[from], limit$from)]
  decimal(doses / doses[from] - 1 - limit) <= 0
}

ref_near <- function(design, trial, from) {
  doses <- design$doses
  first <- design[["max_increase"]]
  near <- if (is.null(first)) seq_along(doses) <= from + 1 else ref_within(doses, from, first)
  later <- design$max_increase_after_dlt
  if (is.null(later) || sum(trial$x) == 0) near else near & ref_within(doses, from, later)
}

ref_model_choice <- function(design, trial, least = 0) {
  doses <- design$doses
  from <- max(trial$dose, if (design$increase_from == "highest") which(trial$n > 0))
  near <- if (trial$n[from] >= design$min_evaluable) {
    ref_near(design, trial, from)
  } else {
    ref_near(design, trial, trial$dose) | seq_along(doses) <= from
  }
  reach <- which(near & seq_along(doses) <= trial$open & trial$n >= least)
  rule <- design$stop_too_toxic
  if (!is.null(rule) && 1 - ref_model_cdf(design, trial$n, trial$x, 1, rule[1]) > rule[2]) {
    return(NA)
  }
  if (design$kind == "crm") {
    rates <- exp(ref_crm_log_rates(design, ref_crm(design, trial$n, trial$x)$mean))
    # Rates next to 0 are equally far from the target in floating point; the highest is closest.
    gap <- rates[reach] - design$target
    return(c(reach[order(abs(gap), sign(gap) * reach)], NA)[1])
  }
  below <- ref_blrm_grid(design, trial$n, trial$x)
  safe <- reach[1 - below[2, reach] < design$ewoc]
  c(safe[which.max(below[2, safe] - below[1, safe])], NA)[1]
}

# `said` holds the latest decision at each dose.
ref_g3_mtd <- function(trial, least) {
  failed <- setdiff(which(trial$said == "D" | seq_along(trial$n) > trial$open), 1)
  top <- if (length(failed) > 0) min(failed) - 1 else max(which(trial$n > 0))
  rev(c(NA, which(seq_along(trial$n) <= top & trial$n >= least)))[1]
}

ref_mtd <- function(design, trial) {
  least <- if (design$mtd_min_n > 1) design$mtd_min_n else 0
  switch(design$kind,
    crm = ,
    blrm = ref_model_choice(design, trial, least),
    g3 = ref_g3_mtd(trial, least),
    ref_isotonic_mtd(design, trial$n, trial$x, trial$open)
  )
}

# The next dose before any stop, or NA when none is safe enough.
ref_next <- function(design, trial, cell, cohort_rate) {
  if (trial$open == 0) {
    return(NA)
  }
  held <- trial$n[trial$dose] < design$min_evaluable ||
    design$kind == "crm" && decimal(cohort_rate - design$hold_above) > 0
  to <- if (design$kind %in% c("crm", "blrm")) {
    ref_model_choice(design, trial)
  } else {
    min(max(trial$dose + c(E = 1, S = 0, D = -1, DU = -1)[[cell]], 1), trial$open)
  }
  min(to, if (held) trial$dose)
}

ref_on_target <- function(design, trial) {
  rule <- design$stop_on_target
  cdf <- function(rate) ref_model_cdf(design, trial$n, trial$x, trial$dose, rate)
  !is.null(rule) && trial$n[trial$dose] >= rule[2] && diff(sapply(design$ei, cdf)) >= rule[1]
}

ref_treat <- function(trial, size, dlts, p) {
  d <- trial$dose
  trial$prob <- trial$prob * dbinom(dlts, size, p[d])
  trial$n[d] <- trial$n[d] + size
  trial$x[d] <- trial$x[d] + dlts
  trial$given <- c(trial$given, rep(d, size))
  trial$course <- c(trial$course, d, size, dlts)
  trial
}

# `course` has three numbers for each cohort: its dose, its patients and its DLTs.
ref_ending <- function(trial, mtd, unsafe = FALSE) {
  list(list(
    prob = trial$prob, n = trial$n, x = trial$x, mtd = mtd, unsafe = unsafe, course = trial$course
  ))
}

ref_after_cohort <- function(design, p, trial, cohort_rate) {
  d <- trial$dose
  cell <- ref_cell(design, trial$n[d], trial$x[d])
  trial$said[d] <- cell
  if (cell == "DU") trial$open <- d - 1
  if (ref_lowest_fails(design, trial$n[1], trial$x[1])) trial$open <- 0
  to <- ref_next(design, trial, cell, cohort_rate)
  if (is.na(to)) {
    return(ref_ending(trial, NA, unsafe = TRUE))
  }
  in_a_row <- rev(rle(trial$given)$lengths)[1]
  enough <- in_a_row >= design$stop_consecutive || trial$n[d] >= design$stop_at_n
  full <- sum(trial$n) >= design$n_max || trial$n[to] >= design$max_at_dose
  if (full || to == d && (enough || ref_on_target(design, trial))) {
    return(ref_ending(trial, ref_mtd(design, trial)))
  }
  trial$dose <- to
  ref_cohort(design, p, trial)
}

# `enrolled` patients, with `toxic` DLTs, are in the cohort already from titration.
ref_cohort <- function(design, p, trial, enrolled = 0, toxic = 0) {
  trial$cohorts <- trial$cohorts + 1
  plan <- design$cohort_size
  sizes <- if (is.list(plan)) plan$sizes else plan[min(trial$cohorts, length(plan))]
  room <- min(design$n_max - sum(trial$n), design$max_at_dose - trial$n[trial$dose])
  sizes <- pmin(sizes - enrolled, room)
  before <- trial$prob
  endings <- list()
  for (size in unique(sizes)) {
    trial$prob <- before * mean(sizes == size)
    for (dlts in 0:size) {
      rate <- (dlts + toxic) / (size + enrolled)
      endings <- c(endings, ref_after_cohort(design, p, ref_treat(trial, size, dlts, p), rate))
    }
  }
  endings
}

ref_position <- function(design, level) {
  if (is.null(design$levels)) level else which(design$levels == level)
}

# `cohort` is function(trial, enrolled, toxic), which goes on once titration has ended.
ref_titrate <- function(design, p, trial, cohort) {
  safe <- ref_treat(trial, 1, 0, p)
  higher <- modifyList(safe, list(dose = safe$dose + 1))
  c(
    cohort(ref_treat(trial, 1, 1, p), 1, 1),
    if (trial$dose == length(p) || sum(safe$n) %in% design$n_max) {
      cohort(safe, 1, 0)
    } else if (trial$dose %in% ref_position(design, design$titration_to)) {
      cohort(higher, 0, 0)
    } else {
      ref_titrate(design, p, higher, cohort)
    }
  )
}

ref_three_down <- function(variant, now, go) {
  d <- now$dose
  now$open <- d - 1
  if (d == 1) {
    return(ref_ending(now, NA, unsafe = TRUE))
  }
  if (variant == "previous") {
    return(ref_ending(now, if (now$n[d - 1] > 0) d - 1 else NA))
  }
  if (now$n[d - 1] == 6) ref_ending(now, d - 1) else go(now, d - 1)
}

ref_three_plus_three <- function(variant, p, trial) {
  go <- function(trial, dose) ref_three_plus_three(variant, p, modifyList(trial, list(dose = dose)))
  d <- trial$dose
  down <- function(now) ref_three_down(variant, now, go)
  up <- function(now) {
    if (d < now$open) {
      return(go(now, d + 1))
    }
    if (d == length(p) && variant != "expand" || now$n[d] == 6) ref_ending(now, d) else go(now, d)
  }
  size <- if (trial$n[d] < 3) 3 - trial$n[d] else 3
  do.call(c, lapply(0:size, function(dlts) {
    now <- ref_treat(trial, size, dlts, p)
    if (now$x[d] >= 2) down(now) else if (now$n[d] == 3 && now$x[d] == 1) go(now, d) else up(now)
  }))
}

ref_endings <- function(design, p) {
  none <- numeric(length(p))
  trial <- list(
    prob = 1, n = none, x = none, dose = ref_position(design, design$start), open = length(p),
    cohorts = 0, given = NULL, said = character(length(p))
  )
  cohort <- function(trial, enrolled, toxic) {
    if (design$kind == "three_plus_three") {
      return(ref_three_plus_three(design$variant, p, trial))
    }
    ref_cohort(design, p, trial, enrolled, toxic)
  }
  if (design$titration) ref_titrate(design, p, trial, cohort) else cohort(trial, 0, 0)
}

ref_oc <- function(design, p) {
  endings <- ref_endings(design, p)
  expected <- function(f) Reduce(`+`, lapply(endings, function(e) e$prob * f(e)))
  mtds <- which(decimal(p) >= decimal(design$ei[1]) & decimal(p) <= decimal(design$ei[2]))
  if (length(mtds) == 0) mtds <- tail(which(p < design$target), 1)
  over <- seq_along(p) > max(mtds, 0)
  patients <- expected(function(e) e$n)
  dlts <- expected(function(e) e$x)
  selection <- expected(function(e) seq_along(p) %in% e$mtd)
  none <- expected(function(e) is.na(e$mtd))
  list(
    by_dose = list(selection = selection, patients = patients, dlts = dlts),
    measures = list(
      pcs = if (length(mtds) > 0) sum(selection[mtds]) else none,
      safety = sum(patients[!over]) / sum(patients),
      toxicity = sum(dlts) / sum(patients),
      select_over = sum(selection[over]),
      no_selection = none,
      early_stop = expected(function(e) e$unsafe),
      overdose_risk = expected(function(e) decimal(sum(e$n[over]) / sum(e$n)) > 0.6),
      sample_size = sum(patients)
    )
  )
}
