# Saves designs and results of the installed release for test-saved.R. Run it once for each new
# format version. A saved file is never written again: it stands for what users have on disk.
library(i3p3)

doses <- c("10 mg", "20 mg", "40 mg", "80 mg")
designs <- list(
  plain = i3p3_design(0.3, doses = doses, n_max = 18),
  every_option = i3p3_design(
    0.25, c(0.2, 0.28), doses, n_max = 16, cohort_size = c(2, 3), titration = TRUE,
    exclusion_cutoff = 0.9, exclusion_min_n = 2, stop_consecutive = 8, stop_at_n = 9,
    overrides = data.frame(n = 2, dlt = 1, decision = "D"), mtd_cap = FALSE, mtd_weights = "n"
  ),
  random = i3p3_design(0.3, n_max = 12, cohort_size = i3p3_random_cohort(2:4), start = 2),
  mtpi = mtpi_design(0.3, doses = doses, n_max = 18),
  mtpi2 = mtpi2_design(0.3, doses = doses, n_max = 18),
  boin = boin_design(0.3, doses = doses, n_max = 18),
  three_plus_three = three_plus_three_design(0.3, doses = doses),
  crm = crm_design(0.3, doses = doses, n_max = 18),
  blrm = blrm_design(0.3, doses = doses, n_max = 18),
  g3 = g3_design(0.3, doses = doses, n_max = 18),
  clauses = i3p3_design(
    0.3, doses = doses, levels = c(-1, 1:3), n_max = 18, titration = TRUE, titration_to = 2,
    titration_moderate = 2, min_evaluable = 3, mtd_min_n = 4, lowest_cutoff = 0.9
  ),
  expand = three_plus_three_design(0.3, doses = doses, variant = "expand", titration = TRUE),
  logistic = crm_design(
    0.3, doses = doses, n_max = 18, model = "logistic", max_increase = 1,
    stop_on_target = c(chance = 0.3, n = 6), stop_too_toxic = c(rate = 0.3, chance = 0.9)
  ),
  amended = i3p3_add_dose(i3p3_design(0.3, doses = doses[-3], n_max = 18), "40 mg", "2a", 3),
  predict = i3p3_design(
    0.3, doses = doses, n_max = 18, window = 28, pending = i3p3_predict(0.9, 0.2),
    backfill = i3p3_backfill(cap = 6, needs_response = TRUE)
  ),
  tite_boin = boin_design(0.3, doses = doses, n_max = 18, window = 28, pending = "tite"),
  tite_crm = crm_design(0.3, doses = doses, n_max = 18, window = 28, pending = "tite"),
  capped = i3p3_design(
    0.3, doses = data.frame(A = doses, B = c(100, 100, 200, 200)), n_max = 18, max_at_dose = 8
  ),
  limited = blrm_design(
    0.3, doses = c("500 ug", "1 mg", "2 mg", "3 mg"), n_max = 18, prior = "weak",
    increase_from = "highest", max_increase_after_dlt = 1,
    max_increase = data.frame(from = c(0, 2), increase = c(3, 0.5))
  ),
  changed = i3p3_amend(i3p3_design(0.3, doses = doses, n_max = 18), 3, cohort_size = 4),
  late = i3p3_design(
    0.3, doses = doses, n_max = 18, window = 28, late_dlt = "report",
    backfill = i3p3_backfill(total = 4)
  ),
  expanded = i3p3_design(0.3, doses = doses, n_max = 18, expansion = i3p3_expansion(
    8, looks = c(4, 8), tox_limit = 0.3, response_limit = 0.3,
    utility = c(tox_only = 0, neither = 30, both = 50, response_only = 100)
  )),
  staggered = i3p3_design(
    0.3, doses = doses, n_max = 18, window = 28, stagger = c(14, 2), stagger_all = TRUE,
    backfill = i3p3_backfill(from = 2, conflict = "lowest"),
    expansion = i3p3_expansion(8, looks = 4)
  ),
  optimised = i3p3_design(0.3, doses = doses, n_max = 18, expansion = i3p3_expansion(
    8, looks = 4, below = c(0, 2), active = 0.3, min_n = 2, pool = TRUE, toxic_at = c(3, 4),
    futile_at = c(NA, 0), missing_response = "failure"
  )),
  rolling = three_plus_three_design(0.3, doses = doses, window = 28, pending = "rolling"),
  own_table = table_design(0.3, i3p3_table(boin_design(0.3, n_max = 18)), doses = doses, n_max = 18)
)

calls <- alist(
  i3p3_simulate(designs[1:14], c(0.1, 0.2, 0.3, 0.5), n_trials = 2000, seed = 1),
  i3p3_simulate(designs[1:14], c(0.1, 0.2, 0.3, 0.5), n_trials = 3, seed = 2, keep_trials = TRUE),
  i3p3_exact(designs[1:14], i3p3_random_scenarios(2, 4, 0.3, seed = 3)),
  i3p3_table(designs$every_option),
  i3p3_decision_frequencies(designs$crm, c(0.1, 0.2, 0.3, 0.5)),
  i3p3_sample_size(designs$plain, c(0.1, 0.2, 0.3, 0.5), pcs = 0.3, sizes = c(9, 18)),
  i3p3_next_dose(designs$plain, "1NNN 2NTN 3TTT"),
  i3p3_paths(designs$boin, "1NNN", cohorts = 2),
  i3p3_select_mtd(designs$blrm, "1NNN 2NNN 3NTN 3NTN 4TTN 3NNT"),
  i3p3_read_trial(system.file("extdata", "trial.csv", package = "i3p3"), designs$plain),
  i3p3_simulate(
    designs[15:17], c(0.1, 0.2, 0.3, 0.5), accrual = i3p3_accrual(3, not_evaluable = 0.1),
    true_response = 1:4 / 5, n_trials = 200, seed = 4
  ),
  i3p3_next_dose(
    designs$predict, read.csv(system.file("extdata", "dated_trial.csv", package = "i3p3")),
    as_of = "2026-04-30"
  ),
  i3p3_next_dose(designs$clauses, "1N 2T 2N?"),
  i3p3_table(designs$tite_boin, up_to = 6),
  i3p3_worst_case(designs$plain, rate = 0.4),
  i3p3_benchmark(designs$plain, c(0.1, 0.2, 0.3, 0.5)),
  i3p3_exact(designs[c("capped", "limited")], c(0.1, 0.2, 0.3, 0.5)),
  i3p3_simulate(designs[c("capped", "limited")], c(0.1, 0.2, 0.3, 0.5), n_trials = 500, seed = 5),
  i3p3_simulate(
    designs$late, c(0.1, 0.2, 0.3, 0.5), accrual = i3p3_accrual(3, halt = TRUE), n_trials = 200,
    seed = 6
  ),
  i3p3_next_dose(designs$changed, "1NNN 2NNN 3NNTN"),
  i3p3_table(designs$expanded$expansion),
  i3p3_exact(designs$expanded, c(0.1, 0.2, 0.3, 0.5), true_response = 1:4 / 5, odds_ratio = 2),
  i3p3_exact(designs$expanded$expansion, c(0.1, 0.2), true_response = c(0.3, 0.5)),
  i3p3_sample_size(i3p3_expansion(20), c(0.1, 0.2), 0.6, true_response = c(0.2, 0.4)),
  i3p3_select_dose(designs$expanded, data.frame(
    level = c(rep(c(1, 2, 2, 3, 2, 2), each = 3), rep(1:2, 8)),
    dlt = replace(integer(34), c(4, 10, 11, 14, 17, 22), 1L),
    response = replace(integer(34), c(5, 12, 19, 20, 22, 23, 24, 28, 31), 1L),
    expansion = seq_len(34) > 18
  )),
  i3p3_simulate(
    designs[c("staggered", "rolling")], c(0.1, 0.2, 0.3, 0.5), true_response = 1:4 / 5,
    accrual = i3p3_accrual(3, review = 7, response_days = 56, expansion_rate = 6), n_trials = 20,
    seed = 7, keep_trials = TRUE
  ),
  i3p3_next_dose(
    designs$staggered, data.frame(level = 1, dlt = NA, start_date = as.Date("2026-01-01")),
    as_of = "2026-01-05"
  ),
  i3p3_simulate(
    designs$optimised, c(0.05, 0.1, 0.2, 0.3), true_response = c(3, 4, 4, 4) / 10, odds_ratio = 2,
    n_trials = 20, seed = 8, keep_trials = TRUE
  ),
  i3p3_exact(designs$own_table, c(0.1, 0.2, 0.3, 0.5))
)

# A trial with several parts is no design, so it has a file of its own.
parts <- list(
  designs = list(trial = i3p3_parallel(
    mono = designs$staggered, combo = designs$late, needs = list(combo = list(mono = c(NA, 1:3)))
  )),
  calls = list(
    quote(i3p3_simulate(
      trial, list(mono = 1:4 / 10, combo = 2:5 / 10), true_response = list(mono = 1:4 / 5),
      accrual = i3p3_accrual(3), n_trials = 20, seed = 9, keep_trials = TRUE
    )),
    quote(i3p3_next_dose(trial, list(mono = "1NNN", combo = "1NNN 2NNN")))
  )
)
parts$results <- lapply(parts$calls, eval, parts$designs)

file <- sprintf("tests/testthat/fixtures/format-%d.rds", designs$plain$format_version)
if (file.exists(file)) stop(file, " exists already")
results <- lapply(calls, eval, globalenv())
saveRDS(list(designs = designs, calls = calls, results = results), file, compress = "xz")
saveRDS(parts, sub("format-", "parts-", file), compress = "xz")
