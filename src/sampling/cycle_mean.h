// On a temporal network the mean number infected rises and falls with the period. That is no
// fluctuation, and on a large network it would swamp the peak of the susceptibility.
//
// So in place of n^2 a run may sum (n - a)(n - b), where a and b are estimates of that cycle, less
// its mean, from the earlier blocks of odd and of even number. Their errors are independent of each
// other and of n, so the variance that results is the one at a given phase, without bias.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

namespace metastable {

// Integrals of the number infected, in equal bins of the period, with time counted in bins.
struct CycleSums {
  std::array<std::vector<double>, 2> earlier;
  std::array<double, 2> periods{};
  std::vector<double> open;  // of the present block
  std::size_t blocks = 0;

  bool fits(std::size_t bins) const {
    return (open.empty() || open.size() == bins) && earlier[0].size() == open.size() &&
           earlier[1].size() == open.size();
  }

  template <class Archive>
  void io(Archive& archive) {
    archive(earlier[0], earlier[1], periods[0], periods[1], open, blocks);
  }
};

class CycleMean {
 public:
  CycleMean(CycleSums& sums, std::size_t bins, double period, double origin)
      : sums_(sums),
        period_(period),
        origin_(origin),
        bins_(bins),
        steps_(bins),
        estimates_(bins + 1) {
    for (auto* bin_sums : {&sums.earlier[0], &sums.earlier[1], &sums.open}) bin_sums->resize(bins);
    estimate();
  }

  // The number infected changes by `rise` at `time`. Accounts that open and close count as such.
  void add(double time, double rise) {
    const auto [periods, bin, part] = locate(time);
    whole_ -= rise * periods;
    steps_[bin] -= rise;
    sums_.open[bin] -= rise * part;
    const Estimates &from = estimates_[bin], &to = estimates_[bin + 1];
    excess_ -= rise * (from.sum + part * (to.sum - from.sum));
  }

  // By how much the integral of n^2 exceeds that of (n - a)(n - b), for accounts that are closed.
  double take_excess(double opened, double closed) {
    const double excess = std::exchange(excess_, 0) - (products(closed) - products(opened));
    return excess * period_ / static_cast<double>(bins_);
  }

  // Completes `open`, for accounts that are closed.
  void complete_open() {
    double later = std::exchange(whole_, 0);
    for (std::size_t bin = bins_; bin-- > 0;) {
      sums_.open[bin] += later;
      later += std::exchange(steps_[bin], 0);
    }
  }

  // A block has whole periods, or counts for none. While a run relaxes, old ones fade.
  void end_block(double length, bool relaxing) {
    constexpr double kFading = 0.75;
    complete_open();
    const std::size_t half = sums_.blocks++ % 2;
    const double kept = relaxing ? kFading : 1;
    for (std::size_t bin = 0; bin < bins_; ++bin) {
      const double sum = std::exchange(sums_.open[bin], 0);
      sums_.earlier[half][bin] = kept * sums_.earlier[half][bin] + (length > 0 ? sum : 0);
    }
    sums_.periods[half] = kept * sums_.periods[half] + length / period_;
    estimate();
  }

 private:
  // Integrals of a + b and of a b, from the start of the period to that of a bin.
  struct Estimates {
    double sum, product;
  };
  struct Place {
    double periods;
    std::size_t bin;
    double part;
  };

  Place locate(double time) const {
    const double elapsed = (time + origin_) / period_, periods = std::floor(elapsed);
    const double place = (elapsed - periods) * static_cast<double>(bins_);
    const std::size_t bin = std::min(static_cast<std::size_t>(place), bins_ - 1);
    return {periods, bin, place - static_cast<double>(bin)};
  }

  double products(double time) const {
    const auto [periods, bin, part] = locate(time);
    const double from = estimates_[bin].product, to = estimates_[bin + 1].product;
    return periods * estimates_.back().product + from + part * (to - from);
  }

  void estimate() {
    const auto mean = [&](const std::vector<double>& x) {
      return std::accumulate(x.begin(), x.end(), 0.0) / static_cast<double>(bins_);
    };
    const std::array<double, 2> means{mean(sums_.earlier[0]), mean(sums_.earlier[1])};
    for (std::size_t bin = 0; bin < bins_; ++bin) {
      const auto swing = [&](std::size_t half) {
        const double periods = sums_.periods[half];
        return periods > 0 ? (sums_.earlier[half][bin] - means[half]) / periods : 0;
      };
      const double a = swing(0), b = swing(1);
      estimates_[bin + 1] = {estimates_[bin].sum + a + b, estimates_[bin].product + a * b};
    }
  }

  CycleSums& sums_;
  double period_, origin_;
  std::size_t bins_;
  // A change adds to all bins of the whole periods before it, and to the earlier bins of its own.
  double whole_ = 0;
  std::vector<double> steps_;
  std::vector<Estimates> estimates_;
  double excess_ = 0;
};

}  // namespace metastable
