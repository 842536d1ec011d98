// The exact engine: probability pushed through the state graph.
#pragma once

#include <vector>

#include "core/engines/graph.h"

namespace i3p3 {

class GraphFlow {
 public:
  explicit GraphFlow(Graph graph);

  std::size_t size() const { return graph_.size; }
  std::size_t bytes() const { return 4 * (graph_.nodes.size() + graph_.edges.size()); }

  void evaluate(const Scenarios& scenarios, const Columns& out, Pool& pool) const;

  // The expected number of times that a trial takes each edge, summed over scenarios.
  std::vector<double> edge_visits(const Scenarios& scenarios, Pool& pool) const;

 private:
  template <std::size_t kLanes>
  class Batch;

  Graph graph_;  // with endings that the measures cannot tell apart merged
  std::vector<std::size_t> first_outcome_;  // by distribution, into a table of all outcomes
};

}  // namespace i3p3
