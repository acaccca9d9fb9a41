// Chooses the substrate for a network, and builds its engine.
#include "r_engine.h"

#include <algorithm>
#include <utility>

#include "engine/engine_for.h"
#include "network/substrate_annealed.h"
#include "network/substrate_implicit.h"
#include "network/substrate_temporal.h"
#include "network/substrate_unweighted.h"
#include "network/substrate_weighted.h"

using namespace metastable;

namespace {

template <class Substrate>
SEXP handle(Substrate substrate, const Model& model, std::size_t max_nodes = SIZE_MAX) {
  return EngineHandle(new std::shared_ptr<const Engine>(
      std::make_shared<EngineFor<Substrate>>(std::move(substrate), model, max_nodes)));
}

// `net` may have `infectivity` and `susceptibility`, both for every node.
AnnealedSubstrate as_annealed(const Rcpp::List& net, const Model& model) {
  const Rcpp::IntegerVector degrees = net["degree"];
  if (degrees.size() == 0 || *std::min_element(degrees.begin(), degrees.end()) < 0) {
    throw InputError("The network is damaged: a degree is negative or missing.");
  }
  const auto n = static_cast<Node>(degrees.size());
  if (!net.containsElementNamed("infectivity")) return {degrees.begin(), n, model, check_interrupt};
  const Rcpp::NumericVector sends = net["infectivity"], receives = net["susceptibility"];
  return {degrees.begin(), n, sends.begin(), receives.begin(), model, check_interrupt};
}

ImplicitSubstrate as_implicit(const Rcpp::List& net, const Model& model) {
  const auto n = Rcpp::as<double>(net["n_nodes"]);
  const auto degree = Rcpp::as<double>(net["regular_degree"]);
  const auto hub = Rcpp::as<double>(net["hub_degree"]);
  const Rcpp::NumericVector key = net["key"];
  if (!(degree >= 0 && hub >= 0 && std::max(degree, hub) <= INT32_MAX && n * degree < 0x1p62)) {
    throw LimitError("An implicit network may have degrees up to 2^31 and 2^61 edges.");
  }
  if (key.size() != 2) throw InputError("The network is damaged: it has no key.");
  ImplicitSubstrate graph(static_cast<std::uint64_t>(n), static_cast<std::uint32_t>(degree),
                          static_cast<std::uint32_t>(hub), as_seed(key), model);
  if (graph.stubs() % 2 != 0) throw InputError("The network is damaged: its degree sum is odd.");
  return graph;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP core_engine(const Rcpp::List& net, const Rcpp::List& model, double max_outbreak,
                 double max_bytes) {
  const Model table = as_model(model);
  const auto kind = Rcpp::as<std::string>(net["kind"]);
  if (kind == "implicit") {
    return handle(as_implicit(net, table), table, static_cast<std::size_t>(max_outbreak));
  }
  if (kind == "annealed") return handle(as_annealed(net, table), table);
  if (kind == "temporal") {
    return handle(
        TemporalSubstrate(as_contacts(net), table, as_factors(model), max_bytes, check_interrupt),
        table);
  }
  const EdgeView edges = as_edges(net);
  if (edges.weight != nullptr && edges.n_edges > 0) {
    return handle(WeightedSubstrate(edges, table, check_interrupt), table);
  }
  return handle(UnweightedSubstrate(edges, table, check_interrupt), table);
}

// R's collector does not see the memory behind a handle, so it is given back at once.
// [[Rcpp::export(rng = false)]]
void core_engine_release(SEXP engine) { EngineHandle(engine).release(); }

// The partner of each stub, and the node that owns it, all counted from 1.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_implicit_stubs(const Rcpp::List& net, const Rcpp::NumericVector& stubs) {
  const ImplicitSubstrate graph = as_implicit(net, Model());
  Rcpp::NumericVector partner(stubs.size()), owner(stubs.size());
  for (R_xlen_t i = 0; i < stubs.size(); ++i) {
    if (i % (1 << 20) == 0) check_interrupt();
    if (!(stubs[i] >= 1 && stubs[i] <= static_cast<double>(graph.stubs()))) {
      throw InputError("A stub lies outside the network.");
    }
    const auto stub = static_cast<std::uint64_t>(stubs[i]) - 1;
    partner[i] = static_cast<double>(graph.pairing().partner(stub) + 1);
    owner[i] = static_cast<double>(ImplicitSubstrate::place_of(graph.owner(stub)) + 1);
  }
  return Rcpp::List::create(Rcpp::Named("partner") = partner, Rcpp::Named("owner") = owner);
}
