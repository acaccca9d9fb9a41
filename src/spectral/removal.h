// The top eigenpair of an undirected network while its nodes are removed one by one.
//
// Each is found afresh from a uniform start, which cannot miss it. The last vector could: once a
// hub is gone, the top mode may lie where that vector was zero. So many searches need a cheaper
// step than Spectra's, and Lanczos's three-term recurrence is enough for one eigenvalue, since its
// vectors lose their orthogonality only as that converges (Paige). inst/bench/immunize.R has the
// gain.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "spectral/modes.h"

namespace metastable::spectral {

struct Radius {
  double value = 0;
  bool converged = true;
};

class RemovalSpectrum {
 public:
  // A search restarts from its best vector after `width` steps.
  RemovalSpectrum(const Matrix& matrix, std::size_t width, const Accuracy& accuracy,
                  const Team& team)
      : matrix_(matrix),
        width_(width),
        accuracy_(accuracy),
        team_(team),
        x_(matrix.size()),
        before_(matrix.size()),
        image_(matrix.size()) {}

  void remove(std::size_t row) { removed_.push_back(row); }

  // Of the rows that remain. It is zero if no link joins them.
  Radius solve() {
    std::fill(x_.begin(), x_.end(), 1);
    clear_removed(x_);
    multiply();
    // The heaviest links may be gone, and the squares of the others must not underflow.
    const double unit = team_.largest(x_.size(), [&](std::size_t i) { return image_[i]; });
    if (unit == 0) return {};
    for (double products = 0;;) {
      const Radius found = search(unit);
      products += static_cast<double>(coefficients_.size());
      if (found.converged || products >= accuracy_.max_iterations) return found;
      form_vector();
    }
  }

  // The row on which the last solution's vector is largest. Of rows that tie, it is the first in
  // the user's order.
  std::size_t centre() {
    constexpr double kTie = 1e-6;  // above the rounding of the basis
    form_vector();
    const double top = team_.largest(x_.size(), [&](std::size_t i) { return x_[i]; });
    std::size_t best = x_.size();
    for (std::size_t i = 0; i < x_.size(); ++i) {
      if (std::abs(x_[i]) < top * (1 - kTie)) continue;
      if (best == x_.size() || matrix_.original(i) < matrix_.original(best)) best = i;
    }
    return best;
  }

 private:
  void clear_removed(Vector& x) const {
    for (const std::size_t row : removed_) x[row] = 0;
  }

  void multiply() {
    matrix_.multiply(x_.data(), image_.data(), team_);
    clear_removed(image_);
  }

  // beta_j x_{j+1} = (A / unit - alpha_j) x_j - beta_{j-1} x_{j-1}, from the present x.
  Radius search(double unit) {
    const auto n = static_cast<Index>(x_.size());
    std::vector<double> alpha, beta;
    Eigen::VectorXd squares(Team::blocks(x_.size()));
    std::fill(before_.begin(), before_.end(), 0);
    for (double length = std::sqrt(team_.dot(x_, x_));;) {
      if (basis_.size() == alpha.size()) basis_.emplace_back(x_.size());
      for_rows(n, team_, [&](Index at, Index rows) {
        auto x = view(&x_[at], rows);
        x *= 1 / length;
        stored(alpha.size(), at, rows) = x.cast<float>();
      });
      multiply();
      alpha.push_back(team_.dot(x_, image_) / unit);
      for_rows(n, team_, [&](Index at, Index rows) {
        auto next = view(&before_[at], rows);
        next = (1 / unit) * view(&image_[at], rows) - alpha.back() * view(&x_[at], rows) -
               length * next;
        squares[at / Index{Team::kBlock}] = next.squaredNorm();
      });
      std::swap(x_, before_);
      length = std::sqrt(squares.sum());
      beta.push_back(length);
      const double value = solve_tridiagonal(alpha, beta);
      const bool converged = length * std::abs(coefficients_.back()) <= accuracy_.tolerance * value;
      if (converged || alpha.size() == width_) return {value * unit, converged};
    }
  }

  // Returns the top eigenvalue, and leaves its vector in `coefficients_`.
  double solve_tridiagonal(std::vector<double> diagonal, std::vector<double> beside) {
    const int n = static_cast<int>(diagonal.size()), n_work = 20 * n, n_indices = 10 * n;
    std::vector<double> values(n), work(n_work);
    std::vector<int> support(2), indices(n_indices);
    coefficients_.resize(n);
    const double zero = 0;
    int found = 0, info = 0;
    dstevr_("V", "I", &n, diagonal.data(), beside.data(), &zero, &zero, &n, &n, &zero, &found,
            values.data(), coefficients_.data(), &n, support.data(), work.data(), &n_work,
            indices.data(), &n_indices, &info, 1, 1);
    if (info != 0 || found != 1) {
      throw InputError("The eigenvalues could not be found. Check the weights.");
    }
    return values[0];
  }

  void form_vector() {
    for_rows(static_cast<Index>(x_.size()), team_, [&](Index at, Index rows) {
      auto x = view(&x_[at], rows);
      x.setZero();
      for (std::size_t j = 0; j < coefficients_.size(); ++j) {
        x += coefficients_[j] * stored(j, at, rows).cast<double>();
      }
    });
  }

  Eigen::Map<Eigen::VectorXf> stored(std::size_t step, Index at, Index rows) {
    return {&basis_[step][at], rows};
  }

  const Matrix& matrix_;
  std::size_t width_;
  Accuracy accuracy_;
  const Team& team_;
  std::vector<std::size_t> removed_;
  Vector x_, before_, image_;
  // The vector only picks a node or starts a search, so single precision serves.
  std::vector<LargeArray<float>> basis_;
  std::vector<double> coefficients_;
};

}  // namespace metastable::spectral
