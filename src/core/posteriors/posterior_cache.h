// Posterior summaries by data set, shared by all trials, scenarios and threads of a design.
#pragma once

#include <algorithm>
#include <deque>
#include <mutex>
#include <vector>

#include "core/support/key_table.h"
#include "core/trial/trial.h"

namespace i3p3 {

// The numbers are kept as `Stored`.
template <class Stored>
class PosteriorCache {
 public:
  // Each data set maps to `width` numbers. A full cache starts again, so memory is bounded.
  PosteriorCache(int doses, std::size_t width) : words_(count_words(doses)), width_(width) {
    for (std::size_t i = 0; i < kShards; ++i) shards_.emplace_back(words_);
  }

  // Fills `values` from the cache, or by `compute(values)` the first time.
  template <class Compute>
  void get(const Trial& trial, double* values, Compute compute) const {
    const void* key = trial.at.data();
    const std::uint64_t hash = hash_words(key, words_);
    Shard& shard = shards_[hash >> 58U];
    {
      const std::lock_guard<std::mutex> lock(shard.mutex);
      const std::uint32_t number = shard.keys.find(key, hash);
      if (number != KeyTable::kAbsent) {
        std::copy_n(&shard.values[number * width_], width_, values);
        return;
      }
    }
    compute(values);
    const std::lock_guard<std::mutex> lock(shard.mutex);
    if (shard.bytes() > kMaxBytes / kShards) {
      shard.keys = KeyTable(words_);
      shard.values = std::vector<Stored>();
    }
    if (shard.keys.insert(key, hash).second) {
      shard.values.insert(shard.values.end(), values, values + width_);
    }
  }

  // Not to be called while other threads use the cache.
  std::size_t bytes() const {
    std::size_t total = 0;
    for (const Shard& shard : shards_) total += shard.bytes();
    return total;
  }

 private:
  static constexpr std::size_t kShards = 64;
  static constexpr std::size_t kMaxBytes = std::size_t{64} << 20U;

  struct Shard {
    explicit Shard(std::size_t words) : keys(words) {}
    std::size_t bytes() const { return keys.bytes() + sizeof(Stored) * values.capacity(); }

    std::mutex mutex;
    KeyTable keys;
    std::vector<Stored> values;
  };

  std::size_t words_;
  std::size_t width_;
  mutable std::deque<Shard> shards_;
};

}  // namespace i3p3
