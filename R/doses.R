# A design's doses: their check, their amounts and their names.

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

are_labels <- function(x) {
  !anyNA(x) && all(validEnc(x) & Encoding(x) != "bytes") &&
    all(nzchar(trim(enc2utf8(x))) & !grepl("[[:cntrl:]]", x))
}

trim <- function(text) trimws(text, whitespace = "[\\h\\v\u200b\ufeff]")

# Text without the differences that carry no meaning: case, spaces, the spelling of "micro".
fold_text <- function(text) {
  gsub("\u00b5|\u03bc|mc(?=g)", "u", tolower(gsub("[\\h\\v]", "", text, perl = TRUE)), perl = TRUE)
}

fold_unit <- function(unit) {
  spellings <- c(micro = "u", milli = "m", nano = "n", "gram(me)?s?" = "g", "\\^" = "")
  unit <- chartr("\u00b2", "2", fold_text(unit))
  Reduce(function(text, long) gsub(long, spellings[[long]], text), names(spellings), unit)
}

# Reads "40", "2,5 mg" or "1,000 mg". `value` takes a lone comma or point as the decimal mark;
# `grouped` takes it to set off thousands, where it can. Both are NA for other text.
split_amount <- function(text) {
  text <- gsub("(?<=[0-9])[\\h'\u2019](?=[0-9]{3}(?![0-9]))", "", trim(text), perl = TRUE)
  pattern <- "^([-+]?[.,]?[0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?)\\h*([\\p{L}%].*)?$"
  found <- grepl(pattern, text, perl = TRUE)
  digits <- ifelse(found, sub(pattern, "\\1", text, perl = TRUE), NA_character_)
  read <- function(x) suppressWarnings(as.numeric(chartr(",", ".", x)))
  thousands <- "^[1-9][0-9]{0,2}(?:(?:,[0-9]{3})+(?:\\.[0-9]+)?|(?:\\.[0-9]{3})+(?:,[0-9]+)?)$"
  ungrouped <- ifelse(
    grepl("^[0-9]+,", digits), gsub(",", "", digits, fixed = TRUE),
    gsub(".", "", digits, fixed = TRUE)
  )
  list(
    value = read(digits),
    grouped = ifelse(grepl(thousands, digits, perl = TRUE), read(ungrouped), NA_real_),
    unit = ifelse(found, fold_unit(sub(pattern, "\\2", text, perl = TRUE)), "")
  )
}

# The doses as numbers: themselves, or labels that all read as amounts of one unit. Else NULL.
# In a label the point is always the decimal mark; "1,000 mg" could be either and has no amount.
dose_amounts <- function(doses) {
  if (!is.character(doses)) {
    return(doses)
  }
  parts <- split_amount(doses)
  unclear <- grepl(",", doses, fixed = TRUE) & !is.na(parts$grouped)
  if (all(is.finite(parts$value)) && !any(unclear) && length(unique(parts$unit)) == 1L) parts$value
}

has_labels <- function(doses) {
  !is.null(doses) && !identical(as.character(doses), as.character(seq_along(doses)))
}

# Short names, for an axis or a table cell.
dose_labels <- function(doses, levels) {
  if (!has_labels(doses)) {
    return(as.character(levels))
  }
  if (is.character(doses)) doses[levels] else number(doses[levels])
}

dose_heading <- function(doses) if (has_labels(doses)) "Dose" else "Dose level"

# Names for a sentence: "40 mg (level 3)", "dose 40 (level 3)" or "dose level 3".
dose_names <- function(doses, levels) {
  if (!has_labels(doses)) {
    return(sprintf("dose level %d", levels))
  }
  prefix <- if (is.character(doses)) "" else "dose "
  sprintf("%s%s (level %d)", prefix, dose_labels(doses, levels), levels)
}

# Puts a design and the number of doses that `source` has together.
check_dose_count <- function(design, count, source) {
  listed <- length(design$doses)
  if (listed > 0L && count != listed) {
    abort_i3p3(
      sprintf("`%s` has %s, but the design has %d.", source, count_of(count, "dose"), listed),
      if (listed == 1L) {
        sprintf("`doses` lists amounts or labels: for %1$d levels, write `doses = 1:%1$d`.", count)
      } else {
        "Give one value for each of the design's `doses`."
      },
      argument = source
    )
  }
  if (count > limits$doses || count < design$start) {
    abort_i3p3(
      sprintf("`%s` has %s.", source, count_of(count, "dose")),
      sprintf("It needs from %d (the design's `start`) to %d.", design$start, limits$doses),
      argument = source
    )
  }
}
