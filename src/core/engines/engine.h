// A design together with its graph, its chain and its walk by doses, each built when a call can
// repay it and then kept.
#pragma once

#include <optional>

#include "core/engines/chain_flow.h"
#include "core/engines/graph_flow.h"
#include "core/engines/simulate.h"
#include "core/rules/catalogue.h"

namespace i3p3 {

// The largest sizes that a call allows.
struct SizeLimits {
  std::size_t graph;
  std::size_t chain;
  std::size_t dlt_steps = 0;  // for a scenario's distribution of DLTs on the chain
  std::size_t forecast = 0;   // of the graph's size, past which it is given up; 0 for no forecast
};

class Engine {
 public:
  explicit Engine(const Settings& settings) : design_(settings, make_rule(settings)) {}

  const Design& design() const { return design_; }
  // The sizes of the graph and the chain, or 0 while there is none.
  std::size_t states() const { return flow_ ? flow_->size() : 0; }
  std::size_t chain_states() const { return chain_ ? chain_->size : 0; }
  // How often the graph or the chain was begun.
  int builds() const { return builds_; }
  std::size_t bytes() const;

  // Why the chain did not serve a call.
  Obstacle obstacle() const { return obstacle_; }

  // By the chain where that applies, as it is the cheaper, and else by the graph. False, with
  // nothing written, when neither is within its limit.
  bool exact(const Scenarios& scenarios, SizeLimits limits, const Columns& out, Pool& pool);

  void simulate(const Simulation& simulation, bool allow_graph, const Columns& estimates,
                const Columns& errors, Pool& pool);

 private:
  void try_to_build(std::size_t max_size, std::size_t max_forecast, Pool& pool);
  std::optional<DoseGraphs> try_to_split(std::size_t max_size, Pool& pool);
  void try_to_chain(std::size_t max_size, Pool& pool);

  Design design_;
  std::optional<GraphFlow> flow_;
  std::optional<GraphWalk> walk_;
  std::size_t larger_than_ = 0;  // what failed attempts have shown of the graph's size
  std::size_t forecast_past_ = 0;
  std::optional<Chain> chain_;
  std::size_t chain_larger_than_ = 0;
  std::optional<DoseWalk> dose_walk_;
  Obstacle obstacle_ = Obstacle::kSize;
  std::size_t parts_larger_than_ = 0;
  std::size_t walk_larger_than_ = 0;
  double trials_run_ = 0;       // in all calls so far
  double trials_invested_ = 0;  // those of them that may pay for a shortcut
  std::size_t simulations_ = 0;
  int builds_ = 0;
};

}  // namespace i3p3
