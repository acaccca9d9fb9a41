// The rightmost eigenvalues of one strong component, each with the vectors of both its sides.
//
// Rounding can move an eigenvalue of an unsymmetric matrix far, and leave its residual small. So
// the matrix and its transpose are solved apart, and an eigenvalue counts only where the two agree.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "spectral/perron.h"
#include "support/causes.h"
#include "support/dense.h"

namespace metastable::spectral {

using Complex = std::complex<double>;
using ComplexVector = LargeArray<Complex>;

// The sides of an eigenvalue. Those who spread are those reached in the mirrored matrix, and are
// kept in its order.
enum Side { kReached, kSpread };

// LAPACK cannot be interrupted, and needs about half a second for this many rows.
constexpr std::size_t kMaxDenseRows = 400;
constexpr std::size_t kMaxArnoldiModes = 100;

struct ComponentMode {
  Complex value;
  std::size_t component = 0;
  std::array<ComplexVector, 2> vector;
  bool converged = false;
  double doubt = -HUGE_VAL;  // an eigenvalue that was not found may lie as far right as this
};

inline bool further_right(Complex a, Complex b) {
  return a.real() != b.real() ? a.real() > b.real() : a.imag() > b.imag();
}

inline arma::mat as_dense(const DirectedMatrix& m) {
  arma::mat dense(m.size(), m.size(), arma::fill::zeros);
  m.for_links(0, m.size(),
              [&](std::size_t i, Node j, std::uint32_t link) { dense(i, j) = m.weight[link]; });
  return dense;
}

// x times exp(log_scale), with 1 as its largest magnitude.
inline ComplexVector scaled(ComplexVector x, const Vector& log_scale) {
  double top = -HUGE_VAL;
  const auto level = [&](std::size_t i) { return log_scale[i] + std::log(std::abs(x[i])); };
  for (std::size_t i = 0; i < x.size(); ++i) top = std::max(top, level(i));
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (x[i] != 0.0) x[i] = x[i] / std::abs(x[i]) * std::exp(level(i) - top);
  }
  return x;
}

// At least `count` eigenpairs from the right, if all goes well.
class OneSide {
 public:
  // Solves X^-1 M X, where X is exp(log_scale) with a jitter that makes rounding fall differently
  // on the two sides even if the matrix is its own mirror image.
  OneSide(DirectedMatrix m, Vector log_scale, std::size_t count, double radius,
          const Accuracy& accuracy, Random& random, const Team& team)
      : log_scale_(std::move(log_scale)) {
    for (double& x : log_scale_) x += 0.1 * random.uniform();
    m.reweigh(team, [&](std::size_t i, Node j, std::uint32_t link) {
      return m.weight[link] * std::exp(log_scale_[j] - log_scale_[i]);
    });
    const arma::mat small =
        m.size() <= kMaxDenseRows ? as_dense(m) : project(m, count, radius, accuracy, random, team);
    if (!small.is_finite() || !arma::eig_gen(values_, vectors_, small)) complete_ = false;
    for (std::size_t j = 0; j < values_.size(); ++j) order_.push_back(j);
    std::stable_sort(order_.begin(), order_.end(), [&](std::size_t a, std::size_t b) {
      return further_right(values_[a], values_[b]);
    });
  }

  bool complete() const { return complete_; }
  std::size_t size() const { return order_.size(); }
  Complex value(std::size_t rank) const { return values_[order_[rank]]; }

  ComplexVector vector(std::size_t rank) const {
    const Complex* small = vectors_.colptr(order_[rank]);
    if (basis_.size() == 0) return scaled({small, small + vectors_.n_rows}, log_scale_);
    ComplexVector x(log_scale_.size());
    for (Index j = 0; j < basis_.cols(); ++j) {
      for (Index i = 0; i < basis_.rows(); ++i) x[i] += basis_(i, j) * small[j];
    }
    return scaled(std::move(x), log_scale_);
  }

 private:
  // Q' M Q, where Q spans the rightmost modes.
  arma::mat project(const DirectedMatrix& m, std::size_t count, double radius,
                    const Accuracy& accuracy, Random& random, const Team& team) {
    if (count > kMaxArnoldiModes) {
      throw LimitErrorOf<cause::ModeCount>(
          "The number of modes can be at most " + std::to_string(kMaxArnoldiModes) +
          " where a strong component has more than " + std::to_string(kMaxDenseRows) + " nodes.");
    }
    Modes found =
        rightmost_modes<Arnoldi>(m, static_cast<Index>(count), radius, accuracy, random, team);
    complete_ = found.converged;
    basis_ = std::move(found.vectors);
    arma::mat small(basis_.cols(), basis_.cols());
    Vector image(m.size());
    for (Index j = 0; j < basis_.cols(); ++j) {
      m.multiply(basis_.col(j).data(), image.data(), team);
      view(small.colptr(j), small.n_rows) =
          components(columns(basis_, basis_.cols()), image.data(), team);
    }
    return small;
  }

  Vector log_scale_;
  Basis basis_;
  arma::cx_vec values_;
  arma::cx_mat vectors_;
  std::vector<std::size_t> order_;
  bool complete_ = true;
};

// The Perron mode of the component with the links `m` and the `root`, then up to `count` - 1 more.
inline std::vector<ComponentMode> component_modes(const DirectedMatrix& m, const PerronRoot& root,
                                                  std::size_t count, const Accuracy& accuracy,
                                                  const Team& team) {
  const std::size_t n = m.size();
  const DirectedMatrix mirror = m.mirrored(team.poll());
  const PerronRoot other = perron_root(mirror, 0, accuracy, team);
  std::vector<ComponentMode> modes(1);
  const double radius = std::min(root.upper, other.upper);
  modes[0].value = radius;
  modes[0].vector = {scaled(ComplexVector(n, 1), root.log_vector),
                     scaled(ComplexVector(n, 1), other.log_vector)};
  modes[0].converged = root.converged && other.converged;
  if (!modes[0].converged) modes[0].doubt = radius;
  if (count == 1) return modes;

  // The scaling that makes the two Perron vectors equal leaves a symmetric matrix as it is, and
  // gives a weighted cycle, or a chain with a drift, perfectly conditioned eigenvalues.
  Vector balance(n), opposite(n);
  for (std::size_t i = 0; i < n; ++i) {
    balance[i] = (root.log_vector[i] - other.log_vector[n - 1 - i]) / 2;
    opposite[n - 1 - i] = -balance[i];
  }
  Random random;
  const OneSide reached(m, balance, count, radius, accuracy, random, team);
  const OneSide spread(mirror, opposite, count, radius, accuracy, random, team);
  const bool complete = reached.complete() && spread.complete();
  const double allowed = 100 * accuracy.allowed(n) * radius;
  std::vector<std::size_t> unmatched;
  for (std::size_t rank = 1; rank < spread.size(); ++rank) unmatched.push_back(rank);
  for (std::size_t rank = 1; rank < std::min(count, n); ++rank) {
    team.poll()();
    ComponentMode& mode = modes.emplace_back();
    mode.doubt = std::nextafter(radius, 0);
    if (rank >= reached.size() || unmatched.empty()) continue;
    mode.value = reached.value(rank);
    const auto distance = [&](std::size_t j) { return std::abs(spread.value(j) - mode.value); };
    const auto twin = std::min_element(unmatched.begin(), unmatched.end(),
                                       [&](auto a, auto b) { return distance(a) < distance(b); });
    const double error =
        std::max(distance(*twin), std::abs(spread.value(rank).real() - mode.value.real()));
    mode.vector = {reached.vector(rank), spread.vector(*twin)};
    unmatched.erase(twin);
    mode.value.real(std::min(mode.value.real(), mode.doubt));
    mode.converged = complete && error <= allowed;
    if (complete) {
      mode.doubt = mode.converged ? -HUGE_VAL : std::min(mode.doubt, mode.value.real() + error);
    }
  }
  return modes;
}

}  // namespace metastable::spectral
