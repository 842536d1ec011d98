#' Trials in calendar time
#'
#' A design with a `window` can be used in calendar time. [i3p3_simulate()] with `accrual` gives the
#' duration of the trial, and [i3p3_next_dose()] with `as_of` reads the trial's dates. `pending`
#' lets a cohort start before the previous one has finished, and `backfill` gives lower doses to
#' patients who would be turned away. The simulator and the advice take each decision with the same
#' code.
#'
#' Each rule is based on the paper that is named, or is this package's own, and this page states
#' exactly what the package does. A design with `pending` or `backfill` has no exact results, so
#' [i3p3_exact()] and the functions built on it refuse it.
#'
#' @section Arrivals and outcomes: The first patient arrives at time 0. A cohort's dose is decided
#'   when its first patient arrives. An outcome at the instant of a decision is known. The
#'   escalation ends with its last assessment.
#'
#' By default the rest of a simulated cohort follow without a new decision. With `halt = TRUE` in
#' [i3p3_accrual()], each arrival is placed as [i3p3_next_dose()] would advise: a dose is excluded
#' as soon as it meets the rule, and a cohort can end before it is full.
#'
#' A patient has *finished* on having a DLT, or on completing the window without one, and is
#' *pending* until then. The simulated time to a DLT is Weibull, with the dose's true rate by the
#' end of the window and `late_share` of the DLTs in its second half. A patient who proves not
#' evaluable is replaced in the cohort or, if the next has begun, at the end of the trial.
#'
#' Below, the current dose has `n` patients: `y` had a DLT, `m` finished without one, and `c` are
#' pending. A pending patient's weight `w` is the share of the window that has passed.
#'
#' Titration always waits for each patient. `min_evaluable` counts finished patients: an escalation
#' waits if pending ones could make up the number, and is otherwise a stay. `n_max`, `stop_at_n` and
#' `stop_consecutive` count pending patients too, and the MTD is selected once every outcome is
#' known. Patients do not count as turned away once `n_max` patients are enrolled.
#'
#' If a pending patient could undo an early stop on the number of patients at a dose, by
#' any outcome or by leaving, the advice is to wait, with no backfill. So it is while the whole last
#' cohort could still leave. A simulated trial waits too
#' with `halt = TRUE`; without it, that stop is final. Likewise, only with `halt` does a
#' simulated trial replace a patient who leaves its last cohort after such a stop.
#'
#' @section Staggered dosing:
#' A design's `stagger` gives the least number of days between the first doses of successive
#' patients in a main cohort. It applies to a cohort at a dose that has no evaluable patient yet or,
#' with `stagger_all`, to every cohort. Every patient who is dosed takes the next place in the
#' order, so a replacement keeps to it, and a sentinel who leaves is not replaced as a sentinel.
#' Each gap holds for all later patients of the cohort. The patient who ends titration is the first
#' of the cohort that is then filled. Backfill and expansion patients are not staggered. A patient
#' who arrives during a gap is treated like any who arrives when no cohort is open.
#'
#' @section The committee's time:
#' With `review` in [i3p3_accrual()], a simulated cohort opens that many days after the design could
#' first decide on it, in titration too. Its dose is still decided on what is known when its first
#' patient arrives. Until then, backfill goes on below the current dose. A replacement and a stop
#' need no review. The advice does not use `review`: it is what the committee reviews.
#' With `halt`, a prediction can end a staggered cohort during a gap. Its review then starts at the
#' next outcome or the end of the gap, which slightly overstates the duration.
#'
#' @section The expansion:
#' A design's `expansion` opens `review` days after the escalation's last assessment, and its first
#' patient arrives then. Patients arrive at `expansion_rate`, and go to the open arms in turn. An
#' arm pauses and closes as in [i3p3_next_dose()]. A response is known `response_days` after the
#' first dose, and never counts before the end of the window. A patient who proves not evaluable
#' does so whatever the outcomes would have been, so that the arms keep their true rates.
#'
#' `total_duration` ends when every arm is closed or has all its outcomes, and no pending outcome
#' could close another. With no MTD or no expansion, it equals `duration`.
#'
#' @section Where the time goes:
#' `$time_spent`, its table and `plot(type = "time")` divide the mean `total_duration` by cause.
#' When an arrival finds no place in a main cohort, the days until the next arrival are counted for
#' the reason: the DLT window, staggering or the review. Removing one reason can lengthen another.
#' The window also has the last patients' follow-up. The other days of the escalation go on waiting
#' for patients, and are the time that its main cohorts would take if they never paused.
#'
#' @section Predicting the decision:
#' `pending = "predict"`, for every interval design, follows Zhou, Guo and Ji. Under a Beta(1, 1)
#' prior and uniform DLT times, `s` more DLTs have a probability proportional to
#' `e(s) * beta(y + s + 1, m + c - s + 1)`, where `e(s)` is the sum, over every set of `s` pending
#' patients, of the product of their `1 - w`. Each `s` gives a cell of the design's table. A move
#' that is not possible counts as S, and an exclusion as D.
#'
#' This treats the pending outcomes jointly, as they share one unknown rate. Public code for PoD-TPI
#' treats them as independent, so its probabilities can differ when several are pending.
#'
#' 1. If no patient at the dose is pending, the table decides. If none has finished, the trial
#'    waits.
#' 2. The most probable decision is taken, or the safer of two that tie.
#' 3. E waits if `m` is 0, or if its probability is under `escalate`; see [i3p3_predict()].
#' 4. S waits if the probability of D is above `deescalate`. At the lowest dose, D can only be an
#'    exclusion. If D is the most probable decision there, it is treated as S, with the same wait.
#'    At other doses, D never waits.
#'
#' Each decision checks every dose, since DLTs can come late. A dose is excluded permanently once
#' the exclusion rule holds with its pending patients counted as free of DLT. While its finished
#' patients alone meet the rule, it and the doses above are *temporarily closed*; at the lowest dose
#' the trial then waits.
#'
#' @section Time-to-event BOIN:
#' `pending = "tite"` for [boin_design()] follows Yuan and others. With
#' `q = (y + target / 2) / (y + m + 1)`, the rate is estimated as
#' `(y + (c - sum(w)) * q / (1 - q)) / n`. The first of these that applies decides:
#'
#' 1. Doses are excluded permanently, as above. None is temporarily closed.
#' 2. D if `y / n` reaches the de-escalation boundary. If no patient is pending, the table decides.
#' 3. Wait if more than half of the `n` are pending.
#' 4. E if `y / n` is under the target and the estimate is at most the escalation boundary.
#' 5. D if `y / n` reaches the target and the estimate reaches the de-escalation boundary; otherwise
#'    S.
#'
#' [i3p3_table()] gives these as bounds on `sum(w)`. The rule stops for toxicity less often than
#' BOIN does, whether or not stopping is correct. In the last example it selects no dose about half
#' as often when the lowest dose is on target, but also less often when every dose is too toxic.
#'
#' @section Time-to-event CRM:
#' `pending = "tite"` for [crm_design()] follows Cheung and Chappell: a pending patient's likelihood
#' is `1 - w * p`. The trial escalates only from a dose at which a patient has finished without a
#' DLT, and waits for that. Doses are excluded permanently, as above. `stop_too_toxic` and
#' `stop_on_target` count only the finished patients. If one of them is met while outcomes are
#' pending, the trial waits.
#'
#' @section The rolling six:
#' `pending = "rolling"` for [three_plus_three_design()] is the design of Skolnik and others. We
#' took its rules from a secondary source, so here they are in full. At each arrival, the first row
#' that fits the patients at the current dose applies.
#'
#' | Patients at the dose | The new patient |
#' |---|---|
#' | 2 or more DLTs | This dose and all above are excluded; goes one lower |
#' | 3 to 5, all finished without a DLT | Goes one higher |
#' | Otherwise fewer than 6 | Joins this dose |
#' | 6, of whom 5 have finished without a DLT | Goes one higher |
#' | Otherwise 6 | Waits |
#'
#' Where no higher dose is open, the dose is filled to 6, and is the MTD once they have finished
#' with at most 1 DLT. The patients in a row at one dose are a cohort, for `stagger` and `review`
#' too. Simulation always places each arrival as the advice would, whatever `halt` says. If patients
#' arrive more slowly than the window passes, each dose is selected as often as by 3+3 with
#' `variant = "expand"`.
#'
#' @section Backfill:
#' `backfill`, for every interval design, follows Zhao and others. Here a dose's *decision* is what
#' the design's own table gives for its finished patients.
#'
#' A patient who arrives when no main cohort is open gets the highest open dose below the current
#' one. A dose is open if it has been given, is not excluded, and has had fewer than `cap` patients;
#' if neither it nor a lower dose is closed; and, with `needs_response`, if a patient at it or below
#' has responded and completed the window. No dose below `from` is open. A dose is closed while its
#' decision is D both alone and pooled with the next dose, or while it is temporarily closed, as
#' above.
#'
#' At a main decision, a backfilled dose below the current one *conflicts* if its decision is D, or
#' is S while that of the current dose is E. The counts are then pooled from the highest such dose
#' up to the current one. If the pool gives E or S, that is followed. If it gives D, the trial goes
#' to the highest lower dose whose pool does not, or else to the dose below the conflict. With
#' `pending` too, those who arrive during a wait are backfilled, and while the current dose has
#' pending patients pooling can only lower the next dose.
#'
#' With `conflict = "lowest"`, nothing is pooled. A dose is closed while its own decision is D. If
#' that holds for any dose below the current one, the next cohort goes below the lowest such dose,
#' or to the lowest dose, and the advice ends a cohort that is not yet full. Neither rule is that of
#' Bi3+3, whose paper we could not read.
#'
#' Backfill is in addition to `n_max`. It starts after titration, and ends with the last main
#' cohort's enrolment or once it has `total` patients. It counts towards `stop_at_n`, exclusion and
#' the MTD. No cohort waits for it.
#'
#' @references Zhou T, Guo W, Ji Y (2019). PoD-TPI: probability-of-decision toxicity probability
#'   interval design to accelerate phase I trials. arXiv:1904.12981.
#'
#'   Yuan Y, Lin R, Li D, Nie L, Warren KE (2018). Time-to-event Bayesian optimal interval design to
#'   accelerate phase I trials. *Clinical Cancer Research* 24, 4921-4930.
#'
#'   Cheung YK, Chappell R (2000). Sequential designs for phase I clinical trials with late-onset
#'   toxicities. *Biometrics* 56, 1177-1182.
#'
#'   Skolnik JM, Barrett JS, Jayaraman B, Patel D, Adamson PC (2008). Shortening the timeline of
#'   pediatric phase I trials: the rolling six design. *Journal of Clinical Oncology* 26, 190-195.
#'
#'   Zhao Y, Yuan Y, Korn EL, Freidlin B (2024). Backfilling patients in phase I dose-escalation
#'   trials using Bayesian optimal interval design (BOIN). *Clinical Cancer Research* 30, 673-679.
#' @name i3p3_time
#' @family calendar time
#' @examples
#' design <- i3p3_design(0.3, doses = c("10 mg", "20 mg", "40 mg", "80 mg"), window = 28)
#' ways <- i3p3_vary(design, pending = c("wait", "predict"), backfill = c(FALSE, TRUE))
#' oc <- i3p3_simulate(ways, c(0.05, 0.15, 0.3, 0.45), accrual = i3p3_accrual(3), seed = 1)
#' summary(oc)[c("design", "pcs", "safety", "sample_size", "duration")]
#' plot(oc, type = "duration")
#'
#' boin <- i3p3_vary(boin_design(0.3, window = 90, stop_at_n = 18), pending = c("wait", "tite"))
#' truths <- rbind("on target" = 3:7 / 10, "too toxic" = 3:7 / 10 + 0.15)
#' oc <- i3p3_simulate(boin, truths, accrual = i3p3_accrual(2), seed = 1)
#' summary(oc)[c("design", "scenario", "no_selection", "duration")]
NULL
