// Weighted least squares for y = limit + amplitude x^exponent (1 + correction x^-omega), by
// variable projection: given the two exponents the other terms are linear, and are solved exactly.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <map>
#include <vector>

#include "scaling/minimize.h"
#include "support/dense.h"

namespace metastable {

// In a request, NaN marks the terms to estimate.
struct Law {
  double limit, amplitude, exponent, correction, omega;
};

// `squares` leaves out the scatter among rows of equal x, which no term can change.
struct LawFit {
  Law law;
  double squares;
};

class LawSolver {
 public:
  // Rows with equal x are merged into their weighted mean, which changes no estimate.
  LawSolver(const double* log_x, const double* y, const double* weight, std::size_t n_rows) {
    std::map<double, std::array<double, 2>> sums;
    for (std::size_t i = 0; i < n_rows; ++i) {
      auto& sum = sums[log_x[i]];
      sum[0] += weight[i];
      sum[1] += weight[i] * y[i];
    }
    log_x_ = root_weight_ = mean_ = arma::zeros(sums.size());
    arma::uword row = 0;
    for (const auto& [at, sum] : sums) {
      log_x_[row] = at;
      root_weight_[row] = std::sqrt(sum[0]);
      mean_[row++] = sum[1] / sum[0];
    }
    target_.zeros(size());
    columns_.fill(target_);
  }

  template <class Poll>
  Law solve(Law held, const std::vector<double>& exponents, const std::vector<double>& omegas,
            const Poll& poll) {
    const auto at_exponent = [&](double exponent) {
      held.exponent = exponent;
      power_ = arma::exp(exponent * log_x_);
      work_ += size();
      if (work_ > kWorkBetweenPolls) {
        work_ = 0;
        poll();
      }
      return project_bounded(held);
    };
    // The squares are far steeper in the exponent, so that search is the inner one: what it leaves
    // is smooth enough in omega for a coarse grid.
    const auto at_omega = [&](double omega) {
      held.omega = omega;
      decay_ = arma::exp(-omega * log_x_);
      return minimize_on_grid([&](double e) { return at_exponent(e).squares; }, exponents);
    };
    const Sample best = minimize_on_grid([&](double w) { return at_omega(w).value; }, omegas);
    return at_exponent(at_omega(best.at).at).law;
  }

 private:
  static constexpr std::size_t kWorkBetweenPolls = 1000000;

  std::size_t size() const { return log_x_.size(); }

  // A correction may not outweigh the leading term at the largest x. Without this bound the two
  // could trade places, and any exponent above the true one would fit.
  LawFit project_bounded(Law held) {
    const LawFit free = project(held);
    const double bound = 1 / decay_.back();
    if (!std::isnan(held.correction) || std::abs(free.law.correction) <= bound) return free;
    held.correction = bound;
    const LawFit above = project(held);
    held.correction = -bound;
    const LawFit below = project(held);
    return above.squares < below.squares ? above : below;
  }

  LawFit project(Law law) {
    const bool limit = std::isnan(law.limit), amplitude = std::isnan(law.amplitude),
               correction = std::isnan(law.correction);
    for (std::size_t i = 0; i < size(); ++i) {
      const double leading = power_[i] * (correction ? 1 : 1 + law.correction * decay_[i]);
      const double known = (limit ? 0 : law.limit) + (amplitude ? 0 : law.amplitude * leading);
      target_[i] = root_weight_[i] * (mean_[i] - known);
      columns_[0][i] = limit ? root_weight_[i] : 0;
      columns_[1][i] = amplitude ? root_weight_[i] * leading : 0;
      columns_[2][i] = correction ? root_weight_[i] * power_[i] * decay_[i] : 0;
    }
    const arma::vec3 solution = regress();
    if (limit) law.limit = solution[0];
    if (amplitude) law.amplitude = solution[1];
    if (correction) law.correction = solution[2] / law.amplitude;
    const double squares = arma::dot(target_, target_);
    return {law, std::isfinite(squares) ? squares : std::numeric_limits<double>::max()};
  }

  // Modified Gram-Schmidt, which leaves the residuals in `target_`. A column that is zero, or that
  // the earlier ones span, gets the coefficient 0. A search solves thousands of these tiny systems,
  // and with arma::solve() a fit of the corrected form takes three times as long.
  arma::vec3 regress() {
    arma::vec3 solution(arma::fill::zeros), norm(arma::fill::zeros);
    arma::mat33 upper(arma::fill::zeros);
    for (arma::uword j = 0; j < 3; ++j) {
      const double before = arma::dot(columns_[j], columns_[j]);
      if (before == 0) continue;
      for (arma::uword k = 0; k < j; ++k) {
        if (norm[k] > 0) upper(k, j) = remove_component(columns_[j], columns_[k], norm[k]);
      }
      const double after = arma::dot(columns_[j], columns_[j]);
      if (after <= 1e-22 * before) continue;
      norm[j] = after;
      solution[j] = remove_component(target_, columns_[j], after);
    }
    solution[1] -= upper(1, 2) * solution[2];
    solution[0] -= upper(0, 1) * solution[1] + upper(0, 2) * solution[2];
    return solution;
  }

  static double remove_component(arma::vec& from, const arma::vec& direction, double squared_norm) {
    const double share = arma::dot(from, direction) / squared_norm;
    from -= share * direction;
    return share;
  }

  arma::vec log_x_, root_weight_, mean_, power_, decay_, target_;
  std::array<arma::vec, 3> columns_;
  std::size_t work_ = 0;
};

}  // namespace metastable
