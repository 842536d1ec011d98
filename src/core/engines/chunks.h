// Shares simulated trials out among the threads, in chunks.
#pragma once

#include <algorithm>
#include <map>
#include <mutex>
#include <type_traits>

#include "core/engines/measures.h"
#include "core/support/pool.h"

namespace i3p3 {

// Trial t uses the same random stream in every design and scenario, which also
// makes differences between them more precise.
struct Simulation {
  Scenarios scenarios;
  std::uint64_t trials;
  std::int64_t seed;
};

// Trials `first` to `end` - 1 of one scenario, and the worker that runs them.
struct Chunk {
  std::size_t scenario;
  std::uint64_t first;
  std::uint64_t end;
  int worker;
};

// Trials per chunk: enough to outweigh a chunk's set-up, few enough to share out
// evenly and to poll between chunks.
inline std::uint64_t chunk_size(const Simulation& simulation, bool slow, int threads) {
  constexpr double kLargest = 1U << 19U;
  const double smallest = slow ? 128 : 4096;
  const double total =
      static_cast<double>(simulation.trials) * static_cast<double>(simulation.scenarios.count);
  const double share = threads > 1 ? total / (4 * threads) : total;
  return static_cast<std::uint64_t>(std::clamp(share, smallest, kLargest));
}

// work(chunk) returns a tally, which has trials() and merge(). Tallies merge in any order, so
// their sums must be whole numbers. finish(scenario, tally) gets each scenario's whole tally,
// on any thread but one at a time.
template <class Work, class Finish>
void tally_chunks(const Simulation& simulation, bool slow, Pool& pool, Work work, Finish finish) {
  const std::uint64_t size = chunk_size(simulation, slow, pool.threads());
  const std::size_t chunks = (simulation.trials + size - 1) / size;
  const std::size_t tasks = chunks * simulation.scenarios.count;

  std::mutex mutex;
  std::map<std::size_t, std::invoke_result_t<Work, Chunk>> unfinished;
  std::size_t done = 0;

  pool.run(tasks, [&](std::size_t task, int worker) {
    const std::size_t scenario = task / chunks;
    const std::uint64_t first = task % chunks * size;
    auto tally = work(Chunk{scenario, first, std::min(first + size, simulation.trials), worker});

    const std::lock_guard<std::mutex> lock(mutex);
    auto entry = unfinished.find(scenario);
    if (entry == unfinished.end()) {
      entry = unfinished.emplace(scenario, std::move(tally)).first;
    } else {
      entry->second.merge(tally);
    }
    if (entry->second.trials() == simulation.trials) {
      finish(scenario, entry->second);
      unfinished.erase(entry);
    }
    pool.report(static_cast<double>(++done) / static_cast<double>(tasks));
  });
}

}  // namespace i3p3
