// Bindings for simulated trials in calendar time.
#include "bind_trial.h"
#include "bind_whole.h"
#include "core/calendar/timed_simulation.h"

using namespace i3p3;

namespace {

TimedSimulation timed_of(const WholeInput& input, const Rcpp::List& timing,
                         const Rcpp::List& rates) {
  const bool tallies_arms =
      input.whole().expansion != nullptr && Rcpp::as<bool>(rates["simulated"]);
  return {input.whole(), timing_of(timing), tallies_arms};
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

// The result of core_simulate(), and matrices with a row per scenario: the `means` and `sds` of the
// timed measures, the `durations` and `totals` at the quantiles `shares`, and the mean `parts`. If
// `rates$simulated`, `arms` is as from core_expansion().
// [[Rcpp::export(rng = false)]]
Rcpp::List core_simulate_timed(SEXP handle, const Rcpp::List& timing,
                               const Rcpp::NumericMatrix& true_tox, const Rcpp::List& rates,
                               double trials, double seed, const std::vector<double>& shares,
                               bool with_spreads, int threads, const Rcpp::Function& progress,
                               const std::vector<double>& scored_by) {
  const Design& design = engine_of(handle).design();
  const WholeInput input(simulation_of(design, true_tox, trials, seed, scored_by), rates);
  const TimedSimulation timed = timed_of(input, timing, rates);
  std::vector<WholeTrial> arms(timed.tallies_arms ? true_tox.ncol() : 0);
  const Scenarios& scenarios = timed.simulation.scenarios;
  const Output estimates(scenarios, with_spreads);
  const Output errors(scenarios);
  const Rcpp::CharacterVector names{"duration", "total_duration", "turned_away", "backfilled",
                                    "not_evaluable"};
  const Rcpp::CharacterVector part_names{"window", "stagger", "review", "expansion", "patients"};
  Rcpp::NumericMatrix means(true_tox.ncol(), int{kTimedMeasures});
  Rcpp::NumericMatrix sds(true_tox.ncol(), int{kTimedMeasures});
  Rcpp::NumericMatrix durations(true_tox.ncol(), static_cast<int>(shares.size()));
  Rcpp::NumericMatrix totals(true_tox.ncol(), static_cast<int>(shares.size()));
  Rcpp::NumericMatrix parts(true_tox.ncol(), int{kTimeParts});
  // Threads may not touch R objects, but may write to their memory.
  double* const mean = means.begin();
  double* const sd = sds.begin();
  double* const duration = durations.begin();
  double* const total = totals.begin();
  double* const part = parts.begin();
  Pool pool = pool_of(threads, progress);
  simulate_timed(design, timed, pool,
                 [&](std::size_t scenario, const TimedTally& tally, const ArmTally& of_arms) {
                   if (timed.tallies_arms) arms[scenario] = timed.results(scenario, of_arms);
                   tally.untimed().write(scenario, estimates.columns(), errors.columns());
                   const auto cell = [&](std::size_t column) {
                     return scenario + column * scenarios.count;
                   };
                   for (std::size_t measure = 0; measure < kTimedMeasures; ++measure) {
                     const Moments moments = tally.moments(static_cast<TimedMeasure>(measure));
                     mean[cell(measure)] = moments.mean;
                     sd[cell(measure)] = moments.sd;
                   }
                   for (std::size_t i = 0; i < shares.size(); ++i) {
                     duration[cell(i)] = tally.duration_quantile(kDuration, shares[i]);
                     total[cell(i)] = tally.duration_quantile(kTotalDuration, shares[i]);
                   }
                   const std::array<double, kTimeParts> days = tally.mean_parts();
                   for (std::size_t i = 0; i < kTimeParts; ++i) part[cell(i)] = days[i];
                 });
  return Fields()
      .add("estimates", estimates.list())
      .add("errors", errors.list())
      .add("spreads", estimates.spreads())
      .add("means", with_column_names(means, names))
      .add("sds", with_column_names(sds, names))
      .add("durations", durations)
      .add("totals", totals)
      .add("arms", arms.empty() ? Rcpp::List() : trial_columns(arms))
      .add("parts", with_column_names(parts, part_names))
      .list();
}

// Columns with a row per patient, as in PatientRecord. NULL past `max_rows`.
// [[Rcpp::export(rng = false)]]
SEXP core_timed_trials(SEXP handle, const Rcpp::List& timing, const Rcpp::NumericMatrix& true_tox,
                       const Rcpp::List& rates, double trials, double seed, int max_rows,
                       const Rcpp::Function& progress) {
  const Design& design = engine_of(handle).design();
  const WholeInput input(simulation_of(design, true_tox, trials, seed), rates);
  Pool pool = pool_of(1, progress);
  return patient_columns(record_patients(design, timed_of(input, timing, rates), max_rows, pool));
}
