// The small dense eigenproblems of the Krylov solvers, on R's LAPACK. Include this file first.
#pragma once

#define USE_FC_LEN_T
#include "r_bridge.h"
// Rcpp must come before R's own headers.
#include <R_ext/Lapack.h>

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "spectral/krylov_schur.h"

namespace metastable::spectral {

inline void require_solved(int info) {
  if (info != 0) throw InputError("LAPACK could not find the eigenvalues. Check the weights.");
}

// LAPACK gives the eigenvalues of a symmetric matrix in rising order.
inline Schur falling_order(const std::vector<double>& values, Square& vectors) {
  const std::size_t order = values.size();
  Schur schur{Square(order), Square(order)};
  for (std::size_t j = 0; j < order; ++j) {
    schur.t(j, j) = values[order - 1 - j];
    std::copy_n(&vectors(0, order - 1 - j), order, &schur.q(0, j));
  }
  return schur;
}

// Reads the upper triangle only.
inline Schur symmetric_schur(Square h) {
  const std::size_t order = h.order();
  const int n = static_cast<int>(order);
  const int n_work = 1 + 70 * n + 2 * n * n, n_indices = 3 + 5 * n;
  std::vector<double> values(order), work(n_work);
  std::vector<int> indices(n_indices);
  int info = 0;
  // clang-format off
  F77_CALL(dsyevd)("V", "U", &n, h.data(), &n, values.data(), work.data(), &n_work, indices.data(),
                   &n_indices, &info FCONE FCONE);
  // clang-format on
  require_solved(info);
  return falling_order(values, h);
}

inline Schur tridiagonal_schur(std::vector<double> diagonal, std::vector<double> beside) {
  const std::size_t order = diagonal.size();
  int n = static_cast<int>(order), n_work = 20 * n, n_indices = 10 * n, no_index = 0;
  double unset = 0;
  std::vector<double> values(order), work(n_work);
  std::vector<int> support(2 * order), indices(n_indices);
  Square vectors(order);
  int found = 0, info = 0;
  // clang-format off
  F77_CALL(dstevr)("V", "A", &n, diagonal.data(), beside.data(), &unset, &unset, &no_index,
                   &no_index, &unset, &found, values.data(), vectors.data(), &n, support.data(),
                   work.data(), &n_work, indices.data(), &n_indices, &info FCONE FCONE);
  // clang-format on
  require_solved(info);
  return falling_order(values, vectors);
}

inline Schur general_schur(Square h) {
  const std::size_t order = h.order();
  const int n = static_cast<int>(order), n_work = 8 * n;
  Schur schur{std::move(h), Square(order)};
  std::vector<double> real(order), imaginary(order), work(n_work);
  int sorted = 0, info = 0;
  // clang-format off
  F77_CALL(dgees)("V", "N", nullptr, &n, schur.t.data(), &n, &sorted, real.data(), imaginary.data(),
                  schur.q.data(), &n, work.data(), &n_work, nullptr, &info FCONE FCONE);
  // clang-format on
  require_solved(info);
  // A selection sort of the diagonal blocks. LAPACK declines to swap two only if they nearly tie.
  for (std::size_t j = 0; j < order; ++j) {
    std::size_t best = j;
    for (std::size_t i = j + 1; i < order; ++i) {
      if (schur.t(i, i) > schur.t(best, best)) best = i;
    }
    int from = static_cast<int>(best) + 1, to = static_cast<int>(j) + 1;
    // clang-format off
    F77_CALL(dtrexc)("V", &n, schur.t.data(), &n, schur.q.data(), &n, &from, &to, work.data(),
                     &info FCONE);
    // clang-format on
  }
  return schur;
}

}  // namespace metastable::spectral
