#include "core/expansion/bounds.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/trial/binomial.h"

namespace i3p3 {
namespace {

// The first of 0 to n at which `holds` does, or n + 1. It must hold for all larger counts too.
template <class Condition>
int first_count_where(int n, Condition holds) {
  int low = 0;
  int high = n + 1;
  while (low < high) {
    const int middle = (low + high) / 2;
    if (holds(middle)) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return low;
}

// Pr(X >= 0), ..., Pr(X >= n) for X ~ Binomial(n, rate).
std::vector<double> upper_tails(int n, double rate) {
  std::vector<double> tails;
  binomial_pmf(n, rate, tails);
  std::partial_sum(tails.rbegin(), tails.rend(), tails.rbegin());
  return tails;
}

// The tolerance is relative here, as tails can be very small.
int pocock_bound(const std::vector<double>& tails, double level) {
  return first_count_where(static_cast<int>(tails.size()) - 1,
                           [&](int count) { return tails[count] <= level * (1 + kTolerance); });
}

// The probability of closing at some look. `tails` has the upper tails of each look.
double pocock_closure(const std::vector<std::vector<double>>& tails, double level, double rate) {
  std::vector<double> open{1};  // by the number of events
  double closed = 0;
  for (const std::vector<double>& look : tails) {
    while (open.size() < look.size()) {
      open.push_back(0);
      for (std::size_t events = open.size() - 1; events > 0; --events) {
        open[events] = open[events] * (1 - rate) + open[events - 1] * rate;
      }
      open[0] *= 1 - rate;
    }
    const auto first = open.begin() + pocock_bound(look, level);
    closed = std::accumulate(first, open.end(), closed);
    std::fill(first, open.end(), 0);
  }
  return closed;
}

// The bounds change only where the level passes one of the tails, so those are the candidates.
// The level is negative if even the smallest of them closes too often.
double largest_pocock_level(const std::vector<int>& looks, double rate, double false_stop) {
  std::vector<std::vector<double>> tails;
  std::vector<double> levels;
  for (const int n : looks) {
    tails.push_back(upper_tails(n, rate));
    levels.insert(levels.end(), tails.back().begin(), tails.back().end());
  }
  std::sort(levels.begin(), levels.end());
  const auto too_large = std::partition_point(levels.begin(), levels.end(), [&](double level) {
    return !above(pocock_closure(tails, level, rate), false_stop);
  });
  return too_large == levels.begin() ? -1 : *(too_large - 1);
}

}  // namespace

std::optional<double> optional_probability(const Settings& settings, const char* name) {
  if (settings.numbers(name).empty()) return std::nullopt;
  const double value = settings.number(name);
  require(value >= 0 && value <= 1, name);
  return value;
}

Bounds::Bounds(const Settings& settings)
    : tox_limit_(optional_probability(settings, "tox_limit")),
      tox_cutoff_(optional_probability(settings, "tox_cutoff")),
      response_limit_(optional_probability(settings, "response_limit")),
      futility_cutoff_(optional_probability(settings, "futility_cutoff")),
      own_toxic_(settings.numbers("toxic_at")),
      own_futile_(settings.numbers("futile_at")) {
  std::vector<int> sizes;
  for (const double n : settings.numbers("looks")) {
    sizes.push_back(whole_number(n, sizes.empty() ? 1 : sizes.back() + 1, kMaxArmSize, "looks"));
  }
  require(!sizes.empty(), "looks");
  if (const auto false_stop = optional_probability(settings, "false_stop"); false_stop) {
    require(tox_limit_.has_value(), "tox_limit");
    pocock_level_ = largest_pocock_level(sizes, tox_limit_.value_or(0), *false_stop);
  }
  for (const OwnBounds* own : {&own_toxic_, &own_futile_}) {
    require(own->empty() || own->size() == sizes.size(), "own bounds");
  }
  for (std::size_t k = 0; k < sizes.size(); ++k) {
    const int n = sizes[k];
    const auto own = [&](const OwnBounds& counts, int none) {
      return std::isnan(counts[k]) ? none : whole_number(counts[k], 0, n, "own bounds");
    };
    looks_.push_back({n, own_toxic_.empty() ? toxic_at(n) : own(own_toxic_, n + 1),
                      own_futile_.empty() ? futile_at(n) : own(own_futile_, -1)});
  }
}

bool Bounds::any_of(const OwnBounds& counts) {
  return std::any_of(counts.begin(), counts.end(), [](double count) { return !std::isnan(count); });
}

bool Bounds::limits_toxicity_after(int n) const {
  if (own_toxic_.empty()) return limits_toxicity();
  return std::any_of(looks_.begin(), looks_.end(), [&](const Look& look) {
    return look.n >= std::min(n, arm_size()) && look.is_toxic(look.n);
  });
}

int Bounds::own_toxic_at(int n) const {
  for (const Look& look : looks_) {
    if (look.n > n && look.is_toxic(look.n)) return std::min(look.toxic_at, n + 1);
  }
  const Look& last = looks_.back();
  return last.is_toxic(last.n) ? (last.toxic_at * n + last.n - 1) / last.n : n + 1;
}

Look Bounds::at(int n) const {
  const auto planned =
      std::find_if(looks_.begin(), looks_.end(), [n](const Look& look) { return look.n == n; });
  return planned != looks_.end() ? *planned : Look{n, toxic_at(n), futile_at(n)};
}

int Bounds::toxic_at(int n) const {
  if (!own_toxic_.empty()) return own_toxic_at(n);
  if (!tox_limit_) return n + 1;
  const double limit = *tox_limit_;
  if (pocock_level_) return pocock_bound(upper_tails(n, limit), *pocock_level_);
  const double cutoff = tox_cutoff_.value_or(1);
  return first_count_where(
      n, [&](int events) { return above(1 - beta_below(make_counts(n, events), limit), cutoff); });
}

int Bounds::futile_at(int n) const {
  if (!response_limit_ || !own_futile_.empty()) return -1;
  const double limit = *response_limit_;
  const double cutoff = futility_cutoff_.value_or(1);
  const int fewest_to_stay_open = first_count_where(n, [&](int responses) {
    return !above(beta_below(make_counts(n, responses), limit), cutoff);
  });
  return fewest_to_stay_open - 1;
}

}  // namespace i3p3
