// The step of a trial in calendar time: which dose, or a wait, with the reasons.
#pragma once

#include <array>

#include "core/trial/design.h"

namespace i3p3 {

// Why no main cohort can start. But for kHeld, a decision waits only while some outcome is
// pending.
enum class Wait : std::uint8_t {
  kNone,
  kCohort,        // the design has no rule for deciding before the last cohort has finished
  kLastOutcomes,  // the trial has all its patients
  kNoneFinished,  // at the current dose
  kNoneClear,     // escalation needs a patient who has finished without a DLT
  kTooFew,        // escalation needs `min_evaluable` patients who have finished
  kUnsure,        // escalation is not likely enough
  kRisky,         // a stay is most probable, but de-escalation is too likely
  kMostPending,   // over half of the patients at the current dose
  kLowestClosed,  // the finished patients alone would exclude the lowest dose
  kModelStop,     // the finished patients alone would meet one of the model's stops
  kStopInDoubt,   // the trial would end, but a pending outcome could undo that
  kNoRoom,        // in the rolling six, the next patient's dose has its six
  kHeld,          // the next dose needs a level that another part has not cleared
  // No decision gives these two, which end on a day that is known.
  kStagger,
  kReview
};

// Other waits end only with an outcome.
inline bool ends_with_time(Wait wait) {
  return wait == Wait::kUnsure || wait == Wait::kRisky || wait == Wait::kModelStop ||
         wait == Wait::kStopInDoubt || wait == Wait::kHeld;
}

// Can this wait be seen without knowing how long the pending patients have been followed?
inline bool follows_from_counts(Wait wait) {
  return wait == Wait::kCohort || wait == Wait::kLastOutcomes || wait == Wait::kNoneFinished ||
         wait == Wait::kMostPending || wait == Wait::kLowestClosed || wait == Wait::kNoRoom ||
         wait >= Wait::kStagger;
}

// The dose that the rule chose, before anything held it back.
inline int preferred_dose(const Proposal& proposal) {
  return proposal.hold == Hold::kNone ? proposal.dose : proposal.wanted;
}

// E, S or D as a move of 1, 0 or -1.
inline int move_of(Decision decision) {
  return 1 - std::min(static_cast<int>(decision), static_cast<int>(Decision::kDeescalate));
}

inline bool deescalates(Decision decision) { return decision >= Decision::kDeescalate; }

struct TimedStep {
  Wait wait = Wait::kNone;
  Step step{};                            // while waiting, as if the trial had gone on
  Decision own = Decision::kStay;         // from the current dose alone, before any pooling
  int closed = kNoDose;                   // the lowest dose that is temporarily closed
  int conflict = kNoDose;                 // the lower dose that overruled `own`
  int held = kNoDose;                     // the dose that was named, if it is not yet allowed
  std::array<double, 3> probabilities{};  // of E, S and D, under "predict"
};

}  // namespace i3p3
