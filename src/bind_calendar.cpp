// Bindings for simulated trials in calendar time.
#include "bind_fields.h"
#include "bind_study.h"
#include "bind_trial.h"
#include "core/calendar/timed_simulation.h"

using namespace i3p3;

namespace {

// Owns what a TimedSimulation points to. `rates` has `true_response` and, for a trial with an
// `expansion`, its numbers, `true_event` and `odds_ratio`.
class TimedInput {
 public:
  TimedInput(const Design& design, const Rcpp::List& timing, const Rcpp::NumericMatrix& true_tox,
             const Rcpp::List& rates, double trials, double seed, const ScoredBy& scored_by = {})
      : response_(rates_of(rates, "true_response", true_tox)),
        event_(rates_of(rates, "true_event", true_tox)),
        timed_{simulation_of(design, true_tox, trials, seed, scored_by), timing_of(timing),
               response_.empty() ? nullptr : response_.data()} {
    if (event_.empty()) return;
    timed_.expansion = &expansion_.emplace(expansion_of(rates["expansion"]));
    timed_.true_event = event_.data();
    timed_.odds_ratio = rates["odds_ratio"];
  }
  TimedInput(const TimedInput&) = delete;
  TimedInput& operator=(const TimedInput&) = delete;
  ~TimedInput() = default;

  const TimedSimulation& timed() const { return timed_; }

 private:
  static std::vector<double> rates_of(const Rcpp::List& rates, const char* name,
                                      const Rcpp::NumericMatrix& true_tox) {
    auto values = Rcpp::as<std::vector<double>>(rates[name]);
    require(values.empty() || static_cast<R_xlen_t>(values.size()) == true_tox.size(), name);
    for (const double rate : values) require(rate >= 0 && rate <= 1, name);
    return values;
  }

  std::vector<double> response_;
  std::vector<double> event_;
  std::optional<Expansion> expansion_;
  TimedSimulation timed_;
};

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
// timed measures, the `durations` and `totals` at the quantiles `shares`, and the mean `parts`.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_simulate_timed(SEXP handle, const Rcpp::List& timing,
                               const Rcpp::NumericMatrix& true_tox, const Rcpp::List& rates,
                               double trials, double seed, const std::vector<double>& shares,
                               bool with_spreads, int threads, const Rcpp::Function& progress,
                               const std::vector<double>& scored_by) {
  const Design& design = engine_of(handle).design();
  const TimedInput input(design, timing, true_tox, rates, trials, seed, scored_by);
  const TimedSimulation& timed = input.timed();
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
  simulate_timed(design, timed, pool, [&](std::size_t scenario, const TimedTally& tally) {
    tally.untimed().write(scenario, estimates.columns(), errors.columns());
    const auto cell = [&](std::size_t column) { return scenario + column * scenarios.count; };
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
      .add("parts", with_column_names(parts, part_names))
      .list();
}

// Columns with a row per patient, as in PatientRecord. NULL past `max_rows`.
// [[Rcpp::export(rng = false)]]
SEXP core_timed_trials(SEXP handle, const Rcpp::List& timing, const Rcpp::NumericMatrix& true_tox,
                       const Rcpp::List& rates, double trials, double seed, int max_rows,
                       const Rcpp::Function& progress) {
  const Design& design = engine_of(handle).design();
  const TimedInput input(design, timing, true_tox, rates, trials, seed);
  Pool pool = pool_of(1, progress);
  const auto records = record_patients(design, input.timed(), max_rows, pool);
  if (!records) return R_NilValue;
  using Row = const PatientRecord&;
  Fields fields;
  const auto add = [&](const char* name, auto get) { fields.add(name, column(*records, get)); };
  add("scenario", [](Row one) { return one.scenario + 1; });
  add("trial", [](Row one) { return one.trial + 1; });
  add("cohort", [](Row one) { return to_position(one.cohort - 1); });
  add("position", [](Row one) { return one.dose + 1; });
  add("outcome", [](Row one) { return static_cast<int>(one.outcome); });
  add("response", [](Row one) { return static_cast<int>(one.response); });
  add("start", [](Row one) { return one.start; });
  add("length", [](Row one) { return one.length; });
  add("backfill", [](Row one) { return one.backfill; });
  add("expansion", [](Row one) { return one.expansion; });
  add("event", [](Row one) { return static_cast<int>(one.event); });
  add("event_length", [](Row one) { return one.event_length; });
  add("mtd", [](Row one) { return to_position(one.mtd); });
  add("recommended", [](Row one) { return to_position(one.recommended); });
  return fields.list();
}
