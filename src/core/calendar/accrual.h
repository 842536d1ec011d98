// How patients arrive. Times are in days.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/calendar/known.h"
#include "core/support/random.h"
#include "core/trial/settings.h"

namespace i3p3 {

struct Accrual {
  enum class Gaps : std::uint8_t { kExponential, kUniform, kFixed };

  // The limits bound the arrivals in a window and the length of a trial.
  explicit Accrual(const Settings& timing)
      : window(timing.number("window")),
        mean_gap(timing.number("mean_gap")),
        gaps(static_cast<Gaps>(timing.integer("gaps", 1, 3) - 1)),
        late_share(timing.number("late_share")),
        not_evaluable(timing.number("not_evaluable")),
        hold(timing.flag("hold")),
        halt(timing.flag("halt")),
        review(timing.number("review")),
        response_days(std::max(timing.number("response_days"), window)),
        expansion_gap(timing.number("expansion_gap")) {
    require(window >= 1e-4 && window <= 1e5, "window");
    require(mean_gap >= window / 2e4 && mean_gap <= window * 2e4, "rate");
    require(expansion_gap >= window / 2e4 && expansion_gap <= window * 2e4, "expansion_rate");
    require(review >= 0 && review <= window * 200, "review");
    require(response_days <= window * 200, "response_days");
    require(late_share > 0 && late_share < 1, "late_share");
    require(not_evaluable >= 0 && not_evaluable <= 0.9, "not_evaluable");
  }

  double longest_span() const { return std::max({window, mean_gap, expansion_gap}); }

  double window;
  double mean_gap;
  Gaps gaps;
  double late_share;
  double not_evaluable;
  bool hold;
  bool halt;
  double review;
  double response_days;  // no response counts before the end of its patient's window
  double expansion_gap;
};

// The gaps between one trial's arrivals. They are drawn in batches, which the processor overlaps.
class Arrivals {
 public:
  Arrivals(Accrual::Gaps distribution, double mean) : distribution_(distribution), mean_(mean) {}

  // A trial is likely to need about as many gaps as the last one did.
  void start(std::uint64_t key) {
    const std::size_t expected = std::min<std::uint64_t>(first_ + next_, kLargeBatch);
    key_ = key;
    first_ = next_ = 0;
    draw(expected);
  }

  // The next `count` gaps, which last until the next call.
  const double* peek(std::size_t count) {
    if (next_ + count > size_) draw(std::max(count, kSmallBatch));
    return gaps_.data() + next_;
  }
  const double* take(std::size_t count) {
    const double* gaps = peek(count);
    next_ += count;
    return gaps;
  }

 private:
  static constexpr std::size_t kSmallBatch = 8;
  static constexpr std::size_t kLargeBatch = 64;

  // A random word holds two draws, so a batch starts and ends at an even gap.
  [[gnu::noinline]] void draw(std::size_t count) {
    first_ += next_ / 2 * 2;
    next_ %= 2;
    const std::size_t words = (next_ + count + 1) / 2;
    size_ = 2 * words;
    if (gaps_.size() < size_) gaps_.resize(size_, mean_);
    if (distribution_ == Accrual::Gaps::kFixed) return;
    const bool uniform = distribution_ == Accrual::Gaps::kUniform;
    const double scale = uniform ? 2 * mean_ : 1;
    double* const gaps = gaps_.data();
    for (std::size_t i = 0; i < words; ++i) {
      const std::uint64_t word = random_word(key_, first_ / 2 + i);
      gaps[2 * i] = scale * draw_share(first_draw(word));
      gaps[2 * i + 1] = scale * draw_share(second_draw(word));
    }
    if (uniform) return;
    std::transform(gaps, gaps + size_, gaps,
                   [factor = -mean_](double share) { return factor * std::log(share); });
  }

  Accrual::Gaps distribution_;
  double mean_;
  std::uint64_t key_ = 0;
  std::uint64_t first_ = 0;  // the gaps before this batch
  std::size_t size_ = 0;
  std::size_t next_ = 0;
  std::vector<double> gaps_;
};

}  // namespace i3p3
