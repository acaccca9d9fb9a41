// Krylov solvers for A x = b, where apply(x, y) sets y = A x. Each starts from zero and stops when
// the residual has shrunk by the factor `forcing`, or fails.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <functional>

#include "algebra/eigen.h"
#include "algebra/vectors.h"
// Eigen's modules come after its settings.
#include <Eigen/IterativeLinearSolvers>

namespace metastable::algebra {

// Ends a solve that has met a NaN.
struct Breakdown {};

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
  std::function<void(const Number*, Number*)> apply;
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

// Eigen's BiCGSTAB, for any A.
template <class Number, class Product>
bool solve_general(const Product& apply, const LargeArray<Number>& b, LargeArray<Number>& x,
                   double forcing, int max_iterations = kMaxLinearIterations) {
  using DenseVector = Eigen::Matrix<Number, Eigen::Dynamic, 1>;
  const auto n = static_cast<Eigen::Index>(b.size());
  x.assign(b.size(), 0);
  const Eigen::Map<const DenseVector> target(b.data(), n);
  Eigen::Map<DenseVector> solution(x.data(), n);
  if (target.squaredNorm() == 0) return true;
  const LinearMap<Number> map{{}, n, apply};
  Eigen::BiCGSTAB<LinearMap<Number>, Eigen::IdentityPreconditioner> solver(map);
  solver.setTolerance(forcing).setMaxIterations(max_iterations);
  try {
    solution = solver.solve(target);
  } catch (const Breakdown&) {
    return false;
  }
  return solver.info() == Eigen::Success;
}

// Conjugate gradients, for symmetric A. Fails if A is not positive definite, and overwrites b with
// the residual. Eigen's leave the work on vectors to one thread, and with them mean field took
// about 1.5 times as long on two.
template <class Product>
bool solve_symmetric(const Product& apply, Vector& b, Vector& x, double forcing, const Team& team) {
  const std::size_t n = b.size();
  Vector p = b, image(n);
  x.assign(n, 0);
  double square = team.dot(b, b);
  const double target = forcing * forcing * square;
  for (int iteration = 0; iteration < kMaxLinearIterations && square > target; ++iteration) {
    apply(p.data(), image.data());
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

}  // namespace metastable::algebra
