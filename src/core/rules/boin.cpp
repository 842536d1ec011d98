// BOIN: Liu and Yuan (2015).
#include "core/rules/catalogue.h"
#include "core/rules/interval_rule.h"

namespace i3p3 {

RulePtr make_boin(const Settings& settings) {
  const double escalate = settings.number("boundaries", 0);
  const double deescalate = settings.number("boundaries", 1);
  return std::make_unique<IntervalRule>(settings, [escalate, deescalate](Counts counts) {
    if (!below(counts.rate(), deescalate)) return Decision::kDeescalate;
    return above(counts.rate(), escalate) ? Decision::kStay : Decision::kEscalate;
  });
}

}  // namespace i3p3
