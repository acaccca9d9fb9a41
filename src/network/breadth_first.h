// An undirected network's adjacency, numbered for many products with a vector.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "network/adjacency.h"

namespace metastable {

// The user's nodes as a breadth-first search meets them, from the largest hub of each component.
inline std::vector<Node> breadth_first_order(const EdgeView& edges, const Poll& poll) {
  constexpr std::size_t kPollEvery = std::size_t{1} << 16;
  const Adjacency links(edges, poll);
  std::vector<Node> order;
  order.reserve(links.size());
  std::vector<bool> met(links.size());
  const auto meet = [&](Node node) {
    if (!met[node]) order.push_back(node);
    met[node] = true;
  };
  for (Node next = 0, root = 0; next < links.size(); ++next) {
    if (next % kPollEvery == 0) poll();
    while (next == order.size()) meet(root++);
    const Node node = order[next];
    for (std::uint32_t link = links.first[node]; link < links.first[node + 1]; ++link) {
      meet(links.neighbour[link]);
    }
  }
  for (Node& node : order) node = links.original[node];
  return order;
}

// Nodes of equal degree come in breadth-first order. A product then reads along the edges of the
// search's tree nearly in sequence, and in a sparse network those are a large share of all edges.
inline Adjacency breadth_first_adjacency(EdgeView edges, const Poll& poll) {
  const std::vector<Node> order = breadth_first_order(edges, poll);
  std::vector<int> place(order.size()), from(edges.n_edges), to(edges.n_edges);
  for (std::size_t i = 0; i < order.size(); ++i) place[order[i]] = static_cast<int>(i) + 1;
  for (std::size_t e = 0; e < edges.n_edges; ++e) {
    const int a = place[edges.from[e] - 1], b = place[edges.to[e] - 1];
    from[e] = std::min(a, b);
    to[e] = std::max(a, b);
  }
  edges.from = from.data();
  edges.to = to.data();
  Adjacency links(edges, poll);
  for (Node& node : links.original) node = order[node];
  return links;
}

}  // namespace metastable
