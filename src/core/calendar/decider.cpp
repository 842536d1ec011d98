#include "core/calendar/decider.h"

#include <tuple>

#include "core/calendar/pending_rule.h"

namespace i3p3 {

Decider::Decider(const Design& design, const Settings& timing)
    : design_(design),
      table_(dynamic_cast<const IntervalRule*>(&design.rule())),
      early_(timing.kind() != "wait"),
      rolls_(timing.kind() == "rolling"),
      stagger_(timing),
      start_(design.start()) {
  if (rolls_) {
    require(design.tops_up(), "pending");
  } else if (timing.kind() == "predict") {
    require(table_ != nullptr, "pending");
    predict_.emplace(design, *table_, timing);
  } else if (early_ && table_ != nullptr) {
    tite_boin_.emplace(timing, design.target().rate);
  } else if (early_) {
    weighing_ = dynamic_cast<const WeighingRule*>(&design.rule());
    require(weighing_ != nullptr, "pending");
  }
  if (timing.number("backfill_cap") > 0) {
    require(table_ != nullptr, "backfill");
    backfill_.emplace(design, *table_, timing);
  }
}

[[gnu::noinline]] Trial finished_part(const Trial& trial, const Known& known) {
  Trial part = trial;
  for (int dose = 0; dose < trial.doses; ++dose) part.at[dose] = known.finished(dose);
  return part;
}

void list_followed(const Known& known, std::vector<Followed>& followed) {
  followed.clear();
  known.visit_pending([&](const Followed& patient) { followed.push_back(patient); });
}

[[gnu::noinline]] Proposal Decider::propose_by_model(const Trial& trial, Counts cohort,
                                                     const Known& known, TimedStep& result) {
  list_followed(known, followed_);
  Proposal proposal = weighing_->propose_weighing(finished_part(trial, known), cohort, followed_);
  const int dose = trial.current;
  if (proposal.status != Status::kRunning && !followed_.empty()) {
    result.wait = Wait::kModelStop;
    return {0};
  }
  const Counts finished = known.finished(dose);
  if (proposal.dose > dose && finished.n == finished.dlt) {
    if (known.pending_at(dose) == 0) return proposal.held_at(dose, Hold::kNoneClear);
    if (!design_.too_few(trial.at[dose])) result.wait = Wait::kNoneClear;
  }
  return proposal;
}

// Staying never takes a dose past `max_at_dose`, or past the six of 3+3.
void Decider::hold_back(const Limit& limit, Trial& after, TimedStep& result) const {
  if (limit.possible == 0 && after.status != Status::kNoSafeDose) {
    after.status = Status::kNoneAllowed;
    after.next = kNoDose;
    result.wait = Wait::kNone;
  }
  if (!after.running() || result.wait != Wait::kNone || after.next < limit.allowed) return;
  result.held = after.next;
  const int highest = limit.allowed - 1;
  const int most = design_.tops_up() ? kRollingSize : design_.max_at_dose();
  if (!limit.stays || highest < 0 || after.at[highest].n >= most) {
    result.wait = Wait::kHeld;
    return;
  }
  if (after.phase == Phase::kFilling) result.step = design_.close_cohort(after, top(limit));
  if (!after.running()) return;
  after.next = narrow(highest);
  if (result.step.decision != Decision::kExclude) {
    result.step.decision = move_between(after.current, highest);
  }
}

TimedStep Decider::start(const Limit& limit, Trial& first) const {
  copy_state(start_, first);
  first.next = narrow(std::min<int>(first.next, top(limit) - 1));
  TimedStep result;
  hold_back(limit, first, result);
  return result;
}

// A design that always waits for its outcomes stops early only if the finished patients exclude the
// lowest dose too, which the caller has then recorded in `before`.
TimedStep Decider::decide(const Trial& before, const Known& known, Trial& after) {
  TimedStep result = step(before, known, after);
  const bool stops =
      (after.open == 0 && (uses_time() || before.open == 0)) || known.limit().possible == 0;
  const Wait plain = plain_wait(before, known);
  if (plain != Wait::kNone && !stops) result.wait = plain;
  const bool planned_end = !after.running() && !after.has_no_dose() && !full(known);
  if (planned_end && result.wait == Wait::kNone && could_go_on(before, known)) {
    result.wait = Wait::kStopInDoubt;
  }
  return result;
}

// Tries each way in which the pending patients could finish or leave. If there are too many ways,
// it takes it that one of them could.
bool Decider::could_go_on(const Trial& before, const Known& known) {
  constexpr int kMostCases = 5000;
  constexpr std::array kOutcomes{Assessment::kNotEvaluable, Assessment::kDlt, Assessment::kNoDlt};
  std::vector<int> pending;
  for (int patient = 0; patient < known.patients(); ++patient) {
    if (known.is_pending(patient)) pending.push_back(patient);
  }
  if (pending.empty()) return false;
  const auto group = [&](int patient) {
    const int cohort = known.cohort_of(patient);
    return std::make_tuple(known.dose_of(patient), cohort == Known::kBackfill,
                           cohort == known.cohorts());
  };
  std::sort(pending.begin(), pending.end(),
            [&](int one, int other) { return group(one) < group(other); });

  // Within a group only the numbers matter, so its outcomes are kept in rising order.
  std::vector<std::size_t> outcomes(pending.size());
  for (int cases = 0; cases < kMostCases; ++cases) {
    Known future = known;
    for (std::size_t i = 0; i < pending.size(); ++i)
      future.settle(pending[i], kOutcomes[outcomes[i]]);
    if (future.cohort().n == 0) return true;
    Trial after;
    step(before, future, after);
    if (after.running()) return true;

    std::size_t last = pending.size();
    while (last > 0 && outcomes[last - 1] + 1 == kOutcomes.size()) --last;
    if (last == 0) return false;
    ++outcomes[last - 1];
    for (; last < pending.size(); ++last) {
      outcomes[last] = group(pending[last]) == group(pending[last - 1]) ? outcomes[last - 1] : 0;
    }
  }
  return true;
}

bool Decider::excludes_at_once(const Trial& before, int current, int dose, Counts treated,
                               Counts finished) const {
  if (treated.dlt == 0 || !excludes(dose, treated)) return false;
  if (!uses_time() && !excludes(dose, finished)) return false;
  if (before.phase == Phase::kCohorts || dose != current) return true;
  // Titration may fill its last cohort before the rule applies.
  Trial trial = before;
  trial.patients = narrow(trial.patients - trial.at[dose].n);
  trial.at[dose] = {};
  design_.advance(trial, dose, uses_time() ? treated : finished);
  return trial.open <= dose;
}

// A cohort is filled without a new decision, unless its dose is excluded or closed, or a DLT of its
// own, or a lower dose that is not pooled, calls for de-escalation. The rolling six fills it only
// while it would stay.
bool Decider::may_fill(int dose, bool about_it, const Known& known, const TimedStep& result,
                       const Trial& after) const {
  if (dose >= std::min<int>(after.open, known.limit().allowed) || after.has_no_dose()) return false;
  // Here the next cohort is the rest of this one.
  if (after.phase == Phase::kFilling && result.wait == Wait::kNone) return false;
  if (rolls_) return after.next == dose && known.treated(dose).n < kRollingSize;
  if (result.conflict != kNoDose && !backfill_->pools() && result.conflict < dose) return false;
  const bool rules_apply = result.step.ruled || known.finished(dose).n >= 2;
  if (rules_apply && weighing_ == nullptr && lowest_closed(known, dose + 1) != kNoDose)
    return false;
  return !(about_it && known.cohort().dlt > 0 && result.step.decision == Decision::kDeescalate);
}

}  // namespace i3p3
