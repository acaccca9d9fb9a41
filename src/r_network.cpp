#include "network/configuration.h"
#include "network/lattice.h"
#include "network/merge_contacts.h"
#include "network/simplify.h"
#include "network/static_model.h"
#include "network/strong_components.h"
#include "network/structure.h"
#include "r_bridge.h"

using namespace metastable;

namespace {

// Faults on small pages would cost more than filling the vector does.
template <class Vector>
Vector blank_vector(std::size_t size) {
  Vector vector(Rcpp::no_init(static_cast<R_xlen_t>(size)));
  advise_huge_pages(vector.begin(), size * sizeof(*vector.begin()));
  return vector;
}

// R's vectors of ends, for the core to fill.
struct EdgeVectors {
  Rcpp::IntegerVector from, to;

  explicit EdgeVectors(std::size_t size)
      : from(blank_vector<Rcpp::IntegerVector>(size)),
        to(blank_vector<Rcpp::IntegerVector>(size)) {}

  EdgeSpan span() { return {from.begin(), to.begin(), static_cast<std::size_t>(from.size())}; }
  Rcpp::List list() const {
    return Rcpp::List::create(Rcpp::Named("from") = from, Rcpp::Named("to") = to);
  }
};

Degrees as_degrees(const Rcpp::IntegerVector& degrees) {
  return {degrees.begin(), static_cast<Node>(degrees.size())};
}

RawEdges as_raw_edges(const Rcpp::IntegerVector& from, const Rcpp::IntegerVector& to,
                      const Rcpp::NumericVector& weight, int n_nodes, bool directed) {
  if (to.size() != from.size() || (weight.size() != 0 && weight.size() != from.size())) {
    throw InputError("The ends and weights of the edges differ in number.");
  }
  return {static_cast<Node>(n_nodes),
          static_cast<std::size_t>(from.size()),
          from.begin(),
          to.begin(),
          weight.size() != 0 ? weight.begin() : nullptr,
          directed};
}

Rcpp::List repaired(const EdgeVectors& edges, const Rcpp::NumericVector& weight,
                    const Repairs& repairs) {
  return Rcpp::List::create(
      Rcpp::Named("from") = edges.from, Rcpp::Named("to") = edges.to,
      Rcpp::Named("weight") = weight, Rcpp::Named("loops") = repairs.loops,
      Rcpp::Named("zeros") = repairs.zeros, Rcpp::Named("repeats") = repairs.repeats,
      Rcpp::Named("both_ways") = repairs.both_ways, Rcpp::Named("mirrored") = repairs.mirrored);
}

template <class Listing>
Rcpp::List simplify(const RawEdges& raw) {
  const SimpleGraph<Listing> graph(raw, check_interrupt);
  EdgeVectors edges(graph.size());
  auto weight = blank_vector<Rcpp::NumericVector>(graph.kWeighted ? graph.size() : 0);
  graph.write(edges.span(), weight.begin());
  return repaired(edges, weight, graph.repairs());
}

}  // namespace

// `weight` is empty if there are none.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_simplify(const Rcpp::IntegerVector& from, const Rcpp::IntegerVector& to,
                         const Rcpp::NumericVector& weight, int n_nodes, bool directed) {
  const RawEdges raw = as_raw_edges(from, to, weight, n_nodes, directed);
  return weight.size() == 0 ? simplify<PlainListing>(raw) : simplify<WeightedListing>(raw);
}

// Gives what `core_simplify()` does, with mean weights over the period, and the `contacts`.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_merge_contacts(const Rcpp::IntegerVector& from, const Rcpp::IntegerVector& to,
                               const Rcpp::NumericVector& weight, const Rcpp::NumericVector& start,
                               const Rcpp::NumericVector& end, int n_nodes, bool directed,
                               double period, bool add_mirrored) {
  if (start.size() != from.size() || end.size() != from.size()) {
    throw InputError("The ends and times of the contacts differ in number.");
  }
  const Poll poll = check_interrupt;
  ContactMerger merger(as_raw_edges(from, to, weight, n_nodes, directed), start.begin(),
                       end.begin(), poll);
  if (!add_mirrored) merger.drop_mirror_images();
  std::size_t pairs = 0, size = 0;
  bool weighted = false;
  merger.each_contact([&](Node /*from*/, Node /*to*/) { ++pairs; },
                      [&](double /*start*/, double /*end*/, double its_weight) {
                        ++size;
                        weighted |= its_weight != 1;
                      });
  if (size > INT32_MAX) throw LimitError("A temporal network may have at most 2^31 contacts.");

  EdgeVectors edges(pairs);
  Rcpp::NumericVector mean(pairs);
  auto edge = blank_vector<Rcpp::IntegerVector>(size);
  auto starts = blank_vector<Rcpp::NumericVector>(size);
  auto ends = blank_vector<Rcpp::NumericVector>(size);
  auto weights = blank_vector<Rcpp::NumericVector>(weighted ? size : 0);
  const EdgeSpan span = edges.span();
  int pair = 0, contact = 0;
  merger.each_contact([&](Node a, Node b) { span.set(pair++, directed_key(a, b)); },
                      [&](double since, double until, double its_weight) {
                        mean[pair - 1] += its_weight * ((until - since) / period);
                        if (weighted) weights[contact] = its_weight;
                        edge[contact] = pair;
                        starts[contact] = since;
                        ends[contact++] = until;
                      });
  Rcpp::List result = repaired(edges, mean, merger.repairs());
  result["contacts"] = Rcpp::List::create(
      Rcpp::Named("edge") = edge, Rcpp::Named("start") = starts, Rcpp::Named("end") = ends,
      Rcpp::Named("weight") = weighted ? static_cast<SEXP>(weights) : R_NilValue);
  return result;
}

// [[Rcpp::export(rng = false)]]
int core_overfull_hubs(const Rcpp::IntegerVector& degrees) {
  return static_cast<int>(overfull_hubs(as_degrees(degrees)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector core_power_law_degrees(int n, double gamma, int k_min, int k_max,
                                           const Rcpp::NumericVector& seed) {
  Rcpp::IntegerVector degrees(Rcpp::no_init(n));
  Random random(as_seed(seed));
  draw_power_law(gamma, k_min, k_max, random, degrees.begin(), n, check_interrupt);
  return degrees;
}

// `in_degrees` is empty for an undirected graph.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_configuration(const Rcpp::IntegerVector& degrees,
                              const Rcpp::IntegerVector& in_degrees, double memory_limit,
                              const Rcpp::NumericVector& seed) {
  Degrees wanted = as_degrees(degrees);
  if (in_degrees.size() > 0) wanted.in = in_degrees.begin();
  EdgeVectors edges(wanted.n_edges());
  Random random(as_seed(seed));
  configuration_graph(wanted, memory_limit, random, edges.span(), check_interrupt);
  return edges.list();
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_static(int n, double gamma, int n_edges, const Rcpp::NumericVector& seed) {
  EdgeVectors edges(n_edges);
  Random random(as_seed(seed));
  static_graph(n, gamma, random, edges.span(), check_interrupt);
  return edges.list();
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_lattice(const std::vector<int>& sides, bool periodic) {
  const Lattice lattice(sides, periodic);
  EdgeVectors edges(lattice.n_edges());
  lattice.write(edges.span(), check_interrupt);
  return edges.list();
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector core_component_numbers(const Rcpp::List& net) {
  const EdgeView edges = as_edges(net);
  auto component = blank_vector<Rcpp::IntegerVector>(edges.n_nodes);
  number_components(edges, component.begin(), check_interrupt);
  return component;
}

// Every edge leads to the same or a higher number.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector core_strong_component_numbers(const Rcpp::List& net) {
  EdgeView edges = as_edges(net);
  edges.weight = nullptr;
  auto component = blank_vector<Rcpp::IntegerVector>(edges.n_nodes);
  number_strong_components(Adjacency(edges, check_interrupt), component.begin(), check_interrupt);
  return component;
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector core_core_numbers(const Rcpp::List& net) {
  const EdgeView edges = as_edges(net);
  auto core = blank_vector<Rcpp::IntegerVector>(edges.n_nodes);
  number_cores(edges, core.begin(), check_interrupt);
  return core;
}

// [[Rcpp::export(rng = false)]]
std::vector<double> core_node_strengths(const Rcpp::List& net) {
  return node_strengths(as_edges(net), check_interrupt);
}

// [[Rcpp::export(rng = false)]]
double core_degree_assortativity(const Rcpp::List& net) {
  const double pearson = degree_assortativity(as_edges(net), check_interrupt);
  return std::isnan(pearson) ? NA_REAL : pearson;
}
