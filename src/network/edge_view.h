// A read-only view of a network's edges, in the form that R stores them.
#pragma once

#include <cstddef>
#include <cstdint>

namespace metastable {

using Node = std::uint32_t;

// Each edge appears once, with distinct ends from 1 to n_nodes. Along a directed edge only `from`
// infects `to`; an undirected one has from < to.
struct EdgeView {
  Node n_nodes = 0;
  std::size_t n_edges = 0;
  const int* from = nullptr;
  const int* to = nullptr;
  const double* weight = nullptr;  // positive and finite; null if the network is unweighted
  bool directed = false;

  // The number of ways in which one node can infect another.
  std::size_t n_links() const { return directed ? n_edges : 2 * n_edges; }

  EdgeView reversed() const {
    return directed ? EdgeView{n_nodes, n_edges, to, from, weight, true} : *this;
  }
};

}  // namespace metastable
