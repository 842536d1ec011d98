// One simulated trial, arrival by arrival.
#pragma once

#include "core/calendar/decider.h"
#include "core/calendar/outcomes.h"
#include "core/support/pool.h"

namespace i3p3 {

// The days by which each cause has put off the main cohorts. When an arrival finds no place, the
// days until the next arrival are counted for the cause. All other days go on waiting for patients.
struct Delays {
  double window = 0;
  double stagger = 0;
  double review = 0;

  double& of(Wait wait) {
    return wait < Wait::kStagger ? window : wait == Wait::kStagger ? stagger : review;
  }
};

// The measures of a finished trial that exist only in calendar time.
struct Course {
  double duration = 0;
  Delays delays;         // `window` includes the last patients' follow-up
  double expansion = 0;  // from the day on which it opens
  double total_duration = 0;
  std::uint64_t turned_away = 0;
  std::uint64_t backfilled = 0;
  std::uint64_t not_evaluable = 0;
};

class TimedRunner {
 public:
  TimedRunner(const Design& design, const Settings& timing, const double* true_tox,
              const ArmRates& rates, Pool& pool, int worker);

  // The finished escalation, whose `patients` counts backfill too. It draws on words 0 to 2 of the
  // trial's `key`, and adds its patients to `records`, unless that is null.
  const Trial& run(std::uint64_t key, std::vector<PatientRecord>* records);
  const Course& course() const { return course_; }
  const Known& known() const { return known_; }
  const Outcomes& outcomes() const { return outcomes_; }

 private:
  // A trial's loop is compiled once for each kind of design. Trials with `halt`, staggering or a
  // review count as kAny.
  using Kind = Decider::Kind;
  template <Kind kKind>
  bool halts() const {
    return kKind == Kind::kAny && accrual_.halt;
  }
  template <Kind kKind>
  bool is_paced() const {
    return kKind == Kind::kAny && paced_;
  }
  template <Kind kKind>
  void conduct();
  template <Kind kKind>
  bool await_place();
  template <Kind kKind>
  void treat(int patients, int dose, bool backfill);
  template <Kind kKind>
  void observe();
  template <Kind kKind>
  Wait decide();
  template <Kind kKind>
  Wait consider();

  void begin_cohort();
  void keep_state();
  void stagger_next();
  bool continues_cohort() const;
  bool stop_is_final() const;
  void find_opening();
  Wait wait_for_day();
  double next_moment(Wait wait, double latest);
  void pause(Wait wait);
  double end_of(Wait wait, double latest);
  Wait decide_as_advised();
  void exclude_at_once(int dose);
  void poll();

  Decider decider_;
  Accrual accrual_;
  Pool& pool_;
  int worker_;
  int steps_per_check_;
  int steps_ = 0;
  bool paced_;  // by staggering or a review
  Kind kind_;
  double instant_;  // times this close are one

  Known known_;
  Outcomes outcomes_;
  Trial start_;
  std::array<Trial, 2> trials_;
  Trial* before_ = &trials_[0];
  Trial* after_ = &trials_[1];
  int size_ = 0;  // of the latest cohort, as planned
  // With `halt`: the trial before each cohort, and what the last decision left open.
  std::vector<Trial> earlier_;
  bool may_fill_ = true;
  int backfill_dose_ = kNoDose;
  bool fills_ = false;  // is the next place in the latest cohort?
  double now_ = 0;
  Course course_;

  // If `paced_`:
  DosingOrder order_;
  double gap_ends_ = 0;
  double searched_to_ = 0;  // no decision could be made from the latest first dose until then
  double review_ends_ = 0;  // infinity until one could
  double day_due_ = 0;      // when a wait for one of the two ends

  double last_dosed_ = 0;  // the latest patient of a main cohort
  Delays delays_;          // until now; `course_` has those until that patient

  // Patient i is the same person, and comes after the same gaps, whatever the design.
  Arrivals arrivals_{accrual_.gaps, accrual_.mean_gap};
  Stream draws_{0, 0};
};

}  // namespace i3p3
