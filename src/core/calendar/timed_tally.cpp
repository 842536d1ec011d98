#include "core/calendar/timed_tally.h"

namespace i3p3 {

TimedTally::TimedTally(int doses, const TrueMtds& truth, const Accrual& accrual)
    : trials_(doses, truth), tick_(accrual.longest_span()) {}

void TimedTally::add(const Ending& ending, const Trial& trial, const Course& course) {
  trials_.add(ending, trial.at.data(), 1);
  const std::array<std::uint64_t, kTimedMeasures> values{
      tick_.count(course.duration - course.opened),
      tick_.count(course.total_duration - course.opened), course.turned_away, course.backfilled,
      course.not_evaluable};
  for (int measure = 0; measure < kTimedMeasures; ++measure) sums_[measure].add(values[measure]);
  parts_[kWindow].add(tick_.count(course.delays.window));
  parts_[kStaggering].add(tick_.count(course.delays.stagger));
  parts_[kReviews].add(tick_.count(course.delays.review));
  parts_[kExpansion].add(tick_.count(course.expansion));
  parts_[kHeld].add(tick_.count(course.delays.held));
  for (const TimedMeasure measure : {kDuration, kTotalDuration}) {
    durations_[measure].add(values[measure]);
  }
}

void TimedTally::merge(const TimedTally& other) {
  trials_.merge(other.trials_);
  for (int measure = 0; measure < kTimedMeasures; ++measure) {
    sums_[measure].merge(other.sums_[measure]);
  }
  for (int part = 0; part < kArrivals; ++part) parts_[part].merge(other.parts_[part]);
  for (const TimedMeasure measure : {kDuration, kTotalDuration}) {
    durations_[measure].merge(other.durations_[measure]);
  }
}

std::array<double, kTimeParts> TimedTally::mean_parts() const {
  std::array<double, kTimeParts> means{};
  double rest = moments(kTotalDuration).mean;
  for (int part = 0; part < kArrivals; ++part) {
    means[part] = parts_[part].value() / static_cast<double>(trials()) * tick_.days();
    rest -= means[part];
  }
  means[kArrivals] = std::max(rest, 0.0);
  return means;
}

Moments TimedTally::moments(TimedMeasure measure) const {
  return sums_[measure].moments(trials(), measure <= kTotalDuration ? tick_.days() : 1);
}

double TimedTally::duration_quantile(TimedMeasure measure, double share) const {
  return durations_[measure].quantile(trials(), share) * tick_.days();
}

}  // namespace i3p3
