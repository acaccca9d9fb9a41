// An annealed network: only degrees are kept, and each attempt draws its target by degree.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "network/substrate.h"
#include "support/alias.h"
#include "support/model.h"

namespace metastable {

class AnnealedSubstrate : public GroupedNodes {
 public:
  using Link = std::uint64_t;  // the random bits that choose the target
  static constexpr bool kStored = false, kListed = false;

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

  // Node i acts on node j at the further factor infectivity[i] * susceptibility[j]. Its rate of
  // attempts is rounded up, and the excess goes to nobody.
  AnnealedSubstrate(const int* degrees, Node n_nodes, const double* infectivity,
                    const double* susceptibility, const Model& model, const Poll& poll) {
    std::vector<double> exposure(n_nodes), attempts(n_nodes), level(n_nodes);
    double stubs = 0, exposed = 0;
    for (Node i = 0; i < n_nodes; ++i) {
      stubs += degrees[i];
      exposed += exposure[i] = degrees[i] * susceptibility[i];
    }
    for (Node i = 0; i < n_nodes; ++i) {
      attempts[i] = model.attempts(degrees[i]) * infectivity[i] * exposed / std::max(stubs, 1.0);
      level[i] = round_up(attempts[i]);
    }
    const std::vector<Node> order = sorted_places(n_nodes, poll, [&](Node a, Node b) {
      return std::make_pair(degrees[a], level[a]) > std::make_pair(degrees[b], level[b]);
    });
    const auto degree = [&](Node r) { return static_cast<std::uint32_t>(degrees[order[r]]); };
    number(order, degree, [&](Node r) { return level[order[r]]; });
    if (exposed == 0) exposure[0] = 1;
    by_stubs_ = AliasTable(exposure);
    kept_.resize(id_count());
    for (Node i = 0; i < n_nodes; ++i) kept_[id_of(i)] = level[i] > 0 ? attempts[i] / level[i] : 0;
  }

  static Link aim(Id /*id*/, std::uint32_t /*base*/, std::uint32_t /*degree*/, std::uint64_t bits) {
    return bits;
  }
  static void prefetch(Link /*link*/) {}
  Id follow(Id id, Link link) const {
    if (!kept_.empty()) {
      const Id target = id_of(by_stubs_.draw(link));
      const bool kept = static_cast<double>(scramble(link) >> 11) * 0x1p-53 < kept_[id];
      return kept && target != id ? target : kNobody;
    }
    const std::uint32_t group = by_stubs_.draw(link);
    const auto size = static_cast<std::uint32_t>(groups()[group].size);
    const Id target = first_id(group) + static_cast<Id>(multiply_high(scramble(link), size));
    return target == id ? kNobody : target;
  }

  // Whether an attempt reaches every other node in proportion to its degree.
  bool aims_by_degree() const { return kept_.empty(); }

 private:
  AliasTable by_stubs_;       // over the groups, or with factors by node, over the places
  std::vector<double> kept_;  // with factors, the share of each id's attempts that are made
};

}  // namespace metastable
