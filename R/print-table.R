# Decision tables as text and tables.

table_title <- function(x) {
  aims <- unique(design_aims(x$designs))
  count <- length(x$designs)
  designs <- if (count > few_designs) count_of(count, "design") else enumerate(names(x$designs))
  paste0("Decision table of ", designs, if (length(aims) == 1L) paste0(": ", aims))
}

# `shared` is TRUE if one grid shows all the designs.
table_legend <- function(x, shared = TRUE) {
  count <- if (shared) length(x$designs) else 1L
  legend <- paste0(
    paste(names(decision_meanings), decision_meanings, sep = ": ", collapse = "; "),
    " this dose and all above it.",
    if (count > 1L) {
      sprintf(
        " Where the designs differ, a cell reads %s.", paste(names(x$designs), collapse = " / ")
      )
    },
    if (any(cells_lacking(x$cells, count))) " A dash stands for a design that has no such cell."
  )
  c(legend, describe_lowest_stops(x), describe_table_timing(x$designs), describe_aims(x$designs))
}

describe_lowest_stops <- function(x) {
  stops <- x$lowest_stops
  vapply(unique(stops$design), USE.NAMES = FALSE, FUN.VALUE = "", function(name) {
    sizes <- split(stops$n[stops$design == name], stops$dlt[stops$design == name])
    cases <- paste(count_of(as.integer(names(sizes)), "DLT"), "in", lapply(sizes, as_ranges))
    sprintf(
      "At the lowest dose%s, the trial also stops with no MTD on at least %s.",
      if (length(x$designs) > 1L) paste(" of", name) else "",
      paste(cases, collapse = "; ")
    )
  })
}

cell_keys <- function(cells) cells$n * (limits$n_max + 1L) + cells$dlt

# TRUE for the rows of `cells` whose (n, dlt) some of the `count` designs do not have.
cells_lacking <- function(cells, count) {
  first <- match(cell_keys(cells), cell_keys(cells))
  tabulate(first)[first] < count
}

# TRUE for the rows of `cells` on whose (n, dlt) the designs disagree.
cells_differ <- function(cells) {
  cell <- cell_keys(cells)
  cell %in% cell[cells$decision != cells$decision[match(cell, cell)]]
}

# DLTs down, patients across.
table_matrix <- function(x) {
  cells <- x$cells
  sizes <- sort(unique(cells$n))
  grid <- matrix("", max(sizes) + 1L, length(sizes), dimnames = list(
    DLTs = 0:max(sizes), Patients = sizes
  ))
  at <- cbind(cells$dlt + 1L, match(cells$n, sizes))
  grid[at] <- cells$decision
  differ <- cells_differ(cells) | cells_lacking(cells, length(x$designs))
  for (rows in split(which(differ), paste(cells$n, cells$dlt)[differ])) {
    each <- cells$decision[rows][match(names(x$designs), cells$design[rows])]
    grid[at[rows[1L], , drop = FALSE]] <- paste(ifelse(is.na(each), "-", each), collapse = "/")
  }
  grid
}

#' @export
as_blocks.i3p3_table <- function(x, ...) {
  shared <- length(x$designs) <= few_designs
  c(
    headline(table_title(x)), if (shared) decision_grid_block(x) else distinct_grid_blocks(x),
    sentence_lines(table_legend(x, shared)), pending_blocks(x)
  )
}

# Each different grid, under the names of the designs that have it.
distinct_grid_blocks <- function(x) {
  own <- lapply(stats::setNames(nm = names(x$designs)), function(name) {
    decision_grid_block(list(designs = x$designs[name], cells = x$cells[x$cells$design == name, ]))
  })
  do.call(c, lapply(unique(own), function(grid) {
    owners <- names(own)[vapply(own, identical, NA, grid)]
    title <- sprintf("The table of %s:", count_of(length(owners), "design"))
    c(paragraph(title), list_block(owners), grid)
  }))
}

# Up to this many patients a table on a page is a grid, and beyond that it gives ranges of DLTs.
most_in_grid <- 36L

decision_block <- function(x, ...) {
  if (max(x$cells$n) <= most_in_grid) decision_grid_block(x, ...) else decision_ranges_block(x, ...)
}

# The two forms of a decision table. `mark` is the c(n, dlt) of a cell to highlight, and `...` goes
# to table_block().
decision_grid_block <- function(x, ..., mark = NULL) {
  grid <- table_matrix(x)
  rows <- data.frame("DLTs \\ Patients" = rownames(grid), grid, check.names = FALSE)
  table_block(rows, ..., kind = "decisions", mark = marked_cell(x, mark))
}

# For one design: a row for each number of patients, with the DLTs that lead to each decision.
decision_ranges_block <- function(x, ..., mark = NULL) {
  ranges <- summary(x)
  columns <- lapply(ranges[decisions], gsub, pattern = "-", replacement = "\u2013", fixed = TRUE)
  columns <- Filter(function(cells) any(nzchar(cells)), stats::setNames(columns, range_headings))
  rows <- new_frame(c(list(Patients = ranges$n), columns))
  table_block(rows, ..., left = NULL, kind = "ranges", mark = marked_cell(x, mark))
}

marked_cell <- function(x, mark) {
  row <- which(x$cells$n %in% mark[1L] & x$cells$dlt %in% mark[2L])
  if (length(row) > 0L) as.list(x$cells[row[1L], c("n", "dlt", "decision")])
}

pending_heading <- "While outcomes are pending"

# The decisions while outcomes are pending, at whole cohorts of up to `up_to` patients. Rows that
# agree are joined.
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
  "The number of patients includes those pending. F is the pending patients' total follow-up,",
  "divided by the length of the DLT window. If no outcome is pending, the first table applies."
)

pending_blocks <- function(x, up_to = 15L) {
  if (is.null(x[["pending"]])) {
    return(NULL)
  }
  table <- pending_table(x, up_to)
  more <- if (max(x$pending$n) > max(table$Patients)) "`$pending` has every count."
  table_block(table, pending_heading, note = c(pending_legend, more), left = length(table))
}

describe_table_timing <- function(designs) {
  if (any(vapply(designs, depends_on_time, NA))) {
    rules <- c(
      if (any(vapply(designs, decides_early, NA))) "no outcome is pending",
      if (any(lengths(lapply(designs, `[[`, "backfill")) > 0L)) "no backfilled dose is in conflict"
    )
    sprintf("The table applies when %s.", enumerate(rules))
  }
}
