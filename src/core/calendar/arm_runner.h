// The expansion of one simulated trial, arrival by arrival.
#pragma once

#include "core/calendar/outcomes.h"
#include "core/expansion/draws.h"
#include "core/expansion/recommendation.h"

namespace i3p3 {

class ArmRunner {
 public:
  ArmRunner(const Expansion& rules, const Accrual& accrual, int doses, const double* true_tox,
            const ArmRates& rates);

  // Runs arms at `doses`, which are in increasing order, from the day `opens`. Returns the day of
  // the last outcome that the recommendation needs.
  double run(std::uint64_t key, const std::vector<int>& doses, double opens);

  // These two are of the latest run, once every outcome is known.
  // `earlier` is as for new_summary().
  void summarise(const std::vector<Evidence>& earlier, std::vector<ArmSummary>& summaries);
  void record(std::vector<PatientRecord>& records) const;

 private:
  // Whoever leaves has no other outcome, so the evaluable patients have the true rates.
  struct Patient {
    double start;
    std::uint64_t word;
    int number;  // among all arms
    bool evaluable;
    bool event;
    bool response;
  };

  struct TimedArm {
    int dose = kNoDose;
    std::vector<Patient> patients;
    ArmTotals in_the_end;  // once all of them have their outcomes
    int look = 0;          // it has passed those before this one
    bool surely_open = true;
    ArmState state;
    DoseSafety safety = DoseSafety::kClear;

    int size() const { return state.events.n; }
  };

  void enrol(TimedArm& arm, double now);
  double days_to_event(int dose, const Patient& patient) const;
  ArmTotals totals_on(const TimedArm& arm, double day) const;
  OutcomeCount responses_with_failures(const TimedArm& arm, int n, double day) const;
  ArmState state_with_failures(const TimedArm& arm, double day) const;
  ArmState state_of(const TimedArm& arm, const ArmTotals& totals) const;
  void judge(double day);
  TimedArm* next_open_arm();
  bool enrolment_is_over() const;
  bool can_recommend() const;
  double next_outcome_after(double day) const;
  double last_needed_outcome(double from);

  const Expansion& rules_;
  Accrual accrual_;
  double instant_;
  double longest_;  // from a first dose to the last outcome that the rules read
  bool counts_failures_;
  std::uint64_t leaving_cut_;
  std::vector<JointDraw> draws_;
  std::vector<DltTime> event_times_;
  std::vector<DltTime> dlt_times_;  // where the rules monitor another event

  std::uint64_t key_ = 0;
  Arrivals arrivals_;
  std::vector<TimedArm> arms_;
  std::size_t turn_ = 0;
  int enrolled_ = 0;
};

}  // namespace i3p3
