#include "core/expansion/expansion.h"

namespace i3p3 {

Expansion::Expansion(const Settings& settings)
    : active(optional_probability(settings, "active")),
      min_n(settings.integer("min_n", 1, kMaxPatients)),
      pool(settings.flag("pool")),
      counts_failures(settings.flag("counts_failures")),
      uses_responses(settings.flag("uses_responses")),
      monitors_dlt(settings.flag("monitors_dlt")),
      bounds(settings),
      choice(settings) {
  for (const double distance : settings.numbers("below")) {
    const int least = below.empty() ? 0 : below.front() + 1;
    below.insert(below.begin(), whole_number(distance, least, kMaxDoses, "below"));
  }
  require(arms() >= 1 && arms() <= kMaxArms, "arms");
  require(uses_responses || !(choice.by_utility() || active), "uses_responses");
}

bool Expansion::is_active(const Evidence& evidence) const {
  return active && evidence.assessed >= min_n &&
         !i3p3::below(static_cast<double>(evidence.responses) / evidence.assessed, *active);
}

void Expansion::plan_arms(int mtd, const std::vector<Evidence>& earlier,
                          std::vector<int>& doses) const {
  doses.clear();
  for (const int distance : below) {
    const int dose = std::max(mtd - distance, 0);
    if (doses.empty() || dose > doses.back()) doses.push_back(dose);
  }
  for (int dose = 0; active && dose < doses.front(); ++dose) {
    if (is_active(earlier.at(dose))) doses.front() = dose;
  }
}

}  // namespace i3p3
