# The family of model designs. They share a limit on each increase, and stops on the posterior.

# `capabilities` are those beyond the family's. `...` goes to new_kind().
model_kind <- function(name, ..., capabilities = NULL) {
  new_kind(name, "model", c("model", "sample_size", capabilities), ...)
}

# Which dose the model assigns, in a few words that follow "the dose".
describe_choice <- function(design) UseMethod("describe_choice")

#' @export
complete_design.i3p3_model <- function(design) {
  check_titration_steps(design)
  for (limit in settings_with("cap")) {
    refuse_clash(
      design, "stop_on_target", limit, design$stop_on_target[["n"]] > design[[limit]],
      "No dose can reach that many patients. Change one of the two."
    )
  }
  design
}

# Two numbers, named as in `example`. Names are required, as either order would be plausible.
check_stop <- function(x, name, example) {
  if (!is.vector(x) || length(x) != 2L || !setequal(names(x), names(example))) {
    abort_argument(
      name, x, paste("two numbers named", enumerate(paste0("`", names(example), "`"))),
      sprintf("For example: `%s = %s`.", name, deparse(example))
    )
  }
  vapply(names(example), function(part) {
    label <- sprintf("%s[\"%s\"]", name, part)
    if (part != "n") {
      return(check_probability(x[[part]], label))
    }
    as.double(check_whole(x[[part]], label, 1L, limits$n_max))
  }, 0)
}

on_target_text <- function(rule) {
  sprintf(
    "with %s, at a probability of %s", count_of(rule[["n"]], "patient"), percent(rule[["chance"]])
  )
}

too_toxic_text <- function(rule) {
  sprintf(
    "above %s probability of a DLT rate over %s", percent(rule[["chance"]]), percent(rule[["rate"]])
  )
}

#' @export
warn_design.i3p3_model <- function(design) {
  warn_stuck_doses(design)
  warn_unsafe_prior(design)
}

#' @export
describe_stopping.i3p3_model <- function(design) {
  rule <- design$stop_on_target
  c(NextMethod(), if (!is.null(rule)) {
    early_end(design, c(given_to(rule[["n"]]), paste(
      "the model's posterior probability that its DLT rate is within the equivalence interval is",
      "at least", percent(rule[["chance"]])
    )))
  })
}

#' @export
describe_safety.i3p3_model <- function(design) {
  rule <- design$stop_too_toxic
  c(NextMethod(), if (!is.null(rule)) {
    rule_text(
      design, "The trial also stops with no MTD if the model's posterior probability that the DLT
      rate at the lowest dose exceeds {rate} is above {limit}.",
      rate = percent(rule[["rate"]]), limit = percent(rule[["chance"]])
    )
  })
}

#' @export
chart_rules.i3p3_model <- function(design) {
  chart <- NextMethod()
  chart$moves <- c(step = sprintf(
    "Update the model with all data. Assign the dose %s, %s", describe_choice(design),
    increase_limit(design)
  ))
  chart$limits <- c(chart_increase(design), chart$limits)
  toxic <- design$stop_too_toxic
  if (!is.null(toxic)) {
    question <- chart_too_toxic(toxic[["rate"]], toxic[["chance"]])
    chart$toxicity_stops <- c(chart$toxicity_stops, paste("by the model,", question))
  }
  on_target <- design$stop_on_target
  if (!is.null(on_target)) {
    chart$early_ends <- c(chart$early_ends, sprintf(
      "%s and at least %s probability of being on target", count_of(on_target[["n"]], "patient"),
      percent(on_target[["chance"]])
    ))
  }
  chart
}

# NULL unless `stop_too_toxic` holds on these data.
too_toxic_reason <- function(design, engine, state) {
  rule <- design$stop_too_toxic
  risk <- if (!is.null(rule)) core_lowest_too_toxic(engine, state)
  if (isTRUE(is_above(risk, rule[["chance"]]))) {
    rule_text(
      design, "the model's probability of a DLT rate above {rate} at the lowest dose is {risk},
      above the limit of {limit}", rate = percent(rule[["rate"]]),
      risk = high_probability(risk, rule[["chance"]]), limit = percent(rule[["chance"]])
    )
  }
}
