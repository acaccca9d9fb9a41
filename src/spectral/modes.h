// The top eigenpairs of a symmetric matrix of contacts, repeated ones included.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "network/structure.h"
#include "spectral/krylov.h"
#include "support/error.h"

// LAPACK's eigenpairs of a tridiagonal matrix, which Armadillo does not offer. Fortran takes the
// lengths of the two strings last.
extern "C" void dstevr_(const char*, const char*, const int*, double*, double*, const double*,
                        const double*, const int*, const int*, const double*, int*, double*,
                        double*, const int*, int*, double*, const int*, int*, const int*, int*,
                        std::size_t, std::size_t);

namespace metastable::spectral {

// For a large share of the modes: Lanczos's method run to the end. Its steps of cubic cost can be
// interrupted, where a dense solver would hold R for minutes, and LAPACK's share is quadratic.
inline Modes dense_modes(const Matrix& matrix, Index count, double radius, const Team& team) {
  const Basis none;
  // The shift leaves the operator's extra eigenvalue of zero below all others.
  Operator product{matrix, none, radius, 3, 1e-15, team};
  const int n = static_cast<int>(product.rows()), n_work = 20 * n, n_indices = 10 * n, unset = 0;
  Spectra::Lanczos<double, SpectraOperator> lanczos(SpectraOperator(&product, nullptr), n);
  Random random;
  const Vector start = product.padded(random_vector(matrix.size(), random));
  auto first = view(start.data(), start.size());
  Index products = 0;
  lanczos.init(first, products);
  lanczos.factorize_from(1, n, products);

  Eigen::VectorXd diagonal = lanczos.matrix_H().diagonal().array() - product.shift;
  Eigen::VectorXd beside(n), values(n), work(n_work);
  beside << lanczos.matrix_H().diagonal(-1), 0;
  Eigen::MatrixXd vectors(n, n);
  std::vector<int> support(n_indices), indices(n_indices);
  const double zero = 0;
  int found = 0, info = 0;
  dstevr_("V", "A", &n, diagonal.data(), beside.data(), &zero, &zero, &unset, &unset, &zero, &found,
          values.data(), vectors.data(), &n, support.data(), work.data(), &n_work, indices.data(),
          &n_indices, &info, 1, 1);
  if (info != 0) return {};
  Modes modes{{}, Basis(n - 1, count), true};
  combine(lanczos.matrix_V(), vectors.rightCols(count), modes.vectors, team);
  for (Index j = n - count; j < n; ++j) modes.values.push_back(values[j] * radius);
  return modes;
}

// In falling order. Each vector has its largest component positive.
inline Modes top_modes(const Matrix& matrix, Index count, bool dense, const Accuracy& accuracy,
                       const Team& team) {
  // For more modes, a rough first one sets the scale.
  Modes found = perron_mode<Lanczos>(matrix, count == 1 ? accuracy : Accuracy{0.1, 1}, team);
  const double radius = found.values[0];
  if (count > 1 && radius == 0) {
    found = {std::vector<double>(count), Basis::Identity(found.vectors.rows(), count), true};
  } else if (count > 1) {
    Random random;  // a fixed stream: the same network always gives the same vectors
    found = dense ? dense_modes(matrix, count, radius, team)
                  : rightmost_modes<Lanczos>(matrix, count, radius, accuracy, random, team);
  }
  if (found.vectors.cols() < count) {
    throw InputError("The eigenvalues could not be found. Check the weights.");
  }
  Modes modes{{}, Basis(found.vectors.rows(), count), found.converged};
  for (Index j = 0; j < count; ++j) {
    const auto best = std::max_element(found.values.begin(), found.values.end());
    const auto vector = found.vectors.col(best - found.values.begin());
    modes.vectors.col(j) = vector * (-vector.minCoeff() > vector.maxCoeff() ? -1 : 1);
    modes.values.push_back(std::exchange(*best, -HUGE_VAL));
  }
  return modes;
}

// By Perron and Frobenius the top eigenvalue is simple within a component, with a positive vector.
// Clears the vector elsewhere, where it holds only error, and returns the number of components
// that it lives on. One that ties keeps its share of a uniform start, which is 1 / N at least.
inline std::size_t confine_to_components(const EdgeView& edges, const Matrix& matrix,
                                         double* vector, const Poll& poll) {
  LargeArray<int> component(edges.n_nodes);
  number_components(edges, component.data(), poll);
  const int count = *std::max_element(component.begin(), component.end());
  const auto component_of = [&](std::size_t row) {
    return count == 1 ? 0 : component[matrix.original(row)] - 1;
  };
  std::vector<double> share(count);
  for (std::size_t i = 0; i < matrix.size(); ++i) share[component_of(i)] += vector[i] * vector[i];
  const auto occupied = [&](double part) { return part * edges.n_nodes > 0.5; };
  for (std::size_t i = 0; i < matrix.size(); ++i) {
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
    matrix.multiply(g.data(), image.data(), team);
    const double ipr = team.sum(g.size(), [&](std::size_t i) { return g[i] * g[i] * g[i] * g[i]; });
    iterates.push_back({team.dot(g, image), ipr});
    if (iterates.back().bound > 0) std::swap(g, image);
  }
  return iterates;
}

}  // namespace metastable::spectral
