// What is known of a trial at one moment. The simulator and the advice both keep this record,
// and a decision reads nothing else.
#pragma once

#include <algorithm>
#include <vector>

#include "core/trial/trial.h"

namespace i3p3 {

// Moments that are this share of the window apart, or less, are one.
inline constexpr double kInstant = 1e-9;

enum class Assessment : std::uint8_t { kNoDlt, kDlt, kNotEvaluable };

class Known {
 public:
  static constexpr int kBackfill = -1;

  struct Pending {
    double start;
    int dose;
    int cohort;  // its number, or kBackfill
  };

  Known(int doses, double window) : doses_(doses), per_window_(1 / window) {}

  void clear() {
    std::fill_n(treated_.begin(), doses_, Counts{});
    std::fill_n(others_.begin(), doses_, Others{});
    pending_.clear();
    main_ = main_pending_ = backfilled_ = cohorts_ = 0;
    lowest_response_ = kMaxDoses;
    now_ = 0;
  }

  void begin_cohort(int dose) {
    ++cohorts_;
    current_ = dose;
    cohort_ = {};
    cohort_pending_ = 0;
  }

  // Both add a patient at the end of pending().
  void enrol(double start) {
    add({start, current_, cohorts_});
    add_counts(cohort_, make_counts(1, 0));
    ++cohort_pending_;
    ++main_;
    ++main_pending_;
  }
  void backfill(int dose, double start) {
    add({start, dose, kBackfill});
    ++others_[dose].backfilled;
    ++backfilled_;
  }

  // The last of pending() takes the place of the patient at `index`.
  void settle(std::size_t index, Assessment outcome) {
    const Pending patient = pending_[index];
    pending_[index] = pending_.back();
    pending_.pop_back();
    const int latest = static_cast<int>(patient.cohort == cohorts_);
    const int dlt = static_cast<int>(outcome == Assessment::kDlt);
    add_counts(treated_[patient.dose], make_counts(0, dlt));
    add_counts(cohort_, make_counts(0, dlt & latest));
    --others_[patient.dose].pending;
    cohort_pending_ -= latest;
    main_pending_ -= static_cast<int>(patient.cohort != kBackfill);
    if (outcome == Assessment::kNotEvaluable) remove(patient);
  }

  void see_response(int dose) { lowest_response_ = std::min(lowest_response_, dose); }
  void set_moderate(int patients) { moderate_ = patients; }
  void set_now(double now) { now_ = now; }

  double now() const { return now_; }
  const std::vector<Pending>& pending() const { return pending_; }
  // The share of the window that has passed.
  double followed(const Pending& patient) const {
    return std::min((now_ - patient.start) * per_window_, 1.0);
  }

  // Patients who are not evaluable are in none of these counts. Pending ones are `treated`, as
  // free of DLT so far.
  Counts treated(int dose) const { return treated_[dose]; }
  Counts finished(int dose) const {
    return make_counts(treated_[dose].n - pending_at(dose), treated_[dose].dlt);
  }
  int pending_at(int dose) const { return others_[dose].pending; }
  int backfilled_at(int dose) const { return others_[dose].backfilled; }
  int backfilled() const { return backfilled_; }
  int main() const { return main_; }
  int main_pending() const { return main_pending_; }
  int moderate() const { return moderate_; }
  bool response_up_to(int dose) const { return lowest_response_ <= dose; }

  // The latest main cohort.
  int current() const { return current_; }
  int cohorts() const { return cohorts_; }
  Counts cohort() const { return cohort_; }
  int cohort_pending() const { return cohort_pending_; }

 private:
  struct Others {
    int pending = 0;
    int backfilled = 0;
  };

  void add(const Pending& patient) {
    pending_.push_back(patient);
    add_counts(treated_[patient.dose], make_counts(1, 0));
    ++others_[patient.dose].pending;
  }

  void remove(const Pending& patient) {
    --treated_[patient.dose].n;
    if (patient.cohort == cohorts_) --cohort_.n;
    if (patient.cohort == kBackfill) {
      --others_[patient.dose].backfilled;
      --backfilled_;
    } else {
      --main_;
    }
  }

  int doses_;
  double per_window_;
  double now_ = 0;
  int current_ = kNoDose;
  int cohorts_ = 0;
  Counts cohort_{};
  int cohort_pending_ = 0;
  int main_ = 0;
  int main_pending_ = 0;
  int backfilled_ = 0;
  int moderate_ = 0;
  int lowest_response_ = kMaxDoses;
  std::vector<Pending> pending_;
  std::array<Counts, kMaxDoses> treated_{};
  std::array<Others, kMaxDoses> others_{};
};

}  // namespace i3p3
