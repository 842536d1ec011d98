// Takes seeded random designs through every part of the core, for the sanitizers to watch.
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <numeric>

#include "core/engines/engine.h"
#include "core/engines/frequencies.h"
#include "core/engines/random_scenarios.h"
#include "core/posteriors/blrm_model.h"
#include "core/support/random.h"
#include "random_settings.h"

namespace stress {

using namespace i3p3;

void expect(bool holds, const char* what) {
  if (holds) return;
  std::fprintf(stderr, "Failed: %s\n", what);
  std::abort();
}

// Result columns of exactly the size that the core may write.
struct Results {
  explicit Results(const Scenarios& scenarios) : spreads(scenarios.count) {
    for (double*& column : columns.by_dose) {
      column = values.emplace_back(scenarios.count * scenarios.doses).data();
    }
    for (double*& column : columns.measures) column = values.emplace_back(scenarios.count).data();
    columns.spreads = spreads.data();
  }
  std::vector<std::vector<double>> values;
  std::vector<Spread> spreads;
  Columns columns{};
};

int chains = 0;

void run_chain(Engine& engine, const Scenarios& scenarios, const Results* by_graph, Pool& pool) {
  const Results chained(scenarios);
  if (!engine.exact(scenarios, {0, 300000}, chained.columns, pool)) return;
  ++chains;
  for (const Spread& spread : chained.spreads) {
    const double total = std::accumulate(spread.sizes.begin(), spread.sizes.end(), 0.0);
    expect(std::fabs(total - 1) < 1e-9, "the chain holds every trial once");
  }
  for (std::size_t i = 0; by_graph != nullptr && i < chained.values.size(); ++i) {
    for (std::size_t row = 0; row < chained.values[i].size(); ++row) {
      expect(std::fabs(chained.values[i][row] - by_graph->values[i][row]) < 1e-10,
             "the chain and the graph agree");
    }
  }
}

void run_study(const Settings& settings, const Scenarios& scenarios, std::int64_t seed) {
  constexpr std::size_t kStates = 6000;
  Engine engine(settings);
  Pool pool(3, [](double /*done*/) {});
  const Simulation simulation{scenarios, engine.design().rule().slow() ? 20U : 300U, seed};
  const Results stepped(scenarios), walked(scenarios), errors(scenarios), exact(scenarios);
  engine.simulate(simulation, false, stepped.columns, errors.columns, pool);
  const bool by_graph = engine.exact(scenarios, {kStates, 0}, exact.columns, pool);
  if (by_graph) {
    double total = exact.columns.measures[kNoSelection][0];
    for (int dose = 0; dose < scenarios.doses; ++dose) total += exact.values[kSelection][dose];
    expect(std::fabs(total - 1) < 1e-9, "selection sums to 1");
  }
  run_chain(engine, scenarios, by_graph ? &exact : nullptr, pool);
  engine.simulate(simulation, true, walked.columns, errors.columns, pool);
  expect(stepped.values == walked.values, "trials end alike on the graph and without it");

  const Simulation few{{scenarios.true_tox, 2, scenarios.doses}, 5, seed};
  expect(record_trials(engine.design(), few, 100000, pool).has_value(), "trials are recorded");
  exact_frequencies(engine.design(), few.scenarios, kStates / 4, pool);
  simulated_frequencies(engine.design(), few, pool);
}

// A committee that ignores all advice.
void run_untidy_trial(const Design& design, Stream& stream) {
  Trial trial = design.start();
  for (int cohort = 0; cohort < 8; ++cohort) {
    const int dose = below(stream, design.doses());
    const int size = 1 + below(stream, 30);
    if (trial.phase == Phase::kFilling && dose != trial.current) design.close_cohort(trial);
    const int open = trial.open;
    design.advance(trial, dose, make_counts(size, below(stream, size / 2 + 1)), cohort / 2);
    expect(trial.open <= open && trial.next < trial.open, "an exclusion is permanent");
  }
  expect(design.select(trial) < trial.open, "the MTD is not excluded");
  const std::vector<Counts> counts(trial.at.begin(), trial.at.begin() + trial.doses);
  for (const Estimate& dose : design.rule().estimates(design.from_counts(counts))) {
    expect(!(dose.lower > dose.upper), "intervals are in order");
  }
}

void interrupt_a_run(const Settings& settings, const Scenarios& scenarios) {
  struct Interrupt {};
  Engine engine(settings);
  Pool pool(3, [](double /*done*/) { throw Interrupt(); });
  const Results estimates(scenarios), errors(scenarios);
  try {
    engine.simulate({scenarios, 1000000000, 1}, false, estimates.columns, errors.columns, pool);
    expect(false, "the run is interrupted");
  } catch (const Interrupt&) {
  }
}

void run_design(int number) {
  Stream stream(1, number);
  Settings settings = random_settings(number, stream);
  const Design design(settings, make_rule(settings));
  std::vector<double> rates(design.doses());
  std::vector<double> true_tox;
  for (int scenario = 0; scenario < 19; ++scenario) {
    random_scenario(number, scenario, design.target().rate, rates);
    true_tox.insert(true_tox.end(), rates.begin(), rates.end());
  }
  true_tox.insert(true_tox.end(), rates.size(), 0.0);
  true_tox.insert(true_tox.end(), rates.size(), 1.0);
  const Scenarios scenarios{true_tox.data(), 21, design.doses()};

  run_study(settings, scenarios, number);
  run_untidy_trial(design, stream);
  if (number % 10 == 0) interrupt_a_run(settings, scenarios);
  if (settings.kind() == "blrm") {
    prior_quantiles(BlrmPrior::from(settings.numbers("prior")), {-1, 0, 1}, {0.025, 0.975});
  }
  if (!design.rule().slow()) {
    settings.set("n_doses", {3});
    settings.set("start", {1});
    settings.set("titration_to", {3});
    const int n = 1 + below(stream, kMaxPatients);
    Design(settings, make_rule(settings)).table_cell(make_counts(n, below(stream, n + 1)));
  }
}

}  // namespace stress

int main(int count, char** arguments) {
  const int designs = count > 1 ? std::atoi(arguments[1]) : 8;
  for (int number = 0; number < designs; ++number) stress::run_design(number);
  std::printf("%d random designs ran clean, %d of them on the chain\n", designs, stress::chains);
}
