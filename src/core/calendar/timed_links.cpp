// What a simulated trial does only as one part among several.
#include "core/calendar/timed_runner.h"

namespace i3p3 {

// Moves to the day of the first dose, and returns false if there never is one. Accrual begins on
// that day. A part that had to wait opens after a review, as any later cohort does.
bool TimedRunner::await_opening() {
  bool reviewed = false;
  for (;;) {
    const Limit& limit = limits_->on(now_ + instant_);
    known_.set_limit(limit);
    const Wait wait = decider_.start(limit, *before_).wait;
    if (cleared_ != nullptr) cleared_->add(now_, running_clearance(0, before_->open, limit));
    course_.opened = course_.duration = course_.total_duration = now_;
    if (!before_->running()) {
      copy_state(*before_, *after_);
      return false;
    }
    if (wait == Wait::kNone && (reviewed || now_ == 0)) return true;
    reviewed = reviewed || wait == Wait::kNone;
    now_ = wait == Wait::kNone ? now_ + accrual_.review : limits_->next_change();
  }
}

int TimedRunner::mtd_within(const Limit& limit) const {
  const bool treated = known_.main() + known_.backfilled() > 0;
  return treated ? decider_.design().select(*after_, limit.allowed) : kNoDose;
}

// From the last outcome on, only the part's own limit can change what it has cleared.
void TimedRunner::note_ending() {
  const int open = after_->has_no_dose() ? 0 : after_->open;
  for (double day = course_.duration; day < kForever;) {
    const Limit limit = limits_ == nullptr ? Limit{} : limits_->on(day);
    cleared_->add(day, stopped_clearance(limit.final ? mtd_ : mtd_within(limit), open, limit));
    day = limits_ == nullptr ? kForever : limits_->next_change();
  }
}

}  // namespace i3p3
