// Where each member of the event loop is kept, for the models in which a neighbour can change it.
#pragma once

#include <cstdint>
#include <type_traits>
#include <unordered_map>
#include <vector>

namespace metastable {

// If kDense, it has a cell for every id, and else its memory follows the members.
template <class Member, bool kDense>
class NodeAddresses {
 public:
  template <class Substrate>
  NodeAddresses(const Substrate& nodes, bool needed) {
    if constexpr (kDense) cells_.resize(needed ? nodes.id_count() : 0);
  }

  Member* find(std::uint64_t id) const { return cells_.at(id); }
  void set(std::uint64_t id, Member* member) { cells_[id] = member; }
  void forget([[maybe_unused]] std::uint64_t id) {
    if constexpr (!kDense) cells_.erase(id);
  }
  void clear() {
    if constexpr (!kDense) cells_ = {};
  }

 private:
  std::conditional_t<kDense, std::vector<Member*>, std::unordered_map<std::uint64_t, Member*>>
      cells_;
};

}  // namespace metastable
