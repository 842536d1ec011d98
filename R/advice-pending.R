# What the outcomes that are still pending could lead to.

# `states` holds the state before each cohort, and `state` that after the last. Returns:
#   futures  see pending_futures(); NULL when nothing is pending
#   open     the highest dose that is not excluded for certain
#   awaited  the patients whose outcomes the advice must wait for: those at the current dose, or all
#            that are pending if they could change it; but where the design has a rule for them,
#            those that the rule waits for
weigh_pending <- function(states, state, patients) {
  pending <- is_pending(patients)
  if (!any(pending)) {
    return(list(futures = NULL, open = highest_open(state), awaited = pending))
  }
  futures <- pending_futures(states, patients)
  possible <- c(list(state), futures$states)
  open <- max(vapply(possible, highest_open, 0L))
  design <- state$whole
  unruled <- pending & !decides_early(design) & (!patients$backfill | is.null(design$backfill))
  awaited <- unruled & patients$position == current_position(patients)
  advice <- unique(lapply(possible, function(x) {
    list(next_position(x), x$status == "no_safe_dose", x$phase == "titrating")
  }))
  if (!any(awaited) && length(advice) > 1L) awaited <- unruled
  if (!any(awaited)) awaited <- waited_for(state, patients)
  list(futures = futures, open = open, awaited = awaited & open > 0L)
}

# The trial replayed with each number of DLTs in each group of pending patients:
#   where, position, n  of each group: a cohort or, where the order no longer matters, a dose
#   dlts                a matrix with a column for each group, and a row for each future
#   states              where each future ends
#   complete            FALSE if there are too many, and only no DLTs and all DLTs were tried
pending_futures <- function(states, patients) {
  design <- states[[1L]]$whole
  conducted <- is_conducted(design, patients)
  where <- paste("in cohort", patients$cohort)
  by_dose <- conducted & !patients$cohort %in% length(states)
  where[by_dose] <- paste(
    ifelse(patients$backfill, "in backfill at", "in earlier cohorts at"),
    dose_names(design, patients$position)
  )[by_dose]
  pending <- which(is_pending(patients))
  pending <- pending[order(match(where[pending], where[pending]))]
  runs <- rle(where[pending])
  first <- if (conducted) 1L else patients$cohort[pending[1L]]
  rows <- split(seq_len(nrow(patients)), patients$cohort)[first:length(states)]

  steps <- if (conducted) conducted_step_cost else length(rows)
  complete <- prod(runs$lengths + 1) * steps <= limits$pending_steps
  counts <- lapply(runs$lengths, seq, from = 0L)
  dlts <- unname(if (complete) as.matrix(expand.grid(counts)) else rbind(0L, runs$lengths))
  dlts <- dlts[order(rowSums(dlts)), , drop = FALSE]
  replay <- function(future) {
    toxic <- sequence(runs$lengths) <= rep(dlts[future, ], runs$lengths)
    patients$dlt[pending] <- as.integer(toxic)
    if (conducted) {
      return(conduct(states, patients))
    }
    Reduce(function(state, at) take_cohort(state, patients, at), rows, states[[first]])
  }
  list(
    where = runs$values, position = patients$position[pending[cumsum(runs$lengths)]],
    n = runs$lengths, dlts = dlts, states = lapply(seq_len(nrow(dlts)), replay), complete = complete
  )
}

# A step that reads every patient takes about as long as this many plain ones.
conducted_step_cost <- 10

# For each future, its DLTs in words: "1 DLT"; or, where `by_cohort`, in each group.
future_outcomes <- function(futures, by_cohort) {
  words <- function(dlt) ifelse(dlt == 0L, "no DLT", count_of(dlt, "DLT"))
  if (!by_cohort) {
    return(words(rowSums(futures$dlts)))
  }
  apply(futures$dlts, 1L, function(dlt) enumerate(paste(words(dlt), futures$where)))
}

# A row for each number of DLTs among the pending patients; and for each way to share them among
# the cohorts, where that matters.
what_ifs <- function(design, history) {
  futures <- history$futures
  results <- state_results(futures$states)
  dlt <- as.integer(rowSums(futures$dlts))
  action <- result_actions(
    results, current_position(history$patients), history$open + 1L,
    function(at) dose_names(design, at)
  )
  distinct <- !duplicated(paste(dlt, action))
  depends <- dlt %in% dlt[distinct][duplicated(dlt[distinct])]
  outcome <- ifelse(depends, future_outcomes(futures, TRUE), future_outcomes(futures, FALSE))
  rows <- c(list(dlt = dlt, outcome = outcome), results, list(action = action))
  with_levels(new_frame(lapply(rows, `[`, distinct | depends)), design)
}

# "patients P07 and P08 at 40 mg (level 3)". Those without an id go by their place in the trial.
name_patients <- function(design, patients, chosen, with_doses = TRUE) {
  ids <- patients$patient %||% NA_character_
  ids <- ifelse(is.na(rep_len(ids, length(chosen))), paste0("#", seq_along(chosen)), ids)
  groups <- split(ids[chosen], patients$position[chosen])
  named <- vapply(groups, function(group) {
    shown <- c(utils::head(group, 12L), if (length(group) > 12L) paste(length(group) - 12L, "more"))
    paste(if (length(group) == 1L) "patient" else "patients", enumerate(shown))
  }, "")
  doses <- dose_names(design, as.integer(names(groups)))
  enumerate(if (with_doses) paste(named, "at", doses) else named)
}
