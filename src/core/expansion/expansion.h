// The rules of the part of a trial that follows the MTD.
#pragma once

#include <algorithm>

#include "core/expansion/bounds.h"
#include "core/expansion/choice.h"

namespace i3p3 {

// One outcome of one patient. A missing outcome is pending.
enum class Observation : std::uint8_t { kNo, kYes, kPending, kNotCounted };

inline Observation observed(bool outcome) { return outcome ? Observation::kYes : Observation::kNo; }
inline bool is_known(Observation outcome) { return outcome <= Observation::kYes; }

// The known outcomes of some patients at one dose.
struct Evidence {
  int assessed = 0;  // for response
  int responses = 0;
  int watched = 0;       // for the monitored event
  JointOutcomes scored;  // the patients for whom all that the choice reads is known

  void add(const Choice& choice, Observation event, Observation response) {
    assessed += static_cast<int>(is_known(response));
    responses += static_cast<int>(response == Observation::kYes);
    watched += static_cast<int>(is_known(event));
    if (!is_known(response) || (choice.by_utility() && !is_known(event))) return;
    scored.add(event == Observation::kYes, response == Observation::kYes);
  }
};

struct Expansion {
  explicit Expansion(const Settings& settings);

  int arms() const { return static_cast<int>(below.size()); }

  // Do the rules read more of the escalation than its MTD?
  bool reads_escalation() const { return active.has_value() || pool; }

  // Fills `doses` with those of the arms, from the lowest up. `earlier` has the escalation's and
  // the backfill's patients at each dose below the MTD; it may be empty unless a rule reads them.
  void plan_arms(int mtd, const std::vector<Evidence>& earlier, std::vector<int>& doses) const;
  bool is_active(const Evidence& evidence) const;

  // The response of a patient who has left without an assessment.
  Observation unassessed() const {
    return counts_failures ? Observation::kNo : Observation::kNotCounted;
  }

  // The patients that a planned arm needs to be recommended.
  int fewest_in_arm() const { return pool ? min_n : std::min(min_n, bounds.arm_size()); }

  std::vector<int> below;  // each arm's distance from the MTD, the largest first
  std::optional<double> active;
  int min_n;
  bool pool;
  bool counts_failures;
  bool uses_responses;
  bool monitors_dlt;  // or else another event
  Bounds bounds;
  Choice choice;
};

}  // namespace i3p3
