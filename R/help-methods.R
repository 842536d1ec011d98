#' The rules, and where they come from
#'
#' The order in which a trial's rules apply, and the choices that this package makes where the i3+3
#' paper is silent or disagrees with its own results. Each design's own rule is on its page.
#'
#' @section A trial:
#' For every design but 3+3:
#'
#' 1. A cohort is treated at the current dose. The last one is made smaller if it would pass
#'    `n_max`.
#' 2. The exclusion rule is applied to that dose, whatever the design itself would decide, and also
#'    after the last cohort. At the lowest dose `lowest_cutoff` applies too. Excluding the lowest
#'    dose stops the trial with no MTD, and so does a model's `stop_too_toxic`.
#' 3. The design names the next dose. An escalation from a dose with fewer than `min_evaluable`
#'    outcomes becomes a stay. The dose is kept between the lowest and the highest not excluded.
#' 4. The trial stops and selects the MTD at `n_max`; or if the next cohort would stay and
#'    `stop_consecutive`, `stop_at_n` or a model's `stop_on_target` is reached.
#'
#' During titration the design's rule waits until a dose has a full cohort. In a real trial, two or
#' more known outcomes that meet the exclusion rule close their dose at once, full cohort or not.
#' [i3p3_time] gives the rules for pending outcomes and backfill.
#'
#' @section Comparing numbers:
#' The EI includes its ends. Numbers within 1e-10 count as equal, so a rate that equals a bound in
#' decimal arithmetic is on it: 4/10 is inside an EI that ends at `0.35 + 0.05`. Ties between
#' estimates are found the same way.
#'
#' @section Selecting the MTD:
#' i3+3, mTPI and mTPI-2 take the doses that are not excluded and have at least `mtd_min_n`
#' patients, estimate each rate as `(dlt + 0.005) / (n + 0.01)`, and pool neighbours that fall with
#' dose. Of the doses estimated at or below the top of the EI, the one closest to the target is the
#' MTD. A tie goes to the highest dose at or below the target, or else to the lowest. Each other
#' design's page says how it differs.
#'
#' The cap applies to the estimate, not to the observed rate. 7 DLTs in 20 is exactly 35% and means
#' "stay", but its estimate is 35.007%, so with an EI up to 0.35 it cannot be the MTD.
#' [i3p3_select_mtd()] points this out when it happens.
#'
#' @section Where the paper leaves room:
#' * It names no prior for the exclusion rule. Beta(1, 1) is used, which gives its Figure 1.
#' * Its text weights the pooling by the posterior variance; its authors' code and common practice
#'   use the inverse, which is the default here. See `mtd_weights`.
#' * Its text holds CRM back after a cohort whose rate is above the target, which is the default
#'   here; its results come out with the top of the EI. See [i3p3_paper_designs()].
#' * It does not give its BLRM prior. [blrm_design()] follows the method that it cites.
#' * It does not spell out 3+3. [three_plus_three_design()] has the variant that gives its results.
#'
#' `vignette("table-3", "i3p3")` and `vignette("appendix-c", "i3p3")` show which published figures
#' follow from these rules and which do not.
#'
#' @section The published figures:
#' `system.file("extdata", package = "i3p3")` holds the paper's tables as printed, in files named
#' `paper_*.csv`. Their source is Liu M, Wang S-J, Ji Y (2020), The i3+3 design for phase I clinical
#' trials, *Journal of Biopharmaceutical Statistics*, \doi{10.1080/10543406.2019.1636811}. This
#' package is independent of its authors.
#' @name i3p3_methods
#' @examples
#' i3p3_select_mtd(target = 0.3, n = c(3, 20), dlt = c(0, 7))
NULL
