// The counts at which an arm of an expansion closes, for toxicity or for futility.
#pragma once

#include <optional>
#include <vector>

#include "core/trial/settings.h"

namespace i3p3 {

inline constexpr int kMaxArms = 4;
inline constexpr int kMaxArmSize = 250;

// The bounds for `n` patients. One that no count can reach is n + 1 for toxicity, and -1 for
// futility.
struct Look {
  int n;
  int toxic_at;   // this many events or more
  int futile_at;  // this many responses or fewer

  bool is_toxic(int events) const { return events >= toxic_at; }
  bool is_futile(int responses) const { return responses <= futile_at; }
};

class Bounds {
 public:
  explicit Bounds(const Settings& settings);

  // The planned looks, in order. The last is the size of an arm.
  const std::vector<Look>& looks() const { return looks_; }
  int arm_size() const { return looks_.back().n; }

  // The same rules for any number of patients. A protocol's own bounds say nothing of other
  // numbers. There the bound for toxicity is that of the next look that has one or, past the last
  // look, the same share of the patients; there is none for futility.
  Look at(int n) const;

  bool limits_toxicity() const {
    return own_toxic_.empty() ? tox_limit_ && tox_cutoff_ != 1.0 : any_of(own_toxic_);
  }
  // Can toxicity still close an arm of `n` patients? Own bounds may end before the last look.
  bool limits_toxicity_after(int n) const;
  bool limits_futility() const {
    return own_futile_.empty() ? response_limit_ && futility_cutoff_ < 1.0 : any_of(own_futile_);
  }

  // These read true rates.
  bool too_toxic(double rate) const { return tox_limit_ && above(rate, *tox_limit_); }
  bool too_weak(double rate) const { return response_limit_ && below(rate, *response_limit_); }

 private:
  // A count for each look, or NaN. Empty where the bound is calculated.
  using OwnBounds = std::vector<double>;
  static bool any_of(const OwnBounds& counts);

  int own_toxic_at(int n) const;
  int toxic_at(int n) const;
  int futile_at(int n) const;

  std::optional<double> tox_limit_;
  std::optional<double> tox_cutoff_;
  std::optional<double> pocock_level_;  // replaces the cutoff
  std::optional<double> response_limit_;
  std::optional<double> futility_cutoff_;
  OwnBounds own_toxic_;
  OwnBounds own_futile_;
  std::vector<Look> looks_;
};

// A probability that the settings may leave empty.
std::optional<double> optional_probability(const Settings& settings, const char* name);

}  // namespace i3p3
