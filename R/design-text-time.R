# The rules of calendar time, as a protocol states them, and what a timed simulation assumes.

describe_window <- function(design) {
  if (is.null(design$window)) {
    return(NULL)
  }
  c(
    rule_text(design, "The DLT window is the {window day} from a patient's first dose. A patient has
      finished on having a DLT or on completing the window without one; until then, the outcome is
      pending."),
    if (design$late_dlt == "report") {
      paste(
        "An event that meets the criteria for a DLT but begins after the window is reported to the",
        "safety committee, and is not counted in any of the rules."
      )
    } else {
      "A DLT that begins after the window is counted from its onset, like any other."
    },
    if (!decides_early(design)) "A cohort starts only when the one before it has finished."
  )
}

# Such as "14 days after the first patient, then 2 days after each later one". `gaps` has one for
# each patient in turn, and its last repeats. `first` names the first of them.
gaps_text <- function(gaps, first = "the first patient") {
  last <- max(which(gaps != gaps[length(gaps)]), 0L) + 1L
  ordinals <- c("second", "third", "fourth", "fifth", paste("patient in place", 6:max(last, 6L)))
  whom <- c(c(first, paste("the", ordinals))[seq_len(last - 1L)], "each later one")
  if (last == 1L) whom <- "each patient"
  gaps <- gaps[seq_len(last)]
  paste(paste(count_of(gaps, "day"), "after", whom)[gaps > 0], collapse = ", then ")
}

describe_stagger <- function(design) {
  if (!is_staggered(design)) {
    return(NULL)
  }
  rule_text(
    design, c(
      "Dosing is staggered in {which}: further first doses wait at least {gaps}.",
      "Every patient who is dosed takes a place in that order, evaluable or not, so a replacement
      keeps to it{titration}.{others}"
    ),
    which = if (design$stagger_all) "every cohort" else "the first cohort at each dose",
    gaps = gaps_text(design$stagger),
    titration = if (design$titration) ", as do those who fill the cohort that ends titration",
    others = if (length(unstaggered(design)) > 0L) {
      paste0(" ", capitalise(enumerate(unstaggered(design))), " patients are not staggered.")
    }
  )
}

unstaggered <- function(design) names(Filter(length, design[c("backfill", "expansion")]))

describe_pending <- function(design) {
  if (!decides_early(design)) {
    return(NULL)
  }
  if (is_rolling(design)) {
    return(describe_rolling_pending(design))
  }
  c(
    paste0(
      "A cohort may start while outcomes are pending",
      if (design$titration) ", except during titration",
      ". Its dose is decided when its first patient is ready. If the rules below call for a wait,",
      " no cohort starts until they allow it."
    ),
    if (pending_rule(design) == "predict") describe_predict(design) else describe_tite(design),
    describe_late_exclusion(design),
    rule_text(design, "Pending patients count towards the rules that end the {stage}."),
    "The MTD is selected once every outcome is known."
  )
}

describe_predict <- function(design) {
  c(
    paste(
      "While outcomes are pending at the current dose, the probability of each decision is",
      "calculated: the probability that the dosing rules will give it once those outcomes are",
      "known. The calculation uses a Beta(1, 1) prior and the time for which each patient has been",
      "followed, and takes a DLT to be equally likely at any time in the window. The pending",
      "outcomes are treated jointly, as they share one unknown DLT rate. A move that is not",
      "possible counts as a stay, and an exclusion as a de-escalation."
    ),
    paste(
      "If no patient at the current dose has finished, enrolment waits. Otherwise the most",
      "probable decision is taken or, of two that are equally probable, the more cautious."
    ),
    describe_predict_limits(predict_limits(design))
  )
}

describe_predict_limits <- function(limits) {
  c(
    paste0(
      "An escalation waits until a patient at the current dose has finished without a DLT",
      if (limits$escalate == 1) {
        " and no pending outcome at that dose could change the decision"
      } else if (limits$escalate > 0) {
        paste(" and the probability of escalation is at least", percent(limits$escalate))
      },
      "."
    ),
    if (limits$deescalate < 1) {
      rule_text(limits, "A stay waits while the probability of de-escalation is above
        {deescalate}.")
    },
    "A de-escalation does not wait."
  )
}

describe_late_exclusion <- function(design) {
  c(
    paste(
      "At each decision the exclusion rule is applied to every dose, with pending patients counted",
      "as having no DLT."
    ),
    if (pending_rule(design) != "tite") {
      paste(
        "While the patients who have finished at a dose would by themselves exclude it, that dose",
        "and all higher doses are closed; if it is the lowest dose, enrolment waits."
      )
    }
  )
}

describe_backfill <- function(design) {
  if (is.null(design$backfill)) {
    return(NULL)
  }
  c(
    paste0(
      "A patient who arrives when no main cohort is open is backfilled: treated at the highest",
      " open dose below the current one, if there is any. Backfill ",
      if (design$titration) "begins after titration and ",
      "ends with the enrolment of the last main cohort. No cohort waits for a backfill patient."
    ),
    describe_open_dose(design$backfill, backfill_cap(design), design),
    if (pools_conflicts(design$backfill)) {
      paste(
        "A dose is closed to backfill, with all higher doses, while the dosing rules call for",
        "de-escalation both on its own patients and on those pooled with the next higher dose's.",
        "Here, and in pooling, only patients who have finished are counted."
      )
    } else {
      paste(
        "A dose is closed to backfill, with all higher doses, while the dosing rules call for",
        "de-escalation on its own patients who have finished."
      )
    },
    if (!decides_early(design)) describe_late_exclusion(design),
    describe_backfill_conflict(design),
    rule_text(design, "Backfill patients are in addition to the {n_max evaluable patient} of the
      main cohorts. They count towards the number of patients at their dose and the selection of the
      MTD.")
  )
}

describe_backfill_conflict <- function(design) {
  if (!pools_conflicts(design$backfill)) {
    return(paste(
      "While the finished patients of any dose below the current one call for de-escalation, the",
      "current cohort takes no further patient, and the next is treated one level below the lowest",
      "such dose or, if that is the lowest level, at it. Doses are never pooled."
    ))
  }
  c(
    paste(
      "A backfilled dose below the current one is in conflict if its own patients call for",
      "de-escalation, or call for a stay while the decision at the current dose is to escalate.",
      "The patients from the highest dose in conflict up to the current dose are then pooled, and",
      "the dosing rules are applied to the pool."
    ),
    paste0(
      "If the pool calls for escalation or a stay, that decision is taken. If it calls for",
      " de-escalation, the next cohort is treated at the highest lower dose for which the pool up",
      " to that dose does not or, if there is none, one level below the dose in conflict.",
      if (decides_early(design)) {
        " While outcomes are pending at the current dose, pooling can only lower the next dose."
      }
    )
  )
}

describe_open_dose <- function(backfill, cap = backfill$cap, design = NULL) {
  from <- backfill[["from"]]
  paste0(
    "A dose is open to backfill if it has been given, is neither excluded nor closed, and has had ",
    "fewer than ", count_of(cap, "patient"), ", those pending included.",
    if (!is.null(from)) {
      sprintf(
        " No dose below %s is backfilled.",
        if (is.null(design)) paste("level", from) else dose_names(design, backfill_start(design))
      )
    },
    if (backfill$needs_response) {
      paste(
        " A response must also have been seen at that dose or a lower one; it counts from the end",
        "of the patient's DLT window."
      )
    },
    if (isTRUE(is.finite(backfill[["total"]]))) {
      sprintf(
        " At most %s backfilled in the whole trial, not counting any who are not evaluable.",
        paste(count_of(backfill$total, "patient"), if (backfill$total == 1) "is" else "are")
      )
    }
  )
}

pending_text <- function(pending) {
  if (!is.list(pending)) {
    return(pending_rules[[pending]])
  }
  rule_text(pending, "{rule}, but escalate only at a probability of {escalate} and stay only if
    de-escalation has at most {deescalate}", rule = pending_rules[["predict"]])
}

backfill_text <- function(backfill) {
  paste0(
    "up to ", count_of(backfill$cap, "patient"), " at a dose",
    if (is.finite(backfill$total)) sprintf(" and %d in all", backfill$total),
    if (!is.null(backfill[["from"]])) paste(", from level", backfill$from),
    if (backfill$needs_response) ", once a response has been seen",
    if (!pools_conflicts(backfill)) ", with no pooling"
  )
}

# The rolling six decides at every arrival, so `halt` says nothing of it.
describe_accrual <- function(accrual, designs = list()) {
  if (is.null(accrual)) {
    return(NULL)
  }
  c(
    sprintf(
      "Accrual is %s in %s, with %s gaps; %s.", count_of(signif(accrual$rate, 4L), "patient"),
      count_of(accrual$per, "day"), accrual$gaps,
      if (accrual$hold) {
        "while no cohort is open, one patient waits"
      } else {
        "those who cannot be treated on arrival are turned away"
      }
    ),
    paste0(
      "Of the DLTs, ", percent(accrual$late_share), " fall in the second half of the window.",
      if (accrual$not_evaluable > 0) {
        rule_text(accrual, " Of the patients, {not_evaluable} leave during it unless a DLT comes
          first, and are replaced.")
      }
    ),
    describe_calendar(accrual),
    if (length(designs) > 0L && all(vapply(designs, is_rolling, NA))) {
      NULL
    } else if (isTRUE(accrual[["halt"]])) {
      paste(
        "A cohort takes no further patient once its dose is excluded, nor while the dose is closed",
        "or a DLT in the cohort calls for de-escalation."
      )
    } else {
      paste0(
        "The simulation fills every cohort that has begun, whatever its DLTs meanwhile call for",
        if (any(vapply(designs, is_rolling, NA))) ", except in the rolling six", "."
      )
    }
  )
}

describe_calendar <- function(accrual) {
  c(
    if (isTRUE(accrual[["review"]] > 0)) {
      rule_text(accrual, "The committee takes {review day} to open each cohort after the first, and
        any expansion.")
    },
    if (!is.null(accrual[["expansion_rate"]])) {
      sprintf(
        "An expansion accrues %s in %s.", count_of(signif(accrual$expansion_rate, 4L), "patient"),
        count_of(accrual$per, "day")
      )
    },
    if (!is.null(accrual[["response_days"]])) {
      rule_text(accrual, "A response is known {response_days day} after the first dose, and never
        counts before the end of the DLT window.")
    }
  )
}
