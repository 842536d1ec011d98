// The posterior of log(theta) in the power model p = skeleton ^ theta.
#pragma once

#include <memory>
#include <vector>

#include "core/trial/rule.h"

namespace i3p3 {

class CrmPosterior {
 public:
  // Accurate for any data on up to `patients` patients. `refinement` divides the grid step.
  CrmPosterior(const std::vector<double>& skeleton, double prior_var, int patients, int refinement);
  ~CrmPosterior();

  int patients() const { return patients_; }
  std::size_t bytes() const;

  // The posterior mean of log(theta).
  double mean(const Trial& trial) const;
  // Intervals and probabilities by dose. They need a refined grid.
  std::vector<Estimate> summarise(const Trial& trial, const Target& target) const;

 private:
  struct Grid;  // keeps Armadillo out of this header

  int patients_;
  std::vector<double> log_skeleton_;
  std::unique_ptr<const Grid> grid_;
};

}  // namespace i3p3
