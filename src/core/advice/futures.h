// What the outcomes that are still pending could lead to.
#pragma once

#include "core/advice/replay.h"

namespace i3p3::advice {

enum class Action : std::uint8_t {
  kTreat,
  kWait,
  kStop,
  kHold,  // the design names a dose that the expansion has closed, so no dose is advised
  kGap,   // the next patient has a place, but staggering does not allow the first dose yet
  kLimit  // the design names a dose whose need another part has not cleared
};

// Pending patients among whom only the number of DLTs matters: those of one cohort or, where the
// order no longer matters, those at one dose.
struct PendingGroup {
  enum class Kind : std::uint8_t { kCohort, kEarlierCohorts, kBackfill };
  Kind kind;
  int cohort;
  int dose;
  std::vector<int> rows;
};

// What follows from a state.
struct Sequel {
  Action action;  // neither kWait nor kGap
  Decision move;
  int dose;
  int mtd;            // on a stop
  int excluded_from;  // kMaxDoses if no dose is excluded
};

// `closed` has the doses that the expansion has closed.
Sequel sequel_of(const State& state, const DoseSet& closed);

struct Future {
  std::vector<int> dlts;  // in each group
  State state;
};

// Empty while nothing is pending.
struct Futures {
  std::vector<PendingGroup> groups;
  std::vector<Future> cases;  // from the fewest DLTs to the most
  bool complete = true;       // false if there are too many, and only the two extremes were tried
};

Futures futures_of(const Replay& replay);

// `replay` with these outcomes entered. Its decisions stay as they were.
Replay with_outcomes(Replay replay, const Futures& futures, const std::vector<int>& dlts);

// The same, with every decision made again that could have read them.
Replay once_known(const Replay& replay, const Futures& futures, const std::vector<int>& dlts);

}  // namespace i3p3::advice
