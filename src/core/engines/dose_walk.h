// Random trials through a design's doses, each of which keeps its place in its own graph. Where
// the MTD comes with the last move, no trial needs a fit. The draws are those of StepSimulator and
// GraphWalk.
#pragma once

#include <map>

#include "core/engines/distribution.h"
#include "core/engines/dose_graphs.h"
#include "core/engines/tally.h"

namespace i3p3 {

class DoseWalk {
 public:
  DoseWalk(const Design& design, const DoseGraphs& graphs);

  std::size_t bytes() const {
    return sizeof(Node) * nodes_.size() + sizeof(Transition) * transitions_.size();
  }

  // Adds trials `first` to `end` - 1 to the tally.
  void run(const double* true_tox, std::uint64_t key, std::uint64_t first, std::uint64_t end,
           Tally& tally, const std::function<void()>& poll) const;

 private:
  class Batch;

  // What a move tells the dose that is treated next.
  enum Signal : std::uint8_t { kNoSignal, kAboveExcluded, kStillTitrating, kSignals };

  // One draw: of a cohort's size, or of its DLTs.
  struct alignas(32) Node {
    std::array<std::uint32_t, kSignals> after_signal;  // the node that takes this one's place
    std::uint32_t first_transition;
    std::uint32_t first_cut;  // among the cut points of its dose
    std::uint32_t cut_short;  // the first of the nodes of a last cohort, by the room left
    std::uint16_t last;       // its highest outcome
    std::int16_t units;       // of patients
  };

  // The node of a dose that its own counts exclude.
  static constexpr std::uint32_t kExcludedNode = 0;

  // Where one dose of a trial stands.
  struct Place {
    std::uint32_t node;
    Counts counts;
  };

  // One outcome of a draw.
  struct Transition {
    Place to;
    std::int32_t cut_shift;  // from the dose's cut points to the next one's
    std::int8_t shift;       // of the dose
    Signal signal;
    Outcome outcome;
  };

  void add_graph(const Design& design, const DoseGraph& graph, int dose);
  Node cohort_node(const DoseGraph& graph, int dose, std::size_t state, const Branch& branch,
                   std::uint32_t base);
  std::uint32_t first_cut(Distribution distribution);

  const Design& design_;
  bool moves_give_mtd_;
  PatientUnits patient_units_;
  int start_;
  std::vector<std::uint32_t> entries_;  // by dose
  std::vector<Node> nodes_;
  std::vector<Transition> transitions_;
  std::map<std::pair<int, int>, std::uint32_t>
      distributions_;  // each distribution, at dose 0, and its first cut
  std::uint32_t cuts_per_dose_ = 0;
};

}  // namespace i3p3
