# Why a step went as it did, as "ground: action". Each kind of design words its own rule; the
# safety rule, the edges of the dose range and the stops are worded here.

explain_step <- function(design, engine, state) {
  ground <- if (state$ruled) step_ground(design, engine, state) else titration_ground(state)
  paste0(ground, ": ", step_action(design, state))
}

titration_ground <- function(state) {
  if (state$phase == "titrating") {
    return("titration has seen no DLT yet")
  }
  sprintf(
    "titration ended at %s, and its cohort must be filled before any rule applies",
    if (state$dlt[state$current] > 0L) "the first DLT" else "the highest dose"
  )
}

step_ground <- function(design, engine, state) {
  at <- state$current
  own <- function() {
    design_kind(design)$explain(design, state, dose_estimates(design, engine, state))
  }
  if (at > state$open) {
    # A model may go further down than the exclusion makes it, or stop.
    further <- !has_table(design) && state$open > 0L && !identical(state$proposed, state$open)
    return(paste(c(exclusion_ground(design, engine, state), if (further) own()), collapse = "; "))
  }
  n <- state$n[at]
  dlt <- state$dlt[at]
  ground <- if (is_edited(design, n, dlt)) edited_ground(design, n, dlt) else own()
  paste0(ground, blocked_move(design, state))
}

edited_ground <- function(design, n, dlt) {
  sprintf(
    "the design's edited table gives %s for %s", table_cells(design, n, dlt), observed_rate(n, dlt)
  )
}

exclusion_ground <- function(design, engine, state) {
  at <- state$current
  n <- state$n[at]
  dlt <- state$dlt[at]
  if (at > state$open + 1L || !core_excludes(engine, at, n, dlt)) {
    return(sprintf("%s was excluded earlier, for good", dose_names(design, at)))
  }
  if (is_edited(design, n, dlt)) {
    return(edited_ground(design, n, dlt))
  }
  if (is.null(design$exclusion_cutoff)) {
    return(sprintf("%s is 2 or more DLTs", observed_rate(n, dlt)))
  }
  risk <- stats::pbeta(design$target, 1 + dlt, 1 + n - dlt, lower.tail = FALSE)
  sprintf(
    "with %s, the chance that the DLT rate exceeds %s is %s, above the limit of %s",
    observed_rate(n, dlt), percent(design$target),
    if (risk > 0.99) "over 99%" else percent_against(risk, design$exclusion_cutoff),
    percent(design$exclusion_cutoff)
  )
}

blocked_move <- function(design, state) {
  if (state$status == "no_safe_dose") {
    return("")
  }
  if (state$proposed < 1L) {
    return(", but this is the lowest dose")
  }
  if (state$proposed > length(state$n)) {
    return(", but this is the highest dose")
  }
  if (state$proposed > state$open) {
    return(sprintf(", but %s is excluded", dose_names(design, state$proposed)))
  }
  ""
}

step_action <- function(design, state) {
  name <- function(level) dose_names(design, level)
  exclusion <- if (state$current == state$open + 1L) {
    sprintf("exclude %s and all higher doses, and ", name(state$open + 1L))
  }
  paste0(exclusion, switch(state$status,
    running = paste(
      c("de-escalate to", "stay at", "escalate to")[2L + sign(state$next_level - state$current)],
      name(state$next_level)
    ),
    no_safe_dose = "stop the trial with no MTD",
    paste0("stop and select the MTD, as ", switch(state$status,
      full = sprintf("the trial has its planned %s", count_of(design$n_max, "patient")),
      consecutive = sprintf(
        "%d or more patients in a row have had this dose", design$stop_consecutive
      ),
      enough = sprintf("this dose has had %d or more patients", design$stop_at_n),
      ended = "the design has reached its end"
    ))
  ))
}

high_chance <- function(chance, limit) {
  if (chance > 0.99 && limit <= 0.99) "over 99%" else percent_against(chance, limit)
}
