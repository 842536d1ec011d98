// The rules of the part of a trial that follows the MTD.
#pragma once

#include <algorithm>

#include "core/expansion/bounds.h"
#include "core/expansion/choice.h"

namespace i3p3 {

struct Expansion {
  explicit Expansion(const Settings& settings)
      : arms(settings.integer("arms", 1, kMaxArms)),
        uses_responses(settings.flag("uses_responses")),
        monitors_dlt(settings.flag("monitors_dlt")),
        bounds(settings),
        choice(settings) {
    require(uses_responses || !choice.by_utility(), "uses_responses");
  }

  // The arms run from this dose up to the MTD.
  int lowest_arm(int mtd) const { return std::max(mtd - arms + 1, 0); }

  // Fills `doses` with those of the arms, from the lowest up.
  void plan_arms(int mtd, std::vector<int>& doses) const {
    doses.clear();
    for (int dose = lowest_arm(mtd); dose <= mtd; ++dose) doses.push_back(dose);
  }

  int arms;
  bool uses_responses;
  bool monitors_dlt;  // or else another event
  Bounds bounds;
  Choice choice;
};

}  // namespace i3p3
