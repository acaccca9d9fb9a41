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

  void join(const PartLabels& other) {
    on |= other.on;
    for (std::size_t i = 0; i < lately_high.size(); ++i) lately_high[i] |= other.lately_high[i];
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
    parts_of_ = NodeMap<PartSet>(std::unique(all.begin(), all.end()) - all.begin());
    for (std::size_t p = 0; p < size(); ++p) {
      for (const NodeId id : members_[p]) parts_of_.entry(id) |= PartSet{1} << p;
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
    return strains_ != 0 && strains_of_[state] == 0 ? 0 : parts_of_(id) | strains_of_[state];
  }
  PartSet with_node(NodeId id) const { return parts_of_(id); }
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
    for (std::size_t i = 0; i < configuration.infected; ++i) {
      const PartSet parts = holding(configuration.nodes[i], configuration.state(i));
      census.present |= parts;
      for_each_part(parts, [&](std::size_t p) { ++census.count[p]; });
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
  NodeMap<PartSet> parts_of_;
};

}  // namespace metastable
