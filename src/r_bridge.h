// What every binding needs to carry R's objects into the core.
#pragma once

#include <Rcpp/Lightest>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "network/contact_view.h"
#include "network/edge_view.h"
#include "support/error.h"
#include "support/model.h"

namespace metastable {

// The `Poll` of calls that show no progress.
inline void check_interrupt() { Rcpp::checkUserInterrupt(); }

// From the two 32-bit halves that `draw_seed()` gives.
inline std::uint64_t as_seed(const Rcpp::NumericVector& halves) {
  return static_cast<std::uint64_t>(halves[0]) << 32 | static_cast<std::uint64_t>(halves[1]);
}

// From stages, which count from 1. Their 0, which stands for none, becomes the largest `State`.
inline std::vector<State> as_states(const Rcpp::IntegerVector& stages) {
  std::vector<State> states;
  for (const int stage : stages) states.push_back(static_cast<State>(stage - 1));
  return states;
}

// From what `check_model()` returns.
inline Model as_model(const Rcpp::List& model) {
  Model result;
  const auto states = [&](const char* field) { return as_states(model[field]); };
  const std::vector<State> from = states("from"), to = states("to"), by = states("by");
  const Rcpp::NumericVector rate = model["rate"];
  const Rcpp::List by_node = model["by_node"];
  result.transitions.clear();
  for (R_xlen_t i = 0; i < rate.size(); ++i) {
    result.transitions.push_back({from[i], to[i], by[i], rate[i]});
    if (Rf_isNull(by_node[i])) continue;
    result.transitions.back().by_node = Rcpp::as<std::vector<double>>(by_node[i]);
  }
  result.infected = Rcpp::as<std::vector<bool>>(model["infected"]);
  result.compartment = states("state");
  result.seeds = states("seeds");
  result.shared = Rcpp::as<bool>(model["shared"]);
  return result;
}

inline NodeFactors as_factors(const Rcpp::List& model) {
  const auto factors = [&](const char* name) {
    const bool given = model.containsElementNamed(name) && !Rf_isNull(model[name]);
    return given ? Rcpp::as<std::vector<double>>(model[name]) : std::vector<double>();
  };
  return {factors("infectivity"), factors("susceptibility")};
}

inline void require_sound(bool sound) {
  if (!sound) throw InputError("The network is damaged. Build it again with `as_net()`.");
}

// A view of an explicit network, valid while `net` lives. A network is a plain list that users
// can edit, so all that the core relies on is checked here.
inline EdgeView as_edges(const Rcpp::List& net, bool loops = false) {
  SEXP from = net["from"], to = net["to"], weight = net["weight"];
  const auto n_nodes = Rcpp::as<double>(net["n_nodes"]);
  const R_xlen_t n_edges = Rf_xlength(from);
  require_sound(n_nodes >= 1 && n_nodes <= INT32_MAX && n_edges <= INT32_MAX);
  require_sound(TYPEOF(from) == INTSXP && TYPEOF(to) == INTSXP && Rf_xlength(to) == n_edges);
  require_sound(Rf_isNull(weight) || (TYPEOF(weight) == REALSXP && Rf_xlength(weight) == n_edges));
  const bool directed = net.containsElementNamed("directed") && Rcpp::as<bool>(net["directed"]);
  const EdgeView edges{static_cast<Node>(n_nodes),
                       static_cast<std::size_t>(n_edges),
                       INTEGER(from),
                       INTEGER(to),
                       Rf_isNull(weight) ? nullptr : REAL(weight),
                       directed};
  for (std::size_t e = 0; e < edges.n_edges; ++e) {
    const auto [low, high] = std::minmax(edges.from[e], edges.to[e]);
    require_sound(low >= 1 && (loops || low < high) && high <= n_nodes);
    require_sound(directed || low == edges.from[e]);
    require_sound(edges.weight == nullptr ||
                  (edges.weight[e] > 0 && std::isfinite(edges.weight[e])));
  }
  return edges;
}

// The same for a temporal network.
inline ContactView as_contacts(const Rcpp::List& net) {
  const Rcpp::List list = net["contacts"];
  SEXP edge = list["edge"], start = list["start"], end = list["end"], weight = list["weight"];
  const auto is_column = [&](SEXP x) {
    return TYPEOF(x) == REALSXP && Rf_xlength(x) == Rf_xlength(edge);
  };
  require_sound(TYPEOF(edge) == INTSXP && is_column(start) && is_column(end));
  require_sound(Rf_isNull(weight) || is_column(weight));
  const ContactView view{as_edges(net),
                         Rcpp::as<double>(net["period"]),
                         static_cast<std::size_t>(Rf_xlength(edge)),
                         INTEGER(edge),
                         REAL(start),
                         REAL(end),
                         Rf_isNull(weight) ? nullptr : REAL(weight)};
  require_sound(view.period > 0 && std::isfinite(view.period) && view.size <= INT32_MAX);
  for (std::size_t c = 0; c < view.size; ++c) {
    require_sound(view.edge[c] >= 1 &&
                  static_cast<std::size_t>(view.edge[c]) <= view.pairs.n_edges);
    require_sound(view.start[c] >= 0 && view.start[c] < view.end[c] && view.end[c] <= view.period);
    require_sound(view.weight_of(c) > 0 && std::isfinite(view.weight_of(c)));
  }
  return view;
}

}  // namespace metastable
