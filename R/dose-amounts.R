# The amount, the unit and the schedule that a dose's label gives.

# Powers of ten in one spelling: "5 x 10^5", also with a cross or raised digits, is "5e5".
fold_powers <- function(text) {
  raised <- "\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079\u207b"
  text <- gsub(sprintf("10(?=[%s])", raised), "10^", enc2utf8(text), perl = TRUE)
  text <- chartr(paste0("\u00d7\u00b7\u22c5", raised), "x**0123456789-", gsub("\u2212", "-", text))
  power <- "10\\h*(?:\\^|\\*\\*|[eE])\\h*[({]?([-+]?[0-9]+)(?:(?<=[({].|[({]..)[)}])?"
  text <- gsub(paste0("(?<=[0-9])\\h*[xX*]\\h*", power), "e\\1", text, perl = TRUE)
  text <- gsub(paste0("(?<![0-9.,\\p{L}])[xX*]\\h*", power), "1e\\1", text, perl = TRUE)
  text <- gsub("(?<![0-9.,])10\\h*\\^\\h*([-+]?[0-9]+)", "1e\\1", text, perl = TRUE)
  text <- gsub("(?i)(?<=[0-9])\\h*millions?\\b", "e6", text, perl = TRUE)
  gsub("(?i)(?<=[0-9])\\h*billions?\\b", "e9", text, perl = TRUE)
}

respell <- function(text, spellings) {
  if (!any(nzchar(text))) {
    return(text)
  }
  for (long in names(spellings)) text <- gsub(long, spellings[[long]], text, perl = TRUE)
  text
}

fold_unit <- function(unit) {
  respell(chartr("\u00b2", "2", fold_text(gsub(" per ", "/", tolower(unit), fixed = TRUE))), c(
    micro = "u", milli = "m", nano = "n", "gram(me)?s?" = "g", "[/^.,;()]" = ""
  ))
}

# A unit of dose in running text, in lower case: "mg", "mg/m2", "mcg per kg", "cells/kg".
unit_pattern <- paste0(
  "(?<![\\p{L}])(?:(?:mc|micro|milli|nano|[kmnpu\u00b5\u03bc])?(?:g|gram(?:me)?s?|mol|l|ci)|m?i?u|",
  "c?gy|[kmg]bq|cells?|pfu|vp|vg|cfu|tcid50)",
  "(?:(?:\\h*/\\h*| per )[\\p{L}0-9^\u00b2]+|[ _.]?(?:kg|m2))*(?![\\p{L}0-9])"
)

is_unit <- function(text) grepl(sprintf("^%s$", unit_pattern), tolower(text), perl = TRUE)

# The usual spellings of a schedule, each to one word.
schedule_spellings <- c(
  "\\b(twice (a |per )?(daily|day)|b\\.?i?\\.?d|q12h)\\b\\.?" = "bid",
  "\\b((three times|thrice) (a |per )?(daily|day)|t\\.?i\\.?d|tds|q8h)\\b\\.?" = "tid",
  "\\b(once (a |per )?(daily|day)|daily|every day|[qo]\\.?d|q24h)\\b\\.?" = "qd",
  "\\btwice (a |per )?week(ly)?\\b" = "biw",
  "\\b(once (a |per )?week(ly)?|weekly|every week|q1w)\\b" = "qw",
  "\\bevery ([0-9]+) ([wdh])[a-z]*" = "q\\1\\2"
)

schedule_pattern <- paste0(
  "\\b(?:q[0-9]*[dwhm]|qod|[btq]i[dw]|continuous(?:ly)?|intermittent|days? [0-9][-0-9, ]*|",
  "[0-9]+ ?[a-z]* on\\W+[0-9]+ ?[a-z]* off)\\b"
)

route_pattern <- "\\b(?:p\\.?o|i\\.?v|s\\.?c|oral(?:ly)?)\\b\\.?"

fold_schedule <- function(text) {
  gsub("[^\\p{L}\\p{N}]", "", respell(tolower(text), schedule_spellings), perl = TRUE)
}

# Each text's first match of `pattern`, or "".
first_match <- function(text, pattern) {
  at <- regexpr(pattern, text, perl = TRUE)
  substring(text, at, at + attr(at, "match.length") - 1L)
}

schedule_in <- function(text) {
  fold_schedule(first_match(respell(tolower(text), schedule_spellings), schedule_pattern))
}

# The common case, in which no mark could set off thousands.
are_plain_amounts <- function(text) all(grepl("^[0-9]+([.][0-9]{1,2})?$", text))

# Reads "40", "2,5 mg", "1,000 mg", "3 x 10^8 pfu" or "10 mg twice daily":
#   value     with a lone comma or point as the decimal mark; NA for other text
#   grouped   with that mark setting off thousands, where it can
#   power     the power of ten that was written, or 1
#   unit      in one spelling, such as "mgkg"; "" if there is none
#   written   the unit for a message: as it was written, in lower case
#   schedule  whatever follows the unit
split_amount <- function(text) {
  if (are_plain_amounts(text)) {
    none <- character(length(text))
    value <- as.numeric(text)
    return(list(
      value = value, grouped = NA * value, power = value^0, unit = none, written = none,
      schedule = none
    ))
  }
  remembered("amount", text, parse_amounts(text))
}

parse_amounts <- function(text) {
  text <- gsub("(?<=[0-9])[\\h'\u2019](?=[0-9]{3}(?![0-9]))", "", trim(text), perl = TRUE)
  text <- tolower(fold_powers(text))
  pattern <- "^([-+]?[.,]?[0-9][0-9.,]*)(?:e([-+]?[0-9]+))?\\h*+(?!x\\h*[0-9])([\\p{L}%].*)?$"
  found <- grepl(pattern, text, perl = TRUE)
  part <- function(i) ifelse(found, sub(pattern, paste0("\\", i), text, perl = TRUE), "")
  digits <- part(1L)
  exponent <- sub("^e$", "", paste0("e", part(2L), recycle0 = TRUE))
  read <- function(x) suppressWarnings(as.numeric(paste0(chartr(",", ".", x), exponent)))
  thousands <- "^[1-9][0-9]{0,2}(?:(?:,[0-9]{3})+(?:\\.[0-9]+)?|(?:\\.[0-9]{3})+(?:,[0-9]+)?)$"
  ungrouped <- ifelse(
    grepl("^[0-9]+,", digits), gsub(",", "", digits, fixed = TRUE),
    gsub(".", "", digits, fixed = TRUE)
  )
  rest <- respell(as.character(part(3L)), schedule_spellings)
  unit <- first_match(rest, paste0("^", unit_pattern))
  unknown <- !nzchar(unit)
  unit[unknown] <- sub(sprintf("(?:%s|%s).*", schedule_pattern, route_pattern), "", rest[unknown],
                       perl = TRUE)
  list(
    value = read(digits),
    grouped = ifelse(grepl(thousands, digits, perl = TRUE), read(ungrouped), NA_real_),
    power = read(rep("1", length(text))), unit = fold_unit(unit), written = trim(unit),
    schedule = trim(substring(rest, nchar(unit) + 1L))
  )
}

# The power of ten, in grams, of each folded unit of mass such as "ug" or "mgkg"; otherwise NA.
mass_power <- function(unit) {
  unname(c(pg = -12, ng = -9, ug = -6, mg = -3, g = 0)[first_match(unit, "^[pnum]?g")])
}

# What an amount in the folded unit `from` is multiplied by to be in `to`; NA unless both are the
# same unit of mass but for the prefix.
mass_factor <- function(from, to) {
  alike <- sub("^[pnum]?g", "", from) == sub("^[pnum]?g", "", to)
  ifelse(alike, 10^(mass_power(from) - mass_power(to)), NA)
}

# The doses as numbers: themselves, or labels that all read as amounts of one unit and schedule.
# Otherwise NULL. Units of mass may differ, and are converted to the largest among them. In a label
# the point is always the decimal mark; "1,000 mg" could be either and has no amount.
dose_amounts <- function(doses) {
  if (!is.character(doses)) {
    return(doses)
  }
  parts <- split_amount(doses)
  powers <- mass_power(parts$unit)
  if (length(powers) > 0L && !anyNA(powers)) {
    parts$value <- parts$value / 10^(max(powers) - powers)
    parts$unit <- sub("^[pnum]?g", "g", parts$unit)
  }
  unclear <- grepl(",", doses, fixed = TRUE) & !is.na(parts$grouped)
  alike <- length(unique(paste(parts$unit, fold_schedule(parts$schedule)))) == 1L
  if (all(is.finite(parts$value)) && !any(unclear) && alike) parts$value
}

# The unit of dose_amounts(), as the labels write it; "" if they have none that is known.
amount_unit <- function(doses) {
  if (!is.character(doses)) {
    return("")
  }
  label <- doses[order(-mass_power(split_amount(doses)$unit))[1L]]
  at <- regexpr(unit_pattern, tolower(label), perl = TRUE)
  substring(label, at, at + attr(at, "match.length") - 1L)
}

is_same_amount <- function(amount, other) (abs(amount - other) <= 1e-9 * abs(other)) %in% TRUE

# BLRM's reference dose, on the scale of dose_amounts(). Beside labels such as "4x10^6 cells" it may
# leave out the power of ten.
check_ref_dose <- function(ref_dose, doses) {
  if (is_string(ref_dose) && is.character(doses)) ref_dose <- labelled_amount(ref_dose, doses)
  given <- check_number(ref_dose, "ref_dose", 1e-12, 1e15)
  amounts <- dose_amounts(doses)
  if (is.character(doses) && !any(is_same_amount(given, amounts))) refuse_smaller_unit(given, doses)
  powers <- if (is.character(doses)) split_amount(doses)$power else 1
  if (length(unique(powers)) > 1L) powers <- powers[is_same_amount(given * powers, amounts)]
  meanings <- c(given, if (length(unique(powers)) == 1L) given * powers[1L])
  distance <- vapply(meanings, function(amount) min(abs(log10(amount / amounts))), 0)
  if (is_above(min(distance), 3)) {
    abort_argument(
      "ref_dose", ref_dose, "within 1,000 times of one of the doses",
      sprintf(
        "Give it on their scale, which runs from %s to %s.", number(min(amounts)),
        number(max(amounts))
      )
    )
  }
  meanings[which.min(distance)]
}

# A reference dose such as "300 ug", on the scale of the labels `doses`.
labelled_amount <- function(label, doses) {
  together <- dose_amounts(c(label, doses))
  if (is.null(together)) {
    abort_argument("ref_dose", label, paste("an amount in the form of", show_value(doses)))
  }
  together[1L] * dose_amounts(doses)[1L] / together[2L]
}

# Beside "300 ug" and "1 mg", a reference dose of 300 would be read as 300 mg.
refuse_smaller_unit <- function(ref_dose, doses) {
  meant <- which(is_same_amount(ref_dose, split_amount(doses)$value))[1L]
  if (!is.na(meant)) {
    abort_argument(
      "ref_dose", ref_dose, paste("an amount in", amount_unit(doses), "or a label with its unit"),
      sprintf("For example: `ref_dose = %s`.", quote_text(doses[meant]))
    )
  }
}
