#include "core/advice/futures.h"

#include <numeric>

namespace i3p3::advice {
namespace {

// Every case is tried while that takes at most this many decisions. A case of a trial in calendar
// time counts as ten, which keeps its table to a length that can be read.
constexpr double kMostDecisions = 5000;
constexpr int kTimedCaseCost = 10;

std::vector<PendingGroup> pending_groups(const Replay& replay) {
  using Kind = PendingGroup::Kind;
  std::vector<PendingGroup> groups;
  for (const int row : pending_rows(replay.patients())) {
    const Patient& patient = replay.patients()[row];
    Kind kind = patient.backfill ? Kind::kBackfill : Kind::kEarlierCohorts;
    if (!replay.counts_pending() || patient.cohort == replay.count()) kind = Kind::kCohort;
    const int cohort = kind == Kind::kCohort ? patient.cohort : 0;
    auto group = std::find_if(groups.begin(), groups.end(), [&](const PendingGroup& other) {
      return other.kind == kind && other.cohort == cohort && other.dose == patient.dose;
    });
    if (group == groups.end()) group = groups.insert(group, {kind, cohort, patient.dose, {}});
    group->rows.push_back(row);
  }
  return groups;
}

// In calendar time, the earlier decisions were made with these outcomes pending, and so stand.
int first_cohort_affected(const Replay& replay, const Futures& futures) {
  return replay.counts_pending() ? replay.count() : futures.groups.front().cohort;
}

// Counts up, with the first group as the lowest digit. False after the last case.
bool next_case(const std::vector<PendingGroup>& groups, std::vector<int>& dlts) {
  for (std::size_t group = 0; group < groups.size(); ++group) {
    if (++dlts[group] <= static_cast<int>(groups[group].rows.size())) return true;
    dlts[group] = 0;
  }
  return false;
}

}  // namespace

Sequel sequel_of(const State& state, const DoseSet& closed) {
  Sequel sequel{Action::kTreat, state.result.step.decision, state.next_dose(), kNoDose,
                state.excluded_from()};
  if (!state.trial.running()) {
    sequel.action = Action::kStop;
    sequel.mtd = state.mtd(state.trial);
  } else if (closed[sequel.dose] || state.is_held()) {
    sequel.action = state.is_held() ? Action::kLimit : Action::kHold;
    sequel.dose = kNoDose;
  }
  return sequel;
}

Replay with_outcomes(Replay replay, const Futures& futures, const std::vector<int>& dlts) {
  for (std::size_t group = 0; group < dlts.size(); ++group) {
    int left = dlts[group];
    for (const int row : futures.groups[group].rows) replay.set_outcome(row, left-- > 0);
  }
  return replay;
}

Replay once_known(const Replay& replay, const Futures& futures, const std::vector<int>& dlts) {
  Replay future = with_outcomes(replay, futures, dlts);
  future.decide_again_from(first_cohort_affected(replay, futures));
  return future;
}

Futures futures_of(const Replay& replay) {
  Futures futures;
  futures.groups = pending_groups(replay);
  if (futures.groups.empty()) return futures;

  double decisions = replay.counts_pending()
                         ? kTimedCaseCost
                         : replay.count() - first_cohort_affected(replay, futures) + 1;
  std::vector<int> all;
  for (const PendingGroup& group : futures.groups) {
    all.push_back(static_cast<int>(group.rows.size()));
    decisions *= all.back() + 1;
  }
  futures.complete = decisions <= kMostDecisions;

  const auto add = [&](const std::vector<int>& dlts) {
    futures.cases.push_back({dlts, once_known(replay, futures, dlts).now()});
  };
  std::vector<int> dlts(all.size());
  add(dlts);
  while (futures.complete && next_case(futures.groups, dlts)) add(dlts);
  if (!futures.complete) add(all);
  const auto total = [](const Future& future) {
    return std::accumulate(future.dlts.begin(), future.dlts.end(), 0);
  };
  std::stable_sort(
      futures.cases.begin(), futures.cases.end(),
      [&](const Future& one, const Future& other) { return total(one) < total(other); });
  return futures;
}

}  // namespace i3p3::advice
