#include "core/engines/simulate.h"

#include "core/engines/step_simulator.h"

namespace i3p3 {
namespace {

struct TallyBySize {
  std::vector<Tally> sizes;

  std::uint64_t trials() const { return sizes.front().trials(); }
  void merge(const TallyBySize& other) {
    for (std::size_t i = 0; i < sizes.size(); ++i) sizes[i].merge(other.sizes[i]);
  }
};

}  // namespace

void simulate(const Design& design, Shortcuts shortcuts, const Simulation& simulation,
              const Columns& estimates, const Columns& errors, Pool& pool) {
  const std::uint64_t key = seed_key(simulation.seed, Purpose::kTrials);
  std::vector<std::vector<std::uint32_t>> hits(pool.threads());
  const auto work = [&](const Chunk& chunk) {
    const double* true_tox = simulation.scenarios[chunk.scenario];
    Tally tally(design.doses(), simulation.scenarios.truth(chunk.scenario));
    if (shortcuts.graph != nullptr) {
      shortcuts.graph->run(true_tox, key, chunk.first, chunk.end, hits[chunk.worker], tally);
    } else if (shortcuts.doses != nullptr) {
      shortcuts.doses->run(true_tox, key, chunk.first, chunk.end, tally,
                           [&] { pool.check(chunk.worker); });
    } else {
      StepSimulator(design, true_tox, pool, chunk.worker)
          .run_all(key, chunk.first, chunk.end, [&](const Trial& trial) {
            tally.add(ending_of(design, trial), trial.at.data(), 1);
          });
    }
    return tally;
  };
  tally_chunks(
      simulation, design.rule().slow(), pool, work,
      [&](std::size_t scenario, const Tally& tally) { tally.write(scenario, estimates, errors); });
}

void simulate_sizes(const Design& design, const std::vector<int>& sizes,
                    const Simulation& simulation, const std::vector<Columns>& estimates,
                    const std::vector<Columns>& errors, Pool& pool) {
  require(!sizes.empty() && std::is_sorted(sizes.begin(), sizes.end()), "sizes");
  std::vector<Design> shorter;
  shorter.reserve(sizes.size());
  for (const int size : sizes) shorter.push_back(design.shortened(size));
  const std::uint64_t key = seed_key(simulation.seed, Purpose::kTrials);
  const auto work = [&](const Chunk& chunk) {
    const Tally empty(design.doses(), simulation.scenarios.truth(chunk.scenario));
    TallyBySize tally{std::vector<Tally>(sizes.size(), empty)};
    StepSimulator runner(design, simulation.scenarios[chunk.scenario], pool, chunk.worker);
    for (std::uint64_t number = chunk.first; number < chunk.end; ++number) {
      runner.run_shorter(key, number, shorter, [&](std::size_t i, const Trial& trial) {
        tally.sizes[i].add(ending_of(shorter[i], trial), trial.at.data(), 1);
      });
    }
    return tally;
  };
  tally_chunks(simulation, design.rule().slow(), pool, work,
               [&](std::size_t scenario, const TallyBySize& tally) {
                 for (std::size_t i = 0; i < sizes.size(); ++i) {
                   tally.sizes[i].write(scenario, estimates[i], errors[i]);
                 }
               });
}

std::optional<std::vector<CohortRecord>> record_trials(const Design& design,
                                                       const Simulation& simulation,
                                                       std::size_t max_rows, Pool& pool) {
  const std::uint64_t key = seed_key(simulation.seed, Purpose::kTrials);
  std::vector<CohortRecord> records;
  for (std::size_t scenario = 0; scenario < simulation.scenarios.count; ++scenario) {
    StepSimulator runner(design, simulation.scenarios[scenario], pool, 0);
    for (std::uint64_t number = 0; number < simulation.trials; ++number) {
      const std::size_t first = records.size();
      const auto record = [&](const Trial& trial, Counts cohort, const Step& step) {
        records.push_back(
            {static_cast<int>(scenario), static_cast<int>(number),
             static_cast<int>(records.size() - first), trial.current, cohort,
             trial.running() ? static_cast<int>(step.decision) : CohortRecord::kStopped, kNoDose});
      };
      const int mtd = design.select(runner.run(key, number, record));
      for (std::size_t i = first; i < records.size(); ++i) records[i].mtd = mtd;
      if (records.size() > max_rows) return std::nullopt;
    }
  }
  return records;
}

}  // namespace i3p3
