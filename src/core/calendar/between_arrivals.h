// What TimedRunner finds between two arrivals: when a wait ends, when the committee could begin,
// and when the clearance changes. It is in a header so that it can be compiled into the trial's
// loop.
#pragma once

#include "core/calendar/timed_runner.h"

namespace i3p3 {

// Halvings of the time to the next event. A review can end on the day of an arrival, and another
// part can have one on any day, so their moments need the finer search.
inline constexpr int kToAnInstant = 32;
inline constexpr int kToMinutes = 16;

// The next outcome, which may be too early unless `exact`, or the next change of the limit.
template <class Form>
inline double TimedRunner::next_event(bool exact) {
  const double outcome = outcomes_.next_time(exact);
  return follows<Form>() ? std::min(outcome, limits_->next_change()) : outcome;
}

// When follow-up alone ends what holds now, or else `latest`.
template <class Holds>
double TimedRunner::end_of(Holds holds, double latest, int halvings) {
  const auto holds_at = [&](double time) {
    known_.set_now(time);
    return holds();
  };
  if (known_.pending() == 0 || holds_at(latest)) return latest;
  for (double early = now_; halvings > 0; --halvings) {
    const double middle = (early + latest) / 2;
    (holds_at(middle) ? early : latest) = middle;
  }
  return latest;
}

// After consider() has given `wait`.
inline Clearance TimedRunner::clearance(Wait wait) const {
  const Limit& limit = known_.limit();
  const bool decided = wait == Wait::kNone && !fills_;
  const Trial& trial = decided ? *after_ : *before_;
  const int open = trial.has_no_dose() ? 0 : trial.open;
  if (decided && !trial.running() && known_.pending() == 0) {
    return stopped_clearance(mtd_within(limit), open, limit);
  }
  if (decided && trial.running() && trial.current != kNoDose) {
    return running_clearance(trial.next, open, limit);
  }
  const bool has_decided = known_.main() > known_.cohort().n;
  return running_clearance(has_decided ? known_.current() : 0, open, limit);
}

// After consider() has given `wait`, the first moment at which it might give something else. Where
// follow-up alone can do that, the search ends at the `arrival`.
template <class Form>
inline double TimedRunner::next_look(Wait wait, double arrival) {
  const bool only_outcomes = !halts<Form>() && !decider_.backfill() && accrual_.not_evaluable == 0;
  if (wait == Wait::kCohort && only_outcomes) {
    return std::min(outcomes_.last_time(), follows<Form>() ? limits_->next_change() : kForever);
  }
  const double event = next_event<Form>(true);
  if (known_.pending() == 0) return event;
  const bool decided = wait == Wait::kNone && !fills_;
  const bool may_change = decided && leads<Form>() && decider_.decides_early<Form::kKind>();
  if (!may_change && !ends_with_time(wait)) return event;
  // TITE-BOIN's table gives the moment. For the other rules it is found by a search.
  if (decider_.imputes<Form::kKind>()) {
    const double days = decider_.tite_boin()->stands_for(known_) * accrual_.window;
    return std::min(event, now_ + std::max(days, instant_));
  }
  if (!decided) return end_of_wait(wait, std::min(event, arrival), kToAnInstant);
  const auto stands = [&] {
    const Wait later = decide<Form>();
    const bool fills = halts<Form>() && may_fill_ && known_.cohort().n < size_;
    return !fills && clearance(later) == cleared_->last();
  };
  return end_of(stands, std::min(event, arrival), kToAnInstant);
}

// Goes from event to event up to the present arrival, to find when the committee could begin, and
// when the clearance changed. A leading part is then as consider() would leave it, with `looked_`
// as its wait.
template <class Form>
inline void TimedRunner::look_back() {
  const double arrival = now_;
  while (look_at_ <= arrival + instant_ && (leads<Form>() || review_ends_ == kForever)) {
    now_ = std::min(look_at_, arrival);
    const Wait wait = looked_ = consider<Form>();
    if (is_paced<Form>() && wait == Wait::kNone && !fills_) {
      review_ends_ = std::min(review_ends_, now_ + accrual_.review);
    }
    if (leads<Form>()) cleared_->add(now_, clearance(wait));
    look_at_ = now_;
    if (now_ == arrival) break;
    look_at_ = next_look<Form>(wait, arrival);
  }
  now_ = arrival;
}

}  // namespace i3p3
