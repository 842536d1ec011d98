#' The rules, and where they come from
#'
#' This page gives the order in which a trial's rules apply. It also lists the choices that this
#' package makes where the i3+3 paper is silent, or where its text and its results disagree. Each
#' design's own rule is on that design's help page.
#'
#' @section The steps of a trial:
#' Every design except 3+3 repeats these steps:
#'
#' 1. A cohort is treated at the current dose. The last cohort is made smaller if the trial would
#'    otherwise have more than `n_max` patients, and any cohort if its dose would have more than
#'    `max_at_dose`.
#' 2. The exclusion rule is applied to that dose, whatever the design itself would decide, and also
#'    after the last cohort. At the lowest dose, `lowest_cutoff` applies too. The trial stops with
#'    no MTD if the lowest dose is excluded, or if a model's `stop_too_toxic` is met.
#' 3. The design chooses the next dose. If it would escalate from a dose with fewer than
#'    `min_evaluable` outcomes, the trial stays. The next dose is never below the lowest dose, or
#'    above the highest dose that is not excluded.
#' 4. The trial stops and selects the MTD when it has `n_max` patients. It also does so if the next
#'    cohort would stay at the same dose and `stop_consecutive`, `stop_at_n` or a model's
#'    `stop_on_target` is met, or if the next dose already has `max_at_dose` patients.
#'
#' During titration, the design's rule is not applied until a dose has a full cohort. In a real
#' trial, a dose is excluded as soon as two or more known outcomes meet the exclusion rule, even if
#' its cohort is not full. [i3p3_time] gives the rules for pending outcomes and backfill.
#'
#' @section Comparing numbers:
#' The equivalence interval (EI) includes its ends. Numbers that differ by less than 1e-10 count as
#' equal, so that rounding in the computer cannot change a decision. For example, 4/10 is inside an
#' EI that ends at `0.35 + 0.05`. The same tolerance finds ties between estimates.
#'
#' @section Selecting the MTD:
#' i3+3, mTPI and mTPI-2 select the MTD as follows. The help page of each other design describes
#' how it differs.
#'
#' 1. Take the doses that are not excluded and have at least `mtd_min_n` patients.
#' 2. Estimate each DLT rate as `(dlt + 0.005) / (n + 0.01)`.
#' 3. Where the estimates decrease with dose, pool them (isotonic regression).
#' 4. Of the doses estimated at or below the top of the EI, select the one closest to the target.
#'    In a tie, select the highest of the tied doses that are estimated at or below the target or,
#'    if there is none, the lowest tied dose.
#'
#' The limit in step 4 applies to the estimate, not to the observed rate. 7 DLTs in 20 is exactly
#' 35%, so the trial stays at that dose if the EI ends at 0.35. But the estimate is 35.007%, so the
#' dose cannot be the MTD. [i3p3_select_mtd()] points this out when it happens.
#'
#' @section A short cut to the MTD of i3+3:
#' In an i3+3 trial, **the MTD is the last dose given or, if that dose is excluded or estimated
#' above the EI, the dose below it.** If the dose below it was never given, there is no MTD.
#'
#' To see why, consider the other doses. The trial left each lower dose by escalating, so its rate
#' is below the EI. It left each higher dose by de-escalating, so that dose is above the EI or
#' excluded, and cannot be selected. A last dose inside the EI is therefore closer to the target
#' than any other. Otherwise all the remaining doses are below the EI, and the highest of them is
#' closest, because the estimates never decrease with dose.
#'
#' The short cut holds for any cohort sizes, starting dose, titration or early stop, on these
#' conditions:
#'
#' * The EI reaches at least as far below the target as above it.
#' * `mtd_cap` and `mtd_min_n` have their defaults, and no cell of the decision table is edited.
#' * Every cohort had the dose that the rule gave, with all earlier outcomes known. There was no
#'   backfill, and no dose was added during the trial.
#'
#' Real trials often break the last condition, so report what [i3p3_select_mtd()] gives: it always
#' does the full calculation. [i3p3_exact()] uses the short cut to work dose by dose, which is why
#' it can handle i3+3 trials of hundreds of patients.
#'
#' @section Where the paper is silent or inconsistent:
#' * It names no prior for the exclusion rule. We use Beta(1, 1), which gives its Figure 1.
#' * Its text weights the isotonic regression by the posterior variance. Its authors' code and
#'   common practice use the inverse of the variance, which is the default here. See `mtd_weights`.
#' * Its text does not let CRM escalate after a cohort whose DLT rate is above the target, and that
#'   is the default here. Its results are reproduced only if that bound is the top of the EI. See
#'   [i3p3_paper_designs()].
#' * It does not give its BLRM prior. In [blrm_design()], `prior = "quantile"` follows the method
#'   that it cites.
#' * It does not describe 3+3 in full. The default variant of [three_plus_three_design()] gives its
#'   results.
#'
#' `vignette("table-3", "i3p3")` and `vignette("appendix-c", "i3p3")` show which published figures
#' follow from these rules, and what the others need.
#'
#' @section Validation:
#' `file.show(system.file("validation.md", package = "i3p3"))` shows what each rule is checked
#' against, and how to repeat the checks.
#'
#' `source(system.file("qualify", "qualify.R", package = "i3p3"))` qualifies an installed copy. In
#' about a minute, it compares that copy with the paper's tables, a second implementation in plain R
#' and stored results. It writes a dated record, and gives an error if any check fails.
#'
#' @section The published figures:
#' `system.file("extdata", package = "i3p3")` holds the paper's tables as printed, in files named
#' `paper_*.csv`. Their source is Liu M, Wang S-J, Ji Y (2020), The i3+3 design for phase I clinical
#' trials, *Journal of Biopharmaceutical Statistics*, \doi{10.1080/10543406.2019.1636811}. This
#' package is independent of its authors.
#' @name i3p3_methods
#' @examples
#' i3p3_select_mtd(target = 0.3, n = c(3, 20), dlt = c(0, 7))
#'
#' # The short cut: how many levels below the last dose is the MTD? NA is a trial with no MTD.
#' truth <- c(0.05, 0.1, 0.2, 0.3, 0.45)
#' oc <- i3p3_simulate(i3p3_design(0.3), truth, n_trials = 1000, seed = 1, keep_trials = TRUE)
#' cohorts <- oc$trials
#' last <- cohorts[cohorts$decision == "stop", ]
#' table(last$level - last$mtd, useNA = "ifany")
NULL
