// Many timed trials over many scenarios.
#pragma once

#include <functional>
#include <optional>

#include "core/calendar/timed_tally.h"
#include "core/expansion/whole_simulation.h"

namespace i3p3 {

struct TimedSimulation : WholeSimulation {
  Settings timing;
  // Are the expansion's results wanted, beside its duration? Only then is a response in the
  // escalation tied to the patient's DLT.
  bool tallies_arms;
};

// Calls finish(scenario, tally, arms) for each scenario, on any thread but one at a time.
void simulate_timed(
    const Design& design, const TimedSimulation& timed, Pool& pool,
    const std::function<void(std::size_t, const TimedTally&, const ArmTally&)>& finish);

// The same trials, patient by patient. Gives nothing when the escalations pass `max_rows`.
std::optional<std::vector<PatientRecord>> record_patients(const Design& design,
                                                          const TimedSimulation& timed,
                                                          std::size_t max_rows, Pool& pool);

}  // namespace i3p3
