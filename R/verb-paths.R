#' Dose paths
#'
#' Every outcome of the next cohorts, and where it leads. Use it before a trial to check that the
#' design acts as its clinicians would, and during one to prepare a committee's meeting.
#'
#' @inheritParams i3p3_next_dose
#' @param cohorts Whole number. How many cohorts to look ahead. There may be up to 100,000 outcomes.
#' @param x An `i3p3_paths`.
#' @return An `i3p3_paths`. `as.data.frame()` has a row per outcome of each cohort, with each path's
#'   continuations right after it:
#' * `cohort`, counted from the next one, and `path`, the outcomes up to it as in [i3p3_data];
#' * `level`, `n` and `dlt` of this cohort;
#' * the `decision` and next `dose` that [i3p3_next_dose()] would give, and the `mtd` on a stop;
#' * `parent`, the row that it continues, or 0.
#'
#' `plot()` returns the tree as a ggplot, to as many cohorts as stay legible.
#' @export
#' @examples
#' design <- i3p3_design(0.3, doses = c("10 mg", "20 mg", "40 mg", "80 mg"))
#' paths <- i3p3_paths(design, "1NNN 2NTN", cohorts = 2)
#' paths
#' plot(paths)
i3p3_paths <- function(design, data = NULL, cohorts = 3) {
  check_given(missing(design), "design", "i3p3_design(0.3, doses = 1:5)")
  design <- check_design(design)
  cohorts <- check_whole(cohorts, "cohorts", 1L, 100L)
  history <- replay_trial(design, data, spare = cohorts + 1L)
  if (any(history$awaited)) {
    abort_i3p3(
      "`data` has pending outcomes, so the next dose is not known.",
      "For the outcomes of that cohort itself, leave it out of `data`.", argument = "data"
    )
  }
  paths <- grow_paths(history$engine, history$state, cohorts)
  notes <- c(
    history$notes, unlisted_dose_note(design, history, paths$dose),
    if (any(paths$n == 0L)) "In 0 of 0, the size drawn is 1: titration's patient is the cohort."
  )
  new_object(
    list(paths = paths, start = history$state$next_level, notes = notes, design = design),
    c("i3p3_paths", "i3p3_result")
  )
}

# A cohort at a time, so that too large a tree is refused before it is grown.
grow_paths <- function(engine, state, cohorts) {
  states <- list(state)
  layer <- list(path = "", key = "", row = 0L)
  layers <- list()
  for (cohort in seq_len(cohorts)) {
    sizes <- lapply(states, function(state) sort(unique(state$next_sizes)))
    size <- as.integer(unlist(sizes))
    if (max(layer$row, 0L) + sum(size + 1) > limits$paths) {
      abort_argument(
        "cohorts", cohorts, sprintf("at most %d for this design", cohort - 1L),
        sprintf("More would give over %s outcomes.", number(limits$paths))
      )
    }
    from <- rep(rep(seq_along(states), lengths(sizes)), size + 1L)
    n <- rep(size, size + 1L)
    dlt <- sequence(size + 1L, from = 0L)
    level <- vapply(states, `[[`, 0L, "next_level")[from]
    states <- Map(core_advance, list(engine)[rep(1L, length(from))], states[from], level, n, dlt)
    outcome <- ifelse(n > 0L, paste0(level, strrep("N", n - dlt), strrep("T", dlt)), "")
    stop_mtd <- function(state) {
      if (is.na(state$next_level)) core_select(engine, state) else NA_integer_
    }
    layer <- layers[[cohort]] <- new_frame(list(
      cohort = rep(cohort, length(n)), path = trimws(paste(layer$path[from], outcome)),
      level = level, n = n, dlt = dlt, decision = vapply(states, step_decision, ""),
      dose = vapply(states, `[[`, 0L, "next_level"), mtd = vapply(states, stop_mtd, 0L),
      parent = layer$row[from], key = sprintf("%s%06d", layer$key[from], seq_along(n)),
      row = max(layer$row, 0L) + seq_along(n)
    ))
  }
  rows <- do.call(rbind, layers)
  rows <- rows[order(rows$key, method = "radix"), ]
  rows$parent <- match(rows$parent, rows$row, nomatch = 0L)
  new_frame(as.list(rows)[setdiff(names(rows), c("key", "row"))])
}

#' @export
as.data.frame.i3p3_paths <- function(x, ...) x$paths

# Where each outcome leads, in a few words.
path_results <- function(rows, ladder) {
  label <- function(at) paste0(if (!has_labels(ladder)) "level ", dose_labels(ladder, at))
  as.character(ifelse(
    rows$decision == "stop",
    ifelse(is.na(rows$mtd), "stop, no MTD", paste("stop, MTD", label(rows$mtd))),
    paste0(rows$decision, ": ", label(rows$dose))
  ))
}

path_table <- function(x) {
  rows <- x$paths
  new_frame(list(
    "Cohort" = rows$cohort, "Outcomes" = rows$path,
    "Dose" = dose_labels(x$design, rows$level),
    "DLTs" = sprintf("%d of %d", rows$dlt, rows$n), "Then" = path_results(rows, x$design)
  ))
}

paths_title <- function(x) {
  if (is.na(x$start)) {
    return("The trial has stopped: there are no further cohorts.")
  }
  paste("Dose paths from", dose_names(x$design, x$start))
}

#' @export
print.i3p3_paths <- function(x, ...) {
  say(paths_title(x))
  table <- path_table(x)
  shown <- utils::head(table, 100L)
  writeLines(sprintf(
    "%s%s at %s%s -> %s", strrep("    ", shown$Cohort - 1L), shown$DLTs,
    if (has_labels(x$design)) "" else "level ", shown$Dose, shown$Then
  ))
  if (nrow(table) > nrow(shown)) {
    say(sprintf("... and %s more in `as.data.frame()`.", number(nrow(table) - nrow(shown))))
  }
  say_list("Notes", x$notes)
  invisible(x)
}
