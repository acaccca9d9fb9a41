// The strong components of a directed network: the largest sets whose nodes all reach each other.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "network/adjacency.h"
#include "support/memory.h"

namespace metastable {

// Tarjan's search, with a stack of its own so that a long path cannot overflow the call stack.
// Numbers the components from 1, for each node in the user's order, so that every edge leads to the
// same or a higher number.
inline void number_strong_components(const Adjacency& graph, int* component, const Poll& poll) {
  struct Visit {
    Node node, order;
    std::uint32_t link;
  };
  constexpr Node kUnseen = 0, kDone = UINT32_MAX;
  LargeArray<Node> earliest(graph.size(), kUnseen);  // the least order that a node can reach
  std::vector<Visit> path;
  std::vector<Node> open;
  Node seen = 0;
  int count = 0;
  std::size_t step = 0;
  const auto enter = [&](Node node) {
    earliest[node] = ++seen;
    path.push_back({node, seen, graph.first[node]});
    open.push_back(node);
  };
  const auto close = [&](Node root) {
    ++count;
    while (earliest[root] != kDone) {
      earliest[open.back()] = kDone;
      component[graph.original[open.back()]] = count;
      open.pop_back();
    }
  };
  for (Node start = 0; start < graph.size(); ++start) {
    if (earliest[start] == kUnseen) enter(start);
    while (!path.empty()) {
      poll_at(step++, poll);
      Visit& visit = path.back();
      if (visit.link == graph.first[visit.node + 1]) {
        if (earliest[visit.node] == visit.order) close(visit.node);
        path.pop_back();
      } else if (const Node next = graph.neighbour[visit.link]; earliest[next] == kUnseen) {
        enter(next);
      } else {
        earliest[visit.node] = std::min(earliest[visit.node], earliest[next]);
        ++visit.link;
      }
    }
  }
  // The search closes a component only after all that it leads to.
  for (Node node = 0; node < graph.size(); ++node) component[node] = count + 1 - component[node];
}

}  // namespace metastable
