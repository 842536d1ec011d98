// The continual reassessment method (O'Quigley, Pepe and Fisher, 1990).
#include <mutex>
#include <optional>

#include "core/posteriors/crm_posterior.h"
#include "core/posteriors/posterior_cache.h"
#include "core/rules/catalogue.h"
#include "core/rules/model_rule.h"
#include "core/rules/weighing_rule.h"

namespace i3p3 {
namespace {

class Crm final : public ModelRule, public WeighingRule {
 public:
  using Pending = std::vector<Followed>;

  explicit Crm(const Settings& settings)
      : ModelRule(settings),
        target_(settings.target()),
        curve_(settings),
        prior_var_(settings.number("prior_var")),
        hold_above_(settings.number("hold_above")),
        posterior_(curve_, prior_var_, settings.integer("n_max", 1, kMaxPatients), 1),
        fits_(curve_.doses(), 2),
        cdfs_(curve_.doses(), 2 * curve_.doses() + 1) {}

  Proposal propose(const Trial& trial, Counts cohort) const override {
    return with_hold(ModelRule::propose(trial, cohort), trial, cohort);
  }

  Proposal propose_weighing(const Trial& trial, Counts cohort,
                            const Pending& pending) const override {
    if (pending.empty() || too_toxic(trial)) return propose(trial, cohort);
    return with_hold({closest(mean(trial, pending), trial, ceiling(trial), 0)}, trial, cohort);
  }

  std::vector<Estimate> estimates(const Trial& trial) const override {
    return estimates_weighing(trial, {});
  }

  std::vector<Estimate> estimates_weighing(const Trial& trial,
                                           const Pending& pending) const override {
    const CrmDistribution posterior = distribution(trial, pending);
    Cdfs cdfs;
    fill_cdfs(posterior, cdfs.data());
    const double b = mean(trial, pending);
    const double low = posterior.quantile(0.025);
    const double high = posterior.quantile(0.975);
    std::vector<Estimate> result(trial.doses);
    for (int dose = 0; dose < trial.doses; ++dose) {
      result[dose] = {curve_.rate(dose, b), curve_.rate(dose, high), curve_.rate(dose, low),
                      p_target(cdfs, dose), p_over(cdfs, dose)};
    }
    return result;
  }

  std::size_t bytes() const override {
    return fits_.bytes() + cdfs_.bytes() + posterior_.bytes() + (refined_ ? refined_->bytes() : 0);
  }

 private:
  static constexpr int kRefinement = 10;

  Proposal with_hold(const Proposal& proposal, const Trial& trial, Counts cohort) const {
    const bool held = proposal.dose > trial.current && above(cohort.rate(), hold_above_);
    return held ? proposal.held_at(trial.current, Hold::kCohortRate) : proposal;
  }

  // A real trial may have outgrown the grids that were laid for n_max.
  double mean(const Trial& trial, const Pending& pending = {}) const {
    const int patients = counted(trial) + static_cast<int>(pending.size());
    if (patients <= posterior_.patients()) return posterior_.mean(trial, pending);
    return CrmPosterior(curve_, prior_var_, patients, 1).mean(trial, pending);
  }

  CrmDistribution distribution(const Trial& trial, const Pending& pending = {}) const {
    const int patients = counted(trial) + static_cast<int>(pending.size());
    if (patients > posterior_.patients()) {
      return CrmPosterior(curve_, prior_var_, patients, kRefinement).distribution(trial, pending);
    }
    std::call_once(refining_, [this] {
      refined_.emplace(curve_, prior_var_, posterior_.patients(), kRefinement);
    });
    return refined_->distribution(trial, pending);
  }

  void fill_cdfs(const CrmDistribution& posterior, double* cdfs) const {
    const auto cdf = [&](int dose, double rate) {
      return 1 - posterior.cdf(curve_.crossing(dose, rate));
    };
    for (int dose = 0; dose < curve_.doses(); ++dose) {
      *cdfs++ = cdf(dose, target_.lo);
      *cdfs++ = cdf(dose, target_.hi);
    }
    *cdfs = cdf(0, toxic_rate());
  }

  double integrate(const Trial& trial, std::size_t /*tier*/, Cdfs& cdfs) const override {
    cdfs_.get(trial, cdfs.data(), [&](double* fresh) { fill_cdfs(distribution(trial), fresh); });
    return 0;
  }

  int choose(const Trial& trial, int min_n) const override {
    std::array<double, 2> fit{};  // b, and the closest of all doses
    fits_.get(trial, fit.data(), [&](double* fresh) {
      fresh[0] = mean(trial);
      fresh[1] = closest(fresh[0], trial, trial.doses - 1, 0);
    });
    return min_n == 0 ? std::min(static_cast<int>(fit[1]), ceiling(trial))
                      : closest(fit[0], trial, ceiling(trial), min_n);
  }

  // The estimates rise with dose, so the closest is one of the two around the target.
  // Comparing distances alone would tie when all estimates are next to 0.
  int closest(double b, const Trial& trial, int highest, int min_n) const {
    int best = kNoDose;
    double rate = 0;
    for (int dose = 0; dose <= highest; ++dose) {
      if (trial.at[dose].n < min_n) continue;
      const double next = curve_.rate(dose, b);
      if (best != kNoDose && !below((rate + next) / 2, target_.rate)) break;
      best = dose;
      rate = next;
    }
    return best;
  }

  Target target_;
  CrmCurve curve_;
  double prior_var_;
  double hold_above_;
  CrmPosterior posterior_;
  mutable std::once_flag refining_;
  mutable std::optional<CrmPosterior> refined_;  // laid when first needed
  PosteriorCache<double> fits_;
  PosteriorCache<double> cdfs_;
};

}  // namespace

RulePtr make_crm(const Settings& settings) { return std::make_unique<Crm>(settings); }

}  // namespace i3p3
