# The settings of CRM and BLRM. declare.R describes a record.

model_settings <- function() c(crm_settings(), blrm_settings(), shared_model_settings())

model_field <- function(...) field(..., fold = "The model")

crm_settings <- function() {
  curves <- choice_type(power = "power", logistic = "logistic")
  list(
    skeleton = setting(
      "Skeleton", taken_by = "crm", default = NULL, core = core_number(),
      new_type(
        function(x, name, design) check_skeleton(x, design), typed = "rates", derives = TRUE,
        vector = TRUE
      ),
      model_field(
        blank = "Lee and Cheung's", hint = "Your best guess of each dose's DLT rate, lowest first."
      )
    ),
    prior_var = setting(
      "Prior variance of log(theta)", taken_by = "crm", default = 1.34, core = core_number(),
      new_type(function(x, name, design) check_number(x, name, 1e-4, 1e4)),
      model_field(hint = "The larger this is, the sooner the data outweigh the skeleton.")
    ),
    hold_above = setting(
      "No escalation after a cohort whose DLT rate is above", taken_by = "crm",
      new_type(
        function(x, name, design) check_probability(x %||% design$target, name, allow = 0:1),
        percent, "rate", derives = TRUE
      ),
      quote(target), core_number(), model_field(
        blank = "The target", hint = "Holds the dose after a toxic cohort, whatever the model says."
      )
    ),
    model = setting(
      "Dose-toxicity model", curves, names(curves$choices), taken_by = "crm", since = 2L,
      core_number(as = function(x, design) list(logistic = x == "logistic")),
      model_field(hint = "For the statistician: the shape of the curve.")
    )
  )
}

blrm_settings <- function() {
  list(
    ref_dose = setting(
      "Reference dose", taken_by = "blrm", default = NULL,
      new_type(function(x, name, design) blrm_ref_dose(x, design), typed = "label", derives = TRUE),
      core_number(as = function(x, design) list(log_doses = log_doses(design))),
      model_field(blank = "The middle dose", hint = "An amount near the MTD that you expect.")
    ),
    prior = setting(
      "Prior of log(alpha) and log(beta)", taken_by = "blrm", default = NULL,
      new_type(
        function(x, name, design) if (!is.null(x)) check_blrm_prior(x), prior_text, "choice",
        derives = TRUE, maker = "list"
      ),
      core_number(as = function(x, design) unlist(x)), more_fields = prior_fields(), model_field(
        "Prior", start = "weak", implies = list(own = list()),
        value = function(design) design[["named_prior"]] %||% "own",
        choices = c(prior_choices, "Fitted, or weak if that is unsafe" = "", "Your own" = "own"),
        hint = "What the model assumes before the first patient. A weak prior lets the data decide."
      )
    ),
    ewoc = setting(
      "Limit on the probability of overdosing", rate_type(), 0.5, core_number(), taken_by = "blrm",
      field(hint = "A dose this likely to be above the interval is not given. Most trials use 25%.")
    )
  )
}

prior_choices <- c("Weakly informative" = "weak", "Fitted to the doses" = "quantile")

prior_fields <- function() {
  part <- function(part, ...) {
    model_field(..., part = part, when = c(prior = "own"), value = function(design) {
      if (is.null(design[["named_prior"]])) design$prior[[part]]
    })
  }
  list(
    prior_mean = part("mean", "Prior means", "numbers", hint = "Of log(alpha) and log(beta)."),
    prior_sd = part("sd", "Prior standard deviations", "numbers", hint = "Of the same two."),
    prior_cor = part("cor", "Prior correlation", "number", hint = "Between them; often 0.")
  )
}

shared_model_settings <- function() {
  increase <- new_type(check_increase, increase_limit_text, "increase")
  origins <- choice_type(
    last = "the last dose given", highest = "the highest dose with a known outcome"
  )
  c(
    list(max_increase = setting(
      "Largest increase in dose", increase, NULL, taken_by = "model", since = 2L,
      core_number(as = function(x, design) list(reach = dose_reach(design))), model_field(
        blank = "One level",
        hint = "100% allows a doubling. By range of dose: 100% from 0; 50% from 100."
      )
    )),
    model_stop_settings(),
    list(
      increase_from = setting(
        "Dose from which an increase is counted", origins, names(origins$choices),
        core_number(as = function(x, design) list(from_highest = identical(x, "highest"))),
        taken_by = "model", since = 3L,
        model_field(hint = "This matters when the trial climbs again after a de-escalation.")
      ),
      max_increase_after_dlt = setting(
        "Largest increase in dose after a DLT", increase, NULL, taken_by = "model", since = 3L,
        core_number(as = function(x, design) list(reach_after_dlt = dose_reach(design, TRUE))),
        model_field(blank = "The same", hint = "Applies as well, once any patient has had a DLT.")
      )
    )
  )
}

model_stop_settings <- function() {
  part <- function(part, ...) {
    field(..., part = part, fold = "Stopping and the MTD", blank = "Never")
  }
  stop_type <- function(example, text) {
    check <- function(x, name, design) check_stop(x, name, example)
    new_type(check, text, vector = TRUE, maker = "c")
  }
  list(
    stop_on_target = setting(
      "Stop when a dose is on target", stop_type(c(chance = 0.5, n = 6), on_target_text), NULL,
      core_number(c(1, Inf)), no_field, taken_by = "model", since = 2L, traits = "early stop",
      more_fields = list(
        on_target_chance = part(
          "chance", "Stop at this probability of being on target", "rate",
          hint = "Ends the escalation once the model is this sure of the current dose."
        ),
        on_target_n = part(
          "n", "With this many patients", "number", hint = "That dose must also have had this many."
        )
      )
    ),
    stop_too_toxic = setting(
      "Stop when the lowest dose is too toxic", taken_by = "model", since = 2L,
      stop_type(c(rate = 0.3, chance = 0.9), too_toxic_text), NULL, core_number(c(0.5, 1)),
      no_field, traits = "early stop", more_fields = list(
        too_toxic_rate = part(
          "rate", "Stop if the lowest dose's rate is above", "rate",
          hint = "The DLT rate at which even the lowest dose would be unacceptable."
        ),
        too_toxic_chance = part(
          "chance", "With a probability above", "rate", hint = "How sure the model must be of that."
        )
      )
    )
  )
}
