// Measures of structure, taken on the edges in place: a copy as an igraph graph would need several
// times their memory, and could not be interrupted while it is made.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "network/adjacency.h"
#include "network/edge_view.h"

namespace metastable {

// Numbers the components from 1, in the order of their first nodes, whatever the edges' direction.
// Meanwhile `component` holds a union-find forest in which a node's parent never comes after it.
inline void number_components(const EdgeView& edges, int* component, const Poll& poll) {
  int* parent = component;
  std::iota(parent, parent + edges.n_nodes, 0);
  const auto root = [&](int node) {
    while (parent[node] != node) node = parent[node] = parent[parent[node]];
    return node;
  };
  for (std::size_t e = 0; e < edges.n_edges; ++e) {
    poll_at(e, poll);
    const int a = root(edges.from[e] - 1), b = root(edges.to[e] - 1);
    parent[std::max(a, b)] = std::min(a, b);
  }
  int count = 0;
  for (int node = 0; node < static_cast<int>(edges.n_nodes); ++node) {
    component[node] = parent[node] == node ? ++count : component[parent[node]];
  }
}

// Batagelj and Zaversnik: peel off a node of least remaining degree, which is its core number.
// `order` stays sorted by remaining degree, and those of degree k start at `start[k]`. In a
// directed network the degree is the out-degree, so peeling a node lowers that of the nodes that
// lead to it.
inline void number_cores(EdgeView edges, int* core, const Poll& poll) {
  edges.weight = nullptr;
  const Adjacency graph(edges.reversed(), poll);
  const Node size = graph.size();
  LargeArray<Node> left(size), order(size), place(size);
  std::size_t step = 0;
  for (Node node = 0; node < size; ++node) left[node] = edges.directed ? 0 : graph.degree(node);
  for (; edges.directed && step < edges.n_edges; ++step) {
    poll_at(step, poll);
    ++left[graph.neighbour[step]];
  }
  std::vector<Node> start(*std::max_element(left.begin(), left.end()) + std::size_t{1});
  for (Node node = 0; node < size; ++node) ++start[left[node]];
  std::partial_sum(start.begin(), start.end(), start.begin());
  for (Node node = 0; node < size; ++node) {
    place[node] = --start[left[node]];
    order[place[node]] = node;
  }
  for (Node i = 0; i < size; ++i) {
    const Node node = order[i];
    core[graph.original[node]] = static_cast<int>(left[node]);
    for (std::uint32_t link = graph.first[node]; link < graph.first[node + 1]; ++link) {
      poll_at(step++, poll);
      const Node other = graph.neighbour[link];
      if (left[other] <= left[node]) continue;
      const Node front = order[start[left[other]--]++];
      std::swap(order[place[front]], order[place[other]]);
      std::swap(place[front], place[other]);
    }
  }
}

// The summed weight of the edges along which each node infects.
inline std::vector<double> node_strengths(const EdgeView& edges, const Poll& poll) {
  std::vector<double> strength(edges.n_nodes);
  for (std::size_t e = 0; e < edges.n_edges; ++e) {
    poll_at(e, poll);
    const double weight = edges.weight == nullptr ? 1 : edges.weight[e];
    strength[edges.from[e] - 1] += weight;
    if (!edges.directed) strength[edges.to[e] - 1] += weight;
  }
  return strength;
}

// Pearson's correlation of the out-degree at the start of an edge and the in-degree at its end; NaN
// if either never varies. An undirected edge counts once each way.
inline double degree_assortativity(EdgeView edges, const Poll& poll) {
  edges.weight = nullptr;
  const auto deviations = [&](const EdgeView& view) {
    std::vector<double> degree = node_strengths(view, poll);
    const double mean = std::inner_product(degree.begin(), degree.end(), degree.begin(), 0.0) /
                        static_cast<double>(view.n_links());
    for (double& k : degree) k -= mean;
    return degree;
  };
  const std::vector<double> out = deviations(edges);
  const std::vector<double> in =
      edges.directed ? deviations(edges.reversed()) : std::vector<double>();
  const std::vector<double>& far = edges.directed ? in : out;
  double covariance = 0, near_variance = 0, far_variance = 0;
  for (std::size_t e = 0; e < edges.n_edges; ++e) {
    poll_at(e, poll);
    const double a = out[edges.from[e] - 1], b = far[edges.to[e] - 1];
    covariance += a * b;
    near_variance += a * a;
    far_variance += b * b;
  }
  return covariance / (edges.directed ? std::sqrt(near_variance * far_variance)
                                      : (near_variance + far_variance) / 2);
}

}  // namespace metastable
