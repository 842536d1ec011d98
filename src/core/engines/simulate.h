// Many simulated trials over many scenarios.
#pragma once

#include <vector>

#include "core/engines/chunks.h"
#include "core/engines/dose_walk.h"
#include "core/engines/graph_walk.h"

namespace i3p3 {

// The quicker ways through a design's trials. Either may be null.
struct Shortcuts {
  const GraphWalk* graph = nullptr;
  const DoseWalk* doses = nullptr;
};

// Takes the first of the shortcuts, or with neither the design's step. The results are the same.
void simulate(const Design& design, Shortcuts shortcuts, const Simulation& simulation,
              const Columns& estimates, const Columns& errors, Pool& pool);

// The same trials under each of these sample sizes, which rise to at most the design's own, in one
// run. There are `estimates` and `errors` for each size.
void simulate_sizes(const Design& design, const std::vector<int>& sizes,
                    const Simulation& simulation, const std::vector<Columns>& estimates,
                    const std::vector<Columns>& errors, Pool& pool);

struct CohortRecord {
  int scenario;
  int trial;
  int cohort;
  int dose;
  Counts counts;
  int decision;  // a Decision, or kStopped
  int mtd;       // of the whole trial

  static constexpr int kStopped = 4;
};

// The same trials, cohort by cohort. Gives nothing when they pass `max_rows`.
std::optional<std::vector<CohortRecord>> record_trials(const Design& design,
                                                       const Simulation& simulation,
                                                       std::size_t max_rows, Pool& pool);

}  // namespace i3p3
