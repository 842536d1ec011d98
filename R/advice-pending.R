# What the outcomes that are still pending could lead to.

# `states` holds the state before each cohort, and after the last. Returns:
#   futures  see pending_futures(); NULL when nothing is pending
#   open     the highest dose that is not excluded for certain
#   awaited  the patients whose outcomes the advice must wait for: those at the current dose, or all
#            that are pending if they could change it
weigh_pending <- function(states, patients) {
  state <- states[[length(states)]]
  pending <- is_pending(patients)
  if (!any(pending)) {
    return(list(futures = NULL, open = highest_open(state), awaited = pending))
  }
  futures <- pending_futures(states, patients)
  possible <- c(list(state), futures$states)
  open <- max(vapply(possible, highest_open, 0L))
  awaited <- pending & patients$position == current_position(patients)
  advice <- unique(lapply(possible, function(x) list(next_position(x), x$status == "no_safe_dose")))
  if (!any(awaited) && length(advice) > 1L) awaited <- pending
  list(futures = futures, open = open, awaited = awaited & open > 0L)
}

# The trial replayed with each number of DLTs among the pending patients of each cohort:
#   cohort, position, n  of each cohort with patients pending
#   dlts                 a matrix with a column for each such cohort, and a row for each future
#   states               where each future ends
#   complete             FALSE if there are too many, and only no DLTs and all DLTs were tried
pending_futures <- function(states, patients) {
  pending <- which(is_pending(patients))
  runs <- rle(patients$cohort[pending])
  rows <- split(seq_len(nrow(patients)), patients$cohort)
  rows <- rows[runs$values[1L]:length(rows)]
  complete <- prod(runs$lengths + 1) * length(rows) <= limits$pending_steps
  counts <- lapply(runs$lengths, seq, from = 0L)
  dlts <- unname(if (complete) as.matrix(expand.grid(counts)) else rbind(0L, runs$lengths))
  dlts <- dlts[order(rowSums(dlts)), , drop = FALSE]
  replay <- function(future) {
    toxic <- sequence(runs$lengths) <= rep(dlts[future, ], runs$lengths)
    patients$dlt[pending] <- as.integer(toxic)
    Reduce(function(state, at) take_cohort(state, patients, at), rows, states[[runs$values[1L]]])
  }
  list(
    cohort = runs$values, position = patients$position[pending[cumsum(runs$lengths)]],
    n = runs$lengths, dlts = dlts, states = lapply(seq_len(nrow(dlts)), replay), complete = complete
  )
}

# For each future, its DLTs in words: "1 DLT"; or, where `by_cohort`, in each cohort.
future_outcomes <- function(futures, by_cohort) {
  words <- function(dlt) ifelse(dlt == 0L, "no DLT", count_of(dlt, "DLT"))
  if (!by_cohort) {
    return(words(rowSums(futures$dlts)))
  }
  apply(futures$dlts, 1L, function(dlt) enumerate(paste(words(dlt), "in cohort", futures$cohort)))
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
name_patients <- function(design, patients, chosen) {
  ids <- patients$patient %||% NA_character_
  ids <- ifelse(is.na(rep_len(ids, length(chosen))), paste0("#", seq_along(chosen)), ids)
  groups <- split(ids[chosen], patients$position[chosen])
  named <- vapply(groups, function(group) {
    shown <- c(utils::head(group, 12L), if (length(group) > 12L) paste(length(group) - 12L, "more"))
    paste(if (length(group) == 1L) "patient" else "patients", enumerate(shown))
  }, "")
  enumerate(paste(named, "at", dose_names(design, as.integer(names(groups)))))
}
