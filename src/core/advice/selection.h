// The MTD of a real trial, with the reasons to review it.
#pragma once

#include "core/advice/remark.h"
#include "core/trial/design.h"

namespace i3p3::advice {

// In both functions, `doses` gives the place of each of the design's doses among the protocol's.

struct Selection {
  int mtd = kNoDose;                // among the protocol's doses
  std::vector<Estimate> estimates;  // for each of the design's own
  int without_limit = kNoDose;      // the MTD if every dose were allowed
};

// The MTD is one of the design's lowest `allowed` doses.
Selection select_mtd(const Design& design, const Trial& trial, int allowed,
                     const std::vector<int>& doses, Remarks remarks);

// A caution for each dose below `dose` whose own data call for de-escalation.
void caution_lower_doses(const Design& design, const Trial& trial, const std::vector<int>& doses,
                         int dose, Remarks remarks);

}  // namespace i3p3::advice
