# The package against plain R, on random designs with no clock and on an example file.

decision_table_difference <- function(kind) {
  design <- random_design(kind, 30)
  cells <- as.data.frame(i3p3_table(design, up_to = 100))
  cells <- cells[c(1:120, sample(nrow(cells), 60)), ]
  count_unequal(cells$decision, ref_table(design, cells$n, cells$dlt))
}

# Small enough for plain R to list every trial. Cohorts of random size multiply those trials.
small_design <- function(kind) {
  is_model <- kind %in% c("crm", "blrm")
  design <- random_design(kind, if (is_model) 3:7 else 1:11)
  most <- if (is_model) 5 else 8
  if (is.list(design$cohort_size) && design$n_max > most) random_design(kind, 1:most) else design
}

exact_difference <- function(kind) {
  design <- small_design(kind)
  truth <- random_truth(design)
  expected <- ref_oc(design, truth)
  oc <- i3p3_exact(design, truth)
  ours <- list(as.data.frame(oc)[names(expected$by_dose)], summary(oc)[names(expected$measures)])
  largest_difference(ours, expected)
}

full_blrm_differences <- function() {
  model <- new.env(parent = environment(full_blrm_differences))
  sys.source(system.file("paper", "blrm-sampling-error.R", package = "i3p3"), model)
  columns <- c("selection", "patients", "dlts")
  each_case(paper_targets, function(target) {
    truth <- appendix_c_column("BLRM", target, "true_tox")
    design <- blrm_design(target, doses = 5 * 1:6, prior = model$fitted_prior)
    ours <- lapply(columns, exact_by_scenario, oc = i3p3_exact(design, truth))
    largest_difference(ours, model$blrm_with_error(design, truth, draws = Inf)[columns])
  })
}

isotonic_mtd_difference <- function(kind) {
  design <- random_design(kind, 30)
  n <- sample(c(0, 0, 1, 3, 3, 6, 9, 40), length(design$doses), TRUE)
  dlt <- rbinom(length(n), n, runif(length(n), 0, 0.5))
  open <- ref_open(design, n, dlt)
  count_unequal(
    i3p3_select_mtd(design, n = n, dlt = dlt)$mtd, ref_isotonic_mtd(design, n, dlt, open)
  )
}

# Two of the trials that plain R lists are given to the package, cohort by cohort.
next_dose_difference <- function(kind) {
  design <- small_design(kind)
  endings <- ref_endings(design, sort(runif(length(design$doses), 0.05, 0.5)))
  drawn <- findInterval(runif(2), cumsum(vapply(endings, `[[`, 0, "prob"))) + 1
  sum(vapply(endings[drawn], function(ending) {
    course <- matrix(ending$course, 3)
    trial <- data.frame(
      cohort = seq_len(ncol(course)), level = level_of(design, course[1, ]), n = course[2, ],
      dlt = course[3, ]
    )
    # The cohort that ends titration can need no more patients, and then no dose is given.
    given <- which(trial$n > 0)
    doses <- lapply(c(given - 1, nrow(trial)), function(k) {
      i3p3_next_dose(design, trial[seq_len(k), ])$dose
    })
    count_unequal(
      list(doses, i3p3_select_mtd(design, trial)$mtd), c(course[1, given], NA, ending$mtd)
    )
  }, 0))
}

# Every course of 6 patients in 2 or 3 arms.
expansion_difference <- function(arms) {
  e <- random_expansion(6 / arms, arms)
  tox <- sort(runif(arms))
  response <- runif(arms)
  expected <- enumerated_expansion(e, tox, response, 3)
  rows <- tidy(i3p3_exact(e, tox, true_response = response, odds_ratio = 3))
  largest_difference(rows[names(expected)], expected)
}

recommended_dose_difference <- function(arms) {
  e <- random_expansion(arms = arms)
  outcomes <- lapply(seq_len(arms), function(arm) rbind(sample(4, e$n, TRUE, c(1, 4, 1, 3))))
  plain <- reference_expansion(e, outcomes)
  seen <- unlist(Map(function(arm, n) arm[seq_len(n)], outcomes, plain$patients))
  patients <- data.frame(
    level = rep(seq_len(arms), plain$patients), cohort = NA, dlt = seen %% 2,
    response = as.integer(seen >= 3), expansion = TRUE
  )
  selected <- i3p3_select_dose(e, patients)
  count_unequal(
    list(selected$dose, tidy(selected)$status == "complete"),
    list(if (plain$chosen > 0) plain$chosen else NA, plain$closed == 0)
  )
}

trial_file_differences <- function() {
  design <- i3p3_design(0.3, doses = c(10, 20, 40, 80))
  rows <- read.csv(example_file("trial.csv"))
  dose <- match(rows[[3]], design$doses)
  n <- tabulate(dose[rows$DLT %in% c("Yes", "No")], 4)
  dlt <- tabulate(dose[rows$DLT == "Yes"], 4)
  last <- dose[length(dose)]
  plain <- list(n = n, x = dlt, dose = last, open = ref_open(design, n, dlt))
  to <- ref_next(design, plain, ref_cell(design, n[last], dlt[last]))
  each_case(c("trial.csv", "trial.tsv"), function(file) {
    trial <- i3p3_read_trial(example_file(file), design)
    selected <- i3p3_select_mtd(design, trial)
    count_unequal(
      list(selected$estimates[c("n", "dlt")], i3p3_next_dose(design, trial)$dose, selected$mtd),
      list(n, dlt, to, ref_mtd(design, plain))
    )
  })
}

plain_checks <- function() {
  list(
    "plain-tables" = new_check(
      "Decision tables of random i3+3, mTPI, mTPI-2, BOIN and G3 designs; 180 cells of each",
      "Plain R", "Cells that differ", 0,
      function() each_case(rep(c(kinds[1:4], "g3"), 7), decision_table_difference)
    ),
    "plain-exact" = new_check(
      "Exact results of small random designs of all eight kinds",
      "Plain R, which lists every trial", "Absolute difference in any result", 1e-10,
      function() each_case(rep(kinds, c(30, 8, 8, 8, 8, 6, 4, 8)), exact_difference), seed = 2
    ),
    "plain-exact-blrm" = new_check(
      "Exact results of BLRM with 30 patients, in the paper's 42 scenarios",
      "Plain R, with a coarser quadrature of its own", "Absolute difference in any result by dose",
      5e-4, full_blrm_differences
    ),
    "plain-mtd" = new_check(
      "The MTD for random counts, under random i3+3, mTPI, mTPI-2 and BOIN designs",
      "Plain R", "MTDs that differ", 0,
      function() each_case(rep(kinds[1:4], 30), isotonic_mtd_difference)
    ),
    "plain-next-dose" = new_check(
      "Each next dose, the stop and the MTD of a real trial, for random designs of all eight kinds",
      "Trials run by plain R", "Answers that differ", 0,
      function() each_case(rep(kinds, 5), next_dose_difference)
    ),
    "plain-expansion" = new_check(
      "Exact results of random expansions with 6 patients",
      "Plain R, which lists every outcome", "Absolute difference in any result", 1e-8,
      function() each_case(rep(2:3, 8), expansion_difference)
    ),
    "plain-recommended-dose" = new_check(
      "The arms that close and the recommended dose, in real trials of random expansions",
      "Plain R, given the same patients", "Answers that differ", 0,
      function() each_case(rep(2:4, 6), recommended_dose_difference)
    ),
    "plain-trial-file" = new_check(
      "The counts, the next dose and the MTD, from the example files trial.csv and trial.tsv",
      "read.csv() and plain R", "Answers that differ", 0, trial_file_differences
    )
  )
}
