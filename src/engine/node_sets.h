// The set of nodes that take turns. kNobody is always in it, so an attempt on nobody fails
// with no test of its own.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "network/substrate.h"
#include "support/causes.h"
#include "support/memory.h"

namespace metastable {

// A bit for every id.
class DenseNodeSet {
 public:
  explicit DenseNodeSet(const GroupedNodes& nodes) : words_(nodes.id_count() / 64 + 1) {
    insert(kNobody);
  }

  bool contains(std::uint32_t id) const { return (words_[id / 64] >> (id % 64) & 1) != 0; }
  void insert(std::uint32_t id) { words_[id / 64] |= std::uint64_t{1} << (id % 64); }
  void erase(std::uint32_t id) { words_[id / 64] &= ~(std::uint64_t{1} << (id % 64)); }
  void prefetch(std::uint32_t id) const { __builtin_prefetch(&words_[id / 64]); }
  static void reserve(std::size_t /*members*/) {}

 private:
  LargeArray<std::uint64_t> words_;
};

// A hash table with linear probing, whose memory follows its members. An empty cell holds kNobody.
class SparseNodeSet {
 public:
  template <class Substrate>
  explicit SparseNodeSet(const Substrate& /*nodes*/) {}

  bool contains(std::uint64_t id) const { return cells_[find(id)] == id; }
  void insert(std::uint64_t id) { cells_[find(id)] = id; }

  // Later members of the same run move back into the gap, unless that is before their home.
  void erase(std::uint64_t id) {
    std::size_t gap = find(id);
    for (std::size_t i = next(gap); cells_[i] != kNobody; i = next(i)) {
      if (((i - home(cells_[i])) & mask_) >= ((i - gap) & mask_)) {
        cells_[gap] = cells_[i];
        gap = i;
      }
    }
    cells_[gap] = kNobody;
  }

  // Keeps the table at most a quarter full.
  void reserve(std::size_t members) {
    if (4 * members <= cells_.size()) return;
    while (mask_ < 4 * members) {
      mask_ = 2 * mask_ + 1;
      --shift_;
    }
    const auto old = std::exchange(cells_, LargeArray<std::uint64_t>(mask_ + 1));
    for (const std::uint64_t id : old) insert(id);
  }

 private:
  std::size_t home(std::uint64_t id) const { return (id * 0x9e3779b97f4a7c15ULL) >> shift_; }
  std::size_t next(std::size_t cell) const { return (cell + 1) & mask_; }
  std::size_t find(std::uint64_t id) const {
    std::size_t cell = home(id);
    while (cells_[cell] != kNobody && cells_[cell] != id) cell = next(cell);
    return cell;
  }

  unsigned shift_ = 54;
  std::size_t mask_ = 1023;
  LargeArray<std::uint64_t> cells_ = LargeArray<std::uint64_t>(1024);
};

template <class Substrate>
using NodeSetFor =
    std::conditional_t<std::is_base_of_v<GroupedNodes, Substrate>, DenseNodeSet, SparseNodeSet>;

inline void require_outbreak_fits(std::size_t nodes, std::size_t max_nodes) {
  if (nodes <= max_nodes) return;
  throw LimitErrorOf<cause::OutbreakMemory>("The outbreak outgrew " + std::to_string(max_nodes) +
                                            " nodes, all that it has memory for.");
}

}  // namespace metastable
