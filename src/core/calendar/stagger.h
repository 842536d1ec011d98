// Staggered dosing: the least time between the first doses of a main cohort's patients.
#pragma once

#include <algorithm>
#include <vector>

#include "core/trial/settings.h"

namespace i3p3 {

// The patients who have been dosed in the latest cohort, evaluable or not.
struct DosingOrder {
  int dosed = 0;
  bool first_at_dose = true;

  // `before` is the trial as a cohort begins at `dose`.
  static DosingOrder of_new_cohort(const Trial& before, int dose) {
    return {0, before.at[dose].n == 0};
  }
};

class Stagger {
 public:
  explicit Stagger(const Settings& timing)
      : gaps_(timing.numbers("stagger")), all_(timing.flag("stagger_all")) {
    for (const double gap : gaps_) require(gap >= 0 && gap <= 1e7, "stagger");
  }

  bool any() const { return !gaps_.empty(); }

  // The days from the first dose of the latest patient of `order` to that of any later one.
  double gap_after(const DosingOrder& order) const {
    if (!any() || order.dosed == 0 || !(all_ || order.first_at_dose)) return 0;
    return gaps_[std::min<std::size_t>(order.dosed, gaps_.size()) - 1];
  }

 private:
  std::vector<double> gaps_;
  bool all_;
};

}  // namespace i3p3
