#include "core/expansion/monitor.h"

namespace i3p3 {

void OutcomeSeries::add(Observation outcome) {
  each_.push_back(outcome);
  if (outcome == Observation::kNotCounted) return;
  OutcomeCount count = total();
  ++count.n;
  count.seen += static_cast<int>(outcome == Observation::kYes);
  count.pending += static_cast<int>(outcome == Observation::kPending);
  first_.push_back(count);
}

ArmState planned_looks(const Bounds& bounds, const Arm& arm) {
  return looks_from(bounds, 0, [&](int n) { return arm.first(n); });
}

ArmState all_looks(const Bounds& bounds, const Arm& arm) {
  ArmState state = planned_looks(bounds, arm);
  take_further_looks(state, bounds, arm.totals(), [&](int n) { return arm.first(n); });
  return state;
}

ArmState latest_looks(const Bounds& bounds, const Arm& arm) {
  const std::vector<Look>& looks = bounds.looks();
  const auto is_past = [&](const Look& look) { return look.n < arm.size(); };
  const auto past = static_cast<int>(std::count_if(looks.begin(), looks.end(), is_past));
  ArmState state = looks_from(bounds, past, [&](int n) { return arm.first(n); });
  if (arm.size() > bounds.arm_size())
    take_look(state, bounds.at(arm.size()), arm.first(arm.size()));
  return state;
}

// A single event closes no dose unless it is among three or more patients, none of them pending.
ArmState look_at_totals(const Bounds& bounds, const ArmTotals& totals) {
  const OutcomeCount& events = totals.events;
  const OutcomeCount& responses = totals.responses;
  Look look{events.n, events.n + 1, -1};
  if (events.known() > 0) {
    const bool one_is_enough = events.n >= kFewestToJudge && events.pending == 0;
    const int toxic_at = std::max(bounds.at(events.known()).toxic_at, one_is_enough ? 0 : 2);
    if (toxic_at <= events.known()) look.toxic_at = toxic_at;
  }
  if (responses.known() > 0) look.futile_at = bounds.at(responses.known()).futile_at;
  ArmState state{ArmStatus::kComplete, look, events, responses};
  if (look.is_futile(responses.seen)) state.status = ArmStatus::kFutile;
  if (look.is_toxic(events.seen)) state.status = ArmStatus::kToxic;
  return state;
}

}  // namespace i3p3
