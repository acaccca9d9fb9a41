// Carries the engine's objects between calls from R. They never reach the user.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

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
  const auto kind = Rcpp::as<std::string>(initial["kind"]);
  Start start;
  start.kind = kind == "all"      ? Start::Kind::kAll
               : kind == "many"   ? Start::Kind::kMany
               : kind == "random" ? Start::Kind::kRandom
                                  : Start::Kind::kNodes;
  const Rcpp::NumericVector nodes = initial["nodes"];
  for (const double node : nodes) start.places.push_back(as_place(node, engine));
  return start;
}

}  // namespace metastable
