// The CRM's dose-toxicity curve, which falls at every dose as its parameter b rises.
//
//   power:     p = skeleton ^ exp(b)
//   logistic:  logit(p) = 3 + exp(b) * (logit(skeleton) - 3)
//
// In both, p is a function of one number, the dose's depth: exp(b) times its depth at b = 0.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/support/logistic.h"
#include "core/trial/settings.h"

namespace i3p3 {

class CrmCurve {
 public:
  explicit CrmCurve(const Settings& settings) : logistic_(settings.flag("logistic")) {
    for (const double guess : settings.numbers("skeleton")) {
      require(guess > 0 && guess < 1 && depth_of(guess) > 0, "skeleton");
      depths_.push_back(depth_of(guess));
    }
    require(settings.integer("n_doses", 1, kMaxDoses) == doses(), "skeleton");
  }

  int doses() const { return static_cast<int>(depths_.size()); }
  // Is the log likelihood concave in b?
  bool concave() const { return !logistic_; }

  // Beyond the clamp the likelihood is flat or nil.
  double depth(int dose, double b) const {
    return depths_[dose] * std::exp(std::clamp(b, -200.0, 200.0));
  }
  double rate(int dose, double b) const {
    const double u = depth(dose, b);
    return logistic_ ? expit(kIntercept - u) : std::exp(-u);
  }
  double log_rate(int dose, double b) const {
    const double u = depth(dose, b);
    return logistic_ ? -softplus(u - kIntercept) : -u;
  }
  double log_no_dlt(int dose, double b) const {
    const double u = depth(dose, b);
    return logistic_ ? -softplus(kIntercept - u) : std::log(-std::expm1(-u));
  }

  // The rate at `dose` is above `rate` for every b under this one.
  double crossing(int dose, double rate) const {
    return std::log(std::max(depth_of(rate), 1e-300) / depths_[dose]);
  }

  // Bounds for one patient at any dose: on the slope of the log likelihood in b, falling with b;
  // and on the information about b.
  double steepest_rise(double b) const {
    const double u = depth(doses() - 1, b);
    if (!logistic_) return u / std::expm1(u);
    return u < kIntercept ? 1.6 : u * expit(kIntercept - u);
  }
  double most_information() const { return logistic_ ? 3.3 : 1; }

 private:
  static constexpr double kIntercept = 3;

  static double softplus(double x) {
    return std::max(x, 0.0) + std::log1p(std::exp(-std::fabs(x)));
  }
  double depth_of(double rate) const {
    return logistic_ ? kIntercept - logit(rate) : -std::log(rate);
  }

  bool logistic_;
  std::vector<double> depths_;
};

}  // namespace i3p3
