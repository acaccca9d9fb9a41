// The largest fixed point of rho = g(rho), by Newton-Krylov iteration from above.
//
// For quenched and heterogeneous mean field g is increasing and concave. Newton's iterates then
// fall monotonically to the largest fixed point, the stable one, from any start above it. Near the
// threshold they halve until they reach its scale, so the cost grows as log(1 / tau) where that
// of plain iteration grows as 1 / tau, with tau = lambda / threshold - 1.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>

#include "algebra/vectors.h"

namespace metastable::mean_field {

using namespace algebra;

// In units of the rate of recovery, if there is just one.
struct TheoryRates {
  double lambda = 0;
  double self_activation = 0;
};

class FixedPoint {
 public:
  virtual ~FixedPoint() = default;

  // Sets image = g(rho), and keeps the derivative g' at rho.
  virtual void linearise(const TheoryRates& rates, const Vector& rho, Vector& image) = 0;

  // Solves (1 - g') step = residual roughly, and may overwrite the residual.
  virtual bool solve(Vector& residual, Vector& step, double forcing) = 0;
};

// With no self-activation the largest activity is at least tau, so one below this is taken as 0.
constexpr double kExtinct = 1e-10;

// `forcing` bounds the relative residual left in each linear solve.
inline bool newton(FixedPoint& equations, const TheoryRates& rates, Vector& rho, double tolerance,
                   double forcing, const Team& team) {
  constexpr int kMaxSteps = 300;
  const std::size_t n = rho.size();
  const auto largest = [&](const Vector& x) {
    return team.largest(n, [&](std::size_t i) { return x[i]; });
  };
  Vector residual(n), step(n);
  double moved = std::numeric_limits<double>::infinity();
  for (int iteration = 0; iteration < kMaxSteps; ++iteration) {
    const double size = largest(rho), before = moved;
    if (size < kExtinct && rates.self_activation == 0) {
      rho.assign(n, 0);
      return true;
    }
    equations.linearise(rates, rho, residual);
    // In units of the size, lest squares underflow.
    team.for_each(n, [&](std::size_t i) { residual[i] = (residual[i] - rho[i]) / size; });
    const double error = largest(residual);
    if (!equations.solve(residual, step, std::min(forcing, std::max(moved / size, 1e-4)))) {
      return false;
    }
    moved = size * largest(step);
    // A rough step may overshoot, and zero is a fixed point from which nothing returns.
    team.for_each(
        n, [&](std::size_t i) { rho[i] = std::clamp(rho[i] + size * step[i], rho[i] / 100, 1.0); });
    // Rounding in the residual is magnified by 1 / tau in the step, which then stops shrinking.
    if (moved <= tolerance * size ||
        (error <= std::min(tolerance, 1e-11) && moved > 0.9 * before)) {
      return true;
    }
  }
  return false;
}

// On entry `rho` lies above the steady state, as all ones or the state at a larger lambda does.
inline bool find_steady_state(FixedPoint& equations, const TheoryRates& rates, Vector& rho,
                              double tolerance, const Team& team) {
  // A plain iteration stays above it too, and is exact for nodes that have no links.
  const auto iterate = [&](const Vector& from) {
    Vector image(from.size());
    equations.linearise(rates, from, image);
    return image;
  };
  const Vector start = iterate(rho);
  for (const double forcing : {1e-2, 1e-8}) {
    rho = start;
    if (newton(equations, rates, rho, tolerance, forcing, team)) {
      rho = iterate(rho);
      return true;
    }
  }
  return false;
}

}  // namespace metastable::mean_field
