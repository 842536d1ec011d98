// Operating characteristics of an expansion that follows an escalation. Each possible MTD gives a
// set of arms, whose exact results are weighted by the probability of that MTD.
#pragma once

#include <functional>
#include <vector>

#include "core/expansion/comparison.h"

namespace i3p3 {

// The truth about one dose, and how often the escalation selects it.
struct DoseScenario {
  double dlt;
  double toxicity;  // the rate of the monitored event
  double response;
  bool true_mtd;
  double selection;
};

// A mean over the ways in which a trial can end. Its variance over them gives the Monte Carlo error
// of a simulation.
class WeightedMean {
 public:
  WeightedMean() = default;
  WeightedMean(double mean, double square) : mean_(mean), square_(square) {}

  void add(double value, double weight) {
    mean_ += weight * value;
    square_ += weight * value * value;
  }

  double mean() const { return mean_; }
  double variance() const { return std::max(square_ - mean_ * mean_, 0.0); }

 private:
  double mean_ = 0;
  double square_ = 0;
};

struct DoseResults {
  WeightedMean recommended;
  WeightedMean patients;
  WeightedMean closed_toxic;
  WeightedMean closed_futile;
  bool best = false;
};

// One way in which a trial can end. With no MTD it has no arms.
struct ArmsEnding {
  std::vector<int> doses;
  std::vector<ArmResult> arms;
  double weight;
};

struct WholeTrial {
  std::vector<DoseResults> doses;
  WeightedMean recommend_best;  // where no dose is the best, of recommending none
  WeightedMean recommend_toxic;
  WeightedMean recommend_none;
  WeightedMean best_not_arm;
  WeightedMean patients;
  // The true rates at the recommended dose, over the trials that have one; NaN if none does.
  WeightedMean recommended_dlt;
  WeightedMean recommended_response;
  std::vector<std::pair<std::vector<int>, double>> arm_sets;  // each with its probability
};

// The weights of the `endings` sum to 1.
WholeTrial summarise_endings(const Expansion& expansion, const std::vector<DoseScenario>& doses,
                             double odds_ratio, const std::vector<ArmsEnding>& endings);

// For rules that read nothing of the escalation but its MTD.
WholeTrial whole_trial(const Expansion& expansion, const ArmModel& model,
                       const std::vector<DoseScenario>& doses, double odds_ratio,
                       const std::function<void()>& check);

// An expansion without an escalation, whose arms are all of `doses`. Their `true_mtd` and
// `selection` are not read.
WholeTrial expansion_alone(const Expansion& expansion, const ArmModel& model,
                           std::vector<DoseScenario> doses, double odds_ratio,
                           const std::function<void()>& check);

}  // namespace i3p3
