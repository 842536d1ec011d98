# A design's rules in plain words. The console, the reports and the app all use these sentences.

describe_design <- function(design) {
  kind <- design_kind(design)
  list(
    aim = describe_aim(design),
    enrolment = describe_enrolment(design),
    rules = c(kind$rules(design), describe_overrides(design), describe_min_evaluable(design)),
    safety = c(describe_exclusion(design), describe_lowest(design), describe_model_safety(design)),
    stopping = describe_stopping(design),
    mtd = kind$mtd(design),
    cautions = c(exclusion_caution(design), small_cohort_caution(design), wide_ei_caution(design))
  )
}

describe_aim <- function(design) {
  paste0(
    "The target DLT rate is ", percent(design$target),
    if (is_below(design$ei[1L], design$ei[2L])) {
      sprintf(", and rates from %s count as on target", percent_range(design$ei))
    } else {
      ", and no other rate counts as on target"
    },
    " (the equivalence interval)."
  )
}

design_aims <- function(designs) {
  vapply(designs, function(design) {
    sprintf("target %s, equivalence interval %s", percent(design$target), percent_range(design$ei))
  }, "")
}

# For a comparison of designs that do not share one aim.
describe_aims <- function(designs) {
  if (length(unique(lapply(designs, `[`, c("target", "ei")))) == 1L) {
    return(NULL)
  }
  if (length(designs) > 7L || anyDuplicated(names(designs))) {
    return("The designs' targets or equivalence intervals differ, and with them the true MTDs.")
  }
  sprintf("%s has %s.", names(designs), design_aims(designs))
}

describe_enrolment <- function(design) {
  count <- dose_count(design)
  listed <- if (is.null(design$levels)) dose_labels else dose_names
  c(
    if (count == 1L) {
      sprintf("There is one dose: %s.", dose_labels(design, 1L))
    } else if (has_labels(design)) {
      sprintf("The %d doses are %s.", count, enumerate(listed(design, seq_len(count))))
    } else if (!is.null(design$levels)) {
      sprintf("The %d dose levels are %s.", count, enumerate(design$levels))
    } else if (count > 0L) {
      sprintf("There are %d dose levels.", count)
    },
    sprintf("The trial starts at %s.", dose_names(design, start_position(design))),
    describe_titration(design),
    describe_cohorts(design),
    sprintf(
      "%s is available from cohort %d onward.",
      capitalise(dose_names(design, position_of(design, design$added$level))),
      as.integer(design$added$from_cohort)
    )
  )
}

describe_titration <- function(design) {
  if (!design$titration) {
    return(NULL)
  }
  end <- titration_end(design)
  early <- !is.null(end) && end != dose_count(design)
  ends <- c(
    "the first DLT",
    if (is.finite(design$titration_moderate)) {
      sprintf(
        "a moderate (grade 2) toxicity in %s", count_of(design$titration_moderate, "patient")
      )
    },
    if (!early) "the highest dose"
  )
  c(
    sprintf(
      paste(
        "At first, patients enter one at a time, each a level higher (titration), until %s. That",
        "dose is expanded to a full cohort before any other rule applies."
      ),
      enumerate(ends, "or")
    ),
    if (early) {
      sprintf(
        "If titration has not ended at %s, full cohorts start one level higher.",
        dose_names(design, end)
      )
    }
  )
}

# What operating characteristics take for granted, beyond the scenario.
oc_assumptions <- function(design) {
  c(
    if (isTRUE(is.finite(design$titration_moderate))) {
      "These results assume that no moderate toxicity ends titration early."
    },
    if (!is.null(design$added)) "These results take every dose to exist from the first cohort."
  )
}

# Phrases for `mtd_min_n`. The last two are empty when it drops no dose.
enough_patients <- function(design) paste("at least", count_of(design$mtd_min_n, "patient"))

with_enough_patients <- function(design, before = "") {
  if (design$mtd_min_n > 1L) paste(before, "with", enough_patients(design)) else ""
}

counting_enough <- function(design) with_enough_patients(design, ", counting only doses")

describe_cohorts <- function(design) {
  sizes <- cohort_sizes(design)
  last <- sizes[length(sizes)]
  if (all(sizes == last)) {
    return(sprintf("Each cohort has %s.", count_of(last, "patient")))
  }
  if (is_random_cohort(design$cohort_size)) {
    return(sprintf("The size of each cohort is drawn at random from %s.", enumerate(sizes)))
  }
  sprintf(
    "Successive cohorts have %s patients, and all later ones %d.", enumerate(sizes), last
  )
}

describe_min_evaluable <- function(design) {
  if (isTRUE(design$min_evaluable > 1L)) {
    sprintf(
      "Escalation requires at least %s with a known outcome at the current dose; with fewer, stay.",
      count_of(design$min_evaluable, "evaluable patient")
    )
  }
}

describe_lowest <- function(design) {
  if (!is.null(design$lowest_cutoff)) {
    sprintf(
      paste(
        "A stricter rule applies at the lowest dose: once it has at least 3 patients, the trial",
        "stops with no MTD if the probability that its DLT rate exceeds %s is above %s, under a",
        "Beta(1, 1) prior."
      ),
      percent(exclusion_rate(design)), percent(design$lowest_cutoff)
    )
  }
}

describe_exclusion <- function(design) {
  if (is.null(design$exclusion_cutoff)) {
    return("If the lowest dose is excluded, the trial stops with no MTD.")
  }
  if (design$exclusion_cutoff == 1 || design$exclusion_min_n == Inf) {
    return(c(
      "The probability rule that excludes toxic doses is turned off.",
      if (any(design$overrides$decision == "DU")) {
        "If an edited cell of the table excludes the lowest dose, the trial stops with no MTD."
      }
    ))
  }
  c(
    sprintf(
      paste(
        "After each cohort, including the last, the current dose and all higher doses are",
        "permanently excluded if %sthe probability that its DLT rate exceeds %s is above %s, under",
        "a Beta(1, 1) prior. This takes precedence over the dosing rules."
      ),
      if (design$exclusion_min_n > 1) {
        sprintf("it has at least %d patients and ", design$exclusion_min_n)
      } else {
        ""
      },
      percent(exclusion_rate(design)), percent(design$exclusion_cutoff)
    ),
    "If the lowest dose is excluded, the trial stops with no MTD."
  )
}

describe_stopping <- function(design) {
  if (is.null(design$n_max)) {
    return("The trial ends when the rules declare an MTD, with at most 6 patients on any dose.")
  }
  sizes <- cohort_sizes(design)
  fits <- !design$titration && all(sizes == sizes[1L]) && design$n_max %% sizes[1L] == 0L
  early <- "It ends sooner if the next cohort would stay at the current dose and"
  c(
    sprintf(
      "The trial ends after %s%s.", count_of(design$n_max, "patient"),
      if (fits) "" else "; the last cohort is reduced so as not to exceed that number"
    ),
    if (is.finite(design$stop_consecutive)) {
      sprintf(
        "%s at least %s in a row have had that dose.", early,
        count_of(design$stop_consecutive, "patient")
      )
    },
    if (is.finite(design$stop_at_n)) {
      sprintf("%s that dose has had at least %s.", early, count_of(design$stop_at_n, "patient"))
    },
    describe_model_stops(design)
  )
}

# With a low target or cutoff, the prior alone can exclude a dose. Fewer patients make that
# likelier.
exclusion_caution <- function(design) {
  n <- max(min(cohort_sizes(design)), design$exclusion_min_n)
  if (n > (design$n_max %||% 0L)) {
    return(NULL)
  }
  if (core_excludes(engine_for(design, fewest_doses(design)), 1L, n, 0L)) {
    sprintf(
      "A dose is excluded after %s with no DLT at all. Check the settings of the safety rule.",
      count_of(n, "patient")
    )
  }
}

small_cohort_caution <- function(design) {
  sizes <- cohort_sizes(design)
  small <- c(if (any(sizes == 1L)) 1L, if (any(sizes <= 2L)) 2L)
  if (length(small) == 0L) {
    return(NULL)
  }
  stays <- if (has_table(design)) small[table_cells(design, small, rep(1L, length(small))) == "S"]
  paste0(
    "Some decisions rest on only ", if (small[1L] == 1L) "one or two" else "two",
    " patients at a dose, and need caution.",
    if (length(stays) > 0L) {
      sprintf(
        " After %s the rule is to stay, which a safety committee may find too bold.",
        enumerate(sprintf("1 DLT in %s", count_of(stays, "patient")), "or")
      )
    }
  )
}

# The paper advises an EI within a fifth of the target.
wide_ei_caution <- function(design) {
  if (is_above(max(abs(design$ei - design$target)), design$target / 5)) {
    sprintf(
      paste(
        "The equivalence interval is wide: it reaches more than a fifth of the target away from",
        "it. Check that any rate from %s is clinically acceptable for the MTD."
      ),
      percent_range(design$ei)
    )
  }
}

prose_headings <- c(
  enrolment = "Enrolment", rules = "After each cohort", safety = "Safety",
  stopping = "End of the trial", mtd = "Selecting the MTD", cautions = "Caution"
)

#' @export
print.i3p3_design <- function(x, ...) {
  design <- check_design(x, "x")
  prose <- describe_design(design)
  say(paste(design_kind(design)$name, "design"))
  say(prose$aim)
  for (part in names(prose_headings)) say_list(prose_headings[[part]], prose[[part]])
  invisible(x)
}
