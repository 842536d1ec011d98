// The arms of a real trial: which are open, and why the others are not.
#pragma once

#include <cstdint>
#include <vector>

#include "core/expansion/expansion.h"

namespace i3p3 {

// The patients among whom a single event can close a dose on its totals.
inline constexpr int kFewestToJudge = 3;

// One outcome, over patients who count for it.
struct OutcomeCount {
  int n = 0;
  int seen = 0;
  int pending = 0;

  int known() const { return n - pending; }
};

// An outcome of each patient of an arm, in treatment order.
class OutcomeSeries {
 public:
  void add(Observation outcome);

  const std::vector<Observation>& each() const { return each_; }
  const OutcomeCount& total() const { return first_.back(); }
  // Over the first `n` patients who count, or all of them if they are fewer.
  const OutcomeCount& first(int n) const { return first_[std::min(n, total().n)]; }

 private:
  std::vector<Observation> each_;
  std::vector<OutcomeCount> first_{OutcomeCount{}};
};

// Both outcomes, over an arm's first patients or all of them.
struct ArmTotals {
  int dosed = 0;  // in the whole arm, evaluable or not
  OutcomeCount events;
  OutcomeCount responses;
};

enum class ArmStatus : std::uint8_t {
  kOpen,
  kWaiting,   // pending outcomes can close it: at its own look, a lower arm's, or in the escalation
  kComplete,  // it has passed its last look
  kFutile,
  kToxic,
  kAboveToxic,  // a lower arm is toxic
  kExcluded
};

inline bool is_closed(ArmStatus status) { return status >= ArmStatus::kFutile; }

struct ArmState {
  ArmStatus status = ArmStatus::kOpen;
  // The look at which it closed, is complete or waits for its own outcomes; or else its next look.
  Look look{};
  // Over the patients of that look so far.
  OutcomeCount events;
  OutcomeCount responses;
};

// What the escalation says of an arm's dose.
enum class DoseSafety : std::uint8_t { kClear, kInDoubt, kRuledOut };

struct Arm {
  int dose = kNoDose;
  OutcomeSeries dlts;
  OutcomeSeries events;  // what the rules monitor: the DLTs again, or another event
  OutcomeSeries responses;
  DoseSafety safety = DoseSafety::kClear;
  ArmState state;

  int dosed() const { return static_cast<int>(events.each().size()); }
  // The size that the plan and its looks speak of.
  int size() const { return events.total().n; }
  ArmTotals first(int n) const { return {dosed(), events.first(n), responses.first(n)}; }
  ArmTotals totals() const { return first(dosed()); }
};

inline bool could_be_toxic(const ArmState& state) {
  return state.look.is_toxic(state.events.seen + state.events.pending);
}

// The status that one look gives, where kComplete means that the arm has passed it. Futility is
// judged once a look's patients have been dosed, even if some have left since.
inline ArmStatus status_at_look(const Look& look, const ArmTotals& first) {
  if (look.is_toxic(first.events.seen)) return ArmStatus::kToxic;
  const int failures = first.responses.known() - first.responses.seen;
  if (first.dosed >= look.n && look.is_futile(look.n - failures)) return ArmStatus::kFutile;
  if (first.events.n < look.n) return ArmStatus::kOpen;
  const bool could_close = look.is_toxic(first.events.seen + first.events.pending) ||
                           look.is_futile(first.responses.seen);
  return could_close ? ArmStatus::kWaiting : ArmStatus::kComplete;
}

// Patients may have been treated past a look, so a later look can still raise the status. Toxicity
// counts most, as it closes other arms too.
inline void take_look(ArmState& state, const Look& look, const ArmTotals& first) {
  const ArmStatus status = status_at_look(look, first);
  if (state.status == ArmStatus::kComplete ||
      (status != ArmStatus::kComplete && status > state.status)) {
    state = {status, look, first.events, first.responses};
  }
}

// The planned looks from the one with this index on. first(n) gives the arm's first n patients. A
// look counts once the arm has passed the one before it, or has had patients beyond that. It also
// counts if that one lacks only patients who left, as the arm may have passed it before they did.
template <class First>
ArmState looks_from(const Bounds& bounds, int index, First first) {
  ArmState state{ArmStatus::kComplete, {}, {}, {}};
  for (auto look = bounds.looks().begin() + index; look != bounds.looks().end(); ++look) {
    const ArmTotals totals = first(look->n);
    take_look(state, *look, totals);
    const int needed = state.status == ArmStatus::kOpen ? look->n : look->n + 1;
    if (state.status != ArmStatus::kComplete && totals.dosed < needed) break;
  }
  return state;
}

// Adds a look after each patient past the planned size. Responses can be of more patients than the
// arm's size, and those looks can only close it.
template <class First>
void take_further_looks(ArmState& state, const Bounds& bounds, const ArmTotals& all, First first) {
  const int last = std::max(all.events.n, all.responses.n);
  for (int n = bounds.arm_size() + 1; n <= last && state.status != ArmStatus::kToxic; ++n) {
    const Look look = bounds.at(n);
    const ArmTotals totals = first(n);
    if (n <= all.events.n || is_closed(status_at_look(look, totals)))
      take_look(state, look, totals);
  }
}

// Each of these judges one arm by itself. It closes as soon as the result of a look is certain,
// and no patient who comes or leaves later opens it again.

// By the planned looks alone.
ArmState planned_looks(const Bounds& bounds, const Arm& arm);
// The same and, past the planned size, a look after each patient.
ArmState all_looks(const Bounds& bounds, const Arm& arm);
// For data that do not give the patients' order: the looks that need none.
ArmState latest_looks(const Bounds& bounds, const Arm& arm);
// As if the data were final: one look, with the bounds for the outcomes that are known.
ArmState look_at_totals(const Bounds& bounds, const ArmTotals& totals);

// Adds what each arm's state owes to the escalation and to the arms below it.
template <class AnyArm>
void link_arms(std::vector<AnyArm>& arms) {
  bool lower_is_toxic = false;
  // No arm goes past a look at which a lower arm may still close for toxicity.
  int undecided = kNever;
  for (AnyArm& arm : arms) {
    ArmStatus& status = arm.state.status;
    if (status == ArmStatus::kToxic) {
      lower_is_toxic = true;
    } else if (arm.safety == DoseSafety::kRuledOut) {
      status = ArmStatus::kExcluded;
    } else if (lower_is_toxic) {
      status = ArmStatus::kAboveToxic;
    } else if (status == ArmStatus::kWaiting && could_be_toxic(arm.state)) {
      undecided = std::min(undecided, arm.state.look.n);
    } else if ((!is_closed(status) && arm.safety == DoseSafety::kInDoubt) ||
               (status == ArmStatus::kOpen && arm.size() >= undecided)) {
      status = ArmStatus::kWaiting;
    }
  }
}

}  // namespace i3p3
