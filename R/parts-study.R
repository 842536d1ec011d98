# The operating characteristics of a trial with several parts. Those without a clock are worked
# out in parts-in-turn.R.

study_parts <- function(trial, true_tox, true_response, true_event, odds_ratio, job, unused) {
  check_unused(Filter(Negate(is.null), unused), hint = "It does not go with several parts.")
  trial <- check_parallel(trial)
  check_given(missing(true_tox) || is.null(true_tox), "true_tox", rates_example)
  rates <- list(true_tox = true_tox, true_response = true_response, true_event = true_event)
  rates <- rates_by_part(rates, trial)
  accruals <- accruals_by_part(job$accrual, trial)
  if (!any_expansion(trial$parts)) refuse_expansion_rates(NULL, odds_ratio)
  cases <- map_parts(trial$parts, function(design, name) {
    designs <- under_own_name(design)
    own <- lapply(rates, `[[`, name)
    scenarios <- study_scenarios(
      designs, own$true_tox, own$true_response, own$true_event,
      if (any_expansion(designs)) odds_ratio else 1
    )
    scenarios$accrual <- check_accrual(accruals[[name]], designs)
    scenarios$responses <- check_true_response(
      scenarios$true_response, scenarios$accrual, designs, scenarios$rates
    )
    scenarios
  })
  run_parts(trial, paired_scenarios(cases, trial), job)
}

rates_example <- "list(mono = c(0.05, 0.15, 0.3, 0.5), combo = c(0.1, 0.25, 0.45))"

rates_by_part <- function(rates, trial) {
  Map(rates, names(rates), f = function(given, name) {
    if (!is.null(given)) check_by_part(given, name, trial$parts, rates_example, name == "true_tox")
  })
}

accruals_by_part <- function(accrual, trial) {
  if (is.null(accrual) || inherits(accrual, "i3p3_accrual")) {
    return(lapply(trial$parts, function(design) accrual))
  }
  example <- "list(mono = i3p3_accrual(3), combo = i3p3_accrual(2))"
  given <- if (is.list(accrual) && !is.object(accrual)) Filter(length, accrual) else accrual
  check_by_part(given, "accrual", trial$parts, example, all = TRUE)
}

# Gives the scenarios of all the parts one set of names.
paired_scenarios <- function(cases, trial) {
  counts <- vapply(cases, function(own) ncol(own$rates), 0L)
  refuse <- function(problem) {
    abort_i3p3(
      paste("The scenarios in `true_tox` do not pair up:", problem),
      "They are matched by row. Give each part the same scenarios, in the same order.",
      argument = "true_tox"
    )
  }
  if (any(counts != counts[1L])) {
    refuse(paste0(enumerate(paste(part_label(names(counts)), "has", counts)), "."))
  }
  named <- unique(Filter(is.character, lapply(unname(cases), `[[`, "names")))
  rows <- unique(data.frame(name = as.character(unlist(named)), row = sequence(lengths(named))))
  moved <- rows$name[duplicated(rows$name)]
  if (length(moved) > 0L) refuse(sprintf("%s is in different rows.", quote_text(moved[1L])))
  names <- if (length(named) > 0L) {
    vapply(split(rows$name, rows$row), paste, "", collapse = " / ", USE.NAMES = FALSE)
  }
  for (name in names(cases)) {
    check_needed_levels(trial, name, nrow(cases[[name]]$rates))
    cases[[name]]$names <- names %||% cases[[name]]$names
    if (!is.null(cases[[name]][["truth"]])) cases[[name]]$truth$names <- cases[[name]]$names
  }
  cases
}

# A leading part that lists no doses has as many as its scenarios.
check_needed_levels <- function(trial, leader, count) {
  needed <- highest_need(trial, leader)
  if (needed > count) {
    abort_i3p3(
      sprintf(
        "`needs` names level %d of %s, whose `true_tox` has %s.", needed, part_label(leader),
        count_of(count, "dose")
      ),
      "Correct `needs`, or give a rate for each dose.", argument = "true_tox"
    )
  }
}

# Each of the `cases` has the scenarios of a part, with its `accrual` and `responses`.
run_parts <- function(trial, cases, job) {
  jobs <- Map(cases, seq_along(cases), names(cases), f = function(own, i, name) {
    replace(job, c("accrual", "true_response", "truth", "link", "seed"), list(
      own[["accrual"]], own[["responses"]], own[["truth"]], core_link(trial, name),
      if (!is.null(job[["seed"]])) part_seed(job$seed, i)
    ))
  })
  timed <- !is.null(jobs[[1L]]$accrual)
  if (!timed && trial$together && length(trial$needs) > 0L) {
    abort_i3p3(
      "The results depend on when patients come, since linked parts run together.",
      paste(
        "Give `i3p3_simulate()` or `i3p3_report()` an `accrual`, such as `i3p3_accrual(rate = 3)`;",
        "or make the trial with `together = FALSE`."
      ),
      class = "i3p3_needs_accrual", argument = "accrual"
    )
  }
  found <- if (timed) parts_in_time(trial, cases, jobs) else parts_in_turn(trial, cases, jobs)
  new_parts_oc(trial, found$parts, found[["whole"]], job)
}

# Seeds that differ give unrelated numbers. Those of the later parts are far from any that is typed.
part_seed <- function(seed, index) {
  shift <- (index - 1) * 2^49
  if (shift == 0) seed else if (seed > 0) seed - shift else seed + shift
}

parts_in_time <- function(trial, cases, jobs) {
  count <- ncol(cases[[1L]]$rates)
  jobs <- lapply(jobs, replace, "cells", as.double(count) * length(jobs))
  workers <- if (count > 1L) future_workers() else 1L
  designs <- lapply(trial$parts, under_own_name)
  chunks <- Map(function(design, own) split_study(design, own$rates, workers), designs, cases)
  joint <- lapply(seq_along(chunks[[1L]]), function(i) list(parts = lapply(chunks, `[[`, i)))
  results <- run_chunks(joint, c(jobs[[1L]][c("method", "threads")], list(parts = jobs)), workers)
  parts <- Map(seq_along(jobs), designs, cases, chunks, jobs, f = function(i, design, own, ...) {
    study_result(design, own, lapply(results, function(result) result$parts[[i]]), ...)
  })
  whole <- do.call(rbind, lapply(results, `[[`, "whole"))
  percentile <- function(p) whole[, 2L + match(p, duration_probabilities)]
  list(parts = stats::setNames(parts, names(jobs)), whole = list(
    duration = whole[, 1L], duration_se = without_nan(whole[, 2L] / sqrt(jobs[[1L]]$n_trials)),
    duration_median = percentile(0.5), duration_90 = percentile(0.9)
  ))
}

parts_chunk <- function(chunks, job, progress) {
  jobs <- lapply(job$parts, replace, "threads", job$threads)
  results <- timed_chunks(unname(chunks), unname(jobs), progress)
  results$parts <- Map(results$parts, chunks, jobs, f = function(result, chunk, own) {
    finish_chunk(result, engine_for(chunk$design, nrow(chunk$rates)), chunk, own)
  })
  results
}

without_nan <- function(x) if (is.double(x)) replace(x, is.nan(x), NA) else x

# A part that never opens has no share of its patients to give.
new_parts_oc <- function(trial, parts, whole, job) {
  parts <- lapply(parts, function(oc) {
    oc$by_scenario[] <- lapply(oc$by_scenario, without_nan)
    replace(oc, "seed", list(job[["seed"]]))
  })
  joined <- function(name) bind_parts(lapply(parts, `[[`, name))
  total <- function(suffix) {
    Reduce(`+`, lapply(parts, function(oc) {
      rows <- oc$by_scenario
      rows[[paste0("total_patients", suffix)]] %||% rows[[paste0("sample_size", suffix)]]
    }))
  }
  scenario <- parts[[1L]]$by_scenario$scenario
  fields <- list(
    parts = parts, by_dose = joined("by_dose"), by_scenario = joined("by_scenario"),
    whole = new_frame(c(
      list(scenario = scenario, patients = total(""), patients_se = total("_se")), whole
    )),
    trial = trial, method = job$method, n_trials = job[["n_trials"]], seed = job[["seed"]]
  )
  fields$trials <- joined("trials")
  if (any_has(parts, "whole_trials")) {
    fields$whole_trials <- bind_parts(lapply(parts, function(oc) {
      oc[["whole_trials"]] %||% if (!is.null(oc[["trials"]])) cbind(oc$trials, expansion = FALSE)
    }))
  }
  new_object(fields, c("i3p3_parts_oc", "i3p3_result"))
}

#' @export
as.data.frame.i3p3_parts_oc <- function(x, ...) bind_parts(lapply(x$parts, as.data.frame))

#' @export
summary.i3p3_parts_oc <- function(object, ...) bind_parts(lapply(object$parts, summary, ...))

#' @export
c.i3p3_parts_oc <- function(...) {
  abort_i3p3(
    "The results of trials with several parts cannot be joined.",
    "Bind their `glance()` or their `summary()`, or join the results of one part with `c()`.",
    class = "i3p3_several_parts"
  )
}
