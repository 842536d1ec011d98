// What the bindings that follow trials past their MTD share.
#pragma once

#include "bind_fields.h"
#include "bind_study.h"
#include "core/expansion/whole_simulation.h"

namespace i3p3 {

// Owns what a WholeSimulation points to. `rates` has `true_response` and `true_event`, which may be
// empty. With the latter, it has the numbers of the `expansion` and the `odds_ratio` too.
class WholeInput {
 public:
  WholeInput(const Simulation& simulation, const Rcpp::List& rates);
  WholeInput(const WholeInput&) = delete;
  WholeInput& operator=(const WholeInput&) = delete;
  ~WholeInput() = default;

  const WholeSimulation& whole() const { return whole_; }

 private:
  std::vector<double> response_;
  std::vector<double> event_;
  std::optional<Expansion> expansion_;
  WholeSimulation whole_;
};

// `by_dose` and `by_scenario`, each with `means` and `variances`; `best_dose`; and `arm_sets`.
Rcpp::List trial_columns(const std::vector<WholeTrial>& trials);

// Columns with a row per patient, or NULL.
SEXP patient_columns(const std::optional<std::vector<PatientRecord>>& records);

}  // namespace i3p3
