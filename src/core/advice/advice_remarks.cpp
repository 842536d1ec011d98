// Where the advice or the MTD rests on little. No remark changes a decision.
#include <tuple>

#include "core/advice/advice.h"
#include "core/rules/model_rule.h"

namespace i3p3::advice {
namespace {

void caution_escalation(const Advice& advice, Remarks remarks) {
  const State& state = advice.state();
  const Stage& stage = *state.stage;
  const Record& patients = advice.replay.patients();
  if (!state.result.step.ruled) {
    const auto unknown = [](const Patient& one) { return one.moderate == Answer::kNotKnown; };
    if (stage.reads_moderate() && std::any_of(patients.begin(), patients.end(), unknown)) {
      remarks.add("moderate_unknown");
    }
    return;
  }
  const Known& known = advice.decided.known;
  const auto add = [&](const char* code, Counts counts) -> Remark& {
    return remarks.add_at(code, state.current_dose(), counts.n, counts.dlt);
  };
  const std::vector<int>& planned = advice.replay.after(advice.decided.cohort - 1).sizes;
  const std::vector<int>& sizes = planned.empty() ? stage.sizes() : planned;
  // The rolling six escalates only on as many patients as its rules ask for.
  const int smallest = stage.decider().rolls() ? 0 : *std::min_element(sizes.begin(), sizes.end());
  const Counts finished = known.finished(state.trial.current);
  if (finished.n < smallest) {
    // The design itself allows that while the cohort's other patients are pending or yet to come.
    const bool as_planned =
        advice.places > 0 || std::any_of(patients.begin(), patients.end(), [&](const Patient& one) {
          return one.pending() && one.dose == state.current_dose();
        });
    add(as_planned ? "few_finished" : "few_for_escalation", finished).counts = {smallest};
  }

  const Counts cohort = make_counts(known.cohort().n - known.cohort_pending(), known.cohort().dlt);
  if (is_model(stage.design().rule()) && cohort.dlt > 0 &&
      above(cohort.rate(), stage.design().target().hi)) {
    add("escalation_after_toxic_cohort", cohort);
  }
}

void caution_pending(const Advice& advice, Remarks remarks) {
  int lowest = advice.dose;
  bool stops = false;
  for (const Future& future : advice.futures.cases) {
    stops = stops || future.state.trial.status == Status::kNoSafeDose;
    if (future.state.trial.running()) lowest = std::min(lowest, future.state.next_dose());
  }
  if (stops) {
    remarks.add("pending_could_stop");
  } else if (lowest < advice.dose) {
    remarks.add("pending_could_lower").other_dose = lowest;
  }
}

// Says that the pending outcomes may change a result only if some case of them does.
void note_pending(const Advice& advice, Remarks remarks) {
  const std::vector<Future>& cases = advice.futures.cases;
  if (cases.empty()) return;
  const auto gist = [&](const State& state) {
    const Sequel sequel = sequel_of(state, advice.arms.closed);
    return std::make_tuple(sequel.action, sequel.dose, sequel.mtd, sequel.excluded_from);
  };
  const auto any = [&](auto differs) {
    return !advice.futures.complete || std::any_of(cases.begin(), cases.end(), differs);
  };
  const auto today = gist(advice.awaits() ? cases.front().state : advice.state());
  if (any([&](const Future& future) { return gist(future.state) != today; })) {
    remarks.add("advice_may_change");
  }
  const auto changes_mtd = [&](const Future& future) {
    const State ended = future.state.with_cohort_ended();
    return ended.mtd(ended.trial) != advice.selection.mtd;
  };
  if (any(changes_mtd)) remarks.about(Topic::kMtd).add("mtd_may_change");
}

// For the highest dose that anyone is offered. A selected MTD has this caution of its own.
void caution_below_offer(const Advice& advice, Remarks remarks) {
  const bool fills = advice.places > 0 || advice.action == Action::kGap;
  const int filling = fills ? advice.replay.cohorts().back().dose : kNoDose;
  const Stage& stage = *advice.state().stage;
  if (advice.final_mtd() != kNoDose) return;
  caution_lower_doses(stage.design(), advice.decided.finished(), stage.doses(),
                      std::max({advice.dose, filling, advice.backfill_dose}), remarks);
}

// An exclusion outlasts an amendment. A model's stop is a judgement that the amendment replaces.
void caution_lifted_stop(const Advice& advice, Remarks remarks) {
  const Replay& replay = advice.replay;
  for (const Stage& stage : replay.protocol().stages()) {
    const int cohorts = stage.from_cohort() - 1;
    if (cohorts == 0 || cohorts > replay.count() || replay.after(cohorts).stage != &stage) continue;
    if (replay.after(cohorts).trial.status == Status::kNoSafeDose) continue;
    const State before = replay.unamended_after(cohorts);
    if (before.trial.status == Status::kNoSafeDose && before.result.wait == Wait::kNone) {
      remarks.about(Topic::kEscalation).add("stop_lifted").cohort = stage.from_cohort();
    }
  }
}

void caution_overdue(const Advice& advice, Remarks remarks) {
  const Record& patients = advice.replay.patients();
  std::vector<int> overdue;
  for (const int row : advice.weighed) {
    if (is_overdue(patients[row], advice.replay.as_of())) overdue.push_back(row);
  }
  remarks.add_for("overdue_weighed", patients, overdue, Change::kDlt);
}

}  // namespace

void add_advice_remarks(const Advice& advice, const Request& request, int doubted_dose,
                        Remarks remarks) {
  const State& state = advice.state();
  const Trial& trial = state.trial;
  const bool rolls = state.stage->decider().rolls();
  if (advice.action == Action::kTreat) {
    if (state.started() && trial.next > trial.current) caution_escalation(advice, remarks);
    caution_pending(advice, remarks);
    if (state.result.conflict != kNoDose &&
        trial.next > std::max(trial.current + move_of(state.result.own), 0)) {
      remarks.add_at("pooling_overrules", state.current_dose());
    }
  }
  if (!advice.awaits() && !rolls) caution_overdue(advice, remarks);
  if (doubted_dose != kNoDose) remarks.add_at("open_only_by_pending", doubted_dose);
  caution_below_offer(advice, remarks);
  if (request.from_counts && !advice.weighed.empty() && !rolls) remarks.add("followup_by_cohort");
  caution_lifted_stop(advice, remarks);

  if ((advice.places > 0 || advice.action == Action::kGap) && !rolls) {
    remarks.about(Topic::kPaths).add("paths_without_places").cohort = advice.replay.count();
  }

  note_pending(advice, remarks);
  if (trial.phase == Phase::kFilling) {
    if (advice.selecting.excluded_from() < state.excluded_from()) {
      remarks.add_at("would_exclude", advice.selecting.excluded_from());
    }
    if (std::count(state.sizes.begin(), state.sizes.end(), 0) > 0) remarks.add("may_be_full");
  }
  if (!advice.futures.complete) remarks.add("extremes_only");
  if (advice.awaits_leaders()) remarks.about(Topic::kMtd).add("mtd_awaits_leaders");
  if (advice.action != Action::kStop && (trial.running() || advice.selecting.trial.running())) {
    remarks.about(Topic::kMtd).add("mtd_interim");
  }
}

}  // namespace i3p3::advice
