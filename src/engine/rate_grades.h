// Rates that differ by node, each rounded up to one of 256 grades. A byte for each node stays in
// the cache where a double would not, and the exact rate is needed only for the few turns that fall
// between two grades.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "support/memory.h"

namespace metastable {

class RateGrades {
 public:
  static constexpr std::size_t kGrades = 256;

  RateGrades() = default;
  // The grades rise by equal factors, from the least rate to the largest. Unused ids have rate 0.
  explicit RateGrades(std::vector<double> by_id) : exact_(std::move(by_id)), grade_(exact_.size()) {
    double least = std::numeric_limits<double>::max(), largest = 0;
    for (const double rate : exact_) {
      if (rate > 0) least = std::min(least, rate);
      largest = std::max(largest, rate);
    }
    const double step = (std::log(largest) - std::log(least)) / (kGrades - 1);
    for (std::size_t g = 0; g < kGrades; ++g) {
      top_[g] = std::min(largest, std::exp(std::log(least) + step * static_cast<double>(g)));
    }
    top_.back() = largest;
    for (std::size_t id = 0; id < exact_.size(); ++id) {
      const auto grade = std::lower_bound(top_.begin(), top_.end(), exact_[id]) - top_.begin();
      grade_[id] = static_cast<std::uint8_t>(grade);
      if (exact_[id] > 0) surely_kept_ = std::min(surely_kept_, exact_[id] / top_[grade]);
    }
  }

  bool empty() const { return grade_.empty(); }
  const std::uint8_t* by_id() const { return grade_.data(); }
  double top(std::size_t grade) const { return top_[grade]; }

  // Whether an event that came at the top of the node's grade is a real one.
  bool keeps(std::size_t id, double uniform) const {
    return uniform < surely_kept_ || uniform * top_[grade_[id]] < exact_[id];
  }

 private:
  std::vector<double> exact_;
  LargeArray<std::uint8_t> grade_;
  std::array<double, kGrades> top_{};
  double surely_kept_ = 1;
};

}  // namespace metastable
