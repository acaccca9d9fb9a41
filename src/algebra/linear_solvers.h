// Eigen's Krylov solvers for A x = b, where A is known only by its product with a vector.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <functional>

#include "algebra/eigen.h"
#include "algebra/vectors.h"
// Eigen's modules come after its settings.
#include <Eigen/IterativeLinearSolvers>

namespace metastable::algebra {

// Ends a solve that cannot succeed, which Eigen would run to its last iteration.
struct Breakdown {};

// apply(x, y) sets y = A x.
template <class Number>
using Apply = std::function<void(const Number*, Number*)>;

template <class Number>
struct LinearMap : Eigen::EigenBase<LinearMap<Number>> {
  using Scalar = Number;
  using RealScalar = double;
  using StorageIndex = int;
  enum { ColsAtCompileTime = Eigen::Dynamic, MaxColsAtCompileTime = Eigen::Dynamic };
  enum { IsRowMajor = 0 };

  Eigen::Index rows() const { return order; }
  Eigen::Index cols() const { return order; }

  template <class X>
  auto operator*(const Eigen::MatrixBase<X>& x) const {
    return Eigen::Product<LinearMap, X, Eigen::AliasFreeProduct>(*this, x.derived());
  }

  Eigen::Index order = 0;
  Apply<Number> apply;
};

}  // namespace metastable::algebra

// What Eigen's manual asks of a matrix-free operator.
namespace Eigen::internal {

template <class Number>
struct traits<metastable::algebra::LinearMap<Number>> : traits<SparseMatrix<Number>> {};

template <class Number, class X>
struct generic_product_impl<metastable::algebra::LinearMap<Number>, X, SparseShape, DenseShape,
                            GemvProduct> {
  template <class Y, class Map>
  static void evalTo(Y& y, const Map& map, const X& x) {
    if (std::isnan(std::real(x(0)))) throw metastable::algebra::Breakdown();
    // Every solve begins with the product of zero.
    if (std::all_of(x.data(), x.data() + x.size(), [](Number v) { return v == Number{0}; })) {
      y.setZero();
    } else {
      map.apply(x.data(), y.data());
    }
  }

  template <class Y, class Map>
  static void subTo(Y& y, const Map& map, const X& x) {
    Matrix<Number, Dynamic, 1> image(y.size());
    evalTo(image, map, x);
    y -= image;
  }
};

}  // namespace Eigen::internal

namespace metastable::algebra {

constexpr int kMaxLinearIterations = 20000;

// Starts from zero, and stops when the residual has shrunk by the factor `forcing`, or fails.
template <class Solver, class Number>
bool solve_by(const Apply<Number>& apply, const LargeArray<Number>& b, LargeArray<Number>& x,
              double forcing, int max_iterations) {
  using Column = Eigen::Matrix<Number, Eigen::Dynamic, 1>;
  const auto n = static_cast<Eigen::Index>(b.size());
  x.assign(b.size(), 0);
  const Eigen::Map<const Column> target(b.data(), n);
  Eigen::Map<Column> solution(x.data(), n);
  if (target.squaredNorm() == 0) return true;
  const LinearMap<Number> map{{}, n, apply};
  Solver solver(map);
  solver.setTolerance(forcing).setMaxIterations(max_iterations);
  try {
    solution = solver.solve(target);
  } catch (const Breakdown&) {
    return false;
  }
  return solver.info() == Eigen::Success;
}

// Conjugate gradients. Fails if A shows that it is not positive definite.
inline bool solve_symmetric(const Apply<double>& apply, const Vector& b, Vector& x, double forcing,
                            const Team& team) {
  using Solver = Eigen::ConjugateGradient<LinearMap<double>, Eigen::Lower | Eigen::Upper,
                                          Eigen::IdentityPreconditioner>;
  const Apply<double> checked = [&](const double* p, double* image) {
    apply(p, image);
    if (!(team.dot(p, image, b.size()) > 0)) throw Breakdown();
  };
  return solve_by<Solver>(checked, b, x, forcing, kMaxLinearIterations);
}

// Van der Vorst's BiCGSTAB, for any A.
template <class Number, class Product>
bool solve_general(const Product& apply, const LargeArray<Number>& b, LargeArray<Number>& x,
                   double forcing, int max_iterations = kMaxLinearIterations) {
  using Solver = Eigen::BiCGSTAB<LinearMap<Number>, Eigen::IdentityPreconditioner>;
  return solve_by<Solver>(Apply<Number>(apply), b, x, forcing, max_iterations);
}

}  // namespace metastable::algebra
