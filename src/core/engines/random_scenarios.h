// The pseudo-uniform scenarios of Clertant and O'Quigley (2017).
#pragma once

#include <cstdint>
#include <vector>

namespace i3p3 {

// Scenario `number` of a seed: increasing toxicity rates, one per element of `rates`.
void random_scenario(std::int64_t seed, std::uint64_t number, double target,
                     std::vector<double>& rates);

}  // namespace i3p3
