# A design and its settings, printed.

prose_headings <- c(
  enrolment = "Enrolment", rules = "After each cohort", pending = "While outcomes are pending",
  backfill = "Backfill", safety = "Safety", stopping = "End of the trial",
  mtd = "Selecting the MTD", expansion = "Expansion", cautions = "Caution"
)

# A titled list for each part of describe_design().
rule_blocks <- function(design) {
  headings <- prose_headings
  if (is_rolling(design)) headings[["rules"]] <- "For each new patient"
  headings[["stopping"]] <- paste("End of the", dose_finding_stage(design))
  lists <- Map(titled_list, headings, describe_design(design)[names(headings)])
  lists$rules <- c(lists$rules, own_table_block(design), earlier_table_blocks(design))
  do.call(c, unname(lists))
}

# The whole table of a design whose rule is no more than that; NULL for any other.
own_table_block <- function(design, key = NULL, when = NULL) {
  if (supports(design, "own_table")) {
    table <- whole_table(design)
    caption <- paste(c("The decision table of", design_name(design), when), collapse = " ")
    decision_block(table, caption, key %||% caption, note = table_legend(table))
  }
}

# Those that an amendment replaced.
earlier_table_blocks <- function(design) {
  replaced <- Filter(function(one) "rule" %in% names(one$before), design$amendments)
  do.call(c, lapply(unique(vapply(replaced, `[[`, 0L, "from_cohort")), function(cohort) {
    own_table_block(design_at(design, cohort - 1L), when = paste("before cohort", cohort))
  }))
}

#' @export
as_blocks.i3p3_design <- function(x, ...) {
  design <- check_design(x, "x")
  c(
    headline(paste(design_name(design), "design")), paragraph(describe_aim(design)),
    rule_blocks(design)
  )
}

#' @export
print.i3p3_design <- function(x, ...) print.i3p3_result(x)

print_setting <- function(x, text) {
  print_blocks(sentence_lines(text))
  invisible(x)
}

#' @export
print.i3p3_random_cohort <- function(x, ...) print_setting(x, paste("Cohort size:", format(x)))

#' @export
print.i3p3_predict <- function(x, ...) print_setting(x, describe_predict_limits(x))

#' @export
print.i3p3_backfill <- function(x, ...) {
  print_setting(x, c(describe_open_dose(x), if (!pools_conflicts(x)) "Doses are never pooled."))
}

#' @export
print.i3p3_accrual <- function(x, ...) print_setting(x, describe_accrual(x))
