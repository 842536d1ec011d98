# Amendments during a trial. A design holds the latest settings. Its `amendments` hold what they
# were before, and its `added` tells from which cohort each dose exists.

#' Amend a design during a trial
#'
#' Gives the design with some settings changed from a given cohort on. [i3p3_next_dose()] then
#' judges each earlier cohort by the settings that applied to it, so the amendment does not turn it
#' into a departure from the design.
#'
#' The new settings choose the dose and size of cohort `from_cohort`, from all the data before it.
#' An exclusion stays, even if the new rule would not make it. A new `window` or `late_dlt` holds
#' for the patients of that cohort and later ones. A new schedule of cohort sizes begins with that
#' cohort. An amendment can end titration, but cannot begin it again. Settings that were left to
#' their defaults follow the change, as in [i3p3_vary()], but BLRM keeps its `prior` unless the
#' amendment gives one.
#'
#' Backfill belongs to no cohort, and an amendment has no date. New backfill settings hold while
#' the dose of cohort `from_cohort` is being decided: from the last patient of the cohort before it.
#' In that time, a caution gives the dose that the earlier settings would offer, and a backfill
#' patient is no departure if either set of rules allows that dose.
#'
#' Only the escalation's cohorts are counted, in turn from 1 and without backfill, as in the
#' advice's `$cohorts`. There is a caution if a log's own numbers would put other rules in force.
#' Results for a trial that has not reached `from_cohort` say so, and their `$design` is the one
#' before the amendment.
#'
#' To amend an expansion that has begun, give the number after the last cohort. The new rules then
#' apply to all its patients, but an arm that the earlier rules close stays closed. To replace those
#' rules before the expansion begins, give the last cohort's own number. To end an escalation early,
#' lower `n_max` to the patients that it has.
#'
#' Doses can be added as in [i3p3_add_dose()], which is the easier way, but not removed or renamed.
#' The decision table and the operating characteristics assume that the latest settings apply from
#' the start.
#'
#' @param design A design.
#' @param from_cohort Whole number. The first cohort to which the new settings apply. It cannot be
#'   lower than that of an earlier amendment.
#' @param ... Named arguments of the design's constructor, with their new values.
#' @return The design with the new settings. Its `$amendments` has an entry for each amendment: a
#'   list of `from_cohort` and `before`, the changed settings as they were until then.
#' @family designs
#' @export
#' @examples
#' design <- i3p3_design(0.3, doses = c("10 mg", "20 mg", "40 mg", "80 mg"))
#' amended <- i3p3_amend(design, from_cohort = 3, cohort_size = 4, n_max = 36)
#' amended
#' i3p3_next_dose(amended, "1NNN 2NNN 3NNTN")
i3p3_amend <- function(design, from_cohort, ...) {
  check_given(missing(design), "design", "i3p3_design(0.3, doses = 1:5)")
  check_given(missing(from_cohort), "from_cohort", "4")
  design <- check_design(design)
  from_cohort <- check_whole(from_cohort, "from_cohort", 1L, limits$patients)
  changes <- list(...)
  if (length(changes) == 0L || !rlang::is_named(changes)) {
    abort_i3p3("`...` must name the settings to change.", "For example: `cohort_size = 4`.")
  }
  check_unused(changes[duplicated(names(changes))], hint = "Give each setting once.")
  check_unused(
    changes[intersect(c("added", "amendments"), names(changes))], hint = "The amendment sets it."
  )
  if (any(c("doses", "levels") %in% names(changes))) {
    changes <- with_new_doses(design, changes, from_cohort)
  }
  amended <- update_design(design, with_kept_prior(design, changes))
  amendments <- amendments_after(design, amended, from_cohort)
  if (!is.null(amendments)) {
    amended <- suppressWarnings(update_design(amended, list(amendments = amendments)))
  }
  stage_designs(amended)
  amended
}

# A prior that was named, or left to its default, would be derived again from the new settings.
with_kept_prior <- function(design, changes) {
  if (!is.null(design[["named_prior"]]) && !"prior" %in% names(changes)) {
    settings <- replace(design_arguments(design), names(changes), changes)
    derived <- build_design(design$kind, settings)$prior
    if (!identical(derived, design$prior)) changes$prior <- design$prior
  }
  changes
}

# `changes` with what else a longer list of doses needs.
with_new_doses <- function(design, changes, from_cohort) {
  old_levels <- level_of(design, seq_len(dose_count(design)))
  doses <- changes[["doses"]] %||% as_arguments(design, "doses")$doses
  longer <- with_checked_doses(list(doses = doses))
  levels <- changes[["levels"]] %||% design$levels %||% seq_along(longer$doses)
  longer$levels <- levels <- check_levels(levels, longer$doses)
  kept <- position_of(longer, old_levels)
  if (!keeps_doses(design, longer, kept)) {
    abort_i3p3(
      "An amendment can add to the doses that a design lists, but each must keep its level.",
      "Give `levels` too, or use `i3p3_add_dose()`. No dose can be removed or renamed.",
      argument = "doses"
    )
  }
  new <- levels[-kept]
  # What was derived from the old doses must not be derived again.
  fixed <- c(
    unclass(design)[intersect(c("start", "prior"), names(design))], rescaled_amounts(design, longer)
  )
  if (!is.null(design$skeleton) && !"skeleton" %in% names(changes)) {
    fixed$skeleton <- longer_skeleton(design, kept, length(levels))
  }
  added <- new_frame(list(
    level = c(design$added$level, new),
    from_cohort = c(design$added$from_cohort, rep(from_cohort, length(new)))
  ))
  changes[c("levels", "added")] <- list(levels, if (nrow(added) > 0L) added)
  c(changes, fixed[setdiff(names(fixed), names(changes))])
}

# Whether the design's doses are all in `longer`, at the positions `kept` and with their own labels.
keeps_doses <- function(design, longer, kept) {
  in_order <- length(kept) > 0L && !anyNA(kept) && !is.unsorted(kept)
  same_labels <- function() {
    identical(dose_labels(longer, kept), dose_labels(design, seq_along(kept)))
  }
  in_order && (is.null(design$doses) || same_labels())
}

# The design's amendments, with one more if any setting but the list of doses has changed.
amendments_after <- function(design, amended, from_cohort) {
  kept <- position_of(amended, level_of(design, seq_len(dose_count(design))))
  # The old values of the settings that name doses, in terms of the new list of doses.
  renewed <- function(settings) {
    if (!is.null(settings[["skeleton"]]) && length(kept) > 0L) {
      settings$skeleton <- replace(amended$skeleton, kept, settings$skeleton)
    }
    if (!identical(design$doses, amended$doses)) {
      amounts <- rescaled_amounts(replace(design, names(settings), settings), amended)
      amounts <- amounts[names(amounts) %in% names(settings)]
      settings[names(amounts)] <- amounts
    }
    for (name in Filter(names_level, names(Filter(length, settings)))) {
      settings[[name]] <- level_of(amended, position_of(amended, settings[[name]]))
    }
    from <- settings[["backfill"]][["from"]]
    if (!is.null(from)) settings$backfill$from <- level_of(amended, position_of(amended, from))
    settings
  }
  before <- renewed(unclass(design)[intersect(amendable_settings(design), names(design))])
  same <- function(name) isTRUE(all.equal(before[[name]], amended[[name]], tolerance = 1e-12))
  before <- before[!vapply(names(before), same, NA)]
  amendments <- lapply(design$amendments, function(one) {
    list(from_cohort = one$from_cohort, before = renewed(one$before))
  })
  if (length(before) > 0L) {
    latest <- max(vapply(amendments, `[[`, 0L, "from_cohort"), 1L)
    if (from_cohort < latest) {
      abort_argument(
        "from_cohort", from_cohort, sprintf("at least %d, that of the last amendment", latest),
        "Make the amendments in their order."
      )
    }
    if (from_cohort > 1L) amendments <- c(amendments, list(mget(c("from_cohort", "before"))))
  }
  if (length(amendments) > 0L) amendments
}

amendable_settings <- function(design) {
  setdiff(design_kind(design)$settings, c("doses", "levels", "added", "amendments"))
}

is_amendment <- function(x, design) {
  is.list(x) && setequal(names(x), c("from_cohort", "before")) && is.list(x$before) &&
    rlang::is_named(x$before) && all(names(x$before) %in% amendable_settings(design))
}

# The old values themselves are checked by design_at().
check_amendments <- function(amendments, design) {
  if (length(amendments) == 0L) {
    return(NULL)
  }
  cohort_of <- function(one) check_whole(one$from_cohort, "from_cohort", 2L, limits$patients)
  if (!is.list(amendments) || !all(vapply(amendments, is_amendment, NA, design)) ||
        is.unsorted(vapply(amendments, cohort_of, 0L))) {
    abort_argument(
      "amendments", amendments, "a list of amendments in order", "Let `i3p3_amend()` set it."
    )
  }
  lapply(unname(amendments), function(one) list(from_cohort = cohort_of(one), before = one$before))
}

# The cohorts at which the settings or the doses change, and 1.
stage_starts <- function(design) {
  starts <- c(design$added$from_cohort, vapply(design$amendments, `[[`, 0L, "from_cohort"))
  if (length(starts) == 0L) 1L else sort(unique(c(1L, starts)))
}

# The design with the settings that hold for one cohort, and all its doses.
design_at <- function(design, cohort) {
  later <- Filter(function(one) one$from_cohort > cohort, design$amendments)
  if (length(later) == 0L) {
    return(design)
  }
  for (one in rev(later)) {
    design[names(one$before)] <- one$before
    if ("prior" %in% names(one$before)) design$named_prior <- NULL
  }
  check_settings(design)
}

# The same for each of stage_starts(), without their `amendments`. Each is made from the next.
stage_designs <- function(design) {
  starts <- stage_starts(design)
  cohorts <- vapply(design$amendments, `[[`, 0L, "from_cohort")
  stages <- vector("list", length(starts))
  stage <- design
  for (i in rev(seq_along(starts))) {
    stage["amendments"] <- list(design$amendments[cohorts %in% starts[i + 1L]])
    stage <- design_at(stage, starts[i])
    stage["amendments"] <- list(NULL)
    stages[[i]] <- stage
  }
  stages
}

# The design as it stood at one cohort, without the amendments that were still to come.
design_until <- function(design, cohort) {
  made <- Filter(function(one) one$from_cohort <= cohort, design$amendments)
  if (length(made) < length(design$amendments)) {
    design <- design_at(design, cohort)
    design["amendments"] <- list(if (length(made) > 0L) made)
  }
  design
}

# The design as the core's advice reads it: a list of stages; see src/core/advice/protocol.h.
# Without an expansion, a stage has the default `rules` for the choice of a dose.
core_stages <- function(design, n_doses) {
  derived_from(design, paste("stages", n_doses), make_stages(design, n_doses))
}

# Every amendment during an expansion is from the same cohort. So where one replaces the expansion
# of another, that one is a stage too: its rules may have closed an arm.
replaced_stages <- function(design) {
  cohorts <- vapply(design$amendments, `[[`, 0L, "from_cohort")
  changes <- vapply(design$amendments, function(one) {
    any(c("expansion", "target") %in% names(one$before))
  }, NA)
  at <- which(duplicated(cohorts) & changes)
  list(starts = cohorts[at], designs = lapply(at, function(i) {
    design$amendments <- design$amendments[-seq_len(i - 1L)]
    replace(design_at(design, cohorts[i] - 1L), "amendments", list(NULL))
  }))
}

make_stages <- function(design, n_doses) {
  arrivals <- dose_arrivals(design, n_doses)
  replaced <- replaced_stages(design)
  starts <- c(replaced$starts, stage_starts(design))
  designs <- c(replaced$designs, stage_designs(design))
  Map(cohort = sort(starts), whole = designs[order(starts)], function(cohort, whole) {
    positions <- which(arrivals <= cohort)
    stage <- with_doses(whole, arrivals <= cohort)
    timing <- core_timing(stage)
    rules <- design_expansion(stage) %||% i3p3_expansion(1L, tox_limit = stage$target)
    list(
      design = stage, engine = engine_for(stage, length(positions)), positions = positions,
      rules = rules, expansion = expansion_numbers(rules), pending = timing$pending,
      numbers = c(timing$numbers, list(from_cohort = cohort, positions = positions))
    )
  })
}

# Each amendment as the sentences of the design's rules that it replaced, and those it brought in.
describe_amendments <- function(design) {
  cohorts <- unique(vapply(design$amendments, `[[`, 0L, "from_cohort"))
  starts <- stage_starts(design)
  stages <- if (length(cohorts) > 0L) stage_designs(design)
  rules <- lapply(stages, function(stage) {
    prose <- describe_design(stage)
    unlist(prose[names(prose) != "cautions"], use.names = FALSE)
  })
  unlist(lapply(cohorts, function(cohort) {
    at <- match(cohort, starts)
    old <- rules[[at - 1L]]
    new <- rules[[at]]
    quoted <- function(lead, text) {
      if (length(text) > 0L) sprintf("%s \"%s\"", lead, paste(text, collapse = " "))
    }
    paste(c(
      sprintf("The design was amended from cohort %d onward.", cohort),
      quoted("Until then, it stated:", setdiff(old, new)),
      quoted("From then on, it states:", setdiff(new, old)),
      describe_changed_cells(stages[[at - 1L]], stages[[at]])
    ), collapse = " ")
  }))
}
