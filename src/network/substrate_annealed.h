// An annealed network: only degrees are kept, and each attempt draws its target by degree.
#pragma once

#include <cstdint>
#include <vector>

#include "network/substrate.h"
#include "support/alias.h"
#include "support/model.h"

namespace metastable {

class AnnealedSubstrate : public GroupedNodes {
 public:
  using Link = std::uint64_t;  // the random bits that choose the target
  static constexpr bool kStored = false;

  AnnealedSubstrate(const int* degrees, Node n_nodes, const Model& model, const Poll& poll) {
    const std::vector<Node> order =
        sorted_places(n_nodes, poll, [&](Node a, Node b) { return degrees[a] > degrees[b]; });
    const auto degree = [&](Node r) { return static_cast<std::uint32_t>(degrees[order[r]]); };
    number(order, degree, [&](Node r) { return model.attempts(degree(r)); });
    std::vector<double> stubs;
    for (const NodeGroup& group : groups()) stubs.push_back(group.size * group.degree);
    if (stubs[0] == 0) stubs[0] = 1;  // no node has a link, so none is ever followed
    by_stubs_ = AliasTable(stubs);
  }

  static Link aim(Id /*id*/, std::uint32_t /*base*/, std::uint32_t /*degree*/, std::uint64_t bits) {
    return bits;
  }
  static void prefetch(Link /*link*/) {}
  Id follow(Id id, Link link) const {
    const std::uint32_t group = by_stubs_.draw(link);
    const auto size = static_cast<std::uint32_t>(groups()[group].size);
    const Id target = first_id(group) + static_cast<Id>(multiply_high(scramble(link), size));
    return target == id ? kNobody : target;
  }

 private:
  AliasTable by_stubs_;
};

}  // namespace metastable
