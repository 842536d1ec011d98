// Which of the design's rules settled today's step.
#include "core/advice/advice.h"
#include "core/rules/model_rule.h"

namespace i3p3::advice {
namespace {

Reason::Basis titration_basis(const Advice& advice) {
  const Trial& trial = advice.state().trial;
  if (trial.phase == Phase::kTitrating) return Reason::Basis::kTitrating;
  if (trial.phase == Phase::kCohorts) return Reason::Basis::kTitrationPassed;
  if (std::any_of(trial.at.begin(), trial.at.end(), [](Counts at) { return at.dlt > 0; })) {
    return Reason::Basis::kTitrationEndedByDlt;
  }
  return trial.current + 1 < advice.state().limit.possible && advice.state().moderate > 0
             ? Reason::Basis::kTitrationEndedByModerate
             : Reason::Basis::kTitrationEndedAtTop;
}

void explain_exclusion(const Advice& advice, Reason& reason) {
  const State& state = advice.state();
  const Trial& trial = state.trial;
  const Design& design = state.stage->design();
  const int lowest = trial.open;
  const Counts counts = trial.at[lowest];
  reason.new_exclusion =
      state.excluded_from() < advice.replay.after(advice.decided.cohort - 1).excluded_from();
  reason.dose = reason.new_exclusion ? lowest : trial.current;
  if (reason.dose == lowest && counts.n > 0 && design.excludes(lowest, counts)) {
    reason.basis = Reason::Basis::kExcluded;
    reason.counts = counts;
    reason.new_exclusion = true;
    reason.by_lowest_rule = !design.rule().excludes(counts);
  } else {
    reason.basis = Reason::Basis::kExcludedEarlier;
    const DatedExclusion& dated = advice.replay.log().lowest();
    if (dated.dose == state.stage->dose_of(reason.dose)) reason.counts = dated.counts;
  }
  reason.model_goes_lower =
      is_model(design.rule()) && lowest > 0 && state.result.step.proposal.dose < lowest - 1;
}

Reason::Limit limit_of(const State& state, int wanted) {
  const Trial& trial = state.trial;
  if (trial.status == Status::kNoSafeDose) return Reason::Limit::kNone;
  if (state.missing > 0) return Reason::Limit::kTooFew;
  if (wanted < 0) return Reason::Limit::kLowest;
  if (wanted >= trial.doses) return Reason::Limit::kHighest;
  if (wanted >= trial.open) return Reason::Limit::kExcluded;
  const int closed = state.result.closed;
  return closed != kNoDose && wanted >= closed ? Reason::Limit::kClosed : Reason::Limit::kNone;
}

// A model chooses among the doses that are possible, so it never asks for a higher one.
bool is_at_top(const State& state, const Reason& reason) {
  const Trial& trial = state.trial;
  const Design& design = state.stage->design();
  const int top = state.limit.possible;
  if (top >= trial.open) return false;
  if (!state.started()) return design.start().next >= top;
  const bool chooses =
      is_model(design.rule()) || reason.basis == Reason::Basis::kTitrationEndedAtTop;
  return trial.current >= top || reason.wanted + static_cast<int>(chooses) >= top;
}

}  // namespace

Reason reason_of(const Advice& advice) {
  const State& state = advice.state();
  const Trial& trial = state.trial;
  const TimedStep& result = state.result;
  const Known& known = advice.decided.known;
  const Decider& decider = state.stage->decider();
  Reason reason;
  reason.wanted = preferred_dose(result.step.proposal);
  if (advice.replaces && trial.phase == Phase::kTitrating) {
    reason.basis = Reason::Basis::kReplace;
  } else if (!state.started()) {
    reason.basis = Reason::Basis::kStart;
  } else if (!result.step.ruled) {
    reason.basis = titration_basis(advice);
  } else if (trial.current >= trial.open) {
    explain_exclusion(advice, reason);
  } else if (result.closed != kNoDose && trial.current >= result.closed) {
    reason.basis = Reason::Basis::kClosed;
    reason.dose = result.closed;
    reason.counts = known.finished(result.closed);
  } else {
    reason.basis = advice.weighed.empty() ? Reason::Basis::kRule : Reason::Basis::kWeighed;
    if (decider.table() != nullptr) reason.wanted = trial.current + move_of(result.own);
    reason.limit = limit_of(state, reason.wanted);
    if (result.conflict != kNoDose && decider.backfill()->pools()) {
      for (int dose = result.conflict; dose <= trial.current; ++dose) {
        add_counts(reason.pooled, known.finished(dose));
      }
      reason.pooled_decision = decider.table()->cell(reason.pooled);
    }
    if (decider.tite_boin() && !advice.weighed.empty()) {
      reason.imputed = decider.tite_boin()->estimate(known);
    }
  }
  reason.at_top = is_at_top(state, reason);
  return reason;
}

}  // namespace i3p3::advice
