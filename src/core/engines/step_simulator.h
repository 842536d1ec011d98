// Simulated trials without the graph: each goes cohort by cohort through the step.
#pragma once

#include <vector>

#include "core/engines/distribution.h"
#include "core/rules/interval_rule.h"
#include "core/support/pool.h"
#include "core/support/random.h"
#include "core/trial/design.h"

namespace i3p3 {

class StepSimulator {
 public:
  StepSimulator(const Design& design, const double* true_tox, Pool& pool, int worker)
      : design_(design),
        true_tox_(true_tox),
        pool_(pool),
        worker_(worker),
        steps_per_check_(design.rule().slow() ? 8 : 4096),
        start_(design.start()) {}

  // Runs trial `number`, calling observe(trial, cohort, step) after each cohort.
  template <class Observe>
  const Trial& run(std::uint64_t key, std::uint64_t number, Observe observe) {
    Lane& lane = lanes_[0];
    begin(lane, key, number);
    while (lane.trial.running()) step<Rule>(design_, lane, observe);
    return lane.trial;
  }

  // Runs trials `first` to `end` - 1, calling finish(trial) on each.
  template <class Finish>
  void run_all(std::uint64_t key, std::uint64_t first, std::uint64_t end, Finish finish) {
    // A table's step is so short that virtual calls would be much of its cost.
    const bool table = dynamic_cast<const IntervalRule*>(&design_.rule()) != nullptr;
    for (; first < end; first += kLanes) {
      const std::size_t lanes = std::min<std::uint64_t>(kLanes, end - first);
      for (std::size_t i = 0; i < lanes; ++i) begin(lanes_[i], key, first + i);
      if (table) {
        run_lanes<IntervalRule>(lanes);
      } else {
        run_lanes<Rule>(lanes);
      }
      for (std::size_t i = 0; i < lanes; ++i) finish(lanes_[i].trial);
    }
  }

  // Runs trial `number` under each of the `shorter` forms of the design, shortest first, calling
  // finish(index, trial). Each shares the design's own cohorts until one could reach its size.
  template <class Finish>
  void run_shorter(std::uint64_t key, std::uint64_t number, const std::vector<Design>& shorter,
                   Finish finish) {
    Lane& shared = lanes_[0];
    Lane& branch = lanes_[1];
    begin(shared, key, number);
    for (std::size_t i = 0; i < shorter.size(); ++i) {
      while (shared.trial.running() && most_after_cohort(shared.trial) < shorter[i].n_max()) {
        step<Rule>(design_, shared, kUnobserved);
      }
      branch.stream = shared.stream;
      copy_state(shared.trial, branch.trial);
      while (branch.trial.running()) step<Rule>(shorter[i], branch, kUnobserved);
      finish(i, branch.trial);
    }
  }

 private:
  static constexpr std::size_t kLanes = 8;
  static constexpr auto kUnobserved = [](const auto&... /*cohort*/) {};

  struct Lane {
    Trial trial;
    Stream stream{0, 0};
  };

  // Trials take their steps in turn, so that the processor works on one while another waits.
  template <class RuleType>
  void run_lanes(std::size_t lanes) {
    for (bool running = true; running;) {
      running = false;
      for (std::size_t i = 0; i < lanes; ++i) {
        if (!lanes_[i].trial.running()) continue;
        step<RuleType>(design_, lanes_[i], kUnobserved);
        running = true;
      }
    }
  }

  int most_after_cohort(const Trial& trial) const {
    int most = 0;
    for (int choice = 0; choice < design_.size_choices(trial); ++choice) {
      most = std::max(most, design_.cohort_size(trial, choice));
    }
    return trial.patients + most;
  }

  void begin(Lane& lane, std::uint64_t key, std::uint64_t number) const {
    lane.stream = Stream(key, number);
    copy_state(start_, lane.trial);
  }

  template <class RuleType, class Observe>
  void step(const Design& design, Lane& lane, Observe observe) {
    if (++steps_ == steps_per_check_) {
      steps_ = 0;
      pool_.check(worker_);
    }
    Trial& trial = lane.trial;
    const int choices = design.size_choices(trial);
    const int size =
        design.cohort_size(trial, choices > 1 ? draw({kNoDose, choices - 1}, lane.stream) : 0);
    const Counts cohort = make_counts(size, draw({trial.next, size}, lane.stream));
    const Step taken = design.advance<RuleType>(trial, trial.next, cohort);
    observe(trial, cohort, taken);
  }

  int draw(Distribution distribution, Stream& stream) {
    const std::size_t slot =
        static_cast<std::size_t>(distribution.last) * (start_.doses + 1) + distribution.dose + 1;
    if (slot >= cuts_.size() || cuts_[slot].empty()) prepare(distribution, slot);
    return static_cast<int>(outcome_of(stream.draw(), cuts_[slot].data(), distribution.last));
  }

  [[gnu::noinline]] void prepare(Distribution distribution, std::size_t slot) {
    if (slot >= cuts_.size()) cuts_.resize(slot + 1);
    cuts_[slot].assign(std::max(distribution.last, kMinCuts), kNeverReached);
    distribution.cut_points(true_tox_, scratch_, cuts_[slot].data());
  }

  const Design& design_;
  const double* true_tox_;
  Pool& pool_;
  int worker_;
  int steps_per_check_;
  int steps_ = 0;
  Trial start_;
  std::array<Lane, kLanes> lanes_;
  std::vector<std::vector<std::uint64_t>> cuts_;  // by size and dose, as needed
  std::vector<double> scratch_;
};

}  // namespace i3p3
