// The classical 3+3, run to its natural end. Real cohorts may have other sizes,
// so "of 3" and "of 6" are read as "of at least".
#include <algorithm>

#include "core/rules/catalogue.h"
#include "core/rules/isotonic.h"

namespace i3p3 {
namespace {

class ThreePlusThree final : public Rule {
 public:
  explicit ThreePlusThree(const Settings& settings)
      : variant_(static_cast<Variant>(settings.integer("variant", 1, 4) - 1)), display_(settings) {}

  // The rule is made for up to six patients. An expanded dose goes by its rate, except in the
  // rolling six, where a seventh patient must not excuse two DLTs.
  bool excludes(Counts counts) const override {
    return 3 * counts.dlt >= (variant_ == Variant::kRolling ? 6 : std::max<int>(counts.n, 6));
  }

  Proposal propose(const Trial& trial, Counts /*cohort*/) const override {
    const int dose = trial.current;
    int wanted = dose - 1;
    if (dose < trial.open) wanted = passed(trial.at[dose]) ? dose + 1 : dose;
    // A dose that was added or skipped above a tried one is a step back, but no return.
    const bool would_return =
        dose >= trial.open && std::all_of(trial.at.begin(), trial.at.begin() + trial.open,
                                          [](Counts counts) { return counts.n == 0; });
    const bool ended = (wanted >= trial.open - 1 && select(trial) != kNoDose) ||
                       (variant_ == Variant::kPrevious && would_return);
    return {wanted, ended ? Status::kRuleEnded : Status::kRunning};
  }

  // Only the highest open dose can be the MTD.
  int select(const Trial& trial) const override {
    const Counts top = trial.at[trial.open - 1];
    const bool under_closed = trial.open < trial.doses;
    bool enough = passed(top);
    if (variant_ == Variant::kPrevious) {
      enough = enough || (under_closed && top.n > 0 && top.dlt == 0);  // passed in titration
    } else if (under_closed || variant_ >= Variant::kExpand) {
      enough = enough && top.n >= 6;
    }
    return enough ? trial.open - 1 : kNoDose;
  }

  std::vector<Estimate> estimates(const Trial& trial) const override {
    return display_.estimates(trial);
  }

 private:
  enum class Variant : std::uint8_t { kPaper, kPrevious, kExpand, kRolling };

  bool passed(Counts counts) const {
    return !excludes(counts) && counts.n >= (counts.dlt == 0 ? 3 : 6);
  }

  Variant variant_;
  IsotonicSelector display_;
};

}  // namespace

RulePtr make_three_plus_three(const Settings& settings) {
  return std::make_unique<ThreePlusThree>(settings);
}

}  // namespace i3p3
