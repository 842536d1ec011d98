// Takes seeded random designs through every part of the core, for the sanitizers to watch.
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <initializer_list>

#include "core/engines/engine.h"
#include "core/engines/frequencies.h"
#include "core/engines/random_scenarios.h"
#include "core/posteriors/blrm_model.h"
#include "core/support/random.h"

namespace stress {

using namespace i3p3;

void expect(bool holds, const char* what) {
  if (holds) return;
  std::fprintf(stderr, "Failed: %s\n", what);
  std::abort();
}

int below(Stream& stream, int count) { return static_cast<int>(stream.uniform() * count); }

double one_of(Stream& stream, std::initializer_list<double> values) {
  return values.begin()[below(stream, static_cast<int>(values.size()))];
}

Settings random_settings(int number, Stream& stream) {
  constexpr std::array<const char*, 7> kKinds{
      "i3p3", "boin", "mtpi", "mtpi2", "crm", "blrm", "three_plus_three"};
  Settings settings(kKinds[number % 7]);
  const bool classic = settings.kind() == "three_plus_three";
  const auto set = [&](const char* name, std::initializer_list<double> values) {
    settings.set(name, {classic ? *values.begin() : one_of(stream, values)});
  };
  const int doses = static_cast<int>(one_of(stream, {1, 2, 3, 5, 6, 7, 20, 100}));
  const double target = one_of(stream, {0.1, 0.17, 0.3, 0.5});
  settings.set("n_doses", {1.0 * doses});
  settings.set("start", {1.0 + below(stream, doses)});
  settings.set("target", {target});
  settings.set("ei", {target - 0.05, target + 0.03});
  settings.set("boundaries", settings.numbers("ei"));
  settings.set("n_max", {classic ? kMaxPatients : one_of(stream, {1, 2, 7, 12, 20, 30, 70})});
  std::vector<double> sizes(classic ? 1 : 1 + below(stream, 3));
  for (double& size : sizes) size = classic ? 3 : one_of(stream, {1, 2, 3, 3, 5, 40});
  settings.set("cohort_size", sizes);
  settings.set("top_up", {classic ? 1.0 : 0.0});
  set("random_sizes", {0, 1});
  set("titration", {0, 0, 1});
  set("stop_consecutive", {INFINITY, INFINITY, 1, 6});
  set("stop_at_n", {INFINITY, INFINITY, 1, 9});
  set("exclusion_cutoff", {0.95, 0.6, 1});
  set("exclusion_min_n", {1, 3});
  set("mtd_prior", {0.005, 0.05});
  set("mtd_cap", {0, 1});
  set("mtd_weights", {1, 2, 3});
  set("prior_var", {1.34, 1e-4, 100});
  set("hold_above", {target, 1});
  set("ewoc", {0.25, 0.5, 0.9});
  settings.set("overrides", {3, 1.0 * below(stream, 4), 1.0 + below(stream, 4)});
  settings.set("prior", {one_of(stream, {-1, 3}), 0, one_of(stream, {0.2, 2, 6}),
                         one_of(stream, {0.1, 1}), one_of(stream, {-0.9, 0, 0.9})});
  std::vector<double> skeleton;
  std::vector<double> log_doses;
  for (int dose = 1; dose <= doses; ++dose) {
    skeleton.push_back(0.7 * dose / doses);
    log_doses.push_back(std::log(2.0 * dose / doses));
  }
  settings.set("skeleton", skeleton);
  settings.set("log_doses", log_doses);
  return settings;
}

// Result columns of exactly the size that the core may write.
struct Results {
  explicit Results(const Scenarios& scenarios) {
    for (double*& column : columns.by_dose) {
      column = values.emplace_back(scenarios.count * scenarios.doses).data();
    }
    for (double*& column : columns.measures) column = values.emplace_back(scenarios.count).data();
  }
  std::vector<std::vector<double>> values;
  Columns columns{};
};

void run_study(const Settings& settings, const Scenarios& scenarios, std::int64_t seed) {
  constexpr std::size_t kStates = 6000;
  Engine engine(settings);
  Pool pool(3, [](double /*done*/) {});
  const Simulation simulation{scenarios, engine.design().rule().slow() ? 20U : 300U, seed};
  const Results stepped(scenarios), walked(scenarios), errors(scenarios), exact(scenarios);
  engine.simulate(simulation, false, stepped.columns, errors.columns, pool);
  if (engine.exact(scenarios, kStates, exact.columns, pool)) {
    double total = exact.columns.measures[kNoSelection][0];
    for (int dose = 0; dose < scenarios.doses; ++dose) total += exact.values[kSelection][dose];
    expect(std::fabs(total - 1) < 1e-9, "selection sums to 1");
  }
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
    design.advance(trial, dose, make_counts(size, below(stream, size / 2 + 1)));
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
    const int n = 1 + below(stream, kMaxPatients);
    Design(settings, make_rule(settings)).table_cell(make_counts(n, below(stream, n + 1)));
  }
}

}  // namespace stress

int main(int count, char** arguments) {
  const int designs = count > 1 ? std::atoi(arguments[1]) : 7;
  for (int number = 0; number < designs; ++number) stress::run_design(number);
  std::printf("%d random designs ran clean\n", designs);
}
