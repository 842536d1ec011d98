// The Bayesian logistic regression model with overdose control
// (Neuenschwander, Branson and Gsponer, 2008).
#include <deque>

#include "core/posteriors/blrm_posterior.h"
#include "core/posteriors/blrm_screen.h"
#include "core/posteriors/posterior_cache.h"
#include "core/rules/catalogue.h"
#include "core/rules/model_rule.h"

namespace i3p3 {
namespace {

// Most decisions are clear on a coarse grid. One that turns on less than a grid's
// `doubt` goes to the next finer grid. A margin sums up to four values of the cdf, whose
// largest errors against the finest grid on 28,000 random priors and data sets were 4.7e-3, 6.1e-4
// and 8.7e-6.
struct Tier {
  Resolution resolution;
  double doubt;
};
constexpr std::array<Tier, 3> kCoarse{
    {{{1.3, 1.5, 7.5, -7}, 1.4e-2}, {{0.7, 1.1, 11, -10}, 1.1e-3}, {{0.3, 0.65, 17, -15}, 6e-5}}};
constexpr Resolution kFinest{0.15, 0.4, 24, -17};

// On the finest grid, a probability below this is noise.
constexpr double kResolved = 1e-8;

class Blrm final : public ModelRule {
 public:
  explicit Blrm(const Settings& settings)
      : ModelRule(settings),
        model_{BlrmPrior::from(settings.numbers("prior")),
               settings.numbers("log_doses"),
               {logit(settings.target().lo), logit(settings.target().hi)},
               {}},
        ewoc_(settings.number("ewoc")),
        doses_(settings.integer("n_doses", 1, kMaxDoses)),
        finest_(doses_, 2 * doses_ + 1) {
    require(doses_ == static_cast<int>(model_.log_doses.size()), "log_doses");
    for (const double log_dose : model_.log_doses) require(std::isfinite(log_dose), "log_doses");
    require(std::is_sorted(model_.log_doses.begin(), model_.log_doses.end()), "log_doses");
    for (std::size_t i = 0; i < kCoarse.size(); ++i) coarse_.emplace_back(doses_, 2 * doses_ + 1);
  }

  std::vector<Estimate> estimates(const Trial& trial) const override {
    const BlrmData data(model_, trial);
    BlrmPosterior posterior(data, kFinest);
    Cdfs cdfs;
    posterior.cdf_at_cuts(0, cdfs.data());
    posterior.sample_rows();
    std::vector<Estimate> result;
    for (int dose = 0; dose < trial.doses; ++dose) {
      const auto cdf = [&](double eta) { return posterior.cdf(dose, eta); };
      result.push_back({posterior.mean_rate(dose), expit(bisect(cdf, 0.025, -50, 50)),
                        expit(bisect(cdf, 0.975, -50, 50)), p_target(cdfs, dose),
                        p_over(cdfs, dose)});
    }
    return result;
  }

  std::size_t bytes() const override {
    std::size_t total = finest_.bytes();
    for (const PosteriorCache<float>& cache : coarse_) total += cache.bytes();
    return total;
  }

 private:
  struct Choice {
    int dose;
    double margin;  // the least change in a probability that could alter the dose
  };

  double integrate(const Trial& trial, std::size_t tier, Cdfs& cdfs) const override {
    const double lowest_cut = stops_too_toxic() ? logit(toxic_rate()) : 0;
    if (tier >= kCoarse.size()) {
      finest_.get(trial, cdfs.data(), [&](double* fresh) {
        BlrmPosterior(BlrmData(model_, trial), kFinest).cdf_at_cuts(lowest_cut, fresh);
      });
      return 0;
    }
    const Tier& coarse = kCoarse[tier];
    coarse_[tier].get(trial, cdfs.data(), [&](double* fresh) {
      const BlrmData data(model_, trial);
      if (!screen_cdfs(data, coarse.resolution, coarse.doubt / 4, lowest_cut, fresh)) {
        BlrmPosterior(data, coarse.resolution).cdf_at_cuts(lowest_cut, fresh);
      }
    });
    return coarse.doubt;
  }

  int choose(const Trial& trial, int min_n) const override {
    Cdfs cdfs;
    for (std::size_t tier = 0;; ++tier) {
      const double doubt = integrate(trial, tier, cdfs);
      const Choice choice = best_of(cdfs, trial, min_n);
      if (!(choice.margin < doubt)) return choice.dose;
    }
  }

  Choice best_of(const Cdfs& cdfs, const Trial& trial, int min_n) const {
    Choice choice{kNoDose, 1};
    double best = -1;
    double runner_up = -1;
    int last_safe = kNoDose;
    for (int dose = 0; dose <= ceiling(trial); ++dose) {
      choice.margin = std::min(choice.margin, std::fabs(p_over(cdfs, dose) - ewoc_));
      if (!below(p_over(cdfs, dose), ewoc_)) break;
      if (trial.at[dose].n < min_n) continue;
      last_safe = dose;
      const double value = p_target(cdfs, dose);
      runner_up = std::max(runner_up, std::min(best, value));
      if (value > best) {
        best = value;
        choice.dose = dose;
      }
    }
    if (last_safe > 0) choice.margin = std::min(choice.margin, best - runner_up);
    // When every safe dose is all but surely below the EI, the highest is nearest to it.
    if (best < kResolved) choice.dose = last_safe;
    return choice;
  }

  BlrmModel model_;
  double ewoc_;
  int doses_;
  std::deque<PosteriorCache<float>> coarse_;
  PosteriorCache<double> finest_;
};

}  // namespace

RulePtr make_blrm(const Settings& settings) { return std::make_unique<Blrm>(settings); }

}  // namespace i3p3
