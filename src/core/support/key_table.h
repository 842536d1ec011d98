// Numbers distinct fixed-length keys in the order of their arrival.
#pragma once

#include <cstdint>
#include <cstring>
#include <utility>
#include <vector>

namespace i3p3 {

inline std::uint64_t load_word(const void* key, std::size_t index) {
  std::uint64_t word = 0;
  std::memcpy(&word, static_cast<const char*>(key) + 8 * index, 8);
  return word;
}

inline std::uint64_t hash_words(const void* key, std::size_t words) {
  std::uint64_t hash = 0;
  for (std::size_t i = 0; i < words; ++i) {
    hash = (hash ^ load_word(key, i)) * 0x9E3779B97F4A7C15U;
    hash ^= hash >> 29U;
  }
  return hash * 0xBF58476D1CE4E5B9U;
}

// Open addressing. A slot holds the top half of the hash and the key's number plus one.
class KeyTable {
 public:
  static constexpr std::uint32_t kAbsent = UINT32_MAX;

  explicit KeyTable(std::size_t words) : words_(words), slots_(64) {}

  std::uint32_t size() const { return size_; }
  std::size_t bytes() const { return 8 * (keys_.capacity() + slots_.size()); }

  void copy_key(std::size_t number, void* key) const {
    std::memcpy(key, &keys_[number * words_], 8 * words_);
  }

  std::uint32_t find(const void* key, std::uint64_t hash) const {
    return static_cast<std::uint32_t>(slots_[probe(key, hash)]) - 1;
  }

  // The key's number, and whether it is new.
  std::pair<std::uint32_t, bool> insert(const void* key, std::uint64_t hash) {
    std::uint64_t& slot = slots_[probe(key, hash)];
    if (slot != 0) return {static_cast<std::uint32_t>(slot) - 1, false};
    for (std::size_t i = 0; i < words_; ++i) keys_.push_back(load_word(key, i));
    slot = (hash >> 32U << 32U) | ++size_;
    if (size_ > slots_.size() / 2) grow();
    return {size_ - 1, true};
  }

 private:
  std::size_t probe(const void* key, std::uint64_t hash) const {
    const std::size_t mask = slots_.size() - 1;
    for (std::size_t at = (hash >> 32U) & mask;; at = (at + 1) & mask) {
      const std::uint64_t slot = slots_[at];
      if (slot == 0) return at;
      if ((slot ^ hash) >> 32U != 0) continue;
      const std::size_t number = static_cast<std::uint32_t>(slot) - 1;
      std::uint64_t difference = 0;
      for (std::size_t i = 0; i < words_; ++i) {
        difference |= keys_[number * words_ + i] ^ load_word(key, i);
      }
      if (difference == 0) return at;
    }
  }

  // Small tables grow in long strides, as time matters more to them than memory.
  void grow() {
    constexpr std::size_t kSmall = 512;
    std::vector<std::uint64_t> larger((slots_.size() <= kSmall ? 8 : 2) * slots_.size());
    const std::size_t mask = larger.size() - 1;
    for (const std::uint64_t slot : slots_) {
      if (slot == 0) continue;
      std::size_t at = (slot >> 32U) & mask;
      while (larger[at] != 0) at = (at + 1) & mask;
      larger[at] = slot;
    }
    slots_.swap(larger);
  }

  std::size_t words_;
  std::uint32_t size_ = 0;
  std::vector<std::uint64_t> keys_;
  std::vector<std::uint64_t> slots_;
};

}  // namespace i3p3
