# How patients arrive in a simulated trial: `i3p3_accrual()` and its checks.

#' The accrual of patients
#'
#' A value for the `accrual` of [i3p3_simulate()], which then runs each trial in calendar time. The
#' design needs a `window`. [i3p3_time] describes how time is simulated.
#'
#' @param rate Positive number. The mean number of patients who arrive in `per` days. It must give
#'   from 0.001 to 1,000 patients in a design's window.
#' @param per Positive number of days.
#' @param gaps String. The distribution of the time from one patient to the next: `"exponential"`,
#'   `"uniform"` from 0 to twice the mean, or `"fixed"`.
#' @param late_share Number between 0 and 1. The share of the DLTs that fall in the second half of
#'   the window.
#' @param not_evaluable Number from 0 to 0.9. The probability that a patient leaves during the
#'   window, unless a DLT comes first. Such a patient is not counted, and is replaced.
#' @param hold Logical. If `FALSE`, patients who arrive when no cohort is open are turned away. If
#'   `TRUE`, one patient waits until a cohort opens, and the time to the next arrival is counted
#'   from then. A day on which follow-up alone ends a wait is found by halving the time to the next
#'   outcome 16 times or, with a `review`, 32 times.
#' @param halt Logical. If `FALSE`, a cohort that has begun is always filled, so a patient can get a
#'   dose that has meanwhile met the exclusion rule. If `TRUE`, each patient is treated as
#'   [i3p3_next_dose()] would advise on that day: a cohort takes no further patient once its dose is
#'   excluded, nor while that dose is closed or a DLT in the cohort calls for de-escalation.
#' @param review Number of days. A cohort opens this long after the design could first decide on it,
#'   and an expansion this long after the escalation's last assessment. Like `response_days`, it
#'   may be at most 100 windows.
#' @param response_days Positive number or `NULL` for the window. The days from a first dose until
#'   the response is known. As in a real trial, none counts before the end of its patient's window.
#' @param expansion_rate Positive number or `NULL` for `rate`. The patients who arrive in `per` days
#'   during an expansion.
#' @return An object of class `i3p3_accrual`.
#' @family calendar time
#' @export
#' @examples
#' designs <- i3p3_vary(i3p3_design(0.3, window = 28), pending = c("wait", "predict"))
#' oc <- i3p3_simulate(designs, c(0.05, 0.1, 0.2, 0.3, 0.45), accrual = i3p3_accrual(3), seed = 1)
#' summary(oc)[c("design", "pcs", "duration", "turned_away")]
i3p3_accrual <- with_defaults("i3p3_accrual", function(
    rate, per, gaps, late_share, not_evaluable, hold, halt, review, response_days, expansion_rate) {
  check_given(missing(rate), "rate", "3")
  new_setting_object("i3p3_accrual")
})

check_accrual <- function(accrual, designs) {
  if (is.null(accrual)) {
    return(NULL)
  }
  if (!is_setting(accrual, "i3p3_accrual")) {
    abort_argument(
      "accrual", accrual, "made by `i3p3_accrual()`",
      "For 3 patients in 30 days: `accrual = i3p3_accrual(rate = 3, per = 30)`."
    )
  }
  accrual <- made_again(accrual, "i3p3_accrual")
  for (name in names(designs)) check_for_window(accrual, designs[[name]][["window"]], name)
  accrual
}

check_for_window <- function(accrual, window, name) {
  if (is.null(window)) {
    abort_i3p3(
      sprintf("`accrual` needs a `window`, and design %s has none.", quote_text(name)),
      "Give the design the days for which each patient is observed for a DLT, as in `window = 28`.",
      argument = "window", plain = "It is needed to simulate the arrival of patients."
    )
  }
  for (rate in c("rate", "expansion_rate")) check_pace(accrual, rate, window)
  for (days in c("review", "response_days")) check_in_windows(accrual[[days]], days, window)
}

# The limits keep the arrivals in a window, and so the steps of a trial, finite.
check_pace <- function(accrual, name, window) {
  pace <- accrual[[name]] / accrual$per * window
  if (length(pace) > 0L && is_above(max(pace, 1 / pace) / limits$pace, 1)) {
    abort_i3p3(
      sprintf(
        "With `%s = %s` and `per = %s`, %s patients come in a window of %s.", name, accrual[[name]],
        accrual$per, number(pace, 3L), count_of(window, "day")
      ),
      sprintf(
        "The limits are %s and %s. `per` and `window` are both in days.", number(1 / limits$pace),
        number(limits$pace)
      ),
      argument = name,
      plain = sprintf(
        "%s patients would come in one DLT window. The limits are %s and %s.", number(pace, 3L),
        number(1 / limits$pace), number(limits$pace)
      )
    )
  }
}
