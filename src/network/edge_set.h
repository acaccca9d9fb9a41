// A hash set of edges, with a fixed capacity.
#pragma once

#include <cstddef>

#include "network/edge_list.h"
#include "support/random.h"

namespace metastable {

// Linear probing, at most a third full. It holds no loops, so the key 0 marks an empty slot.
class EdgeSet {
 public:
  explicit EdgeSet(std::size_t capacity) : slots_(3 * capacity + 8) {}

  bool has(EdgeKey key) const { return slots_[find(key)] != 0; }

  // False if it was there already.
  bool insert(EdgeKey key) {
    EdgeKey& slot = slots_[find(key)];
    const bool fresh = slot == 0;
    slot = key;
    return fresh;
  }

  // Later keys of the run move back into the hole, unless that would put them before their home.
  void erase(EdgeKey key) {
    std::size_t hole = find(key);
    for (std::size_t i = after(hole); slots_[i] != 0; i = after(i)) {
      if (distance(home(slots_[i]), i) >= distance(hole, i)) {
        slots_[hole] = slots_[i];
        hole = i;
      }
    }
    slots_[hole] = 0;
  }

  const EdgeKey* address(EdgeKey key) const { return &slots_[home(key)]; }

 private:
  std::size_t home(EdgeKey key) const { return multiply_high(scramble(key), slots_.size()); }
  std::size_t after(std::size_t i) const { return i + 1 == slots_.size() ? 0 : i + 1; }
  std::size_t distance(std::size_t from, std::size_t to) const {
    return to >= from ? to - from : to + slots_.size() - from;
  }

  std::size_t find(EdgeKey key) const {
    std::size_t i = home(key);
    while (slots_[i] != 0 && slots_[i] != key) i = after(i);
    return i;
  }

  LargeArray<EdgeKey> slots_;
};

}  // namespace metastable
