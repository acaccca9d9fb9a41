// A value for each of some nodes, and a default for all others. Its memory follows its entries, so
// it serves a hub's neighbours among 1e13 nodes as well as every node of a small network.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/process.h"
#include "network/substrate.h"

namespace metastable {

template <class Value>
class NodeMap {
 public:
  explicit NodeMap(std::size_t entries = 0, Value fallback = {}) {
    while ((std::size_t{1} << (64 - shift_)) < 4 * entries) --shift_;
    cells_.assign(std::size_t{1} << (64 - shift_), {kNobody, fallback});
  }

  Value operator()(NodeId id) const { return cells_[find(id)].value; }

  // For no more nodes than the `entries` that were announced.
  Value& entry(NodeId id) {
    Cell& cell = cells_[find(id)];
    cell.id = id;
    return cell.value;
  }

 private:
  struct Cell {
    NodeId id;
    Value value;
  };

  std::size_t find(NodeId id) const {
    std::size_t cell = (id * 0x9e3779b97f4a7c15ULL) >> shift_;
    while (cells_[cell].id != kNobody && cells_[cell].id != id) {
      cell = (cell + 1) & (cells_.size() - 1);
    }
    return cell;
  }

  unsigned shift_ = 62;
  std::vector<Cell> cells_;
};

}  // namespace metastable
