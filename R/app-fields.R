# The app's settings, as one table. The form, the state and the calls are all made from it. The
# fields of a design and of accrual come from their records (see declare.R).
#
# A field's value is text, and blank means the package's default. A field has:
#   type      see field_types(); a choice has `choices`, named by their labels
#   hidden    TRUE if it is edited through a control of its own, as a field of the type "hidden" is.
#             The function named `editor` may give that control
#   module    the Shiny module that shows it, and `fold`, the heading that it is folded under
#   argument  what it sets, by default its own name; and `part`, where several fields make one
#   implies   for each choice that calls for the argument's parts, those that it fixes
#   alias     another name by which errors call it
#   when      c(other = value) or list(other = values): it applies only with those in other fields
#   only_filled  TRUE if it is shown only while it has a value, as a file may give it
#   start     its value on a first visit
#   blank     what it means when empty, and `hint`, a line of help in a clinician's words
#   idle      function(design, values): why it has no effect, or NULL if it has one
#   value     function(design): what it shows of a design, if not simply its argument or part
#   short     TRUE if it takes half a row

with_entries <- function(entries, ...) lapply(list(...), c, entries)

app_fields <- function() {
  if (is.null(cache$app_fields)) {
    fields <- c(lapply(design_fields(), c, module = "design"), study_fields())
    cache$app_fields <- Map(function(field, name) {
      hidden <- identical(field$type, "hidden")
      usual <- list(name = name, type = "number", argument = name, start = "", hidden = hidden)
      utils::modifyList(usual, field)
    }, fields, names(fields))
  }
  cache$app_fields
}

module_fields <- function(module) Filter(function(field) field$module %in% module, app_fields())

study_fields <- function() {
  c(
    compare_fields(), scenario_fields(), size_fields(), arm_fields(),
    lapply(declared_fields("i3p3_accrual"), c, module = "accrual"), protocol_fields(),
    with_entries(
      list(module = "classroom"),
      scenario = field("Scenario, from step 2", "hidden"),
      seed = field(
        "Trial number", start = "1", blank = "1", hint = "Each number gives other patients."
      )
    )
  )
}

compare_fields <- function() {
  c(
    with_entries(
      list(module = "compare"),
      others = field(
        "Compare with", "choices", choices = kind_choices(), start = "boin,three_plus_three",
        hint = "Each takes the settings that you have filled in, where it can."
      ),
      others_n_max = field(
        "Their patients", argument = "n_max", blank = "As in your design",
        hint = "To see whether another design could do as well with fewer.",
        idle = function(design, values) {
          if (all(list_items(values[["others"]]) == "three_plus_three")) {
            "none of the designs that you have ticked has a size to set."
          }
        }
      ),
      others_ewoc = field(
        "BLRM's overdose limit", "rate", argument = "ewoc", when = c(others = "blrm"),
        blank = "50%", hint = settings_of("design")$ewoc$field$hint
      ),
      others_prior = field(
        "BLRM's prior", "choice", argument = "prior", when = c(others = "blrm"), start = "weak",
        choices = c(prior_choices, "As in your design, or the default" = ""),
        hint = settings_of("design")$prior$field$hint
      )
    ),
    with_entries(
      list(module = "worst"),
      toxic_rate = field(
        "Toxic DLT rate", "rate", blank = "Target + 10%",
        hint = "Looks for the true rates under which a dose this toxic is selected most often."
      )
    )
  )
}

scenario_fields <- function() {
  ready_made <- list(source = c("", "paper", "random"))
  unneeded <- function(outcome) {
    function(design, values) if (!outcome %in% needed_outcomes(design)) "no rule uses it."
  }
  outcome <- function(label, name) {
    field(
      label, "rate_rows", blank = "Assumed", when = ready_made, idle = unneeded(name),
      hint = "One for each dose, for every scenario of this set. Or edit the table."
    )
  }
  c(
    with_entries(
      list(module = "scenarios"),
      source = field(
        "Scenarios", "choice", hint = "A scenario supposes the true DLT rate of every dose.",
        choices = c(
          "A standard set" = "", "Your own" = "own", "The i3+3 paper's (6 doses)" = "paper",
          "Random" = "random"
        )
      ),
      count = field("How many", when = c(source = "random"), start = "100", hint = "Up to 200."),
      rates = field("True rates", "hidden", argument = "true_tox", when = c(source = "own"))
    ),
    with_entries(
      list(module = "scenarios", fold = "Responses and other events"),
      true_response = outcome("True response rates", "response"),
      true_event = outcome("True rates of the monitored event", "event"),
      odds_ratio = field(
        "Odds ratio of toxicity and response", blank = "1", idle = unneeded("response"),
        hint = "Above 1, a patient with a toxicity is more likely to respond too."
      )
    )
  )
}

size_fields <- function() {
  unsized <- function(design, values) {
    if (!supports(design, "sample_size")) "the design's rules set its size."
  }
  with_entries(
    list(module = "size", idle = unsized),
    pcs = field(
      "Goal for correct selection", "rate", start = "60%", blank = "60%",
      hint = "How often the trial should end with the right dose, the true MTD."
    ),
    most = field(
      "Largest size to try", start = "60", blank = "60", hint = "The most that you could enrol."
    ),
    aim = field(
      "To be reached", "choice", hint = "Every scenario is the harder test.",
      choices = c("On average over the scenarios" = "", "In every scenario" = "worst")
    )
  )
}

arm_fields <- function() {
  rates <- function(label, ...) {
    field(
      label, "rate_rows", fold = "Other rates for the arms", blank = "From the scenarios", ...,
      hint = "One rate for each arm, lowest dose first, and a line for each case."
    )
  }
  with_entries(
    list(module = "arm"),
    arm_pcs = field(
      "Goal for recommending the best dose", "rate", start = "70%",
      hint = "How often the expansion should end with the right answer, in every scenario."
    ),
    arm_tox = rates("True toxicity rates of the arms"),
    arm_response = rates("True response rates of the arms", idle = idle_if(
      Negate(uses_responses), "the expansion's rules do not use responses."
    ))
  )
}

protocol_fields <- function() {
  with_entries(
    list(module = "protocol"),
    title = field(
      "The trial's name", "text", blank = "To be filled in later", hint = "For the title page."
    ),
    with_others = field(
      "Include the designs of step 2", "flag", start = "yes",
      hint = "Their results, and the settings in which they differ.",
      idle = function(design, values) if (!nzchar(values[["others"]])) "step 2 has no other design."
    ),
    with_duration = field(
      "Include the duration of step 3", "flag", start = "yes", hint = "At that rate of accrual.",
      idle = function(design, values) if (is.null(design$window)) "the design has no DLT window."
    ),
    with_script = field(
      "Include the R script", "flag", hint = "With it a statistician can reproduce every figure."
    ),
    with_worst_case = field(
      "Include the worst case", "yes_no", hint = "The greatest risk of selecting a toxic dose.",
      choices = c("If step 2 has a toxic rate" = "", "Yes" = "yes", "No" = "no")
    ),
    left_out = field(
      "Leave out", "choices", fold = "A shorter protocol", hint = "The rules always stay.",
      choices = c(
        "Summary" = "summary", "Definitions" = "definitions", "Sample size" = "sample_size",
        "Software" = "software", "References" = "references", "Worked example" = "example",
        "Dose paths" = "paths"
      )
    )
  )
}
