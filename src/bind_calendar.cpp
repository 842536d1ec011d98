// Bindings for simulated trials in calendar time.
#include "bind_study.h"
#include "bind_trial.h"
#include "core/calendar/timed_simulation.h"

using namespace i3p3;

namespace {

TimedSimulation timed_of(const Design& design, const Rcpp::List& timing,
                         const Rcpp::NumericMatrix& true_tox,
                         const Rcpp::NumericVector& true_response, double trials, double seed,
                         const ScoredBy& scored_by = {}) {
  const bool responses = true_response.size() > 0;
  require(!responses || true_response.size() == true_tox.size(), "true_response");
  return {simulation_of(design, true_tox, trials, seed, scored_by), timing_of(timing),
          responses ? true_response.begin() : nullptr};
}

}  // namespace

// For each cell of TITE-BOIN's table: whether it waits, and its two bounds on the follow-up.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_tite_table(SEXP handle, const Rcpp::List& timing,
                                    const std::vector<int>& n, const std::vector<int>& dlt,
                                    const std::vector<int>& pending) {
  require(n.size() == dlt.size() && n.size() == pending.size(), "counts");
  const TiteBoin rule(timing_of(timing), engine_of(handle).design().target().rate);
  Rcpp::NumericMatrix result(static_cast<int>(n.size()), 3);
  for (int i = 0; i < result.nrow(); ++i) {
    require(pending[i] > 0 && pending[i] <= n[i] - dlt[i], "counts");
    const TiteCell cell = rule.cell(checked_counts(n[i], dlt[i]), pending[i]);
    result(i, 0) = cell.waits ? 1 : 0;
    result(i, 1) = cell.escalate_from;
    result(i, 2) = cell.deescalate_to;
  }
  return result;
}

// The result of core_simulate(), and three matrices with a row per scenario: the `means` and `sds`
// of the timed measures, and the `durations` at the quantiles `shares`.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_simulate_timed(SEXP handle, const Rcpp::List& timing,
                               const Rcpp::NumericMatrix& true_tox,
                               const Rcpp::NumericVector& true_response, double trials, double seed,
                               const std::vector<double>& shares, bool with_spreads, int threads,
                               const Rcpp::Function& progress,
                               const std::vector<double>& scored_by) {
  const Design& design = engine_of(handle).design();
  const TimedSimulation timed =
      timed_of(design, timing, true_tox, true_response, trials, seed, scored_by);
  const Scenarios& scenarios = timed.simulation.scenarios;
  const Output estimates(scenarios, with_spreads);
  const Output errors(scenarios);
  Rcpp::CharacterVector names(int{kTimedMeasures});
  names[kDuration] = "duration";
  names[kTurnedAway] = "turned_away";
  names[kBackfilled] = "backfilled";
  names[kNotEvaluable] = "not_evaluable";
  Rcpp::NumericMatrix means(true_tox.ncol(), int{kTimedMeasures});
  Rcpp::NumericMatrix sds(true_tox.ncol(), int{kTimedMeasures});
  Rcpp::NumericMatrix durations(true_tox.ncol(), static_cast<int>(shares.size()));
  // Threads may not touch R objects, but may write to their memory.
  double* const mean = means.begin();
  double* const sd = sds.begin();
  double* const duration = durations.begin();
  Pool pool = pool_of(threads, progress);
  simulate_timed(design, timed, pool, [&](std::size_t scenario, const TimedTally& tally) {
    tally.untimed().write(scenario, estimates.columns(), errors.columns());
    const auto cell = [&](std::size_t column) { return scenario + column * scenarios.count; };
    for (std::size_t measure = 0; measure < kTimedMeasures; ++measure) {
      const Moments moments = tally.moments(static_cast<TimedMeasure>(measure));
      mean[cell(measure)] = moments.mean;
      sd[cell(measure)] = moments.sd;
    }
    for (std::size_t i = 0; i < shares.size(); ++i) {
      duration[cell(i)] = tally.duration_quantile(shares[i]);
    }
  });
  return Rcpp::List::create(
      Rcpp::Named("estimates") = estimates.list(), Rcpp::Named("errors") = errors.list(),
      Rcpp::Named("spreads") = estimates.spreads(),
      Rcpp::Named("means") = with_column_names(means, names),
      Rcpp::Named("sds") = with_column_names(sds, names), Rcpp::Named("durations") = durations);
}

// A row per patient: scenario, trial, cohort (NA for backfill), level, MTD, outcome, response, the
// day of the first dose, and the days of assessment. NULL past `max_rows`.
// [[Rcpp::export(rng = false)]]
SEXP core_timed_trials(SEXP handle, const Rcpp::List& timing, const Rcpp::NumericMatrix& true_tox,
                       const Rcpp::NumericVector& true_response, double trials, double seed,
                       int max_rows, const Rcpp::Function& progress) {
  const Design& design = engine_of(handle).design();
  Pool pool = pool_of(1, progress);
  const auto records = record_patients(
      design, timed_of(design, timing, true_tox, true_response, trials, seed), max_rows, pool);
  if (!records) return R_NilValue;
  const auto count = static_cast<int>(records->size());
  Rcpp::IntegerMatrix codes(count, 7);
  Rcpp::NumericMatrix days(count, 2);
  for (int row = 0; row < count; ++row) {
    const PatientRecord& patient = (*records)[row];
    int column = 0;
    for (const int value : {patient.scenario + 1, patient.trial + 1,
                            patient.cohort == Known::kBackfill ? NA_INTEGER : patient.cohort,
                            to_position(patient.dose), to_position(patient.mtd),
                            static_cast<int>(patient.outcome), patient.response ? 1 : 0}) {
      codes(row, column++) = value;
    }
    days(row, 0) = patient.start;
    days(row, 1) = patient.length;
  }
  return Rcpp::List::create(codes, days);
}
