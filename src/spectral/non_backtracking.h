// Hashimoto's non-backtracking matrix of an undirected network.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "algebra/matrices.h"
#include "network/edge_view.h"

namespace metastable::spectral {

using namespace algebra;

// Has a row for each direction of each edge: (B x)[i to j] = w_ij sum of x[k to i] over k other
// than j. Trees add only zero eigenvalues, and ill-conditioned ones, so they are pruned first.
class NonBacktrackingMatrix final : public Matrix {
 public:
  explicit NonBacktrackingMatrix(const EdgeView& edges) : arriving_(edges.n_nodes) {
    const std::vector<bool> pruned = prune_trees(edges);
    for (std::size_t e = 0; e < edges.n_edges; ++e) {
      if (pruned[e]) continue;
      head_.push_back(edges.to[e] - 1);
      head_.push_back(edges.from[e] - 1);
      if (edges.weight != nullptr) weight_.push_back(edges.weight[e]);
    }
  }

  std::size_t size() const override { return head_.size(); }
  bool symmetric() const override { return false; }

  void multiply(const double* x, double* y, const Team& team) const override {
    std::fill(arriving_.begin(), arriving_.end(), 0);
    for (std::size_t link = 0; link < size(); ++link) arriving_[head_[link]] += x[link];
    team.for_each(size(), [&](std::size_t link) {
      const std::size_t back = link ^ 1;
      y[link] = (weight_.empty() ? 1 : weight_[link / 2]) * (arriving_[head_[back]] - x[back]);
    });
  }

  // By how much the error of an eigenvalue can exceed the residual of its unit vector x. The left
  // vector is x on the opposite links, over their weights.
  double condition(const double* x, const Team& team) const {
    const auto left = [&](std::size_t link) {
      return x[link ^ 1] / (weight_.empty() ? 1 : weight_[link / 2]);
    };
    return std::sqrt(team.sum(size(), [&](std::size_t link) { return left(link) * left(link); })) /
           std::abs(team.sum(size(), [&](std::size_t link) { return left(link) * x[link]; }));
  }

 private:
  // Marks the edges outside the 2-core. The xor of a node's edges is, for a leaf, its one edge.
  static std::vector<bool> prune_trees(const EdgeView& edges) {
    std::vector<std::uint32_t> degree(edges.n_nodes), edge_xor(edges.n_nodes);
    for (std::uint32_t e = 0; e < edges.n_edges; ++e) {
      for (const int end : {edges.from[e] - 1, edges.to[e] - 1}) {
        ++degree[end];
        edge_xor[end] ^= e;
      }
    }
    std::vector<bool> pruned(edges.n_edges);
    for (Node start = 0; start < edges.n_nodes; ++start) {
      for (Node leaf = start; degree[leaf] == 1;) {
        const std::uint32_t e = edge_xor[leaf];
        pruned[e] = true;
        degree[leaf] = 0;
        leaf ^= static_cast<Node>((edges.from[e] - 1) ^ (edges.to[e] - 1));
        --degree[leaf];
        edge_xor[leaf] ^= e;
      }
    }
    return pruned;
  }

  LargeArray<Node> head_;  // where each link points; links 2e and 2e + 1 are opposite
  Vector weight_;          // of each edge; empty if the network is unweighted
  mutable Vector arriving_;
};

}  // namespace metastable::spectral
