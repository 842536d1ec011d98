// Prints the results of seeded random designs, a line for each, for other platforms to match.
#include "../sanitize/results.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "../sanitize/expansion.h"
#include "../sanitize/random_settings.h"
#include "core/calendar/timed_simulation.h"
#include "core/engines/engine.h"
#include "core/engines/random_scenarios.h"

namespace platforms {

using namespace i3p3;
using stress::one_of;
using stress::Results;

constexpr std::size_t kScenarios = 5;

// Every result column, end to end, and then the distributions of patients and of DLTs.
std::vector<double> figures(const Results& results) {
  std::vector<double> all;
  const auto add = [&all](const auto& more) { all.insert(all.end(), more.begin(), more.end()); };
  for (const std::vector<double>& column : results.values) add(column);
  for (const CountDistributions& spread : results.spreads) {
    add(spread.sizes);
    add(spread.dlts);
  }
  return all;
}

void print(const char* part, int number, const Settings& settings,
           const std::vector<double>& values) {
  std::printf("%s %d %s", part, number, settings.kind().c_str());
  for (const double value : values) std::printf(" %.17g", value);
  std::printf("\n");
}

// Whole percentages, so that every platform starts from the same bits.
std::vector<double> rising_rates(int doses, Stream& stream) {
  std::vector<double> rates(kScenarios * doses);
  for (double& rate : rates) rate = stress::below(stream, 70) / 100.0;
  for (auto first = rates.begin(); first != rates.end(); first += doses) {
    std::sort(first, first + doses);
  }
  return rates;
}

Settings random_timing(const Settings& settings, const Design& design, Stream& stream) {
  const bool table = dynamic_cast<const IntervalRule*>(&design.rule()) != nullptr;
  const bool weighs = settings.kind() == "boin" || settings.kind() == "crm";
  const bool early = stress::below(stream, 3) > 0;
  Settings timing(early && weighs ? "tite" : early && table ? "predict" : "wait");
  timing.set("window", {one_of(stream, {21, 28, 90})});
  timing.set("mean_gap", {one_of(stream, {3.5, 7, 10.1, 30})});
  timing.set("gaps", {one_of(stream, {1, 2, 3})});
  timing.set("late_share", {one_of(stream, {0.2, 0.5, 0.8})});
  timing.set("not_evaluable", {one_of(stream, {0, 0.1})});
  timing.set("hold", {one_of(stream, {0, 1})});
  timing.set("escalate", {one_of(stream, {0.8, 1})});
  timing.set("deescalate", {one_of(stream, {0, 0.15})});
  timing.set("boundaries", settings.numbers("boundaries"));
  timing.set("backfill_cap", {table ? one_of(stream, {0, 12}) : 0});
  timing.set("needs_response", {0});
  timing.set("halt", {one_of(stream, {0, 1})});
  timing.set("backfill_total", {INFINITY});
  timing.set("backfill_from", {1});
  timing.set("backfill_pools", {one_of(stream, {0, 1})});
  timing.set("stagger", std::vector(stress::below(stream, 3), 7.0));
  timing.set("stagger_all", {one_of(stream, {0, 1})});
  timing.set("review", {one_of(stream, {0, 7})});
  timing.set("response_days", {56});
  timing.set("expansion_gap", {5});
  return timing;
}

// Times come from the platform's logarithms and powers, so they are kept apart from the counts.
void run_timed(int number, const Settings& settings, const Design& design,
               const TimedSimulation& timed, Pool& pool) {
  const Scenarios& scenarios = timed.simulation.scenarios;
  const Results counts(scenarios), errors(scenarios);
  std::vector<double> means(scenarios.count * kTimedMeasures);
  std::vector<double> recommended(scenarios.count * scenarios.doses);
  const auto finish = [&](std::size_t scenario, const PartsTally& parts) {
    const TimedTally& tally = parts.of(0).timed;
    const WholeTrial whole = timed.results(scenario, parts.of(0).arms);
    for (int dose = 0; dose < scenarios.doses; ++dose) {
      recommended[scenario * scenarios.doses + dose] = whole.doses[dose].recommended.mean();
    }
    tally.untimed().write(scenario, counts.columns, errors.columns);
    for (int measure = 0; measure < kTimedMeasures; ++measure) {
      means[scenario * kTimedMeasures + measure] =
          tally.moments(static_cast<TimedMeasure>(measure)).mean;
    }
  };
  simulate_parts({{&design, timed, {}}}, pool, finish);
  print("timed", number, settings, figures(counts));
  print("recommended", number, settings, recommended);
  print("durations", number, settings, means);
}

void run_design(int number) {
  Stream stream(2, number);
  const Settings settings = stress::random_settings(number, stream);
  Engine engine(settings);
  const int doses = engine.design().doses();
  const std::vector<double> rates = rising_rates(doses, stream);
  const Scenarios scenarios{rates.data(), kScenarios, doses, engine.design().target()};
  Pool pool(2, [](double /*done*/) {});

  const Results simulated(scenarios), errors(scenarios), by_graph(scenarios), by_chain(scenarios);
  const Simulation simulation{scenarios, engine.design().rule().slow() ? 40U : 1000U, number};
  engine.simulate(simulation, true, simulated.columns, errors.columns, pool);
  print("simulated", number, settings, figures(simulated));
  // A square root would turn a variance of 1e-19, which is a rounded 0, into an error of 3e-10.
  std::vector<double> variances = figures(errors);
  for (double& value : variances) value *= value;
  print("variances", number, settings, variances);
  if (engine.exact(scenarios, {20000, 0}, by_graph.columns, pool)) {
    print("graph", number, settings, figures(by_graph));
  }
  if (engine.exact(scenarios, {0, 300000, 300000}, by_chain.columns, pool)) {
    print("chain", number, settings, figures(by_chain));
  }
  const Settings timing = random_timing(settings, engine.design(), stream);
  const Expansion expansion(stress::random_expansion(stream));
  const WholeSimulation whole{simulation, {rates.data(), rates.data()}, &expansion};
  run_timed(number, settings, engine.design(), {whole, timing, true}, pool);
  std::vector<double> drawn(doses);
  random_scenario(number, 0, engine.design().target().rate, drawn);
  print("scenarios", number, settings, drawn);
}

}  // namespace platforms

int main(int count, char** arguments) {
  const int designs = count > 1 ? std::atoi(arguments[1]) : 8;
  for (int number = 0; number < designs; ++number) platforms::run_design(number);
}
