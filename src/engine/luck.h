// The luck of a turn: how much more it did for the epidemic than that node's turns do on average.
//
// A node is worth its rate of attempts over lambda, and its recovery loses that. An attempt gains
// mu / lambda, which makes up for the recoveries exactly, plus the amount by which its target is
// worth more than that node's targets are on average. Whether it succeeds does not count, since the
// chance of that would take a look at all neighbours. So luck has the mean zero in every state.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "network/substrate.h"

namespace metastable {

// Of a node's attempts.
struct Aims {
  float each = 0;          // how many there are for each that reaches a node; the rest are idle
  float target_worth = 0;  // the mean, over those that do

  bool operator==(const Aims& other) const {
    return each == other.each && target_worth == other.target_worth;
  }
};

// At one lambda, for a table with two states and no rates by node.
struct Luck {
  const float* worth = nullptr;  // by group; null if luck is not known
  const Aims* aims = nullptr;    // by id
  std::uint32_t last = 0;        // the id that stands for all higher ones
  float per_attempt = 0;

  float of_recovery(const GroupedNodes& nodes, std::uint32_t node) const {
    return -worth[nodes.group_of(node)];
  }

  // A look-up stands in for a branch on idle turns, which no processor could predict.
  float of_attempt(const GroupedNodes& nodes, std::uint32_t node, std::uint32_t target) const {
    static constexpr std::array<float, 2> kCounts{0, 1};
    const Aims& own = aims[std::min(node, last)];
    return kCounts[target != kNobody] *
           (per_attempt * own.each + (worth[nodes.group_of(target)] - own.target_worth));
  }
};

class Worths {
 public:
  // A substrate that does not list its links must aim by degree.
  template <class Substrate>
  explicit Worths(const Substrate& nodes) : aims_(nodes.id_count()) {
    for (const NodeGroup& group : nodes.groups()) unit_ = std::max(unit_, group.attempts);
    for (const NodeGroup& group : nodes.groups()) {
      by_group_.push_back(unit_ > 0 ? static_cast<float>(group.attempts / unit_) : 0);
    }
    each_mean(
        nodes, [](std::uint32_t id) { return id != kNobody; },
        [&](std::uint32_t id, double reach) {
          aims_[id].each = reach > 0 ? static_cast<float>(1 / reach) : 0;
          complete_ &= reach > 0 || by_group_[nodes.group_of(id)] == 0;
        });
    bool alike = true;
    each_mean(
        nodes, [&](std::uint32_t id) { return id != kNobody ? by_group_[nodes.group_of(id)] : 0; },
        [&](std::uint32_t id, double worth) {
          aims_[id].target_worth = static_cast<float>(worth * aims_[id].each);
          alike &= aims_[id] == aims_[kFirstId];
        });
    // One entry then serves all nodes, and stays in the cache.
    if (alike) aims_ = {aims_[kFirstId]};
  }

  // `ratio` is that of the rate of recovery to lambda. Luck is unknown where a float cannot hold
  // it.
  Luck luck(double ratio) const {
    const double per_attempt = ratio / unit_;
    if (!(complete_ && per_attempt > 1e-20 && per_attempt < 1e20)) return {};
    return {by_group_.data(), aims_.data(), static_cast<std::uint32_t>(aims_.size() - 1),
            static_cast<float>(per_attempt)};
  }

 private:
  // Calls visit(id, mean) with the mean of value(target) over each node's attempts.
  template <class Substrate, class Value, class Visit>
  static void each_mean(const Substrate& nodes, const Value& value, const Visit& visit) {
    double stubs = 0, sum = 0;
    for (const NodeGroup& group : nodes.groups()) {
      stubs += group.size * group.degree;
      sum += group.size * group.degree * value(group.first);
    }
    for (const NodeGroup& group : nodes.groups()) {
      const std::uint32_t end = group.first + static_cast<std::uint32_t>(group.size);
      for (std::uint32_t id = group.first; id < end; ++id) {
        double mean = 0;
        if constexpr (Substrate::kListed) {
          nodes.each_link(id, group.base, group.degree, [&](std::uint32_t target, double share) {
            mean += share * value(target);
          });
        } else if (group.degree > 0) {
          mean = (sum - static_cast<double>(group.degree) * value(id)) / stubs;
        }
        visit(id, mean);
      }
    }
  }

  double unit_ = 0;       // of worth: the largest rate of attempts
  bool complete_ = true;  // whether every node that is worth something can reach another
  std::vector<float> by_group_;
  std::vector<Aims> aims_;
};

}  // namespace metastable
