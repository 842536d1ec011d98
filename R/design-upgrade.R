# Designs that an earlier release saved, as this one would have made them.

check_format <- function(object, name) {
  version <- object[["format_version"]]
  if (!is_numbers(version, 1L) || !version %in% seq_len(format_version)) {
    abort_i3p3(
      sprintf(
        "`%s` has format version %s; this release reads up to version %d.",
        name, show_value(version), format_version
      ),
      "If a later release of i3p3 saved it, update the package."
    )
  }
}

# Adds the settings that came after the design was saved. The default of each is the behaviour of
# the releases before it.
upgrade_design <- function(design, spec) {
  since <- vapply(settings_of("design")[spec$settings], `[[`, 0L, "since")
  if (design$kind == "three_plus_three") since[["titration"]] <- 2L
  later <- setdiff(spec$settings[since > design$format_version], names(design))
  # Before `increase_from`, BLRM's default prior was always the fitted one.
  if (design$kind == "blrm" && "increase_from" %in% later && !"prior" %in% design$given) {
    design$named_prior <- "quantile"
    design$given <- c(design$given, "prior")
  }
  design[later] <- default_settings(spec, 0.5)[later]
  design$format_version <- format_version
  design
}
