#include "core/calendar/timed_runner.h"

#include <utility>

#include "core/calendar/pending_rule.h"

namespace i3p3 {
namespace {

Accrual accrual_for(const Decider& decider, const Settings& timing) {
  Accrual accrual(timing);
  accrual.halt = accrual.halt || decider.rolls();
  return accrual;
}

}  // namespace

TimedRunner::TimedRunner(const Design& design, const Settings& timing, const double* true_tox,
                         const ArmRates& rates, Pool& pool, int worker)
    : decider_(design, timing),
      accrual_(accrual_for(decider_, timing)),
      pool_(pool),
      worker_(worker),
      steps_per_check_(design.rule().slow() ? 8 : 1024),
      paced_(decider_.stagger().any() || accrual_.review > 0),
      kind_(accrual_.halt || paced_ ? Kind::kAny : decider_.kind()),
      instant_(kInstant * accrual_.window),
      known_(design.doses(), accrual_.window),
      outcomes_(accrual_, design.doses(), true_tox, rates, known_),
      start_(design.start()) {}

inline void TimedRunner::poll() {
  if (++steps_ < steps_per_check_) return;
  steps_ = 0;
  pool_.check(worker_);
}

inline void TimedRunner::begin_cohort() {
  const Design& design = decider_.design();
  const std::uint64_t choices = design.size_choices(*before_);
  const auto choice = choices > 1 ? static_cast<int>(draws_.draw() * choices >> 32U) : 0;
  size_ = design.cohort_size(*before_, choice);
  known_.begin_cohort(before_->next);
  if (accrual_.halt) keep_state();
}

[[gnu::noinline]] void TimedRunner::keep_state() { earlier_.push_back(*before_); }

[[gnu::noinline]] void TimedRunner::exclude_at_once(int dose) {
  if (decider_.excludes_at_once(*before_, known_.current(), dose, known_.treated(dose),
                                known_.finished(dose))) {
    exclude_from(*before_, dose);
  }
}

// Treats the next patients to arrive, and moves to the arrival after them.
template <Decider::Kind kKind>
inline void TimedRunner::treat(int patients, int dose, bool backfill) {
  const double* gap = arrivals_.take(patients);
  double now = now_;
  known_.add(patients, dose, backfill, [&] { return std::exchange(now, now + *gap++); });
  now_ = now;
  outcomes_.draw(patients, dose);
  if (halts<kKind>() && patients > 0) exclude_at_once(dose);
}

template <Decider::Kind kKind>
inline void TimedRunner::observe() {
  known_.set_now(now_);
  outcomes_.reveal(now_ + instant_, [&](int patient) {
    if (halts<kKind>()) exclude_at_once(known_.dose_of(patient));
  });
}

// With `halt`, every arrival gets the whole decision, as in a real trial. If nobody in the latest
// cohort is evaluable any more, that is the decision after the cohort before it.
[[gnu::noinline]] Wait TimedRunner::decide_as_advised() {
  const auto decide_on = [&](const Trial& before, const Known& known) {
    const TimedStep result = decider_.decide(before, known, *after_);
    may_fill_ = decider_.may_fill(known_.current(), &known == &known_, known, result, *after_);
    backfill_dose_ = decider_.backfill_dose(before, known, result.wait);
    return result.wait;
  };
  if (known_.cohort().n > 0 || size_ == 0) return decide_on(*before_, known_);
  Known known = known_;
  const int cohort = known.drop_empty_cohorts();
  if (cohort == 0) {
    may_fill_ = true;
    backfill_dose_ = kNoDose;
    return Wait::kCohort;
  }
  Trial before = earlier_[cohort - 1];
  exclude_from(before, before_->open);
  return decide_on(before, known);
}

template <Decider::Kind kKind>
inline Wait TimedRunner::decide() {
  const Wait wait = halts<kKind>() ? Wait::kNone : decider_.quick_wait<kKind>(*before_, known_);
  if (wait != Wait::kNone) return wait;
  poll();
  return halts<kKind>() ? decide_as_advised()
                        : decider_.step<kKind>(*before_, known_, *after_).wait;
}

// When follow-up alone ends this reason for waiting, or else `latest`.
[[gnu::flatten, gnu::noinline]] double TimedRunner::end_of(Wait wait, double latest) {
  const auto holds = [&](double time) {
    known_.set_now(time);
    return decide<Kind::kAny>() == wait;
  };
  if (holds(latest)) return latest;
  double early = now_;
  // A review can end on the day of an arrival, so its start is found to within an instant.
  for (int halvings = accrual_.review > 0 ? 32 : 16; halvings > 0; --halvings) {
    const double middle = (early + latest) / 2;
    (holds(middle) ? early : latest) = middle;
  }
  return latest;
}

// Brings the trial up to now, and sets `fills_`. Unless that holds, returns the decision's wait.
template <Decider::Kind kKind>
inline Wait TimedRunner::consider() {
  observe<kKind>();
  fills_ = known_.cohort().n < size_;
  if (fills_ && !halts<kKind>()) return Wait::kNone;
  const Wait wait = decide<kKind>();
  fills_ = fills_ && may_fill_;
  return fills_ ? Wait::kNone : wait;
}

// The first moment at which this wait might end, if that is before `latest`.
inline double TimedRunner::next_moment(Wait wait, double latest) {
  const double event = std::min(outcomes_.next_time(true), latest);
  return ends_with_time(wait) ? end_of(wait, event) : event;
}

// Goes from outcome to outcome up to the present arrival, to find when the committee could begin.
[[gnu::noinline]] void TimedRunner::find_opening() {
  const double arrival = std::exchange(now_, searched_to_);
  while (review_ends_ == kForever) {
    const Wait wait = consider<Kind::kAny>();
    if (wait == Wait::kNone && !fills_) review_ends_ = now_ + accrual_.review;
    if (now_ >= arrival) break;
    now_ = next_moment(wait, arrival);
  }
  now_ = searched_to_ = arrival;
}

bool TimedRunner::continues_cohort() const {
  return after_->next == known_.current() && decider_.continues_cohort(*after_, after_->next);
}

// What keeps back a patient for whom the design has a place. The DLT that ends titration is
// reviewed, although the patients who follow it are of the same cohort.
[[gnu::noinline]] Wait TimedRunner::wait_for_day() {
  const bool same_cohort = fills_ || continues_cohort();
  const bool reviewed = !fills_ && (!same_cohort || before_->phase == Phase::kTitrating);
  if (reviewed && accrual_.review > 0 && now_ + instant_ < review_ends_) {
    day_due_ = review_ends_;
    return Wait::kReview;
  }
  day_due_ = gap_ends_;
  return same_cohort && now_ + instant_ < gap_ends_ ? Wait::kStagger : Wait::kNone;
}

[[gnu::noinline]] void TimedRunner::stagger_next() {
  ++order_.dosed;
  gap_ends_ = last_dosed_ + decider_.stagger().gap_after(order_);
  searched_to_ = last_dosed_;
  review_ends_ = kForever;
}

// A patient has arrived, and cannot be enrolled. Moves on to the first moment at which one might
// be.
inline void TimedRunner::pause(Wait wait) {
  // If the counts alone make the trial wait, deciding again too early changes nothing.
  double event = outcomes_.next_time(accrual_.hold || !follows_from_counts(wait));
  if (wait >= Wait::kStagger) event = std::min(event, day_due_);
  require(std::isfinite(event), "a trial waits with nothing pending");
  if (accrual_.hold) {
    now_ = next_moment(wait, event);
    return;
  }
  // During a review, follow-up alone can open a place in the latest cohort again.
  const double until = ends_with_time(wait) || wait == Wait::kReview ? now_ : event - instant_;
  do {
    if (wait != Wait::kLastOutcomes) ++course_.turned_away;
    now_ += *arrivals_.take(1);
  } while (now_ < until);
}

// With `halt`, a planned stop is final only with the last outcome. Until then a patient can leave
// the latest cohort, and the advice would offer that place.
[[gnu::noinline]] bool TimedRunner::stop_is_final() const {
  return after_->status == Status::kNoSafeDose || known_.pending() == 0;
}

// Goes from arrival to arrival until one can join a main cohort, and backfills those who can be.
// Returns false if a decision ends enrolment instead.
template <Decider::Kind kKind>
inline bool TimedRunner::await_place() {
  for (;;) {
    if (is_paced<kKind>() && accrual_.review > 0) find_opening();
    Wait wait = consider<kKind>();
    if (wait == Wait::kNone) {
      if (!fills_ && !after_->running()) {
        if (!halts<kKind>() || stop_is_final()) return false;
        wait = Wait::kLastOutcomes;
        backfill_dose_ = kNoDose;
      } else if (is_paced<kKind>()) {
        wait = wait_for_day();
      }
      if (wait == Wait::kNone) break;
    }
    const double arrival = now_;
    const int dose =
        halts<kKind>() ? backfill_dose_ : decider_.backfill_dose(*before_, known_, wait);
    if (dose != kNoDose) {
      treat<kKind>(1, dose, true);
    } else {
      pause(wait);
    }
    delays_.of(wait) += now_ - arrival;
  }
  if (fills_) return true;
  if (is_paced<kKind>() && !continues_cohort()) {
    order_ = DosingOrder::of_new_cohort(*after_, after_->next);
    gap_ends_ = 0;
  }
  std::swap(before_, after_);
  begin_cohort();
  return true;
}

template <Decider::Kind kKind>
[[gnu::flatten, gnu::noinline]] void TimedRunner::conduct() {
  bool decided = false;  // did a decision end enrolment?
  begin_cohort();
  while (!decided) {
    // With `halt`, a place is filled only right after a decision that allows it.
    const int places = size_ - known_.cohort().n;
    const bool singly = halts<kKind>() || is_paced<kKind>();
    treat<kKind>(singly ? std::min(places, 1) : places, known_.current(), false);
    if (places > 0) {
      last_dosed_ = known_.start_of(known_.patients() - 1);
      course_.delays = delays_;
      if (is_paced<kKind>()) stagger_next();
    }
    if (decider_.full(known_) && accrual_.not_evaluable == 0) break;
    decided = !await_place<kKind>();
  }

  // The last step is taken again once every outcome is in. A stop for safety stands.
  const bool unsafe = decided && after_->status == Status::kNoSafeDose;
  course_.total_duration = course_.duration = outcomes_.last_time();
  course_.delays.window += course_.duration - last_dosed_;
  if (!decided || known_.pending() > 0) {
    now_ = course_.duration;
    observe<kKind>();
    decide<kKind>();
  }
  if (unsafe) after_->status = Status::kNoSafeDose;
}

const Trial& TimedRunner::run(std::uint64_t key, std::vector<PatientRecord>* records) {
  arrivals_.start(random_word(key, 0));
  draws_ = Stream(key, 1);
  outcomes_.start(random_word(key, 2), records);
  now_ = 0;
  course_ = {};
  delays_ = {};
  order_ = {};
  known_.clear();
  earlier_.clear();
  copy_state(start_, *before_);

  switch (kind_) {
    case Kind::kAny:
      conduct<Kind::kAny>();
      break;
    case Kind::kIntervalWaits:
      conduct<Kind::kIntervalWaits>();
      break;
    case Kind::kTiteBoin:
      conduct<Kind::kTiteBoin>();
      break;
  }
  course_.not_evaluable = outcomes_.not_evaluable();
  course_.backfilled = known_.backfilled();
  after_->patients = narrow(known_.main() + known_.backfilled());
  return *after_;
}

}  // namespace i3p3
