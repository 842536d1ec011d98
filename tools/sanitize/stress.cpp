// Takes seeded random designs through every part of the core, for the sanitizers to watch.
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "advice.h"
#include "calendar.h"
#include "chain.h"
#include "core/engines/frequencies.h"
#include "core/engines/random_scenarios.h"
#include "core/posteriors/blrm_model.h"
#include "core/support/random.h"
#include "expansion.h"
#include "random_settings.h"

namespace stress {

int chains = 0;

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
  if (run_chain(engine, simulation, by_graph ? &exact : nullptr, pool)) ++chains;
  engine.simulate(simulation, true, walked.columns, errors.columns, pool);
  expect(stepped.values == walked.values, "trials end alike on the graph and without it");

  const int n_max = engine.design().n_max();
  const Results half(scenarios), whole(scenarios);
  simulate_sizes(engine.design(), {(n_max + 1) / 2, n_max}, simulation,
                 {half.columns, whole.columns}, {errors.columns, errors.columns}, pool);
  expect(stepped.values == whole.values, "trials end alike when several sizes share them");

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
    if (trial.phase == Phase::kFilling && dose != trial.current)
      design.close_cohort(trial, design.top());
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
  const Scenarios scenarios{true_tox.data(), 21, design.doses(), design.target()};

  run_study(settings, scenarios, number);
  run_untidy_trial(design, stream);
  run_timed(settings, design, scenarios, stream);
  run_real_trial(settings, design, stream);
  run_expansion(scenarios, stream);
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
