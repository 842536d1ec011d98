#include "core/calendar/timed_tally.h"

namespace i3p3 {
namespace {

// Bins are one tick wide at first, and then double in width after every 512.
constexpr std::uint64_t kBinsPerOctave = 512;

std::size_t bin_of(std::uint64_t ticks) {
  std::size_t bin = 0;
  for (; ticks >= 2 * kBinsPerOctave; ticks /= 2) bin += kBinsPerOctave;
  return bin + ticks;
}

double bin_start(std::size_t bin) {
  const std::size_t doublings = std::max<std::size_t>(bin / kBinsPerOctave, 1) - 1;
  return std::ldexp(static_cast<double>(bin - doublings * kBinsPerOctave),
                    static_cast<int>(doublings));
}

}  // namespace

// 2^32 ticks are over 130,000 windows, and as many mean gaps.
TimedTally::TimedTally(int doses, const TrueMtds& truth, const Accrual& accrual)
    : trials_(doses, truth),
      tick_(std::ldexp(1.0, std::ilogb(std::max(accrual.window, accrual.mean_gap)) - 14)) {}

void TimedTally::add(const Ending& ending, const Trial& trial, const Course& course) {
  constexpr std::uint64_t kLargest = UINT32_MAX;
  trials_.add(ending, trial.at.data(), 1);
  const auto ticks = static_cast<std::uint64_t>(std::llround(course.duration / tick_));
  const std::array<std::uint64_t, kTimedMeasures> values{ticks, course.turned_away,
                                                         course.backfilled, course.not_evaluable};
  for (int measure = 0; measure < kTimedMeasures; ++measure) {
    const std::uint64_t value = std::min(values[measure], kLargest);
    sums_[measure].add(value);
    squares_[measure].add(value * value);
  }
  const std::size_t bin = bin_of(ticks);
  if (bin >= durations_.size()) durations_.resize(bin + 1);
  ++durations_[bin];
}

void TimedTally::merge(const TimedTally& other) {
  trials_.merge(other.trials_);
  for (int measure = 0; measure < kTimedMeasures; ++measure) {
    sums_[measure].add(other.sums_[measure]);
    squares_[measure].add(other.squares_[measure]);
  }
  durations_.resize(std::max(durations_.size(), other.durations_.size()));
  for (std::size_t i = 0; i < other.durations_.size(); ++i) durations_[i] += other.durations_[i];
}

Moments TimedTally::moments(TimedMeasure measure) const {
  const auto count = static_cast<double>(trials());
  const double unit = measure == kDuration ? tick_ : 1;
  const double mean = sums_[measure].value() / count;
  const double variance = std::max(squares_[measure].value() / count - mean * mean, 0.0);
  return {mean * unit,
          count > 1 ? std::sqrt(variance * count / (count - 1)) * unit : Estimate::kNone};
}

double TimedTally::duration_quantile(double share) const {
  const auto count = static_cast<double>(trials());
  std::uint64_t passed = 0;
  std::size_t bin = 0;
  for (; bin + 1 < durations_.size(); ++bin) {
    passed += durations_[bin];
    if (!below(static_cast<double>(passed) / count, share)) break;
  }
  return bin_start(bin) * tick_;
}

}  // namespace i3p3
