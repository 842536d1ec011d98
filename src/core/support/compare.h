// Every comparison of a rate or probability with a bound goes through here.
#pragma once

namespace i3p3 {

// Far above the rounding error of 0.35 + 0.05 or of pooling equal estimates,
// and far below the gap between a rate x / n and any other five-decimal bound.
inline constexpr double kTolerance = 1e-10;

inline bool below(double value, double bound) { return value < bound - kTolerance; }

inline bool above(double value, double bound) { return below(bound, value); }

// The target toxicity rate and its closed equivalence interval.
struct Target {
  double rate;
  double lo;
  double hi;

  bool contains(double value) const { return !below(value, lo) && !above(value, hi); }
};

}  // namespace i3p3
