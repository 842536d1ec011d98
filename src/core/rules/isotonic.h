// MTD selection by isotonic regression, for the designs without a dose-toxicity model.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/trial/rule.h"

namespace i3p3 {

class IsotonicSelector {
 public:
  explicit IsotonicSelector(const Settings& settings);

  int select(const Trial& trial) const;
  // Doses in the fit get their pooled estimate. Other tried doses get their own.
  std::vector<Estimate> estimates(const Trial& trial) const;

  // The same rule, with each dose weighted by its number of patients.
  IsotonicSelector weighted_by_patients() const;

 private:
  enum class Weights : std::uint8_t { kPrecision, kVariance, kPatients };

  // Neighbouring doses that share one estimate.
  struct Pool {
    double rate;
    double weight;
    int first;
    int last;
  };
  using Pools = std::array<Pool, kMaxDoses>;

  // What a dose adds to a weighted mean; nothing if it has too few patients.
  struct Share {
    double weight;
    double excess;  // the weight times the distance of its rate above the target, with tolerance
  };
  static constexpr int kMostTabulated = 64;

  Pool single(Counts counts, int dose) const;
  Share share(Counts counts) const;
  void tabulate();
  int pool(const Trial& trial, Pools& pools) const;

  Target target_;
  double prior_;
  bool cap_;
  int min_n_;
  Weights weights_;
  std::vector<Share> shares_;  // by cell, for the usual numbers of patients
};

}  // namespace i3p3
