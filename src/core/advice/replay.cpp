#include "core/advice/replay.h"

namespace i3p3::advice {
namespace {

// `short_cohort` tells whether the latest cohort was smaller than planned. If it fell short of
// `min_evaluable` too, it is made up, and not followed by a whole new one.
void plan_next_cohort(State& state, bool short_cohort) {
  const Design& design = state.stage->design();
  const Trial& trial = state.trial;
  state.missing = 0;
  if (state.result.step.proposal.hold == Hold::kTooFew && trial.current + 1 < trial.open) {
    const int treated = trial.at[trial.current].n;
    while (design.too_few(make_counts(treated + state.missing, 0))) ++state.missing;
  }
  state.sizes.clear();
  for (int choice = 0; trial.running() && choice < design.size_choices(trial); ++choice) {
    const int size = design.cohort_size(trial, choice);
    state.sizes.push_back(short_cohort && state.missing > 0 ? std::min(size, state.missing) : size);
  }
}

// Times are given as shares of each patient's own window, before a present of 0.
void add_patient(Known& known, const Patient& patient, int own_dose) {
  const double share = patient.followup / patient.window;
  const double start = std::isnan(share) ? 0 : -std::min(share, 1.0);
  const int number = patient.backfill ? known.backfill(own_dose, start) : known.enrol(start);
  if (!patient.pending()) {
    known.settle(number, patient.has_dlt() ? Assessment::kDlt : Assessment::kNoDlt);
  }
  if (patient.response == Answer::kYes) known.see_response(own_dose);
}

// The lowest dose that the `earlier` stage excludes by the counts of `known`, which are of the next
// `stage`. An amendment does not lift an exclusion that was met under the rules before it.
int excluded_under(const Stage& earlier, const Trial& before, const Stage& stage,
                   const Known& known) {
  const int current = earlier.own_dose(stage.dose_of(known.current()));
  for (int own = 0; own < earlier.design().doses(); ++own) {
    const int at = stage.own_dose(earlier.dose_of(own));
    if (earlier.decider().excludes_at_once(before, current, own, known.treated(at),
                                           known.finished(at))) {
      return earlier.dose_of(own);
    }
  }
  return kMaxDoses;
}

// The patient who ends titration is often listed in one cohort with those who fill it. Those then
// come after titration, as they would under a number of their own.
bool is_being_filled(const Stage& stage, Trial trial, const Record& patients, int cohort,
                     int moderate) {
  if (trial.phase != Phase::kTitrating) return false;
  Record own;
  std::copy_if(patients.begin(), patients.end(), std::back_inserter(own),
               [cohort](const Patient& one) { return one.main() && one.cohort == cohort; });
  if (own.size() < 2 || own.front().pending()) return false;
  const Patient& first = own.front();
  stage.design().advance(trial, stage.own_dose(first.dose), make_counts(1, first.has_dlt()),
                         moderate);
  return trial.phase == Phase::kFilling;
}

State first_state(const Stage& stage, const Limit& limit) {
  State state;
  state.stage = &stage;
  state.limit = stage.own_limit(limit);
  state.result = stage.decider().start(state.limit, state.trial);
  plan_next_cohort(state, false);
  return state;
}

}  // namespace

int State::mtd(const Trial& finished) const {
  return counted(finished) > 0 ? stage->dose_of(stage->design().select(finished, limit.allowed))
                               : kNoDose;
}

State State::with_cohort_ended() const {
  State ended = *this;
  if (trial.phase != Phase::kFilling || trial.at[trial.current].n == 0) return ended;
  ended.result.step = stage->design().close_cohort(ended.trial, stage->decider().top(limit));
  ended.result.own = move_between(trial.current, preferred_dose(ended.result.step.proposal));
  plan_next_cohort(ended, false);
  return ended;
}

Replay::Replay(const Protocol& protocol, const Record& recorded, double as_of,
               std::shared_ptr<const Leaders> leaders)
    : protocol_(&protocol),
      as_of_(as_of),
      leaders_(std::move(leaders)),
      limit_(leaders_->latest(as_of)),
      counts_pending_(protocol.uses_time()),
      log_({}, false) {
  for (const Patient& patient : recorded) counts_pending_ = counts_pending_ || patient.backfill;
  std::vector<int> cohort_of_row(recorded.size(), 1);
  read_clock(recorded, cohort_of_row);
  number_and_decide();
  if (protocol.stages().size() == 1) return;

  // An amendment may have changed the window, and only now is it known for whom.
  int cohort = 1;
  for (std::size_t row = 0; row < recorded.size(); ++row) {
    cohort = cohort_of_row[row] = std::max(cohort, patients_[row].cohort);
  }
  read_clock(recorded, cohort_of_row);
  number_and_decide();
}

void Replay::read_clock(const Record& recorded, const std::vector<int>& cohort_of_row) {
  patients_ = recorded;
  for (std::size_t row = 0; row < recorded.size(); ++row) {
    patients_[row] = protocol_->stage_of(cohort_of_row[row]).known_on(recorded[row], as_of_);
    patients_[row].row = static_cast<int>(row);
  }
  history_ = std::make_shared<const History>(patients_, protocol_->doses());
  const auto backfilled = rows_where(patients_, [](const Patient& one) { return one.backfill; });
  if (!backfilled.empty() && current_dose(patients_) == kNoDose) {
    throw BadRecord{BadRecord::Problem::kOnlyBackfill, backfilled.front(), 0};
  }
}

// The first row from `row` on that is not backfill; past the end if there is none.
int Replay::next_main_row(int row) const {
  while (row < static_cast<int>(patients_.size()) && patients_[row].backfill) ++row;
  return row;
}

// Where the data name no cohorts, patients in a row at one dose are split by the planned size. One
// who is not evaluable takes no place. A size drawn at random cannot be recovered, and the
// rolling six has none.
int Replay::last_row_of_cohort(int first) const {
  const std::vector<int>& sizes = now().sizes;
  int places = kNever;
  const bool rolls = now().stage->decider().rolls() && now().trial.phase != Phase::kTitrating;
  if (patients_[first].label == 0 && !rolls) {
    if (sizes.empty()) {
      places = now().stage->sizes().back();
    } else if (std::equal(sizes.begin() + 1, sizes.end(), sizes.begin())) {
      places = std::max(sizes.front(), 1);
    }
  }
  for (int last = first;;) {
    places -= static_cast<int>(patients_[last].evaluable);
    const int next = next_main_row(last + 1);
    if (places == 0 || next == static_cast<int>(patients_.size()) ||
        patients_[next].dose != patients_[first].dose ||
        patients_[next].label != patients_[first].label) {
      return last;
    }
    last = next;
  }
}

void Replay::number_and_decide() {
  log_ = ExclusionLog(patients_, counts_pending_);
  cohorts_.clear();
  states_.assign(1, first_state(protocol_->stage_of(1), limit_before(next_main_row(0))));
  for (int first = next_main_row(0); first < static_cast<int>(patients_.size());) {
    const int dose = patients_[first].dose;
    const Stage& stage = *now().stage;
    const int last = last_row_of_cohort(first);
    for (int row = first; row <= last; row = next_main_row(row + 1)) {
      patients_[row].cohort = count() + 1;
    }
    const int next = next_main_row(last + 1);
    for (int row = count() == 0 ? 0 : first; row < next; ++row) {
      check_added(patients_[row], count() + 1);
    }
    log_.advance_to(next, stage, now().moved_to(dose).trial, stage.own_dose(dose));
    cohorts_.push_back({dose, first, last, log_.lowest().dose});
    states_.emplace_back();
    decide_again_from(count());
    first = next;
  }
}

Snapshot Replay::for_decision(Snapshot then) const {
  for (Patient& patient : then.patients) {
    if (!counts_pending_ && patients_[patient.row].pending()) patient.evaluable = false;
  }
  return then;
}

Limit Replay::limit_before(int row) const {
  return row < static_cast<int>(patients_.size()) ? leaders_->at_dosing(patients_[row]) : limit_;
}

Snapshot Replay::known_before(int row) const {
  Snapshot then = history_->before(patients_, row);
  then.limit = limit_before(row);
  return then;
}

Snapshot Replay::known_after(int cohorts) const {
  return known_before(next_main_row(cohorts > 0 ? cohorts_[cohorts - 1].last_row + 1 : 0));
}

std::vector<int> Replay::sizes_after(int cohorts) const {
  State state = after(cohorts);
  if (counts_pending_) return state.sizes;
  const int enrolled = state.trial.patients;
  for (const int row : history_->pending_rows()) {
    const Patient& patient = patients_[row];
    if (!patient.pending() || patient.cohort > cohorts) continue;
    ++state.trial.patients;
    ++state.trial.at[state.stage->own_dose(patient.dose)].n;
  }
  if (state.trial.patients > enrolled) plan_next_cohort(state, false);
  return state.sizes;
}

// Throws if the dose of a patient of `cohort`, or of one who is backfilled beside it, does not yet
// exist. Backfill may have a dose that is added from the next cohort.
void Replay::check_added(const Patient& patient, int cohort) const {
  if (patient.backfill && !patient.evaluable) return;
  const Stage& stage = protocol_->stage_of(patient.backfill ? cohort + 1 : cohort);
  if (stage.own_dose(patient.dose) != kNoDose) return;
  throw BadRecord{BadRecord::Problem::kDoseNotYetAdded, patient.row, cohort};
}

// Earlier rules pass over backfill at a dose that they lack.
Known Replay::known_of(const Stage& stage, const Snapshot& then, int latest) const {
  Known known(stage.design().doses(), 1);
  for (int dose = 0; dose < protocol_->doses(); ++dose) {
    const History::DoseTotals& totals = history_->totals(then.settled, dose);
    const int own = stage.own_dose(dose);
    if (own == kNoDose || totals.main.n + totals.backfill.n == 0) continue;
    known.add_finished(own, totals.main, false);
    known.add_finished(own, totals.backfill, true);
    if (totals.response) known.see_response(own);
  }
  const Cohort& cohort = cohorts_[latest - 1];
  int moderate = history_->moderate(then.settled);
  for (const Patient& patient : then.patients) {
    const int own = stage.own_dose(patient.dose);
    if (own != kNoDose && patient.evaluable && patient.cohort != latest) {
      if (!patient.backfill) known.begin_cohort(own);
      add_patient(known, patient, own);
    }
    if (patient.moderate == Answer::kYes && (patient.evaluable || patient.row <= cohort.last_row)) {
      ++moderate;
    }
  }
  known.begin_cohort(stage.own_dose(cohort.dose));
  for (const Patient& patient : then.patients) {
    if (patient.main() && patient.cohort == latest) add_patient(known, patient, known.current());
  }
  known.set_moderate(moderate);
  known.set_limit(stage.own_limit(then.limit));
  known.mark_all_changed();
  return known;
}

// If nobody in the last cohorts is evaluable, the decision before them is made again.
Decided Replay::decide_under(const Stage& stage, int cohorts, const Snapshot& then,
                             int excluded_from) const {
  const int latest = latest_cohort(then.patients);
  if (latest == 0) {
    State first = first_state(stage, then.limit);
    first.may_fill = cohorts == 0 || cohorts_[cohorts - 1].dose < then.limit.allowed;
    return {first, stage.design().start(), Known(stage.design().doses(), 1), 0};
  }

  const Cohort& cohort = cohorts_[latest - 1];
  const State& planned = states_[latest - 1];
  const State moved = planned.moved_to(cohort.dose);
  Decided decided{{}, moved.trial, known_of(stage, then, latest), latest};
  State& state = decided.state;
  Trial& before = decided.before;
  const Known& known = decided.known;

  excluded_from = std::min(excluded_from, states_[cohorts - 1].excluded_from());
  if (moved.stage != &stage) {
    before = stage.take_over(moved.trial, *moved.stage);
    before.run = narrow(moved.run);
  }
  const Stage& earlier = *states_[cohorts - 1].stage;
  if (&earlier != &stage) {
    const Trial start =
        moved.stage == &earlier ? moved.trial : earlier.take_over(moved.trial, *moved.stage);
    excluded_from = std::min(excluded_from, excluded_under(earlier, start, stage, known));
  }
  exclude_from(before, stage.doses_below(excluded_from));
  if (is_being_filled(stage, before, then.patients, latest, known.moderate())) {
    before.phase = Phase::kFilling;
  }

  state.stage = &stage;
  state.limit = known.limit();
  state.result = stage.decider().decide(before, known, state.trial);
  state.moderate = known.moderate();
  state.run = (cohort.dose == moved.current_dose() ? moved.run : 0) + known.cohort().n;
  state.may_fill = stage.decider().may_fill(stage.own_dose(cohorts_[cohorts - 1].dose),
                                            latest == cohorts, known, state.result, state.trial);
  // A new schedule of sizes begins with the first cohort that it holds for.
  if (stage.sizes() != states_[cohorts - 1].stage->sizes()) state.trial.stage = 0;
  plan_next_cohort(state, std::all_of(planned.sizes.begin(), planned.sizes.end(),
                                      [&](int size) { return known.cohort().n < size; }));
  if (patients_[cohort.last_row].ends_titration) state = state.with_cohort_ended();
  return decided;
}

State Replay::unamended_after(int cohorts) const {
  const int excluded_from = cohorts_[cohorts - 1].excluded_from;
  return decide_unamended(cohorts, for_decision(known_after(cohorts)), excluded_from).state;
}

void Replay::set_outcome(int row, bool dlt) {
  patients_[row].dlt = dlt ? Answer::kYes : Answer::kNo;
  patients_[row].followup = kUnknown;
}

void Replay::decide_again_from(int cohort) {
  for (; cohort <= count(); ++cohort) {
    const int excluded_from = cohorts_[cohort - 1].excluded_from;
    states_[cohort] = decide(cohort, for_decision(known_after(cohort)), excluded_from).state;
  }
}

void Replay::add_cohort(int n, int dlt) {
  require(now().trial.running() && patients_.size() + n <= kMaxPatients, "cohort");
  const int first = static_cast<int>(patients_.size());
  Patient patient;
  patient.dose = now().next_dose();
  patient.cohort = count() + 1;
  for (int i = 0; i < n; ++i) {
    patient.row = first + i;
    patient.dlt = i < dlt ? Answer::kYes : Answer::kNo;
    patients_.push_back(patient);
  }
  cohorts_.push_back({patient.dose, first, first + n - 1, log_.lowest().dose});
  states_.push_back(n > 0 ? decide_now(today()).state : now().with_cohort_ended());
}

void Replay::remove_cohort() {
  patients_.resize(cohorts_.back().first_row);
  cohorts_.pop_back();
  states_.pop_back();
}

}  // namespace i3p3::advice
