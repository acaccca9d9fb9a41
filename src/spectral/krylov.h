// The rightmost eigenvalues of a large matrix, by Spectra's restarted Lanczos and Arnoldi methods.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

#include "spectral/operator.h"
#include "support/error.h"
#include "support/random.h"
// Spectra comes after its operator.
#include <Spectra/GenEigsSolver.h>
#include <Spectra/SymEigsSolver.h>

namespace metastable::spectral {

struct Accuracy {
  double tolerance = 0;       // on a residual, relative to the largest eigenvalue
  double max_iterations = 0;  // the products of one search

  // A solver's own estimate ignores rounding. No true residual above this counts as converged.
  double allowed(std::size_t n) const {
    return 4 * tolerance + std::numeric_limits<double>::epsilon() * static_cast<double>(4000 + n);
  }
};

// The real parts of some eigenvalues, and their vectors. A complex pair has the real and the
// imaginary part of its vector.
struct Modes {
  std::vector<double> values;
  Basis vectors;
  bool converged = false;
};

inline Vector random_vector(std::size_t size, Random& random) {
  Vector result(size);
  for (double& x : result) x = random.uniform() - 0.5;
  return result;
}

// |A f - value f|
inline double residual(const Matrix& matrix, double value, const double* f, const Team& team) {
  Vector error(matrix.size());
  matrix.multiply(f, error.data(), team);
  team.for_each(error.size(), [&](std::size_t i) { error[i] -= value * f[i]; });
  return std::sqrt(team.dot(error, error));
}

// Spectra's solvers withhold the pairs that have not converged, so these two read them from within.
struct Lanczos : Spectra::SymEigsSolver<double, Spectra::LARGEST_ALGE, Operator> {
  using Index = Eigen::Index;
  using SymEigsSolver::m_fac;
  using SymEigsSolver::SymEigsSolver;

  Modes ritz_pairs() const {
    const Spectra::TridiagEigen<double> small(m_fac.matrix_H());
    std::vector<Index> order(m_ncv);
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) {
      return small.eigenvalues()[a] > small.eigenvalues()[b];
    });
    Modes modes{{}, Basis(m_ncv, m_nev)};
    for (Index j = 0; j < m_nev; ++j) {
      modes.values.push_back(small.eigenvalues()[order[j]]);
      modes.vectors.col(j) = small.eigenvectors().col(order[j]);
    }
    return modes;
  }
};

struct Arnoldi : Spectra::GenEigsSolver<double, Spectra::LARGEST_REAL, Operator> {
  using GenEigsSolver::GenEigsSolver;
  using Index = Eigen::Index;
  using GenEigsSolver::m_fac;

  void sort_ritzpair(int /*rule*/) override {}  // they are in order already

  Modes ritz_pairs() const {
    Modes modes{{}, Basis(m_ncv, 2 * m_nev)};
    Index count = 0;
    for (Index j = 0; j < m_nev; ++j) {
      const auto value = m_ritz_val[j];
      if (value.imag() != 0 && std::count(&m_ritz_val[0], &m_ritz_val[j], std::conj(value)) > 0) {
        continue;
      }
      modes.vectors.col(count++) = m_ritz_vec.col(j).real();
      if (value.imag() != 0) modes.vectors.col(count++) = m_ritz_vec.col(j).imag();
      modes.values.resize(count, value.real());
    }
    modes.vectors = Basis(columns(modes.vectors, count));
    return modes;
  }
};

// One run of a solver that keeps `width` vectors. Its results are of unit length.
template <class Solver>
Modes search(Operator product, Vector start, Index count, Index width, const Accuracy& accuracy) {
  const Team& team = product.team;
  width = std::min(width, product.rows());
  product.slack = std::min(accuracy.tolerance, 1e-10) / 100;
  Solver solver(&product, count, width);
  solver.init(product.padded(std::move(start)).data());
  const Basis& v = solver.m_fac.matrix_V();
  advise_huge_pages(const_cast<double*>(v.data()), v.size() * sizeof(double));
  // A restart keeps the wanted vectors, or half of all if one is wanted. Spectra tests for
  // convergence before each, and measures a residual against its own shifted eigenvalue.
  const Index renewed = width - (count == 1 ? width / 2 : count);
  const double restarts =
      (accuracy.max_iterations - static_cast<double>(width)) / static_cast<double>(renewed);
  try {
    solver.compute(static_cast<Index>(std::clamp(restarts, 1.0, 1e9)),
                   accuracy.tolerance / (1 + product.shift));
  } catch (const std::runtime_error&) {  // its small eigenproblem failed
    return {};
  }
  Modes modes = solver.ritz_pairs();
  Basis vectors(v.rows() - 1, modes.vectors.cols());
  combine(v, modes.vectors, vectors, team);
  for (Index j = 0; j < vectors.cols(); ++j) {
    modes.values[j] = (modes.values[j] - product.shift) * product.scale;
    vectors.col(j).normalize();
  }
  return {std::move(modes.values), std::move(vectors), solver.info() == Spectra::SUCCESSFUL};
}

// The Perron root of a matrix with no negative entry, and its vector up to sign. A positive start
// cannot miss it.
template <class Solver>
Modes perron_mode(const Matrix& matrix, const Accuracy& accuracy, const Team& team) {
  constexpr Index kWidth = 16;
  const std::size_t n = matrix.size();
  Vector uniform(n, 1 / std::sqrt(static_cast<double>(n))), image(n);
  matrix.multiply(uniform.data(), image.data(), team);
  const double mean = team.dot(uniform, image);
  const double spread = team.largest(n, [&](std::size_t i) { return image[i] - image[0]; });
  const bool regular = spread <= accuracy.tolerance * image[0];
  if (!regular) {
    const Basis none;
    Modes top =
        search<Solver>({matrix, none, mean, 1, 0, team}, std::move(uniform), 1, kWidth, accuracy);
    if (!top.values.empty()) return top;
  }
  return {{mean}, Basis::Constant(static_cast<Index>(n), 1, 1 / std::sqrt(n)), regular};
}

// Appends the vectors of `found`, made orthonormal, to those that are `known`.
inline void append(Modes& known, const Modes& found, const Team& team) {
  Index count = known.vectors.cols();
  known.vectors.conservativeResize(found.vectors.rows(), count + found.vectors.cols());
  for (Index j = 0; j < found.vectors.cols(); ++j, ++count) {
    auto vector = known.vectors.col(count);
    vector = found.vectors.col(j);
    for (double length = 0; length < 0.7 && vector.allFinite(); vector /= length) {
      project_out(columns(known.vectors, count), vector.data(), team);
      length = vector.norm();
    }
    known.values.push_back(found.values[j]);
  }
}

// An orthonormal basis of an invariant subspace that has the `count` rightmost eigenvalues, and
// perhaps more. `radius` is near the largest. For a symmetric matrix these are eigenvectors.
//
// One Krylov space holds one vector for each distinct eigenvalue. So searches are repeated, from
// new starts and at right angles to what is known, until one finds nothing to displace the last.
template <class Solver>
Modes rightmost_modes(const Matrix& matrix, Index count, double radius, const Accuracy& accuracy,
                      Random& random, const Team& team) {
  constexpr bool kSymmetric = std::is_same_v<Solver, Lanczos>;
  // Arnoldi's method needs more room, since eigenvalues crowd in on it from every side.
  constexpr Index kSpare = kSymmetric ? 14 : 40;
  const auto n = static_cast<Index>(matrix.size());
  Modes known{{}, Basis(n, 0), true};
  const auto run = [&](Vector start, Index wanted, double tolerance) {
    return search<Solver>({matrix, known.vectors, radius, 1, 0, team}, std::move(start), wanted,
                          2 * wanted + kSpare, {tolerance, accuracy.max_iterations});
  };
  // The top Ritz vector holds at most residual / margin of an eigenvector at the `ceiling`, and
  // iteration only adds to the share of about 1 / sqrt(N) that a random start has.
  const auto finds_more = [&](double floor, double ceiling) {
    Vector start = random_vector(n, random);
    for (double tolerance = 1e-3;;) {
      const Modes top = run(start, 1, tolerance);
      if (!top.values.empty() && top.values[0] > floor + (kSymmetric ? 0 : tolerance * radius))
        return true;
      known.converged = top.converged;
      if (!top.converged) return false;
      const double enough = 1e-3 * (ceiling - top.values[0]) / radius / std::sqrt(n);
      if (tolerance <= std::max(enough, accuracy.tolerance)) return false;
      tolerance = std::max(enough / 2, accuracy.tolerance);
      view(start.data(), n) = top.vectors.col(0);
    }
  };
  for (Index wanted = count; known.vectors.cols() + wanted <= n;) {
    const Modes found = run(random_vector(n, random), wanted, accuracy.tolerance);
    append(known, found, team);
    if (!found.converged) break;
    std::vector<double> values = known.values;
    std::sort(values.rbegin(), values.rend());
    const double floor = values[count - 1] + accuracy.tolerance * radius;
    wanted = std::count_if(values.begin(), values.end(), [&](double x) { return x > floor; });
    // Lanczos's method can miss only a copy of what it has found.
    if (kSymmetric && wanted == 0) return known;
    if (!finds_more(floor, kSymmetric ? values[wanted - 1] : floor)) return known;
    wanted = std::max<Index>(wanted, 1);
  }
  known.converged = false;
  return known;
}

}  // namespace metastable::spectral
