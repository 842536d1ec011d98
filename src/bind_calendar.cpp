// Bindings for simulated trials in calendar time.
#include <deque>

#include "bind_link.h"
#include "bind_trial.h"
#include "bind_whole.h"
#include "core/calendar/timed_simulation.h"

using namespace i3p3;

namespace {

// Each part is a list of its `engine`, `timing`, `true_tox`, other `rates`, `seed` and `link`.
class PartsInput {
 public:
  PartsInput(const Rcpp::List& parts, double trials, const ScoredBy& scored_by) {
    for (const Rcpp::List part : parts) {
      const Design& design = engine_of(part["engine"]).design();
      const Rcpp::List rates = part["rates"];
      true_tox_.emplace_back(Rcpp::as<Rcpp::NumericMatrix>(part["true_tox"]));
      const Simulation simulation = simulation_of(design, true_tox_.back(), trials,
                                                  Rcpp::as<double>(part["seed"]), scored_by);
      const WholeSimulation& whole = inputs_.emplace_back(simulation, rates).whole();
      const bool tallies_arms = whole.expansion != nullptr && Rcpp::as<bool>(rates["simulated"]);
      parts_.push_back(
          {&design, {whole, timing_of(part["timing"]), tallies_arms}, link_of(part["link"])});
    }
  }

  const std::vector<Part>& parts() const { return parts_; }

 private:
  std::vector<Rcpp::NumericMatrix> true_tox_;
  std::deque<WholeInput> inputs_;
  std::vector<Part> parts_;
};

// A matrix with a row per scenario. Threads may not touch R objects, but may write to their memory.
class ByScenario {
 public:
  ByScenario(std::size_t scenarios, std::size_t columns)
      : matrix_(static_cast<int>(scenarios), static_cast<int>(columns)),
        cells_(matrix_.begin()),
        scenarios_(scenarios) {}

  void set(std::size_t scenario, std::size_t column, double value) const {
    cells_[scenario + column * scenarios_] = value;
  }
  const Rcpp::NumericMatrix& matrix() const { return matrix_; }

 private:
  Rcpp::NumericMatrix matrix_;
  double* cells_;
  std::size_t scenarios_;
};

// The results of one part. The timed measures come first among its means, and then the link's.
class PartOutput {
 public:
  PartOutput(const TimedSimulation& timed, const std::vector<double>& shares, bool with_spreads)
      : timed_(timed),
        shares_(shares),
        count_(timed.simulation.scenarios.count),
        arms_(timed.tallies_arms ? count_ : 0),
        estimates_(timed.simulation.scenarios, with_spreads),
        errors_(timed.simulation.scenarios) {}

  void write(std::size_t scenario, const PartsTally& all, std::size_t part) {
    const TimedTally& tally = all.of(part).timed;
    if (timed_.tallies_arms) arms_[scenario] = timed_.results(scenario, all.of(part).arms);
    tally.untimed().write(scenario, estimates_.columns(), errors_.columns());
    for (std::size_t i = 0; i < kMeans; ++i) {
      const Moments moments = i < kTimedMeasures
                                  ? tally.moments(static_cast<TimedMeasure>(i))
                                  : all.moments(part, static_cast<LinkMeasure>(i - kTimedMeasures));
      means_.set(scenario, i, moments.mean);
      sds_.set(scenario, i, moments.sd);
    }
    for (std::size_t i = 0; i < shares_.size(); ++i) {
      durations_.set(scenario, i, tally.duration_quantile(kDuration, shares_[i]));
      totals_.set(scenario, i, tally.duration_quantile(kTotalDuration, shares_[i]));
    }
    const std::array<double, kTimeParts> days = tally.mean_parts();
    for (std::size_t i = 0; i < kTimeParts; ++i) days_.set(scenario, i, days[i]);
  }

  Rcpp::List list() const {
    const Rcpp::CharacterVector names{"duration",     "total_duration", "turned_away",
                                      "backfilled",   "not_evaluable",  "never_opened",
                                      "days_to_open", "days_held"};
    const Rcpp::CharacterVector day_names{"window",    "stagger", "review",
                                          "expansion", "held",    "patients"};
    return Fields()
        .add("estimates", estimates_.list())
        .add("errors", errors_.list())
        .add("spreads", estimates_.spreads())
        .add("means", with_column_names(means_.matrix(), names))
        .add("sds", with_column_names(sds_.matrix(), names))
        .add("durations", durations_.matrix())
        .add("totals", totals_.matrix())
        .add("arms", arms_.empty() ? Rcpp::List() : trial_columns(arms_))
        .add("days", with_column_names(days_.matrix(), day_names))
        .list();
  }

 private:
  static constexpr std::size_t kMeans = std::size_t{kTimedMeasures} + kLinkMeasures;

  const TimedSimulation& timed_;
  const std::vector<double>& shares_;
  std::size_t count_;
  std::vector<WholeTrial> arms_;
  Output estimates_;
  Output errors_;
  ByScenario means_{count_, kMeans};
  ByScenario sds_{count_, kMeans};
  ByScenario durations_{count_, shares_.size()};
  ByScenario totals_{count_, shares_.size()};
  ByScenario days_{count_, kTimeParts};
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

// For each of the `parts`, the result of core_simulate(), and matrices with a row per scenario: the
// `means` and `sds` of the timed measures, the `durations` and `totals` at the quantiles `shares`,
// and where the `days` go. If `rates$simulated`, `arms` is as from core_expansion(). `whole` has
// the mean, the standard deviation and those quantiles of the whole trial's duration.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_simulate_timed(const Rcpp::List& parts, double trials,
                               const std::vector<double>& shares, bool with_spreads, int threads,
                               const Rcpp::Function& progress,
                               const std::vector<double>& scored_by) {
  const PartsInput input(parts, trials, scored_by);
  std::deque<PartOutput> outputs;
  for (const Part& part : input.parts()) outputs.emplace_back(part.timed, shares, with_spreads);
  const ByScenario whole(input.parts().at(0).timed.simulation.scenarios.count, 2 + shares.size());
  Pool pool = pool_of(threads, progress);
  simulate_parts(input.parts(), pool, [&](std::size_t scenario, const PartsTally& tally) {
    for (std::size_t i = 0; i < outputs.size(); ++i) outputs[i].write(scenario, tally, i);
    whole.set(scenario, 0, tally.duration().mean);
    whole.set(scenario, 1, tally.duration().sd);
    for (std::size_t i = 0; i < shares.size(); ++i) {
      whole.set(scenario, 2 + i, tally.duration_quantile(shares[i]));
    }
  });
  Rcpp::List results;
  for (const PartOutput& output : outputs) results.push_back(output.list());
  return Fields().add("parts", results).add("whole", whole.matrix()).list();
}

// Columns with a row per patient of the last of the `parts`, as in PatientRecord. NULL past
// `max_rows`.
// [[Rcpp::export(rng = false)]]
SEXP core_timed_trials(const Rcpp::List& parts, double trials, int max_rows,
                       const Rcpp::Function& progress) {
  const PartsInput input(parts, trials, {});
  Pool pool = pool_of(1, progress);
  return patient_columns(record_last_part(input.parts(), max_rows, pool));
}
