// Remembers a small answer per (n, dlt) cell, worked out when first asked for.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <vector>

#include "trial.h"

namespace i3p3 {

// Threads that race to fill a cell store the same value, so relaxed order is enough.
template <class Value>
class CellMemo {
 public:
  explicit CellMemo(double n_max)
      : n_max_(static_cast<int>(std::min(n_max, kLargest))),
        cells_(index(make_counts(n_max_ + 1, 0))) {}

  template <class Compute>
  Value get(Counts counts, Compute compute) const {
    if (counts.n > n_max_) return compute(counts);
    std::atomic<std::uint8_t>& cell = cells_[index(counts)];
    std::uint8_t stored = cell.load(std::memory_order_relaxed);
    if (stored == 0) {
      stored = static_cast<std::uint8_t>(static_cast<int>(compute(counts)) + 1);
      cell.store(stored, std::memory_order_relaxed);
    }
    return static_cast<Value>(stored - 1);
  }

 private:
  static constexpr double kLargest = 1000;

  static std::size_t index(Counts counts) {
    const std::size_t n = counts.n;
    return n * (n + 1) / 2 + counts.dlt;
  }

  int n_max_;
  mutable std::vector<std::atomic<std::uint8_t>> cells_;
};

}  // namespace i3p3
