// A penalised cubic spline on [0, 1], with equal knots. It minimises
//   sum_i w_i (y_i - f(t_i))^2 + smoothing * sum_j (third difference of the coefficients)_j^2,
// so parabolas cost nothing. The normal matrix is never formed, as the weights and the smoothing
// can be many orders of magnitude apart.
#pragma once

#include <algorithm>
#include <cmath>

#include "support/dense.h"
#include "support/error.h"

namespace metastable {

// The B-splines at some points. Only four are not zero at each: those from its `piece` on.
// Taking them from R's splineDesign() makes a collapse or a crossing 1.5 times as slow.
struct SplineRows {
  SplineRows(const arma::vec& t, arma::uword n_basis) : piece(t.n_elem), value(t.n_elem, 4) {
    if (t.has_nan()) throw InputError("A curve was asked for its value at NaN.");
    const auto n_pieces = static_cast<double>(n_basis - 3);
    for (arma::uword i = 0; i < t.n_elem; ++i) {
      const double position = std::clamp(t[i], 0.0, 1.0) * n_pieces;
      const double start = std::min(std::floor(position), n_pieces - 1);
      const double s = position - start, r = 1 - s;
      piece[i] = static_cast<arma::uword>(start);
      value(i, 0) = r * r * r / 6;
      value(i, 1) = (4 - 3 * s * s * (1 + r)) / 6;
      value(i, 2) = (4 - 3 * r * r * (1 + s)) / 6;
      value(i, 3) = s * s * s / 6;
    }
  }

  arma::mat times(const arma::mat& coefficients) const {
    arma::mat product(piece.n_elem, coefficients.n_cols, arma::fill::zeros);
    if (product.is_empty()) return product;  // Armadillo's view of an empty column binds to null
    for (arma::uword k = 0; k < 4; ++k) {
      product += coefficients.rows(piece + k).eval().each_col() % value.col(k);
    }
    return product;
  }

  arma::uvec piece;
  arma::mat value;
};

// One spline for each column of `y`.
class PenalisedSpline {
 public:
  PenalisedSpline(const arma::vec& t, const arma::mat& y, const arma::vec& weight,
                  arma::uword n_basis, double smoothing)
      : factor_(n_basis, n_basis, arma::fill::zeros) {
    const arma::vec root_weight = arma::sqrt(weight);
    const arma::mat target = y.each_col() % root_weight;
    const arma::rowvec penalty = std::sqrt(smoothing) * arma::rowvec{-1, 3, -3, 1};
    SplineRows rows(t, n_basis);
    rows.value.each_col() %= root_weight;
    require(rows.value.is_finite() && penalty.is_finite());

    // The QR decomposition takes in one piece at a time, so that it works on four columns only.
    arma::mat rotated(n_basis, y.n_cols, arma::fill::zeros), q, r;
    for (arma::uword j = 0; j + 3 < n_basis; ++j) {
      const arma::span four(j, j + 3);
      const arma::uvec own = arma::find(rows.piece == j);
      require(
          arma::qr_econ(q, r, arma::join_cols(factor_(four, four), rows.value.rows(own), penalty)));
      factor_(four, four) = r;
      rotated.rows(four) =
          q.head_rows(q.n_rows - 1).t() * arma::join_cols(rotated.rows(four), target.rows(own));
    }
    require(arma::solve(coefficients_, arma::trimatu(factor_), rotated,
                        arma::solve_opts::fast + arma::solve_opts::no_approx));
    residuals_ = arma::join_cols(target - rows.times(coefficients_),
                                 -std::sqrt(smoothing) * arma::diff(coefficients_, 3));
  }

  // Those of the data, weighted, and then those of the penalty. Their squares sum to the criterion.
  const arma::mat& residuals() const { return residuals_; }

  arma::mat values(const arma::vec& t) const {
    return SplineRows(t, factor_.n_cols).times(coefficients_);
  }

  // A column for each point. The posterior covariance of two values is the dot product of theirs.
  arma::mat spread(const arma::vec& t) const {
    if (t.is_empty()) return arma::zeros(factor_.n_cols, 0);
    return SplineRows(t, factor_.n_cols).times(arma::inv(arma::trimatu(factor_))).t();
  }

  // Of the normal matrix: the marginal likelihood needs it.
  double log_determinant() const { return 2 * arma::accu(arma::log(arma::abs(factor_.diag()))); }

 private:
  static void require(bool solved) {
    if (!solved) throw InputError("The data are too few to determine a curve.");
  }

  arma::mat factor_;  // R, of the weighted design with the penalty's rows below it
  arma::mat coefficients_, residuals_;
};

}  // namespace metastable
