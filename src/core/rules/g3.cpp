// G3, the generalised 3+3.
#include "core/rules/catalogue.h"
#include "core/rules/interval_rule.h"

namespace i3p3 {
namespace {

Decision decide_g3(Counts counts) {
  if (below(counts.rate(), 0.2)) return Decision::kEscalate;
  return above(counts.rate(), counts.n == 3 ? 1.0 / 3 : 0.29) ? Decision::kDeescalate
                                                              : Decision::kStay;
}

// A dose's latest decision is the table's for its final counts.
int select_g3(const IntervalRule& rule, const Trial& trial) {
  int highest = kNoDose;
  for (int dose = 0; dose < trial.doses; ++dose) {
    const Counts counts = trial.at[dose];
    const bool left = dose > 0 && counts.n > 0 && rule.cell(counts) == Decision::kDeescalate;
    if (left || dose == trial.open) return dose - 1;
    if (counts.n > 0) highest = dose;
  }
  return highest;
}

}  // namespace

RulePtr make_g3(const Settings& settings) {
  const auto select = [least = patients_for_mtd(settings)](const IntervalRule& rule,
                                                           const Trial& trial) {
    int dose = select_g3(rule, trial);
    while (dose != kNoDose && trial.at[dose].n < least) --dose;
    return dose;
  };
  return std::make_unique<IntervalRule>(settings, decide_g3, select);
}

}  // namespace i3p3
