# The dose level of each row of trial data. A level and an amount are never taken for each other.

sheet_levels <- function(sheet, design) {
  doses <- design$doses
  columns <- sheet$columns
  levels <- if (!is.null(columns[["level"]])) read_levels(sheet, design)
  if (is.null(columns[["dose"]]) || !is.null(levels) && is.null(doses)) {
    return(levels)
  }
  if (is.null(doses)) {
    abort_i3p3(
      sprintf(
        "Column %s of %s holds doses, but the design lists none.",
        quote_text(sheet$headers[["dose"]]), sheet$source
      ),
      "Give the design its `doses`; or, if the column holds levels, call it `level`.",
      argument = "data"
    )
  }
  matched <- read_doses(sheet, doses)
  refuse_cells(
    sheet, "dose", matched != levels,
    sprintf("is level %d, but the row says level %d", matched, levels),
    "Correct one of the two. Level 1 is the design's lowest dose."
  )
  matched
}

# The number in "3", "Level 3" or "DL3", as text.
level_number <- function(text) sub("^(doselevel|level|dl)", "", fold_text(text))

read_levels <- function(sheet, design) {
  text <- sheet$columns$level
  doses <- design$doses
  levels <- position_of(design, text)
  refuse_cells(
    sheet, "level", is.na(levels), paste("is not", known_levels(design)),
    "Level 1 is the lowest dose. If the column holds amounts or labels, call it `dose`."
  )
  # Protocols also say "dose level" for an amount, and number their levels from -1 or 0.
  plain <- sheet$words[["level"]] == "level" && !anyNA(read_counts(text))
  if (!plain && is.null(design$levels) && !(is.character(sheet$columns[["dose"]]) && !is.null(doses))) {
    own <- if (is.character(doses)) split_amount(level_number(doses))$value else doses
    as_doses <- match(levels, own)
    refuse_cells(
      sheet, "level",
      if (is.null(doses)) all(levels > design$start) else !anyNA(as_doses) & as_doses != levels,
      "could be a level or a dose",
      paste(
        "If it counts from 1 at the lowest dose, call the column `level` and give bare numbers.",
        "Else call it `dose`."
      )
    )
  }
  levels
}

# Whole numbers, also as "3.0" or "3,00"; NA for anything else.
read_counts <- function(text) {
  whole <- grepl("^[0-9]{1,9}([.,]0{1,2})?$", text)
  as.integer(ifelse(whole, sub("[.,].*", "", text), NA))
}

read_doses <- function(sheet, doses) {
  found <- match_doses(sheet, doses)
  refuse_cells(
    sheet, "dose", found$unclear, "could be either of two doses",
    "Write it without a thousands mark, and without three decimals."
  )
  refuse_cells(
    sheet, "dose", is.na(found$level), "is not one of the design's doses",
    sprintf(
      "They are %s. If the column holds levels, call it `level`.",
      enumerate(dose_labels(list(doses = doses), seq_along(doses)))
    )
  )
  stated <- c(found$design_unit, sheet$unit[grepl(dose_units, sheet$unit)])
  stated <- c(stated[nzchar(stated)], found$unit[nzchar(found$unit)])
  same_unit <- function(a, b) gsub("/", "", a, fixed = TRUE) == gsub("/", "", b, fixed = TRUE)
  refuse_cells(
    sheet, "dose", nzchar(found$unit) & !same_unit(found$unit, stated[1L]),
    sprintf("is not in %s, as the other doses are", stated[1L]),
    "Give all doses in the design's unit."
  )
  found$level
}

# By label first, then by amount.
match_doses <- function(sheet, doses) {
  text <- sheet$columns$dose
  amounts <- as.double(dose_amounts(doses))
  parts <- split_amount(text)
  level_of <- function(values) {
    distinct <- unique(values)
    near <- function(value) which(abs(value - amounts) <= 1e-9 * abs(amounts))[1L]
    vapply(distinct, near, 0L)[match(values, distinct)]
  }
  plain <- level_of(parts$value)
  grouped <- level_of(if ("dose" %in% sheet$typed) NA * parts$grouped else parts$grouped)
  unclear <- !is.na(plain) & !is.na(grouped)
  grouped[!sheet$point_groups & !grepl(",", text, fixed = TRUE)] <- NA
  labelled <- if (is.character(doses)) match(fold_text(text), fold_text(doses)) else NA
  labelled <- rep_len(labelled, length(text))
  if (grepl(dose_units, sheet$unit)) parts$unit[!nzchar(parts$unit)] <- sheet$unit
  list(
    level = as.integer(ifelse(is.na(labelled), ifelse(is.na(plain), grouped, plain), labelled)),
    unclear = is.na(labelled) & unclear,
    unit = if (length(amounts) == 0L) character(length(text)) else parts$unit,
    design_unit = if (is.character(doses) && length(amounts) > 0L) split_amount(doses[1L])$unit
  )
}
