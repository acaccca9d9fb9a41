// Parts are sets of nodes, or strains, that may hold the activity on their own. At regular
// inspections each is labelled on or off by its number of infected nodes. The labels only keep
// accounts: they never change how the epidemic moves.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "sampling/node_map.h"
#include "sampling/observer.h"

namespace metastable {

using PartSet = std::uint64_t;  // bit p stands for part p

template <class Visit>
void for_each_part(PartSet parts, const Visit& visit) {
  for (; parts != 0; parts &= parts - 1) visit(static_cast<std::size_t>(__builtin_ctzll(parts)));
}

// A part switches on when it reaches its high mark. It switches off at its low mark, but not within
// `lag` inspections of being high: activity that has only just left a hub is likely to return.
struct PartLabels {
  PartSet on = 0;
  std::array<PartSet, 3> lately_high{};

  void inspect(PartSet high, PartSet above_low, std::size_t lag) {
    PartSet kept = above_low;
    for (std::size_t i = 0; i < std::min(lag, lately_high.size()); ++i) kept |= lately_high[i];
    on = high | (on & kept);
    lately_high = {high, lately_high[0], lately_high[1]};
  }

  void join(const PartLabels& other, PartSet parts) {
    on |= other.on & parts;
    for (std::size_t i = 0; i < lately_high.size(); ++i) {
      lately_high[i] |= other.lately_high[i] & parts;
    }
  }

  void switch_off(PartSet parts) {
    on &= ~parts;
    for (PartSet& high : lately_high) high &= ~parts;
  }

  template <class Archive>
  void io(Archive& archive) {
    archive(on, lately_high[0], lately_high[1], lately_high[2]);
  }
};

// What one replica saw of one part in one stage. The counts are of its infected nodes, at the
// inspections at which it was on.
struct PartSums {
  Moments on;
  double switched_on = 0, switched_off = 0;
  double inspections = 0, count = 0, count_squared = 0;
  double least_count = std::numeric_limits<double>::infinity();

  void add_count(double infected) {
    ++inspections;
    count += infected;
    count_squared += infected * infected;
    least_count = std::min(least_count, infected);
  }

  template <class Archive>
  void io(Archive& archive) {
    archive(on, switched_on, switched_off, inspections, count, count_squared, least_count);
  }
};

class Parts {
 public:
  static constexpr std::size_t kMost = 64;

  struct Census {
    std::array<std::uint32_t, kMost> count{};
    PartSet present = 0, above_low = 0, high = 0;
  };

  std::vector<double> low, high;  // the marks

  Parts() = default;
  explicit Parts(std::vector<std::vector<NodeId>> members, PartSet components = 0)
      : low(members.size(), 0),
        high(members.size(), 1),
        members_(std::move(members)),
        components_(components) {
    std::vector<NodeId> all;
    for (auto& nodes : members_) {
      std::sort(nodes.begin(), nodes.end());
      all.insert(all.end(), nodes.begin(), nodes.end());
    }
    std::sort(all.begin(), all.end());
    all.erase(std::unique(all.begin(), all.end()), all.end());
    set_of_ = NodeMap<std::uint32_t>(all.size(), 0, all.empty() ? 0 : all.back());
    for (std::size_t p = 0; p < size(); ++p) {
      std::vector<std::uint32_t> with_part(sets_.size());
      for (const NodeId id : members_[p]) {
        std::uint32_t& set = set_of_.entry(id);
        if ((sets_[set] >> p & 1) != 0) continue;
        if (with_part[set] == 0) {
          with_part[set] = sets_.size();
          sets_.push_back(sets_[set] | PartSet{1} << p);
        }
        set = with_part[set];
      }
    }
  }

  // Makes a part hold every node that is in this infected state.
  void add_state(std::size_t part, State state) {
    strains_ |= PartSet{1} << part;
    strains_of_.at(state) |= PartSet{1} << part;
  }

  std::size_t size() const { return members_.size(); }
  PartSet all() const { return size() == kMost ? ~PartSet{0} : (PartSet{1} << size()) - 1; }
  // Activity that leaves one of these cannot come back, so it is off as soon as it is empty.
  PartSet components() const { return components_; }
  // Beside a strain, a state that is part of none cannot keep any part going.
  PartSet holding(NodeId id, State state) const {
    return strains_ != 0 && strains_of_[state] == 0 ? 0 : with_node(id) | strains_of_[state];
  }
  PartSet with_node(NodeId id) const { return sets_[set_of_(id)]; }
  PartSet strains() const { return strains_; }
  PartSet strains_of(State state) const { return strains_of_[state]; }
  // The first state of a strain.
  State seed(std::size_t part) const {
    State state = 0;
    while ((strains_of_[state] >> part & 1) == 0) ++state;
    return state;
  }
  // By id, which is by falling degree.
  const std::vector<NodeId>& members(std::size_t part) const { return members_[part]; }

  Census census(const Configuration& configuration) const {
    Census census;
    const auto add = [&](PartSet parts, std::uint32_t nodes) {
      census.present |= parts;
      for_each_part(parts, [&](std::size_t p) { census.count[p] += nodes; });
    };
    const NodeId* const nodes = configuration.nodes.data();
    if (strains_ != 0 || configuration.infected < 2 * sets_.size()) {
      for (std::size_t i = 0; i < configuration.infected; ++i) {
        add(holding(nodes[i], configuration.state(i)), 1);
      }
    } else {
      std::vector<std::uint32_t> in_set(sets_.size());
      for (std::size_t i = 0; i < configuration.infected; ++i) ++in_set[set_of_(nodes[i])];
      for (std::size_t set = 0; set < sets_.size(); ++set) {
        if (in_set[set] > 0) add(sets_[set], in_set[set]);
      }
    }
    for_each_part(census.present, [&](std::size_t p) {
      census.above_low |= static_cast<PartSet>(census.count[p] > low[p]) << p;
      census.high |= static_cast<PartSet>(census.count[p] >= high[p]) << p;
    });
    return census;
  }

 private:
  std::vector<std::vector<NodeId>> members_;
  PartSet components_ = 0, strains_ = 0;
  std::array<PartSet, Model::kMostStates> strains_of_{};
  // Parts are nested, so a node may be in many, but few sets of them occur.
  std::vector<PartSet> sets_{PartSet{0}};
  NodeMap<std::uint32_t> set_of_;
};

}  // namespace metastable
