// What the bindings that run a design over scenarios share.
#pragma once

#include "bind.h"

namespace i3p3 {

// The target and the two ends of the interval by which a design is scored; empty for its own.
using ScoredBy = std::vector<double>;

inline Scenarios scenarios_of(const Design& design, const Rcpp::NumericMatrix& true_tox,
                              const ScoredBy& scored_by = {}) {
  require(true_tox.nrow() == design.doses() && true_tox.ncol() > 0, "true_tox");
  for (const double rate : true_tox) require(rate >= 0 && rate <= 1, "true_tox");
  require(scored_by.empty() || scored_by.size() == 3, "scored_by");
  return {true_tox.begin(), static_cast<std::size_t>(true_tox.ncol()), design.doses(),
          scored_by.empty() ? design.target() : Target{scored_by[0], scored_by[1], scored_by[2]}};
}

inline Simulation simulation_of(const Design& design, const Rcpp::NumericMatrix& true_tox,
                                double trials, double seed, const ScoredBy& scored_by = {}) {
  require(trials >= 1 && trials <= kMaxTrials, "n_trials");
  return {scenarios_of(design, true_tox, scored_by), static_cast<std::uint64_t>(trials),
          to_seed(seed)};
}

inline Pool pool_of(int threads, const Rcpp::Function& progress) {
  require(threads >= 1, "threads");
  return {threads, [&progress](double done) {
            check_interrupt();
            progress(done);
          }};
}

// Named R vectors of zeros, which the core's threads fill in place.
class Output {
 public:
  explicit Output(const Scenarios& scenarios, bool with_spreads = false)
      : list_(int{kDoseColumns} + int{kMeasures}),
        names_(list_.size()),
        spreads_(with_spreads ? scenarios.count : 0) {
    if (with_spreads) columns_.spreads = spreads_.data();
    const auto count = static_cast<R_xlen_t>(scenarios.count);
    const R_xlen_t cells = count * scenarios.doses;
    columns_.by_dose[kSelection] = add("selection", cells);
    columns_.by_dose[kPatients] = add("patients", cells);
    columns_.by_dose[kDlts] = add("dlts", cells);
    columns_.measures[kPcs] = add("pcs", count);
    columns_.measures[kSafety] = add("safety", count);
    columns_.measures[kToxicity] = add("toxicity", count);
    columns_.measures[kSelectOver] = add("select_over", count);
    columns_.measures[kNoSelection] = add("no_selection", count);
    columns_.measures[kEarlyStop] = add("early_stop", count);
    columns_.measures[kOverdoseRisk] = add("overdose_risk", count);
    columns_.measures[kSampleSize] = add("sample_size", count);
    require(added_ == list_.size(), "a measure has no name");
    list_.names() = names_;
  }

  const Rcpp::List& list() const { return list_; }
  const Columns& columns() const { return columns_; }

  // Two tables, with a row for each number of patients or of DLTs that a trial can have.
  Rcpp::List spreads() const {
    return Rcpp::List::create(
        Rcpp::Named("sample_sizes") = rows_of(&CountDistributions::sizes, "n"),
        Rcpp::Named("dlt_counts") = rows_of(&CountDistributions::dlts, "dlt"));
  }

 private:
  Rcpp::List rows_of(std::vector<double> CountDistributions::*part, const char* counted) const {
    std::vector<int> scenarios;
    std::vector<int> counts;
    std::vector<double> probabilities;
    for (std::size_t scenario = 0; scenario < spreads_.size(); ++scenario) {
      const std::vector<double>& own = spreads_[scenario].*part;
      for (std::size_t count = 0; count < own.size(); ++count) {
        if (own[count] == 0) continue;
        scenarios.push_back(static_cast<int>(scenario) + 1);
        counts.push_back(static_cast<int>(count));
        probabilities.push_back(own[count]);
      }
    }
    return Rcpp::List::create(Rcpp::Named("scenario") = scenarios, Rcpp::Named(counted) = counts,
                              Rcpp::Named("chance") = probabilities);
  }

  double* add(const char* name, R_xlen_t length) {
    Rcpp::NumericVector column(length);
    names_[added_] = name;
    list_[added_++] = column;
    return column.begin();
  }

  Rcpp::List list_;
  Rcpp::CharacterVector names_;
  std::vector<CountDistributions> spreads_;
  R_xlen_t added_ = 0;
  Columns columns_{};
};

}  // namespace i3p3
