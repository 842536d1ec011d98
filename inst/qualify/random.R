# Random designs that cover every option. Call under a seed.

kinds <- c("i3p3", "mtpi", "mtpi2", "boin", "three_plus_three", "crm", "blrm", "g3")

pick <- function(...) sample(list(...), 1)[[1]]

# The settings that name a dose.
random_ladder <- function(count, titration) {
  levels <- pick(NULL, NULL, NULL, c(-1, 1:4)[1:count], c("0", "1", "1a", "2", "3")[1:count])
  name <- function(position) if (is.null(levels)) position else levels[position]
  start <- pick(1, sample(count, 1))
  c(list(levels = levels, start = name(start)), if (titration) {
    list(
      titration_to = pick(NULL, name(min(start + sample(0:2, 1), count))),
      titration_moderate = pick(Inf, 2)
    )
  })
}

random_design <- function(kind, n_max) {
  target <- pick(0.1, 0.17, 0.2, 0.25, 0.3, 1 / 3, 0.5)
  count <- sample(5, 1, prob = c(1, 2, 4, 4, 2))
  needs_width <- kind %in% c("mtpi", "mtpi2", "blrm")
  widths <- pick(c(0.05, 0.05), c(0.02, 0.08), c(0.08, 0.01), if (needs_width) 0.03 else 0)
  settings <- list(
    target = target, ei = target + c(-1, 1) * widths, doses = 10 * 2^seq_len(count),
    titration = pick(FALSE, FALSE, TRUE)
  )
  settings <- c(settings, random_ladder(count, settings$titration))
  if (kind != "three_plus_three") {
    settings <- c(settings, list(
      n_max = n_max[sample(length(n_max), 1)],
      cohort_size = pick(
        1, 2, 3, 3, 4, c(1, 2, 3), c(4, 2), i3p3_random_cohort(2:4), i3p3_random_cohort(c(1, 3, 3))
      ),
      exclusion_cutoff = pick(0.95, 0.95, 0.8, 1),
      exclusion_min_n = pick(1, 3), stop_consecutive = pick(Inf, Inf, 3, 5),
      stop_at_n = pick(Inf, Inf, 4, 6), max_at_dose = pick(Inf, Inf, Inf, Inf, 3, 4, 7)
    ))
    most <- min(settings$n_max, settings$stop_at_n, settings$max_at_dose)
    settings <- c(settings, list(
      min_evaluable = min(pick(1, 1, 2, 3, 5), most), mtd_min_n = min(pick(1, 1, 1, 2, 4), most),
      lowest_cutoff = pick(NULL, NULL, min(0.9, settings$exclusion_cutoff), 0.6)
    ))
  }
  if (kind %in% c(kinds[1:4], "g3")) {
    edits <- data.frame(n = 1:4, dlt = sample(0:1, 4, TRUE) + c(0, 0, 1, 1))
    edits$decision <- sample(c("E", "S", "D", "DU"))
    settings <- c(settings, list(overrides = pick(NULL, edits)))
  }
  if (kind %in% kinds[1:4]) {
    settings$mtd_cap <- pick(TRUE, FALSE)
    settings$mtd_weights <- pick("precision", "variance", "n")
  }
  if (kind %in% c("crm", "blrm")) {
    ranges <- data.frame(from = c(0, 40), increase = c(3, 1))
    settings <- c(settings, list(
      max_increase = pick(NULL, NULL, if (!settings$titration) 0.5, 1, 3, ranges),
      max_increase_after_dlt = pick(NULL, NULL, 1, data.frame(from = c(0, 80), increase = 2:1 / 2)),
      increase_from = pick("last", "highest"),
      stop_on_target = pick(NULL, c(chance = 0.13, n = min(3, settings$n_max))),
      stop_too_toxic = pick(NULL, NULL, c(rate = target, chance = 0.7))
    ))
  }
  own <- switch(kind,
    three_plus_three = list(variant = pick("paper", "previous", "expand")),
    boin = list(boundaries = pick(NULL, target + c(-0.05, 0.05))),
    crm = list(
      skeleton = pick(NULL, sort(runif(count, 0.02, 0.7))), prior_var = pick(1.34, 0.5, 9),
      hold_above = pick(target, 0.5, 1), model = pick("power", "logistic")
    ),
    blrm = list(
      ewoc = pick(0.25, 0.5, 0.7), ref_dose = pick(NULL, 100),
      prior = pick(NULL, "weak", list(mean = c(qlogis(target), 0), sd = c(2, 0.7), cor = -0.3))
    )
  )
  suppressWarnings(do.call(paste0(kind, "_design"), c(settings, own)))
}

# Sorted rates that sometimes sit on 0, 1 or a bound.
random_truth <- function(design) {
  special <- c(0, 1, design$ei, design$target)
  count <- length(design$doses)
  sort(ifelse(runif(count) < 0.25, sample(special, count, TRUE), runif(count, 0, 0.7)))
}

random_stagger <- function() pick(NULL, NULL, c(14, 0), 7, c(35, 1, 9))

random_timed_design <- function(rule) {
  shared <- list(
    pick(0.2, 0.25, 0.3), doses = seq_len(sample(2:5, 1)), n_max = pick(12, 18, 24), window = 28,
    cohort_size = pick(2, 3), stop_at_n = pick(Inf, 9), lowest_cutoff = pick(NULL, NULL, 0.9),
    min_evaluable = pick(1, 1, 2), max_at_dose = pick(Inf, Inf, 7), stagger = random_stagger()
  )
  shared$stagger_all <- !is.null(shared$stagger) && pick(TRUE, FALSE)
  interval <- pick(i3p3_design, boin_design, mtpi2_design)
  with <- function(maker, ...) do.call(maker, c(shared, list(...)))
  switch(rule,
    wait = with(interval),
    predict = with(interval, pending = pick("predict", i3p3_predict(0.8, 0.25))),
    tite_boin = with(boin_design, pending = "tite"),
    tite_crm = with(crm_design, pending = "tite"),
    backfill = with(
      interval, backfill = i3p3_backfill(
        pick(6, 12), pick(TRUE, FALSE), pick(Inf, 3), pick(NULL, NULL, 2), pick("pool", "lowest")
      )
    )
  )
}

random_needs <- function(follower, leader) {
  levels <- sort(sample(0:dose_count(leader), dose_count(follower), replace = TRUE))
  levels <- pmin(levels, seq_along(levels) + pick(0, 1, 1))
  level_of(leader, replace(levels, levels == 0, NA))
}

random_expansion <- function(n = sample(4:14, 1), arms = sample(4, 1)) {
  settings <- list(
    n = n, arms = arms, looks = pick(n, seq_len(n), sample(n, 2)),
    tox_limit = pick(NULL, 0.2, 0.3, 0.5), response_limit = pick(NULL, 0.2, 0.4),
    futility_cutoff = pick(0.9, 0.7), margin = pick(0, 0.05, 0.25, 1),
    utility = pick(NULL, NULL, c(0, 30, 50, 100), c(0, 40, 60, 100), c(0, 100 * runif(2), 100))
  )
  pocock <- !is.null(settings$tox_limit) && pick(TRUE, FALSE, FALSE)
  cutoff <- pick(0.9, 0.6, 0.3)
  bound <- if (pocock) list(false_stop = pick(0.05, 0.3)) else list(tox_cutoff = cutoff)
  do.call(i3p3_expansion, c(settings, bound))
}
