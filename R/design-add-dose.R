#' Add a dose during a trial
#'
#' A case of [i3p3_amend()] that gives the design one more dose. Earlier cohorts are judged against
#' the doses that existed then, so none of them is reported as having skipped it. A dose inserted
#' above an excluded one is excluded; one inserted directly below it is not.
#'
#' The other doses keep their level names, so outcome strings and `level` columns keep their
#' meaning; their positions may change. BLRM keeps its prior and its reference dose, and CRM the
#' rest of its skeleton. Operating characteristics assume that every dose exists from the start.
#'
#' @param design A design that lists its `doses`.
#' @param dose Number or string, as the design's other doses are. Its amount decides its position;
#'   if the doses are not amounts, `level` decides it. For a combination, a data frame of one row.
#' @param level Number or string. A new level name for the dose, such as `"2a"`, `2.5` or `-1`.
#' @param from_cohort Whole number. The first cohort that could be given the dose, counted as in
#'   [i3p3_amend()].
#' @param skeleton Number or `NULL`. For CRM, the prior guess of its DLT rate. The default is midway
#'   between its neighbours' on the model's own scale, or, for a new lowest or highest dose, one
#'   more step along that scale.
#' @inherit i3p3_design return
#' @family designs
#' @export
#' @examples
#' design <- i3p3_design(0.3, doses = c("10 mg", "20 mg", "40 mg", "80 mg"))
#' amended <- i3p3_add_dose(design, "30 mg", level = "2a", from_cohort = 4)
#' i3p3_next_dose(amended, "1NNN 2NNN 3TTT")
i3p3_add_dose <- function(design, dose, level, from_cohort, skeleton = NULL) {
  check_given(missing(design), "design", "i3p3_design(0.3, doses = c(10, 20, 40))")
  check_given(missing(dose), "dose", "30")
  check_given(missing(level), "level", "\"2a\"")
  check_given(missing(from_cohort), "from_cohort", "4")
  design <- check_design(design)
  drugs <- if (!is.null(design[["drugs"]])) with_combination(design$drugs, dose)
  if (!is.null(drugs)) dose <- setdiff(combination_labels(drugs), design$doses)
  check_new_dose(design, dose, level)
  levels <- level_of(design, seq_along(design$doses))
  after <- if (is.null(drugs)) {
    doses_below(design$doses, dose, levels, level)
  } else {
    match(dose, combination_labels(drugs)) - 1L
  }
  levels <- append(levels, level, after)
  if (is.unsorted(levels)) levels <- as.character(levels)
  if (is.null(design$skeleton) && !is.null(skeleton)) {
    check_unused(list(skeleton = skeleton), hint = "It is for CRM.")
  }
  changes <- list(doses = drugs %||% append(design$doses, dose, after), levels = levels)
  if (!is.null(skeleton)) {
    changes$skeleton <- append(design$skeleton, check_probability(skeleton, "skeleton"), after)
  }
  do.call(i3p3_amend, c(list(design, from_cohort), changes))
}

check_new_dose <- function(design, dose, level) {
  doses <- design$doses
  if (is.null(doses)) abort_i3p3("`design` lists no `doses`.", "Make it again with `doses`.")
  alike <- if (is.character(doses)) is_string(dose) else is_numbers(dose, 1L) && is.finite(dose)
  if (!alike || fold_text(dose) %in% fold_text(doses)) {
    abort_argument("dose", dose, paste("one new dose, in the form of", show_value(doses)))
  }
  if (length(level) != 1L || !are_level_names(level) || !is.na(position_of(design, level))) {
    abort_argument(
      "level", level, "a name that no other dose has",
      "The other doses keep their levels. Name this one, for example, \"2a\", 2.5 or -1."
    )
  }
}

# How many of the doses lie below the new one.
doses_below <- function(doses, dose, levels, level) {
  amounts <- dose_amounts(c(dose, doses))
  if (!is.null(amounts)) {
    return(sum(amounts[-1L] < amounts[1L]))
  }
  if (!is.null(dose_amounts(doses))) {
    abort_argument("dose", dose, paste("an amount in the unit of", show_value(doses)))
  }
  # "2" comes before "2a", and that before "2.5".
  keys <- level_key(c(level, levels))
  numbers <- suppressWarnings(as.numeric(sub("[a-z]+$", "", keys)))
  ranks <- order(order(numbers, keys, method = "radix"))
  if (anyNA(numbers) || is.unsorted(ranks[-1L])) {
    abort_argument(
      "level", level, paste("a name that shows its place among", enumerate(levels)),
      "The doses are not amounts, so number the levels in order, with \"2a\" between 2 and 3."
    )
  }
  ranks[1L] - 1L
}

# The skeleton for `count` doses, among which the design's own are at `kept`. The others are evenly
# spaced between them on the model's scale, which goes on past each end by its last step.
longer_skeleton <- function(design, kept, count) {
  new <- setdiff(seq_len(count), kept)
  if (length(new) == 0L) {
    return(design$skeleton)
  }
  check_given(length(kept) == 1L, "skeleton", "0.2")
  scale <- crm_scale(design$model)
  depths <- log(scale$depth(design$skeleton))
  lower <- findInterval(new, kept, all.inside = TRUE)
  inside <- pmin(pmax(new, kept[1L]), max(kept))
  steps <- (inside - kept[lower]) / diff(kept)[lower] + new - inside
  guesses <- scale$rate(exp(depths[lower] + steps * diff(depths)[lower]))
  c(design$skeleton, guesses)[order(c(kept, new))]
}

# NULL unless `added` has the right shape, and the design has levels for it to name.
added_positions <- function(added, design) {
  whole <- is.data.frame(added) && identical(names(added), c("level", "from_cohort"))
  if (whole && !is.null(design$levels) && is.atomic(added$level)) position_of(design, added$level)
}

check_added <- function(added, design) {
  at <- added_positions(added, design)
  if (length(at) %in% c(0L, dose_count(design)) || anyNA(at) || anyDuplicated(at)) {
    abort_argument(
      "added", added, "a data frame of some of the design's `levels`, as `level` and `from_cohort`",
      "Let `i3p3_add_dose()` set it.",
      plain = "Fill in the level names too, and give some of them here, each once."
    )
  }
  new_frame(list(
    level = level_of(design, at),
    from_cohort = check_whole(
      added$from_cohort, "added$from_cohort", 1L, limits$patients, length(at)
    )
  ))
}

# For each dose, the first cohort that could be given it.
dose_arrivals <- function(design, count) {
  replace(rep(1L, count), position_of(design, design$added$level), design$added$from_cohort)
}

# The design with the doses that `exists` marks, for the core alone.
with_doses <- function(design, exists) {
  if (all(exists)) {
    return(design)
  }
  whole <- design
  nearest <- function(position) design$levels[exists][max(1L, sum(exists[seq_len(position)]))]
  design$start <- nearest(start_position(design))
  if (!is.null(design$titration_to)) design$titration_to <- nearest(titration_end(design))
  if (!is.null(design$backfill[["from"]])) {
    # The top dose is never backfilled, so it stands for a level that is still to come above it.
    below <- sum(exists[seq_len(backfill_start(design) - 1L)])
    design$backfill$from <- design$levels[exists][min(below + 1L, sum(exists))]
  }
  for (name in intersect(c("doses", "levels", "skeleton"), names(design))) {
    design[name] <- list(design[[name]][exists])
  }
  if (!is.null(design[["drugs"]])) design$drugs <- new_frame(lapply(design$drugs, `[`, exists))
  amounts <- rescaled_amounts(whole, design)
  replace(design, names(amounts), amounts)
}
