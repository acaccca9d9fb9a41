// A read-only view of a network's edges, in the form that R stores them.
#pragma once

#include <cstddef>
#include <cstdint>

namespace metastable {

using Node = std::uint32_t;

// Each undirected edge appears once, with 1 <= from < to <= n_nodes.
struct EdgeView {
  Node n_nodes = 0;
  std::size_t n_edges = 0;
  const int* from = nullptr;
  const int* to = nullptr;
  const double* weight = nullptr;  // positive and finite; null if the network is unweighted
};

}  // namespace metastable
