// The nodes that have a turn to come, with the earliest on top. Unlike the standard heaps, it can
// change the time of any node.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace metastable {

class TurnHeap {
 public:
  explicit TurnHeap(std::size_t id_count) : place_(id_count, kAbsent) {}

  bool empty() const { return turns_.empty(); }
  std::uint32_t earliest() const { return turns_[0].node; }
  double earliest_time() const { return empty() ? HUGE_VAL : turns_[0].time; }

  void clear() {
    for (const TimedTurn& turn : turns_) place_[turn.node] = kAbsent;
    turns_.clear();
  }

  // An infinite time takes the node out.
  void set(std::uint32_t node, double time) {
    std::size_t gap = place_[node];
    if (time < HUGE_VAL) {
      if (gap == kAbsent) {
        gap = turns_.size();
        turns_.emplace_back();
      }
      return fill(gap, {time, node});
    }
    if (gap == kAbsent) return;
    place_[node] = kAbsent;
    const TimedTurn last = turns_.back();
    turns_.pop_back();
    if (gap < turns_.size()) fill(gap, last);
  }

 private:
  static constexpr std::uint32_t kAbsent = UINT32_MAX;

  struct TimedTurn {
    double time;
    std::uint32_t node;
  };

  void move(std::size_t to, const TimedTurn& turn) {
    turns_[to] = turn;
    place_[turn.node] = to;
  }

  // The gap first sinks to a leaf, which takes no branch that a processor could mispredict.
  void fill(std::size_t gap, const TimedTurn& turn) {
    const std::size_t size = turns_.size();
    for (std::size_t child = 2 * gap + 1; child < size; gap = child, child = 2 * gap + 1) {
      if (child + 1 < size) child += turns_[child + 1].time < turns_[child].time;
      move(gap, turns_[child]);
    }
    for (; gap > 0 && turn.time < turns_[(gap - 1) / 2].time; gap = (gap - 1) / 2) {
      move(gap, turns_[(gap - 1) / 2]);
    }
    move(gap, turn);
  }

  std::vector<TimedTurn> turns_;
  std::vector<std::uint32_t> place_;  // by node
};

}  // namespace metastable
