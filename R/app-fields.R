# The app's settings, as one table. The form, the page's address and the calls are all made from it.
# Patient data are no fields, and so reach none of those.
#
# A field's value is text, and blank means the package's default. A field has:
#   type      see field_types(); a choice has `choices`, named by their labels
#   module    the Shiny module that shows it, and `fold`, the heading that it is folded under
#   argument  what it sets, by default its own name; and `part`, where several fields make one
#   when      c(other = value): it applies only while that other field has this value
#   start     its value on a first visit
#   blank     what it means when empty, and `hint`, what else a user should know
#   short     TRUE if it takes half a row

field <- function(label, type = "number", ...) list(label = label, type = type, ...)

with_entries <- function(entries, ...) lapply(list(...), c, entries)

app_fields <- function() {
  if (is.null(cache$app_fields)) {
    fields <- c(
      lapply(c(usual_fields(), rule_fields(), model_fields(), time_fields()), c, module = "design"),
      study_fields()
    )
    cache$app_fields <- Map(function(field, name) {
      utils::modifyList(list(name = name, argument = name, start = ""), field)
    }, fields, names(fields))
  }
  cache$app_fields
}

module_fields <- function(module) Filter(function(field) field$module %in% module, app_fields())

kind_choices <- function() {
  kinds <- design_kinds()
  stats::setNames(names(kinds), vapply(kinds, function(kind) kind()$name, ""))
}

usual_fields <- function() {
  short <- function(...) field(..., short = TRUE)
  list(
    kind = field("Design", "choice", choices = kind_choices(), start = "i3p3"),
    target = short("Target DLT rate", "rate", start = "30%"),
    ei = short("Equivalence interval", "rates", blank = "Target \u00b1 5%"),
    doses = field("Doses, lowest first", "doses", start = "10 mg, 20 mg, 40 mg, 80 mg, 120 mg"),
    n_max = short("Patients", start = "30", blank = "30"),
    cohort_size = short("Cohort size", "numbers", start = "3", blank = "3"),
    start = short("Starting level", "label", blank = "1"),
    window = short("DLT window (days)", start = "28", blank = "Not stated"),
    ewoc = field("Overdose limit", "rate", blank = "50%", hint = "Most trials use 25%."),
    variant = field("How the trial ends", "choice", choices = c(
      "Return to fill the dose below" = "", "Select the dose below at once" = "previous",
      "Return, and fill the top dose too" = "expand"
    ))
  )
}

rule_fields <- function() {
  titrating <- c(titration = "yes")
  c(
    with_entries(
      list(fold = "Levels and cohorts"),
      levels = field(
        "Level names", "labels", blank = "1, 2, 3, ...", hint = "Such as -1, 1, 2, 3."
      ),
      added = field(
        "Levels added during the trial", "added", blank = "None", hint = "Such as 2a from cohort 4."
      ),
      random_cohort = field(
        "Draw each cohort's size at random", "flag", argument = "cohort_size", part = "",
        hint = "From the sizes above, such as 3, 4, 5. Otherwise several sizes are a schedule."
      ),
      titration = field("Single patients until the first DLT", "flag"),
      titration_to = field(
        "Highest level for a single patient", "label", when = titrating, blank = "The top level"
      ),
      titration_moderate = field(
        "Moderate toxicities that end titration", when = titrating, blank = "No limit"
      )
    ),
    with_entries(
      list(fold = "Safety"),
      min_evaluable = field("Outcomes needed to escalate", blank = "1"),
      exclusion_cutoff = field(
        "Exclusion cutoff", "rate", blank = "95%",
        hint = "A dose is excluded when its chance of being above the target passes this."
      ),
      exclusion_min_n = field("Patients needed to exclude a dose", blank = "1; BOIN and G3: 3"),
      lowest_cutoff = field("Stricter cutoff for the lowest dose", "rate", blank = "None"),
      boundaries = field("BOIN boundaries", "rates", blank = "The optimal pair"),
      overrides = field(
        "Edited cells of the table", "cells", blank = "None", hint = "Such as 1 of 2: D; 2 of 6: S."
      )
    ),
    with_entries(
      list(fold = "Stopping and the MTD"),
      stop_at_n = field("Stop at this many patients on a dose", blank = "Never"),
      stop_consecutive = field("Stop at this many in a row on a dose", blank = "Never"),
      mtd_min_n = field("Patients needed on the MTD", blank = "1"),
      mtd_cap = field("An estimate above the interval", "yes_no", choices = c(
        "As usual for the design" = "", "Cannot be the MTD" = "yes", "Can be the MTD" = "no"
      )),
      mtd_weights = field("Weights of the isotonic fit", "choice", choices = c(
        "Precision" = "", "Variance" = "variance", "Patients" = "n"
      ))
    )
  )
}

model_fields <- function() {
  c(
    with_entries(
      list(fold = "The model"),
      model = field("Curve", "choice", choices = c("Power" = "", "Logistic" = "logistic")),
      skeleton = field("Skeleton", "rates", blank = "Lee and Cheung's"),
      prior_var = field("Prior variance", blank = "1.34"),
      hold_above = field("No escalation after a cohort's rate above", "rate", blank = "The target"),
      ref_dose = field("Reference dose", blank = "The middle dose"),
      prior_mean = field(
        "Prior means", "numbers", argument = "prior", part = "mean", blank = "Fitted to the doses",
        hint = "Of log(alpha) and log(beta). Give all three parts of the prior, or none."
      ),
      prior_sd = field("Prior standard deviations", "numbers", argument = "prior", part = "sd"),
      prior_cor = field("Prior correlation", argument = "prior", part = "cor"),
      max_increase = field(
        "Largest increase in dose", "rate", blank = "One level", hint = "100% allows a doubling."
      )
    ),
    with_entries(
      list(fold = "Stopping and the MTD", blank = "Never"),
      on_target_chance = field(
        "Stop at this chance of being on target", "rate", argument = "stop_on_target",
        part = "chance"
      ),
      on_target_n = field("With this many patients", argument = "stop_on_target", part = "n"),
      too_toxic_rate = field(
        "Stop if the lowest dose's rate is above", "rate", argument = "stop_too_toxic",
        part = "rate"
      ),
      too_toxic_chance = field(
        "With a chance above", "rate", argument = "stop_too_toxic", part = "chance"
      )
    )
  )
}

time_fields <- function() {
  predicting <- c(pending = "predict")
  filling <- c(backfill = "yes")
  with_entries(
    list(fold = "Pending outcomes and backfill"),
    pending = field("While outcomes are pending", "choice", choices = c(
      "Wait for them" = "", "Predict the decision" = "predict",
      "Time-to-event (BOIN, CRM)" = "tite"
    )),
    escalate = field(
      "Chance needed to escalate", "rate", argument = "pending", part = "escalate",
      when = predicting, blank = "100%"
    ),
    deescalate = field(
      "Chance of de-escalation that halts a stay", "rate", argument = "pending",
      part = "deescalate", when = predicting, blank = "15%"
    ),
    backfill = field("Backfill lower doses", "flag"),
    cap = field(
      "Most patients on a backfilled dose", argument = "backfill", part = "cap", when = filling,
      blank = "12"
    ),
    needs_response = field(
      "Only at or above a dose with a response", "flag", argument = "backfill",
      part = "needs_response", when = filling
    )
  )
}

study_fields <- function() {
  c(
    with_entries(
      list(module = "compare"),
      others = field(
        "Compare with", "choices", choices = kind_choices(), start = "boin,three_plus_three"
      ),
      others_n_max = field("Their patients", argument = "n_max", blank = "As in your design"),
      others_ewoc = field(
        "BLRM's overdose limit", "rate", argument = "ewoc", when = c(others = "blrm"), blank = "50%"
      )
    ),
    with_entries(
      list(module = "worst"),
      toxic_rate = field("Toxic DLT rate", "rate", blank = "Target + 10%")
    ),
    with_entries(
      list(module = "scenarios"),
      source = field("Scenarios", "choice", choices = c(
        "A standard set" = "", "Your own" = "own", "The i3+3 paper's (6 doses)" = "paper",
        "Random" = "random"
      )),
      count = field("How many", when = c(source = "random"), start = "100"),
      rates = field("True DLT rates", "grid", argument = "true_tox", when = c(source = "own"))
    ),
    with_entries(
      list(module = "size"),
      pcs = field("Goal for correct selection", "rate", start = "60%", blank = "60%"),
      most = field("Largest size to try", start = "60", blank = "60"),
      aim = field("To be reached", "choice", choices = c(
        "On average over the scenarios" = "", "In every scenario" = "worst"
      ))
    ),
    accrual_fields(),
    with_entries(
      list(module = "protocol"),
      title = field("The trial's name", "text", blank = "To be filled in later"),
      with_others = field("Include the designs of step 2", "flag", start = "yes"),
      with_duration = field("Include the duration of step 3", "flag", start = "yes")
    ),
    with_entries(list(module = "classroom"), seed = field("Trial number", start = "1", blank = "1"))
  )
}

accrual_fields <- function() {
  c(
    with_entries(list(module = "accrual"), rate = field("Patients per 30 days", start = "3")),
    with_entries(
      list(module = "accrual", fold = "More on accrual"),
      gaps = field("Gaps between patients", "choice", choices = c(
        "Exponential" = "", "Uniform" = "uniform", "Fixed" = "fixed"
      )),
      late_share = field("DLTs in the window's second half", "rate", blank = "50%"),
      not_evaluable = field("Patients who prove not evaluable", "rate", blank = "0%"),
      hold = field("One patient waits while accrual is paused", "flag"),
      true_response = field(
        "True response rates", "rates", blank = "None",
        hint = "One for each dose, for backfill that needs a response."
      )
    )
  )
}
