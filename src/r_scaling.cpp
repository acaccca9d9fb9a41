#include <cstddef>
#include <vector>

#include "r_bridge.h"
#include "scaling/law.h"
#include "scaling/spline.h"
#include "support/dense.h"

namespace {

Rcpp::NumericMatrix as_r_matrix(const arma::mat& x) {
  return {static_cast<int>(x.n_rows), static_cast<int>(x.n_cols), x.begin()};
}

}  // namespace

// `held` has the five terms in the order of `Law`, NA where free. Returns them all.
// [[Rcpp::export(rng = false)]]
std::vector<double> core_fit_law(const std::vector<double>& log_x, const std::vector<double>& y,
                                 const std::vector<double>& weight, const std::vector<double>& held,
                                 const std::vector<double>& exponents,
                                 const std::vector<double>& omegas) {
  if (y.empty() || log_x.size() != y.size() || weight.size() != y.size() || held.size() != 5) {
    throw metastable::InputError("The fit is damaged. Make it again with `fit_scaling()`.");
  }
  metastable::LawSolver solver(log_x.data(), y.data(), weight.data(), y.size());
  const metastable::Law law = solver.solve({held[0], held[1], held[2], held[3], held[4]}, exponents,
                                           omegas, metastable::check_interrupt);
  return {law.limit, law.amplitude, law.exponent, law.correction, law.omega};
}

// Smooths each column of `y` against `t`, and evaluates the first column's spline at `at`.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_fit_spline(const std::vector<double>& t, const Rcpp::NumericMatrix& y,
                           const std::vector<double>& weight, int n_basis, double smoothing,
                           const std::vector<double>& at) {
  if (static_cast<std::size_t>(y.nrow()) != t.size() || weight.size() != t.size() || y.ncol() < 1 ||
      n_basis < 4) {
    throw metastable::InputError("The columns of a curve differ in length.");
  }
  const metastable::PenalisedSpline spline(t, arma::mat(y.begin(), y.nrow(), y.ncol()), weight,
                                           n_basis, smoothing);
  const arma::mat values = spline.values(at);
  return Rcpp::List::create(
      Rcpp::Named("residuals") = as_r_matrix(spline.residuals()),
      Rcpp::Named("values") = Rcpp::NumericVector(values.begin(), values.begin() + values.n_rows),
      Rcpp::Named("spread") = as_r_matrix(spline.spread(at)),
      Rcpp::Named("log_determinant") = spline.log_determinant());
}
