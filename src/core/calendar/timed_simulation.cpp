#include "core/calendar/timed_simulation.h"

#include "core/calendar/arm_runner.h"

namespace i3p3 {
namespace {

// The escalation of one scenario, and then its expansion.
class WholeRunner {
 public:
  WholeRunner(const Design& design, const TimedSimulation& timed, std::size_t scenario, Pool& pool,
              int worker)
      : design_(design),
        rules_(timed.expansion),
        accrual_(timed.timing),
        key_(seed_key(timed.simulation.seed, Purpose::kTimedTrials)),
        rates_{timed.simulation.scenarios[scenario], own_rates(timed.true_event, scenario),
               own_rates(timed.true_response, scenario), timed.odds_ratio},
        escalation_(design, timed.timing, rates_.dlt, rates_.response, pool, worker) {
    if (rules_ != nullptr) arms_.emplace(*rules_, accrual_, design.doses(), rates_);
  }

  void run(std::uint64_t number, TimedTally& tally) {
    const std::uint64_t key = random_word(key_, number);
    const Trial& trial = escalation_.run(key, nullptr);
    const Ending ending = ending_of(design_, trial);
    Course course = escalation_.course();
    expand(key, ending.mtd, course);
    tally.add(ending, trial, course);
  }

  void record(std::uint64_t number, std::vector<PatientRecord>& records) {
    const std::uint64_t key = random_word(key_, number);
    const std::size_t first = records.size();
    const int mtd = design_.select(escalation_.run(key, &records));
    Course course = escalation_.course();
    int recommended = kNoDose;
    if (ArmRunner* arms = expand(key, mtd, course); arms != nullptr) {
      arms->record(records);
      ChoiceLimits limits;
      limits.fewest = fewest_in_arm(*rules_);
      recommended = recommend(*rules_, arms->summaries(), limits).dose;
    }
    for (std::size_t i = first; i < records.size(); ++i) {
      records[i].trial = static_cast<int>(number);
      records[i].mtd = mtd;
      records[i].recommended = recommended;
    }
  }

 private:
  const double* own_rates(const double* all, std::size_t scenario) const {
    return all != nullptr ? all + scenario * design_.doses() : nullptr;
  }

  // Returns null if the trial has no expansion.
  ArmRunner* expand(std::uint64_t key, int mtd, Course& course) {
    if (!arms_ || mtd == kNoDose) return nullptr;
    const double opens = course.duration + accrual_.review;
    rules_->plan_arms(mtd, doses_);
    course.total_duration = arms_->run(random_word(key, 3), doses_, opens);
    course.delays.review += accrual_.review;
    course.expansion = course.total_duration - opens;
    return &*arms_;
  }

  const Design& design_;
  const Expansion* rules_;
  Accrual accrual_;
  std::uint64_t key_;
  ArmRates rates_;
  TimedRunner escalation_;
  std::optional<ArmRunner> arms_;
  std::vector<int> doses_;
};

}  // namespace

void simulate_timed(const Design& design, const TimedSimulation& timed, Pool& pool,
                    const std::function<void(std::size_t, const TimedTally&)>& finish) {
  const Simulation& simulation = timed.simulation;
  const Accrual accrual(timed.timing);
  const auto work = [&](const Chunk& chunk) {
    TimedTally tally(design.doses(), simulation.scenarios.truth(chunk.scenario), accrual);
    WholeRunner runner(design, timed, chunk.scenario, pool, chunk.worker);
    for (std::uint64_t number = chunk.first; number < chunk.end; ++number) {
      runner.run(number, tally);
    }
    return tally;
  };
  tally_chunks(simulation, design.rule().slow(), pool, work, finish);
}

std::optional<std::vector<PatientRecord>> record_patients(const Design& design,
                                                          const TimedSimulation& timed,
                                                          std::size_t max_rows, Pool& pool) {
  const Simulation& simulation = timed.simulation;
  std::vector<PatientRecord> records;
  for (std::size_t scenario = 0; scenario < simulation.scenarios.count; ++scenario) {
    WholeRunner runner(design, timed, scenario, pool, 0);
    const std::size_t first = records.size();
    for (std::uint64_t number = 0; number < simulation.trials; ++number) {
      runner.record(number, records);
      if (records.size() > max_rows) return std::nullopt;
    }
    for (std::size_t i = first; i < records.size(); ++i) {
      records[i].scenario = static_cast<int>(scenario);
    }
  }
  return records;
}

}  // namespace i3p3
