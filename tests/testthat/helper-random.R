# Random designs that cover every option. Call under a seed.

kinds <- c("i3p3", "mtpi", "mtpi2", "boin", "three_plus_three", "crm", "blrm")

pick <- function(...) sample(list(...), 1)[[1]]

random_design <- function(kind, n_max) {
  target <- pick(0.1, 0.17, 0.2, 0.25, 0.3, 1 / 3, 0.5)
  count <- sample(5, 1, prob = c(1, 2, 4, 4, 2))
  needs_width <- kind %in% c("mtpi", "mtpi2", "blrm")
  widths <- pick(c(0.05, 0.05), c(0.02, 0.08), c(0.08, 0.01), if (needs_width) 0.03 else 0)
  settings <- list(
    target = target, ei = target + c(-1, 1) * widths, doses = 10 * 2^seq_len(count),
    start = pick(1, sample(count, 1))
  )
  if (kind != "three_plus_three") {
    settings <- c(settings, list(
      n_max = sample(n_max, 1),
      cohort_size = pick(
        1, 2, 3, 3, 4, c(1, 2, 3), c(4, 2), i3p3_random_cohort(2:4), i3p3_random_cohort(c(1, 3, 3))
      ),
      titration = pick(FALSE, FALSE, TRUE), exclusion_cutoff = pick(0.95, 0.95, 0.8, 1),
      exclusion_min_n = pick(1, 3), stop_consecutive = pick(Inf, Inf, 3, 5),
      stop_at_n = pick(Inf, Inf, 4, 6)
    ))
  }
  if (kind %in% kinds[1:4]) {
    edits <- data.frame(n = 1:4, dlt = sample(0:1, 4, TRUE) + c(0, 0, 1, 1))
    edits$decision <- sample(c("E", "S", "D", "DU"))
    settings <- c(settings, list(
      overrides = pick(NULL, edits), mtd_cap = pick(TRUE, FALSE),
      mtd_weights = pick("precision", "variance", "n")
    ))
  }
  own <- switch(kind,
    boin = list(boundaries = pick(NULL, target + c(-0.05, 0.05))),
    crm = list(
      skeleton = pick(NULL, sort(runif(count, 0.02, 0.7))), prior_var = pick(1.34, 0.5, 9),
      hold_above = pick(target, 0.5, 1)
    ),
    blrm = list(
      ewoc = pick(0.25, 0.5, 0.7), ref_dose = pick(NULL, 100),
      prior = pick(NULL, list(mean = c(qlogis(target), 0), sd = c(2, 0.7), cor = -0.3))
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
