// How often each (n, dlt) at the current dose leads to each decision.
#pragma once

#include <map>
#include <utility>

#include "core/engines/simulate.h"

namespace i3p3 {

// By (n, dlt): expected E, S and D decisions per trial, averaged over the scenarios.
using Frequencies = std::map<std::pair<int, int>, std::array<double, 3>>;

// Gives nothing when the graph's size would pass `max_size`.
std::optional<Frequencies> exact_frequencies(const Design& design, const Scenarios& scenarios,
                                             std::size_t max_size, Pool& pool);

Frequencies simulated_frequencies(const Design& design, const Simulation& simulation, Pool& pool);

}  // namespace i3p3
