#include "core/rules/isotonic.h"

#include <algorithm>

#include "core/trial/cell_memo.h"

namespace i3p3 {

IsotonicSelector::IsotonicSelector(const Settings& settings)
    : target_(settings.target()),
      prior_(settings.number("mtd_prior")),
      cap_(settings.flag("mtd_cap")),
      min_n_(settings.limit("mtd_min_n")),
      weights_(static_cast<Weights>(settings.integer("mtd_weights", 1, 3) - 1)),
      shares_(cell_index(make_counts(std::min(settings.limit("n_max"), kMostTabulated) + 1, 0))) {
  tabulate();
}

IsotonicSelector IsotonicSelector::weighted_by_patients() const {
  IsotonicSelector other = *this;
  other.weights_ = Weights::kPatients;
  other.tabulate();
  return other;
}

void IsotonicSelector::tabulate() {
  std::size_t cell = 0;
  for (int n = 0; cell < shares_.size(); ++n) {
    for (int dlt = 0; dlt <= n; ++dlt) shares_[cell++] = share(make_counts(n, dlt));
  }
}

IsotonicSelector::Pool IsotonicSelector::single(Counts counts, int dose) const {
  const double total = counts.n + 2 * prior_;
  const double rate = (counts.dlt + prior_) / total;
  double weight = counts.n;
  if (weights_ == Weights::kPrecision) weight = (total + 1) / (rate * (1 - rate));
  if (weights_ == Weights::kVariance) weight = rate * (1 - rate) / (total + 1);
  return {rate, weight, dose, dose};
}

[[gnu::noinline]] IsotonicSelector::Share IsotonicSelector::share(Counts counts) const {
  if (counts.n < min_n_) return {0, 0};
  const Pool own = single(counts, 0);
  return {own.weight, own.weight * (own.rate - (target_.rate + kTolerance))};
}

// Pools adjacent violators among the open doses with patients enough. Equal estimates are
// pooled too, so that a tie is one pool whatever the rounding. Returns the number of pools.
int IsotonicSelector::pool(const Trial& trial, Pools& pools) const {
  int count = 0;
  for (int dose = 0; dose < trial.open; ++dose) {
    if (trial.at[dose].n < min_n_) continue;
    Pool top = single(trial.at[dose], dose);
    while (count > 0 && !below(pools[count - 1].rate, top.rate)) {
      const Pool& lower = pools[--count];
      const double weight = lower.weight + top.weight;
      top = {(lower.rate * lower.weight + top.rate * top.weight) / weight, weight, lower.first,
             top.last};
    }
    pools[count++] = top;
  }
  return count;
}

// Only the two doses between which the fit crosses the target can be the MTD, so the whole fit is
// not needed. The doses above the crossing are those whose excess has the largest sum. The fit just
// below it is the largest mean of a run that ends there, and the fit just above it the smallest
// mean of a run that starts there.
int IsotonicSelector::select(const Trial& trial) const {
  std::array<Share, kMaxDoses> shares;
  int end = trial.open;
  while (end > 0 && trial.at[end - 1].n < min_n_) --end;
  int crossing = end;
  double excess = 0;
  double largest = 0;
  for (int dose = end - 1; dose >= 0; --dose) {
    const std::size_t cell = cell_index(trial.at[dose]);
    shares[dose] = cell < shares_.size() ? shares_[cell] : share(trial.at[dose]);
    excess += shares[dose].excess;
    crossing = excess > largest ? dose : crossing;
    largest = std::max(excess, largest);
  }
  int last_below = crossing - 1;
  while (last_below >= 0 && trial.at[last_below].n < min_n_) --last_below;

  Share sum{0, 0};
  const auto distance_with = [&](int dose) {
    sum = {sum.weight + shares[dose].weight, sum.excess + shares[dose].excess};
    return sum.excess / sum.weight + kTolerance;
  };
  double lower = -2;
  for (int dose = last_below; dose >= 0; --dose) lower = std::max(lower, distance_with(dose));
  sum = {0, 0};
  double upper = 4;
  for (int dose = crossing; dose < end; ++dose) upper = std::min(upper, distance_with(dose));

  const bool too_high = cap_ && above(target_.rate + upper, target_.hi);
  return below(upper, -lower) && !too_high ? crossing : last_below;
}

std::vector<Estimate> IsotonicSelector::estimates(const Trial& trial) const {
  std::vector<Estimate> result(trial.doses);
  Pools pools;
  const int count = pool(trial, pools);
  for (int dose = 0, i = 0; dose < trial.doses; ++dose) {
    if (trial.at[dose].n == 0) continue;
    if (i < count && dose > pools[i].last) ++i;
    result[dose].rate =
        i < count && trial.at[dose].n >= min_n_ ? pools[i].rate : single(trial.at[dose], dose).rate;
  }
  return result;
}

}  // namespace i3p3
