// A trial's state as R holds it: a list.
#pragma once

#include "bind.h"

namespace i3p3 {

inline Counts checked_counts(int n, int dlt) {
  require(dlt >= 0 && dlt <= n && n <= kMaxPatients, "counts");
  return make_counts(n, dlt);
}

inline Trial trial_from_counts(const Design& design, const std::vector<int>& n,
                               const std::vector<int>& dlt) {
  require(n.size() == dlt.size(), "counts");
  std::vector<Counts> counts(n.size());
  std::transform(n.begin(), n.end(), dlt.begin(), counts.begin(), checked_counts);
  return design.from_counts(counts);
}

// `timing` is a list of the rule for `pending` outcomes, by name, and the `numbers` that go with
// it.
inline Settings timing_of(const Rcpp::List& timing) {
  return settings_of(Rcpp::as<std::string>(timing["pending"]), timing["numbers"]);
}

inline Rcpp::List state_of(const Trial& trial) {
  Rcpp::RawVector bytes(sizeof(Trial));
  std::memcpy(bytes.begin(), &trial, sizeof(Trial));
  std::vector<int> n;
  std::vector<int> dlt;
  for (int dose = 0; dose < trial.doses; ++dose) {
    n.push_back(trial.at[dose].n);
    dlt.push_back(trial.at[dose].dlt);
  }
  constexpr std::array<const char*, 3> kPhases{"cohorts", "titrating", "filling"};
  constexpr std::array<const char*, 9> kStatuses{"running",     "no_safe_dose", "full",
                                                 "consecutive", "enough",       "on_target",
                                                 "ended",       "dose_full",    "none_allowed"};
  return Rcpp::List::create(Rcpp::Named("bytes") = bytes, Rcpp::Named("n") = n,
                            Rcpp::Named("dlt") = dlt, Rcpp::Named("open") = int{trial.open},
                            Rcpp::Named("current") = to_position(trial.current),
                            Rcpp::Named("next_position") = to_position(trial.next),
                            Rcpp::Named("phase") = kPhases[static_cast<int>(trial.phase)],
                            Rcpp::Named("status") = kStatuses[static_cast<int>(trial.status)]);
}

// States never leave the R function that asked for them, so their bytes are as written.
inline Trial trial_of(const Design& design, const Rcpp::List& state) {
  const Rcpp::RawVector bytes = state["bytes"];
  require(bytes.size() == sizeof(Trial), "state");
  Trial trial;
  std::memcpy(static_cast<void*>(&trial), bytes.begin(), sizeof(Trial));
  require(trial.doses == design.doses(), "state");
  return trial;
}

// A row per dose: estimate, lower, upper, p_target, p_over.
inline Rcpp::NumericMatrix estimate_matrix(const std::vector<Estimate>& estimates) {
  Rcpp::NumericMatrix result(static_cast<int>(estimates.size()), 5);
  int row = 0;
  for (const Estimate& dose : estimates) {
    int column = 0;
    for (const double value : {dose.rate, dose.lower, dose.upper, dose.p_target, dose.p_over}) {
      result(row, column++) = std::isnan(value) ? NA_REAL : std::clamp(value, 0.0, 1.0);
    }
    ++row;
  }
  return result;
}

}  // namespace i3p3
