// Compressed adjacency, with nodes numbered by falling degree. In a directed network a node's links
// are the edges that leave it, and its degree is their number.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <vector>

#include "network/edge_view.h"
#include "support/memory.h"
#include "support/threads.h"

namespace metastable {

// The numbering puts the nodes that are read most side by side, and makes equal degrees
// contiguous. Ties keep the user's order. Results go back through `original` before they show.
class Adjacency {
 public:
  LargeArray<std::uint32_t> first;  // node i owns the links first[i], ..., first[i + 1] - 1
  LargeArray<Node> neighbour;       // for each link, the node at its far end
  LargeArray<double> weight;        // for each link; empty if the network is unweighted
  std::vector<Node> original;       // for each node, its 0-based place in the user's order

  // Given the numbering and the degrees, returns for each node what `neighbour` should call it.
  using Rename = std::function<std::vector<Node>(const Adjacency&)>;

  Adjacency(const EdgeView& edges, const Poll& poll, const Rename& rename = nullptr) {
    LargeArray<Renumbered> nodes(edges.n_nodes);
    for_each_edge(edges, nodes, poll, [&](std::size_t /*edge*/, Renumbered& a, Renumbered& b) {
      ++a.link;
      if (!edges.directed) ++b.link;
    });
    number_by_degree(nodes);
    if (rename) {
      const std::vector<Node> name = rename(*this);
      for (Renumbered& each : nodes) each.node = name[each.node];
    }
    neighbour.resize(edges.n_links());
    if (edges.weight != nullptr) weight.resize(neighbour.size());
    const auto add_link = [&](std::size_t edge, Renumbered& from, const Renumbered& to) {
      if (edges.weight != nullptr) weight[from.link] = edges.weight[edge];
      neighbour[from.link++] = to.node;
    };
    for_each_edge(edges, nodes, poll, [&](std::size_t edge, Renumbered& a, Renumbered& b) {
      add_link(edge, a, b);
      if (!edges.directed) add_link(edge, b, a);
    });
  }

  Node size() const { return static_cast<Node>(original.size()); }
  bool weighted() const { return !weight.empty(); }
  std::uint32_t degree(Node node) const { return first[node + 1] - first[node]; }

  double strength(Node node) const {
    if (!weighted()) return degree(node);
    return std::accumulate(weight.begin() + first[node], weight.begin() + first[node + 1], 0.0);
  }

 private:
  // For each of the user's nodes: its new number, and its degree, later its next free link.
  struct Renumbered {
    Node node;
    std::uint32_t link;
  };

  template <class Visit>
  static void for_each_edge(const EdgeView& edges, LargeArray<Renumbered>& nodes, const Poll& poll,
                            const Visit& visit) {
    constexpr std::size_t kAhead = 32, kPollEvery = std::size_t{1} << 22;
    for (std::size_t e = 0; e < edges.n_edges; ++e) {
      if (e % kPollEvery == 0) poll();
      if (e + kAhead < edges.n_edges) __builtin_prefetch(&nodes[edges.to[e + kAhead] - 1]);
      visit(e, nodes[edges.from[e] - 1], nodes[edges.to[e] - 1]);
    }
  }

  // A counting sort.
  void number_by_degree(LargeArray<Renumbered>& nodes) {
    std::uint32_t largest = 0;
    for (const Renumbered& each : nodes) largest = std::max(largest, each.link);
    std::vector<Node> next(largest + std::size_t{2});
    for (const Renumbered& each : nodes) ++next[largest - each.link + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    original.resize(nodes.size());
    first.resize(nodes.size() + 1);
    for (Node i = 0; i < nodes.size(); ++i) {
      nodes[i].node = next[largest - nodes[i].link]++;
      original[nodes[i].node] = i;
      first[nodes[i].node + 1] = nodes[i].link;
    }
    std::partial_sum(first.begin(), first.end(), first.begin());
    for (Renumbered& each : nodes) each.link = first[each.node];
  }
};

}  // namespace metastable
