# A report's blocks as a Word document. officer and flextable escape all text.

docx_font <- "Arial"

write_docx <- function(blocks, path) {
  document <- officer::body_set_default_section(officer::read_docx(), officer::prop_section(
    page_margins = officer::page_mar(left = 0.9, right = 0.9, gutter = 0)
  ))
  document <- officer::set_doc_properties(document, title = blocks[[1L]]$content, creator = "i3p3")
  document <- officer::docx_set_paragraph_style(
    document, "SectionHeading", "Section heading", base_on = "heading 1",
    fp_p = officer::fp_par(padding.top = 14, padding.bottom = 3, keep_with_next = TRUE),
    fp_t = officer::fp_text(font.size = 11.5, bold = TRUE, font.family = docx_font)
  )
  for (block in blocks) document <- add_docx_block(document, block)
  print(document, target = path)
  # Reading the archive's index shows that it is whole.
  stopifnot("word/document.xml" %in% utils::unzip(path, list = TRUE)$Name)
}

# XML cannot hold control characters.
printable <- function(text) gsub("[[:cntrl:]]", " ", text)

docx_text <- function(text, size = 10, bold = FALSE, ...) {
  format <- officer::fp_text(font.size = size, bold = bold, font.family = docx_font)
  officer::fpar(officer::ftext(printable(text), format), fp_p = officer::fp_par(...))
}

add_docx_block <- function(document, block) {
  add <- function(document, text, ...) officer::body_add_fpar(document, docx_text(text, ...))
  content <- block$content
  switch(block$type,
    title = add(document, content, size = 18, bold = TRUE, padding.bottom = 6),
    heading = officer::body_add_par(document, printable(content), style = "Section heading"),
    paragraph = add(document, content, padding.top = 4, padding.bottom = 4),
    list = Reduce(
      function(document, item) {
        add(document, paste("\u2022", item), padding.left = 14, padding.top = 3)
      },
      content, document
    ),
    table = flextable::body_add_flextable(
      add(document, block$caption, bold = TRUE, size = 9, padding.top = 10, padding.bottom = 3,
          keep_with_next = TRUE),
      docx_table(content, block$group)
    ),
    figure = with_figure(block, function(path) {
      document <- add(document, "", size = 6, keep_with_next = TRUE)
      officer::body_add_img(document, path, width = block$width, height = block$height)
    })
  )
}

# Columns share the page by their longest cell, or the longest word of their heading.
docx_table <- function(table, group, width = 6.4) {
  headings <- printable(names(table))
  cells <- new_frame(stats::setNames(lapply(table, printable), paste0("c", seq_along(table))))
  longest_word <- vapply(strsplit(headings, " "), function(words) max(nchar(words), 1L), 0L)
  needs <- pmin(pmax(longest_word + 1L, vapply(cells, function(x) max(nchar(x)), 0L)), 24L) + 2L
  flextable::flextable(cells) |>
    flextable::set_header_labels(values = as.list(stats::setNames(headings, names(cells)))) |>
    flextable::font(fontname = docx_font, part = "all") |>
    flextable::fontsize(size = 8.5, part = "all") |>
    flextable::bold(part = "header") |>
    flextable::padding(padding = 1.5, part = "all") |>
    flextable::height_all(height = 0.17) |>
    flextable::align(align = "right", part = "all") |>
    flextable::align(j = 1L, align = "left", part = "all") |>
    flextable::hline(
      i = seq(group, nrow(cells), by = group), border = officer::fp_border("grey75", width = 0.5)
    ) |>
    flextable::width(width = unname(width * needs / sum(needs)))
}
