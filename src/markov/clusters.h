// Groups of closely tied nodes, whose numbers infected are the slow variables of an epidemic.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "markov/configurations.h"
#include "markov/process.h"

namespace metastable::markov {

// The work of eliminating the count chain of these clusters, if the largest is last.
inline double elimination_work(const std::vector<NodeSet>& clusters) {
  double band = 1;
  for (std::size_t c = 0; c + 1 < clusters.size(); ++c) band *= count_nodes(clusters[c]) + 1;
  return band * band * band * (count_nodes(clusters.back()) + 1);
}

inline double mean_rate(const CellEpidemic& process, NodeSet a, NodeSet b) {
  double sum = 0;
  for_each_node(a, [&](int i) {
    for_each_node(b, [&](int j) { sum += process.rate(i, j) + process.rate(j, i); });
  });
  return sum / (count_nodes(a) * count_nodes(b));
}

// Average linkage: merges the two most closely tied clusters, until the work is within `budget`.
// They are returned by rising size.
inline std::vector<NodeSet> find_clusters(const CellEpidemic& process, double budget) {
  std::vector<NodeSet> clusters(process.sizes.size());
  for (int i = 0; i < process.cells(); ++i) clusters[i] = 1U << i;
  while (clusters.size() > 1 && elimination_work(clusters) > budget) {
    std::size_t kept = 0, merged = 1;
    double closest = 0;
    for (std::size_t b = 1; b < clusters.size(); ++b) {
      for (std::size_t a = 0; a < b; ++a) {
        const double tie = mean_rate(process, clusters[a], clusters[b]);
        if (tie <= closest) continue;
        closest = tie;
        kept = a;
        merged = b;
      }
    }
    clusters[kept] |= clusters[merged];
    clusters.erase(clusters.begin() + static_cast<std::ptrdiff_t>(merged));
    std::stable_sort(clusters.begin(), clusters.end(),
                     [](NodeSet a, NodeSet b) { return count_nodes(a) < count_nodes(b); });
  }
  return clusters;
}

// Whether the network falls apart without the links that are far weaker than its strongest.
inline bool has_weak_cut(const CellEpidemic& process) {
  const double weak = 1e-3 * *std::max_element(process.rates.begin(), process.rates.end());
  NodeSet reached = 1;
  for (int round = 1; round < process.cells(); ++round) {
    for_each_node(reached, [&](int i) {
      for (int j = 0; j < process.cells(); ++j) {
        if (std::min(process.rate(i, j), process.rate(j, i)) > weak) reached |= 1U << j;
      }
    });
  }
  return count_nodes(reached) < process.cells();
}

}  // namespace metastable::markov
