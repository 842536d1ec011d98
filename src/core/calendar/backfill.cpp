#include "core/calendar/backfill.h"

namespace i3p3 {

Backfill::Backfill(const Design& design, const IntervalRule& table, const Settings& timing)
    : design_(design),
      table_(table),
      cap_(std::min(timing.integer("backfill_cap", 1, kMaxPatients), design.max_at_dose())),
      needs_response_(timing.flag("needs_response")),
      total_(std::min(timing.limit("backfill_total"), kMaxPatients - design.n_max())),
      from_(timing.integer("backfill_from", 1, kMaxDoses + 1) - 1),
      pools_(timing.flag("backfill_pools")) {
  const auto concerns = [&](Counts counts) {
    return deescalates(table.cell(counts)) || design.excludes<IntervalRule>(0, counts);
  };
  first_concern_[0] = 1;
  const int most = std::min(design.n_max(), design.max_at_dose());
  for (int n = 1; n < static_cast<int>(first_concern_.size()) && n <= most; ++n) {
    std::uint8_t& dlt = first_concern_[n];
    while (dlt <= n && !concerns(make_counts(n, dlt))) ++dlt;
  }
}

// A quick test that most doses pass, and that no closed dose does.
inline bool Backfill::is_clear(const Known& known, int dose) const {
  const Counts treated = known.treated(dose);
  return treated.n < first_concern_.size() &&
         treated.dlt < std::min(first_concern_[treated.n], first_concern_[known.finished(dose).n]);
}

// A dose with no finished patient counts as safe.
inline Decision Backfill::pooled(const Known& known, int from, int to) const {
  Counts sum{};
  for (int dose = from; dose <= to; ++dose) add_counts(sum, known.finished(dose));
  return sum.n == 0 ? Decision::kEscalate : table_.cell(sum);
}

// What closes a dose, and those above it. An exclusion of the last decision is not looked for
// again.
[[gnu::noinline]] bool Backfill::closes(const Known& known, int dose) const {
  const Counts finished = known.finished(dose);
  if (finished.n == 0) return false;
  if (design_.excludes<IntervalRule>(dose, finished)) return true;
  if (deescalates(table_.cell(finished)) && (!pools_ || deescalates(pooled(known, dose, dose + 1))))
    return true;
  return dose >= known.lowest_changed() &&
         design_.excludes<IntervalRule>(dose, known.treated(dose));
}

int Backfill::dose(const Known& known, int open) const {
  const int highest = std::min(known.current(), open) - 1;
  if (highest < 0 || reached_total(known)) return kNoDose;
  if (needs_response_ && !known.response_up_to(highest)) return kNoDose;
  int chosen = kNoDose;
  for (int dose = 0; dose <= highest && (is_clear(known, dose) || !closes(known, dose)); ++dose) {
    const int n = known.treated(dose).n;
    chosen = n > 0 && n < cap_ ? dose : chosen;
  }
  return chosen < from_ || (needs_response_ && !known.response_up_to(chosen)) ? kNoDose : chosen;
}

int Backfill::conflict(const Known& known, Decision own) const {
  if (!pools_) {
    for (int dose = 0; dose < known.current(); ++dose) {
      if (deescalates(pooled(known, dose, dose))) return dose;
    }
    return kNoDose;
  }
  const Decision boldest = own == Decision::kEscalate ? Decision::kStay : Decision::kDeescalate;
  if (known.backfilled() == 0) return kNoDose;
  for (int dose = known.current() - 1; dose >= 0; --dose) {
    const Counts finished = known.finished(dose);
    if (finished.n > 0 && table_.cell(finished) >= boldest && known.backfilled_at(dose) > 0)
      return dose;
  }
  return kNoDose;
}

int Backfill::resolved_dose(const Known& known, int from) const {
  if (!pools_) return from - 1;
  const Decision all = pooled(known, from, known.current());
  if (!deescalates(all)) return known.current() + move_of(all);
  int dose = known.current() - 1;
  while (dose >= from && deescalates(pooled(known, from, dose))) --dose;
  return dose;
}

}  // namespace i3p3
