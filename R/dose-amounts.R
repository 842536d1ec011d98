# The amount and the unit that a dose's label gives.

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

# BLRM's reference dose, on the scale of dose_amounts().
check_ref_dose <- function(ref_dose, doses) check_number(ref_dose, "ref_dose", 1e-12, 1e15)
