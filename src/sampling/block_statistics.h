// Estimates, their standard errors and tests of stationarity, from the blocks of all replicas.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "sampling/observer.h"

namespace metastable {

struct Estimate {
  double value, se;
};

// An error taken from few groups is itself uncertain. This is the standard deviation of Student's
// t, by which it is widened so that two errors still make about 95%.
inline double student_factor(double groups) {
  const double freedom = std::max(groups - 1, 4.0);
  return std::sqrt(freedom / (freedom - 2));
}

// The jackknife's standard error, from the values with each group left out in turn.
inline double jackknife_se(const std::vector<double>& left_out) {
  const auto count = static_cast<double>(left_out.size());
  double mean = 0, squares = 0;
  for (const double value : left_out) mean += value / count;
  for (const double value : left_out) squares += (value - mean) * (value - mean);
  return std::sqrt(squares * (count - 1) / count) * student_factor(count);
}

inline double mean_infected(const Moments& m) { return m.n / m.time; }
inline double variance_infected(const Moments& m) {
  return std::max(0.0, m.n_squared / m.time - mean_infected(m) * mean_infected(m));
}
inline double susceptibility(const Moments& m) { return variance_infected(m) / mean_infected(m); }
inline double moment_ratio(const Moments& m) { return 1 + susceptibility(m) / mean_infected(m); }
inline double share_at_one(const Moments& m) { return m.time_at_one / m.time; }

class BlockStatistics {
 public:
  using Series = std::vector<Moments>;

  explicit BlockStatistics(std::vector<Series> replicas) : replicas_(std::move(replicas)) {
    for (const Series& series : replicas_) total_.add(sum(series));
  }

  static Moments sum(const Series& series) {
    Moments sums;
    for (const Moments& block : series) sums.add(block);
    return sums;
  }

  const Moments& total() const { return total_; }

  // Whole replicas are independent however slowly a run mixes, but few; parts of replicas are many,
  // but may be correlated. The error is the largest over these ways to group the blocks.
  template <class Statistic>
  Estimate estimate(const Statistic& statistic) const {
    const std::size_t count = replicas_.size();
    double se = 0;
    for (std::size_t parts = count > 1 ? 1 : 4; parts <= 16; parts *= 2) {
      std::vector<double> left_out;
      for (const Series& series : replicas_) {
        for (const Series& part : cut(series, parts)) {
          left_out.push_back(statistic(Moments(total_).add(sum(part), -1)));
        }
      }
      const double error = jackknife_se(left_out);
      if (!(error <= se)) se = error;
      if (count * parts >= 32) break;
    }
    return {statistic(total_), se};
  }

  template <class Statistic>
  double relative_error(const Statistic& statistic) const {
    const Estimate x = estimate(statistic);
    return x.se == 0 ? 0 : x.se / x.value;
  }

  // Whether the run looks stationary. Each replica must be worth several independent samples,
  // which it is not if replicas disagree, and the first half must agree with the second.
  bool steady(double limit) const { return total_.n > 0 && mixed() && !drifting(limit); }

  // By more than `limit` standard errors, which are those of the second half: a transient in the
  // first would inflate its own error.
  bool drifting(double limit) const {
    Moments early;
    std::vector<Series> late;
    for (const Series& series : replicas_) {
      std::vector<Series> halves = cut(series, 2);
      early.add(sum(halves[0]));
      late.push_back(std::move(halves[1]));
    }
    const Estimate n = BlockStatistics(std::move(late)).estimate(mean_infected);
    const double error = n.se * std::sqrt(total_.time / early.time) + kRounding * n.value;
    return !(std::abs(mean_infected(early) - n.value) <= limit * error);
  }

 private:
  static constexpr double kRounding = 1e-9, kFewestSamples = 5;

  bool mixed() const {
    const Estimate n = estimate(mean_infected);
    const double samples = kFewestSamples * static_cast<double>(replicas_.size());
    return n.se <= std::sqrt(variance_infected(total_) / samples) + kRounding * n.value;
  }

  // Into parts of nearly equal time: a block goes to the part that holds its middle.
  static std::vector<Series> cut(const Series& series, std::size_t count) {
    std::vector<Series> parts(count);
    const double length = sum(series).time / static_cast<double>(count);
    double start = 0;
    for (const Moments& block : series) {
      const double place = length > 0 ? (start + block.time / 2) / length : 0;
      parts[std::min(count - 1, static_cast<std::size_t>(place))].push_back(block);
      start += block.time;
    }
    return parts;
  }

  std::vector<Series> replicas_;
  Moments total_;
};

}  // namespace metastable
