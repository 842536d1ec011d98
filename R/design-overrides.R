# Cells of the decision table that the user has edited.

check_overrides <- function(overrides) {
  if (!is.data.frame(overrides) || !setequal(names(overrides), c("n", "dlt", "decision"))) {
    abort_argument(
      "overrides", overrides, "a data frame with the columns n, dlt and decision",
      "For example: `data.frame(n = 2, dlt = 1, decision = \"D\")`."
    )
  }
  if (nrow(overrides) == 0L) {
    return(NULL)
  }
  rows <- nrow(overrides)
  n <- check_whole(overrides[["n"]], "overrides$n", 1L, limits$n_max, rows)
  dlt <- check_whole(overrides[["dlt"]], "overrides$dlt", 0L, limits$n_max, rows)
  decision <- vapply(
    as.list(as.vector(overrides[["decision"]])), check_choice, "", "overrides$decision", decisions
  )
  wrong <- which(dlt > n | duplicated(paste(n, dlt)))[1L]
  if (!is.na(wrong)) {
    fault <- if (dlt[wrong] > n[wrong]) "has more DLTs than patients" else "repeats a cell"
    abort_i3p3(
      sprintf("Row %d of `overrides` (n = %d, dlt = %d) %s.", wrong, n[wrong], dlt[wrong], fault),
      "Give each cell of the table at most once.", argument = "overrides",
      plain = sprintf("The entry for %d of %d %s.", dlt[wrong], n[wrong], fault)
    )
  }
  new_frame(list(n = n, dlt = dlt, decision = unname(decision)))
}

# Triples of n, dlt and decision.
cell_numbers <- function(cells) as.double(rbind(cells$n, cells$dlt, match(cells$decision, decisions)))

overrides_text <- function(edits) {
  toString(sprintf("%s on %d of %d", decision_meanings[edits$decision], edits$dlt, edits$n))
}

# What the table would hold in the edited cells without the edits.
unedited_cells <- function(design) {
  edits <- design$overrides
  design["overrides"] <- list(NULL)
  table_cells(design, edits$n, edits$dlt)
}

warn_lifted_exclusions <- function(design) {
  edits <- design$overrides
  if (is.null(edits)) {
    return(invisible())
  }
  lifted <- unedited_cells(design) == "DU" & edits$decision != "DU"
  if (any(lifted)) {
    cells <- enumerate(sprintf("%d of %d", edits$dlt[lifted], edits$n[lifted]))
    hint <- "A dose that is very likely too toxic will stay open. Use \"DU\" to keep the exclusion."
    warn_i3p3(
      sprintf("`overrides` lifts the safety exclusion at %s.", cells), hint, argument = "overrides",
      plain = sprintf("This lifts the safety exclusion at %s. %s", cells, hint)
    )
  }
}

# An edit can leave a cell bolder than the one with a DLT fewer.
warn_bolder_cells <- function(design) {
  edits <- design$overrides
  if (is.null(edits)) {
    return(invisible())
  }
  n <- rep(edits$n, 2L)
  dlt <- c(edits$dlt - 1L, edits$dlt)
  pairs <- dlt >= 0L & dlt < n & !duplicated(paste(n, dlt))
  n <- n[pairs]
  dlt <- dlt[pairs]
  fewer <- table_cells(design, n, dlt)
  more <- table_cells(design, n, dlt + 1L)
  bolder <- match(more, decisions) < match(fewer, decisions)
  if (any(bolder)) {
    cells <- sprintf("%d of %d gives %s, but %d of %d gives %s", dlt, n, fewer, dlt + 1L, n, more)
    cells <- cells[bolder]
    problem <- paste0("more DLTs give a bolder decision: ", paste(cells, collapse = "; "), ".")
    hint <- "Edit the neighbouring cells too."
    warn_i3p3(
      paste("With these `overrides`,", problem), hint, argument = "overrides",
      plain = paste(capitalise(problem), hint)
    )
  }
}

describe_overrides <- function(design) {
  edits <- design$overrides
  if (!is.null(edits)) {
    sprintf(
      paste(
        "%s exception to the rules above and to the exclusion rule, with %s in %s at a dose the",
        "decision is to %s (the unmodified design would %s)."
      ),
      if (design$titration) "Once titration has ended, and as an" else "As an",
      count_of(edits$dlt, "DLT"), count_of(edits$n, "patient"),
      decision_meanings[edits$decision], decision_meanings[unedited_cells(design)]
    )
  }
}
