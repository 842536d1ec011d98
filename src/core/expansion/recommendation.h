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
  ArmStatus status;
  Clearance clearance;
  ArmTotals totals;
  JointOutcomes outcomes;  // of the patients for whom all that the score reads is known
};

ArmSummary summary_of(const Choice& choice, const Arm& arm);

struct Candidate {
  Barrier barrier = Barrier::kNone;
  std::optional<double> score;
  int patients = 0;  // on whom the choice is based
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
  int fewest = kFewestToJudge;
  bool paired = true;  // false if the data do not tell which patients had both outcomes
};

// The patients that a planned arm needs to be recommended.
inline int fewest_in_arm(const Expansion& expansion) {
  return std::min(kFewestToJudge, expansion.bounds.arm_size());
}

// Every arm is judged, whether or not it is asked for: a toxic one rules out those above it.
Recommendation recommend(const Expansion& expansion, const std::vector<ArmSummary>& arms,
                         const ChoiceLimits& limits);

}  // namespace i3p3
