// What the interval designs share: a table on the current dose's counts, the
// user's edits to it, and isotonic selection.
#pragma once

#include <functional>
#include <map>
#include <utility>

#include "core/rules/isotonic.h"
#include "core/trial/cell_memo.h"
#include "core/trial/exclusion.h"

namespace i3p3 {

class IntervalRule final : public Rule {
 public:
  // The design's own E, S or D for the counts at the current dose.
  using Decide = std::function<Decision(Counts)>;

  // A design's own MTD rule, in place of the isotonic one.
  using Select = std::function<int(const IntervalRule&, const Trial&)>;

  IntervalRule(const Settings& settings, Decide decide, Select select = nullptr);

  Decision cell(Counts counts) const {
    return memo_.get(counts, [this](Counts fresh) { return work_out(fresh); });
  }
  // Null when the design has an MTD rule of its own.
  const IsotonicSelector* isotonic() const { return select_ ? nullptr : &selector_; }

  bool excludes(Counts counts) const override { return cell(counts) == Decision::kExclude; }
  Proposal propose(const Trial& trial, Counts /*cohort*/) const override {
    static constexpr std::array<int, 4> kMove{1, 0, -1, -1};
    return {trial.current + kMove[static_cast<int>(cell(trial.at[trial.current]))]};
  }
  int select(const Trial& trial) const override {
    return select_ ? select_(*this, trial) : selector_.select(trial);
  }
  std::vector<Estimate> estimates(const Trial& trial) const override {
    return selector_.estimates(trial);
  }

 private:
  Decision work_out(Counts counts) const;

  Decide decide_;
  Select select_;
  Exclusion exclusion_;
  IsotonicSelector selector_;
  std::map<std::pair<int, int>, Decision> overrides_;
  CellMemo<Decision> memo_;
};

}  // namespace i3p3
