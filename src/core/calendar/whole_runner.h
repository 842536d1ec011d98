// One simulated trial in calendar time, or one part of it, from its first dose to its recommended
// dose.
#pragma once

#include "core/calendar/arm_runner.h"
#include "core/calendar/timed_tally.h"
#include "core/expansion/whole_simulation.h"

namespace i3p3 {

struct TimedSimulation : WholeSimulation {
  Settings timing;
  // Are the expansion's results wanted, beside its duration? Only then is a response in the
  // escalation tied to the patient's DLT.
  bool tallies_arms;
};

struct Tallies {
  TimedTally timed;
  ArmTally arms;

  Tallies(const Design& design, const TimedSimulation& simulation, std::size_t scenario)
      : timed(design.doses(), simulation.simulation.scenarios.truth(scenario),
              Accrual(simulation.timing)),
        arms(design.doses()) {}

  std::uint64_t trials() const { return timed.trials(); }
  void merge(const Tallies& other) {
    timed.merge(other.timed);
    arms.merge(other.arms);
  }
};

// The escalation of one scenario, and then its expansion.
class WholeRunner {
 public:
  WholeRunner(const Design& design, const TimedSimulation& timed, std::size_t scenario, Links links,
              Pool& pool, int worker)
      : design_(design),
        limits_(links.limits),
        rules_(timed.expansion),
        tallies_arms_(timed.tallies_arms),
        accrual_(timed.timing),
        key_(seed_key(timed.simulation.seed, Purpose::kTimedTrials)),
        rates_(timed.rates.of_scenario(scenario, design.doses())),
        escalation_(design, timed.timing, timed.simulation.scenarios[scenario],
                    {rates_.response, nullptr, tallies_arms_ ? rates_.odds_ratio : 1}, links, pool,
                    worker) {
    if (rules_ == nullptr) return;
    arms_.emplace(*rules_, accrual_, design.doses(), timed.simulation.scenarios[scenario], rates_);
    with_event_ = rates_.draws_with(rates_.event, design.doses());
  }

  Course run(std::uint64_t number, Tallies& tallies) {
    const std::uint64_t key = random_word(key_, number);
    const Trial& trial = escalation_.run(key, nullptr);
    const Ending ending = ending_of(trial.at.data(), trial.doses, escalation_.mtd(),
                                    trial.status == Status::kNoSafeDose);
    Course course = escalation_.course();
    ArmRunner* arms = expand(key, ending.mtd, course);
    tallies.timed.add(ending, trial, course);
    if (tallies_arms_) {
      const int recommended = choose(arms);
      tallies.arms.add(summaries_, recommended);
    }
    return course;
  }

  // The escalation alone, for what it clears.
  void lead(std::uint64_t number) { escalation_.run(random_word(key_, number), nullptr); }
  bool has_opened() const { return escalation_.known().patients() > 0; }

  std::pair<int, int> record(std::uint64_t number, std::vector<PatientRecord>& records) {
    const std::uint64_t key = random_word(key_, number);
    const std::size_t first = records.size();
    escalation_.run(key, &records);
    const int mtd = escalation_.mtd();
    for (std::size_t i = first; rules_ != nullptr && i < records.size(); ++i) {
      records[i].event = event_of(static_cast<int>(i - first));
      records[i].event_length = records[i].length;
    }
    Course course = escalation_.course();
    ArmRunner* arms = expand(key, mtd, course);
    if (arms != nullptr) arms->record(records);
    return {mtd, choose(arms)};
  }

 private:
  bool event_of(int patient) const {
    const Known& known = escalation_.known();
    const Outcomes& outcomes = escalation_.outcomes();
    return escalation_event(*rules_, with_event_[known.dose_of(patient)], outcomes.word_of(patient),
                            known.outcome_of(patient) == Assessment::kDlt,
                            outcomes.responded(patient));
  }

  // What is known on `day` of the escalation's patients, if a rule reads that.
  const std::vector<Evidence>& earlier_on(double day) {
    if (!rules_->reads_escalation()) return earlier_;
    const Known& known = escalation_.known();
    earlier_.assign(design_.doses(), {});
    for (int patient = 0; patient < known.patients(); ++patient) {
      const double days = day + kInstant * accrual_.window - known.start_of(patient);
      Evidence& evidence = earlier_[known.dose_of(patient)];
      if (known.outcome_of(patient) != Assessment::kNotEvaluable) {
        const Observation response = observed(escalation_.outcomes().responded(patient));
        evidence.add(rules_->choice, observed(event_of(patient)),
                     days < accrual_.response_days ? Observation::kPending : response);
      } else if (days >= accrual_.window) {
        evidence.add(rules_->choice, Observation::kNotCounted, rules_->unassessed());
      }
    }
    return earlier_;
  }

  // Returns null if the trial has no expansion.
  ArmRunner* expand(std::uint64_t key, int mtd, Course& course) {
    if (!arms_ || mtd == kNoDose) return nullptr;
    // The MTD is provisional until the leading parts have ended.
    const double settled = std::max(course.duration, limits_ == nullptr ? 0 : limits_->last_day());
    const double opens = settled + accrual_.review;
    course.delays.held += settled - course.duration;
    rules_->plan_arms(mtd, earlier_on(opens), doses_);
    course.total_duration = arms_->run(random_word(key, 3), doses_, opens);
    course.delays.review += accrual_.review;
    course.expansion = course.total_duration - opens;
    return &*arms_;
  }

  // Returns the recommended dose, and leaves the arms in `summaries_`.
  int choose(ArmRunner* arms) {
    summaries_.clear();
    if (arms == nullptr) return kNoDose;
    arms->summarise(earlier_on(kForever), summaries_);
    return recommend_planned(*rules_, summaries_);
  }

  const Design& design_;
  const Timeline<Limit>* limits_;
  const Expansion* rules_;
  bool tallies_arms_;
  Accrual accrual_;
  std::uint64_t key_;
  ArmRates rates_;
  TimedRunner escalation_;
  std::optional<ArmRunner> arms_;
  std::vector<JointDraw> with_event_;
  std::vector<Evidence> earlier_;
  std::vector<int> doses_;
  std::vector<ArmSummary> summaries_;
};

}  // namespace i3p3
