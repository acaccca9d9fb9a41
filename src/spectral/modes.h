// The top eigenpairs of a symmetric matrix of contacts, repeated ones included.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include "network/structure.h"
#include "spectral/krylov_schur.h"
#include "support/random.h"

namespace metastable::spectral {

// Takes the diagonal and the off-diagonal of a symmetric tridiagonal matrix. Like `SchurSolver`, it
// comes from LAPACK.
using TridiagonalSolver = std::function<Schur(std::vector<double>, std::vector<double>)>;

inline Vector random_vector(std::size_t size, Random& random) {
  Vector result(size);
  for (double& x : result) x = random.uniform() - 0.5;
  return result;
}

// For a large share of the modes: Lanczos's method run to the end, with a new start wherever its
// space closes. Unlike a dense solver's, its steps of cubic cost can be interrupted.
inline std::vector<Mode> dense_modes(const Matrix& matrix, std::size_t count,
                                     const TridiagonalSolver& solver, const Team& team) {
  const std::size_t n = matrix.size();
  Random random;
  std::vector<Vector> v;
  v.reserve(n);
  std::vector<const double*> basis;
  std::vector<double> diagonal(n), beside(n), components;
  Vector w;
  double length = 0, scale = 0;
  for (std::size_t j = 0; j < n; ++j) {
    if (length > 1e-14 * scale) {
      beside[j - 1] = length;
    } else {
      w = random_vector(n, random);
      length = orthogonalise(basis, w, components, team);
    }
    team.scale(w, 1 / length);
    v.push_back(w);
    basis.push_back(v[j].data());
    matrix.multiply(v[j], w, team);
    length = orthogonalise(basis, w, components, team);
    diagonal[j] = components[j];
    scale = std::max(scale, std::abs(diagonal[j]) + length);
  }
  const Schur schur = solver(std::move(diagonal), std::move(beside));
  rotate(v, schur.q, count, team);
  std::vector<Mode> modes;
  modes.reserve(count);
  for (std::size_t j = 0; j < count; ++j) modes.push_back({schur.t(j, j), std::move(v[j]), true});
  return modes;
}

// One Krylov space holds one vector for each distinct eigenvalue. So searches are repeated, from
// new starts and at right angles to what is known, until one finds no copy of a known eigenvalue
// that would displace the last.
inline std::vector<Mode> sparse_modes(const Matrix& matrix, std::size_t count,
                                      const Accuracy& accuracy, const SchurSolver& solver,
                                      const Team& team) {
  Random random;  // a fixed stream: the same network always gives the same vectors
  std::vector<Mode> known;
  for (;;) {
    Wanted wanted{count - known.size()};
    if (known.size() == count) {
      wanted.floor = known.back().value + accuracy.tolerance * known[0].value;
      while (wanted.count < count && known[wanted.count].value > wanted.floor) ++wanted.count;
      const auto converged = [](const Mode& mode) { return mode.converged; };
      if (wanted.count == 0 || !std::all_of(known.begin(), known.end(), converged)) return known;
      wanted.ceiling = known[wanted.count - 1].value;
    }
    Vector start = random_vector(matrix.size(), random);
    auto found =
        KrylovSchur(matrix, known, solver, team).search(std::move(start), wanted, accuracy);
    if (found.empty()) return known;
    if (found[0].value <= wanted.floor) {
      known.back().converged = found[0].converged;
      return known;
    }
    for (Mode& mode : found) known.push_back(std::move(mode));
    std::stable_sort(known.begin(), known.end(),
                     [](const Mode& a, const Mode& b) { return a.value > b.value; });
    if (known.size() > count) known.resize(count);
  }
}

// Each vector has its largest component positive.
inline std::vector<Mode> top_modes(const Matrix& matrix, std::size_t count, bool dense,
                                   const Accuracy& accuracy, const SchurSolver& solver,
                                   const TridiagonalSolver& tridiagonal, const Team& team) {
  std::vector<Mode> modes;
  if (count == 1) {
    modes.push_back(perron_mode(matrix, accuracy, solver, team));
  } else {
    modes = dense ? dense_modes(matrix, count, tridiagonal, team)
                  : sparse_modes(matrix, count, accuracy, solver, team);
  }
  for (Mode& mode : modes) {
    const auto [low, high] = std::minmax_element(mode.vector.begin(), mode.vector.end());
    if (-*low > *high) team.scale(mode.vector, -1);
  }
  return modes;
}

// |A f - value f|
inline double residual(const Matrix& matrix, const Mode& mode, const Team& team) {
  Vector image(matrix.size());
  matrix.multiply(mode.vector, image, team);
  return std::sqrt(team.sum(image.size(), [&](std::size_t i) {
    const double error = image[i] - mode.value * mode.vector[i];
    return error * error;
  }));
}

// By Perron and Frobenius the top eigenvalue is simple within a component, with a positive vector.
// Clears the vector elsewhere, where it holds only error, and returns the number of components
// that it lives on. One that ties keeps its share of a uniform start, which is 1 / N at least.
inline std::size_t confine_to_components(const EdgeView& edges, const Matrix& matrix,
                                         Vector& vector, const Poll& poll) {
  LargeArray<int> component(edges.n_nodes);
  number_components(edges, component.data(), poll);
  const int count = *std::max_element(component.begin(), component.end());
  const auto component_of = [&](std::size_t row) {
    return count == 1 ? 0 : component[matrix.original(row)] - 1;
  };
  std::vector<double> share(count);
  for (std::size_t i = 0; i < vector.size(); ++i) share[component_of(i)] += vector[i] * vector[i];
  const auto occupied = [&](double part) { return part * edges.n_nodes > 0.5; };
  for (std::size_t i = 0; i < vector.size(); ++i) {
    vector[i] = occupied(share[component_of(i)]) ? std::abs(vector[i]) : 0;
  }
  return static_cast<std::size_t>(std::count_if(share.begin(), share.end(), occupied));
}

struct Iterate {
  double bound, ipr;
};

// The Rayleigh quotient and the IPR of A^n 1, for n = 0, ..., iterations (Goltsev Eqs. 7-8).
inline std::vector<Iterate> power_iterates(const Matrix& matrix, std::size_t iterations,
                                           const Team& team) {
  std::vector<Iterate> iterates;
  Vector g(matrix.size(), 1), image(matrix.size());
  while (iterates.size() <= iterations) {
    team.normalise(g);
    matrix.multiply(g, image, team);
    const double ipr = team.sum(g.size(), [&](std::size_t i) { return g[i] * g[i] * g[i] * g[i]; });
    iterates.push_back({team.dot(g, image), ipr});
    if (iterates.back().bound > 0) std::swap(g, image);
  }
  return iterates;
}

}  // namespace metastable::spectral
