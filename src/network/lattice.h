// Hypercubic lattices, numbered with the first coordinate running fastest.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "network/edge_list.h"

namespace metastable {

class Lattice {
 public:
  Lattice(std::vector<int> sides, bool periodic) : sides_(std::move(sides)), periodic_(periodic) {
    for (const int side : sides_) size_ *= side;
  }

  std::size_t n_edges() const {
    std::size_t count = 0;
    for (const int side : sides_) count += std::size_t{size_} / side * (side - !wraps(side));
    return count;
  }

  // Each step along an axis is shorter than any along the next, so the edges come out sorted.
  void write(const EdgeSpan& out, const Poll& poll) const {
    std::size_t e = 0;
    for (Node node = 0; node < size_; ++node) {
      poll_at(node, poll);
      Node stride = 1;
      for (const int side : sides_) {
        const auto position = static_cast<int>(node / stride % side);
        if (position + 1 < side) out.set(e++, edge_key(node, node + stride));
        if (position == 0 && wraps(side)) out.set(e++, edge_key(node, node + (side - 1) * stride));
        stride *= side;
      }
    }
  }

 private:
  // Closing a shorter side would make a loop or repeat an edge.
  bool wraps(int side) const { return periodic_ && side > 2; }

  std::vector<int> sides_;
  bool periodic_;
  Node size_ = 1;
};

}  // namespace metastable
