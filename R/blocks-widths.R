# The widths of a table's columns on a page, from their content. Widths are in ems of the table's
# own font, and a page's `room` is the width of its text.

# A4, in the report's own styles.
page_room <- 54

# A cell's margins, and a tenth more than Arial needs for a template whose font is wider.
cell_margins <- 0.9
font_allowance <- 1.1

# Close to the widths of Arial. Any other character counts as a digit does.
character_widths <- c(
  "[ijlI.,:;'!|/ \u00a0ft\\[\\]]" = 0.28, "[r()\u2011-]" = 0.34, "[mMW%@]" = 0.88,
  "[A-HK-VXYZw&]" = 0.71
)

text_width <- function(text) {
  per_value(text, function(text) {
    widths <- 0.56 * nchar(text, "width")
    for (class in names(character_widths)) {
      count <- nchar(gsub(paste0("(?!", class, ")."), "", text, perl = TRUE))
      widths <- widths + count * (character_widths[[class]] - 0.56)
    }
    font_allowance * widths
  })
}

# What must stay on one line, although it has a space or a hyphen: an amount with its unit, a dose's
# level, and a date or an id.
unbroken_pattern <- function(ids) {
  hyphenated <- if (ids) "\\w+(?:-\\w*[0-9]\\w*)+" else "[0-9]{4}-[0-9]{2}-[0-9]{2}"
  paste0("(?i)[0-9][0-9.,]* ", unit_pattern, "|\\blevel -?(?:\\w*[0-9]\\w*|\\w\\b)|\\b", hyphenated)
}

# The same text, with spaces and hyphens there that do not break.
unbroken <- function(text, ids = TRUE) {
  found <- gregexpr(unbroken_pattern(ids), text, perl = TRUE)
  regmatches(text, found) <- lapply(
    regmatches(text, found), chartr, old = "- ", new = "\u2011\u00a0"
  )
  text
}

# For paragraphs and lists on a page. An id keeps its own hyphen, so that a search finds it.
with_unbroken_prose <- function(blocks) {
  keep <- function(runs) {
    shown <- runs$role != "reference"
    runs$text[shown] <- unbroken(runs$text[shown], ids = FALSE)
    runs
  }
  lapply(blocks, function(block) {
    if (block$type == "paragraph") block$content <- keep(block$content)
    if (block$type == "list") block$content <- lapply(block$content, keep)
    block
  })
}

# For each column: the `least` width, in which no word breaks; the `most` that it can use, with each
# cell on one line; and an `easy` one between, in which short cells stay on one line and long ones
# have several words to a line.
column_needs <- function(part, table) {
  longest <- function(text) max(text_width(text), 0)
  longest_word <- function(text) longest(unlist(strsplit(unbroken(text), " ", fixed = TRUE)))
  cells <- lapply(part, function(column) unique(plain_text(column)))
  bold <- ifelse(seq_along(part) == 1L & heads_rows(table), 1.08, 1)
  headings <- if (has_header(table)) 1.08 * vapply(names(part), longest_word, 0) else 0
  # Only a word as long as an address on the web may be broken.
  least <- pmin(pmax(bold * vapply(cells, longest_word, 0), headings), 42)
  most <- pmax(bold * vapply(cells, longest, 0), least)
  easy <- pmax(least, ifelse(most <= 8, most, pmin(pmax(most / 3, 8), 14)))
  # A heading can use the room to stand on two lines.
  if (has_header(table)) most <- pmax(most, 0.6 * text_width(names(part)))
  lapply(list(least = least, easy = easy, most = most), function(x) unname(x) + cell_margins)
}

# Each column's width. Together they fill the `room`, except in a small grid of decisions.
column_widths <- function(part, table, room) {
  if (table$kind == "signatures") {
    return(room * c(0.28, 0.22, 0.35, 0.15))
  }
  needs <- column_needs(part, table)
  if (table$kind == "decisions") {
    first <- min(0.3 * room, text_width(names(part)[1L]) + 2 * cell_margins)
    across <- max(lengths(table$content)) - 1L
    each <- min(max(0.16 * room, needs$most[-1L]), (room - first) / across)
    return(c(first, rep(each, length(part) - 1L)))
  }
  if (!has_header(table)) needs$most[2L] <- room
  # Every column gets one of these widths, and what is left goes towards the next.
  steps <- list(0 * needs$least, needs$least, needs$easy, needs$most, needs$most * room)
  reached <- max(which(vapply(steps, sum, 0) <= room))
  wanted <- steps[[reached + 1L]] - steps[[reached]]
  steps[[reached]] + wanted * (room - sum(steps[[reached]])) / sum(wanted)
}

# A table in parts that each fit the `room`. Every part repeats the first column.
fit_table <- function(table, room) {
  if (table$kind == "decisions") {
    return(fit_decisions(table, round(room * 5 / 3)))
  }
  if (table$kind == "data") {
    table$content <- unlist(lapply(table$content, fit_part, table, room), recursive = FALSE)
  }
  table
}

fit_part <- function(part, table, room) {
  needs <- column_needs(part, table)
  sides <- column_sides(part, table)
  widths <- if (sum(needs$least) <= room) needs$least else pmin(needs$easy, needs$most)
  lapply(fit_columns(widths, room), function(shown) {
    structure(new_frame(unclass(part)[shown]), sides = sides[shown])
  })
}

# Only the headings and the columns of text that take several lines are changed.
with_unbroken_cells <- function(part, table, widths) {
  wraps <- widths < column_needs(part, table)$most - 1e-6 & vapply(part, is.character, NA)
  for (i in which(wraps)) part[[i]] <- unbroken(part[[i]])
  long <- 1.08 * text_width(names(part)) + cell_margins > widths + 1e-6
  names(part)[long] <- unbroken(names(part)[long])
  part
}

is_too_wide <- function(block, room) {
  if (block$type != "table" || block$kind != "data" || isTRUE(block$upright)) {
    return(FALSE)
  }
  # Some narrow columns are better than a page that is turned for a little more room.
  needs <- lapply(column_needs(block$content[[1L]], block), sum)
  (needs$least + needs$easy) / 2 > room
}

# Marks as `turned` the blocks that go on a page on its side: each table that is too wide for the
# `room`, and the headings and paragraphs that lead up to it.
turn_pages <- function(blocks, room) {
  type <- vapply(blocks, `[[`, "", "type")
  turned <- vapply(blocks, is_too_wide, NA, room)
  for (i in rev(seq_along(blocks)[-1L]) - 1L) {
    leads <- type[i] == "heading" || type[i] == "paragraph" && type[i + 1L] != "heading"
    turned[i] <- turned[i] || turned[i + 1L] && leads
  }
  for (i in which(turned)) blocks[[i]]$turned <- TRUE
  blocks
}

is_turned <- function(blocks) vapply(blocks, function(block) isTRUE(block$turned), NA)

# For blocks whose page must not be turned.
upright <- function(blocks) lapply(blocks, c, upright = TRUE)
