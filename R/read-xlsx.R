# The workbook in an .xlsx file; see read-excel.R. tidyxl gives the cells and their formats. What is
# hidden or merged it leaves out, so that comes from the file's own XML.

xlsx_workbook <- function(path, source) {
  parts <- utils::unzip(path, list = TRUE)
  check_file_size(sum(parts$Length) / 5, source)
  part <- function(name) {
    connection <- unz(path, name, "rb")
    on.exit(close(connection))
    rawToChar(readBin(connection, "raw", parts$Length[match(name, parts$Name)]))
  }
  workbook <- part("xl/workbook.xml")
  sheets <- xml_tags(workbook, "sheet")
  links <- xml_tags(part("xl/_rels/workbook.xml.rels"), "Relationship")
  targets <- xml_value(links, "Target")[match(xml_value(sheets, "\\w+:id"), xml_value(links, "Id"))]
  grids <- grepl("worksheets/", targets, fixed = TRUE)
  names <- xml_value(sheets, "name")[grids]
  files <- paste0("xl/", sub("^/?xl/", "", targets[grids]))
  has_strike <- any(vapply(
    intersect(c("xl/styles.xml", "xl/sharedStrings.xml"), parts$Name),
    function(name) length(xml_tags(part(name), "strike", "(?![^>]*val=.(?:0|false))")) > 0L, NA
  ))
  plain <- !has_strike && !any(grepl("comments", parts$Name, ignore.case = TRUE)) &&
    !grepl("date1904=.(1|true)", workbook, useBytes = TRUE)
  list(
    sheets = names, visible = !grepl("idden", xml_value(sheets, "state")[grids]),
    cells = function(name) {
      xml <- part(files[match(name, names)])
      quick <- plain && is_bulk_sheet(xml) && rlang::is_installed("readxl")
      with_layout(if (quick) bulk_cells(path, name) else xlsx_cells(path, name, has_strike), xml)
    }
  )
}

# The opening tags of that name, with `having` as a further condition.
xml_tags <- function(xml, name, having = "") {
  pattern <- sprintf("<(?:\\w+:)?%s(?=[\\s/>])%s(?:[^>\"]++|\"[^\"]*+\")*+>", name, having)
  at <- gregexpr(pattern, xml, perl = TRUE, useBytes = TRUE)[[1L]]
  if (at[1L] < 0L) {
    return(character())
  }
  bytes <- charToRaw(xml)
  tags <- mapply(
    function(from, size) rawToChar(bytes[from + seq_len(size) - 1L]), at, attr(at, "match.length")
  )
  Encoding(tags) <- "UTF-8"
  tags
}

xml_value <- function(tags, name) {
  value <- captures(tags, sprintf("\\s%s=([\"'])(.*?)\\1", name), 2L)[, 2L]
  respell(value, c("&lt;" = "<", "&gt;" = ">", "&quot;" = "\"", "&apos;" = "'", "&amp;" = "&"))
}

# Adds what is merged and what is hidden.
with_layout <- function(cells, xml) {
  hidden <- "hidden=.(?:1|true)|ht=.0[\"']"
  # Looking for the words is ten times as quick as looking at every tag.
  if (!grepl(paste0("mergeCell|", hidden), xml, perl = TRUE, useBytes = TRUE)) xml <- ""
  tags <- xml_tags(
    xml, "(?:mergeCell|row|col)", sprintf("(?:(?<=mergeCell)|(?=[^>]*\\s(?:%s)))", hidden)
  )
  tagged <- function(name) tags[grepl(sprintf("^<(\\w+:)?%s\\b", name), tags)]
  corners <- captures(
    xml_value(tagged("mergeCell"), "ref"), "^([A-Z]+)([0-9]+):([A-Z]+)([0-9]+)$", 4L
  )
  corners <- corners[!is.na(corners[, 1L]), , drop = FALSE]
  columns <- lapply(c("min", "max"), function(end) as.integer(xml_value(tagged("col"), end)))
  cells$merged <- cbind(
    as.integer(corners[, 2L]), column_number(corners[, 1L]), as.integer(corners[, 4L]),
    column_number(corners[, 3L])
  )
  cells$hidden_columns <- unlist(Map(seq, columns[[1L]], pmin(columns[[2L]], 16384L)))
  cells$flaws$hidden_rows <- as.integer(xml_value(tagged("row"), "r"))
  cells
}

xlsx_cells <- function(path, name, has_strike) {
  found <- tidyxl::xlsx_cells(path, name, check_filetype = FALSE, include_blank_cells = FALSE)
  text <- found$character
  for (type in c("numeric", "logical", "error", "date")) {
    at <- which(found$data_type == type)
    text[at] <- per_value(found[[type]][at], if (type == "date") time_text else as.character)
  }
  at <- function(chosen) list(row = found$row[chosen], column = found$col[chosen])
  noted <- which(!is.na(found$comment))
  list(
    text = replace(text, is.na(text), ""), row = found$row, column = found$col,
    flaws = list(
      struck = at(if (has_strike) is_struck(found, path) else FALSE),
      uncalculated = at(!is.na(found$formula) & is.na(found$content)),
      comments = c(at(noted), list(text = found$comment[noted]))
    )
  )
}

# A large export without formulas or errors has nothing to see but its values.
is_bulk_sheet <- function(xml) {
  nchar(xml, "bytes") > 1e6 &&
    !grepl("f(?<=[<:]f)[\\s>/]|e(?<=t=[\"']e)[\"']", xml, perl = TRUE, useBytes = TRUE)
}

# readxl gives those several times faster, with dates as the spreadsheet's day numbers.
bulk_cells <- function(path, name) {
  sheet <- anchored_sheet(path, name, "text")
  grid_cells(as.character(unlist(sheet, use.names = FALSE)), nrow(sheet))
}

# "A" is 1, and "AA" is 27.
column_number <- function(names) {
  vapply(names, function(name) {
    as.integer(Reduce(function(sum, digit) 26 * sum + digit, utf8ToInt(name) - 64L))
  }, 0L, USE.NAMES = FALSE)
}

# A line through the whole cell, or through some of its text.
is_struck <- function(found, path) {
  struck <- tidyxl::xlsx_formats(
    path, check_filetype = FALSE
  )$local$font$strike[found$local_format_id]
  worded <- which(found$data_type == "character")
  partly <- vapply(
    found$character_formatted[worded], function(runs) any(.subset2(runs, "strike"), na.rm = TRUE),
    NA
  )
  replace(struck %in% TRUE, worded[partly], TRUE)
}
