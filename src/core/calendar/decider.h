// The one decision of a trial in calendar time, for the simulator and the advice alike. It takes
// the design's own step, with the rule for pending outcomes in place of the design's usual rule.
#pragma once

#include <optional>

#include "core/calendar/backfill.h"
#include "core/calendar/predict.h"
#include "core/calendar/stagger.h"
#include "core/calendar/tite_boin.h"
#include "core/rules/weighing_rule.h"

namespace i3p3 {

// Holds scratch space, so each thread has its own. `timing.kind()` is "wait", "predict", "tite" or
// "rolling".
class Decider {
 public:
  // A caller that knows the kind of design can name it below, and the compiler then leaves out the
  // code of the other kinds. kAny is right for every design.
  enum class Kind : std::uint8_t { kAny, kIntervalWaits, kTiteBoin };

  Decider(const Design& design, const Settings& timing);

  Kind kind() const {
    if (tite_boin_) return Kind::kTiteBoin;
    return table_ != nullptr && !early_ ? Kind::kIntervalWaits : Kind::kAny;
  }

  const Design& design() const { return design_; }
  const std::optional<Backfill>& backfill() const { return backfill_; }
  const std::optional<TiteBoin>& tite_boin() const { return tite_boin_; }
  const WeighingRule* weighing() const { return weighing_; }
  // Null unless the design is an interval design.
  const IntervalRule* table() const { return table_; }
  bool predicts() const { return predict_.has_value(); }
  // The rolling six decides at every arrival, and reads no follow-up.
  bool rolls() const { return rolls_; }
  const Stagger& stagger() const { return stagger_; }
  // Can a cohort start before the last has finished?
  template <Kind kKind = Kind::kAny>
  bool decides_early() const {
    return kKind == Kind::kAny ? early_ : kKind == Kind::kTiteBoin;
  }
  template <Kind kKind>
  bool imputes() const {
    return kKind == Kind::kAny ? tite_boin_.has_value() : kKind == Kind::kTiteBoin;
  }
  bool uses_time() const { return early_ || backfill_.has_value(); }

  // The doses that exist for the rules under this limit.
  int top(const Limit& limit) const { return std::clamp(limit.possible, 1, design_.top()); }

  // The decision for the first cohort, while no patient is evaluable.
  TimedStep start(const Limit& limit, Trial& first) const;

  // In all that follows, `before` is the trial as it stood when the latest cohort began.

  // A wait that needs no step to be seen.
  template <Kind kKind = Kind::kAny>
  Wait plain_wait(const Trial& before, const Known& known) const {
    if ((decides_early<kKind>() && before.phase != Phase::kTitrating) ||
        known.cohort_pending() == 0) {
      return Wait::kNone;
    }
    return full(known) ? Wait::kLastOutcomes : Wait::kCohort;
  }

  // The same, or a wait that the counts at the current dose settle. It spares the simulator most of
  // its steps, and gives kNone where decide() might not.
  template <Kind kKind>
  Wait quick_wait(const Trial& before, const Known& known) const {
    const Wait plain = plain_wait<kKind>(before, known);
    if (plain != Wait::kNone || !imputes<kKind>()) return plain;
    const int dose = known.current();
    const Counts treated = known.treated(dose);
    const bool sure = tite_boin_->waits(treated, known.pending_at(dose)) &&
                      known.lowest_changed() > dose && before.phase == Phase::kCohorts &&
                      !full(known) && !excludes<kKind>(dose, treated);
    return sure ? Wait::kMostPending : Wait::kNone;
  }

  // The decision after the latest cohort. `after` counts pending patients as treated, and is to be
  // kept only if the trial does not wait: a wait changes nothing.
  TimedStep decide(const Trial& before, const Known& known, Trial& after);

  // The same for a caller who has ruled out plain_wait(), and for whom a stop is final. See
  // pending_rule.h.
  template <Kind kKind = Kind::kAny>
  TimedStep step(const Trial& before, const Known& known, Trial& after);

  // Do these counts at `dose` exclude it as soon as they are reached, while a cohort is being
  // treated at `current`? `treated` counts pending patients as free of DLT, and `finished` does
  // not.
  bool excludes_at_once(const Trial& before, int current, int dose, Counts treated,
                        Counts finished) const;

  // May a cohort at `dose` that is not yet full take another patient, given today's decision? If
  // nobody in it is evaluable, that decision is about an earlier cohort, and not `about_it`.
  bool may_fill(int dose, bool about_it, const Known& known, const TimedStep& result,
                const Trial& after) const;

  // Is a cohort at the same `dose` as the latest one only more of that cohort? It is if it fills
  // titration's last cohort, or replaces all of a dose's patients.
  bool continues_cohort(const Trial& before, int dose) const {
    return rolls_ || before.phase == Phase::kFilling || before.at[dose].n == 0;
  }

  // Where a patient can be backfilled while no main cohort has a place, or kNoDose.
  int backfill_dose(const Trial& before, const Known& known, Wait wait) const {
    const bool offered = backfill_ && before.phase != Phase::kTitrating && !full(known) &&
                         wait != Wait::kStopInDoubt;
    const int open = std::min<int>(before.open, known.limit().allowed);
    return offered ? backfill_->dose(known, open) : kNoDose;
  }

  bool full(const Known& known) const { return known.main() >= design_.n_max(); }

 private:
  template <Kind kKind>
  class PendingRule;

  template <Kind kKind>
  bool has_table() const {
    return kKind != Kind::kAny || table_ != nullptr;
  }
  template <Kind kKind = Kind::kAny>
  bool excludes(int dose, Counts counts) const {
    if (counts.n == 0) return false;
    return has_table<kKind>() ? design_.excludes<IntervalRule>(dose, counts)
                              : design_.excludes(dose, counts);
  }
  template <Kind kKind>
  void catch_up(const Trial& before, const Known& known, Trial& trial) const;
  template <Kind kKind = Kind::kAny>
  int lowest_closed(const Known& known, int open) const;
  void hold_back(const Limit& limit, Trial& after, TimedStep& result) const;
  bool could_go_on(const Trial& before, const Known& known);
  Proposal propose_by_model(const Trial& trial, Counts cohort, const Known& known,
                            TimedStep& result);

  const Design& design_;
  const IntervalRule* table_;
  const WeighingRule* weighing_ = nullptr;
  bool early_;
  bool rolls_;
  Stagger stagger_;
  Trial start_;
  std::optional<Predict> predict_;
  std::optional<TiteBoin> tite_boin_;
  std::optional<Backfill> backfill_;
  std::vector<Followed> followed_;
};

// Excludes `dose` and all higher doses. That ends titration.
inline void exclude_from(Trial& trial, int dose) {
  if (dose >= trial.open) return;
  trial.open = narrow(dose);
  trial.phase = Phase::kCohorts;
}

// `trial` with the counts of the finished patients alone.
Trial finished_part(const Trial& trial, const Known& known);

// The pending patients as a model weighs them.
void list_followed(const Known& known, std::vector<Followed>& followed);

}  // namespace i3p3
