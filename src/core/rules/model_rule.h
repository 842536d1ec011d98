// What the designs with a dose-toxicity model share.
#pragma once

#include <algorithm>

#include "core/trial/cell_memo.h"
#include "core/trial/exclusion.h"
#include "core/trial/rule.h"

namespace i3p3 {

class ModelRule : public Rule {
 public:
  explicit ModelRule(const Settings& settings);

  bool excludes(Counts counts) const final { return memo_.get(counts, exclusion_); }
  Proposal propose(const Trial& trial, Counts cohort) const override;
  int select(const Trial& trial) const final {
    return too_toxic(trial) ? kNoDose : choose(trial, mtd_min_n_);
  }
  bool settled(const Trial& trial) const final;
  bool reads_every_dose() const final { return true; }
  bool slow() const final { return true; }

  // The probability that the lowest dose is above the rate of `stop_too_toxic`.
  double lowest_too_toxic(const Trial& trial) const;
  // The probability that a dose is above the EI.
  double overdose_probability(const Trial& trial, int dose) const;
  // The highest dose that the limits on escalation allow next, whether or not it is excluded.
  int reach(const Trial& trial) const {
    return reach_reads_counts_ ? reach_by_counts(trial) : reach_[trial.current];
  }

 protected:
  // The posterior probability of a rate below each end of the EI, dose by dose; then, if the design
  // has `stop_too_toxic`, below its rate at the lowest dose.
  using Cdfs = std::array<double, std::size_t{2} * kMaxDoses + 1>;

  static double p_over(const Cdfs& cdfs, std::size_t dose) { return 1 - cdfs[2 * dose + 1]; }
  static double p_target(const Cdfs& cdfs, std::size_t dose) {
    return cdfs[2 * dose + 1] - cdfs[2 * dose];
  }

  static constexpr std::size_t kFinestTier = SIZE_MAX;  // or any tier past the coarse ones

  // Fills `cdfs` from the grid of this tier, and returns the least difference that the grid can
  // be trusted with. That is 0 for the finest.
  virtual double integrate(const Trial& trial, std::size_t tier, Cdfs& cdfs) const = 0;
  // The best dose up to ceiling() among those with `min_n` patients, or kNoDose.
  virtual int choose(const Trial& trial, int min_n) const = 0;

  // The highest dose that can be chosen: open, and within reach.
  int ceiling(const Trial& trial) const { return std::min(reach(trial), trial.open - 1); }
  bool stops_too_toxic() const { return toxic_probability_ < 1; }
  double toxic_rate() const { return toxic_rate_; }
  bool too_toxic(const Trial& trial) const;

 private:
  static double p_too_toxic(const Cdfs& cdfs, const Trial& trial) {
    return 1 - cdfs[std::size_t{2} * trial.doses];
  }
  Cdfs finest(const Trial& trial) const;
  template <class Probability>
  double resolve(const Trial& trial, double bound, Probability probability) const;
  int reach_by_counts(const Trial& trial) const;

  Exclusion exclusion_;
  CellMemo<bool> memo_;
  std::vector<int> reach_;  // by the dose that an increase is counted from
  std::vector<int> reach_after_dlt_;
  bool from_highest_;
  bool reach_reads_counts_;
  int min_evaluable_;
  int mtd_min_n_;
  double target_probability_;
  int target_n_;
  double toxic_rate_;
  double toxic_probability_;
};

inline bool is_model(const Rule& rule) { return dynamic_cast<const ModelRule*>(&rule) != nullptr; }

}  // namespace i3p3
