#include "core/posteriors/blrm_posterior.h"

#include <algorithm>

namespace i3p3 {
namespace {

double log_prior_of(const BlrmPrior& prior, double b) {
  return -square((b - prior.mean_b) / prior.sd_b) / 2;
}

}  // namespace

BlrmPosterior::BlrmPosterior(const BlrmData& data, Resolution resolution)
    : data_(data), model_(data.model()), resolution_(resolution) {
  data.lay_grid(resolution, [this](double step_b) {
    lay_rows(step_b);
    return std::pair(rows_[heaviest_].mode, rows_[heaviest_].beta);
  });
  const auto negligible = [this](const Row& row) {
    return row.log_mass < top_ - resolution_.depth;
  };
  rows_.erase(std::remove_if(rows_.begin(), rows_.end(), negligible), rows_.end());
}

void BlrmPosterior::sample_rows() {
  points_.clear();
  total_ = 0;
  for (Row& row : rows_) sample(row);
}

// The log posterior along a row, without the prior of b.
inline TaylorTerms BlrmPosterior::expand(const Row& row, double a) const {
  const double precision = data_.precision();
  const double offset = a - row.centre;
  TaylorTerms sum{-precision * offset * offset / 2, -precision * offset, precision};
  for (const BlrmData::Group& group : data_.groups()) {
    model_.logistic.add(sum, group.n, group.dlt, a + row.beta * group.log_dose);
  }
  return sum;
}

// Newton's method inside a shrinking bracket. The mode need not be exact.
BlrmPosterior::Row BlrmPosterior::find_mode(double b, double guess) const {
  Row row{b, std::exp(b), model_.prior.mean_given(b)};
  double lo = row.centre - 1;
  double hi = row.centre + 1;
  for (const BlrmData::Group& group : data_.groups()) {
    lo -= (group.n - group.dlt) / data_.precision();
    hi += group.dlt / data_.precision();
  }
  row.mode = std::clamp(guess, lo, hi);
  TaylorTerms at = expand(row, row.mode);
  for (int i = 0; i < 200 && square(at.slope) > 0.1 * at.curvature; ++i) {
    (at.slope > 0 ? lo : hi) = row.mode;
    const double newton = row.mode + at.slope / at.curvature;
    row.mode = newton > lo && newton < hi && i % 4 != 3 ? newton : (lo + hi) / 2;
    at = expand(row, row.mode);
  }
  row.sd = 1 / std::sqrt(at.curvature);
  row.peak = at.value;
  row.log_prior = log_prior_of(model_.prior, b);
  row.log_mass = row.peak + row.log_prior + std::log(row.sd);
  row.mode_step = at.slope / at.curvature;
  return row;
}

// Goes out both ways from the prior mean of b. The marginal may have two modes,
// so a side ends only where even a perfect fit could not lift the prior's tail.
void BlrmPosterior::lay_rows(double step_b) {
  rows_.assign(1, find_mode(model_.prior.mean_b, model_.prior.mean_a));
  heaviest_ = 0;
  top_ = rows_[0].log_mass;
  for (const double step : {step_b, -step_b}) {
    std::size_t previous = 0;
    double drift = 0;
    while (rows_[previous].log_prior + data_.perfect_fit() > top_ - resolution_.depth &&
           std::fabs(rows_[previous].b) < kFurthest) {
      const double from = rows_[previous].mode + rows_[previous].mode_step;
      const Row row = find_mode(rows_[previous].b + step, from + drift);
      drift = row.mode + row.mode_step - from;
      if (model_.prior.regression() == 0 && close_side(rows_[previous], row)) break;
      previous = rows_.size();
      rows_.push_back(row);
      if (row.log_mass > top_) {
        top_ = row.log_mass;
        heaviest_ = previous;
      }
    }
  }
}

// Most rows of a vague prior lie far out in b. Where a does not depend on b, they need no work:
// true if `last` can end its side, with `next` and all beyond it left out.
bool BlrmPosterior::close_side(Row& last, const Row& next) const {
  const double step = next.b - last.b;
  // The peak is concave in exp(b), so after a steep fall it only falls further.
  if (step > 0) {
    return next.peak < last.peak - resolution_.depth &&
           next.log_mass < top_ - 2 * resolution_.depth;
  }
  if (last.b > resolution_.flat) return false;
  // Flat curves differ only in their prior weight, so one row carries them all.
  double rows = 1;
  double weight = 1;
  for (int i = 1; weight > 1e-12 && last.b + i * step > -kFurthest; ++i) {
    weight = std::exp(log_prior_of(model_.prior, last.b + i * step) - last.log_prior);
    rows += weight;
  }
  last.log_prior += std::log(rows);
  last.log_mass += std::log(rows);
  return true;
}

void BlrmPosterior::sample_side(const Row& row, int direction, double floor) {
  for (int i = direction > 0 ? 1 : 0;; i += direction) {
    const TaylorTerms at = expand(row, row.mode + i * row.step);
    const double value = row.step * std::exp(at.value + row.log_prior - top_);
    points_.push_back({value, value * at.slope * row.step, 0});
    if (!(at.value > floor)) return;
  }
}

void BlrmPosterior::sample(Row& row) {
  row.step = resolution_.step_a * std::min(row.sd, kWidestSd);
  const double floor = row.peak - (row.log_mass - top_ + resolution_.depth);
  row.first = static_cast<int>(points_.size());
  sample_side(row, -1, floor);
  std::reverse(points_.begin() + row.first, points_.end());
  row.origin = row.mode - row.step * (static_cast<int>(points_.size()) - row.first - 1);
  sample_side(row, 1, floor);
  row.count = static_cast<int>(points_.size()) - row.first;
  total_ += accumulate_area(&points_[row.first], row.count);
}

inline double BlrmPosterior::row_area(const Row& row, int dose, double eta) const {
  const double a = eta - row.beta * model_.log_doses[dose];
  return area_below(&points_[row.first], row.count, (a - row.origin) / row.step);
}

double BlrmPosterior::cdf(int dose, double eta) const {
  double sum = 0;
  for (const Row& row : rows_) sum += row_area(row, dose, eta);
  return sum / total_;
}

// A vague prior can take millions of points, so only one row's are held at a time.
void BlrmPosterior::cdf_at_cuts(double lowest_cut, double* values) {
  const int cuts = 2 * data_.doses();
  std::fill_n(values, cuts + 1, 0.0);
  total_ = 0;
  for (Row& row : rows_) {
    points_.clear();
    sample(row);
    const GridPoint* points = points_.data();
    const int count = row.count;
    const double per_step = 1 / row.step;
    const double slope = row.beta * per_step;
    const double lower = (model_.cuts[0] - row.origin) * per_step;
    const double upper = (model_.cuts[1] - row.origin) * per_step;
    for (int cut = 0; cut < cuts; cut += 2) {
      const double shift = slope * model_.log_doses[cut / 2];
      // No higher dose has any of this row's mass below its cuts either.
      if (upper <= shift) break;
      values[cut] += area_below(points, count, lower - shift);
      values[cut + 1] += area_below(points, count, upper - shift);
    }
    values[cuts] += row_area(row, 0, lowest_cut);
  }
  for (int cut = 0; cut <= cuts; ++cut) values[cut] /= total_;
}

double BlrmPosterior::mean_rate(int dose) const {
  double total = 0;
  double moment = 0;
  for (const Row& row : rows_) {
    const double start = row.origin + row.beta * model_.log_doses[dose];
    for (int i = 0; i < row.count; ++i) {
      total += points_[row.first + i].value;
      moment += points_[row.first + i].value * expit(start + i * row.step);
    }
  }
  return moment / total;
}

}  // namespace i3p3
