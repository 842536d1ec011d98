# The status report for a safety committee.

status_blocks <- function(design, data) {
  advice <- i3p3_next_dose(design, data)
  # The advice has already warned of the data, and its notes cover pending outcomes.
  selected <- suppressWarnings(i3p3_select_mtd(design, data))
  stopped <- advice$decision == "stop"
  rules <- rule_sections(design)
  c(
    block("title", sprintf("Trial status: %s design", design_kind(design)$name)),
    section(
      advice_headline(advice),
      paragraph(caution_lines(advice), advice_summary(advice)),
      block("list", what_if_lines(advice)), if (stopped) paragraph(selected$reason),
      block("list", advice$notes)
    ),
    section(
      "Departures from the design", block("list", advice$departures) %||% paragraph("None.")
    ),
    section(
      "The trial so far",
      figure_block(plot(advice), "The trial, patient by patient", 3.4),
      table_block(cohort_table(advice), "Cohorts in treatment order")
    ),
    if (sum(advice$cohorts$n) > 0L) estimate_section(selected, stopped, advice$notes),
    if (!is.na(advice$dose)) {
      section(
        "What the next cohorts can lead to",
        paths_figure(suppressWarnings(first_paths(design, data)))
      )
    },
    section("The design", paragraph(describe_aim(design), abbreviations)),
    rules$enrolment, rules$rules, rules$safety, rules$stopping, rules$mtd, rules$cautions,
    section("Software", paragraph(software_sentence()))
  )
}

estimate_section <- function(selected, stopped, said) {
  remarks <- setdiff(selected$notes, said)
  lead <- if (stopped) selected$reason else paste("If the trial ended now:", selected$reason)
  # A running trial has no MTD yet, so its table and figure mark none.
  if (!stopped) selected$mtd <- NA_integer_
  figure <- plot(selected)
  if (!stopped) figure <- figure + ggplot2::labs(title = "Interim estimates")
  section(
    if (stopped) "The MTD" else "Interim estimates",
    paragraph(lead, remarks),
    table_block(
      estimate_table(selected),
      "DLT rates, with the chances of being inside and above the equivalence interval"
    ),
    paragraph(estimate_legend(selected)),
    figure_block(figure, "Estimated DLT rates by dose", 3.4)
  )
}
