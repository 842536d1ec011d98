// What the designs with a dose-toxicity model share.
#pragma once

#include <algorithm>

#include "core/trial/cell_memo.h"
#include "core/trial/exclusion.h"
#include "core/trial/rule.h"

namespace i3p3 {

class ModelRule : public Rule {
 public:
  explicit ModelRule(const Settings& settings)
      : exclusion_(settings), memo_(settings.number("n_max")) {}

  bool excludes(Counts counts) const final { return memo_.get(counts, exclusion_); }
  bool slow() const final { return true; }

 protected:
  // The highest dose on offer: open, and at most one level above the current one.
  static int ceiling(const Trial& trial) { return std::min(trial.current + 1, trial.open - 1); }

 private:
  Exclusion exclusion_;
  CellMemo<bool> memo_;
};

}  // namespace i3p3
