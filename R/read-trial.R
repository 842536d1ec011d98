#' Read a trial's data from a file
#'
#' Reads a dosing log in the layout that the trial's team uses: CSV and other delimited text, Excel
#' (`.xlsx`, `.xls`), SAS (`.xpt`, `.sas7bdat`) or a data frame. Whatever the reader does not
#' understand is shown beside the advice if it could change it. A file that contradicts itself is
#' refused, with the row and the column. If it could mean several things, the refusal has the call
#' for each. Print the result to see how it was read. [i3p3_trial_template()] writes a log that
#' needs no guesses.
#'
#' @section Columns:
#' Each column's *role* is found from its header and its cells together, or is given in `columns`.
#' Case, punctuation and the order of words in a header do not matter. A table needs `dlt`, and
#' `dose` or `level`.
#'
#' | Role | Headers such as | Cells |
#' |---|---|---|
#' | `dlt` | DLT?, DLTFL | Yes, No, pending (or empty), not evaluable; with `n`, a count or `1/6` |
#' | `dose` | Dose (mg), TRT01A | One of the design's `doses`: `40`, `2,5 mg QD`, `3x10^8 pfu` |
#' | `level` | Dose level, DL | One of the design's levels: `2`, `DL-1`, `Level 2 (20 mg)` |
#' | `unit`, `schedule` | Units, Frequency | The design's (mass is converted), or one for all rows |
#' | `patient` | Subject ID, USUBJID | An id, unique within a site |
#' | `cohort` | Cohort | `2`, `Cohort 2`, `II` or a name |
#' | `start_date` | First dose, C1D1, TRTSDT | A date |
#' | `order` | Treatment order | A number |
#' | `evaluable`, `not_evaluable` | DLTEVLFL, Replaced | Yes or No; with `n`, a count |
#' | `complete`, `pending` | Completed cycle 1? | Yes or No; with `n`, a count |
#' | `status` | DLT period status | Complete, in window, replaced, screen failure and the like |
#' | `treated`, `untreated` | Dosed, SAFFL; Screen failure | Yes or No |
#' | `n` | Patients treated | A count, which makes each row a cohort |
#' | `dlt_date`, `followup` | DLT onset, Follow-up (days) | A date; a number of days |
#' | `backfill`, `moderate` | Backfill, Grade 2 toxicity | Yes or No |
#' | `left_date` | Withdrawal date, Date left | A date; kept for patients who are not evaluable |
#' | `expansion` | Expansion, Part, Phase | Yes or No (empty is No); Escalation or Expansion |
#' | `response` | Best response | Yes or No, or a category of RECIST; empty or NE is missing |
#' | `event` | Monitored event | Yes, No or pending |
#' | `part` | Part, Arm, Schedule | The name of a part; only for a trial that has several |
#' | `dlt_term`, `comment` | DLT term, Comments | Text, for the final report |
#'
#' A No counts as pending while another column shows that the DLT window is not over. Columns with
#' one role must agree, unless `columns` gives several for `dlt`: then any Yes is a DLT, and the
#' outcome is No only if all say No. Codes are read from `codes`, or from a header such as
#' `DLT (1 = No, 2 = Yes)`. Where the design's `doses` are a data frame of drugs, each drug's column
#' is found by its name, as in `Olaparib dose (mg)`, or by
#' `columns = list(dose = c("first", "second"))`. Together they must make one of the design's
#' combinations. A drug needs no column if the others identify the combination.
#'
#' @section What is not understood:
#' Every column with content is read, is a baseline fact, is named in `ignore`, or is *not read*.
#' The baseline facts are site, country, sex, age, date of birth, initials, race, height, weight,
#' body surface area, BMI, performance status, smoking status, diagnosis, disease stage, prior
#' therapy, the study's id, the dates of consent and enrolment, and the standard columns of REDCap,
#' Castor and OpenClinica.
#'
#' A patient is *decisive* for a result if a DLT, leaving the count or, in the expansion, the other
#' response would change its dose, its MTD or its arms. So are the patients with entries at the
#' current dose, in the backfill of one dose or in one arm, if their DLTs together would. Each
#' result ranks what was not understood:
#'
#' | Level | What it holds |
#' |---|---|
#' | Caution | A conflict or a guess, where the other reading changes the answer |
#' | To check | Other conflicts and guesses, and each entry that sets a decisive patient apart |
#' | To check | Footnotes, sheets and left-out rows that could concern a decisive patient |
#' | Note | Titles, and the columns and sheets that were not read |
#'
#' Every comment sets its patient apart, and so does a status or a date of leaving that casts doubt
#' on a No. In another column every entry does, except:
#'
#' * the patient's own dose, a value that goes with that dose, or the name of the expansion's arm;
#' * a value that three in four patients have, or a No or an empty cell that over half have;
#' * in a column of measurements, a number from half to twice the median, or a date that every
#'   patient at the dose has;
#' * in a column of several categories, one with nearly an even share of the patients.
#'
#' While the trial has had only one dose, a value that every patient has is shown too.
#'
#' A conflict is plain English that reports a DLT where none is recorded, or a date of leaving
#' within the window beside a No. These are guesses:
#'
#' * a role from a doubtful header, such as `Current dose` or `DLT (possible)`;
#' * a column of whole numbers as `n`, in a table with no ids and a row per dose;
#' * `Cohort 2 expansion` as more patients for cohort 2 in a 3+3 trial, and as the expansion in any
#'   other design that has one;
#' * a patient with no part of the trial as one of the escalation, although dosed after it had ended
#'   or after the design's expansion had begun;
#' * a patient with no mark of backfill as one of a main cohort, although dosed below the current
#'   dose against the advice of a design with backfill;
#' * the rows of a data frame as being in treatment order, although a trial would have met their
#'   doses in reverse;
#' * an unknown response, such as `uPR`, as missing.
#'
#' A guess from a header or a cohort's name, about doses or parts of the trial, is a caution only if
#' the trial, so read, has departed from its design.
#'
#' @section Accepting entries:
#' The printed advice ends with the call that accepts what it lists, which never changes the trial.
#' Each entry is named by its patient, column and text, as in `ignore = "P06, Comments: PK missed"`.
#' A column's header accepts all its entries, except one that reports a DLT.
#'
#' For the next meeting, pass the earlier trial as `reading`. It carries over only the entries that
#' were accepted, so a new or changed one is shown, even in a column that was ignored. A header that
#' is repeated in `ignore` at each meeting accepts the column's new entries unseen, so do that only
#' for a column that cannot matter.
#'
#' A trial keeps what was not understood when its rows or columns are chosen or edited in R, and a
#' new comment is checked like the others. `merge()` and `transform()` return a plain data frame,
#' which has lost those entries; use them on the log before it is read.
#'
#' A file is refused if a second column or a plain English comment reports a DLT beside a No, if the
#' patients at one dose belong to different arms or schedules, or if there are values under no
#' header.
#'
#' @section Several parts:
#' For a trial from [i3p3_parallel()], one column names each patient's part, in any case. It is
#' found if its header has the word part, arm, schedule, regimen or population; otherwise give it in
#' `columns`. `codes` can say which entry stands for which part. Each part's rows are then read with
#' its own design, and without the columns of doses that only other parts fill in. Cohorts are
#' numbered within each part. The result is a list with an `i3p3_trial` for each part, for use as
#' `data` or `reading`.
#'
#' @section Rows and their order:
#' Titles, a second header row, totals, footnotes, screen failures and ids of patients who have not
#' yet been treated are left out, with a note. The header must be among the first 100 rows with
#' content. Sheets with a column for each patient or cohort are refused.
#'
#' A patient's rows are merged if they do not conflict. Unless a column names the events or visits,
#' as in REDCap, only one of them may give the dose, and only one the outcome.
#'
#' Treatment order comes from numbered cohorts and first-dose dates, which must agree. With neither
#' it is that of the rows, unless ids, sites or dates of enrolment contradict it. Dates such as
#' 03/04/2024 are refused if swapping day and month would change the order, or if the design has a
#' DLT `window`; give `date_order` to read them. A date before 1950 or after 2199, such as Castor's
#' code for a missing one, is read as missing. In REDCap, a No is pending while the form of DLTs is
#' incomplete.
#'
#' A backfill patient with no date is placed by the rows, if they run forwards or backwards in time.
#' Otherwise the table is refused if there is a DLT at that patient's dose.
#'
#' Expansion patients are placed last, by date. Where a date is missing or shared, the `order`
#' column or else the rows decide, with a caution if another order would change an arm's status.
#'
#' @section Formats and limits:
#' The format is found from the content. Text may be UTF-8, UTF-16 or Windows-1252, separated by
#' commas, semicolons, tabs or bars. In Excel, hidden sheets are skipped and merged cells are
#' filled; hidden rows are refused, and so are errors, struck-through text and formulas that were
#' not calculated in a column of ids, doses, dates or outcomes.
#' Colours are not read. Excel files need the readxl and xml2 packages, and SAS files haven.
#'
#' A file may have up to 100 MB (500 MB unpacked), 20 million cells and 10,000 patients.
#'
#' @param file String or data frame. The path of the file, or the table itself.
#' @param design A design, whose `doses` or `levels` the file's must match; or a trial from
#'   [i3p3_parallel()].
#' @param sheet String, whole number or `NULL`. The Excel sheet, if several hold trial data.
#' @param encoding String or `NULL`. The encoding of a text or SAS file in another code page, such
#'   as `"CP1251"`.
#' @param columns Named character vector, named list or `NULL`. The header of the column for each
#'   role, as in `c(dose = "TRT01A", dlt = "DLTFL")` or `list(dlt = c("Week 1", "Week 2"))`. Other
#'   roles are still found automatically.
#' @param ignore Character vector or `NULL`. The headers of columns that do not affect the trial. It
#'   can also hold entries, sheets and left-out rows, written as the advice gives them. It removes
#'   no patient, and an ignored column of comments is still copied.
#' @param date_order String or `NULL`. `"dmy"`, `"mdy"` or `"ymd"`, for dates such as 03/04/2024.
#' @param codes Named list or `NULL`. For a role or a header, its codes, named by their meanings:
#'   `list(dlt = c(no = 1, yes = 2), dose = c("10 mg" = 1, "20 mg" = 2))`. A meaning may be
#'   repeated, and `""` is the code of an empty cell. A number that is not listed is refused.
#' @param reading An `i3p3_trial` or `NULL`. An earlier reading of the same log, whose `sheet`,
#'   `encoding`, `columns`, `date_order` and `codes` are used again, as is what it accepted. Any
#'   given here are added to them.
#' @param x An `i3p3_trial`.
#' @param ... Must be empty.
#' @return A data frame of class `i3p3_trial`, in treatment order, for use as `data`. With a row per
#'   patient it has `level`, `dlt` (`NA` when unknown) and `evaluable`; and `patient`, `cohort`,
#'   `start_date`, `dlt_date`, `followup`, `backfill`, `response`, `moderate`, `left_date`,
#'   `expansion`, `event`, `dlt_term` and `comment` if the file does. With a row per cohort it has
#'   `cohort`, `level`, `n` and `dlt`; and `pending` and `not_evaluable`, which are in addition to
#'   `n`, if there are any. When the design lists its doses, `dose` holds them, so that the data
#'   cannot be used with other doses by mistake. `plot()` returns a ggplot.
#' @export
#' @examples
#' design <- i3p3_design(0.3, doses = c("10 mg", "20 mg", "40 mg", "80 mg", "120 mg"))
#' trial <- i3p3_read_trial(system.file("extdata", "trial.csv", package = "i3p3"), design)
#' trial
#' i3p3_next_dose(design, trial)
#'
#' # Vague headers, codes, and a column that the reader does not understand.
#' log <- data.frame(Step = 10, Result = c(1, 1, 2), Remarque = c("", "retrait", ""))
#' first <- i3p3_read_trial(
#'   log, design, columns = c(dose = "Step", dlt = "Result"), codes = list(dlt = c(no = 1, yes = 2))
#' )
#' first
#'
#' # The same declarations serve the next meeting.
#' log[4, ] <- list(10, 1, "")
#' i3p3_read_trial(log, design, reading = first, ignore = "row 2, Remarque: retrait")
i3p3_read_trial <- function(file, design, sheet = NULL, encoding = NULL, columns = NULL,
                            ignore = NULL, date_order = NULL, codes = NULL, reading = NULL) {
  check_given(missing(file), "file", "\"trial.csv\"")
  check_given(missing(design), "design", "i3p3_design(0.3, doses = c(10, 20, 40))")
  local_plain_numbers()
  several <- is_parallel(design)
  designs <- check_log_designs(design)
  declared <- check_declarations(sheet, encoding, columns, ignore, date_order, codes)
  earlier <- lapply(earlier_readings(reading, designs), earlier_declarations)
  bytes <- if (!is.data.frame(file)) file_bytes(file)
  format <- if (is.null(bytes)) "frame" else file_format(bytes)
  # A suggested call repeats this one, with the user's own path and names.
  given <- Filter(is.symbol, as.list(match.call())[c("file", "design", "reading")])
  if (!is.null(bytes)) given$file <- file
  declared <- lapply(earlier, function(own) {
    c(join_declarations(declared, own, format), list(given = given))
  })
  table <- if (is.null(bytes)) {
    frame_table(file)
  } else {
    file_table(file, bytes, declared[[1L]], designs[[1L]])
  }
  table$declared <- declared[[1L]]
  if (several) read_by_part(table, designs, declared) else read_trial(table, designs[[1L]])
}

read_trial <- function(table, design) {
  trial <- read_table(table, design)
  new_trial(trial$rows, trial$reading, design)
}

new_trial <- function(rows, reading, design) {
  doses <- list(level = level_of(design, rows$position), dose = design$doses[rows$position])
  at <- match("position", names(rows))
  trial <- new_frame(Filter(Negate(is.null), append(rows[-at], doses, at - 1L)))
  reading$content <- content_hash(trial)
  structure(
    trial, class = c("i3p3_trial", "data.frame"), doses = design$doses,
    dose_levels = design$levels, reading = reading, format_version = format_version
  )
}

# R drops a data frame's attributes when columns are chosen, as subset() does.
#' @export
`[.i3p3_trial` <- function(x, ...) {
  part <- NextMethod()
  if (is.data.frame(part)) attr(part, "reading") <- attr(x, "reading")
  part
}

# By content, since a file's extension can be wrong.
file_format <- function(bytes) {
  marks <- list(
    xlsx = c(0x50, 0x4B, 3, 4), xls = c(0xD0, 0xCF, 0x11, 0xE0),
    xpt = utf8ToInt("HEADER RECORD*******LIB"), sas7bdat = c(rep(0, 12L), 0xC2, 0xEA, 0x81, 0x60)
  )
  c(names(Filter(function(mark) starts_with_bytes(bytes, mark), marks)), "text")[1L]
}

file_table <- function(file, bytes, declared, design) {
  format <- file_format(bytes)
  about <- list(
    source = paste("file", quote_text(basename(file))), declared = declared,
    origin = list(file = basename(file), checksum = cli::hash_raw_sha256(bytes))
  )
  table <- switch(format,
    text = text_table(bytes, about, design),
    xlsx = , xls = excel_table(bytes, format, about, design),
    sas_table(bytes, format, about)
  )
  table$origin <- about$origin
  table
}

file_bytes <- function(file) {
  if (!is_string(file) || !file.exists(file) || dir.exists(file) || file.access(file, 4L) != 0L) {
    abort_argument("file", file, "the path of a file that can be read")
  }
  size <- file.size(file)
  check_file_size(size, paste("file", quote_text(basename(file))))
  if (size == 0) {
    abort_i3p3(sprintf("File %s is empty.", quote_text(basename(file))), argument = "file")
  }
  readBin(normalizePath(file), "raw", size)
}

check_file_size <- function(bytes, source) {
  if (bytes > limits$file_bytes) {
    abort_i3p3(
      sprintf("%s is too large.", capitalise(source)),
      sprintf(
        "The limit is %s MB, or %s MB unpacked. Save the dosing table alone.",
        limits$file_bytes / 1e6, 5 * limits$file_bytes / 1e6
      ),
      argument = "file"
    )
  }
}
