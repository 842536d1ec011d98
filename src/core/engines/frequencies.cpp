#include "core/engines/frequencies.h"

#include "core/engines/flow.h"
#include "core/engines/runner.h"

namespace i3p3 {
namespace {

void count(Frequencies& frequencies, Verdict verdict, double weight) {
  if (verdict.counts.n == 0 || weight == 0) return;
  frequencies[{verdict.counts.n, verdict.counts.dlt}][static_cast<int>(verdict.decision)] += weight;
}

}  // namespace

std::optional<Frequencies> exact_frequencies(const Design& design, const Scenarios& scenarios,
                                             std::size_t max_size, Pool& pool) {
  std::optional<Graph> graph = build_graph(design, max_size, true, pool);
  if (!graph) return std::nullopt;
  const std::vector<Verdict> verdicts = std::move(graph->verdicts);
  const std::vector<double> visits = Flow(std::move(*graph)).edge_visits(scenarios, pool);
  Frequencies frequencies;
  for (std::size_t edge = 0; edge < visits.size(); ++edge) {
    count(frequencies, verdicts[edge], visits[edge] / static_cast<double>(scenarios.count));
  }
  return frequencies;
}

Frequencies simulated_frequencies(const Design& design, const Simulation& simulation, Pool& pool) {
  const std::uint64_t key = seed_key(simulation.seed, Purpose::kTrials);
  const double weight = 1 / (static_cast<double>(simulation.trials) *
                             static_cast<double>(simulation.scenarios.count));
  Frequencies frequencies;
  for (std::size_t scenario = 0; scenario < simulation.scenarios.count; ++scenario) {
    Runner runner(design, simulation.scenarios[scenario], pool, 0);
    for (std::uint64_t number = 0; number < simulation.trials; ++number) {
      runner.run(key, number, [&](const Trial& trial, Counts /*cohort*/, const Step& step) {
        count(frequencies, verdict_of(design, trial, step), weight);
      });
    }
  }
  return frequencies;
}

}  // namespace i3p3
