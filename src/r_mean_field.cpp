#include <memory>
#include <vector>

#include "mean_field/directed_steady_state.h"
#include "mean_field/node_theory.h"
#include "mean_field/pair_theory.h"
#include "r_contacts.h"

namespace {

using namespace metastable;
using namespace metastable::mean_field;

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

  bool settle(const TheoryRates& rates, Vector& rho, double tolerance) const {
    const auto* directed = dynamic_cast<const ComponentMatrix*>(matrix.get());
    return directed != nullptr ? find_directed_steady_state(*directed, rates, rho, tolerance, team)
                               : find_steady_state(*theory, rates, rho, tolerance, team);
  }

  // The number of nodes in the compartment whose probabilities start at state[offset].
  double count(const Vector& state, std::size_t offset) const {
    return team.sum(size.size(), [&](std::size_t i) { return size[i] * state[offset + i]; });
  }
};

}  // namespace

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
    converged[j] = problem.settle(problem.rates(lambda[j], self_activation), rho, tolerance);
    states[j] = to_user(rho.data(), *problem.matrix);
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
