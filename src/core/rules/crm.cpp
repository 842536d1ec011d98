// The continual reassessment method with the power model (O'Quigley, Pepe and Fisher, 1990).
#include <cmath>

#include "core/posteriors/crm_posterior.h"
#include "core/posteriors/posterior_cache.h"
#include "core/rules/catalogue.h"
#include "core/rules/model_rule.h"

namespace i3p3 {
namespace {

class Crm final : public ModelRule {
 public:
  explicit Crm(const Settings& settings)
      : ModelRule(settings),
        target_(settings.target()),
        skeleton_(settings.numbers("skeleton")),
        prior_var_(settings.number("prior_var")),
        hold_above_(settings.number("hold_above")),
        posterior_(skeleton_, prior_var_, settings.integer("n_max", 1, kMaxPatients), 1),
        closest_(settings.integer("n_doses", 1, kMaxDoses), 1) {
    require(settings.number("n_doses") == static_cast<double>(skeleton_.size()), "skeleton");
  }

  Proposal propose(const Trial& trial, Counts cohort) const override {
    const int dose = select(trial);
    const bool held = dose > trial.current && above(cohort.rate(), hold_above_);
    return {held ? trial.current : dose, Status::kRunning, held};
  }

  int select(const Trial& trial) const override {
    double dose = 0;
    closest_.get(trial, &dose, [&](double* fresh) { *fresh = closest(theta(trial)); });
    return std::min(static_cast<int>(dose), ceiling(trial));
  }

  std::vector<Estimate> estimates(const Trial& trial) const override {
    constexpr int kRefinement = 10;
    const CrmPosterior refined(skeleton_, prior_var_, trial.patients, kRefinement);
    std::vector<Estimate> result = refined.summarise(trial, target_);
    const double power = theta(trial);
    for (int dose = 0; dose < trial.doses; ++dose) {
      result[dose].rate = std::pow(skeleton_[dose], power);
    }
    return result;
  }

  std::size_t bytes() const override { return closest_.bytes() + posterior_.bytes(); }

 private:
  // A real trial may have outgrown the grid that was laid for n_max.
  double theta(const Trial& trial) const {
    if (trial.patients <= posterior_.patients()) return std::exp(posterior_.mean(trial));
    return std::exp(CrmPosterior(skeleton_, prior_var_, trial.patients, 1).mean(trial));
  }

  // The estimates rise with dose, so the closest is one of the two around the target.
  // Comparing distances alone would tie when all estimates are next to 0.
  int closest(double power) const {
    const int top = static_cast<int>(skeleton_.size()) - 1;
    double rate = std::pow(skeleton_[0], power);
    for (int dose = 0; dose < top; ++dose) {
      const double next = std::pow(skeleton_[dose + 1], power);
      if (!below((rate + next) / 2, target_.rate)) return dose;
      rate = next;
    }
    return top;
  }

  Target target_;
  std::vector<double> skeleton_;
  double prior_var_;
  double hold_above_;
  CrmPosterior posterior_;
  PosteriorCache closest_;
};

}  // namespace

RulePtr make_crm(const Settings& settings) { return std::make_unique<Crm>(settings); }

}  // namespace i3p3
