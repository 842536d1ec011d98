#' @description
#' A *design* holds every rule of a phase I trial, and each function takes a design. The table in
#' the protocol, the operating characteristics and the advice for the next cohort all come from one
#' piece of code. Start with `vignette("i3p3")`; [i3p3_methods] states the rules.
#'
#' @section Options:
#' * `i3p3.threads`: the default number of threads, 2 when unset.
#' * `i3p3.max_states`: the default state limit of [i3p3_exact()].
#'
#' @section Limits:
#' A design may have up to 100 doses, an `n_max` of 1,000, and a `window` of 10,000 days, in which
#' from 0.001 to 1,000 patients arrive. Its doses form one ordered list, also for a combination of
#' drugs. An expansion may have up to 4 arms of 250 patients each, and a trial up to 6 parts. A
#' simulation may have up to 10^12 trials, and a real trial up to 10,000 patients. [i3p3_exact()],
#' [i3p3_read_trial()], [i3p3_report()] and [i3p3_app()] state their own limits.
#'
#' @section Conditions:
#' The package's own errors have class `i3p3_error`, and its warnings `i3p3_warning`. Each has the
#' fields `problem` and `hint`, and most have `argument`, the name of the argument at fault.
#'
#' @section Saved objects:
#' Designs and results are plain lists with a `format_version`, and can be kept with [saveRDS()].
#' Later releases open them, and give the same simulated trials for the same seed.
#'
#' @keywords internal
#' @useDynLib i3p3, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom rlang .data %||%
"_PACKAGE"

format_version <- 4L

limits <- list(
  doses = 100L,
  n_max = 1000L,
  arms = 4L,
  parts = 6L,
  arm_size = 250L,
  patients = 10000L,
  trials = 1e12,
  threads = 1024L,
  states = 1e9,
  kept_cohorts = 2e7,
  result_rows = 1e8,
  designs = 10000L,
  paths = 1e5,
  window = 10000,
  pace = 1000,
  windows = 100,
  file_bytes = 1e8
)

decisions <- c("E", "S", "D", "DU")

# Every design and result is made here, so that each carries the format version.
new_object <- function(fields, class) {
  fields$format_version <- format_version
  class(fields) <- class
  fields
}

# A data frame without the checks and conversions of data.frame(), which cost more than a small
# simulation. Columns must have one length.
new_frame <- function(columns) {
  attr(columns, "row.names") <- .set_row_names(length(columns[[1L]])) # nolint: object_name_linter.
  class(columns) <- "data.frame"
  columns
}

decision_meanings <- c(
  E = "escalate", S = "stay", D = "de-escalate", DU = "de-escalate and exclude"
)
