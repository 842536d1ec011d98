// Several scenarios go through an exact engine together, one to a lane. Lanes never mix,
// so a scenario's result does not depend on its company.
#pragma once

#include <array>
#include <memory>
#include <utility>
#include <vector>

#include "core/engines/measures.h"
#include "core/support/pool.h"

namespace i3p3 {

template <std::size_t kLanes>
struct alignas(kLanes > 1 ? 16 : 8) Lanes : std::array<double, kLanes> {
  static Lanes all(double value) {
    return each([=](std::size_t /*lane*/) { return value; });
  }

  // Written out lane by lane, which compilers turn into vector code at -O2.
  template <class Value>
  static Lanes each(Value value) {
    return each(value, std::make_index_sequence<kLanes>());
  }

  template <class Value, std::size_t... kLane>
  static Lanes each(Value value, std::index_sequence<kLane...> /*lanes*/) {
    return {{{value(kLane)...}}};
  }

  friend Lanes operator+(const Lanes& a, const Lanes& b) {
    return each([&](std::size_t lane) { return a[lane] + b[lane]; });
  }
  friend Lanes operator-(const Lanes& a, const Lanes& b) {
    return each([&](std::size_t lane) { return a[lane] - b[lane]; });
  }
  friend Lanes operator*(const Lanes& a, const Lanes& b) {
    return each([&](std::size_t lane) { return a[lane] * b[lane]; });
  }
  void operator+=(const Lanes& more) { *this = *this + more; }
};

// What one batch of scenarios takes.
struct BatchCost {
  std::size_t steps;
  std::size_t numbers;  // of scratch, in each lane
};

template <std::size_t kLanes>
void read_lane(const Totals<Lanes<kLanes>>& all, std::size_t lane, const double* true_tox,
               bool with_spread, Totals<double>& own) {
  const auto copy = [lane](const std::vector<Lanes<kLanes>>& from, std::vector<double>& to) {
    to.resize(from.size());
    for (std::size_t i = 0; i < from.size(); ++i) to[i] = from[i][lane];
  };
  copy(all.selected, own.selected);
  copy(all.crowded, own.crowded);
  copy(all.patients, own.patients);
  own.no_safe_dose = all.no_safe_dose[lane];
  // A patient's dose is settled before the outcome, so expected DLTs follow (Wald).
  for (std::size_t dose = 0; dose < own.dlts.size(); ++dose) {
    own.dlts[dose] = own.patients[dose] * true_tox[dose];
  }
  if (!with_spread) return;
  copy(all.by_size, own.by_size);
  copy(all.by_dlts, own.by_dlts);
}

// Takes the scenarios through an engine's batches, one for each thread. A batch is made from
// `source`, and has push(true_tox by lane, totals, poll). Lanes past the last scenario repeat it.
template <template <std::size_t> class Batch, std::size_t kLanes, class Source>
void evaluate_batches(const Source& source, BatchCost cost, const Scenarios& scenarios,
                      const Columns& out, Pool& pool) {
  constexpr std::size_t kStepsPerThread = 200000;  // less work does not repay a thread
  constexpr std::size_t kMaxScratch = std::size_t{1} << 30U;
  const std::size_t batches = (scenarios.count + kLanes - 1) / kLanes;
  const std::size_t threads = std::min({static_cast<std::size_t>(pool.threads()),
                                        1 + batches * cost.steps / kStepsPerThread,
                                        1 + kMaxScratch / (8 * kLanes * cost.numbers)});
  std::vector<std::unique_ptr<Batch<kLanes>>> scratch(threads);
  pool.run(batches, static_cast<int>(threads), [&](std::size_t task, int worker) {
    if (!scratch[worker]) scratch[worker] = std::make_unique<Batch<kLanes>>(source);
    const std::size_t first = task * kLanes;
    std::array<const double*, kLanes> true_tox{};
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      true_tox[lane] = scenarios[std::min(first + lane, scenarios.count - 1)];
    }
    Totals<Lanes<kLanes>> all(scenarios.doses);
    scratch[worker]->push(true_tox, all, [&] { pool.check(worker); });
    Totals<double> own(scenarios.doses);
    for (std::size_t i = first; i < std::min(first + kLanes, scenarios.count); ++i) {
      read_lane(all, i - first, scenarios[i], out.spreads != nullptr, own);
      write_estimates(own, 1, scenarios.truth(i), i, out);
    }
    pool.report(static_cast<double>(task) / static_cast<double>(batches));
  });
}

}  // namespace i3p3
