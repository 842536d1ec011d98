# Text around the cells: titles, headings, footnotes and comments. It is passed over unless it
# changes what some rows mean.

check_margins <- function(table, design) {
  check_margin_unit(table, design)
  check_footnotes(table)
  check_cell_comments(table)
}

# A heading between the `kept` rows may set those below it apart.
check_headings <- function(table, rows, lines, kept) {
  parts <- paste0(
    "\\b(arm|part|schedule|regimen|group|combination|combo|expansion|backfill|example|",
    "withdr[a-z]*|not evaluable|replaced|excluded|pending|ongoing)\\b"
  )
  apart <- rows > min(kept, Inf) & rows < max(kept, 0L) &
    (grepl(parts, plain_words(lines)) | length(setdiff(schedule_in(lines), "")) > 1L)
  if (any(apart)) refuse_margin(table, lines[apart][1L])
}

refuse_margin <- function(table, line) {
  refuse_table(
    table,
    sprintf("In %s, the text %s may change what rows mean.", table$source, quote_text(line)),
    "Put what it says into those patients' own rows, keep one arm to a table, and delete it."
  )
}

# A title or a footnote may speak of patients who count as no DLT: by their ids or their cohort, or
# by a mark or a colour.
check_footnotes <- function(table) {
  lines <- table$margins %||% character()
  words <- plain_words(lines)
  open <- says_open(lines) | grepl("pending|ongoing|withdr|exclu|missed", words)
  counted <- counts_as_no(table)
  if (!any(counted) || !any(open | says_dlt(lines))) {
    return(invisible())
  }
  ids <- plain_words(role_text(table, "patient")[counted] %||% character())
  cohorts <- cohort_numbers(unique(role_text(table, "cohort")[counted] %||% character()))
  cells <- unlist(lapply(table$text, function(text) unique(text[counted])))
  marks <- "[*\u2020\u2021\u00a7\u00b9\u00b2\u00b3]+"
  looks <- " ((yellow|red|gr[ae]y|green|orange|amber|blue|bold) |shad|highlight|italic)"
  for (i in which(open | says_dlt(lines))) {
    said <- paste0(" ", gsub("\\b(patient|subject|pt|participant)s?\\b", "patient", words[i]), " ")
    names <- c(
      ifelse(grepl("^[0-9]{1,3}$", ids), paste("patient", ids), ids)[nzchar(ids)],
      if (open[i]) paste("cohort", cohorts)
    )
    mark <- first_match(lines[i], paste0("^", marks))
    pointed <- any(vapply(paste0(" ", names, " "), grepl, NA, said, fixed = TRUE)) ||
      open[i] && (nzchar(mark) && any(endsWith(cells, mark)) || grepl(looks, said))
    if (pointed) refuse_margin(table, lines[i])
  }
}

# The notes that a spreadsheet pins to cells.
check_cell_comments <- function(table) {
  comments <- table$flaws$comments
  for (i in which(comments$row %in% table$rows)) {
    if (any(contradicts_no(table, ifelse(table$rows == comments$row[i], comments$text[i], "")))) {
      refuse_table(
        table,
        sprintf(
          "Row %d of %s counts as no DLT, but a cell's comment says %s.", comments$row[i],
          table$source, quote_text(comments$text[i])
        ),
        "Put Yes, \"pending\" or \"not evaluable\" in the row's DLT cell, or delete the comment."
      )
    }
  }
}

# A title or a footnote may give the unit: "All doses in mcg".
check_margin_unit <- function(table, design) {
  own <- setdiff(split_amount(as.character(design$doses))$unit, "")
  pattern <- paste0("\\bdoses?(?: units?| are| is| given| shown)*(?: in|:) \\K", unit_pattern)
  units <- fold_unit(first_match(tolower(table$margins %||% character()), pattern))
  at <- which(nzchar(units) & length(own) > 0L & !units %in% own)[1L]
  if (!is.na(at) && has_role(table, "dose")) {
    refuse_table(
      table,
      sprintf(
        "%s says %s, but the design's doses are in %s.", capitalise(table$source),
        quote_text(table$margins[at]), own[1L]
      ),
      "Give all doses in the design's unit."
    )
  }
}
