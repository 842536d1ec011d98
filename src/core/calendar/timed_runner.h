// One simulated trial, arrival by arrival.
#pragma once

#include "core/calendar/decider.h"
#include "core/calendar/outcomes.h"
#include "core/calendar/timeline.h"
#include "core/support/pool.h"

namespace i3p3 {

// The days by which each cause has put off the main cohorts. When an arrival finds no place, the
// days until the next arrival are counted for the cause. All other days go on waiting for patients.
struct Delays {
  double window = 0;
  double stagger = 0;
  double review = 0;
  double held = 0;

  double& of(Wait wait) {
    if (wait < Wait::kHeld) return window;
    return wait == Wait::kHeld ? held : wait == Wait::kStagger ? stagger : review;
  }
};

// The measures of a finished trial that exist only in calendar time. Days count from the
// first dose of any part.
struct Course {
  // With its first dose or, without one, when it was clear that it never would.
  double opened = 0;
  double duration = 0;
  Delays delays;         // `window` includes the last patients' follow-up
  double expansion = 0;  // from the day on which it opens
  double total_duration = 0;
  std::uint64_t turned_away = 0;
  std::uint64_t backfilled = 0;
  std::uint64_t not_evaluable = 0;
};

// Either may be null.
struct Links {
  Timeline<Limit>* limits = nullptr;       // that the leading parts set in this trial
  Timeline<Clearance>* cleared = nullptr;  // is filled in for the parts that follow
};

class TimedRunner {
 public:
  TimedRunner(const Design& design, const Settings& timing, const double* true_tox,
              const ArmRates& rates, Links links, Pool& pool, int worker);

  // The finished escalation, whose `patients` counts backfill too. It draws on words 0 to 2 of the
  // trial's `key`, and adds its patients to `records`, unless that is null.
  const Trial& run(std::uint64_t key, std::vector<PatientRecord>* records);
  // Among the doses that are allowed in the end.
  int mtd() const { return mtd_; }
  const Course& course() const { return course_; }
  const Known& known() const { return known_; }
  const Outcomes& outcomes() const { return outcomes_; }

 private:
  // A trial's loop is compiled once for each kind of design and each role among the parts. Trials
  // with `halt`, staggering or a review count as Kind::kAny. AnyForm is right for all.
  using Kind = Decider::Kind;
  enum class Role : std::uint8_t { kAny, kAlone, kLeads, kFollows };
  template <Kind kDesign, Role kAmongParts>
  struct FormOf {
    static constexpr Kind kKind = kDesign;
    static constexpr Role kRole = kAmongParts;
  };
  using AnyForm = FormOf<Kind::kAny, Role::kAny>;
  template <class Form>
  bool halts() const {
    return Form::kKind == Kind::kAny && accrual_.halt;
  }
  template <class Form>
  bool is_paced() const {
    return Form::kKind == Kind::kAny && paced_;
  }
  template <class Form>
  bool follows() const {
    return Form::kRole == Role::kAny ? limits_ != nullptr : Form::kRole == Role::kFollows;
  }
  template <class Form>
  bool leads() const {
    return Form::kRole == Role::kAny ? cleared_ != nullptr : Form::kRole == Role::kLeads;
  }
  template <Kind kKind>
  void conduct_as();
  template <class Form>
  void look_back();
  template <class Form>
  double next_look(Wait wait, double arrival);
  template <class Form>
  int places_at_once(int places);
  template <class Form>
  void conduct();
  template <class Form>
  bool await_place();
  template <class Form>
  void pass_over(Wait wait, bool may_backfill);
  template <class Form>
  void treat(int patients, int dose, bool backfill);
  template <class Form>
  void observe();
  template <class Form>
  Wait decide();
  template <class Form>
  Wait consider();

  void begin_cohort();
  void keep_state();
  void stagger_next();
  bool continues_cohort() const;
  bool stop_is_final() const;
  Wait wait_for_day();
  template <class Form>
  double next_event(bool exact);
  template <class Holds>
  double end_of(Holds holds, double latest, int halvings);
  double end_of_wait(Wait wait, double latest, int halvings);
  template <class Form>
  void pause(Wait wait);
  Wait decide_as_advised();
  void exclude_at_once(int dose);
  void poll();
  Clearance clearance(Wait wait) const;

  // In timed_links.cpp
  bool await_opening();
  int mtd_within(const Limit& limit) const;
  void note_ending();

  Decider decider_;
  Accrual accrual_;
  Pool& pool_;
  Timeline<Limit>* limits_;
  Timeline<Clearance>* cleared_;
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
  int mtd_ = kNoDose;
  // With `halt` or limits: the trial before each cohort, and what the last decision left open.
  std::vector<Trial> earlier_;
  int backfill_dose_ = kNoDose;
  bool may_fill_ = true;
  bool fills_ = false;         // is the next place in the latest cohort?
  Wait looked_ = Wait::kNone;  // what look_back() last found
  double now_ = 0;
  Course course_;

  // If `paced_`:
  DosingOrder order_;
  double gap_ends_ = 0;
  double review_ends_ = 0;  // infinity until a decision could be made
  double day_due_ = 0;      // when a wait for one of the two ends

  double look_at_ = 0;     // since the latest first dose, look_back() has seen all that came before
  double last_dosed_ = 0;  // the latest patient of a main cohort
  Delays delays_;          // until now; `course_` has those until that patient

  // Patient i is the same person, and comes after the same gaps, whatever the design.
  Arrivals arrivals_{accrual_.gaps, accrual_.mean_gap};
  Stream draws_{0, 0};
};

}  // namespace i3p3
