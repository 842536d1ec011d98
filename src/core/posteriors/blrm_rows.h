// The BLRM's log posterior along several rows at once, each with its own b.
#pragma once

#include "core/posteriors/blrm_data.h"
#include "core/support/floats.h"

namespace i3p3 {

// A patient's likelihood is exp(-|eta|) or 1, over 1 + exp(-|eta|). The divisors are multiplied
// together, so that no logarithm is needed. The product of this many stays in range.
inline constexpr int kMostScreened = 110;

template <class Lanes>
class BlrmRows {
 public:
  // Without the prior of b, the density is exp(exponent) / divisor.
  struct Terms {
    Lanes exponent;
    Lanes divisor;
    // Of the log density:
    Lanes slope;      // in a
    Lanes curvature;  // minus the second derivative in a
    Lanes by_beta;    // the slope in exp(b)

    Lanes rough_value() const { return exponent - rough_log(divisor); }
  };

  explicit BlrmRows(const BlrmData& data)
      : count_(static_cast<int>(data.groups().size())), precision_(data.precision()) {
    for (int i = 0; i < count_; ++i) {
      const BlrmData::Group& group = data.groups()[i];
      groups_[i].log_dose = group.log_dose;
      groups_[i].n = group.n;
      groups_[i].dlt = group.dlt;
    }
    for (int bit = 64; bit > 0; bit /= 2) {
      order_[steps_] = kSquare;
      steps_ += static_cast<int>(steps_ > 0);
      for (int i = 0; i < count_; ++i) {
        order_[steps_] = i;
        steps_ += static_cast<int>((static_cast<int>(data.groups()[i].n) & bit) != 0);
      }
    }
  }

  // Moves to other rows, to be evaluated first at `a`. `centre` is the prior mean of a.
  void move_to(const Lanes& beta, const Lanes& centre, const Lanes& a) {
    beta_ = beta;
    centre_ = centre;
    anchor_at(a);
  }

  Terms at(const Lanes& a) {
    if ((max(a - anchor_, anchor_ - a) > kReach).any()) anchor_at(a);
    const Lanes shift = a - anchor_;
    const Lanes up = exp(shift);
    const Lanes down = 1 / up;
    const Lanes pull = precision_ * (centre_ - a);
    Terms sum{0.5 * pull * (a - centre_), 1, pull, precision_, 0};
    for (int i = 0; i < count_; ++i) {
      Group& group = groups_[i];
      const Lanes eta = group.eta + shift;
      const Lanes odds = min(group.odds * up, group.inverse * down);
      group.divisor = 1 + odds;
      const Lanes likelier = 1 / group.divisor;
      const Lanes expected = group.n * likelier;
      const Lanes residual = group.dlt - expected * choose(eta > 0, 1, odds);
      sum.exponent += eta * (group.dlt - choose(eta > 0, group.n, 0));
      sum.slope += residual;
      sum.curvature += expected * likelier * odds;
      sum.by_beta += residual * group.log_dose;
    }
    for (int step = 0; step < steps_; ++step) {
      const int i = order_[step];
      sum.divisor = sum.divisor * (i == kSquare ? sum.divisor : groups_[i].divisor);
    }
    return sum;
  }

 private:
  // A move along a row multiplies all its odds by one factor. They are kept for an anchor within
  // this reach. One that is cut off there is too far from 1 to matter anywhere in reach.
  static constexpr double kReach = 20;
  static constexpr int kSquare = -1;

  struct Group {
    Lanes log_dose;
    Lanes n;
    Lanes dlt;
    // At the anchor:
    Lanes eta;
    Lanes odds;
    Lanes inverse;
    Lanes divisor;  // at the latest point, for one patient
  };

  void anchor_at(const Lanes& a) {
    anchor_ = a;
    for (int i = 0; i < count_; ++i) {
      Group& group = groups_[i];
      group.eta = a + beta_ * group.log_dose;
      group.odds = exp(clamp(group.eta, -2 * kReach, 2 * kReach));
      group.inverse = 1 / group.odds;
    }
  }

  int count_;
  Lanes precision_;
  Lanes beta_;
  Lanes centre_;
  Lanes anchor_;
  std::array<Group, kMaxDoses> groups_;
  // All the groups' powers by one run of squaring: the group to multiply by at each step.
  std::array<int, kMostScreened + 9> order_;
  int steps_ = 0;
};

}  // namespace i3p3
