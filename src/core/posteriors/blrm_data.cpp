#include "core/posteriors/blrm_data.h"

namespace i3p3 {
namespace {

// The logarithm of a whole number, which is usually small.
double log_of(int count) {
  static const std::array<double, 256> logs = [] {
    std::array<double, 256> values{};
    for (std::size_t i = 1; i < values.size(); ++i) values[i] = std::log(static_cast<double>(i));
    return values;
  }();
  return count < static_cast<int>(logs.size()) ? logs[count] : std::log(count);
}

}  // namespace

BlrmData::BlrmData(const BlrmModel& model, const Trial& trial)
    : model_(model),
      doses_(trial.doses),
      precision_(1 / square(model.prior.sd_given())),
      perfect_fit_(std::log(model.prior.sd_given())) {
  groups_.reserve(doses_);
  for (int dose = 0; dose < doses_; ++dose) {
    const int n = trial.at[dose].n;
    const int dlt = trial.at[dose].dlt;
    if (n == 0) continue;
    const double observed = log_of(2 * dlt + 1) - log_of(2 * (n - dlt) + 1);
    groups_.push_back({model.log_doses[dose], 1.0 * n, 1.0 * dlt, observed});
    perfect_fit_ += dlt * log_of(dlt) + (n - dlt) * log_of(n - dlt) - n * log_of(n);
    patients_ += n;
    dlts_ += dlt;
  }
}

// The sum over rows is hardest along a cut, where logit(p) at some dose stays fixed as b moves.
// This is the curvature of the log posterior along it.
template <class Logit>
double BlrmData::curvature(double a, Logit logit_of) const {
  const BlrmPrior& prior = model_.prior;
  const auto distance = [this](double eta) {
    return std::max(std::fabs(eta - model_.cuts[0]), std::fabs(eta - model_.cuts[1]));
  };
  double sum =
      2 + 1 / square(prior.sd_b) + precision_ * square(distance(a) + std::fabs(prior.regression()));
  for (const Group& group : groups_) {
    const double eta = logit_of(group);
    TaylorTerms at{};
    model_.logistic.add(at, group.n, group.dlt, eta);
    sum += at.curvature * (square(distance(eta)) + 0.1);
  }
  return sum;
}

double BlrmData::curvature_as_observed() const {
  return curvature(model_.prior.mean_a, [](const Group& group) { return group.observed; });
}

double BlrmData::curvature_as_fitted(double a, double beta) const {
  return curvature(a, [&](const Group& group) { return a + beta * group.log_dose; });
}

}  // namespace i3p3
