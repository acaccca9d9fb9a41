// Degree sequences: which ones a simple graph can have, and power-law draws.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "network/edge_list.h"
#include "support/alias.h"
#include "support/random.h"

namespace metastable {

// Non-negative degrees, one for each node. In a directed graph `of` has the out-degrees.
struct Degrees {
  const int* of;
  Node size;
  const int* in = nullptr;  // null if the graph is undirected

  bool directed() const { return in != nullptr; }
  std::uint64_t n_edges() const { return directed() ? sum() : sum() / 2; }

  std::uint64_t sum() const { return std::accumulate(of, of + size, std::uint64_t{0}); }
  Node largest() const { return static_cast<Node>(*std::max_element(of, of + size)); }
};

// Erdos and Gallai: an even sum belongs to a simple graph if, for every r, the r largest degrees
// add up to at most r (r - 1) + sum over the other nodes of min(degree, r). Only an r that is at
// most the r-th largest degree can fail. Returns the first that does, or 0.
inline Node overfull_hubs(const Degrees& degrees) {
  if (degrees.largest() >= degrees.size) return 1;
  std::vector<Node> count(degrees.largest() + std::size_t{1});
  for (Node i = 0; i < degrees.size; ++i) ++count[degrees.of[i]];
  std::uint64_t hub_sum = 0, below_sum = 0, below = 0;  // `below` counts the degrees under r
  Node r = 0;
  for (Node degree = degrees.largest(); degree > r; --degree) {
    for (Node copy = 0; copy < count[degree] && degree > r; ++copy) {
      below += count[r];
      below_sum += std::uint64_t{count[r]} * r;
      ++r;
      hub_sum += degree;
      if (hub_sum > r * (degrees.size - below - 1) + below_sum) return r;
    }
  }
  return 0;
}

// Independent draws from P(k) ~ k^-gamma on k_min, ..., k_max. If their sum is odd, one node draws
// again among the degrees of the other parity, so the sum stays odd only if k_min = k_max.
inline void draw_power_law(double gamma, int k_min, int k_max, Random& random, int* degree,
                           Node size, const Poll& poll) {
  const auto table = [&](int first, int step) {
    std::vector<double> weight((k_max - first) / step + 1);
    for (std::size_t i = 0; i < weight.size(); ++i) {
      poll_at(i, poll);
      weight[i] = std::pow(1 + static_cast<double>(i) * step / first, -gamma);
    }
    return AliasTable(weight);
  };
  {
    const AliasTable all = table(k_min, 1);
    for (Node i = 0; i < size; ++i) {
      poll_at(i, poll);
      degree[i] = k_min + static_cast<int>(all.draw(random.bits()));
    }
  }
  if (Degrees{degree, size}.sum() % 2 == 0 || k_min == k_max) return;
  int& redrawn = degree[random.below(size)];
  const int first = k_min + (redrawn - k_min + 1) % 2;
  redrawn = first + 2 * static_cast<int>(table(first, 2).draw(random.bits()));
}

}  // namespace metastable
