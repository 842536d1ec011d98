// A design, and the one step from a cohort to the next that every function shares.
#pragma once

#include <algorithm>
#include <vector>

#include "core/trial/cell_memo.h"
#include "core/trial/exclusion.h"
#include "core/trial/rule.h"

namespace i3p3 {

// What one step decided.
struct Step {
  Decision decision;  // the move made; kStay where the trial stops at its dose
  Proposal proposal;  // the rule's own answer, before the edges and the stops
  bool ruled;         // false during titration, when the rules are not yet applied
};

class Design {
 public:
  Design(const Settings& settings, RulePtr rule);

  // The same design with fewer patients. It shares the rule, and so all that the rule has worked
  // out.
  Design shortened(int n_max) const;

  int doses() const { return doses_; }
  // Only this many doses, from the lowest, can be given or selected. The rules take the highest of
  // them for the highest that there is. Each function with a `top` of its own does the same.
  int top() const { return top_; }
  int n_max() const { return n_max_; }
  // The most patients that any dose is to have, or kNever.
  int max_at_dose() const { return max_at_dose_; }
  // The patients that a dose needs to be the MTD.
  int mtd_min_n() const { return mtd_min_n_; }
  // Does each cohort bring its dose to a whole number of cohorts, as in 3+3?
  bool tops_up() const { return top_up_; }
  const Target& target() const { return target_; }
  const Rule& rule() const { return *rule_; }

  Trial start() const;
  bool full(const Trial& trial) const { return trial.patients >= n_max_; }

  // The next cohort takes one of `size_choices()` sizes, each as likely as the others.
  int size_choices(const Trial& trial) const {
    return random_sizes_ && trial.phase != Phase::kTitrating ? static_cast<int>(sizes_.size()) : 1;
  }

  int cohort_size(const Trial& trial, int choice) const {
    int size = sizes_[random_sizes_ ? choice : trial.stage];
    if (trial.phase == Phase::kCohorts) {
      if (top_up_) size -= trial.at[trial.next].n % size;
    } else {
      size = trial.phase == Phase::kTitrating ? 1 : size - trial.at[trial.current].n;
    }
    if (max_at_dose_ != kNever) size = std::min(size, max_at_dose_ - trial.at[trial.next].n);
    return std::max(0, std::min(size, n_max_ - trial.patients));
  }

  // Do these counts at `dose` exclude it and all doses above it?
  template <class RuleType = Rule>
  bool excludes(int dose, Counts counts) const {
    return excludes_by(static_cast<const RuleType&>(*rule_), dose, counts);
  }

  // Are these too few patients to escalate on?
  bool too_few(Counts counts) const { return counts.n < min_evaluable_; }

  // Treats `cohort` at `dose` and applies the rules. A real trial may pass any
  // dose and size, and may go on after a stop. `moderate` counts the trial's patients so far
  // with a moderate toxicity. A caller that knows the rule's final class can name it, and the
  // compiler then inlines the rule.
  template <class RuleType = Rule>
  [[gnu::always_inline]] Step advance(Trial& trial, int dose, Counts cohort,
                                      int moderate = 0) const {
    return advance_by(static_cast<const RuleType&>(*rule_), trial, dose, cohort, moderate, top_);
  }

  // The same step, with `rule` answering excludes(), propose() and settled() for the design's own.
  template <class RuleType>
  Step advance_by(const RuleType& rule, Trial& trial, int dose, Counts cohort, int moderate,
                  int top) const;

  // Ends a titration cohort that will not be filled, and applies the rules to it.
  Step close_cohort(Trial& trial, int top) const;

  // The trial that final counts describe, when their order is unknown.
  Trial from_counts(const std::vector<Counts>& counts) const;

  int select(const Trial& trial) const { return select(trial, top_); }
  int select(const Trial& trial, int top) const {
    if (trial.status == Status::kNoSafeDose) return kNoDose;
    return top < trial.open ? select_among(trial, top) : rule_->select(trial);
  }

  // `trial` as the rule is shown it. A lower exclusion leaves it as it is.
  Trial among_lowest(const Trial& trial, int top) const;

  // One cell of the decision table: the step at a dose with room on both sides.
  Decision table_cell(Counts counts) const;

 private:
  template <class RuleType>
  bool excludes_by(const RuleType& rule, int dose, Counts counts) const {
    return rule.excludes(counts) ||
           (stricter_lowest_ && dose == 0 && lowest_memo_->get(counts, lowest_));
  }
  // Names the next dose and returns true, unless the design's rules now apply.
  bool titrate(Trial& trial, Counts cohort, int moderate, int top) const;
  template <class RuleType>
  Step decide(const RuleType& rule, Trial& trial, Counts cohort, int top) const;
  void keep_lowest(Trial& trial, int top) const;
  int select_among(const Trial& trial, int top) const;
  template <class RuleType>
  Status planned_stop(const RuleType& rule, const Trial& trial, int next) const;

  int doses_;
  int top_;
  Target target_;
  int n_max_;
  int start_;
  bool titration_;
  int titration_to_;
  int titration_moderate_;
  bool random_sizes_;
  bool top_up_;  // after a real cohort of another size, the next restores a whole number of them
  int stop_consecutive_;
  int stop_at_n_;
  int max_at_dose_;
  bool stops_on_counts_;  // is any of the last three set?
  int min_evaluable_;
  int mtd_min_n_;
  bool stricter_lowest_;
  Exclusion lowest_;
  std::shared_ptr<const CellMemo<bool>> lowest_memo_;
  std::vector<int> sizes_;
  RulePtr rule_;
};

// As calls, this and decide() would slow a simulated trial by a quarter.
template <class RuleType>
[[gnu::always_inline]] inline Step Design::advance_by(const RuleType& rule, Trial& trial, int dose,
                                                      Counts cohort, int moderate, int top) const {
  if (stop_consecutive_ != kNever) {
    const int run = (dose == trial.current ? trial.run : 0) + cohort.n;
    trial.run = narrow(std::min(run, stop_consecutive_));
  }
  trial.current = narrow(dose);
  trial.patients = narrow(trial.patients + cohort.n);
  add_counts(trial.at[dose], cohort);
  if (trial.phase != Phase::kCohorts) {
    if (titrate(trial, cohort, moderate, top))
      return {move_between(dose, trial.next), {trial.next}, false};
    trial.phase = Phase::kCohorts;
    cohort = trial.at[dose];
  }
  return decide(rule, trial, cohort, top);
}

template <class RuleType>
[[gnu::always_inline]] inline Step Design::decide(const RuleType& rule, Trial& trial, Counts cohort,
                                                  int top) const {
  const int dose = trial.current;
  if (!random_sizes_ && trial.stage + 1 < static_cast<int>(sizes_.size())) ++trial.stage;
  if (dose < trial.open && excludes_by(rule, dose, trial.at[dose])) trial.open = narrow(dose);

  // The rule is shown no dose above `top`.
  const std::int16_t open = trial.open;
  if (top < open) keep_lowest(trial, top);
  Proposal proposal =
      open > 0 ? rule.propose(trial, cohort) : Proposal{kNoDose, Status::kNoSafeDose};
  const int highest = trial.open - 1;
  if (top < open) {
    trial.doses = narrow(doses_);
    trial.open = open;
  }
  if (too_few(trial.at[dose]) && proposal.dose > dose) {
    proposal = proposal.held_at(dose, Hold::kTooFew);
  }
  const int next = std::max(0, std::min(proposal.dose, highest));
  trial.status =
      proposal.status == Status::kRunning ? planned_stop(rule, trial, next) : proposal.status;
  trial.next = narrow(trial.running() ? next : kNoDose);
  return {dose >= trial.open ? Decision::kExclude : move_between(dose, next), proposal, true};
}

// `stays` is tested last, as the processor cannot predict it.
template <class RuleType>
inline Status Design::planned_stop(const RuleType& rule, const Trial& trial, int next) const {
  if (full(trial)) return Status::kFull;
  const bool stays = next == trial.current;
  if (stops_on_counts_) {
    if (trial.run >= stop_consecutive_ && stays) return Status::kConsecutive;
    if (trial.at[trial.current].n >= stop_at_n_ && stays) return Status::kEnoughAtDose;
    if (trial.at[next].n >= max_at_dose_) return Status::kDoseFull;
  }
  return stays && rule.settled(trial) ? Status::kOnTarget : Status::kRunning;
}

}  // namespace i3p3
