// Simulated trials without the graph: each goes cohort by cohort through the step.
#pragma once

#include <cstring>
#include <vector>

#include "design.h"
#include "law.h"
#include "pool.h"
#include "random.h"

namespace i3p3 {

class Runner {
 public:
  Runner(const Design& design, const double* true_tox, Pool& pool, int worker)
      : design_(design),
        true_tox_(true_tox),
        pool_(pool),
        worker_(worker),
        steps_per_check_(design.rule().cost() > 1 ? 8 : 4096),
        start_(design.start()),
        cuts_(design.doses() + 1) {}

  // Runs trial `number`, calling observe(trial, cohort, step) after each cohort.
  template <class Observe>
  const Trial& run(std::uint64_t key, std::uint64_t number, Observe observe) {
    Stream stream(key, number);
    std::memcpy(static_cast<void*>(&trial_), &start_, 8 * state_words(start_.doses));
    while (trial_.running()) {
      if (++steps_ == steps_per_check_) {
        steps_ = 0;
        pool_.check(worker_);
      }
      const int choices = design_.size_choices(trial_);
      const int size =
          design_.cohort_size(trial_, choices > 1 ? draw({kNoDose, choices - 1}, stream) : 0);
      const Counts cohort = make_counts(size, draw({trial_.next, size}, stream));
      const Step step = design_.advance(trial_, trial_.next, cohort);
      observe(trial_, cohort, step);
    }
    return trial_;
  }

 private:
  int draw(Law law, Stream& stream) {
    std::vector<std::vector<std::uint64_t>>& by_size = cuts_[law.dose + 1];
    if (by_size.size() <= static_cast<std::size_t>(law.last)) by_size.resize(law.last + 1);
    std::vector<std::uint64_t>& cuts = by_size[law.last];
    if (cuts.empty()) {
      cuts.resize(law.last + 1);
      law.cut_points(true_tox_, scratch_, cuts.data());
    }
    return static_cast<int>(outcome_of(stream.draw(), cuts.data(), law.last));
  }

  const Design& design_;
  const double* true_tox_;
  Pool& pool_;
  int worker_;
  int steps_per_check_;
  int steps_ = 0;
  Trial start_;
  Trial trial_;
  std::vector<std::vector<std::vector<std::uint64_t>>> cuts_;  // by dose and size, as needed
  std::vector<double> scratch_;
};

}  // namespace i3p3
