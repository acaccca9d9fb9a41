// The spectral radius of a directed network, between bounds that ill-conditioning cannot spoil.
//
// A small residual proves little of an unsymmetric matrix. But the Perron root of a strong
// component lies between the least and the largest row sum of X^-1 M X, for any positive diagonal X
// (Collatz and Wielandt), and these meet when X holds its vector.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "algebra/directed_matrix.h"
#include "spectral/krylov.h"

namespace metastable::spectral {

struct PerronRoot {
  double lower = 0, upper = 0;
  Vector log_vector;  // along a chain the vector can outrun the range of doubles
  bool converged = false;
};

// Of one strong component. Gives up once the root is known to lie below `floor`.
inline PerronRoot perron_root(DirectedMatrix m, double floor, const Accuracy& accuracy,
                              const Team& team) {
  constexpr std::size_t kLeastForArnoldi = 100;
  constexpr double kArnoldiProducts = 400;
  const std::size_t n = m.size();
  const double tolerance = accuracy.tolerance + m.rounding();
  const Vector ones(n, 1);
  PerronRoot root{0, 0, Vector(n)};
  Vector sums(n), x;
  double products = 0;
  const auto rescale = [&](const Vector& by) {
    m.reweigh(team, [&](std::size_t i, Node j, std::uint32_t link) {
      return m.weight[link] * (by[j] / by[i]);
    });
    team.for_each(n, [&](std::size_t i) { root.log_vector[i] += std::log(by[i]); });
    m.multiply(ones.data(), sums.data(), team);
    ++products;
    const auto [low, high] = std::minmax_element(sums.begin(), sums.end());
    root.lower = *low;
    root.upper = *high;
    root.converged = *high - *low <= tolerance * *high;
  };
  const auto unfinished = [&] {
    return !root.converged && root.upper >= floor && products < accuracy.max_iterations;
  };
  rescale(ones);

  // Arnoldi's method is quick where paths are short, but gives only the large components.
  if (unfinished() && n >= kLeastForArnoldi) {
    const Accuracy brief{accuracy.tolerance, std::min(accuracy.max_iterations, kArnoldiProducts)};
    const Modes top = perron_mode<Arnoldi>(m, brief, team);
    if (top.converged && top.vectors.allFinite()) {
      x.resize(n);
      view(x.data(), n) = top.vectors.col(0).cwiseAbs().cwiseMax(accuracy.tolerance);
      rescale(x);
    }
  }

  // Power steps follow while they pay, and otherwise Noda's: inverse iteration, shifted to just
  // above the upper bound. Neither can widen the bounds, and Noda's converge on any component.
  double margin = tolerance;
  while (unfinished()) {
    const double gap = root.upper - root.lower;
    x = sums;
    for (double& value : x) value = std::max(value / root.upper, 1e-100);
    rescale(x);
    if (!unfinished() || root.upper - root.lower < 0.8 * gap) continue;
    const double forcing = 0.01 / std::sqrt(static_cast<double>(n));
    if (m.solve(1 / (root.upper * (1 + margin)), ones, x, forcing, products, team) &&
        std::all_of(x.begin(), x.end(), [](double value) { return value > 0.5; })) {
      rescale(x);
      margin = std::max(margin / 10, tolerance);
    } else {
      margin = std::min(margin * 1000, 1.0);
    }
  }
  return root;
}

// The roots of the components that have a cycle, each with its component's number. Those below
// the largest `count` are only bounded.
inline std::vector<std::pair<std::size_t, PerronRoot>> perron_roots(const ComponentMatrix& matrix,
                                                                    std::size_t count,
                                                                    const Accuracy& accuracy,
                                                                    const Team& team) {
  std::vector<std::pair<std::size_t, PerronRoot>> roots;
  std::vector<double> best(count);  // the largest lower bounds, rising
  for (std::size_t c = 0; c < matrix.n_components(); ++c) {
    if (!matrix.has_cycle(c)) continue;
    const double floor = best[0] * (1 - accuracy.allowed(matrix.size()));
    roots.emplace_back(c, perron_root(matrix.block(c), floor, accuracy, team));
    best[0] = std::max(best[0], roots.back().second.lower);
    std::sort(best.begin(), best.end());
  }
  return roots;
}

// Of a whole network, without a vector. It is zero if there is no cycle.
inline PerronRoot spectral_radius(const ComponentMatrix& matrix, const Accuracy& accuracy,
                                  const Team& team) {
  PerronRoot radius;
  for (const auto& [c, root] : perron_roots(matrix, 1, accuracy, team)) {
    radius.lower = std::max(radius.lower, root.lower);
    radius.upper = std::max(radius.upper, root.upper);
  }
  radius.converged =
      radius.upper - radius.lower <= (accuracy.tolerance + matrix.rounding()) * radius.upper;
  return radius;
}

}  // namespace metastable::spectral
