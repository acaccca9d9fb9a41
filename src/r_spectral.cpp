#include <memory>
#include <vector>

#include "network/breadth_first.h"
#include "r_contacts.h"
#include "spectral/directed_modes.h"
#include "spectral/modes.h"
#include "spectral/non_backtracking.h"
#include "spectral/removal.h"

using namespace metastable;
using namespace metastable::spectral;

// `components` is the number of connected components that the first vector lives on.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_eigen_modes(const Rcpp::List& contacts, int k, bool dense, double tolerance,
                            double max_iterations, int threads) {
  const Team team(threads, check_interrupt);
  const auto matrix = as_matrix(contacts);
  const Accuracy accuracy{tolerance, max_iterations};
  Modes modes = top_modes(*matrix, k, dense, accuracy, team);
  const double top = modes.values[0];
  std::size_t components = 1;
  const bool simple = k == 1 || top - modes.values[1] > 1e-6 * top;
  if (contacts.containsElementNamed("net") && modes.converged && simple) {
    components = confine_to_components(as_edges(contacts["net"]), *matrix, modes.vectors.data(),
                                       check_interrupt);
    modes.vectors.col(0).normalize();
  }
  Rcpp::NumericVector residuals(k);
  Rcpp::LogicalVector converged(k);
  Rcpp::List vectors(k);
  for (int j = 0; j < k; ++j) {
    const double* vector = modes.vectors.col(j).data();
    residuals[j] = residual(*matrix, modes.values[j], vector, team);
    converged[j] = modes.converged && residuals[j] <= accuracy.allowed(matrix->size()) * top;
    vectors[j] = to_user(vector, *matrix);
  }
  return Rcpp::List::create(Rcpp::_["value"] = modes.values, Rcpp::_["residual"] = residuals,
                            Rcpp::_["converged"] = converged, Rcpp::_["vector"] = vectors,
                            Rcpp::_["components"] = static_cast<double>(components));
}

// `vector` says who is reached and `spread` who spreads. They are complex, and NULL where the
// eigenvalue is the zero of a node on no cycle. `components` is the number of strong components
// that share the first eigenvalue.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_directed_modes(const Rcpp::List& net, int k, double tolerance,
                               double max_iterations, int threads) {
  const Team team(threads, check_interrupt);
  const ComponentMatrix matrix(as_edges(net), check_interrupt);
  const DirectedSpectrum spectrum(matrix, k, {tolerance, max_iterations}, team);
  const auto as_r = [](Complex z) {
    Rcomplex result;
    result.r = z.real();
    result.i = z.imag();
    return result;
  };
  const auto in_user_order = [&](const ComplexVector& x) {
    Rcpp::ComplexVector result(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) result.begin()[matrix.original(i)] = as_r(x[i]);
    return result;
  };
  Rcpp::ComplexVector values(k);
  Rcpp::NumericVector residuals(k);
  Rcpp::LogicalVector converged(k);
  Rcpp::List reached(k), spread(k);
  for (int j = 0; j < k; ++j) {
    const DirectedMode mode = spectrum.mode(j);
    values[j] = as_r(mode.value);
    residuals[j] = mode.residual;
    converged[j] = mode.converged;
    if (mode.vector[kReached].empty()) continue;
    reached[j] = in_user_order(mode.vector[kReached]);
    spread[j] = in_user_order(mode.vector[kSpread]);
  }
  return Rcpp::List::create(Rcpp::_["value"] = values, Rcpp::_["residual"] = residuals,
                            Rcpp::_["converged"] = converged, Rcpp::_["vector"] = reached,
                            Rcpp::_["spread"] = spread,
                            Rcpp::_["components"] = static_cast<double>(spectrum.n_tied()));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_spectral_radius(const Rcpp::List& contacts, bool non_backtracking, double tolerance,
                                double max_iterations, int threads) {
  const auto result = [](double value, bool converged) {
    return Rcpp::List::create(Rcpp::_["value"] = value, Rcpp::_["converged"] = converged);
  };
  const Team team(threads, check_interrupt);
  const Accuracy accuracy{tolerance, max_iterations};
  const auto matrix = non_backtracking
                          ? std::make_unique<NonBacktrackingMatrix>(as_edges(contacts["net"]))
                          : as_matrix(contacts);
  if (const auto* directed = dynamic_cast<const ComponentMatrix*>(matrix.get())) {
    const PerronRoot root = spectral_radius(*directed, accuracy, team);
    return result(root.upper, root.converged);
  }
  if (matrix->size() == 0) return result(0, true);
  const Modes top = matrix->symmetric() ? perron_mode<Lanczos>(*matrix, accuracy, team)
                                        : perron_mode<Arnoldi>(*matrix, accuracy, team);
  const double error = residual(*matrix, top.values[0], top.vectors.data(), team);
  const double allowed = accuracy.allowed(matrix->size()) * top.values[0];
  const auto* links = dynamic_cast<const NonBacktrackingMatrix*>(matrix.get());
  const double condition = links == nullptr ? 1 : links->condition(top.vectors.data(), team);
  return result(top.values[0],
                top.converged && error <= allowed && error * condition <= 1000 * allowed);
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

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_contact_product(const Rcpp::List& contacts, const Rcpp::NumericVector& x) {
  const auto matrix = as_matrix(contacts);
  Vector image(matrix->size());
  matrix->multiply(from_user(x, *matrix).data(), image.data(), Team(1, check_interrupt));
  return to_user(image.data(), *matrix);
}

// Removes `count` nodes from an undirected network, or fewer if its edges run out: those of
// `order`, or if that is empty the centre of each top mode. `radius` and `converged` begin with the
// whole network's.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_removal_radii(const Rcpp::List& net, const Rcpp::IntegerVector& order, int count,
                              int width, double tolerance, double max_iterations, int threads,
                              const Rcpp::Function& progress) {
  const Team team(threads, check_interrupt);
  const Adjacency links = breadth_first_adjacency(as_edges(net), check_interrupt);
  RemovalSpectrum spectrum(links, width, {tolerance, max_iterations}, team);
  std::vector<std::size_t> row(links.size());
  for (std::size_t i = 0; i < row.size(); ++i) row[links.original[i]] = i;
  std::vector<int> nodes;
  std::vector<double> radii;
  std::vector<bool> converged;
  for (int step = 0;; ++step) {
    const Radius radius = spectrum.solve();
    radii.push_back(radius.value);
    converged.push_back(radius.converged);
    progress(step);
    if (step == count || radius.value == 0) break;
    const std::size_t next = order.size() == 0 ? spectrum.centre() : row.at(order[step] - 1);
    spectrum.remove(next);
    nodes.push_back(static_cast<int>(links.original[next]) + 1);
  }
  return Rcpp::List::create(Rcpp::_["node"] = nodes, Rcpp::_["radius"] = radii,
                            Rcpp::_["converged"] = converged);
}
