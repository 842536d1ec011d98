# A real trial with several parts. Each has an ordinary assessment, in which `part` has:
#   name
#   link     from core_link(), with the `histories` of what its leading parts have cleared
#   leaders  the assessments of those parts, which say whether their advice is `cautioned`
#   days     if it leads any part, the days on which the later parts dosed a patient

# `data` has each part's, from data_by_part().
assess_parts <- function(trial, data, as_of, rewind, cohorts = 0L) {
  as_of <- check_as_of(as_of)
  check_flag(rewind, "rewind")
  records <- map_parts(trial$parts, function(design, name) trial_patients(data[[name]], design))
  assessed <- list()
  for (name in names(records)) {
    part <- list(name = name, link = core_link(trial, name))
    if (!is.null(part$link)) {
      part$leaders <- assessed[names(part$link$levels)]
      part$link$histories <- lapply(part$leaders, `[[`, "history")
    }
    if (length(followers_of(trial, name)) > 0L) {
      later <- records[seq_along(records) > length(assessed) + 1L]
      part$days <- sort(unique(as.double(unlist(lapply(later, `[[`, "start_date")))))
    }
    assessed[[name]] <- in_part(name, {
      own <- assess_record(trial$parts[[name]], records[[name]], as_of, rewind, cohorts, NULL, part)
      own$remarks <- c(own$remarks, leader_remarks(own))
      if (!is.null(part[["days"]])) {
        check_followup(own)
        own$cautioned <- any(advice_findings(own)$level == "caution")
      }
      own
    })
  }
  assessed
}

# show(assessment) for each part. Those for which it gives NULL are left out.
results_by_part <- function(trial, data, as_of, rewind, show) {
  trial <- check_parallel(trial)
  data <- data_by_part(data, trial)
  assessed <- assess_parts(trial, data, as_of, rewind)
  new_by_part(Filter(Negate(is.null), map_parts(assessed, function(own, name) show(own))))
}

data_by_part <- function(data, trial) {
  if (is.null(data)) {
    return(lapply(trial$parts, function(design) NULL))
  }
  if (is.data.frame(data) || is_string(data) && file.exists(data)) {
    return(unclass(i3p3_read_trial(data, trial)))
  }
  check_by_part(data, "data", trial$parts, "list(mono = \"1NNN 2NNN\", combo = \"\")", all = TRUE)
}

# A dose that another part allows is only as sure as that part's own advice.
leader_remarks <- function(trial) {
  filling <- if (trial$most_places > 0L || !is.na(trial$gap$after)) trial$cohorts$position
  arms <- trial$arms$monitored
  offered <- c(
    trial$dose, utils::tail(filling, 1L), trial$backfill_dose, trial$backfill_today,
    arms$dose[arms$status == "open"]
  )
  highest <- list(advice = offered, mtd = trial$selecting$mtd, recommendation = trial$arms$dose)
  unique(unlist(recursive = FALSE, lapply(names(highest), function(topic) {
    needs <- needs_behind(trial, max(highest[[topic]], 0L, na.rm = TRUE))
    unlist(recursive = FALSE, lapply(needs, need_remarks, topic))
  })))
}

# The `level` of each `leader` that a dose rests on. A part clears no level that it may not give
# itself, so what that level needs counts too.
needs_behind <- function(trial, position) {
  part <- trial$part
  unlist(recursive = FALSE, lapply(names(part$leaders), function(name) {
    leader <- part$leaders[[name]]
    level <- c(0L, part$link$levels[[name]])[position + 1L]
    if (level > 0L) c(list(list(leader = leader, level = level)), needs_behind(leader, level))
  }))
}

need_remarks <- function(need, topic) {
  leader <- need$leader
  label <- part_label(leader$part$name)
  level_text <- function(level) paste(dose_names(leader$design, level), "of", label)
  departed <- c(leader$history$cleared_by_departure, integer(need$level))[need$level]
  closed <- which(leader$status %in% c("provisional", "closed"))
  closed <- closed[closed <= need$level & !closed %in% futile_doses(leader)]
  c(
    remark("leader_caution", topic, text = label, when = leader$cautioned),
    remark(
      "need_by_departure", topic, text = level_text(need$level), cohort = departed,
      when = departed > 0L
    ),
    remark(
      "need_to_be_withdrawn", topic, text = level_text(need$level),
      when = need$level > leader$history$cleared_after_wait
    ),
    remark("need_in_doubt", topic, text = level_text(closed[1L]), when = length(closed) > 0L)
  )
}

futile_doses <- function(trial) {
  arms <- trial$arms$monitored
  arms$dose[arms$status == "futile"]
}

# "dose 40 (level 3) needs dose 80 (level 4) of part "mono"". It names each need that is more than
# its part has `cleared` today or, with "clearable", ever can; with NULL, every need.
need_text <- function(trial, position, short_of = "cleared") {
  link <- trial$part$link
  levels <- vapply(link$levels, `[`, 0L, position)
  reached <- function(history) if (is.null(short_of)) 0L else history$today[[short_of]]
  unmet <- levels > vapply(link$histories, reached, 0L)
  needs <- vapply(names(levels)[unmet], FUN.VALUE = "", function(name) {
    paste(dose_names(trial$part$leaders[[name]]$design, levels[[name]]), "of", part_label(name))
  })
  paste(dose_names(trial$design, position), "needs", enumerate(needs))
}

# The same for an earlier day, on which any of the dose's needs may have been unmet.
past_need_text <- function(trial, position) {
  link <- trial$part$link
  paste(collapse = ", and ", c(
    if (!link$together) paste("this part starts only after", part_labels(names(link$levels))),
    if (any(vapply(link$levels, `[`, 0L, position) > 0L)) {
      paste(need_text(trial, position, NULL), "to be cleared")
    }
  ))
}

running_leaders <- function(trial) {
  names(Filter(function(history) !history$today$ended, trial$part$link$histories))
}

# Why a dose may not be given today.
not_allowed_text <- function(trial, position) {
  running <- running_leaders(trial)
  if (position > trial$limit$possible) {
    paste0(need_text(trial, position, "clearable"), ", which can no longer be cleared")
  } else if (!trial$part$link$together && length(running) > 0L) {
    sprintf("this part starts only after %s", part_labels(running))
  } else {
    paste(need_text(trial, position), "to be cleared")
  }
}

# The lowest dose above the first `count`. If it can, it passes over one that is added later.
dose_above <- function(trial, count) {
  positions <- trial$step$positions
  c(positions[positions > count], count + 1L)[1L]
}

# What a step's reason adds for the limit; NULL if it played no part.
limit_clause <- function(trial) {
  limit <- trial$limit
  positions <- c(if (limit$at_top) dose_above(trial, limit$possible), stats::na.omit(limit$held))
  if (length(positions) > 0L) {
    paste(vapply(positions, not_allowed_text, "", trial = trial), collapse = ", and ")
  }
}

# Why the part waits, or else why the lowest dose that is not allowed is not.
limit_text <- function(trial) {
  limit <- trial$limit
  if (!limit$waits) {
    return(not_allowed_text(trial, dose_above(trial, limit$allowed)))
  }
  withdrawn <- isTRUE(trial$current > limit$allowed && trial$current != limit$held)
  paste0(not_allowed_text(trial, limit$held), if (withdrawn) {
    sprintf(
      "; the last dose, %s, is not allowed now either", dose_names(trial$design, trial$current)
    )
  })
}

# For arms at these `doses`, whether another part keeps them from patients; NULL for a part that
# follows none.
limited_arms <- function(trial, doses) {
  if (!is.null(trial[["part"]]$link)) {
    own <- trial$status[doses] %in% c("excluded", "provisional")
    list(limited = !own & (doses > trial$limit$allowed | trial$limit$provisional))
  }
}

doubt_text <- function(trial, dose) {
  if (isTRUE(limited_arms(trial, dose)$limited)) {
    "the leading parts have not ended, and may not allow it"
  } else {
    "the escalation's pending outcomes may exclude it"
  }
}

# The advice's own fields, for one of several parts.
part_fields <- function(trial) {
  if (!is.null(trial[["part"]])) {
    list(
      part = trial$part$name,
      not_allowed = which(trial$status %in% c("not_cleared", "never_cleared")),
      awaits_part = trial$limit$waits,
      awaited_parts = if (trial$limit$provisional) running_leaders(trial),
      limit = if (trial$limit$allowed < length(trial$status)) limit_text(trial)
    )
  }
}

#' @export
as.data.frame.i3p3_by_part <- function(x, ...) bind_parts(lapply(unclass(x), as.data.frame))
