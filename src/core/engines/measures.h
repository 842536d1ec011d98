// From the endings of trials to operating characteristics.
#pragma once

#include <cstdint>
#include <vector>

#include "core/trial/design.h"

namespace i3p3 {

// All that the measures read of a finished trial, apart from its counts.
struct Ending {
  std::int16_t mtd;
  // Over 60% of the patients had this dose or a higher one; no higher dose can say so.
  std::int16_t crowded_from;
  std::int16_t patients;
  std::int16_t dlts;
  bool no_safe_dose;
};

inline bool crowds(int some, int all) { return 5 * some > 3 * all; }

inline Ending ending_of(const Counts* counts, int doses, int mtd, bool no_safe_dose) {
  Counts all{};
  for (int dose = 0; dose < doses; ++dose) add_counts(all, counts[dose]);
  int crowded_from = 0;
  for (int dose = doses - 1, patients = 0; dose > 0; --dose) {
    patients += counts[dose].n;
    crowded_from += crowds(patients, all.n) ? 1 : 0;
  }
  return {narrow(mtd), narrow(crowded_from), narrow(all.n), narrow(all.dlt), no_safe_dose};
}

Ending ending_of(const Design& design, const Trial& trial);

// The true MTDs of one scenario.
class TrueMtds {
 public:
  TrueMtds(const Target& target, const double* true_tox, int doses);

  bool is_mtd(int dose) const { return dose == highest_ || target_.contains(true_tox_[dose]); }
  int highest() const { return highest_; }  // kNoDose when there is no true MTD

 private:
  Target target_;
  const double* true_tox_;
  int highest_ = kNoDose;
};

// Scenarios as a matrix with a column each, and the target that says which doses are correct in
// them. That need not be the design's own.
struct Scenarios {
  const double* true_tox;
  std::size_t count;
  int doses;
  Target scored_by;

  const double* operator[](std::size_t scenario) const { return true_tox + scenario * doses; }
  TrueMtds truth(std::size_t scenario) const { return {scored_by, (*this)[scenario], doses}; }
};

template <class Number>
void add_at(std::vector<Number>& sums, std::size_t place, Number weight) {
  if (sums.size() <= place) sums.resize(place + 1);
  sums[place] += weight;
}

// Sums over the trials of one scenario: of probabilities, or of whole trials.
template <class Number>
struct Totals {
  explicit Totals(int doses) : selected(doses + 1), crowded(doses), patients(doses), dlts(doses) {}

  void add(const Ending& ending, Number weight) {
    selected[ending.mtd + 1] += weight;
    if (ending.patients > 0) crowded[ending.crowded_from] += weight;
    if (ending.no_safe_dose) no_safe_dose += weight;
    add_at(by_size, ending.patients, weight);
    add_at(by_dlts, ending.dlts, weight);
  }

  std::vector<Number> selected;  // none first, then by dose
  std::vector<Number> crowded;
  std::vector<Number> patients;
  std::vector<Number> dlts;
  Number no_safe_dose{};
  std::vector<Number> by_size;  // by the trial's patients, as far as any trial goes
  std::vector<Number> by_dlts;
};

enum DoseColumn : std::uint8_t { kSelection, kPatients, kDlts, kDoseColumns };
enum Measure : std::uint8_t {
  kPcs,
  kSafety,
  kToxicity,
  kSelectOver,
  kNoSelection,
  kEarlyStop,
  kOverdoseRisk,
  kSampleSize,
  kMeasures
};

// The distributions of a trial's patients and of its DLTs, from 0. Empty where unknown.
struct CountDistributions {
  std::vector<double> sizes;
  std::vector<double> dlts;
};

// Result columns in memory that the caller owns. By-dose columns run through the
// doses of each scenario in turn.
struct Columns {
  std::array<double*, kDoseColumns> by_dose;
  std::array<double*, kMeasures> measures;
  CountDistributions* spreads = nullptr;  // by scenario, if they are wanted
};

template <class Number>
void write_estimates(const Totals<Number>& totals, double trials, const TrueMtds& truth,
                     std::size_t scenario, const Columns& out) {
  const int doses = static_cast<int>(totals.patients.size());
  std::array<double, kMeasures> sums{};
  for (int dose = 0; dose < doses; ++dose) {
    const auto selected = static_cast<double>(totals.selected[dose + 1]);
    const auto patients = static_cast<double>(totals.patients[dose]);
    const auto dlts = static_cast<double>(totals.dlts[dose]);
    out.by_dose[kSelection][scenario * doses + dose] = selected / trials;
    out.by_dose[kPatients][scenario * doses + dose] = patients / trials;
    out.by_dose[kDlts][scenario * doses + dose] = dlts / trials;
    sums[kSampleSize] += patients;
    sums[kToxicity] += dlts;
    if (truth.is_mtd(dose)) sums[kPcs] += selected;
    if (dose <= truth.highest()) {
      sums[kSafety] += patients;
    } else {
      sums[kSelectOver] += selected;
      sums[kOverdoseRisk] += static_cast<double>(totals.crowded[dose]);
    }
  }
  sums[kNoSelection] = static_cast<double>(totals.selected[0]);
  sums[kEarlyStop] = static_cast<double>(totals.no_safe_dose);
  if (truth.highest() == kNoDose) sums[kPcs] = sums[kNoSelection];
  for (int measure = 0; measure < kMeasures; ++measure) {
    const bool per_patient = measure == kSafety || measure == kToxicity;
    const double value = sums[measure] / (per_patient ? sums[kSampleSize] : trials);
    // Rounding must not carry a probability past 1.
    out.measures[measure][scenario] = measure == kSampleSize ? value : std::min(value, 1.0);
  }
  if (out.spreads == nullptr) return;
  const auto shares = [trials](const std::vector<Number>& counts) {
    std::vector<double> result(counts.begin(), counts.end());
    for (double& share : result) share = std::min(share / trials, 1.0);
    return result;
  };
  out.spreads[scenario] = {shares(totals.by_size), shares(totals.by_dlts)};
}

}  // namespace i3p3
