# What a reader of a design should know about its settings, though they are allowed.

design_cautions <- function(design) {
  c(
    if (supports(design, "sample_size")) exclusion_caution(design), small_cohort_caution(design),
    wide_ei_caution(design)
  )
}

# With a low target or cutoff, the prior alone can exclude a dose. Fewer patients make that
# likelier.
exclusion_caution <- function(design) {
  n <- max(min(cohort_sizes(design)), design$exclusion_min_n)
  if (n > most_at_dose(design)) {
    return(NULL)
  }
  if (core_excludes(engine_for(design, fewest_doses(design)), 1L, n, 0L)) {
    sprintf(
      "With these settings, a dose is excluded after %s with no DLT at all.",
      count_of(n, "patient")
    )
  }
}

small_cohort_caution <- function(design) {
  sizes <- cohort_sizes(design)
  small <- c(if (any(sizes == 1L)) 1L, if (any(sizes <= 2L) && table_reach(design) > 1L) 2L)
  if (length(small) == 0L) {
    return(NULL)
  }
  stays <- if (supports(design, "table")) {
    small[table_cells(design, small, rep(1L, length(small))) == "S"]
  }
  paste0(
    "Some decisions are based on only ", if (small[1L] == 1L) "one or two" else "two",
    " patients at a dose, and call for particular caution.",
    if (length(stays) > 0L) {
      sprintf(
        " After %s, the rules repeat the dose; the safety committee may choose a lower one.",
        enumerate(sprintf("1 DLT in %s", count_of(stays, "patient")), "or")
      )
    }
  )
}

# The paper advises an EI within a fifth of the target.
wide_ei_caution <- function(design) {
  if (is_above(max(abs(design$ei - design$target)), design$target / 5)) {
    rule_text(design, "The equivalence interval is wide: it extends from the target by more than a
      fifth of the target. Any DLT rate from {ei} must therefore be clinically acceptable at the
      MTD.")
  }
}
