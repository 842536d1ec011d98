#include "core/engines/dose_walk.h"

#include <utility>

#include "core/support/random.h"

namespace i3p3 {

DoseWalk::DoseWalk(const Design& design, const DoseGraphs& graphs)
    : design_(design),
      moves_give_mtd_(graphs.moves_give_mtd),
      patient_units_(graphs.patient_units),
      start_(graphs.start),
      nodes_(kExcludedNode + 1) {
  for (int dose = 0; dose < graphs.doses(); ++dose) {
    const bool as_below = dose > 0 && graphs.of_dose[dose] == graphs.of_dose[dose - 1];
    entries_.push_back(as_below ? entries_.back() : static_cast<std::uint32_t>(nodes_.size()));
    if (!as_below) add_graph(design, graphs.distinct[graphs.of_dose[dose]], dose);
  }
  for (Transition& transition : transitions_) {
    transition.cut_shift = transition.shift * static_cast<std::int32_t>(cuts_per_dose_);
  }
}

std::uint32_t DoseWalk::first_cut(Distribution distribution) {
  const auto [entry, fresh] =
      distributions_.try_emplace({distribution.dose, distribution.last}, cuts_per_dose_);
  if (fresh) cuts_per_dose_ += std::max(distribution.last, kMinCuts);
  return entry->second;
}

// The graph's states are the nodes from `base` on.
DoseWalk::Node DoseWalk::cohort_node(const DoseGraph& graph, int dose, std::size_t state,
                                     const Branch& branch, std::uint32_t base) {
  const int size = static_cast<int>(branch.size);
  Node node{};
  node.first_transition = static_cast<std::uint32_t>(transitions_.size());
  node.first_cut = first_cut({0, size});
  node.last = static_cast<std::uint16_t>(size);
  node.units = narrow(patient_units_.units(size));
  for (int dlt = 0; dlt <= size; ++dlt) {
    const Move& move = graph.moves[branch.first_move + dlt];
    Transition transition{
        {base + move.to, graph.states[state].counts}, 0, 0, kNoSignal, move.outcome};
    add_counts(transition.to.counts, make_counts(size, dlt));
    const Exit exit = move.outcome.exit;
    if (exit == Exit::kUp) transition.shift = 1;
    if (exit == Exit::kDown || exit == Exit::kExcluded) transition.shift = -1;
    if (exit == Exit::kExcluded) transition.signal = kAboveExcluded;
    if (exit == Exit::kExcluded ||
        (ends_trial(exit) && !moves_give_mtd_ && design_.excludes(dose, transition.to.counts))) {
      transition.to.node = kExcludedNode;
    }
    const int new_marks = graph.states[move.to].marks & ~graph.states[state].marks;
    if (exit == Exit::kUp && (new_marks & kLeftTitrating) != 0) transition.signal = kStillTitrating;
    transitions_.push_back(transition);
  }
  return node;
}

void DoseWalk::add_graph(const Design& design, const DoseGraph& graph, int dose) {
  const auto base = static_cast<std::uint32_t>(nodes_.size());
  const auto count = [](const auto& items) { return static_cast<std::uint32_t>(items.size()); };
  nodes_.resize(base + graph.states.size());
  Trial trial = design.start();
  for (std::uint32_t state = 0; state < graph.states.size(); ++state) {
    // A state's branches are those that leave room, and then those of a last cohort.
    const std::uint32_t first = count(nodes_);
    std::uint32_t cut_short = first;
    for (std::uint32_t i = graph.first_branch[state]; i < graph.first_branch[state + 1]; ++i) {
      nodes_.push_back(cohort_node(graph, dose, state, graph.branches[i], base));
      if (transitions_.back().outcome.exit != Exit::kFull) ++cut_short;
    }
    for (std::uint32_t i = first; i < nodes_.size(); ++i) nodes_[i].cut_short = cut_short;

    set_up_trial(trial, dose, graph.states[state], graph.states[state].counts.n);
    const auto node_for = [&](int choice) {
      std::uint32_t number = first;
      while (nodes_[number].last != design.cohort_size(trial, choice)) ++number;
      return number;
    };
    Node node{};
    const int choices = design.size_choices(trial);
    if (choices == 1) {
      node = nodes_[node_for(0)];
    } else {
      node.first_transition = count(transitions_);
      node.first_cut = first_cut({kNoDose, choices - 1});
      node.last = static_cast<std::uint16_t>(choices - 1);
      for (int choice = 0; choice < choices; ++choice) {
        transitions_.push_back(
            {{node_for(choice), graph.states[state].counts}, 0, 0, kNoSignal, {}});
      }
    }
    node.after_signal[kAboveExcluded] = base + graph.next_excluded[state];
    node.after_signal[kStillTitrating] = base + DoseGraph::kTitratingEntry;
    nodes_[base + state] = node;
  }
  for (std::uint32_t i = base; i < nodes_.size(); ++i) nodes_[i].after_signal[kNoSignal] = i;
}

// Trials advance side by side and without branches, so that the processor overlaps their look-ups.
class DoseWalk::Batch {
 public:
  static constexpr std::size_t kLanes = 64;

  Batch(const DoseWalk& walk, const double* true_tox)
      : walk_(walk),
        doses_(walk.entries_.size()),
        cuts_(doses_ * walk.cuts_per_dose_, kNeverReached),
        start_(kLanes * doses_),
        places_(start_.size()),
        trial_(walk.design_.start()) {
    std::vector<double> scratch;
    for (std::size_t dose = 0; dose < doses_; ++dose) {
      for (const auto& [distribution, first] : walk.distributions_) {
        Distribution{distribution.first, distribution.second}.cut_points(
            true_tox + dose, scratch, &cuts_[dose * walk.cuts_per_dose_ + first]);
      }
    }
    for (std::size_t i = 0; i < start_.size(); ++i) start_[i].node = walk.entries_[i % doses_];
  }

  void run(std::uint64_t key, std::uint64_t first, std::size_t lanes, Tally& tally) {
    places_ = start_;
    const auto start = static_cast<std::size_t>(walk_.start_);
    const int room = walk_.patient_units_.units(walk_.patient_units_.patients);
    for (std::size_t i = 0; i < lanes; ++i) {
      lanes_[i] = {random_word(key, first + i),
                   0,
                   nullptr,
                   &places_[i * doses_ + start],
                   &cuts_[start * walk_.cuts_per_dose_],
                   walk_.entries_[start],
                   room};
      running_[i] = &lanes_[i];
    }
    std::size_t running = lanes;
    for (std::uint64_t index = 0; running > 0; ++index) {
      running = step(running, [index](Lane& lane) {
        lane.word = random_word(lane.stream, index);
        return first_draw(lane.word);
      });
      running = step(running, [](Lane& lane) { return second_draw(lane.word); });
    }
    for (std::size_t i = 0; i < lanes; ++i) finish(lanes_[i], &places_[i * doses_], tally);
  }

 private:
  struct Lane {
    std::uint64_t stream;
    std::uint64_t word;
    const Transition* taken;
    Place* place;  // these two are of the current dose
    const std::uint64_t* cuts;
    std::uint32_t node;
    int room;  // in units
  };

  // One draw in each running trial. Returns how many still run.
  template <class Draw>
  [[gnu::noinline]] std::size_t step(std::size_t running, Draw draw) {
    const Node* nodes = walk_.nodes_.data();
    const Transition* transitions = walk_.transitions_.data();
    Lane** kept = running_.data();
    for (Lane **next = kept, **end = kept + running; next != end; ++next) {
      Lane& lane = **next;
      const Node* node = &nodes[lane.node];
      if (node->units >= lane.room) node = &nodes[node->cut_short + lane.room - 1];
      const std::uint32_t outcome = outcome_of(draw(lane), lane.cuts + node->first_cut, node->last);
      const Transition& transition = transitions[node->first_transition + outcome];
      lane.taken = &transition;
      lane.room -= node->units;
      lane.cuts += transition.cut_shift;
      Place* const place = lane.place + transition.shift;
      *std::exchange(lane.place, place) = transition.to;
      lane.node = nodes[place->node].after_signal[transition.signal];
      *kept = &lane;
      kept += ends_trial(transition.outcome.exit) ? 0 : 1;
    }
    return kept - running_.data();
  }

  void finish(const Lane& lane, const Place* places, Tally& tally) {
    Counts* counts = trial_.at.data();
    const auto doses = static_cast<int>(doses_);
    int open = doses;
    for (int dose = doses - 1; dose >= 0; --dose) {
      counts[dose] = places[dose].counts;
      open = places[dose].node == kExcludedNode ? dose : open;
    }
    const auto last = static_cast<int>(lane.place - places);
    const Outcome& outcome = lane.taken->outcome;
    const int mtd = walk_.moves_give_mtd_ ? outcome.mtd(last, last > 0 && counts[last - 1].n > 0)
                                          : select(last, open);
    tally.add(ending_of(counts, doses, mtd, outcome.no_safe_dose), counts, 1);
  }

  int select(int last, int open) {
    trial_.open = narrow(open);
    trial_.current = narrow(last);
    return open > 0 ? walk_.design_.select(trial_) : kNoDose;
  }

  const DoseWalk& walk_;
  std::size_t doses_;
  std::vector<std::uint64_t> cuts_;
  std::vector<Place> start_;  // these two by lane and dose
  std::vector<Place> places_;
  Trial trial_;  // the one that has just ended
  std::array<Lane, kLanes> lanes_{};
  std::array<Lane*, kLanes> running_{};
};

void DoseWalk::run(const double* true_tox, std::uint64_t key, std::uint64_t first,
                   std::uint64_t end, Tally& tally, const std::function<void()>& poll) const {
  Batch batch(*this, true_tox);
  for (; first < end; first += Batch::kLanes) {
    if (first / Batch::kLanes % 64 == 0) poll();
    batch.run(key, first, std::min<std::uint64_t>(Batch::kLanes, end - first), tally);
  }
}

}  // namespace i3p3
