// Our matrices as Spectra takes them, and its work on long vectors shared among our threads.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "algebra/eigen.h"
#include "algebra/matrices.h"
#include "support/random.h"
// Spectra comes after Eigen's settings.
#include <Spectra/LinAlg/Arnoldi.h>

namespace metastable::spectral {

using namespace algebra;
using Eigen::Index;
using Basis = Eigen::MatrixXd;  // long vectors, as columns
using BasisView = Eigen::Map<const Basis>;

inline BasisView columns(const Basis& v, Index count) { return {v.data(), v.rows(), count}; }

// Calls work(first row, rows) on each chunk of n rows.
template <class Work>
void for_rows(Index n, const Team& team, const Work& work) {
  team.for_chunks(n, [&](std::size_t begin, std::size_t end) {
    work(static_cast<Index>(begin), static_cast<Index>(end - begin));
  });
}

// V' y
inline Eigen::VectorXd components(const BasisView& v, const double* y, const Team& team) {
  Eigen::MatrixXd parts(v.cols(), Team::chunks(v.rows()));
  for_rows(v.rows(), team, [&](Index at, Index rows) {
    parts.col(at / Index{Team::kChunk}).noalias() =
        v.middleRows(at, rows).transpose() * view(y + at, rows);
  });
  return parts.rowwise().sum();
}

// Takes from y its components along the orthonormal columns of V.
inline void project_out(const BasisView& v, double* y, const Team& team) {
  if (v.cols() == 0) return;
  const Eigen::VectorXd along = components(v, y, team);
  for_rows(v.rows(), team, [&](Index at, Index rows) {
    view(y + at, rows).noalias() -= v.middleRows(at, rows) * along;
  });
}

// Writes the top rows of V Q over the first columns of `result`, which may be V itself.
inline void combine(const Basis& v, const Eigen::MatrixXd& q, Basis& result, const Team& team) {
  // Slices keep the time between polls short however many vectors there are.
  const Index slice = std::max<Index>(64, 1000000000 / q.size());
  for (Index offset = 0; offset < result.rows(); offset += slice) {
    for_rows(std::min(slice, result.rows() - offset), team, [&](Index at, Index rows) {
      result.block(offset + at, 0, rows, q.cols()) = v.middleRows(offset + at, rows) * q;
    });
  }
}

// A / scale + shift, with the eigenvalues of the `known` invariant subspace moved to zero.
//
// It has one more row and column, of zeros, on which every start has half its weight: Spectra does
// not reorthogonalize its second vector, and goes wrong if the start is near an eigenvector.
struct Operator {
  const Matrix& matrix;
  const Basis& known;
  double scale, shift;
  double slack;  // the overlap of two Krylov vectors that may be left uncorrected
  const Team& team;

  Index rows() const { return static_cast<Index>(matrix.size()) + 1; }

  void perform_op(const double* x, double* y) const {
    matrix.multiply(x, y, team);
    for_rows(rows() - 1, team, [&](Index at, Index n) {
      view(y + at, n) = view(y + at, n) * (1 / scale) + shift * view(x + at, n);
    });
    y[rows() - 1] = 0;
    project_out(columns(known, known.cols()), y, team);
  }

  Vector padded(Vector start) const {
    project_out(columns(known, known.cols()), start.data(), team);
    start.push_back(std::sqrt(team.dot(start, start)));
    return start;
  }
};

using SpectraOperator = Spectra::ArnoldiOp<double, Operator, Spectra::IdentityBOp>;

}  // namespace metastable::spectral

// Spectra's own inner products and restarts use one thread, and cannot be interrupted.
// inst/bench/theory.R times it with and without these replacements.
namespace Spectra {

template <>
class ArnoldiOp<double, metastable::spectral::Operator, IdentityBOp> {
 public:
  ArnoldiOp(metastable::spectral::Operator* op, IdentityBOp* /*metric*/) : op_(*op) {}

  const metastable::algebra::Team& team() const { return op_.team; }
  Eigen::Index rows() const { return op_.rows(); }
  void perform_op(const double* x, double* y) const { op_.perform_op(x, y); }

  template <class X, class Y>
  double inner_product(const X& x, const Y& y) const {
    return team().dot(x.data(), y.data(), x.size());
  }

  template <class X>
  double norm(const X& x) const {
    return std::sqrt(inner_product(x, x));
  }

  // Spectra corrects any overlap above one rounding error, at thrice the cost of measuring it.
  template <class V, class Y>
  void trans_product(const V& v, const Y& y, Eigen::Ref<Eigen::VectorXd> overlap) const {
    overlap = metastable::spectral::components({v.data(), v.rows(), v.cols()}, y.data(), team());
    if (overlap.cwiseAbs().maxCoeff() <= op_.slack * norm(y)) overlap.setZero();
  }

 private:
  const metastable::spectral::Operator& op_;
};

// V = V Q, and the residual that goes with it, in one pass over V.
template <>
inline void Arnoldi<double, metastable::spectral::SpectraOperator>::compress_V(const Matrix& Q) {
  metastable::spectral::combine(m_fac_V, Q.leftCols(m_k + 1), m_fac_V, m_op.team());
  m_fac_f = m_fac_f * Q(m_m - 1, m_k - 1) + m_fac_V.col(m_k) * m_fac_H(m_k, m_k - 1);
  m_beta = m_op.norm(m_fac_f);
}

}  // namespace Spectra

// Where a Krylov space closes, as it does on any symmetric graph, Spectra goes on from a random
// vector that it orthogonalizes only once. That fails within a few steps even on a small star.
template <>
inline void Spectra::Arnoldi<double, metastable::spectral::SpectraOperator>::expand_basis(
    MapConstMat& V, const Index seed, Vector& f, double& fnorm) {
  metastable::Random random(seed, 1);
  for (Index i = 0; i < m_n; ++i) f[i] = random.uniform() - 0.5;
  for (int pass = 0; pass < 2; ++pass) metastable::spectral::project_out(V, f.data(), m_op.team());
  fnorm = m_op.norm(f);
}
