// Sums over the timed trials of one scenario. Durations are counted in ticks, so that these too
// are whole numbers, whose order of adding cannot change a result.
#pragma once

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
enum TimePart : std::uint8_t { kWindow, kStaggering, kReviews, kExpansion, kArrivals, kTimeParts };

struct Moments {
  double mean;
  double sd;
};

class TimedTally {
 public:
  TimedTally(int doses, const TrueMtds& truth, const Accrual& accrual);

  std::uint64_t trials() const { return trials_.trials(); }
  const Tally& untimed() const { return trials_; }

  void add(const Ending& ending, const Trial& trial, const Course& course);
  void merge(const TimedTally& other);

  Moments moments(TimedMeasure measure) const;
  // The least duration that this share of the trials do not exceed, rounded down by at most 0.2%.
  // `measure` is one of the two durations.
  double duration_quantile(TimedMeasure measure, double share) const;
  // These add up to the mean of kTotalDuration.
  std::array<double, kTimeParts> mean_parts() const;

 private:
  struct WideSum {
    std::uint64_t low = 0;
    std::uint64_t high = 0;

    void add(std::uint64_t more) {
      low += more;
      high += static_cast<std::uint64_t>(low < more);
    }
    void add(const WideSum& more) {
      add(more.low);
      high += more.high;
    }
    double value() const { return static_cast<double>(high) * 0x1p64 + static_cast<double>(low); }
  };

  std::uint64_t ticks(double days) const;

  Tally trials_;
  double tick_;  // a power of two, so that whole days are exact
  double per_tick_;
  std::array<WideSum, kTimedMeasures> sums_;
  std::array<WideSum, kTimedMeasures> squares_;
  std::array<WideSum, kArrivals> parts_;                 // the last part is the rest
  std::array<std::vector<std::uint64_t>, 2> durations_;  // trials by bin
};

}  // namespace i3p3
