// An explicit network whose edges are all alike.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "network/adjacency.h"
#include "network/substrate.h"
#include "support/model.h"
#include "support/random.h"

namespace metastable {

class UnweightedSubstrate : public GroupedNodes {
 public:
  using Link = std::uint32_t;
  static constexpr bool kStored = true;

  UnweightedSubstrate(const EdgeView& edges, const Model& model, const Poll& poll) {
    Adjacency graph(edges, poll, [&](const Adjacency& numbered) {
      const auto degree = [&](Node node) { return numbered.degree(node); };
      number(numbered.original, degree, [&](Node node) { return model.attempts(degree(node)); });
      std::vector<Node> ids(numbered.size());
      for (Node node = 0; node < ids.size(); ++node) ids[node] = id_of(numbered.original[node]);
      return ids;
    });
    neighbour_ = std::move(graph.neighbour);
    if (neighbour_.empty()) neighbour_.push_back(kNobody);
  }

  static Link aim(Id id, std::uint32_t base, std::uint32_t degree, std::uint64_t bits) {
    return base + id * degree + static_cast<Link>(multiply_high(bits, degree));
  }
  void prefetch(Link link) const { __builtin_prefetch(neighbour_.data() + link); }
  Id follow(Id /*id*/, Link link) const { return neighbour_[link]; }

 private:
  LargeArray<Id> neighbour_;
};

}  // namespace metastable
