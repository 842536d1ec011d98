# What doses are called. A dose's *position* counts from 1 at the lowest. Its *level* is the
# protocol's own name for it, or else its position. A *ladder* is any list with `doses` and
# `levels`, either of which may be NULL; a design is one.

as_ladder <- function(design) list(doses = design[["doses"]], levels = design[["levels"]])

# 0 when the ladder lists none.
dose_count <- function(ladder) max(length(ladder$doses), length(ladder$levels))

level_of <- function(ladder, positions) {
  if (is.null(ladder$levels)) positions else ladder$levels[positions]
}

# "DL-1", "Level -1" and "-1.0" are all "-1". Any dash is a minus.
level_key <- function(levels) {
  text <- gsub("[\u2212\u2010-\u2014]", "-", fold_text(as.character(levels)), perl = TRUE)
  text <- sub("^(doselevel|level|dl)[:#_]?(?=.)", "", text, perl = TRUE)
  sub("^(-?)[+]?0*([0-9]+)([.,]0{1,2})?$", "\\1\\2", text)
}

# NA for what is no level of the ladder.
position_of <- function(ladder, levels) {
  top <- if (dose_count(ladder) > 0L) dose_count(ladder) else limits$doses
  known <- level_of(ladder, seq_len(top))
  if (is.numeric(levels) && is.numeric(known)) {
    return(match(levels, known))
  }
  match(level_key(levels), level_key(known))
}

start_position <- function(design) {
  if (is.null(design$levels)) design$start else match(design$start, design$levels)
}

# `frame` with a `level` column after `dose`, if the ladder names its levels.
with_levels <- function(frame, ladder) {
  if (is.null(ladder$levels)) {
    return(frame)
  }
  level <- list(level = level_of(ladder, frame$dose))
  new_frame(append(as.list(frame), level, match("dose", names(frame))))
}

has_labels <- function(ladder) {
  doses <- ladder$doses
  levels <- level_of(ladder, seq_along(doses))
  !is.null(doses) && !identical(as.character(doses), as.character(levels))
}

# Short names, for an axis or a table cell.
dose_labels <- function(ladder, positions) {
  if (!has_labels(ladder)) {
    return(as.character(level_of(ladder, positions)))
  }
  if (is.character(ladder$doses)) ladder$doses[positions] else number(ladder$doses[positions])
}

dose_heading <- function(ladder) if (has_labels(ladder)) "Dose" else "Dose level"

# Names for a sentence: "40 mg (level 3)", "dose 40 (level 3)" or "dose level 3".
dose_names <- function(ladder, positions) {
  levels <- level_of(ladder, positions)
  if (!has_labels(ladder)) {
    return(sprintf("dose level %s", levels))
  }
  prefix <- if (is.character(ladder$doses)) "" else "dose "
  sprintf("%s%s (level %s)", prefix, dose_labels(ladder, positions), levels)
}
