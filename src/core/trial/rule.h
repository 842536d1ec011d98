// The interface between the engines and a design: what differs from one design to the next.
#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <vector>

#include "core/trial/settings.h"
#include "core/trial/trial.h"

namespace i3p3 {

enum class Decision : std::uint8_t { kEscalate, kStay, kDeescalate, kExclude };

inline Decision move_between(int from, int to) {
  return static_cast<Decision>(static_cast<int>(to <= from) + static_cast<int>(to < from));
}

// Why an escalation became a stay.
enum class Hold : std::uint8_t { kNone, kCohortRate, kTooFew, kNoneClear };

// Small enough to be returned in one register.
struct Proposal {
  int dose = kNoDose;  // may lie outside the open doses; the step brings it back
  Status status = Status::kRunning;
  Hold hold = Hold::kNone;
  std::int16_t wanted = kNoDose;  // the dose that a hold refused

  Proposal held_at(int current, Hold why) const { return {current, status, why, narrow(dose)}; }
};

// A rule's estimates for one dose. NaN where it has no figure.
struct Estimate {
  static constexpr double kNone = std::numeric_limits<double>::quiet_NaN();
  double rate = kNone;
  double lower = kNone;
  double upper = kNone;
  double p_target = kNone;
  double p_over = kNone;
};

// Rules are shared between threads, and answer from their arguments alone.
class Rule {
 public:
  Rule() = default;
  Rule(const Rule&) = delete;
  Rule& operator=(const Rule&) = delete;
  virtual ~Rule() = default;

  // Do these counts at a dose exclude it and all doses above it?
  virtual bool excludes(Counts counts) const = 0;
  // The next dose after `cohort`, which `trial` already includes. Some dose is open.
  virtual Proposal propose(const Trial& trial, Counts cohort) const = 0;
  // The MTD, or kNoDose. Some dose is open.
  virtual int select(const Trial& trial) const = 0;
  virtual std::vector<Estimate> estimates(const Trial& trial) const = 0;
  // Does the rule end the trial, given that the next cohort would stay?
  virtual bool settled(const Trial& /*trial*/) const { return false; }
  // Does it need the counts of the doses that it may not name?
  virtual bool reads_every_dose() const { return false; }
  // Can a step need a posterior? Such steps are worth sharing out and interrupting.
  virtual bool slow() const { return false; }
  // Memory that the rule has gathered so far.
  virtual std::size_t bytes() const { return 0; }
};

// The patients that an MTD needs, where the rule does not go by the doses' own estimates. Such a
// rule can name an untried dose, and `mtd_min_n = 1` lets it.
inline int patients_for_mtd(const Settings& settings) {
  const int least = settings.limit("mtd_min_n");
  return least > 1 ? least : 0;
}

using RulePtr = std::shared_ptr<const Rule>;

}  // namespace i3p3
