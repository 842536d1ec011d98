// Bindings for an expansion's bounds and operating characteristics.
#include "bind_whole.h"

using namespace i3p3;

namespace {

// Named columns of means, and of their variances over the escalation's endings.
class MeanColumns {
 public:
  template <class Item>
  void add(const char* name, const std::vector<Item>& items, WeightedMean Item::*field,
           double most) {
    means_[name] = column(items, [&](const Item& item) {
      return to_number(std::clamp((item.*field).mean(), 0.0, most));
    });
    variances_[name] =
        column(items, [&](const Item& item) { return to_number((item.*field).variance()); });
  }

  Rcpp::List list() const {
    return Rcpp::List::create(Rcpp::Named("means") = means_, Rcpp::Named("variances") = variances_);
  }

 private:
  Rcpp::List means_;
  Rcpp::List variances_;
};

// A row for each set of arms in each scenario, with their positions as text.
Rcpp::List arm_set_columns(const std::vector<WholeTrial>& trials) {
  std::vector<int> scenarios;
  std::vector<std::string> sets;
  std::vector<double> probabilities;
  for (std::size_t scenario = 0; scenario < trials.size(); ++scenario) {
    for (const auto& [doses, probability] : trials[scenario].arm_sets) {
      std::string set;
      for (const int dose : doses) set += (set.empty() ? "" : ", ") + std::to_string(dose + 1);
      scenarios.push_back(static_cast<int>(scenario) + 1);
      sets.push_back(set);
      probabilities.push_back(std::min(probability, 1.0));
    }
  }
  return Fields()
      .add("scenario", scenarios)
      .add("arms", sets)
      .add("probability", probabilities)
      .list();
}

std::vector<double> checked_rates(const Rcpp::List& rates, const char* name,
                                  const Scenarios& scenarios) {
  auto values = Rcpp::as<std::vector<double>>(rates[name]);
  require(values.empty() || values.size() == scenarios.count * scenarios.doses, name);
  for (const double rate : values) require(rate >= 0 && rate <= 1, name);
  return values;
}

}  // namespace

namespace i3p3 {

WholeInput::WholeInput(const Simulation& simulation, const Rcpp::List& rates)
    : response_(checked_rates(rates, "true_response", simulation.scenarios)),
      event_(checked_rates(rates, "true_event", simulation.scenarios)),
      whole_{simulation,
             {response_.empty() ? nullptr : response_.data(), simulation.scenarios.true_tox},
             nullptr} {
  if (event_.empty()) return;
  whole_.expansion = &expansion_.emplace(expansion_of(rates["expansion"]));
  whole_.rates.event = event_.data();
  whole_.rates.odds_ratio = rates["odds_ratio"];
}

SEXP patient_columns(const std::optional<std::vector<PatientRecord>>& records) {
  if (!records) return R_NilValue;
  using Row = const PatientRecord&;
  Fields fields;
  const auto add = [&](const char* name, auto get) { fields.add(name, column(*records, get)); };
  add("scenario", [](Row one) { return one.scenario + 1; });
  add("trial", [](Row one) { return one.trial + 1; });
  add("cohort", [](Row one) { return to_position(one.cohort - 1); });
  add("position", [](Row one) { return one.dose + 1; });
  add("outcome", [](Row one) { return static_cast<int>(one.outcome); });
  add("response", [](Row one) { return static_cast<int>(one.response); });
  add("start", [](Row one) { return one.start; });
  add("length", [](Row one) { return one.length; });
  add("backfill", [](Row one) { return one.backfill; });
  add("expansion", [](Row one) { return one.expansion; });
  add("event", [](Row one) { return static_cast<int>(one.event); });
  add("event_length", [](Row one) { return one.event_length; });
  add("mtd", [](Row one) { return to_position(one.mtd); });
  add("recommended", [](Row one) { return to_position(one.recommended); });
  return fields.list();
}

Rcpp::List trial_columns(const std::vector<WholeTrial>& trials) {
  std::vector<DoseResults> doses;
  for (const WholeTrial& trial : trials) {
    doses.insert(doses.end(), trial.doses.begin(), trial.doses.end());
  }
  MeanColumns by_dose;
  by_dose.add("recommended", doses, &DoseResults::recommended, 1);
  by_dose.add("expansion_patients", doses, &DoseResults::patients, kMaxArmSize);
  by_dose.add("closed_toxic", doses, &DoseResults::closed_toxic, 1);
  by_dose.add("closed_futile", doses, &DoseResults::closed_futile, 1);
  MeanColumns by_scenario;
  by_scenario.add("recommend_best", trials, &WholeTrial::recommend_best, 1);
  by_scenario.add("recommend_toxic", trials, &WholeTrial::recommend_toxic, 1);
  by_scenario.add("recommend_none", trials, &WholeTrial::recommend_none, 1);
  by_scenario.add("best_not_arm", trials, &WholeTrial::best_not_arm, 1);
  by_scenario.add("expansion_size", trials, &WholeTrial::patients, kMaxArms * kMaxArmSize);
  by_scenario.add("recommended_tox", trials, &WholeTrial::recommended_dlt, 1);
  by_scenario.add("recommended_response", trials, &WholeTrial::recommended_response, 1);
  return Fields()
      .add("by_dose", by_dose.list())
      .add("by_scenario", by_scenario.list())
      .add("best_dose", column(doses, [](const DoseResults& dose) { return dose.best; }))
      .add("arm_sets", arm_set_columns(trials))
      .list();
}

}  // namespace i3p3

// [[Rcpp::export(rng = false)]]
Rcpp::List core_expansion_bounds(const Rcpp::List& numbers) {
  const std::vector<Look> looks = expansion_of(numbers).bounds.looks();
  return Rcpp::List::create(
      Rcpp::Named("n") = column(looks, [](const Look& look) { return look.n; }),
      Rcpp::Named("toxic_at") = column(looks, toxic_count),
      Rcpp::Named("futile_at") = column(looks, futile_count));
}

// The rates have a column per scenario. `selection` and `true_mtd` are laid out likewise, or are
// empty for an expansion alone.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_expansion(const Rcpp::List& numbers, const Rcpp::NumericMatrix& toxicity,
                          const std::vector<double>& dlt, const std::vector<double>& response,
                          const std::vector<double>& selection, const std::vector<int>& true_mtd,
                          double odds_ratio, int threads, const Rcpp::Function& progress) {
  const Expansion expansion = expansion_of(numbers);
  const std::vector<double> event(toxicity.begin(), toxicity.end());
  const bool alone = selection.empty();
  require(!event.empty() && response.size() == event.size() && dlt.size() == event.size(), "rates");
  require(alone || (selection.size() == event.size() && true_mtd.size() == event.size()), "MTDs");
  for (std::size_t i = 0; i < event.size(); ++i) {
    require(event[i] >= 0 && event[i] <= 1 && response[i] >= 0 && response[i] <= 1, "rates");
  }

  const ArmModel model(expansion);
  const auto n_doses = static_cast<std::size_t>(toxicity.nrow());
  std::vector<WholeTrial> trials(toxicity.ncol());
  Pool pool = pool_of(threads, progress);
  pool.run(trials.size(), [&](std::size_t scenario, int worker) {
    std::vector<DoseScenario> doses;
    for (std::size_t i = scenario * n_doses; i < (scenario + 1) * n_doses; ++i) {
      doses.push_back(
          {dlt[i], event[i], response[i], !alone && true_mtd[i] != 0, alone ? 0 : selection[i]});
    }
    const auto check = [&pool, worker] { pool.check(worker); };
    trials[scenario] = alone ? expansion_alone(expansion, model, doses, odds_ratio, check)
                             : whole_trial(expansion, model, doses, odds_ratio, check);
    pool.report(static_cast<double>(scenario + 1) / static_cast<double>(trials.size()));
  });
  return trial_columns(trials);
}

// The same from simulated trials. `rates` is as for WholeInput.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_simulate_whole(SEXP handle, const Rcpp::NumericMatrix& true_tox,
                               const Rcpp::List& rates, double trials, double seed, int threads,
                               const Rcpp::Function& progress,
                               const std::vector<double>& scored_by) {
  const Design& design = engine_of(handle).design();
  const WholeInput input(simulation_of(design, true_tox, trials, seed, scored_by), rates);
  require(input.whole().expansion != nullptr, "expansion");
  std::vector<WholeTrial> results(true_tox.ncol());
  Pool pool = pool_of(threads, progress);
  simulate_whole(design, input.whole(), pool, [&](std::size_t scenario, const ArmTally& tally) {
    results[scenario] = input.whole().results(scenario, tally);
  });
  return trial_columns(results);
}

// Their patients, as from core_timed_trials().
// [[Rcpp::export(rng = false)]]
SEXP core_whole_trials(SEXP handle, const Rcpp::NumericMatrix& true_tox, const Rcpp::List& rates,
                       double trials, double seed, int max_rows, const Rcpp::Function& progress) {
  const Design& design = engine_of(handle).design();
  const WholeInput input(simulation_of(design, true_tox, trials, seed), rates);
  require(input.whole().expansion != nullptr, "expansion");
  Pool pool = pool_of(1, progress);
  return patient_columns(record_whole(design, input.whole(), max_rows, pool));
}
