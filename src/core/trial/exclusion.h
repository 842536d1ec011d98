// The safety rule that every design but 3+3 shares.
#pragma once

#include "core/trial/binomial.h"
#include "core/trial/settings.h"

namespace i3p3 {

class Exclusion {
 public:
  explicit Exclusion(const Settings& settings)
      : Exclusion(settings.number("exclusion_rate"), settings.number("exclusion_cutoff"),
                  settings.number("exclusion_min_n")) {}

  // The stricter rule for the lowest dose.
  static Exclusion of_lowest_dose(const Settings& settings) {
    return {settings.number("exclusion_rate"), settings.number("lowest_cutoff"), 3};
  }

  bool operator()(Counts counts) const {
    return counts.n >= min_n_ && above(1 - beta_below(counts, target_), cutoff_);
  }

 private:
  Exclusion(double target, double cutoff, double min_n)
      : target_(target), cutoff_(cutoff), min_n_(min_n) {}

  double target_;
  double cutoff_;
  double min_n_;
};

}  // namespace i3p3
