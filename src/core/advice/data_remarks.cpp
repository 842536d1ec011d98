// What is not known of the data, or was assumed of them. No remark changes a decision.
#include "core/advice/advice.h"

namespace i3p3::advice {
namespace {

void note_unknown_outcomes(const Replay& replay, Remarks remarks) {
  const Record& patients = replay.patients();
  const bool weighed = replay.now().stage->decider().decides_early();
  remarks.add_for(weighed ? "pending_weighed" : "pending_left_out", patients,
                  pending_rows(patients));
  remarks.add_for("not_evaluable", patients,
                  rows_where(patients, [](const Patient& one) { return !one.evaluable; }));
  const auto left_out = [](const Patient& one) {
    return !one.evaluable && one.dlt == Answer::kYes;
  };
  remarks.add_for("dlts_left_out", patients, rows_where(patients, left_out), Change::kDlt);
  const DatedExclusion& exclusion = replay.log().lowest();
  if (!exclusion.assumed_present.empty()) {
    remarks.add_at("leaving_undated", exclusion.dose).rows = exclusion.assumed_present;
  }
}

// Compares each patient, of the expansion too, as `entered` in the data and as `known` on the day.
class DateReview {
 public:
  DateReview(const Advice& advice, const Record& recorded, Remarks remarks)
      : patients_(advice.patients),
        recorded_(recorded),
        as_of_(advice.replay.as_of()),
        window_(advice.state().stage->window()),
        remarks_(remarks) {}

  // What the data say beyond the cut-off. In a later log that is expected, and is left unsaid.
  void check_cut_off() const {
    for (const Patient& known : patients_) {
      const Patient& entered = recorded_[known.row];
      if (entered.dlt != Answer::kYes || !known.longer(entered.dlt_day, as_of_)) continue;
      Remark& remark = remarks_.add("dlt_after_cut_off");
      remark.rows = {known.row};
      remark.value = entered.dlt_day;
      remark.doubt = {Change::kDlt, remark.rows};
    }
    note("window_not_over", [](const Patient& entered, const Patient& known) {
      return entered.dlt == Answer::kNo && known.pending();
    });
    note("response_in_window", [](const Patient& entered, const Patient& known) {
      return known.expansion && entered.response != known.response && !known.assumed_failure;
    });
    note("event_in_window", [](const Patient& entered, const Patient& known) {
      return known.expansion && entered.event != known.event;
    });
  }

  void check_windows() const {
    note("late_dlt_counted", [](const Patient& /*entered*/, const Patient& known) {
      return known.evaluable && known.dlt_after_window();
    });
    remarks_.add_for("late_dlt_reported", patients_,
                     rows_where(patients_, [](const Patient& one) { return one.late_dlt; }),
                     Change::kDlt);
    note("late_dlt_undated", [](const Patient& /*entered*/, const Patient& known) {
      return !known.counts_late_dlt && known.has_dlt() && std::isnan(known.dlt_day - known.start);
    });
    note("overdue", [&](const Patient& /*entered*/, const Patient& known) {
      return is_overdue(known, as_of_);
    });
  }

  void check_followup() const {
    const bool cut_off = !std::isnan(as_of_);
    // Earlier patients can have had a window, if an amendment removed it.
    if (std::isnan(window_)) {
      if (cut_off) remarks_.add("no_window");
      return;
    }
    const auto any = [&](auto holds) {
      return std::any_of(recorded_.begin(), recorded_.end(), holds);
    };
    const auto unchecked = [](const Patient& entered) {
      return entered.dlt == Answer::kNo && std::isnan(entered.followup);
    };
    if (!cut_off && any([](const Patient& one) { return one.dated(); }) && any(unchecked)) {
      remarks_.add("followup_not_checked").window = window_;
      remarks_.add("no_cut_off");
    } else if (cut_off || any([](const Patient& one) { return !std::isnan(one.followup); })) {
      const std::vector<int> rows = rows_where(patients_, [&](const Patient& known) {
        const Patient& entered = recorded_[known.row];
        return known.evaluable && unchecked(entered) && !entered.dated();
      });
      // Where the others have dates, this patient's No is the only one that was not checked.
      if (cut_off && any([](const Patient& one) { return one.dated(); })) {
        remarks_.add_for("date_missing", patients_, rows, Change::kPending);
      } else {
        remarks_.add_for("no_dates", patients_, rows);
      }
    }
  }

 private:
  template <class Holds>
  void note(const char* code, Holds holds) const {
    remarks_.add_for(code, patients_, rows_where(patients_, [&](const Patient& known) {
                       return holds(recorded_[known.row], known);
                     }));
  }

  const Record& patients_;
  const Record& recorded_;
  double as_of_;
  double window_;
  Remarks remarks_;
};

// Where the data name no cohorts.
void note_cohorts(const Replay& replay, Remarks remarks) {
  const std::vector<Cohort>& cohorts = replay.cohorts();
  if (cohorts.empty() || replay.patients()[cohorts.front().first_row].label != 0) return;
  const auto same_dose = [](const Cohort& one, const Cohort& next) {
    return one.dose == next.dose;
  };
  if (replay.now().stage->random_sizes()) {
    remarks.add("cohorts_joined");
  } else if (std::adjacent_find(cohorts.begin(), cohorts.end(), same_dose) != cohorts.end()) {
    remarks.add("cohorts_split");
  }
}

// The patients of cohorts that went below the current dose when the design did not send them there.
std::vector<int> unadvised_lower_rows(const Advice& advice) {
  const Replay& replay = advice.replay;
  std::vector<bool> unadvised(replay.count() + 1);
  for (int cohort = 1, current = kNoDose; cohort <= replay.count(); ++cohort) {
    const int dose = replay.cohorts()[cohort - 1].dose;
    const Verdict verdict = advice.verdicts[cohort - 1];
    unadvised[cohort] =
        dose < current && verdict != Verdict::kFollowed && verdict != Verdict::kOtherSize;
    if (!unadvised[cohort]) current = dose;
  }
  return rows_where(replay.patients(), [&](const Patient& one) { return unadvised[one.cohort]; });
}

void note_backfill(const Advice& advice, const Request& request, Remarks remarks) {
  const Replay& replay = advice.replay;
  const Record& patients = replay.patients();
  const auto backfilled = rows_where(patients, [](const Patient& one) { return one.backfill; });
  const std::optional<Backfill>& backfill = replay.now().stage->decider().backfill();
  if (!replay.protocol().backfills()) remarks.add_for("backfill_unplanned", patients, backfilled);
  if (!backfill || replay.count() < 2) return;
  const State& before = replay.after(replay.count() - 1);
  const std::vector<int> unmarked =
      request.backfill_given ? std::vector<int>() : unadvised_lower_rows(advice);
  remarks.add_for("unmarked_backfill", patients, unmarked, Change::kBackfill);
  if (unmarked.empty() && backfilled.empty() && before.result.wait == Wait::kNone &&
      replay.cohorts().back().dose < before.next_dose()) {
    remarks.add("maybe_backfill").cohort = replay.count();
  }
  const auto unanswered = [](const Patient& one) { return one.response == Answer::kNotKnown; };
  if (backfill->needs_response() && std::all_of(patients.begin(), patients.end(), unanswered)) {
    remarks.add("no_responses");
  }
}

// A patient who is not marked counts in the escalation. That is only a guess for one who was dosed
// after it had ended, or after the expansion had begun.
void caution_unmarked(const Advice& advice, Remarks remarks) {
  const auto stop = std::find(advice.verdicts.begin(), advice.verdicts.end(), Verdict::kAfterStop);
  const auto last_in_turn = stop - advice.verdicts.begin();
  double expansion_began = kUnknown;
  for (const Patient& one : advice.patients) {
    if (one.expansion) expansion_began = std::fmin(expansion_began, one.start);
  }
  const auto came_late = [&](const Patient& one) {
    return !one.expansion && !one.backfill &&
           (one.cohort > last_in_turn || one.start >= expansion_began);
  };
  remarks.add_for("maybe_expansion", advice.patients, rows_where(advice.patients, came_late),
                  Change::kOtherPart);
}

void check_rewind(const Advice& advice, const Record& recorded, Remarks remarks) {
  if (std::isnan(advice.state().stage->window())) remarks.add("rewind_without_window");
  const std::vector<int> rows = undated_outcomes(advice, recorded);
  if (rows.empty()) return;
  Remark& remark = remarks.add("outcome_undated");
  remark.rows = rows;
  remark.value = advice.replay.as_of();
}

}  // namespace

// A later log does not show when an outcome with no date of its own became known.
std::vector<int> undated_outcomes(const Advice& advice, const Record& recorded) {
  const bool reads_moderate = advice.state().stage->reads_moderate();
  return rows_where(advice.patients, [&](const Patient& known) {
    const Patient& entered = recorded[known.row];
    const bool undated = entered.evaluable
                             ? entered.dlt == Answer::kYes && std::isnan(entered.dlt_day)
                             : std::isnan(entered.left_day) && std::isnan(entered.followup);
    const bool moderate = reads_moderate && !known.expansion && known.moderate == Answer::kYes;
    return (undated || moderate) && !(advice.replay.as_of() - known.start >= known.window);
  });
}

void add_data_remarks(const Advice& advice, const Record& recorded, const Request& request,
                      Remarks remarks) {
  note_unknown_outcomes(advice.replay, remarks);
  const DateReview dates(advice, recorded, remarks);
  if (request.rewind) {
    check_rewind(advice, recorded, remarks);
  } else {
    dates.check_cut_off();
  }
  dates.check_windows();
  dates.check_followup();
  note_cohorts(advice.replay, remarks);
  note_backfill(advice, request, remarks);
  if (advice.arms.planned && !request.expansion_given) caution_unmarked(advice, remarks);
}

}  // namespace i3p3::advice
