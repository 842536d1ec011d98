# Why a dose is recommended, or none. `x` is the result as far as it is made.

recommendation_reason <- function(x, trial) {
  arms <- x$estimates
  if (x$status == "none") {
    return(sprintf("No dose is recommended: %s.", if (trial$arms$without_mtd) {
      "the escalation ended with no MTD"
    } else if (all(arms$status %in% closed_statuses)) {
      if (nrow(arms) == 1L) "the arm is closed" else "every arm is closed"
    } else {
      "with the data taken as final, no arm passes its bounds"
    }))
  }
  if (x$status == "undetermined") {
    return(paste("No dose can be recommended yet:", undetermined_reason(arms)))
  }
  sprintf("The recommended dose is %s: %s.", dose_names(x$design, x$dose), explain_choice(x))
}

undetermined_reason <- function(arms) {
  if (any(arms$candidate)) {
    "the utility needs each patient's toxicity and response, and the data are counts."
  } else if (any(arms$provisional & arms[["limited"]] %in% TRUE)) {
    "the leading parts have not ended, and may not allow an arm's dose."
  } else if (any(arms$provisional)) {
    "pending outcomes of the escalation may exclude an arm's dose."
  } else {
    "no open arm has enough patients with known outcomes, and passes its bounds on them."
  }
}

closed_statuses <- c("futile", "toxic", "above_toxic", "excluded")

explain_choice <- function(x) {
  arms <- x$estimates
  open <- arms[arms$candidate, ]
  all_open <- all(arms$candidate | arms$status %in% closed_statuses)
  if (nrow(arms) == 1L) {
    return("its arm meets no bound")
  }
  if (nrow(open) == 1L) {
    return(if (all_open) "only its arm is still open" else "no other dose can be recommended")
  }
  rivals <- if (all_open) "the open arms" else "the doses that can be recommended"
  own <- which(open$recommended)
  name <- function(i) dose_names(x$design, open$dose[i])
  highest <- function(scores) {
    if (any(is_same(scores[-own], scores[own]), na.rm = TRUE)) "joint highest" else "highest"
  }
  if (!is.null(x$expansion$utility)) {
    against <- enumerate(paste(fixed(open$utility[-own], 1L), "at", name(-own)))
    return(sprintf(
      "its mean utility, %s, is the %s of %s, against %s", fixed(open$utility[own], 1L),
      highest(open$utility), rivals, against
    ))
  }
  known <- open[["pooled_n"]] %||% (open$responses_n - open$responses_pending)
  responses <- open[["pooled_responses"]] %||% open$responses
  rates <- responses / known
  rate <- function(i) observed_rate(known[i], responses[i])
  best <- which.max(rates)
  margin <- margin_points(x$expansion)
  what <- if (has_pooled(open)) "pooled response rate" else "response rate"
  if (is_below(rates[own], rates[best])) {
    return(sprintf(
      "it is the lowest open dose whose %s, %s, is within %s of the best, %s at %s", what,
      rate(own), margin, rate(best), name(best)
    ))
  }
  sprintf(
    "its %s, %s, is the %s of %s%s", what, rate(own), highest(rates), rivals,
    if (own > 1L) sprintf(", and no lower dose is within %s of it", margin) else ""
  )
}

# What the reader of the result's table needs to know.
recommendation_remarks <- function(trial, rows) {
  rules <- trial$rules
  note <- function(code, ...) remark(code, "recommendation", ...)
  left <- sum(rows$not_evaluable)
  c(
    note("expansion_patients_only", when = trial$arms$of_expansion && !trial$arms$pooled),
    note("pooled_patients", when = trial$arms$pooled),
    note("not_wholly_randomised", when = has_pooled(rows) && nrow(rows) > 1L),
    if (!trial$arms$planned) {
      text <- c(describe_toxicity_bound(rules, NULL), describe_recommendation(rules))
      note("default_rules", text = paste(text, collapse = " "))
    },
    note("arms_not_evaluable", n = left, when = left > 0L),
    note("failures_from_counts", when = is_counts(trial[["reading"]]) && uses_responses(rules)),
    note("committee_decides")
  )
}
