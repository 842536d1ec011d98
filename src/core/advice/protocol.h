// A design with its amendments: the rules and the doses that hold for each cohort.
#pragma once

#include <memory>

#include "core/advice/record.h"
#include "core/calendar/decider.h"
#include "core/expansion/expansion.h"

namespace i3p3::advice {

// The design as it stands from one cohort on. Its Design and Trial count only the doses that exist
// by then, which are its *own* doses; everything else counts among all the protocol's doses.
class Stage {
 public:
  // `settings` holds what Decider reads and what is named in the constructor.
  Stage(const Design& design, const Settings& settings, Expansion expansion);

  const Design& design() const { return decider_->design(); }
  Decider& decider() const { return *decider_; }
  int from_cohort() const { return from_cohort_; }
  double window() const { return window_; }
  bool reads_moderate() const { return reads_moderate_; }
  // Without a planned expansion, these are the default rules for the choice of a dose.
  const Expansion& expansion() const { return expansion_; }
  bool plans_expansion() const { return plans_expansion_; }
  bool random_sizes() const { return random_sizes_; }
  // The schedule of cohort sizes, or those that can be drawn.
  const std::vector<int>& sizes() const { return sizes_; }

  const std::vector<int>& doses() const { return doses_; }
  int dose_of(int own) const { return own == kNoDose ? kNoDose : doses_[own]; }
  // kNoDose if the dose does not exist yet.
  int own_dose(int dose) const;
  // The number of its own doses below `dose`.
  int doses_below(int dose) const;
  Limit own_limit(const Limit& limit) const {
    return {doses_below(limit.allowed), doses_below(limit.possible), limit.final, limit.stays};
  }
  // The lowest dose that `trial` excludes, or kMaxDoses.
  int excluded_from(const Trial& trial) const {
    return trial.open < trial.doses ? doses_[trial.open] : kMaxDoses;
  }

  // A patient of this stage, as known on `day`.
  Patient known_on(Patient patient, double day) const {
    patient.window = window_;
    patient.counts_late_dlt = counts_late_dlt_ || patient.dlt_counts_if_late;
    return advice::known_on(patient, day);
  }

  // A trial of an earlier stage, under this one.
  Trial take_over(const Trial& trial, const Stage& earlier) const;

 private:
  std::unique_ptr<Decider> decider_;
  int from_cohort_;
  double window_;
  bool counts_late_dlt_;
  bool reads_moderate_;
  bool random_sizes_;
  bool plans_expansion_;
  Expansion expansion_;
  std::vector<int> sizes_;
  std::vector<int> doses_;
};

class Protocol {
 public:
  // The stages are in order, the first from cohort 1. Each has the doses of the one before. Of
  // several from one cohort the last holds, and the others can only have closed arms.
  explicit Protocol(std::vector<Stage> stages);

  const std::vector<Stage>& stages() const { return stages_; }
  const Stage& stage_of(int cohort) const;
  int index_of(const Stage& stage) const { return static_cast<int>(&stage - stages_.data()); }
  int doses() const { return stages_.back().design().doses(); }
  // Does any stage have a rule for pending outcomes, or backfill?
  bool uses_time() const;
  bool staggers() const;
  bool backfills() const;

 private:
  std::vector<Stage> stages_;
};

}  // namespace i3p3::advice
