// The nodes that an infection can reach.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "network/adjacency.h"

namespace metastable {

// `reached` marks the sources with 1, in the user's order. This marks all that they lead to.
inline void mark_downstream(const EdgeView& edges, int* reached, const Poll& poll) {
  const Adjacency graph(edges, poll, [](const Adjacency& numbered) { return numbered.original; });
  std::vector<Node> number(graph.size()), open;
  for (Node node = 0; node < graph.size(); ++node) {
    number[graph.original[node]] = node;
    if (reached[graph.original[node]] != 0) open.push_back(graph.original[node]);
  }
  for (std::size_t next = 0; next < open.size(); ++next) {
    poll_at(next, poll);
    const Node node = number[open[next]];
    for (std::uint32_t link = graph.first[node]; link < graph.first[node + 1]; ++link) {
      const Node target = graph.neighbour[link];
      if (reached[target] == 0) open.push_back(target);
      reached[target] = 1;
    }
  }
}

}  // namespace metastable
