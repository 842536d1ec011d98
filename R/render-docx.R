# A report's blocks as a Word document. The markup is written here, so that every paragraph and
# table has a named style, and a template decides how it looks.

write_docx <- function(blocks, path, package) {
  edit_part(package, package$main, function(root) {
    body <- find_nodes(root, "w:body")[[1L]]
    drop_empty_ending(body)
    blocks <- number_blocks(with_unbroken_prose(blocks), before = count_captions(body))
    ordered <- which(vapply(blocks, function(block) isTRUE(block$ordered), NA))
    context <- c(adopt_styles(package, length(ordered)), list(
      package = package, room = set_page(body), targets = attr(blocks, "targets"),
      follows_text = length(find_nodes(body, "*[not(self::w:sectPr)]")) > 0L
    ))
    context$turned_room <- turned_room(body, context$room)
    if (any(context$turned_room != context$room)) {
      blocks <- turn_pages(blocks, context$room[["width"]] / context$em)
    }
    turned <- is_turned(blocks)
    for (i in seq_along(ordered)) blocks[[ordered[i]]]$numbering <- context$lists[i]
    # Bookmarks and drawings need ids that the template has not used.
    ids <- suppressWarnings(
      as.double(find_values(body, ".//w:bookmarkStart/@w:id|.//wp:docPr/@id"))
    )
    ids <- setdiff(seq_len(length(ids) + length(blocks)), ids)
    markup <- lapply(seq_along(blocks), function(i) {
      if (turned[i]) context$room <- context$turned_room
      turns <- i > 1L && turned[i] != turned[i - 1L]
      if (turns) blocks[[i]]$new_page <- FALSE
      c(
        if (turns) section_end(context, turned[i - 1L]),
        docx_block(c(blocks[[i]], id = ids[i]), context, c(blocks[-1L], list(NULL))[[i]])
      )
    })
    insert_nodes(body, unlist(markup), after = "*[not(self::w:sectPr)]")
    number_pages(package, body, blocks[[1L]]$full, context)
    complete_sections(body, turned[length(turned)])
  })
  set_docx_title(package, blocks[[1L]]$full)
  pack_docx(package, path)
}

# `format` is the markup of the run's properties.
docx_run <- function(text, format = NULL) {
  # Few fonts have the hyphen that does not break, so Word has an element for it.
  hyphen <- "</w:t><w:noBreakHyphen/><w:t xml:space=\"preserve\">"
  sprintf(
    "<w:r>%s<w:t xml:space=\"preserve\">%s</w:t></w:r>",
    if (is.null(format)) "" else paste0("<w:rPr>", format, "</w:rPr>"),
    gsub("\u2011", hyphen, escape_markup(text), fixed = TRUE)
  )
}

# A field with the value that it shows until Word updates it.
docx_field <- function(instruction, value) {
  sprintf("<w:fldSimple w:instr=\" %s \">%s</w:fldSimple>", instruction, docx_run(value))
}

docx_text <- function(runs, context, format = NULL) {
  render_runs(runs, context$targets, function(text, role, anchor) {
    switch(role,
      placeholder = docx_run(text, "<w:highlight w:val=\"yellow\"/>"),
      reference = docx_field(paste("REF", anchor, "\\h"), text),
      docx_run(text, format)
    )
  })
}

# `keep` holds it on a page with the next. `numbering` "0" takes away that of the style.
docx_paragraph <- function(context, style, runs = NULL, keep = FALSE, new_page = FALSE,
                           numbering = NULL, side = NULL, depth = 1L) {
  paste(collapse = "", c(
    sprintf("<w:p><w:pPr><w:pStyle w:val=\"%s\"/>", escape_markup(context$styles[[style]])),
    if (keep) "<w:keepNext/>", if (new_page) "<w:pageBreakBefore/>",
    sprintf("<w:numPr><w:ilvl w:val=\"0\"/><w:numId w:val=\"%s\"/></w:numPr>", numbering),
    if (identical(numbering, "0")) "<w:ind w:left=\"0\" w:firstLine=\"0\"/>",
    if (depth > 1L) sprintf("<w:ind w:left=\"%d\" w:hanging=\"360\"/>", 360L * (depth + 1L)),
    sprintf("<w:jc w:val=\"%s\"/>", side), "</w:pPr>", runs, "</w:p>"
  ))
}

docx_block <- function(block, context, following) {
  content <- block$content
  put <- function(runs, style, ...) docx_paragraph(context, style, docx_text(runs, context), ...)
  switch(block$type,
    title = c(
      put(content, "Title", new_page = context$follows_text), put(block$subtitle, "Subtitle")
    ),
    heading = put(
      content, paste0("Heading", block$level), keep = TRUE, new_page = isTRUE(block$new_page),
      numbering = if (!block$numbered) "0"
    ),
    paragraph = put(
      content, switch(block$style, note = "TableNote", advice = "Advice", "BodyText"),
      keep = isTRUE(following$type %in% c("list", "code", "table", "figure"))
    ),
    list = unlist(Map(put, content, depth = block$depth, MoreArgs = list(
      style = if (block$ordered) "ListNumber" else "ListBullet",
      numbering = block$numbering %||% context$bullets
    ))),
    code = vapply(content, put, "", "SourceCode"),
    table = docx_table(fit_table(block, context$room[["width"]] / context$em), context),
    figure = c(
      docx_paragraph(context, "Figure", docx_image(block, context)), docx_caption(block, context)
    )
  )
}

docx_caption <- function(block, context) {
  if (!is.null(block$caption)) {
    docx_paragraph(context, "Caption", keep = block$type == "table", c(
      sprintf("<w:bookmarkStart w:id=\"%d\" w:name=\"%s\"/>", block$id, block$anchor),
      docx_run(paste0(block$series, " ")),
      docx_field(paste("SEQ", block$series, "\\* ARABIC"), block$number),
      sprintf("<w:bookmarkEnd w:id=\"%d\"/>", block$id), docx_run(paste(".", block$caption))
    ))
  }
}

docx_image <- function(figure, context) {
  name <- add_part(context$package, "image", paste0("media/", figure$anchor, ".png"), "image/png")
  path <- file.path(context$package$folder, name)
  dir.create(dirname(path), FALSE, TRUE)
  save_figure(figure, path)
  # Shrunk to the template's page, with room for the caption. An inch is 1,440 twips or 914,400 EMU.
  inches <- c(figure$width, figure$height)
  emu <- 914400 * inches * min(1, (context$room - c(0, 720)) / 1440 / inches)
  size <- sprintf("cx=\"%.0f\" cy=\"%.0f\"", emu[1L], emu[2L])
  names <- sprintf(
    "id=\"%d\" name=\"Figure %d\" descr=\"%s\"", figure$id, figure$number, escape_markup(figure$alt)
  )
  paste0(
    "<w:r><w:drawing><wp:inline distT=\"0\" distB=\"0\" distL=\"0\" distR=\"0\">",
    "<wp:extent ", size, "/><wp:docPr ", names, "/>",
    "<a:graphic xmlns:a=\"", ooxml[["a"]], "\"><a:graphicData uri=\"", ooxml[["pic"]], "\">",
    "<pic:pic xmlns:pic=\"", ooxml[["pic"]], "\">",
    "<pic:nvPicPr><pic:cNvPr ", names, "/><pic:cNvPicPr/></pic:nvPicPr>",
    "<pic:blipFill><a:blip r:embed=\"", names(name), "\"/><a:stretch><a:fillRect/></a:stretch>",
    "</pic:blipFill><pic:spPr><a:xfrm><a:off x=\"0\" y=\"0\"/><a:ext ", size, "/></a:xfrm>",
    "<a:prstGeom prst=\"rect\"><a:avLst/></a:prstGeom></pic:spPr></pic:pic>",
    "</a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
  )
}

# Word joins tables that touch, so a paragraph follows each part.
docx_table <- function(table, context) {
  count <- length(table$content)
  noted <- seq_len(count) == count & !is_blank(table$note)
  after <- ifelse(
    noted, docx_paragraph(context, "TableNote", docx_text(table$note, context)),
    docx_paragraph(context, "TableGap", keep = table$kind == "form")
  )
  continued <- docx_paragraph(
    context, "Caption", docx_run(sprintf("Table %d, continued", table$number)), keep = TRUE
  )
  parts <- unlist(Map(docx_part, table$content, noted, MoreArgs = list(table, context)))
  before <- c(paste(docx_caption(table, context), collapse = ""), rep(continued, count - 1L))
  c(rbind(before, parts, after))
}

docx_part <- function(part, noted, table, context) {
  widths <- column_widths(part, table, context$room[["width"]] / context$em)
  sides <- column_sides(part, table)
  colours <- lapply(seq_along(part), column_decisions, part = part, table = table)
  part <- with_unbroken_cells(part, table, widths)
  widths <- round(context$em * widths)
  row <- function(cells, decision, heads, keep, format = "", ruled = c(TRUE, TRUE)) {
    cells <- Map(docx_cell, cells, decision, widths, sides, heads, MoreArgs = list(
      list(keep = keep, ruled = ruled, header = all(heads)), context
    ))
    paste(c("<w:tr><w:trPr><w:cantSplit/>", format, "</w:trPr>", cells, "</w:tr>"), collapse = "")
  }
  rows <- seq_len(nrow(part))
  ends_group <- rows %% table$group == 0L
  keeps <- ifelse(
    rows == nrow(part), noted || table$kind == "form", !ends_group | holds_together(part, table)
  )
  heads_row <- seq_along(part) == 1L & heads_rows(table)
  height <- if (is_form(table)) "<w:trHeight w:val=\"440\"/>" else ""
  paste(collapse = "", c(
    sprintf(
      "<w:tbl><w:tblPr><w:tblStyle w:val=\"%s\"/>", escape_markup(context$styles[["ReportTable"]])
    ),
    sprintf("<w:tblW w:w=\"%.0f\" w:type=\"dxa\"/><w:tblLayout w:type=\"fixed\"/>", sum(widths)),
    sprintf("<w:tblLook w:val=\"%s\"/>", if (has_header(table)) "0620" else "0600"),
    sprintf("<w:tblCaption w:val=\"%s\"/>", escape_markup(table$caption)),
    "</w:tblPr><w:tblGrid>", sprintf("<w:gridCol w:w=\"%.0f\"/>", widths), "</w:tblGrid>",
    if (has_header(table)) row(names(part), NA, TRUE, TRUE, "<w:tblHeader/>"),
    vapply(rows, function(i) {
      row(
        lapply(part, `[[`, i), lapply(colours, `[[`, i), heads_row, keeps[i], height,
        c(TRUE, ends_group)[i + 0:1]
      )
    }, ""),
    "</w:tbl>"
  ))
}

# For each row, whether it stays with the next. A short table stays whole. A long one may break, so
# that it leaves no page half empty, but not within a row of either end.
holds_together <- function(part, table) {
  rows <- seq_len(nrow(part))
  cells <- unlist(lapply(part, plain_text))
  short <- max(nrow(part), sum(nchar(cells)) / 60) <= if (table$kind == "decisions") 16 else 9
  short | rows %in% c(1L, nrow(part) - 1L)
}

docx_cell <- function(cell, decision, width, side, head, row, context) {
  if (is.na(decision)) decision <- NULL
  ink <- if (isTRUE(decision_inks[decision] == "white")) "<w:color w:val=\"FFFFFF\"/>"
  unruled <- sprintf("<w:%s w:val=\"nil\"/>", c("top", "bottom")[!row$ruled])
  paste(collapse = "", c(
    sprintf("<w:tc><w:tcPr><w:tcW w:w=\"%.0f\" w:type=\"dxa\"/>", width),
    if (length(unruled) > 0L) c("<w:tcBorders>", unruled, "</w:tcBorders>"),
    sprintf("<w:shd w:val=\"clear\" w:fill=\"%s\"/>", substring(decision_fills[decision], 2L)),
    if (row$header) "<w:vAlign w:val=\"bottom\"/>", "</w:tcPr>",
    docx_paragraph(
      context, if (head) "TableHeading" else "TableText", docx_text(cell, context, ink),
      keep = row$keep, side = setdiff(side, "left")
    ),
    "</w:tc>"
  ))
}
