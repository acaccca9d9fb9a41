// A value for each of some nodes, and a default for all others. Its memory follows its entries, so
// it serves a hub's neighbours among 1e13 nodes as well as every node of a small network.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/process.h"
#include "network/substrate.h"
#include "support/memory.h"

namespace metastable {

template <class Value>
class NodeMap {
 public:
  // No entry's id is above `last`. If that is low enough, a plain array takes the place of hashing.
  explicit NodeMap(std::size_t entries = 0, Value fallback = {}, NodeId last = UINT64_MAX) {
    if (last / kIdsPerEntry < entries) {
      by_id_.assign(last + 2, fallback);
      return;
    }
    // Emptier tables have fewer collisions, which pays while they stay in the cache.
    const std::size_t cells = std::max(4 * entries, std::min<std::size_t>(16 * entries, 1 << 14));
    while ((std::size_t{1} << (64 - shift_)) < cells) --shift_;
    cells_.assign(std::size_t{1} << (64 - shift_), {kNobody, fallback});
  }

  Value operator()(NodeId id) const {
    return by_id_.empty() ? cells_[find(id)].value
                          : by_id_[std::min<NodeId>(id, by_id_.size() - 1)];
  }

  // For no more nodes than the `entries` that were announced.
  Value& entry(NodeId id) {
    if (!by_id_.empty()) return by_id_[id];
    Cell& cell = cells_[find(id)];
    cell.id = id;
    return cell.value;
  }

 private:
  static constexpr std::size_t kIdsPerEntry = 64;

  struct Cell {
    NodeId id;
    Value value;
  };

  // One test for both ways to end, since no processor could predict which it will be.
  std::size_t find(NodeId id) const {
    std::size_t cell = (id * 0x9e3779b97f4a7c15ULL) >> shift_;
    while (std::min(cells_[cell].id ^ kNobody, cells_[cell].id ^ id) != 0) {
      cell = (cell + 1) & (cells_.size() - 1);
    }
    return cell;
  }

  unsigned shift_ = 62;
  std::vector<Cell> cells_;
  LargeArray<Value> by_id_;  // its last cell stands for all higher ids
};

}  // namespace metastable
