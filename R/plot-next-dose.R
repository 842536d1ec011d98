# The advice for the next cohort, over the trial so far.

#' @rdname i3p3_next_dose
#' @export
plot.i3p3_advice <- function(x, type = c("patients", "timeline"), ...) {
  check_unused(list(...), "type")
  x <- upgrade_result(x)
  type <- check_choice(type, "type", c("patients", "timeline"))
  patients <- if (type == "timeline") timeline_patients(x) else x$patients
  plot <- switch(type,
    patients = plot_patients(patients, x$design, x$excluded, x$dose, x$provisional),
    timeline = plot_timeline(patients, x$design, x[["as_of"]], x[["resume"]])
  )
  plot +
    plot_labels(
      advice_headline(x),
      subtitle = paste(c(advice_sentence(x), caution_text(x)), collapse = " "),
      caption = if (!is.null(x[["expansion_patients"]]) && !any(patients$expansion)) {
        sprintf(
          "The plot shows the escalation, without the expansion's %s.",
          count_of(nrow(x$expansion_patients), "patient")
        )
      }
    )
}

# With those of the expansion, if they all have dates.
timeline_patients <- function(advice) {
  expansion <- advice[["expansion_patients"]]
  dated <- !is.null(expansion) && !anyNA(expansion$start_date)
  if (dated) bind_frames(list(advice$patients, expansion)) else advice$patients
}
