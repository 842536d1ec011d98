# Blocks as Markdown, for knitr documents.

#' @exportS3Method knitr::knit_print
knit_print.i3p3_result <- function(x, ...) { # nolint: object_name_linter.
  blocks <- unlist(lapply(as_blocks(x, detail = TRUE), markdown_block))
  knitr::asis_output(paste0("\n\n", paste(blocks, collapse = "\n\n"), "\n\n"))
}

#' @exportS3Method knitr::knit_print
knit_print.i3p3_design <- knit_print.i3p3_result # nolint: object_name_linter.

#' @exportS3Method knitr::knit_print
knit_print.i3p3_parallel <- knit_print.i3p3_result # nolint: object_name_linter.

#' @exportS3Method knitr::knit_print
knit_print.i3p3_by_part <- function(x, ...) { # nolint: object_name_linter.
  if (all(vapply(x, inherits, NA, "i3p3_result"))) knit_print.i3p3_result(x) else print(x)
}

# Word's default document has this room (see blocks-widths.R), which holds about this many capitals
# of a decision table. A cell's margins take three of those.
markdown_room <- c(ems = 39, capitals = 72)
markdown_gap <- 3L

# Markdown's marks are escaped, so that users' labels stay text. A backslash will not do for a bar
# in a table, nor for square brackets, which it makes the marks of a formula.
escape_markdown <- function(text) {
  text <- gsub("([\\\\`*_{}<>#$@~^&!])", "\\\\\\1", gsub("[\r\n]+", " ", text))
  for (mark in c("|", "[", "]")) {
    text <- gsub(mark, sprintf("&#%d;", utf8ToInt(mark)), text, fixed = TRUE)
  }
  text
}

# Text that begins a line must not be taken for an item of a list either.
markdown_text <- function(cells) {
  sub("^(\\w+(?=[.)] )|(?=[-+:] ))", "\\1\\\\", escape_markdown(plain_text(cells)), perl = TRUE)
}

markdown_bold <- function(text) sprintf("**%s**", escape_markdown(text))

# Headings are bold paragraphs, so that they stay out of the document's own outline.
markdown_block <- function(block) {
  content <- block$content
  switch(block$type,
    heading = markdown_bold(content),
    paragraph = if (block$style %in% c("headline", "advice")) {
      markdown_bold(plain_text(list(content)))
    } else {
      markdown_text(list(content))
    },
    list = paste0(
      strrep("    ", block$depth - 1L), list_markers(block), " ", markdown_text(content),
      collapse = "\n"
    ),
    table = markdown_table(if (block$kind == "decisions") {
      fit_decisions(block, markdown_room[["capitals"]], markdown_gap)
    } else {
      fit_table(block, markdown_room[["ems"]])
    })
  )
}

markdown_table <- function(table) {
  parts <- unlist(lapply(table$content, markdown_part, table))
  caption <- escape_markdown(table$caption)
  # Only Pandoc has captions, and it reads one after its table.
  parts <- if (is.null(knitr::pandoc_to())) {
    c(markdown_text(table$caption), parts)
  } else {
    append(parts, sprintf("Table: %s", caption), after = 1L)
  }
  c(parts, if (!is_blank(table$note)) markdown_text(list(table$note)))
}

markdown_part <- function(part, table) {
  line <- function(cells) paste0("| ", do.call(paste, c(unname(cells), sep = " | ")), " |")
  # R Markdown's pages would set a heading to the left of its centred cells.
  sides <- sub("center", "left", column_sides(part, table))
  widths <- column_widths(part, table, markdown_room[["ems"]])
  # Pandoc shares out a wide table's width by the lengths of the rules under its headings.
  rules <- strrep("-", pmax(round(3 * widths) - 1L, 2L))
  rules <- ifelse(sides == "left", paste0(":", rules), paste0(rules, ":"))
  part <- with_unbroken_cells(part, table, widths)
  headings <- if (has_header(table)) names(part) else character(length(part))
  paste(collapse = "\n", c(
    line(as.list(escape_markdown(headings))), line(as.list(rules)),
    line(lapply(part, function(cells) escape_markdown(plain_text(cells))))
  ))
}
