#include "core/engines/graph_flow.h"

#include "core/engines/lanes.h"
#include "core/support/key_table.h"

namespace i3p3 {

template <std::size_t kLanes>
class GraphFlow::Batch {
 public:
  explicit Batch(const GraphFlow& flow)
      : flow_(flow),
        graph_(flow.graph_),
        probability_(flow.first_outcome_.back()),
        mass_(graph_.nodes.size() + graph_.endings.size()),
        visits_(graph_.distributions.size()) {}

  template <class Poll>
  void push(const std::array<const double*, kLanes>& true_tox, Totals<Lanes<kLanes>>& totals,
            Poll /*poll*/) {
    spread_mass(true_tox);
    for (std::size_t i = 0; i < graph_.endings.size(); ++i) {
      totals.add(graph_.endings[i], mass_[graph_.nodes.size() + i]);
    }
    for (std::size_t i = 0; i < graph_.distributions.size(); ++i) {
      const Distribution distribution = graph_.distributions[i];
      if (distribution.dose != kNoDose)
        totals.patients[distribution.dose] += Wide::all(distribution.last) * visits_[i];
    }
  }

  void spread_mass(const std::array<const double*, kLanes>& true_tox) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) set_probabilities(lane, true_tox[lane]);
    std::fill(mass_.begin(), mass_.end(), Wide{});
    std::fill(visits_.begin(), visits_.end(), Wide{});
    mass_[0] = Wide::all(1);
    const std::uint32_t* edge = graph_.edges.data();
    for (std::size_t node = 0; node < graph_.nodes.size(); ++node) {
      const std::uint32_t distribution = graph_.nodes[node];
      const Wide here = mass_[node];
      visits_[distribution] += here;
      const std::size_t end = flow_.first_outcome_[distribution + 1];
      for (std::size_t outcome = flow_.first_outcome_[distribution]; outcome < end; ++outcome) {
        mass_[*edge++] += here * probability_[outcome];
      }
    }
  }

  void add_edge_visits(std::vector<double>& visits) const {
    std::size_t edge = 0;
    for (std::size_t node = 0; node < graph_.nodes.size(); ++node) {
      const std::uint32_t distribution = graph_.nodes[node];
      for (std::size_t i = flow_.first_outcome_[distribution];
           i < flow_.first_outcome_[distribution + 1]; ++i) {
        visits[edge++] += mass_[node][0] * probability_[i][0];
      }
    }
  }

 private:
  using Wide = Lanes<kLanes>;

  void set_probabilities(std::size_t lane, const double* true_tox) {
    std::size_t outcome = 0;
    for (const Distribution& distribution : graph_.distributions) {
      distribution.probabilities(true_tox, pmf_);
      for (const double probability : pmf_) probability_[outcome++][lane] = probability;
    }
  }

  const GraphFlow& flow_;
  const Graph& graph_;
  std::vector<Wide> probability_;
  std::vector<Wide> mass_;
  std::vector<Wide> visits_;
  std::vector<double> pmf_;
};

GraphFlow::GraphFlow(Graph graph) : graph_(std::move(graph)), first_outcome_(1, 0) {
  for (const Distribution& distribution : graph_.distributions)
    first_outcome_.push_back(first_outcome_.back() + distribution.last + 1);

  const auto nodes = static_cast<std::uint32_t>(graph_.nodes.size());
  KeyTable numbers(1);
  std::vector<Ending> distinct;
  for (std::uint32_t& edge : graph_.edges) {
    if (edge < nodes) continue;
    const Ending ending = graph_.endings[edge - nodes];
    const std::array<std::int16_t, 4> key{narrow(ending.no_safe_dose ? kMaxDoses : ending.mtd),
                                          ending.crowded_from, ending.patients, ending.dlts};
    const auto [number, fresh] = numbers.insert(&key, hash_words(&key, 1));
    if (fresh) distinct.push_back(ending);
    edge = nodes + number;
  }
  graph_.endings = std::move(distinct);
  graph_.final_counts = std::vector<Counts>();
}

// The graph alone sets the number of lanes, so that no last digit depends on the batch.
void GraphFlow::evaluate(const Scenarios& scenarios, const Columns& out, Pool& pool) const {
  constexpr std::size_t kMaxWideNodes = 2000000;
  const BatchCost cost{graph_.edges.size(), graph_.nodes.size()};
  if (graph_.nodes.size() <= kMaxWideNodes) {
    evaluate_batches<Batch, 8>(*this, cost, scenarios, out, pool);
  } else {
    evaluate_batches<Batch, 1>(*this, cost, scenarios, out, pool);
  }
}

std::vector<double> GraphFlow::edge_visits(const Scenarios& scenarios, Pool& pool) const {
  std::vector<double> visits(graph_.edges.size());
  Batch<1> batch(*this);
  for (std::size_t scenario = 0; scenario < scenarios.count; ++scenario) {
    pool.check(0);
    batch.spread_mass({scenarios[scenario]});
    batch.add_edge_visits(visits);
  }
  return visits;
}

}  // namespace i3p3
