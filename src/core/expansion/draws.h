// A simulated patient's toxicity and response, from one random word.
#pragma once

#include <cmath>

#include "core/expansion/expansion.h"
#include "core/support/random.h"

namespace i3p3 {

class JointDraw {
 public:
  JointDraw(double toxicity, double response, double odds_ratio) : toxic_(draws_below(toxicity)) {
    const JointOutcomes p = outcome_probabilities(toxicity, response, odds_ratio);
    const auto given = [&](double joint, double other, double alone) {
      return draws_below(odds_ratio == 1 || other <= 0 ? alone : joint / other);
    };
    responds_ = {given(p.response_only, 1 - toxicity, response), given(p.both, toxicity, response)};
    toxic_given_ = {given(p.tox_only, 1 - response, toxicity), given(p.both, response, toxicity)};
  }

  bool toxic(std::uint64_t word) const { return first_draw(word) < toxic_; }
  // A patient whose second draw is below this responds.
  std::uint64_t response_cut(bool toxic) const { return responds_[toxic ? 1 : 0]; }
  bool responds(std::uint64_t word, bool toxic) const {
    return second_draw(word) < response_cut(toxic);
  }
  // For a patient whose response has been drawn first.
  bool toxic_given(std::uint64_t word, bool response) const {
    return first_draw(word) < toxic_given_[response ? 1 : 0];
  }

 private:
  std::uint64_t toxic_;
  // Each without the other outcome, and with it.
  std::array<std::uint64_t, 2> responds_{};
  std::array<std::uint64_t, 2> toxic_given_{};
};

// The true rates beyond those of DLTs. Each array is laid out as the scenarios are.
struct ArmRates {
  const double* response = nullptr;  // null if responses are not simulated
  const double* event = nullptr;     // what the expansion monitors; DLTs without one
  double odds_ratio = 1;

  ArmRates of_scenario(std::size_t scenario, int doses) const {
    const std::size_t first = scenario * doses;
    return {response != nullptr ? response + first : nullptr, event + first, odds_ratio};
  }

  // For each dose, a response beside a toxicity with these `rates`.
  std::vector<JointDraw> draws_with(const double* rates, int doses) const {
    std::vector<JointDraw> draws;
    draws.reserve(doses);
    for (int dose = 0; dose < doses; ++dose) {
      draws.emplace_back(rates[dose], response != nullptr ? response[dose] : 0, odds_ratio);
    }
    return draws;
  }
};

// The monitored event of a patient of the escalation. Another event is tied to the response as it
// is in the expansion.
inline bool escalation_event(const Expansion& rules, const JointDraw& draw, std::uint64_t word,
                             bool dlt, bool response) {
  return rules.monitors_dlt ? dlt : draw.toxic_given(random_word(word, 1), response);
}

}  // namespace i3p3
