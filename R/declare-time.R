# The settings of a design in calendar time and of what follows its MTD; and those of
# i3p3_predict(), i3p3_backfill() and i3p3_accrual(). declare.R describes a record.

timing_field <- function(...) field(..., fold = "Pending outcomes and backfill")

calendar_number <- function(...) core_number(..., readers = "calendar")

pending_rules <- c(
  wait = "wait for every outcome", predict = "take the most probable decision",
  tite = "weigh each patient by the time followed"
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
        "The last two decide early, before the cohort has finished. The second is for designs with",
        "a decision table, and the third (time-to-event) for BOIN and CRM."
      ))
    ),
    backfill = setting(
      "Backfill", default = NULL, taken_by = "all", since = 2L,
      new_type(
        function(x, name, design) check_backfill(x), backfill_text, "flag", maker = "i3p3_backfill"
      ),
      calendar_number(as = function(x, design) declared_numbers(x, "i3p3_backfill", "calendar")),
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

days_type <- function() {
  new_type(function(x, name, owner) {
    if (inherits(x, "difftime")) x <- as.double(x, units = "days")
    check_positive(x, name, "days", 0.001, limits$window)
  })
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
    )
  )
}

accrual_settings <- function() {
  gaps <- choice_type(
    exponential = "at random (exponential)", uniform = "fairly regular (uniform)", fixed = "fixed"
  )
  more <- function(...) field(..., fold = "More on accrual")
  list(
    rate = setting(
      "Patients per 30 days", default = no_default,
      new_type(function(x, name, accrual) check_positive(x, name, "patients", 1e-6, 1e6)),
      core_number(as = function(x, accrual) list(mean_gap = accrual$per / x)),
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
    )
  )
}
