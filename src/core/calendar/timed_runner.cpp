#include "core/calendar/timed_runner.h"

#include <utility>

#include "core/calendar/between_arrivals.h"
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
                         const ArmRates& rates, Links links, Pool& pool, int worker)
    : decider_(design, timing),
      accrual_(accrual_for(decider_, timing)),
      pool_(pool),
      limits_(links.limits),
      cleared_(links.cleared),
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
  if (accrual_.halt || (limits_ != nullptr && accrual_.not_evaluable > 0)) keep_state();
}

[[gnu::noinline]] void TimedRunner::keep_state() { earlier_.push_back(*before_); }

[[gnu::noinline]] void TimedRunner::exclude_at_once(int dose) {
  if (decider_.excludes_at_once(*before_, known_.current(), dose, known_.treated(dose),
                                known_.finished(dose))) {
    exclude_from(*before_, dose);
  }
}

// Treats the next patients to arrive, and moves to the arrival after them.
template <class Form>
inline void TimedRunner::treat(int patients, int dose, bool backfill) {
  const double* gap = arrivals_.take(patients);
  double now = now_;
  known_.add(patients, dose, backfill, [&] { return std::exchange(now, now + *gap++); });
  now_ = now;
  outcomes_.draw(patients, dose);
  if (halts<Form>() && patients > 0) exclude_at_once(dose);
}

template <class Form>
inline void TimedRunner::observe() {
  known_.set_now(now_);
  if (follows<Form>()) known_.set_limit(limits_->on(now_ + instant_));
  outcomes_.reveal(now_ + instant_, [&](int patient) {
    if (halts<Form>()) exclude_at_once(known_.dose_of(patient));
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
    may_fill_ = known_.current() < known_.limit().allowed;
    backfill_dose_ = kNoDose;
    return may_fill_ ? Wait::kCohort : decider_.start(known_.limit(), *after_).wait;
  }
  Trial before = earlier_[cohort - 1];
  exclude_from(before, before_->open);
  return decide_on(before, known);
}

template <class Form>
inline Wait TimedRunner::decide() {
  const bool as_advised = halts<Form>() || (follows<Form>() && known_.cohort().n == 0 && size_ > 0);
  const Wait wait = as_advised ? Wait::kNone : decider_.quick_wait<Form::kKind>(*before_, known_);
  if (wait != Wait::kNone) return wait;
  poll();
  return as_advised ? decide_as_advised()
                    : decider_.step<Form::kKind>(*before_, known_, *after_).wait;
}

// Brings the trial up to now, and sets `fills_`. Unless that holds, returns the decision's wait.
template <class Form>
inline Wait TimedRunner::consider() {
  observe<Form>();
  fills_ = known_.cohort().n < size_;
  if (follows<Form>() && known_.current() >= known_.limit().allowed) fills_ = false;
  if (fills_ && !halts<Form>()) return Wait::kNone;
  const Wait wait = decide<Form>();
  fills_ = fills_ && may_fill_;
  return fills_ ? Wait::kNone : wait;
}

[[gnu::flatten, gnu::noinline]] double TimedRunner::end_of_wait(Wait wait, double latest,
                                                                int halvings) {
  return end_of([&] { return decide<AnyForm>() == wait; }, latest, halvings);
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
  review_ends_ = kForever;
}

// A patient has arrived, and cannot be enrolled. Moves on to the first moment at which one might
// be.
template <class Form>
inline void TimedRunner::pause(Wait wait) {
  // If the counts alone make the trial wait, deciding again too early changes nothing.
  double event = leads<Form>() && look_at_ > now_
                     ? look_at_
                     : next_event<Form>(accrual_.hold || !follows_from_counts(wait));
  if (wait >= Wait::kStagger) event = std::min(event, day_due_);
  require(std::isfinite(event), "a trial waits with nothing pending");
  if (accrual_.hold) {
    const int halvings = accrual_.review > 0 ? kToAnInstant : kToMinutes;
    now_ = ends_with_time(wait) ? end_of_wait(wait, event, halvings) : event;
    return;
  }
  // During a review, follow-up alone can open a place in the latest cohort again.
  // It can also undo a following part's provisional stop.
  const bool timed = ends_with_time(wait) || (follows<Form>() && wait == Wait::kLastOutcomes);
  const bool by_time = (timed || wait == Wait::kReview) && known_.pending() > 0;
  const double until = by_time ? now_ : event - instant_;
  do {
    if (wait != Wait::kLastOutcomes) ++course_.turned_away;
    now_ += *arrivals_.take(1);
  } while (now_ < until);
}

// With `halt`, a planned stop is final only with the last outcome. Until then a patient can leave
// the latest cohort, and the advice would offer that place. Nor is it while the limit can change.
[[gnu::noinline]] bool TimedRunner::stop_is_final() const {
  if (after_->has_no_dose()) return true;
  return (!accrual_.halt || known_.pending() == 0) &&
         (known_.limit().final || decider_.full(known_));
}

// The present arrival has no place in a main cohort, and is backfilled if that is possible.
template <class Form>
inline void TimedRunner::pass_over(Wait wait, bool may_backfill) {
  const double arrival = now_;
  int dose = kNoDose;
  if (may_backfill) {
    dose = halts<Form>() ? backfill_dose_ : decider_.backfill_dose(*before_, known_, wait);
  }
  if (dose != kNoDose) {
    treat<Form>(1, dose, true);
    look_at_ = arrival;
  } else {
    pause<Form>(wait);
  }
  delays_.of(wait) += now_ - arrival;
}

// Goes from arrival to arrival until one can join a main cohort. Returns false if a decision ends
// enrolment instead.
template <class Form>
inline bool TimedRunner::await_place() {
  for (;;) {
    if (leads<Form>() || (is_paced<Form>() && accrual_.review > 0)) look_back<Form>();
    Wait wait = leads<Form>() ? looked_ : consider<Form>();
    const bool stopped = wait == Wait::kNone && !fills_ && !after_->running();
    if (stopped && ((!halts<Form>() && !follows<Form>()) || stop_is_final())) return false;
    if (stopped) wait = Wait::kLastOutcomes;
    if (is_paced<Form>() && wait == Wait::kNone) wait = wait_for_day();
    if (wait == Wait::kNone) break;
    pass_over<Form>(wait, !stopped);
  }
  if (fills_) return true;
  if (is_paced<Form>() && !continues_cohort()) {
    order_ = DosingOrder::of_new_cohort(*after_, after_->next);
    gap_ends_ = 0;
  }
  std::swap(before_, after_);
  begin_cohort();
  return true;
}

// Those of a cohort's `places` that are filled with no further decision. With `halt`, a place is
// filled only right after a decision that allows it.
template <class Form>
inline int TimedRunner::places_at_once(int places) {
  if (halts<Form>() || is_paced<Form>()) return std::min(places, 1);
  if (!follows<Form>() || places == 0) return places;
  const double* gap = arrivals_.peek(places);
  const double change = limits_->next_change() - instant_;
  int sure = 1;
  for (double arrival = now_ + *gap; sure < places && arrival < change; ++sure) arrival += *++gap;
  return sure;
}

template <class Form>
[[gnu::flatten, gnu::noinline]] void TimedRunner::conduct() {
  if (follows<Form>() && !await_opening()) return;
  bool decided = false;  // did a decision end enrolment?
  begin_cohort();
  if (leads<Form>()) cleared_->add(now_, clearance(Wait::kCohort));
  while (!decided) {
    const int places = size_ - known_.cohort().n;
    treat<Form>(places_at_once<Form>(places), known_.current(), false);
    if (places > 0) {
      look_at_ = last_dosed_ = known_.start_of(known_.patients() - 1);
      course_.delays = delays_;
      if (is_paced<Form>()) stagger_next();
    }
    if (decider_.full(known_) && accrual_.not_evaluable == 0) break;
    decided = !await_place<Form>();
  }

  // The last step is taken again once every outcome is in. A stop with no dose stands.
  const Status status = decided && after_->has_no_dose() ? after_->status : Status::kRunning;
  course_.total_duration = course_.duration = outcomes_.last_time();
  course_.delays.window += course_.duration - last_dosed_;
  if (!decided || known_.pending() > 0) {
    now_ = course_.duration;
    if (leads<Form>() && (halts<Form>() || (follows<Form>() && !decided))) look_back<Form>();
    observe<Form>();
    decide<Form>();
  }
  if (status != Status::kRunning) after_->status = status;
  // If nobody in a main cohort is evaluable any more, no step has counted the patients.
  if (known_.main() == 0) std::copy_n(known_.treated(), after_->doses, after_->at.begin());
}

template <Decider::Kind kKind>
void TimedRunner::conduct_as() {
  if (limits_ == nullptr && cleared_ == nullptr) return conduct<FormOf<kKind, Role::kAlone>>();
  if constexpr (kKind != Kind::kAny) {
    if (limits_ == nullptr) return conduct<FormOf<kKind, Role::kLeads>>();
    if (cleared_ == nullptr) return conduct<FormOf<kKind, Role::kFollows>>();
  }
  conduct<AnyForm>();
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
  if (cleared_ != nullptr) cleared_->clear();

  switch (kind_) {
    case Kind::kAny:
      conduct_as<Kind::kAny>();
      break;
    case Kind::kIntervalWaits:
      conduct_as<Kind::kIntervalWaits>();
      break;
    case Kind::kTiteBoin:
      conduct_as<Kind::kTiteBoin>();
      break;
  }
  course_.not_evaluable = outcomes_.not_evaluable();
  course_.backfilled = known_.backfilled();
  after_->patients = narrow(known_.main() + known_.backfilled());
  mtd_ = mtd_within(limits_ == nullptr ? Limit{} : limits_->last());
  if (cleared_ != nullptr) note_ending();
  return *after_;
}

}  // namespace i3p3
