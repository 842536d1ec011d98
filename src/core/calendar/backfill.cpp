#include "core/calendar/backfill.h"

namespace i3p3 {

// With no finished patient there is nothing to say against a dose.
inline Decision Backfill::pooled(const Known& known, int from, int to) const {
  Counts sum{};
  for (int dose = from; dose <= to; ++dose) add_counts(sum, known.finished(dose));
  return sum.n == 0 ? Decision::kEscalate : table_.cell(sum);
}

int Backfill::dose(const Known& known, int open) const {
  if (known.backfilled() + design_.n_max() >= kMaxPatients) return kNoDose;
  int highest = kNoDose;
  for (int dose = 0; dose < std::min(known.current(), open); ++dose) {
    const Counts finished = known.finished(dose);
    const Counts treated = known.treated(dose);
    if (finished.n > 0) {
      if (design_.excludes<IntervalRule>(dose, finished)) break;
      if (design_.excludes<IntervalRule>(dose, treated)) break;
      if (says_down(table_.cell(finished)) && says_down(pooled(known, dose, dose + 1))) break;
    }
    if (treated.n > 0 && treated.n < cap_) highest = dose;
  }
  return needs_response_ && !known.response_up_to(highest) ? kNoDose : highest;
}

int Backfill::conflict(const Known& known, Decision own) const {
  const Decision boldest = own == Decision::kEscalate ? Decision::kStay : Decision::kDeescalate;
  for (int dose = known.current() - 1; dose >= 0; --dose) {
    if (known.backfilled_at(dose) > 0 && pooled(known, dose, dose) >= boldest) return dose;
  }
  return kNoDose;
}

int Backfill::pooled_dose(const Known& known, int from) const {
  const Decision all = pooled(known, from, known.current());
  if (!says_down(all)) return known.current() + move_of(all);
  int dose = known.current() - 1;
  while (dose >= from && says_down(pooled(known, from, dose))) --dose;
  return dose;
}

}  // namespace i3p3
