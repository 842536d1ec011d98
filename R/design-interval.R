# The family of interval designs, which decide from the counts at the current dose.

# `...` goes to new_kind(). `capabilities` are those beyond the family's.
interval_kind <- function(name, ..., capabilities = "isotonic") {
  new_kind(name, "interval", c("table", "sample_size", "predict", "backfill", capabilities), ...)
}

# When the kind escalates, stays and de-escalates: a list of the `subject` of its rule, and the
# `conditions` on that subject, each named by its decision. A decision may have several.
# Sentences may stand `before` and `after` them.
dosing_conditions <- function(design) UseMethod("dosing_conditions")

# Why `dlt` DLTs in `n` patients give a `move` of -1, 0 or 1 levels.
explain_cell <- function(design, n, dlt, move) UseMethod("explain_cell")

#' @export
warn_design.i3p3_interval <- function(design) {
  warn_lifted_exclusions(design)
  warn_bolder_cells(design)
}

#' @export
describe_dosing.i3p3_interval <- function(design) {
  rule <- dosing_conditions(design)
  c(
    paste(
      "The decision is to escalate (the next cohort is treated one dose level higher), to stay (at",
      "the current dose) or to de-escalate (one dose level lower). It is based on all evaluable",
      "patients treated so far at the current dose."
    ),
    rule$before,
    sprintf(
      "If %s %s, the decision is to %s.", rule$subject, rule$conditions,
      decision_meanings[names(rule$conditions)]
    ),
    rule$after,
    paste(
      "If the decision is to escalate from the highest dose or to an excluded dose, or to",
      "de-escalate from the lowest dose, the next cohort is treated at the current dose."
    )
  )
}

#' @export
chart_rules.i3p3_interval <- function(design) {
  chart <- NextMethod()
  rule <- dosing_conditions(design)
  conditions <- split(rule$conditions, factor(names(rule$conditions), decisions[1:3]))
  chart$moves <- vapply(names(conditions), function(decision) {
    paste(
      capitalise(decision_meanings[[decision]]), "if", rule$subject,
      paste(conditions[[decision]], collapse = "; or ")
    )
  }, "")
  chart$limits <- c(
    chart$limits, "stay if the move would leave the dose range or enter an excluded dose"
  )
  chart
}

#' @export
explain_decision.i3p3_interval <- function(design, state, estimates) {
  at <- state$current
  explain_cell(design, state$n[at], state$dlt[at], state$wanted - at)
}
