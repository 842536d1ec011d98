// A simulated patient's toxicity and response, from one random word.
#pragma once

#include "core/expansion/choice.h"
#include "core/support/random.h"

namespace i3p3 {

class JointDraw {
 public:
  JointDraw(double toxicity, double response, double odds_ratio) : toxic_(draws_below(toxicity)) {
    const JointOutcomes p = outcome_probabilities(toxicity, response, odds_ratio);
    const auto given = [&](double joint, double margin) {
      return draws_below(odds_ratio == 1 || margin <= 0 ? response : joint / margin);
    };
    responds_ = {given(p.response_only, 1 - toxicity), given(p.both, toxicity)};
  }

  bool toxic(std::uint64_t word) const { return first_draw(word) < toxic_; }
  bool responds(std::uint64_t word, bool toxic) const {
    return second_draw(word) < responds_[static_cast<std::size_t>(toxic)];
  }

 private:
  std::uint64_t toxic_;
  std::array<std::uint64_t, 2> responds_{};  // without toxicity, and with it
};

}  // namespace i3p3
