# The settings that put a design in calendar time: `window`, `pending`, `backfill`, `late_dlt` and
# `stagger`.

#' Decide while outcomes are pending
#'
#' A value for the `pending` of an interval design, where `"predict"` stands for these defaults. The
#' trial calculates the probability that the decision will be to escalate, to stay or to de-escalate
#' once the pending outcomes are known. It takes the most probable decision if that is safe enough,
#' and otherwise waits. [i3p3_time] states the rule.
#'
#' @param escalate Number from 0 to 1. An escalation waits until its probability is at least this.
#'   At 1, it waits until no pending outcome could change it.
#' @param deescalate Number from 0 to 1. A stay waits while the probability of de-escalation is
#'   above this.
#' @return An object of class `i3p3_predict`.
#' @family calendar time
#' @export
#' @examples
#' i3p3_design(0.3, window = 28, pending = i3p3_predict(escalate = 0.8, deescalate = 0.25))
i3p3_predict <- with_defaults("i3p3_predict", function(escalate, deescalate) {
  new_setting_object("i3p3_predict")
})

#' Backfill lower doses
#'
#' A value for the `backfill` of an interval design, where `TRUE` stands for these defaults. A
#' patient who arrives when no main cohort is open is given the highest open dose below the current
#' one. [i3p3_time] states the rules.
#'
#' @param cap Whole number. A dose takes no backfill once it has had this many patients, those of
#'   main cohorts and those pending included.
#' @param needs_response Logical. If `TRUE`, a dose opens only once a response has been seen at it
#'   or at a lower dose.
#' @param total Whole number or `Inf`. Backfill ends once the trial has this many backfill patients,
#'   those pending included. Those who are not evaluable do not count.
#' @param from A dose level, or `NULL` for the lowest. No lower dose is backfilled.
#' @param conflict String. What happens when a lower dose looks more toxic than the current one.
#'   `"pool"` pools the doses, as BF-BOIN does, and can go on escalating. With `"lowest"`, the next
#'   cohort goes below the lowest dose whose own finished patients call for de-escalation, so one
#'   more DLT can never raise the dose. Neither is the Bi3+3 design, whose paper we could not read.
#' @return An object of class `i3p3_backfill`.
#' @family calendar time
#' @export
#' @examples
#' design <- boin_design(0.25, doses = 1:5, window = 28, backfill = i3p3_backfill(cap = 9))
#' i3p3_next_dose(design, "1NNN 2NNN b1NN 3NNN b2NN")
i3p3_backfill <- with_defaults("i3p3_backfill", function(
    cap, needs_response, total, from, conflict) {
  new_setting_object("i3p3_backfill")
})

check_positive <- function(x, name, unit, lowest, highest) {
  if (!is_numbers(x, 1L) || x < lowest || x > highest) {
    abort_argument(
      name, x,
      sprintf("a positive number of %s, from %s to %s", unit, number(lowest), number(highest))
    )
  }
  as.double(x)
}

check_pending <- function(pending) {
  if (is_setting(pending, "i3p3_predict")) {
    return(made_again(pending, "i3p3_predict"))
  }
  check_choice(pending, "pending", names(pending_rules))
}

check_stagger <- function(stagger) {
  days <- in_days(stagger)
  if (!is_numbers(days) || length(days) > limits$n_max || any(days < 0 | days > limits$window)) {
    abort_argument(
      "stagger", stagger, sprintf("numbers of days from 0 to %s", number(limits$window)),
      "For a sentinel who is watched for 14 days: `stagger = c(14, 0)`.",
      plain = "Give numbers of days, none of them negative, such as 14, 0."
    )
  }
  as.double(days)
}

check_level_name <- function(x, name) {
  if (!is_string(x) && !is_numbers(x, 1L)) {
    abort_argument(name, x, "one dose level", sprintf("For example: `%s = 2`.", name))
  }
  x
}

check_backfill <- function(backfill, design) {
  if (is_setting(backfill, "i3p3_backfill")) {
    backfill <- made_again(backfill, "i3p3_backfill")
    if (!is.null(backfill$from)) backfill$from <- check_level(backfill$from, "from", design)
    return(backfill)
  }
  if (!isTRUE(backfill) && !isFALSE(backfill)) {
    abort_argument(
      "backfill", backfill, "`TRUE`, `FALSE` or made by `i3p3_backfill()`",
      "For example: `backfill = i3p3_backfill(cap = 12)`."
    )
  }
  if (isTRUE(backfill)) i3p3_backfill()
}

pools_conflicts <- function(backfill) !identical(backfill[["conflict"]], "lowest")

is_staggered <- function(design) any(design[["stagger"]] > 0)

# The most patients that backfill brings a dose to.
backfill_cap <- function(design) min(design$backfill$cap, design[["max_at_dose"]])

# A backfilled dose is below the current one, and has had a patient of a main cohort.
most_backfilled <- function(design, doses) {
  min(design$backfill$total, max(doses - backfill_start(design), 0L) * (backfill_cap(design) - 1L))
}

# The most patients on which one decision can rest. Backfill pools doses.
most_in_decision <- function(design) {
  if (is.null(design$backfill)) {
    return(most_at_dose(design))
  }
  doses <- max(dose_count(design), 2L)
  min(design$n_max + most_backfilled(design, doses), doses * design$max_at_dose)
}

# No dose can have more patients than this. Backfill patients come on top of `n_max`.
most_at_dose <- function(design) {
  if (!supports(design, "sample_size")) {
    return(max(design_kind(design)$table_sizes))
  }
  min(design$n_max + (design$backfill$cap %||% 1L) - 1L, design[["max_at_dose"]])
}

# One of `pending_rules`.
pending_rule <- function(design) {
  pending <- .subset2(design, "pending")
  if (is.list(pending)) "predict" else pending %||% "wait"
}

predict_limits <- function(design) if (is.list(design$pending)) design$pending else i3p3_predict()

# Can a cohort start before the last one has finished?
decides_early <- function(design) pending_rule(design) != "wait"

# Do its results depend on when patients arrive?
depends_on_time <- function(design) decides_early(design) || !is.null(design[["backfill"]])

# The design that waits for every outcome and does not backfill.
without_time <- function(design) {
  if (is_rolling(design)) design$variant <- variant_of(design)
  design[c("pending", "backfill")] <- list("wait", NULL)
  design
}

check_time_clashes <- function(design) {
  name <- .subset2(design, "name") %||% design_kind(design)$name
  rule <- pending_rule(design)
  allowed <- c("wait", intersect(names(pending_rules), design_kind(design)$capabilities))
  if (!rule %in% allowed) {
    abort_argument(
      "pending", rule, paste(enumerate(quote_text(allowed), "or"), "for", name),
      "\"predict\" is for the interval designs, \"tite\" for BOIN and CRM, and \"rolling\" for 3+3."
    )
  }
  if (!is.null(design$backfill) && !supports(design, "backfill")) {
    abort_i3p3(
      sprintf(
        "%s takes no `backfill`: its rules are read from an interval design's table.", name
      ),
      "Drop it. Patients marked as backfill in a trial's data still count, for any design.",
      argument = "backfill",
      plain = sprintf("%s cannot backfill. Only interval designs can.", name)
    )
  }
  if (rule != "wait" && is.null(design$window)) {
    abort_i3p3(
      sprintf("`pending = \"%s\"` needs a `window`.", rule),
      "Give the days for which each patient is observed for a DLT, as in `window = 28`.",
      argument = "window", plain = "It is needed to decide while outcomes are pending."
    )
  }
  refuse_clash(
    design, "late_dlt", "window", design$late_dlt == "report" && is.null(design$window),
    "A DLT is late if it comes after the DLT window, so give the design one."
  )
  refuse_clash(
    design, "pending", "variant", rule == "rolling" && design$variant == "previous",
    "The rolling six returns to the dose below an excluded one. Drop `variant`."
  )
  check_stagger_clashes(design)
  if (rule == "tite" && !is.null(design$overrides)) {
    abort_i3p3(
      "`pending = \"tite\"` cannot be combined with `overrides`, as it does not use the table.",
      "Use `pending = \"predict\"`, which follows an edited table.", argument = "pending",
      plain = "The time-to-event rule does not use an edited table. Predict the decision instead."
    )
  }
  design
}

check_stagger_clashes <- function(design) {
  stagger <- design[["stagger"]]
  refuse_clash(
    design, "stagger_all", "stagger", design$stagger_all && is.null(stagger),
    "It says which cohorts are staggered. Give the days too, as in `stagger = c(14, 0)`."
  )
  if (!is.null(stagger) && is.null(design$window)) {
    abort_i3p3(
      sprintf("`stagger = %s` needs a `window`.", show_value(stagger)),
      "Give the days for which each patient is observed for a DLT, as in `window = 28`.",
      argument = "window", plain = "It is needed to stagger the first doses."
    )
  }
  check_in_windows(stagger, "stagger", design$window)
}

# A longer time is more likely to be in the wrong unit than meant.
check_in_windows <- function(days, name, window) {
  if (any(days > limits$windows * window)) {
    abort_argument(
      name, days,
      sprintf("at most %d times the window of %s", limits$windows, count_of(window, "day")),
      "Both are in days."
    )
  }
}

# For the functions that do not use calendar time.
refuse_timed <- function(designs) {
  for (timed in seq_along(designs)) {
    design <- designs[[timed]]
    if (!depends_on_time(design)) next
    settings <- c(
      if (decides_early(design)) sprintf("`pending = \"%s\"`", pending_rule(design)),
      if (!is.null(design$backfill)) "`backfill`"
    )
    abort_i3p3(
      sprintf(
        "The results of design %s depend on when patients come, since it has %s.",
        quote_text(names(designs)[timed]), enumerate(settings)
      ),
      paste(
        "Use `i3p3_simulate()` with an `accrual`, such as `i3p3_accrual(rate = 3)`; or drop",
        if (length(settings) > 1L) "those settings." else "that setting."
      ),
      class = "i3p3_needs_accrual", argument = "accrual"
    )
  }
}

# What the core's Decider and the advice read and, with `accrual`, the simulator's clock.
core_timing <- function(design, accrual = NULL) {
  list(pending = pending_rule(design), numbers = c(
    declared_numbers(design, reader = "calendar"),
    if (!is.null(accrual)) declared_numbers(accrual, "i3p3_accrual")
  ))
}

#' @export
format.i3p3_predict <- function(x, ...) {
  sprintf("predict (%s, %s)", number(x$escalate), number(x$deescalate))
}

#' @export
format.i3p3_backfill <- function(x, ...) {
  paste0(
    "up to ", x$cap, if (x$needs_response) " after a response",
    if (isTRUE(is.finite(x[["total"]]))) sprintf(" (%d in all)", x$total),
    if (!is.null(x[["from"]])) paste(" from level", x$from), if (!pools_conflicts(x)) ", unpooled"
  )
}
