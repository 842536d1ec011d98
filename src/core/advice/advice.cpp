#include "core/advice/advice.h"

#include <tuple>

namespace i3p3::advice {
namespace {

// The lowest dose that is excluded whatever the pending outcomes are.
int surely_excluded_from(const Advice& advice) {
  int lowest = advice.state().excluded_from();
  for (const Future& future : advice.futures.cases) {
    lowest = std::max(lowest, future.state.excluded_from());
  }
  return lowest;
}

bool could_change(const Advice& advice) {
  const auto gist = [](const State& state) {
    return std::make_tuple(state.next_dose(), state.trial.status == Status::kNoSafeDose,
                           state.trial.phase == Phase::kTitrating);
  };
  const std::vector<Future>& cases = advice.futures.cases;
  return std::any_of(cases.begin(), cases.end(), [&](const Future& future) {
    return gist(future.state) != gist(advice.state());
  });
}

bool wait_is_for(const State& state, const Patient& patient) {
  switch (state.result.wait) {
    case Wait::kNone:
    case Wait::kHeld:
      return false;
    case Wait::kCohort:
    case Wait::kLastOutcomes:
      return !patient.backfill;
    case Wait::kLowestClosed:
      return patient.dose == state.stage->dose_of(0);
    case Wait::kNoRoom:
      return patient.dose == state.next_dose();
    case Wait::kModelStop:
    case Wait::kStopInDoubt:
      return true;
    default:
      return patient.dose == state.current_dose();
  }
}

// Of the patients for whom the design has no rule, the advice waits for those at the current dose,
// or for all if they could change it. Otherwise it waits for those whom the rule waits for.
std::vector<int> awaited_rows(const Advice& advice) {
  const Record& patients = advice.replay.patients();
  const Decider& decider = advice.state().stage->decider();
  const auto has_no_rule = [&](const Patient& patient) {
    return patient.pending() && !decider.decides_early() &&
           !(patient.backfill && decider.backfill());
  };
  const int current = current_dose(patients);
  std::vector<int> rows = rows_where(
      patients, [&](const Patient& one) { return has_no_rule(one) && one.dose == current; });
  if (rows.empty() && could_change(advice)) rows = rows_where(patients, has_no_rule);
  if (!rows.empty()) return rows;
  return rows_where(patients, [&](const Patient& patient) {
    return patient.pending() && wait_is_for(advice.state(), patient);
  });
}

void find_weighed(Advice& advice) {
  const State& state = advice.state();
  const Record& patients = advice.replay.patients();
  const Decider& decider = state.stage->decider();
  if (!decider.decides_early() || !state.result.step.ruled || state.trial.open == 0) return;
  const bool current_is_open = state.trial.current < state.trial.open;
  advice.weighed = rows_where(patients, [&](const Patient& patient) {
    return patient.pending() && (decider.weighing() != nullptr ||
                                 (current_is_open && patient.dose == state.current_dose()));
  });
  std::vector<int> unknown;
  for (const int row : advice.weighed) {
    if (std::isnan(patients[row].followup)) unknown.push_back(row);
  }
  if (decider.predicts() && unknown.empty() && !advice.weighed.empty()) {
    advice.probabilities.assign(state.result.probabilities.begin(),
                                state.result.probabilities.end());
  }
  if (!follows_from_counts(state.result.wait) && !decider.rolls()) advice.no_followup = unknown;
}

// The fewest whole days after which a waiting trial could go on if no DLT came.
double days_to_resume(const Advice& advice) {
  const Record& today = advice.replay.patients();
  const auto followed = [&](const Patient& patient) {
    return std::fmax(patient.followup, patient.days_since_dose(advice.replay.as_of()));
  };
  double last = 0;
  for (const int row : advice.awaited) {
    const double left = today[row].window - followed(today[row]) - today[row].slack();
    if (std::isnan(left)) return kUnknown;
    last = std::max(last, std::ceil(left));
  }
  if (!advice.state().stage->decider().decides_early()) return last;

  const Snapshot now = advice.replay.today();
  double longest = 0;
  for (const int row : pending_rows(now.patients)) longest = std::fmax(longest, today[row].window);
  for (int days = 0; days <= std::ceil(longest); ++days) {
    Snapshot later = now;
    for (Patient& patient : later.patients) {
      if (!patient.pending()) continue;
      patient.followup = followed(patient) + days;
      if (patient.followup >= patient.window - patient.slack()) patient.dlt = Answer::kNo;
    }
    if (advice.replay.decide_now(later).state.result.wait == Wait::kNone) return days;
  }
  return kUnknown;
}

void choose_action(Advice& advice) {
  const State& state = advice.state();
  if (advice.awaits()) {
    advice.action = Action::kWait;
    advice.resume_in = days_to_resume(advice);
    return;
  }
  if (state.result.wait == Wait::kHeld) {
    advice.action = Action::kLimit;
    return;
  }
  if (state.started()) advice.move = state.result.step.decision;
  if (state.started() && state.stage->decider().predicts() && advice.weighed.empty()) {
    advice.probabilities.assign(3, 0);
    advice.probabilities[1 - move_of(advice.move)] = 1;
  }
  const auto add_once = [](std::vector<int>& values, int value) {
    if (std::find(values.begin(), values.end(), value) == values.end()) values.push_back(value);
  };
  if (!state.trial.running()) {
    advice.action = Action::kStop;
    add_once(advice.mtds, state.mtd(advice.decided.finished()));
    add_once(advice.mtds, advice.selection.mtd);
    for (const Future& future : advice.futures.cases) {
      add_once(advice.mtds, future.state.mtd(future.state.trial));
    }
    return;
  }
  advice.dose = state.next_dose();
  for (const int size : advice.replay.sizes_after(advice.replay.count())) {
    if (size > 0) add_once(advice.sizes, size);
  }
}

// Only with a cut-off date can the latest cohort be known to be still filling.
void find_places(Advice& advice) {
  const Replay& replay = advice.replay;
  if (replay.count() == 0) return;
  const Record& patients = replay.patients();
  const auto enrolled =
      static_cast<int>(rows_where(patients, [&](const Patient& patient) {
                         return patient.main() && patient.cohort == replay.count();
                       }).size());
  advice.replaces = enrolled == 0 && advice.dose == replay.cohorts().back().dose;
  if (advice.replaces && advice.state().trial.phase == Phase::kTitrating) {
    advice.move = Decision::kStay;
  }
  std::vector<int> planned = replay.sizes_after(replay.count() - 1);
  if (std::isnan(replay.as_of()) || planned.empty()) return;
  // Pending patients hold their places, even where the decision leaves them out.
  const Decided today = replay.decide_now(replay.today());
  // A cohort that was planned as titration's single patient may have begun to fill. The rolling
  // six has the places that its dose has left.
  const bool fills_titration = today.before.phase == Phase::kFilling &&
                               today.state.trial.phase == Phase::kFilling &&
                               today.cohort == replay.count() &&
                               replay.after(today.cohort - 1).trial.phase == Phase::kTitrating;
  const bool rolls = today.state.stage->decider().rolls() && today.state.result.step.ruled;
  if (fills_titration || (rolls && today.state.may_fill && today.state.trial.running())) {
    planned = today.state.sizes;
    for (int& size : planned) size += enrolled;
  }
  const auto [smallest, largest] = std::minmax_element(planned.begin(), planned.end());
  const auto in_trial = static_cast<int>(std::count_if(
      patients.begin(), patients.end(), [](const Patient& patient) { return patient.main(); }));
  // An amendment may have lowered the trial's size since the cohort was planned.
  const int most = std::min(*largest - enrolled, advice.state().stage->design().n_max() - in_trial);
  if (most <= 0 || !today.state.may_fill) return;
  advice.places = std::clamp(*smallest - enrolled, 0, most);
  const bool waits = advice.action == Action::kWait || advice.action == Action::kLimit;
  if (advice.places > 0 || waits) advice.most_places = most;
}

// An amendment has no date. It is taken to hold while its first cohort is awaited.
void caution_amended_backfill(Advice& advice) {
  const Replay& replay = advice.replay;
  if (advice.state().stage->from_cohort() != replay.count() + 1) return;
  const int before =
      replay.decide_unamended(replay.count(), replay.today(), replay.log().lowest().dose)
          .backfill_dose();
  if (before == advice.backfill_today) return;
  Remark& remark = Remarks(advice.remarks, Topic::kAdvice).add("backfill_amended");
  remark.cohort = replay.count() + 1;
  remark.other_dose = before;
}

void find_backfill(Advice& advice) {
  const State& state = advice.state();
  const Decider& decider = state.stage->decider();
  const bool in_gap = advice.gap.left > 0;
  const bool waits = in_gap || advice.awaits() || state.result.wait != Wait::kNone;
  if (!state.started() || (advice.places > 0 && !in_gap)) return;
  if (!waits && advice.action == Action::kStop) return;
  advice.backfill_dose = advice.backfill_today = advice.decided.backfill_dose();
  caution_amended_backfill(advice);
  if (waits || !decider.backfill()) return;
  // Once the next cohort has begun, it is that cohort's dose which backfill stays below.
  Known known = advice.decided.known;
  known.begin_cohort(state.trial.next);
  advice.backfill_dose =
      state.stage->dose_of(decider.backfill_dose(state.trial, known, Wait::kNone));
}

// A gap is of no account if the expansion has closed the dose.
void withhold_in_gap(Advice& advice) {
  if (advice.most_places == 0 && advice.action != Action::kTreat) advice.gap = {};
  if (advice.gap.left == 0) return;
  advice.action = Action::kGap;
  advice.resume_in = advice.gap.left;
  advice.dose = kNoDose;
  advice.sizes.clear();
  advice.mtds.clear();
  advice.places = advice.most_places = 0;
  advice.replaces = false;
}

// The trial of the finished patients. Pending ones can make up the number that an exclusion needs.
State without_pending(const Advice& advice, int excluded_from) {
  const Replay& replay = advice.replay;
  if (!replay.counts_pending() || advice.futures.cases.empty()) return advice.state();
  Snapshot finished = replay.today();
  for (Patient& patient : finished.patients) patient.evaluable &= !patient.pending();
  return replay.decide(replay.count(), finished, excluded_from).state;
}

// Returns the lowest dose that is given although its finished patients would exclude it, or
// kNoDose. The time-to-event rules allow that, as they close no dose for now.
int set_dose_status(Advice& advice, int excluded_from, int doubted_from) {
  const Stage& stage = *advice.state().stage;
  const Limit& limit = advice.replay.limit();
  const auto doubted = [&](int dose) { return dose >= doubted_from && dose < excluded_from; };
  const bool still_given =
      stage.decider().decides_early() && !stage.decider().predicts() &&
      (doubted(advice.dose) || (advice.places > 0 && doubted(advice.replay.cohorts().back().dose)));
  for (int dose = 0; dose < advice.replay.protocol().doses(); ++dose) {
    DoseStatus status =
        stage.own_dose(dose) == kNoDose ? DoseStatus::kNotYetAdded : DoseStatus::kOpen;
    if (status == DoseStatus::kOpen && dose >= limit.allowed) {
      status = dose < limit.possible ? DoseStatus::kNotCleared : DoseStatus::kNeverCleared;
    }
    if (doubted(dose) && !still_given) status = DoseStatus::kProvisional;
    advice.doses.push_back(dose >= excluded_from ? DoseStatus::kExcluded : status);
  }
  return still_given ? doubted_from : kNoDose;
}

// Every patient as known today. The expansion's are read by the rules that hold today.
Record known_today(const Replay& replay, const Record& recorded, bool rewind) {
  Record patients = replay.patients();
  for (std::size_t row = patients.size(); row < recorded.size(); ++row) {
    patients.push_back(replay.now().stage->known_on(recorded[row], replay.as_of()));
    patients.back().row = static_cast<int>(row);
  }
  if (!rewind) return patients;
  for (Patient& patient : patients) {
    const double elapsed = patient.days_since_dose(replay.as_of());
    if (patient.followup > elapsed) patient.followup = elapsed;
    if (patient.left_day > replay.as_of()) patient.left_day = kUnknown;
  }
  return patients;
}

void weigh_estimates(Advice& advice) {
  const WeighingRule* model = advice.state().stage->decider().weighing();
  if (model == nullptr || advice.decided.known.pending() == 0) return;
  std::vector<Followed> followed;
  list_followed(advice.decided.known, followed);
  advice.estimates = model->estimates_weighing(advice.decided.finished(), followed);
}

}  // namespace

Advice advise(const Protocol& protocol, const Record& record, const Request& request) {
  const auto in_escalation = [](const Patient& patient) { return !patient.expansion; };
  const auto exists = [&](const Patient& one) {
    return one.dose >= 0 && one.dose < protocol.doses();
  };
  require(record.size() <= kMaxPatients && std::all_of(record.begin(), record.end(), exists) &&
              std::is_partitioned(record.begin(), record.end(), in_escalation),
          "patients");
  Replay replay(protocol,
                {record.begin(), std::partition_point(record.begin(), record.end(), in_escalation)},
                request.as_of, request.leaders);
  Futures futures = futures_of(replay);
  Decided decided = replay.decide_now(replay.for_decision(replay.today()));
  Advice advice{std::move(replay), std::move(futures), std::move(decided), {}};
  advice.patients = known_today(advice.replay, record, request.rewind);
  const Remarks remarks(advice.remarks, Topic::kData);

  const int excluded_from = surely_excluded_from(advice);
  const State finished = without_pending(advice, excluded_from);
  const Stage& stage = *finished.stage;
  advice.selecting = finished.with_cohort_ended();
  advice.selection = select_mtd(stage.design(), advice.selecting.trial, finished.limit.allowed,
                                stage.doses(), remarks.about(Topic::kMtd));

  if (excluded_from > 0 && advice.state().limit.possible > 0) {
    advice.awaited = awaited_rows(advice);
  }
  find_weighed(advice);
  choose_action(advice);
  find_places(advice);
  advice.gap = gap_of(advice, remarks.about(Topic::kAdvice));
  find_backfill(advice);
  const int doubted_dose = set_dose_status(advice, excluded_from, finished.excluded_from());
  weigh_estimates(advice);
  advice.reason = reason_of(advice);
  advice.clearance = clearance_of(advice);
  add_expansion(advice, record, request);
  withhold_in_gap(advice);

  advice.verdicts = review_conduct(advice.replay, record, remarks.about(Topic::kEscalation));
  review_gaps(advice.replay, advice.verdicts, remarks.about(Topic::kEscalation));
  review_limits(advice, *request.leaders, advice.verdicts, remarks.about(Topic::kEscalation));
  add_data_remarks(advice, record, request, remarks);
  add_advice_remarks(advice, request, doubted_dose, remarks.about(Topic::kAdvice));
  return advice;
}

}  // namespace i3p3::advice
