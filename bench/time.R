# The targets of trials in calendar time, cold and on one thread, as ratios to peers in the same
# run.
#
#   Rscript tools/setup.R bench && R CMD INSTALL . && Rscript bench/time.R [rounds]
library(i3p3)
source("bench/timing.R")

rounds <- as.integer(c(commandArgs(TRUE), 5)[1])
truth <- c(0.05, 0.1, 0.2, 0.3, 0.4, 0.5)

per_trial <- function(design, trials, accrual, true_tox = truth, ...) {
  cold(i3p3_simulate(
    design, true_tox, accrual = accrual, ..., n_trials = trials, seed = 1, threads = 1
  )) / trials
}

# The third scenario of Zhao and others (2024).
zhao <- list(tox = c(0.04, 0.12, 0.25, 0.43, 0.63), response = c(0.1, 0.2, 0.3, 0.45, 0.58))

# Each dose of the second part needs the same level of the first.
two_parts <- function(linked, ...) {
  rates <- list(mono = truth, combo = c(0.1, 0.15, 0.25, 0.35, 0.5))
  parts <- lapply(rates, function(own) boin_design(0.3, doses = seq_along(own), window = 28, ...))
  trial <- do.call(i3p3_parallel, c(parts, list(needs = list(combo = list(mono = 1:5)))))
  run <- function(design, true_tox) per_trial(design, 2e5, i3p3_accrual(3), true_tox)
  if (linked) run(trial, rates) else sum(mapply(run, parts, rates))
}

time <- as.list(best_of(rounds, list(
  alone = function() two_parts(FALSE),
  linked = function() two_parts(TRUE),
  alone_tite = function() two_parts(FALSE, pending = "tite"),
  linked_tite = function() two_parts(TRUE, pending = "tite"),
  peer_tite_boin = function() {
    seconds(simFastBOIN::sim_tite_boin(0.3, truth, 10, 3, 3, 2, n_trials = 1e5)) / 1e5
  },
  tite_boin = function() {
    design <- boin_design(0.3, window = 3, pending = "tite", stop_at_n = 18)
    per_trial(design, 3e5, i3p3_accrual(2, per = 1, hold = TRUE))
  },
  peer_bf_boin = function() {
    seconds(simFastBOIN::sim_bf_boin(
      0.25, zhao$tox, zhao$response, 10, 3, 1, 3, no_slot = "leave", accrual = "uniform",
      n_earlystop = 9, stay_on_1_of_3 = TRUE, n_trials = 5e4
    )) / 5e4
  },
  bf_boin = function() {
    design <- boin_design(
      0.25, window = 1, stop_at_n = 9, backfill = i3p3_backfill(needs_response = TRUE),
      overrides = data.frame(n = 3, dlt = 1, decision = "S")
    )
    per_trial(design, 3e5, i3p3_accrual(3, 1, "uniform"), zhao$tox, true_response = zhao$response)
  },
  # Both decide for each of 30 patients, who come six to a window.
  titesim = function() {
    prior <- dfcrm::getprior(0.05, 0.3, 4, 6)
    seconds(dfcrm::titesim(
      truth, prior, 0.3, 30, 1, nsim = 20, obswin = 3, rate = 6, accrual = "poisson", count = FALSE
    )) / 20
  },
  tite_crm = function() {
    design <- crm_design(0.3, doses = 1:6, cohort_size = 1, window = 3, pending = "tite")
    per_trial(design, 5000, i3p3_accrual(2, per = 1))
  },
  wait = function() per_trial(i3p3_design(0.3, window = 28), 2e5, i3p3_accrual(3)),
  expansion = function() {
    arms <- i3p3_expansion(20, looks = 10, response_limit = 0.2)
    design <- i3p3_design(0.3, window = 28, expansion = arms)
    per_trial(design, 2e5, i3p3_accrual(3), true_response = c(0.1, 0.25, 0.4, 0.4, 0.4, 0.4))
  },
  predict = function() {
    per_trial(i3p3_design(0.3, window = 28, pending = "predict"), 2e5, i3p3_accrual(3))
  }
)))

writeLines(with(time, c(
  target_heading,
  row("TITE-BOIN: times simFastBOIN's rate", peer_tite_boin / tite_boin, 4),
  row("BF-BOIN: times simFastBOIN's rate", peer_bf_boin / bf_boin, 5),
  row("TITE-CRM: times `dfcrm::titesim`'s rate", titesim / tite_crm, 500),
  row("A trial with an expansion of 40: times its escalation", expansion / wait, 3, FALSE),
  row("Two linked parts: times the two alone", linked / alone, 1.5, FALSE),
  row("The same, both with TITE-BOIN", linked_tite / alone_tite, 1.5, FALSE)
)))
cat("\nMicroseconds a trial:\n")
print(signif(1e6 * unlist(time), 3))
