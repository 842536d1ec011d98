#include "core/engines/simulate.h"

#include "core/engines/step_simulator.h"

namespace i3p3 {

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
