#include "core/engines/engine.h"

namespace i3p3 {
namespace {

constexpr std::size_t kCallsInLoop = 10;
constexpr std::size_t kQuickGraph = 40000;

int most_size_choices(const Design& design) {
  Trial trial = design.start();
  trial.phase = Phase::kCohorts;
  return design.size_choices(trial);
}

}  // namespace

std::size_t Engine::bytes() const {
  return design_.rule().bytes() + (flow_ ? flow_->bytes() : 0) + (walk_ ? walk_->bytes() : 0) +
         (chain_ ? chain_->bytes() : 0) + (dose_walk_ ? dose_walk_->bytes() : 0);
}

void Engine::try_to_build(std::size_t max_size, std::size_t max_forecast, Pool& pool) {
  if (flow_ || max_size <= larger_than_) return;
  if (max_forecast > 0 && max_forecast <= forecast_past_) return;
  ++builds_;
  std::optional<Graph> graph = build_graph(design_, max_size, false, pool, max_forecast);
  if (!graph) {
    if (max_forecast == 0) larger_than_ = max_size;
    forecast_past_ = std::max(forecast_past_, max_forecast);
    return;
  }
  if (graph->size <= kWalkableSize) walk_.emplace(*graph, design_.doses());
  flow_.emplace(std::move(*graph));
}

std::optional<DoseGraphs> Engine::try_to_split(std::size_t max_size, Pool& pool) {
  if (obstacle_ != Obstacle::kSize || max_size <= parts_larger_than_) return std::nullopt;
  std::variant<DoseGraphs, Obstacle> parts = split_by_dose(design_, max_size, pool);
  if (auto* graphs = std::get_if<DoseGraphs>(&parts)) return std::move(*graphs);
  obstacle_ = std::get<Obstacle>(parts);
  parts_larger_than_ = max_size;
  return std::nullopt;
}

void Engine::try_to_chain(std::size_t max_size, Pool& pool) {
  if (chain_ || max_size <= chain_larger_than_) return;
  if (const auto graphs = try_to_split(max_size, pool)) {
    ++builds_;
    chain_ = build_chain(*graphs, max_size, pool);
  }
  if (!chain_) chain_larger_than_ = max_size;
}

bool Engine::exact(const Scenarios& scenarios, SizeLimits limits, const Columns& out, Pool& pool) {
  try_to_chain(limits.chain, pool);
  if (chain_ && chain_->size <= limits.chain) {
    evaluate(*chain_, scenarios, limits.dlt_steps, out, pool);
    return true;
  }
  try_to_build(limits.graph, limits.forecast, pool);
  if (!flow_ || flow_->size() > limits.graph) return false;
  flow_->evaluate(scenarios, out, pool);
  return true;
}

void Engine::simulate(const Simulation& simulation, bool allow_graph, const Columns& estimates,
                      const Columns& errors, Pool& pool) {
  const double trials =
      static_cast<double>(simulation.trials) * static_cast<double>(simulation.scenarios.count);
  // Many small calls repay a shortcut as one large call does. An attempt that has failed is made
  // again only once the trials have doubled.
  trials_run_ += trials;
  trials_invested_ = trials_run_ >= 2 * trials_invested_ ? trials_run_ : trials_invested_;
  // One trial of the design's own steps takes about as long as building a state of the graph, or
  // five moves of a dose. An attempt that fails wastes a third of such a run.
  const auto affordable = [this](double per_trial, double most) {
    return static_cast<std::size_t>(std::min(trials_invested_ * per_trial / 3, most));
  };
  // A draw of a cohort's size has a transition for each choice, and no move of its own.
  const double transitions_per_move = 1 + most_size_choices(design_) / 8.0;
  const std::size_t moves = affordable(5, 5e5 * design_.doses() / transitions_per_move);
  const auto needs_shortcut = [&] { return !dose_walk_ && !(allow_graph && walk_); };
  if (needs_shortcut()) {
    if (const auto graphs = try_to_split(moves, pool)) dose_walk_.emplace(design_, *graphs);
  }
  // Trials by doses are so quick that a hopeless graph is worth giving up early.
  const bool by_doses = dose_walk_ || concerns_mtd(obstacle_);
  // A tenth call is part of a loop, which is worth a few milliseconds before it has repaid them.
  const bool loops = ++simulations_ >= kCallsInLoop && !design_.rule().slow();
  const std::size_t states = std::max(affordable(1, kWalkableSize), loops ? kQuickGraph : 0);
  if (allow_graph) try_to_build(states, by_doses ? states : 0, pool);
  if (needs_shortcut() && by_doses && moves > walk_larger_than_) {
    const auto parts = split_by_dose(design_, moves, pool, false);
    if (const auto* graphs = std::get_if<DoseGraphs>(&parts)) dose_walk_.emplace(design_, *graphs);
    walk_larger_than_ = moves;
  }
  const Shortcuts shortcuts{allow_graph && walk_ ? &*walk_ : nullptr,
                            dose_walk_ ? &*dose_walk_ : nullptr};
  i3p3::simulate(design_, shortcuts, simulation, estimates, errors, pool);
}

}  // namespace i3p3
