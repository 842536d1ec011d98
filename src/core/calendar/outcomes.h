// What will become of the patients of one simulated trial. No decision may see it before its time.
#pragma once

#include "core/calendar/agenda.h"
#include "core/calendar/dlt_time.h"
#include "core/expansion/draws.h"

namespace i3p3 {

// The exact time of a DLT is slow to work out, and it is usually enough to know between which two
// arrivals it falls. So a DLT is listed at a lower bound, and gets its exact time only when a
// result could depend on it.
class Outcomes {
 public:
  // The outcomes are revealed to `known`.
  Outcomes(const Accrual& accrual, int doses, const double* true_tox, const ArmRates& rates,
           Known& known);

  // Begins a trial. Its patients are added to `records`, unless that is null.
  void start(std::uint64_t key, std::vector<PatientRecord>* records);

  // Draws the outcomes of the newest `patients` in `known`, who all have `dose`.
  void draw(int patients, int dose) {
    const std::uint64_t cut = draws_all_ ? UINT64_MAX : dlt_times_[dose].cut();
    const std::uint64_t response_cut =
        known_.response_up_to(dose) ? 0 : responses_at_[dose].response_cut(false);
    End* end = ends_.extend(patients);
    const int all = known_.patients();
    for (int patient = all - patients; patient != all; ++patient, ++end) {
      const std::uint64_t word = random_word(key_, patient);
      if (first_draw(word) < cut || second_draw(word) < response_cut) {
        draw_in_full(patient, dose, word, end);
      } else {
        *end = {known_.start_of(patient) + accrual_.window, patient, Assessment::kNoDlt, false};
      }
    }
  }

  // Reveals all that has happened by `limit`, and calls settled(patient) after each outcome.
  template <class Settled>
  void reveal(double limit, Settled settled) {
    while (ends_.next().time <= limit) {
      const End& end = ends_.next();
      if (end.outcome == Assessment::kDlt && end.time + slack_ > limit && end.is_bound) {
        make_next_exact();
        continue;
      }
      known_.settle(end.patient, end.outcome);
      settled(end.patient);
      ends_.pop();
    }
    for (; responses_.next().time <= limit; responses_.pop()) {
      known_.see_response(responses_.next().dose);
    }
  }

  // The time of the next event, which may be too early unless `exact`. Infinity if there is none.
  double next_time(bool exact) {
    while (exact && !ends_.empty() && ends_.next().is_bound) make_next_exact();
    return std::min(ends_.next().time, responses_.next().time);
  }

  // When the last assessment ends.
  double last_time() const;

  // The word that a patient's outcomes were drawn from, and the response of one who has finished.
  std::uint64_t word_of(int patient) const { return random_word(key_, patient); }
  bool responded(int patient) const {
    const bool dlt = known_.outcome_of(patient) == Assessment::kDlt;
    return responses_at_[known_.dose_of(patient)].responds(word_of(patient), dlt);
  }

  std::uint64_t not_evaluable() const { return not_evaluable_; }

 private:
  // The end of one patient's assessment.
  struct End {
    double time;
    int patient;
    Assessment outcome;
    bool is_bound;  // if so, the exact time is up to `slack_` later
  };
  struct Response {
    double time;
    int dose;
  };

  void draw_in_full(int patient, int dose, std::uint64_t word, End* place) {
    const double start = known_.start_of(patient);
    End end{0, patient, Assessment::kNoDlt, false};
    double length = accrual_.window;
    DltTime& dlt_time = dlt_times_[dose];
    if (first_draw(word) < dlt_time.cut()) {
      const double bound = uses_bounds_ ? dlt_time.lower_bound(first_draw(word)) : -1;
      end.outcome = Assessment::kDlt;
      end.is_bound = bound > 0;
      length *= end.is_bound ? bound : dlt_time.share_of_window(first_draw(word));
    }
    if (accrual_.not_evaluable > 0) {
      const double share = draw_share(first_draw(random_word(word, 0))) / accrual_.not_evaluable;
      if (share * accrual_.window < length) {
        end.outcome = Assessment::kNotEvaluable;
        length = share * accrual_.window;
        ++not_evaluable_;
      }
    }
    end.time = start + length;
    ends_.sort_in(place, end);

    const bool response = end.outcome != Assessment::kNotEvaluable &&
                          responses_at_[dose].responds(word, end.outcome == Assessment::kDlt);
    // Only the first response at or below a dose can open it.
    if (response && !known_.response_up_to(dose)) {
      *responses_.extend(1) = {start + accrual_.response_days, dose};
    }
    if (records_ != nullptr) record(patient, end.outcome, response, length);
  }

  void record(int patient, Assessment outcome, bool response, double length);
  double exact_time(const End& end) const;
  void make_next_exact();

  Accrual accrual_;
  double slack_;
  std::vector<DltTime> dlt_times_;
  std::vector<JointDraw> responses_at_;
  Known& known_;

  std::uint64_t key_ = 0;
  std::vector<PatientRecord>* records_ = nullptr;
  bool draws_all_ = false;  // in full, even without a DLT or a response
  bool uses_bounds_ = false;
  Agenda<End> ends_;
  Agenda<Response> responses_;
  std::uint64_t not_evaluable_ = 0;
};

}  // namespace i3p3
