#' Write a protocol section or a trial's status report
#'
#' From a design alone, writes the statistical section of a protocol: the rules in prose, the
#' decision table, the first dose paths, the MTD rule, operating characteristics and references.
#' With `data`, writes a status report for the safety committee: the advice and its reason, the
#' trial so far, departures from the design, current estimates and what the next cohort can lead to.
#'
#' Operating characteristics are exact where the design fits [i3p3_exact()] and otherwise simulated;
#' the report states the method, the seed and the package version. An existing file is replaced only
#' once the new one is whole. Word needs the officer and flextable packages, and HTML htmltools and
#' base64enc.
#'
#' @inheritParams i3p3_decision_frequencies
#' @param design A design.
#' @param file String. The path to write, ending in `.docx` or `.html`. The HTML is one
#'   self-contained file.
#' @param true_tox Numeric vector, matrix, data frame or `NULL`. Scenarios for the protocol; more
#'   than 20 are summarised. The default has all doses too toxic, the MTD at up to five of the doses
#'   in turn, and all doses safe; it assumes six doses if the design lists none, and says so.
#' @param data String, data frame or `NULL`. The trial so far; see [i3p3_data].
#' @return `file`, invisibly.
#' @export
#' @examplesIf rlang::is_installed(c("htmltools", "base64enc"))
#' design <- i3p3_design(0.3, doses = c("10 mg", "20 mg", "40 mg", "80 mg"))
#' file <- i3p3_report(design, tempfile(fileext = ".html"), data = "1NNN 2NTN")
#' unlink(file)
i3p3_report <- function(design, file, true_tox = NULL, data = NULL, n_trials = 1e4, seed = NULL,
                        threads = NULL, max_states = NULL) {
  check_given(missing(design), "design", "i3p3_design(0.3, doses = 1:5)")
  check_given(missing(file), "file", "\"protocol.docx\"")
  design <- check_design(design)
  write <- report_writer(file)
  blocks <- if (is.null(data)) {
    protocol_blocks(design, true_tox, fallback_job(n_trials, seed, threads, max_states))
  } else {
    unused <- list(
      true_tox = true_tox, n_trials = if (!missing(n_trials)) n_trials, seed = seed,
      threads = threads, max_states = max_states
    )
    check_unused(
      Filter(Negate(is.null), unused),
      mend = "A status report has no operating characteristics. Drop `data` for the protocol."
    )
    status_blocks(design, data)
  }
  replace_file(file, function(path) write(blocks, path))
  invisible(file)
}

report_writer <- function(file) {
  if (!is_string(file) || !grepl("[.](docx|html?)$", file, ignore.case = TRUE)) {
    abort_argument("file", file, "a path that ends in .docx or .html")
  }
  locked <- file.exists(file) && file.access(file, 2L) != 0L
  if (!dir.exists(dirname(file)) || dir.exists(file) || locked) {
    abort_argument("file", file, "a file that can be written, in a folder that exists")
  }
  if (grepl("docx$", file, ignore.case = TRUE)) {
    rlang::check_installed(c("officer", "flextable"), "to write Word reports.")
    return(write_docx)
  }
  rlang::check_installed(c("htmltools", "base64enc"), "to write HTML reports.")
  write_html
}

# Writes beside the file and renames, so that a failure leaves what was there.
replace_file <- function(file, write) {
  target <- if (file.exists(file)) normalizePath(file) else path.expand(file)
  draft <- tempfile("i3p3-", dirname(target), sub(".*([.][a-z]+)$", "\\1", tolower(file)))
  on.exit(unlink(draft))
  tryCatch(
    {
      write(draft)
      if (file.exists(target)) Sys.chmod(draft, file.mode(target), use_umask = FALSE)
      stopifnot(file.rename(draft, target))
    },
    error = function(error) {
      abort_i3p3(
        sprintf(
          "The report could not be written to %s; any file there is unchanged.", quote_text(file)
        ),
        "Check that the folder can be written to, has room, and that the file is not open.",
        parent = error, argument = "file"
      )
    }
  )
}

# A report is a list of blocks, which each format renders in its own way. Empty ones are dropped.
block <- function(type, content, ...) {
  if (length(content) > 0L) list(list(type = type, content = content, ...))
}

section <- function(title, ...) {
  content <- c(...)
  if (length(content) > 0L) c(block("heading", title), content)
}

paragraph <- function(...) {
  sentences <- c(...)
  if (length(sentences) > 0L) block("paragraph", paste(sentences, collapse = " "))
}

# A rule is drawn under every `group` rows.
table_block <- function(table, caption, group = 1L) {
  table[] <- lapply(table, as.character)
  if (nrow(table) > 0L) block("table", table, caption = caption, group = group)
}

figure_block <- function(plot, description, height) {
  block("figure", plot, description = description, width = 6.4, height = height)
}

# Calls `use` with the path of the figure as a PNG file, drawn a little larger than it is shown.
with_figure <- function(figure, use) {
  path <- tempfile(fileext = ".png")
  on.exit(unlink(path))
  ggplot2::ggsave(
    path, figure$content, width = figure$width, height = figure$height, scale = 1.15, dpi = 170
  )
  use(path)
}

rule_sections <- function(design) {
  prose <- describe_design(design)
  lapply(stats::setNames(nm = names(prose_headings)), function(part) {
    text <- prose[[part]]
    section(prose_headings[[part]], if (part == "rules") block("list", text) else paragraph(text))
  })
}

paths_figure <- function(paths) {
  lines <- sum(path_leaves(paths$paths, legible_depth(paths$paths)))
  figure_block(plot(paths), paths_title(paths), min(8, 1.8 + 0.2 * lines))
}

software_sentence <- function() {
  sprintf(
    "Written on %s by version %s of the R package i3p3, under R %s.", format(Sys.Date()),
    getNamespaceVersion("i3p3"), getRversion()
  )
}

abbreviations <- "DLT is a dose-limiting toxicity, and the MTD the maximum tolerated dose."
