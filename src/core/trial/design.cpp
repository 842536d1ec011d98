#include "core/trial/design.h"

#include <utility>

namespace i3p3 {
namespace {

// A stop set at Inf, or beyond any trial, becomes 0.
int optional_limit(const Settings& settings, const char* name) {
  return settings.number(name) > kMaxPatients ? 0 : settings.integer(name, 1, kMaxPatients);
}

}  // namespace

Design::Design(const Settings& settings, RulePtr rule)
    : doses_(settings.integer("n_doses", 1, kMaxDoses)),
      target_(settings.target()),
      n_max_(settings.integer("n_max", 1, kMaxPatients)),
      start_(settings.integer("start", 1, doses_) - 1),
      titration_(settings.flag("titration")),
      random_sizes_(settings.flag("random_sizes")),
      top_up_(settings.flag("top_up")),
      stop_consecutive_(optional_limit(settings, "stop_consecutive")),
      stop_at_n_(optional_limit(settings, "stop_at_n")),
      rule_(std::move(rule)) {
  for (const double size : settings.numbers("cohort_size")) {
    sizes_.push_back(whole_number(size, 1, kMaxPatients, "cohort_size"));
  }
  require(!sizes_.empty() && sizes_.size() <= kMaxPatients, "cohort_size");
}

Trial Design::start() const {
  Trial trial;
  trial.doses = trial.open = narrow(doses_);
  trial.next = narrow(start_);
  trial.phase = titration_ ? Phase::kTitrating : Phase::kCohorts;
  return trial;
}

Step Design::titrate(Trial& trial, Counts cohort) const {
  if (full(trial)) return close_cohort(trial);
  const Counts counts = trial.at[trial.current];
  const auto last = random_sizes_ ? sizes_.end() : sizes_.begin() + 1;
  const auto [smallest, largest] = std::minmax_element(sizes_.begin(), last);
  const bool single = trial.phase == Phase::kTitrating && cohort.n == 1;
  const bool short_of_cohort = counts.n < (single && counts.n == 1 ? *largest : *smallest);

  const bool climbs = trial.phase == Phase::kTitrating && counts.dlt == 0 &&
                      trial.current + 1 < doses_ && (single || short_of_cohort);
  if (!climbs && !short_of_cohort) return close_cohort(trial);
  if (!climbs) trial.phase = Phase::kFilling;
  trial.next = narrow(trial.current + (climbs ? 1 : 0));
  return {move_between(trial.current, trial.next), {trial.next}, false};
}

Step Design::close_cohort(Trial& trial) const {
  trial.phase = Phase::kCohorts;
  return decide<Rule>(trial, trial.at[trial.current]);
}

Trial Design::from_counts(const std::vector<Counts>& counts) const {
  require(static_cast<int>(counts.size()) == doses_, "counts");
  Trial trial = start();
  trial.phase = Phase::kCohorts;
  trial.next = kNoDose;
  for (int dose = 0; dose < doses_; ++dose) {
    if (counts[dose].n == 0) continue;
    require(trial.patients + counts[dose].n <= kMaxPatients, "counts");
    trial.at[dose] = counts[dose];
    trial.patients = narrow(trial.patients + counts[dose].n);
    trial.current = narrow(dose);
    if (dose < trial.open && rule_->excludes(counts[dose])) trial.open = narrow(dose);
  }
  trial.status = trial.open > 0 ? Status::kFull : Status::kNoSafeDose;
  return trial;
}

Decision Design::table_cell(Counts counts) const {
  require(doses_ == 3, "a table is read off the middle of three doses");
  Trial trial = start();
  trial.phase = Phase::kCohorts;
  return advance(trial, 1, counts).decision;
}

}  // namespace i3p3
