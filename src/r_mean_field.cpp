// Each takes the `contacts` of `mean_field_contacts()`, and rates in one unit of time.
#include <memory>
#include <vector>

#include "mean_field/directed_steady_state.h"
#include "mean_field/node_theory.h"
#include "mean_field/pair_theory.h"
#include "mean_field/settling.h"
#include "r_contacts.h"

namespace {

using namespace metastable;
using namespace metastable::mean_field;

// The contacts of one theory on one network.
struct Problem {
  Team team;
  std::unique_ptr<Matrix> matrix;
  Contacts contacts;
  Vector size;
  std::unique_ptr<PairTheory> pairs;

  Problem(const Rcpp::List& given, int threads)
      : team(threads, check_interrupt),
        matrix(as_matrix(given)),
        contacts{*matrix, from_user(given["sending"], *matrix),
                 from_user(given["receiving"], *matrix)},
        size(from_user(given["size"], *matrix)) {
    if (Rcpp::as<bool>(given["pairs"])) {
      pairs = std::make_unique<PairTheory>(dynamic_cast<NetworkMatrix&>(*matrix).links(), team);
    }
  }

  // Appends the number of nodes in each state but the susceptible one.
  void count(const Vector& state, std::size_t states, std::vector<double>& counts) const {
    for (std::size_t s = 1; s < states; ++s) {
      const double* chance = &state[(s - 1) * size.size()];
      counts.push_back(team.sum(size.size(), [&](std::size_t i) { return size[i] * chance[i]; }));
    }
  }
};

// A model, with the `channels` of `model_channels()`.
struct ChannelModel {
  Model model;
  std::vector<Profile> profiles;
  std::vector<InducedStep> induced;

  explicit ChannelModel(const Rcpp::List& given) : model(as_model(given)) {
    const Rcpp::List channels = given["channels"];
    const Rcpp::IntegerVector from = channels["from"], to = channels["to"];
    const Rcpp::IntegerVector channel = channels["channel"];
    const Rcpp::NumericVector rate = channels["rate"], profile = channels["profile"];
    for (R_xlen_t i = 0; i < rate.size(); ++i) {
      induced.push_back({static_cast<State>(from[i] - 1), static_cast<State>(to[i] - 1), rate[i],
                         static_cast<std::size_t>(channel[i] - 1)});
    }
    profiles.resize(Rf_nrows(profile));
    std::size_t cell = 0;
    for (const double weight : profile) profiles[cell++ % profiles.size()].push_back(weight);
  }

  TableFlow flow(const Problem& problem) const {
    return {problem.contacts, model, profiles, induced, problem.team};
  }
};

}  // namespace

// The chance that each row's nodes are not susceptible, where they go round a cycle that takes
// `period`. `lambda` must fall, so that each steady state is a start from above for the next.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_mean_field(const Rcpp::List& contacts, const Rcpp::NumericVector& lambda,
                           const Rcpp::NumericVector& period, double self_activation,
                           double tolerance, int threads, const Rcpp::Function& progress) {
  const Problem problem(contacts, threads);
  const Vector periods = from_user(period, *problem.matrix);
  const auto* directed = dynamic_cast<const ComponentMatrix*>(problem.matrix.get());
  NodeTheory nodes(problem.contacts, periods, problem.team);
  FixedPoint& equations = problem.pairs ? static_cast<FixedPoint&>(*problem.pairs) : nodes;
  Rcpp::List states(lambda.size());
  Rcpp::LogicalVector converged(lambda.size());
  Vector rho;
  for (R_xlen_t j = 0; j < lambda.size(); ++j) {
    if (j == 0 || converged[j - 1] == 0) rho.assign(periods.size(), 1);
    const TheoryRates rates{lambda[j], self_activation};
    converged[j] =
        directed != nullptr
            ? find_directed_steady_state(*directed, rates, periods, rho, tolerance, problem.team)
            : find_steady_state(equations, rates, rho, tolerance, problem.team);
    states[j] = to_user(rho.data(), *problem.matrix);
    progress(static_cast<double>(j + 1));
  }
  return Rcpp::List::create(Rcpp::_["rho"] = states, Rcpp::_["converged"] = converged);
}

// Each row's chance of being infected, and the counts, where the course from `start` settles.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_mean_field_settled(const Rcpp::List& contacts, double lambda,
                                   const Rcpp::List& model, const Rcpp::NumericVector& start,
                                   double self_activation, double tolerance, int threads) {
  const Problem problem(contacts, threads);
  const ChannelModel table(model);
  TableFlow flow = table.flow(problem);
  Settling settling(flow, {lambda, self_activation}, from_user(start, *problem.matrix), tolerance,
                    problem.team);
  const bool converged = settling.run();
  Vector rho(flow.rows());
  for (std::size_t s = 1; s < flow.states(); ++s) {
    if (!flow.infected(s)) continue;
    view(rho.data(), rho.size()) += view(&settling.state()[(s - 1) * rho.size()], rho.size());
  }
  std::vector<double> counts;
  problem.count(settling.state(), flow.states(), counts);
  return Rcpp::List::create(Rcpp::_["rho"] = to_user(rho.data(), *problem.matrix),
                            Rcpp::_["counts"] = counts, Rcpp::_["converged"] = converged);
}

// `times` must rise. The counts run through the states, then the times, then `lambda`.
// [[Rcpp::export(rng = false)]]
std::vector<double> core_mean_field_trajectory(
    const Rcpp::List& contacts, const Rcpp::NumericVector& lambda, const Rcpp::NumericVector& times,
    const Rcpp::List& model, const Rcpp::NumericVector& start, double self_activation,
    double tolerance, int threads, const Rcpp::Function& progress) {
  const Problem problem(contacts, threads);
  const ChannelModel table(model);
  TableFlow nodes = table.flow(problem);
  Flow& flow = problem.pairs ? static_cast<Flow&>(*problem.pairs) : nodes;
  const Vector chances = from_user(start, *problem.matrix);
  std::vector<double> counts;
  double done = 0;
  for (const double rate : lambda) {
    TimeCourse course(flow, {rate, self_activation}, chances, tolerance, problem.team);
    for (const double time : times) {
      problem.count(course.advance_to(time), table.model.states(), counts);
      progress(++done);
    }
  }
  return counts;
}
