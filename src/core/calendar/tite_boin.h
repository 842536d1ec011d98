// Time-to-event BOIN (Yuan et al., 2018), with pending outcomes imputed.
#pragma once

#include <limits>

#include "core/calendar/known.h"
#include "core/calendar/timed_step.h"

namespace i3p3 {

// One row of the protocol's table. The estimate falls as the pending patients' shares of the
// window add up, so each boundary on it is a bound on that sum.
struct TiteCell {
  static constexpr double kFar = std::numeric_limits<double>::infinity();

  bool waits = false;
  double escalate_from = kFar;
  double deescalate_to = -kFar;

  Decision at(double followed) const {
    return static_cast<Decision>(static_cast<int>(below(followed, escalate_from)) +
                                 static_cast<int>(!above(followed, deescalate_to)));
  }

  // The next sum at which the decision is another. It is clear of the tolerance on either bound.
  double changes_at(double followed) const {
    if (!above(followed, deescalate_to)) return deescalate_to + 2 * kTolerance;
    if (below(followed, escalate_from)) return escalate_from;
    return kFar;
  }
};

class TiteBoin {
 public:
  TiteBoin(const Settings& timing, double target)
      : target_(target),
        escalate_(timing.number("boundaries", 0)),
        deescalate_(timing.number("boundaries", 1)) {}

  // These two are for counts with at least one patient pending, that do not exclude the dose.
  bool waits(Counts treated, int pending) const {
    return 2 * pending > treated.n && below(treated.rate(), deescalate_);
  }

  TiteCell cell(Counts treated, int pending) const {
    if (waits(treated, pending)) return {true};
    const double rate = treated.rate();
    const bool low = below(rate, std::min(target_, deescalate_));
    const double spare = (low ? escalate_ : deescalate_) * treated.n - treated.dlt;
    const double bound = pending - spare * clear_per_dlt(treated, pending);
    if (low) return {false, bound};
    if (below(rate, deescalate_)) return {false, TiteCell::kFar, bound};
    return {false, TiteCell::kFar, TiteCell::kFar};
  }

  double estimate(const Known& known) const {
    const int dose = known.current();
    const Counts treated = known.treated(dose);
    const int pending = known.pending_at(dose);
    const double unseen = pending - known.followed_at(dose);
    return (treated.dlt + unseen / clear_per_dlt(treated, pending)) / treated.n;
  }

  void decide(const Known& known, TimedStep& result) const {
    const int dose = known.current();
    const TiteCell row = cell(known.treated(dose), known.pending_at(dose));
    if (row.waits) result.wait = Wait::kMostPending;
    result.own = row.at(known.followed_at(dose));
  }

  // The share of the window after which follow-up alone changes that decision.
  double stands_for(const Known& known) const {
    const int dose = known.current();
    const int pending = known.pending_at(dose);
    if (pending == 0) return TiteCell::kFar;
    const double followed = known.followed_at(dose);
    return (cell(known.treated(dose), pending).changes_at(followed) - followed) / pending;
  }

 private:
  // (1 - q) / q, where q = (DLTs + target / 2) / (finished + 1).
  double clear_per_dlt(Counts treated, int pending) const {
    const double dlts = treated.dlt + target_ / 2;
    return (treated.n - pending + 1 - dlts) / dlts;
  }

  double target_;
  double escalate_;
  double deescalate_;
};

}  // namespace i3p3
