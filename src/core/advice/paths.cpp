#include "core/advice/paths.h"

#include <set>

namespace i3p3::advice {
namespace {

// Treats a further cohort, and gives its row.
PathRow treat_next(Replay& replay, int n, int dlt, const DoseSet& closed) {
  const int dose = replay.now().next_dose();
  replay.add_cohort(n, dlt);
  const State& state = replay.now();
  return {0,
          -1,
          0,
          dose,
          make_counts(n, dlt),
          state.trial.at[state.trial.current],
          sequel_of(state, closed)};
}

bool same_decision(const PathRow& one, const PathRow& other) {
  const Sequel& a = one.sequel;
  const Sequel& b = other.sequel;
  return one.dose == other.dose && one.counts.n == other.counts.n && a.action == b.action &&
         (a.action != Action::kTreat || a.move == b.move) && a.dose == b.dose && a.mtd == b.mtd &&
         a.excluded_from == b.excluded_from;
}

// The paths from one case of the pending outcomes, to a given depth.
class PathTree {
 public:
  PathTree(Replay replay, const DoseSet& closed, int depth, const std::function<void()>& poll)
      : replay_(std::move(replay)), closed_(closed), depth_(depth), poll_(poll) {
    grow(1, -1);
  }

  const std::vector<PathRow>& rows() const { return rows_; }
  // How many more rows one more cohort would add.
  std::size_t next_rows() const { return next_rows_; }

 private:
  // NOLINTNEXTLINE(misc-no-recursion): as deep as the cohorts asked for
  void grow(int cohort, int parent) {
    if (sequel_of(replay_.now(), closed_).action != Action::kTreat) return;
    for (const int n : std::set<int>(replay_.now().sizes.begin(), replay_.now().sizes.end())) {
      if (cohort > depth_) next_rows_ += n + 1;
      for (int dlt = 0; cohort <= depth_ && dlt <= n; ++dlt) {
        if (rows_.size() % 64 == 63) poll_();
        rows_.push_back(treat_next(replay_, n, dlt, closed_));
        rows_.back().cohort = cohort;
        rows_.back().parent = parent;
        grow(cohort + 1, static_cast<int>(rows_.size()) - 1);
        replay_.remove_cohort();
      }
    }
  }

  Replay replay_;
  DoseSet closed_;
  int depth_;
  const std::function<void()>& poll_;
  std::vector<PathRow> rows_;
  std::size_t next_rows_ = 0;
};

// Unless the trial waits, the next cohort is treated as advised before the outcomes are known.
// The rolling six has no such cohort, as it decides for each patient.
Replay start_of_paths(const Advice& advice, const Future& future) {
  const bool decides_again =
      advice.awaits() || !advice.replay.counts_pending() || advice.state().stage->decider().rolls();
  return decides_again ? once_known(advice.replay, advice.futures, future.dlts)
                       : with_outcomes(advice.replay, advice.futures, future.dlts);
}

struct Forest {
  std::vector<PathRow> rows;
  std::size_t next_rows = 0;
};

Forest grow_forest(const Advice& advice, int depth, std::size_t max_rows,
                   const std::function<void()>& poll) {
  const std::vector<Future>& cases = advice.futures.cases;
  const DoseSet& closed = advice.arms.closed;
  if (cases.empty()) {
    const PathTree tree(advice.replay, closed, depth, poll);
    return {tree.rows(), tree.next_rows()};
  }
  Forest all;
  Forest first;
  bool branches = advice.awaits();
  for (int index = 0; index < static_cast<int>(cases.size()); ++index) {
    const Future& future = cases[index];
    Replay start = start_of_paths(advice, future);
    PathRow root{0, -1, index, future.state.current_dose(), {}, {}, sequel_of(start.now(), closed)};
    for (std::size_t group = 0; group < future.dlts.size(); ++group) {
      const auto n = static_cast<int>(advice.futures.groups[group].rows.size());
      add_counts(root.counts, make_counts(n, future.dlts[group]));
    }
    root.at_dose = future.state.trial.at[future.state.trial.current];
    const PathTree tree(std::move(start), closed, depth, poll);
    if (index == 0) first = {tree.rows(), tree.next_rows()};
    branches = branches || !std::equal(first.rows.begin(), first.rows.end(), tree.rows().begin(),
                                       tree.rows().end(), same_decision);
    if (all.rows.size() > max_rows) {
      if (branches) break;
      continue;
    }
    const auto root_row = static_cast<int>(all.rows.size());
    all.rows.push_back(root);
    for (PathRow row : tree.rows()) {
      row.parent += root_row + 1;
      row.future = index;
      all.rows.push_back(row);
    }
    all.next_rows += tree.next_rows();
  }
  return branches ? all : first;
}

}  // namespace

// A cohort at a time, so that too large a tree is refused before it is grown.
Paths paths_of(const Advice& advice, int cohorts, std::size_t max_rows,
               const std::function<void()>& poll) {
  if (advice.action == Action::kStop || advice.action == Action::kHold) return {{}, cohorts};
  for (int depth = 0;; ++depth) {
    Forest forest = grow_forest(advice, depth, max_rows, poll);
    if (forest.rows.size() > max_rows) return {{}, depth - 1};
    if (depth == cohorts || forest.next_rows == 0) return {std::move(forest.rows), cohorts};
    if (forest.rows.size() + forest.next_rows > max_rows) return {{}, depth};
  }
}

std::vector<PathRow> example_path(const Protocol& protocol, const std::vector<double>& rates,
                                  const std::vector<double>& tolerances) {
  Replay replay(protocol, {}, kUnknown, std::make_shared<const Leaders>());
  std::vector<PathRow> rows;
  while (replay.now().trial.running()) {
    const int n = *std::max_element(replay.now().sizes.begin(), replay.now().sizes.end());
    const double rate = rates.at(replay.now().next_dose());
    int dlt = 0;
    for (int i = 0; i < n; ++i) {
      dlt += static_cast<int>(tolerances.at(replay.patients().size() + i) < rate);
    }
    rows.push_back(treat_next(replay, n, dlt, {}));
  }
  return rows;
}

}  // namespace i3p3::advice
