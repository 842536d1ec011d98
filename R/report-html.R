# A report's blocks as one HTML file. htmltools escapes all text.

write_html <- function(blocks, path) {
  tags <- htmltools::tags
  page <- tags$html(
    lang = "en",
    htmltools::tag("head", list(
      tags$meta(charset = "utf-8"),
      tags$meta(name = "viewport", content = "width=device-width, initial-scale=1"),
      tags$title(blocks[[1L]]$content), html_style("report.css")
    )),
    tags$body(lapply(blocks, html_block))
  )
  bytes <- charToRaw(enc2utf8(paste0("<!DOCTYPE html>\n", htmltools::doRenderTags(page), "\n")))
  writeBin(bytes, path)
  # A full disk gives only a warning.
  stopifnot(file.size(path) == length(bytes))
}

# A style sheet of the package, together with the one for tables.
html_style <- function(name) {
  files <- system.file("report", c(name, "table.css"), package = "i3p3")
  htmltools::tags$style(htmltools::HTML(paste(unlist(lapply(files, readLines)), collapse = "\n")))
}

html_block <- function(block) {
  tags <- htmltools::tags
  switch(block$type,
    title = tags$h1(block$content),
    heading = tags$h2(block$content),
    paragraph = tags$p(block$content),
    list = tags$ul(lapply(block$content, tags$li)),
    table = html_table(block$content, block$caption, block$group),
    figure = tags$img(
      alt = block$description,
      src = with_figure(block, function(path) base64enc::dataURI(file = path, mime = "image/png"))
    )
  )
}

html_table <- function(table, caption = NULL, group = 1L) {
  tags <- htmltools::tags
  rows <- lapply(seq_len(nrow(table)), function(row) {
    cells <- lapply(unname(table), function(column) tags$td(as.character(column[row])))
    tags$tr(class = if (row %% group == 0L) "ruled", cells)
  })
  tags$table(
    class = "i3p3", if (!is.null(caption)) tags$caption(caption),
    tags$thead(tags$tr(lapply(names(table), tags$th, scope = "col"))), tags$tbody(rows)
  )
}
