// Anderson's acceleration of a fixed-point iteration z = g(z).
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace metastable::markov {

// Each new point is the mix of recent images whose residuals g(z) - z cancel best. The history only
// steers, and does not move the fixed point, so single precision is enough for it.
class Anderson {
 public:
  static constexpr std::size_t kDepth = 10;

  void forget() {
    steps_ = 0;
    residual_.clear();
  }

  // Moves z on, given its image.
  void advance(std::vector<double>& z, const std::vector<double>& image) {
    if (!residual_.empty()) remember(z, image);
    residual_.resize(z.size());
    for (std::size_t s = 0; s < z.size(); ++s) residual_[s] = image[s] - z[s];
    z = image_ = image;
    const Row weight = best_mix();
    for (std::size_t k = 0; k < held(); ++k) {
      for (std::size_t s = 0; s < z.size(); ++s) z[s] -= weight[k] * image_change_[k][s];
    }
  }

 private:
  using Row = std::array<double, kDepth>;

  std::size_t held() const { return std::min(steps_, kDepth); }

  // Four sums run side by side, as the compiler may not reorder one.
  template <class Number>
  static double dot(const std::vector<float>& a, const std::vector<Number>& b) {
    std::array<double, 4> sum{};
    std::size_t s = 0;
    for (; s + 4 <= a.size(); s += 4) {
      for (std::size_t k = 0; k < 4; ++k) sum[k] += static_cast<double>(a[s + k]) * b[s + k];
    }
    for (; s < a.size(); ++s) sum[0] += static_cast<double>(a[s]) * b[s];
    return sum[0] + sum[1] + sum[2] + sum[3];
  }

  void remember(const std::vector<double>& z, const std::vector<double>& image) {
    const std::size_t slot = steps_++ % kDepth;
    residual_change_[slot].resize(z.size());
    image_change_[slot].resize(z.size());
    for (std::size_t s = 0; s < z.size(); ++s) {
      residual_change_[slot][s] = static_cast<float>(image[s] - z[s] - residual_[s]);
      image_change_[slot][s] = static_cast<float>(image[s] - image_[s]);
    }
    for (std::size_t k = 0; k < held(); ++k) {
      gram_[slot][k] = gram_[k][slot] = dot(residual_change_[k], residual_change_[slot]);
    }
  }

  // Least squares by the normal equations. A change that the others nearly span gets no weight.
  Row best_mix() const {
    std::array<Row, kDepth> a = gram_;
    Row b{}, weight{};
    const auto independent = [&](std::size_t k) { return a[k][k] > 1e-12 * gram_[k][k]; };
    for (std::size_t k = 0; k < held(); ++k) b[k] = dot(residual_change_[k], residual_);
    for (std::size_t k = 0; k < held(); ++k) {
      if (!independent(k)) continue;
      for (std::size_t i = k + 1; i < held(); ++i) {
        const double factor = a[i][k] / a[k][k];
        for (std::size_t j = k; j < held(); ++j) a[i][j] -= factor * a[k][j];
        b[i] -= factor * b[k];
      }
    }
    for (std::size_t k = held(); k-- > 0;) {
      if (!independent(k)) continue;
      for (std::size_t j = k + 1; j < held(); ++j) b[k] -= a[k][j] * weight[j];
      weight[k] = b[k] / a[k][k];
    }
    return weight;
  }

  std::size_t steps_ = 0;
  std::vector<double> residual_, image_;
  std::array<std::vector<float>, kDepth> residual_change_, image_change_;
  std::array<Row, kDepth> gram_{};
};

}  // namespace metastable::markov
