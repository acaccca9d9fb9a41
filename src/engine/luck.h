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

struct NodeWorth {
  float own = 0, of_targets = 0;

  bool operator==(const NodeWorth& other) const {
    return own == other.own && of_targets == other.of_targets;
  }
};

// At one lambda, for a table with two states and no rates by node.
struct Luck {
  const NodeWorth* worth = nullptr;  // by id; null if luck is not known
  std::uint32_t last = 0;            // the id that stands for all higher ones
  float per_attempt = 0;

  float of_recovery(std::uint32_t node) const { return -worth[std::min(node, last)].own; }
  float of_attempt(std::uint32_t node, std::uint32_t target) const {
    // A look-up stands in for a branch on idle turns, which no processor could predict.
    static constexpr std::array<float, 2> kCounts{0, 1};
    const float rest = per_attempt - worth[std::min(node, last)].of_targets;
    return worth[std::min(target, last)].own + kCounts[target != kNobody] * rest;
  }
};

class Worths {
 public:
  // A substrate that does not list its links must aim by degree.
  template <class Substrate>
  explicit Worths(const Substrate& nodes) : by_id_(nodes.id_count()) {
    for (const NodeGroup& group : nodes.groups()) unit_ = std::max(unit_, group.attempts);
    const auto own = [&](std::uint32_t id) { return by_id_[id].own; };
    // Attempts on nobody count as idle turns.
    std::vector<float> reach(by_id_.size());
    each_mean(
        nodes, [](std::uint32_t id) { return id != kNobody; },
        [&](std::uint32_t id, const NodeGroup& group, double mean) {
          reach[id] = static_cast<float>(mean);
          by_id_[id].own = mean > 0 ? static_cast<float>(mean * group.attempts / unit_) : 0;
        });
    bool alike = true;
    each_mean(nodes, own, [&](std::uint32_t id, const NodeGroup& /*group*/, double mean) {
      by_id_[id].of_targets = reach[id] > 0 ? static_cast<float>(mean / reach[id]) : 0;
      alike &= by_id_[id] == by_id_[kFirstId];
    });
    // One entry then serves all nodes, and stays in the cache.
    if (alike) by_id_ = {NodeWorth{}, NodeWorth{}, by_id_[kFirstId]};
  }

  // `ratio` is that of the rate of recovery to lambda. Luck is unknown where a float cannot hold it.
  Luck luck(double ratio) const {
    const double per_attempt = ratio / unit_;
    if (!(per_attempt > 1e-20 && per_attempt < 1e20)) return {};
    return {by_id_.data(), static_cast<std::uint32_t>(by_id_.size() - 1),
            static_cast<float>(per_attempt)};
  }

 private:
  // Calls visit(id, group, mean) with the mean of value(target) over each node's attempts.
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
          nodes.each_link(id, group.base, group.degree,
                          [&](std::uint32_t target, double share) { mean += share * value(target); });
        } else if (group.degree > 0) {
          mean = (sum - static_cast<double>(group.degree) * value(id)) / stubs;
        }
        visit(id, group, mean);
      }
    }
  }

  double unit_ = 0;  // of worth: the largest rate of attempts
  std::vector<NodeWorth> by_id_;
};

}  // namespace metastable
