#' Write a protocol section, a status report or a final report
#'
#' From a design alone, writes the statistical section of a protocol. With `data`, writes a status
#' report for the safety committee or, with `type = "final"`, the report of a finished trial.
#' What only the sponsor can supply, such as the criteria for a
#' DLT, is a highlighted placeholder in square brackets: complete each before filing.
#'
#' @section The protocol:
#' | Section | Holds |
#' |---|---|
#' | `summary` | The objective and a flow chart |
#' | `definitions` | The terms used |
#' | `conduct` | The doses, the rules, the decision table and the committee's authority |
#' | `mtd` | How the MTD and the recommended dose are chosen |
#' | `expansion` | If the design has one: its rules, bounds, operating characteristics and size |
#' | `characteristics` | Operating characteristics by dose and overall; patients and DLTs |
#' | `duration` | The trial's duration, if `accrual` is given |
#' | `comparison` | The designs in `compare`, if any |
#' | `worst_case` | On request: the result of [i3p3_worst_case()] at `toxic_rate` |
#' | `sample_size` | The sample size, compared with a fifth fewer and a fifth more patients |
#' | `software`, `references` | The versions used, and the papers that describe the designs |
#' | `example` | An invented trial, with each decision explained |
#' | `paths` | A tree of the first two cohorts, unless it is too large for a page |
#' | `script` | On request: an R script that reproduces the numbers |
#'
#' Figures are exact if a design is small enough for [i3p3_exact()], and otherwise simulated; the
#' text states which. The worst case and the paths leave out `pending` and `backfill`. `duration`,
#' `comparison` and `sample_size` need `characteristics`, which sets out the scenarios.
#'
#' The decision table ends at the number of patients that no dose exceeds in 95% of about 2,000
#' trials simulated in the scenarios, but not before 12 or after 120. It is complete if no dose can
#' have more than 18. Up to 36 patients it is a grid; a longer table gives the range of DLTs for
#' each decision.
#'
#' The comparison lists every setting in which a design differs from `design`. Defaults differ
#' between designs, and one of them, such as `mtd_cap`, can explain most of a difference in the
#' results. So a design of another kind is also shown *matched*: it takes the value of `design` for
#' each setting that both have and that you did not give it.
#'
#' With an `expansion`, `characteristics` also follows each scenario through it. If its rules need
#' `true_response` or `true_event` and you give none, the protocol assumes rates, marks them as
#' assumed, and asks in a placeholder that they be confirmed. Assumed responses level off at the
#' dose below the true MTD or, in one scenario of several, three doses below it.
#'
#' To justify the sizes by your own goals, give `pcs` for the escalation, and `arm_pcs` with
#' `arm_tox` and `arm_response` for the arms. The protocol then says whether each planned size
#' reaches its goal, with the figures of [i3p3_sample_size()].
#'
#' For CRM and BLRM, the protocol gives each dose's prior effective sample size: a + b of the Beta
#' distribution with the prior's mean and variance. It repeats the results under one other prior.
#' For CRM that has twice the variance. For BLRM it is the default prior or, if that is the
#' design's own, one with half its standard deviations.
#'
#' @section The status report:
#' The first two pages are for the meeting: the advice and its reason, the cautions and the entries
#' to check, the table by dose, a plot of the trial, what comes next, and a form to sign. During an
#' expansion they start with the arms. A long list of entries to check is never cut, and can take
#' a further page.
#'
#' The appendices have each cohort's advice and departures, the pending outcomes, the estimates,
#' every patient, and how the data were read. To name the source file and its checksum there, pass
#' the result of [i3p3_read_trial()] as it is.
#'
#' @section The final report:
#' The tables that a clinical study report needs: disposition by dose; DLTs and responses with exact
#' 95% intervals; each DLT, with its term and comment if the data have them; each dosing decision,
#' with any departure; amendments; the MTD; the dose that the expansion's rules recommend; and every
#' patient. It cautions if the design had not ended the trial, or if outcomes are pending.
#' `sections = "script"` adds an R script that reproduces its results.
#'
#' @section Templates:
#' The report follows the template's own content, such as a title page, and takes its page size,
#' margins, headers, footers and styles. It uses Word's Title, Subtitle, Heading 1, Heading 2, Body
#' Text, List Bullet, List Number, Caption and Footer, and the styles Advice, Figure, Source Code,
#' Table Text, Table Heading, Table Note, Table Gap and Report Table. Any that the template lacks
#' are added, as are page numbers. Tables and figures continue the template's numbering. A template
#' may unpack to 200 MB, of which 20 MB may be text. Without a template the page is A4. A table
#' that is too wide for the page is put on a page in landscape.
#'
#' Word needs the xml2 and zip packages, and HTML base64enc. An existing file is replaced only once
#' the new one is complete.
#'
#' @inheritParams i3p3_decision_frequencies
#' @inheritParams i3p3_simulate
#' @section Several parts:
#' A trial from [i3p3_parallel()] has one protocol, with a table of what each dose needs. Rules that
#' are the same in all the parts are given once. `true_tox`, `true_response`, `true_event` and
#' `accrual` are lists by part; without `true_tox`, five scenarios are assumed. The sections
#' `comparison`, `worst_case`, `sample_size`, `example` and `paths` take a design alone, so they are
#' only in the protocol of one part. The status and final reports open with every part's advice or
#' result. Their `decisions` have a column `part`.
#'
#' @param design A design, or a trial from [i3p3_parallel()].
#' @param file String. The path to write, ending in `.docx` or `.html`. The HTML is one
#'   self-contained file.
#' @param true_tox Numeric vector, matrix, data frame or `NULL`. Scenarios for the protocol; more
#'   than 20 are summarised. The default has all doses too toxic, the MTD at up to five of the doses
#'   in turn, and all doses safe; it assumes six doses if the design lists none, and states this.
#' @param data String, data frame or `NULL`. The trial so far; see [i3p3_data].
#' @param compare A design, a list of up to 7, or `NULL`. Designs for the protocol to compare with
#'   `design`, scenario by scenario. The list's names label them. One that gives neither its doses
#'   nor a `start` starts where `design` does. With `accrual`, one with no `window` takes that of
#'   `design`. All are scored by the target and the equivalence interval of `design`.
#' @param accrual [i3p3_accrual()] or `NULL`. With it, the protocol gives the trial's duration. A
#'   design with `pending` or `backfill` needs it.
#' @param as_of Date, string or `NULL`. The cut-off date of the data; see [i3p3_next_dose()].
#' @param rewind Logical. If `TRUE`, writes the report of the day `as_of` from a later log.
#' @param template String or `NULL`. The path of your organisation's own `.docx` or `.dotx` file.
#' @param title String or `NULL`. The trial's name, for the first page and the footer.
#' @param sections Character vector or `NULL`. The protocol's sections, by the names in the table
#'   below. `"default"` stands for all but `"worst_case"` and `"script"`, and `"all"` for all. A
#'   minus sign leaves one out: `c("default", "script")` adds the script, and `"-example"` is the
#'   default without the example. The order is always that of the table. A final report takes
#'   only `"script"`.
#' @param toxic_rate Number between 0 and 1, or `NULL` for 0.05 above the EI. The true DLT rate from
#'   which the worst case counts a dose as toxic. Giving it adds that section to the default.
#' @param type String or `NULL`. `"protocol"`, `"status"` or `"final"`. The default is the protocol
#'   without `data`, and the status report with them.
#' @param decisions Data frame or `NULL`. The committee's decisions, which a status or final report
#'   shows beside the design's advice. Its columns are `cohort`, the cohort after which the
#'   decision was made; `decision`, in your own words; and optionally `reason` and `date`. Name each
#'   cohort as the data do or, if they name none, as the advice's `$cohorts` does. There, patients
#'   who fill the last dose of a titration are a cohort of their own. The decisions are shown only,
#'   and do not change the advice.
#' @param pcs,arm_pcs Number between 0 and 1, or `NULL`. Your goals for the probability of selecting
#'   the true MTD, and of recommending the best of the arms.
#' @param aim String or `NULL`. Whether a goal is for the `"mean"` or the `"worst"` of the
#'   scenarios. The default is the mean for `pcs` and the worst for `arm_pcs`, as in
#'   [i3p3_sample_size()].
#' @param arm_tox,arm_response Numeric vector, matrix or `NULL`. The scenarios that justify the size
#'   of the arms: the true toxicity and response rates of each arm, lowest dose first, with a row
#'   for each scenario. What you leave out is assumed, and marked so. With `arm_tox = "scenarios"`,
#'   the arms are the true MTD and the doses below it, in each of the first 20 scenarios that has
#'   enough such doses.
#' @return `file`, invisibly.
#' @export
#' @examplesIf rlang::is_installed("base64enc")
#' design <- i3p3_design(0.3, doses = c("10 mg", "20 mg", "40 mg", "80 mg"))
#' file <- tempfile(fileext = ".html")
#' i3p3_report(design, file, compare = three_plus_three_design(0.3), title = "Study 101")
#' i3p3_report(design, file, sections = c("summary", "conduct", "mtd"))
#' decisions <- data.frame(cohort = 1, decision = "Escalate to 20 mg", reason = "As advised")
#' i3p3_report(design, file, data = "1NNN 2NTN", title = "Study 101", decisions = decisions)
#' unlink(file)
i3p3_report <- function(design, file, true_tox = NULL, data = NULL, n_trials = 1e4, seed = NULL,
                        threads = NULL, max_states = NULL, compare = NULL, accrual = NULL,
                        template = NULL, title = NULL, as_of = NULL, true_response = NULL,
                        sections = NULL, toxic_rate = NULL, rewind = FALSE, true_event = NULL,
                        odds_ratio = 1, type = NULL, decisions = NULL, pcs = NULL, aim = NULL,
                        arm_tox = NULL, arm_response = NULL, arm_pcs = NULL) {
  check_given(missing(design), "design", "i3p3_design(0.3, doses = 1:5)")
  check_given(missing(file), "file", "\"protocol.docx\"")
  local_plain_numbers()
  design <- if (is_parallel(design)) check_parallel(design) else check_design(design)
  type <- check_report_type(type, data)
  folder <- tempfile("i3p3-")
  on.exit(unlink(folder, recursive = TRUE))
  write <- report_writer(file, template, folder)
  title <- check_title(title)
  request <- list(
    true_tox = true_tox, compare = compare, accrual = accrual, true_response = true_response,
    sections = sections, toxic_rate = toxic_rate, true_event = true_event,
    odds_ratio = if (!identical(odds_ratio, 1)) odds_ratio, pcs = pcs, aim = aim, arm_tox = arm_tox,
    arm_response = arm_response, arm_pcs = arm_pcs
  )
  refuse <- function(unused, hint) check_unused(Filter(Negate(is.null), unused), hint = hint)
  blocks <- if (type == "protocol") {
    refuse(
      list(as_of = as_of, rewind = if (!isFALSE(rewind)) rewind),
      "It is the cut-off of a status report. Give `data` too, or drop it."
    )
    refuse(list(decisions = decisions), "It goes with `data`. Give that too, or drop it.")
    job <- fallback_job(n_trials, seed, threads, max_states)
    protocol_of(design, request, job, title)
  } else {
    if (type == "final") request$sections <- NULL
    refuse(
      c(request, list(
        n_trials = if (!missing(n_trials)) n_trials, seed = seed, threads = threads,
        max_states = max_states
      )),
      "It is for a protocol. Drop it for a status report, or drop `data` for the protocol."
    )
    trial_report(type, design, data, title, as_of, rewind, decisions, sections)
  }
  replace_file(file, function(path) write(blocks, path))
  invisible(file)
}

protocol_of <- function(design, request, job, title) {
  if (is_parallel(design)) {
    parts_protocol_blocks(design, request, job, title)
  } else {
    protocol_blocks(protocol_findings(design, request, job), title)
  }
}

trial_report <- function(type, design, data, title, as_of, rewind, decisions, sections) {
  if (is_parallel(design)) {
    check_unused(Filter(length, list(sections = sections)), hint = "It goes with one design.")
    parts_report_blocks(type, design, data, title, as_of, rewind, decisions)
  } else if (type == "final") {
    final_blocks(design, data, title, as_of, rewind, decisions, wants_script(sections))
  } else {
    status_blocks(design, data, title, as_of, rewind, decisions)
  }
}

check_report_type <- function(type, data) {
  type <- type %||% if (is.null(data)) "protocol" else "status"
  type <- check_choice(type, "type", c("protocol", "status", "final"))
  if (type == "protocol") {
    check_unused(if (!is.null(data)) list(data = data), hint = "A protocol has no data.")
  } else {
    check_given(is.null(data), "data", "i3p3_read_trial(\"trial.csv\", design)")
  }
  type
}

wants_script <- function(sections) {
  usable <- is.character(sections) && all(sections %in% c("default", "script", "all"))
  if (!is.null(sections) && !usable) {
    abort_argument(
      "sections", sections, "NULL or, to add the script to a final report, \"script\"",
      "The other sections are those of a protocol."
    )
  }
  any(sections != "default")
}

check_title <- function(title) {
  if (!is.null(title) && !(is_string(title) && nchar(title, "bytes") <= 2000L)) {
    abort_argument("title", title, "one string of at most 2,000 bytes, the trial's name")
  }
  as.vector(title)
}

# Returns function(blocks, path). A Word file is put together in `folder`.
report_writer <- function(file, template, folder) {
  check_report_file(file)
  if (!grepl("docx$", file, ignore.case = TRUE)) {
    if (!is.null(template)) {
      abort_clash("template", template, "file", file, "A template is for Word: write a .docx file.")
    }
    rlang::check_installed("base64enc", "to write HTML reports.")
    return(write_html)
  }
  rlang::check_installed(c("xml2", "zip"), "to write Word reports.")
  if (!is.null(template)) check_template(template, file)
  package <- if (is.null(template)) blank_package(folder) else open_template(template, folder)
  function(blocks, path) write_docx(blocks, path, package)
}

check_report_file <- function(file) {
  if (!is_string(file) || !grepl("[.](docx|html?)$", file, ignore.case = TRUE)) {
    abort_argument("file", file, "a path that ends in .docx or .html")
  }
  check_writable(file)
}

check_template <- function(template, file) {
  if (!is_string(template) || !utils::file_test("-f", template)) {
    abort_argument("template", template, "the path of a .docx or .dotx file that exists")
  }
  if (normalizePath(template) == normalizePath(file, mustWork = FALSE)) {
    abort_clash(
      "template", template, "file", file, "The report would replace it. Name another file."
    )
  }
}
