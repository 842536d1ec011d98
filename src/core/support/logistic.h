// The binomial log likelihood on the logit scale, with two derivatives.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace i3p3 {

inline double square(double value) { return value * value; }
inline double logit(double p) { return std::log(p / (1 - p)); }
inline double expit(double eta) { return 1 / (1 + std::exp(-eta)); }

// A concave function at one point.
struct TaylorTerms {
  double value;
  double slope;
  double curvature;  // minus the second derivative
};

// Taylor steps from a table of log(1 + exp(-|eta|)): several times quicker than
// exp and log, and within 1e-7 per patient.
class LogisticTable {
 public:
  LogisticTable() {
    for (int i = 0; i <= kLast; ++i) {
      const double eta = i / kPerUnit;
      const double tail = expit(-eta);
      table_[i] = {std::log1p(std::exp(-eta)), tail, tail * (1 - tail)};
    }
  }

  void add(TaylorTerms& sum, double n, double dlt, double eta) const {
    const auto [entry, offset] = nearest(eta);
    const double change = offset * entry.variance;
    sum.value += std::min(dlt * eta, (dlt - n) * eta) -
                 n * (entry.softplus - offset * (entry.tail - change / 2));
    sum.slope += dlt - n * (kHalf + std::copysign(kHalf - entry.tail + change, eta));
    sum.curvature += n * entry.variance;
  }

 private:
  static constexpr double kHalf = 0.5;
  static constexpr double kPerUnit = 32;
  static constexpr int kLast = 32 * 24;

  struct Entry {
    double softplus;
    double tail;
    double variance;
  };

  // The entry nearest to |eta|, and the distance from it.
  std::pair<const Entry&, double> nearest(double eta) const {
    const double scaled = std::min(std::fabs(eta) * kPerUnit, double{kLast});
    const int index = static_cast<int>(scaled + kHalf);
    return {table_[index], (scaled - index) * (1 / kPerUnit)};
  }

  std::array<Entry, kLast + 1> table_{};
};

}  // namespace i3p3
