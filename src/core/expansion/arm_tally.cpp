#include "core/expansion/arm_tally.h"

namespace i3p3 {
namespace {

constexpr std::uint64_t kByte = 256;

ArmsEnding ending_of(std::uint64_t key, double weight) {
  const int recommended = static_cast<int>(key % kByte) - 1;
  ArmsEnding ending{{}, {}, weight};
  for (key /= kByte; key > 0; key /= kByte) {
    const int dose = static_cast<int>(key % kByte) - 1;
    ending.doses.insert(ending.doses.begin(), dose);
    ending.arms.insert(ending.arms.begin(), {dose == recommended ? 1.0 : 0.0});
  }
  return ending;
}

}  // namespace

void ArmTally::add(const std::vector<ArmSummary>& arms, int recommended) {
  std::uint64_t key = 0;
  std::uint64_t patients = 0;
  for (const ArmSummary& arm : arms) {
    key = key * kByte + arm.dose + 1;
    patients += arm.totals.events.n;
    DoseSums& sums = doses_[arm.dose];
    sums.patients.add(arm.totals.events.n);
    sums.toxic.add(arm.status > ArmStatus::kFutile ? 1 : 0);
    sums.futile.add(arm.status == ArmStatus::kFutile ? 1 : 0);
  }
  ++endings_[key * kByte + (recommended + 1)];
  patients_.add(patients);
  ++trials_;
}

void ArmTally::merge(const ArmTally& other) {
  trials_ += other.trials_;
  for (const auto& [key, count] : other.endings_) endings_[key] += count;
  for (std::size_t dose = 0; dose < doses_.size(); ++dose) {
    doses_[dose].patients.add(other.doses_[dose].patients);
    doses_[dose].toxic.add(other.doses_[dose].toxic);
    doses_[dose].futile.add(other.doses_[dose].futile);
  }
  patients_.add(other.patients_);
}

WholeTrial ArmTally::results(const Expansion& expansion, const std::vector<DoseScenario>& doses,
                             double odds_ratio) const {
  const auto share = [&](std::uint64_t count) {
    return static_cast<double>(count) / static_cast<double>(trials_);
  };
  const auto mean = [&](const Sum& sum) {
    return WeightedMean(share(sum.values), share(sum.squares));
  };
  std::vector<ArmsEnding> endings;
  endings.reserve(endings_.size());
  for (const auto& [key, count] : endings_) endings.push_back(ending_of(key, share(count)));
  WholeTrial trial = summarise_endings(expansion, doses, odds_ratio, endings);
  for (std::size_t dose = 0; dose < doses_.size(); ++dose) {
    trial.doses[dose].patients = mean(doses_[dose].patients);
    trial.doses[dose].closed_toxic = mean(doses_[dose].toxic);
    trial.doses[dose].closed_futile = mean(doses_[dose].futile);
  }
  trial.patients = mean(patients_);
  return trial;
}

}  // namespace i3p3
