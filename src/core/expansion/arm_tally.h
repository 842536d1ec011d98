// Sums over the simulated expansions of one scenario. All are whole numbers.
#pragma once

#include <map>

#include "core/expansion/recommendation.h"
#include "core/expansion/whole_trial.h"

namespace i3p3 {

class ArmTally {
 public:
  explicit ArmTally(int doses) : doses_(doses) {}

  std::uint64_t trials() const { return trials_; }

  // A trial with no MTD has no `arms`.
  void add(const std::vector<ArmSummary>& arms, int recommended);
  void merge(const ArmTally& other);

  WholeTrial results(const Expansion& expansion, const std::vector<DoseScenario>& doses,
                     double odds_ratio) const;

 private:
  struct Sum {
    std::uint64_t values = 0;
    std::uint64_t squares = 0;

    void add(std::uint64_t value) { add({value, value * value}); }
    void add(const Sum& more) {
      values += more.values;
      squares += more.squares;
    }
  };
  struct DoseSums {
    Sum patients;
    Sum toxic;
    Sum futile;
  };

  std::uint64_t trials_ = 0;
  // Trials by their arms and recommended dose: a byte for each position, the latter lowest.
  std::map<std::uint64_t, std::uint64_t> endings_;
  std::vector<DoseSums> doses_;
  Sum patients_;
};

}  // namespace i3p3
