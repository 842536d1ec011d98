# Cells of the decision table that the user has given.

check_overrides <- function(overrides) {
  cells <- check_cells(overrides, "overrides", limits$n_max)
  if (nrow(cells) > 0L) cells
}

# Cells of a decision table, for at `most` so many patients. `or` says what else the argument takes.
check_cells <- function(cells, name, most, or = "") {
  cells <- cell_columns(cells, name, or)
  count <- function(column, lowest) {
    x <- suppressWarnings(as.double(cells[[column]]))
    ifelse(x %in% lowest:most, x, NA)
  }
  n <- as.integer(count("n", 1L))
  dlt <- as.integer(count("dlt", 0L))
  decision <- per_value(cells$decision, function(text) toupper(trim(text)))
  repeated <- duplicated(n * (most + 1) + dlt)
  faults <- cbind(is.na(n + dlt), !decision %in% decisions, dlt > n, repeated)
  blank <- Reduce(`&`, lapply(cells, `%in%`, c(NA, "")))
  row <- which(rowSums(faults, na.rm = TRUE) > 0 & !blank)[1L]
  if (!is.na(row)) {
    fault <- c(
      sprintf("needs whole numbers, with n from 1 to %s", number(most)),
      paste("has the decision", quote_text(cells$decision[row])), "has more DLTs than patients",
      "repeats a cell"
    )[which(faults[row, ])[1L]]
    hint <- "Give each cell at most once, as \"E\", \"S\", \"D\" or \"DU\"."
    at <- lapply(cells, `[`, row)
    abort_i3p3(
      sprintf("Row %d of `%s` (n = %s, dlt = %s) %s.", row, name, at$n, at$dlt, fault), hint,
      argument = name, plain = sprintf("The entry for %s of %s %s. %s", at$dlt, at$n, fault, hint)
    )
  }
  new_frame(list(n = n[!blank], dlt = dlt[!blank], decision = decision[!blank]))
}

# The three columns as text, whatever the case of their names. Any others are left out.
cell_columns <- function(cells, name, or) {
  columns <- c("n", "dlt", "decision")
  must <- paste0(or, "a data frame with the columns n, dlt and decision")
  hint <- "It has a row for each cell, as in `data.frame(n = 2, dlt = 1, decision = \"D\")`."
  if (!is.data.frame(cells)) abort_argument(name, cells, must, hint)
  headers <- tolower(names(cells))
  usable <- vapply(columns, function(column) {
    sum(headers %in% column) == 1L && is.atomic(cells[[match(column, headers)]]) &&
      is.null(dim(cells[[match(column, headers)]]))
  }, NA)
  if (!all(usable)) {
    abort_i3p3(
      sprintf("`%s` must be %s, but has no one column `%s`.", name, must, columns[!usable][1L]),
      hint, argument = name
    )
  }
  stats::setNames(lapply(unclass(cells)[match(columns, headers)], as.character), columns)
}

# Triples of n, dlt and decision.
cell_numbers <- function(cells) {
  as.double(rbind(cells$n, cells$dlt, match(cells$decision, decisions)))
}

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
