# The text in the boxes of a design's flow chart. R/plot-design.R lays them out.

# A list, to which each kind adds its own parts:
#   moves           the boxes of the dosing rules, named by their decision, or "step" for one box
#   exclusion       the question that excludes a dose
#   limits          what else restricts the next dose
#   toxicity_stops  questions about the lowest dose that stop the trial, other than its exclusion
#   ending          the question that ends the trial or, for the usual one, its `early_ends`
#' @export
chart_rules.i3p3_design <- function(design) {
  fewest <- design$exclusion_min_n
  list(
    exclusion = if (design$exclusion_cutoff < 1 && fewest < Inf) {
      sprintf(
        "Is there over %s probability that %s dose's DLT rate exceeds %s%s?",
        percent(design$exclusion_cutoff), if (depends_on_time(design)) "any" else "this",
        percent(exclusion_rate(design)),
        if (fewest > 1) sprintf(", with %d or more patients", fewest) else ""
      )
    },
    limits = c(
      chart_conflict(design$backfill),
      if (!is.null(design$overrides)) "the decision table has exceptions",
      if (design$min_evaluable > 1L) {
        paste("escalation needs", count_of(design$min_evaluable, "evaluable patient"))
      }
    ),
    toxicity_stops = if (!is.null(design$lowest_cutoff)) {
      paste(chart_too_toxic(exclusion_rate(design), design$lowest_cutoff), "(3 or more patients)")
    },
    early_ends = c(
      if (is.finite(design$stop_at_n)) count_of(design$stop_at_n, "patient"),
      if (is.finite(design$stop_consecutive)) {
        count_of(design$stop_consecutive, "consecutive patient")
      }
    )
  )
}

chart_conflict <- function(backfill) {
  if (!pools_conflicts(backfill)) {
    "go below any lower dose whose own patients call for de-escalation"
  } else if (!is.null(backfill)) {
    "pool with any backfilled dose that is in conflict"
  }
}

chart_too_toxic <- function(rate, probability) {
  sprintf(
    "is there over %s probability that its DLT rate exceeds %s", percent(probability), percent(rate)
  )
}

# The text of each box, named by its role. A role that does not apply is left out.
chart_boxes <- function(design) {
  chart <- chart_rules(design)
  can_exclude <- !is.null(chart$exclusion) || has_own_exclusions(design)
  toxic <- chart_toxicity_stop(can_exclude, chart$toxicity_stops)
  c(
    start = chart_start(design),
    chart_treatment(design),
    excluded = chart$exclusion,
    exclude = if (!is.null(chart$exclusion)) "Exclude it and all higher doses; go below it",
    stats::setNames(chart$moves, paste0("move_", names(chart$moves))),
    limits = if (length(chart$limits) > 0L) capitalise(paste(chart$limits, collapse = "; ")),
    toxic = toxic,
    stop = if (!is.null(toxic)) "Stop with no MTD",
    ended = chart$ending %||% chart_ending(design, chart$early_ends),
    chart_last_steps(design_expansion(design))
  )
}

# NULL if nothing can stop the trial for toxicity.
chart_toxicity_stop <- function(can_exclude, questions) {
  if (length(questions) > 0L) {
    questions <- c(if (can_exclude) "is it excluded", questions)
    sprintf("The lowest dose: %s?", paste(questions, collapse = ", or "))
  } else if (can_exclude) {
    "Is the lowest dose excluded?"
  }
}

chart_ending <- function(design, early_ends) {
  paste0(
    "Has the ", dose_finding_stage(design), " reached ",
    count_of(design$n_max, "evaluable patient"),
    if (!is.null(design$backfill)) " in main cohorts",
    if (length(early_ends) > 0L) {
      paste(", or would it stay at a dose that has had", enumerate(early_ends, "or"))
    },
    if (is.finite(design$max_at_dose)) {
      paste(", or does the next dose already have", count_of(design$max_at_dose, "patient"))
    },
    "?"
  )
}

chart_start <- function(design) {
  short <- short_doses(design, 40L)
  start <- paste0(
    "Start at ", dose_names(short, start_position(design)),
    if (!is.null(design[["drugs"]]) && is.null(short[["drugs"]])) paste(" of", drug_names(design))
  )
  if (!design$titration) {
    return(start)
  }
  end <- titration_end(design)
  early <- !is.null(end) && end != dose_count(design)
  ends <- c(
    "a DLT",
    if (is.finite(design$titration_moderate)) {
      paste("moderate toxicity in", count_of(design$titration_moderate, "patient"))
    },
    if (!early) "the highest dose"
  )
  sprintf(
    "%s. Titrate, one patient at each level%s, until %s. That patient begins the first cohort%s",
    start, if (early) paste(" up to level", level_of(design, end)) else "", enumerate(ends, "or"),
    if (early) "; failing that, cohorts start one level higher" else ""
  )
}

chart_treatment <- function(design) {
  window <- if (is.null(design$window)) "" else paste(" of", count_of(design$window, "day"))
  most <- design[["max_at_dose"]] %||% Inf
  treat <- if (is_rolling(design)) {
    paste0("Treat the next patient at the assigned dose; each has a DLT window", window)
  } else {
    sprintf(
      "Treat a cohort %s at the assigned dose, and follow it through the DLT window%s%s",
      chart_cohort(design), window,
      if (is.finite(most)) sprintf(". Reduce it if the dose would exceed %d patients", most) else ""
    )
  }
  c(
    treat = paste0(treat, chart_stagger(design)),
    backfill = if (!is.null(design$backfill)) {
      from <- design$backfill$from
      sprintf(
        "Backfill open lower doses%s, to %s each",
        if (is.null(from)) "" else paste(" from level", from),
        count_of(backfill_cap(design), "patient")
      )
    },
    pending = if (decides_early(design) && !is_rolling(design)) {
      sprintf(
        "If outcomes are pending, %s the steps below; wait if the protocol's rules require it",
        if (pending_rule(design) == "predict") "predict the result of" else "use their follow-up in"
      )
    }
  )
}

chart_stagger <- function(design) {
  if (is_staggered(design)) {
    sprintf(
      ". In %s, leave %s", if (design$stagger_all) "every cohort" else "a dose's first cohort",
      gaps_text(design$stagger)
    )
  }
}
