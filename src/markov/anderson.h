// Anderson's acceleration of a fixed-point iteration z = g(z).
#pragma once

#include <algorithm>
#include <vector>

#include "support/dense.h"

namespace metastable::markov {

// Each new point is the mix of recent images whose residuals g(z) - z cancel best.
class Anderson {
 public:
  void forget() {
    steps_ = 0;
    residual_.reset();
  }

  // Moves z on, given its image.
  void advance(std::vector<double>& z, const std::vector<double>& image) {
    // These two use the arguments' memory.
    arma::vec point(z.data(), z.size(), false, true);
    const arma::vec next(const_cast<double*>(image.data()), z.size(), false, true);
    const arma::uword slot = steps_ % kDepth;
    if (residual_.is_empty()) {
      residual_change_.set_size(z.size(), kDepth);
      image_change_.set_size(z.size(), kDepth);
    } else {
      residual_change_.col(slot) = next - point - residual_;
      image_change_.col(slot) = next - image_;
      ++steps_;
    }
    residual_ = next - point;
    point = image_ = next;
    if (steps_ == 0) return;

    const arma::uword held = std::min(steps_, kDepth);
    const auto changes = residual_change_.head_cols(held);
    gram_.col(slot).head(held) = changes.t() * residual_change_.col(slot);
    gram_.row(slot) = gram_.col(slot).t();
    point -= image_change_.head_cols(held) * best_mix(changes.t() * residual_);
  }

 private:
  static constexpr arma::uword kDepth = 10;

  // Least squares by the normal equations, scaled to a unit diagonal. Combinations of the changes
  // that nearly cancel get no weight. If the equations have overflowed, nothing does.
  arma::vec best_mix(const arma::vec& overlap) const {
    const arma::mat gram = gram_.submat(0, 0, arma::size(overlap.n_elem, overlap.n_elem));
    const arma::vec scale = 1 / arma::sqrt(gram.diag() + 1e-300);
    arma::mat inverse;
    if (!gram.is_finite() || !arma::pinv(inverse, gram % (scale * scale.t()), 1e-12)) {
      return arma::zeros(overlap.n_elem);
    }
    return scale % (inverse * (scale % overlap));
  }

  arma::uword steps_ = 0;
  arma::vec residual_, image_;
  arma::mat residual_change_, image_change_;      // a column for each of the last steps, in a ring
  arma::mat gram_ = arma::zeros(kDepth, kDepth);  // of the residual changes
};

}  // namespace metastable::markov
