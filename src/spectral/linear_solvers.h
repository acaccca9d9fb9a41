// Krylov solvers for A x = b, where apply(x, y) sets y = A x. Each starts from zero and stops when
// the residual has shrunk by the factor `forcing`, or fails.
#pragma once

#include <cstddef>

#include "spectral/vectors.h"

namespace metastable::spectral {

constexpr int kMaxLinearIterations = 20000;

// For symmetric A. Fails if A is not positive definite. Overwrites b with the residual.
template <class Apply>
bool conjugate_gradients(const Apply& apply, Vector& b, Vector& x, double forcing,
                         const Team& team) {
  const std::size_t n = b.size();
  Vector p = b, image(n);
  x.assign(n, 0);
  double square = team.dot(b, b);
  const double target = forcing * forcing * square;
  for (int iteration = 0; iteration < kMaxLinearIterations && square > target; ++iteration) {
    apply(p, image);
    const double curvature = team.dot(p, image);
    if (!(curvature > 0)) return false;
    const double alpha = square / curvature, before = square;
    square = team.sum(n, [&](std::size_t i) {
      x[i] += alpha * p[i];
      b[i] -= alpha * image[i];
      return b[i] * b[i];
    });
    team.for_each(n, [&, beta = square / before](std::size_t i) { p[i] = b[i] + beta * p[i]; });
  }
  return square <= target;
}

// Van der Vorst's BiCGSTAB, for any A. Overwrites b with the residual.
template <class Apply>
bool stabilised_biconjugate_gradients(const Apply& apply, Vector& b, Vector& x, double forcing,
                                      const Team& team) {
  const std::size_t n = b.size();
  Vector shadow = b, p = b, v(n), t(n);
  x.assign(n, 0);
  double square = team.dot(b, b), overlap = square;
  const double target = forcing * forcing * square;
  for (int iteration = 0; iteration < kMaxLinearIterations && square > target; ++iteration) {
    apply(p, v);
    const double alpha = overlap / team.dot(shadow, v);
    square = team.sum(n, [&](std::size_t i) {
      x[i] += alpha * p[i];
      b[i] -= alpha * v[i];
      return b[i] * b[i];
    });
    if (square <= target) break;
    apply(b, t);
    const double omega = team.dot(t, b) / team.dot(t, t), before = overlap;
    square = team.sum(n, [&](std::size_t i) {
      x[i] += omega * b[i];
      b[i] -= omega * t[i];
      return b[i] * b[i];
    });
    overlap = team.dot(shadow, b);
    if (overlap * overlap < 1e-24 * square * team.dot(shadow, shadow)) {  // breakdown: start anew
      shadow = p = b;
      overlap = square;
      continue;
    }
    const double beta = overlap / before * alpha / omega;
    team.for_each(n, [&](std::size_t i) { p[i] = b[i] + beta * (p[i] - omega * v[i]); });
  }
  return square <= target;
}

}  // namespace metastable::spectral
