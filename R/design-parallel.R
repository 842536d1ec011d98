#' Several escalations in one trial
#'
#' Joins 2 to 6 designs as the *parts* of one trial, such as a drug alone and in a combination, or
#' two schedules. Each part keeps its own design and its own patients. The only link is a limit: a
#' part may give a dose only once an earlier part has cleared the level that the dose needs.
#'
#' [i3p3_exact()], [i3p3_simulate()], [i3p3_next_dose()], [i3p3_select_mtd()],
#' [i3p3_select_dose()], [i3p3_report()], [i3p3_read_trial()] and [i3p3_trial_template()] take the
#' trial in place of a design. Other functions take one part, such as `trial$parts$combo`, and then
#' know nothing of its needs. To amend a part, replace it:
#' `trial$parts$mono <- i3p3_amend(trial$parts$mono, ...)`. `needs` has an entry for each dose, so
#' make the trial again after a dose is added to a part that has needs.
#'
#' @section The rules:
#' These rules are the package's own.
#'
#' * While a leading part runs, a level is *cleared* if the part's dose is above it. That dose is
#'   the one that its advice gives on the day or, while it waits or fills a cohort, its current one.
#'   Before its first decision nothing is cleared. Nor is a level that is excluded, or that the part
#'   may not give itself. So a de-escalation withdraws a clearance, all along a chain of parts.
#' * A part has ended once it has stopped and has every outcome, or has no dose left. The levels up
#'   to its MTD are then cleared, and no others can be. Its expansion clears and withdraws nothing,
#'   but there is a caution if it has closed a level that another part's dose needs.
#' * A following part may give a dose only if all that it needs are cleared. That holds for open
#'   places, backfill and an expansion too.
#' * If its rules name a dose that is not allowed but still could be, it waits. With
#'   `when_held = "stay"` it takes the highest allowed dose. It then waits only if there is none, or
#'   if that dose has `max_at_dose` patients or, in 3+3, six.
#' * If that dose can never be allowed, the part goes on as if its highest dose were the highest
#'   that is allowed or could be. If there is none, it stops with no MTD.
#' * Its MTD is chosen among the allowed doses, and is provisional until its leading parts have
#'   ended. Its expansion opens only then. An early stop is provisional too: a part that has
#'   patients left goes on at a lower dose if its own is withdrawn for good.
#' * A following part never affects a leading one.
#'
#' @section Operating characteristics:
#' `true_tox` is a list with the scenarios of each part, which are matched by row. `true_response`
#' and `true_event` are lists for the parts that need them. `accrual` is a list too, or one accrual
#' that each part has for itself. The first part's results for a seed are those of its design alone,
#' and the parts' random numbers are independent.
#'
#' With `together = FALSE`, or without `needs`, the results can be exact. With `together = TRUE` and
#' any `needs`, they are simulated in calendar time. A following part's accrual then begins on the
#' day of its first dose, which is `review` days after that dose is first allowed. Without
#' `halt = TRUE`, a leading part fills every cohort, and its exclusions count from its next
#' decision.
#'
#' The result has an ordinary [i3p3_oc] for each of its `$parts`. `as.data.frame()`, `summary()` and
#' `$trials` join theirs, with a column `part`. A part's `duration` counts from its own first dose,
#' and is 0 if it never opens. Each part has these further measures:
#'
#' | Measure | Meaning |
#' |---|---|
#' | `never_opened` | Probability that it treats nobody |
#' | `days_to_open` | Expected days until its first dose, or until it is clear that it has none |
#' | `days_held` | Expected days that it waits for a leading part after that |
#'
#' `$whole`, which `glance()` gives, has a row for each scenario: the expected `patients` of all the
#' parts, with any expansions, and in calendar time the `duration` to the last outcome of any part,
#' with its median and 90th percentile. The standard error of `patients` is the sum of those of the
#' parts, and so is an upper bound.
#'
#' @section A real trial:
#' `data` is a list with each part's data; or one data frame or file, with a column that names each
#' patient's part (see [i3p3_read_trial()]). The result is a list with the ordinary result of each
#' part, which `as.data.frame()` joins. `plot()` of the advice shows all the parts on one time axis.
#'
#' In a following part's advice, `$available` is `FALSE` for the doses that are `$not_allowed`, and
#' `$limit` says why. `$awaits_part` is `TRUE` if it waits for that reason alone, and
#' `$awaited_parts` names the leading parts that have not ended. An arm is `limited` if they keep it
#' from patients. There is a caution if a leading part's own advice has one, if it went or stayed
#' above the needed level by a departure, or if all its pending outcomes lead to a withdrawal. That
#' holds all along a chain of parts.
#'
#' A patient who was dosed above the limit is a departure. That is judged on the day of the first
#' dose, if the leading part has a `window` and dates for its doses and outcomes. An outcome of that
#' day counts as known. Either part may have dosed first on that day. Without those dates, only a
#' dose whose need was never cleared is a departure, and the advice says so.
#'
#' @param ... Designs, each named by its part. A part may need only those that come before it.
#' @param needs List, or `NULL` if the parts are independent. It has an entry for each following
#'   part, which is a list with a vector for each part that leads it. That vector gives, for each
#'   dose of the following part, the level of the leading part that must be cleared first. `NA` is
#'   no condition, and the levels must not fall.
#' @param together Logical. If `FALSE`, a part starts only when those that it needs have ended.
#' @param when_held String. What a part does while its next dose is not yet allowed: `"wait"`, or
#'   `"stay"` at the highest allowed dose.
#' @return An `i3p3_parallel`, with `$parts`, `$needs`, `$together` and `$when_held`.
#' @seealso `vignette("parts", "i3p3")`
#' @export
#' @examples
#' trial <- i3p3_parallel(
#'   mono = i3p3_design(0.3, doses = c(10, 20, 40, 80), window = 28),
#'   combo = i3p3_design(0.3, doses = data.frame(A = c(10, 20, 40), B = 200), window = 28),
#'   needs = list(combo = list(mono = c(2, 3, 4)))
#' )
#' trial
#' i3p3_next_dose(trial, list(mono = "1NNN 2NNN", combo = "1NNN"))$combo
#'
#' truth <- list(mono = c(0.05, 0.1, 0.15, 0.3), combo = c(0.1, 0.25, 0.45))
#' glance(i3p3_simulate(trial, truth, accrual = i3p3_accrual(3), n_trials = 1000, seed = 1))
i3p3_parallel <- function(..., needs = NULL, together = TRUE, when_held = c("wait", "stay")) {
  new_parallel(list(...), needs, together, when_held)
}

is_parallel <- function(x) inherits(x, "i3p3_parallel")

new_parallel <- function(parts, needs, together, when_held) {
  parts <- check_parts(parts)
  needs <- check_by_part(needs, "needs", parts, "list(combo = list(mono = c(2, 3, 4)))")
  for (name in names(needs)) {
    leaders <- needs[[name]] <- check_leaders(needs[[name]], name, parts)
    if (dose_count(parts[[name]]) == 0L && length(leaders) > 0L) {
      doses <- list(doses = seq_along(leaders[[1L]]))
      parts[[name]] <- in_part(name, suppressWarnings(update_design(parts[[name]], doses)))
    }
    for (leader in names(leaders)) check_need(leaders[[leader]], name, leader, parts)
  }
  new_object(
    list(
      parts = parts, needs = Filter(length, needs), together = check_flag(together, "together"),
      when_held = check_choice(when_held, "when_held", c("wait", "stay"))
    ),
    "i3p3_parallel"
  )
}

# It is a plain list that may have been edited or read from disk.
check_parallel <- function(trial, name = "design") {
  check_format(trial, name)
  known <- c("parts", "needs", "together", "when_held")
  check_unused(
    unclass(trial)[!names(trial) %in% c(known, "format_version")], known,
    "A part is replaced as in `trial$parts$mono <- design`."
  )
  new_parallel(trial[["parts"]], trial[["needs"]], trial[["together"]], trial[["when_held"]])
}

check_parts <- function(parts) {
  labels <- rlang::names2(parts)
  for (i in seq_along(parts)) {
    name <- if (nzchar(labels[i])) labels[i] else "..."
    if (is_parallel(parts[[i]])) abort_argument(name, parts[[i]], "one design")
    parts[[i]] <- check_design(parts[[i]], name)
  }
  example <- "For example: `i3p3_parallel(mono = design, combo = other_design)`."
  if (length(parts) < 2L || length(parts) > limits$parts) {
    abort_i3p3(
      sprintf("A trial must have 2 to %d parts, not %d.", limits$parts, length(parts)), example,
      argument = "..."
    )
  }
  keys <- if (all(validEnc(labels))) part_keys(labels) else ""
  if (!all(nzchar(keys)) || anyDuplicated(keys) || any(nchar(labels) > 60L)) {
    abort_argument(
      "...", labels, "designs whose names differ in more than case, and have at most 60 characters",
      example
    )
  }
  parts
}

# By which a part's name is found in a trial's log.
part_keys <- function(names) {
  sub("^(part|arm)[ _:.-]+(?=.)", "", gsub("\\s+", " ", tolower(trimws(names))), perl = TRUE)
}

# A list that is named by the parts, in their order. With `all`, it must have each of them.
check_by_part <- function(x, name, parts, example, all = FALSE) {
  hint <- sprintf(
    "The parts are %s. For example: `%s = %s`.", enumerate(quote_text(names(parts))), name, example
  )
  is_list <- is.list(x) && (!is.object(x) || inherits(x, "i3p3_by_part"))
  labels <- if (is_list) rlang::names2(x)
  if (!is.null(x) && (!is_list || !all(nzchar(labels)) || anyDuplicated(labels))) {
    abort_argument(name, x, "a list that is named by the parts", hint)
  }
  refuse <- function(problem, wrong) {
    if (length(wrong) > 0L) {
      abort_i3p3(sprintf(problem, name, quote_text(wrong[1L])), hint, argument = name)
    }
  }
  refuse("`%s` names %s, which is no part of the trial.", setdiff(labels, names(parts)))
  refuse("`%s` has nothing for part %s.", if (all) setdiff(names(parts), labels))
  as.list(unclass(x))[intersect(names(parts), labels)]
}

check_leaders <- function(leaders, follower, parts) {
  name <- paste0("needs$", follower)
  leaders <- check_by_part(leaders, name, parts, "list(mono = c(2, 3, 4))")
  later <- names(leaders)[match(names(leaders), names(parts)) >= match(follower, names(parts))]
  if (length(later) > 0L) {
    abort_i3p3(
      sprintf(
        "Part %s needs %s, which does not come before it.", quote_text(follower),
        if (later[1L] == follower) "itself" else paste("part", quote_text(later[1L]))
      ),
      "A part may need only those that are named before it. Put the leading part first.",
      argument = "needs"
    )
  }
  leaders
}

check_need <- function(levels, follower, leader, parts) {
  refuse <- function(must, hint = NULL) {
    abort_argument(sprintf("needs$%s$%s", follower, leader), levels, must, hint)
  }
  count <- dose_count(parts[[follower]])
  usable <- is.numeric(levels) || is.character(levels) && all(validEnc(levels)) ||
    is.logical(levels) && all(is.na(levels))
  if (!usable || length(levels) != count) {
    refuse(
      sprintf("%s, one for each dose of part %s", count_of(count, "level"), quote_text(follower)),
      sprintf(
        "Its doses, with any that were added, are %s.",
        enumerate_some(dose_names(parts[[follower]], seq_len(count)), 12L)
      )
    )
  }
  design <- parts[[leader]]
  positions <- need_positions(levels, design)
  if (anyNA(positions)) {
    known <- level_of(design, seq_len(dose_count(design)))
    refuse(
      sprintf("levels of part %s, or NA", quote_text(leader)),
      if (length(known) > 0L) sprintf("Give levels, not doses: they are %s.", enumerate_some(known))
    )
  }
  if (is.unsorted(positions)) {
    refuse("levels that do not fall", "A higher dose needs no less, so any NA comes first.")
  }
}

# 0 for no condition.
need_positions <- function(levels, leader) {
  positions <- integer(length(levels))
  given <- !is.na(levels)
  if (any(given)) positions[given] <- position_of(leader, levels[given])
  positions
}

# A part's needs as the core takes them; NULL if it has none.
core_link <- function(trial, name) {
  needs <- trial$needs[[name]]
  if (!is.null(needs)) {
    list(
      leaders = match(names(needs), names(trial$parts)),
      levels = Map(need_positions, needs, trial$parts[names(needs)]), together = trial$together,
      stays = trial$when_held == "stay"
    )
  }
}

# The names of the parts that need this one.
followers_of <- function(trial, name) {
  names(Filter(function(leaders) name %in% names(leaders), trial$needs))
}

# The position of the highest level that any part needs of this one, or 0.
highest_need <- function(trial, name) {
  max(0L, unlist(lapply(followers_of(trial, name), function(x) core_link(trial, x)$levels[[name]])))
}

# Evaluates `code`, and names the part in any of the package's errors and warnings.
in_part <- function(name, code) {
  named <- function(condition) {
    lead <- sprintf("In part %s: ", quote_text(name))
    condition$message[1L] <- paste0(lead, condition$message[1L])
    condition[c("problem", "part")] <- list(paste0(lead, condition$problem), name)
    condition
  }
  withCallingHandlers(
    code,
    i3p3_error = function(error) stop(named(error)),
    i3p3_warning = function(condition) {
      warning(named(condition))
      invokeRestart("muffleWarning")
    }
  )
}

# f(x[[name]], name) for each part.
map_parts <- function(x, f) Map(function(one, name) in_part(name, f(one, name)), x, names(x))

new_by_part <- function(results) {
  structure(results, class = "i3p3_by_part", format_version = format_version)
}

# For a function that takes one part. `code` has a place for the part's name.
refuse_parts <- function(name, parts, code, ...) {
  one <- vapply(names(parts), function(part) deparse(as.name(part), backtick = TRUE), "")
  abort_i3p3(
    sprintf("`%s` has %s, and this takes one.", name, count_of(length(parts), "part")),
    c(sprintf("Say which: %s.", enumerate(paste0("`", sprintf(code, one), "`"), "or")), ...),
    class = "i3p3_several_parts", argument = name,
    plain = "This is a trial with several parts. The app serves one escalation: use R for these."
  )
}

# The designs that one log serves: those of the parts, or a single one.
check_log_designs <- function(design) {
  if (is_parallel(design)) check_parallel(design)$parts else list(check_design(design))
}

# The rows of each part's data frame, after a column `part`. A column that a part lacks is NA.
bind_parts <- function(frames) {
  frames <- Filter(Negate(is.null), frames)
  if (length(frames) == 0L) {
    return(NULL)
  }
  sizes <- vapply(frames, nrow, 0L, USE.NAMES = FALSE)
  columns <- lapply(rlang::set_names(unique(unlist(lapply(frames, names)))), function(name) {
    blank <- Find(Negate(is.null), lapply(frames, `[[`, name))[NA_integer_]
    do.call(c, unname(Map(function(frame, n) frame[[name]] %||% rep(blank, n), frames, sizes)))
  })
  new_frame(c(list(part = rep(names(frames), sizes)), columns))
}
