// A rule whose model can weigh patients who are part of the way through their window.
#pragma once

#include <vector>

#include "core/trial/rule.h"

namespace i3p3 {

// As in Rule, but `trial` counts the finished patients alone, and the model's own stop reads only
// those. `cohort` counts its pending patients as free of DLT.
class WeighingRule {
 public:
  WeighingRule() = default;
  WeighingRule(const WeighingRule&) = delete;
  WeighingRule& operator=(const WeighingRule&) = delete;
  virtual ~WeighingRule() = default;

  virtual Proposal propose_weighing(const Trial& trial, Counts cohort,
                                    const std::vector<Followed>& pending) const = 0;
  virtual std::vector<Estimate> estimates_weighing(const Trial& trial,
                                                   const std::vector<Followed>& pending) const = 0;
};

}  // namespace i3p3
