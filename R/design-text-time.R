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

describe_pending <- function(design) {
  if (!decides_early(design)) {
    return(NULL)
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
    describe_open_dose(design$backfill, backfill_cap(design)),
    paste(
      "A dose is closed to backfill, with all higher doses, while the dosing rules call for",
      "de-escalation both on its own patients and on those pooled with the next higher dose's.",
      "Here, and in pooling, only patients who have finished are counted."
    ),
    if (!decides_early(design)) describe_late_exclusion(design),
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
    ),
    rule_text(design, "Backfill patients are in addition to the {n_max evaluable patient} of the
      main cohorts. They count towards the number of patients at their dose and the selection of the
      MTD.")
  )
}

describe_open_dose <- function(backfill, cap = backfill$cap) {
  paste0(
    "A dose is open to backfill if it has been given, is neither excluded nor closed, and has had ",
    "fewer than ", count_of(cap, "patient"), ", those pending included.",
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
    if (backfill$needs_response) ", once a response has been seen"
  )
}

describe_accrual <- function(accrual) {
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
    if (isTRUE(accrual[["halt"]])) {
      paste(
        "A cohort takes no further patient once its dose is excluded, nor while the dose is closed",
        "or a DLT in the cohort calls for de-escalation."
      )
    } else {
      "The simulation fills every cohort that has begun, whatever its DLTs meanwhile call for."
    }
  )
}
