#include "core/engines/simulate.h"

#include <map>
#include <mutex>

#include "core/engines/runner.h"

namespace i3p3 {
namespace {

// Trials per task: enough to outweigh a task's set-up, few enough to share out
// evenly and to poll between tasks.
std::uint64_t chunk_size(const Design& design, const Simulation& simulation, int threads) {
  constexpr double kLargest = 1U << 19U;
  const double smallest = design.rule().slow() ? 128 : 4096;
  const double total =
      static_cast<double>(simulation.trials) * static_cast<double>(simulation.scenarios.count);
  const double share = threads > 1 ? total / (4 * threads) : total;
  return static_cast<std::uint64_t>(std::clamp(share, smallest, kLargest));
}

}  // namespace

void simulate(const Design& design, const Walk* walk, const Simulation& simulation,
              const Columns& estimates, const Columns& errors, Pool& pool) {
  const Scenarios& scenarios = simulation.scenarios;
  const std::uint64_t key = seed_key(simulation.seed, Purpose::kTrials);
  const std::uint64_t chunk = chunk_size(design, simulation, pool.threads());
  const std::size_t chunks = (simulation.trials + chunk - 1) / chunk;
  const std::size_t tasks = chunks * scenarios.count;

  std::mutex mutex;
  std::map<std::size_t, Tally> unfinished;
  std::size_t done = 0;
  std::vector<std::vector<std::uint32_t>> hits(pool.threads());

  pool.run(tasks, [&](std::size_t task, int worker) {
    const std::size_t scenario = task / chunks;
    const std::uint64_t first = task % chunks * chunk;
    const std::uint64_t end = std::min(first + chunk, simulation.trials);
    Tally tally(design.doses(), Truth(design.target(), scenarios[scenario], design.doses()));
    if (walk != nullptr) {
      walk->run(scenarios[scenario], key, first, end, hits[worker], tally);
    } else {
      Runner(design, scenarios[scenario], pool, worker)
          .run_all(key, first, end, [&](const Trial& trial) {
            tally.add(ending_of(design, trial), trial.at.data(), 1);
          });
    }

    const std::lock_guard<std::mutex> lock(mutex);
    const auto [entry, fresh] = unfinished.try_emplace(scenario, tally);
    if (!fresh) entry->second.merge(tally);
    if (entry->second.trials() == simulation.trials) {
      entry->second.write(scenario, estimates, errors);
      unfinished.erase(entry);
    }
    pool.report(static_cast<double>(++done) / static_cast<double>(tasks));
  });
}

std::optional<std::vector<CohortRecord>> record_trials(const Design& design,
                                                       const Simulation& simulation,
                                                       std::size_t max_rows, Pool& pool) {
  const std::uint64_t key = seed_key(simulation.seed, Purpose::kTrials);
  std::vector<CohortRecord> records;
  for (std::size_t scenario = 0; scenario < simulation.scenarios.count; ++scenario) {
    Runner runner(design, simulation.scenarios[scenario], pool, 0);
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
