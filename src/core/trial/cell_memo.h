// Remembers a small answer per (n, dlt) cell, worked out when first asked for.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <vector>

#include "core/trial/trial.h"

namespace i3p3 {

// The cells in turn: by patients, and then by DLTs.
inline std::size_t cell_index(Counts counts) {
  const std::size_t n = counts.n;
  return n * (n + 1) / 2 + counts.dlt;
}

// Threads that race to fill a cell store the same value, so relaxed order is enough.
template <class Value>
class CellMemo {
 public:
  explicit CellMemo(double n_max)
      : n_max_(static_cast<int>(std::min(n_max, kLargest))),
        cells_(cell_index(make_counts(n_max_ + 1, 0))) {}

  template <class Compute>
  Value get(Counts counts, const Compute& compute) const {
    const int stored =
        counts.n > n_max_ ? 0 : cells_[cell_index(counts)].load(std::memory_order_relaxed);
    return stored != 0 ? static_cast<Value>(stored - 1) : fill(counts, compute);
  }

 private:
  // Out of line, so that a look-up stays a few instructions long.
  template <class Compute>
  [[gnu::noinline]] Value fill(Counts counts, Compute compute) const {
    const Value value = compute(counts);
    const auto stored = static_cast<std::uint8_t>(static_cast<int>(value) + 1);
    if (counts.n <= n_max_) cells_[cell_index(counts)].store(stored, std::memory_order_relaxed);
    return value;
  }

  static constexpr double kLargest = 1000;

  int n_max_;
  mutable std::vector<std::atomic<std::uint8_t>> cells_;
};

}  // namespace i3p3
