// What the event loop asks of a network, and the numbering of nodes that lets it answer quickly.
//
// A substrate has the types `Id` and `Link`, and
//   groups(), group_of(id)   the nodes, in groups of equal degree and equal rate of attempts
//   aim(id, ..., bits)       a random link of a node, without a look at the network
//   prefetch(link)           a hint that the link will be followed
//   follow(id, link)         the node at its far end, or kNobody; link 0 is always safe to follow
//   each_link(id, ...)       every node that an attempt can reach, with its share of them
//   kListed                  whether it has `each_link()`; if not, it has `aims_by_degree()`
//   id_of(), place_of()      from and to the user's order, counted from zero
//   kStored                  whether following a link reads memory
// A temporal network has only the groups and the ids, and an event loop of its own.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "network/edge_view.h"
#include "support/error.h"
#include "support/threads.h"

namespace metastable {

// Ids below kFirstId belong to no node.
constexpr std::uint32_t kNobody = 0, kUnknown = 1, kFirstId = 2;

struct NodeGroup {
  double attempts;  // per unit of time and of lambda, for each node; see `Model::attempts`
  double size;      // the number of nodes
  std::uint32_t degree;
  std::uint32_t base;       // node `id` owns the links from base + id * degree on, modulo 2^32
  std::uint32_t first = 0;  // the lowest id; the others follow it
};

// Gives ids to nodes so that id >> shift is their group. Each run of alike nodes starts a new
// group, which leaves gaps among the ids, and spares every event a look-up in a table of N rows.
class GroupedNodes {
 public:
  using Id = std::uint32_t;

  const std::vector<NodeGroup>& groups() const { return groups_; }
  std::size_t group_of(Id id) const { return id >> shift_; }
  std::size_t id_count() const { return groups_.size() << shift_; }
  std::uint64_t size() const { return id_.size(); }
  Id id_of(std::uint64_t place) const { return id_[place]; }
  Id id_of_rank(std::uint64_t rank) const { return id_[place_[rank]]; }
  std::uint64_t place_of(Id id) const { return place_[id + rank_offset_[group_of(id)]]; }

 protected:
  // Each group's first id.
  Id first_id(std::size_t group) const {
    return std::max(kFirstId, static_cast<Id>(group << shift_));
  }

  // `order` lists places with alike nodes side by side; degree(r) and attempts(r) describe the
  // r-th of them. Links are numbered in that order too.
  template <class Degree, class Attempts>
  void number(std::vector<Node> order, const Degree& degree, const Attempts& attempts) {
    place_ = std::move(order);
    const auto starts_run = [&](Node r) {
      return r == 0 || degree(r) != degree(r - 1) || attempts(r) != attempts(r - 1);
    };
    const auto n = static_cast<Node>(place_.size());
    std::uint64_t runs = 1;
    for (Node r = 0; r < n; ++r) runs += starts_run(r);
    const std::uint64_t gaps = std::min<std::uint64_t>(n + 4096ULL, UINT32_MAX - n);
    while (shift_ > 2 && runs << shift_ > gaps) --shift_;

    id_.resize(n);
    Id id = kFirstId;
    std::uint32_t link = 0;
    for (Node r = 0; r < n; link += degree(r), ++r, ++id) {
      if (r == 0 || starts_run(r) || group_of(id) == groups_.size()) {
        id = first_id(groups_.size());
        groups_.push_back({attempts(r), 0, degree(r), link - id * degree(r), id});
        rank_offset_.push_back(r - id);
      }
      ++groups_.back().size;
      id_[place_[r]] = id;
    }
  }

  // To one of eight levels in each octave, so that nodes whose rates all differ can share groups.
  static double round_up(double rate) {
    if (!std::isfinite(2 * rate)) throw LimitError("A node's weights sum past 1e308.");
    int exponent = 0;
    const double mantissa = std::frexp(rate, &exponent);
    return std::ldexp(std::ceil(mantissa * 16) / 16, exponent);
  }

  // The places 0, ..., n - 1, sorted by `before`, with ties in the user's order.
  template <class Before>
  static std::vector<Node> sorted_places(Node n, const Poll& poll, const Before& before) {
    std::vector<Node> order(n);
    std::iota(order.begin(), order.end(), Node{0});
    std::size_t comparisons = 0;
    std::stable_sort(order.begin(), order.end(), [&](Node a, Node b) {
      poll_at(++comparisons, poll);
      return before(a, b);
    });
    return order;
  }

 private:
  unsigned shift_ = 13;
  std::vector<NodeGroup> groups_;
  std::vector<std::uint32_t> rank_offset_;  // added to an id, modulo 2^32, gives its rank
  std::vector<Id> id_;                      // by place
  std::vector<Node> place_;                 // by rank
};

}  // namespace metastable
