#include "core/engines/flow.h"

#include <memory>

namespace i3p3 {

// Several scenarios go through the graph together, one to a lane. Lanes never mix,
// so a scenario's result does not depend on its company.
template <std::size_t kLanes>
class Flow::Batch {
 public:
  explicit Batch(const Flow& flow)
      : flow_(flow),
        graph_(flow.graph_),
        chance_(flow.first_outcome_.back()),
        mass_(graph_.nodes.size() + graph_.endings.size()),
        visits_(graph_.laws.size()) {}

  // Lanes past the last scenario repeat it.
  void push(const Scenarios& scenarios, std::size_t first) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      set_chances(lane, scenarios[std::min(first + lane, scenarios.count - 1)]);
    }
    std::fill(mass_.begin(), mass_.end(), Lanes{});
    std::fill(visits_.begin(), visits_.end(), Lanes{});
    mass_[0].fill(1);
    const std::uint32_t* edge = graph_.edges.data();
    for (std::size_t node = 0; node < graph_.nodes.size(); ++node) {
      const std::uint32_t law = graph_.nodes[node];
      const Lanes here = mass_[node];
      add_product(visits_[law], here, kOnes);
      const std::size_t end = flow_.first_outcome_[law + 1];
      for (std::size_t outcome = flow_.first_outcome_[law]; outcome < end; ++outcome) {
        add_product(mass_[*edge++], here, chance_[outcome]);
      }
    }
  }

  Totals<double> totals(std::size_t lane, const double* true_tox, int doses) const {
    Totals<double> totals(doses);
    for (std::size_t i = 0; i < graph_.endings.size(); ++i) {
      totals.add(graph_.endings[i], mass_[graph_.nodes.size() + i][lane]);
    }
    for (std::size_t i = 0; i < graph_.laws.size(); ++i) {
      const Law law = graph_.laws[i];
      if (law.dose != kNoDose) totals.patients[law.dose] += law.last * visits_[i][lane];
    }
    // A patient's dose is settled before the outcome, so expected DLTs follow (Wald).
    for (int dose = 0; dose < doses; ++dose) {
      totals.dlts[dose] = totals.patients[dose] * true_tox[dose];
    }
    return totals;
  }

  void add_edge_visits(std::vector<double>& visits) const {
    std::size_t edge = 0;
    for (std::size_t node = 0; node < graph_.nodes.size(); ++node) {
      const std::uint32_t law = graph_.nodes[node];
      for (std::size_t i = flow_.first_outcome_[law]; i < flow_.first_outcome_[law + 1]; ++i) {
        visits[edge++] += mass_[node][0] * chance_[i][0];
      }
    }
  }

 private:
  using Lanes = std::array<double, kLanes>;

  // Written out lane by lane, which compilers turn into vector code at -O2.
  template <std::size_t... kLane>
  static Lanes product_sum(const Lanes& sum, const Lanes& a, const Lanes& b,
                           std::index_sequence<kLane...> /*lanes*/) {
    return {(sum[kLane] + a[kLane] * b[kLane])...};
  }

  static void add_product(Lanes& sum, const Lanes& a, const Lanes& b) {
    sum = product_sum(sum, a, b, std::make_index_sequence<kLanes>());
  }

  static constexpr Lanes ones() {
    Lanes lanes{};
    for (double& lane : lanes) lane = 1;
    return lanes;
  }
  static constexpr Lanes kOnes = ones();

  void set_chances(std::size_t lane, const double* true_tox) {
    std::size_t outcome = 0;
    for (const Law& law : graph_.laws) {
      law.probabilities(true_tox, pmf_);
      for (const double chance : pmf_) chance_[outcome++][lane] = chance;
    }
  }

  const Flow& flow_;
  const Graph& graph_;
  std::vector<Lanes> chance_;
  std::vector<Lanes> mass_;
  std::vector<Lanes> visits_;
  std::vector<double> pmf_;
};

Flow::Flow(Graph graph) : graph_(std::move(graph)), first_outcome_(1, 0) {
  for (const Law& law : graph_.laws) first_outcome_.push_back(first_outcome_.back() + law.last + 1);

  const auto nodes = static_cast<std::uint32_t>(graph_.nodes.size());
  constexpr std::size_t kSide = kMaxDoses + 2;
  std::vector<std::uint32_t> places(kSide * kSide);
  std::vector<Ending> distinct;
  for (std::uint32_t& edge : graph_.edges) {
    if (edge < nodes) continue;
    const Ending ending = graph_.endings[edge - nodes];
    std::uint32_t& place =
        places[kSide * ending.crowded_from + (ending.no_safe_dose ? 0 : ending.mtd + 2)];
    if (place == 0) {
      place = nodes + static_cast<std::uint32_t>(distinct.size());
      distinct.push_back(ending);
    }
    edge = place;
  }
  graph_.endings = std::move(distinct);
  graph_.final_counts = std::vector<Counts>();
}

template <std::size_t kLanes>
void Flow::evaluate_in(const Target& target, const Scenarios& scenarios, const Columns& out,
                       Pool& pool) const {
  constexpr std::size_t kEdgesPerThread = 200000;  // less work does not repay a thread
  constexpr std::size_t kMaxScratch = std::size_t{1} << 30U;
  const std::size_t batches = (scenarios.count + kLanes - 1) / kLanes;
  const std::size_t threads = std::min({static_cast<std::size_t>(pool.threads()),
                                        1 + batches * graph_.edges.size() / kEdgesPerThread,
                                        1 + kMaxScratch / (8 * kLanes * graph_.nodes.size())});
  std::vector<std::unique_ptr<Batch<kLanes>>> scratch(threads);
  pool.run(batches, static_cast<int>(threads), [&](std::size_t task, int worker) {
    if (!scratch[worker]) scratch[worker] = std::make_unique<Batch<kLanes>>(*this);
    const std::size_t first = task * kLanes;
    scratch[worker]->push(scenarios, first);
    for (std::size_t i = first; i < std::min(first + kLanes, scenarios.count); ++i) {
      write_estimates(scratch[worker]->totals(i - first, scenarios[i], scenarios.doses), 1,
                      Truth(target, scenarios[i], scenarios.doses), i, out);
    }
    pool.report(static_cast<double>(task) / static_cast<double>(batches));
  });
}

// The graph alone sets the number of lanes, lest the size of a batch change a last digit.
void Flow::evaluate(const Target& target, const Scenarios& scenarios, const Columns& out,
                    Pool& pool) const {
  constexpr std::size_t kMaxWideNodes = 2000000;
  if (graph_.nodes.size() <= kMaxWideNodes) {
    evaluate_in<8>(target, scenarios, out, pool);
  } else {
    evaluate_in<1>(target, scenarios, out, pool);
  }
}

std::vector<double> Flow::edge_visits(const Scenarios& scenarios, Pool& pool) const {
  std::vector<double> visits(graph_.edges.size());
  Batch<1> batch(*this);
  for (std::size_t scenario = 0; scenario < scenarios.count; ++scenario) {
    pool.check(0);
    batch.push(scenarios, scenario);
    batch.add_edge_visits(visits);
  }
  return visits;
}

}  // namespace i3p3
