// Sums over the timed trials of one scenario. Durations count from the part's own first dose.
#pragma once

#include "core/calendar/sums.h"
#include "core/calendar/timed_runner.h"
#include "core/engines/tally.h"

namespace i3p3 {

enum TimedMeasure : std::uint8_t {
  kDuration,
  kTotalDuration,
  kTurnedAway,
  kBackfilled,
  kNotEvaluable,
  kTimedMeasures
};

// Where the whole trial's time goes.
enum TimePart : std::uint8_t {
  kWindow,
  kStaggering,
  kReviews,
  kExpansion,
  kHeld,
  kArrivals,
  kTimeParts
};

class TimedTally {
 public:
  TimedTally(int doses, const TrueMtds& truth, const Accrual& accrual);

  std::uint64_t trials() const { return trials_.trials(); }
  const Tally& untimed() const { return trials_; }

  void add(const Ending& ending, const Trial& trial, const Course& course);
  void merge(const TimedTally& other);

  Moments moments(TimedMeasure measure) const;
  // `measure` is one of the two durations.
  double duration_quantile(TimedMeasure measure, double share) const;
  // These add up to the mean of kTotalDuration.
  std::array<double, kTimeParts> mean_parts() const;

 private:
  Tally trials_;
  Tick tick_;
  std::array<MomentSums, kTimedMeasures> sums_;
  std::array<WideSum, kArrivals> parts_;  // the last part is the rest
  std::array<Histogram, 2> durations_;
};

}  // namespace i3p3
