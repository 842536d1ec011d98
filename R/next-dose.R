#' The dose for the next cohort
#'
#' Applies the design's rules to the trial so far, with the same code as the simulator, and gives
#' the next step and the reason for it.
#'
#' The advice starts from what happened. Cohorts may have any size, and doses may differ from
#' earlier advice; each such departure is listed. After [i3p3_amend()], each cohort is judged by the
#' settings that applied to it. An exclusion is permanent, even if the dose was given again.
#' Patients who are not evaluable are left out, also from the count towards `n_max`.
#'
#' An unknown outcome is never read as no DLT. One that is pending at the current dose gives
#' `"wait"`, as do outcomes pending at other doses if they could change the advice; otherwise they
#' are left out with a note. Once two or more known outcomes at a dose meet the exclusion rule,
#' no further patient is given that dose, even if titration has not filled its cohort.
#'
#' @section Findings:
#' `$findings` has a row for each remark on the trial: its `level`, a `code` that programs can rely
#' on, the ids of any `patient`, the position of its `dose` if it has one, and its `text`, which may
#' be reworded in a later release. No finding changes a decision. The levels are:
#'
#' * `"caution"`: a conflict in the data or a guess, where the other reading changes the answer.
#'   Only this is marked in the headline. Examples are follow-up that was not checked, an escalation
#'   on a cohort that was cut short, and a DLT that is not counted but would change the dose.
#' * `"check"`: a point to check. These are the entries that were not understood on patients who
#'   decide the answer (see [i3p3_read_trial()]), and the weak points that a well-run trial can
#'   have: an MTD on fewer than 6 patients, a lower dose whose own data call for de-escalation, a
#'   model that escalates after a toxic cohort, or a pending outcome that could lower the dose.
#' * `"departure"`: what was not done as the design says.
#' * `"note"`: anything else that is unknown or was assumed.
#'
#' @section In calendar time:
#' With a `window` in the design, an outcome of no DLT is pending until the patient has been
#' followed for the whole window: from `start_date` to `as_of`, or for `followup` days if that is
#' less. `pending` and `backfill` follow the rules of [i3p3_time].
#'
#' Each earlier decision is judged on what was known at the next cohort's first dose. Where the data
#' do not say, as for a DLT with no `dlt_date`, a design with `pending` or `backfill` gives a note
#' in place of a departure. A DLT after the window counts or not as the design's `late_dlt` says.
#'
#' A dose is excluded on the first day on which its patients meet the exclusion rule, with those who
#' are pending counted as free of DLT. In a design without `pending` or `backfill`, the finished
#' patients must meet it too. Neither a patient dosed later nor one who leaves opens the dose again.
#' For this purpose, a DLT with no date counts from the end of the patient's window; and if the data
#' do not say when a patient left, the dose is excluded if the rule was met with or without them.
#'
#' A cohort that is not yet full has open places, unless its dose is excluded or closed, or one of
#' its own DLTs calls for de-escalation.
#'
#' With `stagger`, the decision is `"wait"` during a gap: there are no `$places`, and `$resume` is
#' the first day on which the next patient may be dosed. A patient who was dosed sooner is a
#' departure.
#'
#' For any design, patients marked as backfill count at their dose, and can exclude it, but that
#' dose does not become the current dose.
#'
#' @section In an expansion:
#' Patients who are marked as `expansion` never change the escalation's advice or its MTD. If the
#' design has an [i3p3_expansion()], the advice also has `$arms`, once there is an MTD or such a
#' patient. The arms are those that the expansion's rules give or else, as a departure, the doses
#' that those patients had. A log does not date responses. So with `active`, it is no departure if
#' the rules gave these arms before the responses of those dosed in the 120 days before the
#' expansion began. Each has its counts, whether it is `open`, and a `status`:
#'
#' | Status | Meaning |
#' |---|---|
#' | `"open"` | It can take patients up to its next `look` |
#' | `"waiting"` | Pending outcomes could close it or a lower arm at a look, or exclude its dose |
#' | `"complete"` | It has passed its last look |
#' | `"toxic"`, `"futile"` | It met that bound, `toxic_at` or `futile_at`, at the `look` |
#' | `"above_toxic"` | A lower arm is toxic |
#' | `"excluded"` | The escalation excluded its dose, or ended with no MTD |
#'
#' An arm closes as soon as the result of its next look is certain, and stays closed if more
#' patients were treated or the design is amended. `$available` is then `FALSE` for its dose and,
#' after toxicity, for every higher dose. If the escalation is still running and would give such a
#' dose, none is advised: `$decision` is `"wait"` and `$held` is `TRUE`. [i3p3_select_dose()] gives
#' the recommended dose, and says who counts for each outcome.
#'
#' @param design A design, or a trial from [i3p3_parallel()]. If a design lists no `doses`, a higher
#'   dose is assumed to exist.
#' @param data String, data frame or `NULL`. The trial so far; see [i3p3_data].
#' @param as_of Date, string such as `"2026-03-01"`, or `NULL`. The day up to which the data are
#'   complete. Without `rewind`, no first dose may be later.
#' @param rewind Logical. If `TRUE`, patients dosed after `as_of` are left out, which gives the
#'   advice of that earlier day from a later log. Every patient needs a `start_date`. A caution
#'   names any outcome whose own date is not in the log. Comments have no dates, and are left out.
#' @param x An `i3p3_advice`.
#' @param type String. `"patients"` shows the patients in treatment order, and `"timeline"` shows
#'   each as a bar over time.
#' @param ... Must be empty.
#' @return An `i3p3_advice`, with:
#' * `$dose`: the position of the next dose, and `$level`, its name; `NA` on a stop or a wait.
#' * `$decision`: `"E"`, `"S"`, `"D"`, `"DU"`, `"stop"` or `"wait"`. This is the move to make, so an
#'   escalation that is not possible is `"S"`, as is the decision for the first cohort.
#' * `$reason`: one sentence for the safety committee.
#' * `$cautions`: a sentence for each caution and each point to check.
#' * `$mtd`: on a stop, the position of the MTD; `NA` if there is none, or none yet.
#' * `$available`: for each dose, whether it may be given: it exists by now, and is neither
#'   excluded nor closed.
#' * `$excluded`: the positions that are excluded, whatever any pending outcome; and
#'   `$provisional`, those excluded unless a pending outcome changes it.
#' * `$what_if`: on a wait, a data frame with a row for each number of DLTs (`dlt`) among the
#'   pending patients: its `decision`, `dose`, `mtd` and lowest excluded dose (`excluded_from`), and
#'   in words the `outcome` and the `action`. `$if_known` is the same table, also when the
#'   advice is not to wait.
#' * `$cohort_size`: the planned size of the next cohort; several, if it is drawn at random.
#' * `$departures` and `$notes`: sentences on what was not as planned, and on what is unknown.
#' * `$cohorts` and `$patients`: the escalation's data as they were understood, with a column
#'   `late_dlt_date` if a late DLT is only reported; `$expansion_patients`; and `$reading`, how a
#'   table of them was read. Each cohort's `verdict` is `"followed"`; `"unknown"`, if the data do
#'   not say what was known then; or its departure: `"higher"`, `"lower"`, `"too_soon"`,
#'   `"after_stop"`, `"excluded_dose"` or `"other_size"`.
#' * `$as_of`; and on a wait `$resume_in`, the days after which the trial could go on if no DLT
#'   came, and `$resume`, that date. Both are `NA` where the data do not say.
#' * `$chances`: under `pending = "predict"`, the probabilities of `E`, `S` and `D`.
#' * `$estimates`: for CRM under `pending = "tite"`, the fit with the pending patients weighted by
#'   their follow-up.
#' * `$places`: with `as_of`, how many more patients the latest cohort needs. They come before the
#'   next cohort. `$most_places` is how many it may take, which is more only if its size is drawn
#'   at random. `$replaces` is `TRUE` if no patient in it is evaluable, and the next cohort takes
#'   its place.
#' * `$backfill_dose`: the position for a patient who arrives when no cohort is open, or `NA`.
#'   While a next cohort is advised, it holds from that cohort's first dose, and `$backfill_today`
#'   until then.
#' * `$in_gap`: whether the trial waits because of `stagger`; and `$gaps`, the days that must follow
#'   each of the patients who are offered a place, but the last.
#' * `$findings`, of which `$cautions`, `$departures` and `$notes` are views; `$arms` and `$held`.
#' * `$accept`: a sentence with the call that accepts what the reader did not understand, or `NULL`.
#'
#' `as.data.frame()` has one row, with the cautions, and `plot()` shows the trial patient by
#' patient.
#' @export
#' @examples
#' design <- i3p3_design(0.3, doses = c("10 mg", "20 mg", "40 mg", "80 mg"))
#' advice <- i3p3_next_dose(design, "1NNN 2NNN 3NTN 3NNT")
#' advice
#' plot(advice)
#'
#' # What the outcomes still pending would lead to
#' i3p3_next_dose(design, "1NNN 2T??")
#'
#' # An exclusion is permanent
#' i3p3_next_dose(design, "2TTT 1NNN")
#'
#' # Going on while two outcomes are pending
#' design <- i3p3_design(0.3, doses = 1:5, start = 2, window = 28, pending = "predict")
#' data <- data.frame(
#'   level = 2, dlt = c(1, 0, 0, 1, NA, NA),
#'   start_date = as.Date("2026-01-01") + c(0, 4, 9, 40, 44, 51)
#' )
#' advice <- i3p3_next_dose(design, data, as_of = "2026-03-01")
#' advice
#' plot(advice, type = "timeline")
i3p3_next_dose <- function(design, data = NULL, as_of = NULL, rewind = FALSE) {
  check_given(missing(design), "design", "i3p3_design(0.3, doses = 1:5)")
  if (is_parallel(design)) {
    return(results_by_part(design, data, as_of, rewind, advice_of))
  }
  design <- check_design(design)
  advice_of(assess_trial(design, data, as_of, rewind))
}

advice_findings <- function(trial) {
  trial$remarks <- c(trial$remarks, unlisted_dose_remark(trial, trial$dose, "advice"))
  on_data <- c("data", "escalation")
  findings_of(
    trial, "advice", caution = c("advice", if (!is.na(trial$mtd)) "mtd", on_data, "arms"),
    departure = c("escalation", "arms"), note = c(on_data, "advice", "arms")
  )
}

# `trial` is from assess_trial().
advice_of <- function(trial) {
  check_followup(trial)
  as_of <- trial[["as_of"]]
  findings <- advice_findings(trial)
  if_known <- if (!is.null(trial$futures)) what_ifs(trial)
  advice <- c(
    list(
      dose = trial$dose, decision = trial$decision, reason = advice_reason(trial, as_of),
      mtd = trial$mtd
    ),
    if (trial$decision == "wait") list(what_if = if_known),
    list(
      level = level_of(trial$design, trial$dose), cautions = view_of(findings, "cautions"),
      available = trial$status == "open", excluded = which(trial$status == "excluded"),
      provisional = which(trial$status == "provisional"), cohort_size = trial$sizes,
      departures = view_of(findings, "departures"), notes = view_of(findings, "notes"),
      cohorts = cohort_rows(trial), patients = trial$patients,
      expansion_patients = trial$expansion, reading = trial[["reading"]],
      design = trial$design, as_of = as_of,
      chances = if (length(trial$probabilities) > 0L) {
        stats::setNames(trial$probabilities, decisions[1:3])
      },
      resume_in = trial$resume_in, resume = .Date(as.double(as_of %||% NA) + trial$resume_in),
      places = trial$places, replaces = trial$replaces, backfill_dose = trial$backfill_dose,
      estimates = weighed_estimates(trial), if_known = if_known
    ),
    if (length(trial$arms$monitored) > 0L) list(arms = arm_rows(trial), arm_rules = trial$rules),
    list(
      findings = findings, most_places = trial$most_places, held = trial$held,
      accept = accepting_hint_of(trial, "advice"), backfill_today = trial$backfill_today,
      in_gap = !is.na(trial$gap$after), gaps = trial$gap$later
    ),
    part_fields(trial)
  )
  new_object(advice, c("i3p3_advice", "i3p3_result"))
}

arm_rows <- function(trial) {
  arms <- trial$arms$monitored
  arms <- append(arms, list(open = arms$status == "open"), match("dlt_n", names(arms)) - 1L)
  with_levels(new_frame(c(arms, limited_arms(trial, arms$dose))), trial$design)
}

cohort_rows <- function(trial) {
  patients <- unclass(trial$patients)
  cohorts <- trial$cohorts
  count <- function(chosen) tabulate(patients$cohort[chosen], length(cohorts$position))
  new_frame(c(
    list(
      cohort = seq_along(cohorts$position), level = level_of(trial$design, cohorts$position),
      n = count(patients$evaluable & !is.na(patients$dlt)),
      dlt = count(patients$evaluable & patients$dlt %in% 1L), pending = count(is_pending(patients)),
      not_evaluable = count(!patients$evaluable), advised = cohorts$advised,
      position = cohorts$position
    ),
    if (length(cohorts$wait) > 0L && (depends_on_time(trial$design) || any(cohorts$wait))) {
      cohorts["wait"]
    },
    cohorts["verdict"]
  ))
}

# A model's estimates with the pending patients weighed; NULL if none is.
weighed_estimates <- function(trial) {
  if (length(trial$estimates) > 0L) {
    columns <- c("estimate", "lower", "upper", "p_target", "p_over")
    values <- stats::setNames(as.data.frame(trial$estimates), columns)
    with_levels(new_frame(c(list(dose = trial$step$positions), values)), trial$design)
  }
}

# A row for each number of DLTs among the pending patients; and for each way to share them among
# the cohorts, where that matters.
what_ifs <- function(trial) {
  futures <- trial$futures
  name <- function(at) dose_names(trial$design, at)
  dlt <- as.integer(rowSums(futures$dlts))
  action <- future_actions(trial)
  distinct <- !duplicated(paste(dlt, action))
  depends <- dlt %in% dlt[distinct][duplicated(dlt[distinct])]
  groups <- ifelse(
    futures$kind == "cohort", paste("in cohort", futures$cohort),
    paste(
      ifelse(futures$kind == "backfill", "in backfill at", "in earlier cohorts at"),
      name(futures$position)
    )
  )
  outcome <- dlt_text(dlt)
  for (i in which(depends)) outcome[i] <- enumerate(paste(dlt_text(futures$dlts[i, ]), groups))
  rows <- c(list(dlt = dlt, outcome = outcome), futures$results, list(action = action))
  with_levels(new_frame(lapply(rows, `[`, distinct | depends)), trial$design)
}

future_actions <- function(trial) {
  name <- function(at) dose_names(trial$design, at)
  result_actions(
    trial$futures$results, trial$current, match("excluded", trial$status), name, action_words(trial)
  )
}

dlt_text <- function(dlt) as.character(ifelse(dlt == 0L, "no DLT", count_of(dlt, "DLT")))

unlisted_dose_remark <- function(trial, positions, topic) {
  design <- trial$design
  top <- max(positions, 0L, na.rm = TRUE)
  if (dose_count(design) == 0L && top > max(trial$patients$position, fewest_doses(design))) {
    remark("dose_not_listed", topic, n = top)
  }
}

#' @export
as.data.frame.i3p3_advice <- function(x, ...) {
  row <- new_frame(c(x[c("dose", "decision", "reason")], list(excluded = toString(x$excluded))))
  with_cautions(with_levels(row, x$design), x)
}

with_cautions <- function(row, x) {
  row$cautions <- paste(x[["cautions"]], collapse = " ")
  row
}
