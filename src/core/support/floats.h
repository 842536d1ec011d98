// Single-precision numbers in vector registers, one to a lane, with the few functions that need
// more than an operator.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>

namespace i3p3 {

// Every processor has the narrow kind. Code that uses the wide kind must be compiled for it.
struct NarrowRegister {
  using Vector = float __attribute__((vector_size(16)));
  using Bits = std::int32_t __attribute__((vector_size(16)));
};
struct WideRegister {
  using Vector = float __attribute__((vector_size(32)));
  using Bits = std::int32_t __attribute__((vector_size(32)));
};

// It has two registers, so that the processor works on one while the other waits.
template <class Register>
class alignas(sizeof(typename Register::Vector)) Floats {
  using Vector = typename Register::Vector;
  using Bits = typename Register::Bits;
  static constexpr int kWidth = sizeof(Vector) / sizeof(float);
  static constexpr double kLog2 = 0.6931471805599453;

 public:
  // A condition in each lane: all its bits are set if it holds.
  struct alignas(sizeof(Bits)) Mask {
    Bits low;
    Bits high;

    friend Mask operator&(const Mask& a, const Mask& b) { return {a.low & b.low, a.high & b.high}; }
    bool any() const {
      const Bits either = low | high;
      std::array<std::uint64_t, kWidth / 2> words;
      std::memcpy(words.data(), &either, sizeof either);
      std::uint64_t all = 0;
      for (const std::uint64_t word : words) all |= word;
      return all != 0;
    }
  };

  static constexpr int kLanes = 2 * kWidth;

  Floats() = default;
  Floats(double value) : Floats(value, value) {}
  // One value for the lower half of the lanes, and one for the upper.
  Floats(double low, double high)
      : low_(Vector{} + static_cast<float>(low)), high_(Vector{} + static_cast<float>(high)) {}
  Floats(const Vector& low, const Vector& high) : low_(low), high_(high) {}
  ~Floats() = default;

  // g++ would copy wide registers in halves, and the processor then stalls on reading them whole.
  Floats(const Floats& other) : Floats(other.low_, other.high_) {}
  Floats& operator=(const Floats& other) {  // NOLINT(bugprone-unhandled-self-assignment)
    low_ = other.low_;
    high_ = other.high_;
    return *this;
  }

  // 0, 1, 2 and so on.
  static Floats numbers() {
    static constexpr std::array<float, 8> kNumbers{0, 1, 2, 3, 4, 5, 6, 7};
    Vector low;
    std::memcpy(&low, kNumbers.data(), sizeof low);
    return {low, low + float{kWidth}};
  }

  float first() const { return low_[0]; }
  float last() const { return high_[kWidth - 1]; }
  float sum() const {
    return fold(low_ + high_, [](const Quad& a, const Quad& b) { return a + b; });
  }
  float largest() const {
    return fold(max(*this, {high_, low_}).low_,
                [](const Quad& a, const Quad& b) { return a > b ? a : b; });
  }

  friend Floats operator+(const Floats& a, const Floats& b) {
    return {a.low_ + b.low_, a.high_ + b.high_};
  }
  friend Floats operator-(const Floats& a, const Floats& b) {
    return {a.low_ - b.low_, a.high_ - b.high_};
  }
  friend Floats operator*(const Floats& a, const Floats& b) {
    return {a.low_ * b.low_, a.high_ * b.high_};
  }
  friend Floats operator/(const Floats& a, const Floats& b) {
    return {a.low_ / b.low_, a.high_ / b.high_};
  }
  friend Mask operator>(const Floats& a, const Floats& b) {
    return {a.low_ > b.low_, a.high_ > b.high_};
  }
  Floats operator-() const { return {-low_, -high_}; }
  void operator+=(const Floats& more) { *this = *this + more; }

  friend Floats choose(const Mask& first, const Floats& a, const Floats& b) {
    return {first.low ? a.low_ : b.low_, first.high ? a.high_ : b.high_};
  }
  friend Floats min(const Floats& a, const Floats& b) {
    return {a.low_ < b.low_ ? a.low_ : b.low_, a.high_ < b.high_ ? a.high_ : b.high_};
  }
  friend Floats max(const Floats& a, const Floats& b) {
    return {a.low_ > b.low_ ? a.low_ : b.low_, a.high_ > b.high_ ? a.high_ : b.high_};
  }
  friend Floats clamp(const Floats& x, const Floats& lo, const Floats& hi) {
    return min(max(x, lo), hi);
  }

  // For arguments from -80 to 80: a power of two, times a Taylor series that is right to 2e-7.
  friend Floats exp(const Floats& x) {
    constexpr double kRounder = 0x1p23 + 127;  // a sum with it has the exponent in its lowest bits
    const Floats power = x * (1 / kLog2) + kRounder;
    const Floats r = x - (power - kRounder) * kLog2;
    const Floats squared = r * r;
    const Floats high = 1.0 / 24 + r * (1.0 / 120) + squared * (1.0 / 720);
    const Floats series = 1 + r + squared * (0.5 + r * (1.0 / 6) + squared * high);
    const Floats whole{reinterpret_cast<Vector>((reinterpret_cast<Bits>(power.low_) & 255) << 23),
                       reinterpret_cast<Vector>((reinterpret_cast<Bits>(power.high_) & 255) << 23)};
    return series * whole;
  }

  // For positive arguments, and up to 0.06 too low: their bits, read as a whole number.
  friend Floats rough_log(const Floats& x) {
    const Floats bits{__builtin_convertvector(reinterpret_cast<Bits>(x.low_), Vector),
                      __builtin_convertvector(reinterpret_cast<Bits>(x.high_), Vector)};
    return bits * (0x1p-23 * kLog2) - 127 * kLog2;
  }

 private:
  using Quad = NarrowRegister::Vector;

  template <class Join>
  static float fold(const Vector& vector, Join join) {
    std::array<Quad, kWidth / 4> quads;
    std::memcpy(quads.data(), &vector, sizeof vector);
    Quad all = kWidth == 4 ? quads.front() : join(quads.front(), quads.back());
    all = join(all, Quad{all[2], all[3], all[0], all[1]});
    return join(all, Quad{all[1], all[0], all[3], all[2]})[0];
  }

  Vector low_;
  Vector high_;
};

}  // namespace i3p3
