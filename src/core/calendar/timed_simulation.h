// Many timed trials over many scenarios.
#pragma once

#include <functional>
#include <optional>

#include "core/calendar/timed_tally.h"
#include "core/engines/chunks.h"
#include "core/expansion/expansion.h"

namespace i3p3 {

struct TimedSimulation {
  Simulation simulation;
  Settings timing;
  // The rates are laid out as the scenarios are.
  const double* true_response;           // or null
  const Expansion* expansion = nullptr;  // null if the trial ends with its escalation
  const double* true_event = nullptr;    // what that monitors
  double odds_ratio = 1;
};

// Calls finish(scenario, tally) for each scenario, on any thread but one at a time.
void simulate_timed(const Design& design, const TimedSimulation& timed, Pool& pool,
                    const std::function<void(std::size_t, const TimedTally&)>& finish);

// The same trials, patient by patient. Gives nothing when they pass `max_rows`.
std::optional<std::vector<PatientRecord>> record_patients(const Design& design,
                                                          const TimedSimulation& timed,
                                                          std::size_t max_rows, Pool& pool);

}  // namespace i3p3
