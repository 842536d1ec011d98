#' The decision table
#'
#' What to do after each number of DLTs in each number of patients at the current dose: escalate
#' (E), stay (S), de-escalate (D), or de-escalate and exclude this dose and all above it (DU). A
#' move that would leave the dose range or enter an excluded dose becomes a stay.
#'
#' 3+3 has decisions for 3 and 6 patients only. CRM and BLRM use every dose's data and have no
#' table; see [i3p3_decision_frequencies()].
#'
#' @section An expansion:
#' For an [i3p3_expansion()], or a design's `$expansion`, the result is an `i3p3_expansion_table`.
#' `as.data.frame()` has a row per look: an arm of `n` patients closes with `toxic_at` events or
#' more, or with `futile_at` responses or fewer. These are `NA` where no count closes it. `$closure`
#' has the probability that each `bound` alone has `closed` an arm of a true `rate`, and the arm's
#' expected `patients`.
#'
#' @inheritParams i3p3_simulate
#' @param up_to Whole number, or `NULL` for the design's `n_max`. The most patients to show. A plot
#'   of several designs shows by default only as many as stay legible.
#' @param x,object An `i3p3_table`.
#' @return An `i3p3_table`. A list of designs prints and plots side by side, with the cells that
#'   differ marked.
#' * `as.data.frame()` has the columns `design`, `n`, `dlt` and `decision`.
#' * `summary()` has a row per `design` and `n`, with the DLT counts that give each decision.
#' * `$lowest_stops` has the fewest `dlt` in `n` that stop the trial at the lowest dose, where
#'   `lowest_cutoff` is stricter than the table.
#' * `$pending`, for BOIN with `pending = "tite"`, has a row for each `n` up to 120, `dlt` and
#'   number `pending`. Its `decision` may also be `"wait"`, or depend on the pending patients' total
#'   follow-up in windows: `"E/S"` is E if that total is at least `escalate_from`, and `"S/D"` is D
#'   if it is at most `deescalate_to`. Otherwise both are S.
#' * `plot()` returns a ggplot.
#' @order 1
#' @export
#' @examples
#' i3p3_table(target = 0.3, n_max = 15)
#' plot(i3p3_table(target = 0.3, n_max = 15))
#' summary(i3p3_table(boin_design(0.25), up_to = 9))
i3p3_table <- function(design = NULL, ..., up_to = NULL) {
  if (is_expansion(design)) {
    check_unused(c(list(...), Filter(length, list(up_to = up_to))))
    return(expansion_table(check_lone_expansion(design)))
  }
  designs <- resolve_designs(design, list(...), i3p3_table)
  if (!is.null(up_to)) up_to <- check_whole(up_to, "up_to", 1L, limits$n_max)
  cells <- Map(design_cells, designs, names(designs), list(up_to))
  parts <- list(cells = cells, lowest_stops = Map(lowest_stops, designs, cells))
  parts$pending <- Filter(length, Map(pending_cells, designs, cells))
  parts <- parts[lengths(parts) > 0L]
  new_object(
    c(lapply(parts, function(frames) do.call(rbind, unname(frames))), list(designs = designs)),
    c("i3p3_table", "i3p3_result")
  )
}

# Every cell that the design can need.
whole_table <- function(design) {
  i3p3_table(design, up_to = min(most_in_decision(design), limits$n_max))
}

design_cells <- function(design, name, up_to) {
  kind <- design_kind(design)
  if (!supports(design, "table")) {
    abort_i3p3(
      sprintf("%s has no decision table: it uses the data of every dose.", kind$name),
      "`i3p3_decision_frequencies()` shows how often each count leads to each decision."
    )
  }
  if (isTRUE(up_to > table_reach(design))) {
    abort_argument("up_to", up_to, sprintf("at most %d, where `rule` ends", table_reach(design)))
  }
  sizes <- kind$table_sizes %||% seq_len(up_to %||% min(design$n_max, table_reach(design)))
  if (is_rolling(design)) sizes <- seq_len(max(sizes))
  if (isTRUE(up_to < sizes[1L])) {
    abort_argument("up_to", up_to, sprintf("at least %d for the %s design", sizes[1L], kind$name))
  }
  sizes <- sizes[sizes <= (up_to %||% Inf)]
  n <- rep(sizes, sizes + 1L)
  dlt <- sequence(sizes + 1L, from = 0L)
  new_frame(
    list(design = rep(name, length(n)), n = n, dlt = dlt, decision = table_cells(design, n, dlt))
  )
}

# For each number of patients, the fewest DLTs at the lowest dose that stop the trial, where
# `lowest_cutoff` makes that fewer than the table's DU.
lowest_stops <- function(design, cells) {
  if (is.null(design$lowest_cutoff)) {
    return(cells[0L, c("design", "n", "dlt")])
  }
  stops <- cells$decision != "DU" & core_excludes(table_engine(design), 1L, cells$n, cells$dlt)
  cells[stops, c("design", "n", "dlt")][!duplicated(cells$n[stops]), ]
}

#' @export
as.data.frame.i3p3_table <- function(x, ...) with_design_columns(x$cells, x$designs)

#' @rdname i3p3_table
#' @export
summary.i3p3_table <- function(object, ...) {
  check_unused(list(...))
  cells <- object$cells
  row <- cumsum(cells$dlt == 0L)
  ranges <- lapply(stats::setNames(nm = decisions), function(decision) {
    chosen <- cells$decision == decision
    unname(vapply(split(cells$dlt[chosen], factor(row[chosen], unique(row))), as_ranges, ""))
  })
  rows <- new_frame(c(cells[cells$dlt == 0L, c("design", "n")], ranges))
  with_design_columns(rows, object$designs)
}
