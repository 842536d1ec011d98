#include "core/calendar/timed_tally.h"

namespace i3p3 {
namespace {

// Bins are one tick wide at first, and then double in width after every 512.
constexpr std::uint64_t kBinsPerOctave = 512;

std::size_t bin_of(std::uint64_t ticks) {
  const auto doublings = static_cast<unsigned>(54 - __builtin_clzll(ticks | kBinsPerOctave));
  return doublings * kBinsPerOctave + (ticks >> doublings);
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
      tick_(std::ldexp(
          1.0,
          std::ilogb(std::max({accrual.window, accrual.mean_gap, accrual.expansion_gap})) - 14)),
      per_tick_(1 / tick_) {}

// Rounds to the nearest tick, without a call.
inline std::uint64_t TimedTally::ticks(double days) const {
  return static_cast<std::uint64_t>(static_cast<std::int64_t>(2 * days * per_tick_) + 1) / 2;
}

void TimedTally::add(const Ending& ending, const Trial& trial, const Course& course) {
  constexpr std::uint64_t kLargest = UINT32_MAX;
  trials_.add(ending, trial.at.data(), 1);
  const std::array<std::uint64_t, kTimedMeasures> values{
      ticks(course.duration), ticks(course.total_duration), course.turned_away, course.backfilled,
      course.not_evaluable};
  for (int measure = 0; measure < kTimedMeasures; ++measure) {
    const std::uint64_t value = std::min(values[measure], kLargest);
    sums_[measure].add(value);
    squares_[measure].add(value * value);
  }
  parts_[kWindow].add(ticks(course.delays.window));
  parts_[kStaggering].add(ticks(course.delays.stagger));
  parts_[kReviews].add(ticks(course.delays.review));
  parts_[kExpansion].add(ticks(course.expansion));
  for (const TimedMeasure measure : {kDuration, kTotalDuration}) {
    std::vector<std::uint64_t>& bins = durations_[measure];
    const std::size_t bin = bin_of(values[measure]);
    if (bin >= bins.size()) bins.resize(bin + 1);
    ++bins[bin];
  }
}

void TimedTally::merge(const TimedTally& other) {
  trials_.merge(other.trials_);
  for (int measure = 0; measure < kTimedMeasures; ++measure) {
    sums_[measure].add(other.sums_[measure]);
    squares_[measure].add(other.squares_[measure]);
  }
  for (int part = 0; part < kArrivals; ++part) parts_[part].add(other.parts_[part]);
  for (const TimedMeasure measure : {kDuration, kTotalDuration}) {
    std::vector<std::uint64_t>& bins = durations_[measure];
    const std::vector<std::uint64_t>& more = other.durations_[measure];
    bins.resize(std::max(bins.size(), more.size()));
    for (std::size_t i = 0; i < more.size(); ++i) bins[i] += more[i];
  }
}

std::array<double, kTimeParts> TimedTally::mean_parts() const {
  std::array<double, kTimeParts> means{};
  double rest = moments(kTotalDuration).mean;
  for (int part = 0; part < kArrivals; ++part) {
    means[part] = parts_[part].value() / static_cast<double>(trials()) * tick_;
    rest -= means[part];
  }
  means[kArrivals] = std::max(rest, 0.0);
  return means;
}

Moments TimedTally::moments(TimedMeasure measure) const {
  const auto count = static_cast<double>(trials());
  const double unit = measure <= kTotalDuration ? tick_ : 1;
  const double mean = sums_[measure].value() / count;
  const double variance = std::max(squares_[measure].value() / count - mean * mean, 0.0);
  return {mean * unit,
          count > 1 ? std::sqrt(variance * count / (count - 1)) * unit : Estimate::kNone};
}

double TimedTally::duration_quantile(TimedMeasure measure, double share) const {
  const std::vector<std::uint64_t>& bins = durations_[measure];
  const auto count = static_cast<double>(trials());
  std::uint64_t passed = 0;
  std::size_t bin = 0;
  for (; bin + 1 < bins.size(); ++bin) {
    passed += bins[bin];
    if (!below(static_cast<double>(passed) / count, share)) break;
  }
  return bin_start(bin) * tick_;
}

}  // namespace i3p3
