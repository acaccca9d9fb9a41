// Spectra's Lanczos method as it comes, with the package's matrix, start and number of vectors.
// [[Rcpp::plugins(cpp17)]]
#include "r_contacts.h"
#include "spectral/krylov.h"

using namespace metastable;
using namespace metastable::spectral;

// A type of its own, which the package's changes to Spectra do not reach.
struct PlainOperator {
  const Matrix& matrix;
  const Team& team;

  Index rows() const { return static_cast<Index>(matrix.size()); }
  void perform_op(const double* x, double* y) const { matrix.multiply(x, y, team); }
};

// [[Rcpp::export(rng = false)]]
Rcpp::List plain_spectra(const Rcpp::List& net, int k, double tolerance, int threads) {
  const Team team(threads, check_interrupt);
  const NetworkMatrix matrix(as_edges(net), check_interrupt);
  PlainOperator product{matrix, team};
  Spectra::SymEigsSolver<double, Spectra::LARGEST_ALGE, PlainOperator> solver(&product, k,
                                                                              2 * k + 14);
  Random random;
  solver.init((k == 1 ? Vector(matrix.size(), 1) : random_vector(matrix.size(), random)).data());
  solver.compute(10000, tolerance);
  const Basis vectors = solver.eigenvectors();
  Rcpp::List result(vectors.cols());
  for (Index j = 0; j < vectors.cols(); ++j) result[j] = to_user(vectors.col(j).data(), matrix);
  return result;
}
