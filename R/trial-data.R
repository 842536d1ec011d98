#' The data of a trial
#'
#' [i3p3_next_dose()], [i3p3_select_mtd()], [i3p3_paths()] and [i3p3_report()] take `data` in any of
#' these forms.
#'
#' @section An outcome string:
#' `"1NNN 2NTN"` gives each cohort's dose level in turn, then a letter per patient: `N` for no DLT,
#' `T` for a DLT, `?` for an outcome still pending. `""` is a trial with no patients yet. A `b`
#' before the level marks backfill patients, and an `e` expansion patients, as in `"b1NN e2NT"`.
#'
#' @section A data frame:
#' The dose is given in a column `level` (one of the design's `levels` or, if it has none, a number
#' from 1 at the lowest dose) or in a column `dose`, which must match the design's `doses`. With
#' both, they must agree. Rows are in treatment order, unless `cohort` numbers or `start_date` give
#' another.
#'
#' * **A row per patient:** `dlt` is 1 or 0, `TRUE` or `FALSE`, Yes or No. `NA`, an empty cell or
#'   `"pending"` is an outcome not yet known. `"NE"` or `"not evaluable"`, or No in an `evaluable`
#'   column, leaves the patient out. Without a `cohort`
#'   column, consecutive patients at one dose are split into cohorts of the planned size. This
#'   matters because the rules apply after each cohort.
#' * **A row per cohort:** `n` and `dlt` are counts. `NA` in `dlt` leaves the whole cohort pending.
#'
#' [i3p3_read_trial()] reads either form from a file, and lists the other columns that are read. Its
#' rules apply to data frames too: what is not understood is named beside the advice.
#' @name i3p3_data
#' @examples
#' design <- i3p3_design(0.3, doses = c(10, 20, 40))
#' i3p3_next_dose(design, "1NNN 2NTN")$dose
#' i3p3_next_dose(design, data.frame(dose = c(10, 20), n = 3, dlt = c(0, 1)))$dose
#' i3p3_next_dose(design, data.frame(level = 1, dlt = c(0, 0, NA)))$decision
NULL

# A table (see read-table.R) through the reader's stages. Returns `rows`, a list of columns with a
# row per patient or per cohort in treatment order, and the `reading`.
read_table <- function(table, design) {
  # For a few rows, compiling the patterns to machine code takes longer than matching them.
  rlang::local_options(PCRE_use_JIT = length(table$rows) > 200L)
  table <- keep_patient_rows(assign_roles(table, design), design)
  check_part_column(table)
  check_unnamed_columns(table)
  check_coded_columns(table)
  table$values <- list(position = read_positions(table, design))
  table <- with_marks(with_patients(with_count_by_structure(table, design)), design)
  table <- put_in_order(with_dates(table, design), design)
  table <- if (table$counts) with_counts(table) else with_outcomes(table)
  table <- with_times(with_text(with_other_outcomes(table)), design)
  table <- with_no_assessment(table, design)
  check_conflicts(table, design)

  items <- sort_out_accepted(list_unchecked(table, design), table)
  table$declared$carried$accepted <- NULL
  read <- sort(table$roles)
  fields <- c("patient", "cohort", "position", "n", "dlt", "pending", "not_evaluable")
  fields <- c(fields, names(record_defaults), "no_assessment")
  list(
    rows = table$values[intersect(fields, names(table$values))],
    reading = list(
      file = table$origin$file, checksum = table$origin$checksum, sheet = table[["sheet"]],
      columns = stats::setNames(table$headers[read], sub("^drug$", "dose", names(read))),
      ignored = table$headers[-read], notes = table$notes, headers = table$headers,
      sheets = table[["sheets"]], unchecked = items$unchecked, assumed = table$assumed,
      declared = Filter(length, table$declared), accepted = items$accepted,
      cohorts = table[["cohort_names"]], arms_ordered = table$arms_ordered,
      parts_given = parts_given(table), comments = comment_checksums(table$values)
    )
  )
}
