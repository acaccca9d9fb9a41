// An explicit network with weights. Each node has an alias table over its links, so an attempt
// costs one read however the weights are spread.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "network/adjacency.h"
#include "network/substrate.h"
#include "support/alias.h"
#include "support/error.h"
#include "support/model.h"

namespace metastable {

// A node's rate of attempts is rounded up. One more column in its table sends the excess to nobody,
// which keeps rates exact.
class WeightedSubstrate : public GroupedNodes {
 public:
  using Link = std::uint64_t;  // a column below, and above it the coin that settles the column
  static constexpr bool kStored = true, kListed = true;

  WeightedSubstrate(const EdgeView& edges, const Model& model, const Poll& poll) {
    if (edges.n_links() + edges.n_nodes > UINT32_MAX) {
      throw LimitError("A weighted network may have at most 2^32 nodes and ends of edges in all.");
    }
    const Adjacency graph(edges, poll);
    std::vector<double> level(graph.size());
    for (Node node = 0; node < graph.size(); ++node) {
      level[node] = round_up(model.attempts(graph.strength(node)));
    }
    const std::vector<Node> order = sorted_places(graph.size(), poll, [&](Node a, Node b) {
      return std::make_pair(graph.degree(a), level[a]) > std::make_pair(graph.degree(b), level[b]);
    });
    std::vector<Node> places(graph.size());
    for (Node r = 0; r < graph.size(); ++r) places[r] = graph.original[order[r]];
    const auto columns = [&](Node r) { return graph.degree(order[r]) + 1; };
    number(std::move(places), columns, [&](Node r) { return level[order[r]]; });

    std::vector<Id> ids(graph.size());
    for (Node node = 0; node < graph.size(); ++node) ids[node] = id_of(graph.original[node]);
    columns_.reserve(graph.neighbour.size() + graph.size());
    Scratch scratch;
    for (Node r = 0; r < graph.size(); ++r) {
      if (r % 4096 == 0) poll();
      const Node node = order[r];
      const double strength = graph.strength(node);
      const double excess =
          strength > 0 ? strength * (level[node] / model.attempts(strength) - 1) : 1;
      add_table(graph, node, ids, excess, scratch);
    }
  }

  // The product's upper half is the column, and its lower half a further uniform number.
  static Link aim(Id id, std::uint32_t base, std::uint32_t degree, std::uint64_t bits) {
    const std::uint32_t column = base + id * degree + multiply_high(bits, degree);
    return (bits * degree) >> 32 << 32 | column;
  }
  void prefetch(Link link) const {
    const TargetColumn* column = columns_.data() + static_cast<std::uint32_t>(link);
    __builtin_prefetch(&column->keep);
    __builtin_prefetch(&column->target[1]);
  }
  Id follow(Id /*id*/, Link link) const {
    const TargetColumn& column = columns_[static_cast<std::uint32_t>(link)];
    return column.target[link >> 32 < column.keep];
  }

  // A node may be visited several times, and its shares add up.
  template <class Visit>
  void each_link(Id id, std::uint32_t base, std::uint32_t degree, const Visit& visit) const {
    for (std::uint32_t link = 0; link < degree; ++link) {
      const TargetColumn& column = columns_[base + id * degree + link];
      const double own = column.keep * 0x1p-32;
      visit(column.target[0], (1 - own) / degree);
      visit(column.target[1], own / degree);
    }
  }

 private:
  struct TargetColumn {
    std::uint32_t keep;
    Id target[2];  // the alias, then the column's own
  };
  struct Scratch {
    AliasBuilder builder;
    std::vector<double> weight;
    std::vector<Id> target;
    std::vector<AliasColumn> table;
  };

  void add_table(const Adjacency& graph, Node node, const std::vector<Id>& ids, double excess,
                 Scratch& scratch) {
    scratch.weight.assign(1, excess);
    scratch.target.assign(1, kNobody);
    for (std::uint32_t link = graph.first[node]; link < graph.first[node + 1]; ++link) {
      scratch.weight.push_back(graph.weight[link]);
      scratch.target.push_back(ids[graph.neighbour[link]]);
    }
    const std::uint32_t size = graph.degree(node) + 1;
    scratch.table.resize(size);
    scratch.builder.build(scratch.weight.data(), size, scratch.table.data());
    for (std::uint32_t i = 0; i < size; ++i) {
      const AliasColumn& column = scratch.table[i];
      columns_.push_back({column.keep, {scratch.target[column.other], scratch.target[i]}});
    }
  }

  LargeArray<TargetColumn> columns_;
};

}  // namespace metastable
