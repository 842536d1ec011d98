// Bindings that run a design over scenarios, given as a matrix with a column each.
// They return NULL where a limit on size would be passed.
#include "bind_study.h"

#include "core/engines/frequencies.h"

using namespace i3p3;

namespace {

// A row per cell: n, dlt, and the expected E, S and D decisions.
Rcpp::NumericMatrix frequency_matrix(const Frequencies& frequencies) {
  Rcpp::NumericMatrix result(static_cast<int>(frequencies.size()), 5);
  int row = 0;
  for (const auto& [cell, decisions] : frequencies) {
    result(row, 0) = cell.first;
    result(row, 1) = cell.second;
    for (int i = 0; i < 3; ++i) result(row, 2 + i) = decisions[i];
    ++row;
  }
  return with_column_names(result, {"n", "dlt", "E", "S", "D"});
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::LogicalVector core_decreasing(const Rcpp::NumericMatrix& true_tox) {
  Rcpp::LogicalVector result(true_tox.ncol());
  for (int scenario = 0; scenario < true_tox.ncol(); ++scenario) {
    const auto rates = true_tox.column(scenario);
    result[scenario] = std::adjacent_find(rates.begin(), rates.end(), above) != rates.end() ? 1 : 0;
  }
  return result;
}

// `sizes` holds the SizeLimits, by name.
// [[Rcpp::export(rng = false)]]
SEXP core_exact(SEXP handle, const Rcpp::NumericMatrix& true_tox, const Rcpp::IntegerVector& sizes,
                bool with_spreads, int threads, const Rcpp::Function& progress,
                const std::vector<double>& scored_by) {
  Engine& engine = engine_of(handle);
  const Scenarios scenarios = scenarios_of(engine.design(), true_tox, scored_by);
  const Output estimates(scenarios, with_spreads);
  Pool pool = pool_of(threads, progress);
  const auto size = [&sizes](const char* name) {
    const int limit = sizes[name];
    require(limit >= 0, "max_states");
    return static_cast<std::size_t>(limit);
  };
  const SizeLimits limits{size("graph"), size("chain"), size("dlt_steps"), size("forecast")};
  if (!engine.exact(scenarios, limits, estimates.columns(), pool)) return R_NilValue;
  return Rcpp::List::create(Rcpp::Named("estimates") = estimates.list(),
                            Rcpp::Named("spreads") = estimates.spreads());
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_simulate(SEXP handle, const Rcpp::NumericMatrix& true_tox, double trials,
                         double seed, bool allow_graph, int threads, const Rcpp::Function& progress,
                         bool with_spreads, const std::vector<double>& scored_by) {
  Engine& engine = engine_of(handle);
  const Simulation simulation = simulation_of(engine.design(), true_tox, trials, seed, scored_by);
  const Output estimates(simulation.scenarios, with_spreads);
  const Output errors(simulation.scenarios);
  Pool pool = pool_of(threads, progress);
  engine.simulate(simulation, allow_graph, estimates.columns(), errors.columns(), pool);
  return Rcpp::List::create(Rcpp::Named("estimates") = estimates.list(),
                            Rcpp::Named("errors") = errors.list(),
                            Rcpp::Named("spreads") = estimates.spreads());
}

// The `estimates` and `errors` of core_simulate(), as lists with an entry for each of the `sizes`.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_simulate_sizes(SEXP handle, const std::vector<int>& sizes,
                               const Rcpp::NumericMatrix& true_tox, double trials, double seed,
                               int threads, const Rcpp::Function& progress) {
  const Design& design = engine_of(handle).design();
  const Simulation simulation = simulation_of(design, true_tox, trials, seed);
  const auto make_outputs = [&](Rcpp::List& lists) {
    std::vector<Columns> columns;
    for (R_xlen_t i = 0; i < lists.size(); ++i) {
      const Output output(simulation.scenarios);
      lists[i] = output.list();
      columns.push_back(output.columns());
    }
    return columns;
  };
  Rcpp::List estimates(sizes.size());
  Rcpp::List errors(sizes.size());
  Pool pool = pool_of(threads, progress);
  simulate_sizes(design, sizes, simulation, make_outputs(estimates), make_outputs(errors), pool);
  return Rcpp::List::create(Rcpp::Named("estimates") = estimates, Rcpp::Named("errors") = errors);
}

// A row per cohort.
// [[Rcpp::export(rng = false)]]
SEXP core_trials(SEXP handle, const Rcpp::NumericMatrix& true_tox, double trials, double seed,
                 int max_rows, const Rcpp::Function& progress) {
  const Engine& engine = engine_of(handle);
  Pool pool = pool_of(1, progress);
  const auto records = record_trials(
      engine.design(), simulation_of(engine.design(), true_tox, trials, seed), max_rows, pool);
  if (!records) return R_NilValue;
  Rcpp::IntegerMatrix result(static_cast<int>(records->size()), 8);
  int row = 0;
  for (const CohortRecord& record : *records) {
    int column = 0;
    for (const int value : {record.scenario + 1, record.trial + 1, record.cohort + 1,
                            to_position(record.dose), int{record.counts.n}, int{record.counts.dlt},
                            record.decision + 1, to_position(record.mtd)}) {
      result(row, column++) = value;
    }
    ++row;
  }
  return with_column_names(
      result, {"scenario", "trial", "cohort", "position", "n", "dlt", "decision", "mtd"});
}

// [[Rcpp::export(rng = false)]]
Rcpp::LogicalVector core_true_mtds(SEXP handle, const Rcpp::NumericMatrix& true_tox,
                                   const std::vector<double>& scored_by) {
  const Design& design = engine_of(handle).design();
  const Scenarios scenarios = scenarios_of(design, true_tox, scored_by);
  Rcpp::LogicalVector result(true_tox.size());
  int* cell = result.begin();
  for (std::size_t scenario = 0; scenario < scenarios.count; ++scenario) {
    const TrueMtds truth = scenarios.truth(scenario);
    for (int dose = 0; dose < design.doses(); ++dose) *cell++ = truth.is_mtd(dose) ? 1 : 0;
  }
  return result;
}

// [[Rcpp::export(rng = false)]]
SEXP core_exact_frequencies(SEXP handle, const Rcpp::NumericMatrix& true_tox, int max_states,
                            int threads, const Rcpp::Function& progress) {
  const Engine& engine = engine_of(handle);
  Pool pool = pool_of(threads, progress);
  const auto frequencies =
      exact_frequencies(engine.design(), scenarios_of(engine.design(), true_tox), max_states, pool);
  if (!frequencies) return R_NilValue;
  return frequency_matrix(*frequencies);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_simulated_frequencies(SEXP handle, const Rcpp::NumericMatrix& true_tox,
                                               double trials, double seed,
                                               const Rcpp::Function& progress) {
  const Engine& engine = engine_of(handle);
  Pool pool = pool_of(1, progress);
  return frequency_matrix(simulated_frequencies(
      engine.design(), simulation_of(engine.design(), true_tox, trials, seed), pool));
}
