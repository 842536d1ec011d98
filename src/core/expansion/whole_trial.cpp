#include "core/expansion/whole_trial.h"

#include <limits>
#include <map>
#include <numeric>

namespace i3p3 {
namespace {

// The best dose is the choice made on the true rates, among the doses within both limits. Rules
// that read no responses aim at the true MTDs.
void mark_best_doses(const Expansion& expansion, const std::vector<DoseScenario>& doses,
                     double odds_ratio, WholeTrial& trial) {
  std::vector<std::optional<double>> scores(doses.size());
  for (std::size_t dose = 0; dose < doses.size(); ++dose) {
    const DoseScenario& truth = doses[dose];
    if (!expansion.uses_responses) {
      trial.doses[dose].best = truth.true_mtd;
    } else if (!expansion.bounds.too_toxic(truth.toxicity) &&
               !expansion.bounds.too_weak(truth.response)) {
      scores[dose] = expansion.choice.true_score(
          outcome_probabilities(truth.toxicity, truth.response, odds_ratio));
    }
  }
  const int best = expansion.choice.choose(scores);
  if (best != kNoDose) trial.doses[best].best = true;
}

void add_ending(const Expansion& expansion, const std::vector<DoseScenario>& doses,
                const ArmsEnding& ending, WholeTrial& trial) {
  const double weight = ending.weight;
  double any = 0;
  double best = 0;
  double toxic = 0;
  double patients = 0;
  bool best_is_arm = false;
  for (std::size_t i = 0; i < ending.arms.size(); ++i) {
    const ArmResult& arm = ending.arms[i];
    const int dose = ending.doses[i];
    DoseResults& own = trial.doses[dose];
    own.recommended.add(arm.recommended, weight);
    own.patients.add(arm.patients, weight);
    own.closed_toxic.add(arm.closed_toxic, weight);
    own.closed_futile.add(arm.closed_futile, weight);
    any += arm.recommended;
    patients += arm.patients;
    if (own.best) best += arm.recommended;
    if (expansion.bounds.too_toxic(doses[dose].toxicity)) toxic += arm.recommended;
    best_is_arm = best_is_arm || own.best;
  }
  const bool has_best = std::any_of(trial.doses.begin(), trial.doses.end(),
                                    [](const DoseResults& own) { return own.best; });
  const double none = std::max(1 - any, 0.0);
  trial.recommend_best.add(has_best ? best : none, weight);
  trial.recommend_toxic.add(toxic, weight);
  trial.recommend_none.add(none, weight);
  trial.best_not_arm.add(has_best && !best_is_arm ? 1 : 0, weight);
  trial.patients.add(patients, weight);
}

// A ratio of two means. Its variance is that of the ratio's linear approximation.
WeightedMean rate_if_recommended(const std::vector<DoseScenario>& doses,
                                 const std::vector<ArmsEnding>& endings,
                                 double DoseScenario::*rate) {
  const auto sum = [&](const ArmsEnding& ending, auto value) {
    double total = 0;
    for (std::size_t i = 0; i < ending.arms.size(); ++i) {
      total += ending.arms[i].recommended * value(doses[ending.doses[i]].*rate);
    }
    return total;
  };
  double any = 0;
  double mean = 0;
  for (const ArmsEnding& ending : endings) {
    any += ending.weight * sum(ending, [](double /*own*/) { return 1.0; });
    mean += ending.weight * sum(ending, [](double own) { return own; });
  }
  mean = any > 0 ? mean / any : std::numeric_limits<double>::quiet_NaN();
  double variance = 0;
  for (const ArmsEnding& ending : endings) {
    const double deviation = sum(ending, [&](double own) { return (own - mean) / any; });
    variance += ending.weight * deviation * deviation;
  }
  return {mean, mean * mean + variance};
}

// Works out each dose's course when it is first needed.
class CourseCache {
 public:
  CourseCache(const Expansion& expansion, const ArmModel& model,
              const std::vector<DoseScenario>& doses, double odds_ratio,
              const std::function<void()>& check)
      : expansion_(expansion),
        model_(model),
        doses_(doses),
        odds_ratio_(odds_ratio),
        check_(check) {}

  // The lowest of `doses` must not fall from one call to the next.
  ArmsEnding compare(const std::vector<int>& doses, double weight) {
    courses_.erase(courses_.begin(), courses_.lower_bound(doses.front()));
    std::vector<const ArmCourse*> arms;
    for (const int dose : doses) {
      ArmCourse& course = courses_[dose];
      if (course.toxic.empty()) {
        const DoseScenario& truth = doses_[dose];
        course = model_.follow(outcome_probabilities(truth.toxicity, truth.response, odds_ratio_),
                               check_);
      }
      arms.push_back(&course);
    }
    return {doses, compare_arms(expansion_, model_.scores(), arms), weight};
  }

 private:
  const Expansion& expansion_;
  const ArmModel& model_;
  const std::vector<DoseScenario>& doses_;
  double odds_ratio_;
  const std::function<void()>& check_;
  std::map<int, ArmCourse> courses_;
};

}  // namespace

WholeTrial summarise_endings(const Expansion& expansion, const std::vector<DoseScenario>& doses,
                             double odds_ratio, const std::vector<ArmsEnding>& endings) {
  WholeTrial trial;
  trial.doses.resize(doses.size());
  mark_best_doses(expansion, doses, odds_ratio, trial);
  std::map<std::vector<int>, double> sets;
  for (const ArmsEnding& ending : endings) {
    add_ending(expansion, doses, ending, trial);
    if (!ending.doses.empty()) sets[ending.doses] += ending.weight;
  }
  trial.arm_sets.assign(sets.begin(), sets.end());
  trial.recommended_dlt = rate_if_recommended(doses, endings, &DoseScenario::dlt);
  trial.recommended_response = rate_if_recommended(doses, endings, &DoseScenario::response);
  return trial;
}

WholeTrial whole_trial(const Expansion& expansion, const ArmModel& model,
                       const std::vector<DoseScenario>& doses, double odds_ratio,
                       const std::function<void()>& check) {
  require(!expansion.reads_escalation(), "an expansion that must be simulated");
  CourseCache courses(expansion, model, doses, odds_ratio, check);
  std::vector<ArmsEnding> endings;
  std::vector<int> arms;
  double no_mtd = 1;
  for (int mtd = 0; mtd < static_cast<int>(doses.size()); ++mtd) {
    if (doses[mtd].selection <= 0) continue;
    expansion.plan_arms(mtd, {}, arms);
    endings.push_back(courses.compare(arms, doses[mtd].selection));
    no_mtd -= doses[mtd].selection;
  }
  endings.push_back({{}, {}, std::max(no_mtd, 0.0)});
  return summarise_endings(expansion, doses, odds_ratio, endings);
}

WholeTrial expansion_alone(const Expansion& expansion, const ArmModel& model,
                           std::vector<DoseScenario> doses, double odds_ratio,
                           const std::function<void()>& check) {
  require(static_cast<int>(doses.size()) == expansion.arms(), "one rate per arm");
  for (DoseScenario& dose : doses) dose.true_mtd = !expansion.bounds.too_toxic(dose.toxicity);
  std::vector<int> arms(doses.size());
  std::iota(arms.begin(), arms.end(), 0);
  return summarise_endings(
      expansion, doses, odds_ratio,
      {CourseCache(expansion, model, doses, odds_ratio, check).compare(arms, 1)});
}

}  // namespace i3p3
