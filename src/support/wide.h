// Numbers with the precision of a double and a far wider range.
#pragma once

#include <cmath>
#include <cstdint>

namespace metastable {

// The value is mantissa * 2^(512 * exponent), with 2^-256 <= |mantissa| < 2^256 unless it is zero.
// The steps are so coarse that most sums need no alignment. `long double` would not do: it ends at
// 1e4932, and on some machines it is a double.
class Wide {
 public:
  Wide() = default;
  Wide(double value) : Wide(value, 0) { rescale(); }  // a double can be two steps away

  static Wide exp(double power) {
    const double steps = std::round(power / std::log(kStep));
    return {std::exp(power - steps * std::log(kStep)), static_cast<std::int64_t>(steps)};
  }

  explicit operator double() const {
    if (exponent_ == 0) return mantissa_;
    if (exponent_ < -2) return 0;
    return std::ldexp(mantissa_, exponent_ > 2 ? 2048 : 512 * static_cast<int>(exponent_));
  }
  double log() const {
    return std::log(mantissa_) + static_cast<double>(exponent_) * std::log(kStep);
  }
  friend bool positive(Wide a) { return a.mantissa_ > 0; }

  friend Wide operator*(Wide a, Wide b) {
    return {a.mantissa_ * b.mantissa_, a.exponent_ + b.exponent_};
  }
  friend Wide operator/(Wide a, Wide b) {
    return {a.mantissa_ / b.mantissa_, a.exponent_ - b.exponent_};
  }
  friend Wide operator+(Wide a, Wide b) {
    const std::int64_t gap = a.exponent_ - b.exponent_;
    if (gap == 0) return {a.mantissa_ + b.mantissa_, a.exponent_};
    if (gap == 1) return {a.mantissa_ + b.mantissa_ / kStep, a.exponent_};
    if (gap == -1) return {a.mantissa_ / kStep + b.mantissa_, b.exponent_};
    return gap > 0 ? a : b;
  }
  friend Wide operator-(Wide a, Wide b) { return a + Wide(-b.mantissa_, b.exponent_); }
  friend bool operator<(Wide a, Wide b) { return positive(b - a); }
  Wide& operator+=(Wide other) { return *this = *this + other; }

 private:
  static constexpr double kStep = 0x1p512;
  static constexpr std::int64_t kZeroExponent = -(std::int64_t{1} << 60);

  Wide(double mantissa, std::int64_t exponent) : mantissa_(mantissa), exponent_(exponent) {
    rescale();
  }

  void rescale() {
    const double size = std::abs(mantissa_);
    if (size >= 0x1p256) {
      mantissa_ /= kStep;
      ++exponent_;
    } else if (size < 0x1p-256) {
      mantissa_ *= kStep;
      exponent_ = size == 0 ? kZeroExponent : exponent_ - 1;
    }
  }

  double mantissa_ = 0;
  std::int64_t exponent_ = kZeroExponent;
};

inline bool positive(double a) { return a > 0; }

}  // namespace metastable
