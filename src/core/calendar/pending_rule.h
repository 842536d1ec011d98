// The body of Decider::step(). It is in a header so that the simulator can compile it into its
// loop, once for each Decider::Kind.
#pragma once

#include "core/calendar/decider.h"
#include "core/calendar/rolling_six.h"

namespace i3p3 {

// What Design's step asks of a rule.
template <Decider::Kind kKind>
class Decider::PendingRule {
 public:
  PendingRule(Decider& decider, const Known& known, TimedStep& result)
      : decider_(decider), design_(decider.design_), known_(known), result_(result) {}

  bool excludes(Counts counts) const {
    return has_table() ? decider_.table_->excludes(counts) : design_.rule().excludes(counts);
  }

  Proposal propose(const Trial& trial, Counts cohort) const {
    if (has_table()) return propose_by_table(trial);
    if (decider_.weighing_ != nullptr) {
      return decider_.propose_by_model(trial, cohort, known_, result_);
    }
    const Trial finished = finished_part(trial, known_);
    return decider_.rolls_ ? propose_rolling(design_, finished, known_, result_)
                           : design_.rule().propose(finished, cohort);
  }

  bool settled(const Trial& trial) const {
    return !has_table() && design_.rule().settled(finished_part(trial, known_));
  }

 private:
  bool has_table() const { return decider_.has_table<kKind>(); }

  Proposal propose_by_table(const Trial& trial) const {
    const int dose = trial.current;
    const bool weighs_pending = decider_.decides_early<kKind>() && known_.pending_at(dose) > 0;
    result_.closed = decider_.lowest_closed<kKind>(known_, trial.open);
    const int top = (result_.closed == kNoDose ? trial.open : result_.closed) - 1;
    if (weighs_pending && !decider_.imputes<kKind>()) {
      const bool held = design_.too_few(trial.at[dose]);
      decider_.predict_->decide(known_, held ? std::min(top, dose) : top, result_);
    }
    if (dose > top) {
      result_.own = Decision::kDeescalate;
      result_.wait = top < 0 ? Wait::kLowestClosed : Wait::kNone;
    } else if (!weighs_pending) {
      if (known_.finished(dose).n > 0) result_.own = decider_.table_->cell(known_.finished(dose));
    } else if (decider_.imputes<kKind>()) {
      decider_.tite_boin_->decide(known_, result_);
    }

    int wanted = dose + move_of(result_.own);
    if (const std::optional<Backfill>& backfill = decider_.backfill_) {
      result_.conflict = backfill->conflict(known_, result_.own);
      if (result_.conflict != kNoDose) {
        // The pool counts no pending patient, so it cannot overrule a caution that rests on one.
        const int resolved = backfill->resolved_dose(known_, result_.conflict);
        wanted = weighs_pending ? std::min(wanted, resolved) : resolved;
      }
    }
    return {result_.closed == kNoDose ? wanted : std::min(wanted, top)};
  }

  Decider& decider_;
  const Design& design_;
  const Known& known_;
  TimedStep& result_;
};

// Takes in all that has been learnt since the last step, but for the latest cohort. The step
// checks the current dose for exclusion; late and backfill outcomes can exclude any other.
template <Decider::Kind kKind>
void Decider::catch_up(const Trial& before, const Known& known, Trial& trial) const {
  const int current = known.current();
  copy_state(before, known.treated(), trial);
  bool late_dlt = false;
  for (int dose = known.lowest_changed(); dose <= known.highest_changed(); ++dose) {
    const Counts counts = known.treated(dose);
    const Counts seen = before.at[dose];
    if (trial.phase == Phase::kTitrating && dose != current) late_dlt |= counts.dlt > seen.dlt;
    // Titration passes a single patient with no DLT without asking the rule.
    if (excludes<kKind>(dose, counts) && (counts.dlt > 0 || counts.n != seen.n) &&
        dose != current) {
      exclude_from(trial, dose);
    }
  }
  if (late_dlt && trial.phase == Phase::kTitrating) trial.phase = Phase::kFilling;
  const Counts all = known.treated(current);
  trial.at[current] = make_counts(all.n - known.cohort().n, all.dlt - known.cohort().dlt);
  trial.patients = narrow(known.main() - known.cohort().n);
}

// Only a dose with both a DLT and a pending patient can be closed for now.
template <Decider::Kind kKind>
int Decider::lowest_closed(const Known& known, int open) const {
  if (imputes<kKind>() || known.pending() == 0) return kNoDose;
  for (int dose = 0; dose < open; ++dose) {
    if (known.pending_at(dose) * known.treated(dose).dlt > 0 &&
        excludes<kKind>(dose, known.finished(dose)))
      return dose;
  }
  return kNoDose;
}

template <Decider::Kind kKind>
TimedStep Decider::step(const Trial& before, const Known& known, Trial& after) {
  const int dose = known.current();
  TimedStep result;
  catch_up<kKind>(before, known, after);
  const bool limited = known.limit().allowed < design_.doses();
  result.step =
      design_.advance_by(PendingRule<kKind>(*this, known, result), after, dose, known.cohort(),
                         known.moderate(), limited ? top(known.limit()) : kMaxDoses);
  // The rare cases come first, as the processor cannot predict whether anyone is pending.
  Wait wait = result.wait;
  if (full(known)) {
    wait = known.pending() > 0 && known.main_pending() ? Wait::kLastOutcomes : Wait::kNone;
  } else if (after.status == Status::kOnTarget) {
    wait = Wait::kModelStop;
  } else if (wait == Wait::kNone && design_.too_few(known.finished(dose)) && result.step.ruled &&
             after.next > dose) {
    wait = Wait::kTooFew;
  }
  if (wait != result.wait && after.status != Status::kNoSafeDose && known.pending() > 0) {
    result.wait = wait;
  }
  if (limited) hold_back(known.limit(), after, result);
  return result;
}

}  // namespace i3p3
