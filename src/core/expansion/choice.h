// Which of the open arms is recommended. Each arm has a score: its response rate, or its mean
// utility. The lowest dose whose score is near the best is chosen.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/trial/settings.h"

namespace i3p3 {

// A number for each of a patient's four outcomes: a count, a probability or a utility.
struct JointOutcomes {
  double tox_only = 0;
  double neither = 0;
  double both = 0;
  double response_only = 0;

  double total() const { return tox_only + neither + both + response_only; }
  // Counts one more patient.
  void add(bool toxicity, bool response) {
    both += static_cast<int>(toxicity && response);
    tox_only += static_cast<int>(toxicity && !response);
    response_only += static_cast<int>(!toxicity && response);
    neither += static_cast<int>(!toxicity && !response);
  }
};

// The probabilities that have these margins and this odds ratio.
JointOutcomes outcome_probabilities(double toxicity, double response, double odds_ratio);

class Choice {
 public:
  explicit Choice(const Settings& settings);

  bool by_utility() const { return utility_.has_value(); }

  // Whether a score depends on how many patients had both outcomes, and not only on the two totals.
  bool reads_both() const;

  double observed_score(const JointOutcomes& counts) const;
  double true_score(const JointOutcomes& probabilities) const;

  bool near_best(double score, double best) const { return !below(score, best - margin_); }

  // The scores run from the lowest dose up, and are empty for a dose that cannot be chosen.
  // Returns an index, or kNoDose.
  int choose(const std::vector<std::optional<double>>& scores) const;

 private:
  std::optional<JointOutcomes> utility_;
  double margin_ = 0;
};

}  // namespace i3p3
