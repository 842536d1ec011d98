# Cells of the decision table that the user has given.

check_overrides <- function(overrides) {
  cells <- check_cells(overrides, "overrides", limits$n_max)
  if (nrow(cells) > 0L) cells
}

# Cells of a decision table, for at `most` so many patients. `or` says what else the argument takes.
# They may have the further columns of an i3p3_table().
check_cells <- function(cells, name, most, or = "") {
  columns <- c("n", "dlt", "decision")
  if (!is.data.frame(cells) || !setequal(setdiff(names(cells), c("design", "kind")), columns)) {
    abort_argument(
      name, cells, paste0(or, "a data frame with the columns n, dlt and decision"),
      "For example: `data.frame(n = 2, dlt = 1, decision = \"D\")`."
    )
  }
  whole <- function(column, lowest) {
    x <- cells[[column]]
    if (length(x) == 0L) integer() else check_whole(x, paste0(name, "$", column), lowest, most, NULL)
  }
  n <- whole("n", 1L)
  dlt <- whole("dlt", 0L)
  decision <- as.character(cells[["decision"]])
  faults <- cbind(!decision %in% decisions, dlt > n, duplicated(n * (most + 1) + dlt))
  row <- which(rowSums(faults) > 0)[1L]
  if (!is.na(row)) {
    fault <- c(
      paste("has the decision", quote_text(decision[row])), "has more DLTs than patients",
      "repeats a cell"
    )[faults[row, ]][1L]
    hint <- "Give each cell at most once, as \"E\", \"S\", \"D\" or \"DU\"."
    abort_i3p3(
      sprintf("Row %d of `%s` (n = %d, dlt = %d) %s.", row, name, n[row], dlt[row], fault), hint,
      argument = name, plain = sprintf("The entry for %d of %d %s. %s", dlt[row], n[row], fault, hint)
    )
  }
  new_frame(list(n = n, dlt = dlt, decision = decision))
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

# Whether a cell of the user's excludes a dose.
has_own_exclusions <- function(design) "DU" %in% c(design$overrides$decision, design$rule$decision)

# A cell of the user's can be bolder than the one with a DLT fewer.
warn_bolder_cells <- function(design) {
  own <- supports(design, "own_table")
  edits <- if (own) all_cells(most_in_decision(design)) else design$overrides
  if (is.null(edits)) {
    return(invisible())
  }
  n <- rep(edits$n, 2L)
  dlt <- c(edits$dlt - 1L, edits$dlt)
  pairs <- dlt >= 0L & dlt < n & !duplicated(n * (limits$patients + 1) + dlt)
  n <- n[pairs]
  dlt <- dlt[pairs]
  fewer <- table_cells(design, n, dlt)
  more <- table_cells(design, n, dlt + 1L)
  bolder <- match(more, decisions) < match(fewer, decisions)
  if (any(bolder)) {
    cells <- sprintf("%d of %d gives %s, but %d of %d gives %s", dlt, n, fewer, dlt + 1L, n, more)
    cells <- c(utils::head(cells[bolder], 8L), if (sum(bolder) > 8L) "and so on")
    problem <- paste0("more DLTs give a bolder decision: ", paste(cells, collapse = "; "), ".")
    hint <- "Edit the neighbouring cells too."
    warn_i3p3(
      paste(if (own) "With this `rule`," else "With these `overrides`,", problem), hint,
      argument = if (own) "rule" else "overrides",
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
