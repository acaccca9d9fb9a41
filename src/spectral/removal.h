// The top eigenpair of an undirected network while its nodes are removed one by one.
//
// Each is found afresh from a uniform start, which cannot miss it. The last vector could: once a
// hub is gone, the top mode may lie where that vector was zero. So many searches need a cheaper
// step than Spectra's, and Lanczos's three-term recurrence is enough for one eigenvalue, since its
// vectors lose their orthogonality only as that converges (Paige). A step waits on memory, so
// it makes only two passes over the vectors. inst/bench/immunize.R has the gain.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "network/adjacency.h"
#include "spectral/modes.h"

namespace metastable::spectral {

struct Radius {
  double value = 0;
  bool converged = true;
};

class RemovalSpectrum {
 public:
  // A search restarts from its best vector after `width` steps.
  RemovalSpectrum(const Adjacency& links, std::size_t width, const Accuracy& accuracy,
                  const Team& team)
      : links_(links),
        width_(width),
        accuracy_(accuracy),
        team_(team),
        x_(links.size()),
        before_(links.size()) {}

  void remove(std::size_t row) { removed_.push_back(row); }

  // Of the rows that remain. It is zero if no link joins them.
  Radius solve() {
    std::fill(x_.begin(), x_.end(), 1);
    clear_removed(x_);
    for_rows(static_cast<Index>(x_.size()), team_, [&](Index at, Index rows) {
      for_products(at, rows, [&](Index i, double product) { before_[i] = x_[i] * product; });
    });
    // The heaviest links may be gone, and the squares of the others must not underflow.
    const double unit = team_.largest(x_.size(), [&](std::size_t i) { return before_[i]; });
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
      if (best == x_.size() || links_.original[i] < links_.original[best]) best = i;
    }
    return best;
  }

 private:
  void clear_removed(Vector& x) const {
    for (const std::size_t row : removed_) x[row] = 0;
  }

  // Calls use(i, (A x)_i) on a chunk of rows.
  template <class Use>
  void for_products(Index at, Index rows, const Use& use) const {
    constexpr std::size_t kAhead = 256;
    const std::uint32_t* first = links_.first.data();
    const Node* neighbour = links_.neighbour.data();
    const Node* coming = neighbour + (first[at + rows] + kAhead <= first[x_.size()] ? kAhead : 0);
    const double* x = x_.data();
    const auto run = [&](const auto& weight) {
      for (Index i = at; i < at + rows; ++i) {
        double sum = 0;
        for (std::size_t link = first[i]; link < first[i + 1]; ++link) {
          __builtin_prefetch(x + coming[link]);
          sum += weight(link) * x[neighbour[link]];
        }
        use(i, sum);
      }
    };
    if (links_.weighted()) return run([&](std::size_t link) { return links_.weight[link]; });
    run([](std::size_t /*link*/) { return 1.0; });
  }

  // beta_j q_{j+1} = (A / unit - alpha_j) q_j - beta_{j-1} q_{j-1}, from the present x. To scale
  // the vectors would take a pass, so x is q_j times `length`, and `before_` q_{j-1} times `last`.
  Radius search(double unit) {
    const auto n = static_cast<Index>(x_.size());
    std::vector<double> alpha, beta;
    Eigen::VectorXd parts(Team::chunks(x_.size()));
    std::fill(before_.begin(), before_.end(), 0);
    for (double length = std::sqrt(team_.dot(x_, x_)), last = 1;;) {
      if (basis_.size() == alpha.size()) basis_.emplace_back(x_.size());
      for_rows(n, team_, [&](Index at, Index rows) {
        const double per_length = 1 / length, per_unit = 1 / unit, back = length / last;
        float* stored = basis_[alpha.size()].data();
        double overlap = 0;
        for_products(at, rows, [&](Index i, double product) {
          const double q = per_length * x_[i], image = per_length * product;
          before_[i] = per_unit * image - back * before_[i];
          overlap += q * image;
          stored[i] = static_cast<float>(q);
        });
        parts[at / Index{Team::kChunk}] = overlap;
      });
      clear_removed(before_);
      alpha.push_back(parts.sum() / unit);
      for_rows(n, team_, [&](Index at, Index rows) {
        auto next = view(&before_[at], rows);
        next -= alpha.back() / length * view(&x_[at], rows);
        parts[at / Index{Team::kChunk}] = next.squaredNorm();
      });
      std::swap(x_, before_);
      last = std::exchange(length, std::sqrt(parts.sum()));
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
        x += coefficients_[j] * Eigen::Map<Eigen::VectorXf>(&basis_[j][at], rows).cast<double>();
      }
    });
  }

  const Adjacency& links_;
  std::size_t width_;
  Accuracy accuracy_;
  const Team& team_;
  std::vector<std::size_t> removed_;
  Vector x_, before_;
  // The vector only picks a node or starts a search, so single precision serves.
  std::vector<LargeArray<float>> basis_;
  std::vector<double> coefficients_;
};

}  // namespace metastable::spectral
