// What the bindings that run a design over scenarios share.
#pragma once

#include "bind.h"

namespace i3p3 {

inline Scenarios scenarios_of(const Design& design, const Rcpp::NumericMatrix& true_tox) {
  require(true_tox.nrow() == design.doses() && true_tox.ncol() > 0, "true_tox");
  for (const double rate : true_tox) require(rate >= 0 && rate <= 1, "true_tox");
  return {true_tox.begin(), static_cast<std::size_t>(true_tox.ncol()), design.doses()};
}

inline Simulation simulation_of(const Design& design, const Rcpp::NumericMatrix& true_tox,
                                double trials, double seed) {
  require(trials >= 1 && trials <= kMaxTrials, "n_trials");
  return {scenarios_of(design, true_tox), static_cast<std::uint64_t>(trials), to_seed(seed)};
}

inline Pool pool_of(int threads, const Rcpp::Function& progress) {
  require(threads >= 1, "threads");
  return {threads, [&progress](double done) {
            check_interrupt();
            progress(done);
          }};
}

// Zeroed R vectors, which the core's threads fill in place: by-dose columns, then measures.
class Output {
 public:
  explicit Output(const Scenarios& scenarios) : list_(int{kDoseColumns} + int{kMeasures}) {
    const auto count = static_cast<R_xlen_t>(scenarios.count);
    for (double*& column : columns_.by_dose) column = add(count * scenarios.doses);
    for (double*& column : columns_.measures) column = add(count);
  }

  const Rcpp::List& list() const { return list_; }
  const Columns& columns() const { return columns_; }

 private:
  double* add(R_xlen_t length) {
    Rcpp::NumericVector column(length);
    list_[added_++] = column;
    return column.begin();
  }

  Rcpp::List list_;
  R_xlen_t added_ = 0;
  Columns columns_{};
};

}  // namespace i3p3
