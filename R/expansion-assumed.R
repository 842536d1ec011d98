# The rates that an expansion is judged under where the user gives none. `rates` are the DLT rates,
# with a column for each scenario.

# The position of each scenario's highest true MTD, or 0.
highest_true_mtds <- function(design, rates) {
  true_mtd <- matrix(core_true_mtds(engine_for(design, nrow(rates)), rates, numeric()), nrow(rates))
  apply(true_mtd * row(true_mtd), 2L, max)
}

# The `response` and `event` rates, each NULL unless the design's expansion uses it.
assumed_rates <- function(design, rates) {
  expansion <- design_expansion(design)
  list(
    response = if (uses_responses(expansion)) assumed_responses(design, rates),
    event = if (!monitors_dlt(expansion)) assumed_events(expansion, rates, design$target)
  )
}

# The DLT rates, shifted on the logit scale so that the target becomes the event's limit.
assumed_events <- function(expansion, rates, target) {
  shift <- stats::qlogis(expansion$tox_limit) - stats::qlogis(target)
  round(stats::plogis(stats::qlogis(rates) + shift), 3L)
}

# Of several scenarios, the first with the highest true MTD has a plateau this many levels below it.
early_plateau <- 3L

# Activity that doubles with each dose, and levels off at the dose below the highest true MTD, or
# well below it. Those are the cases for which doses are compared.
assumed_responses <- function(design, rates) {
  weakest <- design$expansion$response_limit %||% 0.2
  plateau <- min(weakest + 0.2, (1 + weakest) / 2)
  mtds <- highest_true_mtds(design, rates)
  early <- length(mtds) > 1L & seq_along(mtds) == which.max(mtds)
  from <- pmax(mtds - ifelse(early, early_plateau, 1L), 1L)
  round(plateau * 2^pmin(row(rates) - rep(from, each = nrow(rates)), 0L), 3L)
}

# The distances below the MTD at which a design can have an arm. One with few doses has fewer.
possible_distances <- function(design) {
  unique(pmin(arm_distances(design$expansion), dose_count(design) - 1L))
}

# The design's expansion, for use alone.
possible_expansion <- function(design) {
  arms_alone(design_expansion(design), length(possible_distances(design)))
}

most_arm_scenarios <- 20L

# The arms that follow if the escalation finds the true MTD, as the named rows of `tox` and
# `response`. A scenario without enough doses up to it has no row. `truth` is as from
# expansion_truth().
arms_in_scenarios <- function(design, truth) {
  expansion <- possible_expansion(design)
  top <- highest_true_mtds(design, truth$dlt)
  distances <- rev(possible_distances(design))
  used <- utils::head(which(top > distances[1L]), most_arm_scenarios)
  if (length(used) == 0L) {
    abort_i3p3(
      sprintf("No scenario has %s at or below a true MTD.", count_of(distances[1L] + 1L, "dose")),
      "Add such a scenario, or give the rates of the arms.", argument = "arm_tox"
    )
  }
  cells <- cbind(c(outer(top[used], distances, `-`)), used)
  of_arms <- function(rates) matrix(rates[cells], length(used), dimnames = list(truth$names[used]))
  list(
    tox = of_arms(truth[["event"]] %||% truth$dlt),
    response = if (uses_responses(expansion)) of_arms(truth$response)
  )
}
