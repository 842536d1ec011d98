// The classical 3+3, run to its natural end. Real cohorts may have other sizes,
// so "of 3" and "of 6" are read as "of at least".
#include "core/rules/catalogue.h"
#include "core/rules/isotonic.h"

namespace i3p3 {
namespace {

class ThreePlusThree final : public Rule {
 public:
  explicit ThreePlusThree(const Settings& settings) : display_(settings) {}

  bool excludes(Counts counts) const override { return counts.dlt >= 2; }

  Proposal propose(const Trial& trial, Counts /*cohort*/) const override {
    const int dose = trial.current;
    int wanted = dose - 1;
    if (dose < trial.open) wanted = passed(trial.at[dose]) ? dose + 1 : dose;
    const bool ended = wanted >= trial.open - 1 && select(trial) != kNoDose;
    return {wanted, ended ? Status::kRuleEnded : Status::kRunning};
  }

  // Only the highest open dose can be the MTD; under a closed dose it needs six patients.
  int select(const Trial& trial) const override {
    const Counts top = trial.at[trial.open - 1];
    return passed(top) && (trial.open == trial.doses || top.n >= 6) ? trial.open - 1 : kNoDose;
  }

  std::vector<Estimate> estimates(const Trial& trial) const override {
    return display_.estimates(trial);
  }

 private:
  static bool passed(Counts counts) { return counts.dlt <= 1 && counts.n >= 3 + 3 * counts.dlt; }

  IsotonicSelector display_;
};

}  // namespace

RulePtr make_three_plus_three(const Settings& settings) {
  return std::make_unique<ThreePlusThree>(settings);
}

}  // namespace i3p3
