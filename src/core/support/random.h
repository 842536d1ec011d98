// Counter-based random numbers, built on the SplitMix64 output function. Draw k of
// stream t depends on (seed, t, k) alone, so no result depends on who computes it.
// Saved results rest on these exact bits: changing them breaks a promise to users.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace i3p3 {

// Word `index` of the sequence that `key` names. A word can serve as a key in turn.
inline std::uint64_t random_word(std::uint64_t key, std::uint64_t index) {
  std::uint64_t z = key + (index + 1) * 0x9E3779B97F4A7C15U;
  z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9U;
  z = (z ^ (z >> 27U)) * 0x94D049BB133111EBU;
  return z ^ (z >> 31U);
}

// One seed gives unrelated numbers for each purpose.
enum class Purpose : std::uint8_t { kTrials, kScenarios, kTimedTrials, kResponses };

inline std::uint64_t seed_key(std::int64_t seed, Purpose purpose) {
  return random_word(static_cast<std::uint64_t>(seed), static_cast<std::uint64_t>(purpose));
}

// A word holds two 32-bit draws, the high half first.
inline std::uint64_t first_draw(std::uint64_t word) { return word >> 32U; }
inline std::uint64_t second_draw(std::uint64_t word) { return word & 0xFFFFFFFFU; }

// A 32-bit draw as a number strictly between 0 and 1.
inline double draw_share(std::uint64_t draw) {
  return (static_cast<double>(static_cast<std::int64_t>(draw)) + 0.5) * 0x1p-32;
}

// The number of 32-bit draws whose share is below `probability`.
inline std::uint64_t draws_below(double probability) {
  if (!(probability > 0)) return 0;
  return static_cast<std::uint64_t>(std::ceil(std::min(probability, 1.0) * 0x1p32 - 0.5));
}

class Stream {
 public:
  Stream(std::uint64_t key, std::uint64_t number) : key_(random_word(key, number)) {}

  std::uint64_t draw() {
    if (draws_++ % 2 == 1) return second_draw(word_);
    word_ = random_word(key_, draws_ / 2);
    return first_draw(word_);
  }

  // Strictly between 0 and 1.
  double uniform() {
    const std::uint64_t high = draw();
    return (static_cast<double>((high << 20U) | (draw() >> 12U)) + 0.5) * 0x1p-52;
  }

 private:
  std::uint64_t key_;
  std::uint64_t word_ = 0;
  std::uint64_t draws_ = 0;
};

}  // namespace i3p3
