// How many nodes take part in the fluctuations of the number infected.
#pragma once

#include <cstddef>
#include <unordered_map>
#include <vector>

#include "engine/process.h"

namespace metastable {

// With c_i the covariance of node i's state with the number infected, (sum c_i)^2 / sum c_i^2 is
// the number of nodes if all contribute alike. Both terms add up over independent runs.
struct Participation {
  double squared_sum = 0, sum_of_squares = 0;

  // A node that is independent of the number still has a squared covariance in the sample, of the
  // product of their variances over the sample's size. That is taken off.
  explicit Participation(const std::vector<const Configuration*>& sample) {
    const auto size = static_cast<double>(sample.size());
    if (size < 3) return;
    double mean = 0, squares = 0;
    for (const Configuration* c : sample) mean += static_cast<double>(c->infected) / size;
    struct NodeSums {
      double times = 0, products = 0;
    };
    std::unordered_map<NodeId, NodeSums> nodes;
    for (const Configuration* c : sample) {
      const double deviation = static_cast<double>(c->infected) - mean;
      squares += deviation * deviation;
      for (std::size_t i = 0; i < c->infected; ++i) {
        NodeSums& node = nodes[c->nodes[i]];
        ++node.times;
        node.products += deviation;
      }
    }
    double sum = 0;
    for (const auto& [id, node] : nodes) {
      const double variance = node.times * (1 - node.times / size) / (size - 1);
      sum += node.products * node.products - squares * variance;
    }
    squared_sum = squares * squares * (1 - 1 / (size - 1)) / (size * size);
    sum_of_squares = sum / (size * size);
  }
};

}  // namespace metastable
