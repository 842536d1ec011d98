// Time-to-event BOIN (Yuan et al., 2018), with pending outcomes imputed.
#pragma once

#include <limits>

#include "core/calendar/known.h"
#include "core/calendar/ruling.h"

namespace i3p3 {

// One row of the protocol's table. The estimate falls as the pending patients' shares of the
// window add up, so each boundary on it is a bound on that sum.
struct TiteCell {
  static constexpr double kFar = std::numeric_limits<double>::infinity();

  bool waits = false;
  double escalate_from = kFar;
  double deescalate_to = -kFar;

  Decision at(double followed) const {
    if (!above(followed, deescalate_to)) return Decision::kDeescalate;
    return below(followed, escalate_from) ? Decision::kStay : Decision::kEscalate;
  }
};

class TiteBoin {
 public:
  TiteBoin(const Settings& timing, double target)
      : target_(target),
        escalate_(timing.number("boundaries", 0)),
        deescalate_(timing.number("boundaries", 1)) {}

  // For counts with at least one patient pending, that do not exclude the dose.
  TiteCell cell(Counts treated, int pending) const {
    const double rate = treated.rate();
    if (!below(rate, deescalate_)) return {false, TiteCell::kFar, TiteCell::kFar};
    if (2 * pending > treated.n) return {true};
    const double per_dlt = 1 / odds(treated, pending);
    const auto bound = [&](double boundary) {
      return pending - (boundary * treated.n - treated.dlt) * per_dlt;
    };
    if (below(rate, target_)) return {false, bound(escalate_)};
    return {false, TiteCell::kFar, bound(deescalate_)};
  }

  double estimate(const Known& known) const {
    const Counts treated = known.treated(known.current());
    const int pending = known.pending_at(known.current());
    return (treated.dlt + (pending - followed(known)) * odds(treated, pending)) / treated.n;
  }

  void decide(const Known& known, Ruling& ruling) const {
    const TiteCell row = cell(known.treated(known.current()), known.pending_at(known.current()));
    if (row.waits) {
      ruling.wait = Wait::kMostPending;
    } else {
      ruling.own = row.at(followed(known));
    }
  }

 private:
  // q / (1 - q), where q = (DLTs + target / 2) / (finished + 1).
  double odds(Counts treated, int pending) const {
    const double dlts = treated.dlt + target_ / 2;
    return dlts / (treated.n - pending + 1 - dlts);
  }

  static double followed(const Known& known) {
    double sum = 0;
    for (const Known::Pending& patient : known.pending()) {
      sum += patient.dose == known.current() ? known.followed(patient) : 0;
    }
    return sum;
  }

  double target_;
  double escalate_;
  double deescalate_;
};

}  // namespace i3p3
