#include "core/rules/isotonic.h"

#include <cmath>

namespace i3p3 {

IsotonicSelector::IsotonicSelector(const Settings& settings)
    : target_(settings.target()),
      prior_(settings.number("mtd_prior")),
      cap_(settings.flag("mtd_cap")),
      min_n_(settings.limit("mtd_min_n")),
      weights_(static_cast<Weights>(settings.integer("mtd_weights", 1, 3) - 1)) {}

inline IsotonicSelector::Pool IsotonicSelector::single(const Trial& trial, int dose) const {
  const Counts counts = trial.at[dose];
  const double total = counts.n + 2 * prior_;
  const double rate = (counts.dlt + prior_) / total;
  double weight = counts.n;
  if (weights_ == Weights::kPrecision) weight = (total + 1) / (rate * (1 - rate));
  if (weights_ == Weights::kVariance) weight = rate * (1 - rate) / (total + 1);
  return {rate, weight, dose, dose};
}

// Pools adjacent violators among the open doses with patients enough. Equal estimates are
// pooled too, so that a tie is one pool whatever the rounding. Returns the number of pools.
int IsotonicSelector::pool(const Trial& trial, Pools& pools) const {
  int count = 0;
  for (int dose = 0; dose < trial.open; ++dose) {
    if (trial.at[dose].n < min_n_) continue;
    Pool top = single(trial, dose);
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

int IsotonicSelector::select(const Trial& trial) const {
  Pools pools;
  const int count = pool(trial, pools);
  int mtd = kNoDose;
  double nearest = 2;
  for (int i = 0; i < count && !(cap_ && above(pools[i].rate, target_.hi)); ++i) {
    const double distance = std::fabs(pools[i].rate - target_.rate);
    const bool over = above(pools[i].rate, target_.rate);
    if (over && !below(distance, nearest)) break;
    nearest = distance;
    mtd = over ? pools[i].first : pools[i].last;
  }
  return mtd;
}

std::vector<Estimate> IsotonicSelector::estimates(const Trial& trial) const {
  std::vector<Estimate> result(trial.doses);
  Pools pools;
  const int count = pool(trial, pools);
  for (int dose = 0, i = 0; dose < trial.doses; ++dose) {
    if (trial.at[dose].n == 0) continue;
    if (i < count && dose > pools[i].last) ++i;
    result[dose].rate =
        i < count && trial.at[dose].n >= min_n_ ? pools[i].rate : single(trial, dose).rate;
  }
  return result;
}

}  // namespace i3p3
