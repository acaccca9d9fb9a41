// Random streams: one per task, fixed by a seed and the task's number.
#pragma once

#include <cmath>
#include <cstdint>

namespace metastable {

__extension__ using Uint128 = unsigned __int128;

// The upper half of a * b: floor(b * u) where a holds the binary digits of u in [0, 1).
inline std::uint64_t multiply_high(std::uint64_t a, std::uint64_t b) {
  return static_cast<std::uint64_t>((static_cast<Uint128>(a) * b) >> 64);
}

// The SplitMix64 finaliser: a bijection in which every input bit moves every output bit.
inline std::uint64_t scramble(std::uint64_t x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9ULL;
  x = (x ^ (x >> 27)) * 0x94d049bb133111ebULL;
  return x ^ (x >> 31);
}

// Doty-Humphrey's SFC64. Its counter keeps distinct seeds apart for at least 2^64 draws.
class Random {
 public:
  explicit Random(std::uint64_t seed = 0, std::uint64_t stream = 0)
      : a_(scramble(seed)), b_(scramble(stream + 0x9e3779b97f4a7c15ULL)), c_(scramble(a_ + b_)) {
    for (int i = 0; i < 12; ++i) bits();
  }

  std::uint64_t bits() {
    const std::uint64_t result = a_ + b_ + counter_++;
    a_ = b_ ^ (b_ >> 11);
    b_ = c_ + (c_ << 3);
    c_ = ((c_ << 24) | (c_ >> 40)) + result;
    return result;
  }

  // Uniform on 0, ..., n - 1, to within n / 2^64.
  std::uint64_t below(std::uint64_t n) { return multiply_high(bits(), n); }

  // Uniform on [0, 1).
  double uniform() { return static_cast<double>(bits() >> 11) * 0x1p-53; }

  // Exponential with mean 1.
  double exponential() { return -std::log(1 - uniform()); }

  template <class Archive>
  void io(Archive& archive) {
    archive(a_, b_, c_, counter_);
  }

 private:
  std::uint64_t a_, b_, c_, counter_ = 1;
};

// Wang Yi's wyrand, for the few hundred draws of one batch of the event loop: it needs one register
// and half the instructions. Its period is only 2^64, so each burst starts from a full stream.
class Burst {
 public:
  explicit Burst(Random& random) : state_(random.bits()) {}

  std::uint64_t bits() {
    state_ += 0xa0761d6478bd642fULL;
    const Uint128 product = static_cast<Uint128>(state_) * (state_ ^ 0xe7037ed1a0b428dbULL);
    return static_cast<std::uint64_t>(product >> 64) ^ static_cast<std::uint64_t>(product);
  }

 private:
  std::uint64_t state_;
};

}  // namespace metastable
