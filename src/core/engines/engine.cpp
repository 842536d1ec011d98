#include "core/engines/engine.h"

namespace i3p3 {

std::size_t Engine::bytes() const {
  return design_.rule().bytes() + (flow_ ? flow_->bytes() : 0) + (walk_ ? walk_->bytes() : 0) +
         (chain_ ? chain_->bytes() : 0);
}

void Engine::try_to_build(std::size_t max_size, Pool& pool) {
  if (flow_ || max_size <= larger_than_) return;
  ++builds_;
  std::optional<Graph> graph = build_graph(design_, max_size, false, pool);
  if (!graph) {
    larger_than_ = max_size;
    return;
  }
  if (graph->size <= kWalkableSize) walk_.emplace(*graph, design_.doses());
  flow_.emplace(std::move(*graph));
}

void Engine::try_to_chain(std::size_t max_size, Pool& pool) {
  if (chain_ || obstacle_ != Obstacle::kSize || max_size <= chain_larger_than_) return;
  const std::variant<DoseGraphs, Obstacle> parts = take_apart(design_, max_size, pool);
  if (const auto* graphs = std::get_if<DoseGraphs>(&parts)) {
    ++builds_;
    chain_ = build_chain(*graphs, max_size, pool);
  } else {
    obstacle_ = std::get<Obstacle>(parts);
  }
  if (!chain_) chain_larger_than_ = max_size;
}

bool Engine::exact(const Scenarios& scenarios, SizeLimits limits, const Columns& out, Pool& pool) {
  try_to_chain(limits.chain, pool);
  if (chain_ && chain_->size <= limits.chain) {
    evaluate(*chain_, design_.target(), scenarios, out, pool);
    return true;
  }
  try_to_build(limits.graph, pool);
  if (!flow_ || flow_->size() > limits.graph) return false;
  flow_->evaluate(design_.target(), scenarios, out, pool);
  return true;
}

void Engine::simulate(const Simulation& simulation, bool allow_graph, const Columns& estimates,
                      const Columns& errors, Pool& pool) {
  if (allow_graph) {
    // A state takes about as long to build as a trial takes to run
    // without the graph, so an attempt that fails wastes about a third of the run.
    const double trials =
        static_cast<double>(simulation.trials) * static_cast<double>(simulation.scenarios.count);
    const double affordable = trials / 3;
    try_to_build(static_cast<std::size_t>(std::min(affordable, double{kWalkableSize})), pool);
  }
  i3p3::simulate(design_, allow_graph && walk_ ? &*walk_ : nullptr, simulation, estimates, errors,
                 pool);
}

}  // namespace i3p3
