#include "core/advice/protocol.h"

namespace i3p3::advice {

Stage::Stage(const Design& design, const Settings& settings, Expansion expansion)
    : decider_(std::make_unique<Decider>(design, settings)),
      from_cohort_(settings.integer("from_cohort", 1, kMaxPatients)),
      window_(settings.number("window")),
      counts_late_dlt_(settings.flag("counts_late_dlt")),
      reads_moderate_(settings.limit("titration_moderate") != kNever),
      random_sizes_(settings.flag("random_sizes")),
      plans_expansion_(settings.flag("plans_expansion")),
      expansion_(std::move(expansion)) {
  for (const double size : settings.numbers("cohort_size")) {
    sizes_.push_back(whole_number(size, 1, kMaxPatients, "cohort_size"));
  }
  for (const double position : settings.numbers("positions")) {
    const int lowest = doses_.empty() ? 1 : doses_.back() + 2;
    doses_.push_back(whole_number(position, lowest, kMaxDoses, "positions") - 1);
  }
  require(!sizes_.empty() && static_cast<int>(doses_.size()) == design.doses(), "a stage");
}

int Stage::doses_below(int dose) const {
  return static_cast<int>(std::lower_bound(doses_.begin(), doses_.end(), dose) - doses_.begin());
}

int Stage::own_dose(int dose) const {
  const int own = doses_below(dose);
  return own < design().doses() && doses_[own] == dose ? own : kNoDose;
}

Trial Stage::take_over(const Trial& trial, const Stage& earlier) const {
  Trial taken = trial;
  taken.doses = narrow(design().doses());
  taken.at = {};
  for (int own = 0; own < trial.doses; ++own)
    taken.at[own_dose(earlier.doses_[own])] = trial.at[own];
  taken.open = narrow(doses_below(earlier.excluded_from(trial)));
  taken.current = narrow(own_dose(earlier.dose_of(trial.current)));
  taken.next = narrow(own_dose(earlier.dose_of(trial.next)));
  if (sizes_ != earlier.sizes_ || random_sizes_ != earlier.random_sizes_) taken.stage = 0;
  // An amendment can end titration, but cannot begin it again.
  if (trial.phase == Phase::kTitrating) taken.phase = design().start().phase;
  return taken;
}

Protocol::Protocol(std::vector<Stage> stages) : stages_(std::move(stages)) {
  require(!stages_.empty() && stages_.front().from_cohort() == 1, "the stages");
  for (std::size_t i = 1; i < stages_.size(); ++i) {
    const std::vector<int>& now = stages_[i].doses();
    const std::vector<int>& earlier = stages_[i - 1].doses();
    require(stages_[i].from_cohort() >= stages_[i - 1].from_cohort() &&
                std::includes(now.begin(), now.end(), earlier.begin(), earlier.end()),
            "the stages");
  }
  require(stages_.back().doses().back() + 1 == doses(), "the stages");
}

const Stage& Protocol::stage_of(int cohort) const {
  return *(
      std::partition_point(stages_.begin() + 1, stages_.end(),
                           [cohort](const Stage& stage) { return stage.from_cohort() <= cohort; }) -
      1);
}

bool Protocol::uses_time() const {
  return std::any_of(stages_.begin(), stages_.end(),
                     [](const Stage& stage) { return stage.decider().uses_time(); });
}

bool Protocol::backfills() const {
  return std::any_of(stages_.begin(), stages_.end(),
                     [](const Stage& stage) { return stage.decider().backfill().has_value(); });
}

bool Protocol::staggers() const {
  return std::any_of(stages_.begin(), stages_.end(),
                     [](const Stage& stage) { return stage.decider().stagger().any(); });
}

}  // namespace i3p3::advice
