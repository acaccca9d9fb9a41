// The rightmost eigenvalues of a large matrix by Stewart's Krylov-Schur method, which for a
// symmetric matrix is Lanczos's method with thick restarts.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <utility>
#include <vector>

#include "spectral/basis.h"
#include "spectral/matrices.h"

namespace metastable::spectral {

// H = Q T Q' with Q orthogonal, and the real parts of the eigenvalues falling along T's diagonal.
// T is triangular but for a 2-by-2 block for each complex pair; diagonal if H is symmetric.
struct Schur {
  Square t, q;
};

// The caller supplies this from LAPACK. It is called on the calling thread only.
using SchurSolver = std::function<Schur(Square)>;

struct Mode {
  double value = 0;
  Vector vector;
  bool converged = false;
};

struct Accuracy {
  double tolerance = 0;       // on a residual, relative to the largest eigenvalue
  double max_iterations = 0;  // of one search
};

// What a search is for.
struct Wanted {
  std::size_t count = 1;
  // Eigenvalues up to `floor` are of no use. The search ends empty-handed once it has shown that
  // none is as large as `ceiling`.
  double floor = -std::numeric_limits<double>::infinity();
  double ceiling = -std::numeric_limits<double>::infinity();
};

// Keeps A V = V H + w b', where the columns of V and w are orthonormal, and orthogonal to the
// modes already `known`.
class KrylovSchur {
 public:
  KrylovSchur(const Matrix& matrix, const std::vector<Mode>& known, const SchurSolver& solver,
              const Team& team)
      : matrix_(matrix), known_(known), solver_(solver), team_(team) {}

  // May return fewer modes than wanted: the space that `start` generates may be smaller.
  std::vector<Mode> search(Vector start, const Wanted& wanted, const Accuracy& accuracy) {
    const std::size_t room = matrix_.size() - known_.size();
    const std::size_t capacity = std::min(room, 2 * wanted.count + kSpare);
    // Testing for convergence at every step pays only where a step costs more than the test.
    const bool eager = matrix_.size() > 4 * capacity * capacity;
    h_ = Square(capacity + 1);
    scale_ = known_.empty() ? 0 : known_[0].value;
    append(std::move(start));
    for (std::size_t iteration = 1;; ++iteration) {
      const double beta = extend();
      const bool invariant = order_ == room || !(beta > accuracy.tolerance * scale_);
      const bool spent =
          static_cast<double>(iteration) >= accuracy.max_iterations && order_ >= wanted.count;
      if (!(invariant || spent || order_ == capacity || (eager && order_ >= wanted.count)))
        continue;

      const Schur schur = solver_(h_.corner(order_));
      scale_ = std::max(scale_, schur.t(0, 0));
      const double margin = wanted.ceiling - schur.t(0, 0);
      // The top Ritz vector holds at most residual / margin of an eigenvector at the ceiling,
      // and iteration only adds to the share of about 1 / sqrt(N) that a random start has.
      if (residual(schur, 0, beta) * std::sqrt(room) < 1e-3 * margin) return {};

      std::vector<Mode> modes = judge(schur, invariant ? 0 : beta, wanted, accuracy);
      const auto converged = [](const Mode& mode) { return mode.converged; };
      if (invariant || spent || std::all_of(modes.begin(), modes.end(), converged)) {
        rotate(v_, schur.q, modes.size(), team_);
        for (std::size_t j = 0; j < modes.size(); ++j) modes[j].vector = std::move(v_[j]);
        return modes;
      }
      if (order_ == capacity) restart(schur, beta, wanted.count + (capacity - wanted.count) / 3);
    }
  }

 private:
  static constexpr std::size_t kSpare = 14;

  // Makes v_[order_] orthogonal to all before it and of unit length. Returns the length it had.
  double orthonormalise() {
    std::vector<const double*> basis;
    basis.reserve(known_.size() + order_);
    for (const Mode& mode : known_) basis.push_back(mode.vector.data());
    for (std::size_t j = 0; j < order_; ++j) basis.push_back(v_[j].data());
    const double length = orthogonalise(basis, v_[order_], components_, team_);
    if (length > 0) team_.scale(v_[order_], 1 / length);
    return length;
  }

  void append(Vector start) {
    v_.push_back(std::move(start));
    orthonormalise();
  }

  // Moves w into V, and returns the length of the next w.
  double extend() {
    const std::size_t j = order_++;
    if (v_.size() == order_) v_.emplace_back(matrix_.size());
    matrix_.multiply(v_[j], v_[order_], team_);
    h_(order_, j) = orthonormalise();
    for (std::size_t i = 0; i < order_; ++i) h_(i, j) = components_[known_.size() + i];
    scale_ = std::max(scale_, h_(j, j));
    return h_(order_, j);
  }

  double residual(const Schur& schur, std::size_t j, double beta) const {
    return std::hypot(beta * schur.q(order_ - 1, j), j + 1 < order_ ? schur.t(j + 1, j) : 0);
  }

  // The wanted modes as they stand, without their vectors.
  std::vector<Mode> judge(const Schur& schur, double beta, const Wanted& wanted,
                          const Accuracy& accuracy) const {
    std::vector<Mode> modes;
    for (std::size_t j = 0; j < std::min(wanted.count, order_); ++j) {
      if (j > 0 && schur.t(j, j) <= wanted.floor) break;
      modes.push_back({schur.t(j, j), {}, residual(schur, j, beta) <= accuracy.tolerance * scale_});
    }
    return modes;
  }

  // Shrinks V to its `keep` best directions.
  void restart(const Schur& schur, double beta, std::size_t keep) {
    if (schur.t(keep, keep - 1) != 0) ++keep;  // a complex pair stays together
    rotate(v_, schur.q, keep, team_);
    std::swap(v_[keep], v_[order_]);
    h_ = Square(h_.order());
    for (std::size_t j = 0; j < keep; ++j) {
      for (std::size_t i = 0; i < keep; ++i) h_(i, j) = schur.t(i, j);
      h_(keep, j) = beta * schur.q(order_ - 1, j);
    }
    order_ = keep;
  }

  const Matrix& matrix_;
  const std::vector<Mode>& known_;
  const SchurSolver& solver_;
  const Team& team_;
  std::vector<Vector> v_;  // V, then w, then spare vectors
  std::size_t order_ = 0;  // the number of columns of V
  Square h_;               // H, with b' below it
  std::vector<double> components_;
  double scale_ = 0;  // the largest eigenvalue, so far as it is known
};

// The Perron root of a matrix with no negative entry, and its vector up to sign. A positive start
// cannot miss it.
inline Mode perron_mode(const Matrix& matrix, const Accuracy& accuracy, const SchurSolver& solver,
                        const Team& team) {
  const std::vector<Mode> none;
  KrylovSchur krylov(matrix, none, solver, team);
  return std::move(krylov.search(Vector(matrix.size(), 1), {}, accuracy)[0]);
}

}  // namespace metastable::spectral
