// Which dose the arms of a real trial recommend, with their data taken as final.
#pragma once

#include <optional>

#include "core/expansion/monitor.h"

namespace i3p3 {

// Why an arm cannot be recommended.
enum class Barrier : std::uint8_t {
  kNone,
  kNotAsked,  // the user compares other doses
  kClosed,
  // These three are not closed, but would be by look_at_totals().
  kToxicTotals,
  kAboveToxicTotals,
  kFutileTotals,
  // These two need more data.
  kInDoubt,  // the escalation may yet exclude its dose
  kTooFew
};

// All that the choice reads of an arm.
struct ArmSummary {
  int dose;
  ArmStatus status = ArmStatus::kOpen;
  DoseSafety safety = DoseSafety::kClear;
  ArmTotals totals{};   // of its own patients
  Evidence evidence{};  // of those, and any that are pooled with them
};

// An arm before its own patients are added. `earlier` is as for Expansion::plan_arms().
inline ArmSummary new_summary(const Expansion& rules, int dose,
                              const std::vector<Evidence>& earlier) {
  ArmSummary summary{dose};
  if (rules.pool) summary.evidence = earlier.at(dose);
  return summary;
}

struct Candidate {
  Barrier barrier = Barrier::kNone;
  std::optional<double> score;
  int patients = 0;  // on whom the choice is based
  Evidence evidence;
};

struct Recommendation {
  enum class Status : std::uint8_t { kRecommended, kNone, kUndetermined };

  Status status = Status::kNone;
  int dose = kNoDose;
  int fewest = 0;                     // patients that a candidate needs
  std::vector<Candidate> candidates;  // one for each arm
};

struct ChoiceLimits {
  DoseSet asked = DoseSet().set();
  int fewest = 1;
  bool paired = true;  // false if the data do not tell which patients had both outcomes
};

// Every arm is judged, whether or not it is asked for: a toxic one rules out those above it.
Recommendation recommend(const Expansion& expansion, const std::vector<ArmSummary>& arms,
                         const ChoiceLimits& limits);

// The dose that the planned arms of a simulated trial give, or kNoDose.
inline int recommend_planned(const Expansion& expansion, const std::vector<ArmSummary>& arms) {
  ChoiceLimits limits;
  limits.fewest = expansion.fewest_in_arm();
  return recommend(expansion, arms, limits).dose;
}

}  // namespace i3p3
