#include "core/calendar/timed_simulation.h"

namespace i3p3 {
namespace {

TimedRunner runner_for(const Design& design, const TimedSimulation& timed, std::size_t scenario,
                       Pool& pool, int worker) {
  const double* responses =
      timed.true_response != nullptr ? timed.true_response + scenario * design.doses() : nullptr;
  return {design, timed.timing, timed.simulation.scenarios[scenario], responses, pool, worker};
}

}  // namespace

void simulate_timed(const Design& design, const TimedSimulation& timed, Pool& pool,
                    const std::function<void(std::size_t, const TimedTally&)>& finish) {
  const Simulation& simulation = timed.simulation;
  const std::uint64_t key = seed_key(simulation.seed, Purpose::kTimedTrials);
  const Accrual accrual(timed.timing);
  const auto work = [&](const Chunk& chunk) {
    TimedTally tally(design.doses(), simulation.scenarios.truth(chunk.scenario), accrual);
    TimedRunner runner = runner_for(design, timed, chunk.scenario, pool, chunk.worker);
    for (std::uint64_t number = chunk.first; number < chunk.end; ++number) {
      const Trial& trial = runner.run(key, number, nullptr);
      tally.add(ending_of(design, trial), trial, runner.course());
    }
    return tally;
  };
  tally_chunks(simulation, design.rule().slow(), pool, work, finish);
}

std::optional<std::vector<PatientRecord>> record_patients(const Design& design,
                                                          const TimedSimulation& timed,
                                                          std::size_t max_rows, Pool& pool) {
  const Simulation& simulation = timed.simulation;
  const std::uint64_t key = seed_key(simulation.seed, Purpose::kTimedTrials);
  std::vector<PatientRecord> records;
  for (std::size_t scenario = 0; scenario < simulation.scenarios.count; ++scenario) {
    TimedRunner runner = runner_for(design, timed, scenario, pool, 0);
    for (std::uint64_t number = 0; number < simulation.trials; ++number) {
      const std::size_t first = records.size();
      const int mtd = design.select(runner.run(key, number, &records));
      for (std::size_t i = first; i < records.size(); ++i) {
        records[i].scenario = static_cast<int>(scenario);
        records[i].trial = static_cast<int>(number);
        records[i].mtd = mtd;
      }
      if (records.size() > max_rows) return std::nullopt;
    }
  }
  return records;
}

}  // namespace i3p3
