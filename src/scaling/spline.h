// A penalised cubic spline on [0, 1], with equal knots. It minimises
//   sum_i w_i (y_i - f(t_i))^2 + smoothing * sum_j (third difference of the coefficients)_j^2,
// so parabolas cost nothing. The normal matrix has three bands beside its diagonal.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include "support/error.h"

namespace metastable {

class PenalisedSpline {
 public:
  PenalisedSpline(const double* t, const double* weight, std::size_t n_rows, std::size_t n_basis,
                  double smoothing)
      : n_basis_(n_basis), n_data_(n_rows), factor_(n_basis) {
    for (std::size_t i = 0; i < n_rows; ++i) {
      root_weight_.push_back(std::sqrt(weight[i]));
      rows_.push_back(basis(t[i], root_weight_[i]));
    }
    const double root = std::sqrt(smoothing);
    for (std::size_t j = 0; j + kBand <= n_basis; ++j) {
      rows_.push_back({j, {-root, 3 * root, -3 * root, root}});
    }
    for (const Row& row : rows_) absorb(row);
    for (const Band& band : factor_) {
      if (!(band[0] > 0)) throw InputError("The data are too few to determine a curve.");
    }
  }

  // The data's rows, then the penalty's.
  std::size_t n_residuals() const { return rows_.size(); }

  std::vector<double> coefficients(const double* y) const {
    std::vector<double> result(n_basis_);
    for (std::size_t i = 0; i < n_data_; ++i) {
      for (std::size_t k = 0; k < kBand; ++k) {
        result[rows_[i].first + k] += rows_[i].value[k] * root_weight_[i] * y[i];
      }
    }
    solve_lower(result);
    for (std::size_t j = n_basis_; j-- > 0;) {
      for (std::size_t k = 1; k < kBand && j + k < n_basis_; ++k) {
        result[j] -= factor_[j][k] * result[j + k];
      }
      result[j] /= factor_[j][0];
    }
    return result;
  }

  // Weighted residuals, whose squares sum to the penalised criterion. They are linear in `y`.
  void residuals(const double* y, const std::vector<double>& coefficients, double* out) const {
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      out[i] = (i < n_data_ ? root_weight_[i] * y[i] : 0) - apply(rows_[i], coefficients);
    }
  }

  double value(double t, const std::vector<double>& coefficients) const {
    return apply(basis(t, 1), coefficients);
  }

  // The posterior covariance of f(s) and f(t) is the dot product of their spreads.
  std::vector<double> spread(double t) const {
    const Row row = basis(t, 1);
    std::vector<double> result(n_basis_);
    for (std::size_t k = 0; k < kBand; ++k) result[row.first + k] = row.value[k];
    solve_lower(result);
    return result;
  }

  // Of the normal matrix: the marginal likelihood needs it.
  double log_determinant() const {
    double sum = 0;
    for (const Band& band : factor_) sum += 2 * std::log(band[0]);
    return sum;
  }

 private:
  static constexpr std::size_t kBand = 4;
  using Band = std::array<double, kBand>;

  // A row of the design, which is zero outside four columns from `first`.
  struct Row {
    std::size_t first;
    Band value;
  };

  Row basis(double t, double scale) const {
    if (std::isnan(t)) throw InputError("A curve was asked for its value at NaN.");
    const auto n_pieces = static_cast<double>(n_basis_ - 3);
    const double position = std::clamp(t, 0.0, 1.0) * n_pieces;
    const double piece = std::min(std::floor(position), n_pieces - 1);
    const double s = position - piece, r = 1 - s, sixth = scale / 6;
    return {static_cast<std::size_t>(piece),
            {sixth * r * r * r, sixth * (4 - 3 * s * s * (1 + r)),
             sixth * (4 - 3 * r * r * (1 + s)), sixth * s * s * s}};
  }

  static double apply(const Row& row, const std::vector<double>& coefficients) {
    double sum = 0;
    for (std::size_t k = 0; k < kBand; ++k) sum += row.value[k] * coefficients[row.first + k];
    return sum;
  }

  // Rotates a row into the Cholesky factor. The normal matrix is never formed, so the factor stays
  // accurate however far the weights and the smoothing are apart.
  void absorb(Row row) {
    for (std::size_t j = row.first; j < n_basis_ && row.value != Band{}; ++j) {
      Band& band = factor_[j];
      const double length = std::sqrt(band[0] * band[0] + row.value[0] * row.value[0]);
      const double cosine = length > 0 ? band[0] / length : 1;
      const double sine = length > 0 ? row.value[0] / length : 0;
      Band rest{};
      band[0] = length;
      for (std::size_t k = 1; k < kBand; ++k) {
        rest[k - 1] = cosine * row.value[k] - sine * band[k];
        band[k] = cosine * band[k] + sine * row.value[k];
      }
      row.value = rest;
    }
  }

  void solve_lower(std::vector<double>& x) const {
    for (std::size_t j = 0; j < n_basis_; ++j) {
      x[j] /= factor_[j][0];
      for (std::size_t k = 1; k < kBand && j + k < n_basis_; ++k) x[j + k] -= factor_[j][k] * x[j];
    }
  }

  std::size_t n_basis_, n_data_;
  std::vector<double> root_weight_;
  std::vector<Row> rows_;
  std::vector<Band> factor_;  // Upper triangular: factor_[j][k] is the entry (j, j + k).
};

}  // namespace metastable
