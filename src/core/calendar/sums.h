// Sums of whole numbers over simulated trials, so that their order cannot change a result.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "core/support/compare.h"
#include "core/trial/rule.h"

namespace i3p3 {

struct Moments {
  double mean;
  double sd;
};

// The unit in which days are summed. It is a power of two, so that whole days are exact.
class Tick {
 public:
  // 2^32 ticks are over 130,000 times the `longest` of the window and the mean gaps.
  explicit Tick(double longest) : days_(std::ldexp(1.0, std::ilogb(longest) - 14)) {}

  double days() const { return days_; }
  // Rounds to the nearest tick, without a call.
  std::uint64_t count(double days) const {
    return static_cast<std::uint64_t>(static_cast<std::int64_t>(2 * days * per_day_) + 1) / 2;
  }

 private:
  double days_;
  double per_day_ = 1 / days_;
};

struct WideSum {
  std::uint64_t low = 0;
  std::uint64_t high = 0;

  void add(std::uint64_t more) {
    low += more;
    high += static_cast<std::uint64_t>(low < more);
  }
  void merge(const WideSum& more) {
    add(more.low);
    high += more.high;
  }
  double value() const { return static_cast<double>(high) * 0x1p64 + static_cast<double>(low); }
};

class MomentSums {
 public:
  void add(std::uint64_t value) {
    value = std::min<std::uint64_t>(value, UINT32_MAX);
    sum_.add(value);
    squares_.add(value * value);
  }
  void merge(const MomentSums& other) {
    sum_.merge(other.sum_);
    squares_.merge(other.squares_);
  }
  Moments moments(std::uint64_t trials, double unit) const {
    const auto count = static_cast<double>(trials);
    const double mean = sum_.value() / count;
    const double variance = std::max(squares_.value() / count - mean * mean, 0.0);
    return {mean * unit,
            count > 1 ? std::sqrt(variance * count / (count - 1)) * unit : Estimate::kNone};
  }

 private:
  WideSum sum_;
  WideSum squares_;
};

// Bins are one unit wide at first, and then double in width after every 512.
class Histogram {
 public:
  void add(std::uint64_t value) {
    const auto doublings = static_cast<unsigned>(54 - __builtin_clzll(value | kBinsPerOctave));
    const std::size_t bin = doublings * kBinsPerOctave + (value >> doublings);
    if (bin >= bins_.size()) bins_.resize(bin + 1);
    ++bins_[bin];
  }
  void merge(const Histogram& other) {
    bins_.resize(std::max(bins_.size(), other.bins_.size()));
    for (std::size_t i = 0; i < other.bins_.size(); ++i) bins_[i] += other.bins_[i];
  }
  // The least value that this share of the trials do not exceed, rounded down by at most 0.2%.
  double quantile(std::uint64_t trials, double share) const {
    std::uint64_t passed = 0;
    std::size_t bin = 0;
    for (; bin + 1 < bins_.size(); ++bin) {
      passed += bins_[bin];
      if (!below(static_cast<double>(passed) / static_cast<double>(trials), share)) break;
    }
    const std::size_t doublings = std::max<std::size_t>(bin / kBinsPerOctave, 1) - 1;
    return std::ldexp(static_cast<double>(bin - doublings * kBinsPerOctave),
                      static_cast<int>(doublings));
  }

 private:
  static constexpr std::uint64_t kBinsPerOctave = 512;
  std::vector<std::uint64_t> bins_;
};

}  // namespace i3p3
