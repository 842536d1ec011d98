#include "core/engines/dose_graphs.h"

#include "core/rules/interval_rule.h"
#include "core/support/key_table.h"

namespace i3p3 {
namespace {

// When a trial ends, every tried dose below the last was left upward, and every open one above
// it downward. The last dose's counts then settle the MTD if, judged by themselves, the former
// could all be selected and none of the latter. An isotonic fit also needs the former to be
// estimated at or under the target, and further from it than a last dose that is over it.
class SelectionCheck {
 public:
  SelectionCheck(const Design& design, bool isotonic) : design_(design), isotonic_(isotonic) {}

  void add(const DoseGraph& graph, int dose) {
    KeyTable seen(1);
    for (std::size_t state = 0; state < graph.states.size(); ++state) {
      graph.for_each_move(state, [&](const Branch& /*branch*/, Counts counts, const Move& move) {
        const std::array<std::uint16_t, 4> key{counts.n, counts.dlt,
                                               static_cast<std::uint16_t>(move.outcome.exit), 0};
        if (seen.insert(&key, hash_words(&key, 1)).second) add(dose, counts, move.outcome);
      });
    }
  }

  std::optional<Obstacle> obstacle() const {
    if (!lower_fit_) return Obstacle::kFewForMtd;
    if (higher_fit_) return Obstacle::kNoCap;
    const double target = design_.target().rate;
    const bool rival = above(highest_last_, target) && highest_lower_ >= 0 &&
                       !below(highest_last_ - target, target - highest_lower_);
    if (rival || above(highest_lower_, target)) return Obstacle::kNearTarget;
    return std::nullopt;
  }

 private:
  void add(int dose, Counts counts, const Outcome& outcome) {
    if (outcome.exit == Exit::kStay || outcome.exit == Exit::kExcluded) return;
    Trial alone = design_.start();
    alone.at[dose] = counts;
    const double rate = isotonic_ ? design_.rule().estimates(alone)[dose].rate : 0;
    if (ends_trial(outcome.exit)) {
      if (outcome.mtds[0] == RelativeMtd::kHere) highest_last_ = std::max(highest_last_, rate);
    } else if (outcome.exit == Exit::kDown) {
      higher_fit_ = higher_fit_ || design_.select(alone) == dose;
    } else {
      highest_lower_ = std::max(highest_lower_, rate);
      const bool too_high = above(rate, design_.target().rate);
      lower_fit_ = lower_fit_ && (too_high || design_.select(alone) == dose);
    }
  }

  const Design& design_;
  bool isotonic_;
  bool lower_fit_ = true;
  bool higher_fit_ = false;
  double highest_lower_ = -1;
  double highest_last_ = 0;
};

bool has_schedule(const Design& design) {
  Trial trial = design.start();
  trial.phase = Phase::kCohorts;
  design.advance(trial, trial.next, make_counts(1, 0));
  return trial.stage > 0;
}

}  // namespace

std::variant<DoseGraphs, Obstacle> split_by_dose(const Design& design, std::size_t max_size,
                                                 Pool& pool, bool with_mtd) {
  const auto* rule = dynamic_cast<const IntervalRule*>(&design.rule());
  if (rule == nullptr) return Obstacle::kNoTable;
  if (has_schedule(design)) return Obstacle::kSchedule;
  if (design.max_at_dose() < design.n_max()) return Obstacle::kMaxAtDose;
  if (design.top() < design.doses()) return Obstacle::kTop;

  DoseGraphs graphs{with_mtd, patient_units_of(design), design.start().next, {}, {}};
  SelectionCheck check(design, rule->isotonic() != nullptr);
  for (int dose = 0; dose < design.doses(); ++dose) {
    const DoseGraph* below = dose > 0 ? &graphs.distinct[graphs.of_dose.back()] : nullptr;
    std::optional<DoseGraph> graph =
        build_dose_graph(design, dose, below, max_size / design.doses(), pool);
    if (!graph) return Obstacle::kSize;
    graphs.size = std::max(graphs.size, graph->moves.size() * design.doses());
    if (below == nullptr || !(*graph == *below)) {
      if (with_mtd) check.add(*graph, dose);
      graphs.distinct.push_back(std::move(*graph));
    }
    graphs.of_dose.push_back(graphs.distinct.size() - 1);
    // The lowest dose is never left downward, so by itself it can give a lesser reason.
    const auto obstacle = check.obstacle();
    if (obstacle && (dose > 0 || design.doses() == 1)) return *obstacle;
  }
  return graphs;
}

}  // namespace i3p3
