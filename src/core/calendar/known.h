// What is known of a trial at one moment. The simulator and the advice both keep this record,
// and a decision reads nothing else.
#pragma once

#include <algorithm>
#include <vector>

#include "core/trial/link.h"
#include "core/trial/patient_record.h"

namespace i3p3 {

// Moments that are this share of the window apart, or less, are one.
inline constexpr double kInstant = 1e-9;

class Known {
 public:
  static constexpr int kBackfill = -1;

  Known(int doses, double window) : doses_(doses), per_window_(1 / window) {}

  void clear() {
    std::fill_n(treated_.begin(), doses_, Counts{});
    std::fill_n(others_.begin(), doses_, Others{});
    count_ = settled_ = main_ = backfilled_ = cohorts_ = 0;
    lowest_response_ = kMaxDoses;
    now_ = 0;
  }

  void begin_cohort(int dose) {
    ++cohorts_;
    current_ = dose;
    cohort_size_ = cohort_finished_ = cohort_dlts_ = 0;
    lowest_changed_ = kMaxDoses;
    highest_changed_ = kNoDose;
  }

  // Adds patients to the latest cohort, or as backfill. next_start() gives the first day of each
  // in turn. Patients are numbered from 0.
  template <class NextStart>
  void add(int patients, int dose, bool backfill, NextStart next_start) {
    const int first = count_;
    count_ += patients;
    if (count_ > room_) grow();
    Patient* const all = patients_.data();
    Patient patient{0, backfill ? kBackfill : cohorts_, narrow(dose), true, Assessment::kNoDlt};
    double starts = others_[dose].starts;
    for (int number = first; number != first + patients; ++number) {
      patient.start = next_start();
      all[number] = patient;
      starts += patient.start;
    }
    others_[dose].starts = starts;
    add_counts(treated_[dose], make_counts(patients, 0));
    if (backfill) {
      count_backfill(dose, patients);
    } else {
      main_ += patients;
      cohort_size_ += patients;
    }
  }

  // Both add one patient, and return that patient's number.
  int enrol(double start) {
    add(1, current_, false, [start] { return start; });
    return count_ - 1;
  }
  int backfill(int dose, double start) {
    add(1, dose, true, [start] { return start; });
    return count_ - 1;
  }

  // Adds patients who have finished, and are not in the latest cohort. They get no numbers.
  void add_finished(int dose, Counts counts, bool backfill) {
    add_counts(treated_[dose], counts);
    add_counts(others_[dose].finished, counts);
    if (backfill) return count_backfill(dose, counts.n);
    main_ += counts.n;
  }

  void settle(int number, Assessment outcome) {
    Patient& patient = patients_[number];
    const int dose = patient.dose;
    others_[dose].starts -= patient.start;
    patient.pending = false;
    ++settled_;
    const int latest = static_cast<int>(patient.cohort == cohorts_);
    if (outcome != Assessment::kNoDlt) {
      patient.outcome = outcome;
      if (outcome == Assessment::kNotEvaluable) return remove(patient);
      add_counts(treated_[dose], make_counts(0, 1));
      add_counts(others_[dose].finished, make_counts(0, 1));
      cohort_dlts_ += latest;
      mark_changed(dose);
    }
    add_counts(others_[dose].finished, make_counts(1, 0));
    cohort_finished_ += latest;
  }

  // Makes the latest cohort that has anyone evaluable the latest one, and returns its number. That
  // is 0, with nothing changed, if there is none.
  int drop_empty_cohorts() {
    const auto counts = [](const Patient& patient) {
      return patient.cohort != kBackfill && patient.outcome != Assessment::kNotEvaluable;
    };
    const auto last = std::find_if(newest(), patients_.crend(), counts);
    if (last == patients_.crend()) return 0;
    cohorts_ = last->cohort - 1;
    begin_cohort(last->dose);
    for (auto patient = last; patient != patients_.crend(); ++patient) {
      if (patient->cohort != cohorts_ || !counts(*patient)) continue;
      ++cohort_size_;
      cohort_finished_ += static_cast<int>(!patient->pending);
      cohort_dlts_ += static_cast<int>(patient->outcome == Assessment::kDlt);
    }
    mark_all_changed();
    return cohorts_;
  }

  void see_response(int dose) { lowest_response_ = std::min(lowest_response_, dose); }
  void set_moderate(int patients) { moderate_ = patients; }
  void set_now(double now) { now_ = now; }
  void set_limit(const Limit& limit) { limit_ = limit; }

  // Patients who are not evaluable are in none of these counts. Pending ones are `treated`, as
  // free of DLT so far.
  const Counts* treated() const { return treated_.data(); }
  Counts treated(int dose) const { return treated_[dose]; }
  Counts finished(int dose) const { return others_[dose].finished; }

  // All patients, evaluable or not, and each by number.
  int patients() const { return count_; }
  int cohort_of(int patient) const { return patients_[patient].cohort; }
  double start_of(int patient) const { return patients_[patient].start; }
  int dose_of(int patient) const { return patients_[patient].dose; }
  Assessment outcome_of(int patient) const { return patients_[patient].outcome; }
  bool is_pending(int patient) const { return patients_[patient].pending; }

  int pending() const { return count_ - settled_; }
  int pending_at(int dose) const { return treated_[dose].n - others_[dose].finished.n; }
  int backfilled_at(int dose) const { return others_[dose].backfilled; }
  int backfilled() const { return backfilled_; }
  int main() const { return main_; }
  int moderate() const { return moderate_; }
  const Limit& limit() const { return limit_; }
  bool response_up_to(int dose) const { return lowest_response_ <= dose; }

  bool main_pending() const {
    return std::any_of(newest(), patients_.crend(), [](const Patient& patient) {
      return patient.pending && patient.cohort != kBackfill;
    });
  }

  // Calls visit(Followed) for each pending patient.
  template <class Visit>
  void visit_pending(Visit visit) const {
    auto patient = newest();
    for (int left = pending(); left > 0; ++patient) {
      if (!patient->pending) continue;
      visit(Followed{patient->dose, std::min((now_ - patient->start) * per_window_, 1.0)});
      --left;
    }
  }

  // The sum of their shares of the window at one dose.
  double followed_at(int dose) const {
    return (now_ * pending_at(dose) - others_[dose].starts) * per_window_;
  }

  // The latest main cohort.
  int current() const { return current_; }
  int cohorts() const { return cohorts_; }
  Counts cohort() const { return make_counts(cohort_size_, cohort_dlts_); }
  int cohort_pending() const { return cohort_size_ - cohort_finished_; }

  // Since that cohort began, `treated` has not changed at any other dose outside this range.
  int lowest_changed() const { return lowest_changed_; }
  int highest_changed() const { return highest_changed_; }
  void mark_all_changed() {
    lowest_changed_ = 0;
    highest_changed_ = doses_ - 1;
  }

 private:
  struct Patient {
    double start;
    int cohort;  // its number, or kBackfill
    std::int16_t dose;
    bool pending;
    Assessment outcome;  // so far
  };

  struct Others {
    Counts finished{};
    int backfilled = 0;
    double starts = 0;  // summed over the pending patients
  };

  std::vector<Patient>::const_reverse_iterator newest() const { return patients_.crend() - count_; }

  [[gnu::noinline]] void grow() {
    room_ = 2 * count_;
    patients_.resize(room_);
  }

  void mark_changed(int dose) {
    if (dose == current_) return;
    lowest_changed_ = std::min(lowest_changed_, dose);
    highest_changed_ = std::max(highest_changed_, dose);
  }

  void count_backfill(int dose, int change) {
    others_[dose].backfilled += change;
    backfilled_ += change;
    mark_changed(dose);
  }

  void remove(const Patient& patient) {
    --treated_[patient.dose].n;
    if (patient.cohort == kBackfill) return count_backfill(patient.dose, -1);
    --main_;
    if (patient.cohort == cohorts_) --cohort_size_;
    mark_changed(patient.dose);
  }

  int doses_;
  double per_window_;
  double now_ = 0;
  Limit limit_;
  int current_ = kNoDose;
  int cohorts_ = 0;
  int cohort_size_ = 0;
  int cohort_finished_ = 0;
  int cohort_dlts_ = 0;
  int count_ = 0;
  int settled_ = 0;
  int main_ = 0;
  int backfilled_ = 0;
  int moderate_ = 0;
  int lowest_response_ = kMaxDoses;
  int lowest_changed_ = kMaxDoses;
  int highest_changed_ = kNoDose;
  std::vector<Patient> patients_;  // the first `count_` are in the trial
  int room_ = 0;                   // its size
  std::array<Counts, kMaxDoses> treated_{};
  std::array<Others, kMaxDoses> others_{};
};

}  // namespace i3p3
