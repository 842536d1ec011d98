# Two checks of a model's prior, made when the design is. They find priors that a safety committee
# would not accept, and that are hard to see from the parameters.

# The checks judge the model by itself. The settings that could block an escalation are lifted,
# since an amendment could lift them too. Designs that differ only in those share one engine.
check_engine <- function(design) {
  count <- length(design$doses)
  own <- names(Filter(function(record) design$kind %in% record$taken_by, settings_of("design")))
  kept <- c(own, "target", "ei", "doses", "levels", "start", "titration")
  design[setdiff(design_kind(design)$settings, kept)] <- list(NULL)
  design[c("n_max", "cohort_size")] <- list(3L * count, 3L)
  engine_for(design, count)
}

# The lowest position from which the model escalates after 2 DLTs in 3, or NA.
unsafe_escalation <- function(design) core_escalates_after_two_of_three(check_engine(design))

# The argument that holds the kind's prior, and how to fix each of the two faults: a list of
# `argument`, `escalation` and `start`.
prior_hints <- function(design) UseMethod("prior_hints")

warn_unsafe_prior <- function(design) {
  hints <- prior_hints(design)
  warn <- function(problem, hint) {
    warn_i3p3(
      problem, hint, class = "i3p3_unsafe_prior", argument = hints$argument,
      plain = sprintf(
        "%s Check the settings of the %s model, and the starting dose.", problem,
        design_name(design)
      )
    )
  }
  position <- unsafe_escalation(design)
  if (!is.na(position)) {
    warn(
      sprintf(
        "The model by itself escalates after 2 DLTs in 3 patients at %s%s.",
        dose_names(design, position),
        if (position > start_position(design)) ", if the cohorts before had no DLT" else ""
      ),
      hints$escalation
    )
  }
  risk <- core_prior_overdose(check_engine(design))
  if (is_above(risk, 0.5)) {
    warn(
      sprintf(
        paste(
          "Before any data, the model regards the starting dose, %s, as an overdose: the",
          "probability that its DLT rate is above %s is %s."
        ),
        dose_names(design, start_position(design)), percent(design$ei[2L]),
        high_probability(risk, 0.5)
      ),
      hints$start
    )
  }
}
