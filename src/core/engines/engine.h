// A design together with its graph, built when a call can repay it and then kept.
#pragma once

#include <optional>

#include "core/engines/flow.h"
#include "core/engines/simulate.h"
#include "core/rules/catalogue.h"

namespace i3p3 {

class Engine {
 public:
  explicit Engine(const Settings& settings) : design_(settings, make_rule(settings)) {}

  const Design& design() const { return design_; }
  // The size of the graph, or 0 while there is none.
  std::size_t states() const { return flow_ ? flow_->size() : 0; }
  // How often a graph was begun.
  int builds() const { return builds_; }
  std::size_t bytes() const;

  // False, with nothing written, when the graph's size would pass `max_size`.
  bool exact(const Scenarios& scenarios, std::size_t max_size, const Columns& out, Pool& pool);

  void simulate(const Simulation& simulation, bool allow_graph, const Columns& estimates,
                const Columns& errors, Pool& pool);

 private:
  void try_to_build(std::size_t max_size, Pool& pool);

  Design design_;
  std::optional<Flow> flow_;
  std::optional<Walk> walk_;
  std::size_t larger_than_ = 0;  // what failed attempts have shown of the graph's size
  int builds_ = 0;
};

}  // namespace i3p3
