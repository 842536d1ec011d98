// The safety rule that every design but 3+3 shares.
#pragma once

#include "core/trial/binomial.h"
#include "core/trial/settings.h"

namespace i3p3 {

class Exclusion {
 public:
  explicit Exclusion(const Settings& settings)
      : target_(settings.target().rate),
        cutoff_(settings.number("exclusion_cutoff")),
        min_n_(settings.number("exclusion_min_n")) {}

  bool operator()(Counts counts) const {
    return counts.n >= min_n_ && above(1 - beta_below(counts, target_), cutoff_);
  }

 private:
  double target_;
  double cutoff_;
  double min_n_;
};

}  // namespace i3p3
