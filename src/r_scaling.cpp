#include <algorithm>
#include <vector>

#include "r_bridge.h"
#include "scaling/law.h"
#include "scaling/spline.h"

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
  if (static_cast<std::size_t>(y.nrow()) != t.size() || weight.size() != t.size() || n_basis < 4) {
    throw metastable::InputError("The columns of a curve differ in length.");
  }
  const metastable::PenalisedSpline spline(t.data(), weight.data(), t.size(),
                                           static_cast<std::size_t>(n_basis), smoothing);
  Rcpp::NumericMatrix residuals(static_cast<int>(spline.n_residuals()), y.ncol());
  for (int j = 0; j < y.ncol(); ++j) {
    spline.residuals(&y(0, j), spline.coefficients(&y(0, j)), &residuals(0, j));
  }
  const std::vector<double> coefficients = spline.coefficients(&y(0, 0));
  std::vector<double> values(at.size());
  Rcpp::NumericMatrix spread(n_basis, static_cast<int>(at.size()));
  for (std::size_t i = 0; i < at.size(); ++i) {
    values[i] = spline.value(at[i], coefficients);
    const std::vector<double> column = spline.spread(at[i]);
    std::copy(column.begin(), column.end(), &spread(0, i));
  }
  return Rcpp::List::create(Rcpp::Named("residuals") = residuals, Rcpp::Named("values") = values,
                            Rcpp::Named("spread") = spread,
                            Rcpp::Named("log_determinant") = spline.log_determinant());
}
