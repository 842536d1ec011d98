# A design's rules, as a protocol states them: whole sentences in the present tense, with each term
# defined before its use. The console, the reports and the app all use these sentences.

# Sentences about a design, or about an object such as its expansion. In the templates, {name} is
# one of `...`, where NULL is nothing; or else that setting, in its declared words. {name noun}
# counts it, and {stage} is dose_finding_stage().
rule_text <- function(owner, templates, ...) {
  values <- c(list(...), list(stage = dose_finding_stage(owner)))
  maker <- if (inherits(owner, "i3p3_design")) "design" else class(owner)[1L]
  figure_text <- function(figure) {
    name <- sub(" .*", "", figure)
    given <- name %in% names(values)
    if (!given && !name %in% names(owner)) stop("The template has no value for ", name)
    value <- if (given) values[[name]] else owner[[name]]
    if (name != figure) {
      count_of(value, sub("^[^ ]+ ", "", figure))
    } else if (given) {
      value
    } else {
      value_text(name, value, maker)
    }
  }
  unlist(lapply(templates, function(template) fill_pieces(template_pieces(template), figure_text)))
}

describe_design <- function(design) {
  list(
    aim = describe_aim(design),
    enrolment = c(describe_enrolment(design), describe_amendments(design)),
    rules = c(describe_dosing(design), describe_overrides(design), describe_min_evaluable(design)),
    pending = describe_pending(design),
    backfill = describe_backfill(design),
    safety = c(describe_safety(design), describe_filling(design)),
    stopping = c(describe_stopping(design), describe_end_of_escalation(design)),
    mtd = describe_mtd_rule(design),
    expansion = describe_expansion(design_expansion(design)),
    cautions = design_cautions(design)
  )
}

# What the rules and figures of dose finding cover.
dose_finding_stage <- function(design) if (is.null(design[["expansion"]])) "trial" else "escalation"

# The advice applies this rule; see Decider::may_fill().
describe_filling <- function(design) {
  if (max(cohort_sizes(design)) > 1L && !is_rolling(design)) {
    paste(
      "A cohort that is not yet full takes no further patient once its dose is excluded, or once",
      "it has had a DLT and the dosing rules call for de-escalation."
    )
  }
}

describe_aim <- function(design) {
  rule_text(
    design, "The target DLT rate is {target}. The equivalence interval, which holds the rates that
    are regarded as on target, {holds}.",
    holds = if (is_below(design$ei[1L], design$ei[2L])) {
      rule_text(design, "is {ei} inclusive")
    } else {
      "consists of the target alone"
    }
  )
}

design_aims <- function(designs) {
  vapply(designs, rule_text, "", "target {target}, equivalence interval {ei}")
}

share_aim <- function(designs) length(unique(lapply(designs, `[`, c("target", "ei")))) == 1L

# For a comparison of designs that do not share one aim.
describe_aims <- function(designs) {
  if (share_aim(designs)) {
    return(NULL)
  }
  if (length(designs) > 7L || anyDuplicated(names(designs))) {
    return("The designs' targets or equivalence intervals differ.")
  }
  sprintf("%s has %s.", names(designs), design_aims(designs))
}

describe_doses <- function(design) {
  count <- dose_count(design)
  listed <- if (is.null(design$levels)) dose_labels else dose_names
  if (count == 1L) {
    sprintf("There is one dose: %s.", dose_labels(design, 1L))
  } else if (has_labels(design)) {
    sprintf("The %d doses are %s.", count, enumerate(listed(design, seq_len(count))))
  } else if (!is.null(design$levels)) {
    sprintf("The %d dose levels are %s.", count, enumerate(design$levels))
  } else if (count > 0L) {
    sprintf("There are %d dose levels.", count)
  }
}

describe_enrolment <- function(design) {
  c(
    describe_doses(design),
    describe_drugs(design),
    sprintf("Treatment starts at %s.", dose_names(design, start_position(design))),
    describe_titration(design),
    describe_cohorts(design),
    describe_window(design),
    describe_stagger(design),
    sprintf(
      "%s is available from cohort %d onward.",
      capitalise(dose_names(design, position_of(design, design$added$level))),
      as.integer(design$added$from_cohort)
    )
  )
}

describe_drugs <- function(design) {
  drugs <- design[["drugs"]]
  if (length(drugs) > 1L) {
    paste(
      sprintf("Each dose level is a combination of %s.", enumerate(names(drugs))),
      "The trial moves only along this list, in which the dose of no drug decreases."
    )
  }
}

describe_titration <- function(design) {
  if (!design$titration) {
    return(NULL)
  }
  end <- titration_end(design)
  early <- !is.null(end) && end != dose_count(design)
  ends <- c(
    "a patient has a DLT",
    if (design$titration_moderate == 1) {
      "a patient has had a moderate (grade 2) toxicity"
    } else if (is.finite(design$titration_moderate)) {
      rule_text(design, "{titration_moderate} patients have had a moderate (grade 2) toxicity")
    },
    if (!early) "the highest dose is reached"
  )
  c(
    rule_text(
      design, "The trial begins with accelerated titration: patients are treated one at a time, each
      one dose level higher than the last, until {ends}. The dose at which this occurs is expanded
      to a full cohort before any other rule applies.", ends = enumerate(ends, "or")
    ),
    if (early) {
      sprintf(
        "If this has not occurred by %s, titration ends and full cohorts start one level higher.",
        dose_names(design, end)
      )
    }
  )
}

# What operating characteristics assume, beyond the scenario.
oc_assumptions <- function(design) {
  c(
    if (isTRUE(is.finite(design$titration_moderate))) {
      "These results assume that no moderate toxicity ends titration early."
    },
    if (!is.null(design[["backfill"]])) {
      "Backfill patients are counted, which by itself raises the share at or below the MTD."
    },
    if (is_rolling(design)) "The rolling six decides anew for every patient.",
    if (has_size_range(design)) sprintf("These results assume that %s.", size_assumption(design)),
    if (!is.null(design$amendments)) "These results assume the amended rules throughout.",
    if (!is.null(design$added)) "These results assume that every dose exists from the first cohort."
  )
}

# Phrases for `mtd_min_n`. The last two are empty when it drops no dose.
enough_patients <- function(design) paste("at least", count_of(design$mtd_min_n, "patient"))

with_enough_patients <- function(design, before = "") {
  if (design$mtd_min_n > 1L) paste(before, "with", enough_patients(design)) else ""
}

counting_enough <- function(design) with_enough_patients(design, ", counting only doses")

describe_min_evaluable <- function(design) {
  if (isTRUE(design$min_evaluable > 1L)) {
    rule_text(design, "Escalation requires at least {min_evaluable evaluable patient} with a known
      outcome at the current dose. With fewer, the next cohort is treated at the same dose.")
  }
}

describe_lowest <- function(design) {
  if (!is.null(design$lowest_cutoff)) {
    rule_text(
      design, "A stricter rule applies at the lowest dose: once it has at least 3 patients, the
      trial stops with no MTD if the posterior probability that its DLT rate exceeds {rate} is above
      {lowest_cutoff}, under a Beta(1, 1) prior.", rate = percent(exclusion_rate(design))
    )
  }
}

#' @export
describe_safety.i3p3_design <- function(design) {
  c(describe_exclusion(design), describe_lowest(design))
}

lowest_dose_stop <- "If the lowest dose is excluded, the trial stops with no MTD."

describe_exclusion <- function(design) {
  if (design$exclusion_cutoff == 1 || design$exclusion_min_n == Inf) {
    return(c(
      "No dose is excluded on the posterior probability that it is too toxic.",
      if (has_own_exclusions(design) && supports(design, "own_table")) {
        lowest_dose_stop
      } else if (has_own_exclusions(design)) {
        "If an exception to the dosing rules excludes the lowest dose, the trial stops with no MTD."
      }
    ))
  }
  c(
    rule_text(
      design, "After each cohort, including the last, the current dose is excluded if {enough}the
      posterior probability that its DLT rate exceeds {rate} is above {exclusion_cutoff}, under a
      Beta(1, 1) prior. All higher doses are excluded with it, and no further patient is treated at
      an excluded dose. This rule takes precedence over the dosing rules.",
      rate = percent(exclusion_rate(design)), enough = if (design$exclusion_min_n > 1) {
        rule_text(design, "it has at least {exclusion_min_n} patients and ")
      }
    ),
    lowest_dose_stop
  )
}

#' @export
explain_exclusion.i3p3_design <- function(design, n, dlt, cutoff) {
  rate <- exclusion_rate(design)
  sprintf(
    "with %s, the probability that the DLT rate exceeds %s is %s, above the limit of %s",
    observed_rate(n, dlt), percent(rate),
    high_probability(stats::pbeta(rate, 1 + dlt, 1 + n - dlt, lower.tail = FALSE), cutoff),
    percent(cutoff)
  )
}

#' @export
describe_size.i3p3_design <- function(design) count_of(design$n_max, "patient")

#' @export
describe_stopping.i3p3_design <- function(design) {
  sizes <- cohort_sizes(design)
  totals <- c(design$n_max, setdiff(design$max_at_dose, Inf))
  fits <- !design$titration && all(sizes == sizes[1L]) && all(totals %% sizes[1L] == 0L)
  c(
    rule_text(
      design, "The {stage} ends after {n_max evaluable patient}{main}{cut}.",
      main = if (!is.null(design$backfill)) " in the main cohorts",
      cut = if (!fits) "; if necessary, the last cohort is reduced so as not to exceed that number"
    ),
    if (is.finite(design$stop_consecutive)) {
      early_end(design, given_to(design$stop_consecutive, "consecutive patient"))
    },
    if (is.finite(design$stop_at_n)) early_end(design, given_to(design$stop_at_n)),
    if (is.finite(design$max_at_dose)) {
      rule_text(
        design, "{no} dose is given to more than {max_at_dose evaluable patient}{backfill}; if
        necessary, a cohort is reduced to fit. The {stage} ends, and the MTD is selected, if the
        dose for the next cohort already has that many, whether the decision is to escalate, to stay
        or to de-escalate.",
        no = if (is.null(design[["expansion"]])) "No" else "In the escalation, no",
        backfill = if (!is.null(design$backfill)) ", including backfill patients"
      )
    },
    if (depends_on_time(design) && any(is.finite(unlist(design[count_stops])))) {
      paste(
        "While a pending patient could undo such an early end, by any outcome or by leaving the",
        "trial, enrolment waits."
      )
    }
  )
}

count_stops <- c("stop_consecutive", "stop_at_n", "max_at_dose")

early_end <- function(design, conditions) {
  sprintf(
    "The %s ends earlier if %s.", dose_finding_stage(design),
    enumerate(c("the rules call for a further cohort at the current dose", conditions))
  )
}

given_to <- function(n, noun = "patient") {
  paste("that dose has been given to at least", count_of(n, noun))
}
