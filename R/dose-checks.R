# The checks of a design's doses.

check_doses <- function(doses) {
  if (is.null(doses)) {
    return(NULL)
  }
  if (is.factor(doses)) doses <- as.character(doses)
  amounts <- is_numbers(doses) && all(is.finite(doses))
  usable <- if (is.character(doses)) are_labels(doses) else amounts
  if (!usable || !length(doses) %in% seq_len(limits$doses)) {
    abort_argument(
      "doses", doses, sprintf("1 to %d amounts or labels, none missing", limits$doses),
      "For example: `c(10, 20, 40)` or `c(\"10 mg\", \"20 mg\", \"40 mg\")`."
    )
  }
  doses <- if (is.character(doses)) enc2utf8(as.vector(doses)) else as.double(doses)
  if (anyDuplicated(fold_text(doses)) || is.unsorted(dose_amounts(doses), strictly = TRUE)) {
    abort_argument(
      "doses", doses, "distinct and in increasing order", "List the lowest dose first."
    )
  }
  doses
}

# Among amounts, some have a unit and some none. They cannot then be compared, so the check of their
# order passes. Gives "order" if the bare numbers fall, "unit" if not, and otherwise NULL.
unit_fault <- function(doses) {
  bare <- if (is.character(doses)) grepl("^[0-9.]+$", doses)
  if (!any(bare) || all(bare)) {
    return(NULL)
  }
  parts <- split_amount(doses)
  if (!anyNA(parts$value) && all(is_unit(first_match(tolower(doses[!bare]), unit_pattern)))) {
    if (is.unsorted(parts$value) && length(unique(parts$unit[!bare])) == 1L) "order" else "unit"
  }
}

warn_dose_units <- function(design) {
  for (doses in design[["drugs"]] %||% list(design$doses)) {
    fault <- unit_fault(doses[doses != "0"])
    if (!is.null(fault)) {
      warn_i3p3(
        sprintf(
          "Of the doses %s, only some have a unit%s.", enumerate_some(quote_text(doses)),
          if (fault == "order") ", and their numbers are not in increasing order" else ""
        ),
        "They are taken as names, in the order given. Give every dose its unit, lowest first.",
        class = "i3p3_dose_units", argument = "doses"
      )
    }
  }
}

are_labels <- function(x) {
  !anyNA(x) && all(validEnc(x) & Encoding(x) != "bytes") &&
    all(nzchar(trim(enc2utf8(x))) & !grepl("[[:cntrl:]]", x))
}

trim <- function(text) {
  gsub("^[\\h\\v\u200b\ufeff]+|[\\h\\v\u200b\ufeff]+$", "", text, perl = TRUE)
}

# Text without the differences that carry no meaning: case, spaces, the spelling of "micro".
fold_text <- function(text) {
  gsub("\u00b5|\u03bc|mc(?=g)", "u", tolower(gsub("[\\h\\v]", "", text, perl = TRUE)), perl = TRUE)
}

# The position of the lowest dose that may be backfilled.
backfill_start <- function(design) {
  from <- design[["backfill"]][["from"]]
  if (is.null(from)) 1L else position_of(design, from)
}

# The fewest doses that the design's settings make sense for.
fewest_doses <- function(design) {
  max(dose_count(design), start_position(design), titration_end(design), backfill_start(design))
}

# Puts a design and the number of doses that `source` has together.
check_dose_count <- function(design, count, source) {
  design <- unclass(design) # `$` on an object looks for a method each time
  listed <- dose_count(design)
  if (count == listed && listed > 0L) {
    return(invisible())
  }
  if (listed > 0L) {
    abort_i3p3(
      sprintf("`%s` has %s, but the design has %d.", source, count_of(count, "dose"), listed),
      if (length(design$doses) == 1L) {
        sprintf("`doses` lists amounts or labels: for %1$d levels, write `doses = 1:%1$d`.", count)
      } else {
        "Give one value for each of the design's `doses`."
      },
      argument = source
    )
  }
  least <- fewest_doses(design)
  if (count > limits$doses || count < least) {
    needs <- c(start = start_position(design), titration_to = titration_end(design), from = least)
    abort_i3p3(
      sprintf("`%s` has %s.", source, count_of(count, "dose")),
      sprintf(
        "It needs from %d (the design's `%s`) to %d.", least, names(which.max(needs)), limits$doses
      ),
      argument = source
    )
  }
}

check_levels <- function(levels, doses) {
  if (is.null(levels)) {
    return(NULL)
  }
  if (is.factor(levels)) levels <- as.character(levels)
  if (!are_level_names(levels)) {
    abort_argument(
      "levels", levels, sprintf("1 to %d distinct short names, without spaces", limits$doses),
      "For example: `c(-1, 1:4)` or `c(\"1\", \"2\", \"2a\", \"3\")`."
    )
  }
  if (!is.null(doses) && length(levels) != length(doses)) {
    abort_clash(
      "levels", levels, "doses", doses,
      sprintf("Name each of the %s, lowest first.", count_of(length(doses), "dose"))
    )
  }
  if (is.character(levels)) {
    return(enc2utf8(as.vector(levels)))
  }
  if (is.unsorted(levels)) {
    abort_argument(
      "levels", levels, "in increasing order",
      "List the lowest dose first. Give names that are out of order as strings."
    )
  }
  if (all(levels == round(levels))) as.integer(levels) else as.double(levels)
}

are_level_names <- function(x) {
  usable <- if (is.character(x)) are_labels(x) else is_numbers(x) && all(abs(x) < 1e5)
  usable && length(x) %in% seq_len(limits$doses) && !anyDuplicated(level_key(x)) &&
    !any(grepl("[\\h?]", level_key(x), perl = TRUE))
}

# A setting that names a dose, by its level or by its label. Returns the level.
check_level <- function(x, name, dose_list) {
  count <- dose_count(dose_list)
  named <- is_string(x) || is_numbers(x, 1L) && (x == round(x) || !is.null(dose_list$levels))
  by_level <- if (named) position_of(dose_list, x) else NA
  by_label <- if (is_string(x)) match(fold_text(x), fold_text(dose_list$doses)) else NA
  found <- setdiff(c(by_level, by_label), NA)
  if (length(found) == 1L) {
    return(level_of(dose_list, found))
  }
  as_dose <- if (is_numbers(x, 1L)) match(x, dose_list$doses) else by_label
  abort_argument(
    name, x,
    if (is.null(dose_list$levels)) {
      sprintf("a dose level, a whole number from 1 to %d", if (count > 0L) count else limits$doses)
    } else {
      paste("one of the levels", enumerate(dose_list$levels, "or"))
    },
    if (!is.na(as_dose)) sprintf("Dose %s is level %s.", x, level_of(dose_list, as_dose))
  )
}

# By default the level named 1, and without one the lowest.
check_start <- function(start, design) {
  defaulted <- !"start" %in% design$given && identical(start, 1) && is.na(position_of(design, 1))
  check_level(if (defaulted) level_of(design, 1L) else start, "start", design)
}
