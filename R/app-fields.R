# The app's settings, as one table. The form, the state and the calls are all made from it. The
# fields of a design and of accrual come from their records (see declare.R).
#
# A field's value is text, and blank means the package's default. A field has:
#   type      see field_types(); a choice has `choices`, named by their labels; a "hidden" field is
#             edited through a control of its own, which the function named `editor` may give
#   module    the Shiny module that shows it, and `fold`, the heading that it is folded under
#   argument  what it sets, by default its own name; and `part`, where several fields make one
#   alias     another name by which errors call it
#   when      c(other = value): it applies only while those other fields have these values
#   start     its value on a first visit
#   blank     what it means when empty, and `hint`, what else a user should know
#   value     function(design): what it shows of a design, if not simply its argument or part
#   short     TRUE if it takes half a row

with_entries <- function(entries, ...) lapply(list(...), c, entries)

app_fields <- function() {
  if (is.null(cache$app_fields)) {
    fields <- c(lapply(design_fields(), c, module = "design"), study_fields())
    cache$app_fields <- Map(function(field, name) {
      utils::modifyList(list(name = name, type = "number", argument = name, start = ""), field)
    }, fields, names(fields))
  }
  cache$app_fields
}

module_fields <- function(module) Filter(function(field) field$module %in% module, app_fields())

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
      ),
      others_prior = field(
        "BLRM's prior", "choice", argument = "prior", when = c(others = "blrm"), start = "weak",
        choices = c(prior_choices, "As in your design, or the default" = "")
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
      rates = field("True DLT rates", "hidden", argument = "true_tox", when = c(source = "own"))
    ),
    outcome_fields(),
    with_entries(
      list(module = "size"),
      pcs = field("Goal for correct selection", "rate", start = "60%", blank = "60%"),
      most = field("Largest size to try", start = "60", blank = "60"),
      aim = field("To be reached", "choice", choices = c(
        "On average over the scenarios" = "", "In every scenario" = "worst"
      ))
    ),
    arm_fields(),
    lapply(declared_fields("i3p3_accrual"), c, module = "accrual"),
    protocol_fields(),
    with_entries(
      list(module = "classroom"),
      scenario = field("Scenario, from step 2", "hidden"),
      seed = field("Trial number", start = "1", blank = "1")
    )
  )
}

outcome_fields <- function() {
  with_entries(
    list(module = "outcomes", fold = "Responses and other events"),
    true_response = field(
      "True response rates", "rate_rows", blank = "None", hint = paste(
        "For an expansion, or backfill that needs a response. Give one for each dose: one line for",
        "all scenarios, or a line for each."
      )
    ),
    true_event = field(
      "True rates of the monitored event", "rate_rows", blank = "None",
      hint = "For an expansion that monitors an event other than the DLT."
    ),
    odds_ratio = field("Odds ratio of toxicity and response", blank = "1")
  )
}

arm_fields <- function() {
  with_entries(
    list(module = "arm"),
    arm_pcs = field("Goal for recommending the best dose", "rate", start = "70%"),
    arm_tox = field("True toxicity rates of the arms", "rate_rows", start = "10%, 20%"),
    arm_response = field(
      "True response rates of the arms", "rate_rows", start = "30%, 30%\n20%, 40%",
      hint = "One rate for each arm, and a line for each scenario. The goal must hold in all."
    )
  )
}

protocol_fields <- function() {
  with_entries(
    list(module = "protocol"),
    title = field("The trial's name", "text", blank = "To be filled in later"),
    with_others = field("Include the designs of step 2", "flag", start = "yes"),
    with_duration = field("Include the duration of step 3", "flag", start = "yes"),
    with_script = field("Include the R script", "flag"),
    with_worst_case = field("Include the worst case", "yes_no", choices = c(
      "If step 2 has a toxic rate" = "", "Yes" = "yes", "No" = "no"
    )),
    left_out = field("Leave out", "choices", fold = "A shorter protocol", choices = c(
      "Summary" = "summary", "Definitions" = "definitions", "Sample size" = "sample_size",
      "Software" = "software", "References" = "references", "Worked example" = "example",
      "Dose paths" = "paths"
    ))
  )
}
