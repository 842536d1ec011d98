// Bindings that step through one trial. R holds its state as a list.
#include "bind.h"
#include "core/rules/model_rule.h"

using namespace i3p3;

namespace {

Counts checked_counts(int n, int dlt) {
  require(dlt >= 0 && dlt <= n && n <= kMaxPatients, "counts");
  return make_counts(n, dlt);
}

Rcpp::List state_of(const Design& design, const Trial& trial) {
  Rcpp::RawVector bytes(sizeof(Trial));
  std::memcpy(bytes.begin(), &trial, sizeof(Trial));
  std::vector<int> n;
  std::vector<int> dlt;
  for (int dose = 0; dose < trial.doses; ++dose) {
    n.push_back(trial.at[dose].n);
    dlt.push_back(trial.at[dose].dlt);
  }
  std::vector<int> sizes(trial.running() ? design.size_choices(trial) : 0);
  for (std::size_t choice = 0; choice < sizes.size(); ++choice) {
    sizes[choice] = design.cohort_size(trial, static_cast<int>(choice));
  }
  constexpr std::array<const char*, 3> kPhases{"cohorts", "titrating", "filling"};
  constexpr std::array<const char*, 7> kStatuses{"running", "no_safe_dose", "full", "consecutive",
                                                 "enough",  "on_target",    "ended"};
  return Rcpp::List::create(
      Rcpp::Named("bytes") = bytes, Rcpp::Named("n") = n, Rcpp::Named("dlt") = dlt,
      Rcpp::Named("open") = int{trial.open}, Rcpp::Named("current") = to_level(trial.current),
      Rcpp::Named("next_level") = to_level(trial.next), Rcpp::Named("next_sizes") = sizes,
      Rcpp::Named("phase") = kPhases[static_cast<int>(trial.phase)],
      Rcpp::Named("status") = kStatuses[static_cast<int>(trial.status)]);
}

Rcpp::List state_after(const Design& design, const Trial& trial, const Step& step) {
  Rcpp::List state = state_of(design, trial);
  state["decision"] = static_cast<int>(step.decision) + 1;
  state["proposed"] = step.proposal.dose + 1;
  constexpr std::array<const char*, 3> kHolds{"none", "cohort_rate", "too_few"};
  state["hold"] = kHolds[static_cast<int>(step.proposal.hold)];
  state["wanted"] =
      (step.proposal.hold == Hold::kNone ? step.proposal.dose : step.proposal.wanted) + 1;
  state["ruled"] = step.ruled;
  return state;
}

// States never leave the R function that asked for them, so their bytes are as written.
Trial trial_of(const Design& design, const Rcpp::List& state, int doses_added = 0) {
  const Rcpp::RawVector bytes = state["bytes"];
  require(bytes.size() == sizeof(Trial), "state");
  Trial trial;
  std::memcpy(static_cast<void*>(&trial), bytes.begin(), sizeof(Trial));
  require(trial.doses + doses_added == design.doses(), "state");
  return trial;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_start(SEXP handle) {
  const Design& design = engine_of(handle).design();
  return state_of(design, design.start());
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_advance(SEXP handle, const Rcpp::List& state, int level, int n, int dlt,
                        int moderate = 0) {
  const Design& design = engine_of(handle).design();
  Trial trial = trial_of(design, state);
  const Counts cohort = checked_counts(n, dlt);
  require(level >= 1 && level <= design.doses() && trial.patients + n <= kMaxPatients, "cohort");
  require(n > 0 || (trial.phase == Phase::kFilling && level - 1 == trial.current), "cohort");
  const Step step = design.advance(trial, level - 1, cohort, moderate);
  return state_after(design, trial, step);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_close_cohort(SEXP handle, const Rcpp::List& state) {
  const Design& design = engine_of(handle).design();
  Trial trial = trial_of(design, state);
  require(trial.phase == Phase::kFilling, "state");
  const Step step = design.close_cohort(trial);
  return state_after(design, trial, step);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_from_counts(SEXP handle, const std::vector<int>& n, const std::vector<int>& dlt) {
  const Design& design = engine_of(handle).design();
  require(n.size() == dlt.size(), "counts");
  std::vector<Counts> counts(n.size());
  std::transform(n.begin(), n.end(), dlt.begin(), counts.begin(), checked_counts);
  return state_of(design, design.from_counts(counts));
}

// [[Rcpp::export(rng = false)]]
int core_select(SEXP handle, const Rcpp::List& state) {
  const Design& design = engine_of(handle).design();
  const Trial trial = trial_of(design, state);
  return trial.patients > 0 ? to_level(design.select(trial)) : NA_INTEGER;
}

// `state` is of the design as it was before the dose at `level` was added.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_with_dose(SEXP handle, const Rcpp::List& state, int level) {
  const Design& design = engine_of(handle).design();
  return state_of(design, design.with_dose(trial_of(design, state, 1), level - 1));
}

// [[Rcpp::export(rng = false)]]
double core_lowest_too_toxic(SEXP handle, const Rcpp::List& state) {
  const Design& design = engine_of(handle).design();
  const auto* model = dynamic_cast<const ModelRule*>(&design.rule());
  require(model != nullptr, "kind");
  return model->lowest_too_toxic(trial_of(design, state));
}

// Do these counts, taken alone, exclude the dose at `level`?
// [[Rcpp::export(rng = false)]]
std::vector<bool> core_excludes(SEXP handle, int level, const std::vector<int>& n,
                                const std::vector<int>& dlt) {
  const Design& design = engine_of(handle).design();
  require(n.size() == dlt.size(), "counts");
  std::vector<bool> excluded(n.size());
  for (std::size_t i = 0; i < n.size(); ++i) {
    excluded[i] = n[i] > 0 && design.excludes(level - 1, checked_counts(n[i], dlt[i]));
  }
  return excluded;
}

// A row per dose: estimate, lower, upper, p_target, p_over.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_estimates(SEXP handle, const Rcpp::List& state) {
  const Design& design = engine_of(handle).design();
  Rcpp::NumericMatrix result(design.doses(), 5);
  int row = 0;
  for (const Estimate& dose : design.rule().estimates(trial_of(design, state))) {
    int column = 0;
    for (const double value : {dose.rate, dose.lower, dose.upper, dose.p_target, dose.p_over}) {
      result(row, column++) = std::isnan(value) ? NA_REAL : std::clamp(value, 0.0, 1.0);
    }
    ++row;
  }
  return result;
}

// [[Rcpp::export(rng = false)]]
std::vector<int> core_table(SEXP handle, const std::vector<int>& n, const std::vector<int>& dlt) {
  const Engine& engine = engine_of(handle);
  require(n.size() == dlt.size(), "counts");
  std::vector<int> decisions(n.size());
  for (std::size_t i = 0; i < n.size(); ++i) {
    if (i % 4096 == 4095) check_interrupt();
    require(n[i] > 0, "counts");
    decisions[i] = static_cast<int>(engine.design().table_cell(checked_counts(n[i], dlt[i]))) + 1;
  }
  return decisions;
}
