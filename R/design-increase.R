# How far a model design may escalate: `max_increase`, `max_increase_after_dlt` and `increase_from`.
#
# The limits are read with [[, since one name begins with the other.

increase_limits <- c("max_increase", "max_increase_after_dlt")

check_titration_steps <- function(design) {
  single <- start_position(design):(titration_end(design) %||% length(design$doses))
  blocked <- intersect(stuck_doses(dose_reach(design)), single)
  refuse_clash(
    design, "max_increase", "titration", design$titration && length(blocked) > 0L,
    sprintf(
      "Titration would step from %s. Add a dose in between, or set `titration_to` lower.",
      name_steps(design, blocked)
    )
  )
}

# One number, or a data frame of ranges that cover every dose from the lowest amount up.
check_increase <- function(x, name, design) {
  amounts <- design_amounts(design)
  refuse_clash(
    design, name, "doses", is.null(amounts) || any(amounts <= 0),
    "An increase needs positive amounts of one drug: numbers, or labels such as \"2.5 mg\"."
  )
  lowest <- amounts[1L]
  if (!is.list(x)) {
    return(check_number(x, name, 0.01, 1000))
  }
  example <- "For example: `data.frame(from = c(0, 100), increase = c(1, 0.5))`."
  if (!is.data.frame(x) || !identical(sort(names(x)), c("from", "increase")) ||
        !nrow(x) %in% seq_len(limits$doses)) {
    abort_argument(
      name, x, sprintf("a number, or 1 to %d rows of `from` and `increase`", limits$doses), example
    )
  }
  from <- check_number(x$from, paste0(name, "$from"), 0, 1e15, nrow(x))
  if (is.unsorted(from, strictly = TRUE) || !reaches_amount(lowest, from[1L])) {
    abort_argument(
      paste0(name, "$from"), from,
      paste("increasing amounts that begin at or below the lowest dose,", number(lowest)), example
    )
  }
  increase <- check_number(x$increase, paste0(name, "$increase"), 0.01, 1000, nrow(x))
  new_frame(list(from = from, increase = increase))
}

reaches_amount <- function(amount, bound) amount >= bound | is_same_amount(amount, bound)

# From each dose, the position of the highest dose that `limit` lets come next.
reach_under <- function(design, limit) {
  amounts <- design_amounts(design)
  vapply(amounts, function(from) {
    increase <- if (is.list(limit)) limit$increase[sum(reaches_amount(from, limit$from))] else limit
    sum(!is_above(amounts / from, 1 + increase))
  }, 0L)
}

# The same under the design's limits. After a DLT both limits apply.
dose_reach <- function(design, after_dlt = FALSE) {
  count <- length(design$doses)
  limit <- design[["max_increase"]]
  reach <- if (is.null(limit)) pmin(seq_len(count) + 1L, count) else reach_under(design, limit)
  later <- if (after_dlt) design[["max_increase_after_dlt"]]
  if (is.null(later)) reach else pmin(reach, reach_under(design, later))
}

# The positions from which even the next dose is too large an increase.
stuck_doses <- function(reach) which(reach == seq_along(reach) & reach < length(reach))

name_steps <- function(design, from) {
  enumerate(paste(dose_labels(design, from), "to", dose_labels(design, from + 1L)), "or")
}

warn_stuck_doses <- function(design) {
  always <- stuck_doses(dose_reach(design))
  stuck <- list(always, setdiff(stuck_doses(dose_reach(design, after_dlt = TRUE)), always))
  for (i in which(lengths(stuck) > 0L)) {
    name <- increase_limits[i]
    limit <- design[[name]]
    effect <- sprintf(
      "the design can never escalate from %s%s.", name_steps(design, stuck[[i]]),
      c("", " after a DLT")[i]
    )
    setting <- if (is.list(limit)) name else paste(name, "=", number(limit, 4L))
    warn_i3p3(
      sprintf("With %s`%s`, %s", if (is.list(limit)) "this " else "", setting, effect),
      sprintf(
        "Add a dose in between or raise `%s`, unless the committee is to take such steps.", name
      ),
      argument = name, plain = paste("With this limit,", effect)
    )
  }
}

# The design's settings that are amounts, on the scale of `dose_list`, which shares some of its
# doses. Adding "1 mg" to doses in micrograms changes that scale.
rescaled_amounts <- function(design, dose_list) {
  settings <- unclass(design)[intersect(c("ref_dose", increase_limits), names(design))]
  settings <- Filter(Negate(is.null), settings)
  if (length(settings) == 0L) {
    return(settings)
  }
  shared <- intersect(design$doses, dose_list$doses)[1L]
  amount <- function(x) design_amounts(x)[match(shared, x$doses)]
  factor <- c(amount(dose_list) / amount(design), 1)[1L]
  for (name in names(settings)) {
    if (is.list(settings[[name]])) settings[[name]]$from <- factor * settings[[name]]$from
  }
  if (!is.null(settings[["ref_dose"]])) settings$ref_dose <- factor * settings$ref_dose
  settings
}

# The limits in words ----

increase_limit_text <- function(limit) {
  if (!is.list(limit)) {
    return(percent(limit))
  }
  toString(sprintf("%s from %s", percent(limit$increase), number(limit$from)))
}

# Is the limit short enough to go into the sentence on the next dose?
has_simple_increase <- function(design) {
  !is.list(design[["max_increase"]]) && is.null(design[["max_increase_after_dlt"]])
}

# `last` names the dose of the last cohort.
increase_origin <- function(design, last) {
  if (design$increase_from == "highest") "the highest dose given so far" else last
}

# A phrase that follows "the doses that are", such as "at most one level above the current dose".
increase_limit <- function(design, last = "the current dose") {
  if (!has_simple_increase(design)) {
    return("within the limit on escalation")
  }
  increase_phrase(design, design[["max_increase"]], increase_origin(design, last))
}

increase_phrase <- function(design, limit, origin) {
  if (is.null(limit)) {
    return(paste("at most one level above", origin))
  }
  sizes <- percent(if (is.list(limit)) limit$increase else limit)
  if (length(sizes) == 1L) {
    return(sprintf("at most %s above %s", sizes, origin))
  }
  bounds <- amount_labels(design, limit$from[-1L])
  last <- length(bounds)
  ranges <- c(
    paste("below", bounds[1L]), sprintf("from %s to below %s", bounds[-last], bounds[-1L]),
    paste(bounds[last], "or more")
  )
  sprintf("above %s by at most %s", origin, enumerate(paste(sizes, "if that dose is", ranges)))
}

# The parts of the limit that increase_limit() leaves out, as sentences.
describe_increase <- function(design) {
  origin <- increase_origin(design, "the last dose given")
  later <- design[["max_increase_after_dlt"]]
  c(
    if (!has_simple_increase(design)) {
      sprintf(
        "The limit on escalation is that the next dose may be %s.",
        increase_phrase(design, design[["max_increase"]], origin)
      )
    },
    if (!is.null(later)) {
      sprintf(
        "Once any patient has had a DLT, a further limit applies: the next dose may be %s.",
        increase_phrase(design, later, origin)
      )
    },
    if (design$increase_from == "highest" && design$min_evaluable > 1L) {
      sprintf(
        "The highest dose given so far is the basis for a higher one only once it has %s.",
        count_of(design$min_evaluable, "evaluable patient")
      )
    }
  )
}

# The same, for the flow chart's box of limits.
chart_increase <- function(design) {
  if (has_simple_increase(design)) {
    return(NULL)
  }
  origin <- increase_origin(design, "the current dose")
  later <- design[["max_increase_after_dlt"]]
  c(
    paste("the dose may be", increase_phrase(design, design[["max_increase"]], origin)),
    if (!is.null(later)) paste("after any DLT,", increase_phrase(design, later, "that dose"))
  )
}

# The doses that a model could choose from, where that is not all of them. `counts` is as for
# dose_estimates(), with the `current` dose.
within_reach <- function(design, counts) {
  reach <- core_reach(counts$engine, counts$n, counts$dlt, counts$current)
  if (min(reach, counts$open) == length(counts$n)) {
    return("")
  }
  if (counts$open <= reach) {
    " among the doses not excluded"
  } else {
    paste(" among the doses", increase_limit(design, "the last one given"))
  }
}
