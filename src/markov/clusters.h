// Clusters of closely tied nodes, whose numbers infected are the slow variables of an epidemic.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "markov/cell_epidemic.h"
#include "markov/configurations.h"

namespace metastable::markov {

// The work of eliminating a chain whose state is the number of each cluster's nodes that are of
// each of so many `kinds`, if the largest cluster is last.
inline double elimination_work(const std::vector<NodeMask>& clusters, int kinds) {
  double states = 1;
  for (const NodeMask cluster : clusters) {
    for (int k = 1; k < kinds; ++k) states *= 1 + static_cast<double>(count_nodes(cluster)) / k;
  }
  const double band = states * (kinds - 1) / (count_nodes(clusters.back()) + kinds - 1);
  return states * band * band;
}

inline double mean_contact(const CellEpidemic& epidemic, NodeMask a, NodeMask b) {
  double sum = 0;
  for_each_node(a, [&](int i) {
    for_each_node(b, [&](int j) { sum += epidemic.contact(i, j) + epidemic.contact(j, i); });
  });
  return sum / (count_nodes(a) * count_nodes(b));
}

// Average linkage: merges the two most closely tied clusters, until the work is within `budget`.
// They are returned by rising size.
inline std::vector<NodeMask> find_clusters(const CellEpidemic& epidemic, NodeMask nodes, int kinds,
                                           double budget) {
  std::vector<NodeMask> clusters;
  for_each_node(nodes, [&](int node) { clusters.push_back(1U << node); });
  while (clusters.size() > 1 && elimination_work(clusters, kinds) > budget) {
    std::size_t kept = 0, merged = 1;
    double closest = 0;
    for (std::size_t b = 1; b < clusters.size(); ++b) {
      for (std::size_t a = 0; a < b; ++a) {
        const double tie = mean_contact(epidemic, clusters[a], clusters[b]);
        if (tie <= closest) continue;
        closest = tie;
        kept = a;
        merged = b;
      }
    }
    clusters[kept] |= clusters[merged];
    clusters.erase(clusters.begin() + static_cast<std::ptrdiff_t>(merged));
    std::stable_sort(clusters.begin(), clusters.end(),
                     [](NodeMask a, NodeMask b) { return count_nodes(a) < count_nodes(b); });
  }
  return clusters;
}

// The nodes among `nodes` that `first` reaches over pairs that are `linked`.
template <class Linked>
NodeMask linked_nodes(int first, NodeMask nodes, const Linked& linked) {
  NodeMask reached = 1U << first;
  for (NodeMask done = 0; done != reached;) {
    const NodeMask fresh = reached & ~done;
    done = reached;
    for_each_node(fresh, [&](int i) {
      for_each_node(nodes, [&](int j) { reached |= linked(i, j) ? 1U << j : 0; });
    });
  }
  return reached;
}

// For each node, those of its component, which evolves on its own.
inline std::vector<NodeMask> find_components(const CellEpidemic& epidemic) {
  std::vector<NodeMask> components(epidemic.cells());
  for (int node = 0; node < epidemic.cells(); ++node) {
    components[node] = linked_nodes(node, (1U << epidemic.cells()) - 1, [&](int i, int j) {
      return epidemic.contact(i, j) + epidemic.contact(j, i) > 0;
    });
  }
  return components;
}

// Whether the number infected is surely the only slow variable of these nodes: one stage is
// infected and induces only infections, the rates are of like sizes, and no weak links are needed
// to join the nodes.
inline bool mixes_well(const CellEpidemic& epidemic, NodeMask nodes) {
  constexpr double kWeak = 1e-3;
  const Model& model = epidemic.model;
  if (std::count(model.infected.begin(), model.infected.end(), true) > 1) return false;
  std::vector<double> alone, induced;
  for (const Transition& t : model.transitions) {
    if (t.induced() && !model.infected[t.to]) return false;
    for_each_node(nodes, [&](int i) { (t.induced() ? induced : alone).push_back(t.rate_at(i)); });
  }
  for (const std::vector<double>& rates : {alone, induced}) {
    const auto [least, most] = std::minmax_element(rates.begin(), rates.end());
    if (!rates.empty() && *least < kWeak * *most) return false;
  }
  const double weak = kWeak * *std::max_element(epidemic.contacts.begin(), epidemic.contacts.end());
  return nodes == linked_nodes(__builtin_ctz(nodes), nodes, [&](int i, int j) {
           return std::min(epidemic.contact(i, j), epidemic.contact(j, i)) > weak;
         });
}

}  // namespace metastable::markov
