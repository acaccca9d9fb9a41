// Global minimisation in one variable: scan a grid, then refine its deepest dips.
// With R's optimize() in its place, fits and their intervals take 5 to 14 times as long.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace metastable {

struct Sample {
  double at;
  double value;
};

// Shrinks a bracket whose middle is its lowest point. A step goes to the vertex of the parabola
// through the three lowest points seen, or by the golden section when that stops paying.
template <class Function>
Sample refine_minimum(const Function& f, Sample left, Sample best, Sample right) {
  constexpr double kGolden = 0.3819660112501051;
  double low = left.at, high = right.at;
  const double tolerance = 1e-9 * (high - low);
  Sample second = left.value < right.value ? left : right;
  Sample third = left.value < right.value ? right : left;
  double last = high - low, before_last = last;
  for (int round = 0; round < 100 && high - low > 4 * tolerance; ++round) {
    const double d2 = second.at - best.at, d3 = third.at - best.at;
    const double rise2 = second.value - best.value, rise3 = third.value - best.value;
    const double wide_side = high - best.at > best.at - low ? high - best.at : low - best.at;
    double step = 0.5 * (d2 * d2 * rise3 - d3 * d3 * rise2) / (d2 * rise3 - d3 * rise2);
    const bool trusted =
        std::abs(step) < 0.5 * before_last && best.at + step > low && best.at + step < high;
    if (!trusted) step = kGolden * wide_side;
    if (std::abs(step) < tolerance) step = std::copysign(tolerance, wide_side);
    before_last = last;
    last = std::abs(trusted ? step : wide_side);

    const Sample trial{best.at + step, f(best.at + step)};
    if (trial.value < best.value) {
      (step > 0 ? low : high) = best.at;
      third = second;
      second = best;
      best = trial;
      continue;
    }
    (step > 0 ? high : low) = trial.at;
    if (trial.value < second.value) {
      third = second;
      second = trial;
    } else if (trial.value < third.value) {
      third = trial;
    }
  }
  return best;
}

// The least of `f` over the span of an increasing grid. A grid of one point holds the variable.
template <class Function>
Sample minimize_on_grid(const Function& f, const std::vector<double>& grid) {
  constexpr std::size_t kDipsRefined = 3;
  std::vector<Sample> scan;
  scan.reserve(grid.size());
  for (const double at : grid) scan.push_back({at, f(at)});
  if (scan.size() == 1) return scan[0];

  const auto left = [&](std::size_t i) { return scan[i == 0 ? i : i - 1]; };
  const auto right = [&](std::size_t i) { return scan[std::min(i + 1, scan.size() - 1)]; };
  std::vector<std::size_t> dips;
  for (std::size_t i = 0; i < scan.size(); ++i) {
    if (scan[i].value <= std::min(left(i).value, right(i).value)) dips.push_back(i);
  }
  std::stable_sort(dips.begin(), dips.end(),
                   [&](std::size_t i, std::size_t j) { return scan[i].value < scan[j].value; });
  dips.resize(std::min(dips.size(), kDipsRefined));

  Sample best = scan[0];
  for (const std::size_t i : dips) {
    const Sample found = refine_minimum(f, left(i), scan[i], right(i));
    if (found.value < best.value) best = found;
  }
  return best;
}

}  // namespace metastable
