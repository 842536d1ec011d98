// A real trial's leading parts, as a part that follows them sees them.
#pragma once

#include <map>

#include "core/advice/record.h"
#include "core/trial/link.h"

namespace i3p3::advice {

// A log does not say which of two parts dosed first on one day.
struct DayClearance {
  Clearance before_dosing;
  Clearance after_dosing;
};

struct ClearanceHistory {
  Clearance today;
  int most_cleared = 0;  // at any time
  // The days on which later parts dosed a patient, if the data say what was cleared then.
  std::map<double, DayClearance> on_day{};

  // These two set no limit, and only put today's clearance in doubt.
  int cleared_after_wait = kMaxDoses;  // at most, whatever the outcomes that it waits for
  // For each level, the latest cohort that cleared it, or kept it cleared, against the design's
  // advice; 0 if there is none.
  std::vector<int> cleared_by_departure{};
};

// Its limits count among all the protocol's doses.
class Leaders {
 public:
  Leaders() = default;
  // There is a history for each of the link's needs.
  Leaders(PartLink link, std::vector<ClearanceHistory> histories);

  // For the advice of `day`, which is today unless the histories have it.
  Limit latest(double day) const;
  // Nothing if the data do not say.
  std::optional<Limit> on(double day,
                          Clearance DayClearance::*when = &DayClearance::after_dosing) const;
  // Where the data do not say, it is the limit that does most to justify the patient's dose.
  Limit at_dosing(const Patient& patient) const;

 private:
  PartLink link_;
  std::vector<ClearanceHistory> histories_;
};

}  // namespace i3p3::advice
