#' Dose paths
#'
#' Lists every possible outcome of the next cohorts, and the decision that follows each. Use it
#' before a trial to check that the design acts as its clinicians would, and during one to prepare a
#' committee's meeting.
#'
#' Pending patients are counted. The paths begin with their outcomes if the advice is to wait, or if
#' those outcomes change a decision on the way. Unless the advice is to wait, the next cohort then
#' has the advised dose on every path.
#'
#' @inheritParams i3p3_next_dose
#' @param cohorts Whole number. How many cohorts to look ahead; there may be up to 100,000 outcomes.
#'   In `plot()`, how many to draw, or `NULL` for as many as stay legible on a page.
#' @param x An `i3p3_paths`.
#' @return An `i3p3_paths`. `as.data.frame()` has a row per outcome of each cohort, followed
#'   directly by the rows that continue its path:
#' * `cohort`, counted from the next one (0 for the pending outcomes), and `path`, the outcomes up
#'   to it as in [i3p3_data];
#' * `level`, `position`, `n` and `dlt` of this cohort, and `n_at_dose` and `dlt_at_dose`, the
#'   totals at that dose, on which the decision table is based;
#' * the `decision` and next `dose` that [i3p3_next_dose()] would give, the `mtd` on a stop, and
#'   `excluded_from`, the lowest excluded dose, with each dose as a position;
#' * `parent`, the row that it continues, or 0.
#'
#' `$first_cohort` is the next cohort's number in the trial, `$cautions` are those of the advice,
#' and `$findings` is as in [i3p3_next_dose()]. `plot()` returns the tree as a ggplot.
#' @order 1
#' @export
#' @examples
#' design <- i3p3_design(0.3, doses = c("10 mg", "20 mg", "40 mg", "80 mg"))
#' paths <- i3p3_paths(design, "1NNN 2NTN", cohorts = 2)
#' paths
#' plot(paths)
i3p3_paths <- function(design, data = NULL, cohorts = 3, as_of = NULL, rewind = FALSE) {
  check_given(missing(design), "design", "i3p3_design(0.3, doses = 1:5)")
  design <- check_design(design)
  cohorts <- check_whole(cohorts, "cohorts", 1L, 100L)
  paths_of(assess_trial(design, data, as_of, rewind, cohorts), cohorts)
}

# `trial` is from assess_trial(), with these `cohorts`.
paths_of <- function(trial, cohorts) {
  check_followup(trial)
  check_path_count(trial, cohorts)
  paths <- path_rows(trial)
  pending <- !is.null(trial$futures) && nrow(paths) > 0L
  trial$remarks <- c(
    trial$remarks, unlisted_dose_remark(trial, paths$dose, "paths"),
    remark("paths_without_time", "paths", when = depends_on_time(trial$design)),
    remark("paths_without_pending", "paths", when = pending && !any(paths$cohort == 0L)),
    remark("extremes_only", "paths", when = pending && !trial$futures$complete),
    remark("paths_with_empty_cohort", "paths", when = any(paths$n == 0L))
  )
  topics <- c("data", "escalation", "paths")
  findings <- findings_of(trial, "advice", caution = c("advice", topics), note = topics)
  result <- new_object(
    list(
      paths = paths, start = trial$dose, first_cohort = length(trial$cohorts$position) + 1L,
      open = sum(trial$status != "excluded"), cautions = view_of(findings, "cautions"),
      notes = view_of(findings, "notes"), design = trial$whole_design, findings = findings,
      held = trial$held
    ),
    c("i3p3_paths", "i3p3_result")
  )
  if (!is.null(trial[["part"]])) result$words <- action_words(trial)
  result
}

check_path_count <- function(trial, cohorts) {
  futures <- trial$futures
  if (length(trial$awaited) > 0L && !futures$complete) {
    abort_i3p3(
      sprintf("The data have %d pending outcomes, too many to list each case.", sum(futures$n)),
      "Enter those that are known by now.", argument = "data"
    )
  }
  if (trial$path_cohorts < cohorts) {
    abort_argument(
      "cohorts", cohorts, sprintf("at most %d for this design", trial$path_cohorts),
      sprintf("More would give over %s outcomes.", number(limits$paths))
    )
  }
}

path_rows <- function(trial) {
  design <- trial$design
  rows <- trial$paths
  outcomes <- function(position, n, dlt) {
    ifelse(n > 0L, paste0(level_of(design, position), strrep("N", n - dlt), strrep("T", dlt)), "")
  }
  path <- as.character(outcomes(rows$position, rows$n, rows$dlt))
  futures <- trial$futures
  for (row in which(rows$cohort == 0L)) {
    groups <- outcomes(futures$position, futures$n, futures$dlts[rows$future[row], ])
    path[row] <- paste(groups, collapse = " ")
  }
  for (cohort in seq_len(max(rows$cohort, 0L))) {
    at <- rows$cohort == cohort
    path[at] <- trimws(paste(c("", path)[rows$parent[at] + 1L], path[at]))
  }
  new_frame(c(
    list(cohort = rows$cohort, path = path, level = level_of(design, rows$position)),
    rows[c("n", "dlt")], rows$results[c("decision", "dose", "mtd")], rows["parent"],
    rows$results["excluded_from"], rows[c("position", "n_at_dose", "dlt_at_dose")]
  ))
}

# One whole trial, for the example in a protocol.
# Each patient's tolerance comes from a fixed irregular sequence, so an example needs no seed.
invented_trial <- function(design, rates, variant) {
  patients <- 37 * variant + seq_len(limits$n_max)
  path <- core_example_path(core_stages(design, length(rates)), rates, (sqrt(2) * patients^2) %% 1)
  list(
    rows = new_frame(c(path[c("position", "n", "dlt")], path$results["decision"])),
    mtd = utils::tail(path$results$mtd, 1L)
  )
}

#' @export
as.data.frame.i3p3_paths <- function(x, ...) x$paths
