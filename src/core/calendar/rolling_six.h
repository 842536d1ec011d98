// The rolling six (Skolnik et al., 2008): 3+3 with up to six patients at a dose under observation.
#pragma once

#include "core/calendar/known.h"
#include "core/calendar/timed_step.h"

namespace i3p3 {

inline constexpr int kRollingSize = 6;

// `finished` has the counts of the finished patients. With nobody pending at the current dose, 3+3
// decides. Otherwise the trial escalates only from a full dose that no outcome could exclude.
inline Proposal propose_rolling(const Design& design, const Trial& finished, const Known& known,
                                TimedStep& result) {
  const int dose = finished.current;
  const int pending = known.pending_at(dose);
  Proposal proposal = design.rule().propose(finished, {});
  if (pending > 0 && dose < finished.open) {
    const Counts treated = known.treated(dose);
    const bool passes = treated.n >= kRollingSize &&
                        !design.excludes(dose, make_counts(treated.n, treated.dlt + pending));
    proposal = {passes ? dose + 1 : dose};
  }
  const int next = std::clamp(proposal.dose, 0, finished.open - 1);
  if (known.treated(next).n >= kRollingSize && known.pending_at(next) > 0) {
    result.wait = Wait::kNoRoom;
    proposal.status = Status::kRunning;
  }
  return proposal;
}

}  // namespace i3p3
