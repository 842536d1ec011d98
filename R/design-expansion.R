# The `expansion` setting: the part of a trial that follows the MTD.

#' An expansion cohort, or a randomised comparison of doses
#'
#' Describes the part of a trial that follows the MTD: more patients at one dose under a stopping
#' rule, or patients randomised between several doses, of which one is recommended. Give it to any
#' design as its `expansion`, or use it alone in [i3p3_table()], [i3p3_exact()],
#' [i3p3_sample_size()] and [i3p3_select_dose()]. `vignette("expansion")` plans and runs one trial.
#'
#' @section Rules:
#' * **Arms.** These are the MTD and the `arms - 1` doses below it, or those at the distances
#'   `below`. An arm that would fall below the lowest dose moves up to it, and arms at one dose
#'   become one. With no MTD there is no expansion. In a real trial, the arms are the doses that the
#'   committee chose, and the trial's own system randomises the patients.
#' * **`active`** moves the lowest arm down to the lowest dose that has at least `min_n` known
#'   responses and an observed rate of at least `active`, if that dose is lower. It counts the
#'   escalation's and the backfill's patients, as known when the expansion opens.
#' * **Toxicity.** At a *look*, which is a planned review of an arm, the arm closes together with
#'   all higher arms if the probability that its rate exceeds `tox_limit` is above `tox_cutoff`,
#'   under a Beta(1, 1) prior.
#' * **`false_stop`** replaces that rule with a Pocock-type bound, following Ivanova, Qaqish and
#'   Schell (2005). An arm closes when the binomial probability of at least its count, at the rate
#'   `tox_limit`, is at most a threshold. That threshold is the largest that keeps the probability
#'   of closing at any look within `false_stop`, for one arm whose true rate is `tox_limit`.
#' * **Futility.** At a look, an arm closes alone if the probability that its response rate is below
#'   `response_limit` is above `futility_cutoff`, under a Beta(1, 1) prior.
#' * **`toxic_at` and `futile_at`** replace those bounds with a protocol's own counts. Where an
#'   arm's totals are judged at a size that is no look, toxicity goes by the next look that has a
#'   count or, beyond the last look, by its share of the patients. Futility is not judged there.
#' * **Choice.** Among the arms that are open after the last look, the lowest dose whose response
#'   rate is within `margin` of the best is recommended, as in ROSE (Wang, Yuan and Liu). With
#'   `utility`, it is the dose with the highest posterior mean score, with a prior count of 1/4 for
#'   each of the four outcomes; a tie goes to the lower dose.
#'
#' The looks count only the expansion's own patients, and so does the choice, unless it is to
#' `pool`. Those patients never change the escalation's decisions or its MTD. The rules of `below`,
#' `active` and `pool` are this package's own, and are no published design. With either of the last
#' two, a design needs [i3p3_simulate()]. Used without a design, an expansion is judged on the arms
#' that it is given, and on their own patients. The result is advice to a committee, which also
#' weighs exposure and tolerability.
#'
#' @param n Whole number, at most 250. The evaluable patients in each arm.
#' @param arms Whole number from 1 to 4. The doses to compare; 1 expands the MTD alone.
#' @param looks Integer vector. The numbers of evaluable patients per arm at which the bounds are
#'   applied. `n` is always the last look. `looks = 3:20` monitors continuously from 3 patients on.
#' @param tox_limit Number between 0 and 1, or `NULL`. The highest acceptable rate of `event`.
#'   `NULL` means the target in a design, and no bound when the expansion is used alone.
#' @param tox_cutoff Number between 0 and 1. The posterior probability above which an arm closes for
#'   toxicity. 1 turns the bound off.
#' @param false_stop Number between 0 and 1, or `NULL`. In place of `tox_cutoff`, the highest
#'   probability of closing an arm whose true rate is `tox_limit`.
#' @param response_limit Number between 0 and 1, or `NULL` for no futility bound. The lowest
#'   response rate of interest.
#' @param futility_cutoff Number between 0 and 1. The posterior probability above which an arm
#'   closes for futility.
#' @param margin Number from 0 to 1. The loss in response rate that is accepted in order to
#'   recommend a lower dose. It is not used with `utility`.
#' @param utility Numeric vector of length 4, or `NULL`. The score of each outcome of a patient, as
#'   in `c(tox_only = 0, neither = 30, both = 50, response_only = 100)`.
#' @param event String. What counts as toxicity in the bound and in `utility`, such as
#'   `"grade 3 or worse event"`. When that is not the DLT, operating characteristics need
#'   `true_event`, and a trial's data need an `event` column.
#' @param below Integer vector or `NULL`. Each arm's distance below the MTD, in dose levels, such as
#'   `c(0, 2)`. It sets the number of `arms`. `NULL` means `0:(arms - 1)`.
#' @param active Number between 0 and 1, or `NULL`. The response rate that moves the lowest arm
#'   down.
#' @param min_n Whole number. The patients with known outcomes that a dose needs to count as active,
#'   and to be recommended. Without `pool`, a whole arm is always enough for the latter.
#' @param pool Logical. If `TRUE`, the final choice adds the escalation's and the backfill's
#'   patients at each arm's dose. `n` is still new patients. The comparison is then not wholly
#'   randomised.
#' @param toxic_at,futile_at Integer vector or `NULL`. A count for each look, `n` included, with
#'   `NA` for none. An arm closes with at least `toxic_at` events, or at most `futile_at` responses.
#'   They replace `tox_cutoff` or `false_stop`, and `futility_cutoff`. `tox_limit` and
#'   `response_limit` then only say which doses are acceptable in a scenario.
#' @param missing_response String. With `"failure"`, a patient who has left without an assessment
#'   has no response, from the end of the DLT window on. That is one with no response on record who
#'   is not evaluable for DLT or has a date of leaving, or one whose response is `NE`. A response
#'   that is still pending is never a failure.
#' @return An object of class `i3p3_expansion`. Printing it states its rules.
#' @references Ivanova A, Qaqish BF, Schell MJ (2005). Continuous toxicity monitoring in phase II
#'   trials in oncology. *Biometrics* 61, 540-545.
#'
#'   Wang S, Yuan Y, Liu S (2025). Randomized optimal selection design for dose optimization.
#'   *Biometrics* 81(4), ujaf124.
#' @family expansion
#' @export
#' @examples
#' # Two doses, 20 patients each, with a look at 10
#' comparison <- i3p3_expansion(20, looks = 10, response_limit = 0.2)
#' i3p3_design(0.3, doses = c(10, 20, 40, 80), expansion = comparison)
#'
#' # The MTD alone, monitored after every patient
#' i3p3_expansion(20, arms = 1, looks = 1:20, tox_limit = 0.2, false_stop = 0.05)
#'
#' # The MTD against the lowest dose with 30% responses, under a protocol's own bounds
#' i3p3_expansion(20, looks = c(6, 12), active = 0.3, toxic_at = c(3, 5, 7), futile_at = c(NA, 0,
#' 2))
i3p3_expansion <- with_defaults("i3p3_expansion", function(
    n, arms, looks, tox_limit, tox_cutoff, false_stop, response_limit, futility_cutoff, margin,
    utility, event, below, active, min_n, pool, toxic_at, futile_at, missing_response) {
  check_given(missing(n), "n", "20")
  if (missing(arms) && length(below) %in% seq_len(limits$arms)) arms <- length(below)
  check_one_bound("toxicity", list(
    toxic_at = toxic_at, false_stop = false_stop, tox_cutoff = if (!missing(tox_cutoff)) tox_cutoff
  ))
  check_one_bound("futility", list(
    futile_at = futile_at, futility_cutoff = if (!missing(futility_cutoff)) futility_cutoff
  ))
  own <- length(c(toxic_at, futile_at)) > 0L
  if (own && is_numbers(looks) && is.unsorted(looks, strictly = TRUE)) {
    abort_argument("looks", looks, "in increasing order", "Your own bounds go with them in turn.")
  }
  warn_own_bounds(new_setting_object("i3p3_expansion"))
})

warn_own_bounds <- function(expansion) {
  odd <- function(name, problem) {
    warn_i3p3(
      sprintf("`%s = %s` %s.", name, show_value(as.double(expansion[[name]])), problem),
      sprintf("Check it against the looks, at %s patients.", enumerate_some(expansion$looks)),
      class = "i3p3_odd_bounds"
    )
  }
  for (name in c("toxic_at", "futile_at")) {
    if (is.unsorted(expansion[[name]], na.rm = TRUE)) {
      odd(name, "falls from one look to a later one")
    }
  }
  if (any(expansion$futile_at == expansion$looks, na.rm = TRUE)) {
    odd("futile_at", "closes every arm")
  }
  expansion
}

# `ways` has the arguments that can set this kind of bound; those not given are NULL.
check_one_bound <- function(kind, ways) {
  ways <- Filter(Negate(is.null), ways)
  if (length(ways) > 1L) {
    abort_clash(
      names(ways)[1L], ways[[1L]], names(ways)[2L], ways[[2L]],
      sprintf("Each sets the %s bound in its own way. Give one of the two.", kind)
    )
  }
}

check_own_bounds <- function(x, name, fewest, looks) {
  at <- sprintf("The looks are at %s patients.", enumerate_some(looks))
  if (!(is.numeric(x) || is.logical(x) && all(is.na(x))) || length(x) != length(looks)) {
    abort_argument(
      name, x, paste0(count_of(length(looks), "count"), ", one for each look"),
      paste(at, "Give `NA` where there is no bound."),
      plain = paste(at, "Give a count or a dash for each.")
    )
  }
  if (any(x != round(x) | x < fewest | x > looks, na.rm = TRUE)) {
    abort_argument(
      name, x, sprintf("whole numbers from %d to the patients at each look", fewest), at
    )
  }
  as.integer(x)
}

check_looks <- function(looks, n) {
  if (!is_numbers(looks) || any(looks != round(looks) | looks < 1 | looks > n)) {
    abort_argument(
      "looks", looks, sprintf("whole numbers from 1 to the size of an arm, which is %d", n),
      "A look is a number of evaluable patients in each arm, not in all arms together."
    )
  }
  sort(unique(c(as.integer(looks), n)))
}

# A patient's four outcomes, in the order that the core uses.
outcome_names <- c("tox_only", "neither", "both", "response_only")

check_utility <- function(utility) {
  given <- names(utility) %||% outcome_names
  if (!is_numbers(utility, 4L) || any(abs(utility) > 1000) || !setequal(given, outcome_names)) {
    abort_argument(
      "utility", utility, paste("four scores from -1,000 to 1,000 for", enumerate(outcome_names)),
      "For example: `utility = c(tox_only = 0, neither = 30, both = 50, response_only = 100)`.",
      plain = "Give four scores, each from -1,000 to 1,000."
    )
  }
  scores <- stats::setNames(as.double(utility), given)[outcome_names]
  if (scores[["tox_only"]] > scores[["response_only"]]) {
    abort_i3p3(
      sprintf(
        "`utility` scores `tox_only` (%s) above `response_only` (%s).",
        number(scores[["tox_only"]]), number(scores[["response_only"]])
      ),
      "A higher score is a better outcome, and a response without toxicity is the best.",
      argument = "utility",
      plain = "Toxicity only cannot score above response only. A higher score is a better outcome."
    )
  }
  scores
}

check_event <- function(event) {
  if (!is_string(event) || !nzchar(trimws(event)) || nchar(event) > 200L) {
    abort_argument(
      "event", event, "one string of at most 200 characters",
      "Name what is counted, as in `event = \"grade 3 or worse event\"`."
    )
  }
  event <- trimws(as.vector(event))
  if (grepl("^(dlt|dose.limiting toxicit(y|ie))s?$", event, ignore.case = TRUE)) "DLT" else event
}

is_expansion <- function(x) is_setting(x, "i3p3_expansion")

# The expansion of a design remembers the design's `target`, so that `design$expansion` has the same
# bounds when it is used alone.
check_expansion <- function(expansion, target = attr(expansion, "target")) {
  if (is.null(expansion) || isFALSE(expansion)) {
    return(NULL)
  }
  if (!is_expansion(expansion)) {
    abort_argument(
      "expansion", expansion, "`NULL` or made by `i3p3_expansion()`",
      "For example: `expansion = i3p3_expansion(n = 20, arms = 2)`."
    )
  }
  checked <- suppressWarnings(made_again(expansion, "i3p3_expansion"), classes = "i3p3_odd_bounds")
  if (is.null(checked$tox_limit)) attr(checked, "target") <- target
  checked
}

with_default_limit <- function(expansion) {
  target <- attr(expansion, "target")
  if (!is.null(target)) expansion$tox_limit <- check_probability(target, "tox_limit")
  attr(expansion, "target") <- NULL
  expansion
}

# The expansion of a checked design with its limit filled in, or NULL.
design_expansion <- function(design) with_default_limit(design[["expansion"]])

# An expansion that is used without a design, and so has no target to fall back on.
check_lone_expansion <- function(expansion) {
  expansion <- with_default_limit(check_expansion(expansion))
  if (!is.null(expansion$false_stop) && is.null(expansion$tox_limit)) {
    abort_i3p3(
      "`false_stop` needs a `tox_limit` when the expansion is used without a design.",
      "Give the highest acceptable rate, as in `tox_limit = 0.3`.", argument = "tox_limit"
    )
  }
  expansion
}

without_expansion <- function(design) {
  design["expansion"] <- list(NULL)
  design
}

monitors_dlt <- function(expansion) expansion$event == "DLT"

has_toxicity_bound <- function(expansion) {
  if (!is.null(expansion[["toxic_at"]])) {
    return(!all(is.na(expansion$toxic_at)))
  }
  !is.null(expansion$tox_limit) && !isTRUE(expansion$tox_cutoff == 1)
}

has_futility_bound <- function(expansion) {
  if (!is.null(expansion[["futile_at"]])) {
    return(!all(is.na(expansion$futile_at)))
  }
  !is.null(expansion$response_limit) && expansion$futility_cutoff < 1
}

has_own_bounds <- function(expansion) {
  length(c(expansion[["toxic_at"]], expansion[["futile_at"]])) > 0L
}

uses_responses <- function(expansion) {
  expansion$arms > 1L || !is.null(expansion$response_limit) || !is.null(expansion$utility) ||
    has_futility_bound(expansion)
}

is_continuous <- function(looks) length(looks) > 2L && all(diff(looks) == 1L)

# The expansion with `n` patients per arm. Its looks keep their shares of the arm, except that
# continuous monitoring stays continuous.
resize_expansion <- function(expansion, n) {
  looks <- pmax(as.integer(floor(expansion$looks * n / expansion$n + 0.5)), 1L)
  if (is_continuous(expansion$looks)) {
    looks <- seq(if (expansion$looks[1L] == 1L) 1L else looks[1L], n)
  }
  looks <- unique(looks)
  if (has_own_bounds(expansion)) expansion <- rescale_own_bounds(expansion, looks)
  expansion[c("n", "looks")] <- list(n, looks)
  expansion
}

# Each bound keeps its share of the look that is nearest to the new one, as a part of the arm.
rescale_own_bounds <- function(expansion, looks) {
  distances <- abs(outer(looks / max(looks), expansion$looks / expansion$n, `-`))
  nearest <- max.col(-distances, "first")
  scaled <- function(counts, round) {
    if (!is.null(counts)) as.integer(round(counts[nearest] * looks / expansion$looks[nearest]))
  }
  expansion[c("toxic_at", "futile_at")] <- list(
    scaled(expansion$toxic_at, ceiling), scaled(expansion$futile_at, floor)
  )
  expansion
}

expansion_numbers <- function(expansion) {
  # A result that an earlier release saved holds an expansion without the later settings.
  if (is.null(expansion[["min_n"]])) expansion <- check_expansion(expansion)
  c(declared_numbers(expansion, "i3p3_expansion"), uses_responses = uses_responses(expansion))
}

# A data frame with a row per look: `n`, `toxic_at` and `futile_at`.
expansion_bounds <- function(expansion) {
  new_frame(core_expansion_bounds(expansion_numbers(expansion)))
}

#' @export
format.i3p3_expansion <- function(x, ...) {
  sprintf(
    "%s of %d%s", count_of(x$arms, "arm"), x$n, paste0(collapse = "", sprintf(", %s", c(
      if (length(x$looks) > 1L) count_of(length(x$looks), "look"),
      if (!is.null(x[["below"]])) paste(enumerate(x$below), "below"),
      if (!is.null(x[["active"]])) paste("active at", percent(x$active)),
      if (pools_patients(x)) "pooled", if (has_own_bounds(x)) "own bounds"
    )))
  )
}

# Those of "response" and "event" on which the design's results depend.
needed_outcomes <- function(design) {
  expansion <- design[["expansion"]]
  responses <- !is.null(expansion) && uses_responses(expansion)
  c(
    if (responses || isTRUE(design$backfill$needs_response)) "response",
    if (!is.null(expansion) && !monitors_dlt(expansion)) "event"
  )
}
