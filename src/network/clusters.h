// Nested clusters of a network, each with the measures that say whether it could hold an epidemic.
//
// They are those of the Louvain method (Blondel et al., J. Stat. Mech. P10008, 2008), which goes on
// at ever coarser resolution until nothing is left to merge. igraph gives only the levels down to
// one resolution, cannot be interrupted, and draws on R's random numbers.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "network/edge_view.h"
#include "support/random.h"
#include "support/threads.h"

namespace metastable {

struct Cluster {
  std::vector<Node> nodes;      // from 0
  double volume = 0;            // the sum of its nodes' strengths
  double cut = 0;               // what its inner edges leave of that volume
  double seam = 0;              // the weight between the clusters that it joins, for each join
  double eigenvalue = 0;        // about the largest of its own adjacency matrix
  double inner_eigenvalue = 0;  // the largest among the reported clusters inside it
};

class ClusterSearch {
 public:
  // `edges` may be the densest part of a network, in which its nodes have these `strengths`.
  // A directed edge ties its ends as an undirected one of half the weight would.
  ClusterSearch(const EdgeView& edges, const double* strengths)
      : fine_(edges.n_nodes), graph_(edges.n_nodes) {
    for (std::size_t e = 0; e < edges.n_edges; ++e) {
      const double weight = edges.weight == nullptr ? 1 : edges.weight[e];
      const Node a = edges.from[e] - 1, b = edges.to[e] - 1;
      fine_[a].push_back({b, weight});
      if (!edges.directed) fine_[b].push_back({a, weight});
      const double tie = edges.directed ? weight / 2 : weight;
      graph_[a].push_back({b, tie});
      graph_[b].push_back({a, tie});
    }
    for (Node i = 0; i < edges.n_nodes; ++i) {
      clusters_.push_back({{i}, strengths[i], strengths[i]});
      total_ += strengths[i];
    }
  }

  // The clusters for which `wanted(cluster)` holds, the finest first.
  template <class Wanted>
  std::vector<Cluster> run(const Wanted& wanted, const Poll& poll) {
    std::vector<Cluster> found;
    for (double resolution = 1; resolution > kCoarsest;) {
      poll();
      const std::size_t before = clusters_.size();
      const std::vector<bool> grown = merge(move_clusters(resolution));
      for (std::size_t c = 0; c < clusters_.size(); ++c) {
        Cluster& cluster = clusters_[c];
        if (!grown[c] || !wanted(cluster)) continue;
        cluster.eigenvalue = top_eigenvalue(cluster.nodes);
        found.push_back(cluster);
        cluster.inner_eigenvalue = std::max(cluster.inner_eigenvalue, cluster.eigenvalue);
      }
      if (clusters_.size() == before) resolution /= 2;
    }
    return found;
  }

 private:
  struct Neighbour {
    Node to;
    double weight;
  };
  using Graph = std::vector<std::vector<Neighbour>>;
  static constexpr double kCoarsest = 1e-4;
  static constexpr int kMostSweeps = 4, kPowerSteps = 16, kAveragedSteps = 12;

  // Adds up weights by where they lead.
  struct Tally {
    std::vector<double> weight;
    std::vector<Node> touched;

    explicit Tally(std::size_t size) : weight(size) {}
    void add(Node to, double amount) {
      if (weight[to] == 0) touched.push_back(to);
      weight[to] += amount;
    }
    void clear() {
      for (const Node to : touched) weight[to] = 0;
      touched.clear();
    }
  };

  // Moves each cluster to the neighbouring group that gains most modularity. Returns their groups.
  std::vector<Node> move_clusters(double resolution) {
    const auto size = static_cast<Node>(clusters_.size());
    std::vector<Node> group(size);
    std::iota(group.begin(), group.end(), Node{0});
    std::vector<Node> order = group;
    for (Node i = size; i > 1; --i) std::swap(order[i - 1], order[random_.below(i)]);
    std::vector<double> volume(size);
    for (Node c = 0; c < size; ++c) volume[c] = clusters_[c].volume;
    Tally tally(size);
    bool moved = true;
    for (int sweep = 0; sweep < kMostSweeps && std::exchange(moved, false); ++sweep) {
      for (const Node c : order) {
        for (const Neighbour& link : graph_[c]) tally.add(group[link.to], link.weight);
        const double own = clusters_[c].volume;
        volume[group[c]] -= own;
        const auto gain = [&](Node g) {
          return tally.weight[g] - resolution * own * (volume[g] / total_);
        };
        Node best = group[c];
        for (const Node g : tally.touched) best = gain(g) > gain(best) ? g : best;
        moved |= best != group[c];
        group[c] = best;
        volume[best] += own;
        tally.clear();
      }
    }
    return group;
  }

  // Makes each group one cluster. Returns which of those are new.
  std::vector<bool> merge(std::vector<Node> group) {
    std::vector<Node> number(group.size(), UINT32_MAX);
    std::vector<std::vector<Node>> members;
    for (Node c = 0; c < group.size(); ++c) {
      if (number[group[c]] == UINT32_MAX) {
        number[group[c]] = static_cast<Node>(members.size());
        members.emplace_back();
      }
      group[c] = number[group[c]];
      members[group[c]].push_back(c);
    }
    std::vector<Cluster> merged(members.size());
    std::vector<bool> grown(members.size());
    Graph coarse(members.size());
    Tally tally(members.size());
    for (Node g = 0; g < members.size(); ++g) {
      Cluster& whole = merged[g];
      for (const Node c : members[g]) {
        const Cluster& piece = clusters_[c];
        whole.nodes.insert(whole.nodes.end(), piece.nodes.begin(), piece.nodes.end());
        whole.volume += piece.volume;
        whole.cut += piece.cut;
        whole.inner_eigenvalue = std::max(whole.inner_eigenvalue, piece.inner_eigenvalue);
        for (const Neighbour& link : graph_[c]) tally.add(group[link.to], link.weight);
      }
      grown[g] = members[g].size() > 1;
      whole.cut = std::max(0.0, whole.cut - tally.weight[g]);
      if (grown[g]) whole.seam = tally.weight[g] / 2 / static_cast<double>(members[g].size() - 1);
      for (const Node to : tally.touched) {
        if (to != g) coarse[g].push_back({to, tally.weight[to]});
      }
      tally.clear();
    }
    clusters_ = std::move(merged);
    graph_ = std::move(coarse);
    return grown;
  }

  // The growth of a vector's length. Without direction it only rises, even on a tree. With
  // direction it may oscillate, so it counts as no less than the last steps' geometric mean.
  double top_eigenvalue(const std::vector<Node>& nodes) {
    vector_.resize(fine_.size());
    std::vector<double> next(nodes.size());
    for (const Node i : nodes) vector_[i] = 1 / std::sqrt(static_cast<double>(nodes.size()));
    double length = 1, mean = 1;
    for (int step = 0; step < kPowerSteps && length > 0; ++step) {
      for (std::size_t i = 0; i < nodes.size(); ++i) {
        next[i] = 0;
        for (const Neighbour& link : fine_[nodes[i]]) next[i] += link.weight * vector_[link.to];
      }
      length = std::sqrt(std::inner_product(next.begin(), next.end(), next.begin(), 0.0));
      for (std::size_t i = 0; i < nodes.size(); ++i) vector_[nodes[i]] = next[i] / length;
      if (step >= kPowerSteps - kAveragedSteps || length == 0)
        mean *= std::pow(length, 1.0 / kAveragedSteps);
    }
    for (const Node i : nodes) vector_[i] = 0;
    return std::max(length, mean);
  }

  Graph fine_, graph_;
  std::vector<Cluster> clusters_;
  std::vector<double> vector_;  // zero between uses
  double total_ = 0;
  Random random_;
};

}  // namespace metastable
