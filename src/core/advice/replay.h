// A real trial taken through the simulator's own decision, cohort by cohort. Each decision reads
// what was known when the next cohort began.
#pragma once

#include "core/advice/exclusion_log.h"
#include "core/advice/history.h"
#include "core/advice/leaders.h"

namespace i3p3::advice {

// Data that no decision can be made on.
struct BadRecord {
  enum class Problem : std::uint8_t { kOnlyBackfill, kDoseNotYetAdded };
  Problem problem;
  int row;
  int cohort;
};

// The trial after some cohorts, and what the design decides there.
struct State {
  const Stage* stage = nullptr;  // that of the next cohort
  Trial trial;                   // counts pending patients as free of DLT so far
  TimedStep result;
  Limit limit;             // on the stage's own doses
  std::vector<int> sizes;  // that the next cohort can have; empty on a stop
  int missing = 0;         // patients whom an escalation still needs for `min_evaluable`
  int run = 0;             // patients in a row at the current dose
  int moderate = 0;        // patients with a moderate toxicity
  bool may_fill = true;    // could the latest cohort take another patient, if it is short?

  bool started() const { return trial.current != kNoDose; }
  bool is_held() const { return result.wait == Wait::kHeld; }
  int current_dose() const { return stage->dose_of(trial.current); }
  int next_dose() const { return stage->dose_of(trial.next); }
  int excluded_from() const { return stage->excluded_from(trial); }
  // With the counts of `finished`, which are of the stage's own doses.
  int mtd(const Trial& finished) const;

  // Titration's last cohort, ended as it stands.
  State with_cohort_ended() const;
  // The same, if the next cohort has another dose than the one that titration was to fill.
  State moved_to(int dose) const { return dose == current_dose() ? *this : with_cohort_ended(); }
};

// A state, with what its decision read.
struct Decided {
  State state;
  Trial before;
  Known known;
  int cohort;  // the latest that has an evaluable patient, or 0

  Trial finished() const { return finished_part(state.trial, known); }
  // Where a patient can be backfilled until the next cohort begins, or kNoDose.
  int backfill_dose() const {
    const Stage& stage = *state.stage;
    if (cohort == 0) return kNoDose;
    return stage.dose_of(stage.decider().backfill_dose(before, known, state.result.wait));
  }
};

struct Cohort {
  int dose;
  int first_row;
  int last_row;
  int excluded_from;  // by the dates, when the decision after it was made
};

class Replay {
 public:
  // `recorded` has the escalation alone. Throws BadRecord. The protocol must outlive the replay.
  Replay(const Protocol& protocol, const Record& recorded, double as_of,
         std::shared_ptr<const Leaders> leaders);

  const Protocol& protocol() const { return *protocol_; }
  double as_of() const { return as_of_; }
  // The limit and the record on the day `as_of`.
  const Limit& limit() const { return limit_; }
  const Record& patients() const { return patients_; }
  const std::vector<Cohort>& cohorts() const { return cohorts_; }
  int count() const { return static_cast<int>(cohorts_.size()); }
  const State& after(int cohorts) const { return states_[cohorts]; }
  const State& now() const { return states_.back(); }
  const ExclusionLog& log() const { return log_; }

  // Do the decisions take pending patients into account? Otherwise they leave out those who are
  // pending today, and the advice waits if these could change it.
  bool counts_pending() const { return counts_pending_; }
  // `then` as the decisions read it.
  Snapshot for_decision(Snapshot then) const;
  // The trial when the patient of `row` had the first dose.
  Snapshot known_before(int row) const;
  // The trial when the decision after this many cohorts was made.
  Snapshot known_after(int cohorts) const;
  Snapshot today() const { return known_before(static_cast<int>(patients_.size())); }

  // The sizes for the cohort after this many. Pending patients hold their places, even where the
  // decision leaves them out.
  std::vector<int> sizes_after(int cohorts) const;

  // The decision after this many cohorts, on the patients of `then`.
  Decided decide(int cohorts, const Snapshot& then, int excluded_from) const {
    return decide_under(protocol_->stage_of(cohorts + 1), cohorts, then, excluded_from);
  }
  // The same, as it would have been without an amendment that begins with the next cohort.
  Decided decide_unamended(int cohorts, const Snapshot& then, int excluded_from) const {
    return decide_under(protocol_->stage_of(std::max(cohorts, 1)), cohorts, then, excluded_from);
  }
  State unamended_after(int cohorts) const;
  Decided decide_now(const Snapshot& then) const {
    return decide(count(), then, log_.lowest().dose);
  }

  // The rest is for what could happen next.

  void set_outcome(int row, bool dlt);
  // Makes the decisions after this cohort and the later ones again.
  void decide_again_from(int cohort);
  // A further cohort at the advised dose, with every outcome known. It can have no patients, where
  // titration's last patient is a whole cohort.
  void add_cohort(int n, int dlt);
  void remove_cohort();

 private:
  void read_clock(const Record& recorded, const std::vector<int>& cohort_of_row);
  void number_and_decide();
  Limit limit_before(int row) const;
  int last_row_of_cohort(int first) const;
  int next_main_row(int row) const;
  void check_added(const Patient& patient, int cohort) const;
  Decided decide_under(const Stage& stage, int cohorts, const Snapshot& then,
                       int excluded_from) const;
  Known known_of(const Stage& stage, const Snapshot& then, int latest) const;

  const Protocol* protocol_;
  double as_of_;
  std::shared_ptr<const Leaders> leaders_;
  Limit limit_;
  bool counts_pending_;
  Record patients_;
  std::shared_ptr<const History> history_;
  ExclusionLog log_;
  std::vector<Cohort> cohorts_;
  std::vector<State> states_;  // before each cohort, and after the last
};

}  // namespace i3p3::advice
