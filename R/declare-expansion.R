# The settings of i3p3_expansion(). declare.R describes a record.

expansion_field <- function(..., when = list(expansion = c("one", "yes"))) field(..., when = when)

expanding <- function(...) expansion_field(..., fold = "More on the expansion")

expansion_choice <- function(design) {
  if (!is.null(design$expansion)) if (design$expansion$arms == 1L) "one" else "yes"
}

# For a field's `idle`: the `reason` if the expansion passes `test`.
idle_if <- function(test, reason) {
  function(design, values) if (!is.null(design$expansion) && test(design$expansion)) reason
}

# The core takes a setting that is NULL as no numbers at all.
optional_number <- function() core_number(unset = numeric())

expansion_settings <- function() {
  c(
    list(
      n = setting(
        "Patients per arm", count_type(most = limits$arm_size), no_default, not_in_core,
        expansion_field(
          name = "arm_size", alias = "n", start = "20", short = TRUE,
          hint = "Evaluable patients at each dose of the expansion."
        )
      ),
      arms = setting(
        "Arms", count_type(most = limits$arms), 2, not_in_core,
        expansion_field(
          "Doses to compare", short = TRUE, when = c(expansion = "yes"),
          hint = "By default the MTD, and the doses just below it.",
          value = function(design) setdiff(design$expansion$arms, 1L)
        )
      ),
      looks = setting(
        "Looks at the data", default = quote(n), core = core_number(),
        new_type(function(x, name, expansion) check_looks(x, expansion$n), as_ranges, "counts"),
        expanding(blank = "Only at the end", hint = paste(
          "When an arm is reviewed, and may close. Patients per arm, such as 10, 20; or 3 to 20",
          "for a look after every patient."
        ))
      )
    ),
    bound_settings(), choice_settings(), arm_settings(), own_bound_settings()
  )
}

bound_settings <- function() {
  list(
    tox_limit = setting(
      "Highest acceptable toxicity rate", rate_type(), NULL, optional_number(), expanding(
        blank = "The target", hint = "An arm closes if its DLTs show that it is likely above this."
      )
    ),
    tox_cutoff = setting(
      "Certainty needed to close an arm for toxicity", default = 0.9, core = optional_number(),
      new_type(typed = "rate", text = percent, function(x, name, expansion) {
        replaced <- !is.null(expansion$false_stop) || !is.null(expansion$toxic_at)
        if (!replaced) check_probability(x, name, allow = 1)
      }),
      expanding(
        hint = "How likely a rate above that limit must be. Lower closes an arm sooner.",
        idle = idle_if(function(x) is.null(x$tox_cutoff), "another setting gives the bound.")
      )
    ),
    false_stop = setting(
      "Or the risk of closing a safe arm", rate_type(), NULL, optional_number(), expanding(
        blank = "Not used", hint = "Gives a Pocock-type bound in place of that certainty."
      )
    ),
    response_limit = setting(
      "Lowest acceptable response rate", rate_type(), NULL, optional_number(),
      expanding(hint = "An arm closes for futility if its rate is likely below this.")
    ),
    futility_cutoff = setting(
      "Certainty needed to close an arm for futility", default = 0.9, core = optional_number(),
      new_type(typed = "rate", text = percent, function(x, name, expansion) {
        if (is.null(expansion$futile_at)) check_probability(x, name, allow = 1)
      }),
      expanding(
        hint = "How likely a response rate below that limit must be.",
        idle = idle_if(function(x) is.null(x$response_limit), "there is no lowest response rate.")
      )
    )
  )
}

choice_settings <- function() {
  list(
    margin = setting(
      "Response margin", rate_type(allow = 0:1), 0.05, core_number(), expanding(
        hint = "The lowest dose whose response rate is this close to the best is recommended.",
        idle = idle_if(
          function(x) x$arms == 1L || !is.null(x$utility),
          "it is for a choice between doses without utility scores."
        )
      )
    ),
    utility = setting(
      "Or utility scores", default = NULL, core = optional_number(),
      new_type(function(x, name, expansion) check_utility(x), typed = "numbers", vector = TRUE),
      expanding(
        blank = "Not used", idle = idle_if(function(x) x$arms == 1L, "one dose leaves no choice."),
        hint = paste(
          "Chooses by what each outcome is worth: toxicity only, neither, both, and response only.",
          "Such as 0, 30, 50, 100."
        )
      )
    ),
    event = setting(
      "The toxicity to monitor", default = "DLT",
      new_type(function(x, name, expansion) check_event(x), typed = "text"),
      core_number(as = function(x, expansion) list(monitors_dlt = monitors_dlt(expansion))),
      expanding(hint = "Name another event to count in place of DLTs, such as grade 3 or worse.")
    )
  )
}

arm_settings <- function() {
  comparing <- function(...) expanding(..., when = c(expansion = "yes"))
  list(
    below = setting(
      "Levels of the arms below the MTD", default = NULL,
      new_type(
        function(x, name, expansion) check_below(x, expansion$arms), typed = "numbers",
        vector = TRUE
      ),
      core_number(as = function(x, expansion) arm_distances(expansion)),
      expanding(blank = "0, 1 and so on", hint = "For the MTD and the dose two levels below: 0, 2.")
    ),
    active = setting(
      "Response rate that moves the lowest arm down", default = NULL, core = optional_number(),
      new_type(function(x, name, expansion) check_active(x, expansion$arms), percent, "rate"),
      comparing(
        blank = "Not used",
        hint = "The arm goes to the lowest dose at which the escalation saw this rate."
      )
    ),
    min_n = setting(
      "Patients needed to judge a dose", count_type(), 3, core_number(),
      expanding(hint = "To count as active, and to be recommended.")
    ),
    pool = setting(
      "Add the escalation's patients to the final choice", flag_type(), FALSE, core_number(),
      comparing(hint = "The choice has more patients, but is then not wholly randomised.")
    )
  )
}

own_bound_settings <- function() {
  bound <- function(label, fewest, hint) {
    setting(
      label, default = NULL, core = optional_number(),
      field = expanding(blank = "Not used", hint = hint),
      new_type(
        function(x, name, expansion) check_own_bounds(x, name, fewest, expansion$looks),
        typed = "bounds", vector = TRUE
      )
    )
  }
  missing <- choice_type(omit = "left out", failure = "counted as no response")
  list(
    toxic_at = bound(
      "Or your own counts that close an arm for toxicity", 1L,
      "The fewest events, at each look in turn. Write - for none, as in -, 5, 7."
    ),
    futile_at = bound(
      "Or your own counts that close an arm for futility", 0L,
      "The most responses, at each look in turn. Write - for none, as in -, 0, 2."
    ),
    missing_response = setting(
      "Patients who leave without a response assessment", missing, names(missing$choices),
      core_number(as = function(x, expansion) list(counts_failures = x == "failure")),
      expanding(
        hint = "A response that is still pending is never a failure.",
        idle = idle_if(Negate(uses_responses), "the expansion's rules do not use responses.")
      )
    )
  )
}
