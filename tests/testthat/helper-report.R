html_report <- function(design, ...) {
  path <- i3p3_report(design, withr::local_tempfile(fileext = ".html"), ...)
  gsub("\\s+", " ", breakable(paste(readLines(path, encoding = "UTF-8"), collapse = " ")))
}

# With ordinary spaces and hyphens.
breakable <- function(text) chartr("\u2011\u00a0", "- ", text)

# A report's blocks, without the cost of drawing its figures.
report_blocks <- function(design, ...) {
  blocks <- NULL
  report <- i3p3_report
  environment(report) <- list2env(parent = environment(i3p3_report), list(
    report_writer = function(...) function(given, path) blocks <<- given,
    replace_file = function(file, write) write(file)
  ))
  report(design, "report.html", ...)
  number_blocks(lapply(blocks, function(x) if (x$type == "table") fit_decisions(x) else x))
}

# The text of all blocks but the script, with placeholders in their brackets.
report_text <- function(blocks) {
  plain <- function(runs) render_runs(runs, attr(blocks, "targets"), function(text, ...) text)
  paste(collapse = " ", unlist(lapply(blocks, function(block) {
    switch(block$type,
      code = NULL,
      figure = c(block$caption, block$alt),
      list = lapply(block$content, plain),
      table = c(block$caption, plain(block$note), lapply(block$content, function(part) {
        c(names(part), lapply(part, lapply, plain))
      })),
      plain(block$content)
    )
  })))
}

# The doses are given as a table, and every other sentence of the design as it is.
expect_states_rules <- function(text, design) {
  for (sentence in setdiff(unlist(describe_design(design)), describe_doses(design))) {
    testthat::expect_match(text, sentence, fixed = TRUE)
  }
}

# A table by its key, with its parts side by side.
report_table <- function(blocks, key) {
  parts <- Find(function(block) identical(block$key, key), blocks)$content
  Reduce(function(left, right) cbind(left, right[!names(right) %in% names(left)]), parts)
}

# Runs the protocol's script as a user would. Returns its variables and the `values` that it shows.
run_script <- function(lines) {
  scope <- new.env(parent = globalenv())
  values <- list()
  capture.output(for (call in parse(text = lines)) {
    result <- withVisible(eval(call, scope))
    if (result$visible) values <- c(values, list(result$value))
  })
  c(as.list(scope), list(values = values))
}

script_of <- function(blocks) Find(function(block) block$type == "code", blocks)$content

# The XML of a Word file's part, without namespaces.
docx_xml <- function(path, part = "word/document.xml") {
  folder <- withr::local_tempdir()
  xml2::read_xml(utils::unzip(path, part, exdir = folder))
}

xml_values <- function(xml, path) xml2::xml_text(xml2::xml_find_all(xml, path))

# Every style, numbering, bookmark and relationship that the text names must exist, and only once.
expect_sound_docx <- function(path) {
  body <- docx_xml(path)
  within <- function(used, defined) {
    testthat::expect_equal(setdiff(used, defined), character())
    testthat::expect_equal(anyDuplicated(defined), 0)
  }
  styles <- docx_xml(path, "word/styles.xml")
  within(
    xml_values(body, "//w:pStyle/@w:val|//w:tblStyle/@w:val"), xml_values(styles, "//@w:styleId")
  )
  within(
    setdiff(c(xml_values(body, "//w:numId/@w:val"), xml_values(styles, "//w:numId/@w:val")), "0"),
    xml_values(docx_xml(path, "word/numbering.xml"), "//w:num/@w:numId")
  )
  references <- grep("REF i3p3", xml_values(body, "//@w:instr"), value = TRUE)
  within(sub(" REF (\\w+).*", "\\1", references), xml_values(body, "//w:bookmarkStart/@w:name"))
  within(
    xml_values(body, "//@r:embed|//@r:id"),
    xml_values(docx_xml(path, "word/_rels/document.xml.rels"), "//@Id")
  )
  testthat::expect_equal(anyDuplicated(xml_values(body, "//wp:docPr/@id")), 0)
}

docx_report <- function(design, ..., frame = parent.frame()) {
  i3p3_report(design, withr::local_tempfile(fileext = ".docx", .local_envir = frame), ...)
}
