# Blocks as HTML: a whole file for a report, or a fragment for the app.

# One string. With `fill_page`, columns have fixed shares of the page; otherwise the browser sizes
# them. A grid of decisions is split into parts of `room` characters.
html_blocks <- function(blocks, fill_page = FALSE, room = 90L) {
  context <- list(
    text = function(runs) render_runs(runs, attr(blocks, "targets"), html_run),
    fill_page = fill_page, room = room
  )
  turned <- is_turned(blocks)
  runs <- lapply(split(seq_along(blocks), run_numbers(turned)), function(at) {
    markup <- unlist(lapply(blocks[at], html_block, context))
    if (turned[at[1L]]) html_tag("div", markup, class = "turned") else markup
  })
  paste(unlist(runs), collapse = "\n")
}

write_html <- function(blocks, path) {
  blocks <- turn_pages(number_headings(number_blocks(with_unbroken_prose(blocks))), page_room)
  page <- c(
    "<!DOCTYPE html>", "<html lang=\"en-GB\">", "<head>", "<meta charset=\"utf-8\">",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">",
    html_tag("title", escape_markup(blocks[[1L]]$full)), html_tag("style", report_css()),
    "</head>", "<body>", html_blocks(blocks, fill_page = TRUE), "</body>", "</html>", ""
  )
  bytes <- charToRaw(enc2utf8(paste(page, collapse = "\n")))
  writeBin(bytes, path)
  # A full disk gives only a warning.
  stopifnot(file.size(path) == length(bytes))
}

report_css <- function() {
  paste(collapse = "\n", c(
    readLines(system.file("report", "report.css", package = "i3p3")),
    sprintf(
      "td.decision-%s { background: %s; color: %s; }", decisions, decision_fills[decisions],
      decision_inks[decisions]
    )
  ))
}

# Word numbers headings itself; here they are numbered in the text.
number_headings <- function(blocks) {
  counts <- c(0L, 0L)
  for (i in seq_along(blocks)) {
    if (!isTRUE(blocks[[i]]$numbered)) next
    level <- blocks[[i]]$level
    counts <- c(counts[seq_len(level - 1L)], counts[level] + 1L, 0L)
    blocks[[i]]$content <- paste(paste(counts[seq_len(level)], collapse = "."), blocks[[i]]$content)
  }
  blocks
}

# `content` is markup already; the attributes in `...` are text.
html_tag <- function(name, content, ...) {
  paste0(html_opening(name, ...), paste(content, collapse = "\n"), "</", name, ">")
}

html_opening <- function(name, ...) {
  values <- c(...)
  pairs <- sprintf(" %s=\"%s\"", names(values), escape_markup(values))
  paste0("<", name, paste(pairs, collapse = ""), ">")
}

html_run <- function(text, role, anchor) {
  text <- escape_markup(text)
  switch(role,
    placeholder = html_tag("mark", text),
    reference = html_tag("a", text, href = paste0("#", anchor)),
    text
  )
}

html_block <- function(block, context) {
  text <- context$text
  content <- block$content
  switch(block$type,
    title = c(html_tag("h1", text(content)), html_tag("p", text(block$subtitle), class = "trial")),
    heading = html_tag(
      paste0("h", block$level + 1L), text(content), class = if (isTRUE(block$new_page)) "new-page"
    ),
    paragraph = html_tag("p", text(content), class = setdiff(block$style, "body")),
    list = html_tag(if (block$ordered) "ol" else "ul", sprintf(
      "<li%s>%s</li>",
      ifelse(block$depth > 1L, sprintf(" style=\"margin-left: %dem\"", 2L * block$depth - 2L), ""),
      vapply(content, text, "")
    )),
    code = html_tag("pre", html_tag("code", escape_markup(content))),
    table = html_table(
      if (context$fill_page) {
        fit_table(block, html_room(block))
      } else {
        fit_decisions(block, context$room)
      },
      context
    ),
    figure = html_tag("figure", c(html_image(block), html_caption(block, text)), id = block$anchor)
  )
}

html_room <- function(block) page_room * if (isTRUE(block$turned)) 1.5 else 1

html_caption <- function(block, text) {
  if (!is.null(block$caption)) {
    number <- sprintf("%s %d. ", block[["series"]], block[["number"]])
    html_tag("figcaption", paste0(number, text(block$caption)))
  }
}

html_image <- function(figure) {
  path <- tempfile(fileext = ".png")
  on.exit(unlink(path))
  save_figure(figure, path)
  html_opening("img", alt = figure$alt, src = base64enc::dataURI(file = path, mime = "image/png"))
}

# A table that is wider than the screen scrolls in its own box, by keyboard too.
html_table <- function(table, context) {
  html_tag("figure", id = table$anchor, class = "table-block", c(
    html_caption(table, context$text),
    html_tag(
      "div", vapply(table$content, html_part, "", table, context), class = "scrolling",
      role = "region", "aria-label" = table$caption %||% "Table", tabindex = "0"
    ),
    if (!is_blank(table$note)) html_tag("p", context$text(table$note), class = "note")
  ))
}

html_part <- function(part, table, context) {
  sides <- column_sides(part, table)
  widths <- if (context$fill_page) column_widths(part, table, html_room(table))
  if (context$fill_page) part <- with_unbroken_cells(part, table, widths)
  headings <- sprintf("<th class=\"%s\" scope=\"col\">%s</th>", sides, escape_markup(names(part)))
  columns <- Map(html_cells, seq_along(part), sides, MoreArgs = list(part, table, context))
  ruled <- ifelse(seq_len(nrow(part)) %% table$group == 0L, " class=\"ruled\"", "")
  rows <- sprintf("<tr%s>%s</tr>", ruled, do.call(paste, columns))
  shares <- widths / html_room(table)
  width <- function(share) sprintf("width: %.1f%%", 100 * share)
  html_tag("table", class = table$kind, style = if (context$fill_page) width(sum(shares)), c(
    if (context$fill_page) {
      html_tag("colgroup", sprintf("<col style=\"%s\">", width(shares / sum(shares))))
    },
    if (has_header(table)) html_tag("thead", html_tag("tr", headings)),
    html_bodies(rows, table$group)
  ))
}

# In print, a group of rows stays on one page, and so does a short table.
html_bodies <- function(rows, group) {
  if (group == 1L) {
    return(html_tag("tbody", rows, class = if (length(rows) <= 12L) "whole"))
  }
  groups <- split(rows, (seq_along(rows) - 1L) %/% group)
  vapply(groups, function(own) html_tag("tbody", own, class = "whole"), "", USE.NAMES = FALSE)
}

# A column's cells, written together because a decision table can have thousands.
html_cells <- function(column, side, part, table, context) {
  cells <- part[[column]]
  text <- if (is.list(cells)) vapply(cells, context$text, "") else escape_markup(cells)
  # What is as short as "120 mg" is not broken over two lines.
  class <- paste0(side, if (widest(cells) <= 10L) " brief")
  if (column == 1L && heads_rows(table)) {
    return(sprintf("<th class=\"%s\" scope=\"row\">%s</th>", class, text))
  }
  decision <- column_decisions(part, column, table)
  marked <- column_marks(part, column, table)
  sprintf(
    "<td class=\"%s%s%s\"%s%s>%s</td>", class,
    ifelse(is.na(decision), "", paste0(" decision-", decision)), ifelse(marked, " lit", ""),
    ifelse(is.na(decision), "", sprintf(" title=\"%s\"", decision_meanings[decision])),
    ifelse(marked, " aria-current=\"true\"", ""), text
  )
}
