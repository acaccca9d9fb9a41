// Carries the engine's objects between calls from R. They never reach the user.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "engine/engine.h"
#include "r_bridge.h"

namespace metastable {

using EngineHandle = Rcpp::XPtr<std::shared_ptr<const Engine>>;

// From a 1-based number.
inline std::uint64_t as_place(double node, const Engine& engine) {
  if (!(node >= 1 && node <= static_cast<double>(engine.size()))) {
    throw InputError("A starting node lies outside the network.");
  }
  return static_cast<std::uint64_t>(node) - 1;
}

// From what `check_initial()` returns.
inline Start as_start(const Rcpp::List& initial, const Engine& engine) {
  const Rcpp::NumericVector nodes = initial["nodes"], drawn = initial["drawn"];
  const std::vector<State> of_nodes = as_states(initial["node_stages"]);
  const std::vector<State> of_drawn = as_states(initial["drawn_stages"]);
  Start start;
  for (R_xlen_t i = 0; i < nodes.size(); ++i) {
    start.places.emplace_back(as_place(nodes[i], engine), of_nodes[i]);
  }
  for (R_xlen_t i = 0; i < drawn.size(); ++i) {
    start.drawn.emplace_back(static_cast<std::uint64_t>(drawn[i]), of_drawn[i]);
  }
  for (const State state : as_states(initial["rest"])) start.rest = state;
  start.many = Rcpp::as<bool>(initial["many"]);
  start.any_time = Rcpp::as<bool>(initial["any_time"]);
  return start;
}

}  // namespace metastable
