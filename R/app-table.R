# The decision table in HTML, twice: as a grid, and as ranges of DLTs. The style sheet shows the
# one that fits the screen. `lit` is the c(n, dlt) of a cell to mark.

decision_table <- function(table, lit = NULL, up_to = Inf) {
  cells <- table$cells[table$cells$n <= up_to, ]
  cells$lit <- cells$n == lit[1L] %||% 0L & cells$dlt == lit[2L] %||% 0L
  blocks <- split(cells, (cells$n - 1L) %/% 30L)
  # A browser is slow to lay out thousands of cells, so only the first block is in view.
  later <- lapply(unname(blocks[-1L]), function(block) {
    title <- paste(paste(unique(range(block$n)), collapse = " to "), "patients")
    fold(title, decision_grid(block), open = any(block$lit))
  })
  keys <- lapply(decisions, function(decision) {
    key <- shiny::span(class = paste0("key decision-", decision), decision)
    shiny::tags$li(key, decision_meanings[[decision]])
  })
  shiny::div(
    class = "decision-table",
    shiny::div(class = "as-grid", decision_grid(blocks[[1L]]), later),
    shiny::div(class = "as-ranges", decision_ranges(cells)),
    shiny::tags$ul(class = "keys", keys),
    sentences(
      "DU excludes the dose and all above it.",
      "Stay if a move would leave the dose range or enter an excluded dose.",
      describe_lowest_stops(table), describe_table_timing(table$designs)
    )
  )
}

unseen <- function(text) elements("span", text, " class=\"visually-hidden\"")

decision_cells <- function(decision, content, lit) {
  elements(
    "td", paste0(content, ifelse(lit, unseen(", the trial is here"), "")),
    sprintf(" class=\"decision-%s%s\"", decision, ifelse(lit, " lit", ""))
  )
}

decision_grid <- function(cells) {
  # One row stands for all those that hold only DU.
  last <- min(max(cells$dlt[cells$decision != "DU"], -1L) + 1L, max(cells$dlt))
  rows <- c(seq_len(last) - 1L, paste0(last, if (last < max(cells$dlt)) "+"))
  sizes <- unique(cells$n)
  cells <- cells[order(cells$lit), ]
  grid <- matrix("<td></td>", length(rows), length(sizes))
  grid[cbind(pmin(cells$dlt, last) + 1L, match(cells$n, sizes))] <- decision_cells(
    cells$decision,
    paste0(
      elements("span", cells$decision, " aria-hidden=\"true\""),
      unseen(decision_meanings[cells$decision])
    ),
    cells$lit
  )
  headed_table(
    grid, rows, c("DLTs", sizes), "Patients at the current dose (across), and their DLTs (down)",
    "decisions"
  )
}

decision_ranges <- function(cells) {
  columns <- lapply(decisions, function(decision) {
    own <- cells[cells$decision == decision, ]
    size <- factor(own$n, unique(cells$n))
    ranges <- gsub("-", "\u2013", vapply(split(own$dlt, size), as_ranges, ""), fixed = TRUE)
    ifelse(
      nzchar(ranges), decision_cells(decision, ranges, vapply(split(own$lit, size), any, NA)),
      elements("td", unseen("never"))
    )
  })
  headed_table(
    do.call(cbind, columns), unique(cells$n),
    c("Patients", "Escalate", "Stay", "De-escalate", "Exclude"),
    "DLTs at the current dose that lead to each decision", "decisions"
  )
}
