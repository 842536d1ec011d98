#include "core/trial/design.h"

#include <utility>

namespace i3p3 {

Design::Design(const Settings& settings, RulePtr rule)
    : doses_(settings.integer("n_doses", 1, kMaxDoses)),
      top_(std::min(settings.limit("top"), doses_)),
      target_(settings.target()),
      n_max_(settings.integer("n_max", 1, kMaxPatients)),
      start_(settings.integer("start", 1, doses_) - 1),
      titration_(settings.flag("titration")),
      titration_to_(std::min(settings.limit("titration_to"), doses_) - 1),
      titration_moderate_(settings.limit("titration_moderate")),
      random_sizes_(settings.flag("random_sizes")),
      top_up_(settings.flag("top_up")),
      stop_consecutive_(settings.limit("stop_consecutive")),
      stop_at_n_(settings.limit("stop_at_n")),
      max_at_dose_(settings.limit("max_at_dose")),
      stops_on_counts_(std::min({stop_consecutive_, stop_at_n_, max_at_dose_}) != kNever),
      min_evaluable_(settings.limit("min_evaluable")),
      mtd_min_n_(settings.limit("mtd_min_n")),
      stricter_lowest_(settings.number("lowest_cutoff") < 1),
      lowest_(Exclusion::of_lowest_dose(settings)),
      lowest_memo_(std::make_shared<CellMemo<bool>>(stricter_lowest_ ? n_max_ : 0)),
      rule_(std::move(rule)) {
  for (const double size : settings.numbers("cohort_size")) {
    sizes_.push_back(whole_number(size, 1, kMaxPatients, "cohort_size"));
  }
  require(titration_to_ >= start_, "titration_to");
  require(!sizes_.empty() && sizes_.size() <= kMaxPatients, "cohort_size");
}

Design Design::shortened(int n_max) const {
  Design shorter(*this);
  shorter.n_max_ = whole_number(n_max, 1, n_max_, "sizes");
  return shorter;
}

Trial Design::start() const {
  Trial trial;
  trial.doses = trial.open = narrow(doses_);
  trial.next = narrow(std::min(start_, top_ - 1));
  trial.phase = titration_ ? Phase::kTitrating : Phase::kCohorts;
  return trial;
}

bool Design::titrate(Trial& trial, Counts cohort, int moderate, int top) const {
  if (full(trial) || trial.current >= top) return false;
  const Counts counts = trial.at[trial.current];
  // Only a real trial fills a cohort in parts, and so can meet the safety rule before it is full.
  if (counts.n >= 2 && excludes(trial.current, counts)) return false;
  const auto last = random_sizes_ ? sizes_.end() : sizes_.begin() + 1;
  const auto [smallest, largest] = std::minmax_element(sizes_.begin(), last);
  const bool single = trial.phase == Phase::kTitrating && cohort.n == 1;
  const int whole_cohort = single && counts.n == 1 ? *largest : *smallest;
  const bool short_of_cohort = counts.n < std::min(whole_cohort, max_at_dose_);

  const bool climbs = trial.phase == Phase::kTitrating && counts.dlt == 0 &&
                      moderate < titration_moderate_ && trial.current + 1 < std::min(top, doses_) &&
                      trial.at[trial.current + 1].n < max_at_dose_ && (single || short_of_cohort);
  if (!climbs && !short_of_cohort) return false;
  if (!climbs) trial.phase = Phase::kFilling;
  if (climbs && trial.current >= titration_to_) trial.phase = Phase::kCohorts;
  trial.next = narrow(trial.current + (climbs ? 1 : 0));
  return true;
}

Step Design::close_cohort(Trial& trial, int top) const {
  trial.phase = Phase::kCohorts;
  return decide(*rule_, trial, trial.at[trial.current], top);
}

void Design::keep_lowest(Trial& trial, int top) const {
  trial.open = narrow(top);
  if (!rule_->reads_every_dose()) trial.doses = trial.open;
}

Trial Design::among_lowest(const Trial& trial, int top) const {
  Trial fewer = trial;
  if (top < trial.open) keep_lowest(fewer, top);
  return fewer;
}

int Design::select_among(const Trial& trial, int top) const {
  return top > 0 ? rule_->select(among_lowest(trial, top)) : kNoDose;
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
    if (dose < trial.open && excludes(dose, counts[dose])) trial.open = narrow(dose);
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
