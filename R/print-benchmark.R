# The benchmark as text and tables.

benchmark_title <- function(x) {
  designs <- names(x$designs)
  sprintf(
    "%s against the benchmark",
    if (length(designs) > 7L) count_of(length(designs), "design") else enumerate(designs)
  )
}

# Designs of one size and target share their benchmark.
benchmark_names <- function(designs) {
  sizes <- vapply(designs, function(design) count_of(design$n_max, "patient"), "")
  targets <- vapply(designs, function(design) paste("target", percent(design$target)), "")
  differing <- Filter(function(labels) length(unique(labels)) > 1L, list(sizes, targets))
  labels <- do.call(paste, c(list(rep("Benchmark", length(designs))), differing, sep = ", "))
  stats::setNames(labels, names(designs))
}

benchmark_remarks <- function(x) {
  sizes <- sort(unique(vapply(x$designs, function(design) as.double(design$n_max), 0)))
  c(
    sprintf(
      "The benchmark sees the outcome of each of %s at every dose. A design can exceed it.",
      if (length(sizes) > 1L) "the design's patients" else count_of(sizes, "patient")
    ),
    if (anyNA(x$by_scenario$pcs)) {
      "It always selects a dose, so it has no correct selection where there is no true MTD."
    },
    if (x$method != "exact") {
      sprintf("The benchmark is exact; the designs' figures are from %s.", describe_method(x))
    },
    describe_aims(x$designs), differing_truths(x), describe_assumptions(x$designs)
  )
}

benchmark_dose_table <- function(rows, x) {
  own <- split(rows, in_order(rows$design))
  shown <- function(column) lapply(own, function(part) rounded_percent(part[[column]], 1L))
  benchmarks <- stats::setNames(shown("selection"), benchmark_names(x$designs))
  marked <- Reduce(`&`, lapply(own, `[[`, "true_mtd"))
  first <- own[[1L]]
  new_frame(c(
    stats::setNames(list(dose_labels(oc_dose_list(x), first$dose)), oc_dose_heading(x)),
    list("True DLT rate" = paste0(ifelse(marked, "* ", ""), rounded_percent(first$true_tox, 1L))),
    shown("design_selection"), benchmarks[!duplicated(names(benchmarks))]
  ))
}

benchmark_pcs_table <- function(rows, heads) {
  new_frame(c(rows[heads], list(
    "Design's own" = rounded_percent(rows$design_pcs, 1L),
    Benchmark = rounded_percent(rows$pcs, 1L),
    Ratio = fixed(ifelse(rows$pcs > 0, rows$design_pcs / rows$pcs, NA), 2L)
  )))
}

#' @export
as_blocks.i3p3_benchmark <- function(x, ...) {
  rows <- x$by_scenario
  count <- nrow(rows) / length(x$designs)
  by_dose <- if (count <= 3L) split(x$by_dose, in_order(x$by_dose$scenario))
  where <- if (count > 1L) sprintf(" in scenario %s", names(by_dose)) else ""
  captions <- sprintf("Selected as the MTD%s; * marks a true MTD", where)
  rows[c("Design", "Scenario")] <- list(rows$design, as.character(rows$scenario))
  means <- glance(x)
  means[c("Design", "Scenarios")] <- list(means$design, number(means$scenarios))
  c(
    headline(benchmark_title(x)),
    if (!is.null(by_dose)) {
      table_blocks(stats::setNames(lapply(by_dose, benchmark_dose_table, x), captions))
    },
    if (count == 1L || nrow(rows) <= few_scenarios) {
      table_block(
        benchmark_pcs_table(rows, c("Design", if (count > 1L) "Scenario")), "Correct selection"
      )
    },
    if (count > 1L) {
      table_block(
        benchmark_pcs_table(means, c("Design", "Scenarios")),
        "Mean correct selection, over the scenarios with a true MTD"
      )
    },
    sentence_lines(benchmark_remarks(x))
  )
}
