# The settings of a design in calendar time and of what follows its MTD; and those of
# i3p3_predict(), i3p3_backfill() and i3p3_accrual(). declare.R describes a record.

timing_field <- function(...) field(..., fold = "Pending outcomes and backfill")

calendar_number <- function(...) core_number(..., readers = "calendar")

pending_rules <- c(
  wait = "wait for every outcome", predict = "take the most probable decision",
  tite = "weigh each patient by the time followed", rolling = "enrol up to six (rolling six)"
)

timing_settings <- function() {
  list(
    window = setting(
      "DLT window, in days", days_type(), NULL, calendar_number(NaN), taken_by = "all", since = 2L,
      field(
        start = "28", blank = "Not stated",
        hint = "How long each patient is observed for a DLT."
      )
    ),
    pending = setting(
      "Rule while outcomes are pending", default = "wait", taken_by = "all", since = 2L,
      new_type(
        function(x, name, design) check_pending(x), pending_text, "choice", choices = pending_rules,
        maker = "i3p3_predict"
      ),
      calendar_number(as = function(x, design) {
        declared_numbers(predict_limits(design), "i3p3_predict", "calendar")
      }),
      timing_field(value = pending_rule, hint = paste(
        "All but the first go on before the cohort has finished. The second is for the interval",
        "designs, the third (time-to-event) for BOIN and CRM, and the last for 3+3."
      ))
    ),
    backfill = setting(
      "Backfill", default = NULL, taken_by = "all", since = 2L,
      new_type(
        function(x, name, design) check_backfill(x, design), backfill_text, "flag",
        maker = "i3p3_backfill"
      ),
      calendar_number(as = function(x, design) {
        c(declared_numbers(x, "i3p3_backfill", "calendar"), backfill_from = backfill_start(design))
      }),
      timing_field(
        "Backfill lower doses", value = function(design) !is.null(design$backfill),
        hint = "Patients who arrive while no cohort is open get a lower dose that has been cleared."
      )
    ),
    expansion = setting(
      "Expansion", default = NULL, taken_by = "all", since = 3L,
      new_type(
        function(x, name, design) check_expansion(x, design$target), format, "choice",
        maker = "i3p3_expansion"
      ),
      calendar_number(as = function(x, design) list(plans_expansion = !is.null(x))),
      field(
        "After the MTD is found", value = expansion_choice,
        choices = c(
          "The trial ends" = "", "Expand one dose" = "one", "Randomise between doses" = "yes"
        ),
        implies = list(one = list(arms = 1), yes = list()),
        hint = "An expansion treats more patients at the MTD, or compares it with lower doses."
      )
    ),
    late_dlt = setting(
      "DLTs after the window", choice_type(count = "counted", report = "reported, and not counted"),
      "count", calendar_number(as = function(x, design) list(counts_late_dlt = x == "count")),
      taken_by = "all", since = 3L,
      field(fold = "Safety", hint = "Whether a DLT that begins after the window decides doses.")
    ),
    amendments = setting(
      "Amendments", default = NULL, core = not_in_core, taken_by = "all", since = 3L,
      new_type(function(x, name, design) check_amendments(x, design), typed = "hidden"),
      field(fold = "Amendments", editor = "amendments_ui", value = function(design) NULL)
    )
  )
}

stagger_settings <- function() {
  cohorts <- function(...) field(..., fold = "Single patients, and cohorts")
  list(
    stagger = setting(
      "Days between first doses in a cohort", default = NULL, taken_by = "all", since = 4L,
      new_type(function(x, name, design) check_stagger(x), typed = "numbers", vector = TRUE),
      calendar_number(numeric()), cohorts(blank = "No staggering", hint = paste(
        "After the first patient, after the second, and so on; the last repeats. For a sentinel",
        "who is watched for two weeks: 14, 0."
      ))
    ),
    stagger_all = setting(
      "Stagger every cohort", flag_type(), FALSE, calendar_number(), taken_by = "all", since = 4L,
      cohorts(hint = "Otherwise only the first cohort at each dose is staggered.")
    )
  )
}

in_days <- function(x) if (inherits(x, "difftime")) as.double(x, units = "days") else x

days_type <- function() {
  new_type(function(x, name, owner) check_positive(in_days(x), name, "days", 0.001, limits$window))
}

predict_settings <- function() {
  predicting <- function(...) timing_field(..., when = c(pending = "predict"))
  list(
    escalate = setting(
      "Probability needed to escalate", rate_type(allow = 0:1), 1, calendar_number(),
      predicting(hint = "At 100%, escalate early only if no pending outcome could change that.")
    ),
    deescalate = setting(
      "Pause if the probability of de-escalation is above", rate_type(allow = 0:1), 0.15,
      calendar_number(), predicting(hint = "Otherwise more patients may have the same dose.")
    )
  )
}

backfill_settings <- function() {
  filling <- function(...) timing_field(..., when = c(backfill = "yes"))
  conflicts <- choice_type(
    pool = "pool the doses, as in BF-BOIN", lowest = "go below the lowest dose that is too toxic"
  )
  list(
    cap = setting(
      "Most patients on a backfilled dose", count_type(), 12,
      calendar_number(list(backfill_cap = 0), function(x, backfill) list(backfill_cap = x)),
      filling(hint = "The dose's own cohorts count towards this.")
    ),
    needs_response = setting(
      "Only at or above a dose with a response", flag_type(), FALSE, calendar_number(FALSE),
      filling(hint = "Spares patients the doses that have shown no activity.")
    ),
    total = setting(
      "Most backfill patients in the trial", count_type(infinite = TRUE, limits$patients), Inf,
      calendar_number(list(backfill_total = Inf), function(x, backfill) list(backfill_total = x)),
      filling(blank = "No limit", hint = "They are in addition to the escalation's patients.")
    ),
    # The design knows its levels, so it checks this one and gives it to the core.
    from = setting(
      "Lowest level to backfill", default = NULL, core = not_in_core,
      new_type(function(x, name, backfill) check_level_name(x, name), typed = "label"),
      filling(
        name = "backfill_from", alias = "from", blank = "The lowest",
        hint = "Spares patients the doses that are thought too low to be active."
      )
    ),
    conflict = setting(
      "If a lower dose looks more toxic", conflicts, names(conflicts$choices),
      calendar_number(
        list(backfill_pools = TRUE), function(x, backfill) list(backfill_pools = x == "pool")
      ),
      filling(hint = "Pooling can let the trial escalate past a dose whose own data call for less.")
    )
  )
}

accrual_settings <- function() {
  gaps <- choice_type(
    exponential = "at random (exponential)", uniform = "fairly regular (uniform)", fixed = "fixed"
  )
  patients <- new_type(function(x, name, accrual) check_positive(x, name, "patients", 1e-6, 1e6))
  more <- function(...) field(..., fold = "More on accrual")
  list(
    rate = setting(
      "Patients per 30 days", default = no_default,
      patients, core_number(as = function(x, accrual) list(mean_gap = accrual$per / x)),
      field(start = "3", hint = "How many eligible patients all the sites together can offer.")
    ),
    per = setting("Days of that rate", days_type(), 30, not_in_core, no_field),
    gaps = setting(
      "Gaps between patients", gaps, names(gaps$choices), choice_number(gaps),
      more(hint = "How evenly patients arrive.")
    ),
    late_share = setting(
      "DLTs in the window's second half", rate_type(), 0.5, core_number(),
      more(hint = "Raise this for a drug whose toxicity comes late.")
    ),
    not_evaluable = setting(
      "Patients who prove not evaluable", default = 0, core = core_number(),
      new_type(
        function(x, name, accrual) check_number(check_probability(x, name, 0), name, 0, 0.9),
        percent, "rate"
      ),
      more(hint = "They leave during the window without a DLT, and are replaced.")
    ),
    hold = setting(
      "One patient waits while accrual is paused", flag_type(), FALSE, core_number(),
      more(hint = "Otherwise a patient who finds no open place is turned away.")
    ),
    halt = setting(
      "Stop filling a cohort when the advice would", flag_type(), FALSE, core_number(),
      more(hint = "Otherwise each cohort is filled, even after DLTs in its first patients.")
    ),
    review = setting(
      "Days for the committee's review", default = 0, core = core_number(),
      new_type(function(x, name, accrual) check_number(in_days(x), name, 0, limits$window)),
      field(hint = "From the outcome that allows a decision until the next cohort opens.")
    ),
    response_days = setting(
      "Days until a response is known", days_type(), NULL, core_number(0), more(
        blank = "The DLT window", hint = "From the first dose to the tumour assessment.",
        idle = function(design, values) {
          if (!"response" %in% needed_outcomes(design)) "no rule uses responses."
        }
      )
    ),
    expansion_rate = setting(
      "Patients per 30 days in the expansion", patients, NULL,
      core_number(as = function(x, accrual) {
        list(expansion_gap = accrual$per / (x %||% accrual$rate))
      }),
      more(
        blank = "The same rate", hint = "An expansion often opens more sites.",
        idle = function(design, values) if (is.null(design$expansion)) "there is no expansion."
      )
    )
  )
}
