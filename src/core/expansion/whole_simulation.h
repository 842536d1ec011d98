// Simulated trials from the first dose to the recommended dose, without a clock. They serve the
// rules that read the escalation's patients. The escalations are those of simulate(), as responses
// and arms have random numbers of their own.
#pragma once

#include <functional>

#include "core/engines/chunks.h"
#include "core/expansion/arm_tally.h"
#include "core/expansion/draws.h"
#include "core/trial/design.h"
#include "core/trial/patient_record.h"

namespace i3p3 {

struct WholeSimulation {
  Simulation simulation;
  ArmRates rates;
  const Expansion* expansion;  // null if the trial ends with its escalation

  WholeTrial results(std::size_t scenario, const ArmTally& tally) const;
};

// Calls finish(scenario, tally) for each scenario, on any thread but one at a time.
void simulate_whole(const Design& design, const WholeSimulation& whole, Pool& pool,
                    const std::function<void(std::size_t, const ArmTally&)>& finish);

// The same trials, patient by patient. Gives nothing when the escalations pass `max_rows`.
std::optional<std::vector<PatientRecord>> record_whole(const Design& design,
                                                       const WholeSimulation& whole,
                                                       std::size_t max_rows, Pool& pool);

// Keeps the trials of every scenario. make(scenario) gives a runner, whose record(number, records)
// adds the patients of one trial.
template <class Make>
std::optional<std::vector<PatientRecord>> record_all(const Simulation& simulation,
                                                     std::size_t max_rows, Make make) {
  std::vector<PatientRecord> records;
  std::size_t in_escalation = 0;
  for (std::size_t scenario = 0; scenario < simulation.scenarios.count; ++scenario) {
    auto runner = make(scenario);
    for (std::uint64_t number = 0; number < simulation.trials; ++number) {
      const std::size_t first = records.size();
      const auto [mtd, recommended] = runner.record(number, records);
      for (std::size_t i = first; i < records.size(); ++i) {
        PatientRecord& patient = records[i];
        patient.scenario = static_cast<int>(scenario);
        patient.trial = static_cast<int>(number);
        patient.mtd = mtd;
        patient.recommended = recommended;
        in_escalation += patient.expansion ? 0 : 1;
      }
      if (in_escalation > max_rows) return std::nullopt;
    }
  }
  return records;
}

}  // namespace i3p3
