# Dose paths as text.

paths_title <- function(x) {
  if (isTRUE(x[["held"]])) {
    return("There are no paths: the expansion has closed the next dose.")
  }
  if (nrow(x$paths) == 0L) {
    return("The trial has stopped: there are no further cohorts.")
  }
  from <- c(
    if (any(x$paths$cohort == 0L)) "the pending outcomes",
    if (!is.na(x$start)) dose_names(x$design, x$start)
  )
  paste("Dose paths from", enumerate(from))
}

# From 1, whether or not the paths begin with pending outcomes.
path_depths <- function(rows) rows$cohort + any(rows$cohort == 0L)

# Cohorts by their number in the whole trial.
path_stages <- function(x) {
  cohort <- x$paths$cohort
  as.character(ifelse(cohort == 0L, "Pending", paste("Cohort", x$first_cohort + cohort - 1L)))
}

# Names that need no heading to be understood.
path_doses <- function(dose_list, positions) {
  prefix <- if (!has_labels(dose_list)) "level "
  paste0(prefix, dose_labels(dose_list, positions))[seq_along(positions)]
}

# What each outcome leads to. An exclusion is named where it happens.
path_actions <- function(x, dose_list) {
  rows <- x$paths
  known <- c(c(x$open + 1L, NA)[1L], rows$excluded_from)[rows$parent + 1L]
  name <- function(at) path_doses(dose_list, at)
  result_actions(rows, rows$position, known, name, x[["words"]] %||% action_words())
}

# The counts at the dose, which the decision table reads. Paths of format version 1 have only each
# cohort's own.
path_counts <- function(rows) {
  sprintf("%d of %d", rows$dlt_at_dose %||% rows$dlt, rows$n_at_dose %||% rows$n)
}

path_counts_heading <- function(rows) {
  if (is.null(rows$n_at_dose)) "DLTs in the cohort" else "DLTs at the dose so far"
}

path_table <- function(x) {
  x <- upgrade_result(x)
  rows <- x$paths
  outcome <- dlt_text(rows$dlt)
  spread <- rows$cohort == 0L & grepl(" ", rows$path, fixed = TRUE)
  outcome[spread] <- rows$path[spread]
  table <- list(
    path_stages(x), outcome, path_doses(x$design, rows$position), path_counts(rows),
    path_actions(x, x$design)
  )
  names(table) <- c("Cohort", "Outcome", "Dose", path_counts_heading(rows), "Then")
  new_frame(table)
}

#' @export
as_blocks.i3p3_paths <- function(x, detail = FALSE, ...) {
  table <- path_table(x)
  shown <- seq_len(if (detail) nrow(table) else min(nrow(table), 100L))
  outcomes <- sprintf(
    "%s: %s; %s at %s -> %s", table$Cohort, table$Outcome, table[[4L]], table$Dose, table$Then
  )
  c(
    headline(paths_title(x)), sentence_lines(caution_lines(x)),
    list_block(outcomes[shown], depth = path_depths(x$paths)[shown]),
    if (nrow(table) > length(shown)) {
      paragraph("... and", number(nrow(table) - length(shown)), "more in `as.data.frame()`.")
    },
    check_blocks(x), closing_blocks(x)
  )
}
