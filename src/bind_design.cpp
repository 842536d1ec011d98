// Bindings that make an engine, and that need no trial data.
#include "bind.h"
#include "core/engines/random_scenarios.h"
#include "core/posteriors/blrm_model.h"

using namespace i3p3;

// [[Rcpp::export(rng = false)]]
SEXP core_engine(const std::string& kind, const Rcpp::List& numbers) {
  return EngineHandle(new Engine(settings_of(kind, numbers)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_engine_info(SEXP handle) {
  const Engine& engine = engine_of(handle);
  return Rcpp::NumericVector::create(
      Rcpp::Named("states") = static_cast<double>(engine.states()),
      Rcpp::Named("chain") = static_cast<double>(engine.chain_states()),
      Rcpp::Named("builds") = engine.builds(),
      Rcpp::Named("bytes") = static_cast<double>(engine.bytes()));
}

// Why the dose chain cannot serve the design; "none" if it can, or if only its size is too large.
// [[Rcpp::export(rng = false)]]
std::string core_chain_obstacle(SEXP handle) {
  switch (engine_of(handle).obstacle()) {
    case Obstacle::kNoTable:
      return "no_table";
    case Obstacle::kSchedule:
      return "schedule";
    case Obstacle::kMaxAtDose:
      return "max_at_dose";
    case Obstacle::kTop:
      return "top";
    case Obstacle::kFewForMtd:
      return "few_for_mtd";
    case Obstacle::kNoCap:
      return "no_cap";
    case Obstacle::kNearTarget:
      return "near_target";
    default:
      return "none";
  }
}

// [[Rcpp::export(rng = false)]]
double core_tolerance() { return kTolerance; }

// [[Rcpp::export(rng = false)]]
std::vector<double> core_prior_quantiles(const std::vector<double>& prior,
                                         const std::vector<double>& log_doses,
                                         const std::vector<double>& probabilities) {
  return prior_quantiles(BlrmPrior::from(prior), log_doses, probabilities);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_random_scenarios(int count, int doses, double target, double seed) {
  require(count > 0 && doses > 0 && target > 0 && target < 1, "scenarios");
  Rcpp::NumericMatrix scenarios(count, doses);
  std::vector<double> rates(doses);
  for (int row = 0; row < count; ++row) {
    if (row % 16384 == 0) check_interrupt();
    random_scenario(to_seed(seed), row, target, rates);
    for (int dose = 0; dose < doses; ++dose) scenarios(row, dose) = rates[dose];
  }
  return scenarios;
}
