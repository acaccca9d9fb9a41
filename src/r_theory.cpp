#include "r_lapack.h"
// The rest come after it.
#include <memory>
#include <vector>

#include "spectral/modes.h"
#include "spectral/node_theory.h"
#include "spectral/non_backtracking.h"
#include "spectral/pair_theory.h"

namespace {

using namespace metastable;
using namespace metastable::spectral;

// From the list that `node_contacts()` or `theory_contacts()` builds.
std::unique_ptr<Matrix> as_matrix(const Rcpp::List& contacts) {
  if (contacts.containsElementNamed("net")) {
    return std::make_unique<NetworkMatrix>(as_edges(contacts["net"]), check_interrupt);
  }
  if (contacts.containsElementNamed("stubs")) {
    const Rcpp::NumericVector stubs = contacts["stubs"];
    return std::make_unique<AnnealedMatrix>(Vector(stubs.begin(), stubs.end()));
  }
  SEXP mixing = contacts["mixing"];
  return std::make_unique<MixingMatrix>(REAL(mixing), Rf_nrows(mixing));
}

Vector from_user(const Rcpp::NumericVector& x, const Matrix& matrix) {
  Vector result(matrix.size());
  for (std::size_t i = 0; i < result.size(); ++i) result[i] = x.begin()[matrix.original(i)];
  return result;
}

Rcpp::NumericVector to_user(const Vector& x, const Matrix& matrix) {
  Rcpp::NumericVector result(Rcpp::no_init(static_cast<R_xlen_t>(matrix.size())));
  for (std::size_t i = 0; i < matrix.size(); ++i) result.begin()[matrix.original(i)] = x[i];
  return result;
}

// The equations of one theory on one network.
struct Problem {
  Model model;
  Team team;
  std::unique_ptr<Matrix> matrix;
  Vector size;
  std::unique_ptr<Theory> theory;

  Problem(const Rcpp::List& contacts, const Rcpp::List& r_model, int threads)
      : model(as_model(r_model)),
        team(threads, check_interrupt),
        matrix(as_matrix(contacts)),
        size(from_user(contacts["size"], *matrix)) {
    if (Rcpp::as<bool>(contacts["pairs"])) {
      theory = std::make_unique<PairTheory>(dynamic_cast<NetworkMatrix&>(*matrix).links(), team);
    } else {
      theory = std::make_unique<NodeTheory>(*matrix, size, model, team);
    }
  }

  TheoryRates rates(double lambda, double self_activation) const {
    return {lambda / model.mu, self_activation / model.mu, model.waning / model.mu,
            model.has_immunity()};
  }

  // The number of nodes in the compartment whose probabilities start at state[offset].
  double count(const Vector& state, std::size_t offset) const {
    return team.sum(size.size(), [&](std::size_t i) { return size[i] * state[offset + i]; });
  }
};

}  // namespace

// `components` is the number of connected components that the first vector lives on.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_eigen_modes(const Rcpp::List& contacts, int k, bool dense, double tolerance,
                            double max_iterations, int threads) {
  const Team team(threads, check_interrupt);
  const auto matrix = as_matrix(contacts);
  auto modes = top_modes(*matrix, k, dense, {tolerance, max_iterations}, symmetric_schur,
                         tridiagonal_schur, team);
  std::size_t components = 1;
  const bool simple = k == 1 || modes[0].value - modes[1].value > 1e-6 * modes[0].value;
  if (contacts.containsElementNamed("net") && modes[0].converged && simple) {
    components =
        confine_to_components(as_edges(contacts["net"]), *matrix, modes[0].vector, check_interrupt);
    team.normalise(modes[0].vector);
  }
  Rcpp::NumericVector values(k), residuals(k);
  Rcpp::LogicalVector converged(k);
  Rcpp::List vectors(k);
  for (int j = 0; j < k; ++j) {
    values[j] = modes[j].value;
    residuals[j] = residual(*matrix, modes[j], team);
    converged[j] = modes[j].converged;
    vectors[j] = to_user(modes[j].vector, *matrix);
  }
  return Rcpp::List::create(Rcpp::_["value"] = values, Rcpp::_["residual"] = residuals,
                            Rcpp::_["converged"] = converged, Rcpp::_["vector"] = vectors,
                            Rcpp::_["components"] = static_cast<double>(components));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_spectral_radius(const Rcpp::List& contacts, bool non_backtracking, double tolerance,
                                double max_iterations, int threads) {
  const Team team(threads, check_interrupt);
  const auto matrix = non_backtracking
                          ? std::make_unique<NonBacktrackingMatrix>(as_edges(contacts["net"]))
                          : as_matrix(contacts);
  const SchurSolver solver = non_backtracking ? general_schur : symmetric_schur;
  const Mode mode = matrix->size() == 0
                        ? Mode{0, {}, true}
                        : perron_mode(*matrix, {tolerance, max_iterations}, solver, team);
  return Rcpp::List::create(Rcpp::_["value"] = mode.value, Rcpp::_["converged"] = mode.converged);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_spectral_bounds(const Rcpp::List& contacts, int iterations, int threads) {
  const auto iterates =
      power_iterates(*as_matrix(contacts), iterations, Team(threads, check_interrupt));
  Rcpp::NumericVector bound(iterations + 1), ipr(iterations + 1);
  for (int n = 0; n <= iterations; ++n) {
    bound[n] = iterates[n].bound;
    ipr[n] = iterates[n].ipr;
  }
  return Rcpp::List::create(Rcpp::_["bound"] = bound, Rcpp::_["ipr"] = ipr);
}

// `lambda` must fall, so that each steady state is a start from above for the next.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_mean_field(const Rcpp::List& contacts, const Rcpp::NumericVector& lambda,
                           const Rcpp::List& model, double self_activation, double tolerance,
                           int threads, const Rcpp::Function& progress) {
  const Problem problem(contacts, model, threads);
  Rcpp::List states(lambda.size());
  Rcpp::LogicalVector converged(lambda.size());
  Vector rho;
  for (R_xlen_t j = 0; j < lambda.size(); ++j) {
    if (j == 0 || converged[j - 1] == 0) rho.assign(problem.size.size(), 1);
    converged[j] = find_steady_state(*problem.theory, problem.rates(lambda[j], self_activation),
                                     rho, tolerance, problem.team);
    states[j] = to_user(rho, *problem.matrix);
    progress(static_cast<double>(j + 1));
  }
  return Rcpp::List::create(Rcpp::_["rho"] = states, Rcpp::_["converged"] = converged);
}

// `times` must rise. The counts run through the times for each lambda in turn.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_mean_field_trajectory(const Rcpp::List& contacts, const Rcpp::NumericVector& lambda,
                                      const Rcpp::NumericVector& times, const Rcpp::List& model,
                                      const Rcpp::NumericVector& initial, double self_activation,
                                      double tolerance, int threads,
                                      const Rcpp::Function& progress) {
  const Problem problem(contacts, model, threads);
  const Vector rho = from_user(initial, *problem.matrix);
  std::vector<double> infected, immune;
  for (const double rate : lambda) {
    const TheoryRates rates = problem.rates(rate, self_activation);
    TimeCourse course(*problem.theory, rates, rho, tolerance, problem.team);
    for (const double time : times) {
      const Vector& state = course.advance_to(time * problem.model.mu);
      infected.push_back(problem.count(state, 0));
      immune.push_back(rates.immunity ? problem.count(state, rho.size()) : 0);
      progress(static_cast<double>(infected.size()));
    }
  }
  return Rcpp::List::create(Rcpp::_["infected"] = infected, Rcpp::_["immune"] = immune);
}
