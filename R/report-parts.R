# The status report and the final report of a trial with several parts. They open with all the
# parts, and then have the sections of each.

parts_report_blocks <- function(type, trial, data, title, as_of, rewind, decisions) {
  data <- data_by_part(data, trial)
  decisions <- decisions_by_part(decisions, trial)
  is_final <- type == "final"
  assessed <- assess_parts(trial, data, as_of, rewind, cohorts = as.integer(!is_final))
  if (is_final) refuse_no_patients(assessed)
  pieces <- map_parts(assessed, function(own, name) {
    write <- if (!is_final) status_pieces else if (has_evaluable(own)) final_pieces else no_pieces
    write(own, data[[name]], rewind, decisions[[name]])
  })
  advices <- lapply(pieces, `[[`, "advice")
  each <- function(blocks_of) {
    do.call(c, unname(Map(blocks_of_part, lapply(pieces, blocks_of), names(pieces))))
  }
  overview <- c(
    paragraph(refer("all parts"), "shows the parts side by side."), parts_figure(advices)
  )
  c(
    title_block(if (is_final) final_title else status_title, title), source_line(advices),
    if (is_final) {
      c(
        section("Summary of all the parts", each(final_opening), overview, paragraph(part_note)),
        each(function(own) own$body)
      )
    } else {
      c(
        each(function(own) own$opening), overview,
        each(function(own) section("Details", own$body, numbered = FALSE)),
        signature_section(each(function(own) decision_form(own$advice)))
      )
    },
    each(function(own) own$appendices),
    section("The links between the parts", link_blocks(trial), numbered = FALSE)
  )
}

part_note <- "Where a section or a table is on one part, \"the trial\" means that part."

link_blocks <- function(trial) {
  c(list_block(describe_links(trial)), needs_block(trial, key = "needs"))
}

# As final_pieces(), for a part with no evaluable patient.
no_pieces <- function(trial, data, rewind, decisions) {
  advice <- advice_of(trial)
  list(
    advice = advice, headline = "It has no evaluable patient.",
    body = section("Summary", paragraph(capitalise(advice$reason)), list_block(advice$departures)),
    appendices = letter_appendices(listing_appendix(trial$everyone, trial$design))
  )
}

final_opening <- function(pieces) {
  advice <- pieces$advice
  remarks <- length(c(caution_lines(advice), advice$departures)) > 0L || advice$decision != "stop"
  c(
    paragraph(part_lead(advice), pieces$headline, style = "advice"),
    if (remarks) paragraph("Its own summary has a caution or a departure.")
  )
}

parts_figure <- function(advices) {
  rows <- sum(vapply(advices, function(advice) max(dose_count(advice$design), 3L), 0L))
  figure_block(
    plot_parts(advices), "The patients of all the parts", "all parts", min(7.5, 1 + 0.26 * rows),
    alt = "The dose and the outcome of each patient, in a panel for each part.", zoom = 1.1
  )
}

# A list that is named by the parts, or one data frame with a column `part`.
decisions_by_part <- function(decisions, trial) {
  column <- if (is.data.frame(decisions)) match("part", tolower(trimws(names(decisions))))
  if (isTRUE(column > 0L)) {
    text <- as_cells(decisions[[column]])
    part <- part_of_cells(text, names(trial$parts))
    if (anyNA(part)) {
      must <- enumerate(quote_text(names(trial$parts)), "or")
      abort_argument("decisions$part", text[is.na(part)][1L], must)
    }
    decisions <- split(decisions[-column], part)
  }
  example <- "data.frame(part = \"mono\", cohort = 3, decision = \"Stay\")"
  check_by_part(decisions, "decisions", trial$parts, example)
}
