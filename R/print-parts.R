# A trial with several parts, and its results. Each part is shown by its own method.

part_heading <- function(name) capitalise(part_label(name))

# show(x[[name]]) for each part, under its name.
part_sections <- function(x, show) {
  do.call(c, unname(Map(x, names(x), f = function(one, name) {
    section(part_heading(name), show(one), numbered = FALSE)
  })))
}

parts_block <- function(trial, ...) table_block(parts_table(trial), ..., left = 1:6)

needs_block <- function(trial, ...) {
  if (length(trial$needs) > 0L) {
    rows <- needs_table(trial)
    table_block(rows, "What each dose needs to be cleared first", ..., left = seq_along(rows))
  }
}

#' @export
as_blocks.i3p3_parallel <- function(x, ...) {
  trial <- check_parallel(x, "x")
  c(
    headline(sprintf("A trial in %d parts", length(trial$parts))), parts_block(trial),
    needs_block(trial), list_block(describe_links(trial))
  )
}

#' @export
as_blocks.i3p3_by_part <- function(x, ...) part_sections(x, function(one) as_blocks(one, ...))

#' @export
print.i3p3_parallel <- function(x, ...) print.i3p3_result(x)

#' @export
print.i3p3_by_part <- function(x, ...) {
  if (length(x) == 0L) writeLines("No part has a result yet.")
  for (name in names(x)) {
    writeLines(c(if (name != names(x)[1L]) "", cli::rule(part_heading(name))))
    print(x[[name]], ...)
  }
  invisible(x)
}

# A row for each scenario, or one of their means.
whole_parts_table <- function(x, listed) {
  rows <- x$whole
  shown <- function(values, digits) fixed(if (listed) values else mean(values), digits)
  days <- c(duration = "Mean days", duration_median = "Median", duration_90 = "90th percentile")
  days <- days[names(days) %in% names(rows)]
  new_frame(c(
    list(Scenario = scenario_row_labels(rows, listed), "Mean patients" = shown(rows$patients, 1L)),
    stats::setNames(lapply(rows[names(days)], shown, 0L), days)
  ))
}

scenario_row_labels <- function(rows, listed) {
  if (listed) {
    scenario_labels(rows$scenario)
  } else {
    paste("Mean over", count_of(nrow(rows), "scenario"))
  }
}

# The same for each following part; NULL if there is none.
waiting_table <- function(x, listed) {
  tables <- lapply(x$parts[names(x$trial$needs)], function(oc) {
    rows <- oc$by_scenario
    shown <- intersect(link_measures, names(rows))
    cells <- lapply(shown, function(name) {
      values <- if (listed) rows[[name]] else mean(rows[[name]])
      if (name == "never_opened") rounded_percent(values, 1L) else fixed(values, 0L)
    })
    names(cells) <- measure_labels[shown]
    new_frame(c(list(Scenario = scenario_row_labels(rows, listed)), cells))
  })
  rows <- bind_parts(tables)
  if (!is.null(rows)) stats::setNames(rows, capitalise(names(rows)))
}

whole_parts_blocks <- function(x, listed) {
  timed <- !is.null(x$whole[["duration"]])
  waiting <- waiting_table(x, listed)
  c(
    table_block(
      whole_parts_table(x, listed), "All the parts together", "all parts", paste(c(
        "Patients are the evaluable ones, with those of any expansion.",
        if (timed) "Days run from the first dose to the last outcome of any part."
      ))
    ),
    if (!is.null(waiting)) {
      table_block(waiting, "What the links cost", "waiting", left = 1:2, if (timed) {
        "Days are means. A part that never opens waits until that is clear."
      })
    }
  )
}

#' @export
as_blocks.i3p3_parts_oc <- function(x, ...) {
  c(
    headline(sprintf(
      "Operating characteristics of a trial in %d parts (%s)", length(x$parts), describe_method(x)
    )),
    whole_parts_blocks(x, nrow(x$whole) <= few_scenarios), part_sections(x$parts, as_blocks)
  )
}
