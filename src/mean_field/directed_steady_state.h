// The steady state of rho = h / (1 + h), with h = f period + lambda M rho, on a directed network.
//
// A chain of links can magnify an activity without limit, so a small error upstream is not safe.
// Strong components are therefore settled in turn, one that is extinct is exactly zero, and
// Newton's method works on relative errors, which the equations never magnify.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "algebra/directed_matrix.h"
#include "mean_field/steady_state.h"

namespace metastable::mean_field {

// No positive activity is let fall below `least`.
inline double activity_at(double force, double least) {
  return std::max(1 / (1 + 1 / force), least);
}

// One strong component, whose nodes feel the force `input` from outside. If it is not `fed`, that
// is zero. On entry `rho` lies above the steady state.
inline bool settle_component(const DirectedMatrix& links, double lambda, const Vector& input,
                             bool fed, double least, double* rho, double tolerance,
                             const Team& team) {
  constexpr int kMaxSteps = 1000;
  constexpr double kMaxProducts = 1e5;
  const std::size_t n = links.size();
  const auto force = [&](std::size_t i) { return input[i] + lambda * links.row_times(i, rho); };
  const auto largest = [&](const double* x) {
    return team.largest(n, [&](std::size_t i) { return x[i]; });
  };
  DirectedMatrix slope = links;
  Vector residual(n), gain(n), step;
  double moved = 1, products = 0;
  for (int iteration = 0; iteration < kMaxSteps && products < kMaxProducts; ++iteration) {
    for (std::size_t i = 0; i < n; ++i) rho[i] = activity_at(force(i), least);
    if (!fed && largest(rho) < kExtinct) {
      std::fill_n(rho, n, 0);
      return true;
    }
    team.for_each(n, [&](std::size_t i) {
      const double h = force(i), image = activity_at(h, least);
      residual[i] = image / rho[i] - 1;
      gain[i] = image > least ? lambda / (1 + h) / (1 + h) : 0;
    });
    slope.reweigh(team, [&](std::size_t i, Node j, std::uint32_t link) {
      return gain[i] * links.weight[link] * (rho[j] / rho[i]);
    });
    // If the solver fails, the next sweep gives it another start.
    if (!slope.solve(1.0, residual, step, std::clamp(moved, 1e-6, 1e-3), products, team)) continue;
    const double before = moved;
    moved = largest(step.data());
    team.for_each(n, [&](std::size_t i) {
      rho[i] = std::clamp(rho[i] * std::max(1 + step[i], 0.01), least, 1.0);
    });
    // Rounding in the residual is magnified by 1 / tau in the step, which then stops shrinking.
    const bool stalled =
        moved > 0.9 * before && moved < 1e-4 && largest(residual.data()) <= links.rounding();
    if (std::max(moved, before * before) <= tolerance || stalled) return true;
  }
  return false;
}

inline bool settle_in_order(const ComponentMatrix& links, const TheoryRates& rates,
                            const Vector& period, double least, Vector& rho, double tolerance,
                            const Team& team) {
  bool converged = true;
  Vector input;
  for (std::size_t c = 0; c < links.n_components(); ++c) {
    poll_at(c, team.poll());
    const std::size_t begin = links.begin(c);
    bool fed = rates.self_activation > 0;
    input.assign(period.data() + begin, period.data() + links.end(c));
    for (double& force : input) force *= rates.self_activation;
    links.for_links(begin, links.end(c), [&](std::size_t i, Node j, std::uint32_t link) {
      if (j >= begin || rho[j] == 0 || rates.lambda == 0) return;
      input[i - begin] += rates.lambda * (links.weight[link] * rho[j]);
      fed = true;
    });
    if (!links.has_cycle(c)) {
      rho[begin] = fed ? activity_at(input[0], least) : 0;
    } else if (!settle_component(links.block(c), rates.lambda, input, fed, least, &rho[begin],
                                 tolerance, team)) {
      converged = false;
    }
  }
  return converged;
}

// On entry `rho` lies above the steady state. Where activities fall to the end of the range of
// doubles, the state counts only if it does not depend on where that is.
inline bool find_directed_steady_state(const ComponentMatrix& links, const TheoryRates& rates,
                                       const Vector& period, Vector& rho, double tolerance,
                                       const Team& team) {
  constexpr double kLeast = 1e-290, kRaised = 1e-270;
  if (!settle_in_order(links, rates, period, kLeast, rho, tolerance, team)) return false;
  if (std::none_of(rho.begin(), rho.end(), [](double x) { return x > 0 && x < kRaised; })) {
    return true;
  }
  Vector raised(rho.size(), 1);
  if (!settle_in_order(links, rates, period, kRaised, raised, tolerance, team)) return false;
  return team.largest(rho.size(), [&](std::size_t i) { return raised[i] - rho[i]; }) <=
         2 * tolerance * *std::max_element(rho.begin(), rho.end());
}

}  // namespace metastable::mean_field
