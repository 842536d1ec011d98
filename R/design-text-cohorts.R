# A design's cohort sizes in words: one size, a range of sizes, or a schedule.

has_size_range <- function(design) {
  is_random_cohort(design[["cohort_size"]]) && length(unique(cohort_sizes(design))) > 1L
}

# "3", "3 or 4", "3 to 6" or "2, 4 or 6".
size_range <- function(sizes) {
  sizes <- sort(unique(sizes))
  unbroken <- length(sizes) > 2L && all(diff(sizes) == 1L)
  if (unbroken) paste(min(sizes), "to", max(sizes)) else enumerate(sizes, "or")
}

# How calculations draw a size from a range, as a clause.
size_assumption <- function(design) {
  sizes <- cohort_sizes(design)
  distinct <- sort(unique(sizes))
  counts <- tabulate(match(sizes, distinct))
  if (all(counts == counts[1L])) {
    return(sprintf("each cohort size (%s) is equally likely", size_range(sizes)))
  }
  sprintf(
    "cohorts of %s patients have the probabilities %s", enumerate(distinct),
    enumerate(percent(counts / sum(counts)))
  )
}

# The sizes of a schedule that come before its last, repeating one. Empty for other designs.
opening_sizes <- function(design) {
  sizes <- cohort_sizes(design)
  if (!is_random_cohort(design[["cohort_size"]])) {
    sizes[seq_len(max(which(sizes != sizes[length(sizes)]), 0L))]
  }
}

describe_cohorts <- function(design) {
  sizes <- cohort_sizes(design)
  last <- sizes[length(sizes)]
  first <- opening_sizes(design)
  sentence <- if (has_size_range(design)) {
    sprintf(
      "the trial enrols cohorts of %s patients. Calculations assume that %s.",
      size_range(sizes), size_assumption(design)
    )
  } else if (is_rolling(design)) {
    "patients are enrolled as they come. Those in a row at one dose are a cohort, of at most 6."
  } else if (length(first) > 0L) {
    sprintf(
      "the cohort sizes follow a fixed schedule: the first %s, and every later cohort has %d.",
      if (length(first) == 1L) {
        paste("cohort has", count_of(first, "patient"))
      } else {
        sprintf("%d cohorts have %s patients, in that order", length(first), enumerate(first))
      },
      last
    )
  } else {
    sprintf("patients are treated in cohorts of %d.", last)
  }
  if (design$titration) paste("After titration,", sentence) else capitalise(sentence)
}

# For the flow chart: what follows "Treat a cohort".
chart_cohort <- function(design) {
  sizes <- cohort_sizes(design)
  first <- opening_sizes(design)
  if (length(first) > 0L) {
    sprintf("(sizes %s, then %d each)", enumerate_some(first), sizes[length(sizes)])
  } else {
    paste("of", size_range(sizes))
  }
}
