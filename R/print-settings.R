# A design's settings as short labels and values, for tables that compare designs.

# The constants in which kinds of design differ.
constant_labels <- c(
  exclusion_rate = "DLT rate in the exclusion rule, if not the target",
  mtd_prior = "Added to the counts with and without a DLT, in the MTD's estimate"
)

# How a rule that is turned off reads.
unused_setting_text <- c("none", "no")

setting_label <- function(names) {
  unname(c(vapply(settings_of("design"), `[[`, "", "label"), constant_labels)[names])
}

# Text for each setting and constant. Dose levels take their names from `dose_list`.
describe_settings <- function(design, dose_list = design) {
  kind <- design_kind(design)
  text <- vapply(kind$settings, FUN.VALUE = "", function(name) {
    if (names_level(name) && !is.null(design[[name]])) {
      dose_names(dose_list, position_of(design, design[[name]]))
    } else {
      value_text(name, design[[name]])
    }
  })
  text[["n_max"]] <- describe_size(design)
  text[["cohort_size"]] <- cohort_size_text(design$cohort_size %||% cohort_sizes(design))
  c(
    text, exclusion_rate = if (!is.null(kind$exclusion_rate)) percent(kind$exclusion_rate),
    mtd_prior = if (supports(design, "isotonic")) number(kind$mtd_prior)
  )
}
