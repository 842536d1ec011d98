# A second implementation of the rules in plain R, sharing no code or method with the package: R's
# own distributions, comparisons on rounded decimals, the min-max formula for isotonic regression,
# and recursion over every outcome with no merging of states.

decimal <- function(x) round(x, 9)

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

ref_cell <- function(design, n, x) {
  edit <- design$overrides$decision[design$overrides$n == n & design$overrides$dlt == x]
  if (length(edit) == 1) {
    return(edit)
  }
  risk <- pbeta(design$target, 1 + x, 1 + n - x, lower.tail = FALSE)
  if (n >= design$exclusion_min_n && decimal(risk) > design$exclusion_cutoff) {
    return("DU")
  }
  gap <- decimal(x / n - design$boundaries)
  switch(design$kind,
    i3p3 = ref_i3p3(design$ei, n, x),
    boin = c("E", "S", "D")[1 + (gap[1] > 0) + (gap[2] >= 0)],
    mtpi = ,
    mtpi2 = ref_unit_mass(design, n, x),
    "model"
  )
}

ref_isotonic <- function(y, w) {
  block <- function(from, to) weighted.mean(y[from:to], w[from:to])
  vapply(seq_along(y), function(i) {
    max(vapply(1:i, function(from) min(vapply(i:length(y), block, 0, from = from)), 0))
  }, 0)
}

ref_isotonic_mtd <- function(design, n, x, open) {
  tried <- which(n > 0 & seq_along(n) <= open)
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

ref_model_choice <- function(design, trial) {
  reach <- seq_len(min(trial$dose + 1, trial$open))
  if (design$kind == "crm") {
    rates <- design$skeleton^exp(ref_crm(design, trial$n, trial$x)$mean)
    return(which.min(abs(rates[reach] - design$target)))
  }
  below <- ref_blrm_grid(design, trial$n, trial$x)
  safe <- reach[1 - below[2, reach] < design$ewoc]
  c(safe[which.max(below[2, safe] - below[1, safe])], NA)[1]
}

# The next dose before any stop, or NA when none is safe enough.
ref_next <- function(design, trial, cell, cohort_rate) {
  if (trial$open == 0) {
    return(NA)
  }
  if (!design$kind %in% c("crm", "blrm")) {
    return(min(max(trial$dose + c(E = 1, S = 0, D = -1, DU = -1)[[cell]], 1), trial$open))
  }
  held <- design$kind == "crm" && decimal(cohort_rate - design$hold_above) > 0
  min(ref_model_choice(design, trial), if (held) trial$dose)
}

ref_treat <- function(trial, size, dlts, p) {
  d <- trial$dose
  trial$chance <- trial$chance * dbinom(dlts, size, p[d])
  trial$n[d] <- trial$n[d] + size
  trial$x[d] <- trial$x[d] + dlts
  trial$given <- c(trial$given, rep(d, size))
  trial
}

ref_ending <- function(trial, mtd, unsafe = FALSE) {
  list(list(chance = trial$chance, n = trial$n, x = trial$x, mtd = mtd, unsafe = unsafe))
}

ref_after_cohort <- function(design, p, trial, cohort_rate) {
  d <- trial$dose
  cell <- ref_cell(design, trial$n[d], trial$x[d])
  if (cell == "DU") trial$open <- d - 1
  to <- ref_next(design, trial, cell, cohort_rate)
  if (is.na(to)) {
    return(ref_ending(trial, NA, unsafe = TRUE))
  }
  in_a_row <- rev(rle(trial$given)$lengths)[1]
  settled <- to == d && (in_a_row >= design$stop_consecutive || trial$n[d] >= design$stop_at_n)
  if (settled || sum(trial$n) >= design$n_max) {
    modelled <- design$kind %in% c("crm", "blrm")
    return(ref_ending(trial, if (modelled) {
      ref_model_choice(design, trial)
    } else {
      ref_isotonic_mtd(design, trial$n, trial$x, trial$open)
    }))
  }
  trial$dose <- to
  ref_cohort(design, p, trial)
}

# `enrolled` patients, with `toxic` DLTs, are in the cohort already from titration.
ref_cohort <- function(design, p, trial, enrolled = 0, toxic = 0) {
  trial$cohorts <- trial$cohorts + 1
  plan <- design$cohort_size
  sizes <- if (is.list(plan)) plan$sizes else plan[min(trial$cohorts, length(plan))]
  trial$chance <- trial$chance / length(sizes)
  endings <- list()
  for (size in pmin(sizes - enrolled, design$n_max - sum(trial$n))) {
    for (dlts in 0:size) {
      rate <- (dlts + toxic) / (size + enrolled)
      endings <- c(endings, ref_after_cohort(design, p, ref_treat(trial, size, dlts, p), rate))
    }
  }
  endings
}

ref_titrate <- function(design, p, trial) {
  safe <- ref_treat(trial, 1, 0, p)
  climbs <- trial$dose < length(p) && sum(safe$n) < design$n_max
  c(
    ref_cohort(design, p, ref_treat(trial, 1, 1, p), 1, 1),
    if (climbs) {
      ref_titrate(design, p, modifyList(safe, list(dose = safe$dose + 1)))
    } else {
      ref_cohort(design, p, safe, 1, 0)
    }
  )
}

ref_three_plus_three <- function(p, trial) {
  go <- function(trial, dose) ref_three_plus_three(p, modifyList(trial, list(dose = dose)))
  d <- trial$dose
  down <- function(now) {
    now$open <- d - 1
    if (d == 1) {
      return(ref_ending(now, NA, unsafe = TRUE))
    }
    if (now$n[d - 1] == 6) ref_ending(now, d - 1) else go(now, d - 1)
  }
  up <- function(now) {
    if (d < now$open) {
      return(go(now, d + 1))
    }
    if (d == length(p) || now$n[d] == 6) ref_ending(now, d) else go(now, d)
  }
  do.call(c, lapply(0:3, function(dlts) {
    now <- ref_treat(trial, 3, dlts, p)
    if (now$x[d] >= 2) down(now) else if (now$n[d] == 3 && now$x[d] == 1) go(now, d) else up(now)
  }))
}

ref_endings <- function(design, p) {
  none <- numeric(length(p))
  trial <- list(
    chance = 1, n = none, x = none, dose = design$start, open = length(p), cohorts = 0, given = NULL
  )
  if (design$kind == "three_plus_three") {
    return(ref_three_plus_three(p, trial))
  }
  if (design$titration) ref_titrate(design, p, trial) else ref_cohort(design, p, trial)
}

ref_oc <- function(design, p) {
  endings <- ref_endings(design, p)
  expected <- function(f) Reduce(`+`, lapply(endings, function(e) e$chance * f(e)))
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
