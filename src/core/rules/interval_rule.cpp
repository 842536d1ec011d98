#include "core/rules/interval_rule.h"

namespace i3p3 {

IntervalRule::IntervalRule(const Settings& settings, Decide decide, Select select)
    : decide_(std::move(decide)),
      select_(std::move(select)),
      exclusion_(settings),
      selector_(settings),
      memo_(settings.number("n_max")) {
  // Triples of n, dlt and decision, the last counted from 1.
  const std::vector<double>& cells = settings.numbers("overrides");
  for (std::size_t i = 0; i + 2 < cells.size(); i += 3) {
    const int n = whole_number(cells[i], 1, kMaxPatients, "overrides");
    const int dlt = whole_number(cells[i + 1], 0, n, "overrides");
    overrides_[{n, dlt}] = static_cast<Decision>(whole_number(cells[i + 2], 1, 4, "overrides") - 1);
  }
}

Decision IntervalRule::work_out(Counts counts) const {
  const auto edited = overrides_.find({counts.n, counts.dlt});
  if (edited != overrides_.end()) return edited->second;
  return exclusion_(counts) ? Decision::kExclude : decide_(counts);
}

}  // namespace i3p3
