# TITE-BOIN's table: the decisions while outcomes are pending.

# It grows as the cube of the patients, so it ends here.
most_in_pending_table <- 120L

# A row for each count with a patient pending. `cells` is the design's own table, which says where a
# dose is excluded. NULL for a design with no such table.
pending_cells <- function(design, cells) {
  if (pending_rule(design) != "tite") {
    return(NULL)
  }
  cells <- cells[cells$n <= most_in_pending_table, ]
  free <- cells$n - cells$dlt
  rows <- lapply(cells, `[`, rep(seq_along(free), free))
  pending <- sequence(free)
  core <- core_tite_table(table_engine(design), core_timing(design), rows$n, rows$dlt, pending)
  up <- ifelse(rows$n < design$min_evaluable, Inf, core[, 2L])
  down <- core[, 3L]
  # The pending patients' shares of the window sum to at least 0, and to less than their number.
  decision <- ifelse(is_below(up, pending), ifelse(is_above(up, 0), "E/S", "E"), "S")
  decision[!is_below(down, 0)] <- "S/D"
  decision[!is_below(down, pending)] <- "D"
  decision[core[, 1L] == 1] <- "wait"
  decision[rows$decision == "DU"] <- "DU"
  bounds <- list(
    escalate_from = ifelse(decision == "E/S", up, NA_real_),
    deescalate_to = ifelse(decision == "S/D", down, NA_real_)
  )
  short <- rows$n - pending < design$min_evaluable
  decision[short] <- sub("E", "wait", decision[short], fixed = TRUE)
  new_frame(c(rows[c("design", "n", "dlt")], list(pending = pending, decision = decision), bounds))
}

pending_heading <- "While outcomes are pending"

# Those cells for readers, at whole cohorts of up to `up_to` patients. Rows that agree are joined.
pending_table <- function(x, up_to = Inf) {
  cells <- x$pending
  ends <- lapply(x$designs, whole_cohorts)
  whole <- paste(cells$design, cells$n) %in% paste(rep(names(ends), lengths(ends)), unlist(ends))
  if (any(whole)) cells <- cells[whole, ]
  cells <- cells[cells$n <= max(up_to, min(cells$n)), ]
  text <- cells$decision
  rises <- !is.na(cells$escalate_from)
  falls <- !is.na(cells$deescalate_to)
  text[rises] <- sprintf("%s if F >= %.3f, else S", sub("/S", "", text), cells$escalate_from)[rises]
  text[falls] <- sprintf("D if F <= %.3f, else S", cells$deescalate_to)[falls]
  # From some number of DLTs on, the pending patients no longer matter.
  cell <- paste(cells$design, cells$n, cells$dlt)
  settled <- !cell %in% cell[!text %in% c("D", "DU")]
  key <- paste(cells$design, cells$n, ifelse(settled, "", cells$dlt), text)
  run <- cumsum(key != c("", key[-length(key)]))
  ranges <- function(x) as.vector(tapply(x, run, function(own) as_ranges(sort(unique(own)))))
  first <- !duplicated(run)
  table <- new_frame(list(
    Design = cells$design[first], Patients = cells$n[first], DLTs = ranges(cells$dlt),
    Pending = ifelse(settled[first], "any", ranges(cells$pending)), Decision = text[first]
  ))
  if (length(x$designs) == 1L) table[-1L] else table
}

pending_legend <- paste(
  "Patients counts those pending too. F is the pending patients' total follow-up, in windows. With",
  "nobody pending, the first table holds."
)

# The parts that follow the main table, in the console and in documents.
pending_parts <- function(x, up_to = 15L) {
  if (is.null(x[["pending"]])) {
    return(NULL)
  }
  table <- pending_table(x, up_to)
  more <- if (max(x$pending$n) > max(table$Patients)) "`$pending` has every count."
  list(pending_heading, table, paste(c(pending_legend, more), collapse = " "))
}

describe_table_timing <- function(designs) {
  if (any(vapply(designs, depends_on_time, NA))) {
    rules <- c(
      if (any(vapply(designs, decides_early, NA))) "no outcome is pending",
      if (any(lengths(lapply(designs, `[[`, "backfill")) > 0L)) "no backfilled dose is in conflict"
    )
    sprintf("The table holds when %s.", enumerate(rules))
  }
}
