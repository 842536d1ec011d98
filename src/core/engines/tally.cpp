#include "core/engines/tally.h"

#include <cmath>

namespace i3p3 {
namespace {

void add_all(std::vector<std::uint64_t>& sums, const std::vector<std::uint64_t>& more) {
  for (std::size_t i = 0; i < more.size(); ++i) add_at(sums, i, more[i]);
}

}  // namespace

void Tally::add(const Ending& ending, const Counts* counts, std::uint64_t times) {
  trials_ += times;
  totals_.add(ending, times);
  std::uint64_t all = 0;
  std::uint64_t toxic = 0;
  std::uint64_t safe = 0;
  const int doses = static_cast<int>(patients_squared_.size());
  for (int dose = 0; dose < doses; ++dose) {
    const std::uint64_t n = counts[dose].n;
    const std::uint64_t dlt = counts[dose].dlt;
    totals_.patients[dose] += times * n;
    totals_.dlts[dose] += times * dlt;
    patients_squared_[dose] += times * n * n;
    dlts_squared_[dose] += times * dlt * dlt;
    all += n;
    toxic += dlt;
    if (dose <= truth_.highest()) safe = all;
  }
  products_[kAllAll] += times * all * all;
  products_[kDltDlt] += times * toxic * toxic;
  products_[kDltAll] += times * toxic * all;
  products_[kSafeSafe] += times * safe * safe;
  products_[kSafeAll] += times * safe * all;
}

void Tally::merge(const Tally& other) {
  trials_ += other.trials_;
  add_all(totals_.selected, other.totals_.selected);
  add_all(totals_.crowded, other.totals_.crowded);
  add_all(totals_.patients, other.totals_.patients);
  add_all(totals_.dlts, other.totals_.dlts);
  add_all(totals_.by_size, other.totals_.by_size);
  add_all(totals_.by_dlts, other.totals_.by_dlts);
  totals_.no_safe_dose += other.totals_.no_safe_dose;
  add_all(patients_squared_, other.patients_squared_);
  add_all(dlts_squared_, other.dlts_squared_);
  for (int i = 0; i < kProducts; ++i) products_[i] += other.products_[i];
}

void Tally::write(std::size_t scenario, const Columns& estimates, const Columns& errors) const {
  const auto trials = static_cast<double>(trials_);
  write_estimates(totals_, trials, truth_, scenario, estimates);

  const auto mean = [trials](std::uint64_t sum) { return static_cast<double>(sum) / trials; };
  // One trial says nothing of the spread.
  const auto error = [trials](double variance) {
    return trials > 1 ? std::sqrt(std::max(variance, 0.0) / (trials - 1)) : Estimate::kNone;
  };
  const auto mean_error = [&](double value, double square) {
    return error(square - value * value);
  };

  const std::size_t doses = patients_squared_.size();
  for (std::size_t dose = 0, at = scenario * doses; dose < doses; ++dose, ++at) {
    const double selection = estimates.by_dose[kSelection][at];
    errors.by_dose[kSelection][at] = mean_error(selection, selection);
    errors.by_dose[kPatients][at] =
        mean_error(estimates.by_dose[kPatients][at], mean(patients_squared_[dose]));
    errors.by_dose[kDlts][at] = mean_error(estimates.by_dose[kDlts][at], mean(dlts_squared_[dose]));
  }
  for (const Measure measure : {kPcs, kSelectOver, kNoSelection, kEarlyStop, kOverdoseRisk}) {
    const double share = estimates.measures[measure][scenario];
    errors.measures[measure][scenario] = mean_error(share, share);
  }
  const double size = estimates.measures[kSampleSize][scenario];
  errors.measures[kSampleSize][scenario] = mean_error(size, mean(products_[kAllAll]));

  // Safety and toxicity are ratios of means: the delta method.
  const auto ratio_error = [&](Measure measure, Product own, Product mixed) {
    const double ratio = estimates.measures[measure][scenario];
    errors.measures[measure][scenario] =
        error(mean(products_[own]) - 2 * ratio * mean(products_[mixed]) +
              ratio * ratio * mean(products_[kAllAll])) /
        size;
  };
  ratio_error(kSafety, kSafeSafe, kSafeAll);
  ratio_error(kToxicity, kDltDlt, kDltAll);
}

}  // namespace i3p3
