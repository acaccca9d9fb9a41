#include <vector>

#include "network/clusters.h"
#include "network/downstream.h"
#include "r_bridge.h"

using namespace metastable;
using Rcpp::Named;

// The clusters that keep all but the share `max_leak` of their volume inside, or whose inner
// strengths have a mean above `dense`.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_clusters(const Rcpp::List& net, const Rcpp::NumericVector& strengths,
                         double max_leak, double dense) {
  const EdgeView edges = as_edges(net);
  if (strengths.size() != edges.n_nodes) throw InputError("Each node needs a strength.");
  const auto wanted = [&](const Cluster& c) {
    return c.cut < max_leak * c.volume ||
           c.volume - c.cut > dense * static_cast<double>(c.nodes.size());
  };
  const std::vector<Cluster> found =
      ClusterSearch(edges, strengths.begin()).run(wanted, check_interrupt);
  Rcpp::List nodes(found.size());
  std::vector<double> volume, cut, seam, eigenvalue, inner_eigenvalue;
  for (const Cluster& c : found) {
    std::vector<int> numbers(c.nodes.begin(), c.nodes.end());
    for (int& number : numbers) ++number;
    nodes[static_cast<R_xlen_t>(volume.size())] = numbers;
    volume.push_back(c.volume);
    cut.push_back(c.cut);
    seam.push_back(c.seam);
    eigenvalue.push_back(c.eigenvalue);
    inner_eigenvalue.push_back(c.inner_eigenvalue);
  }
  return Rcpp::List::create(Named("nodes") = nodes, Named("volume") = volume, Named("cut") = cut,
                            Named("seam") = seam, Named("eigenvalue") = eigenvalue,
                            Named("inner_eigenvalue") = inner_eigenvalue);
}

// [[Rcpp::export(rng = false)]]
Rcpp::LogicalVector core_downstream(const Rcpp::List& net, const std::vector<int>& sources) {
  EdgeView edges = as_edges(net);
  edges.weight = nullptr;
  Rcpp::LogicalVector reached(edges.n_nodes);
  for (const int source : sources) {
    if (source < 1 || source > reached.size()) throw InputError("A source is not a node.");
    reached[source - 1] = 1;
  }
  mark_downstream(edges, reached.begin(), check_interrupt);
  return reached;
}
