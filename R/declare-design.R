# The settings of a design's aim, doses, size and rules. declare.R describes a record.

dose_settings <- function() {
  c(
    list(
      target = setting(
        "Target DLT rate", rate_type(), no_default, core_number(), taken_by = "all",
        field(
          start = "30%", short = TRUE, idle = only_scores("target"),
          hint = "The rate of dose-limiting toxicity at the dose that you seek (the MTD)."
        )
      ),
      ei = setting(
        "Equivalence interval", taken_by = "all", default = quote(target + c(-0.05, 0.05)),
        new_type(
          function(x, name, design) check_ei(x, design$target), percent_range, "rates",
          vector = TRUE
        ),
        core_number(), field(
          blank = "Target \u00b1 5%", short = TRUE, idle = only_scores("ei"),
          hint = "The DLT rates that count as on target, such as 25% to 35%."
        )
      ),
      doses = setting(
        "Doses", new_type(function(x, name, design) x, typed = "hidden", vector = TRUE), NULL,
        not_in_core, taken_by = "all", more_fields = drug_fields(), field(
          name = "dose_table", alias = "levels", editor = "doses_ui",
          start = paste0("|", c(10, 20, 40, 80, 120), " mg||", collapse = "\n"),
          hint = "Give each dose its unit. Mark the one at which the trial starts."
        )
      ),
      levels = setting(
        "Level names", taken_by = "all", since = 2L, default = NULL, core = not_in_core,
        new_type(function(x, name, design) check_levels(x, design$doses), vector = TRUE), no_field
      ),
      added = setting(
        "Levels added during the trial", taken_by = "all", since = 2L, default = NULL,
        new_type(function(x, name, design) check_added(x, design), typed = "added"), not_in_core,
        field(
          fold = "Amendments", only_filled = TRUE,
          hint = "These are in the table of doses, but were not there at the start."
        )
      ),
      start = setting(
        "Starting dose", level_type(function(x, name, design) check_start(x, design)), 1,
        core_number(as = function(x, design) start_position(design)), taken_by = "all",
        field(hidden = TRUE)
      )
    ),
    titration_settings()
  )
}

two_drugs_of <- function(design) if (length(design[["drugs"]]) == 2L) as.list(design$drugs)

only_scores <- function(name) {
  function(design, values) {
    if (name %in% design_kind(design)$only_scores(design)) {
      "it decides no dose in this design, and only says which dose counts as correct in step 2."
    }
  }
}

drug_fields <- function() {
  drug <- function(label, start, i) {
    field(
      label, "text", start = start, short = TRUE, when = c(two_drugs = "yes"),
      hint = "Its name.", value = function(design) names(two_drugs_of(design))[i]
    )
  }
  list(
    two_drugs = field(
      "Two drugs in combination", "flag", value = function(design) !is.null(two_drugs_of(design)),
      hint = "Each level then has a dose of both, and neither may fall from one level to the next."
    ),
    drug = drug("First drug", "A", 1L), partner = drug("Second drug", "B", 2L)
  )
}

titration_settings <- function() {
  titrating <- function(...) {
    field(..., fold = "Single patients, and cohorts", when = c(titration = "yes"))
  }
  list(
    titration = setting(
      "Accelerated titration", flag_type(), FALSE, core_number(), taken_by = "all", field(
        fold = "Single patients, and cohorts",
        hint = "Treat one patient at each dose until the first DLT, and full cohorts from then on."
      )
    ),
    titration_to = setting(
      "Highest dose of titration", level_type(), NULL, taken_by = "all", since = 2L,
      core_number(Inf, function(x, design) titration_end(design)),
      titrating(blank = "The top level", hint = "The last level that is given to a single patient.")
    ),
    titration_moderate = setting(
      "Moderate toxicities that end titration", count_type(infinite = TRUE), Inf,
      core_number(Inf, readers = c("engine", "calendar")), taken_by = "all", since = 2L,
      titrating(
        blank = "No limit", hint = "Full cohorts begin once this many patients have had grade 2."
      )
    )
  )
}

size_settings <- function() {
  list(
    n_max = setting(
      "Sample size", count_type(), 30, core_number(limits$patients), taken_by = "sample_size",
      traits = "cap", field(
        "Patients", start = "30", short = TRUE,
        hint = "How many the escalation may treat."
      )
    ),
    cohort_size = setting(
      "Cohort size", taken_by = "sample_size", default = 3,
      new_type(function(x, name, design) check_cohort_size(x), cohort_size_text, "sizes"),
      core_number(
        cohort_size_numbers, function(x, design) cohort_size_numbers(design),
        c("engine", "calendar")
      ),
      field(
        start = "3", short = TRUE, alias = "sizes", value = cohort_sizes,
        hint = "Such as 3 or 3-6. A list is used in turn."
      ),
      more_fields = list(random_cohort = field(
        "Draw each cohort's size at random", "flag", fold = "Single patients, and cohorts",
        hint = "From a list of sizes, such as 2, 4. A range needs no tick.",
        value = function(design) is_random_cohort(design$cohort_size)
      ))
    )
  )
}

cohort_size_numbers <- function(design) {
  list(cohort_size = cohort_sizes(design), random_sizes = is_random_cohort(design[["cohort_size"]]))
}

rule_settings <- function() c(safety_settings(), stopping_settings(), interval_settings())

safety_settings <- function() {
  safety <- function(...) field(..., fold = "Safety")
  list(
    min_evaluable = setting(
      "Patients needed to escalate", count_type(), 1, core_number(1L), taken_by = "sample_size",
      since = 2L, safety(hint = "With fewer known outcomes at a dose, the next cohort stays there.")
    ),
    exclusion_cutoff = setting(
      "Probability above which a dose is excluded", rate_type(allow = 1), 0.95, core_number(1),
      taken_by = "sample_size", safety(
        hint = "A dose this likely to be too toxic is never given again, nor is any above it."
      )
    ),
    exclusion_min_n = setting(
      "Patients needed to exclude a dose", count_type(infinite = TRUE), 1, core_number(Inf),
      taken_by = "sample_size", safety(
        hint = "A dose with fewer patients is never excluded.",
        idle = function(design, values) {
          if (isTRUE(design$exclusion_cutoff == 1)) "a probability of 100% excludes no dose."
        }
      )
    ),
    lowest_cutoff = setting(
      "Stricter probability at the lowest dose", rate_type(), NULL, core_number(1),
      taken_by = "sample_size", since = 2L,
      safety(hint = "Stops the trial sooner if even the lowest dose looks too toxic. Such as 90%.")
    )
  )
}

stopping_settings <- function() {
  count <- count_type(infinite = TRUE)
  stopping <- function(...) field(..., fold = "Stopping and the MTD")
  list(
    stop_consecutive = setting(
      "Consecutive patients at a dose that end the escalation", count, Inf, core_number(Inf),
      taken_by = "sample_size", traits = "early stop", stopping(
        blank = "No limit", hint = "It ends if this many in a row had one dose, and it would stay."
      )
    ),
    stop_at_n = setting(
      "Patients at a dose that end the escalation, on a stay", count, Inf, core_number(Inf),
      taken_by = "sample_size", traits = "early stop", stopping(
        blank = "No limit", hint = "It ends if a dose has this many, and the trial would stay."
      )
    ),
    max_at_dose = setting(
      "Most patients at a dose", count, Inf, core_number(Inf), taken_by = "sample_size", since = 3L,
      traits = c("cap", "early stop"), stopping(
        blank = "No limit",
        hint = "The escalation ends if the next cohort's dose is full. A cohort is cut to fit."
      )
    ),
    mtd_min_n = setting(
      "Patients needed at the MTD", count_type(), 1, core_number(1L), taken_by = "sample_size",
      since = 2L, stopping(hint = "A dose with fewer patients cannot be the MTD. Many ask for 6.")
    )
  )
}

interval_settings <- function() {
  weights <- choice_type(
    precision = "inverse of the posterior variance", variance = "posterior variance",
    n = "number of patients"
  )
  variants <- choice_type(
    paper = "returns to the dose below an excluded one, for 6 patients",
    previous = "never returns to a lower dose", expand = "the MTD always has 6 patients"
  )
  list(
    overrides = setting(
      "Exceptions to the dosing rules", taken_by = "interval", default = NULL,
      new_type(function(x, name, design) check_overrides(x), overrides_text, "cells"),
      core_number(numeric(), function(x, design) cell_numbers(x)),
      field(fold = "Safety", hint = "Changes cells of the table. Such as 1 of 2: D; 2 of 6: S.")
    ),
    mtd_cap = setting(
      "MTD's estimate must not be above the equivalence interval", flag_type(), TRUE,
      core_number(TRUE), taken_by = "isotonic", field(
        "Rule out an MTD that looks too toxic", "yes_no", fold = "Stopping and the MTD",
        choices = c("As is usual for the design" = "", "Yes" = "yes", "No" = "no"),
        hint = paste(
          "If yes, a dose whose estimated DLT rate is above the interval cannot be the MTD. Of",
          "these designs, only BOIN usually says no."
        )
      )
    ),
    mtd_weights = setting(
      "Weights in the isotonic regression", weights, names(weights$choices),
      choice_number(weights, unset = 1L), taken_by = "isotonic", field(
        fold = "Stopping and the MTD",
        hint = "For the statistician: how doses are averaged where the observed rates fall."
      )
    ),
    boundaries = setting(
      "Escalation and de-escalation boundaries", taken_by = "boin", default = NULL,
      new_type(
        function(x, name, design) check_boundaries(x, design$target),
        function(x) enumerate(percent(x, 5L)), "rates", derives = TRUE, vector = TRUE
      ),
      core_number(readers = c("engine", "calendar")), field(
        fold = "Safety", blank = "The optimal pair",
        hint = "Escalate at or below the first DLT rate; de-escalate at or above the second."
      )
    ),
    variant = setting(
      "Variant of 3+3", variants, names(variants$choices),
      core_number(as = function(x, design) {
        if (is_rolling(design)) length(variants$choices) + 1L else match(x, names(variants$choices))
      }),
      taken_by = "three_plus_three", since = 2L, field(
        hint = "Protocols differ in how a 3+3 trial ends. Choose what yours says.",
        idle = function(design, values) if (is_rolling(design)) "the rolling six has its own end."
      )
    )
  )
}

table_settings <- function() {
  list(
    rule = setting(
      "Decision table", default = no_default, field = no_field, taken_by = "own_table",
      new_type(function(x, name, design) check_rule(x, design), function(x) "its own"),
      core_number(as = function(x, design) match(x$decision, decisions)), since = 3L
    ),
    name = setting(
      "Name", new_type(function(x, name, design) check_name(x), typed = "text"), "Custom",
      not_in_core, no_field, taken_by = "own_table", since = 3L
    )
  )
}
