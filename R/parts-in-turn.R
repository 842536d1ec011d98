# Parts that run one after another, without a clock. A following part is then its own design on
# fewer doses, and its results are a mixture over the MTDs of the parts that lead it.

parts_in_turn <- function(trial, cases, jobs) {
  # A row for each set of limits that the parts so far can leave, and its weight in each scenario.
  counts <- vapply(cases, function(own) nrow(own$rates), 0L)
  left <- list(tops = t(counts), weights = matrix(1, 1L, ncol(cases[[1L]]$rates)))
  parts <- list()
  for (name in names(cases)) {
    found <- in_part(name, {
      study_by_top(trial$parts[[name]], cases[[name]], jobs[[name]], left$tops[, name])
    })
    weights <- rowsum(left$weights, left$tops[, name])
    parts[[name]] <- part_result(found, weights, cases[[name]], jobs[[name]])
    left <- limits_after(left, trial, name, found)
  }
  list(parts = parts)
}

# The results with each of the `tops`, the number of doses that can be given, from the fewest up.
study_by_top <- function(design, scenarios, job, tops) {
  tops <- sort(unique(tops))
  if (!is.null(job$link)) {
    refuse_unmixable(design, job)
    scenarios$truth <- NULL
  }
  studies <- lapply(unique(pmax(tops, 1L)), function(top) {
    run_study(under_own_name(design), scenarios, c(job, top = top))
  })
  studies <- studies[match(pmax(tops, 1L), unique(pmax(tops, 1L)))]
  if (tops[1L] == 0L) studies[[1L]] <- never_opened(studies[[1L]])
  stats::setNames(studies, tops)
}

refuse_unmixable <- function(design, job) {
  reason <- if (isTRUE(job[["keep_trials"]])) {
    "`keep_trials = TRUE`"
  } else if (needs_simulation(design[["expansion"]])) {
    "An expansion with `active` or `pool`"
  }
  if (!is.null(reason)) {
    abort_i3p3(
      sprintf("%s needs each trial of a following part to be run in calendar time.", reason),
      "Simulate the trial with an `accrual`, such as `i3p3_accrual(rate = 3)`.",
      class = "i3p3_needs_accrual", argument = "accrual"
    )
  }
}

# `oc` as it is if the part treats nobody.
never_opened <- function(oc) {
  zero <- function(rows, names) replace(rows, c(names, paste0(names, "_se")), 0)
  oc$by_dose <- zero(oc$by_dose, dose_columns)
  oc$by_scenario <- zero(oc$by_scenario, measures)
  oc$by_scenario$no_selection <- 1
  oc$by_scenario$pcs <- as.double(colSums(by_dose_matrix(oc, "true_mtd")) == 0)
  nobody <- oc$by_scenario[c("design", "scenario")]
  if (!is.null(oc$sample_sizes)) oc$sample_sizes <- cbind(nobody, n = 0L, chance = 1)
  oc$dlt_counts <- cbind(nobody, dlt = 0L, chance = 1)
  oc
}

# With a column for each scenario.
by_dose_matrix <- function(oc, name) matrix(oc$by_dose[[name]], ncol = nrow(oc$by_scenario))

# `weights` has a row for each of the `studies`.
part_result <- function(studies, weights, scenarios, job) {
  follows <- !is.null(job$link)
  oc <- if (follows) mix_studies(studies, weights, job[["n_trials"]]) else studies[[1L]]
  never <- colSums(weights[names(studies) == "0", , drop = FALSE])
  rows <- as.list(oc$by_scenario)
  rows <- append(rows, after = length(rows) - 1L, list(
    never_opened = never,
    never_opened_se = sqrt(pmax(never * (1 - never), 0) / (job[["n_trials"]] %||% Inf))
  ))
  oc$by_scenario <- new_frame(rows)
  truth <- scenarios[["truth"]]
  if (follows && !is.null(truth)) with_expansions(oc, truth, job$threads) else oc
}

# The weights are as uncertain as the results of `n_trials` trials. The studies share their random
# numbers, so their own errors are added as if they went together.
mix_studies <- function(studies, weights, n_trials) {
  oc <- studies[[length(studies)]]
  mix <- function(table, name, shares) {
    each <- function(column) do.call(cbind, lapply(studies, function(one) one[[table]][[column]]))
    mean <- rowSums(shares * each(name))
    spread <- rowSums(shares * (each(name) - mean)^2) / (n_trials %||% Inf)
    error <- sqrt(rowSums(shares * each(paste0(name, "_se")))^2 + spread)
    oc[[table]][paste0(name, c("", "_se"))] <<- list(unname(mean), unname(error))
  }
  shares <- t(weights)
  patients <- shares * do.call(cbind, lapply(studies, function(one) one$by_scenario$sample_size))
  for (name in measures) {
    per_patient <- name %in% c("safety", "toxicity")
    mix("by_scenario", name, if (per_patient) patients / rowSums(patients) else shares)
  }
  scenario <- match(oc$by_dose$scenario, oc$by_scenario$scenario)
  for (name in dose_columns) mix("by_dose", name, shares[scenario, , drop = FALSE])
  for (name in c("sample_sizes", "dlt_counts")) oc[[name]] <- mix_counts(studies, weights, name)
  oc
}

# NULL unless every study has that distribution.
mix_counts <- function(studies, weights, name) {
  frames <- lapply(unname(studies), `[[`, name)
  if (any(lengths(frames) == 0L)) {
    return(NULL)
  }
  rows <- do.call(rbind, frames)
  scenario <- match(rows$scenario, studies[[1L]]$by_scenario$scenario)
  study <- rep(seq_along(frames), vapply(frames, nrow, 0L))
  cell <- scenario * (limits$patients + 1) + rows[[3L]]
  chance <- unname(rowsum(rows$chance * weights[cbind(study, scenario)], cell)[, 1L])
  rows <- replace(rows[match(sort(unique(cell)), cell), ], "chance", list(chance))
  new_frame(as.list(rows[chance > 0, ]))
}

# The limits once the part `name` has ended, given its `studies`.
limits_after <- function(left, trial, name, studies) {
  mtds <- 0:max(studies[[1L]]$by_dose$dose)
  row <- rep(seq_len(nrow(left$tops)), each = length(mtds))
  tops <- left$tops[row, , drop = FALSE]
  for (follower in followers_of(trial, name)) {
    allowed <- core_doses_within(core_link(trial, follower)$levels[[name]], mtds)
    tops[, follower] <- pmin(tops[, follower], allowed)
  }
  selected <- lapply(studies, function(oc) {
    rbind(oc$by_scenario$no_selection, by_dose_matrix(oc, "selection"))
  })
  weights <- left$weights[row, , drop = FALSE] *
    do.call(rbind, selected[as.character(left$tops[, name])])
  # Only the limits of the parts to come set two rows apart.
  tops[, name] <- 0L
  key <- apply(tops, 1L, paste, collapse = " ")
  list(tops = tops[!duplicated(key), , drop = FALSE], weights = rowsum(weights, key, FALSE))
}
