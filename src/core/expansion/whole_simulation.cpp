#include "core/expansion/whole_simulation.h"

#include "core/engines/step_simulator.h"

namespace i3p3 {
namespace {

// Each arm enrols up to a look, and waits there, as the exact calculation assumes.
class UntimedTrials {
 public:
  UntimedTrials(const Design& design, const WholeSimulation& whole, std::size_t scenario,
                Pool& pool, int worker)
      : design_(design),
        rules_(*whole.expansion),
        true_tox_(whole.simulation.scenarios[scenario]),
        key_(seed_key(whole.simulation.seed, Purpose::kTrials)),
        responses_key_(seed_key(whole.simulation.seed, Purpose::kResponses)),
        escalation_(design, true_tox_, pool, worker) {
    const ArmRates rates = whole.rates.of_scenario(scenario, design.doses());
    with_dlt_ = rates.draws_with(true_tox_, design.doses());
    with_event_ = rates.draws_with(rates.event, design.doses());
  }

  void run(const Chunk& chunk, ArmTally& tally) {
    std::uint64_t number = chunk.first;
    escalation_.run_all(key_, chunk.first, chunk.end, [&](const Trial& trial) {
      const int recommended = expand(number++, trial, design_.select(trial), nullptr);
      tally.add(summaries_, recommended);
    });
  }

  std::pair<int, int> record(std::uint64_t number, std::vector<PatientRecord>& records) {
    int cohorts = 0;
    const auto add_cohort = [&](const Trial& trial, Counts cohort, const Step& /*step*/) {
      const int dose = trial.current;
      const Counts all = trial.at[dose];
      ++cohorts;
      for (int i = 0; i < cohort.n; ++i) {
        const bool dlt = i < cohort.dlt;
        const int place = dlt ? all.dlt - cohort.dlt + i : all.n - all.dlt - cohort.n + i;
        const auto [event, response] = outcomes_of(group_key(number, dose, dlt), dose, dlt, place);
        records.push_back({cohorts, dose, dlt ? Assessment::kDlt : Assessment::kNoDlt, response});
        records.back().event = event;
      }
    };
    const Trial& trial = escalation_.run(key_, number, add_cohort);
    const int mtd = design_.select(trial);
    return {mtd, expand(number, trial, mtd, &records)};
  }

 private:
  struct PlainArm {
    ArmState state;
    DoseSafety safety = DoseSafety::kClear;

    int size() const { return state.events.n; }
  };

  // Each dose has a sequence of draws for its patients with a DLT, and one for those without. The
  // arms' sequences come after them.
  std::uint64_t group_key(std::uint64_t number, int dose, bool dlt) const {
    return random_word(random_word(responses_key_, number), 2 * dose + (dlt ? 1 : 0));
  }

  // The monitored event and the response of one patient of the escalation.
  std::pair<bool, bool> outcomes_of(std::uint64_t key, int dose, bool dlt, int place) const {
    const std::uint64_t word = random_word(key, place);
    const bool response = with_dlt_[dose].responds(word, dlt);
    return {escalation_event(rules_, with_event_[dose], word, dlt, response), response};
  }

  void draw_earlier(std::uint64_t number, const Trial& trial, int mtd) {
    earlier_.assign(mtd + 1, {});
    for (int dose = 0; dose <= mtd; ++dose) {
      const Counts counts = trial.at[dose];
      for (const bool dlt : {false, true}) {
        const std::uint64_t key = group_key(number, dose, dlt);
        for (int place = 0; place < (dlt ? counts.dlt : counts.n - counts.dlt); ++place) {
          const auto [event, response] = outcomes_of(key, dose, dlt, place);
          earlier_[dose].add(rules_.choice, observed(event), observed(response));
        }
      }
    }
  }

  void enrol_up_to(int n, std::uint64_t key, ArmSummary& arm, std::vector<PatientRecord>* records) {
    const JointDraw& draw = with_event_[arm.dose];
    for (int place = arm.totals.dosed; place < n; ++place) {
      const std::uint64_t word = random_word(key, place);
      const bool event = draw.toxic(word);
      const bool response = draw.responds(word, event);
      arm.totals.events.seen += static_cast<int>(event);
      arm.totals.responses.seen += static_cast<int>(response);
      arm.evidence.add(rules_.choice, observed(event), observed(response));
      if (records == nullptr) continue;
      // Where the rules monitor another event, a DLT is independent of it.
      const bool dlt =
          rules_.monitors_dlt ? event : with_dlt_[arm.dose].toxic(random_word(word, 0));
      records->push_back({0, arm.dose, dlt ? Assessment::kDlt : Assessment::kNoDlt, response});
      records->back().expansion = true;
      records->back().event = event;
    }
    arm.totals.dosed = arm.totals.events.n = arm.totals.responses.n = n;
  }

  // Returns the recommended dose, and leaves the arms in `summaries_`.
  int expand(std::uint64_t number, const Trial& trial, int mtd,
             std::vector<PatientRecord>* records) {
    summaries_.clear();
    if (mtd == kNoDose) return kNoDose;
    draw_earlier(number, trial, mtd);
    rules_.plan_arms(mtd, earlier_, doses_);
    for (const int dose : doses_) summaries_.push_back(new_summary(rules_, dose, earlier_));
    arms_.assign(doses_.size(), {});
    for (const Look& look : rules_.bounds.looks()) {
      for (std::size_t i = 0; i < arms_.size(); ++i) {
        ArmSummary& arm = summaries_[i];
        if (is_closed(arm.status)) continue;
        enrol_up_to(look.n, group_key(number, kMaxDoses + static_cast<int>(i), false), arm,
                    records);
        arms_[i].state.status = status_at_look(look, arm.totals);
      }
      link_arms(arms_);
      // An arm keeps the reason for which it first closed.
      for (std::size_t i = 0; i < arms_.size(); ++i) {
        if (!is_closed(summaries_[i].status)) summaries_[i].status = arms_[i].state.status;
      }
    }
    return recommend_planned(rules_, summaries_);
  }

  const Design& design_;
  const Expansion& rules_;
  const double* true_tox_;
  std::uint64_t key_;
  std::uint64_t responses_key_;
  StepSimulator escalation_;
  std::vector<JointDraw> with_dlt_;
  std::vector<JointDraw> with_event_;

  std::vector<Evidence> earlier_;
  std::vector<int> doses_;
  std::vector<PlainArm> arms_;
  std::vector<ArmSummary> summaries_;
};

}  // namespace

WholeTrial WholeSimulation::results(std::size_t scenario, const ArmTally& tally) const {
  const Scenarios& scenarios = simulation.scenarios;
  const ArmRates own = rates.of_scenario(scenario, scenarios.doses);
  const TrueMtds truth = scenarios.truth(scenario);
  std::vector<DoseScenario> doses;
  doses.reserve(scenarios.doses);
  for (int dose = 0; dose < scenarios.doses; ++dose) {
    doses.push_back({scenarios[scenario][dose], own.event[dose],
                     own.response != nullptr ? own.response[dose] : 0, truth.is_mtd(dose), 0});
  }
  return tally.results(*expansion, doses, rates.odds_ratio);
}

void simulate_whole(const Design& design, const WholeSimulation& whole, Pool& pool,
                    const std::function<void(std::size_t, const ArmTally&)>& finish) {
  const auto work = [&](const Chunk& chunk) {
    ArmTally tally(design.doses());
    UntimedTrials(design, whole, chunk.scenario, pool, chunk.worker).run(chunk, tally);
    return tally;
  };
  tally_chunks(whole.simulation, design.rule().slow(), pool, work, finish);
}

std::optional<std::vector<PatientRecord>> record_whole(const Design& design,
                                                       const WholeSimulation& whole,
                                                       std::size_t max_rows, Pool& pool) {
  return record_all(whole.simulation, max_rows, [&](std::size_t scenario) {
    return UntimedTrials(design, whole, scenario, pool, 0);
  });
}

}  // namespace i3p3
