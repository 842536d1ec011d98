#include "core/rules/model_rule.h"

#include <cmath>

namespace i3p3 {
namespace {

std::vector<int> reach_of(const Settings& settings, const char* name) {
  const int doses = settings.integer("n_doses", 1, kMaxDoses);
  std::vector<int> reach(doses);
  for (int dose = 0; dose < doses; ++dose) {
    reach[dose] = whole_number(settings.number(name, dose), dose + 1, doses, name) - 1;
  }
  return reach;
}

}  // namespace

ModelRule::ModelRule(const Settings& settings)
    : exclusion_(settings),
      memo_(settings.number("n_max")),
      reach_(reach_of(settings, "reach")),
      reach_after_dlt_(reach_of(settings, "reach_after_dlt")),
      from_highest_(settings.flag("from_highest")),
      reach_reads_counts_(from_highest_ || reach_after_dlt_ != reach_),
      min_evaluable_(settings.limit("min_evaluable")),
      mtd_min_n_(patients_for_mtd(settings)),
      target_probability_(settings.number("stop_on_target", 0)),
      target_n_(settings.limit("stop_on_target", 1)),
      toxic_rate_(settings.number("stop_too_toxic", 0)),
      toxic_probability_(settings.number("stop_too_toxic", 1)) {
  require(toxic_rate_ > 0 && toxic_rate_ < 1, "stop_too_toxic");
}

int ModelRule::reach_by_counts(const Trial& trial) const {
  bool any_dlt = false;
  int highest = trial.current;
  for (int dose = 0; dose < trial.doses; ++dose) {
    any_dlt = any_dlt || trial.at[dose].dlt > 0;
    if (from_highest_ && dose > highest && trial.at[dose].n > 0) highest = dose;
  }
  const std::vector<int>& from = any_dlt ? reach_after_dlt_ : reach_;
  // A dose with too few patients to escalate from can be given again, but is no basis for more.
  if (trial.at[highest].n < min_evaluable_) return std::max(highest, from[trial.current]);
  return from[highest];
}

// A probability, from a grid fine enough to tell on which side of `bound` it lies.
template <class Probability>
double ModelRule::resolve(const Trial& trial, double bound, Probability probability) const {
  Cdfs cdfs;
  for (std::size_t tier = 0;; ++tier) {
    const double doubt = integrate(trial, tier, cdfs);
    if (!(std::fabs(probability(cdfs) - bound) < doubt)) return probability(cdfs);
  }
}

Proposal ModelRule::propose(const Trial& trial, Counts /*cohort*/) const {
  const int dose = too_toxic(trial) ? kNoDose : choose(trial, 0);
  return {dose, dose == kNoDose ? Status::kNoSafeDose : Status::kRunning};
}

bool ModelRule::settled(const Trial& trial) const {
  const auto probability = [&](const Cdfs& cdfs) { return p_target(cdfs, trial.current); };
  return trial.at[trial.current].n >= target_n_ &&
         !below(resolve(trial, target_probability_, probability), target_probability_);
}

bool ModelRule::too_toxic(const Trial& trial) const {
  const auto probability = [&](const Cdfs& cdfs) { return p_too_toxic(cdfs, trial); };
  return stops_too_toxic() &&
         above(resolve(trial, toxic_probability_, probability), toxic_probability_);
}

ModelRule::Cdfs ModelRule::finest(const Trial& trial) const {
  Cdfs cdfs;
  integrate(trial, kFinestTier, cdfs);
  return cdfs;
}

double ModelRule::overdose_probability(const Trial& trial, int dose) const {
  return p_over(finest(trial), dose);
}

double ModelRule::lowest_too_toxic(const Trial& trial) const {
  require(stops_too_toxic(), "stop_too_toxic");
  return p_too_toxic(finest(trial), trial);
}

}  // namespace i3p3
