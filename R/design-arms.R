# Which doses an expansion compares: the checks of its settings, and its rules in words.

# Each arm's distance below the MTD, from the highest arm down.
arm_distances <- function(expansion) expansion[["below"]] %||% (seq_len(expansion$arms) - 1L)

pools_patients <- function(expansion) isTRUE(expansion[["pool"]])

counts_failures <- function(expansion) identical(expansion[["missing_response"]], "failure")

# Do the rules read more of the escalation than its MTD?
reads_escalation <- function(expansion) !is.null(expansion[["active"]]) || pools_patients(expansion)

# Can its results not be calculated from the probability of each MTD?
needs_simulation <- function(expansion, accrual = NULL) {
  loses_responses <- counts_failures(expansion) && isTRUE(accrual$not_evaluable > 0)
  reads_escalation(expansion) || loses_responses && uses_responses(expansion)
}

refuse_simulated_arms <- function(designs) {
  for (name in names(designs)) {
    expansion <- designs[[name]][["expansion"]]
    if (!needs_simulation(expansion)) next
    settings <- c("`active`"[!is.null(expansion$active)], "`pool`"[pools_patients(expansion)])
    abort_i3p3(
      sprintf(
        "The expansion of design %s has %s, so it depends on each trial's counts.",
        quote_text(name),
        enumerate(settings)
      ),
      "Use `i3p3_simulate()`, which gives these results with standard errors.",
      class = "i3p3_needs_simulation", argument = "design"
    )
  }
}

# The expansion once its arms have been chosen, with their own patients alone.
arms_alone <- function(expansion, arms = expansion$arms) {
  expansion[c("arms", "below", "active", "pool")] <- list(arms, NULL, NULL, FALSE)
  expansion
}

check_below <- function(below, arms) {
  distances <- check_whole(below, "below", 0L, limits$doses - 1L, size = NULL)
  if (anyDuplicated(distances) || length(distances) > limits$arms) {
    abort_argument(
      "below", below, sprintf("at most %d different distances", limits$arms),
      "For the MTD and the dose two levels below it: `below = c(0, 2)`."
    )
  }
  if (length(distances) != arms) {
    abort_clash(
      "below", below, "arms", arms, "`below` has a distance for each arm, so drop `arms`.",
      plain = "Give one distance for each of the doses to compare."
    )
  }
  sort(distances)
}

check_active <- function(active, arms) {
  active <- check_probability(active, "active", allow = 1)
  if (arms == 1L) {
    abort_clash(
      "active", active, "arms", arms,
      "It moves the lowest of several arms, and a single arm is not moved. Add an arm, or drop it."
    )
  }
  active
}

# "the MTD and the dose below it", or "the MTD and the dose 2 levels below it".
arms_phrase <- function(expansion) {
  phrase <- distances_phrase(arm_distances(expansion))
  if (is.null(expansion[["active"]])) phrase else paste(phrase, "(or lower, by the responses)")
}

distances_phrase <- function(distances) {
  lower <- setdiff(distances, 0L)
  at_mtd <- 0L %in% distances
  doses <- if (length(lower) > 1L) "doses" else "dose"
  below <- if (at_mtd && identical(lower, seq_along(lower))) {
    if (length(lower) > 1L) paste(length(lower), doses) else doses
  } else {
    paste(doses, enumerate(lower), if (identical(lower, 1L)) "level" else "levels")
  }
  enumerate(c(
    if (at_mtd) "the MTD",
    if (length(lower) > 0L) paste("the", below, "below", if (at_mtd) "it" else "the MTD")
  ))
}

describe_arms <- function(expansion, after_mtd) {
  patients <- count_of(expansion$n, "evaluable patient")
  arms <- expansion$arms
  c(
    if (!after_mtd && is.null(expansion[["below"]]) && arms == 1L) {
      sprintf("Up to %s are treated in one arm.", patients)
    } else if (!after_mtd && is.null(expansion[["below"]])) {
      sprintf("Patients are randomised between %d doses, with up to %s per arm.", arms, patients)
    } else {
      describe_planned_arms(expansion, patients)
    },
    describe_active(expansion), if (after_mtd || pools_patients(expansion)) describe_pool(expansion)
  )
}

describe_planned_arms <- function(expansion, patients) {
  doses <- distances_phrase(arm_distances(expansion))
  paste(collapse = " ", c(
    if (expansion$arms == 1L) {
      sprintf("After the escalation, one arm of up to %s is treated at %s.", patients, doses)
    } else {
      sprintf(
        "After the escalation, patients are randomised between %s, with up to %s per arm.", doses,
        patients
      )
    },
    if (any(arm_distances(expansion) >= expansion$arms)) {
      "An arm that would fall below the lowest dose is at that dose."
    },
    if (expansion$arms > 1L) "There are fewer arms if there are not that many doses."
  ))
}

describe_active <- function(expansion) {
  if (!is.null(expansion[["active"]])) {
    rule_text(expansion, "The lowest arm moves down if a lower dose has shown activity: to the
      lowest dose at which at least {min_n patient} have been assessed, and at least {active} of
      them have responded. This counts the escalation and any backfill, as known when the expansion
      opens.")
  }
}

describe_pool <- function(expansion) {
  paste(
    "With no MTD there is no expansion.",
    if (pools_patients(expansion)) {
      paste(
        "The expansion's patients do not change the MTD, and only they count at its looks. The",
        "final choice adds the patients of the escalation and of any backfill at each arm's dose,",
        "so that comparison is not wholly randomised."
      )
    } else if (!is.null(expansion[["active"]])) {
      "Once the expansion is open, only its own patients count in its rules. The MTD stays."
    } else {
      "Only the expansion's own patients count in its rules, and they do not change the MTD."
    }
  )
}

describe_who_counts <- function(expansion) {
  fewest <- expansion[["min_n"]] %||% 3L
  if (!pools_patients(expansion)) fewest <- min(fewest, expansion$n)
  c(
    if (fewest > 3L) {
      sprintf("A dose needs %d patients with known outcomes to be recommended.", fewest)
    },
    if (counts_failures(expansion) && uses_responses(expansion)) {
      paste(
        "A patient who has left without a response assessment counts as having no response, from",
        "the end of the DLT window. A response that is still pending is never counted so."
      )
    }
  )
}

# For the flow chart.
chart_arms <- function(expansion) {
  patients <- count_of(expansion$n, if (expansion$arms == 1L) "more patient" else "patient")
  doses <- distances_phrase(arm_distances(expansion))
  paste0(
    if (expansion$arms == 1L) {
      sprintf("Treat up to %s at %s", patients, doses)
    } else {
      sprintf("Randomise between %s, up to %s each", doses, patients)
    },
    if (!is.null(expansion$active)) {
      rule_text(expansion, ". Move the lowest arm down to the lowest dose with {active} responses")
    }
  )
}
